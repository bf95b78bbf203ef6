//! The sizes in which a device keeps descriptors, shader group handles and scratch space. They are its own, so
//! the layer records them and replay translates.

use ash::vk::{self, DescriptorType as D};
use vkrepro_api::view::{View, VkDescriptorSetLayoutCreateInfo, VkMutableDescriptorTypeCreateInfoEXT};

/// Those of an extension that is not enabled are zero.
#[derive(Default)]
pub struct OpaqueSizes {
    pub handle_bytes: u64,
    pub record_alignment: u64,
    pub table_alignment: u64,
    pub scratch_alignment: u64,
    pub set_alignment: u64,
    /// The most bytes of a descriptor buffer that samplers and resources may both be in.
    pub set_reach: u64,
    /// Whether an array of combined image samplers is an array of images and then one of samplers.
    pub splits_combined: bool,
    pub pushes_need_buffer: bool,
    descriptors: Vec<(D, usize)>,
}

/// One binding of a set layout.
pub struct BindingForm {
    pub number: u32,
    pub count: u32,
    /// The types that an element may have.
    pub kinds: Vec<D>,
}

impl BindingForm {
    /// Those that take room in a descriptor buffer. None do in a layout that is not for those.
    pub fn all_of(info: &VkDescriptorSetLayoutCreateInfo) -> Option<Vec<BindingForm>> {
        use vk::DescriptorSetLayoutCreateFlags as Flags;
        let elsewhere = Flags::PUSH_DESCRIPTOR_KHR | Flags::EMBEDDED_IMMUTABLE_SAMPLERS_EXT;
        if !info.flags().contains(Flags::DESCRIPTOR_BUFFER_EXT) || info.flags().intersects(elsewhere) {
            return None;
        }
        let lists = info
            .next::<VkMutableDescriptorTypeCreateInfoEXT>()
            .map(|all| all.mutable_descriptor_type_lists());
        let all =
            info.bindings().enumerate().filter(|(_, one)| one.descriptor_count() > 0).map(|(nth, one)| {
                let listed = lists
                    .as_ref()
                    .and_then(|all| all.get(nth))
                    .filter(|_| one.descriptor_type() == D::MUTABLE_EXT);
                let kinds =
                    listed.map_or(vec![one.descriptor_type()], |list| list.descriptor_types().collect());
                BindingForm { number: one.binding(), count: one.descriptor_count(), kinds }
            });
        Some(all.collect())
    }
}

impl OpaqueSizes {
    /// `has` says whether an extension is enabled, and `robust` whether robust buffer access is.
    ///
    /// # Safety
    /// `get` is the function of the physical device's instance, and the device has each enabled extension.
    pub unsafe fn of(
        get: vk::PFN_vkGetPhysicalDeviceProperties2,
        physical: vk::PhysicalDevice,
        has: impl Fn(&str) -> bool,
        robust: bool,
    ) -> OpaqueSizes {
        let mut rays = vk::PhysicalDeviceRayTracingPipelinePropertiesKHR::default();
        let mut structures = vk::PhysicalDeviceAccelerationStructurePropertiesKHR::default();
        let mut sets = vk::PhysicalDeviceDescriptorBufferPropertiesEXT::default();
        let mut all = vk::PhysicalDeviceProperties2::default();
        if has("VK_KHR_ray_tracing_pipeline") {
            all = all.push_next(&mut rays);
        }
        if has("VK_KHR_acceleration_structure") {
            all = all.push_next(&mut structures);
        }
        if has("VK_EXT_descriptor_buffer") {
            all = all.push_next(&mut sets);
        }
        if !all.p_next.is_null() {
            // SAFETY: passed on to the caller.
            unsafe { get(physical, &mut all) };
        }
        OpaqueSizes {
            handle_bytes: rays.shader_group_handle_size.into(),
            record_alignment: rays.shader_group_handle_alignment.into(),
            table_alignment: rays.shader_group_base_alignment.into(),
            scratch_alignment: structures.min_acceleration_structure_scratch_offset_alignment.into(),
            set_alignment: sets.descriptor_buffer_offset_alignment,
            set_reach: sets
                .max_sampler_descriptor_buffer_range
                .min(sets.max_resource_descriptor_buffer_range),
            splits_combined: sets.combined_image_sampler_descriptor_single_array == vk::FALSE,
            pushes_need_buffer: sets.bufferless_push_descriptors == vk::FALSE,
            descriptors: descriptor_sizes(&sets, robust),
        }
    }

    pub fn descriptor_bytes(&self, kind: D) -> u64 {
        self.descriptors.iter().find(|(own, _)| *own == kind).map_or(0, |(_, bytes)| *bytes as u64)
    }

    /// From one element to the next.
    pub fn stride(&self, binding: &BindingForm) -> u64 {
        binding.kinds.iter().map(|kind| self.descriptor_bytes(*kind)).max().unwrap_or(0)
    }

    /// Whether its elements are not where `stride` puts them.
    pub fn is_split(&self, binding: &BindingForm) -> bool {
        self.splits_combined && binding.count > 1 && binding.kinds == [D::COMBINED_IMAGE_SAMPLER]
    }
}

fn descriptor_sizes(
    all: &vk::PhysicalDeviceDescriptorBufferPropertiesEXT<'_>,
    robust: bool,
) -> Vec<(D, usize)> {
    let either = |plain: usize, checked: usize| if robust { checked } else { plain };
    vec![
        (D::SAMPLER, all.sampler_descriptor_size),
        (D::COMBINED_IMAGE_SAMPLER, all.combined_image_sampler_descriptor_size),
        (D::SAMPLED_IMAGE, all.sampled_image_descriptor_size),
        (D::STORAGE_IMAGE, all.storage_image_descriptor_size),
        (D::INPUT_ATTACHMENT, all.input_attachment_descriptor_size),
        (D::ACCELERATION_STRUCTURE_KHR, all.acceleration_structure_descriptor_size),
        (
            D::UNIFORM_TEXEL_BUFFER,
            either(all.uniform_texel_buffer_descriptor_size, all.robust_uniform_texel_buffer_descriptor_size),
        ),
        (
            D::STORAGE_TEXEL_BUFFER,
            either(all.storage_texel_buffer_descriptor_size, all.robust_storage_texel_buffer_descriptor_size),
        ),
        (
            D::UNIFORM_BUFFER,
            either(all.uniform_buffer_descriptor_size, all.robust_uniform_buffer_descriptor_size),
        ),
        (
            D::STORAGE_BUFFER,
            either(all.storage_buffer_descriptor_size, all.robust_storage_buffer_descriptor_size),
        ),
        // Its count is of bytes.
        (D::INLINE_UNIFORM_BLOCK, 1),
    ]
}
