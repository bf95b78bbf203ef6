//! The bytes that a cell stands for, and those that it does not allow.

use super::cells::{Cell, Content};
use crate::compare::{Elements, push, scan};
use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;
use vkrepro_api::Result;
use vkrepro_format::container::Trace;
use vkrepro_tracking::Data;

type Loaded = (Rc<Data>, Rc<Vec<u8>>);

pub struct Values<'a> {
    trace: &'a Trace,
    /// The stored data that was loaded last.
    loaded: RefCell<Option<Loaded>>,
}

impl<'a> Values<'a> {
    pub fn new(trace: &'a Trace) -> Self {
        Values { trace, loaded: RefCell::default() }
    }

    fn load(&self, data: &Rc<Data>) -> Result<Rc<Vec<u8>>> {
        let mut loaded = self.loaded.borrow_mut();
        if let Some((_, bytes)) = loaded.as_ref().filter(|(known, _)| Rc::ptr_eq(known, data)) {
            return Ok(bytes.clone());
        }
        Ok(loaded.insert((data.clone(), Rc::new(self.trace.load(data)?))).1.clone())
    }

    pub fn nearest(&self, cell: &Cell, range: Range<u64>) -> Result<Option<Vec<u8>>> {
        let (at, length) = (cell.position(range.start), (range.end - range.start) as usize);
        let repeat = |pattern: &[u8]| {
            let phase = (at as i64).rem_euclid(pattern.len() as i64) as usize;
            let mut bytes =
                [&pattern[phase..], &pattern[..phase]].concat().repeat(length.div_ceil(pattern.len()));
            bytes.truncate(length);
            bytes
        };
        let slice = |bytes: &[u8]| bytes.get(at..).and_then(|rest| rest.get(..length)).map(<[u8]>::to_vec);
        Ok(match &cell.write.content {
            Content::Fill(word) => Some(repeat(&word.to_le_bytes())),
            Content::Cleared(clear) if cell.is_known() => Some(repeat(&clear.nearest)),
            Content::Bytes(bytes) => slice(bytes),
            Content::Stored(data) => slice(&self.load(data)?),
            _ => None,
        })
    }

    pub fn illegal(
        &self,
        cell: &Cell,
        base: u64,
        bytes: &[u8],
        range: Range<usize>,
        elements: &Elements,
    ) -> Result<Vec<Range<usize>>> {
        let Some(nearest) = self.nearest(cell, base + range.start as u64..base + range.end as u64)? else {
            return Ok(Vec::new());
        };
        let (own, mut wrong) = (&bytes[range.clone()], Vec::new());
        if *own == nearest {
            return Ok(wrong);
        }
        let whole = |size: usize, into_element: usize| {
            let start = ((size - into_element % size) % size).min(own.len());
            start..start + (own.len() - start) / size * size
        };
        match &cell.write.content {
            Content::Cleared(clear) => {
                let size = clear.layout.bytes;
                let into_element =
                    (cell.position(base + range.start as u64) as i64).rem_euclid(size as i64) as usize;
                scan(own, &nearest, whole(size, into_element), size, &mut wrong, |texel, _| {
                    clear.allows(texel)
                });
            }
            _ if elements.layout.has_padding() => {
                let size = elements.layout.bytes;
                scan(
                    own,
                    &nearest,
                    whole(size, range.start + size - elements.range.start % size),
                    size,
                    &mut wrong,
                    |one, other| elements.layout.same(one, other),
                );
            }
            _ => scan(own, &nearest, 0..own.len(), 1, &mut wrong, |_, _| false),
        }
        let mut shifted = Vec::new();
        wrong
            .into_iter()
            .for_each(|part| push(&mut shifted, range.start + part.start..range.start + part.end));
        Ok(shifted)
    }
}
