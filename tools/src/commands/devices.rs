//! `devices`.

use crate::cli::Devices;
use crate::replaying;
use crate::terminal::plain;
use anyhow::Result;
use ash::vk;
use vkrepro_format::profile::{Profile, Profiles};

pub fn run(args: &Devices) -> Result<u8> {
    let mut devices = replaying::devices()?;
    if args.device.is_some() {
        devices =
            vec![devices.swap_remove(vkrepro_replay::gpus::choose(
                &Vec::from_iter(&devices),
                args.device.as_deref(),
            )?)];
    }
    if args.json {
        let mut json = serde_json::to_value(Profiles { devices: devices.clone() })?;
        for (at, Profile { info, .. }) in devices.iter().enumerate() {
            json["devices"][at]["driver"] = info.driver_words().into();
            json["devices"][at]["identity"] = serde_json::to_value(info.identity())?;
        }
        out!("{}", serde_json::to_string_pretty(&json)?);
        return Ok(0);
    }
    for device in devices {
        let (info, version) = (&device.info, device.info.device_api_version);
        let version = format!(
            "{}.{}.{}",
            vk::api_version_major(version),
            vk::api_version_minor(version),
            vk::api_version_patch(version)
        );
        out!(
            "{}  {}  ({}, Vulkan {version}, driver {})",
            device.index,
            plain(&info.name),
            device.kind,
            plain(info.driver_words())
        );
    }
    Ok(0)
}
