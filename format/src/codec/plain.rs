//! Encodes a plain command straight from the program's arguments. It gives the same bytes as `lift`
//! and `wire`, and leaves anything unusual to them.

use super::lift::Source;
use vkrepro_api::wire::plain::{Param, params};
use vkrepro_api::wire::put_number;
use vkrepro_api::{CallId, Id, MAX_PARAMS, limits};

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

#[cfg(test)]
mod tests {
    use super::super::lift::{Lifter, NoObjects};
    use super::*;
    use vkrepro_api::{Call, wire};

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
