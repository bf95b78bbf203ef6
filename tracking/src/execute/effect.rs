//! What a walk over commands reports.

use super::pass::Pass;
use super::region::Region;
use crate::state::Batch;
use crate::{Quality, Subresource};
use vkrepro_api::texel::Texel;
use vkrepro_api::{Call, Id};

pub trait Listener {
    fn batch(&mut self, _batch: &Batch) {}
    /// A command, before its effects.
    fn step(&mut self, _step: &Step<'_>) {}
    fn effect(&mut self, effect: Effect<'_>);
}

pub struct Step<'a> {
    pub index: u64,
    pub call: &'a Call,
    /// The render pass instance that is under way before the command.
    pub pass: Option<&'a Pass>,
    /// How many secondary command buffers deep it is.
    pub depth: u32,
}

#[derive(Clone, Copy)]
pub enum Effect<'a> {
    Read(Region),
    Write(Region, Written<'a>),
    /// The same bytes, row for row. The two regions have the same shape.
    Copy {
        from: Region,
        to: Region,
    },
    /// Like a copy of the first sample; the other samples come as reads.
    Resolve {
        from: Region,
        to: Region,
    },
    /// Scaled or converted.
    Blit {
        from: Region,
        to: Region,
        texel: Texel,
    },
    Layout {
        image: Id,
        plane: Subresource,
        old: u32,
        new: u32,
        ownership: Ownership,
    },
    /// A memory dependency on one resource, or on all.
    Barrier(Option<Id>),
}

#[derive(Clone, Copy)]
pub enum Written<'a> {
    Fill(u32),
    /// As many bytes as the region has, row after row.
    Bytes(&'a [u8]),
    Clear {
        texel: Texel,
        value: [u32; 4],
        condition: Option<Condition>,
    },
    /// The contents are discarded.
    Undefined,
    /// A shader or the rasteriser may write any part of it.
    Shaded(Quality),
    /// All of it is written, with something that only the GPU knows.
    Unknown(Quality),
}

/// The word that conditional rendering tests.
#[derive(Clone, Copy)]
pub struct Condition {
    pub region: Region,
    pub inverted: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ownership {
    Kept,
    Release,
    Acquire,
    /// From another process or API, which may have written it.
    Import,
}

impl Effect<'_> {
    pub fn source(&self) -> Option<&Region> {
        match self {
            Effect::Read(from)
            | Effect::Copy { from, .. }
            | Effect::Resolve { from, .. }
            | Effect::Blit { from, .. } => Some(from),
            _ => None,
        }
    }

    /// What it puts new contents into. A discard puts none.
    pub fn target(&self) -> Option<&Region> {
        match self {
            Effect::Write(_, Written::Undefined) => None,
            Effect::Write(to, _)
            | Effect::Copy { to, .. }
            | Effect::Resolve { to, .. }
            | Effect::Blit { to, .. } => Some(to),
            _ => None,
        }
    }
}
