//! Writes the calls that a small program would make as a trace, with blank checkpoints.

use super::image::{ImageSpec, range};
use anyhow::Result;
use ash::vk::{self, ImageLayout};
use vkrepro_api::view::*;
use vkrepro_api::{Call, FormatDef, Id, Kind};
use vkrepro_edit::{Rewriter, TraceFile};
use vkrepro_format::container::Trace;
use vkrepro_tracking::state::Image;
use vkrepro_tracking::{DeviceInfo, Ending, Entry, Fact};

#[derive(Default)]
pub struct Builder {
    /// For each submission, the entries before it and its commands.
    submissions: Vec<(Vec<Entry>, Vec<Call>)>,
    /// The same for the next one.
    entries: Vec<Entry>,
    recording: Vec<Call>,
    last_id: u64,
    device: Id,
    queue: Id,
    commands: Id,
}

/// What a render pass covers: a first layer and a count, a rectangle, and the value of its load-op clear.
pub struct Scope {
    pub layers: [u32; 2],
    pub area: [u32; 4],
    pub load: Option<[u32; 4]>,
}

/// One attachment clear. Its layers count from the view's first.
pub struct Patch {
    pub aspects: vk::ImageAspectFlags,
    pub words: [u32; 4],
    pub place: [u32; 4],
    pub layers: [u32; 2],
}

fn rect([x, y, width, height]: [u32; 4]) -> VkRect2D {
    VkRect2D::new([x as i32, y as i32], [width, height])
}

impl Patch {
    fn command(&self) -> Call {
        let attachment = VkClearAttachment::default()
            .with_aspect_mask(self.aspects)
            .with_clear_value(VkClearValue::from_words(self.words));
        let place = VkClearRect::default()
            .with_rect(rect(self.place))
            .with_base_array_layer(self.layers[0])
            .with_layer_count(self.layers[1]);
        vkCmdClearAttachments::default().with_attachments(vec![attachment]).with_rects(vec![place]).into()
    }
}

impl Builder {
    /// The calls are those of a program on a device with one queue and one memory type, and with
    /// the version and extensions given.
    pub fn new(api_version: u32, extensions: &[&str]) -> Builder {
        let mut builder = Builder::default();
        builder.entries.push(Entry::Fact(Fact::Program {
            name: "vkrepro selftest".into(),
            vkrepro: env!("CARGO_PKG_VERSION").into(),
        }));
        let info = VkDeviceCreateInfo::default()
            .with_queue_create_infos(vec![
                VkDeviceQueueCreateInfo::default().with_queue_priorities(vec![1.0]),
            ])
            .with_enabled_extension_names(extensions.iter().map(|name| name.to_string()).collect());
        builder.device = builder.make(vkCreateDevice::default().with_create_info(info));
        let abilities = vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE | vk::QueueFlags::TRANSFER;
        let info = DeviceInfo {
            name: "the reference model".into(),
            api_version,
            device_api_version: api_version,
            queue_families: vec![(abilities.as_raw(), 1)],
            memory_types: vec![vk::MemoryPropertyFlags::DEVICE_LOCAL.as_raw()],
            ..DeviceInfo::default()
        };
        builder.entries.push(Entry::Fact(Fact::Device { device: builder.device, info }));
        builder.queue = builder.make(vkGetDeviceQueue::default());
        let info =
            VkCommandPoolCreateInfo::default().with_flags(vk::CommandPoolCreateFlags::RESET_COMMAND_BUFFER);
        let pool = builder.make(vkCreateCommandPool::default().with_create_info(info));
        let info =
            VkCommandBufferAllocateInfo::default().with_command_pool(pool).with_command_buffer_count(1);
        builder.commands = builder.make(vkAllocateCommandBuffers::default().with_allocate_info(info));
        builder
    }

    /// Adds a call on the device.
    fn call(&mut self, call: impl Into<Call>) {
        let mut call = call.into();
        call.set_subject(self.device);
        self.entries.push(Entry::Call(call));
    }

    fn make(&mut self, call: impl Into<Call>) -> Id {
        self.last_id += 1;
        let (id, mut call) = (Id(self.last_id), call.into());
        call.set_outputs(&[id]);
        self.call(call);
        id
    }

    /// Names a resource, and returns memory for it.
    fn name_and_allocate(&mut self, kind: Kind, id: Id, name: &str, size: u64) -> Id {
        let info = VkDebugUtilsObjectNameInfoEXT::default()
            .with_object_type(vk::ObjectType::from_raw(kind as i32))
            .with_object_handle(Some(id))
            .with_object_name(Some(name.into()));
        self.call(vkSetDebugUtilsObjectNameEXT::default().with_name_info(info));
        let info = VkMemoryAllocateInfo::default().with_allocation_size(size);
        self.make(vkAllocateMemory::default().with_allocate_info(info))
    }

    pub fn buffer(&mut self, name: &str, size: u64) -> Id {
        let usage = vk::BufferUsageFlags::TRANSFER_DST | vk::BufferUsageFlags::TRANSFER_SRC;
        let info = VkBufferCreateInfo::default().with_size(size).with_usage(usage);
        let id = self.make(vkCreateBuffer::default().with_create_info(info));
        let memory = self.name_and_allocate(Kind::Buffer, id, name, size);
        self.call(vkBindBufferMemory::default().with_buffer(id).with_memory(memory));
        id
    }

    /// An image in the general layout.
    pub fn image(&mut self, name: &str, spec: &ImageSpec) -> Id {
        let info = spec.create_info();
        // `finish` reports an image that cannot be made.
        let size = Image::from_info(&info).map_or(1, |image| {
            image.subresources().map(|at| image.subresource_bytes(at.aspect, at.mip)).sum()
        });
        let id = self.make(vkCreateImage::default().with_create_info(info));
        let memory = self.name_and_allocate(Kind::Image, id, name, size);
        self.call(vkBindImageMemory::default().with_image(id).with_memory(memory));
        let barrier = VkImageMemoryBarrier::transition(
            id,
            spec.whole(),
            [ImageLayout::UNDEFINED, ImageLayout::GENERAL],
        );
        self.recording.push(vkCmdPipelineBarrier::full().with_image_memory_barriers(vec![barrier]).into());
        id
    }

    /// Adds a command, and a barrier after it.
    pub fn command(&mut self, call: impl Into<Call>) {
        self.recording.extend([call.into(), Call::full_barrier()]);
    }

    pub fn fill(&mut self, buffer: Id, offset: u64, size: u64, word: u32) {
        let fill = vkCmdFillBuffer::default().with_dst_buffer(buffer).with_dst_offset(offset);
        self.command(fill.with_size(size).with_data(word));
    }

    pub fn update(&mut self, buffer: Id, offset: u64, bytes: Vec<u8>) {
        self.command(
            vkCmdUpdateBuffer::default().with_dst_buffer(buffer).with_dst_offset(offset).with_data(bytes),
        );
    }

    /// For depth and stencil, the first two words count.
    pub fn clear(
        &mut self,
        image: Id,
        spec: &ImageSpec,
        ranges: Vec<VkImageSubresourceRange>,
        words: [u32; 4],
    ) {
        if spec.format.is_depth_stencil() {
            let value = VkClearDepthStencilValue::default()
                .with_depth(f32::from_bits(words[0]))
                .with_stencil(words[1]);
            let clear = vkCmdClearDepthStencilImage::default().with_depth_stencil(value);
            self.command(clear.with_image(image).with_image_layout(ImageLayout::GENERAL).with_ranges(ranges));
        } else {
            let clear = vkCmdClearColorImage::default()
                .with_color(Some(VkClearColorValue::default().with_uint32(words)));
            self.command(clear.with_image(image).with_image_layout(ImageLayout::GENERAL).with_ranges(ranges));
        }
    }

    /// A render pass with one subpass and one attachment, which it clears or loads.
    fn render_pass(&mut self, spec: &ImageSpec, format: vk::Format, clears: bool) -> Id {
        let operation = if clears { vk::AttachmentLoadOp::CLEAR } else { vk::AttachmentLoadOp::LOAD };
        let attachment = VkAttachmentDescription::default()
            .with_format(format)
            .with_samples(spec.samples)
            .with_load_op(operation)
            .with_stencil_load_op(operation)
            .with_initial_layout(ImageLayout::GENERAL)
            .with_final_layout(ImageLayout::GENERAL);
        let reference = VkAttachmentReference::default().with_layout(ImageLayout::GENERAL);
        let subpass = match spec.format.is_depth_stencil() {
            true => VkSubpassDescription::default().with_depth_stencil_attachment(Some(reference)),
            false => VkSubpassDescription::default().with_color_attachments(vec![reference]),
        };
        let info = VkRenderPassCreateInfo::default()
            .with_attachments(vec![attachment])
            .with_subpasses(vec![subpass]);
        self.make(vkCreateRenderPass::default().with_create_info(info))
    }

    /// A render pass on an image seen as `view`, with a vkCmdClearAttachments for each patch.
    pub fn pass(&mut self, image: Id, spec: &ImageSpec, view: &FormatDef, scope: Scope, clears: &[Patch]) {
        let format = vk::Format::from_raw(view.value as i32);
        let info = VkImageViewCreateInfo::default()
            .with_image(image)
            .with_view_type(vk::ImageViewType::TYPE_2D_ARRAY)
            .with_format(format)
            .with_subresource_range(range(spec.aspects(), [0, 1], scope.layers));
        let image_view = self.make(vkCreateImageView::default().with_create_info(info));
        let pass = self.render_pass(spec, format, scope.load.is_some());
        let info = VkFramebufferCreateInfo::default()
            .with_render_pass(pass)
            .with_attachments(Some(vec![Some(image_view)]))
            .with_width(spec.extent[0])
            .with_height(spec.extent[1])
            .with_layers(scope.layers[1]);
        let framebuffer = self.make(vkCreateFramebuffer::default().with_create_info(info));
        let begin = VkRenderPassBeginInfo::default()
            .with_render_pass(pass)
            .with_framebuffer(framebuffer)
            .with_render_area(rect(scope.area))
            .with_clear_values(Vec::from_iter(scope.load.map(VkClearValue::from_words)));
        self.recording.push(vkCmdBeginRenderPass::default().with_render_pass_begin(begin).into());
        self.recording.extend(clears.iter().map(Patch::command));
        self.command(vkCmdEndRenderPass::default());
    }

    /// Submits what has been recorded.
    pub fn submit(&mut self) {
        self.submissions.push((std::mem::take(&mut self.entries), std::mem::take(&mut self.recording)));
    }

    /// The trace up to the last submission, with a blank checkpoint after each.
    pub fn finish(self) -> Result<TraceFile> {
        TraceFile::temporary(|path| {
            let source = Trace::empty();
            let mut rewriter = Rewriter::new(&source, path)?;
            for (entries, commands) in self.submissions {
                entries.into_iter().try_for_each(|entry| rewriter.push(entry))?;
                rewriter.record(self.commands, commands)?;
                rewriter.submit(self.queue, self.commands)?;
                rewriter.checkpoint()?;
            }
            rewriter.finish_as(None, Some(Ending::Exited))
        })
    }
}
