//! Earlier contents as calls to the exported program's `restore_` functions.

use super::checks;
use super::expr::Expr;
use super::listing::Listing;
use super::syntax::{enumerant, variable};
use anyhow::Result;
use ash::vk;
use std::collections::BTreeMap;
use vkrepro_api::{Id, Kind, enums};
use vkrepro_format::container::is_zero;
use vkrepro_replay::portable;
use vkrepro_tracking::state::{Image, State, UNDEFINED_LAYOUT, layout_number};
use vkrepro_tracking::{Part, Place, Subresource, Tracker};

const GENERAL: u32 = layout_number(vk::ImageLayout::GENERAL);

/// `tracker` has not applied the restore yet.
pub fn restore(out: &mut Listing, tracker: &Tracker, id: Id, parts: Vec<(&Part, Vec<u8>)>) -> Result<()> {
    let (state, mut left_in) = (&tracker.state, BTreeMap::new());
    for (part, bytes) in parts {
        match (part.place, state.images.get(&id), state.query_pools.get(&id)) {
            (Place::Plane { plane: at, layout }, Some(image), _) => {
                // The program moves all aspects of a level and layer together.
                let current = left_in
                    .entry((at.mip, at.layer))
                    .or_insert_with(|| tracker.contents.layout(state, id, at));
                let old = *current;
                *current =
                    [layout, old].into_iter().find(|layout| *layout != UNDEFINED_LAYOUT).unwrap_or(GENERAL);
                restore_image(out, state, (id, image, at), [old, *current], &bytes)?;
            }
            (.., Some(pool)) => {
                let is_timestamp = u64::from(pool.kind == vk::QueryType::TIMESTAMP);
                let [first, count, is_timestamp] =
                    [part.offset() / pool.stride(), part.size() / pool.stride(), is_timestamp]
                        .map(Expr::number);
                out.call(
                    "restore_queries",
                    vec![variable(Kind::QueryPool, id).into(), first, count, is_timestamp],
                );
            }
            _ if bytes.is_empty() => {}
            _ => {
                let (buffer, data) = (variable(Kind::Buffer, id).into(), out.syntax.uploaded(&bytes)?);
                out.call(
                    "restore_buffer",
                    vec![buffer, Expr::number(part.offset()), data, Expr::number(bytes.len())],
                );
            }
        }
    }
    Ok(())
}

fn restore_image(
    out: &mut Listing,
    state: &State,
    (id, image, at): (Id, &Image, Subresource),
    [old, new]: [u32; 2],
    bytes: &[u8],
) -> Result<()> {
    if image.samples > 1 && !is_zero(bytes) {
        out.notes.insert(format!(
            "the earlier contents of {} are multisampled, and start as zeros in the program",
            state.label(id)
        ));
    }
    let data =
        if bytes.is_empty() || image.samples > 1 { "NULL".into() } else { out.syntax.bytes(bytes, true)? };
    let subresource = checks::subresource(state, id, image, at, old);
    let layout = enumerant(&enums::VkImageLayout, portable::layout(new).into());
    out.call("restore_image", vec![subresource, layout.into(), data, Expr::number(bytes.len())]);
    Ok(())
}
