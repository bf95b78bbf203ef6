//! The calls that make objects in the driver's own form, and the buffers that the addresses in them lead to.

use super::described::described_bytes;
use super::descriptors::Descriptor;
use super::opaque::{CommandsLayout, Structure};
use super::store::State;
use crate::UNFINISHED;
use ash::vk;
use vkrepro_api::view::*;
use vkrepro_api::{Call, Id, Result};

/// `None` if it has an address that leads nowhere.
fn descriptor(state: &State, device: Id, info: &VkDescriptorGetInfoEXT) -> Option<Descriptor> {
    let plain =
        Descriptor { kind: info.ty(), sampler: info.sampler().unwrap_or_default(), ..Descriptor::default() };
    let sampled = info.combined_image_sampler().or(info.sampled_image());
    if let Some(image) = sampled.or(info.storage_image()).or(info.input_attachment_image()) {
        Some(Descriptor::image(info.ty(), image))
    } else if let Some(bytes) = described_bytes(info).filter(|bytes| bytes.address() != 0) {
        let (target, offset) = state.buffer_at(device, bytes.address())?;
        Some(Descriptor { target, offset, range: bytes.range(), ..plain })
    } else if let Some(address) = info.acceleration_structure().filter(|address| *address != 0) {
        let mut all = state.opaque.structures.iter().rev();
        Some(Descriptor { target: *all.find(|(_, one)| one.address == Some(address))?.0, ..plain })
    } else {
        Some(plain)
    }
}

impl State {
    /// The buffer that an address of the captured device lies in, and the offset there. Of several that
    /// share those bytes, it is the one that reaches furthest.
    pub fn buffer_at(&self, device: Id, address: u64) -> Option<(Id, u64)> {
        let near = self.opaque.addresses.overlapping(address..address.saturating_add(1));
        let own = near.filter(|id| self.device_of(*id) == device && self.is_backed(*id)).filter_map(|id| {
            let buffer = self.buffers.get(&id)?;
            let offset = address.checked_sub(buffer.address?)?;
            Some((buffer.size.checked_sub(offset)?, id, offset))
        });
        own.max().map(|(_, id, offset)| (id, offset))
    }

    pub(super) fn apply_opaque(&mut self, typed: OpaqueCall<'_>, call: &Call) -> Result<()> {
        use OpaqueCall::*;
        let (opaque, made) = (&mut self.opaque, call.output());
        match typed {
            _ if call.result == UNFINISHED => {}
            vkCreateAccelerationStructureKHR(create) => {
                let info = create.create_info()?;
                let bytes = info.offset()..info.offset().saturating_add(info.size());
                let is_top = info.ty() == vk::AccelerationStructureTypeKHR::TOP_LEVEL;
                opaque
                    .structures
                    .insert(made, Structure { buffer: info.buffer(), bytes, is_top, address: None });
            }
            vkGetAccelerationStructureDeviceAddressKHR(get) => {
                if let Some(structure) = opaque.structures.get_mut(&get.info()?.acceleration_structure()) {
                    structure.address = Some(call.result);
                }
            }
            vkGetDescriptorSetLayoutSizeEXT(get) => {
                opaque.set_bytes.extend(get.layout_size_in_bytes().map(|bytes| (get.layout(), bytes)))
            }
            vkGetDescriptorEXT(get) => {
                let (info, device) = (get.descriptor_info()?, get.device());
                let mut described = opaque.described.remove(&device).unwrap_or_default();
                if let Some(descriptor) = descriptor(self, device, info) {
                    described.add(descriptor, (get, info), |one| self.can_use(one));
                }
                self.opaque.described.insert(device, described);
            }
            vkCreateIndirectCommandsLayoutEXT(create) => {
                opaque.commands_layouts.insert(made, CommandsLayout::new(create.create_info()?));
            }
            vkCreateIndirectExecutionSetEXT(create) => {
                let info = create.create_info()?;
                let shaders = info.shader_info().into_iter().flat_map(|all| all.initial_shaders());
                let first = info.pipeline_info().map(|one| one.initial_pipeline());
                opaque.execute_with(made, (0..).zip(shaders.chain(first)));
            }
            vkUpdateIndirectExecutionSetPipelineEXT(update) => opaque.execute_with(
                update.indirect_execution_set(),
                update.execution_set_writes().map(|write| (write.index(), write.pipeline())),
            ),
            vkUpdateIndirectExecutionSetShaderEXT(update) => opaque.execute_with(
                update.indirect_execution_set(),
                update.execution_set_writes().map(|write| (write.index(), write.shader())),
            ),
        }
        Ok(())
    }
}
