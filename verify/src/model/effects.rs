//! Applies the effects of commands to the model.

use super::cells::{Arrival, Cell, Content, Doubt, Write};
use super::clock::Clock;
use super::scopes::Scope;
use super::spaces::Spaces;
use super::values::Values;
use crate::lineage::Follower;
use crate::usage::Auditor;
use std::ops::Range;
use std::rc::Rc;
use vkrepro_api::texel::{Aspect, Clear, Texel};
use vkrepro_api::view::Dependency;
use vkrepro_api::{CallId, Error, Numeric, Result};
use vkrepro_tracking::execute::{
    Condition, Effect, Listener, MayWrite, Region, Shading, Space, Step, StructureUse, Written,
};
use vkrepro_tracking::state::{Batch, State};

/// So many of the regions that draws have covered are remembered.
const DRAWN_REGIONS: usize = 16;
/// So many cells of what a shader reads are looked at for a race.
const CELLS_READ: usize = 64;

/// Runs the work that one call lets run, as the specification says that a device must.
pub struct Reference<'a> {
    state: &'a State,
    spaces: &'a mut Spaces,
    values: &'a Values<'a>,
    clock: &'a mut Clock,
    auditor: &'a mut Auditor,
    follower: Follower<'a>,
    by: (u64, CallId),
    /// Commands of one render pass instance are ordered among themselves, so they share a time.
    time: u64,
    invalid: Option<Doubt>,
    /// What conditional rendering makes of the present command, once that has been asked.
    runs: Option<Option<bool>>,
    /// What the latest draws covered, since a run of them mostly covers the same rows again.
    drawn: Vec<Region>,
    conditions: Vec<(u64, bool)>,
    /// The first error, which a listener cannot return.
    failure: Option<Error>,
}

impl Listener for Reference<'_> {
    fn batch(&mut self, batch: &Batch) {
        self.auditor.start(batch);
        if !batch.waits.is_empty() {
            self.clock.order_all();
        }
    }

    fn step(&mut self, step: &Step<'_>) {
        self.end_command();
        (self.by, self.runs) = ((step.index, step.call.id), None);
        self.follower.step(step);
        if step.pass.is_none() {
            self.time = self.clock.begin_command(step.call);
        }
        if step.call.id.is_barrier() {
            step.call.each(|all: &Dependency| self.clock.barrier(self.state, all));
        }
        if !step.call.id.is_draw()
            && !step.call.id.is_dispatch()
            && (step.pass.is_none() || step.call.id.is_clear() || step.call.id.advances_pass())
        {
            self.drawn.clear();
        }
        self.invalid = self.auditor.step(self.state, step).map(|vuid| Doubt::Invalid { vuid });
    }

    fn effect(&mut self, effect: Effect<'_>) {
        self.auditor.effect(&effect);
        self.follower.effect(effect);
        match effect {
            Effect::Read(region) if self.follower.reads_narrowly() => self.shader_reads(region),
            Effect::Read(_) | Effect::Layout { .. } | Effect::Barrier(_) => {}
            Effect::Write(region, written) => self.write(region, written),
            Effect::Blit { to, .. } => self.put(to, Content::Unknown, None),
            Effect::Copy { from, to } => self.copy(from, to, false),
            Effect::Resolve { from, to } => self.copy(from, to, true),
        }
    }

    fn shading(&mut self, shading: Shading<'_>) {
        self.follower.shading(shading);
    }

    fn structure(&mut self, used: StructureUse<'_>) {
        self.follower.structure(used);
    }

    fn may_write(&mut self, region: Region, write: MayWrite) {
        self.auditor.effect(&Effect::Write(region, Written::Shaded(write.quality)));
        self.follower.may_write(region, write);
        self.write(region, Written::Shaded(write.quality));
    }

    /// The write itself has made the other side unknown.
    fn alias(&mut self, from: Region, to: Region) {
        self.follower.alias(from, to);
    }
}

impl<'a> Reference<'a> {
    pub fn new(
        state: &'a State,
        (spaces, values): (&'a mut Spaces, &'a Values<'a>),
        clock: &'a mut Clock,
        auditor: &'a mut Auditor,
        follower: Follower<'a>,
    ) -> Self {
        Reference {
            state,
            spaces,
            values,
            clock,
            auditor,
            follower,
            by: (0, CallId::vkQueueSubmit),
            time: 0,
            invalid: None,
            runs: None,
            drawn: Vec::new(),
            conditions: Vec::new(),
            failure: None,
        }
    }

    fn end_command(&mut self) {
        if self.by.1.ends_pass() {
            self.clock.end_pass();
        }
    }

    /// Only a certain write can race with a read: what a shader may write supports no blame.
    fn shader_reads(&mut self, region: Region) {
        let cells =
            self.spaces.get(region.space).into_iter().flat_map(|cells| cells.overlapping(region.bounds()));
        let is_certain = |by: CallId| !by.is_draw() && !by.is_dispatch();
        let mut certain = cells
            .take(CELLS_READ)
            .filter(|(_, cell)| cell.arrival.as_ref().is_some_and(|one| is_certain(one.by.1)));
        let reading = Scope::reading(self.by.1);
        let race =
            |(span, cell)| Some((self.racer((region.space, &span), cell, reading)?, span == region.bounds()));
        if let Some((writer, wrote_all)) = certain.find_map(race) {
            self.follower.race(writer, wrote_all);
        }
    }

    /// Each conditional clear's index, and whether it is known to have run.
    pub fn finish(mut self) -> Result<Vec<(u64, bool)>> {
        self.end_command();
        self.follower.finish();
        self.failure.map_or(Ok(self.conditions), Err)
    }

    fn write(&mut self, region: Region, written: Written<'_>) {
        match written {
            Written::Fill(word) => self.put(region, Content::Fill(word), None),
            Written::Bytes(bytes) => self.put(region, Content::Bytes(bytes.to_vec()), None),
            Written::Undefined => self.put(region, Content::Undefined, None),
            Written::Shaded(_)
                if self.by.1.is_draw() && self.drawn.contains(&region) && region.runs().nth(1).is_some() => {}
            Written::Shaded(_) | Written::Unknown(_) => {
                self.drawn.truncate(DRAWN_REGIONS - 1);
                self.drawn.push(region);
                self.put(region, Content::Unknown, None);
            }
            Written::Clear { texel, value, condition } => {
                match condition.map_or(Some(true), |condition| self.decide(condition)) {
                    Some(true) => self.put(
                        region,
                        Content::Cleared(Clear::new(texel, value)),
                        is_oversized(texel, value).then_some(Doubt::Oversized),
                    ),
                    Some(false) => {}
                    None => self.put(region, Content::Unknown, None),
                }
            }
        }
    }

    fn decide(&mut self, condition: Condition) -> Option<bool> {
        if let Some(runs) = self.runs {
            return runs;
        }
        let runs = self.holds(condition).unwrap_or_else(|error| {
            self.failure.get_or_insert(error);
            None
        });
        self.conditions.push((self.by.0, runs == Some(true)));
        *self.runs.insert(runs)
    }

    /// Whether conditional rendering lets a command through, if that is known.
    fn holds(&self, condition: Condition) -> Result<Option<bool>> {
        let cells = self.spaces.known(self.state, condition.region.space, condition.region.bounds());
        let mut word = Vec::new();
        for (range, cell) in cells.iter().filter(|(_, cell)| cell.doubts().next().is_none()) {
            match self.values.nearest(cell, range.clone())? {
                Some(bytes) if !matches!(cell.write.content, Content::Cleared(_)) => word.extend(bytes),
                _ => return Ok(None),
            }
        }
        Ok((word.len() == 4).then(|| word.iter().any(|byte| *byte != 0) != condition.inverted))
    }

    /// The earlier command whose write to a cell nothing orders before the present command.
    fn racer(&self, place: (Space, &Range<u64>), cell: &Cell, usage: Scope) -> Option<(u64, CallId)> {
        let arrival = cell.arrival.as_ref()?;
        let races = !matches!(cell.write.content, Content::Undefined)
            && !self.clock.is_settled(arrival.time)
            && arrival.time != self.time
            && !arrival.by.1.is_host_command()
            && !self.clock.orders(
                self.state,
                place,
                (arrival.time, Scope::writing(arrival.by.1, place.0)),
                usage,
            );
        races.then_some(arrival.by)
    }

    fn arrival(&self, doubt: Option<Doubt>) -> Option<Rc<Arrival>> {
        Some(Rc::new(Arrival { by: self.by, time: self.time, doubt }))
    }

    /// Puts a cell over a range, noting where it races with what is there.
    fn place(&mut self, space: Space, range: Range<u64>, cell: Cell) {
        let old = self.spaces.get(space).filter(|_| cell.is_known() && cell.doubts().next().is_none());
        let races: Vec<_> = old
            .into_iter()
            .flat_map(|cells| cells.overlapping(range.clone()))
            .filter_map(|(span, old)| {
                let with = self.racer((space, &span), old, Scope::writing(self.by.1, space))?;
                // Among three or more racing writes, we no longer list what may stand.
                let rival = old
                    .doubts()
                    .next()
                    .is_none()
                    .then(|| Cell { arrival: None, ..old.clone() })
                    .filter(Cell::is_known);
                Some((
                    span,
                    Cell { arrival: self.arrival(Some(Doubt::Race { with, rival })), ..cell.clone() },
                ))
            })
            .collect();
        let cells = self.spaces.cells(space);
        cells.put(range, cell);
        races.into_iter().for_each(|(span, cell)| cells.put(span, cell));
    }

    fn put(&mut self, region: Region, content: Content, doubt: Option<Doubt>) {
        let in_sequence = matches!(content, Content::Bytes(_));
        let write = Rc::new(Write { content, by: Some(self.by), doubt: self.invalid.clone().or(doubt) });
        let (arrival, mut taken) = (self.arrival(None), 0);
        for run in region.runs() {
            let origin = if in_sequence { run.start.wrapping_sub(taken) } else { region.offset };
            taken += run.end - run.start;
            self.place(region.space, run, Cell { write: write.clone(), origin, arrival: arrival.clone() });
        }
        self.spaces.invalidate_aliases(self.state, &region);
    }

    fn copy(&mut self, from: Region, to: Region, resolve: bool) {
        let unknown =
            Cell { write: Write::by_host(Content::Unknown), origin: 0, arrival: self.arrival(None) };
        let mut moves = Vec::new();
        for (run, start) in from.runs_onto(to) {
            let shift = start.wrapping_sub(run.start);
            let (mut end, last) = (start, run.end.wrapping_add(shift));
            // A resolve has a known result only where every sample was cleared alike.
            let cells = self
                .spaces
                .known(self.state, from.space, run)
                .into_iter()
                .filter(|(_, cell)| !resolve || !matches!(cell.write.content, Content::Stored(_)));
            for (span, cell) in cells {
                let race = self
                    .racer((from.space, &span), &cell, Scope::reading(self.by.1))
                    .map(|with| Doubt::Race { with, rival: None });
                let inherited = cell.arrival.as_ref().and_then(|arrival| arrival.doubt.clone()).map(
                    |doubt| match doubt {
                        Doubt::Race { with, rival } => Doubt::Race {
                            with,
                            rival: rival
                                .map(|rival| Cell { origin: rival.origin.wrapping_add(shift), ..rival }),
                        },
                        other => other,
                    },
                );
                let arrival = race
                    .or(inherited)
                    .map_or_else(|| unknown.arrival.clone(), |doubt| self.arrival(Some(doubt)));
                let span = span.start.wrapping_add(shift)..span.end.wrapping_add(shift);
                moves.push((std::mem::replace(&mut end, span.end)..span.start, unknown.clone()));
                moves.push((
                    span,
                    Cell { write: cell.write, origin: cell.origin.wrapping_add(shift), arrival },
                ));
            }
            moves.push((end..last, unknown.clone()));
        }
        moves
            .into_iter()
            .filter(|(span, _)| !span.is_empty())
            .for_each(|(span, cell)| self.place(to.space, span, cell));
        self.spaces.invalidate_aliases(self.state, &to);
    }
}

fn is_oversized(texel: Texel, value: [u32; 4]) -> bool {
    let oversized = |channel: &vkrepro_api::texel::Channel| {
        channel.numeric == Numeric::Uint && channel.bits < 32 && value[channel.index()] >> channel.bits != 0
    };
    texel.aspect == Aspect::Color && texel.layout().channels.iter().any(oversized)
}
