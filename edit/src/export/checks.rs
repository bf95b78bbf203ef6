//! Checkpoints as calls to the exported program's `check_` functions.

use super::expectation::{Texels, expectation};
use super::expr::{Expr, string};
use super::sketch;
use super::syntax::{Syntax, enumerant, variable};
use anyhow::Result;
use rangemap::RangeSet;
use vkrepro_api::{Id, Kind, enums};
use vkrepro_replay::portable;
use vkrepro_tracking::contents::Doubt;
use vkrepro_tracking::state::{Image, State};
use vkrepro_tracking::{Part, Place, Subresource, Tracker};
use vkrepro_verify::lineage::Ancestry;

/// `&(struct plane){...}`, which names a subresource in a layout.
pub fn subresource(state: &State, id: Id, image: &Image, at: Subresource, layout: u32) -> Expr {
    let aspects = |mask: u32| enums::VkImageAspectFlagBits.describe_bits(mask.into()).join(" | ");
    let [width, height, depth] = image.level(at.mip);
    let [across, down] =
        if image.format.planes.is_empty() { [1, 1] } else { image.format.footprint(at.aspect) };
    let items = [
        format!(".image = {}", variable(Kind::Image, id)),
        format!(".format = {}", enumerant(&enums::VkFormat, image.format.value.into())),
        format!(".subresource = {{{}, {}, {}}}", aspects(at.aspect.flags().as_raw()), at.mip, at.layer),
        format!(".all_aspects = {}", aspects(portable::barrier_aspects(state, id))),
        format!(".extent = {{{}, {}, {depth}}}", width.div_ceil(across), height.div_ceil(down)),
        format!(".samples = {}", image.samples),
        format!(".layout = {}", enumerant(&enums::VkImageLayout, portable::layout(layout).into())),
    ];
    Expr::braces("&(struct plane)", items.into_iter().map(Expr::from).collect())
}

/// The bytes of a part that another device need not have alike. The program cannot find out which
/// undefined bytes a shader wrote, so it takes for written those that one was aimed at.
fn in_doubt(tracker: &Tracker, id: Id, part: &Part) -> RangeSet<usize> {
    let (state, contents) = (&tracker.state, &tracker.contents);
    let is_open = |doubt: &Doubt| doubt.unwritten_channels != 0 || doubt.garbage.is_some() && !doubt.targeted;
    let doubts = contents.doubts(state, id, part).into_iter().filter(|(_, doubt)| is_open(doubt));
    let overwritten = contents.may_be_overwritten(id).then_some(0..usize::MAX);
    doubts.map(|(range, _)| range).chain(contents.uncompared(state, id, part)).chain(overwritten).collect()
}

/// The call that compares one part, unless none of it is compared. It prints `label` when the part differs.
pub fn check(
    syntax: &mut Syntax,
    tracker: &Tracker,
    id: Id,
    label: &str,
    (part, ancestry): (&Part, &Ancestry),
    bytes: &[u8],
) -> Result<Option<Expr>> {
    let (state, open) = (&tracker.state, in_doubt(tracker, id, part));
    let image = match part.place {
        Place::Plane { plane: at, layout } => state.images.get(&id).map(|image| (image, at, layout)),
        Place::Bytes { .. } => None,
    };
    let sure = part.masked(&Vec::from_iter(open.gaps(&(0..part.size() as usize))));
    let expected = match part.is_sketch() {
        true => sketch::expectation(
            syntax,
            (part, ancestry),
            bytes,
            image.map(|(image, at, _)| (image, at)),
            &open,
        )?,
        false if !sure.is_compared() => return Ok(None),
        false => {
            expectation(syntax, (&sure, ancestry), bytes, image.map(|(image, at, _)| Texels::of(image, at)))?
        }
    };
    let name = string(label.as_bytes()).into();
    Ok(Some(match (image, state.query_pools.get(&id)) {
        (Some((image, at, layout)), _) if image.samples > 1 => {
            let reader = vkrepro_snapshot::sample_reader(&image.texel(at.aspect).layout());
            let (plane, code) = (subresource(state, id, image, at, layout), syntax.bytes(reader, false)?);
            Expr::call("check_samples", vec![name, plane, expected, code, Expr::number(reader.len())])
        }
        (Some((image, at, layout)), _) => {
            Expr::call("check_image", vec![name, subresource(state, id, image, at, layout), expected])
        }
        (None, Some(pool)) => {
            let (handle, stride) = (variable(Kind::QueryPool, id).into(), Expr::number(pool.stride()));
            Expr::call(
                "check_queries",
                vec![name, handle, Expr::number(part.offset() / pool.stride()), stride, expected],
            )
        }
        (None, None) => Expr::call(
            "check_buffer",
            vec![name, variable(Kind::Buffer, id).into(), Expr::number(part.offset()), expected],
        ),
    }))
}
