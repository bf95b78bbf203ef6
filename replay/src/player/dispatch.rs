//! Holds the parts of a replay, and takes each call to those that it concerns.

use super::adapt::Adapter;
use super::addresses::Addresses;
use super::aligned_copies::AlignedCopies;
use super::contents::Contents;
use super::descriptors::Pools;
use super::device::Device;
use super::families::Families;
use super::memory::Memory;
use super::notes::Notes;
use super::objects::Objects;
use super::omissions::Omissions;
use super::own_commands::OwnCommands;
use super::push::Pushes;
use super::queues::Queues;
use crate::error::{Error, Result};
use crate::gpus::{Gpu, Gpus};
use crate::plan::Plan;
use crate::portable;
use std::rc::Rc;
use vkrepro_api::view::*;
use vkrepro_api::{Call, Id, Kind, Replay};
use vkrepro_format::codec::Handles;
use vkrepro_format::container::Summary;
use vkrepro_snapshot::{Copier, Queue};
use vkrepro_tracking::execute::flat_commands;
use vkrepro_tracking::state::{Batch, State, swapchain_image};
use vkrepro_tracking::{HostWrite, Snapshot, Tracker, UNFINISHED};

const RELOCATED: &str =
    "buffer device addresses were relocated in constants and uploaded data, and allowed for when comparing";

/// The fields are dropped in order, so objects go before their memory, and the copier before the device.
pub struct Dispatcher<'a> {
    plan: Rc<Plan>,
    notes: Notes,
    omissions: Omissions,
    adapter: Adapter<'a>,
    addresses: Addresses,
    /// There when some descriptors need copies of their ranges. Command buffers are then recorded
    /// when they are submitted, so that the copies can go between their commands.
    aligned_copies: Option<AlignedCopies<'a>>,
    pools: Pools,
    pushes: Pushes,
    objects: Objects,
    copier: Copier,
    memory: Memory,
    queues: Queues,
}

impl<'a> Dispatcher<'a> {
    /// # Safety
    /// The plan was made for that GPU.
    pub unsafe fn new(plan: Plan, summary: &Summary, gpus: &'a Gpus, gpu: &'a Gpu) -> Result<Self> {
        let (plan, info) = (Rc::new(plan), &gpu.profile.info);
        let families = Families::choose(&plan, summary, &info.queue_families)?;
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
            addresses: Addresses::default(),
            pools: Pools::default(),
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
        self.aligned_copies.is_some()
    }

    /// Whether a call on a command buffer goes to the driver as it comes.
    #[inline]
    pub fn records_now(&self, call: &Call) -> bool {
        !self.records_late() && !self.omissions.skips_recording_of(call)
    }

    #[inline]
    pub fn record(&mut self, state: &State, index: u64, call: &mut Call) -> Result<()> {
        self.prepare(state, index, call, |objects, call| objects.invoke(call).map(drop))
    }

    /// Makes a command fit the device, and gives `then` whatever commands stand for it.
    #[inline]
    fn prepare(
        &mut self,
        state: &State,
        index: u64,
        call: &mut Call,
        mut then: impl FnMut(&mut Objects, &Call) -> Result<()>,
    ) -> Result<()> {
        if call.id.replay() == Replay::Ignore
            || call.id.is_clear() && self.omissions.skips_clear(state, index, call, &mut self.notes)
        {
            return Ok(());
        }
        if portable::is_plain(call.id) {
            self.follow_buffers(state, call)?;
            return then(&mut self.objects, call);
        }
        let mut second = portable::rewrite(call)?;
        for call in std::iter::once(call).chain(&mut second) {
            self.adapt(state, call)?;
            if self.plan.emulates_push
                && let Some(push) = call.view()
            {
                *call = self.pushes.bind_for(&mut self.objects, push)?.into();
            }
            then(&mut self.objects, call)?;
        }
        Ok(())
    }

    /// Moves the addresses, descriptors and offsets of buffers that are not where they were.
    #[inline]
    fn follow_buffers(&mut self, state: &State, call: &mut Call) -> Result<()> {
        if self.addresses.any_moved() {
            self.addresses.relocate_call(call);
        }
        if let Some(copies) = &mut self.aligned_copies {
            copies.redirect(state, call, &mut self.notes)?;
        }
        if self.memory.paddings().any() {
            self.memory.paddings().apply(call);
        }
        Ok(())
    }

    fn adapt(&mut self, state: &State, call: &mut Call) -> Result<()> {
        self.follow_buffers(state, call)?;
        self.adapter.adapt(state, call, self.queues.families(), self.memory.paddings())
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
                self.pushes.drop_sets(&mut self.objects, call.subject());
            }
            Args::vkEndCommandBuffer(_) => {}
            _ => return self.forward(state, call),
        }
        if self.records_now(&call) { self.forward(state, call) } else { Ok(()) }
    }

    fn forward(&mut self, state: &State, mut call: Call) -> Result<()> {
        self.adapt(state, &mut call)?;
        let objects = &mut self.objects;
        match call.typed() {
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
        objects.create(&call)
    }

    fn rebuild(&mut self, state: &State, call: &Call, rebuilt: RebuiltCall<'_>) -> Result<()> {
        use RebuiltCall::*;
        let mut bind = |kind, id| self.memory.bind(state, &self.objects, kind, id, &mut self.notes);
        match rebuilt {
            // One device was made at the start, and work runs when the tracker releases its batches.
            vkCreateDevice(_) | vkQueueSubmit(_) | vkQueueSubmit2(_) => {}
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
            vkGetBufferDeviceAddress(_) if call.result == UNFINISHED => {}
            vkGetBufferDeviceAddress(get) => self.learn_address(state, get.info()?.buffer(), call)?,
            vkCopyImageToImage(_)
            | vkCopyMemoryToImage(_)
            | vkResetQueryPool(_)
            | vkTransitionImageLayout(_) => {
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

    fn learn_address(&mut self, state: &State, id: Id, call: &Call) -> Result<()> {
        let usable = self.plan.enabled.features.contains("bufferDeviceAddress") && self.memory.is_bound(id);
        let Some(buffer) = state.buffers.get(&id).filter(|_| usable) else { return Ok(()) };
        let own = self.objects.invoke(call)?.wrapping_add(self.memory.paddings().of(id));
        let Some(stale) = self.addresses.learn(call.result, own, buffer.size) else { return Ok(()) };
        self.notes.add(RELOCATED.into());
        stale.iter().try_for_each(|site| {
            self.memory.write(state, site.memory, site.offset, &site.address.to_le_bytes())
        })
    }

    pub fn destroy(&mut self, kind: Kind, id: Id) -> Result<()> {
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
        self.memory.release(id)
    }

    pub fn destroy_all(&mut self) {
        self.pushes.drop_all_sets(&mut self.objects);
        self.objects.destroy_all();
    }

    pub fn run_batch(&mut self, state: &State, batch: &Batch) -> Result<()> {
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
        if self.records_late() {
            let queue = self.queues.get(batch.queue);
            return batch.command_buffers.iter().try_for_each(|id| self.record_and_run(state, queue, *id));
        }
        // SAFETY: each command buffer is ready, and its commands went to the driver as they came.
        unsafe { self.queues.run(&self.objects, batch) }
    }

    /// Records a command buffer now, with aligned copies around each command or render pass instance.
    fn record_and_run(&mut self, state: &State, queue: Queue, id: Id) -> Result<()> {
        let mut calls = Vec::new();
        for group in flat_commands(state, id)?.chunk_by_mut(|_, next| next.in_pass) {
            let (mut own, mut reads, mut writes) = (Vec::new(), Vec::new(), Vec::new());
            for command in group {
                if command.call.id.is_draw() || command.call.id.is_dispatch() {
                    reads.append(&mut command.reads);
                    writes.append(&mut command.writes);
                }
                command.call.set_subject(id);
                self.prepare(state, command.index, &mut command.call, |_, call| {
                    own.push(call.clone());
                    Ok(())
                })?;
            }
            calls.extend(match &self.aligned_copies {
                Some(copies) => copies.surround(state, own, &reads, &writes),
                None => own,
            });
        }
        let outcome =
            OwnCommands { copier: &mut self.copier, objects: &mut self.objects, queue }.run(&mut calls);
        self.pushes.drop_sets(&mut self.objects, id);
        outcome
    }

    pub fn write_memory(&mut self, state: &State, write: &HostWrite, mut bytes: &mut [u8]) -> Result<()> {
        for range in write.ranges() {
            let Some(run) = bytes.split_off_mut(..(range.end - range.start) as usize) else {
                return Err(Error::invalid("a host write has fewer bytes than its ranges"));
            };
            self.addresses.relocate_host_write(write.memory, range.start, run);
            self.memory.write(state, write.memory, range.start, run)?;
        }
        Ok(())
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
