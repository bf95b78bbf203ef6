//! The descriptors that a program has asked for in the driver's own form. It puts them in its descriptor
//! buffers by itself, so a shader that uses those may reach any of them.

use super::descriptors::{Descriptor, DescriptorSet, SetLayout};
use ash::vk::{self, DescriptorType as D};
use rustc_hash::FxHashMap;
use std::sync::Arc;
use vkrepro_api::view::{VkDescriptorAddressInfoEXT, VkDescriptorGetInfoEXT, vkGetDescriptorEXT};
use vkrepro_api::{Call, Id, limits, wire};

/// Fewer are not worth searching for those of objects that are gone.
const LEAST_SWEPT: usize = 1024;

/// How many calls came before the latest that asked for a descriptor, and that call in encoded form.
type Latest = (u64, Box<[u8]>);

pub struct Described {
    /// They are all in the binding whose number is their type's, and in that of mutable descriptors.
    set: DescriptorSet,
    calls: FxHashMap<(Descriptor, vk::Format), Latest>,
    asked: u64,
    swept: usize,
}

impl Default for Described {
    fn default() -> Described {
        let core = (D::SAMPLER.as_raw()..=D::INPUT_ATTACHMENT.as_raw()).map(D::from_raw);
        let kinds = core.chain([D::ACCELERATION_STRUCTURE_KHR, D::MUTABLE_EXT]);
        let bindings = kinds.map(|kind| (Described::binding_of(kind), (kind, limits::ELEMENTS))).collect();
        let set = DescriptorSet::new(Arc::new(SetLayout { id: Id::NULL, bindings }));
        Described { set, calls: FxHashMap::default(), asked: 0, swept: 0 }
    }
}

/// The part of a buffer that is described, if it is one.
pub fn described_bytes(info: &VkDescriptorGetInfoEXT) -> Option<&VkDescriptorAddressInfoEXT> {
    let texels = info.uniform_texel_buffer().or(info.storage_texel_buffer());
    texels.or(info.uniform_buffer()).or(info.storage_buffer())
}

impl Described {
    pub(crate) fn binding_of(kind: D) -> u32 {
        kind.as_raw() as u32
    }

    pub(crate) fn set(&self) -> &DescriptorSet {
        &self.set
    }

    /// The calls that asked for those which can still be used, in their order.
    pub(crate) fn calls(&self, can_use: impl Fn(&Descriptor) -> bool) -> Vec<Call> {
        let mut all: Vec<_> =
            self.calls.iter().filter(|((one, _), _)| can_use(one)).map(|(_, call)| call).collect();
        all.sort_unstable();
        all.into_iter().filter_map(|(_, body)| wire::decode(body).ok()).collect()
    }

    pub(super) fn add(
        &mut self,
        descriptor: Descriptor,
        (get, info): (&vkGetDescriptorEXT, &VkDescriptorGetInfoEXT),
        can_use: impl Fn(&Descriptor) -> bool,
    ) {
        let is_typed = matches!(info.ty(), D::UNIFORM_TEXEL_BUFFER | D::STORAGE_TEXEL_BUFFER);
        let format =
            described_bytes(info).filter(|_| is_typed).map(|bytes| bytes.format()).unwrap_or_default();
        let mut body = Vec::new();
        wire::encode(&get.clone().into(), &mut body);
        self.asked += 1;
        if self.calls.insert((descriptor, format), (self.asked, body.into())).is_none() {
            list(&mut self.set, self.calls.len(), descriptor);
        }
        if self.calls.len() > LEAST_SWEPT.max(2 * self.swept) {
            self.calls.retain(|(one, _), _| can_use(one));
            (self.set, self.swept) = (DescriptorSet::new(self.set.layout.clone()), self.calls.len());
            self.calls.keys().enumerate().for_each(|(nth, (one, _))| list(&mut self.set, nth, *one));
        }
    }
}

fn list(set: &mut DescriptorSet, element: usize, descriptor: Descriptor) {
    for kind in [descriptor.kind, D::MUTABLE_EXT] {
        set.put((Described::binding_of(kind), element as u32), descriptor);
    }
}
