//! The dependency closure: keeps only the work that one place's contents can come from.

use super::commands::{Part, runs_shaders};
use super::script::{Act, Focus, Script, Unit};
use rangemap::RangeSet;
use rustc_hash::FxHashMap;
use vkrepro_tracking::execute::{Region, Space};
use vkrepro_tracking::{Entry, Place};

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

    /// Takes in a unit that stays, from its end to its start.
    fn pass_through(&mut self, unit: &Unit) {
        for command in unit.commands.iter().rev() {
            for region in &command.replaces {
                self.0
                    .get_mut(&region.space)
                    .into_iter()
                    .for_each(|ranges| region.runs().for_each(|run| ranges.remove(run)));
            }
            // A draw tests and blends against what is there.
            self.add(
                command.reads.iter().chain(command.writes.iter().filter(|_| runs_shaders(command.call.id))),
            );
        }
    }
}

impl Script {
    /// With `whole_resource`, a place counts as changed by anything that touches its resource, which
    /// keeps a command that strays outside its range.
    pub fn slice(&mut self, focus: &Focus, whole_resource: bool) {
        let mut wanted = Wanted::default();
        let (space, range) = match (self.places.get(&focus.resource), focus.plane, &focus.bytes) {
            (_, Some(plane), _) => (Space::Plane(focus.resource, plane), 0..u64::MAX),
            (Some((memory, span)), _, Some(bytes)) => {
                (Space::Memory(*memory), span.start + bytes.start..span.start + bytes.end)
            }
            _ => (Space::Queries(focus.resource), 0..u64::MAX),
        };
        wanted.0.entry(space).or_default().insert(range);
        let places = &self.places;
        let mut stays = vec![true; self.acts.len()];
        for (act, stays) in self.acts.iter_mut().zip(&mut stays).rev() {
            match act {
                Act::Run(run) => {
                    let (mut kept, mut shades) = (Vec::new(), false);
                    for unit in std::mem::take(&mut run.units).into_iter().rev() {
                        let mut writes = unit.commands.iter().flat_map(|command| &command.writes);
                        let matters = writes.any(|region| {
                            wanted.meets(region) || whole_resource && region.resource == focus.resource
                        });
                        let counts = wanted.0.keys().any(|space| matches!(space, Space::Queries(_)));
                        match unit.part() {
                            Part::Action | Part::Pass if !matters && !counts => {
                                kept.extend(unit.leftovers().collect::<Vec<_>>().into_iter().rev())
                            }
                            Part::State | Part::Sync | Part::Query if !matters => kept.push(unit),
                            _ => {
                                shades |= unit.commands.iter().any(|command| runs_shaders(command.call.id));
                                wanted.pass_through(&unit);
                                kept.push(unit);
                            }
                        }
                        // What is bound for a draw that stays may come from a pass that goes.
                        wanted.add(
                            kept.iter()
                                .rev()
                                .take_while(|unit| shades && unit.part() == Part::State)
                                .flat_map(Unit::regions),
                        );
                    }
                    run.units = kept.into_iter().rev().collect();
                }
                Act::Entry(_, Entry::HostWrite(write)) => {
                    let linear = wanted
                        .0
                        .keys()
                        .filter_map(|space| places.get(&space.owner()))
                        .any(|(memory, _)| *memory == write.memory);
                    *stays = linear
                        || wanted
                            .0
                            .get(&Space::Memory(write.memory))
                            .is_some_and(|ranges| write.ranges().any(|range| ranges.overlaps(&range)));
                }
                Act::Entry(_, Entry::Restore(snapshot)) => {
                    for part in &mut snapshot.parts {
                        if matches!(part.place, Place::Plane { plane, .. } if wanted.0.get(&Space::Plane(snapshot.resource, plane)).is_none_or(RangeSet::is_empty))
                        {
                            (part.spans, part.data) = Default::default();
                        }
                    }
                }
                _ => {}
            }
        }
        let mut stays = stays.into_iter();
        self.acts.retain(|_| stays.next() == Some(true));
    }
}
