//! Decides whether a pointer is read or ignored, as the specification's prose does.

use ash::vk::{self, DescriptorType as D, DynamicState as Dynamic, GraphicsPipelineLibraryFlagsEXT as Part};
use vkrepro_api::view::*;
use vkrepro_api::{Call, F, Id, Result, Rule, Shape, Struct, Type, Value};
use vkrepro_tracking::state::State;

/// What the rules need to know about objects made earlier.
pub trait Objects {
    fn is_secondary(&self, command_buffer: Id) -> bool;
    /// Whether the subpass has colour attachments, and whether it has a depth/stencil attachment.
    fn subpass_uses(&self, render_pass: Id, subpass: u32) -> (bool, bool);
}

impl Objects for State {
    fn is_secondary(&self, command_buffer: Id) -> bool {
        self.command_buffers.get(&command_buffer).is_some_and(|found| found.secondary)
    }

    fn subpass_uses(&self, render_pass: Id, subpass: u32) -> (bool, bool) {
        let subpass =
            self.render_passes.get(&render_pass).and_then(|pass| pass.subpasses.get(subpass as usize));
        subpass.map_or((false, false), |one| (one.colors.iter().any(Option::is_some), one.depth.is_some()))
    }
}

/// What encloses the struct whose pointers are being judged.
#[derive(Clone, Default)]
pub(super) struct Scope {
    pub secondary: bool,
    parts: Part,
    dynamic: Vec<Dynamic>,
    stages: vk::ShaderStageFlags,
    rasterizes: bool,
    has_pass: bool,
    color: bool,
    depth: bool,
}

impl Scope {
    /// The scope inside a graphics pipeline's create info. Whatever is still null counts as the
    /// choice under which the fewest pointers are read, so it can be applied to a partial copy.
    pub fn of_pipeline(info: &VkGraphicsPipelineCreateInfo, objects: &(impl Objects + ?Sized)) -> Scope {
        let (parts, dynamic) = (info.parts(), Vec::from_iter(info.dynamic_states()));
        let rendering = info.next::<VkPipelineRenderingCreateInfo>();
        let has_depth = |formats: &VkPipelineRenderingCreateInfo| {
            [formats.depth_attachment_format(), formats.stencil_attachment_format()]
                != [vk::Format::UNDEFINED; 2]
        };
        let (color, depth) = match info.render_pass() {
            Some(pass) => objects.subpass_uses(pass, info.subpass()),
            None => (
                rendering.is_some_and(|formats| formats.color_attachment_count() > 0),
                rendering.is_some_and(has_depth) || !parts.contains(Part::FRAGMENT_OUTPUT_INTERFACE),
            ),
        };
        Scope {
            secondary: false,
            stages: info.stages().unwrap_or_default().fold(Default::default(), |all, one| all | one.stage()),
            rasterizes: !parts.contains(Part::PRE_RASTERIZATION_SHADERS)
                || dynamic.contains(&Dynamic::RASTERIZER_DISCARD_ENABLE)
                || info.rasterization_state().is_some_and(|state| !state.rasterizer_discard_enable()),
            parts,
            dynamic,
            has_pass: info.render_pass().is_some(),
            color,
            depth,
        }
    }

    pub fn reads(&self, rule: Rule, owner: &Struct) -> bool {
        let descriptor = |types: &[D]| {
            owner.view().is_some_and(|one: &OfDescriptors| types.contains(&one.descriptor_type()))
        };
        let fixed = |states: &[Dynamic]| !states.iter().any(|state| self.dynamic.contains(state));
        let geometry = self.parts.contains(Part::PRE_RASTERIZATION_SHADERS);
        let fragment = self.parts.contains(Part::FRAGMENT_SHADER) && self.rasterizes;
        let output = self.parts.contains(Part::FRAGMENT_OUTPUT_INTERFACE) && self.rasterizes;
        let vertices = self.parts.contains(Part::VERTEX_INPUT_INTERFACE)
            && (!geometry || self.stages.contains(vk::ShaderStageFlags::VERTEX));
        match rule {
            Rule::Always => true,
            Rule::Concurrent => {
                owner.view().is_some_and(|info: &Sharing| info.sharing_mode() != vk::SharingMode::EXCLUSIVE)
            }
            Rule::Secondary => self.secondary,
            Rule::SamplerBinding => descriptor(&[D::SAMPLER, D::COMBINED_IMAGE_SAMPLER]),
            Rule::HasImages => owner.view().is_some_and(|info: &VkFramebufferCreateInfo| {
                !info.flags().contains(vk::FramebufferCreateFlags::IMAGELESS)
            }),
            Rule::ImageDescriptor => descriptor(&[
                D::SAMPLER,
                D::COMBINED_IMAGE_SAMPLER,
                D::SAMPLED_IMAGE,
                D::STORAGE_IMAGE,
                D::INPUT_ATTACHMENT,
            ]),
            Rule::BufferDescriptor => descriptor(&[
                D::UNIFORM_BUFFER,
                D::STORAGE_BUFFER,
                D::UNIFORM_BUFFER_DYNAMIC,
                D::STORAGE_BUFFER_DYNAMIC,
            ]),
            Rule::TexelDescriptor => descriptor(&[D::UNIFORM_TEXEL_BUFFER, D::STORAGE_TEXEL_BUFFER]),
            Rule::Stages => geometry || self.parts.contains(Part::FRAGMENT_SHADER),
            Rule::VertexInput => vertices && fixed(&[Dynamic::VERTEX_INPUT_EXT]),
            Rule::InputAssembly => vertices,
            Rule::Tessellation => {
                geometry && self.stages.contains(vk::ShaderStageFlags::TESSELLATION_CONTROL)
            }
            Rule::ViewportState => geometry && self.rasterizes,
            Rule::Rasterization => geometry,
            Rule::Multisample => fragment || output,
            Rule::DepthStencil => fragment && self.depth,
            Rule::ColorBlend => output && self.color,
            Rule::BlendAttachments => [
                Dynamic::COLOR_BLEND_ENABLE_EXT,
                Dynamic::COLOR_BLEND_EQUATION_EXT,
                Dynamic::COLOR_WRITE_MASK_EXT,
            ]
            .iter()
            .any(|state| fixed(&[*state])),
            Rule::SampleMask => fixed(&[Dynamic::SAMPLE_MASK_EXT]),
            Rule::Viewports => fixed(&[Dynamic::VIEWPORT, Dynamic::VIEWPORT_WITH_COUNT]),
            Rule::Scissors => fixed(&[Dynamic::SCISSOR, Dynamic::SCISSOR_WITH_COUNT]),
            Rule::DiscardRectangles => geometry && fixed(&[Dynamic::DISCARD_RECTANGLE_EXT]),
            Rule::RenderingFormats => self.parts.contains(Part::FRAGMENT_OUTPUT_INTERFACE) && !self.has_pass,
        }
    }
}

/// Refuses a call in which a driver would follow a null pointer.
pub fn check_pointers(call: &Call, objects: &impl Objects) -> Result<()> {
    check_struct(call, &Scope::default(), objects)
}

fn check_struct(owner: &Struct, outer: &Scope, objects: &impl Objects) -> Result<()> {
    let pipeline = owner.view().map(|info| Scope::of_pipeline(info, objects));
    let scope = pipeline.as_ref().unwrap_or(outer);
    for (field, value) in owner.entries() {
        if matches!(field.ty, Type::Struct(_) | Type::Next) {
            value
                .items()
                .iter()
                .filter_map(Value::as_struct)
                .try_for_each(|inner| check_struct(inner, scope, objects))?;
        }
        let null_text = matches!(field.ty, Type::Text) && value.items().contains(&Value::Null);
        if !null_text && (!matches!(value, Value::Null) || field.output || matches!(field.ty, Type::Skip)) {
            continue;
        }
        let wanted = match field.shape {
            Shape::Array(len) => owner.length(len).map_or(field.is_by_geometry(), |count| count > 0),
            _ => true,
        };
        let required = match (field.rule, field.shape) {
            _ if field.arm(owner.def).is_some_and(|arm| arm.required && arm.is_selected(owner)) => true,
            _ if field.is_by_geometry() || field.name == F::pGeometries => true,
            (Rule::Always | Rule::SamplerBinding | Rule::SampleMask, _) | (_, Shape::Pointer) => {
                !field.optional
            }
            (rule, _) => scope.reads(rule, owner),
        };
        if wanted && required {
            return Err(NullPointer { owner: owner.def.name, field: field.name }.into());
        }
    }
    Ok(())
}
