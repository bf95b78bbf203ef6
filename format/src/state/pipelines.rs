//! Shaders, pipelines and shader objects: what running one may touch.

use super::{Access, Shader, State};
use crate::api::{CallId as C, F, structs as s};
use crate::{Call, Struct};
use ash::vk::{self, GraphicsPipelineLibraryFlagsEXT as Part};
use std::collections::BTreeMap;
use std::sync::Arc;

/// A pipeline or a shader object.
#[derive(Default)]
pub struct Pipeline {
    /// By set and binding.
    pub bindings: BTreeMap<(u32, u32), Access>,
    pub addresses: Access,
    /// Depth test, depth write and stencil test; `None` where the state is dynamic.
    pub depth_stencil: [Option<bool>; 3],
}

/// The subsets of graphics state that a `VkGraphicsPipelineCreateInfo` defines itself.
pub fn pipeline_parts(info: &Struct) -> Part {
    let library = u64::from(vk::PipelineCreateFlags::LIBRARY_KHR.as_raw());
    let is_library = info.any(F::flags, library)
        || info.chained(&s::VkPipelineCreateFlags2CreateInfo).any(F::flags, library);
    match info.chained(&s::VkGraphicsPipelineLibraryCreateInfoEXT) {
        stated if !stated.is_empty() => Part::from_raw(stated.u32(F::flags)),
        _ if is_library || info.chained(&s::VkPipelineLibraryCreateInfoKHR).flag(F::libraryCount) => {
            Part::empty()
        }
        _ => {
            Part::VERTEX_INPUT_INTERFACE
                | Part::PRE_RASTERIZATION_SHADERS
                | Part::FRAGMENT_SHADER
                | Part::FRAGMENT_OUTPUT_INTERFACE
        }
    }
}

impl Pipeline {
    fn add(&mut self, bindings: impl Iterator<Item = (u32, u32, Access)>, addresses: Access) {
        for (set, binding, access) in bindings {
            let known = self.bindings.entry((set, binding)).or_default();
            *known = access.max(*known);
        }
        self.addresses = self.addresses.max(addresses);
    }
}

impl State {
    pub(super) fn apply_pipelines(&mut self, call: &Call) {
        match call.id {
            C::vkCreateShaderModule => {
                self.shaders.insert(call.output(), Arc::new(Shader::reflect(call.info().bytes(F::pCode))));
            }
            C::vkCreateGraphicsPipelines | C::vkCreateComputePipelines | C::vkCreateShadersEXT => {
                let ids = call.ids(F::pPipelines).chain(call.ids(F::pShaders));
                for (info, id) in call.structs(F::pCreateInfos).zip(ids).filter(|(_, id)| !id.is_null()) {
                    self.pipelines.insert(id, self.pipeline(info));
                }
            }
            _ => {}
        }
    }

    fn pipeline(&self, info: &Struct) -> Pipeline {
        let mut pipeline = Pipeline::default();
        info.walk(&mut |inner| {
            let inline = inner.has(F::pCode).then(|| Arc::new(Shader::reflect(inner.bytes(F::pCode))));
            if let Some(shader) = inline.as_ref().or(self.shaders.get(&inner.id(F::module))) {
                pipeline.add(shader.bindings.iter().copied(), shader.addresses);
            }
        });
        let libraries = info.chained(&s::VkPipelineLibraryCreateInfoKHR).ids(F::pLibraries);
        for library in libraries.filter_map(|id| self.pipelines.get(&id)) {
            pipeline.add(
                library.bindings.iter().map(|((set, binding), access)| (*set, *binding, *access)),
                library.addresses,
            );
            pipeline.depth_stencil =
                [0, 1, 2].map(|at| pipeline.depth_stencil[at].or(library.depth_stencil[at]));
        }
        if info.has(F::pDepthStencilState) && pipeline_parts(info).contains(Part::FRAGMENT_SHADER) {
            let switches = [
                (F::depthTestEnable, vk::DynamicState::DEPTH_TEST_ENABLE),
                (F::depthWriteEnable, vk::DynamicState::DEPTH_WRITE_ENABLE),
                (F::stencilTestEnable, vk::DynamicState::STENCIL_TEST_ENABLE),
            ];
            pipeline.depth_stencil = switches.map(|(name, state)| {
                let dynamic =
                    info.at(F::pDynamicState).nums(F::pDynamicStates).any(|one| one as i32 == state.as_raw());
                (!dynamic).then(|| info.at(F::pDepthStencilState).flag(name))
            });
        }
        pipeline
    }
}
