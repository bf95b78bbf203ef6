//! What the exported program expects of a part that the trace has only a sketch of.

use super::expectation::{Texels, elements, span_list};
use super::expr::Expr;
use super::syntax::Syntax;
use anyhow::{Result, ensure};
use rangemap::RangeSet;
use vkrepro_format::sketch::Tiling;
use vkrepro_tracking::state::Image;
use vkrepro_tracking::{Part, Quality, Subresource};
use vkrepro_verify::compare::{Rules, Strictness};
use vkrepro_verify::lineage::Ancestry;

/// When another digest of a tile is a difference, as `vkrepro_sketch.h` numbers it.
#[derive(Clone, Copy)]
enum Proof {
    NotCompared,
    Never,
    OnSameDriver,
    Always,
}

/// `&(struct expectation){...}`. A tile with any of the `open` bytes is not compared.
pub fn expectation(
    syntax: &mut Syntax,
    (part, ancestry): (&Part, &Ancestry),
    sketch: &[u8],
    image: Option<(&Image, Subresource)>,
    open: &RangeSet<usize>,
) -> Result<Expr> {
    let texels = image.map(|(image, at)| Texels::of(image, at));
    let tiling = Tiling::new(
        part.size(),
        image.map(|(image, at)| (image.texel(at.aspect), image.grid(at.aspect, at.mip))),
    );
    ensure!(tiling.bytes() == sketch.len() as u64, "the digests of some contents do not fit their resource");
    ensure!(
        texels.is_none_or(|texels| !texels.multisampled),
        "a C program cannot check the digests of a multisampled image"
    );
    let compared = part.ranges().filter(|(span, quality)| quality.is_compared() && !span.is_empty());
    let compared: RangeSet<usize> = compared.map(|(span, _)| span).collect();
    let open: RangeSet<usize> = open.intersection(&compared).collect();
    let [loose, loose_on_same] = [false, true].map(|same_driver| {
        let geometry = texels.map(|texels| (texels.texel, texels.sides));
        Rules { strictness: Strictness::Default, same_driver }.loose_bytes(part, geometry, ancestry)
    });
    let proof = |nth: usize| {
        let meets = |bytes: &RangeSet<usize>| tiling.rows(nth).any(|row| bytes.overlaps(&row));
        match () {
            () if meets(&open) => Proof::NotCompared,
            () if meets(&loose_on_same) => Proof::Never,
            () if meets(&loose) => Proof::OnSameDriver,
            () => Proof::Always,
        }
    };
    let proofs: Vec<u8> = (0..tiling.count()).map(|nth| proof(nth) as u8).collect();
    let spans: Vec<_> = compared.iter().map(|span| [span.start as u64, span.end as u64, 0]).collect();
    let ([width, height, slices], side) = tiling.shape();
    let own = vec![
        syntax.bytes(sketch, true)?,
        syntax.bytes(&proofs, true)?,
        format!("{width}, {height}, {slices}, {side}").into(),
    ];
    let rule = Expr::braces("", elements(&tiling.layout, Quality::EXACT, texels, &[]));
    let items = vec![
        format!(".size = {}", part.size()).into(),
        Expr::braces(".rules = (struct rule[])", vec![rule]),
        span_list(syntax, if spans.is_empty() { &[[0; 3]] } else { &spans })?.prefixed(".spans = "),
        format!(".span_count = {}", spans.len()).into(),
        Expr::braces(".sketch = &(struct sketch)", own),
    ];
    Ok(Expr::braces("&(struct expectation)", items))
}
