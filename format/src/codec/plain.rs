//! Encodes a plain command straight from the program's arguments. It gives the same bytes as `lift`
//! and `wire`, and leaves anything unusual to them.

use super::lift::Source;
use vkrepro_api::wire::plain::{Param, params};
use vkrepro_api::{CallId, Id, MAX_PARAMS, limits};

/// The longest number.
const NUMBER_BYTES: usize = 10;

/// Writes numbers into the spare room of a vector, with one check of that room for all.
struct Numbers<'a> {
    out: &'a mut Vec<u8>,
    length: usize,
}

impl<'a> Numbers<'a> {
    /// With room for a command's id, result and parameters.
    #[inline]
    fn after(out: &'a mut Vec<u8>) -> Self {
        out.reserve((MAX_PARAMS + 2) * NUMBER_BYTES);
        Numbers { length: out.len(), out }
    }

    /// # Safety
    /// The bytes fit in what `after` has reserved.
    #[inline]
    unsafe fn byte(&mut self, byte: u8) {
        // SAFETY: passed on to the caller.
        unsafe { self.out.as_mut_ptr().add(self.length).write(byte) };
        self.length += 1;
    }

    /// # Safety
    /// As for `byte`.
    #[inline]
    unsafe fn put(&mut self, mut number: u64) {
        // SAFETY: passed on to the caller.
        unsafe {
            while number >= 0x80 {
                self.byte(number as u8 | 0x80);
                number >>= 7;
            }
            self.byte(number as u8);
        }
    }

    #[inline]
    fn finish(self) -> &'a mut Vec<u8> {
        // SAFETY: every byte up to `length` has been written.
        unsafe { self.out.set_len(self.length) };
        self.out
    }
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
    let mut numbers = Numbers::after(out);
    // SAFETY: there is room for a number for each parameter. In a valid call, a pointer has as many bytes as its count says.
    unsafe {
        numbers.put(id as u64);
        numbers.byte(0);
        for (param, slot) in params.iter().zip(slots.iter().copied()) {
            match *param {
                Param::Number(bits) => numbers.put(slot & bits),
                Param::Float => (slot as u32).to_le_bytes().into_iter().for_each(|byte| numbers.byte(byte)),
                Param::Handle(kind) => {
                    let object = if slot == 0 { Id::NULL } else { source.id(kind, slot) };
                    subject.get_or_insert(object);
                    numbers.put(object.0);
                }
                Param::Bytes(at, bits) => {
                    let count = Some(slots[at] & bits)
                        .filter(|count| slot != 0 && *count <= limits::RECORD_BYTES / 2)?;
                    numbers.put(count + 1);
                    let out = numbers.finish();
                    out.extend_from_slice(std::slice::from_raw_parts(slot as *const u8, count as usize));
                    numbers = Numbers::after(out);
                }
            }
        }
    }
    numbers.finish();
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
