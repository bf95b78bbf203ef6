//! What planning decides.

use super::enabled::Enabled;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};
use vkrepro_api::Id;
use vkrepro_tracking::state::Map;

#[derive(Default)]
pub struct Plan {
    pub enabled: Enabled,
    /// Objects that this device cannot make, and that no submitted work uses.
    pub unusable: FxHashSet<Id>,
    /// The `vkBeginCommandBuffer` of each recording that it cannot make, and that is never submitted.
    pub doomed: FxHashSet<u64>,
    /// For a `vkCmdClearAttachments`, why it is skipped, or else how many colour attachments there are.
    pub attachment_clears: FxHashMap<u64, Result<usize, &'static str>>,
    /// Depth formats that stand in for missing ones.
    pub formats: BTreeMap<u32, u32>,
    /// Usage bits that an image, or any image of a format, has to do without.
    pub dropped_usage: Map<u32>,
    pub dropped_by_format: BTreeMap<u32, u32>,
    /// How much of each memory its buffers, linear images and host writes reach.
    pub extents: Map<u64>,
    /// The offset of each buffer that overlaps another resource.
    pub aliased: Map<u64>,
    pub opaque_addresses: Map<u64>,
    /// The buffer ranges that descriptors name at offsets too fine for this device.
    pub misaligned: FxHashSet<(Id, u64, u64)>,
    /// The ranges that dynamic offsets select, and whether any of those offsets is too fine.
    pub dynamic_ranges: FxHashSet<(Id, u64, u64)>,
    pub misaligned_dynamic: bool,
    pub emulates_push: bool,
    /// Events that the host sets. A trace that starts mid-run does so for any that a command had set.
    pub host_events: FxHashSet<Id>,
    /// How many queues are made of each captured family.
    pub queues: BTreeMap<u32, u32>,
    pub notes: BTreeSet<String>,
}

impl Plan {
    /// The format that replay uses for a captured one.
    pub(crate) fn format(&self, captured: u32) -> u32 {
        self.formats.get(&captured).copied().unwrap_or(captured)
    }
}
