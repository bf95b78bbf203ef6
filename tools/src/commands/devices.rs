//! `devices`.

use crate::cli::Devices;
use crate::replaying;
use crate::terminal::plain;
use anyhow::Result;
use ash::vk;
use vkrepro_format::profile::Profiles;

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
        out!("{}", serde_json::to_string_pretty(&Profiles { devices })?);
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
            plain(&info.driver)
        );
    }
    Ok(0)
}
