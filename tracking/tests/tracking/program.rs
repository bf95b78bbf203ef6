//! A builder of calls: a program with one device, whose calls go straight into a tracker.

use ash::vk;
use std::ops::Range;
use vkrepro_api::view::*;
use vkrepro_api::{Call, Id, Result};
use vkrepro_tracking::contents::Footprint;
use vkrepro_tracking::ledger::Ledger;
use vkrepro_tracking::state::Batch;
use vkrepro_tracking::{DeviceInfo, Entry, Fact, ImageFacts, Tracker};

/// The device's memory types.
pub const DEVICE_LOCAL: u32 = 0;
pub const HOST_VISIBLE: u32 = 1;

#[derive(Default)]
pub struct Program {
    pub tracker: Tracker,
    pub ledger: Ledger,
    pub device: Id,
    pub queue: Id,
    pub pool: Id,
    last_id: u64,
}

impl Program {
    pub fn new() -> Program {
        let mut program = Program::default();
        let device = program.create(vkCreateDevice::default().with_create_info(Default::default()));
        let types = [vk::MemoryPropertyFlags::DEVICE_LOCAL, vk::MemoryPropertyFlags::HOST_VISIBLE];
        let info =
            DeviceInfo { memory_types: types.map(|flags| flags.as_raw()).into(), ..DeviceInfo::default() };
        program.follow(Entry::Fact(Fact::Device { device, info })).unwrap();
        program.device = device;
        program.queue = program.create(vkGetDeviceQueue::default());
        program.pool = program.create(vkCreateCommandPool::default().with_create_info(Default::default()));
        program
    }

    /// Returns the work that the entry lets run, and what that touches.
    pub fn follow(&mut self, entry: Entry) -> Result<(Vec<Batch>, Footprint)> {
        let (outcome, footprint) = self.tracker.follow(&entry)?;
        self.ledger.observe(&self.tracker.state, &entry);
        outcome.ended.iter().for_each(|(_, id)| self.ledger.release(*id));
        Ok((outcome.batches, footprint))
    }

    /// Makes a call, on the device unless it has a subject. Returns the numbers of the submissions
    /// that it lets run, which count from 1.
    #[track_caller]
    pub fn call(&mut self, call: impl Into<Call>) -> Vec<u64> {
        let mut call = call.into();
        call.set_subject(call.subject().non_null().unwrap_or(self.device));
        self.follow(Entry::Call(call)).unwrap().0.iter().map(|batch| batch.submit).collect()
    }

    pub fn new_id(&mut self) -> Id {
        self.last_id += 1;
        Id(self.last_id)
    }

    /// Makes a call that hands out one object.
    #[track_caller]
    pub fn create(&mut self, call: impl Into<Call>) -> Id {
        let (mut call, id) = (call.into(), self.new_id());
        call.set_outputs(&[id]);
        self.call(call);
        id
    }

    pub fn second_queue(&mut self) -> Id {
        self.create(vkGetDeviceQueue::default().with_queue_index(1))
    }

    pub fn binary_semaphore(&mut self) -> Id {
        self.create(vkCreateSemaphore::default().with_create_info(Default::default()))
    }

    pub fn timeline(&mut self, value: u64) -> Id {
        let kind = VkSemaphoreTypeCreateInfo::default().with_semaphore_type(vk::SemaphoreType::TIMELINE);
        let info = VkSemaphoreCreateInfo::default().with_next(kind.with_initial_value(value));
        self.create(vkCreateSemaphore::default().with_create_info(info))
    }

    pub fn fence(&mut self) -> Id {
        self.create(vkCreateFence::default().with_create_info(Default::default()))
    }

    pub fn event(&mut self) -> Id {
        self.create(vkCreateEvent::default().with_create_info(Default::default()))
    }

    pub fn memory(&mut self, size: u64, kind: u32) -> Id {
        let info = VkMemoryAllocateInfo::default().with_allocation_size(size).with_memory_type_index(kind);
        self.create(vkAllocateMemory::default().with_allocate_info(info))
    }

    pub fn unbound_buffer(&mut self, size: u64) -> Id {
        self.create(vkCreateBuffer::default().with_create_info(VkBufferCreateInfo::default().with_size(size)))
    }

    pub fn buffer_in(&mut self, memory: Id, place: Range<u64>) -> Id {
        let buffer = self.unbound_buffer(place.end - place.start);
        let bind = vkBindBufferMemory::default().with_buffer(buffer).with_memory(memory);
        self.call(bind.with_memory_offset(place.start));
        buffer
    }

    /// A buffer with device-local memory of its own.
    pub fn buffer(&mut self, size: u64) -> Id {
        let memory = self.memory(size, DEVICE_LOCAL);
        self.buffer_in(memory, 0..size)
    }

    /// An optimally tiled RGBA8 image of 4 by 4 texels, with memory of its own.
    pub fn image(&mut self) -> Id {
        let memory = self.memory(4096, DEVICE_LOCAL);
        self.image_in(memory)
    }

    /// The same in the first 64 bytes of a memory.
    pub fn image_in(&mut self, memory: Id) -> Id {
        let info = VkImageCreateInfo::default()
            .with_image_type(vk::ImageType::TYPE_2D)
            .with_format(vk::Format::R8G8B8A8_UNORM)
            .with_extent(VkExtent3D::from_sides([4, 4, 1]))
            .with_mip_levels(1)
            .with_array_layers(1)
            .with_samples(vk::SampleCountFlags::TYPE_1);
        let image = self.create(vkCreateImage::default().with_create_info(info));
        let facts = ImageFacts { image, size: 64, format_features: 0, linear: Vec::new() };
        self.follow(Entry::ImageFacts(facts)).unwrap();
        self.call(vkBindImageMemory::default().with_image(image).with_memory(memory));
        image
    }

    pub fn primary(&mut self, commands: impl IntoIterator<Item = Call>) -> Id {
        self.record(vk::CommandBufferLevel::PRIMARY, commands)
    }

    pub fn secondary(&mut self, commands: impl IntoIterator<Item = Call>) -> Id {
        self.record(vk::CommandBufferLevel::SECONDARY, commands)
    }

    fn record(&mut self, level: vk::CommandBufferLevel, commands: impl IntoIterator<Item = Call>) -> Id {
        let info = VkCommandBufferAllocateInfo::default().with_command_pool(self.pool).with_level(level);
        let id = self.create(
            vkAllocateCommandBuffers::default().with_allocate_info(info.with_command_buffer_count(1)),
        );
        let begin = vkBeginCommandBuffer::default().with_begin_info(Default::default()).into();
        for mut call in [begin].into_iter().chain(commands).chain([vkEndCommandBuffer::default().into()]) {
            call.set_subject(id);
            self.call(call);
        }
        id
    }

    /// Records the commands and submits them.
    #[track_caller]
    pub fn run(&mut self, commands: impl IntoIterator<Item = Call>) -> Footprint {
        let id = self.primary(commands);
        self.follow(Entry::Call(on(self.queue).running(id).into())).unwrap().1
    }
}

/// A `vkQueueSubmit` of one batch.
pub struct Submit(Batch);

pub fn on(queue: Id) -> Submit {
    Submit(Batch::of(queue, Vec::new()))
}

impl Submit {
    pub fn running(mut self, command_buffer: Id) -> Submit {
        self.0.command_buffers.push(command_buffer);
        self
    }

    pub fn waiting(mut self, semaphore: Id, value: u64) -> Submit {
        self.0.waits.push((semaphore, value));
        self
    }

    pub fn signalling(mut self, semaphore: Id, value: u64) -> Submit {
        self.0.signals.push((semaphore, value));
        self
    }

    pub fn fenced(mut self, fence: Id) -> Submit {
        self.0.fence = fence;
        self
    }
}

impl From<Submit> for Call {
    fn from(submit: Submit) -> Call {
        submit.0.to_call()
    }
}

pub fn signal(semaphore: Id, value: u64) -> Call {
    let info = VkSemaphoreSignalInfo::default().with_semaphore(semaphore).with_value(value);
    vkSignalSemaphore::default().with_signal_info(info).into()
}

pub fn fill(buffer: Id, offset: u64, size: u64) -> Call {
    vkCmdFillBuffer::default().with_dst_buffer(buffer).with_dst_offset(offset).with_size(size).into()
}

pub fn copy(source: Id, range: Range<u64>, target: Id, offset: u64) -> Call {
    let region = VkBufferCopy::default().with_src_offset(range.start).with_size(range.end - range.start);
    let call = vkCmdCopyBuffer::default().with_src_buffer(source).with_dst_buffer(target);
    call.with_regions(vec![region.with_dst_offset(offset)]).into()
}

pub fn execute(secondary: Id) -> Call {
    vkCmdExecuteCommands::default().with_command_buffers(vec![secondary]).into()
}
