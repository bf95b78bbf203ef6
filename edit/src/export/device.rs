//! The statements that make the device, with the extensions and features that the trace uses.

use super::expr::{Expr, string};
use super::listing::Listing;
use super::syntax::type_name;
use anyhow::{Context, Result};
use vkrepro_api::Provider;
use vkrepro_api::view::View;
use vkrepro_format::container::Summary;
use vkrepro_replay::plan::Plan;
use vkrepro_verify::compare::is_very_same_driver;

/// For the features that no version of Vulkan has in its core.
const NO_VERSION: u32 = u8::MAX as u32;

pub fn create(out: &mut Listing, plan: &Plan) -> Result<()> {
    let (info, extensions) = (plan.enabled.create_info(), &plan.enabled.extensions);
    let name = |provider: &Provider| Expr::from(string(provider.def().name.as_bytes()));
    extensions.iter().for_each(|extension| out.call("want_extension", vec![name(extension)]));
    for link in info.tree().links() {
        let mut providers = link.def.providers.iter().map(|provider| Provider(*provider));
        let minor = providers.clone().filter_map(Provider::minor_version).min().unwrap_or(NO_VERSION);
        let extension =
            providers.find(|one| extensions.contains(one)).map_or("NULL".into(), |one| name(&one));
        let ty = type_name(link.def);
        let features = out.syntax.structure(link, &[])?.prefixed(&format!("&({ty})"));
        out.call(
            "want_features",
            vec![Expr::number(minor), extension, format!("sizeof({ty})").into(), features],
        );
    }
    let core = info.enabled_features().context("the plan names no features")?;
    let core = out.syntax.structure(core.tree(), &[])?;
    out.call("create_device", vec![core.prefixed("(VkPhysicalDeviceFeatures)")]);
    Ok(())
}

/// Lets the program tell whether it runs on the very driver that captured the trace.
pub fn name_driver(out: &mut Listing, summary: &Summary) {
    let is_only = |one: &&_| summary.devices().all(|other| is_very_same_driver(one, other));
    let Some(info) = summary.devices().next().filter(is_only) else { return };
    let words = if info.names_its_driver() { info.driver_words() } else { "" };
    let cache = info.identity().map(|identity| identity.pipeline_cache_uuid).unwrap_or_default();
    let numbers = [info.vendor_id, info.device_id, info.driver_version].map(|number| format!("{number:#x}"));
    let texts = [&info.name, words, &cache].map(|text| string(text.as_bytes()));
    out.call("captured_on", numbers.into_iter().chain(texts).map(Expr::from).collect());
}
