//! The objects that replay has made, and the one place where a call goes to the driver.

use super::Player;
use crate::{Error, Result};
use ash::vk::{self, Handle};
use vkrepro_api::{Call, CallId as C, Id, Kind, MAX_PARAMS, Shape, Type};
use vkrepro_format::codec::Handles;
use vkrepro_tracking::state::Map;

/// Replay's own objects count down from here, far above any id that a trace may have.
const OWN_IDS: u64 = u64::MAX;

#[derive(Default)]
pub struct Objects {
    /// Each with the order in which it was made.
    live: Map<(Kind, u64, u64)>,
    /// The buffers and images that have memory.
    bound: rustc_hash::FxHashSet<Id>,
    made: u64,
    own: u64,
    device: u64,
}

impl Handles for Objects {
    #[inline]
    fn handle(&self, kind: Kind, id: Id) -> Option<u64> {
        match kind {
            Kind::Device => Some(self.device),
            _ => self.live.get(&id).filter(|(own, ..)| *own == kind).map(|(_, handle, _)| *handle),
        }
    }
}

impl Objects {
    pub fn insert(&mut self, kind: Kind, id: Id, handle: u64) {
        self.made += 1;
        self.live.insert(id, (kind, handle, self.made));
    }

    pub fn set_device(&mut self, device: vk::Device) {
        self.device = device.as_raw();
    }

    pub fn own_id(&mut self) -> Id {
        self.own += 1;
        Id(OWN_IDS - self.own)
    }

    pub fn mark_bound(&mut self, id: Id) {
        self.bound.insert(id);
    }

    pub fn is_bound(&self, id: Id) -> bool {
        self.bound.contains(&id)
    }

    pub fn forget(&mut self, id: Id) -> Option<(Kind, u64)> {
        self.bound.remove(&id);
        self.live.remove(&id).map(|(kind, handle, _)| (kind, handle))
    }

    /// Makes a call through `function`, and returns its result and its arguments.
    ///
    /// # Safety
    /// `function` is the entry point of the call on the device that these objects belong to.
    #[inline]
    pub unsafe fn invoke(
        &self,
        arena: &vkrepro_format::codec::Arena,
        function: Option<vkrepro_snapshot::Function>,
        call: &Call,
    ) -> Result<(u64, [u64; MAX_PARAMS])> {
        let Some(function) = function else { return Err(Error::invalid("the device has no such function")) };
        let slots = arena.lower(call, self)?;
        // SAFETY: every array is as long as its count, and every handle is live and of the right
        // type. What the arguments mean is between the trace and the driver.
        Ok((unsafe { call.id.invoke(function, &slots) }, slots))
    }
}

impl Player<'_> {
    #[inline]
    pub(super) fn invoke(&mut self, call: &Call) -> Result<(u64, [u64; MAX_PARAMS])> {
        self.arena.reset();
        // SAFETY: the functions and the objects are of one device.
        unsafe { self.objects.invoke(&self.arena, self.device.functions.get(call.id), call) }
    }

    /// Makes a call that must succeed, and keeps whatever it creates.
    pub(super) fn create(&mut self, call: &Call) -> Result<()> {
        let (result, slots) = self.invoke(call)?;
        if call.id.returns_result() && (result as i32) < 0 {
            return Err(vk::Result::from_raw(result as i32).into());
        }
        if let Some((field, Type::Handle(kind))) = call.id.created().map(|field| (field, field.ty)) {
            let handles = slots[call.def.fields.len() - 1] as *const u64;
            for (nth, id) in call.ids(field.name).enumerate() {
                // SAFETY: lowering made room for as many handles as the call's count, which decoding held the ids to.
                let handle = unsafe { handles.add(nth).read() };
                let id = if id.is_null() { self.objects.own_id() } else { id };
                if handle != 0 {
                    self.objects.insert(kind, id, handle);
                }
            }
        }
        Ok(())
    }

    pub(super) fn destroy(&mut self, kind: Kind, id: Id) {
        // Commands that are recorded late, and sets that are made late, may still need their layouts.
        let late = self.shadows.is_some() || self.plan.emulates_push;
        if late && matches!(kind, Kind::PipelineLayout | Kind::DescriptorSetLayout) {
            return;
        }
        self.destroy_now(id);
        self.drop_pushed_sets(id);
        self.pools.remove(id).into_iter().for_each(|overflow| self.destroy_now(overflow));
        self.addresses.forget(id);
        self.memory.release(id);
    }

    /// What a pool or the device owns has no call of its own, and is only forgotten.
    pub(super) fn destroy_now(&mut self, id: Id) {
        let Some((kind, handle)) = self.objects.forget(id) else { return };
        let destroys = |call: &&C| {
            let target = call.params().fields.get(1).filter(|field| field.shape == Shape::One);
            call.name().starts_with("vkDestroy")
                && target.is_some_and(|field| matches!(field.ty, Type::Handle(own) if own == kind))
        };
        if let Some((call, function)) =
            C::ALL.iter().find(destroys).and_then(|call| Some((call, self.device.functions.get(*call)?)))
        {
            let mut slots = [0; MAX_PARAMS];
            slots[..2].copy_from_slice(&[self.objects.device, handle]);
            // SAFETY: the object is live, and the GPU is idle between calls.
            unsafe { call.invoke(function, &slots) };
        }
    }

    pub(super) fn destroy_all(&mut self) {
        let mut all: Vec<(u64, Id)> =
            self.objects.live.iter().map(|(id, (.., order))| (*order, *id)).collect();
        all.sort_unstable();
        self.pushes = Default::default();
        all.into_iter().rev().for_each(|(_, id)| self.destroy_now(id));
    }
}
