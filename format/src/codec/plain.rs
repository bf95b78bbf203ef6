//! A short cut for the commonest commands, such as draws, fills and push constants: those whose
//! parameters are only numbers, handles and counted bytes. It gives the same bytes and values as
//! `lift` and `wire`, and leaves anything unusual to them.

use super::Source;
use super::wire::{put_number, take_number};
use crate::api::{CallId, Class, Field, Kind, Len, MAX_PARAMS, Rule, Shape, Type};
use crate::{Call, Id, Value, limits};
use std::sync::LazyLock;

#[derive(Clone, Copy)]
enum Param {
    /// The bits of its slot that it has.
    Number(u64),
    Float,
    Handle(Kind),
    /// With the place and bits of its count.
    Bytes(usize, u64),
}

fn bits(field: &Field) -> u64 {
    u64::MAX >> (64 - 8 * field.ty.size())
}

fn param(all: &[Field], field: &Field) -> Option<Param> {
    match (field.ty, field.shape) {
        _ if field.output || field.rule != Rule::Always => None,
        (Type::Handle(kind), Shape::One) => Some(Param::Handle(kind)),
        (Type::F32, Shape::One) => Some(Param::Float),
        (Type::Struct(_) | Type::Text | Type::Next | Type::Skip | Type::AnyHandle, _) => None,
        (_, Shape::One) => Some(Param::Number(bits(field))),
        (Type::Byte, Shape::Array(Len::Field(at))) => {
            Some(Param::Bytes(at.into(), bits(&all[usize::from(at)])))
        }
        _ => None,
    }
}

#[inline]
fn params(id: CallId) -> Option<&'static [Param]> {
    static ALL: LazyLock<Vec<Option<Vec<Param>>>> = LazyLock::new(|| {
        let of = |id: &CallId| {
            let fields = id.params().fields;
            (id.class() == Class::Command)
                .then(|| fields.iter().map(|field| param(fields, field)).collect())?
        };
        CallId::ALL.iter().map(of).collect()
    });
    ALL[id as usize].as_deref()
}

/// Appends a command straight from the program's arguments, and returns its command buffer.
/// After `None`, what was appended is to be dropped.
///
/// # Safety
/// `slots` are the arguments of a valid call of `id`.
#[inline]
pub(crate) unsafe fn encode(
    id: CallId,
    slots: &[u64; MAX_PARAMS],
    source: &mut impl Source,
    out: &mut Vec<u8>,
) -> Option<Id> {
    let (params, mut subject) = (params(id)?, None);
    put_number(out, id as u64);
    out.push(0);
    for (param, slot) in params.iter().zip(slots.iter().copied()) {
        match *param {
            Param::Number(bits) => put_number(out, slot & bits),
            Param::Float => out.extend_from_slice(&(slot as u32).to_le_bytes()),
            Param::Handle(kind) => {
                let object = if slot == 0 { Id::NULL } else { source.id(kind, slot) };
                subject.get_or_insert(object);
                put_number(out, object.0);
            }
            Param::Bytes(at, bits) => {
                let count =
                    Some(slots[at] & bits).filter(|count| slot != 0 && *count <= limits::RECORD_BYTES / 2)?;
                put_number(out, count + 1);
                // SAFETY: in a valid call, the pointer has as many bytes as its count says.
                out.extend_from_slice(unsafe {
                    std::slice::from_raw_parts(slot as *const u8, count as usize)
                });
            }
        }
    }
    subject
}

/// Decodes the parameters of `call`, whose id is set, over its old ones.
#[inline]
pub(super) fn decode(mut input: &[u8], call: &mut Call) -> Option<()> {
    let (params, fields) = (params(call.id)?, &mut call.args.fields);
    if fields.len() != params.len() {
        fields.resize_with(params.len(), || Value::Null);
    }
    for (at, param) in params.iter().enumerate() {
        let number = match *param {
            Param::Number(bits) => take_number(&mut input).ok().filter(|number| number & !bits == 0)?,
            Param::Handle(_) => take_number(&mut input).ok()?,
            Param::Float => u32::from_le_bytes(input.split_off(..4)?.try_into().ok()?).into(),
            Param::Bytes(count, _) => {
                let length = take_number(&mut input)
                    .ok()?
                    .checked_sub(1)
                    .filter(|length| count < at && *length == fields[count].num())?;
                fields[at] = Value::Bytes(input.split_off(..length as usize)?.to_vec());
                continue;
            }
        };
        match &mut fields[at] {
            Value::Num(old) => *old = number,
            other => *other = Value::Num(number),
        }
    }
    input.is_empty().then_some(())
}

#[cfg(test)]
mod tests {
    use super::super::{Lifter, lift::NoObjects, wire};
    use super::*;

    #[test]
    fn it_agrees_with_the_general_walk() {
        let (data, mut plain) = ([7u8; 64], 0);
        for (id, params) in CallId::ALL.iter().filter_map(|id| Some((*id, params(*id)?))) {
            let mut slots = std::array::from_fn(|at| 0x9e37_79b9_7f4a_7c15u64.wrapping_mul(at as u64 + 1));
            for (at, param) in params.iter().enumerate() {
                if let Param::Bytes(count, _) = param {
                    (slots[at], slots[*count]) = (data.as_ptr() as u64, data.len() as u64);
                }
            }
            let (mut call, mut general, mut short) = (Call::new(id), Vec::new(), Vec::new());
            // SAFETY: the only pointers are to `data`.
            unsafe {
                Lifter::new(&mut NoObjects).inputs(id, &slots, &mut call);
                encode(id, &slots, &mut NoObjects, &mut short).unwrap();
            }
            wire::encode(&call, &mut general);
            assert_eq!((wire::decode(&short).unwrap(), short), (call, general));
            plain += 1;
        }
        assert!(plain > 50);
    }
}
