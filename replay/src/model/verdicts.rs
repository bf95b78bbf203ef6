//! Holds bytes against the model, and makes expected contents from it.

use super::Model;
use super::cells::{Cell, Content};
use crate::compare::{Elements, push, scan};
use crate::{Error, Result};
use std::ops::Range;
use std::rc::Rc;
use vkrepro_api::limits;
use vkrepro_tracking::contents::part_space;
use vkrepro_tracking::state::State;
use vkrepro_tracking::{Data, Origin, Part, Snapshot};

impl Model<'_> {
    fn load(&self, data: &Rc<Data>) -> Result<Rc<Vec<u8>>> {
        let mut loaded = self.loaded.borrow_mut();
        if let Some((_, bytes)) = loaded.as_ref().filter(|(known, _)| Rc::ptr_eq(known, data)) {
            return Ok(bytes.clone());
        }
        Ok(loaded.insert((data.clone(), Rc::new(self.trace.load(data)?))).1.clone())
    }

    /// The bytes that a driver which rounds to nearest leaves in `range` of the cell's space.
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

    /// The parts of `bytes[range]` that the cell does not allow. `bytes` starts at `base` in the
    /// cell's space, and `elements` says how the span around the range is read.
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

    /// Replaces a checkpoint's contents with the model's, and leaves out what the model cannot
    /// vouch for.
    pub fn supply(&self, state: &State, snapshot: &mut Snapshot) -> Result<()> {
        snapshot.origin = Origin::Model;
        for part in &mut snapshot.parts {
            let Some((space, base)) = part_space(state, snapshot.resource, part) else { continue };
            if part.size() > limits::DATA_BYTES {
                return Err(Error::invalid(format!(
                    "a checkpoint of {} bytes is over the limit of {}",
                    part.size(),
                    limits::DATA_BYTES
                )));
            }
            let (mut bytes, mut known) = (vec![0; part.size() as usize], Vec::new());
            let cells = self.known(state, space, base..base + part.size());
            for (range, cell) in
                cells.into_iter().filter(|(_, cell)| !cell.doubts().any(super::Doubt::voids_result))
            {
                if let Some(nearest) = self.nearest(&cell, range.clone())? {
                    let range = (range.start - base) as usize..(range.end - base) as usize;
                    bytes[range.clone()].copy_from_slice(&nearest);
                    push(&mut known, range);
                }
            }
            *part = part.masked(&known);
            part.scrub(&mut bytes);
            part.data = bytes.into();
        }
        snapshot.parts.retain(Part::is_compared);
        Ok(())
    }
}
