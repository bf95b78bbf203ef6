//! What a replay is asked to do.

use crate::cli::Target;
use serde::{Deserialize, Serialize};
use std::ffi::OsString;
use vkrepro_verify::compare::Strictness;

const REFERENCE: &str = "reference";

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
    /// Has the validation layer look for missing barriers too.
    pub synchronization: bool,
    pub window: bool,
    pub dump: Option<OsString>,
    pub record: Option<OsString>,
    /// Records only into blank checkpoints, and compares nothing.
    pub fill: bool,
    /// Tells what each checkpoint holds on this device, so that a later recording can tell what varies.
    pub digests: bool,
    /// What earlier runs told: for each checkpoint and part, a digest of each block.
    pub earlier_digests: Vec<Vec<Vec<u64>>>,
    /// Keeps the bytes behind each difference, for a report.
    pub excerpts: bool,
    /// Names what was written even if the trace stores no contents, which slows its replay.
    pub lists_left_out: bool,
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
}
