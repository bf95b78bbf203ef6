//! Multisampled subresources, which no copy command can reach: a compute shader reads their samples, and
//! draws write them.

use crate::layouts::Transitions;
use crate::runner::Runner;
use crate::{Owned, Queue, Result, SubresourceItem};
use ash::vk::{self, ShaderStageFlags as Stages};
use std::sync::Arc;
use vkrepro_api::Numeric;
use vkrepro_api::texel::{Aspect, Layout};

macro_rules! shaders {
    ($($name:literal),*) => { [$(include_bytes!(concat!("shaders/", $name, ".spv"))),*] };
}

/// For float, signed and unsigned texels; the writers go on with depth and stencil.
const READERS: [&[u8]; 3] = shaders!["read_float", "read_int", "read_uint"];
const WRITERS: [&[u8]; 5] =
    shaders!["write_float", "write_int", "write_uint", "write_depth", "write_stencil"];
const COVER: &[u8] = include_bytes!("shaders/cover.spv");
const STAGES: Stages = Stages::from_raw(Stages::COMPUTE.as_raw() | Stages::FRAGMENT.as_raw());
const GROUP_SIDE: u32 = 8;

pub struct Multisample {
    readers: [Option<Owned<vk::Pipeline>>; 3],
    layout: Owned<vk::PipelineLayout>,
    set: vk::DescriptorSet,
    _pool: Owned<vk::DescriptorPool>,
    _set_layout: Owned<vk::DescriptorSetLayout>,
}

/// A subresource as the shaders see it.
struct SampleGrid {
    width: u32,
    height: u32,
    /// Words for each sample in the staging buffer.
    channels: usize,
    shader: usize,
    texel: Layout,
    samples: usize,
}

fn variant(texel: &Layout) -> usize {
    match texel.channels.first().map(|channel| channel.numeric) {
        Some(Numeric::Sint) => 1,
        Some(Numeric::Uint) => 2,
        _ => 0,
    }
}

/// The SPIR-V of `shaders/read.comp` for such texels.
pub fn sample_reader(texel: &Layout) -> &'static [u8] {
    READERS[variant(texel)]
}

impl SampleGrid {
    fn new(item: &SubresourceItem<'_>) -> SampleGrid {
        let texel = item.image.texel(item.plane.aspect).layout();
        let shader = variant(&texel);
        let [width, height, _] = item.image.extent;
        let channels = if item.plane.aspect == Aspect::Color { 4 } else { 1 };
        SampleGrid {
            width,
            height,
            channels,
            shader,
            texel,
            samples: width as usize * height as usize * item.image.samples as usize,
        }
    }

    fn staged_bytes(&self) -> usize {
        self.samples * self.channels * 4
    }

    fn constants(&self, sample: u32, stencil_bit: u32) -> Vec<u8> {
        [self.width, self.height, self.channels as u32, sample, stencil_bit]
            .iter()
            .flat_map(|word| word.to_le_bytes())
            .collect()
    }

    fn area(&self) -> vk::Rect2D {
        vk::Extent2D { width: self.width, height: self.height }.into()
    }
}

fn module(device: &Arc<ash::Device>, code: &[u8]) -> Result<Owned<vk::ShaderModule>> {
    let words: Vec<u32> = code.as_chunks().0.iter().map(|word| u32::from_le_bytes(*word)).collect();
    // SAFETY: the code is one of our own shaders.
    Ok(unsafe {
        Owned::new(
            device,
            device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&words), None),
        )
    }?)
}

fn stage(module: vk::ShaderModule, stage: Stages) -> vk::PipelineShaderStageCreateInfo<'static> {
    vk::PipelineShaderStageCreateInfo::default().stage(stage).module(module).name(c"main")
}

fn view(
    device: &Arc<ash::Device>,
    item: &SubresourceItem<'_>,
    aspects: vk::ImageAspectFlags,
) -> Result<Owned<vk::ImageView>> {
    let format = vk::Format::from_raw(item.image.format.value as i32);
    let info = vk::ImageViewCreateInfo::default()
        .image(item.handle)
        .view_type(vk::ImageViewType::TYPE_2D)
        .format(format);
    // SAFETY: the item is valid, as promised to the copier.
    Ok(unsafe {
        Owned::new(device, device.create_image_view(&info.subresource_range(item.range(aspects)), None))
    }?)
}

impl Multisample {
    fn new(device: &Arc<ash::Device>) -> Result<Multisample> {
        let types = [vk::DescriptorType::STORAGE_BUFFER, vk::DescriptorType::SAMPLED_IMAGE];
        let binding = |at: usize| {
            vk::DescriptorSetLayoutBinding::default()
                .binding(at as u32)
                .descriptor_type(types[at])
                .descriptor_count(1)
                .stage_flags(STAGES)
        };
        let sizes = types.map(|ty| vk::DescriptorPoolSize { ty, descriptor_count: 1 });
        let constants = [vk::PushConstantRange { stage_flags: STAGES, offset: 0, size: 20 }];
        // SAFETY: each call gets valid structs, and objects that were just made on this device.
        unsafe {
            let set_layout = device.create_descriptor_set_layout(
                &vk::DescriptorSetLayoutCreateInfo::default().bindings(&[0, 1].map(binding)),
                None,
            );
            let set_layout = Owned::new(device, set_layout)?;
            let layouts = [*set_layout];
            let layout = vk::PipelineLayoutCreateInfo::default()
                .set_layouts(&layouts)
                .push_constant_ranges(&constants);
            let layout = Owned::new(device, device.create_pipeline_layout(&layout, None))?;
            let pool = Owned::new(
                device,
                device.create_descriptor_pool(
                    &vk::DescriptorPoolCreateInfo::default().max_sets(1).pool_sizes(&sizes),
                    None,
                ),
            )?;
            let set = device.allocate_descriptor_sets(
                &vk::DescriptorSetAllocateInfo::default().descriptor_pool(*pool).set_layouts(&layouts),
            )?[0];
            Ok(Multisample { readers: [None, None, None], layout, set, _pool: pool, _set_layout: set_layout })
        }
    }

    fn reader(&mut self, device: &Arc<ash::Device>, shader: usize) -> Result<vk::Pipeline> {
        if let Some(pipeline) = &self.readers[shader] {
            return Ok(**pipeline);
        }
        let module = module(device, READERS[shader])?;
        let info = vk::ComputePipelineCreateInfo::default()
            .stage(stage(*module, Stages::COMPUTE))
            .layout(*self.layout);
        // SAFETY: the module and layout are alive.
        let pipeline = unsafe {
            let created = device.create_compute_pipelines(vk::PipelineCache::null(), &[info], None);
            Owned::new(device, created.map(|all| all[0]).map_err(|(_, error)| error))
        }?;
        Ok(**self.readers[shader].insert(pipeline))
    }

    fn writer(
        &self,
        device: &Arc<ash::Device>,
        item: &SubresourceItem<'_>,
        grid: &SampleGrid,
        pass: vk::RenderPass,
    ) -> Result<Owned<vk::Pipeline>> {
        let (depth, stencil) = (item.plane.aspect == Aspect::Depth, item.plane.aspect == Aspect::Stencil);
        let shader = if depth || stencil { 3 + usize::from(stencil) } else { grid.shader };
        let modules = [module(device, COVER)?, module(device, WRITERS[shader])?];
        let stages = [stage(*modules[0], Stages::VERTEX), stage(*modules[1], Stages::FRAGMENT)];
        let vertices = vk::PipelineVertexInputStateCreateInfo::default();
        let assembly = vk::PipelineInputAssemblyStateCreateInfo::default()
            .topology(vk::PrimitiveTopology::TRIANGLE_LIST);
        let (viewports, scissors) = (
            [vk::Viewport::default().width(grid.width as f32).height(grid.height as f32).max_depth(1.0)],
            [grid.area()],
        );
        let viewport =
            vk::PipelineViewportStateCreateInfo::default().viewports(&viewports).scissors(&scissors);
        let raster = vk::PipelineRasterizationStateCreateInfo::default().line_width(1.0);
        let samples = vk::PipelineMultisampleStateCreateInfo::default()
            .rasterization_samples(vk::SampleCountFlags::from_raw(item.image.samples));
        let tests = replacing_tests(depth, stencil);
        let colors =
            [vk::PipelineColorBlendAttachmentState::default()
                .color_write_mask(vk::ColorComponentFlags::RGBA)];
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(if depth || stencil {
            &[]
        } else {
            &colors
        });
        let dynamic = vk::PipelineDynamicStateCreateInfo::default()
            .dynamic_states(&[vk::DynamicState::STENCIL_WRITE_MASK]);
        let info = vk::GraphicsPipelineCreateInfo::default()
            .stages(&stages)
            .vertex_input_state(&vertices)
            .input_assembly_state(&assembly)
            .viewport_state(&viewport)
            .rasterization_state(&raster)
            .multisample_state(&samples)
            .depth_stencil_state(&tests)
            .color_blend_state(&blend)
            .dynamic_state(&dynamic)
            .layout(*self.layout)
            .render_pass(pass);
        // SAFETY: everything that the struct points to is alive.
        Ok(unsafe {
            let created = device.create_graphics_pipelines(vk::PipelineCache::null(), &[info], None);
            Owned::new(device, created.map(|all| all[0]).map_err(|(_, error)| error))
        }?)
    }
}

/// Tests that always pass, and write depth or stencil.
fn replacing_tests(depth: bool, stencil: bool) -> vk::PipelineDepthStencilStateCreateInfo<'static> {
    let replace = vk::StencilOpState::default()
        .pass_op(vk::StencilOp::REPLACE)
        .compare_op(vk::CompareOp::ALWAYS)
        .reference(u8::MAX.into());
    let tests = vk::PipelineDepthStencilStateCreateInfo::default()
        .depth_compare_op(vk::CompareOp::ALWAYS)
        .front(replace)
        .back(replace);
    tests.depth_test_enable(depth).depth_write_enable(depth).stencil_test_enable(stencil)
}

/// A pass that clears the item's aspect to zero, and keeps any other.
fn clearing_pass(
    device: &Arc<ash::Device>,
    item: &SubresourceItem<'_>,
    layout: vk::ImageLayout,
) -> Result<Owned<vk::RenderPass>> {
    let load = |own: bool| if own { vk::AttachmentLoadOp::CLEAR } else { vk::AttachmentLoadOp::LOAD };
    let stencil = item.plane.aspect == Aspect::Stencil;
    let attachments = [vk::AttachmentDescription::default()
        .format(vk::Format::from_raw(item.image.format.value as i32))
        .samples(vk::SampleCountFlags::from_raw(item.image.samples))
        .load_op(load(!stencil))
        .stencil_load_op(load(stencil))
        .initial_layout(layout)
        .final_layout(layout)];
    let references = [vk::AttachmentReference { attachment: 0, layout }];
    let subpasses = [match item.plane.aspect {
        Aspect::Color => vk::SubpassDescription::default().color_attachments(&references),
        _ => vk::SubpassDescription::default().depth_stencil_attachment(&references[0]),
    }];
    let info = vk::RenderPassCreateInfo::default().attachments(&attachments).subpasses(&subpasses);
    // SAFETY: everything that the struct points to is alive.
    Ok(unsafe { Owned::new(device, device.create_render_pass(&info, None)) }?)
}

/// The shared objects, with the staging buffer bound and large enough for the subresource.
fn prepare<'a>(
    runner: &mut Runner,
    kept: &'a mut Option<Multisample>,
    grid: &SampleGrid,
) -> Result<&'a mut Multisample> {
    let range = grid.staged_bytes() as u64;
    let buffers = [vk::DescriptorBufferInfo { buffer: *runner.staging(range)?.buffer, offset: 0, range }];
    let shared = match kept.take() {
        Some(shared) => shared,
        None => Multisample::new(&runner.device)?,
    };
    let write = vk::WriteDescriptorSet::default()
        .dst_set(shared.set)
        .descriptor_type(vk::DescriptorType::STORAGE_BUFFER);
    // SAFETY: the set is idle, since every run is waited for.
    unsafe { runner.device.update_descriptor_sets(&[write.buffer_info(&buffers)], &[]) };
    Ok(kept.insert(shared))
}

pub fn read(
    runner: &mut Runner,
    kept: &mut Option<Multisample>,
    queue: Queue,
    item: &SubresourceItem<'_>,
) -> Result<Vec<u8>> {
    let (device, grid, mut transitions) =
        (runner.device.clone(), SampleGrid::new(item), Transitions::default());
    let shared = prepare(runner, kept, &grid)?;
    let (pipeline, layout, set) = (shared.reader(&device, grid.shader)?, *shared.layout, shared.set);
    let view = view(&device, item, item.plane.aspect.flags())?;
    let images = [vk::DescriptorImageInfo::default()
        .image_view(*view)
        .image_layout(transitions.add(item, vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL))];
    let write = vk::WriteDescriptorSet::default()
        .dst_set(set)
        .dst_binding(1)
        .descriptor_type(vk::DescriptorType::SAMPLED_IMAGE);
    // SAFETY: the set is idle, and all that the commands name outlives the run.
    runner.run(queue, &transitions, |device, commands| unsafe {
        device.update_descriptor_sets(&[write.image_info(&images)], &[]);
        device.cmd_bind_pipeline(commands, vk::PipelineBindPoint::COMPUTE, pipeline);
        device.cmd_bind_descriptor_sets(commands, vk::PipelineBindPoint::COMPUTE, layout, 0, &[set], &[]);
        device.cmd_push_constants(commands, layout, STAGES, 0, &grid.constants(0, 0));
        device.cmd_dispatch(
            commands,
            grid.width.div_ceil(GROUP_SIDE),
            grid.height.div_ceil(GROUP_SIDE),
            item.image.samples,
        );
    })?;
    let mut bytes = vec![0; grid.samples * grid.texel.bytes];
    let staged = &runner.staging(0)?.bytes()[..grid.staged_bytes()];
    convert(staged, grid.channels * 4, &mut bytes, grid.texel.bytes, |fetched, texel| {
        let words = fetched.as_chunks().0;
        grid.texel.store_fetched(
            std::array::from_fn(|at| words.get(at).map_or(0, |word| u32::from_le_bytes(*word))),
            texel,
        );
    });
    Ok(bytes)
}

pub fn write(
    runner: &mut Runner,
    kept: &mut Option<Multisample>,
    queue: Queue,
    item: &SubresourceItem<'_>,
    bytes: &[u8],
) -> Result<()> {
    let (device, grid, mut transitions) =
        (runner.device.clone(), SampleGrid::new(item), Transitions::default());
    let pass = clearing_pass(&device, item, transitions.add(item, vk::ImageLayout::GENERAL))?;
    let view = view(&device, item, item.image.format.aspect_mask())?;
    let views = [*view];
    let framebuffer = vk::FramebufferCreateInfo::default()
        .render_pass(*pass)
        .attachments(&views)
        .width(grid.width)
        .height(grid.height)
        .layers(1);
    // SAFETY: the pass and view are alive, and agree.
    let framebuffer = unsafe { Owned::new(&device, device.create_framebuffer(&framebuffer, None)) }?;
    let mut drawing = None;
    if !vkrepro_format::container::is_zero(bytes) {
        let shared = prepare(runner, kept, &grid)?;
        drawing = Some((shared.writer(&device, item, &grid, *pass)?, *shared.layout, shared.set));
        stage_texels(&grid, bytes, &mut runner.staging(0)?.bytes()[..grid.staged_bytes()]);
    }
    let zero = [vk::ClearValue::default()];
    let begin = vk::RenderPassBeginInfo::default()
        .render_pass(*pass)
        .framebuffer(*framebuffer)
        .render_area(grid.area())
        .clear_values(&zero);
    let bits = if item.plane.aspect == Aspect::Stencil { 8 } else { 1 };
    // SAFETY: all that the commands name outlives the run.
    runner.run(queue, &transitions, |device, commands| unsafe {
        device.cmd_begin_render_pass(commands, &begin, vk::SubpassContents::INLINE);
        if let Some((pipeline, layout, set)) = &drawing {
            device.cmd_bind_pipeline(commands, vk::PipelineBindPoint::GRAPHICS, **pipeline);
            device.cmd_bind_descriptor_sets(
                commands,
                vk::PipelineBindPoint::GRAPHICS,
                *layout,
                0,
                &[*set],
                &[],
            );
            for (sample, bit) in
                (0..item.image.samples).flat_map(|sample| (0..bits).map(move |bit| (sample, 1 << bit)))
            {
                device.cmd_set_stencil_write_mask(commands, vk::StencilFaceFlags::FRONT_AND_BACK, bit);
                device.cmd_push_constants(commands, *layout, STAGES, 0, &grid.constants(sample, bit));
                device.cmd_draw(commands, 3, 1, 0, 0);
            }
        }
        device.cmd_end_render_pass(commands);
    })
}

/// Writes texels as the words that a shader must output to produce them.
fn stage_texels(grid: &SampleGrid, texels: &[u8], staged: &mut [u8]) {
    convert(texels, grid.texel.bytes, staged, grid.channels * 4, |texel, words| {
        let places = words.as_chunks_mut().0.iter_mut();
        places.zip(grid.texel.fetch(texel)).for_each(|(place, word)| *place = word.to_le_bytes());
    });
}

/// Converts element by element, and only once for a run of equal ones.
fn convert(
    source: &[u8],
    source_size: usize,
    target: &mut [u8],
    target_size: usize,
    one: impl Fn(&[u8], &mut [u8]),
) {
    let (mut last, mut converted) = (&[][..], vec![0; target_size]);
    for (element, place) in source.chunks_exact(source_size).zip(target.chunks_exact_mut(target_size)) {
        if element != last {
            one(element, &mut converted);
            last = element;
        }
        place.copy_from_slice(&converted);
    }
}
