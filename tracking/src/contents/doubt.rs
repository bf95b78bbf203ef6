//! Why bytes that a checkpoint compares may differ between two honest devices after all.

use crate::execute::Space;
use std::ops::Range;
use vkrepro_api::Id;

/// How bytes became undefined.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Garbage {
    /// By a load or store operation, or a transition from the undefined layout.
    Discarded,
    /// Another resource in the same memory was written.
    Aliased,
    /// They held what the trace does not determine, such as a timestamp.
    Leftover,
}

/// Bytes that were undefined until a command that may write them.
pub struct Definition {
    /// Which of the call's batches runs the command.
    pub batch: usize,
    /// Its place among the batch's commands, with secondary command buffers written out.
    pub step: usize,
    pub resource: Id,
    pub space: Space,
    pub runs: Vec<Range<u64>>,
    /// For a subresource, its layout at that command.
    pub layout: u32,
}

/// The default is no doubt.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub struct Doubt {
    /// They were undefined, and nothing that certainly writes them has run since. Those that no shader
    /// or draw has reached hold whatever each device left there.
    pub garbage: Option<Garbage>,
    /// Since then, a draw or a shader that was given just this resource may have written them, so
    /// it probably wrote some.
    pub targeted: bool,
    /// Colour channels that a draw may have written with no value, a bit each from red to alpha.
    pub unwritten_channels: u8,
}

impl Doubt {
    pub(super) fn of(garbage: Garbage) -> Doubt {
        Doubt { garbage: Some(garbage), ..Doubt::default() }
    }

    pub(super) fn is_none(&self) -> bool {
        *self == Doubt::default()
    }

    /// The doubt about a value that was made from bytes with each.
    pub(super) fn join(self, other: Doubt) -> Doubt {
        Doubt {
            garbage: self.garbage.or(other.garbage),
            targeted: self.targeted || other.targeted,
            unwritten_channels: self.unwritten_channels | other.unwritten_channels,
        }
    }
}
