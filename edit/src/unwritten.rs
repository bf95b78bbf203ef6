//! The bytes that commands can read while nothing has defined them, and the patterns to put there.

use crate::probe::PROBE_BYTES;
use crate::script::Command;
use crate::script::{Act, Cut, Focus, Point, Script, runs_shaders};
use rangemap::RangeSet;
use rustc_hash::{FxHashMap, FxHashSet};
use vkrepro_api::Id;
use vkrepro_api::Numeric;
use vkrepro_api::texel::Aspect;
use vkrepro_tracking::execute::{Region, Space};
use vkrepro_tracking::state::Map;
use vkrepro_tracking::state::UNDEFINED_LAYOUT;
use vkrepro_tracking::{Data, Entry, Origin, Part, Piece, Place, Quality, Snapshot};

#[derive(Clone, Copy)]
pub struct Search<'a> {
    /// The first act whose commands matter.
    pub from: usize,
    /// How often one subresource is listed.
    pub times: usize,
    /// The memories that may hold what no command wrote. Without it, no buffer is listed.
    pub filled_elsewhere: Option<&'a FxHashSet<Id>>,
    pub restores_define: bool,
}

#[derive(Clone)]
pub struct Unwritten {
    /// Where a pattern can go in.
    pub at: Point,
    pub focus: Focus,
    layout: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pattern {
    Zeros,
    /// Not a number as a float, since that survives a weight of zero, and far as a depth. It is another in each
    /// resource, so that a shader which only copies it shows too.
    Ones,
}

impl Pattern {
    /// It repeats from the start of the resource or subresource.
    pub fn word(self, script: &Script, focus: &Focus) -> [u8; 4] {
        let texel = script
            .images
            .get(&focus.resource)
            .zip(focus.subresource)
            .map(|(image, at)| image.texel(at.aspect));
        match texel.filter(|texel| texel.aspect == Aspect::Depth) {
            _ if self == Pattern::Zeros => [0; 4],
            Some(depth) if depth.layout().channels.iter().all(|one| one.numeric == Numeric::Unorm) => {
                [0xff; 4]
            }
            Some(_) => 1f32.to_le_bytes(),
            None => [0xff - (focus.resource.0 % 0x7f) as u8, 0xff, 0xff, 0xff],
        }
    }

    fn bytes(self, script: &Script, focus: &Focus) -> Vec<u8> {
        let skipped = focus.bytes.as_ref().map_or(0, |bytes| bytes.start % 4) as usize;
        let mut bytes =
            self.word(script, focus).repeat((script.bytes_of(focus) as usize + skipped).div_ceil(4));
        bytes.drain(..skipped);
        bytes.truncate(script.bytes_of(focus) as usize);
        bytes
    }
}

impl Unwritten {
    pub fn filled(&self, script: &Script, pattern: Pattern) -> Cut {
        let place = match self.focus.subresource {
            Some(at) => Place::Plane { plane: at, layout: self.layout },
            None => Place::Bytes { offset: self.focus.bytes.as_ref().map_or(0, |bytes| bytes.start) },
        };
        let size = script.bytes_of(&self.focus);
        let data = match pattern {
            Pattern::Zeros => Data { len: size, pieces: vec![Piece::Zeros(size)] },
            Pattern::Ones => pattern.bytes(script, &self.focus).into(),
        };
        let (resource, parts) =
            (self.focus.resource, vec![Part { place, spans: vec![(size, Quality::UNDEFINED)], data }]);
        let snapshot = Snapshot {
            resource,
            queue: script.queue_before(self.at.act),
            parts,
            left_out: 0,
            origin: Origin::Device,
        };
        Cut { at: self.at, acts: vec![Act::Entry(0, Entry::Restore(snapshot))] }
    }
}

struct Finder<'a> {
    script: &'a Script,
    search: Search<'a>,
    /// For each memory, what is defined, lies under an image, or has been found already.
    settled: Map<RangeSet<u64>>,
    /// Each subresource that has been discarded and not read since, with the bytes that are still undefined.
    discarded: FxHashMap<Space, (Unwritten, RangeSet<u64>)>,
    layouts: FxHashMap<Space, u32>,
    times: FxHashMap<Space, usize>,
    room: u64,
    found: Vec<Unwritten>,
}

pub fn find(script: &Script, search: Search<'_>) -> Vec<Unwritten> {
    let (settled, discarded, layouts, times, found) = Default::default();
    let mut finder = Finder { script, search, settled, discarded, layouts, times, room: PROBE_BYTES, found };
    for (binding, span) in script.images.values().filter_map(|image| image.binding.zip(image.span())) {
        finder.settled.entry(binding.memory).or_default().extend((!span.is_empty()).then_some(span));
    }
    for (at, act) in script.acts.iter().enumerate() {
        match act {
            Act::Entry(_, Entry::Restore(snapshot)) => finder.restore(snapshot),
            Act::Entry(_, Entry::Call(call)) if call.id.is_host_command() => {
                let images = call.inputs();
                finder.discarded.retain(|space, _| !images.contains(&space.owner()));
            }
            Act::Commands(_) => {
                let commands = script.points(Point::before_act(at)..Point::before_act(at + 1));
                commands.for_each(|(point, command)| finder.command(point, command));
            }
            _ => {}
        }
    }
    finder.found.sort_by_key(|one| one.at);
    finder.found
}

impl Finder<'_> {
    fn restore(&mut self, snapshot: &Snapshot) {
        for part in &snapshot.parts {
            match (part.place, self.script.places.get(&snapshot.resource)) {
                (Place::Plane { plane: at, layout }, _) => {
                    self.layouts.insert(Space::Plane(snapshot.resource, at), layout);
                    self.discarded.remove(&Space::Plane(snapshot.resource, at));
                }
                (Place::Bytes { offset }, Some((memory, span))) if self.search.restores_define => {
                    let defined = part
                        .ranges()
                        .filter(|(own, quality)| *quality != Quality::UNDEFINED && !own.is_empty());
                    let start = span.start + offset;
                    self.settled
                        .entry(*memory)
                        .or_default()
                        .extend(defined.map(|(own, _)| start + own.start as u64..start + own.end as u64));
                }
                (Place::Bytes { .. }, _) => {}
            }
        }
    }

    fn command(&mut self, point: Point, command: &Command) {
        self.layouts.extend(
            command.transitions.iter().map(|(image, at, [_, new])| (Space::Plane(*image, *at), *new)),
        );
        // Loading an attachment uses nothing of it yet; a draw tests and blends against what is there.
        let reads = command.reads.iter().filter(|_| !command.call.id.begins_pass());
        reads
            .chain(command.aims.iter().filter(|_| runs_shaders(command.call.id)))
            .for_each(|region| self.read(point, region));
        for region in &command.replaces {
            if let Space::Memory(memory) = region.space {
                self.settled.entry(memory).or_default().extend(region.runs());
            } else if let Some((_, left)) = self.discarded.get_mut(&region.space) {
                region.runs().for_each(|run| left.remove(run));
            }
        }
        for region in &command.discards {
            let is_written = command.replaces.iter().any(|other| other.space == region.space);
            match self.whole(point, region).filter(|_| !is_written) {
                Some(own) => {
                    self.discarded.insert(region.space, (own, RangeSet::from_iter([region.bounds()])))
                }
                None => self.discarded.remove(&region.space),
            };
        }
    }

    /// A pattern can go only into a whole subresource.
    fn whole(&self, point: Point, region: &Region) -> Option<Unwritten> {
        let (image, focus) = (self.script.images.get(&region.resource)?, self.script.focus_on(region)?);
        let layout = *self.layouts.get(&region.space).filter(|layout| **layout != UNDEFINED_LAYOUT)?;
        let is_whole = !image.linear && region.bytes() == self.script.bytes_of(&focus);
        is_whole.then(|| Unwritten { at: self.script.after(point), focus, layout })
    }

    fn add(&mut self, unwritten: Unwritten) {
        if let Some(left) = self.room.checked_sub(self.script.bytes_of(&unwritten.focus)) {
            self.room = left;
            self.found.push(unwritten);
        }
    }

    fn read(&mut self, point: Point, region: &Region) {
        if let Space::Memory(memory) = region.space {
            return self.read_buffer(point, memory, region);
        }
        if self.discarded.get(&region.space).is_some_and(|(_, left)| left.overlaps(&region.bounds())) {
            let times = self.times.entry(region.space).or_default();
            *times += usize::from(point.act >= self.search.from);
            let is_wanted = (1..=self.search.times).contains(times);
            if let Some((unwritten, _)) = self.discarded.remove(&region.space).filter(|_| is_wanted) {
                self.add(unwritten);
            }
        }
    }

    fn read_buffer(&mut self, point: Point, memory: Id, region: &Region) {
        if self.search.filled_elsewhere.is_none_or(|all| all.contains(&memory)) {
            return;
        }
        let settled = self.settled.entry(memory).or_default();
        let gaps: Vec<_> = settled.gaps(&region.bounds()).collect();
        settled.insert(region.bounds());
        for gap in gaps.into_iter().filter_map(|gap| Region::linear(region.resource, region.space, gap)) {
            if let Some(focus) = self.script.focus_on(&gap) {
                self.add(Unwritten { at: Point::before_act(point.act), focus, layout: UNDEFINED_LAYOUT });
            }
        }
    }
}
