//! Carries what is known of some bytes along with a copy or a blit of them.

use super::blit::Scaling;
use super::doubt::Doubt;
use super::known::Contents;
use crate::execute::{Region, Space};
use crate::state::State;
use crate::{Grade, Grid, Quality};
use std::ops::Range;
use vkrepro_api::texel::{Aspect, Texel};

pub fn copy(state: &State, contents: &mut Contents, from: Region, to: Region) {
    let plane_texel = match from.space {
        Space::Plane(id, plane) => state.images.get(&id).map(|image| image.texel(plane.aspect)),
        _ => None,
    };
    // Depth in a buffer may have padding, and another format may stand in for it in replay.
    let notable = plane_texel.filter(|texel| texel.aspect == Aspect::Depth || texel.layout().has_padding());
    let source = contents.qualities(state, from.space);
    let (mut spans, mut doubts) = (Vec::new(), Vec::new());
    for (run, start) in from.runs_onto(to) {
        let moved = |(span, doubt): (Range<u64>, Doubt)| {
            (span.start - run.start + start..span.end - run.start + start, doubt)
        };
        doubts.extend(source.doubts(run.clone()).map(moved));
        for (span, mut quality) in source.within(run.clone()) {
            if quality.grade != Grade::Undefined && plane_texel.is_some() {
                let grid = quality.grid.or(notable.map(|texel| Grid { texel, phase: 0, pitch: 0 }));
                let pitch = if matches!(to.space, Space::Memory(_)) && quality.grade == Grade::Drawn {
                    to.pitch[0]
                } else {
                    0
                };
                quality.grid = grid.map(|grid| Grid { pitch, ..grid });
            }
            spans.push((
                span.start - run.start + start..span.end - run.start + start,
                quality.moved(run.start, start),
            ));
        }
    }
    let aims = source.aims.through(from, to);
    let target = contents.qualities(state, to.space);
    spans.into_iter().for_each(|(span, quality)| target.replace(span, quality, Doubt::default()));
    doubts.into_iter().for_each(|(span, doubt)| target.set_doubt(span, doubt));
    target.aims.extend(aims);
}

pub fn blit(
    state: &State,
    contents: &mut Contents,
    [from, to]: [Region; 2],
    texel: Texel,
    mirrored: [bool; 3],
) {
    let source_texel = match from.space {
        Space::Plane(id, at) => state.images.get(&id).map_or(texel, |image| image.texel(at.aspect)),
        Space::Memory(_) | Space::Queries(_) => texel,
    };
    let scaling = Scaling { from, to, texel_bytes: [source_texel.bytes(), texel.bytes()], mirrored };
    let source = contents.qualities(state, from.space);
    let gaps = source.within(from.bounds()).into_iter().filter(|(_, quality)| !quality.is_compared());
    let undefined: Vec<Region> = gaps.flat_map(|(span, _)| scaling.reached_by(span)).collect();
    let doubted: Vec<(Region, Doubt)> = source
        .doubts(from.bounds())
        .flat_map(|(span, doubt)| scaling.reached_by(span).map(move |region| (region, doubt)))
        .collect();
    let target = contents.qualities(state, to.space);
    target.fill(to, Quality::of(Grade::Drawn, texel), Doubt::default());
    undefined.into_iter().flat_map(Region::runs).for_each(|run| target.set(run, Quality::UNDEFINED));
    for (region, doubt) in doubted {
        target.change_doubts(region.bounds(), region.runs(), |old| old.join(doubt));
    }
}
