//! The lineage of every byte, and the commands that may have written it.

use super::record::Lineage;
use rangemap::RangeMap;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::ops::Range;
use std::rc::Rc;
use vkrepro_api::{CallId, Id};
use vkrepro_tracking::execute::{Region, Space};
use vkrepro_tracking::state::{Map, State};

/// A space remembers this many of its latest writers.
const MOST_WRITERS: usize = 4096;
/// More are too many to look through for each of a memory's buffers.
const FEW_WRITERS: usize = 64;

#[derive(Clone, Copy)]
pub struct Writer {
    pub by: (u64, CallId),
    pub region: Region,
    /// Whether it wrote every byte of the region.
    pub certain: bool,
}

#[derive(Default)]
struct History {
    lineages: RangeMap<u64, Lineage>,
    writers: VecDeque<Writer>,
    /// How many writers there have been; and in a crowded memory, how many there had been when each range was reset.
    count: u64,
    resets: RangeMap<u64, u64>,
}

#[derive(Default)]
pub struct Lineages {
    by_owner: Map<FxHashMap<Space, History>>,
    /// The resources that replay could not make or fill as the program did, and why.
    departures: Map<Rc<str>>,
}

/// Where a buffer or a linear image is.
fn place(state: &State, id: Id) -> Option<(Id, Range<u64>)> {
    match (state.buffers.get(&id), state.images.get(&id).filter(|image| image.linear)) {
        (Some(buffer), _) => Some((buffer.binding?.memory, buffer.span()?)),
        (_, image) => Some((image?.binding?.memory, image?.span()?)),
    }
}

fn is_within(inner: Range<u64>, outer: &Range<u64>) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

impl Lineages {
    fn get(&self, space: Space) -> Option<&History> {
        self.by_owner.get(&space.owner())?.get(&space)
    }

    fn history(&mut self, space: Space) -> &mut History {
        self.by_owner.entry(space.owner()).or_default().entry(space).or_default()
    }

    pub fn forget(&mut self, id: Id) {
        self.by_owner.remove(&id);
        self.departures.remove(&id);
    }

    pub fn depart(&mut self, resource: Id, why: &str) {
        self.departures.entry(resource).or_insert_with(|| why.into());
    }

    pub fn has_departures(&self) -> bool {
        !self.departures.is_empty()
    }

    /// That of the resource, or of one whose bytes it shares.
    pub fn departure(&self, state: &State, id: Id) -> Option<Rc<str>> {
        if self.departures.is_empty() {
            return None;
        }
        let sharers = place(state, id).into_iter().flat_map(|(memory, span)| {
            let images = state.linear_images_in(memory, span.clone()).map(|(other, _)| other);
            images.chain(state.buffers_in(memory, span).map(|(other, _)| other))
        });
        [id, state.sparse.whole_of(id).0]
            .into_iter()
            .chain(sharers)
            .find_map(|id| self.departures.get(&id))
            .cloned()
    }

    /// The parts of a range that have any.
    pub fn within(&self, space: Space, range: Range<u64>) -> impl Iterator<Item = (Range<u64>, &Lineage)> {
        let Range { start, end } = range;
        let all =
            self.get(space).into_iter().flat_map(move |history| history.lineages.overlapping(start..end));
        all.map(move |(span, lineage)| (span.start.max(start)..span.end.min(end), lineage))
    }

    /// Any byte of the range may now have this lineage instead.
    pub fn join(&mut self, space: Space, range: Range<u64>, new: &Lineage) {
        let all = &mut self.history(space).lineages;
        let cut = |span: &Range<u64>| span.start.max(range.start)..span.end.min(range.end);
        let changed = all.overlapping(&range).filter_map(|(span, old)| {
            Some((cut(span), old.clone().joined(new))).filter(|(_, joined)| joined != old)
        });
        let changes: Vec<_> = changed.chain(all.gaps(&range).map(|gap| (gap, new.clone()))).collect();
        all.extend(changes);
    }

    /// The bytes owe nothing to what was there.
    pub fn clear(&mut self, space: Space, range: Range<u64>) {
        if self.get(space).is_some_and(|history| history.lineages.overlaps(&range)) {
            self.history(space).lineages.remove(range);
        }
    }

    /// The bytes are as in the capture, so nobody need ask what wrote them.
    pub fn reset(&mut self, space: Space, range: Range<u64>) {
        self.clear(space, range.clone());
        let history = self.history(space);
        if matches!(space, Space::Memory(_))
            && (history.writers.len() > FEW_WRITERS || !history.resets.is_empty())
        {
            history.resets.insert(range, history.count);
        } else {
            history.writers.retain(|writer| !is_within(writer.region.bounds(), &range));
        }
    }

    pub fn add_writer(&mut self, writer: Writer) {
        let History { writers, count, .. } = self.history(writer.region.space);
        *count += 1;
        if writers.len() == MOST_WRITERS {
            writers.pop_front();
        }
        writers.push_back(writer);
    }

    /// After a copy that leaves every byte at its offset, those who wrote the source wrote the target.
    pub fn pass_writers(&mut self, from: Region, to: Region) {
        let all = self.get(from.space).into_iter().flat_map(|history| &history.writers);
        let moved =
            |writer: &Writer| Writer { region: Region { space: to.space, ..writer.region }, ..*writer };
        let inside: Vec<_> =
            all.filter(|writer| is_within(writer.region.bounds(), &from.bounds())).map(moved).collect();
        inside.into_iter().for_each(|writer| self.add_writer(writer));
    }

    /// The commands that could have reached some ascending ranges, the latest first. The list ends with the
    /// one that certainly wrote the byte `at`.
    pub fn writers(&self, space: Space, ranges: &[Range<u64>], at: u64) -> Vec<(u64, CallId)> {
        let meets = |run: Range<u64>| {
            ranges
                .get(ranges.partition_point(|one| one.end <= run.start))
                .is_some_and(|one| one.start < run.end)
        };
        let mut found = Vec::new();
        let Some(history) = self.get(space) else { return found };
        let since_reset = history.count - history.resets.get(&at).unwrap_or(&0);
        for writer in history.writers.iter().rev().take(since_reset as usize) {
            if meets(writer.region.bounds())
                && writer.region.runs().any(meets)
                && found.last() != Some(&writer.by)
            {
                found.push(writer.by);
            }
            if writer.certain && writer.region.overlaps(space, &(at..at + 1)) {
                break;
            }
        }
        found
    }
}
