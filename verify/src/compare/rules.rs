//! How strict a comparison is, and what it gives.

use crate::findings::Drawn;
use std::ops::Range;
use vkrepro_tracking::DeviceInfo;

#[derive(Clone, Copy, PartialEq, Default, Debug, serde::Serialize, serde::Deserialize)]
pub enum Strictness {
    #[default]
    Default,
    Exact,
    Tolerance(f64),
}

/// The differing elements, as ascending byte ranges.
#[derive(Default)]
pub struct Mismatch {
    pub ranges: Vec<Range<usize>>,
    pub drawn: Drawn,
    /// Why drawn content failed, if it did.
    pub drawn_verdict: Option<String>,
}

#[derive(Clone, Copy)]
pub struct Rules {
    pub strictness: Strictness,
    /// One driver repeats itself, so it gets no allowance for stray texels or statistics.
    pub same_driver: bool,
}

pub fn is_same_driver(one: &DeviceInfo, other: &DeviceInfo) -> bool {
    (one.vendor_id, one.device_id, one.driver_version, &one.name)
        == (other.vendor_id, other.device_id, other.driver_version, &other.name)
}
