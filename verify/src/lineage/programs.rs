//! What each shader, pipeline and sampler of a trace lets differ.

use super::causes::Causes;
use super::code::Code;
use ash::vk::{self, PrimitiveTopology as Topology};
use std::rc::Rc;
use vkrepro_api::view::*;
use vkrepro_api::{Call, Id, Struct};
use vkrepro_tracking::state::Map;

/// A module, a shader object or a pipeline.
#[derive(Clone, Default)]
pub struct Program {
    pub stages: Vec<Rc<Code>>,
    /// Of its fixed state.
    pub causes: Causes,
}

#[derive(Default)]
pub struct Programs {
    programs: Map<Program>,
    /// Of each sampler, and of the immutable ones in each set layout.
    samplers: Map<Causes>,
}

fn when(holds: bool, causes: Causes) -> Causes {
    if holds { causes } else { Causes::empty() }
}

/// Of the graphics state in a pipeline's create info, or in a command that sets some.
pub fn state_causes(tree: &Struct) -> Causes {
    let mut causes = Causes::empty();
    let thin = [
        Topology::POINT_LIST,
        Topology::LINE_LIST,
        Topology::LINE_STRIP,
        Topology::LINE_LIST_WITH_ADJACENCY,
        Topology::LINE_STRIP_WITH_ADJACENCY,
    ];
    tree.each(|state: &TopologyState| causes |= when(thin.contains(&state.topology()), Causes::THIN));
    tree.each(|state: &PolygonModeState| {
        causes |= when(state.polygon_mode() != vk::PolygonMode::FILL, Causes::THIN)
            | when(state.depth_bias_enable() == Some(true), Causes::DEPTH_BIAS);
    });
    tree.each(|state: &vkCmdSetDepthBiasEnable| {
        causes |= when(state.depth_bias_enable(), Causes::DEPTH_BIAS)
    });
    tree.each(|state: &SampleCountState| {
        causes |= when(state.rasterization_samples().as_raw() > 1, Causes::MULTISAMPLE)
            | when(
                state.alpha_to_coverage_enable() == Some(true),
                Causes::THRESHOLD | Causes::SHAPES_COVERAGE,
            );
    });
    tree.each(|state: &VkPipelineColorBlendAttachmentState| {
        causes |= when(state.blend_enable(), Causes::BLEND)
    });
    tree.each(|state: &vkCmdSetColorBlendEnableEXT| {
        causes |= when(state.color_blend_enables().any(|on| on), Causes::BLEND)
    });
    causes
}

fn sampler_causes(info: &VkSamplerCreateInfo) -> Causes {
    let filter = |filter| if filter == vk::Filter::NEAREST { Causes::NEAREST } else { Causes::LINEAR };
    filter(info.mag_filter())
        | filter(info.min_filter())
        | when(info.max_lod() > 0.5, Causes::MIPS)
        | when(info.anisotropy_enable() && info.max_anisotropy() > 1.0, Causes::ANISOTROPY)
}

impl Programs {
    pub fn get(&self, id: Id) -> Option<&Program> {
        self.programs.get(&id)
    }

    /// Of a sampler, or of a set layout's immutable ones.
    pub fn sampling(&self, id: Id) -> Causes {
        self.samplers.get(&id).copied().unwrap_or_default()
    }

    /// Takes in any call but a command. A set layout's samplers stay, since its sets outlive it.
    pub fn call(&mut self, call: &Call, ended: impl Iterator<Item = Id>) {
        ended.for_each(|id| _ = self.programs.remove(&id));
        match call.typed() {
            Args::vkCreateShaderModule(_) => self.add(call.output(), call),
            Args::vkCreateShadersEXT(all) => {
                all.create_infos().zip(call.output_list()).for_each(|(info, id)| self.add(id, info.tree()))
            }
            Args::vkCreateGraphicsPipelines(all) => {
                all.create_infos().zip(call.output_list()).for_each(|(info, id)| self.add(id, info.tree()))
            }
            Args::vkCreateComputePipelines(all) => {
                all.create_infos().zip(call.output_list()).for_each(|(info, id)| self.add(id, info.tree()))
            }
            Args::vkCreateRayTracingPipelinesKHR(all) => {
                all.create_infos().zip(call.output_list()).for_each(|(info, id)| self.add(id, info.tree()))
            }
            Args::vkCreateSampler(_) => {
                self.samplers.extend(call.find().map(|info| (call.output(), sampler_causes(info))))
            }
            Args::vkCreateDescriptorSetLayout(_) => {
                let mut causes = Causes::empty();
                call.each(|binding: &VkDescriptorSetLayoutBinding| {
                    causes.extend(
                        binding
                            .immutable_samplers()
                            .into_iter()
                            .flatten()
                            .flatten()
                            .map(|id| self.sampling(id)),
                    )
                });
                self.samplers.extend((!causes.is_empty()).then_some((call.output(), causes)));
            }
            _ => {}
        }
    }

    fn add(&mut self, id: Id, info: &Struct) {
        let (mut program, mut parts) =
            (Program { stages: Vec::new(), causes: state_causes(info) }, Vec::new());
        info.each(|shader: &ShaderCode| program.stages.push(Rc::new(Code::read(shader.code()))));
        info.each(|stage: &VkPipelineShaderStageCreateInfo| parts.extend(stage.module()));
        info.each(|all: &VkPipelineLibraryCreateInfoKHR| parts.extend(all.libraries()));
        for part in parts.iter().filter_map(|part| self.programs.get(part)) {
            let known = |code: &&Rc<Code>| program.stages.iter().any(|own| Rc::ptr_eq(own, code));
            let new: Vec<_> = part.stages.iter().filter(|code| !known(code)).cloned().collect();
            program.stages.extend(new);
            program.causes |= part.causes;
        }
        self.programs.insert(id, program);
    }
}
