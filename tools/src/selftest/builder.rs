//! Writes traces by hand: the calls that a small program would make, with the reference model's
//! results as the expected contents.

use crate::edit::rewriter::Rewriter;
use crate::input::Input;
use crate::replaying::Job;
use anyhow::Result;
use ash::vk::{self, ImageLayout};
use vkrepro_api::{Call, CallId as C, F, FormatDef, Id, Kind, Struct, Value, structs as s};
use vkrepro_format::container::Trace;
use vkrepro_tracking::state::{Batch, Image};
use vkrepro_tracking::{DeviceInfo, Ending, Entry, Fact};

const GENERAL: u32 = ImageLayout::GENERAL.as_raw() as u32;

pub struct Builder {
    entries: Vec<Entry>,
    last_id: u64,
    device: Id,
    queue: Id,
    commands: Id,
    recording: Vec<Call>,
}

/// What a case needs to know about an image.
#[derive(Clone, Copy)]
pub struct Shape {
    pub format: &'static FormatDef,
    pub kind: vk::ImageType,
    pub extent: [u32; 3],
    pub mips: u32,
    pub layers: u32,
    pub samples: u32,
    pub attachment: bool,
    pub mutable: bool,
}

/// What a render pass covers: a first layer and a count, a rectangle, and the value of its load-op clear.
pub struct Scope {
    pub layers: [u32; 2],
    pub area: [u32; 4],
    pub load: Option<[u32; 4]>,
}

/// One attachment clear. Its layers count from the view's first.
pub struct Patch {
    pub aspects: u32,
    pub words: [u32; 4],
    pub place: [u32; 4],
    pub layers: [u32; 2],
}

pub fn list(items: impl IntoIterator<Item = impl Into<Value>>) -> Value {
    items.into_iter().collect()
}

pub fn range(aspects: u32, mips: [u32; 2], layers: [u32; 2]) -> Struct {
    let range = Struct::new(&s::VkImageSubresourceRange).with(F::aspectMask, aspects);
    range
        .with(F::baseMipLevel, mips[0])
        .with(F::levelCount, mips[1])
        .with(F::baseArrayLayer, layers[0])
        .with(F::layerCount, layers[1])
}

pub fn rect([x, y, width, height]: [u32; 4]) -> Struct {
    let extent = Struct::new(&s::VkExtent2D).with(F::width, width).with(F::height, height);
    Struct::new(&s::VkRect2D)
        .with(F::offset, Struct::new(&s::VkOffset2D).with(F::x, x).with(F::y, y))
        .with(F::extent, extent)
}

fn color(words: [u32; 4]) -> Struct {
    Struct::new(&s::VkClearColorValue).with(F::uint32, list(words))
}

fn clear_value(words: [u32; 4]) -> Struct {
    Struct::new(&s::VkClearValue).with(F::color, color(words))
}

impl Shape {
    pub fn flat(format: &'static FormatDef, width: u32, height: u32) -> Shape {
        Shape {
            format,
            kind: vk::ImageType::TYPE_2D,
            extent: [width, height, 1],
            mips: 1,
            layers: 1,
            samples: 1,
            attachment: false,
            mutable: false,
        }
    }

    pub fn aspects(&self) -> u32 {
        self.format.aspects(u32::MAX).fold(0, |all, aspect| all | aspect.flags().as_raw())
    }

    fn create_info(&self) -> Struct {
        use vk::ImageUsageFlags as Usage;
        let attachment = if self.format.is_depth_stencil() {
            Usage::DEPTH_STENCIL_ATTACHMENT
        } else {
            Usage::COLOR_ATTACHMENT
        };
        let usage = Usage::TRANSFER_DST
            | Usage::TRANSFER_SRC
            | if self.attachment { attachment } else { Usage::empty() };
        let [width, height, depth] = self.extent;
        Struct::new(&s::VkImageCreateInfo)
            .with(F::flags, if self.mutable { vk::ImageCreateFlags::MUTABLE_FORMAT.as_raw() } else { 0 })
            .with(F::imageType, self.kind.as_raw())
            .with(F::format, self.format.value)
            .with(
                F::extent,
                Struct::new(&s::VkExtent3D)
                    .with(F::width, width)
                    .with(F::height, height)
                    .with(F::depth, depth),
            )
            .with(F::mipLevels, self.mips)
            .with(F::arrayLayers, self.layers)
            .with(F::samples, self.samples)
            .with(F::usage, usage.as_raw())
    }
}

impl Builder {
    /// The calls are those of a program on a device with one queue and one memory type, and with
    /// the version and extensions given.
    pub fn new(api_version: u32, extensions: &[&str]) -> Builder {
        let mut builder = Builder {
            entries: Vec::new(),
            last_id: 0,
            device: Id::NULL,
            queue: Id::NULL,
            commands: Id::NULL,
            recording: Vec::new(),
        };
        builder.entries.push(Entry::Fact(Fact::Program {
            name: "vkrepro selftest".into(),
            vkrepro: env!("CARGO_PKG_VERSION").into(),
        }));
        let queues =
            Struct::new(&s::VkDeviceQueueCreateInfo).with(F::pQueuePriorities, list([1f32.to_bits()]));
        let info = Struct::new(&s::VkDeviceCreateInfo)
            .with(F::pQueueCreateInfos, list([queues]))
            .with(F::ppEnabledExtensionNames, list(extensions.iter().copied()));
        builder.device = builder.create(C::vkCreateDevice, info);
        let (queue_families, memory_types) =
            (vec![(0b111, 1)], vec![vk::MemoryPropertyFlags::DEVICE_LOCAL.as_raw()]);
        let info = DeviceInfo {
            name: "the reference model".into(),
            api_version,
            device_api_version: api_version,
            queue_families,
            memory_types,
            ..DeviceInfo::default()
        };
        builder.entries.push(Entry::Fact(Fact::Device { device: builder.device, info }));
        builder.queue = builder.make(Call::new(C::vkGetDeviceQueue));
        let pool = builder.create(
            C::vkCreateCommandPool,
            Struct::new(&s::VkCommandPoolCreateInfo)
                .with(F::flags, vk::CommandPoolCreateFlags::RESET_COMMAND_BUFFER.as_raw()),
        );
        let info = Struct::new(&s::VkCommandBufferAllocateInfo)
            .with(F::commandPool, pool)
            .with(F::commandBufferCount, 1);
        builder.commands = builder.make(Call::new(C::vkAllocateCommandBuffers).with(F::pAllocateInfo, info));
        builder
    }

    fn call(&mut self, call: Call) {
        self.entries.push(Entry::Call(call.with(F::device, self.device)));
    }

    fn make(&mut self, mut call: Call) -> Id {
        self.last_id += 1;
        let id = Id(self.last_id);
        if let Some(field) = call.id.created() {
            call.set(
                field.name,
                if field.shape == vkrepro_api::Shape::Pointer { id.into() } else { list([id]) },
            );
        }
        self.call(call);
        id
    }

    fn create(&mut self, id: C, info: Struct) -> Id {
        self.make(Call::new(id).with(F::pCreateInfo, info))
    }

    /// Names a resource and gives it memory.
    fn furnish(&mut self, kind: Kind, id: Id, name: &str, size: u64) {
        let info = Struct::new(&s::VkDebugUtilsObjectNameInfoEXT)
            .with(F::objectType, kind as u32)
            .with(F::objectHandle, id)
            .with(F::pObjectName, name);
        self.call(Call::new(C::vkSetDebugUtilsObjectNameEXT).with(F::pNameInfo, info));
        let memory = self.make(
            Call::new(C::vkAllocateMemory)
                .with(F::pAllocateInfo, Struct::new(&s::VkMemoryAllocateInfo).with(F::allocationSize, size)),
        );
        let bind = if kind == Kind::Buffer { C::vkBindBufferMemory } else { C::vkBindImageMemory };
        self.call(Call::new(bind).with(F::buffer, id).with(F::image, id).with(F::memory, memory));
    }

    pub fn buffer(&mut self, name: &str, size: u64) -> Id {
        let usage = vk::BufferUsageFlags::TRANSFER_DST | vk::BufferUsageFlags::TRANSFER_SRC;
        let id = self.create(
            C::vkCreateBuffer,
            Struct::new(&s::VkBufferCreateInfo).with(F::size, size).with(F::usage, usage.as_raw()),
        );
        self.furnish(Kind::Buffer, id, name, size);
        id
    }

    /// An image in the general layout.
    pub fn image(&mut self, name: &str, shape: &Shape) -> Id {
        let info = shape.create_info();
        let size = Image::new(&info).map_or(1, |image| {
            image.subresources().map(|plane| image.subresource_bytes(plane.aspect, plane.mip)).sum()
        });
        let id = self.create(C::vkCreateImage, info);
        self.furnish(Kind::Image, id, name, size);
        let barrier =
            Struct::image_barrier(id, range(shape.aspects(), [0, u32::MAX], [0, u32::MAX]), 0, GENERAL);
        self.recording.push(Call::full_barrier().with(F::pImageMemoryBarriers, list([barrier])));
        id
    }

    /// Adds a command, and a barrier after it.
    pub fn command(&mut self, call: Call) {
        self.recording.extend([call, Call::full_barrier()]);
    }

    pub fn fill(&mut self, buffer: Id, offset: u64, size: u64, word: u32) {
        self.command(
            Call::new(C::vkCmdFillBuffer)
                .with(F::dstBuffer, buffer)
                .with(F::dstOffset, offset)
                .with(F::size, size)
                .with(F::data, word),
        );
    }

    pub fn update(&mut self, buffer: Id, offset: u64, bytes: Vec<u8>) {
        self.command(
            Call::new(C::vkCmdUpdateBuffer)
                .with(F::dstBuffer, buffer)
                .with(F::dstOffset, offset)
                .with(F::pData, bytes),
        );
    }

    /// For depth and stencil, the first two words count.
    pub fn clear(&mut self, image: Id, shape: &Shape, ranges: Vec<Struct>, words: [u32; 4]) {
        let call = match shape.format.is_depth_stencil() {
            true => Call::new(C::vkCmdClearDepthStencilImage).with(
                F::pDepthStencil,
                Struct::new(&s::VkClearDepthStencilValue).with(F::depth, words[0]).with(F::stencil, words[1]),
            ),
            false => Call::new(C::vkCmdClearColorImage).with(F::pColor, color(words)),
        };
        self.command(call.with(F::image, image).with(F::imageLayout, GENERAL).with(F::pRanges, list(ranges)));
    }

    /// A render pass on an image seen as `view`, with a vkCmdClearAttachments for each patch.
    pub fn pass(
        &mut self,
        image: Id,
        shape: &Shape,
        view: &FormatDef,
        Scope { layers, area, load }: Scope,
        clears: &[Patch],
    ) {
        let info = Struct::new(&s::VkImageViewCreateInfo)
            .with(F::image, image)
            .with(F::viewType, vk::ImageViewType::TYPE_2D_ARRAY.as_raw())
            .with(F::format, view.value);
        let image_view = self.create(
            C::vkCreateImageView,
            info.with(F::subresourceRange, range(shape.aspects(), [0, 1], layers)),
        );
        let operation =
            if load.is_some() { vk::AttachmentLoadOp::CLEAR } else { vk::AttachmentLoadOp::LOAD }.as_raw();
        let attachment = Struct::new(&s::VkAttachmentDescription)
            .with(F::format, view.value)
            .with(F::samples, shape.samples)
            .with(F::loadOp, operation)
            .with(F::stencilLoadOp, operation);
        let reference = Struct::new(&s::VkAttachmentReference).with(F::layout, GENERAL);
        let subpass = match shape.format.is_depth_stencil() {
            true => Struct::new(&s::VkSubpassDescription).with(F::pDepthStencilAttachment, reference),
            false => Struct::new(&s::VkSubpassDescription).with(F::pColorAttachments, list([reference])),
        };
        let attachments = list([attachment.with(F::initialLayout, GENERAL).with(F::finalLayout, GENERAL)]);
        let pass = self.create(
            C::vkCreateRenderPass,
            Struct::new(&s::VkRenderPassCreateInfo)
                .with(F::pAttachments, attachments)
                .with(F::pSubpasses, list([subpass])),
        );
        let info = Struct::new(&s::VkFramebufferCreateInfo)
            .with(F::renderPass, pass)
            .with(F::pAttachments, list([image_view]));
        let framebuffer = self.create(
            C::vkCreateFramebuffer,
            info.with(F::width, shape.extent[0]).with(F::height, shape.extent[1]).with(F::layers, layers[1]),
        );
        let begin = Struct::new(&s::VkRenderPassBeginInfo)
            .with(F::renderPass, pass)
            .with(F::framebuffer, framebuffer)
            .with(F::renderArea, rect(area));
        self.recording.push(
            Call::new(C::vkCmdBeginRenderPass)
                .with(F::pRenderPassBegin, begin.with(F::pClearValues, list(load.map(clear_value)))),
        );
        for Patch { aspects, words, place, layers } in clears {
            let attachment = Struct::new(&s::VkClearAttachment)
                .with(F::aspectMask, *aspects)
                .with(F::clearValue, clear_value(*words));
            let place = Struct::new(&s::VkClearRect)
                .with(F::rect, rect(*place))
                .with(F::baseArrayLayer, layers[0])
                .with(F::layerCount, layers[1]);
            self.recording.push(
                Call::new(C::vkCmdClearAttachments)
                    .with(F::pAttachments, list([attachment]))
                    .with(F::pRects, list([place])),
            );
        }
        self.command(Call::new(C::vkCmdEndRenderPass));
    }

    /// Submits what has been recorded.
    pub fn submit(&mut self) {
        let begin =
            Call::new(C::vkBeginCommandBuffer).with(F::pBeginInfo, Struct::new(&s::VkCommandBufferBeginInfo));
        for call in [begin]
            .into_iter()
            .chain(std::mem::take(&mut self.recording))
            .chain([Call::new(C::vkEndCommandBuffer)])
        {
            self.call(call.with(F::commandBuffer, self.commands));
        }
        self.call(Batch::of(self.queue, vec![self.commands]).to_call());
        self.call(Call::new(C::vkQueueWaitIdle).with(F::queue, self.queue));
    }

    pub fn finish(self) -> Result<Input> {
        let blank = Input::temporary(|path| {
            let source = Trace::empty();
            let mut rewriter = Rewriter::new(&source, path)?;
            for entry in self.entries {
                let waits = entry.as_call().is_some_and(|call| call.id == C::vkQueueWaitIdle);
                rewriter.push(entry)?;
                if waits {
                    rewriter.checkpoint()?;
                }
            }
            rewriter.finish_as(None, Some(Ending::Exited))
        })?;
        Job::on_model().record(&blank, true)
    }
}
