//! All that a forwarded call needs of the device, starting with the versions and extensions that the
//! tables give.

use super::decisions::Plan;
use super::demands::Demands;
use super::{features, limits, shaders};
use ash::vk;
use vkrepro_api::view::Args;
use vkrepro_api::{Call, CallId, EnumDef, Provider, Result, Struct, Type, Value, enums as e, structs as s};
use vkrepro_tracking::state::State;

/// Masks that only say what might happen. Replay drops the bits that its device does not know.
pub fn is_soft(def: &EnumDef) -> bool {
    let soft = [
        &e::VkPipelineStageFlagBits,
        &e::VkPipelineStageFlagBits2,
        &e::VkAccessFlagBits,
        &e::VkAccessFlagBits2,
        &e::VkBufferUsageFlagBits,
        &e::VkBufferUsageFlagBits2,
        &e::VkImageUsageFlagBits,
        &e::VkShaderStageFlagBits,
    ];
    soft.iter().any(|one| std::ptr::eq(*one, def))
}

pub fn of_call(call: &Call, state: &State, plan: &mut Plan, demands: &mut Demands<'_>) -> Result<()> {
    let pushes = match call.typed() {
        Args::vkCmdPushDescriptorSet(_) => true,
        Args::vkCreateDescriptorSetLayout(create) => {
            create.create_info()?.flags().contains(vk::DescriptorSetLayoutCreateFlags::PUSH_DESCRIPTOR_KHR)
        }
        _ => false,
    };
    let push_providers = CallId::vkCmdPushDescriptorSet.params().providers;
    if pushes && !push_providers.iter().any(|provider| demands.offers(Provider(*provider))) {
        plan.emulates_push = true;
        plan.notes.insert("push descriptors were replaced by ordinary descriptor sets".into());
        return Ok(());
    }
    call.walk(&mut |owner| {
        providers(owner, demands);
        features::used_by(owner, state, demands);
        limits::needed_by(owner, state, plan, demands);
        if let Some(info) = owner.view() {
            shaders::needed_by(info, demands);
        }
    });
    Ok(())
}

fn providers(owner: &Struct, demands: &mut Demands<'_>) {
    // A list of view formats is only a hint, which replay drops where it is unknown.
    if owner.def != &s::VkImageFormatListCreateInfo {
        demands.any_provider(owner.def.providers, None);
    }
    for (field, value) in owner.entries() {
        let (def, is_mask) = match field.ty {
            Type::Enum(def) if !is_soft(def) => (def, false),
            Type::Flags(def) | Type::Flags64(def) if !is_soft(def) => (def, true),
            _ => continue,
        };
        for number in value.items().iter().map(Value::num) {
            let parts =
                vkrepro_api::bits(if is_mask { number } else { 0 }).chain((!is_mask).then_some(number));
            parts
                .filter_map(|part| def.find(part))
                .for_each(|known| demands.any_provider(known.providers, None));
        }
    }
}
