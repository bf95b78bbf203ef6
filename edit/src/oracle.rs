//! Who says what an edited trace should give, and what it gives on the device under suspicion.

use crate::trace_file::TraceFile;
use anyhow::{Result, bail};
use serde::{Deserialize, Serialize};
use vkrepro_api::CallId;
use vkrepro_verify::findings::{CallRef, Difference};

/// Whose results an edited trace gets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    /// The device under suspicion.
    Suspect,
    /// The second device.
    Other,
    Model,
}

pub trait Oracle {
    /// Whether there is a second device whose results count as right.
    fn has_second_device(&self) -> bool;

    /// The same trace with one side's results in its blank checkpoints.
    fn record(&self, side: Side, blank: &TraceFile) -> Result<TraceFile>;

    /// The seconds after which a call counts as hung, unless a search asks for fewer.
    fn timeout(&self) -> f64;

    /// Replays on the device under suspicion.
    fn replay(&self, trace: &TraceFile, timeout: f64) -> Replayed;

    /// How often the trace breaks valid usage, also in command buffers that it never submits.
    fn count_violations(&self, trace: &TraceFile) -> usize;
}

/// How a replay went.
#[derive(Default)]
pub struct Replayed {
    pub differences: Vec<Difference>,
    pub violations: usize,
    pub crash: Option<Crash>,
    /// Why it did not reach the trace's end, if it did not. A crash is one such reason.
    pub stopped: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Failure {
    Crash,
    Hang,
    DeviceLost,
}

/// A call that the driver did not survive. Its field names are those of the JSON output.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Crash {
    pub kind: Failure,
    #[serde(flatten)]
    pub call: CallRef,
    pub frame: u64,
    pub message: String,
}

impl Replayed {
    pub(crate) fn require_ran(&self) -> Result<()> {
        match &self.stopped {
            Some(reason) => bail!("{reason}"),
            None => Ok(()),
        }
    }
}

impl Crash {
    pub(crate) fn call_id(&self) -> Option<CallId> {
        CallId::named(&self.call.call)
    }
}
