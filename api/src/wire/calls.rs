//! Encodes and decodes any call, by one walk over its table.

use super::numbers::{put_number, take_bytes, take_number};
use crate::{Call, CallId, Field, Id, Len, Result, Shape, Struct, StructDef, Type, Value, invalid, limits};

/// Appends `call`.
pub fn encode(call: &Call, out: &mut Vec<u8>) {
    put_number(out, call.id as u64);
    put_number(out, call.result);
    put_struct(&call.args, out);
}

fn put_struct(source: &Struct, out: &mut Vec<u8>) {
    for (field, value) in source.entries() {
        match (field.ty, field.shape, value) {
            (Type::Skip, ..) => {}
            (_, Shape::One, _) => put_element(field.ty, value, out),
            (_, Shape::Fixed(_), _) => put_elements(field.ty, value, out),
            _ => {
                put_number(out, value.count().map_or(0, |count| count as u64 + 1));
                put_elements(field.ty, value, out);
            }
        }
    }
}

fn put_elements(ty: Type, value: &Value, out: &mut Vec<u8>) {
    out.extend_from_slice(value.bytes());
    value.items().iter().for_each(|item| put_element(ty, item, out));
}

#[inline]
fn put_element(ty: Type, value: &Value, out: &mut Vec<u8>) {
    match (ty, value) {
        (Type::F32, _) => out.extend_from_slice(&(value.num() as u32).to_le_bytes()),
        (Type::Text, _) => {
            put_number(out, value.count().map_or(0, |count| count as u64 + 1));
            out.extend_from_slice(value.bytes());
        }
        (Type::Next, _) => {
            put_number(out, value.items().len() as u64);
            for link in value.items().iter().filter_map(Value::as_struct) {
                put_number(out, link.def.structure_type.unwrap_or(0).into());
                put_struct(link, out);
            }
        }
        (_, Value::Struct(inner)) => put_struct(inner, out),
        _ => put_number(out, value.num()),
    }
}

/// Which call the bytes hold, and for a `vkCmd` call its command buffer, without reading the rest.
#[inline]
pub fn peek(mut bytes: &[u8]) -> Result<(CallId, Id)> {
    let id = take_call_id(&mut bytes)?;
    take_number(&mut bytes)?;
    Ok((id, Id(take_number(&mut bytes)?)))
}

#[inline]
fn take_call_id(input: &mut &[u8]) -> Result<CallId> {
    let number = take_number(input)?;
    match CallId::from_number(number) {
        Some(id) => Ok(id),
        None => invalid!("call id {number} is unknown; if a newer vkrepro wrote this trace, upgrade"),
    }
}

pub fn decode(bytes: &[u8]) -> Result<Call> {
    let mut call = Call {
        id: CallId::ALL[0],
        args: Struct { def: CallId::ALL[0].params(), fields: Vec::new() },
        result: 0,
    };
    decode_into(bytes, &mut call)?;
    Ok(call)
}

/// Decodes over `call`, to use its storage again. After an error `call` holds zeros.
pub fn decode_into(bytes: &[u8], call: &mut Call) -> Result<()> {
    let mut decoder = Decoder { input: bytes, values: 0, depth: 0 };
    let id = take_call_id(&mut decoder.input)?;
    (call.id, call.args.def) = (id, id.params());
    let outcome = take_number(&mut decoder.input).and_then(|result| {
        call.result = result;
        if super::plain::decode(decoder.input, call).is_some() {
            return Ok(());
        }
        decoder.fill(&mut call.args)?;
        if !decoder.input.is_empty() {
            invalid!("{} bytes follow the last argument", decoder.input.len());
        }
        Ok(())
    });
    outcome.map_err(|error| {
        *call = Call::new(id);
        error.within(id.name())
    })
}

struct Decoder<'a> {
    input: &'a [u8],
    values: u64,
    depth: u32,
}

impl Decoder<'_> {
    fn fill(&mut self, target: &mut Struct) -> Result<()> {
        target.fields.clear();
        target.fields.reserve(target.def.fields.len());
        self.count(target.def.fields.len() as u64)?;
        let mut arrays = false;
        for field in target.def.fields {
            arrays |= matches!(field.shape, Shape::Array(_));
            match self.field(field, target.def) {
                Ok(value) => target.fields.push(value),
                Err(error) => return Err(error.within(field.name.as_str())),
            }
        }
        if arrays { check_lengths(target) } else { Ok(()) }
    }

    fn count(&mut self, values: u64) -> Result<()> {
        self.values = self.values.saturating_add(values);
        if self.values > limits::CALL_VALUES {
            invalid!("the call has more values than the limit of {}", limits::CALL_VALUES);
        }
        Ok(())
    }

    #[inline]
    fn field(&mut self, field: &Field, owner: &StructDef) -> Result<Value> {
        let count = match (field.ty, field.shape) {
            (Type::Skip, _) => return Ok(Value::Null),
            (Type::Next, _) => return self.chain(owner),
            (_, Shape::One) => return self.element(field.ty),
            (_, Shape::Fixed(count)) => count.into(),
            (_, shape) => match take_number(&mut self.input)? {
                0 => return Ok(Value::Null),
                2 if shape == Shape::Pointer => return self.element(field.ty),
                _ if shape == Shape::Pointer => invalid!("a pointer to one element has several"),
                count => count - 1,
            },
        };
        if field.ty.is_byte() {
            return Ok(Value::Bytes(take_bytes(&mut self.input, count)?.to_vec()));
        }
        self.count(count)?;
        let mut items = Vec::with_capacity(self.input.len().min(count as usize));
        for _ in 0..count {
            items.push(self.element(field.ty)?);
        }
        Ok(Value::List(items))
    }

    #[inline]
    fn element(&mut self, ty: Type) -> Result<Value> {
        Ok(match ty {
            Type::Struct(def) => Value::Struct(self.nested(def)?),
            Type::F32 => Value::Num(
                take_bytes(&mut self.input, 4)?.iter().rfold(0, |bits, byte| bits << 8 | u64::from(*byte)),
            ),
            Type::Text => match take_number(&mut self.input)? {
                0 => Value::Null,
                count => text(take_bytes(&mut self.input, count - 1)?)?,
            },
            _ => {
                let number = take_number(&mut self.input)?;
                if !ty.holds(number) {
                    invalid!("{number} does not fit in {} bytes", ty.size());
                }
                Value::Num(number)
            }
        })
    }

    fn nested(&mut self, def: &'static StructDef) -> Result<Struct> {
        self.depth += 1;
        if self.depth > limits::NESTING {
            invalid!("structs nest deeper than the limit of {}", limits::NESTING);
        }
        let mut inner = Struct { def, fields: Vec::new() };
        self.fill(&mut inner)?;
        self.depth -= 1;
        Ok(inner)
    }

    fn chain(&mut self, head: &StructDef) -> Result<Value> {
        let count = take_number(&mut self.input)?;
        if count > limits::CHAIN as u64 {
            invalid!("a chain of {count} structs is over the limit of {}", limits::CHAIN);
        }
        let mut links = Vec::new();
        for _ in 0..count {
            let number = take_number(&mut self.input)?;
            let Some(def) = u32::try_from(number).ok().and_then(StructDef::by_structure_type) else {
                invalid!("structure type {number} is unknown; if a newer vkrepro wrote this trace, upgrade");
            };
            let link = self.nested(def)?;
            check_link(head, &link)?;
            links.push(Value::Struct(link));
        }
        Ok(Value::List(links))
    }
}

pub fn text(bytes: &[u8]) -> Result<Value> {
    if bytes.len() > limits::TEXT_BYTES {
        invalid!("a string of {} bytes is over the limit of {}", bytes.len(), limits::TEXT_BYTES);
    }
    Ok(Value::Bytes(bytes.to_vec()))
}

/// A chain is flat, and holds only what may extend its head.
pub fn check_link(head: &StructDef, link: &Struct) -> Result<()> {
    if !link.def.extends.contains(&head.name) {
        invalid!("{} cannot be chained to {}", link.def.name, head.name);
    }
    if link.links().next().is_some() {
        invalid!("{} is in a chain and has a chain of its own", link.def.name);
    }
    Ok(())
}

/// Every array that is there has exactly as many elements as its count says.
pub fn check_lengths(target: &Struct) -> Result<()> {
    for (field, value) in target.entries() {
        let (Shape::Array(len), Some(count)) = (field.shape, value.count()) else { continue };
        if let Some(expected) = target.length(len).filter(|expected| *expected != count as u64) {
            invalid!("{} has {count} elements, but its count is {expected}", field.name.as_str());
        }
        if let Len::Strided(_, stride) = len
            && target.fields[usize::from(stride)].num() != field.ty.size() as u64
        {
            invalid!("the stride of {} must be {}", field.name.as_str(), field.ty.size());
        }
    }
    Ok(())
}
