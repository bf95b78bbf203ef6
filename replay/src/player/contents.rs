//! Reads and restores contents, in the form that the capturing device had them.

use super::Player;
use crate::run::Readings;
use crate::{Result, portable};
use vkrepro_api::texel::{Aspect, Texel};
use vkrepro_api::{FormatDef, Id, Kind};
use vkrepro_format::codec::Handles;
use vkrepro_snapshot::Item;
use vkrepro_tracking::state::{Image, State};
use vkrepro_tracking::{Part, Place, Snapshot, Subresource, Tracker};

/// Depth that went through a 24-bit format may be this far from what a float format kept.
const DEPTH_STEP: f64 = 1.0 / (1 << 23) as f64;

impl Player<'_> {
    /// The resource's handle, and for an image, what it is on this device.
    fn target(&self, state: &State, id: Id) -> Option<(u64, Option<Image>)> {
        let kind = state.objects.get(&id)?.kind;
        let own = |image: &Image| {
            Some(Image { format: FormatDef::find(self.format(image.format.value))?, ..image.clone() })
        };
        let usable = state.is_backed(id) && (kind == Kind::QueryPool || self.objects.is_bound(id));
        Some((self.objects.handle(kind, id).filter(|_| usable)?, state.images.get(&id).and_then(own)))
    }

    /// The texel that stands in for a captured one, if another does.
    fn stand_in(&self, texel: Texel) -> Option<Texel> {
        self.plan
            .formats
            .get(&texel.format)
            .filter(|_| texel.aspect == Aspect::Depth)
            .map(|format| Texel { format: *format, ..texel })
    }

    /// The stretches of a part that hold depth in a format which another stands in for.
    fn substituted(&self, state: &State, id: Id, part: &Part) -> Vec<(std::ops::Range<usize>, Texel, Texel)> {
        match (part.place, state.images.get(&id)) {
            (Place::Plane { plane, .. }, Some(image)) => {
                let texel = image.texel(plane.aspect);
                self.stand_in(texel).map(|own| (0..usize::MAX, texel, own)).into_iter().collect()
            }
            _ => {
                let spans = part.ranges().filter_map(|(range, quality)| {
                    Some((range, quality.grid?.texel, self.stand_in(quality.grid?.texel)?))
                });
                spans
                    .filter(|(range, captured, own)| {
                        captured.bytes() == own.bytes() && (range.len() as u64).is_multiple_of(own.bytes())
                    })
                    .collect()
            }
        }
    }

    pub(super) fn put_contents(
        &mut self,
        tracker: &Tracker,
        snapshot: &Snapshot,
        parts: Vec<Vec<u8>>,
    ) -> Result<()> {
        let (state, id) = (&tracker.state, snapshot.resource);
        let Some((handle, image)) = self.target(state, id) else { return Ok(()) };
        let planes = snapshot.parts.iter().filter_map(|part| {
            if let Place::Plane { plane, layout } = part.place { Some((plane, layout)) } else { None }
        });
        let wanted: rustc_hash::FxHashMap<Subresource, u32> =
            planes.filter(|(_, layout)| *layout != 0).collect();
        let mut reached = rustc_hash::FxHashMap::default();
        for (part, mut bytes) in snapshot.parts.iter().zip(parts) {
            for (range, captured, own) in self.substituted(state, id, part) {
                let range = range.start.min(bytes.len())..range.end.min(bytes.len());
                let converted = captured.layout().convert(&bytes[range.clone()], &own.layout());
                bytes.splice(range, converted);
            }
            let (Place::Plane { plane, .. }, Some(image)) = (part.place, &image) else {
                self.addresses.relocate(part.offset(), &mut bytes);
                if !bytes.is_empty() {
                    self.copier.write(
                        self.device.queue(snapshot.queue),
                        Item::bytes(handle, state.query_pools.get(&id), part, self.memory.padding(id)),
                        &bytes,
                    )?;
                }
                continue;
            };
            let layouts = |plane: Subresource| {
                let now =
                    reached.get(&plane).copied().unwrap_or_else(|| tracker.contents.layout(state, id, plane));
                [now, wanted.get(&plane).copied().unwrap_or(now)].map(portable::layout)
            };
            let item = Item::plane(handle, image, plane, layouts);
            let mut queue = self.device.queue(snapshot.queue);
            if image.samples > 1 || image.format.is_depth_stencil() {
                queue = if queue.flags.contains(ash::vk::QueueFlags::GRAPHICS) {
                    queue
                } else {
                    self.device.main
                };
            }
            if self.memory.uncopyable.contains(&(id, false))
                && !std::mem::take(&mut bytes).iter().all(|byte| *byte == 0)
            {
                self.note(format!(
                    "the earlier contents of {} cannot be restored on this device",
                    state.label(id)
                ));
            }
            let Item::Plane(moved) = item else { continue };
            if bytes.is_empty()
                && (moved.layouts[0] == moved.layouts[1]
                    || moved.layouts[1] == ash::vk::ImageLayout::PREINITIALIZED)
            {
                continue;
            }
            self.copier.write(queue, item, &bytes)?;
            // Left in the layout of the copy, a plane that had none keeps what was just put in its twin.
            let left_in = wanted.get(&plane).copied().unwrap_or(
                if moved.layouts[0] == ash::vk::ImageLayout::UNDEFINED {
                    vkrepro_snapshot::layout_after_write(image)
                } else {
                    moved.layouts[0].as_raw() as u32
                },
            );
            let twins = [Aspect::Depth, Aspect::Stencil].map(|aspect| Subresource { aspect, ..plane });
            reached.extend(
                twins.into_iter().filter(|_| moved.joint).chain([plane]).map(|plane| (plane, left_in)),
            );
        }
        Ok(())
    }

    pub(super) fn get_contents(
        &mut self,
        tracker: &Tracker,
        snapshot: &Snapshot,
        expected: &[Vec<u8>],
    ) -> Result<Readings> {
        let (state, id) = (&tracker.state, snapshot.resource);
        let mut readings: Readings = vec![None; snapshot.parts.len()];
        let Some((handle, image)) =
            self.target(state, id).filter(|_| !self.memory.uncopyable.contains(&(id, true)))
        else {
            if !snapshot.parts.is_empty() {
                self.note(format!(
                    "{} cannot be read back on this device, and was not compared",
                    state.label(id)
                ));
            }
            return Ok(readings);
        };
        let queue = self.device.queue(snapshot.queue);
        let items =
            snapshot.parts.iter().enumerate().filter(|(_, part)| part.size() > 0).map(|(at, part)| {
                match (part.place, &image) {
                    (Place::Plane { plane, layout }, Some(image)) => {
                        let now = |other: Subresource| {
                            portable::layout(if other == plane {
                                layout
                            } else {
                                tracker.contents.layout(state, id, other)
                            })
                        };
                        (at, Item::plane(handle, image, plane, |other| [now(other); 2]))
                    }
                    _ => (at, Item::bytes(handle, state.query_pools.get(&id), part, self.memory.padding(id))),
                }
            });
        let (places, items): (Vec<usize>, Vec<Item<'_>>) =
            items.filter(|(_, item)| item.is_readable_on(queue)).unzip();
        self.copier.read(queue, &items, |at, bytes| readings[places[at]] = Some(bytes.to_vec()))?;
        for (at, (part, reading)) in snapshot.parts.iter().zip(&mut readings).enumerate() {
            let (Some(bytes), expected) = (reading, expected.get(at).map_or(&[][..], Vec::as_slice)) else {
                self.note(format!(
                    "part of {} could not be read back on this device, and was not compared",
                    state.label(id)
                ));
                continue;
            };
            for (range, captured, own) in self.substituted(state, id, part) {
                let (range, layout) =
                    (range.start.min(bytes.len())..range.end.min(bytes.len()), captured.layout());
                let mut converted = own.layout().convert(&bytes[range.clone()], &layout);
                // A narrower stand-in cannot give back the very bits, so the nearest that it can counts as them.
                let wanted = expected
                    .get(range.start..)
                    .filter(|_| own.layout().channels[0].bits < layout.channels[0].bits)
                    .unwrap_or_default();
                for (texel, wanted) in
                    converted.chunks_exact_mut(layout.bytes).zip(wanted.chunks_exact(layout.bytes))
                {
                    if (layout.values(texel)[0] - layout.values(wanted)[0]).abs() <= DEPTH_STEP {
                        texel.copy_from_slice(wanted);
                    }
                }
                bytes.splice(range, converted);
            }
            if image.is_none() {
                self.addresses.allow_for(part.offset(), expected, bytes);
            }
        }
        Ok(readings)
    }
}
