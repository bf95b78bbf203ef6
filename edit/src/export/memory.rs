//! The exported program's memory: an allocation for each resource, and the host's writes to them.

use super::checks;
use super::expr::Expr;
use super::listing::Listing;
use super::syntax::variable;
use crate::store::Store;
use anyhow::Result;
use rangemap::RangeSet;
use rustc_hash::FxHashSet;
use std::ops::Range;
use vkrepro_api::view::{BindBuffer, BindImage};
use vkrepro_api::{Id, Kind, Role};
use vkrepro_format::container::Trace;
use vkrepro_tracking::state::{Image, Map, State, UNDEFINED_LAYOUT};
use vkrepro_tracking::{HostWrite, Tracker};

const TYPE: &str = "struct memory";

pub struct Memories<'a> {
    trace: &'a Trace,
    /// What the host has written, for the resources that are bound there later.
    pub written: Store,
    /// The variable that holds each resource's memory, and the resource's offset there.
    backing: Map<(String, u64)>,
    /// The variables that were made for one resource, and end with the last that uses them.
    own: FxHashSet<String>,
    overlaid: FxHashSet<Id>,
    texels: Map<RangeSet<u64>>,
}

/// The variable for a captured memory, or for a resource's own.
fn memory_variable(id: Id) -> String {
    format!("memory_{}", id.0)
}

impl<'a> Memories<'a> {
    pub fn new(trace: &'a Trace) -> Result<Self> {
        let (written, backing, own, texels) = Default::default();
        Ok(Memories { trace, written, backing, own, overlaid: overlaid(trace)?, texels })
    }

    /// A resource gets memory of its own, unless it shares its bytes in a way that Vulkan defines.
    /// `aliased` has the buffers that do.
    pub fn bind(&mut self, out: &mut Listing, state: &State, id: Id, aliased: &Map<u64>) -> Result<()> {
        if self.backing.contains_key(&id) {
            return Ok(());
        }
        let (buffer, image) = (state.buffers.get(&id), state.images.get(&id));
        let binding = buffer.and_then(|buffer| buffer.binding).or(image.and_then(|image| image.binding));
        let span = buffer
            .and_then(|buffer| buffer.span())
            .or(image.filter(|image| image.linear).and_then(|image| image.span()));
        let memory = binding.and_then(|binding| state.memories.get(&binding.memory));
        let host = (span.is_some() && memory.is_some_and(|memory| memory.host_visible)).to_string();
        let shares = aliased.contains_key(&id) || self.overlaid.contains(&id);
        let twin = state.twins_of(id).iter().find_map(|twin| self.backing.get(twin));
        let (kind, noun) = if buffer.is_some() { (Kind::Buffer, "buffer") } else { (Kind::Image, "image") };
        let (name, offset) = match (binding.zip(memory).filter(|_| shares), twin) {
            (Some((binding, memory)), _) => {
                let name = memory_variable(binding.memory);
                let (size, offset) = (memory.size.to_string(), binding.offset.to_string());
                let arguments = [format!("&{name}"), size, variable(kind, id), offset, host];
                out.call(
                    if buffer.is_some() { "share_memory" } else { "share_image" },
                    arguments.map(Expr::from).into(),
                );
                image.into_iter().for_each(|image| require_rows(out, state, id, image));
                (name, binding.offset)
            }
            (None, Some((name, offset))) => {
                out.call("alias_image", vec![variable(kind, id).into(), name.into(), Expr::number(*offset)]);
                (name.clone(), *offset)
            }
            (None, None) => {
                let name = memory_variable(id);
                out.call(&format!("{name} = back_{noun}"), vec![variable(kind, id).into(), host.into()]);
                self.own.insert(name.clone());
                (name, 0)
            }
        };
        out.declare(TYPE, &name);
        self.backing.insert(id, (name, offset));
        let Some((binding, span)) = binding.zip(span) else { return Ok(()) };
        let given = self.written.given(binding.memory, span);
        given.into_iter().try_for_each(|range| self.upload(out, state, binding.memory, range, Some(id)))
    }

    /// Frees what the program allocated for an object that has ended, unless a twin still has it.
    pub fn release(&mut self, out: &mut Listing, id: Id) {
        self.texels.remove(&id);
        let name = match self.backing.remove(&id) {
            None => memory_variable(id),
            Some((name, _))
                if !self.backing.values().any(|(other, _)| *other == name) && self.own.remove(&name) =>
            {
                name
            }
            Some(_) => return,
        };
        if out.is_declared(TYPE, &name) {
            out.call("release", vec![name.into()]);
        }
    }

    /// Takes in which of a host write's bytes are texels, and so hold no addresses.
    pub fn mark_texels(&mut self, write: &HostWrite, texels: Option<&RangeSet<u64>>) {
        let known = self.texels.entry(write.memory).or_default();
        write.ranges().filter(|range| !range.is_empty()).for_each(|range| known.remove(range));
        known.extend(texels.into_iter().flat_map(RangeSet::iter).cloned());
    }

    /// A range of a memory in pieces, each with whether it is texels.
    fn pieces(&self, memory: Id, range: Range<u64>) -> Vec<(Range<u64>, bool)> {
        let Some(texels) = self.texels.get(&memory) else { return vec![(range, false)] };
        let inside =
            texels.overlapping(&range).map(|one| (one.start.max(range.start)..one.end.min(range.end), true));
        inside.chain(texels.gaps(&range).map(|gap| (gap, false))).collect()
    }

    /// Writes a range of a captured memory to the resources that lie in it, or to `only` that one.
    pub fn upload(
        &self,
        out: &mut Listing,
        state: &State,
        memory: Id,
        range: Range<u64>,
        only: Option<Id>,
    ) -> Result<()> {
        let is_wanted = |id: Id| only.is_none_or(|only| only == id);
        let mut shared = FxHashSet::default();
        for (id, span) in state.buffers_in(memory, range.clone()).filter(|(id, _)| is_wanted(*id)) {
            let Some((name, offset)) = self.backing.get(&id) else { continue };
            let (start, end) = (range.start.max(span.start), range.end.min(span.end));
            let pieces = shared.insert((name, start, end)).then(|| self.pieces(memory, start..end));
            for (Range { start, end }, are_texels) in pieces.into_iter().flatten() {
                let bytes = self.written.bytes(self.trace, memory, start..end)?;
                let data =
                    if are_texels { out.syntax.bytes(&bytes, true) } else { out.syntax.uploaded(&bytes) }?;
                let target = format!("{name}.bytes + {}", offset + start - span.start);
                out.call("memcpy", vec![target.into(), data, Expr::number(end - start)]);
            }
        }
        let mut images = state.images_in(memory, range).filter(|(id, image)| image.linear && is_wanted(*id));
        images.try_for_each(|(id, image)| self.upload_rows(out, state, id, image))
    }

    /// A linear image is written whole and by rows, since its pitch may differ on another device.
    fn upload_rows(&self, out: &mut Listing, state: &State, id: Id, image: &Image) -> Result<()> {
        let Some(((name, offset), binding)) = self.backing.get(&id).zip(image.binding) else { return Ok(()) };
        let load = |row: Range<u64>| {
            self.written.bytes(
                self.trace,
                binding.memory,
                binding.offset + row.start..binding.offset + row.end,
            )
        };
        for at in image.subresources() {
            let rows: Vec<Vec<u8>> = image.host_rows(at).map(load).collect::<Result<_>>()?;
            let [_, in_a_slice, _] = image.grid(at.aspect, at.mip);
            let subresource = checks::subresource(state, id, image, at, UNDEFINED_LAYOUT);
            let mut arguments = vec![
                format!("{name}.bytes + {offset}").into(),
                subresource,
                out.syntax.bytes(&rows.concat(), true)?,
            ];
            arguments.extend(
                [rows.first().map_or(0, Vec::len), in_a_slice as usize, rows.len()].map(Expr::number),
            );
            out.call("write_rows", arguments);
        }
        Ok(())
    }
}

/// A buffer over a linear image relies on where its rows are.
fn require_rows(out: &mut Listing, state: &State, id: Id, image: &Image) {
    for (at, layout) in image.host_layouts().iter().filter(|(at, _)| image.has_subresource(*at)) {
        let subresource = checks::subresource(state, id, image, *at, UNDEFINED_LAYOUT);
        out.call(
            "require_rows",
            vec![subresource, Expr::number(layout.offset), Expr::number(layout.row_pitch)],
        );
    }
}

/// The linear images that a buffer lies over at some time.
fn overlaid(trace: &Trace) -> Result<FxHashSet<Id>> {
    let (mut tracker, mut found) = (Tracker::default(), FxHashSet::default());
    for entry in trace.entries() {
        let entry = entry?;
        tracker.apply(&entry)?;
        let (state, mut memories) = (&tracker.state, Vec::new());
        if let Some(call) = entry.as_call().filter(|call| call.id.role() == Role::BindMemory) {
            call.each(|bind: &BindBuffer| {
                memories.extend(state.buffers.get(&bind.buffer()).and_then(|one| one.binding))
            });
            call.each(|bind: &BindImage| {
                memories.extend(state.images.get(&bind.image()).and_then(|one| one.binding))
            });
        }
        for memory in memories.into_iter().map(|binding| binding.memory) {
            let covered = |image: &Image| {
                image.span().is_some_and(|span| state.buffers_in(memory, span).next().is_some())
            };
            found.extend(
                state
                    .linear_images_in(memory, 0..u64::MAX)
                    .filter(|(_, image)| covered(image))
                    .map(|(id, _)| id),
            );
        }
    }
    Ok(found)
}
