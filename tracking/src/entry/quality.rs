//! What some bytes are, and how closely two GPUs must agree on them.

use serde::{Deserialize, Serialize};
use vkrepro_api::texel::Texel;

/// How closely two honest GPUs must agree on some bytes.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
pub struct Quality {
    pub grade: Grade,
    /// What the bytes are, where that is not simply the resource's own format.
    pub grid: Option<Grid>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Grade {
    Undefined,
    Exact,
    /// Cleared to this value, which the format cannot hold exactly.
    Cleared([u32; 4]),
    /// Rasterised or filtered.
    Drawn,
    /// Written by a shader as plain data.
    Computed,
    Counted(Counter),
}

#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Counter {
    /// Only zero or not.
    Any,
    Samples,
    Primitives,
    Statistics,
    Time,
}

/// Texels lying in plain bytes.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
pub struct Grid {
    pub texel: Texel,
    /// Texels start where the offset, divided by their size, leaves this remainder.
    pub phase: u8,
    /// Bytes from one row to the next.
    pub pitch: u64,
}

impl Quality {
    pub const UNDEFINED: Quality = Quality { grade: Grade::Undefined, grid: None };
    pub const EXACT: Quality = Quality { grade: Grade::Exact, grid: None };
    /// Like a timestamp, it is another on every run.
    pub const UNREPEATABLE: Quality = Quality { grade: Grade::Counted(Counter::Time), grid: None };

    pub fn of(grade: Grade, texel: Texel) -> Quality {
        Quality { grade, grid: Some(Grid { texel, phase: 0, pitch: 0 }) }
    }

    pub fn is_compared(&self) -> bool {
        !matches!(self.grade, Grade::Undefined | Grade::Counted(Counter::Time))
    }

    /// The same quality for bytes that have moved from offset `from` to offset `to`.
    pub fn moved(mut self, from: u64, to: u64) -> Quality {
        if let Some(grid) = &mut self.grid {
            let size = grid.texel.bytes();
            grid.phase = ((u64::from(grid.phase) + to % size + size - from % size) % size) as u8;
        }
        self
    }
}
