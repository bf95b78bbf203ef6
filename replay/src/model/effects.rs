//! Applies the effects of commands to the model.

use super::Model;
use super::cells::{Arrival, Cell, Content, Doubt, Write};
use std::ops::Range;
use std::rc::Rc;
use vkrepro_api::texel::{Aspect, Clear, Texel};
use vkrepro_api::{CallId, Numeric};
use vkrepro_tracking::execute::{Condition, Effect, Listener, Region, Space, Step, Written};
use vkrepro_tracking::state::{Batch, State};

pub struct Run<'a, 'trace> {
    model: &'a mut Model<'trace>,
    state: &'a State,
    by: (u64, CallId),
    /// Commands of one render pass instance are ordered among themselves, so they share a time.
    time: u64,
    invalid: Option<Doubt>,
    /// What conditional rendering makes of the present command, once that has been asked.
    runs: Option<Option<bool>>,
    /// What the latest draws covered, since a run of them mostly covers the same rows again.
    drawn: Vec<Region>,
}

impl Listener for Run<'_, '_> {
    fn batch(&mut self, batch: &Batch) {
        self.model.auditor.start(batch);
        if !batch.waits.is_empty() {
            self.model.full_barrier = self.model.clock;
        }
    }

    fn step(&mut self, step: &Step<'_>) {
        (self.by, self.runs) = ((step.index, step.call.id), None);
        if step.pass.is_none() {
            self.model.clock += 1;
            self.time = self.model.clock;
        }
        if !step.call.id.is_draw()
            && !step.call.id.is_dispatch()
            && (step.pass.is_none() || step.call.id.is_clear() || step.call.id.advances_pass())
        {
            self.drawn.clear();
        }
        self.invalid = self.model.auditor.step(self.state, step).map(|vuid| Doubt::Invalid { vuid });
    }

    fn effect(&mut self, effect: Effect<'_>) {
        self.model.auditor.effect(&effect);
        match effect {
            Effect::Read(_) | Effect::Layout { .. } => {}
            Effect::Barrier(None) => {
                self.model.full_barrier = self.model.clock - u64::from(self.by.1.begins_pass())
            }
            Effect::Barrier(Some(resource)) => {
                let memory = self
                    .state
                    .buffers
                    .get(&resource)
                    .and_then(|buffer| buffer.binding)
                    .map(|binding| binding.memory);
                self.model.barriers.insert(memory.unwrap_or(resource), self.model.clock);
            }
            Effect::Write(region, written) => self.write(region, written),
            Effect::Blit { to, .. } => self.put(to, Content::Unknown, None),
            Effect::Copy { from, to } => self.copy(from, to, false),
            Effect::Resolve { from, to } => self.copy(from, to, true),
        }
    }
}

impl<'a, 'trace> Run<'a, 'trace> {
    pub fn new(model: &'a mut Model<'trace>, state: &'a State) -> Self {
        Run {
            model,
            state,
            by: (0, CallId::vkQueueSubmit),
            time: 0,
            invalid: None,
            runs: None,
            drawn: Vec::new(),
        }
    }

    fn write(&mut self, region: Region, written: Written<'_>) {
        match written {
            Written::Fill(word) => self.put(region, Content::Fill(word), None),
            Written::Bytes(bytes) => self.put(region, Content::Bytes(bytes.to_vec()), None),
            Written::Undefined => self.put(region, Content::Undefined, None),
            Written::Shaded(_)
                if self.by.1.is_draw() && self.drawn.contains(&region) && region.runs().nth(1).is_some() => {}
            Written::Shaded(_) | Written::Unknown(_) => {
                self.drawn.truncate(15);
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
        self.runs.unwrap_or_else(|| {
            let runs = *self.runs.insert(self.holds(condition));
            self.model.conditions.iter_mut().for_each(|log| log.push((self.by.0, runs == Some(true))));
            runs
        })
    }

    /// Whether conditional rendering lets a command through, if that is known.
    fn holds(&self, condition: Condition) -> Option<bool> {
        let cells = self.model.known(self.state, condition.region.space, condition.region.bounds());
        let mut word = Vec::new();
        for (range, cell) in cells.iter().filter(|(_, cell)| cell.doubts().next().is_none()) {
            word.extend(
                self.model
                    .nearest(cell, range.clone())
                    .ok()?
                    .filter(|_| !matches!(cell.write.content, Content::Cleared(_)))?,
            );
        }
        (word.len() == 4).then(|| word.iter().any(|byte| *byte != 0) != condition.inverted)
    }

    /// The earlier command whose write to a cell nothing orders before the present command.
    fn racer(&self, space: Space, cell: &Cell) -> Option<(u64, CallId)> {
        let barrier =
            self.model.barriers.get(&space.owner()).copied().unwrap_or(0).max(self.model.full_barrier);
        let written = !matches!(cell.write.content, Content::Undefined);
        cell.arrival
            .as_ref()
            .filter(|arrival| {
                written
                    && arrival.time > barrier
                    && arrival.time != self.time
                    && !arrival.by.1.is_host_command()
            })
            .map(|arrival| arrival.by)
    }

    fn arrival(&self, doubt: Option<Doubt>) -> Option<Rc<Arrival>> {
        Some(Rc::new(Arrival { by: self.by, time: self.time, doubt }))
    }

    /// Puts a cell over a range, noting where it races with what is there.
    fn place(&mut self, space: Space, range: Range<u64>, cell: Cell) {
        let old = self
            .model
            .spaces
            .get(&space.owner())
            .and_then(|spaces| spaces.get(&space))
            .filter(|_| cell.is_known() && cell.doubts().next().is_none());
        let races: Vec<_> = old
            .into_iter()
            .flat_map(|cells| cells.overlapping(range.clone()))
            .filter_map(|(span, old)| {
                let with = self.racer(space, old)?;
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
        let cells = self.model.cells(space);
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
        self.spoil_aliases(&region);
    }

    /// The model does not follow bytes between a linear image and the memory under it.
    fn spoil_aliases(&mut self, region: &Region) {
        match region.space {
            Space::Memory(memory) => self
                .state
                .images_in(memory, region.bounds())
                .for_each(|(id, _)| drop(self.model.spaces.remove(&id))),
            Space::Plane(id, _) => {
                let place = self
                    .state
                    .images
                    .get(&id)
                    .filter(|image| image.linear)
                    .and_then(|image| image.binding.zip(image.span()));
                if let Some((binding, span)) = place.filter(|(_, span)| !span.is_empty()) {
                    self.model
                        .cells(Space::Memory(binding.memory))
                        .put(span, Cell::new(Write::by_host(Content::Unknown), 0));
                }
            }
            Space::Queries(_) => {}
        }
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
                .model
                .known(self.state, from.space, run)
                .into_iter()
                .filter(|(_, cell)| !resolve || !matches!(cell.write.content, Content::Stored(_)));
            for (span, cell) in cells {
                let race = self.racer(from.space, &cell).map(|with| Doubt::Race { with, rival: None });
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
        self.spoil_aliases(&to);
    }
}

fn is_oversized(texel: Texel, value: [u32; 4]) -> bool {
    let oversized = |channel: &vkrepro_api::texel::Channel| {
        channel.numeric == Numeric::Uint && channel.bits < 32 && value[channel.index()] >> channel.bits != 0
    };
    texel.aspect == Aspect::Color && texel.layout().channels.iter().any(oversized)
}
