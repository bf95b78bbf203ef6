//! Reads and restores contents, in the form that the capturing device had them.

use super::addresses::Addresses;
use super::depth::substitutions;
use super::images::Images;
use super::memory::Memory;
use super::notes::Notes;
use super::objects::Objects;
use super::queues::Queues;
use crate::backend::Readings;
use crate::error::Result;
use crate::plan::{Plan, Upload};
use crate::portable;
use ash::vk::{self, ImageLayout};
use rustc_hash::FxHashMap;
use vkrepro_api::texel::Aspect;
use vkrepro_api::{FormatDef, Id, Kind};
use vkrepro_format::codec::Handles;
use vkrepro_snapshot::{Copier, Item, SubresourceItem, layout_after_write};
use vkrepro_tracking::contents::part_space;
use vkrepro_tracking::execute::Space;
use vkrepro_tracking::state::{Image, State, UNDEFINED_LAYOUT, layout_number};
use vkrepro_tracking::{Part, Place, Snapshot, Subresource, Tracker};

/// What it takes to copy the contents of one snapshot.
pub struct Contents<'a> {
    pub tracker: &'a Tracker,
    pub snapshot: &'a Snapshot,
    pub plan: &'a Plan,
    pub objects: &'a Objects,
    pub memory: &'a Memory,
    pub images: &'a Images<'a>,
    pub addresses: &'a Addresses,
    pub queues: &'a Queues,
    pub copier: &'a mut Copier,
    pub notes: &'a mut Notes,
}

/// The layouts of an image's subresources while it is restored.
struct Layouts {
    wanted: FxHashMap<Subresource, u32>,
    reached: FxHashMap<Subresource, u32>,
}

impl Layouts {
    fn new(snapshot: &Snapshot) -> Layouts {
        let stated = |part: &Part| match part.place {
            Place::Plane { plane: subresource, layout } if layout != UNDEFINED_LAYOUT => {
                Some((subresource, layout))
            }
            Place::Plane { .. } | Place::Bytes { .. } => None,
        };
        Layouts { wanted: snapshot.parts.iter().filter_map(stated).collect(), reached: FxHashMap::default() }
    }

    /// A subresource's layout now, and the one to leave it in.
    fn change(&self, tracker: &Tracker, image: Id, at: Subresource) -> [u32; 2] {
        let now = self
            .reached
            .get(&at)
            .copied()
            .unwrap_or_else(|| tracker.contents.layout(&tracker.state, image, at));
        [now, self.wanted.get(&at).copied().unwrap_or(now)].map(portable::layout)
    }

    fn written(&mut self, item: &SubresourceItem<'_>) {
        // Left in the layout of the copy, a subresource that had none keeps what was just put in its twin.
        let unstated = match item.layouts[0] {
            ImageLayout::UNDEFINED => layout_after_write(item.image),
            before => layout_number(before),
        };
        let left_in = self.wanted.get(&item.plane).copied().unwrap_or(unstated);
        let twins = [Aspect::Depth, Aspect::Stencil].map(|aspect| Subresource { aspect, ..item.plane });
        self.reached
            .extend(twins.into_iter().filter(|_| item.joint).chain([item.plane]).map(|at| (at, left_in)));
    }
}

impl<'a> Contents<'a> {
    fn subject(&self) -> (&'a State, Id) {
        (&self.tracker.state, self.snapshot.resource)
    }

    /// The resource's handle, and for an image, what it is on this device.
    fn target(&self) -> Option<(u64, Option<Image>)> {
        let (state, id) = self.subject();
        let (kind, whole) = (state.objects.get(&id)?.kind, state.sparse.whole_of(id).0);
        let own = |image: &Image| {
            Some(Image { format: FormatDef::find(self.plan.format(image.format.value))?, ..image.clone() })
        };
        let usable = state.is_backed(id) && (kind == Kind::QueryPool || self.memory.is_bound(whole));
        Some((self.objects.handle(kind, whole).filter(|_| usable)?, state.images.get(&id).and_then(own)))
    }

    /// A part of a buffer or query pool.
    fn bytes_item(&self, handle: u64, part: &Part) -> Item<'a> {
        let (state, id) = self.subject();
        Item::bytes(handle, state.query_pools.get(&id), part, self.start())
    }

    /// Where its bytes start in the buffer that has its handle.
    fn start(&self) -> u64 {
        let (state, id) = self.subject();
        let (whole, start) = state.sparse.whole_of(id);
        start + self.memory.paddings().of(whole)
    }

    /// The bytes of an `upload` may hold addresses.
    pub fn restore(mut self, parts: Vec<Vec<u8>>, upload: Option<Upload>) -> Result<()> {
        let ((state, id), snapshot) = (self.subject(), self.snapshot);
        let Some((handle, image)) = self.target() else { return Ok(()) };
        let mut layouts = Layouts::new(snapshot);
        for (part, mut bytes) in snapshot.parts.iter().zip(parts) {
            for substitution in substitutions(self.plan, state.images.get(&id), part) {
                substitution.convert_to_own(&mut bytes);
            }
            let item = match (part.place, &image) {
                (Place::Plane { plane: subresource, .. }, Some(image)) => {
                    Item::subresource(handle, image, subresource, |at| layouts.change(self.tracker, id, at))
                }
                _ => self.bytes_item(handle, part),
            };
            if let Item::Plane(item) = item {
                // What is not from the trace is not missed.
                if upload.is_some() || self.images.is_writable(id) {
                    self.restore_subresource(item, bytes, &mut layouts)?;
                }
            } else if !bytes.is_empty() {
                upload
                    .into_iter()
                    .for_each(|upload| self.addresses.relocate(upload, part.offset(), &mut bytes));
                self.copier.write(self.queues.get(snapshot.queue), item, &bytes)?;
            }
        }
        Ok(())
    }

    fn restore_subresource(
        &mut self,
        item: SubresourceItem<'_>,
        mut bytes: Vec<u8>,
        layouts: &mut Layouts,
    ) -> Result<()> {
        let (state, id) = self.subject();
        if !self.images.is_writable(id) && std::mem::take(&mut bytes).iter().any(|byte| *byte != 0) {
            self.notes.depart(
                id,
                format!("the earlier contents of {} cannot be restored on this device", state.label(id)),
            );
        }
        let [now, then] = item.layouts;
        if bytes.is_empty() && (now == then || then == ImageLayout::PREINITIALIZED) {
            return Ok(());
        }
        let mut queue = self.queues.get(self.snapshot.queue);
        let needs_graphics = item.image.samples > 1 || item.image.format.is_depth_stencil();
        if needs_graphics && !queue.flags.contains(vk::QueueFlags::GRAPHICS) {
            queue = self.queues.main();
        }
        self.copier.write(queue, Item::Plane(item), &bytes)?;
        layouts.written(&item);
        Ok(())
    }

    /// The item of each part of a buffer, if they all fit it and can be read.
    pub fn buffer_items(&self) -> Option<Vec<Item<'static>>> {
        let ((state, id), (handle, _)) = (self.subject(), self.target()?);
        let item = |part: &Part| {
            let fits = part.size() > 0 && matches!(part_space(state, id, part), Some((Space::Memory(_), _)));
            fits.then(|| Item::bytes(handle, None, part, self.start()))
        };
        self.snapshot.parts.iter().map(item).collect()
    }

    /// `expected` has the stored bytes of each part, or none. `ahead` has the actual ones, if they have been read.
    pub fn read(mut self, expected: &[Vec<u8>], ahead: Option<Readings>) -> Result<Readings> {
        let ((state, id), parts) = (self.subject(), &self.snapshot.parts);
        let Some((handle, image)) = self.target().filter(|_| self.images.is_readable(id)) else {
            if !parts.is_empty() {
                self.notes.add(format!(
                    "{} cannot be read back on this device, and was not compared",
                    state.label(id)
                ));
            }
            return Ok(vec![None; parts.len()]);
        };
        let mut readings = ahead.map_or_else(|| self.read_as_they_are(handle, image.as_ref()), Ok)?;
        for (at, (part, reading)) in parts.iter().zip(&mut readings).enumerate() {
            let (Some(bytes), expected) = (reading, expected.get(at).map_or(&[][..], Vec::as_slice)) else {
                let name = state.label(id);
                self.notes.add(format!(
                    "part of {name} could not be read back on this device, and was not compared"
                ));
                continue;
            };
            for substitution in substitutions(self.plan, state.images.get(&id), part) {
                substitution.convert_to_captured(bytes, expected);
            }
            if image.is_none() && bytes != expected {
                self.addresses.allow_for(part.offset(), expected, bytes);
            }
        }
        Ok(readings)
    }

    fn read_as_they_are(&mut self, handle: u64, image: Option<&Image>) -> Result<Readings> {
        let ((state, id), parts) = (self.subject(), &self.snapshot.parts);
        let item = |part: &Part| match (part.place, image) {
            (Place::Plane { plane: subresource, layout }, Some(image)) => {
                Item::subresource(handle, image, subresource, |at| {
                    let now =
                        if at == subresource { layout } else { self.tracker.contents.layout(state, id, at) };
                    [portable::layout(now); 2]
                })
            }
            _ => self.bytes_item(handle, part),
        };
        let queue = self.queues.get(self.snapshot.queue);
        let items =
            parts.iter().enumerate().filter(|(_, part)| part.size() > 0).map(|(at, part)| (at, item(part)));
        let (places, items): (Vec<usize>, Vec<Item<'_>>) =
            items.filter(|(_, item)| item.is_readable_on(queue)).unzip();
        let mut readings: Readings = vec![None; parts.len()];
        self.copier.read(queue, &items, |at, bytes| readings[places[at]] = Some(bytes.to_vec()))?;
        Ok(readings)
    }
}
