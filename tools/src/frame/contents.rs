//! Looks at what each step of a frame writes and reads, within a budget.

use super::timeline::Timeline;
use crate::show::picture;
use crate::show::pool::{base64, texel};
use crate::terminal::plain;
use anyhow::Result;
use rustc_hash::FxHashMap;
use serde_json::{Value as Json, json};
use vkrepro_edit::Focus;
use vkrepro_edit::inside::{Film, Look, Moment};
use vkrepro_tracking::state::Map;

/// Beyond this much reading back, a render pass instance is looked at only after every so many draws.
const READ_BYTES: u64 = 16 << 30;
/// Beyond this much in the page, draws are stored only with the end of their render pass, and beyond the second not at all.
const FINE_BYTES: usize = 48 << 20;
const MOST_BYTES: usize = 160 << 20;
const PREVIEW_BYTES: usize = 16 << 20;
const PREVIEW_SIDE: usize = 256;
/// A buffer is shown in rows of so many words.
const ROW_WORDS: usize = 4;

/// What one look is for.
struct Purpose {
    step: usize,
    is_after: bool,
    /// The places that come after its targets are these previews.
    previews: std::ops::Range<usize>,
}

struct Place {
    focus: Focus,
    timeline: Timeline,
    /// Whether any look at it has been planned.
    is_watched: bool,
}

#[derive(Default)]
pub struct Contents {
    places: Vec<Place>,
    numbers: FxHashMap<Focus, usize>,
    stored: Vec<bool>,
    /// By step and input, its place among the previews.
    pub inputs: FxHashMap<(usize, usize), usize>,
    pub previews: Vec<Option<Json>>,
    /// Of changes, and of previews.
    spent: [usize; 2],
}

/// A draw or a clear inside a render pass instance.
fn is_inside(moment: &Moment) -> bool {
    !moment.starts_group && !moment.call.ends_pass() && !moment.call.advances_pass()
}

fn preview(film: &Film<'_>, focus: &Focus, bytes: &[u8]) -> Option<Json> {
    let Some((image, at)) = film.image(focus.resource).zip(focus.subresource) else {
        return Some(json!({ "bytes": base64(bytes) }));
    };
    Some(json!({ "png": base64(&picture::for_eyes(image, at, bytes)?.within(PREVIEW_SIDE).png()?) }))
}

impl Contents {
    pub fn watch(film: &Film<'_>, moments: &[Moment]) -> Result<Contents> {
        let mut contents = Contents::default();
        let (looks, purposes) = contents.plan(film, moments);
        let mut nth_place = (usize::MAX, 0usize);
        film.watch(&looks, |nth, focus, bytes| {
            nth_place = (nth, if nth_place.0 == nth { nth_place.1 + 1 } else { 0 });
            let Purpose { step, is_after, previews } = &purposes[nth];
            match nth_place.1.checked_sub(looks[nth].places().len() - previews.len()) {
                Some(at) => contents
                    .store_preview(previews.start + at, bytes.and_then(|bytes| preview(film, focus, &bytes))),
                None => contents.store(&moments[*step], (*step, *is_after), focus, bytes),
            }
            Ok(())
        })?;
        Ok(contents)
    }

    fn add_place(&mut self, film: &Film<'_>, focus: &Focus) {
        let timeline = match film.image(focus.resource).zip(focus.subresource) {
            _ if self.numbers.contains_key(focus) => return,
            Some((image, at)) if image.texel(at.aspect).layout().channels.is_empty() => return,
            Some((image, at)) => {
                let [width, height, slices] = image.grid(at.aspect, at.mip).map(|side| side as usize);
                // Only the first sample is shown.
                Timeline::new(
                    image.texel(at.aspect).bytes() as usize,
                    [width, height * slices / image.samples as usize],
                )
            }
            None => Timeline::new(4, [ROW_WORDS, (film.bytes_of(focus) as usize).div_ceil(4 * ROW_WORDS)]),
        };
        self.numbers.insert(focus.clone(), self.places.len());
        self.places.push(Place { focus: focus.clone(), timeline, is_watched: false });
    }

    fn plan(&mut self, film: &Film<'_>, moments: &[Moment]) -> (Vec<Look>, Vec<Purpose>) {
        let bytes = moments.iter().flat_map(|moment| &moment.targets).map(|focus| film.bytes_of(focus));
        let stride = bytes.sum::<u64>().div_ceil(READ_BYTES).max(1) as usize;
        let (mut looks, mut purposes) = (Vec::new(), Vec::new());
        let (mut writes, mut known) = (Map::<usize>::default(), FxHashMap::default());
        for (step, moment) in moments.iter().enumerate() {
            moment.shown.iter().for_each(|focus| self.add_place(film, focus));
            // The end of a render pass instance catches up with the draws that were passed over.
            let own = if moment.call.ends_pass() || moment.call.advances_pass() {
                &moment.shown
            } else {
                &moment.targets
            };
            let targets =
                Vec::from_iter(own.iter().filter(|focus| self.numbers.contains_key(focus)).cloned());
            let (first, mut inputs) = (self.previews.len(), Vec::new());
            for (at, input) in moment.inputs.iter().enumerate() {
                let focus = &input.focus;
                let version =
                    (writes.get(&focus.resource).copied(), focus.bytes.as_ref().map(|_| moment.submission));
                let number = *known.entry((focus.clone(), version)).or_insert_with(|| {
                    inputs.push(focus.clone());
                    first + inputs.len() - 1
                });
                self.inputs.insert((step, at), number);
            }
            self.previews.resize(first + inputs.len(), None);
            moment.targets.iter().for_each(|focus| _ = writes.insert(focus.resource, step));
            self.stored.push(!is_inside(moment) || step % stride == 0);
            let is_new =
                |focus: &&Focus| moment.starts_group || !self.places[self.numbers[*focus]].is_watched;
            let before = Vec::from_iter(targets.iter().filter(is_new).cloned().chain(inputs));
            targets.iter().for_each(|focus| self.places[self.numbers[focus]].is_watched = true);
            for (is_after, places) in [(false, before), (true, targets)] {
                if !places.is_empty() && (!is_after || self.stored[step]) {
                    looks.push(if is_after {
                        film.after(moment, places)
                    } else {
                        film.before(moment, places)
                    });
                    purposes.push(Purpose {
                        step,
                        is_after,
                        previews: if is_after { 0..0 } else { first..self.previews.len() },
                    });
                }
            }
        }
        (looks, purposes)
    }

    fn store_preview(&mut self, number: usize, preview: Option<Json>) {
        self.previews[number] = preview.filter(|_| self.spent[1] < PREVIEW_BYTES);
        self.spent[1] += self.previews[number].as_ref().map_or(0, |own| own.to_string().len());
    }

    fn store(
        &mut self,
        moment: &Moment,
        (step, is_after): (usize, bool),
        focus: &Focus,
        bytes: Option<Vec<u8>>,
    ) {
        if self.spent[0] > if is_inside(moment) { FINE_BYTES } else { MOST_BYTES } {
            self.stored[step] = false;
            return;
        }
        let place = &mut self.places[self.numbers[focus]];
        let passed_over = self.stored[..step].iter().rev().take_while(|is_stored| !**is_stored).count();
        // What is discarded at the end of a render pass stays to be looked at; what is discarded at its start gets zeros.
        let since = (is_after && bytes.is_some()).then_some(step - passed_over);
        if let Some(bytes) = bytes.or(moment.starts_group.then(Vec::new)) {
            self.spent[0] += place.timeline.add(step, since, bytes);
        }
    }

    pub fn is_stored(&self, step: usize) -> bool {
        self.stored.get(step) == Some(&true)
    }

    /// The place that has a focus, or else another of its resource.
    pub fn place_of(&self, focus: &Focus) -> Option<usize> {
        let other = || {
            self.places.iter().position(|place| {
                (place.focus.resource, place.focus.subresource) == (focus.resource, focus.subresource)
            })
        };
        self.numbers.get(focus).copied().or_else(other)
    }

    pub fn into_places(self, film: &Film<'_>) -> Vec<Json> {
        let describe = |Place { focus, timeline, .. }: Place| {
            let (mut name, image) =
                (plain(&film.label(focus.resource)), film.image(focus.resource).zip(focus.subresource));
            if let Some((image, at)) = image {
                let words = [
                    (image.format.aspects(u32::MAX).count() > 1).then(|| at.aspect.name().into()),
                    (image.mips > 1).then(|| format!("mip {}", at.mip)),
                    (image.layers > 1).then(|| format!("layer {}", at.layer)),
                    (image.samples > 1).then(|| "sample 0".into()),
                ];
                words.into_iter().flatten().for_each(|word: String| name += &format!(", {word}"));
            }
            json!({
                "name": name,
                "texel": image.map(|(image, at)| texel(image.texel(at.aspect))),
                "format": image.map(|(image, _)| image.format.name.trim_start_matches("VK_FORMAT_")),
                "offset": focus.bytes.as_ref().map(|bytes| bytes.start),
                "size": film.bytes_of(&focus),
                "width": timeline.sides[0],
                "height": timeline.sides[1],
                "changes": timeline.changes,
            })
        };
        self.places.into_iter().map(describe).collect()
    }
}
