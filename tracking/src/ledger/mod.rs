//! Starts a trace in the middle of a run. Until the range begins, the ledger keeps the calls that
//! made each live object. Within the range, an object is written out just before its first use, so
//! the trace holds only what the range touches. The layer and `trim` both work this way.

mod creation;
mod sources;

pub use sources::{Made, Source, Sources};

use crate::state::{Batch, CommandBuffer, Map, State};
use crate::{Entry, Fact};
use creation::{cut_loose, execution_updates, single, start_as_now};
use rustc_hash::FxHashSet;
use std::sync::Arc;
use vkrepro_api::view::*;
use vkrepro_api::{Call, CallId as C, Id, Kind, Result, Role};

/// Descriptor writes in one call that fills a set.
const WRITES_IN_A_CALL: usize = 4096;

/// How to make one object.
#[derive(Clone, Default)]
struct Recipe {
    /// The creating call, then those that bound or described it.
    entries: Vec<Arc<Entry>>,
    name: Option<Call>,
    /// The objects that the entries name, which are kept even after they are destroyed.
    needs: Vec<Id>,
    /// For a command buffer, the same for its commands.
    recording_needs: Vec<Id>,
    /// The recipes that need this one, plus one while the object lives.
    holders: u32,
}

/// The objects that the new trace does not have yet.
#[derive(Clone, Default)]
pub struct Ledger {
    recipes: Map<Recipe>,
    /// Written objects of the kinds that may be destroyed before what was made from them.
    ingredients: FxHashSet<Id>,
}

impl Ledger {
    /// Takes in an entry from before the range, which `state` has just taken in too.
    pub fn observe(&mut self, state: &State, entry: &Entry) {
        match entry {
            Entry::Call(call) => self.observe_call(state, call),
            Entry::ImageFacts(facts) => self.attach(facts.image, entry.clone()),
            Entry::Fact(Fact::Device { device, .. }) => self.attach(*device, entry.clone()),
            _ => {}
        }
    }

    pub fn observe_call(&mut self, state: &State, call: &Call) {
        match call.id.role() {
            Role::BindMemory => {
                let mut bound = Vec::new();
                call.each(|bind: &BindBuffer| bound.push(bind.buffer()));
                call.each(|bind: &BindImage| bound.push(bind.image()));
                for (nth, id) in bound.into_iter().enumerate() {
                    self.attach(id, Entry::Call(single(call, nth)));
                }
            }
            Role::Address | Role::OpaqueAddress => {
                let binding =
                    |call: &Call| call.view().map(vkGetDescriptorSetLayoutBindingOffsetEXT::binding);
                let same = |entry: &Arc<Entry>| {
                    entry
                        .as_call()
                        .is_some_and(|other| other.id == call.id && binding(other) == binding(call))
                };
                let is_new =
                    |id: &Id| self.recipes.get(id).is_some_and(|recipe| !recipe.entries.iter().any(same));
                if let Some(id) = asked_about(call).filter(is_new) {
                    self.attach(id, Entry::Call(call.clone()));
                }
            }
            Role::Name => {
                let named = call.find().and_then(ObjectName::object_handle);
                if let Some(recipe) = named.and_then(|id| self.recipes.get_mut(&id)) {
                    recipe.name = Some(call.clone());
                }
            }
            _ if call.id == C::vkEndCommandBuffer => self.hold_for_recording(state, call.subject()),
            _ => self.observe_creation(call),
        }
    }

    fn observe_creation(&mut self, call: &Call) {
        let ids: Vec<Id> = call.output_list().collect();
        for (nth, id) in ids.iter().enumerate().filter(|(_, id)| !id.is_null()) {
            if !self.recipes.contains_key(id) {
                // A swapchain's images are known by their place in the list, so it stays whole.
                let mut own = if ids.len() > 1 && call.id != C::vkGetSwapchainImagesKHR {
                    single(call, nth)
                } else {
                    call.clone()
                };
                cut_loose(&mut own);
                self.recipes.insert(*id, Recipe { holders: 1, ..Recipe::default() });
                self.attach(*id, Entry::Call(own));
            }
        }
    }

    fn attach(&mut self, id: Id, entry: Entry) {
        if self.recipes.contains_key(&id) {
            let needs = self.hold(entry.inputs().into_iter().filter(|other| *other != id));
            if let Some(recipe) = self.recipes.get_mut(&id) {
                recipe.needs.extend(needs);
                recipe.entries.push(Arc::new(entry));
            }
        }
    }

    fn hold(&mut self, ids: impl Iterator<Item = Id>) -> Vec<Id> {
        ids.filter(|id| self.recipes.get_mut(id).map(|recipe| recipe.holders += 1).is_some()).collect()
    }

    /// A command buffer stays valid when the layouts and templates that it names are destroyed.
    fn hold_for_recording(&mut self, state: &State, id: Id) {
        let Some(commands) = state.command_buffers.get(&id) else { return };
        let inherited =
            commands.begin.as_ref().and_then(|begin| begin.find::<VkCommandBufferInheritanceInfo>());
        let mut ids = Vec::from_iter(inherited.and_then(VkCommandBufferInheritanceInfo::render_pass));
        // A command that cannot be decoded is reported if the command buffer is written out.
        ids.extend(
            commands
                .calls(|id| id.may_name(Kind::PipelineLayout))
                .flatten()
                .flat_map(|call| layouts_in(&call)),
        );
        ids.sort_unstable();
        ids.dedup();
        let held = self.hold(ids.into_iter());
        let before =
            self.recipes.get_mut(&id).map(|recipe| std::mem::replace(&mut recipe.recording_needs, held));
        before.into_iter().flatten().for_each(|id| self.release(id));
    }

    /// Takes in the end of an object.
    pub fn release(&mut self, id: Id) {
        let mut released = vec![id];
        while let Some(id) = released.pop() {
            let Some(recipe) = self.recipes.get_mut(&id) else { continue };
            recipe.holders = recipe.holders.saturating_sub(1);
            if recipe.holders == 0 {
                released.extend(
                    self.recipes
                        .remove(&id)
                        .into_iter()
                        .flat_map(|recipe| [recipe.needs, recipe.recording_needs])
                        .flatten(),
                );
            }
        }
    }

    /// What the new trace starts with, where `state` is: its place in the run, and submitted work
    /// that has yet to be unblocked.
    pub fn opening(&mut self, state: &State) -> Vec<Entry> {
        let blocked: Vec<Call> = state.schedule.blocked().map(Batch::to_call).collect();
        let submits =
            state.submits.saturating_sub(blocked.iter().filter(|call| call.id.is_submit()).count() as u64);
        let mut entries = vec![Entry::Fact(Fact::Start { frames: state.frames, submits })];
        // An address is only a number in a call, so nothing else would bring in its buffer in time.
        let mut addressed: Vec<Id> = state
            .buffers
            .iter()
            .filter(|(id, buffer)| buffer.address.is_some() && state.is_backed(**id))
            .map(|(id, _)| *id)
            .collect();
        addressed.sort_unstable();
        let structures =
            state.opaque.structures.iter().filter(|(id, one)| one.address.is_some() && state.is_usable(**id));
        self.emit_all(state, addressed.into_iter().chain(structures.map(|(id, _)| *id)), &mut entries);
        // The same goes for descriptors in the driver's form, which are only bytes.
        let mut devices = Vec::from_iter(&state.opaque.described);
        devices.sort_unstable_by_key(|(id, _)| **id);
        for call in devices
            .into_iter()
            .flat_map(|(_, described)| described.calls(|one| state.can_use(one)))
            .chain(blocked)
        {
            self.emit_all(state, call.inputs(), &mut entries);
            entries.push(Entry::Call(call));
        }
        entries
    }

    /// What must be written before a call in the range, which `state` has not taken in yet; and the
    /// call itself, unless all it does is end objects that the trace lacks or may still need.
    pub fn admit(&mut self, state: &State, call: &Call) -> (Vec<Entry>, Option<Call>) {
        let (mut call, mut entries) = (call.clone(), Vec::new());
        let ends = |id: Id| !self.recipes.contains_key(&id) && !self.ingredients.contains(&id);
        if call.id.role() == Role::Destroy && !call.retain_destroyed(ends) {
            return (entries, None);
        }
        if matches!(call.id, C::vkBeginCommandBuffer | C::vkResetCommandBuffer) {
            self.emit_recipe(state, call.subject(), &mut entries);
        }
        let presented = if call.id.role() == Role::Present { state.presented(&call) } else { Vec::new() };
        self.emit_all(
            state,
            call.inputs().into_iter().chain(presented).chain(call.outputs().map(|(_, id)| id)),
            &mut entries,
        );
        (entries, Some(call))
    }

    /// What must be written before these objects can be used.
    pub fn require(&mut self, state: &State, ids: impl IntoIterator<Item = Id>) -> Vec<Entry> {
        let mut entries = Vec::new();
        self.emit_all(state, ids, &mut entries);
        entries
    }

    fn emit_all(&mut self, state: &State, ids: impl IntoIterator<Item = Id>, out: &mut Vec<Entry>) {
        for id in ids.into_iter().map(|id| state.sparse.whole_of(id).0) {
            if self.emit_recipe(state, id, out) {
                self.emit_state(state, id, out);
            }
        }
    }

    /// Returns whether the object was still missing.
    fn emit_recipe(&mut self, state: &State, id: Id, out: &mut Vec<Entry>) -> bool {
        let Some(recipe) = self.recipes.remove(&id) else { return false };
        use Kind::{
            DescriptorSetLayout, DescriptorUpdateTemplate, Pipeline, PipelineLayout, RenderPass, Sampler,
            ShaderModule,
        };
        let kinds = [
            DescriptorSetLayout,
            DescriptorUpdateTemplate,
            Pipeline,
            Kind::ShaderEXT,
            PipelineLayout,
            RenderPass,
            Sampler,
            ShaderModule,
        ];
        self.ingredients.extend(kinds.iter().any(|kind| state.is(id, *kind)).then_some(id));
        for mut entry in
            recipe.entries.into_iter().map(Arc::unwrap_or_clone).chain(recipe.name.map(Entry::Call))
        {
            self.emit_all(state, entry.inputs(), out);
            if let Entry::Call(call) = &mut entry {
                start_as_now(state, id, call);
            }
            out.push(entry);
        }
        true
    }

    fn emit_state(&mut self, state: &State, id: Id, out: &mut Vec<Entry>) {
        let device = state.device_of(id);
        let mut calls: Vec<Call> = Vec::new();
        if let Some(set) = state.descriptors.sets.get(&id) {
            let update = vkUpdateDescriptorSets::default().with_device(device);
            let writes = set.updates(id, |descriptor| state.can_use(descriptor));
            calls.extend(
                writes
                    .chunks(WRITES_IN_A_CALL)
                    .map(|some| update.clone().with_descriptor_writes(some.to_vec()).into()),
            );
        } else if let Some(commands) = state.command_buffers.get(&id) {
            match recording(state, id, commands) {
                Ok(recording) => calls = recording,
                Err(error) => {
                    out.push(Entry::Fact(Fact::Unrecorded(format!("command buffer {id}: {error}"))))
                }
            }
        } else if let Some(programs) = state.opaque.execution_sets.get(&id) {
            calls.extend(execution_updates(state, id, programs));
        } else if let Some(binds) = state.sparse_binds(id) {
            calls.push(binds.into());
        } else if state.schedule.events.get(&id) == Some(&true) {
            calls.push(vkSetEvent::default().with_device(device).with_event(id).into());
        } else if state
            .schedule
            .semaphores
            .get(&id)
            .is_some_and(|semaphore| !semaphore.timeline && semaphore.value > 0)
        {
            out.push(Entry::Fact(Fact::Signalled(id)));
        }
        // Everything comes before the first call, since changing a set invalidates what has bound it.
        self.emit_all(state, calls.iter().flat_map(|call| call.inputs()).collect::<Vec<_>>(), out);
        out.extend(calls.into_iter().map(Entry::Call));
    }
}

/// The object whose address or other form of the driver's own a call asks for. A descriptor belongs to none.
pub fn asked_about(call: &Call) -> Option<Id> {
    (call.id != C::vkGetDescriptorEXT).then(|| call.inputs().into_iter().find(|id| *id != call.subject()))?
}

/// The pipeline layouts and templates that a command names.
fn layouts_in(call: &Call) -> Vec<Id> {
    let push = call.find::<PushDescriptors>();
    let all = [
        call.find().and_then(BindDescriptorSets::layout),
        call.find().and_then(PushConstants::layout),
        call.find().and_then(SetBufferOffsets::layout),
        call.find().and_then(EmbedSamplers::layout),
        push.and_then(PushDescriptors::layout),
        push.and_then(PushDescriptors::descriptor_update_template),
    ];
    all.into_iter().flatten().collect()
}

/// The calls that record a command buffer as it is now.
fn recording(state: &State, id: Id, commands: &CommandBuffer) -> Result<Vec<Call>> {
    let inside: Vec<Call> = commands.calls(|_| true).collect::<Result<_>>()?;
    let end = commands.ended.then(|| vkEndCommandBuffer::default().with_command_buffer(id).into());
    let intact = |call: &Call| {
        call.inputs().into_iter().all(|id| state.is_usable(id) || layouts_in(call).contains(&id))
    };
    // Once something that it names is gone, a command buffer can only be recorded again.
    if !inside.iter().all(intact) {
        return Ok(Vec::new());
    }
    Ok(commands.begin.iter().cloned().chain(inside).chain(end).collect())
}
