//! Decides whether a pointer is read or ignored, as the specification's prose does.

use crate::api::{F, Rule, Shape, Type, structs as s};
use crate::error::invalid;
use crate::{Call, Id, Result, Struct, Value};
use ash::vk::{self, DescriptorType as D, DynamicState as Dynamic, GraphicsPipelineLibraryFlagsEXT as Part};

/// What the rules need to know about objects made earlier.
pub trait Objects {
    fn is_secondary(&self, command_buffer: Id) -> bool;
    /// Whether the subpass has colour attachments, and whether it has a depth/stencil attachment.
    fn subpass_uses(&self, render_pass: Id, subpass: u32) -> (bool, bool);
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
    /// The scope inside a `VkGraphicsPipelineCreateInfo`. Whatever is still null counts as the
    /// choice under which the fewest pointers are read, so it can be applied to a partial copy.
    pub fn of_pipeline(info: &Struct, objects: &(impl Objects + ?Sized)) -> Scope {
        let parts = crate::state::pipeline_parts(info);
        let dynamic: Vec<_> = info
            .at(F::pDynamicState)
            .nums(F::pDynamicStates)
            .map(|one| Dynamic::from_raw(one as i32))
            .collect();
        let raster = info.at(F::pRasterizationState);
        let rendering = info.chained(&s::VkPipelineRenderingCreateInfo);
        let has_pass = info.flag(F::renderPass);
        let (color, depth) = match has_pass {
            true => objects.subpass_uses(info.id(F::renderPass), info.u32(F::subpass)),
            false => (
                rendering.flag(F::colorAttachmentCount),
                rendering.flag(F::depthAttachmentFormat)
                    || rendering.flag(F::stencilAttachmentFormat)
                    || !parts.contains(Part::FRAGMENT_OUTPUT_INTERFACE),
            ),
        };
        Scope {
            secondary: false,
            stages: vk::ShaderStageFlags::from_raw(
                info.structs(F::pStages).fold(0, |all, stage| all | stage.u32(F::stage)),
            ),
            rasterizes: !parts.contains(Part::PRE_RASTERIZATION_SHADERS)
                || dynamic.contains(&Dynamic::RASTERIZER_DISCARD_ENABLE)
                || !raster.is_empty() && !raster.flag(F::rasterizerDiscardEnable),
            parts,
            dynamic,
            has_pass,
            color,
            depth,
        }
    }

    pub fn reads(&self, rule: Rule, owner: &Struct) -> bool {
        let descriptor = |types: &[D]| types.contains(&D::from_raw(owner.i32(F::descriptorType)));
        let fixed = |states: &[Dynamic]| !states.iter().any(|state| self.dynamic.contains(state));
        let geometry = self.parts.contains(Part::PRE_RASTERIZATION_SHADERS);
        let fragment = self.parts.contains(Part::FRAGMENT_SHADER) && self.rasterizes;
        let output = self.parts.contains(Part::FRAGMENT_OUTPUT_INTERFACE) && self.rasterizes;
        let vertices = self.parts.contains(Part::VERTEX_INPUT_INTERFACE)
            && (!geometry || self.stages.contains(vk::ShaderStageFlags::VERTEX));
        match rule {
            Rule::Always => true,
            Rule::Concurrent => [F::sharingMode, F::imageSharingMode].iter().any(|mode| owner.flag(*mode)),
            Rule::Secondary => self.secondary,
            Rule::SamplerBinding => descriptor(&[D::SAMPLER, D::COMBINED_IMAGE_SAMPLER]),
            Rule::HasImages => !owner.any(F::flags, vk::FramebufferCreateFlags::IMAGELESS.as_raw()),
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
    let pipeline =
        (owner.def == &s::VkGraphicsPipelineCreateInfo).then(|| Scope::of_pipeline(owner, objects));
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
            Shape::Array(len) => owner.length(len).is_some_and(|count| count > 0),
            _ => true,
        };
        let required = match (field.rule, field.shape) {
            (Rule::Always | Rule::SamplerBinding | Rule::SampleMask, _) | (_, Shape::Pointer) => {
                !field.optional
            }
            (rule, _) => scope.reads(rule, owner),
        };
        if wanted && required {
            invalid!("{}::{} is null, but the call needs it", owner.def.name, field.name.as_str());
        }
    }
    Ok(())
}
