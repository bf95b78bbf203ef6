//! The shaders and descriptors with which a draw or dispatch runs.

use super::region::Region;
use crate::state::{Described, Descriptor, DescriptorSet, SetLayout, State};
use ash::vk::{self, ShaderStageFlags as Stages};
use std::collections::BTreeMap;
use std::sync::Arc;
use vkrepro_api::Id;

pub enum Set {
    Bound(Id, Vec<u32>),
    Pushed(DescriptorSet),
    InBuffer(SetInBuffer),
}

/// A set that lies in a descriptor buffer.
#[derive(Clone)]
pub struct SetInBuffer {
    pub device: Id,
    pub address: u64,
    pub layout: Arc<SetLayout>,
    /// How it was bound.
    pub bind_point: vk::PipelineBindPoint,
    pub pipeline_layout: Id,
    pub number: u32,
}

#[derive(Default)]
pub struct BindPoint {
    /// Shader objects by stage, or one pipeline under no stage.
    pub programs: BTreeMap<Stages, Id>,
    /// What the present generated commands may bind in their place.
    others: Vec<Id>,
    pub sets: BTreeMap<u32, Set>,
    /// Nothing has been bound since the reads were last reported.
    pub reads_known: bool,
}

impl BindPoint {
    pub(super) fn may_also_run(&mut self, programs: Option<&BTreeMap<u32, Id>>) {
        (self.others, self.reads_known) =
            (programs.into_iter().flat_map(BTreeMap::values).copied().collect(), false);
    }
}

#[derive(Clone, Copy)]
pub struct Shading<'a> {
    pub(super) state: &'a State,
    pub(super) point: &'a BindPoint,
}

/// One binding of a set that is bound or pushed.
#[derive(Clone, Copy)]
pub struct BoundBinding<'a> {
    /// Null if the set was pushed; the device if it is in a descriptor buffer.
    pub set_id: Id,
    pub set: &'a DescriptorSet,
    pub binding: u32,
    offsets: &'a [u32],
}

impl<'a> Shading<'a> {
    /// Whether the last draw had the same. Its reads are then not reported again.
    pub fn is_unchanged(&self) -> bool {
        self.point.reads_known
    }

    /// One pipeline, or shader objects.
    pub fn programs(&self) -> impl Iterator<Item = Id> + use<'a> {
        self.point.programs.values().chain(&self.point.others).copied()
    }

    /// Those that the programs use, in order.
    #[inline]
    pub fn sets_in_buffers(self) -> impl Iterator<Item = &'a SetInBuffer> {
        let all = self
            .point
            .sets
            .values()
            .filter_map(|set| if let Set::InBuffer(own) = set { Some(own) } else { None });
        all.filter(move |set| {
            let mut programs = self.programs().filter_map(|id| self.state.pipelines.get(&id));
            programs.any(|program| {
                program.bindings.range((set.number, 0)..=(set.number, u32::MAX)).next().is_some()
            })
        })
    }

    #[inline]
    pub fn binding(&self, set: u32, binding: u32) -> Option<BoundBinding<'a>> {
        let (set_id, set, offsets) = match self.point.sets.get(&set)? {
            Set::Bound(id, offsets) => (*id, self.state.descriptors.sets.get(id)?, &offsets[..]),
            Set::Pushed(set) => (Id::NULL, set, &[][..]),
            Set::InBuffer(own) => {
                let kind = own
                    .layout
                    .bindings
                    .get(&binding)
                    .map_or(vk::DescriptorType::MUTABLE_EXT, |(kind, _)| *kind);
                let set = self.state.opaque.described.get(&own.device)?.set();
                return Some(BoundBinding {
                    set_id: own.device,
                    set,
                    binding: Described::binding_of(kind),
                    offsets: &[],
                });
            }
        };
        Some(BoundBinding { set_id, set, binding, offsets })
    }
}

impl<'a> BoundBinding<'a> {
    /// Whether it is so large an array that what it reaches is reported only once.
    #[inline]
    pub fn is_bindless(&self) -> bool {
        !self.set_id.is_null() && self.set.layout.is_large(self.binding)
    }

    /// Each with its dynamic offset.
    #[inline]
    pub fn descriptors(self) -> impl Iterator<Item = (&'a Descriptor, u64)> {
        self.set.binding(self.binding).map(move |(element, descriptor)| {
            let dynamic = Descriptor::is_dynamic(descriptor.kind)
                .then(|| self.offsets.get(self.set.layout.dynamic_before(self.binding) + element as usize));
            (descriptor, dynamic.flatten().copied().unwrap_or(0).into())
        })
    }
}

/// The bytes that a descriptor of a buffer or a buffer view reaches.
#[inline]
pub fn descriptor_bytes(state: &State, descriptor: &Descriptor, dynamic_offset: u64) -> Option<Region> {
    let (buffer, offset, range) = match state.buffer_views.get(&descriptor.target) {
        Some(view) => (view.buffer, view.offset, view.range),
        None => (descriptor.target, descriptor.offset.saturating_add(dynamic_offset), descriptor.range),
    };
    Region::buffer(state, buffer, offset, range)
}
