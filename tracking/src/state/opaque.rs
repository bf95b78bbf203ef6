//! Objects whose form is the driver's own: acceleration structures, descriptors for descriptor buffers,
//! and what generated commands use. And the buffers that the addresses in their calls lead to.

use super::described::Described;
use super::objects::Map;
use super::store::State;
use crate::UNFINISHED;
use crate::intervals::Intervals;
use ash::vk;
use std::collections::BTreeMap;
use std::ops::Range;
use vkrepro_api::view::*;
use vkrepro_api::{Call, Id, Result};

/// The tokens of generated commands that hold no address: pipelines, constants and direct work.
const PLAIN_TOKENS: [u32; 7] = [0, 1, 2, 5, 6, 9, 1_000_328_000];
const TRACE_RAYS_TOKEN: u32 = 1_000_386_004;

pub struct Structure {
    /// Where the capturing driver keeps it.
    pub buffer: Id,
    pub bytes: Range<u64>,
    /// It was made to be a top level, so no instance can name it.
    pub is_top: bool,
    pub address: Option<u64>,
}

/// How generated commands lie in their buffer.
pub struct CommandsLayout {
    pub stride: u32,
    pub has_addresses: bool,
    /// Where each sequence has the arguments with which it traces rays, if it does.
    pub trace_offset: Option<u32>,
}

#[derive(Default)]
pub struct Opaque {
    pub structures: BTreeMap<Id, Structure>,
    pub commands_layouts: Map<CommandsLayout>,
    /// The pipeline or shader at each index.
    pub execution_sets: Map<BTreeMap<u32, Id>>,
    /// How many shader groups each ray tracing pipeline has, with those of its libraries.
    pub group_counts: Map<u32>,
    /// The size of each set layout for descriptor buffers. It stays, since pipeline layouts outlive those.
    pub set_bytes: Map<u64>,
    /// By device.
    pub described: Map<Described>,
    pub(super) addresses: Intervals<Id>,
}

impl Opaque {
    pub(super) fn remove(&mut self, id: Id) {
        self.structures.remove(&id);
        self.commands_layouts.remove(&id);
        self.execution_sets.remove(&id);
        self.group_counts.remove(&id);
        self.described.remove(&id);
    }

    fn execute_with(&mut self, set: Id, programs: impl Iterator<Item = (u32, Id)>) {
        self.execution_sets.entry(set).or_default().extend(programs);
    }
}

impl CommandsLayout {
    fn new(info: &VkIndirectCommandsLayoutCreateInfoEXT) -> CommandsLayout {
        CommandsLayout {
            stride: info.indirect_stride(),
            has_addresses: info.tokens().any(|token| !PLAIN_TOKENS.contains(&token.ty())),
            trace_offset: info
                .tokens()
                .find(|token| token.ty() == TRACE_RAYS_TOKEN)
                .map(|token| token.offset()),
        }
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
                let mut described = opaque.described.remove(&get.device()).unwrap_or_default();
                let outcome = described.add(self, get);
                self.opaque.described.insert(get.device(), described);
                outcome?;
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
