//! Records a batch only when it is about to run, so that replay's own commands can go among the program's.

use super::additions::{Additions, Slot};
use super::commands::Commands;
use super::earlier_queries::EarlierQueries;
use super::pauses::Pauses;
use super::poison::{self, Pattern};
use super::translate::Translator;
use crate::error::Result;
use crate::plan::Lateness;
use vkrepro_api::{Call, Id};
use vkrepro_tracking::Snapshot;
use vkrepro_tracking::contents::Definition;
use vkrepro_tracking::execute::{FlatCommand, flat_commands};
use vkrepro_tracking::state::{Batch, State};

pub struct Late {
    lateness: Lateness,
    poison: Option<Pattern>,
    pub earlier_queries: EarlierQueries,
    pub translator: Translator,
}

fn run_copies(commands: &mut Commands<'_, '_>, mut copies: Vec<Call>) -> Result<()> {
    copies.iter_mut().for_each(|copy| commands.memory.paddings().apply(copy));
    if copies.is_empty() { Ok(()) } else { commands.own(commands.queues.main()).run(&mut copies) }
}

impl Late {
    pub fn new(mut lateness: Lateness, poison: Option<Pattern>) -> Late {
        let translator = Translator::new(std::mem::take(&mut lateness.shapes));
        Late { lateness, poison, earlier_queries: EarlierQueries::default(), translator }
    }

    #[inline]
    pub fn adds_commands(&self) -> bool {
        self.poison.is_some()
            || self.lateness.overlays
            || self.lateness.earlier_queries
            || self.lateness.translates
    }

    /// Gives a buffer that has just been bound what the linear images under it hold.
    pub fn bound(&self, commands: &mut Commands<'_, '_>, state: &State, id: Id) -> Result<()> {
        if !self.lateness.overlays || !commands.memory.is_bound(id) {
            return Ok(());
        }
        let copies = commands.overlays(state).catch_up(id)?;
        run_copies(commands, copies)
    }

    /// Gives the linear images under a buffer what has just been restored in it.
    pub fn restored(&self, commands: &mut Commands<'_, '_>, state: &State, restore: &Snapshot) -> Result<()> {
        if !self.lateness.overlays || !commands.memory.is_bound(restore.resource) {
            return Ok(());
        }
        let copies = commands.overlays(state).hand_down(restore)?;
        run_copies(commands, copies)
    }

    /// The batch becomes one command buffer, and one more for each pause. `definitions` are its own.
    pub fn run(
        &mut self,
        commands: &mut Commands<'_, '_>,
        state: &State,
        batch: &Batch,
        definitions: &[Definition],
    ) -> Result<()> {
        let (mut additions, source, mut pattern) =
            (Additions::default(), commands.objects.own_id(), Vec::new());
        if let Some(poison) = self.poison {
            let bytes = poison::add(state, batch, definitions, (poison, source), &mut additions)?;
            pattern = vec![poison.byte(); bytes as usize];
        }
        if self.lateness.overlays {
            commands.overlays(state).add(batch, &mut additions)?;
        }
        let (mut calls, mut step, mut pauses) = (Vec::new(), 0, Pauses::default());
        let (queue, translates) = (commands.queues.get(batch.queue), self.lateness.translates);
        if translates {
            self.translator.begin_batch(state, batch)?;
        }
        for id in &batch.command_buffers {
            commands.addresses.forget(*id);
            self.translator.begin_command_buffer();
            pauses.begin_command_buffer();
            for group in flat_commands(state, *id)?.chunk_by_mut(|_, next| next.in_pass) {
                group.iter_mut().for_each(|command| command.call.set_subject(*id));
                if translates && self.must_pause(commands, state, &pauses, (group, step)) {
                    let next = pauses.pause(&mut calls)?;
                    commands.own(queue).run_with(
                        &mut std::mem::replace(&mut calls, next),
                        source,
                        &pattern,
                    )?;
                    self.translator.resume();
                }
                pauses.follow(state, if translates { group } else { &[] });
                let own = self.prepare_group(commands, state, group, step, &mut additions)?;
                pauses.follow_prepared(if translates { &own } else { &[] });
                calls.extend(own);
                step += group.len();
            }
        }
        let outcome = commands.own(queue).run_with(&mut calls, source, &pattern);
        batch.command_buffers.iter().for_each(|id| commands.pushes.drop_sets(commands.objects, *id));
        outcome.and_then(|()| self.translator.end_batch(commands))
    }

    /// For a group that starts at step `first`.
    fn must_pause(
        &mut self,
        commands: &mut Commands<'_, '_>,
        state: &State,
        pauses: &Pauses,
        (group, first): (&[FlatCommand], usize),
    ) -> bool {
        let mut all = group.iter().zip(first..).filter(|_| pauses.is_stale());
        let reader =
            all.find(|(command, step)| self.translator.reads_back(commands, state, *step, &command.call));
        let is_due = pauses.is_due(group, reader.is_some());
        if let (Some((command, _)), false) = (reader, is_due) {
            let why = format!(
                "call {} may read descriptors or tables that were written during a query, where replay cannot translate them",
                command.index
            );
            command
                .reads
                .iter()
                .for_each(|region| commands.notes.departures.push((region.resource, why.clone())));
        }
        is_due
    }

    /// What stands for a command, or for a render pass instance, that starts at step `first` of its batch.
    fn prepare_group(
        &mut self,
        commands: &mut Commands<'_, '_>,
        state: &State,
        group: &mut [FlatCommand],
        first: usize,
        additions: &mut Additions,
    ) -> Result<Vec<Call>> {
        let (mut own, mut reads, mut writes, steps) =
            (Vec::new(), Vec::new(), Vec::new(), first..first + group.len());
        for (command, step) in group.iter_mut().zip(first..) {
            if command.call.id.is_draw() || command.call.id.is_dispatch() {
                reads.append(&mut command.reads);
                writes.append(&mut command.writes);
            }
            self.earlier_queries.follow(step, &command.call, additions);
            own.extend(additions.take_for_command(step));
            let mut translated = if self.lateness.translates {
                self.translator.command(commands, state, step, &command.call)?
            } else {
                None
            };
            for call in translated.as_deref_mut().unwrap_or(std::slice::from_mut(&mut command.call)) {
                commands.prepare(state, command.index, call, |_, call| {
                    own.push(call.clone());
                    Ok(())
                })?;
            }
        }
        if let Some(copies) = &*commands.aligned_copies {
            own = copies.surround(state, own, &reads, &writes);
        }
        let [before, after] = [Slot::BeforeGroup, Slot::AfterGroup].map(|slot| {
            let mut calls = additions.take_for_group(slot, steps.clone());
            calls.iter_mut().for_each(|call| commands.memory.paddings().apply(call));
            calls
        });
        Ok(before.into_iter().chain(own).chain(after).collect())
    }
}
