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
    /// One driver repeats itself, so by default its draws, shaders and statistics must be equal.
    pub same_driver: bool,
}

/// Whether nothing that is known tells the two apart. Two cards of one kind count as the same.
pub fn is_same_driver(one: &DeviceInfo, other: &DeviceInfo) -> bool {
    let builds = one.identity().zip(other.identity());
    let is_vague = !one.names_its_driver() || !other.names_its_driver();
    (one.vendor_id, one.device_id, one.driver_version, &one.name)
        == (other.vendor_id, other.device_id, other.driver_version, &other.name)
        && one.is_narrow() == other.is_narrow()
        && (is_vague || one.driver_words() == other.driver_words())
        && builds.is_none_or(|(own, theirs)| {
            own.pipeline_cache_uuid == theirs.pipeline_cache_uuid
                && (is_vague || (own.driver_id, own.driver_uuid) == (theirs.driver_id, theirs.driver_uuid))
        })
}

/// Whether enough is known to be sure of that. An old trace may have only a version that many builds share.
pub fn is_very_same_driver(one: &DeviceInfo, other: &DeviceInfo) -> bool {
    let both = |has: fn(&DeviceInfo) -> bool| has(one) && has(other);
    is_same_driver(one, other)
        && (both(DeviceInfo::names_its_driver) || both(|info| info.identity().is_some()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use vkrepro_tracking::DriverIdentity;

    fn device(words: &str, cache: Option<&str>) -> DeviceInfo {
        let identity = |cache: &str| DriverIdentity {
            driver_id: 13,
            driver_uuid: "0".into(),
            device_uuid: words.len().to_string(),
            pipeline_cache_uuid: cache.into(),
        };
        DeviceInfo {
            driver: cache.map_or(words.into(), |cache| identity(cache).after(words)),
            ..DeviceInfo::default()
        }
    }

    #[test]
    fn a_bare_version_proves_nothing_and_any_other_difference_tells_two_drivers_apart() {
        let both = |other: &DeviceInfo| {
            [is_same_driver, is_very_same_driver].map(|test| test(&device("Mesa 22", Some("a")), other))
        };
        assert_eq!(both(&device("Mesa 22", Some("a"))), [true, true]);
        assert_eq!(both(&device("Mesa 22", None)), [true, true]);
        assert_eq!(both(&device("0.0.1", None)), [true, false]);
        assert_eq!(both(&device("Mesa 25", None)), [false, false]);
        assert_eq!(both(&device("0.0.1, 32-bit", Some("a"))), [false, false]);
        assert_eq!(both(&device("Mesa 22", Some("b"))), [false, false]);
    }
}
