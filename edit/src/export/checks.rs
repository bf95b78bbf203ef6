//! Checkpoints as calls to the exported program's `check_` functions.

use super::expectation::{Texels, expectation};
use super::expr::{Expr, string};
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

/// A part without the bytes that another device need not have alike. The program cannot find out which
/// undefined bytes a shader wrote, so it takes for written those that one was aimed at.
pub fn beyond_doubt(tracker: &Tracker, id: Id, part: &Part) -> Part {
    let (state, contents) = (&tracker.state, &tracker.contents);
    let is_open = |doubt: &Doubt| doubt.unwritten_channels != 0 || doubt.garbage.is_some() && !doubt.targeted;
    let doubts = contents.doubts(state, id, part).into_iter().filter(|(_, doubt)| is_open(doubt));
    let open: RangeSet<usize> =
        doubts.map(|(range, _)| range).chain(contents.uncompared(state, id, part)).collect();
    let size = if contents.may_be_overwritten(id) { 0 } else { part.size() as usize };
    part.masked(&Vec::from_iter(open.gaps(&(0..size))))
}

/// The call that compares one part, if the program can. It prints `label` when the part differs.
pub fn check(
    syntax: &mut Syntax,
    state: &State,
    id: Id,
    label: &str,
    (part, ancestry): (&Part, &Ancestry),
    bytes: &[u8],
) -> Result<Option<Expr>> {
    let name = string(label.as_bytes()).into();
    Ok(match (part.place, state.images.get(&id)) {
        _ if !part.is_compared() => None,
        (Place::Plane { plane: own, layout }, Some(image)) => {
            let mut arguments = vec![
                name,
                subresource(state, id, image, own, layout),
                expectation(syntax, (part, ancestry), bytes, Some(Texels::of(image, own)))?,
            ];
            let reader = vkrepro_snapshot::sample_reader(&image.texel(own.aspect).layout());
            arguments.extend(
                (image.samples > 1)
                    .then(|| syntax.bytes(reader, false).map(|code| [code, reader.len().to_string().into()]))
                    .transpose()?
                    .into_iter()
                    .flatten(),
            );
            Some(Expr::call(if image.samples > 1 { "check_samples" } else { "check_image" }, arguments))
        }
        _ if state.buffers.contains_key(&id) => Some(Expr::call(
            "check_buffer",
            vec![
                name,
                variable(Kind::Buffer, id).into(),
                part.offset().to_string().into(),
                expectation(syntax, (part, ancestry), bytes, None)?,
            ],
        )),
        _ => None,
    })
}
