//! The program that `demo` captures: a plain Vulkan program that uses each of the five commands.

use anyhow::{Context, Result};
use ash::vk::{self, ImageAspectFlags as Aspects, ImageLayout as Layout, ImageUsageFlags as Usage};
use vkrepro_replay::gpus::Gpus;

const SIDE: u32 = 64;
const COLOR: vk::Format = vk::Format::R8G8B8A8_UNORM;

type Cleanup = Box<dyn FnOnce(&ash::Device)>;

/// Holds what must be destroyed at the end, newest last.
struct Program {
    device: ash::Device,
    cleanups: Vec<Cleanup>,
}

fn whole(aspect_mask: Aspects) -> vk::ImageSubresourceRange {
    vk::ImageSubresourceRange {
        aspect_mask,
        base_mip_level: 0,
        level_count: 1,
        base_array_layer: 0,
        layer_count: 1,
    }
}

/// Keeps a new object, and has it destroyed at the end.
macro_rules! keep {
    ($program:expr, $create:ident($info:expr), $destroy:ident) => {{
        let handle = $program.device.$create(&$info, None)?;
        $program.cleanups.push(Box::new(move |device| device.$destroy(handle, None)));
        handle
    }};
}

impl Program {
    fn memory(&mut self, needs: vk::MemoryRequirements) -> Result<vk::DeviceMemory> {
        let info = vk::MemoryAllocateInfo::default()
            .allocation_size(needs.size)
            .memory_type_index(needs.memory_type_bits.trailing_zeros());
        // SAFETY: the type is one that the resource allows.
        Ok(unsafe { keep!(self, allocate_memory(info), free_memory) })
    }

    fn buffer(&mut self) -> Result<vk::Buffer> {
        // SAFETY: each call gets a valid struct or an object that was just made.
        unsafe {
            let buffer = keep!(
                self,
                create_buffer(
                    vk::BufferCreateInfo::default().size(1024).usage(vk::BufferUsageFlags::TRANSFER_DST)
                ),
                destroy_buffer
            );
            let memory = self.memory(self.device.get_buffer_memory_requirements(buffer))?;
            Ok(self.device.bind_buffer_memory(buffer, memory, 0).map(|()| buffer)?)
        }
    }

    fn image(&mut self, format: vk::Format, usage: Usage) -> Result<vk::Image> {
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(format)
            .usage(usage)
            .samples(vk::SampleCountFlags::TYPE_1);
        // SAFETY: every device has these formats with these usages.
        unsafe {
            let image = keep!(
                self,
                create_image(
                    info.extent(vk::Extent3D { width: SIDE, height: SIDE, depth: 1 })
                        .mip_levels(1)
                        .array_layers(1)
                ),
                destroy_image
            );
            let memory = self.memory(self.device.get_image_memory_requirements(image))?;
            Ok(self.device.bind_image_memory(image, memory, 0).map(|()| image)?)
        }
    }

    fn transfers(&mut self, commands: vk::CommandBuffer) -> Result<()> {
        let (filled, updated) = (self.buffer()?, self.buffer()?);
        let (color, depth) = (
            self.image(COLOR, Usage::TRANSFER_DST)?,
            self.image(vk::Format::D16_UNORM, Usage::TRANSFER_DST)?,
        );
        let barrier = vk::ImageMemoryBarrier::default()
            .new_layout(Layout::GENERAL)
            .dst_access_mask(vk::AccessFlags::TRANSFER_WRITE);
        let barriers = [
            barrier.image(color).subresource_range(whole(Aspects::COLOR)),
            barrier.image(depth).subresource_range(whole(Aspects::DEPTH)),
        ];
        let (device, stage) = (&self.device, vk::PipelineStageFlags::TRANSFER);
        // SAFETY: the command buffer is being recorded, and every range lies in its resource.
        unsafe {
            device.cmd_pipeline_barrier(
                commands,
                stage,
                stage,
                vk::DependencyFlags::empty(),
                &[],
                &[],
                &barriers,
            );
            device.cmd_fill_buffer(commands, filled, 0, vk::WHOLE_SIZE, 0xdead_beef);
            device.cmd_update_buffer(commands, updated, 16, b"vkrepro was here");
            device.cmd_clear_color_image(
                commands,
                color,
                Layout::GENERAL,
                &vk::ClearColorValue { float32: [0.2, 0.4, 0.8, 1.0] },
                &[whole(Aspects::COLOR)],
            );
            device.cmd_clear_depth_stencil_image(
                commands,
                depth,
                Layout::GENERAL,
                &vk::ClearDepthStencilValue { depth: 0.25, stencil: 0 },
                &[whole(Aspects::DEPTH)],
            );
        }
        Ok(())
    }

    /// A render pass that clears one colour attachment, and a framebuffer for it.
    fn target(&mut self) -> Result<(vk::RenderPass, vk::Framebuffer)> {
        let image = self.image(COLOR, Usage::COLOR_ATTACHMENT)?;
        let attachment = vk::AttachmentDescription::default()
            .format(COLOR)
            .samples(vk::SampleCountFlags::TYPE_1)
            .load_op(vk::AttachmentLoadOp::CLEAR);
        let (attachments, references) = (
            [attachment.final_layout(Layout::GENERAL)],
            [vk::AttachmentReference { attachment: 0, layout: Layout::GENERAL }],
        );
        let subpasses = [vk::SubpassDescription::default().color_attachments(&references)];
        let view = vk::ImageViewCreateInfo::default()
            .image(image)
            .view_type(vk::ImageViewType::TYPE_2D)
            .format(COLOR)
            .subresource_range(whole(Aspects::COLOR));
        // SAFETY: the view, pass and framebuffer agree.
        unsafe {
            let views = [keep!(self, create_image_view(view), destroy_image_view)];
            let pass = keep!(
                self,
                create_render_pass(
                    vk::RenderPassCreateInfo::default().attachments(&attachments).subpasses(&subpasses)
                ),
                destroy_render_pass
            );
            let framebuffer = vk::FramebufferCreateInfo::default()
                .render_pass(pass)
                .attachments(&views)
                .width(SIDE)
                .height(SIDE)
                .layers(1);
            Ok((pass, keep!(self, create_framebuffer(framebuffer), destroy_framebuffer)))
        }
    }

    fn render_pass(&mut self, commands: vk::CommandBuffer) -> Result<()> {
        let (pass, framebuffer) = self.target()?;
        let color = |float32| vk::ClearValue { color: vk::ClearColorValue { float32 } };
        let square = |at: u32, side: u32| vk::Rect2D {
            offset: vk::Offset2D { x: at as i32, y: at as i32 },
            extent: vk::Extent2D { width: side, height: side },
        };
        let black = [color([0.0, 0.0, 0.0, 1.0])];
        let begin = vk::RenderPassBeginInfo::default()
            .render_pass(pass)
            .framebuffer(framebuffer)
            .render_area(square(0, SIDE))
            .clear_values(&black);
        let orange = vk::ClearAttachment {
            aspect_mask: Aspects::COLOR,
            color_attachment: 0,
            clear_value: color([1.0, 0.6, 0.0, 1.0]),
        };
        // SAFETY: the command buffer is being recorded, and the rectangle lies in the render area.
        unsafe {
            self.device.cmd_begin_render_pass(commands, &begin, vk::SubpassContents::INLINE);
            self.device.cmd_clear_attachments(
                commands,
                &[orange],
                &[vk::ClearRect { rect: square(SIDE / 4, SIDE / 2), base_array_layer: 0, layer_count: 1 }],
            );
            self.device.cmd_end_render_pass(commands);
        }
        Ok(())
    }
}

pub fn run() -> Result<u8> {
    let gpus = Gpus::open(None)?;
    let gpu = gpus.choose(None)?;
    let graphics = gpu
        .profile
        .info
        .queue_families
        .iter()
        .position(|(flags, _)| flags & vk::QueueFlags::GRAPHICS.as_raw() != 0);
    let family = graphics.context("the device has no graphics queue")? as u32;
    let queues = [vk::DeviceQueueCreateInfo::default().queue_family_index(family).queue_priorities(&[1.0])];
    // SAFETY: each call gets valid structs, and nothing is destroyed before the queue is idle.
    unsafe {
        let device = gpus.instance.create_device(
            gpu.physical,
            &vk::DeviceCreateInfo::default().queue_create_infos(&queues),
            None,
        )?;
        let mut program = Program { device: device.clone(), cleanups: Vec::new() };
        let pool = keep!(
            program,
            create_command_pool(vk::CommandPoolCreateInfo::default().queue_family_index(family)),
            destroy_command_pool
        );
        let commands = device.allocate_command_buffers(
            &vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1),
        )?;
        device.begin_command_buffer(commands[0], &vk::CommandBufferBeginInfo::default())?;
        program.transfers(commands[0])?;
        program.render_pass(commands[0])?;
        device.end_command_buffer(commands[0])?;
        let queue = device.get_device_queue(family, 0);
        device.queue_submit(
            queue,
            &[vk::SubmitInfo::default().command_buffers(&commands)],
            vk::Fence::null(),
        )?;
        device.queue_wait_idle(queue)?;
        program.cleanups.into_iter().rev().for_each(|cleanup| cleanup(&device));
        device.destroy_device(None);
    }
    Ok(0)
}
