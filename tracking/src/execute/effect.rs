//! What a walk over commands reports.

use super::builds::Build;
use super::pass::Pass;
use super::region::Region;
use super::shading::Shading;
use crate::state::Batch;
use crate::{Grade, Quality, Subresource};
use vkrepro_api::texel::Texel;
use vkrepro_api::{Call, Id};

pub trait Listener {
    fn batch(&mut self, _batch: &Batch) {}
    /// A command, before its effects.
    fn step(&mut self, _step: &Step<'_>) {}
    fn effect(&mut self, effect: Effect<'_>);

    /// A draw or dispatch, before what its shaders read and write.
    fn shading(&mut self, _shading: Shading<'_>) {}

    /// A shader may read the region through an address or a large array of descriptors, among many others.
    fn may_read(&mut self, region: Region) {
        self.effect(Effect::Read(region));
    }

    /// A shader or the rasteriser may write any part of the region, or none.
    fn may_write(&mut self, region: Region, write: MayWrite) {
        self.effect(Effect::Write(region, Written::Shaded(write.quality)));
    }

    /// A blit, with the axes that it runs along backwards.
    fn blit(&mut self, from: Region, to: Region, texel: Texel, _mirrored: [bool; 3]) {
        self.effect(Effect::Blit { from, to, texel });
    }

    /// The bytes of `to` are those of `from`, which the command has just written: one is a buffer,
    /// and the other a linear image in the same memory. Both are single runs.
    fn alias(&mut self, from: Region, to: Region) {
        self.effect(Effect::Copy { from, to });
    }

    fn structure(&mut self, _used: StructureUse<'_>) {}

    /// Whether it only needs to hear where fills and updates write. It then gets no steps for them, and one
    /// effect for each run of bytes.
    fn merges_writes(&self) -> bool {
        false
    }

    /// Whether it needs to hear, for every command, what may be written through addresses and large
    /// arrays. Otherwise it hears it once, and again for whatever something else has written since.
    fn wants_every_wide_write(&self) -> bool {
        false
    }
}

/// What a command does with acceleration structures.
#[derive(Clone, Copy)]
pub enum StructureUse<'a> {
    Read(Id),
    /// Instances and shaders find them by address, so any may be read; those made as top levels only with `tops`.
    ReadAll {
        device: Id,
        tops: bool,
    },
    Build(&'a Build),
    /// With a null source, it comes from bytes that a driver wrote.
    Copy {
        from: Id,
        to: Id,
    },
}

/// Where in its region a command probably writes something.
#[derive(Clone, Copy)]
pub enum Aim {
    Whole,
    /// What the scissor leaves.
    Part(Region),
    /// Its writes are masked off.
    Nowhere,
    /// It reaches the region through an address or an array of descriptors, among many others.
    Wide,
}

#[derive(Clone, Copy)]
pub struct MayWrite {
    pub quality: Quality,
    pub aim: Aim,
    /// The colour channels that the fragment shader gives no value, a bit each from red to alpha.
    pub unwritten_channels: u8,
}

impl MayWrite {
    pub(super) const COMPUTED: MayWrite = MayWrite::of(Quality { grade: Grade::Computed, grid: None });

    pub(crate) const fn of(quality: Quality) -> MayWrite {
        MayWrite { quality, aim: Aim::Whole, unwritten_channels: 0 }
    }

    pub(super) fn widely(self) -> MayWrite {
        MayWrite { aim: Aim::Wide, ..self }
    }

    pub fn is_wide(&self) -> bool {
        matches!(self.aim, Aim::Wide)
    }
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
