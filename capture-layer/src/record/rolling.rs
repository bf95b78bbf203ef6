//! Keeps the newest frames in bounded space. Now and then a second trace starts mid-run beside the first, and
//! takes its place once it has enough frames. So the file is a whole trace at every moment, however the program dies.

use std::time::Instant;

/// A new trace must read back all that a frame uses. That is done no more often than leaves the program ten
/// times as long, by these seconds for a start and for each byte of the first frame.
const RESTS: f64 = 10.0;
const PER_START: f64 = 2e-3;
const PER_BYTE: f64 = 4e-9;
/// Unless the trace has grown to this many times the size that it had with just enough frames.
const MOST_GROWTH: f64 = 3.0;
const SMALLEST_SIZE: u64 = 1 << 20;
/// Work that is blocked is hard to start a trace in, so a start waits this many times as long for there to be none.
const PATIENCE: f64 = 2.0;

#[derive(PartialEq, Eq, Debug)]
pub enum Turn {
    GoOn,
    StartSecond,
    ReplaceFirst,
}

pub struct Rolling {
    wanted: u64,
    /// Of the newest trace: when it started, its frames, and its size after one and after enough.
    started: Instant,
    frames: u64,
    sizes: [u64; 2],
}

impl Rolling {
    pub fn new(wanted: u64, now: Instant) -> Rolling {
        Rolling { wanted, started: now, frames: 0, sizes: [0; 2] }
    }

    /// Comes between frames. `size` is the newest trace's, before compression.
    pub fn turn(&mut self, now: Instant, size: u64, has_second: bool, is_blocked: bool) -> Turn {
        self.frames += 1;
        for (own, frames) in self.sizes.iter_mut().zip([1, self.wanted]) {
            *own = if self.frames == frames { size } else { *own };
        }
        if has_second {
            return if self.frames >= self.wanted { Turn::ReplaceFirst } else { Turn::GoOn };
        }
        let rest =
            (now - self.started).as_secs_f64() / (RESTS * (PER_START + PER_BYTE * self.sizes[0] as f64));
        let growth = size as f64 / (MOST_GROWTH * self.sizes[1].max(SMALLEST_SIZE) as f64);
        if self.frames / 2 < self.wanted || rest.max(growth) < if is_blocked { PATIENCE } else { 1.0 } {
            return Turn::GoOn;
        }
        *self = Rolling::new(self.wanted, now);
        Turn::StartSecond
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::time::Duration;

    /// The fewest and the most frames in the file, once it has had enough. A trace's first frame has `opening` bytes more.
    fn frames_kept(opening: u64, frame: u64, milliseconds: u64) -> (u64, u64) {
        let mut now = Instant::now();
        let (mut rolling, mut traces, mut kept) = (Rolling::new(3, now), vec![0], (u64::MAX, 0));
        for nth in 0..10_000 {
            now += Duration::from_millis(milliseconds);
            traces.iter_mut().for_each(|frames| *frames += 1);
            kept.1 = kept.1.max(traces[0]);
            match rolling.turn(now, opening + frame * traces[traces.len() - 1], traces.len() > 1, false) {
                Turn::GoOn => {}
                Turn::StartSecond => traces.push(0),
                Turn::ReplaceFirst => _ = traces.remove(0),
            }
            kept.0 = if nth > 3 { kept.0.min(traces[0]) } else { kept.0 };
        }
        kept
    }

    #[test]
    fn a_cheap_start_comes_soon_and_a_costly_one_once_the_trace_has_grown() {
        assert_eq!(frames_kept(1 << 10, 1 << 10, 16), (3, 9));
        assert_eq!(frames_kept(1 << 30, 16 << 20, 16), (3, 140));
    }
}
