//! Runs a job: in this process if it needs no driver, and otherwise in a worker.

use super::job::Job;
use super::reporter::Reporter;
use super::supervisor;
use crate::verdict::Verdict;
use vkrepro_edit::TraceFile;
use vkrepro_replay::{Backend, NoDevice};

impl Job {
    pub fn run(&self, input: &TraceFile) -> Verdict {
        if self.is_on_model() { self.run_here(input, &mut NoDevice) } else { supervisor::run(self, input) }
    }

    /// For a backend that has no driver to fear.
    pub fn run_here(&self, input: &TraceFile, backend: &mut dyn Backend) -> Verdict {
        let mut verdict = Verdict::begin(input);
        Reporter::run(self, &input.trace, backend, &mut |event| verdict.apply(event));
        verdict.conclude()
    }

    /// The same calls, with this job's device's results in every checkpoint, or only in the blank ones.
    pub fn record(&self, input: &TraceFile, blanks_only: bool) -> anyhow::Result<TraceFile> {
        TraceFile::temporary(|path| {
            Job { record: Some(path.into()), fill: blanks_only, ..self.clone() }.run(input).require_ran()
        })
    }
}
