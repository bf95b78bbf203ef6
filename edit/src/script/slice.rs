//! The dependency closure: keeps only the work that one place's contents can come from.

use super::acts::{Act, CommandList, Focus, Script, Unit};
use super::purpose::{Purpose, runs_shaders};
use rangemap::RangeSet;
use rustc_hash::FxHashMap;
use std::ops::Range;
use vkrepro_api::Id;
use vkrepro_tracking::execute::{Region, Space};
use vkrepro_tracking::state::Map;
use vkrepro_tracking::{Entry, HostWrite, Place, Snapshot};

/// The bytes whose earlier contents matter.
#[derive(Default)]
struct Wanted(FxHashMap<Space, RangeSet<u64>>);

impl Wanted {
    fn meets(&self, region: &Region) -> bool {
        self.0.get(&region.space).is_some_and(|ranges| ranges.overlaps(&region.bounds()))
    }

    fn add<'a>(&mut self, regions: impl Iterator<Item = &'a Region>) {
        regions.for_each(|region| self.0.entry(region.space).or_default().insert(region.bounds()));
    }

    /// Goes through a unit that stays, from its end to its start.
    fn pass_through(&mut self, unit: &Unit) {
        for command in unit.commands.iter().rev() {
            for region in &command.replaces {
                if let Some(ranges) = self.0.get_mut(&region.space) {
                    region.runs().for_each(|run| ranges.remove(run));
                }
            }
            // A draw tests and blends against what is there.
            self.add(
                command.reads.iter().chain(command.writes.iter().filter(|_| runs_shaders(command.call.id))),
            );
        }
    }

    /// Takes out the work that nothing wanted comes from. Any write to `watched` counts.
    fn slice_list(&mut self, list: &mut CommandList, watched: Option<Id>) {
        let (mut kept, mut shades) = (Vec::new(), false);
        for unit in std::mem::take(&mut list.units).into_iter().rev() {
            let mut writes = unit.commands.iter().flat_map(|command| &command.writes);
            let matters = writes.any(|region| self.meets(region) || Some(region.resource) == watched);
            let counts = self.0.keys().any(|space| matches!(space, Space::Queries(_)));
            match unit.purpose() {
                Purpose::Action | Purpose::Pass if !matters && !counts => kept.extend(unit.leftovers().rev()),
                Purpose::State | Purpose::Sync | Purpose::Query if !matters => kept.push(unit),
                _ => {
                    shades |= unit.commands.iter().any(|command| runs_shaders(command.call.id));
                    self.pass_through(&unit);
                    kept.push(unit);
                }
            }
            // What is bound for a draw that stays may come from a pass that goes.
            let bound = kept.iter().rev().take_while(|unit| shades && unit.purpose() == Purpose::State);
            self.add(bound.flat_map(Unit::regions));
        }
        list.units = kept.into_iter().rev().collect();
    }

    fn needs_host_write(&self, write: &HostWrite, places: &Map<(Id, Range<u64>)>) -> bool {
        let mut linear_images = self.0.keys().filter_map(|space| places.get(&space.owner()));
        let overlaps = |ranges: &RangeSet<u64>| write.ranges().any(|range| ranges.overlaps(&range));
        linear_images.any(|(memory, _)| *memory == write.memory)
            || self.0.get(&Space::Memory(write.memory)).is_some_and(overlaps)
    }

    /// Leaves only the layout of each subresource that is not wanted, and nothing of such bytes. What is left
    /// replaces whatever came before it.
    fn slice_restore(&mut self, snapshot: &mut Snapshot, places: &Map<(Id, Range<u64>)>) {
        let id = snapshot.resource;
        snapshot.parts.retain_mut(|part| match (part.place, places.get(&id)) {
            (Place::Plane { plane: at, .. }, _) => {
                let wanted =
                    self.0.get_mut(&Space::Plane(id, at)).filter(|_| part.data.len > 0).map(std::mem::take);
                if wanted.is_none_or(|wanted| wanted.is_empty()) {
                    (part.spans, part.data) = Default::default();
                }
                true
            }
            (Place::Bytes { offset }, Some((memory, span))) if part.size() > 0 => {
                let own = span.start + offset..span.start + offset + part.size();
                let wanted = self.0.get_mut(&Space::Memory(*memory)).filter(|wanted| wanted.overlaps(&own));
                wanted.map(|wanted| wanted.remove(own)).is_some()
            }
            (Place::Bytes { .. }, _) => true,
        });
    }
}

impl Script {
    /// With `whole_resource`, a place counts as changed by anything that touches its resource, which
    /// keeps a command that strays outside its range.
    pub fn slice(&mut self, focus: &Focus, whole_resource: bool) {
        let mut wanted = Wanted::default();
        let (space, range) = self.space_of(focus);
        wanted.0.entry(space).or_default().insert(range);
        let mut stays = vec![true; self.acts.len()];
        for (act, stays) in self.acts.iter_mut().zip(&mut stays).rev() {
            match act {
                Act::Commands(list) => wanted.slice_list(list, whole_resource.then_some(focus.resource)),
                Act::Entry(_, Entry::HostWrite(write)) => {
                    *stays = wanted.needs_host_write(write, &self.places)
                }
                Act::Entry(_, Entry::Restore(snapshot)) => wanted.slice_restore(snapshot, &self.places),
                _ => {}
            }
        }
        let mut stays = stays.into_iter();
        self.acts.retain(|_| stays.next() == Some(true));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::{BUFFERS, SIZE, copy, fill, trace_of};
    use vkrepro_api::Call;

    /// Which of the commands are left for the contents of `resource`.
    fn kept(commands: Vec<Call>, resource: Id, whole_resource: bool) -> Vec<u64> {
        let mut script = Script::unroll(&trace_of(commands).trace).unwrap();
        let first = script.commands().next().unwrap().index;
        script.slice(&Focus { resource, subresource: None, bytes: Some(0..SIZE) }, whole_resource);
        script.commands().map(|command| command.index - first).collect()
    }

    #[test]
    fn follows_a_copy_back_to_its_source() {
        let [from, other, to] = BUFFERS;
        assert_eq!(
            kept(vec![fill(from, 1), fill(other, 2), copy(from, to), fill(from, 3)], to, false),
            [0, 2]
        );
    }

    #[test]
    fn drops_what_is_overwritten_unless_the_whole_resource_counts() {
        let commands = vec![fill(BUFFERS[0], 1), fill(BUFFERS[0], 2)];
        assert_eq!(kept(commands.clone(), BUFFERS[0], false), [1]);
        assert_eq!(kept(commands, BUFFERS[0], true), [0, 1]);
    }
}
