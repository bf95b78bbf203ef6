//! Who says what the right contents are, when a trace has been edited.

use super::emit::Barriers;
use super::rewriter::with_blank_checkpoints;
use super::script::Script;
use crate::cli::Judging;
use crate::input::Input;
use crate::replaying::{Job, Verdict};
use anyhow::{Result, ensure};

pub struct Bench {
    /// The device under suspicion.
    pub job: Job,
    /// The device whose results count as right; without one, the reference model's do.
    pub against: Option<Job>,
}

impl Bench {
    pub fn new(args: &Judging) -> Result<Bench> {
        let job = Job { strictness: args.comparison.strictness(), quiet: true, ..Job::on(&args.target) };
        let against = args.against.clone().map(|device| Job { device: Some(device), ..job.clone() });
        ensure!(
            !job.is_on_model(),
            "the reference model cannot be the device under test; `vkrepro check` holds a trace against it"
        );
        Ok(Bench { job, against: against.filter(|against| !against.is_on_model()) })
    }

    /// The trace with the other device's results as its expected contents, if there is one.
    pub fn baseline(&self, input: &Input) -> Result<Option<Input>> {
        let record = |against: &Job| match input.trace.summary().checks.count {
            0 => against.record(&with_blank_checkpoints(input)?, true),
            _ => against.record(input, false),
        };
        self.against.as_ref().map(record).transpose()
    }

    /// A script as a trace with its blank checkpoints filled in, and how it fares on the device.
    pub fn trial(
        &self,
        script: &Script,
        source: &Input,
        barriers: Barriers,
        how: Option<String>,
    ) -> Result<(Input, Verdict)> {
        let blank = script.write(&source.trace, barriers, how)?;
        let filled = self.against.clone().unwrap_or_else(Job::on_model).record(&blank, true)?;
        let verdict = self.job.run(&filled);
        Ok((filled, verdict))
    }
}
