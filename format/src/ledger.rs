//! Starts a trace in the middle of a run. Until the range begins, the ledger keeps the calls that
//! made each live object. Within the range, an object is written out just before its first use, so
//! the trace holds only what the range touches. The layer and `trim` both work this way.

use crate::api::{CallId as C, Class, F, Kind, Len, Shape, structs as s};
use crate::state::{Map, State};
use crate::{Call, Entry, Fact, Id, Struct, Value};
use ash::vk;
use rustc_hash::FxHashSet;

/// How to make one object.
#[derive(Default)]
struct Recipe {
    /// The creating call, then those that bound or described it.
    entries: Vec<Entry>,
    name: Option<Call>,
    /// The objects that the entries name, which are kept even after they are destroyed.
    needs: Vec<Id>,
    /// For a command buffer, the same for its commands.
    recording_needs: Vec<Id>,
    /// The recipes that need this one, plus one while the object lives.
    holders: u32,
}

/// The objects that the new trace does not have yet.
#[derive(Default)]
pub struct Ledger {
    recipes: Map<Recipe>,
    /// Written objects of the kinds that may be destroyed before what was made from them.
    ingredients: FxHashSet<Id>,
}

/// Cuts a call that makes several objects down to the nth.
fn single(call: &Call, nth: usize) -> Call {
    fn cut(owner: &mut Struct, nth: usize) {
        let arrays = owner.entries().filter(|(field, value)| {
            matches!(field.shape, Shape::Array(Len::Field(_) | Len::Inside(..))) && value.count() > Some(0)
        });
        let kept: Vec<(F, Value)> = arrays
            .map(|(field, value)| (field.name, value.items().iter().skip(nth).take(1).cloned().collect()))
            .collect();
        kept.into_iter().for_each(|(name, value)| owner.set(name, value));
    }
    let mut call = call.clone();
    cut(&mut call, nth);
    for info in call.structs_mut(F::pAllocateInfo) {
        info.set(F::commandBufferCount, 1);
        cut(info, nth);
        info.structs_mut(F::pNext)
            .filter(|link| link.has(F::pDescriptorCounts))
            .for_each(|link| cut(link, nth));
    }
    call
}

/// Removes references that are only hints, and would keep other objects alive for nothing.
fn cut_loose(call: &mut Call) {
    call.walk_mut(&mut |owner| {
        if owner.has(F::basePipelineHandle) {
            owner.change_bits(F::flags, 0, vk::PipelineCreateFlags::DERIVATIVE.as_raw());
            owner.set(F::basePipelineIndex, -1);
        }
        if owner.def == &s::VkShaderCreateInfoEXT {
            owner.change_bits(F::flags, 0, vk::ShaderCreateFlagsEXT::LINK_STAGE.as_raw());
        }
        [F::basePipelineHandle, F::oldSwapchain].into_iter().for_each(|name| owner.set(name, Id::NULL));
        owner.retain_structs(F::pNext, |link| link.def != &s::VkMemoryDedicatedAllocateInfo);
    });
    if call.has(F::pPipelines) {
        call.set(F::pipelineCache, Id::NULL);
    }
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
        match call.id {
            C::vkBindBufferMemory | C::vkBindImageMemory => {
                self.attach(call.id(F::buffer).max(call.id(F::image)), Entry::Call(call.clone()))
            }
            C::vkBindBufferMemory2 | C::vkBindImageMemory2 => {
                for (nth, bind) in call.structs(F::pBindInfos).enumerate() {
                    self.attach(bind.id(F::buffer).max(bind.id(F::image)), Entry::Call(single(call, nth)));
                }
            }
            C::vkGetBufferDeviceAddress
            | C::vkGetBufferOpaqueCaptureAddress
            | C::vkGetDeviceMemoryOpaqueCaptureAddress => {
                let id = call.info().id(F::buffer).max(call.info().id(F::memory));
                let same = |entry: &Entry| entry.as_call().is_some_and(|other| other.id == call.id);
                if self.recipes.get(&id).is_some_and(|recipe| !recipe.entries.iter().any(same)) {
                    self.attach(id, Entry::Call(call.clone()));
                }
            }
            C::vkSetDebugUtilsObjectNameEXT | C::vkDebugMarkerSetObjectNameEXT => {
                let id = call.info().id(F::objectHandle).max(call.info().id(F::object));
                self.recipes.get_mut(&id).into_iter().for_each(|recipe| recipe.name = Some(call.clone()));
            }
            C::vkEndCommandBuffer => self.hold_for_recording(state, call.subject()),
            _ => self.observe_creation(call),
        }
    }

    fn observe_creation(&mut self, call: &Call) {
        let Some(field) = call.id.created() else { return };
        let ids: Vec<Id> = call.ids(field.name).collect();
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
                recipe.entries.push(entry);
            }
        }
    }

    fn hold(&mut self, ids: impl Iterator<Item = Id>) -> Vec<Id> {
        ids.filter(|id| self.recipes.get_mut(id).map(|recipe| recipe.holders += 1).is_some()).collect()
    }

    /// A command buffer stays valid when the layouts and templates that it names are destroyed.
    fn hold_for_recording(&mut self, state: &State, id: Id) {
        let Some(commands) = state.command_buffers.get(&id) else { return };
        let names_layout = |id: C| {
            matches!(id, C::vkCmdBindDescriptorSets | C::vkCmdBindDescriptorSets2)
                || id.name().starts_with("vkCmdPush")
        };
        let mut ids: Vec<Id> = commands
            .begin
            .iter()
            .map(|begin| begin.info().at(F::pInheritanceInfo).id(F::renderPass))
            .collect();
        ids.extend(
            commands
                .decoded(names_layout)
                .flat_map(|call| [F::layout, F::descriptorUpdateTemplate].map(|name| call.info().id(name))),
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
        let blocked: Vec<Call> = state.schedule.blocked().map(crate::state::Batch::to_call).collect();
        let submits = state.submits.saturating_sub(blocked.len() as u64);
        let mut entries = vec![Entry::Fact(Fact::Start { frames: state.frames, submits })];
        // An address is only a number in a call, so nothing else would bring in its buffer in time.
        let mut addressed: Vec<Id> = state
            .buffers
            .iter()
            .filter(|(id, buffer)| buffer.address.is_some() && state.is_backed(**id))
            .map(|(id, _)| *id)
            .collect();
        addressed.sort_unstable();
        self.emit_all(state, addressed, &mut entries);
        for call in blocked {
            self.emit_all(state, call.inputs(), &mut entries);
            entries.push(Entry::Call(call));
        }
        entries
    }

    /// What must be written before a call in the range, which `state` has not taken in yet; and the
    /// call itself, unless all it does is end objects that the trace lacks or may still need.
    pub fn admit(&mut self, state: &State, call: &Call) -> (Vec<Entry>, Option<Call>) {
        let (mut call, mut entries) = (call.clone(), Vec::new());
        if let Some(name) = call.id.destroyed() {
            let stays = |id: Id| self.recipes.contains_key(&id) || self.ingredients.contains(&id);
            call.retain(name, |id| !stays(Id(id.num())));
            if call.ids(name).all(stays) {
                return (entries, None);
            }
        }
        if matches!(call.id, C::vkBeginCommandBuffer | C::vkResetCommandBuffer) {
            self.emit_recipe(state, call.subject(), &mut entries);
        }
        let presented = if call.id == C::vkQueuePresentKHR { state.presented(&call) } else { Vec::new() };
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
        for id in ids {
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
            PipelineLayout,
            RenderPass,
            Sampler,
            ShaderModule,
        ];
        self.ingredients.extend(kinds.iter().any(|kind| state.is(id, *kind)).then_some(id));
        for mut entry in recipe.entries.into_iter().chain(recipe.name.map(Entry::Call)) {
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
        let mut calls = Vec::new();
        if let Some(set) = state.descriptors.sets.get(&id) {
            let writes = set.writes(id, |descriptor| {
                is_usable(state, descriptor.target) && is_usable(state, descriptor.sampler)
            });
            let update = Call::new(C::vkUpdateDescriptorSets).with(F::device, device);
            calls.extend(writes.chunks(4096).map(|some| {
                update.clone().with(F::pDescriptorWrites, some.iter().cloned().collect::<Value>())
            }));
        } else if let Some(commands) = state.command_buffers.get(&id) {
            calls.extend(
                commands.begin.iter().cloned().chain(commands.decoded(|id| id.class() == Class::Command)),
            );
            calls.extend(commands.ended.then(|| Call::new(C::vkEndCommandBuffer).with(F::commandBuffer, id)));
            // Once something that it names is gone, a command buffer can only be recorded again.
            let outlives = |call: &Call, id: Id| {
                [F::layout, F::descriptorUpdateTemplate].iter().any(|name| call.info().id(*name) == id)
            };
            let intact = |call: &Call| {
                call.id == C::vkBeginCommandBuffer
                    || call.inputs().into_iter().all(|id| is_usable(state, id) || outlives(call, id))
            };
            if !calls.iter().all(intact) {
                calls.clear();
            }
        } else if state.schedule.events.get(&id) == Some(&true) {
            calls.push(Call::new(C::vkSetEvent).with(F::device, device).with(F::event, id));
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

/// Whether an object, and whatever it is a view of, is alive.
fn is_usable(state: &State, id: Id) -> bool {
    let viewed = state
        .image_views
        .get(&id)
        .map(|view| view.image)
        .or(state.buffer_views.get(&id).map(|view| view.buffer));
    let id = viewed.unwrap_or(id);
    id.is_null()
        || state
            .objects
            .get(&id)
            .is_some_and(|object| !matches!(object.kind, Kind::Buffer | Kind::Image) || state.is_backed(id))
}

/// Fences and timeline semaphores are created in the state that they have reached.
fn start_as_now(state: &State, id: Id, call: &mut Call) {
    let (fence, semaphore) = (state.schedule.fences.get(&id), state.schedule.semaphores.get(&id));
    for info in call.structs_mut(F::pCreateInfo) {
        if let Some(signalled) = fence {
            info.set(F::flags, *signalled);
        }
        if let Some(semaphore) = semaphore.filter(|semaphore| semaphore.timeline) {
            info.structs_mut(F::pNext).for_each(|link| link.set(F::initialValue, semaphore.value));
        }
    }
}
