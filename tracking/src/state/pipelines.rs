//! Shaders, pipelines and shader objects: what running one may touch.

use super::descriptors::SetLayout;
use super::objects::Map;
use super::outputs::{ColorOutput, Locations, fragment_outputs};
use super::spirv::{Access, Shader, is_readable};
use ash::vk::{self, GraphicsPipelineLibraryFlagsEXT as Part};
use std::collections::BTreeMap;
use std::sync::Arc;
use vkrepro_api::Id;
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

    fn link(&mut self, library: &Pipeline) {
        let bindings = library.bindings.iter().map(|((set, binding), access)| (*set, *binding, *access));
        self.add(bindings, library.addresses);
    }

    /// A shader that cannot be read may reach all that its layout allows.
    fn add_shader(&mut self, module: Option<&Module>, sets: &[Arc<SetLayout>]) {
        match module {
            Some(module) => self.add(module.shader.bindings.iter().copied(), module.shader.addresses),
            None => {
                let bindings = sets.iter().zip(0..).flat_map(|(layout, set)| {
                    layout.bindings.keys().map(move |at| (set, *at, Access::Write))
                });
                self.add(bindings, Access::Write);
            }
        }
    }
}

/// SPIR-V that could be read.
#[derive(Clone)]
pub(super) struct Module {
    shader: Arc<Shader>,
    outputs: Option<Locations>,
}

impl Module {
    pub fn new(code: &[u8], shader: Arc<Shader>) -> Option<Module> {
        is_readable(code).then(|| Module { shader, outputs: fragment_outputs(code) })
    }

    fn read(code: &[u8]) -> Option<Module> {
        Module::new(code, Arc::new(Shader::reflect(code)))
    }
}

/// The objects that pipelines are made from.
pub(super) struct Ingredients<'a> {
    pub modules: &'a Map<Module>,
    pub layouts: &'a Map<Vec<Arc<SetLayout>>>,
    pub set_layouts: &'a Map<Arc<SetLayout>>,
    pub pipelines: &'a Map<Pipeline>,
    pub outputs: &'a Map<ColorOutput>,
}

impl Ingredients<'_> {
    /// Returns the stage's module.
    fn add_stage(
        &self,
        pipeline: &mut Pipeline,
        stage: &VkPipelineShaderStageCreateInfo,
        layout: Option<Id>,
    ) -> Option<Module> {
        let module = match stage.module() {
            Some(id) => self.modules.get(&id).cloned(),
            None => stage.next::<VkShaderModuleCreateInfo>().and_then(|inline| Module::read(inline.code())),
        };
        pipeline.add_shader(
            module.as_ref(),
            layout.and_then(|id| self.layouts.get(&id)).map_or(&[], Vec::as_slice),
        );
        module
    }

    pub fn shader_object(&self, info: &VkShaderCreateInfoEXT) -> (Pipeline, ColorOutput) {
        let module =
            (info.code_type() == vk::ShaderCodeTypeEXT::SPIRV).then(|| Module::read(info.code())).flatten();
        let layout =
            |id: Option<Id>| id.and_then(|id| self.set_layouts.get(&id)).cloned().unwrap_or_default();
        let mut pipeline = Pipeline::default();
        pipeline.add_shader(
            module.as_ref(),
            &info.set_layouts().unwrap_or_default().map(layout).collect::<Vec<_>>(),
        );
        (pipeline, ColorOutput::of_shader(module.and_then(|module| module.outputs)))
    }

    pub fn compute(&self, info: &VkComputePipelineCreateInfo) -> (Pipeline, ColorOutput) {
        let mut pipeline = Pipeline::default();
        self.add_stage(&mut pipeline, info.stage(), info.layout());
        (pipeline, ColorOutput::default())
    }

    pub fn rays(&self, info: &VkRayTracingPipelineCreateInfoKHR) -> (Pipeline, ColorOutput) {
        let mut pipeline = Pipeline::default();
        info.stages().for_each(|stage| drop(self.add_stage(&mut pipeline, stage, info.layout())));
        let libraries = info.library_info().into_iter().flat_map(|all| all.libraries());
        libraries.filter_map(|id| self.pipelines.get(&id)).for_each(|library| pipeline.link(library));
        (pipeline, ColorOutput::default())
    }

    pub fn graphics(&self, info: &VkGraphicsPipelineCreateInfo) -> (Pipeline, ColorOutput) {
        let (mut pipeline, mut locations) = (Pipeline::default(), Some(Locations::new()));
        for stage in info.stages().unwrap_or_default() {
            let module = self.add_stage(&mut pipeline, stage, info.layout());
            if stage.stage() == vk::ShaderStageFlags::FRAGMENT {
                locations = module.and_then(|module| module.outputs);
            }
        }
        let libraries =
            info.next::<VkPipelineLibraryCreateInfoKHR>().map(|all| all.libraries()).unwrap_or_default();
        for library in libraries.clone().filter_map(|id| self.pipelines.get(&id)) {
            pipeline.link(library);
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
        (
            pipeline,
            ColorOutput::of_pipeline(info, locations, libraries.filter_map(|id| self.outputs.get(&id))),
        )
    }
}
