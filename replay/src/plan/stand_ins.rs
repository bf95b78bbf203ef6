//! Depth formats that stand in for those that the device lacks.

use super::decisions::Plan;
use ash::vk::{Format, FormatFeatureFlags as Feature};
use vkrepro_api::enums;
use vkrepro_format::profile::Profile;

/// For each depth format, those that can stand in for it, the closest first.
const STAND_INS: &[(Format, &[Format])] = &[
    (Format::D24_UNORM_S8_UINT, &[Format::D32_SFLOAT_S8_UINT]),
    (Format::D32_SFLOAT_S8_UINT, &[Format::D24_UNORM_S8_UINT]),
    (Format::D16_UNORM_S8_UINT, &[Format::D24_UNORM_S8_UINT, Format::D32_SFLOAT_S8_UINT]),
    (Format::X8_D24_UNORM_PACK32, &[Format::D32_SFLOAT]),
    (Format::D32_SFLOAT, &[Format::X8_D24_UNORM_PACK32]),
];

pub fn format_name(format: Format) -> String {
    enums::VkFormat.describe((format.as_raw() as u32).into())
}

/// The format that replay uses for a captured one.
pub fn substitute(profile: Option<&Profile>, plan: &mut Plan, format: Format) -> Format {
    let Some(profile) = profile else { return format };
    let usable = |format: &Format| {
        Feature::from_raw(profile.format(format.as_raw() as u32).optimal)
            .contains(Feature::DEPTH_STENCIL_ATTACHMENT)
    };
    let missing = STAND_INS.iter().find(|(own, _)| *own == format && !usable(own));
    let Some(other) = missing.and_then(|(_, all)| all.iter().copied().find(usable)) else { return format };
    if plan.formats.insert(format.as_raw() as u32, other.as_raw() as u32).is_none() {
        let [other, format] = [other, format].map(format_name);
        plan.notes.insert(format!("{other} stood in for {format}, and decoded values were compared"));
    }
    other
}
