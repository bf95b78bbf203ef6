//! How much time and space checkpoints may take, unless the user has said when to take them.
//!
//! *Outputs* are what the program shows or can look at; all else is an *intermediate*. A short run is read whole,
//! by a count of bytes, so that its trace does not depend on how busy the machine was. After that, checkpoints
//! are taken only as the program's own time earns them.

use std::time::{Duration, Instant};

/// What is read before time counts, and as much again for results that are about to be destroyed.
const FREE_BYTES: u64 = 256 << 20;
/// A shader must read samples, which is far slower than a copy.
const FREE_SAMPLE_BYTES: u64 = 8 << 20;
/// A checkpoint's submission takes about as long as this many bytes do.
const ROUND_BYTES: u64 = 64 << 10;
/// The share of the program's time that checkpoints may add, and the part of that for intermediates.
const SHARE: f64 = 0.06;
const FOR_INTERMEDIATES: f64 = 0.5;
/// No more seconds than this are saved up, so that a quiet minute is not followed by a slow one.
const MOST_CREDIT: f64 = 0.5;
/// Seconds that a byte takes: to read, to read if it is a sample's, and for another thread to compress.
const PER_BYTE: f64 = 2e-9;
const PER_SAMPLE_BYTE: f64 = 20e-9;
const PER_STORED_BYTE: f64 = 3e-9;
/// Any checkpoint that is taken has this much of its smallest intermediates.
const SMALL_INTERMEDIATES: u64 = 1 << 20;
/// So little costs less than the note that it is missing would.
pub const TINY_BYTES: u64 = 4096;

/// The compressed bytes that intermediates may take at first, and what each checkpoint and each frame adds.
const ROOM: u64 = 3 << 20;
const ROOM_PER_CHECKPOINT: u64 = 64 << 10;
const ROOM_PER_FRAME: u64 = 512 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Occasion {
    /// A present, or a submission where nothing is presented.
    Due,
    /// Work has written host-visible memory.
    Mapped,
    /// The resources are about to be destroyed.
    End,
}

#[derive(Clone, Copy)]
pub struct Cost {
    pub bytes: u64,
    pub is_output: bool,
    pub has_samples: bool,
}

pub struct Budget {
    applies: bool,
    /// Whether the user has chosen these frames, so that none may lack its outputs.
    keeps_outputs: bool,
    free_bytes: u64,
    free_at_ends: u64,
    free_sample_bytes: u64,
    /// In seconds. The first goes below zero, since a checkpoint's time is known only after it.
    credit: f64,
    intermediate_credit: f64,
    /// When the credits were last brought up to date, and how long the program had run since the time before.
    since: Option<Instant>,
    stretch: f64,
    small_bytes: u64,
    room: u64,
}

impl Budget {
    pub fn new(applies: bool, keeps_outputs: bool) -> Budget {
        Budget {
            applies,
            keeps_outputs,
            free_bytes: FREE_BYTES,
            free_at_ends: FREE_BYTES,
            free_sample_bytes: FREE_SAMPLE_BYTES,
            credit: 0.0,
            intermediate_credit: 0.0,
            since: None,
            stretch: 0.0,
            small_bytes: 0,
            room: ROOM,
        }
    }

    /// Whether a checkpoint is taken now. If it is, `close` must follow it.
    pub fn open(&mut self, occasion: Occasion, now: Instant) -> bool {
        self.stretch = self.since.replace(now).map_or(0.0, |since| (now - since).as_secs_f64());
        self.credit = MOST_CREDIT.min(self.credit + SHARE * self.stretch);
        self.intermediate_credit =
            MOST_CREDIT.min(self.intermediate_credit + SHARE * FOR_INTERMEDIATES * self.stretch);
        self.small_bytes = SMALL_INTERMEDIATES;
        !self.applies || self.keeps_outputs || self.credit >= 0.0 || self.spend_free(occasion, 0)
    }

    /// Returns whether any free bytes were left.
    fn spend_free(&mut self, occasion: Occasion, bytes: u64) -> bool {
        let is_last = occasion == Occasion::End && self.free_bytes == 0;
        let free = if is_last { &mut self.free_at_ends } else { &mut self.free_bytes };
        std::mem::replace(free, free.saturating_sub(bytes)) > 0
    }

    /// Whether the checkpoint reads a resource. It must ask for the smallest first.
    pub fn admits(&mut self, occasion: Occasion, cost: Cost) -> bool {
        let take = |left: &mut u64| left.checked_sub(cost.bytes).map(|rest| *left = rest).is_some();
        let is_free = match cost.has_samples {
            true => take(&mut self.free_sample_bytes),
            false => self.spend_free(occasion, cost.bytes) || cost.is_output || take(&mut self.small_bytes),
        };
        let seconds = cost.bytes as f64 * if cost.has_samples { PER_SAMPLE_BYTE } else { PER_BYTE };
        let is_earned = !is_free && seconds <= self.intermediate_credit;
        self.intermediate_credit -= if is_earned { seconds } else { 0.0 };
        !self.applies || is_free || is_earned
    }

    /// The checkpoint first `waited` for the GPU, which cost only what the program could have done meanwhile.
    pub fn close(&mut self, occasion: Occasion, now: Instant, waited: Duration, stored_bytes: u64) {
        let took =
            self.since.replace(now).map_or(Duration::ZERO, |since| (now - since).saturating_sub(waited));
        let lost = waited.as_secs_f64().min(self.stretch);
        self.credit += SHARE * (waited.as_secs_f64() - lost);
        self.credit -= took.as_secs_f64() + lost + PER_STORED_BYTE * stored_bytes as f64;
        self.spend_free(occasion, ROUND_BYTES);
        self.add_room(ROOM_PER_CHECKPOINT);
    }

    pub fn frame_ended(&mut self) {
        self.add_room(ROOM_PER_FRAME);
    }

    fn add_room(&mut self, bytes: u64) {
        self.room = ROOM.min(self.room + bytes);
    }

    /// The compressed bytes that are left for a resource, if there is a limit.
    pub fn room_for(&self, cost: Cost) -> Option<u64> {
        (self.applies && !cost.is_output).then_some(self.room)
    }

    pub fn leave_room(&mut self, left: Option<u64>) {
        self.room = left.unwrap_or(self.room);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PICTURE: Cost = Cost { bytes: 8 << 20, is_output: true, has_samples: false };
    const TARGET: Cost = Cost { bytes: 16 << 20, is_output: false, has_samples: false };

    /// Frames of 16 ms, of which each picture takes 10 ms to read and each target 30. Returns how many
    /// of each were read, and the share of time that they added.
    fn run(budget: &mut Budget, frames: u32) -> ([u32; 2], f64) {
        let (start, frame) = (Instant::now(), Duration::from_millis(16));
        let (mut now, mut read) = (start, [0; 2]);
        for _ in 0..frames {
            now += frame;
            if budget.open(Occasion::Due, now) {
                for (nth, (cost, milliseconds)) in [(PICTURE, 10), (TARGET, 30)].into_iter().enumerate() {
                    let admitted = u32::from(budget.admits(Occasion::Due, cost));
                    read[nth] += admitted;
                    now += admitted * Duration::from_millis(milliseconds);
                }
                budget.close(Occasion::Due, now, Duration::ZERO, 0);
            }
        }
        (read, (now - start).as_secs_f64() / (frames * frame).as_secs_f64() - 1.0)
    }

    #[test]
    fn a_short_run_is_read_whole() {
        assert_eq!(run(&mut Budget::new(true, false), 10).0, [10, 10]);
    }

    #[test]
    fn a_long_run_is_thinned_but_its_end_is_read() {
        let mut budget = Budget::new(true, false);
        let ([pictures, targets], added) = run(&mut budget, 10_000);
        assert!(
            (0.05..0.07).contains(&added) && pictures > 300 && targets > 100,
            "{added} {pictures} {targets}"
        );
        budget.credit = -1.0;
        assert!(budget.open(Occasion::End, budget.since.unwrap()) && budget.admits(Occasion::End, TARGET));
    }

    #[test]
    fn chosen_frames_keep_every_picture_and_a_users_choice_everything() {
        let [pictures, targets] = run(&mut Budget::new(true, true), 1000).0;
        assert!(pictures == 1000 && targets < 100);
        assert_eq!(run(&mut Budget::new(false, false), 1000).0, [1000, 1000]);
    }
}
