//! Checkpoints as calls to the exported program's `check_` functions.

use super::expr::{Expr, string};
use super::syntax::{Syntax, enumerant, variable};
use anyhow::Result;
use ash::vk::Format;
use rangemap::RangeSet;
use std::ops::Range;
use vkrepro_api::texel::{Aspect, Channel, Clear, Layout, Legal, Texel};
use vkrepro_api::{Id, Kind, Numeric, enums};
use vkrepro_replay::portable;
use vkrepro_tracking::contents::Doubt;
use vkrepro_tracking::state::{Image, State};
use vkrepro_tracking::{Counter, Grade, Part, Place, Quality, Subresource, Tracker};
use vkrepro_verify::compare::{Elements, drawn_tolerance};

fn double(value: f64) -> String {
    match value {
        f64::INFINITY => "INFINITY".into(),
        f64::NEG_INFINITY => "-INFINITY".into(),
        _ => format!("{value:?}"),
    }
}

/// `struct rule`: how the elements of some spans are compared.
fn rule(
    layout: &Layout,
    quality: Quality,
    texel: Option<Texel>,
    pitch: u64,
    fetched: Option<&Layout>,
) -> Expr {
    let clear = if let (Grade::Cleared(value), Some(grid)) = (quality.grade, quality.grid) {
        Some(Clear::new(grid.texel, value))
    } else {
        None
    };
    let shared = texel.is_some_and(|texel| texel.layout().has_shared_exponent());
    let channel = |(at, channel): (usize, &Channel)| {
        let number = match channel.numeric {
            _ if shared => "SHARED",
            Numeric::Unorm | Numeric::Srgb => "UNORM",
            Numeric::Snorm => "SNORM",
            Numeric::Uint | Numeric::Uscaled => "UINT",
            Numeric::Sint | Numeric::Sscaled => "SINT",
            Numeric::Sfloat | Numeric::Ufloat => "FLOAT",
        };
        // A shader gives a sample back as a float, which is near the stored code rather than equal to it.
        let stored = fetched
            .and_then(|stored| stored.channels.get(at))
            .filter(|stored| !stored.is_integer() && stored.bits < 32);
        let slack = stored.map_or(0.0, |stored| stored.step() * if clear.is_some() { 3.0 } else { 0.4 });
        let tolerance =
            if quality.grade == Grade::Drawn { drawn_tolerance(stored.unwrap_or(channel)) } else { slack };
        let (low, high) = match (clear.as_ref().and_then(|clear| clear.legal.get(at)), quality.grade) {
            (Some(Legal::Between(low, high)), _) if stored.is_none() => (*low, *high),
            (Some(Legal::Undefined), _) | (_, Grade::Counted(Counter::Statistics)) => {
                (f64::NEG_INFINITY, f64::INFINITY)
            }
            (_, Grade::Counted(Counter::Any | Counter::Samples)) => (1.0, f64::INFINITY),
            _ => (1.0, 0.0),
        };
        let bounds =
            if low <= high { format!(", true, {}, {}", double(low), double(high)) } else { String::new() };
        format!("{{{}, {}, {number}, {}{bounds}}}", channel.shift, channel.bits, double(tolerance)).into()
    };
    let mut items = vec![format!(".bytes = {}", layout.bytes).into()];
    items.extend((quality.grade == Grade::Drawn).then(|| format!(".drawn_pitch = {}", pitch.max(1)).into()));
    let depth = texel.filter(|texel| texel.aspect == Aspect::Depth && fetched.is_none());
    items.extend(
        depth.map(|texel| format!(".depth = {}", enumerant(&enums::VkFormat, texel.format.into())).into()),
    );
    items
        .extend((!layout.channels.is_empty()).then(|| {
            Expr::braces(".channels = ", layout.channels.iter().enumerate().map(channel).collect())
        }));
    Expr::braces("", items)
}

/// The 32-bit words in which a shader reads a multisampled texel.
fn fetched_layout(stored: &Layout) -> Layout {
    let formats = match stored.channels.first().map(|channel| channel.numeric) {
        Some(Numeric::Uint) => Format::R32G32B32A32_UINT,
        Some(Numeric::Sint) => Format::R32G32B32A32_SINT,
        _ => Format::R32G32B32A32_SFLOAT,
    };
    let mut layout = Texel::color(formats).layout();
    layout.channels.retain(|channel| stored.channels.iter().any(|own| own.index() == channel.index()));
    layout
}

/// An array of `struct span`, each a start, an end and a rule's place. A long one goes to a file.
fn span_list(syntax: &mut Syntax, spans: &[[u64; 3]]) -> Result<Expr> {
    if spans.len() > 8 {
        return syntax
            .bytes(&spans.iter().flatten().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>(), false);
    }
    let span = |[start, end, rule]: &[u64; 3]| Expr::from(format!("{{{start}, {end}, {rule}}}"));
    Ok(Expr::braces("(struct span[])", spans.iter().map(span).collect()))
}

/// `&(struct expectation){...}` for a part's bytes.
fn expectation(
    syntax: &mut Syntax,
    part: &Part,
    bytes: &[u8],
    image: Option<(&Image, Subresource)>,
) -> Result<Expr> {
    let texels = image
        .map(|(image, at)| (image.texel(at.aspect), image.grid(at.aspect, at.mip)))
        .map(|(texel, [width, height, _])| (texel, [width, height]));
    let stored =
        texels.map(|(texel, _)| texel.layout()).filter(|_| image.is_some_and(|(image, _)| image.samples > 1));
    let scale = |range: Range<usize>| {
        stored
            .as_ref()
            .map_or(range.clone(), |stored| range.start / stored.bytes * 16..range.end / stored.bytes * 16)
    };
    let (mut qualities, mut rules, mut spans) = (Vec::new(), Vec::new(), Vec::new());
    for (span, quality) in part.ranges().filter(|(_, quality)| quality.is_compared()) {
        let elements = Elements::of(span, quality, texels);
        let at = qualities.iter().position(|known| *known == quality).unwrap_or_else(|| {
            let layout = stored.as_ref().map_or(elements.layout.clone(), fetched_layout);
            let pitch = texels.map_or(quality.grid.map_or(0, |grid| grid.pitch), |(_, [width, _])| {
                width * layout.bytes as u64
            });
            rules.push(rule(
                &layout,
                quality,
                quality.grid.map(|grid| grid.texel).or(texels.map(|(texel, _)| texel)),
                pitch,
                stored.as_ref(),
            ));
            qualities.push(quality);
            rules.len() - 1
        });
        let range = scale(elements.range);
        spans.push([range.start as u64, range.end as u64, at as u64]);
    }
    let widened: Option<Vec<u8>> = stored.as_ref().map(|stored| {
        bytes
            .chunks_exact(stored.bytes)
            .flat_map(|texel| stored.fetch(texel))
            .flat_map(u32::to_le_bytes)
            .collect()
    });
    let bytes = widened.as_deref().unwrap_or(bytes);
    let listed = span_list(syntax, &spans)?;
    let items = vec![
        syntax.bytes(bytes, true)?.prefixed(".bytes = "),
        format!(".size = {}", bytes.len()).into(),
        Expr::braces(".rules = (struct rule[])", rules),
        listed.prefixed(".spans = "),
        format!(".span_count = {}", spans.len()).into(),
    ];
    Ok(Expr::braces("&(struct expectation)", items))
}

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
    part: &Part,
    bytes: &[u8],
) -> Result<Option<Expr>> {
    let name = string(label.as_bytes()).into();
    Ok(match (part.place, state.images.get(&id)) {
        _ if !part.is_compared() => None,
        (Place::Plane { plane: own, layout }, Some(image)) => {
            let mut arguments = vec![
                name,
                subresource(state, id, image, own, layout),
                expectation(syntax, part, bytes, Some((image, own)))?,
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
                expectation(syntax, part, bytes, None)?,
            ],
        )),
        _ => None,
    })
}
