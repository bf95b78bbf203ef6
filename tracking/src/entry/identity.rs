//! What tells one build of a driver from another. A trace keeps it at the end of the driver's description.

use super::facts::DeviceInfo;
use serde::Serialize;

const OPENING: &str = " [id ";

/// The UUIDs are in hex. What a driver does not say is zero. The field names are those of the JSON.
#[derive(Clone, PartialEq, Eq, Debug, Serialize)]
pub struct DriverIdentity {
    pub driver_id: u32,
    pub driver_uuid: String,
    pub device_uuid: String,
    pub pipeline_cache_uuid: String,
}

impl DriverIdentity {
    /// The description that `DeviceInfo::driver` holds.
    pub fn after(&self, words: &str) -> String {
        let DriverIdentity { driver_id, driver_uuid, device_uuid, pipeline_cache_uuid } = self;
        format!(
            "{words}{OPENING}{driver_id} driver {driver_uuid} device {device_uuid} cache {pipeline_cache_uuid}]"
        )
    }
}

impl DeviceInfo {
    /// Ends the words of a driver in a 32-bit process. That build may round otherwise, and have the same UUIDs.
    pub const NARROW: &str = ", 32-bit";

    pub fn is_narrow(&self) -> bool {
        self.driver_words().ends_with(DeviceInfo::NARROW)
    }

    fn split(&self) -> Option<(&str, DriverIdentity)> {
        let (words, rest) = self.driver.strip_suffix(']')?.rsplit_once(OPENING)?;
        let [id, "driver", driver, "device", device, "cache", cache] = Vec::from_iter(rest.split(' '))[..]
        else {
            return None;
        };
        let [driver_uuid, device_uuid, pipeline_cache_uuid] = [driver, device, cache].map(String::from);
        Some((
            words,
            DriverIdentity { driver_id: id.parse().ok()?, driver_uuid, device_uuid, pipeline_cache_uuid },
        ))
    }

    /// The driver's name and info string, or else its version.
    pub fn driver_words(&self) -> &str {
        self.split().map_or(&self.driver, |(words, _)| words)
    }

    /// A trace from the first release has none.
    pub fn identity(&self) -> Option<DriverIdentity> {
        self.split().map(|(_, identity)| identity)
    }

    /// Whether the description has more than a version number, which many builds may share.
    pub fn names_its_driver(&self) -> bool {
        self.driver_words().trim_end_matches(DeviceInfo::NARROW).chars().any(char::is_alphabetic)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_identity_comes_back_apart_from_the_words() {
        let [driver_uuid, device_uuid, pipeline_cache_uuid] = ["0a", "0b", "0c"].map(String::from);
        let identity = DriverIdentity { driver_id: 13, driver_uuid, device_uuid, pipeline_cache_uuid };
        let info = DeviceInfo { driver: identity.after("Mesa [id 1]"), ..DeviceInfo::default() };
        assert_eq!((info.driver_words(), info.identity()), ("Mesa [id 1]", Some(identity)));
        let plain = DeviceInfo { driver: "Mesa [id 1]".into(), ..DeviceInfo::default() };
        assert_eq!((plain.driver_words(), plain.identity()), ("Mesa [id 1]", None));
    }
}
