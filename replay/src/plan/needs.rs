//! The versions, extensions and shader capabilities that a call uses, found from the tables.

use super::{Planner, features};
use vkrepro_api::{
    Call, CallId as C, Enabler, EnumDef, F, Provider, SPIRV_CAPABILITIES, SPIRV_EXTENSIONS, Struct, Type,
    enums as e, structs as s,
};
use vkrepro_tracking::state::{Shader, State};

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

impl Planner<'_> {
    pub(super) fn needs(&mut self, state: &State, call: &Call) {
        let pushes = call.id == C::vkCmdPushDescriptorSet
            || call.id == C::vkCreateDescriptorSetLayout && call.info().any(F::flags, 1u32);
        let push_providers = C::vkCmdPushDescriptorSet.params().providers;
        if pushes && !push_providers.iter().any(|provider| self.offers(Provider(*provider))) {
            self.plan.emulates_push = true;
            self.plan.notes.insert("push descriptors were replaced by ordinary descriptor sets".into());
            return;
        }
        call.walk(&mut |owner| {
            self.table_needs(owner);
            features::used_by(owner, state, &mut |name| self.feature(name));
            self.limit_needs(state, owner);
            if owner.has(F::pCode) {
                self.shader(owner);
            }
        });
    }

    fn offers(&self, provider: Provider) -> bool {
        self.profile().is_none_or(|profile| profile.provides(provider))
    }

    fn table_needs(&mut self, owner: &Struct) {
        // A list of view formats is only a hint, which replay drops where it is unknown.
        if owner.def != &s::VkImageFormatListCreateInfo {
            self.any_provider(owner.def.providers, owner.def.name);
        }
        for (field, value) in owner.entries() {
            let (def, is_mask) = match field.ty {
                Type::Enum(def) if !is_soft(def) => (def, false),
                Type::Flags(def) | Type::Flags64(def) if !is_soft(def) => (def, true),
                _ => continue,
            };
            for number in value.items().iter().map(vkrepro_api::Value::num) {
                let parts =
                    vkrepro_api::bits(if is_mask { number } else { 0 }).chain((!is_mask).then_some(number));
                parts
                    .filter_map(|part| def.find(part))
                    .for_each(|known| self.any_provider(known.providers, known.name));
            }
        }
    }

    /// One of `providers` is needed, for `what`.
    pub(super) fn any_provider(&mut self, providers: &[u16], what: &str) {
        let all = || providers.iter().map(|provider| Provider(*provider));
        if providers.is_empty() || self.wants.use_any(all(), self.profile()) {
            return;
        }
        // What the capturing device did not have either, the program got by without.
        if all().any(|provider| self.wants.was_captured(provider)) {
            let name = |provider: Provider| {
                provider
                    .minor_version()
                    .map_or(provider.def().name.into(), |minor| format!("Vulkan 1.{minor}"))
            };
            let captured = all().filter(|provider| {
                provider.minor_version().is_some()
                    || self.wants.was_captured(*provider)
                    || providers.len() <= 2
            });
            let names = captured.map(name).collect::<Vec<_>>().join(" or ");
            if !self.lacks.iter().any(|known| known.starts_with(&names)) {
                self.lacks.push(if what.starts_with("SPV") {
                    format!("{names} (for {what})")
                } else {
                    names
                });
            }
        }
    }

    pub(super) fn feature(&mut self, name: &'static str) {
        if name.starts_with("VK_") {
            return self.any_provider(Provider::named(name).map(|provider| provider.0).as_slice(), name);
        }
        if !self.wants.use_feature(name, self.profile()) {
            self.lacks.push(format!("the feature {name}"));
        }
    }

    fn shader(&mut self, info: &Struct) {
        if info.def == &s::VkShaderCreateInfoEXT && info.u32(F::codeType) == 0 {
            let same = self.profile().is_none_or(|profile| self.wants.was_captured_on(&profile.info));
            return self
                .lacks
                .extend((!same).then(|| "the driver that made the program's binary shader objects".into()));
        }
        let shader = Shader::reflect(info.bytes(F::pCode));
        let spirv_1_4 = Provider::named("VK_KHR_spirv_1_4").map_or(2, |provider| provider.0);
        match shader.version {
            (1, 1..=3) => self.any_provider(&[1], "SPV 1.3"),
            (1, 4) => self.any_provider(&[2, spirv_1_4], "SPV 1.4"),
            (1, 5) => self.any_provider(&[2], "SPV 1.5"),
            (1, 6..) => self.any_provider(&[3], "SPV 1.6"),
            _ => {}
        }
        for (_, name, enablers) in
            SPIRV_CAPABILITIES.iter().filter(|(number, ..)| shader.capabilities.contains(number))
        {
            self.any_enabler(enablers, &format!("the shader capability {name}"));
        }
        for (name, enablers) in
            SPIRV_EXTENSIONS.iter().filter(|(name, _)| shader.extensions.iter().any(|own| own == name))
        {
            self.any_enabler(enablers, &format!("the shader extension {name}"));
        }
        shader.local_size.into_iter().for_each(|size| self.workgroup(size));
    }

    fn any_enabler(&mut self, enablers: &[Enabler], what: &str) {
        let profile = self.profile();
        let (mut met, mut had) = (false, Vec::new());
        for enabler in enablers {
            match enabler {
                Enabler::Feature(name) if self.wants.had_feature(name) => {
                    met |= self.wants.use_feature(name, profile);
                    had.push(format!("the feature {name}"));
                }
                Enabler::Property(name, bits) => {
                    met |= profile.is_none_or(|own| {
                        own.limit(name).is_some_and(|value| value & bits != 0)
                            || self.wants.was_captured_on(&own.info)
                    });
                    had.push(format!("the property {name}"));
                }
                _ => {}
            }
        }
        let providers = enablers.iter().filter_map(|enabler| {
            if let Enabler::Provider(provider) = enabler { Some(Provider(*provider)) } else { None }
        });
        had.extend(
            providers
                .clone()
                .filter(|provider| self.wants.was_captured(*provider))
                .map(|provider| provider.def().name.into()),
        );
        if !self.wants.use_any(providers, profile)
            && !met
            && let Some(first) = had.first()
        {
            self.lacks.push(format!("{first} (for {what})"));
        }
    }
}
