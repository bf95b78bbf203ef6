//! The devices on which bisect, reduce and diagnose try their traces.

use super::{Job, supervisor};
use crate::cli::{Judging, Target};
use crate::terminal::plain;
use crate::verdict::{DeviceName, Verdict};
use anyhow::{Result, ensure};
use vkrepro_edit::{Oracle, Replayed, Side, TraceFile, with_blank_checkpoints};
use vkrepro_replay::gpus::choose;
use vkrepro_verify::compare::Strictness;
use vkrepro_verify::findings::{Blame, Difference};

pub struct Devices {
    /// The device under suspicion.
    pub suspect: Job,
    /// Every other that is installed.
    pub others: Vec<(Job, DeviceName)>,
    /// Which of those has results that count as right; without one, the reference model's do.
    second: Option<usize>,
    /// Whether the user has said which.
    is_chosen: bool,
}

/// Whether a replay on another device has much of a difference too.
fn shares(verdict: &Verdict, difference: &Difference) -> bool {
    let same = verdict.differences.iter().filter(|one| one.checkpoint == difference.checkpoint);
    2 * same.map(|one| one.count).sum::<u64>() >= difference.count
}

impl Devices {
    pub fn new(args: &Judging) -> Result<Devices> {
        Devices::of(&args.target, args.comparison.strictness(), args.against.as_deref())
    }

    pub fn of(target: &Target, strictness: Strictness, against: Option<&str>) -> Result<Devices> {
        let job = Job { strictness, quiet: true, ..Job::on(target) };
        ensure!(
            !job.is_on_model(),
            "the reference model cannot be the device under test; `vkrepro check` holds a trace against it"
        );
        let on = |device: String| Job { device: Some(device), ..job.clone() };
        let all = supervisor::devices()?;
        let place = |wish: Option<&str>| choose(&Vec::from_iter(&all), wish);
        let own = place(job.device.as_deref())?;
        let chosen = against
            .filter(|wish| !on(wish.to_string()).is_on_model())
            .map(|wish| place(Some(wish)))
            .transpose()?;
        ensure!(
            chosen != Some(own),
            "--against names the device under test, {own} ({}), which would only agree with itself; `vkrepro devices` lists the others",
            all[own].info.name
        );
        let others = all.iter().enumerate().filter(|(at, _)| *at != own);
        Ok(Devices {
            suspect: on(own.to_string()),
            others: others
                .map(|(at, profile)| (on(at.to_string()), DeviceName::from(&profile.info)))
                .collect(),
            second: chosen.map(|at| at - usize::from(at > own)),
            is_chosen: against.is_some(),
        })
    }

    pub fn second(&self) -> Option<&(Job, DeviceName)> {
        self.others.get(self.second?)
    }

    /// The trace with the results of the device that the user named as its expected contents.
    pub fn baseline(&self, input: &TraceFile) -> Result<Option<TraceFile>> {
        let record = |(against, _): &(Job, DeviceName)| match input.trace.summary().checks.count {
            0 => against.record(&with_blank_checkpoints(&input.trace)?, true),
            _ => against.record(input, false),
        };
        self.second().map(record).transpose()
    }

    /// Where the reference model cannot judge a difference, takes the device that comes nearest to the stored contents.
    pub fn find_second(&mut self, input: &TraceFile, difference: &Difference) {
        if !self.is_chosen && difference.blame == Blame::Unknown {
            self.take_nearest(&Vec::from_iter(self.others.iter().map(|(job, _)| job.run(input))), difference);
        }
    }

    /// `verdicts` are those of the other devices.
    pub fn take_nearest(&mut self, verdicts: &[Verdict], difference: &Difference) {
        let fit = verdicts
            .iter()
            .enumerate()
            .filter(|(_, one)| one.require_ran().is_ok() && !shares(one, difference));
        self.second = fit.min_by_key(|(_, one)| one.difference_count).map(|(at, _)| at);
    }

    /// How to get a second opinion, if there is none.
    pub fn lack(&self) -> Option<&'static str> {
        match (self.second, self.others.is_empty()) {
            (Some(_), _) => None,
            (None, true) => Some(
                "a second device would tell more, and is used as soon as it is there: install lavapipe (the mesa-vulkan-drivers package), and leave VK_ICD_FILENAMES unset",
            ),
            (None, false) => Some(
                "no other device here gives the stored contents; --against takes one's results as the right ones",
            ),
        }
    }
}

impl Oracle for Devices {
    fn has_second_device(&self) -> bool {
        self.second.is_some()
    }

    fn record(&self, side: Side, blank: &TraceFile) -> Result<TraceFile> {
        match (side, self.second()) {
            (Side::Suspect, _) => self.suspect.record(blank, true),
            (Side::Other, Some((job, _))) => job.record(blank, true),
            (Side::Other | Side::Model, _) => Job::on_model().record(blank, true),
        }
    }

    fn timeout(&self) -> f64 {
        self.suspect.timeout
    }

    fn replay(&self, trace: &TraceFile, timeout: f64) -> Replayed {
        Job { timeout, ..self.suspect.clone() }.run(trace).into()
    }

    fn count_violations(&self, trace: &TraceFile) -> usize {
        let verdict = Job { audit: true, ..Job::on_model() }.run(trace);
        if let Some(error) = &verdict.error {
            say!("warning: valid usage was tested only up to this error: {}", plain(error));
        }
        verdict.violations.len()
    }
}
