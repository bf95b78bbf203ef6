//! The commonest commands, such as draws, fills and push constants, have only numbers, handles and
//! counted bytes for parameters. They are decoded from a short list, without the general walk.

use super::numbers::take_number;
use crate::{Call, CallId, Class, Field, Kind, Len, Rule, Shape, Type, Value};
use std::sync::LazyLock;

#[derive(Clone, Copy)]
pub enum Param {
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

/// `None` for a call that is not such a command.
#[inline]
pub fn params(id: CallId) -> Option<&'static [Param]> {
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
