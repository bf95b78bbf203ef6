//! Places between the commands of a script, and what is written and read around them.

use super::acts::{Act, Focus, Script, Unit};
use super::command::Command;
use super::purpose::is_suspect;
use std::ops::Range;
use vkrepro_api::view::vkCmdSetDeviceMask;
use vkrepro_tracking::execute::{Region, Space};
use vkrepro_verify::findings::CallRef;

/// The place just before a command, or before an act that is no list.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug, Default)]
pub struct Point {
    pub act: usize,
    pub unit: usize,
    pub command: usize,
}

impl Point {
    pub fn before_act(act: usize) -> Point {
        Point { act, unit: 0, command: 0 }
    }

    pub fn unit_start(self) -> Point {
        Point { command: 0, ..self }
    }
}

impl Script {
    pub fn end(&self) -> Point {
        Point::before_act(self.acts.len())
    }

    /// The unit that follows a point from `points`.
    pub fn unit_at(&self, point: Point) -> &Unit {
        match &self.acts[point.act] {
            Act::Commands(list) => &list.units[point.unit],
            _ => unreachable!("a command's point is in a list"),
        }
    }

    pub fn command_at(&self, point: Point) -> &Command {
        &self.unit_at(point).commands[point.command]
    }

    pub fn call_at(&self, point: Point) -> CallRef {
        let command = self.command_at(point);
        CallRef::new(command.index, command.call.id)
    }

    /// The script in which one command does nothing. No point moves.
    pub fn skipping(&self, point: Point) -> Script {
        let mut script = self.clone();
        if let Act::Commands(list) = &mut script.acts[point.act] {
            let command = &mut list.units[point.unit].commands[point.command];
            let nothing = vkCmdSetDeviceMask::default().with_device_mask(1);
            *command = Command::new(0, nothing.into(), command.in_pass);
        }
        script
    }

    /// The point just after a command.
    pub fn after(&self, point: Point) -> Point {
        match point.command + 1 < self.unit_at(point).commands.len() {
            true => Point { command: point.command + 1, ..point },
            false => Point { unit: point.unit + 1, command: 0, ..point },
        }
    }

    /// Each command in a stretch, with the point before it.
    pub fn points(&self, within: Range<Point>) -> impl DoubleEndedIterator<Item = (Point, &Command)> {
        let acts = self.acts.iter().enumerate().take(within.end.act + 1).skip(within.start.act);
        let lists =
            acts.filter_map(|(at, act)| if let Act::Commands(list) = act { Some((at, list)) } else { None });
        let units = lists
            .flat_map(|(act, list)| list.units.iter().enumerate().map(move |(nth, unit)| (act, nth, unit)));
        let commands = units.flat_map(|(act, nth, unit)| {
            unit.commands
                .iter()
                .enumerate()
                .map(move |(command, one)| (Point { act, unit: nth, command }, one))
        });
        commands.filter(move |(point, _)| within.contains(point))
    }

    /// The space that a place is in, and its bytes there.
    pub fn space_of(&self, focus: &Focus) -> (Space, Range<u64>) {
        match (self.places.get(&focus.resource), focus.subresource, &focus.bytes) {
            (_, Some(at), _) => (Space::Plane(focus.resource, at), 0..u64::MAX),
            (Some((memory, span)), _, Some(bytes)) => {
                (Space::Memory(*memory), span.start + bytes.start..span.start + bytes.end)
            }
            (Some((memory, span)), ..) => (Space::Memory(*memory), span.clone()),
            _ => (Space::Queries(focus.resource), 0..u64::MAX),
        }
    }

    /// The subresource that a region is in, or its bounds in a buffer. `None` for queries.
    pub fn focus_on(&self, region: &Region) -> Option<Focus> {
        let (subresource, bytes) = match region.space {
            Space::Plane(_, at) => (Some(at), None),
            Space::Memory(_) => {
                let (start, bounds) = (self.places.get(&region.resource)?.1.start, region.bounds());
                (None, Some(bounds.start - start..bounds.end - start))
            }
            Space::Queries(_) => return None,
        };
        Some(Focus { resource: region.resource, subresource, bytes })
    }

    /// The different places of some regions, in their order.
    pub fn places_of<'a>(&self, regions: impl Iterator<Item = &'a Region>) -> Vec<Focus> {
        let mut seen = rustc_hash::FxHashSet::default();
        regions
            .filter_map(|region| self.focus_on(region))
            .filter(|focus| seen.insert(focus.clone()))
            .collect()
    }

    /// The commands before a point that a place's contents may come from, since a restore last gave them. In a
    /// render pass instance that resolves into the place, that is every draw.
    pub fn writers(&self, focus: &Focus, before: Point) -> Vec<Point> {
        let given = self.acts[..before.act].iter().rposition(|act| focus.is_restored_by(act));
        self.writers_within(focus, Point::before_act(given.unwrap_or(0))..before)
    }

    pub fn writers_within(&self, focus: &Focus, work: Range<Point>) -> Vec<Point> {
        let (space, range) = self.space_of(focus);
        let writes = |command: &Command| command.writes.iter().any(|region| region.overlaps(space, &range));
        let resolves = |unit: &Unit| {
            unit.commands
                .iter()
                .any(|one| (one.call.id.ends_pass() || one.call.id.advances_pass()) && writes(one))
        };
        let (mut found, mut resolving) = (Vec::new(), false);
        for (point, command) in self.points(work) {
            if point.command == 0 {
                resolving = resolves(self.unit_at(point));
            }
            found.extend((writes(command) || resolving && is_suspect(command)).then_some(point));
        }
        found
    }
}
