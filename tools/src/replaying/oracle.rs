//! The devices on which bisect and reduce try their traces.

use super::job::Job;
use crate::cli::Judging;
use crate::terminal::plain;
use anyhow::{Result, ensure};
use vkrepro_edit::{Oracle, Replayed, TraceFile, with_blank_checkpoints};

pub struct Devices {
    /// The device under suspicion.
    pub suspect: Job,
    /// The device whose results count as right; without one, the reference model's do.
    against: Option<Job>,
}

impl Devices {
    pub fn new(args: &Judging) -> Result<Devices> {
        let suspect = Job { strictness: args.comparison.strictness(), quiet: true, ..Job::on(&args.target) };
        let against = args.against.clone().map(|device| Job { device: Some(device), ..suspect.clone() });
        ensure!(
            !suspect.is_on_model(),
            "the reference model cannot be the device under test; `vkrepro check` holds a trace against it"
        );
        Ok(Devices { suspect, against: against.filter(|against| !against.is_on_model()) })
    }

    /// The trace with the other device's results as its expected contents, if there is one.
    pub fn baseline(&self, input: &TraceFile) -> Result<Option<TraceFile>> {
        let record = |against: &Job| match input.trace.summary().checks.count {
            0 => against.record(&with_blank_checkpoints(&input.trace)?, true),
            _ => against.record(input, false),
        };
        self.against.as_ref().map(record).transpose()
    }
}

impl Oracle for Devices {
    fn has_second_device(&self) -> bool {
        self.against.is_some()
    }

    fn fill(&self, blank: &TraceFile) -> Result<TraceFile> {
        self.against.clone().unwrap_or_else(Job::on_model).record(blank, true)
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
