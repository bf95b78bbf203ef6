//! The objects that replay has made, and the one place where a call goes to the driver.

use super::device::Device;
use crate::error::{Error, Result};
use ash::vk::{self, Handle};
use std::rc::Rc;
use vkrepro_api::wire::{BufferWrite, Payload};
use vkrepro_api::{Call, CallId, Id, Kind, MAX_PARAMS, Shape};
use vkrepro_format::codec::{Arena, Handles};
use vkrepro_tracking::state::Map;

/// Replay's own objects count down from here, far above any id that a trace may have.
const OWN_IDS: u64 = u64::MAX;

struct Object {
    kind: Kind,
    handle: u64,
    /// Its place in the order in which objects were made.
    order: u64,
}

/// Every handle here is of a live object of the device. Those that are left are destroyed on drop.
pub struct Objects {
    live: Map<Object>,
    made: u64,
    own: u64,
    arena: Arena,
    device: Rc<Device>,
}

impl Handles for Objects {
    /// Any id names the device, since there is only one.
    #[inline]
    fn handle(&self, kind: Kind, id: Id) -> Option<u64> {
        match kind {
            Kind::Device => Some(self.device.ash.handle().as_raw()),
            _ => self.live.get(&id).filter(|object| object.kind == kind).map(|object| object.handle),
        }
    }
}

impl Objects {
    pub fn new(device: &Rc<Device>) -> Objects {
        Objects { live: Map::default(), made: 0, own: 0, arena: Arena::default(), device: device.clone() }
    }

    pub fn device(&self) -> &Device {
        &self.device
    }

    /// # Safety
    /// The handle is of an object of this kind and device, which lives until it is forgotten or
    /// destroyed here.
    pub unsafe fn insert(&mut self, kind: Kind, id: Id, handle: u64) {
        self.made += 1;
        self.live.insert(id, Object { kind, handle, order: self.made });
    }

    pub fn own_id(&mut self) -> Id {
        self.own += 1;
        Id(OWN_IDS - self.own)
    }

    pub fn forget(&mut self, id: Id) {
        self.live.remove(&id);
    }

    /// Makes a call, and returns the bits of its result.
    #[inline]
    pub fn invoke(&mut self, call: &Call) -> Result<u64> {
        self.invoke_with(call, |_, result, _| Ok(result))
    }

    /// `invoke` for a fill or an update, if its objects are live.
    #[inline]
    pub fn buffer_write(&mut self, write: &BufferWrite<'_>) -> Option<()> {
        let commands = vk::CommandBuffer::from_raw(self.handle(Kind::CommandBuffer, write.command_buffer)?);
        let (buffer, device) =
            (vk::Buffer::from_raw(self.handle(Kind::Buffer, write.buffer)?), &self.device.ash);
        // SAFETY: as in `invoke_with`.
        unsafe {
            match write.payload {
                Payload::Word(word) => {
                    device.cmd_fill_buffer(commands, buffer, write.offset, write.size, word)
                }
                Payload::Bytes(bytes) => {
                    self.arena.reset();
                    device.cmd_update_buffer(commands, buffer, write.offset, self.arena.aligned(bytes));
                }
            }
        }
        Some(())
    }

    /// Whether the device has a call's function.
    pub fn can_call(&self, id: CallId) -> bool {
        self.device.functions.get(id).is_some()
    }

    /// Makes a call whose one output is plain numbers, and returns their bytes.
    pub fn ask(&mut self, call: &Call) -> Result<Vec<u8>> {
        let (at, field) = call
            .def
            .fields
            .iter()
            .enumerate()
            .find(|(_, field)| field.output)
            .ok_or_else(|| Error::invalid("the call has no answer"))?;
        let count = if let Shape::Array(len) = field.shape { call.length(len).unwrap_or(0) } else { 1 };
        self.invoke_with(call, |_, result, slots| {
            if call.id.returns_result() && (result as i32) < 0 {
                return Err(vk::Result::from_raw(result as i32).into());
            }
            // SAFETY: lowering made room for that many.
            Ok(unsafe {
                std::slice::from_raw_parts(slots[at] as *const u8, count as usize * field.ty.size())
            }
            .to_vec())
        })
    }

    /// Makes a call whose last parameter is a struct that the driver fills in.
    ///
    /// # Safety
    /// `T` is the type of that struct.
    pub unsafe fn ask_for<T: Default>(&mut self, call: &Call) -> Result<T> {
        let function = self
            .device
            .functions
            .get(call.id)
            .ok_or_else(|| Error::invalid("the device has no such function"))?;
        self.arena.reset();
        let (mut slots, mut answer) = (self.arena.lower(call, &*self)?, T::default());
        slots[call.def.fields.len() - 1] = &raw mut answer as u64;
        // SAFETY: as in `invoke_with`, and the rest is passed on to the caller.
        unsafe { call.id.invoke(function, &slots) };
        Ok(answer)
    }

    /// `then` gets the result, and the arguments while what they point to is still there.
    #[inline]
    fn invoke_with<T>(
        &mut self,
        call: &Call,
        then: impl FnOnce(&mut Self, u64, &[u64; MAX_PARAMS]) -> Result<T>,
    ) -> Result<T> {
        let Some(function) = self.device.functions.get(call.id) else {
            return Err(Error::invalid("the device has no such function"));
        };
        self.arena.reset();
        let slots = self.arena.lower(call, &*self)?;
        // SAFETY: every array is as long as its count, and every handle is live, of the right type
        // and of the function's device. What the arguments mean is between the trace and the driver.
        let result = unsafe { call.id.invoke(function, &slots) };
        then(self, result, &slots)
    }

    /// Makes a call that must succeed, and keeps whatever it creates.
    pub fn create(&mut self, call: &Call) -> Result<()> {
        self.invoke_with(call, |this, result, slots| {
            if call.id.returns_result() && (result as i32) < 0 {
                return Err(vk::Result::from_raw(result as i32).into());
            }
            let Some((field, kind)) = call.id.created().zip(call.id.created_kind()) else { return Ok(()) };
            let room = if let Shape::Array(len) = field.shape { call.length(len).unwrap_or(0) } else { 1 };
            let handles = slots[call.def.fields.len() - 1];
            for (nth, id) in call.output_list().take(room as usize).enumerate() {
                // SAFETY: lowering made room for that many handles.
                let handle = unsafe {
                    match kind.is_dispatchable() {
                        true => (handles as *const usize).add(nth).read() as u64,
                        false => (handles as *const u64).add(nth).read(),
                    }
                };
                let id = id.non_null().unwrap_or_else(|| this.own_id());
                if handle != 0 {
                    // SAFETY: the driver has just made it.
                    unsafe { this.insert(kind, id, handle) };
                }
            }
            Ok(())
        })
    }

    /// What a pool or the device owns has no call of its own, and is only forgotten.
    pub fn destroy(&mut self, id: Id) {
        let Some(object) = self.live.remove(&id) else { return };
        if let Some(call) = CallId::destroying(object.kind)
            && let Some(function) = self.device.functions.get(call)
        {
            let mut slots = [0; MAX_PARAMS];
            slots[..2].copy_from_slice(&[self.device.ash.handle().as_raw(), object.handle]);
            // SAFETY: the object is live, and the GPU is idle between calls.
            unsafe { call.invoke(function, &slots) };
        }
    }

    pub fn destroy_all(&mut self) {
        let mut all: Vec<(u64, Id)> = self.live.iter().map(|(id, object)| (object.order, *id)).collect();
        all.sort_unstable();
        all.into_iter().rev().for_each(|(_, id)| self.destroy(id));
    }
}

impl Drop for Objects {
    fn drop(&mut self) {
        self.destroy_all();
    }
}
