//! Holds the parts of a replay, and takes each call to those that it concerns.

use super::adapt::Adapter;
use super::addresses::Addresses;
use super::aligned_copies::AlignedCopies;
use super::commands::Commands;
use super::contents::Contents;
use super::descriptors::Pools;
use super::device::Device;
use super::families::Families;
use super::late::Late;
use super::memory::Memory;
use super::notes::Notes;
use super::objects::Objects;
use super::omissions::Omissions;
use super::opaque::OpaqueBuffers;
use super::own_commands::OwnCommands;
use super::ownership::Ownership;
use super::poison::Pattern;
use super::push::Pushes;
use super::queues::Queues;
use super::read_ahead::ReadAhead;
use super::sparse::{Backed, Binder};
use crate::error::{Error, Result};
use crate::gpus::{Gpu, Gpus};
use crate::plan::{Plan, Pointers};
use crate::portable;
use std::rc::Rc;
use vkrepro_api::view::*;
use vkrepro_api::wire::BufferWrite;
use vkrepro_api::{Call, CallId, Id, Kind, Replay, Role};
use vkrepro_format::codec::Handles;
use vkrepro_format::container::Trace;
use vkrepro_snapshot::Copier;
use vkrepro_tracking::contents::Definition;
use vkrepro_tracking::ledger::Source;
use vkrepro_tracking::state::{Batch, State, swapchain_image};
use vkrepro_tracking::{HostWrite, Snapshot, Tracker, UNFINISHED};
use vkrepro_verify::usage;

const RELOCATED: &str =
    "buffer device addresses were relocated in constants and uploaded data, and allowed for when comparing";

/// The fields are dropped in order, so objects go before their memory, and the copier before the device.
pub struct Dispatcher<'a> {
    plan: Rc<Plan>,
    notes: Notes,
    omissions: Omissions,
    adapter: Adapter<'a>,
    addresses: Addresses,
    opaque: OpaqueBuffers,
    /// There when the trace starts mid-run, and replay keeps its queue families apart.
    ownership: Option<Ownership>,
    late: Late,
    /// There when some descriptors need copies of their ranges.
    aligned_copies: Option<AlignedCopies<'a>>,
    pools: Pools,
    pushes: Pushes,
    backed: Backed,
    objects: Objects,
    copier: Copier,
    memory: Memory,
    queues: Queues,
}

impl<'a> Dispatcher<'a> {
    /// `begin` comes just before the driver is first called.
    pub fn new(
        trace: &Trace,
        gpus: &'a Gpus,
        gpu: &'a Gpu,
        poison: Option<Pattern>,
        begin: impl FnOnce(),
    ) -> Result<Self> {
        let ((plan, mut lateness), pointers) =
            (Plan::with_lateness(trace, Some((gpus, gpu)))?, Pointers::find(trace)?);
        let (plan, info, summary) = (Rc::new(plan), &gpu.profile.info, trace.summary());
        lateness.earlier_queries &= summary.count(|id| id == CallId::vkCmdCopyQueryPoolResults) > 0;
        begin();
        let families = Families::choose(&plan, summary, &info.queue_families)?;
        let ownership = (summary.start() != (0, 0) && families.counts.len() > 1).then(Ownership::default);
        let notes = Notes::new(plan.notes.iter().cloned().chain(families.note(&plan)).collect());
        // SAFETY: the plan and the families ask only for what the GPU has, and `self` borrows
        // `gpus` until it is dropped.
        let device = unsafe { Device::new(gpus, gpu, &plan.enabled, &families.counts) }?;
        // SAFETY: the device was just made with those queues and that plan. The copier is dropped
        // before it, and is given only its queues and live objects.
        let (queues, copier, mut memory) = unsafe {
            (
                Queues::new(&device, families, &info.queue_families),
                Copier::new(device.ash.clone(), info.memory_types.clone(), Box::new(drop))?,
                Memory::new(gpus, gpu, &device, &plan)?,
            )
        };
        let mut objects = Objects::new(&device);
        Ok(Dispatcher {
            aligned_copies: AlignedCopies::new(&plan, &gpu.profile, &mut objects, &mut memory)?,
            omissions: Omissions::new(&plan),
            adapter: Adapter::new(gpus, gpu, &plan),
            addresses: Addresses::new(pointers),
            opaque: OpaqueBuffers::default(),
            ownership,
            late: Late::new(lateness, poison),
            pools: Pools::default(),
            backed: Backed::default(),
            pushes: Pushes::new(&device),
            plan,
            notes,
            objects,
            copier,
            memory,
            queues,
        })
    }

    pub fn notes(&mut self) -> &mut Notes {
        &mut self.notes
    }

    /// Whether command buffers are recorded only when they are submitted.
    #[inline]
    pub fn records_late(&self) -> bool {
        self.aligned_copies.is_some() || self.late.adds_commands()
    }

    /// Whether it looks into batches as they run.
    pub fn follows_commands(&self) -> bool {
        self.records_late() || self.ownership.is_some()
    }

    #[inline]
    fn commands(&mut self) -> (Commands<'_, 'a>, &mut Late) {
        let commands = Commands {
            plan: &self.plan,
            notes: &mut self.notes,
            omissions: &mut self.omissions,
            adapter: &mut self.adapter,
            addresses: &mut self.addresses,
            aligned_copies: &mut self.aligned_copies,
            pushes: &mut self.pushes,
            objects: &mut self.objects,
            copier: &mut self.copier,
            memory: &mut self.memory,
            queues: &self.queues,
        };
        (commands, &mut self.late)
    }

    /// Whether a call on a command buffer goes to the driver as it comes.
    #[inline]
    pub fn records_now(&self, call: &Call) -> bool {
        !self.records_late() && !self.omissions.skips_recording_of(call)
    }

    #[inline]
    pub fn record(&mut self, state: &State, index: u64, call: &mut Call) -> Result<()> {
        self.commands().0.prepare(state, index, call, |objects, call| objects.invoke(call).map(drop))
    }

    /// Records a fill or an update that lies in its buffer and needs no change. Returns whether it is one.
    #[inline]
    pub fn buffer_write(&mut self, state: &State, write: &BufferWrite<'_>) -> bool {
        let is_plain = !self.records_late()
            && !self.omissions.is_unrecorded(write.command_buffer)
            && !self.addresses.any_moved()
            && !self.memory.paddings().any();
        is_plain
            && usage::outside_buffer(state, write.buffer, write.offset, Some(write.size)).is_none()
            && self.objects.buffer_write(write).is_some()
    }

    /// Any call but a command. The work that it lets run is for `run_batch`.
    pub fn call(&mut self, state: &State, index: u64, call: &Call) -> Result<()> {
        let replay = call.id.replay();
        // A call that never returned is made all the same, since it may be the one that crashed.
        let retried = call.result == UNFINISHED && replay == Replay::Forward;
        let made_nothing = call.id.created().is_some() && call.output().is_null() && !retried;
        if replay == Replay::Ignore || call.id.is_submit() || made_nothing {
            return Ok(());
        }
        let mut call = call.clone();
        portable::rewrite(&mut call)?;
        if !self.omissions.keep_usable(&mut call) {
            return Ok(());
        }
        if let Some(rebuilt) = call.rebuilt() {
            return self.rebuild(state, &call, rebuilt);
        }
        match call.typed() {
            Args::vkBeginCommandBuffer(_) | Args::vkResetCommandBuffer(_) => {
                self.omissions.restart(call.subject(), index);
                self.addresses.forget(call.subject());
                self.pushes.drop_sets(&mut self.objects, call.subject());
            }
            Args::vkEndCommandBuffer(_) => {}
            _ => return self.forward(state, call),
        }
        if self.records_now(&call) { self.forward(state, call) } else { Ok(()) }
    }

    fn forward(&mut self, state: &State, mut call: Call) -> Result<()> {
        if self.addresses.any_moved() {
            self.addresses.relocate_call(&mut call);
        }
        self.commands().0.adapt(state, &mut call)?;
        let objects = &mut self.objects;
        match call.typed() {
            Args::vkCreateBuffer(create) => {
                if let Some(address) = self.plan.opaque_addresses.get(&call.output()) {
                    return self.opaque.create(objects, create, *address);
                }
            }
            Args::vkAllocateDescriptorSets(allocate) => {
                return self.pools.allocate_sets(state, objects, allocate);
            }
            Args::vkFreeDescriptorSets(free) => return self.pools.free_sets(objects, free),
            Args::vkCreateDescriptorPool(create) => self.pools.add(call.output(), create.create_info()?),
            Args::vkResetDescriptorPool(reset) => self.pools.reset(objects, reset.descriptor_pool()),
            Args::vkCreatePipelineLayout(_) if self.plan.emulates_push => {
                self.pushes.keep_layout(state, call.output())
            }
            _ => {}
        }
        let (mut commands, late) = self.commands();
        late.translator.create(&mut commands, &call)?;
        let id = call.output();
        match state.images.get(&id).filter(|image| image.is_sparse()) {
            Some(image) if !image.has_tiles() => self.memory.back(&self.objects, Kind::Image, id)?,
            None if !state.sparse.has_buffer(id) => {}
            _ => self.memory.add_sparse(id),
        }
        Ok(())
    }

    fn rebuild(&mut self, state: &State, call: &Call, rebuilt: RebuiltCall<'_>) -> Result<()> {
        use RebuiltCall::*;
        let mut bind = |kind, id| self.bind(state, kind, id);
        match rebuilt {
            // One device was made at the start, and work runs when the tracker releases its batches.
            vkCreateDevice(_) | vkQueueSubmit(_) | vkQueueSubmit2(_) | vkQueueBindSparse(_) => {}
            vkGetDeviceQueue(get) => self.queues.add(call.output(), get.as_ref()),
            vkGetDeviceQueue2(get) => self.queues.add(call.output(), get.queue_info()?.as_ref()),
            vkAllocateMemory(allocate) => self.memory.allocate(call.output(), allocate.allocate_info()?)?,
            vkBindBufferMemory(one) => bind(Kind::Buffer, one.buffer())?,
            vkBindImageMemory(one) => bind(Kind::Image, one.image())?,
            vkBindBufferMemory2(all) => {
                all.bind_infos().try_for_each(|one| bind(Kind::Buffer, one.buffer()))?
            }
            vkBindImageMemory2(all) => all.bind_infos().try_for_each(|one| bind(Kind::Image, one.image()))?,
            vkGetSwapchainImagesKHR(get) => self.make_swapchain_images(state, get.swapchain(), call)?,
            _ if call.result == UNFINISHED && call.id.role() == Role::Address => {}
            vkGetBufferDeviceAddress(get) => self.learn_address(state, get.info()?.buffer(), call)?,
            vkGetAccelerationStructureDeviceAddressKHR(_)
            | vkGetDescriptorEXT(_)
            | vkGetDescriptorSetLayoutBindingOffsetEXT(_)
            | vkGetDescriptorSetLayoutSizeEXT(_)
            | vkGetRayTracingShaderGroupHandlesKHR(_) => {
                let (mut commands, late) = self.commands();
                late.translator.learn(&mut commands, state, call)?
            }
            vkCopyImageToImage(_)
            | vkCopyMemoryToImage(_)
            | vkResetQueryPool(_)
            | vkTransitionImageLayout(_) => {
                self.late.earlier_queries.follow_reset(call);
                let (copier, objects, queue) = (&mut self.copier, &mut self.objects, self.queues.main());
                OwnCommands { copier, objects, queue }.run_host_command(state, call, &mut self.notes)?
            }
        }
        Ok(())
    }

    /// Offscreen images stand in for a swapchain's.
    fn make_swapchain_images(&mut self, state: &State, swapchain: Id, call: &Call) -> Result<()> {
        let Some(info) = state.swapchain_info(swapchain) else { return Ok(()) };
        for (kind, id) in call.outputs() {
            if self.objects.handle(kind, id).is_none() {
                let create = vkCreateImage::default().with_create_info(swapchain_image(info));
                self.forward(state, create.with_image(Some(id)).into())?;
                self.memory.back(&self.objects, kind, id)?;
            }
        }
        Ok(())
    }

    fn bind(&mut self, state: &State, kind: Kind, id: Id) -> Result<()> {
        let binding = state.buffers.get(&id).and_then(|buffer| buffer.binding);
        let has_address = binding.is_some_and(|binding| self.memory.has_opaque_address(binding.memory));
        self.opaque.before_binding(&mut self.objects, id, has_address)?;
        self.memory.bind(state, &self.objects, kind, id, &mut self.notes)?;
        if let Some(image) =
            state.images.get(&id).filter(|image| self.plan.formats.contains_key(&image.format.value))
        {
            let why =
                format!("another format stands in for the {} of {}", image.format.name, state.label(id));
            self.notes.departures.push((id, why));
        }
        let (mut commands, late) = self.commands();
        late.bound(&mut commands, state, id)
    }

    fn learn_address(&mut self, state: &State, id: Id, call: &Call) -> Result<()> {
        let usable = self.plan.enabled.features.contains("bufferDeviceAddress") && self.memory.is_bound(id);
        let Some(buffer) = state.buffers.get(&id).filter(|_| usable) else {
            return Ok(());
        };
        let own = self.objects.invoke(call)?.wrapping_add(self.memory.paddings().of(id));
        if self.addresses.are_used()
            && self.addresses.learn(state, &mut self.memory, [call.result, own], buffer.size)?
        {
            self.notes.add(RELOCATED.into());
        }
        let (mut commands, late) = self.commands();
        late.translator.learn_buffer(&mut commands, state, id, own)
    }

    pub fn destroy(&mut self, state: &State, kind: Kind, id: Id) -> Result<()> {
        // Commands that are recorded late, and sets that are made late, may still need their layouts.
        let late = self.records_late() || self.plan.emulates_push;
        if late && matches!(kind, Kind::PipelineLayout | Kind::DescriptorSetLayout) {
            return Ok(());
        }
        self.objects.destroy(id);
        self.pushes.drop_sets(&mut self.objects, id);
        self.pools.forget(&mut self.objects, id);
        self.addresses.forget(id);
        self.adapter.forget(id);
        self.opaque.forget(id);
        self.ownership.iter_mut().for_each(|ownership| ownership.forget(id));
        self.backed.forget(id);
        let (mut commands, late) = self.commands();
        late.earlier_queries.forget(id);
        late.translator.forget(&mut commands, state, id)?;
        self.memory.release(&mut self.objects, id)
    }

    pub fn destroy_all(&mut self) {
        self.pushes.drop_all_sets(&mut self.objects);
        self.objects.destroy_all();
    }

    /// `definitions` are the batch's own.
    pub fn run_batch(&mut self, state: &State, batch: &Batch, definitions: &[Definition]) -> Result<()> {
        if let Some(binds) = batch.binds() {
            let (objects, memory, queue) = (&self.objects, &mut self.memory, self.queues.sparse());
            return Binder { state, objects, memory, queue, index: batch.index }.run(&mut self.backed, binds);
        }
        let ready = |id: &Id| {
            state.command_buffers.get(id).is_some_and(|commands| commands.ended && !commands.secondary)
                && !self.omissions.is_unrecorded(*id)
                && self.objects.handle(Kind::CommandBuffer, *id).is_some()
        };
        if !batch.command_buffers.iter().all(ready) {
            return Err(Error::invalid(
                "it submits something that is not a fully recorded primary command buffer",
            ));
        }
        let releases = self.ownership.as_mut().map(|ownership| ownership.releases_for(state, batch));
        for (family, mut barrier) in releases.transpose()?.unwrap_or_default() {
            portable::rewrite(&mut barrier)?;
            let (queue, stand_in) =
                (self.queues.of_family(family), |family| self.queues.families().stand_in(family));
            barrier.walk_mut(&mut |owner| portable::map_families(owner, family, &stand_in));
            self.commands().0.own(queue).run(&mut [barrier])?;
        }
        if self.records_late() && !batch.command_buffers.is_empty() {
            let (mut commands, late) = self.commands();
            return late.run(&mut commands, state, batch, definitions);
        }
        // SAFETY: each command buffer is ready, and its commands went to the driver as they came.
        unsafe { self.queues.run(&self.objects, batch) }
    }

    pub fn write_memory(&mut self, state: &State, write: &HostWrite, bytes: &mut [u8]) -> Result<()> {
        self.addresses.write(state, &mut self.memory, write, bytes)
    }

    pub fn restore(&mut self, tracker: &Tracker, snapshot: &Snapshot, parts: Vec<Vec<u8>>) -> Result<()> {
        let upload = self.addresses.next_restore();
        if tracker.state.opaque.structures.contains_key(&snapshot.resource) {
            let (mut commands, late) = self.commands();
            return late.translator.restore(&mut commands, &tracker.state, Source::decode(snapshot, parts)?);
        }
        if let Some(pool) = tracker.state.query_pools.get(&snapshot.resource) {
            for (part, bytes) in snapshot.parts.iter().zip(&parts) {
                self.late.earlier_queries.restore(snapshot.resource, pool, part, bytes);
            }
        }
        self.contents(tracker, snapshot).restore(parts, Some(upload))?;
        let (mut commands, late) = self.commands();
        late.restored(&mut commands, &tracker.state, snapshot)
    }

    pub fn keeps_discarded(&mut self) -> Result<bool> {
        let queue = self.queues.main();
        Ok(!queue.flags.contains(ash::vk::QueueFlags::GRAPHICS) || self.copier.keeps_discarded(queue)?)
    }

    pub fn can_mend(&self, id: Id) -> bool {
        self.adapter.images().is_writable(id)
    }

    pub fn read_ahead(&mut self, tracker: &Tracker, snapshots: &[Snapshot]) -> Result<ReadAhead> {
        let queue = snapshots
            .iter()
            .map(|snapshot| snapshot.queue)
            .find(|queue| !queue.is_null())
            .unwrap_or_default();
        let alike = snapshots.iter().filter(|snapshot| snapshot.queue == queue);
        let items = alike
            .filter_map(|snapshot| Some((snapshot, self.contents(tracker, snapshot).buffer_items()?)))
            .collect();
        ReadAhead::read(&mut self.copier, self.queues.get(queue), items)
    }

    pub fn is_moved_address(&self, word: u64) -> bool {
        self.addresses.is_moved(word)
    }

    pub fn put_captured_addresses(&self, start: u64, expected: &[u8], bytes: &mut [u8]) {
        self.addresses.move_back(start, expected, bytes);
    }

    pub fn relocated(&self, word: u64) -> Option<u64> {
        self.addresses.moved(word)
    }

    pub fn contents<'b>(&'b mut self, tracker: &'b Tracker, snapshot: &'b Snapshot) -> Contents<'b> {
        let Dispatcher { plan, objects, memory, adapter, addresses, queues, copier, notes, .. } = self;
        Contents {
            tracker,
            snapshot,
            plan,
            objects,
            memory,
            images: adapter.images(),
            addresses,
            queues,
            copier,
            notes,
        }
    }
}

/// This also keeps the GPUs borrowed until the device has gone.
impl Drop for Dispatcher<'_> {
    fn drop(&mut self) {
        self.destroy_all();
    }
}
