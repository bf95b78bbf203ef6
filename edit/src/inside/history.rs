//! Every command that changed one texel or word.

use super::film::{Film, Look};
use crate::bisect::Reach;
use crate::probe::Stop;
use crate::script::{Focus, Point, Script};
use crate::wrong::Grid;
use anyhow::{Result, bail, ensure};
use std::ops::Range;
use vkrepro_api::Id;
use vkrepro_api::texel::{Aspect, Texel};
use vkrepro_tracking::Subresource;
use vkrepro_verify::findings::CallRef;

const WORD: u64 = 4;

pub struct Element {
    focus: Focus,
    /// Among the bytes of the focus.
    bytes: Range<usize>,
    /// `None` in a buffer.
    pub texel: Option<Texel>,
}

/// A value is `None` while it is undefined.
pub struct Change {
    pub call: CallRef,
    pub before: Option<Vec<u8>>,
    pub after: Option<Vec<u8>>,
}

impl Film<'_> {
    /// By name, by number, or as messages call it. Of several with one name, the last that a command writes.
    pub fn resource(&self, wish: &str) -> Result<Id> {
        let labels = &self.script.labels;
        let mut named: Vec<Id> = labels
            .iter()
            .filter(|(id, label)| *label == wish && !self.script.wholes.contains_key(id))
            .map(|(id, _)| *id)
            .collect();
        let number = wish.rsplit('#').next().and_then(|digits| digits.parse().ok()).map(Id);
        named.extend(number.filter(|id| named.is_empty() && labels.contains_key(id)));
        let written =
            || self.script.commands().flat_map(|command| &command.writes).map(|region| region.resource);
        match written().filter(|id| named.contains(id)).last().or(named.iter().copied().max()) {
            Some(id) => Ok(id),
            None => bail!("the trace has no buffer or image with the name or id {wish:?}"),
        }
    }

    /// `at` is an offset in a buffer, or a column, a row and perhaps a slice.
    pub fn element(
        &self,
        resource: Id,
        at: &[u64],
        (aspect, mip, layer, sample): (Option<Aspect>, u32, u32, u32),
    ) -> Result<Element> {
        let label = self.label(resource);
        let Some(image) = self.image(resource) else {
            let size = self.script.places.get(&resource).map_or(0, |(_, span)| span.end - span.start);
            let [offset] = *at else { bail!("{label} is a buffer, so --at takes one byte offset") };
            ensure!(offset < size, "{label} has only {size} bytes");
            let bytes = offset / WORD * WORD..size.min(offset / WORD * WORD + WORD);
            return Ok(Element {
                bytes: 0..(bytes.end - bytes.start) as usize,
                focus: Focus { resource, subresource: None, bytes: Some(bytes) },
                texel: None,
            });
        };
        let ([x, y, z], aspect) = match (at, aspect.or(image.format.aspects(u32::MAX).next())) {
            (&[x, y], Some(aspect)) => ([x, y, 0], aspect),
            (&[x, y, z], Some(aspect)) => ([x, y, z], aspect),
            _ => bail!("{label} is an image, so --at takes X,Y or X,Y,Z"),
        };
        let subresource = Subresource { aspect, mip, layer };
        ensure!(
            image.has_subresource(subresource) && sample < image.samples,
            "{label} has no {} at mip {mip}, layer {layer}, sample {sample}: it is {} with {} mip levels, {} layers and {} samples",
            aspect.name(),
            image.format.name,
            image.mips,
            image.layers,
            image.samples
        );
        let ([width, height, depth], [across, down]) =
            (image.level(mip).map(u64::from), image.format.footprint(aspect).map(u64::from));
        ensure!(
            x < width && y < height && z < depth,
            "({x}, {y}, {z}) is outside {label}, which is {width}x{height}x{depth}"
        );
        let ([columns, rows, _], texel) = (image.grid(aspect, mip), image.texel(aspect));
        let slice = z * u64::from(image.samples) + u64::from(sample);
        let start = (((slice * rows + y / down) * columns + x / across) * texel.bytes()) as usize;
        let focus = Focus { resource, subresource: Some(subresource), bytes: None };
        Ok(Element { focus, bytes: start..start + texel.bytes() as usize, texel: Some(texel) })
    }
}

pub fn history(film: &Film<'_>, element: &Element) -> Result<Vec<Change>> {
    let mut all = Vec::new();
    for focus in holders(&film.script, &element.focus) {
        all.extend(changes(film, &Element { focus, bytes: element.bytes.clone(), texel: element.texel })?);
    }
    all.sort_by_key(|(point, _)| *point);
    Ok(all.into_iter().map(|(_, change)| change).collect())
}

/// For a word of a sparse buffer, its place in each piece that ever has it. For all else, itself.
fn holders(script: &Script, focus: &Focus) -> Vec<Focus> {
    let pieces = Vec::from_iter(script.wholes.iter().filter(|(_, (whole, _))| *whole == focus.resource));
    let Some(word) = focus.bytes.as_ref().filter(|_| !pieces.is_empty()) else { return vec![focus.clone()] };
    let within = |(piece, (_, start)): (&Id, &(Id, u64))| {
        let ((_, span), offset) = (script.places.get(piece)?, word.start.checked_sub(*start)?);
        let own = Focus { resource: *piece, subresource: None, bytes: Some(offset..word.end - start) };
        (offset < span.end - span.start).then_some(own)
    };
    pieces.into_iter().filter_map(within).collect()
}

fn changes(film: &Film<'_>, element: &Element) -> Result<Vec<(Point, Change)>> {
    let (script, Element { focus, bytes, texel }) = (&film.script, element);
    let (reach, grid) = (Reach::new(script), Grid::of(script, focus));
    let mut writers: Vec<Point> = script.writers_within(focus, Point::default()..script.end());
    writers.retain(|point| {
        texel.is_none() || reach.of(*point).is_some_and(|area| grid.holds(&area, bytes.start / bytes.len()))
    });
    let first = writers.first().copied();
    // Within a render pass instance, one command's after is the next one's before.
    let (mut looks, mut owners, mut last) = (Vec::new(), Vec::new(), None);
    for point in writers {
        let look = |at| Look(Stop { at, places: vec![focus.clone()] });
        if last.replace(point.unit_start()) != Some(point.unit_start()) {
            looks.push(look(point));
            owners.push(None);
        }
        looks.push(look(script.after(point)));
        owners.push(Some(point));
    }
    let (mut changes, mut now) = (Vec::new(), None::<Vec<u8>>);
    film.watch(&looks, |nth, _, seen| {
        let after = seen.and_then(|seen| Some(seen.get(bytes.clone())?.to_vec()));
        let before = std::mem::replace(&mut now, after.clone());
        let Some(point) = owners[nth] else { return Ok(()) };
        let command = script.command_at(point);
        let (space, range) = script.space_of(focus);
        let own = range.start + bytes.start as u64..range.start + bytes.end as u64;
        // A piece starts with what was written to its memory before it was bound.
        let is_inherited = script.wholes.contains_key(&focus.resource) && first != Some(point);
        let is_known =
            texel.is_some() || !changes.is_empty() || is_inherited || script.is_given(focus, point);
        let before = before.filter(|_| is_known);
        let is_changed = match (&before, &after) {
            (Some(before), Some(after)) => {
                !texel.map_or(before == after, |texel| texel.layout().same(before, after))
            }
            // What is undefined has been given zeros.
            (None, Some(after)) => {
                after.iter().any(|byte| *byte != 0)
                    || command.replaces.iter().any(|region| region.overlaps(space, &own))
            }
            (_, None) => false,
        };
        changes.extend(is_changed.then(|| (point, Change { call: script.call_at(point), before, after })));
        Ok(())
    })?;
    Ok(changes)
}
