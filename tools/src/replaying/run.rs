//! Runs a job: in this process if it needs no driver, and otherwise in a worker.

use super::job::Job;
use super::reporter::Reporter;
use super::supervisor;
use crate::verdict::{Status, Verdict};
use vkrepro_edit::TraceFile;
use vkrepro_replay::{Backend, NoDevice};

/// Atomic operations may well fall in the same order twice.
const TRIALS_OF_ATOMICS: usize = 4;
const TRIALS_BEFORE_RECORDING: usize = 2;

impl Job {
    pub fn run(&self, input: &TraceFile) -> Verdict {
        if self.is_on_model() { self.run_here(input, &mut NoDevice) } else { supervisor::run(self, input) }
    }

    /// `run`, with as many more replays as it takes to tell whether the device agrees with itself. Each has a
    /// process of its own, so that no state of the driver carries over.
    pub fn run_and_confirm(&self, input: &TraceFile) -> Verdict {
        if self.is_on_model() {
            return self.run(input);
        }
        let Job { device, timeout, strictness, fill, .. } = self.clone();
        let (plain, mut job) =
            (Job { device, timeout, strictness, fill, quiet: true, ..Job::default() }, self.clone());
        for _ in (0..TRIALS_BEFORE_RECORDING).filter(|_| self.record.is_some()) {
            let earlier_digests = std::mem::take(&mut job.earlier_digests);
            job.earlier_digests = Job { digests: true, earlier_digests, ..plain.clone() }.run(input).digests;
        }
        let mut verdict = job.run(input);
        let is_mismatch = verdict.result == Status::Mismatch;
        let trials =
            if verdict.weights.iter().any(|weight| weight.may_reorder) { TRIALS_OF_ATOMICS } else { 1 };
        for _ in (0..trials).filter(|_| is_mismatch) {
            // A recording does not start each step from the captured state, so its second run must not.
            let again = Job { digests: self.record.is_some(), ..plain.clone() }.run(input);
            if let Err(error) = again.require_ran() {
                verdict.warnings.push(format!("a second replay did not finish: {error}"));
                verdict.repeatable = again.crash.map(|_| false);
                break;
            }
            verdict.hold_against(&again);
            if verdict.repeatable == Some(false) {
                break;
            }
        }
        verdict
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
