//! Builds the C structs that a driver takes from a value tree.

use bumpalo::Bump;
use vkrepro_api::{
    Call, F, Field, Id, Kind, MAX_PARAMS, POINTER_BYTES, Result, Shape, Struct, Type, Value, invalid, limits,
};

/// The replaying process's objects.
pub trait Handles {
    /// The handle of `id`, if that is a live object of this kind.
    fn handle(&self, kind: Kind, id: Id) -> Option<u64>;
}

/// Memory for one call's structs. Pointers into it hold until the next `reset`.
#[derive(Default)]
pub struct Arena(Bump);

/// Writes the low `size` bytes of `number`.
#[inline]
fn write(target: &mut [u8], number: u64, size: usize) {
    match size {
        8 => target[..8].copy_from_slice(&number.to_le_bytes()),
        4 => target[..4].copy_from_slice(&number.to_le_bytes()[..4]),
        _ => target[..size].copy_from_slice(&number.to_le_bytes()[..size]),
    }
}

impl Arena {
    #[inline]
    pub fn reset(&mut self) {
        self.0.reset();
    }

    /// The call's arguments. Outputs point to zeroed room for as many values as the trace has.
    /// Plain bytes are not copied, so `call` must outlive the use of the slots.
    #[inline]
    pub fn lower(&self, call: &Call, handles: &impl Handles) -> Result<[u64; MAX_PARAMS]> {
        let mut slots = [0; MAX_PARAMS];
        for ((field, value), slot) in call.entries().zip(&mut slots) {
            *slot = match field.shape {
                Shape::One if matches!(field.ty, Type::U32 | Type::U64 | Type::I32 | Type::F32) => {
                    value.num()
                }
                Shape::One => self.scalar(field, value, handles)?,
                _ => self.pointer(field, value, call, handles)?,
            };
        }
        Ok(slots)
    }

    /// One struct with its chain, under the same terms as `lower`.
    pub fn lower_struct(&self, source: &Struct, handles: &impl Handles) -> Result<*mut u8> {
        let target = self.zeroed(source.def.size.into());
        self.structure(source, target, handles)?;
        Ok(target.as_mut_ptr())
    }

    /// A copy that starts on a word, as a driver may expect.
    #[inline]
    pub fn aligned(&self, bytes: &[u8]) -> &[u8] {
        let copy = self.zeroed(bytes.len());
        copy.copy_from_slice(bytes);
        copy
    }

    #[allow(clippy::mut_from_ref)]
    #[inline]
    fn zeroed(&self, size: usize) -> &mut [u8] {
        let words = self.0.alloc_slice_fill_copy(size.div_ceil(8), 0u64);
        // SAFETY: the words are fresh, and cover `size` bytes.
        unsafe { std::slice::from_raw_parts_mut(words.as_mut_ptr().cast(), size) }
    }

    fn structure(&self, source: &Struct, target: &mut [u8], handles: &impl Handles) -> Result<()> {
        if let Some(structure_type) = source.def.structure_type {
            write(target, structure_type.into(), 4);
        }
        for (field, value) in source.entries() {
            let place = &mut target[field.offset.into()..];
            match (field.shape, field.arm(source.def)) {
                (_, Some(arm)) if !arm.is_selected(source) => {}
                (_, Some(arm)) if arm.inline => self.elements(field, value, place, handles)?,
                (Shape::One | Shape::Fixed(_), _) => self.elements(field, value, place, handles)?,
                _ => write(place, self.pointer(field, value, source, handles)?, POINTER_BYTES),
            }
        }
        Ok(())
    }

    fn pointer(&self, field: &Field, value: &Value, owner: &Struct, handles: &impl Handles) -> Result<u64> {
        let count = value.count();
        let wanted = if let Shape::Array(len) = field.shape { owner.length(len) } else { Some(1) };
        if matches!(field.ty, Type::Skip) || count.is_none() && !field.output {
            return Ok(0);
        }
        if field.output {
            let count = wanted.unwrap_or(0);
            if count > limits::CALL_VALUES {
                invalid!(
                    "{} asks for {count} objects, over the limit of {}",
                    field.name.as_str(),
                    limits::CALL_VALUES
                );
            }
            return Ok(self.zeroed(count as usize * field.ty.size()).as_ptr() as u64);
        }
        let count = count.unwrap_or(0);
        if wanted.is_some_and(|wanted| wanted > count as u64) {
            invalid!("{}::{} is shorter than its count", owner.def.name, field.name.as_str());
        }
        if let Value::Bytes(bytes) = value
            && (bytes.as_ptr() as usize).is_multiple_of(8)
        {
            return Ok(bytes.as_ptr() as u64);
        }
        let target = self.zeroed(count * field.ty.size());
        self.elements(field, value, target, handles)?;
        if field.is_by_geometry() { self.rows(field, target, owner) } else { Ok(target.as_ptr() as u64) }
    }

    /// A pointer to each build's part of `all`.
    fn rows(&self, field: &Field, mut all: &[u8], owner: &Struct) -> Result<u64> {
        let pointers = self.zeroed(POINTER_BYTES * owner.geometry_counts().count());
        for (count, place) in owner.geometry_counts().zip(pointers.chunks_mut(POINTER_BYTES)) {
            let Some(row) = all.split_off(..count as usize * field.ty.size()) else {
                invalid!("{} has fewer elements than there are geometries", field.name.as_str());
            };
            write(place, row.as_ptr() as u64, POINTER_BYTES);
        }
        Ok(pointers.as_ptr() as u64)
    }

    fn elements(
        &self,
        field: &Field,
        value: &Value,
        target: &mut [u8],
        handles: &impl Handles,
    ) -> Result<()> {
        match (field.ty, value) {
            (Type::Skip, _) => {}
            (Type::Byte | Type::Char, Value::Bytes(bytes)) => target[..bytes.len()].copy_from_slice(bytes),
            (Type::Next, _) | (Type::Text, Value::Bytes(_)) => {
                write(target, self.scalar(field, value, handles)?, POINTER_BYTES)
            }
            _ => {
                for (item, place) in value.items().iter().zip(target.chunks_mut(field.ty.size())) {
                    match item {
                        Value::Struct(inner) => self.structure(inner, place, handles)?,
                        _ => write(place, self.scalar(field, item, handles)?, field.ty.size()),
                    }
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn scalar(&self, field: &Field, value: &Value, handles: &impl Handles) -> Result<u64> {
        Ok(match (field.ty, value) {
            (Type::Handle(_), Value::Num(0)) if field.nullable => 0,
            (Type::Handle(kind), _) => match handles.handle(kind, Id(value.num())) {
                Some(handle) => handle,
                // An ignored field may name anything; a null there is as good.
                None if field.nullable && matches!(field.name, F::basePipelineHandle | F::framebuffer) => 0,
                None => invalid!(
                    "{} names {}, which is not a live Vk{kind:?}",
                    field.name.as_str(),
                    Id(value.num())
                ),
            },
            (Type::AnyHandle, _) => 0,
            (Type::Next, _) => self.chain(value, handles)?,
            (Type::Text, Value::Bytes(text)) => {
                let target = self.zeroed(text.len() + 1);
                target[..text.len()].copy_from_slice(text);
                target.as_ptr() as u64
            }
            _ => value.num(),
        })
    }

    /// A link through which the driver would write to the program is left out.
    fn chain(&self, links: &Value, handles: &impl Handles) -> Result<u64> {
        let mut next = 0;
        for link in links.items().iter().rev().filter_map(Value::as_struct) {
            if !link
                .def
                .fields
                .iter()
                .any(|field| matches!(field.ty, Type::Skip) && field.shape == Shape::Pointer)
            {
                let target = self.zeroed(link.def.size.into());
                self.structure(link, target, handles)?;
                write(&mut target[POINTER_BYTES..], next, POINTER_BYTES);
                next = target.as_ptr() as u64;
            }
        }
        Ok(next)
    }
}
