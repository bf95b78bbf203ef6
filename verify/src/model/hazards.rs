//! Finds pairs of commands that may touch the same bytes, one of them writing, and that no barrier orders. A shader
//! reaches less than it is given, so each pair is only a suspect.

use super::clock::Clock;
use super::scopes::Scope;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, VecDeque};
use vkrepro_api::view::Dependency;
use vkrepro_api::{Call, CallId, Id, Result};
use vkrepro_tracking::execute::{Effect, Executor, Listener, Region, Space, Step};
use vkrepro_tracking::state::{Batch, State};

/// So many of the latest uses of each buffer and subresource are remembered.
const USES_KEPT: usize = 16;
/// With more buffers and images than this, only the first write through an address or a large array counts.
const FEW_RESOURCES: usize = 256;

/// One run of a command.
#[derive(Clone, Copy)]
pub struct Run {
    /// The index of the call that submitted it.
    pub submit: u64,
    pub index: u64,
    pub call: CallId,
    pub writes: bool,
}

#[derive(Clone, Copy)]
pub struct Hazard {
    pub earlier: Run,
    pub later: Run,
    pub resource: Id,
}

struct Use {
    run: Run,
    time: u64,
    region: Region,
}

pub struct Hazards {
    clock: Clock,
    uses: FxHashMap<(Id, Space), VecDeque<Use>>,
    /// Every frame has the same hazards, so only the first of each kind is listed.
    kinds: FxHashSet<(CallId, CallId, Id)>,
    pub found: Vec<Hazard>,
}

struct Walk<'a> {
    state: &'a State,
    all: &'a mut Hazards,
    run: Run,
    time: u64,
    /// For each earlier command or render pass instance that the present one conflicts with, by its time. It is `None`
    /// once any of their conflicts is ordered: the program then relies on that, and the rest is probably not touched.
    conflicts: BTreeMap<u64, Option<Hazard>>,
}

impl Default for Hazards {
    fn default() -> Hazards {
        Hazards {
            clock: Clock::new(),
            uses: Default::default(),
            kinds: Default::default(),
            found: Vec::new(),
        }
    }
}

impl Hazards {
    /// Takes in a call that is no command, and the work that it lets run.
    pub fn call(&mut self, state: &State, call: &Call, batches: &[Batch]) -> Result<()> {
        self.clock.call(call);
        let run = Run { submit: 0, index: 0, call: call.id, writes: false };
        let mut walk = Walk { state, all: self, run, time: 0, conflicts: BTreeMap::new() };
        let mut executor = Executor::new(state, &mut walk);
        batches.iter().try_for_each(|batch| executor.walk_batch(batch))?;
        walk.end_group();
        Ok(())
    }
}

impl Walk<'_> {
    fn end_group(&mut self) {
        if self.run.call.ends_pass() {
            self.all.clock.end_pass();
        }
        for hazard in std::mem::take(&mut self.conflicts).into_values().rev().flatten() {
            let is_new = self.all.kinds.insert((hazard.earlier.call, hazard.later.call, hazard.resource));
            self.all.found.extend(is_new.then_some(hazard));
        }
    }

    fn touch(&mut self, region: Region, writes: bool) {
        let (run, Hazards { clock, uses, .. }) = (Run { writes, ..self.run }, &mut *self.all);
        let scope = |run: Run| {
            if run.writes { Scope::writing(run.call, region.space) } else { Scope::reading(run.call) }
        };
        let (uses, bounds) = (uses.entry((region.resource, region.space)).or_default(), region.bounds());
        uses.retain(|one| !clock.is_settled(one.time));
        if matches!(region.space, Space::Queries(_))
            || uses.iter().any(|one| (one.time, one.run.writes, one.region) == (self.time, writes, region))
        {
            return;
        }
        let others = uses.iter().filter(|one| one.time != self.time && (writes || one.run.writes));
        for other in others.filter(|one| one.region.overlaps(region.space, &bounds)) {
            let earlier = (other.time, scope(other.run));
            let is_ordered = match other.run.writes {
                true => clock.orders(self.state, (region.space, &bounds), earlier, scope(run)),
                false => clock.waits(earlier, scope(run)),
            };
            let hazard = Hazard { earlier: other.run, later: run, resource: region.resource };
            let known = self.conflicts.entry(other.time).or_insert(Some(hazard));
            *known = known.filter(|_| !is_ordered);
        }
        uses.drain(..uses.len().saturating_sub(USES_KEPT - 1));
        uses.push_back(Use { run, time: self.time, region });
    }
}

impl Listener for Walk<'_> {
    fn batch(&mut self, batch: &Batch) {
        self.run.submit = batch.index;
        if !batch.waits.is_empty() {
            self.all.clock.order_all();
        }
    }

    fn step(&mut self, step: &Step<'_>) {
        if step.pass.is_none() {
            self.end_group();
            self.time = self.all.clock.begin_command(step.call);
        }
        (self.run.index, self.run.call) = (step.index, step.call.id);
        if step.call.id.is_barrier() {
            step.call.each(|all: &Dependency| self.all.clock.barrier(self.state, all));
        }
    }

    fn effect(&mut self, effect: Effect<'_>) {
        effect.source().into_iter().for_each(|region| self.touch(*region, false));
        effect.target().into_iter().for_each(|region| self.touch(*region, true));
    }

    fn wants_every_wide_write(&self) -> bool {
        self.state.buffers.len() + self.state.images.len() <= FEW_RESOURCES
    }
}
