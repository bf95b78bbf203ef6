//! Objects whose form is the driver's own: acceleration structures, descriptors for descriptor buffers,
//! and what generated commands use.

use super::described::Described;
use super::objects::Map;
use crate::intervals::Intervals;
use std::collections::BTreeMap;
use std::ops::Range;
use vkrepro_api::Id;
use vkrepro_api::view::VkIndirectCommandsLayoutCreateInfoEXT;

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

    pub(super) fn execute_with(&mut self, set: Id, programs: impl Iterator<Item = (u32, Id)>) {
        self.execution_sets.entry(set).or_default().extend(programs);
    }
}

impl CommandsLayout {
    pub(super) fn new(info: &VkIndirectCommandsLayoutCreateInfoEXT) -> CommandsLayout {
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
