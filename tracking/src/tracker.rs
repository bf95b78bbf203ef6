//! Follows a stream of entries: the objects, the order in which work runs, and what it does to
//! contents.

use crate::Entry;
use crate::contents::{Contents, EffectApplier, Footprint, Survey};
use crate::execute::{Effect, Executor, Listener, Region, Space, StructureUse, Written, rebound_texels};
use crate::state::{Batch, State};
use ash::vk;
use rustc_hash::FxHashSet;
use vkrepro_api::view::{BindBuffer, BindImage};
use vkrepro_api::{Call, Class, Error, Id, Kind, Result, Role, wire};

#[derive(Default)]
pub struct Tracker {
    pub state: State,
    pub contents: Contents,
    /// The index of the next call.
    pub calls: u64,
}

/// What one entry led to.
#[derive(Default)]
pub struct Outcome {
    /// The objects that it ended.
    pub ended: Vec<(Kind, Id)>,
    /// The work that it lets run, in order.
    pub batches: Vec<Batch>,
}

/// Fetches all that work touches, apart from the images that it starts by discarding.
struct Prefetch<'a> {
    applier: EffectApplier<'a>,
    replaced: FxHashSet<Space>,
}

impl Listener for Prefetch<'_> {
    fn batch(&mut self, batch: &Batch) {
        self.applier.batch(batch);
    }

    fn structure(&mut self, used: StructureUse<'_>) {
        if matches!(used, StructureUse::Read(_) | StructureUse::ReadAll { .. }) {
            self.applier.structure(used);
        }
    }

    fn effect(&mut self, effect: Effect<'_>) {
        if let Effect::Write(region, Written::Undefined) = effect {
            self.replaced.extend(self.applier.is_whole(&region).then_some(region.space));
        }
        let wanted = |region: &&Region| !self.replaced.contains(&region.space);
        effect.source().filter(wanted).into_iter().for_each(|region| self.applier.fetch(region));
        effect.target().filter(wanted).into_iter().for_each(|region| self.applier.fetch_around(region));
    }
}

impl Tracker {
    /// Takes in an entry, and leaves it to the caller to `apply_effects` for the work that it lets run.
    pub fn apply(&mut self, entry: &Entry) -> Result<Outcome> {
        match entry {
            Entry::Call(call) => return self.apply_call(call),
            Entry::HostWrite(write) => self.contents.host_wrote(&self.state, write),
            Entry::Restore(snapshot) => self.contents.restored(&self.state, snapshot),
            Entry::Check(snapshot) if snapshot.is_put_off() => self.contents.put_off(snapshot.resource),
            Entry::Check(snapshot) => self.contents.clean(snapshot.resource),
            Entry::ImageFacts(_) | Entry::Fact(_) => self.state.learn_entry(entry),
        }
        Ok(Outcome::default())
    }

    pub fn apply_call(&mut self, call: &Call) -> Result<Outcome> {
        let index = self.calls;
        self.calls += 1;
        if call.id.class() == Class::Command {
            let mut body = Vec::new();
            wire::encode(call, &mut body);
            self.state.record(call.subject(), &body, Some(index));
            return Ok(Outcome::default());
        }
        let within = |error: Error| error.within(format!("call {index}, {}", call.id.name()));
        let ended = self.state.apply(call, index).map_err(within)?;
        ended.iter().for_each(|(kind, id)| self.contents.remove(*kind, *id));
        if call.id.role() == Role::BindMemory {
            call.each(|bind: &BindBuffer| self.contents.buffer_bound(&self.state, bind.buffer()));
            call.each(|bind: &BindImage| self.contents.image_bound(&self.state, bind.image()));
        }
        let mut outcome = Outcome { ended, batches: self.state.release_batches().map_err(within)? };
        for batch in &outcome.batches {
            self.bind_sparse(batch, &mut outcome.ended).map_err(within)?;
        }
        Ok(outcome)
    }

    fn bind_sparse(&mut self, batch: &Batch, ended: &mut Vec<(Kind, Id)>) -> Result<()> {
        let (Some(binds), before) = (batch.binds(), ended.len()) else { return Ok(()) };
        let pieces = self.state.bind_sparse(batch.queue, binds, ended)?;
        ended[before..].iter().for_each(|(kind, id)| self.contents.remove(*kind, *id));
        pieces.into_iter().for_each(|id| self.contents.buffer_bound(&self.state, id));
        rebound_texels(&self.state, binds)?.into_iter().for_each(|region| self.contents.rebound(region));
        Ok(())
    }

    /// Applies to contents what `call`, just taken in, and the batches that it lets run do.
    pub fn apply_effects(&mut self, call: &Call, batches: &[Batch]) -> Result<Footprint> {
        if batches.is_empty() && !call.id.is_host_command() {
            return Ok(Footprint::default());
        }
        let on_queue = call.id.subject_kind() == Some(Kind::Queue);
        let queue = if on_queue { call.subject() } else { self.any_queue(call.subject()) };
        let (mut applier, index) =
            (EffectApplier::new(&self.state, &mut self.contents, queue), self.calls.saturating_sub(1));
        let mut executor = Executor::new(&self.state, &mut applier);
        let within = |error: Error| error.within(format!("call {index}, {}", call.id.name()));
        if call.id.is_host_command() {
            executor.walk_host_command(call, index).map_err(within)?;
        }
        batches.iter().try_for_each(|batch| executor.walk_batch(batch)).map_err(within)?;
        Ok(applier.finish())
    }

    /// The resources and memory that some batches touch. It changes nothing.
    pub fn survey<'a>(&self, batches: impl IntoIterator<Item = &'a Batch>) -> Result<Footprint> {
        let mut survey = Survey { state: &self.state, footprint: Footprint::default() };
        let mut executor = Executor::new(&self.state, &mut survey);
        batches.into_iter().try_for_each(|batch| executor.walk_batch(batch))?;
        Ok(survey.footprint)
    }

    /// The restores that some blocked batches will need, which then count as made.
    pub fn prefetch(&mut self, batches: &[Batch]) -> Result<Footprint> {
        let applier = EffectApplier::new(&self.state, &mut self.contents, Id::NULL);
        let mut prefetch = Prefetch { applier, replaced: FxHashSet::default() };
        let mut executor = Executor::new(&self.state, &mut prefetch);
        batches.iter().try_for_each(|batch| executor.walk_batch(batch))?;
        Ok(prefetch.applier.finish_fetching())
    }

    /// Makes the next checkpoint hold these resources whole.
    pub fn demand(&mut self, resources: &[Id], queue: Id) -> Footprint {
        let mut applier = EffectApplier::new(&self.state, &mut self.contents, queue);
        resources.iter().for_each(|id| applier.demand(*id));
        applier.finish()
    }

    /// `apply`, then `apply_effects`.
    pub fn follow(&mut self, entry: &Entry) -> Result<(Outcome, Footprint)> {
        let outcome = self.apply(entry)?;
        let footprint = entry.as_call().map(|call| self.apply_effects(call, &outcome.batches)).transpose()?;
        Ok((outcome, footprint.unwrap_or_default()))
    }

    /// The device's most capable queue, or null if the program has asked for none.
    pub fn any_queue(&self, device: Id) -> Id {
        let state = &self.state;
        let queues = state
            .families
            .iter()
            .filter(|(id, _)| state.is(**id, Kind::Queue) && state.device_of(**id) == device);
        let rank = |family: u32| {
            let flags = vk::QueueFlags::from_raw(state.family_flags(device, family).unwrap_or(0));
            (flags.contains(vk::QueueFlags::GRAPHICS), flags.contains(vk::QueueFlags::COMPUTE))
        };
        queues
            .max_by_key(|(id, family)| (rank(**family), std::cmp::Reverse(**id)))
            .map_or(Id::NULL, |(id, _)| *id)
    }
}
