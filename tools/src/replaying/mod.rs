//! Runs a replay and gathers its verdict. A driver runs in a child process, so that its crash or
//! hang becomes a result.

mod dumping;
mod reporter;
mod supervisor;
mod verdict;
mod window;
pub mod worker;

pub use dumping::file_stem;
pub use supervisor::{devices, own_executable};
pub use verdict::{Crash, Exhibit, Failure, Status, Verdict};

use crate::cli::Target;
use crate::input::Input;
use reporter::Reporter;
use serde::{Deserialize, Serialize};
use std::ffi::OsString;
use vkrepro_replay::compare::Strictness;
use vkrepro_replay::{Backend, NoDevice};

pub const REFERENCE: &str = "reference";

/// What to do with a trace.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Job {
    pub device: Option<String>,
    pub timeout: f64,
    pub strictness: Strictness,
    pub no_check: bool,
    /// Tests the valid usage of command buffers that are never submitted too.
    pub audit: bool,
    /// Replays after the first.
    pub repeats: u32,
    pub validate: bool,
    pub window: bool,
    pub dump: Option<OsString>,
    pub record: Option<OsString>,
    /// Records only into blank checkpoints, and compares nothing.
    pub fill: bool,
    /// Keeps the bytes behind each difference, for a report.
    pub exhibits: bool,
    /// Keeps the driver's own output off the terminal.
    pub quiet: bool,
}

impl Job {
    pub fn on(target: &Target) -> Job {
        Job { device: target.device.clone(), timeout: target.timeout, ..Job::default() }
    }

    pub fn on_model() -> Job {
        Job { device: Some(REFERENCE.into()), ..Job::default() }
    }

    pub fn is_on_model(&self) -> bool {
        self.device.as_deref().is_some_and(|device| device.eq_ignore_ascii_case(REFERENCE))
    }

    pub fn run(&self, input: &Input) -> Verdict {
        if self.is_on_model() { self.run_here(input, &mut NoDevice) } else { supervisor::run(self, input) }
    }

    /// For a backend that has no driver to fear.
    pub fn run_here(&self, input: &Input, backend: &mut dyn Backend) -> Verdict {
        let mut verdict = Verdict::begin(input);
        Reporter::run(self, &input.trace, backend, &mut |event| verdict.apply(event));
        verdict.conclude()
    }

    /// The same calls, with this job's device's results in every checkpoint, or only in the blank ones.
    pub fn record(&self, input: &Input, blanks_only: bool) -> anyhow::Result<Input> {
        Input::temporary(|path| {
            Job { record: Some(path.into()), fill: blanks_only, ..self.clone() }.run(input).require_ran()
        })
    }
}
