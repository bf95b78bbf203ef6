//! Sizes and offsets on each kind of system at once.

use std::fmt::{self, Display};

/// A number of bytes with 64-bit pointers; with 32-bit ones where a 64-bit number is aligned to four bytes, as on x86
/// Linux; and with 32-bit ones where it is aligned to eight, as on Windows.
#[derive(Clone, Copy, PartialEq)]
pub struct Bytes([usize; 3]);

#[derive(Clone, Copy)]
pub struct Room {
    pub size: Bytes,
    pub align: Bytes,
}

impl Bytes {
    pub const fn all(count: usize) -> Bytes {
        Bytes([count; 3])
    }

    fn with(self, other: Bytes, join: fn(usize, usize) -> usize) -> Bytes {
        Bytes([0, 1, 2].map(|at| join(self.0[at], other.0[at])))
    }
}

/// As an expression of the tables.
impl Display for Bytes {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [wide, packed, aligned] = self.0;
        if *self == Bytes::all(wide) {
            write!(out, "{wide}")
        } else {
            write!(out, "p({wide}, {packed}, {aligned})")
        }
    }
}

impl Room {
    pub const EMPTY: Room = Room { size: Bytes::all(0), align: Bytes::all(1) };
    pub const POINTER: Room = Room { size: Bytes([8, 4, 4]), align: Bytes([8, 4, 4]) };
    /// That of any parameter.
    pub const SLOT: Room = Room { size: Bytes::all(8), align: Bytes::all(8) };

    pub fn number(size: usize) -> Room {
        Room { size: Bytes::all(size), align: Bytes([size, size.min(4), size]) }
    }

    pub fn times(self, count: usize) -> Room {
        Room { size: self.size.with(Bytes::all(count), usize::saturating_mul), ..self }
    }

    /// That of a union of the two.
    pub fn or(self, other: Room) -> Room {
        Room { size: self.size.with(other.size, usize::max), align: self.align.with(other.align, usize::max) }
    }

    /// Adds a member, and returns its offset.
    pub fn push(&mut self, member: Room) -> Bytes {
        let offset = self.size.with(member.align, usize::next_multiple_of);
        *self = self.or(Room { size: offset.with(member.size, usize::saturating_add), ..member });
        offset
    }

    pub fn padded(self) -> Room {
        Room { size: self.size.with(self.align, usize::next_multiple_of), ..self }
    }
}
