//! Shaders, pipelines and shader objects: what running one may touch.

use super::objects::Map;
use super::spirv::{Access, Shader};
use ash::vk::{self, GraphicsPipelineLibraryFlagsEXT as Part};
use std::collections::BTreeMap;
use std::sync::Arc;
use vkrepro_api::view::*;

/// A pipeline or a shader object.
#[derive(Default)]
pub struct Pipeline {
    /// By set and binding.
    pub bindings: BTreeMap<(u32, u32), Access>,
    pub addresses: Access,
    /// Depth test, depth write and stencil test; `None` where the state is dynamic.
    pub depth_stencil: [Option<bool>; 3],
}

impl Pipeline {
    fn add(&mut self, bindings: impl Iterator<Item = (u32, u32, Access)>, addresses: Access) {
        for (set, binding, access) in bindings {
            let known = self.bindings.entry((set, binding)).or_default();
            *known = access.max(*known);
        }
        self.addresses = self.addresses.max(addresses);
    }

    fn add_shader(&mut self, shader: &Shader) {
        self.add(shader.bindings.iter().copied(), shader.addresses);
    }

    fn add_stage(&mut self, stage: &VkPipelineShaderStageCreateInfo, modules: &Map<Arc<Shader>>) {
        if let Some(shader) = stage.module().and_then(|id| modules.get(&id)) {
            self.add_shader(shader);
        }
        if let Some(inline) = stage.next::<VkShaderModuleCreateInfo>() {
            self.add_shader(&Shader::reflect(inline.code()));
        }
    }

    pub(super) fn shader_object(info: &VkShaderCreateInfoEXT) -> Pipeline {
        let mut pipeline = Pipeline::default();
        pipeline.add_shader(&Shader::reflect(info.code()));
        pipeline
    }

    pub(super) fn compute(info: &VkComputePipelineCreateInfo, modules: &Map<Arc<Shader>>) -> Pipeline {
        let mut pipeline = Pipeline::default();
        pipeline.add_stage(info.stage(), modules);
        pipeline
    }

    pub(super) fn graphics(
        info: &VkGraphicsPipelineCreateInfo,
        modules: &Map<Arc<Shader>>,
        others: &Map<Pipeline>,
    ) -> Pipeline {
        let mut pipeline = Pipeline::default();
        info.stages().unwrap_or_default().for_each(|stage| pipeline.add_stage(stage, modules));
        let libraries = info.next::<VkPipelineLibraryCreateInfoKHR>().map(|all| all.libraries());
        for library in libraries.unwrap_or_default().filter_map(|id| others.get(&id)) {
            let bindings = library.bindings.iter().map(|((set, binding), access)| (*set, *binding, *access));
            pipeline.add(bindings, library.addresses);
            pipeline.depth_stencil =
                [0, 1, 2].map(|at| pipeline.depth_stencil[at].or(library.depth_stencil[at]));
        }
        if info.parts().contains(Part::FRAGMENT_SHADER) {
            let fixed = |state, switch: fn(&VkPipelineDepthStencilStateCreateInfo) -> bool| {
                let dynamic = info.dynamic_states().any(|one| one == state);
                (!dynamic).then(|| info.depth_stencil_state().is_some_and(switch))
            };
            pipeline.depth_stencil = [
                fixed(vk::DynamicState::DEPTH_TEST_ENABLE, |state| state.depth_test_enable()),
                fixed(vk::DynamicState::DEPTH_WRITE_ENABLE, |state| state.depth_write_enable()),
                fixed(vk::DynamicState::STENCIL_TEST_ENABLE, |state| state.stencil_test_enable()),
            ];
        }
        pipeline
    }
}
