//! The stored bytes of a part, with the rules by which the exported program compares them.

use super::expr::Expr;
use super::syntax::{Syntax, enumerant};
use anyhow::Result;
use ash::vk::Format;
use std::ops::Range;
use vkrepro_api::texel::{Aspect, Channel, Clear, Layout, Legal, Texel};
use vkrepro_api::{Numeric, enums};
use vkrepro_tracking::state::Image;
use vkrepro_tracking::{Counter, Grade, Part, Quality, Subresource};
use vkrepro_verify::compare::{
    Allowance, Elements, Field, Limits, Picture, Scale, is_picture, is_plain_result,
};
use vkrepro_verify::lineage::{Ancestry, Number};

/// A shader reads each sample as this many bytes.
const FETCHED_BYTES: usize = 16;

/// What the bytes of an image's subresource are.
#[derive(Clone, Copy)]
pub struct Texels {
    pub texel: Texel,
    pub sides: [u64; 2],
    pub multisampled: bool,
}

impl Texels {
    pub fn of(image: &Image, at: Subresource) -> Texels {
        let [width, height, _] = image.grid(at.aspect, at.mip);
        Texels { texel: image.texel(at.aspect), sides: [width, height], multisampled: image.samples > 1 }
    }
}

fn double(value: f64) -> String {
    match value {
        f64::INFINITY => "INFINITY".into(),
        f64::NEG_INFINITY => "-INFINITY".into(),
        _ => format!("{value:?}"),
    }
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

/// The values that both sides may have, whatever the other has.
fn bounds(legal: Option<&Legal>, is_fetched: bool) -> Option<[f64; 2]> {
    match legal? {
        Legal::Between(low, high) if !is_fetched => Some([*low, *high]),
        Legal::Undefined => Some([f64::NEG_INFINITY, f64::INFINITY]),
        _ => None,
    }
}

fn counts(grade: Grade) -> Option<&'static str> {
    match grade {
        Grade::Counted(Counter::Any) => Some(".counts = ANY_SAMPLES"),
        Grade::Counted(Counter::Samples) => Some(".counts = SAMPLES"),
        Grade::Counted(Counter::Statistics) => Some(".counts = STATISTICS"),
        _ => None,
    }
}

/// The members of a `struct rule` that say how the elements of some spans are read. A picture has `scales`.
pub fn elements(stored: &Layout, quality: Quality, texels: Option<Texels>, scales: &[Scale]) -> Vec<Expr> {
    let is_fetched = texels.is_some_and(|texels| texels.multisampled);
    let layout = if is_fetched { fetched_layout(stored) } else { stored.clone() };
    let clear = match (quality.grade, quality.grid) {
        (Grade::Cleared(value), Some(grid)) => Some(Clear::new(grid.texel, value)),
        _ => None,
    };
    let channel = |(at, (channel, own)): (usize, (&Channel, &Channel))| {
        let number = match channel.numeric {
            _ if layout.has_shared_exponent() => "SHARED",
            Numeric::Unorm | Numeric::Srgb => "UNORM",
            Numeric::Snorm => "SNORM",
            Numeric::Uint | Numeric::Uscaled => "UINT",
            Numeric::Sint | Numeric::Sscaled => "SINT",
            Numeric::Sfloat | Numeric::Ufloat => "FLOAT",
        };
        let mut text = format!(".shift = {}, .bits = {}, .number = {number}", channel.shift, channel.bits);
        // A shader gives a sample back as a float, which is near the stored code rather than equal to it.
        if is_fetched && !own.is_integer() && own.bits < 32 {
            text +=
                &format!(", .tolerance = {}", double(own.step() * if clear.is_some() { 3.0 } else { 0.4 }));
        }
        if let Some([low, high]) = bounds(clear.as_ref().and_then(|clear| clear.legal.get(at)), is_fetched) {
            text += &format!(", .bounded = true, .low = {}, .high = {}", double(low), double(high));
        }
        text.extend(scales.get(at).map(|scale| match scale {
            _ if is_fetched && own.numeric == Numeric::Srgb => {
                format!(", .kind = SRGB_CODES, .step = {}", scale.step(own))
            }
            Scale::Linear(size) => format!(", .scale = {}, .step = {}", double(*size), scale.step(own)),
            Scale::Depth(margin) => {
                format!(", .kind = DEPTH_SCALE, .scale = {}, .step = {}", double(*margin), scale.step(own))
            }
            Scale::Names => format!(", .kind = NAMES, .step = {}", scale.step(own)),
        }));
        Expr::from(format!("{{{text}}}"))
    };
    let mut items = vec![format!(".bytes = {}", layout.bytes).into()];
    items.extend(counts(quality.grade).filter(|_| !layout.channels.is_empty()).map(Expr::from));
    let texel = quality.grid.map(|grid| grid.texel).or(texels.map(|texels| texels.texel));
    let depth = texel.filter(|texel| texel.aspect == Aspect::Depth && !is_fetched);
    items.extend(
        depth.map(|texel| format!(".depth = {}", enumerant(&enums::VkFormat, texel.format.into())).into()),
    );
    let channels: Vec<_> = layout.channels.iter().zip(&stored.channels).enumerate().map(channel).collect();
    items.extend((!channels.is_empty()).then(|| Expr::braces(".channels = ", channels)));
    items
}

fn results(syntax: &mut Syntax, limits: &Limits) -> Result<Vec<Expr>> {
    let field = |field: &Field| {
        let number = match field.reading.number {
            Number::Integer => "INTEGER",
            Number::Half => "HALVES",
            Number::Float => "SINGLE",
            Number::DoubleLow => "DOUBLE_LOW",
            Number::DoubleHigh => "DOUBLE_HIGH",
        };
        format!("{{{number}, {}, {}}}", field.reading.disguise.bits(), double(field.scale)).into()
    };
    Ok(vec![
        ".bytes = 4".into(),
        format!(
            ".loose = {}, .any_order = {}, .any_bins = {}",
            limits.is_loose, limits.any_order, limits.any_bins
        )
        .into(),
        syntax.bytes(&limits.words, true)?.prefixed(".words = "),
        Expr::braces(".fields = (struct field[])", limits.fields.iter().map(field).collect()),
        format!(".share = {}", double(limits.share)).into(),
    ])
}

/// The members of a `struct rule`, and the spans that it is for.
type Rule = (Vec<Expr>, Vec<Range<usize>>);

/// In the order of their first spans.
fn rules(
    syntax: &mut Syntax,
    (part, ancestry): (&Part, &Ancestry),
    bytes: &[u8],
    texels: Option<Texels>,
) -> Result<Vec<Rule>> {
    let geometry = texels.map(|texels| (texels.texel, texels.sides));
    let (mut all, mut pictures) = (Vec::new(), Vec::new());
    let mut plain: Vec<(Quality, Layout, Vec<Range<usize>>)> = Vec::new();
    for (span, quality) in part.ranges().filter(|(_, quality)| quality.is_compared()) {
        let own = Elements::of(span.clone(), quality, geometry);
        if is_picture(quality, &own, ancestry) {
            Picture::add(&mut pictures, own, quality, geometry);
            continue;
        }
        let (mut left, mut end) = (Vec::new(), own.range.start);
        for (range, lineage) in ancestry.within(span).filter(|_| is_plain_result(quality, geometry)) {
            let limits = Limits::new(range, lineage, ancestry.base, bytes);
            if !limits.range.is_empty() {
                left.push(std::mem::replace(&mut end, limits.range.end)..limits.range.start);
                all.push((results(syntax, &limits)?, vec![limits.range]));
            }
        }
        left.push(end..own.range.end);
        left.retain(|range| !range.is_empty());
        match plain.iter_mut().find(|(known, ..)| *known == quality) {
            Some((.., spans)) => spans.extend(left),
            None => plain.extend((!left.is_empty()).then_some((quality, own.layout, left))),
        }
    }
    all.extend(
        plain.into_iter().map(|(quality, layout, spans)| (elements(&layout, quality, texels, &[]), spans)),
    );
    for picture in pictures {
        let mut items = elements(&picture.layout, picture.quality, texels, &picture.scales(bytes));
        let Allowance { flat, slope, drift, edges, strays, patch, solid, spot, sharpness } =
            picture.allowance(ancestry);
        let [patch, spot] = [patch, spot].map(|[least, most]| format!("{{{least}, {most}}}"));
        items.push(format!(".row = {}", picture.row()).into());
        items.push(format!(".allowance = {{{flat}, {slope}, {drift}, {edges}, {strays}, {patch}, {solid}, {spot}, {sharpness}}}").into());
        all.push((items, picture.spans));
    }
    all.sort_by_key(|(_, spans)| spans[0].start);
    Ok(all)
}

/// An array of `struct span`, each a start, an end and a rule's place. A long one goes to a file.
pub fn span_list(syntax: &mut Syntax, spans: &[[u64; 3]]) -> Result<Expr> {
    if spans.len() > 8 {
        return syntax
            .bytes(&spans.iter().flatten().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>(), false);
    }
    let span = |[start, end, rule]: &[u64; 3]| Expr::from(format!("{{{start}, {end}, {rule}}}"));
    Ok(Expr::braces("(struct span[])", spans.iter().map(span).collect()))
}

/// `&(struct expectation){...}` for a part's bytes.
pub fn expectation(
    syntax: &mut Syntax,
    part: (&Part, &Ancestry),
    bytes: &[u8],
    texels: Option<Texels>,
) -> Result<Expr> {
    let stored = texels.filter(|texels| texels.multisampled).map(|texels| texels.texel.layout());
    let place = |at: usize| stored.as_ref().map_or(at, |stored| at / stored.bytes * FETCHED_BYTES) as u64;
    let (rules, ranges): (Vec<_>, Vec<_>) = rules(syntax, part, bytes, texels)?.into_iter().unzip();
    let numbered = ranges.iter().zip(0..).flat_map(|(all, rule)| all.iter().map(move |span| (span, rule)));
    let mut spans: Vec<_> = numbered.map(|(span, rule)| [place(span.start), place(span.end), rule]).collect();
    spans.sort_unstable();
    let widened: Option<Vec<u8>> = stored.as_ref().map(|stored| {
        bytes
            .chunks_exact(stored.bytes)
            .flat_map(|texel| stored.fetch(texel))
            .flat_map(u32::to_le_bytes)
            .collect()
    });
    let bytes = widened.as_deref().unwrap_or(bytes);
    let mut items =
        vec![syntax.bytes(bytes, true)?.prefixed(".bytes = "), format!(".size = {}", bytes.len()).into()];
    if !spans.is_empty() {
        items.extend([
            Expr::braces(
                ".rules = (struct rule[])",
                rules.into_iter().map(|rule| Expr::braces("", rule)).collect(),
            ),
            span_list(syntax, &spans)?.prefixed(".spans = "),
            format!(".span_count = {}", spans.len()).into(),
        ]);
    }
    Ok(Expr::braces("&(struct expectation)", items))
}
