//! What a graphics pipeline's create info says about itself, across several of its structs.

use super::structs::*;
use super::typed::View;
use ash::vk::{self, GraphicsPipelineLibraryFlagsEXT as Part};

impl VkGraphicsPipelineCreateInfo {
    /// The subsets of graphics state that it defines itself.
    pub fn parts(&self) -> Part {
        let wide = self.next::<VkPipelineCreateFlags2CreateInfo>();
        let is_library = self.flags().contains(vk::PipelineCreateFlags::LIBRARY_KHR)
            || wide.is_some_and(|wide| wide.flags().contains(vk::PipelineCreateFlags2KHR::LIBRARY));
        let links = self.next::<VkPipelineLibraryCreateInfoKHR>().is_some_and(|all| all.library_count() > 0);
        match self.next::<VkGraphicsPipelineLibraryCreateInfoEXT>() {
            Some(stated) => stated.flags(),
            None if is_library || links => Part::empty(),
            None => {
                Part::VERTEX_INPUT_INTERFACE
                    | Part::PRE_RASTERIZATION_SHADERS
                    | Part::FRAGMENT_SHADER
                    | Part::FRAGMENT_OUTPUT_INTERFACE
            }
        }
    }

    pub fn dynamic_states(&self) -> impl Iterator<Item = vk::DynamicState> + Clone + '_ {
        self.dynamic_state().into_iter().flat_map(VkPipelineDynamicStateCreateInfo::dynamic_states)
    }
}
