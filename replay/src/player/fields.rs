//! Edits the fields of any struct for the device at hand: formats, masks and limits.

use crate::plan::{Enabled, Plan, is_soft};
use ash::vk::{self, PipelineStageFlags as Stage};
use vkrepro_api::view::VkSamplerCreateInfo;
use vkrepro_api::{EnumDef, Struct, Type, enums as e, structs as s};
use vkrepro_format::profile::Profile;

pub fn adapt(owner: &mut Struct, plan: &Plan, profile: &Profile) {
    for (field, value) in owner.entries_mut() {
        match field.ty {
            Type::Enum(def) if std::ptr::eq(def, &e::VkFormat) && !plan.formats.is_empty() => {
                value.items_mut().iter_mut().for_each(|item| *item = plan.format(item.num() as u32).into());
            }
            Type::Flags(def) | Type::Flags64(def) if is_soft(def) => {
                for item in value.items_mut() {
                    *item = known_bits(&plan.enabled, def, item.num()).into();
                }
            }
            _ => {}
        }
    }
    if !plan.enabled.has_any(s::VkImageFormatListCreateInfo.providers) {
        owner.retain_links(|link| link.def != &s::VkImageFormatListCreateInfo);
    }
    if let Some(sampler) = owner.view_mut::<VkSamplerCreateInfo>() {
        let within = |value: f32, limit: &str| {
            let most = profile.limits.get(limit).and_then(|all| all.first()).map(|most| most.abs() as f32);
            most.map_or(value, |most| value.clamp(-most, most))
        };
        sampler.set_max_anisotropy(within(sampler.max_anisotropy(), "maxSamplerAnisotropy"));
        sampler.set_mip_lod_bias(within(sampler.mip_lod_bias(), "maxSamplerLodBias"));
    }
}

/// Drops the bits of things that are not enabled. A stage gives way to its nearest neighbour.
fn known_bits(enabled: &Enabled, def: &'static EnumDef, mask: u64) -> u64 {
    let stages =
        std::ptr::eq(def, &e::VkPipelineStageFlagBits) || std::ptr::eq(def, &e::VkPipelineStageFlagBits2);
    if !stages && mask == u64::from(vk::ShaderStageFlags::ALL.as_raw()) {
        return mask;
    }
    let replacement = |bit: u64| {
        let feature = stages.then(|| stage_feature(Stage::from_raw(bit as u32))).flatten();
        let provided = def.find(bit).is_some_and(|known| enabled.has_any(known.providers));
        match feature {
            _ if provided && feature.is_none_or(|feature| enabled.features.contains(feature)) => bit,
            Some(_) => Stage::VERTEX_SHADER.as_raw().into(),
            None if stages => Stage::DRAW_INDIRECT.as_raw().into(),
            None => 0,
        }
    };
    vkrepro_api::bits(mask).fold(0, |all, bit| all | replacement(bit))
}

fn stage_feature(stage: Stage) -> Option<&'static str> {
    match stage {
        Stage::GEOMETRY_SHADER => Some("geometryShader"),
        Stage::TESSELLATION_CONTROL_SHADER | Stage::TESSELLATION_EVALUATION_SHADER => {
            Some("tessellationShader")
        }
        Stage::TASK_SHADER_EXT => Some("taskShader"),
        Stage::MESH_SHADER_EXT => Some("meshShader"),
        _ => None,
    }
}
