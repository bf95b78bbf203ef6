//! The index: where each block is, and a summary that spares `info` from reading them.

use super::block::Kind;
use super::record;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use vkrepro_api::wire::{take_number, take_record};
use vkrepro_api::{CallId, Result};
use vkrepro_tracking::{DeviceInfo, Ending, Fact};

/// The summary keeps no more facts than this, apart from the ending.
const MOST_FACTS: usize = 200;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Index {
    pub blocks: Vec<Listing>,
    pub summary: Summary,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Listing {
    pub kind: Kind,
    pub stored_bytes: u32,
    pub chunks: u32,
}

#[derive(Clone, Default, Debug, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    calls: BTreeMap<u16, u64>,
    pub facts: Vec<Fact>,
    pub call_data: Usage,
    pub host_writes: Usage,
    pub restores: Usage,
    pub checks: Usage,
}

/// How many records of a kind there are, and their uncompressed bytes with the chunks they added.
#[derive(Clone, Copy, Default, Debug, PartialEq, Serialize, Deserialize)]
pub struct Usage {
    pub count: u64,
    pub bytes: u64,
}

impl Summary {
    pub fn count(&self, matches: impl Fn(CallId) -> bool) -> u64 {
        self.calls().filter(|(id, _)| matches(*id)).fold(0, |sum, (_, count)| sum.saturating_add(count))
    }

    pub fn calls(&self) -> impl Iterator<Item = (CallId, u64)> + '_ {
        self.calls.iter().filter_map(|(id, count)| Some((CallId::from_number((*id).into())?, *count)))
    }

    pub fn frames(&self) -> u64 {
        self.count(|id| id == CallId::vkQueuePresentKHR)
    }

    /// The frames and submissions that came before the trace.
    pub fn start(&self) -> (u64, u64) {
        let start = |fact: &Fact| {
            if let Fact::Start { frames, submits } = fact { Some((*frames, *submits)) } else { None }
        };
        self.facts.iter().find_map(start).unwrap_or_default()
    }

    pub fn ending(&self) -> Option<&Ending> {
        self.facts
            .iter()
            .rev()
            .find_map(|fact| if let Fact::End(ending) = fact { Some(ending) } else { None })
    }

    pub fn devices(&self) -> impl Iterator<Item = &DeviceInfo> {
        self.facts
            .iter()
            .filter_map(|fact| if let Fact::Device { info, .. } = fact { Some(info) } else { None })
    }

    pub fn program(&self) -> Option<&str> {
        self.facts
            .iter()
            .find_map(|fact| if let Fact::Program { name, .. } = fact { Some(name.as_str()) } else { None })
    }

    pub fn unrecorded(&self) -> impl Iterator<Item = &str> {
        // That one says how to compare, and is nothing that a reader misses.
        let lacks = self.facts.iter().filter(|fact| **fact != Fact::discards_change_contents());
        lacks.filter_map(|fact| if let Fact::Unrecorded(what) = fact { Some(what.as_str()) } else { None })
    }

    pub fn hidden(&self) -> impl Iterator<Item = &String> {
        self.facts
            .iter()
            .filter_map(|fact| if let Fact::Hidden(names) = fact { Some(names) } else { None })
            .flatten()
    }
}

/// Builds a summary from records as they pass.
#[derive(Default)]
pub struct Tally {
    summary: Summary,
    calls: Vec<u64>,
    /// Chunks come just before the first record that uses them.
    unclaimed_bytes: u64,
}

impl Tally {
    #[inline]
    pub fn add(&mut self, kind: u8, mut body: &[u8]) -> Result<()> {
        self.unclaimed_bytes += body.len() as u64;
        let summary = &mut self.summary;
        let usage = match kind & !record::PACKED {
            record::CALL => {
                self.calls.resize(CallId::ALL.len(), 0);
                if let Some(count) = self.calls.get_mut(take_number(&mut body)? as usize) {
                    *count += 1;
                }
                &mut summary.call_data
            }
            record::HOST_WRITE => &mut summary.host_writes,
            record::RESTORE => &mut summary.restores,
            record::CHECK => &mut summary.checks,
            record::FACT if kind == record::FACT => {
                let fact = record::fact(body)?;
                if summary.facts.len() < MOST_FACTS
                    || matches!(fact, Fact::End(_)) && summary.ending().is_none()
                {
                    summary.facts.push(fact);
                }
                return Ok(());
            }
            _ => return Ok(()),
        };
        usage.count += 1;
        usage.bytes += std::mem::take(&mut self.unclaimed_bytes);
        Ok(())
    }

    pub fn summary(&self) -> Summary {
        let calls = (0..).zip(&self.calls).filter(|(_, count)| **count > 0).map(|(id, count)| (id, *count));
        Summary { calls: calls.collect(), ..self.summary.clone() }
    }
}

/// A batch of records sorted into the two blocks that hold it.
#[derive(Default)]
pub struct Sorted {
    pub chunks: Vec<u8>,
    pub chunk_count: u32,
    pub records: Vec<u8>,
}

impl Sorted {
    pub fn refill(&mut self, batch: &[u8], tally: &mut Tally) -> Result<()> {
        self.chunks.clear();
        self.records.clear();
        self.chunk_count = 0;
        let (mut rest, mut run) = (batch, batch);
        while !rest.is_empty() {
            let start = rest;
            let (kind, body) = take_record(&mut rest)?;
            tally.add(kind, body)?;
            if kind == record::CHUNK {
                self.records.extend_from_slice(&run[..run.len() - start.len()]);
                self.chunks.extend_from_slice(&start[..start.len() - rest.len()]);
                self.chunk_count += 1;
                run = rest;
            }
        }
        self.records.extend_from_slice(run);
        Ok(())
    }
}
