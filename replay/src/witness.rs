//! Answers the judge's questions about the replaying device, by experiments that are made once and only
//! when a difference depends on them.

use crate::backend::Backend;
use crate::poisoned::{self, Findings};
use std::ops::Range;
use vkrepro_api::Id;
use vkrepro_format::container::Trace;
use vkrepro_tracking::{Fact, Part, Place};
use vkrepro_verify::Witness;

pub struct Experiments<'a> {
    trace: &'a Trace,
    keep_discarded: Option<bool>,
    findings: Option<Findings>,
    pub notes: Vec<String>,
}

/// The experiments, for one checkpoint.
pub struct Asked<'a, 'b> {
    experiments: &'a mut Experiments<'b>,
    backend: &'a mut dyn Backend,
    resource: Id,
    /// How many calls come before the checkpoint.
    calls: u64,
    /// The parts that the device is to be given, with their bytes.
    pub mends: Vec<(Part, Vec<u8>)>,
}

impl<'b> Experiments<'b> {
    pub fn new(trace: &'b Trace) -> Self {
        let scribbled = trace.summary().facts.contains(&Fact::discards_change_contents());
        let keep_discarded = scribbled.then_some(false);
        Experiments { trace, keep_discarded, findings: None, notes: Vec::new() }
    }

    pub fn about<'a>(&'a mut self, backend: &'a mut dyn Backend, resource: Id, calls: u64) -> Asked<'a, 'b> {
        Asked { experiments: self, backend, resource, calls, mends: Vec::new() }
    }
}

impl Asked<'_, '_> {
    fn findings(&mut self) -> &Findings {
        let Experiments { trace, findings, notes, .. } = &mut *self.experiments;
        findings.get_or_insert_with(|| {
            let pair = self.backend.poisoned(trace);
            let why = match pair.and_then(|pair| pair.map(|pair| poisoned::run(trace, pair)).transpose()) {
                Ok(Some(findings)) => return findings,
                Ok(None) => "only a replay on a GPU can tell".into(),
                Err(error) => format!("the replay that would tell failed: {error}"),
            };
            notes.push(format!(
                "some bytes that differ were undefined and may never have been written; {why}"
            ));
            Findings::default()
        })
    }
}

impl Witness for Asked<'_, '_> {
    /// A device that cannot be asked is held to all bytes.
    fn keep_discarded(&mut self) -> bool {
        *self.experiments.keep_discarded.get_or_insert_with(|| self.backend.keeps_discarded().unwrap_or(true))
    }

    fn unwritten(&mut self, part: &Part) -> Vec<Range<usize>> {
        let (resource, calls) = (self.resource, self.calls);
        self.findings().unwritten(resource, calls, part)
    }

    fn is_overwritten(&mut self, overlap: u64) -> bool {
        self.findings().is_overwritten(overlap)
    }

    fn mend(&mut self, part: &Part, bytes: &[u8], ranges: Vec<Range<usize>>) {
        match part.place {
            Place::Plane { .. } => self.mends.push((part.clone(), bytes.to_vec())),
            Place::Bytes { offset } => self.mends.extend(ranges.into_iter().filter_map(|range| {
                Some((
                    part.window(offset + range.start as u64..offset + range.end as u64)?,
                    bytes[range].to_vec(),
                ))
            })),
        }
    }

    fn is_moved_address(&self, word: u64) -> bool {
        self.backend.is_moved_address(word)
    }

    fn relocated(&self, word: u64) -> Option<u64> {
        self.backend.relocated(word)
    }
}
