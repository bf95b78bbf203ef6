//! Where bisect and reduce try their scripts.

use crate::oracle::{Oracle, Replayed, Side};
use crate::progress::Progress;
use crate::script::{Barriers, Script};
use crate::trace_file::TraceFile;
use anyhow::Result;

#[derive(Clone, Copy)]
pub struct Bench<'a> {
    /// The failing trace, which holds the data of every script that is made from it.
    pub source: &'a TraceFile,
    pub oracle: &'a dyn Oracle,
    pub progress: &'a dyn Progress,
}

impl Bench<'_> {
    /// The side whose results count as right.
    pub(crate) fn judge(&self) -> Side {
        if self.oracle.has_second_device() { Side::Other } else { Side::Model }
    }

    /// A script as a trace with its blank checkpoints filled in, and how it fares on the device.
    pub(crate) fn trial(
        &self,
        script: &Script,
        barriers: Barriers,
        (side, how): (Side, Option<&str>),
        timeout: f64,
    ) -> Result<(TraceFile, Replayed)> {
        let filled = self.oracle.record(side, &script.write(&self.source.trace, barriers, how)?)?;
        let replayed = self.oracle.replay(&filled, timeout);
        Ok((filled, replayed))
    }
}
