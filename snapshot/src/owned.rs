//! Vulkan objects of our own, which clean up on drop.

use ash::prelude::VkResult;
use ash::vk;
use std::sync::Arc;

pub trait Destroy: Copy {
    /// # Safety
    /// The object belongs to `device`, and the GPU is done with it.
    unsafe fn destroy(self, device: &ash::Device);
}

macro_rules! destroy_with {
    ($($handle:ident: $function:ident,)*) => {$(
        impl Destroy for vk::$handle {
            /// # Safety
            /// As the trait says.
            unsafe fn destroy(self, device: &ash::Device) {
                // SAFETY: passed on to the caller.
                unsafe { device.$function(self, None) }
            }
        }
    )*};
}

destroy_with! {
    Buffer: destroy_buffer,
    CommandPool: destroy_command_pool,
    DescriptorPool: destroy_descriptor_pool,
    DescriptorSetLayout: destroy_descriptor_set_layout,
    DeviceMemory: free_memory,
    Fence: destroy_fence,
    Framebuffer: destroy_framebuffer,
    Image: destroy_image,
    ImageView: destroy_image_view,
    Pipeline: destroy_pipeline,
    PipelineLayout: destroy_pipeline_layout,
    RenderPass: destroy_render_pass,
    ShaderModule: destroy_shader_module,
}

pub struct Owned<T: Destroy> {
    device: Arc<ash::Device>,
    handle: T,
}

impl<T: Destroy> Owned<T> {
    /// Takes the result of a creating call.
    ///
    /// # Safety
    /// The object belongs to `device`, and is dropped before it, once the GPU is done with it.
    pub unsafe fn new(device: &Arc<ash::Device>, created: VkResult<T>) -> VkResult<Self> {
        Ok(Owned { device: device.clone(), handle: created? })
    }
}

impl<T: Destroy> std::ops::Deref for Owned<T> {
    type Target = T;
    fn deref(&self) -> &T {
        &self.handle
    }
}

impl<T: Destroy> Drop for Owned<T> {
    fn drop(&mut self) {
        // SAFETY: promised to `new`.
        unsafe { self.handle.destroy(&self.device) }
    }
}
