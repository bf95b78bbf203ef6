//! Holds each thing that a call needs against the device, and lists what that lacks.

use super::wants::Wants;
use vkrepro_api::{Enabler, Provider};
use vkrepro_format::profile::Profile;

pub struct Demands<'a> {
    /// `None` for a device that has everything.
    profile: Option<&'a Profile>,
    wants: Wants,
    /// What the present call lacks.
    lacks: Vec<String>,
}

impl<'a> Demands<'a> {
    pub fn new(profile: Option<&'a Profile>) -> Self {
        Demands { profile, wants: Wants::default(), lacks: Vec::new() }
    }

    pub fn profile(&self) -> Option<&'a Profile> {
        self.profile
    }

    pub fn wants(&mut self) -> &mut Wants {
        &mut self.wants
    }

    pub fn lack(&mut self, what: String) {
        self.lacks.push(what);
    }

    pub fn take_lacks(&mut self) -> Vec<String> {
        std::mem::take(&mut self.lacks)
    }

    pub fn is_capturing_driver(&self) -> bool {
        self.profile.is_none_or(|profile| self.wants.was_captured_on(&profile.info))
    }

    pub fn offers(&self, provider: Provider) -> bool {
        self.profile.is_none_or(|profile| profile.provides(provider))
    }

    /// One of `providers` is needed. `purpose` is for a need that the call does not show.
    pub fn any_provider(&mut self, providers: &[u16], purpose: Option<&str>) {
        let all = || providers.iter().map(|provider| Provider(*provider));
        if providers.is_empty() || self.wants.use_any(all(), self.profile) {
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
                self.lacks.push(match purpose {
                    Some(purpose) => format!("{names} (for {purpose})"),
                    None => names,
                });
            }
        }
    }

    pub fn extension(&mut self, name: &str) {
        self.any_provider(Provider::named(name).map(|provider| provider.0).as_slice(), None);
    }

    pub fn feature(&mut self, name: &'static str) {
        if !self.wants.use_feature(name, self.profile) {
            self.lacks.push(format!("the feature {name}"));
        }
    }

    #[inline]
    pub fn feature_if(&mut self, used: bool, name: &'static str) {
        if used {
            self.feature(name);
        }
    }

    pub fn at_most(&mut self, value: u64, limit: &str, component: usize) {
        let most = self
            .profile
            .and_then(|profile| profile.limits.get(limit)?.get(component))
            .map(|most| *most as u64);
        // No device can hold only empty buffers, so that means that it did not say.
        if let Some(most) = most.filter(|most| value > *most && (limit, *most) != ("maxBufferSize", 0)) {
            self.lacks.push(format!("the limit {limit} of at least {value} (it has {most})"));
        }
    }

    pub fn any_enabler(&mut self, enablers: &[Enabler], what: &str) {
        let profile = self.profile;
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
