//! Checkpoints for the end of a range, made from those that the trace has after it. A later one serves
//! for the bytes that nothing has written in between.

use anyhow::Result;
use rangemap::RangeSet;
use std::collections::BTreeMap;
use vkrepro_api::Id;
use vkrepro_tracking::contents::part_space;
use vkrepro_tracking::execute::Space;
use vkrepro_tracking::state::Map;
use vkrepro_tracking::{Entry, Part, Place, Snapshot, Tracker};

/// `tracker` stands at the end of the range, and is then given as much of `rest` as it takes.
pub fn find(
    tracker: &mut Tracker,
    rest: impl Iterator<Item = vkrepro_api::Result<Entry>>,
) -> Result<Vec<Snapshot>> {
    let Tracker { state, contents, .. } = &mut *tracker;
    let dirty: Vec<Id> = contents.dirty().map(|(id, _)| id).filter(|id| !contents.is_released(*id)).collect();
    let mut due: BTreeMap<Id, Snapshot> =
        dirty.into_iter().filter_map(|id| Some((id, contents.take_checkpoint(state, id)?))).collect();
    let (mut found, mut host_writes) = (Vec::new(), Map::<RangeSet<u64>>::default());
    // A trace that is damaged further on still has its range.
    for entry in rest.map_while(Result::ok) {
        match &entry {
            _ if due.is_empty() => break,
            Entry::HostWrite(write) => host_writes
                .entry(write.memory)
                .or_default()
                .extend(write.ranges().filter(|range| !range.is_empty())),
            Entry::Check(later) => {
                if let Some(own) = due.remove(&later.resource) {
                    let parts =
                        later.parts.iter().filter_map(|part| unchanged(tracker, &host_writes, &own, part));
                    found.push(Snapshot { parts: parts.collect(), origin: later.origin, ..own.clone() });
                }
            }
            Entry::Call(_) | Entry::Restore(_) | Entry::ImageFacts(_) | Entry::Fact(_) => {}
        }
        let Ok((outcome, _)) = tracker.follow(&entry) else { break };
        outcome.ended.iter().for_each(|(_, id)| _ = due.remove(id));
    }
    found.retain(|snapshot| !snapshot.parts.is_empty());
    Ok(found)
}

/// A later part, with only those bytes compared that `own` wants and that still are as they were.
fn unchanged(
    tracker: &Tracker,
    host_writes: &Map<RangeSet<u64>>,
    own: &Snapshot,
    later: &Part,
) -> Option<Part> {
    let (state, id) = (&tracker.state, own.resource);
    let (space, start) = part_space(state, id, later)?;
    let mut keep = RangeSet::new();
    let mut place = later.place;
    for part in
        own.parts.iter().filter(|part| part_space(state, id, part).is_some_and(|(other, _)| other == space))
    {
        place = if matches!(place, Place::Plane { .. }) { part.place } else { place };
        let shifted = |at: usize| (part.offset() + at as u64).saturating_sub(later.offset()) as usize;
        let compared = part.ranges().filter(|(_, quality)| quality.is_compared());
        keep.extend(
            compared.map(|(span, _)| shifted(span.start)..shifted(span.end)).filter(|span| !span.is_empty()),
        );
    }
    tracker.contents.dirty_in(state, id, later).into_iter().for_each(|range| keep.remove(range));
    match space {
        Space::Memory(memory) => {
            let written =
                host_writes.get(&memory).into_iter().flat_map(|all| all.overlapping(start..u64::MAX));
            written.for_each(|range| {
                keep.remove(range.start.saturating_sub(start) as usize..(range.end - start) as usize)
            });
        }
        Space::Plane(..) => {
            let linear = state.images.get(&id).filter(|image| image.linear);
            let place = linear.and_then(|image| host_writes.get(&image.binding?.memory).zip(image.span()));
            if place.is_some_and(|(written, span)| written.overlaps(&span))
                || tracker.contents.may_be_overwritten(id)
            {
                return None;
            }
        }
        Space::Queries(_) => {}
    }
    Some(Part { place, ..later.masked(&Vec::from_iter(keep)) }).filter(Part::is_compared)
}
