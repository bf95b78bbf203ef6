//! The latest contents that a trace has given for each memory, query pool and subresource, as references to its data.

use anyhow::{Context, Result};
use rangemap::RangeMap;
use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;
use vkrepro_api::{Id, Kind};
use vkrepro_format::container::Trace;
use vkrepro_tracking::contents::part_space;
use vkrepro_tracking::execute::Space;
use vkrepro_tracking::state::{Map, State};
use vkrepro_tracking::{Data, Entry, Snapshot, Subresource};

/// Some data, and the offset in memory at which its first byte would be. It wraps.
#[derive(Clone)]
struct Placed(Rc<Data>, u64);

impl PartialEq for Placed {
    fn eq(&self, other: &Placed) -> bool {
        Rc::ptr_eq(&self.0, &other.0) && self.1 == other.1
    }
}

impl Eq for Placed {}

#[derive(Default)]
pub struct Store {
    memories: Map<RangeMap<u64, Placed>>,
    subresources: Map<BTreeMap<Subresource, Data>>,
}

impl Store {
    pub fn remember(&mut self, state: &State, entry: &Entry) {
        match entry {
            Entry::HostWrite(write) => {
                let (data, mut taken) = (Rc::new(write.data.clone()), 0u64);
                for range in write.ranges().filter(|range| !range.is_empty()) {
                    self.memories
                        .entry(write.memory)
                        .or_default()
                        .insert(range.clone(), Placed(data.clone(), range.start.wrapping_sub(taken)));
                    taken = taken.wrapping_add(range.end - range.start);
                }
            }
            Entry::Restore(snapshot) | Entry::Check(snapshot) => self.snapshot(state, snapshot),
            _ => {}
        }
    }

    fn snapshot(&mut self, state: &State, snapshot: &Snapshot) {
        for part in snapshot.parts.iter().filter(|part| part.data.len > 0 && part.data.len == part.size()) {
            let data = Rc::new(part.data.clone());
            match part_space(state, snapshot.resource, part) {
                Some((Space::Memory(memory) | Space::Queries(memory), start)) => self
                    .memories
                    .entry(memory)
                    .or_default()
                    .insert(start..start + part.size(), Placed(data, start)),
                Some((Space::Plane(id, at), _)) => {
                    self.subresources.entry(id).or_default().insert(at, part.data.clone());
                    let Some((image, binding)) =
                        state.images.get(&id).and_then(|image| Some((image, image.binding?)))
                    else {
                        continue;
                    };
                    for (nth, row) in (0u64..).zip(image.host_rows(at)) {
                        let (start, length) = (binding.offset + row.start, row.end - row.start);
                        self.memories.entry(binding.memory).or_default().insert(
                            start..start + length,
                            Placed(data.clone(), start.wrapping_sub(nth * length)),
                        );
                    }
                }
                None => {}
            }
        }
    }

    pub fn forget(&mut self, ended: &[(Kind, Id)]) {
        for (_, id) in ended {
            self.memories.remove(id);
            self.subresources.remove(id);
        }
    }

    pub fn subresource(&self, image: Id, at: Subresource) -> Option<&Data> {
        self.subresources.get(&image)?.get(&at)
    }

    pub fn has(&self, memory: Id, range: Range<u64>) -> bool {
        self.memories.get(&memory).is_some_and(|spans| spans.gaps(&range).next().is_none())
    }

    /// The parts of a range that the trace has given contents for.
    pub fn given(&self, memory: Id, range: Range<u64>) -> rangemap::RangeSet<u64> {
        let spans = self.memories.get(&memory).into_iter().flat_map(|spans| spans.overlapping(&range));
        spans
            .map(|(span, _)| span.start.max(range.start)..span.end.min(range.end))
            .filter(|span| !span.is_empty())
            .collect()
    }

    /// A range of a memory, with zeros where the trace has given nothing.
    pub fn bytes(&self, trace: &Trace, memory: Id, range: Range<u64>) -> Result<Vec<u8>> {
        anyhow::ensure!(
            range.end - range.start <= vkrepro_api::limits::DATA_BYTES,
            "a resource is too large to hold in memory"
        );
        let mut bytes = vec![0; (range.end - range.start) as usize];
        let mut spans: Vec<_> =
            self.memories.get(&memory).into_iter().flat_map(|spans| spans.overlapping(&range)).collect();
        spans.sort_by_key(|(_, placed)| Rc::as_ptr(&placed.0));
        for same in spans.chunk_by(|one, other| Rc::ptr_eq(&one.1.0, &other.1.0)) {
            let source = trace.load(&same[0].1.0)?;
            for (span, Placed(_, origin)) in same {
                let (start, end) = (span.start.max(range.start), span.end.min(range.end));
                let piece =
                    source.get(start.wrapping_sub(*origin) as usize..end.wrapping_sub(*origin) as usize);
                bytes[(start - range.start) as usize..(end - range.start) as usize]
                    .copy_from_slice(piece.context("a host write is shorter than its ranges")?);
            }
        }
        Ok(bytes)
    }
}
