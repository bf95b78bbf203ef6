//! What a script's stored checkpoints say about the captured state.

use super::acts::{Act, Focus, Script};
use super::points::Point;
use rustc_hash::FxHashSet;
use vkrepro_tracking::execute::Space;
use vkrepro_tracking::{Entry, Part, Place, Snapshot};

impl Focus {
    pub fn of_part(snapshot: &Snapshot, part: &Part) -> Focus {
        let (subresource, bytes) = match part.place {
            Place::Plane { plane: at, .. } => (Some(at), None),
            Place::Bytes { offset } => (None, Some(offset..offset + part.size())),
        };
        Focus { resource: snapshot.resource, subresource, bytes }
    }

    /// The part of a snapshot that has all of this place.
    pub fn part_in<'a>(&self, snapshot: &'a Snapshot) -> Option<&'a Part> {
        let holds = |part: &&Part| match (part.place, &self.bytes) {
            (Place::Plane { plane: at, .. }, _) => Some(at) == self.subresource,
            (Place::Bytes { offset }, Some(bytes)) => {
                offset <= bytes.start && bytes.end <= offset + part.size()
            }
            (Place::Bytes { .. }, None) => false,
        };
        snapshot
            .parts
            .iter()
            .filter(|part| snapshot.resource == self.resource && part.data.len > 0)
            .find(holds)
    }

    pub(super) fn is_restored_by(&self, act: &Act) -> bool {
        matches!(act, Act::Entry(_, Entry::Restore(snapshot)) if self.part_in(snapshot).is_some())
    }
}

impl Script {
    /// Turns the stored checkpoints before an act into restores, so that later work starts from the captured state as
    /// it does in a replay. Only the last of each place matters. No act moves.
    pub fn start_as_captured(&mut self, before: usize) {
        let mut later = FxHashSet::default();
        for act in self.acts[..before].iter_mut().rev() {
            let Act::Entry(index, Entry::Check(snapshot)) = act else { continue };
            let mut own = snapshot.clone();
            // Replay restores samples by drawing, which a faulty driver may get wrong too.
            let can_restore = self.places.contains_key(&own.resource)
                || self.images.get(&own.resource).is_some_and(|image| image.samples == 1);
            own.parts.retain(|part| {
                can_restore && !part.is_sketch() && later.insert(Focus::of_part(snapshot, part))
            });
            *act =
                if own.parts.is_empty() { Act::MarkClean } else { Act::Entry(*index, Entry::Restore(own)) };
        }
    }

    /// The stored part that has a place as it was at a point: that of its next checkpoint, if nothing writes it in between.
    pub fn stored_at(&self, focus: &Focus, point: Point) -> Option<&Part> {
        let (space, range) = self.space_of(focus);
        for (at, act) in self.acts.iter().enumerate().skip(point.act) {
            let is_changed = match act {
                Act::Entry(_, Entry::Check(snapshot)) if snapshot.resource == focus.resource => {
                    return focus.part_in(snapshot);
                }
                Act::Entry(_, Entry::HostWrite(_)) => self.is_written_by_host(focus, act),
                Act::Entry(_, Entry::Restore(snapshot)) => focus.part_in(snapshot).is_some(),
                Act::Commands(_) => self
                    .points(point.max(Point::before_act(at))..Point::before_act(at + 1))
                    .any(|(_, command)| {
                        command
                            .writes
                            .iter()
                            .chain(&command.discards)
                            .any(|region| region.overlaps(space, &range))
                    }),
                _ => false,
            };
            if is_changed {
                return None;
            }
        }
        None
    }

    /// Whether the host or a restore has given a place contents before a point.
    pub fn is_given(&self, focus: &Focus, before: Point) -> bool {
        self.acts[..before.act]
            .iter()
            .any(|act| focus.is_restored_by(act) || self.is_written_by_host(focus, act))
    }

    fn is_written_by_host(&self, focus: &Focus, act: &Act) -> bool {
        let (space, range) = self.space_of(focus);
        matches!(act, Act::Entry(_, Entry::HostWrite(write)) if space == Space::Memory(write.memory)
            && write.ranges().any(|own| own.start < range.end && range.start < own.end))
    }

    /// The script with no stored checkpoints, and every other act where it was.
    pub fn unchecked(&self) -> Script {
        let plain = |act: &Act| if act.is_stored_checkpoint() { Act::MarkClean } else { act.clone() };
        self.with_acts(self.acts.iter().map(plain).collect())
    }
}
