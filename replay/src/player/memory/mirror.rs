//! Where the bytes of one captured allocation are on this device.

use super::block::Block;
use super::linear::Rows;
use std::ops::Range;
use std::rc::Rc;
use vkrepro_api::Id;

/// What the host has written so far follows a resource that moves out, in pieces of this size.
const PIECE_BYTES: u64 = 1 << 20;

pub struct Mirror {
    block: Rc<Block>,
    moved: Vec<Moved>,
}

/// A buffer or linear image that the host writes, outside its mirror.
pub struct Moved {
    pub id: Id,
    /// Where it lies in the captured allocation.
    pub span: Range<u64>,
    pub block: Rc<Block>,
    pub rows: Option<Rows>,
}

impl Mirror {
    pub fn new(block: Rc<Block>) -> Mirror {
        Mirror { block, moved: Vec::new() }
    }

    pub fn block(&self) -> &Block {
        &self.block
    }

    pub fn into_block(self) -> Rc<Block> {
        self.block
    }

    /// Gives the resource what the host has written to its place, now and from now on.
    pub fn move_out(&mut self, moved: Moved) {
        if self.block.is_mapped() {
            for start in moved.span.clone().step_by(PIECE_BYTES as usize) {
                moved.write(start, &self.block.read(start..moved.span.end.min(start + PIECE_BYTES)));
            }
            self.moved.push(moved);
        }
    }

    pub fn forget(&mut self, resource: Id) {
        self.moved.retain(|moved| moved.id != resource);
    }

    pub fn write(&self, offset: u64, bytes: &[u8]) {
        self.block.write(offset, bytes);
        self.moved.iter().for_each(|moved| moved.write(offset, bytes));
    }
}

impl Moved {
    fn write(&self, offset: u64, bytes: &[u8]) {
        let (start, end) = (offset.max(self.span.start), (offset + bytes.len() as u64).min(self.span.end));
        if start < end {
            let (at, bytes) =
                (start - self.span.start, &bytes[(start - offset) as usize..(end - offset) as usize]);
            match &self.rows {
                Some(rows) => rows.write(at, bytes, |offset, row| self.block.write(offset, row)),
                None => self.block.write(at, bytes),
            }
        }
    }
}
