//! The exported program's memory: an allocation for each resource, and the host's writes to them.

use super::checks;
use super::expr::Expr;
use super::listing::Listing;
use super::syntax::variable;
use crate::store::Store;
use anyhow::Result;
use rustc_hash::FxHashSet;
use std::ops::Range;
use vkrepro_api::{Id, Kind};
use vkrepro_format::container::Trace;
use vkrepro_tracking::state::{Image, Map, State, UNDEFINED_LAYOUT};

const TYPE: &str = "struct memory";

pub struct Memories<'a> {
    trace: &'a Trace,
    /// What the host has written, for the resources that are bound there later.
    pub written: Store,
    /// The variable that holds each resource's memory, and the resource's offset there.
    backing: Map<(String, u64)>,
}

/// The variable for a captured memory, or for a resource's own.
fn memory_variable(id: Id) -> String {
    format!("memory_{}", id.0)
}

impl<'a> Memories<'a> {
    pub fn new(trace: &'a Trace) -> Self {
        Memories { trace, written: Store::default(), backing: Map::default() }
    }

    /// A resource gets memory of its own, unless it is a buffer that overlaps another.
    pub fn bind(&mut self, out: &mut Listing, state: &State, id: Id, overlaps: bool) -> Result<()> {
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
        let (name, offset) = match binding.zip(memory).filter(|_| overlaps) {
            Some((binding, memory)) => {
                let name = memory_variable(binding.memory);
                let (size, offset) = (memory.size.to_string(), binding.offset.to_string());
                let arguments = [format!("&{name}"), size, variable(Kind::Buffer, id), offset, host];
                out.call("share_memory", arguments.map(Expr::from).into());
                (name, binding.offset)
            }
            None => {
                let name = memory_variable(id);
                let (kind, noun) =
                    if buffer.is_some() { (Kind::Buffer, "buffer") } else { (Kind::Image, "image") };
                out.call(&format!("{name} = back_{noun}"), vec![variable(kind, id).into(), host.into()]);
                (name, 0)
            }
        };
        out.declare(TYPE, &name);
        self.backing.insert(id, (name, offset));
        let Some((binding, span)) = binding.zip(span) else { return Ok(()) };
        let given = self.written.given(binding.memory, span);
        given.into_iter().try_for_each(|range| self.upload(out, state, binding.memory, range, Some(id)))
    }

    /// Frees what the program allocated for an object that has ended.
    pub fn release(&mut self, out: &mut Listing, id: Id) {
        let own = memory_variable(id);
        self.backing.remove(&id);
        if out.is_declared(TYPE, &own) {
            out.call("release", vec![own.into()]);
        }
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
            if shared.insert((name, start, end)) {
                let data = out.syntax.uploaded(&self.written.bytes(self.trace, memory, start..end)?)?;
                let target = format!("{name}.bytes + {}", offset + start - span.start);
                out.call("memcpy", vec![target.into(), data, Expr::number(end - start)]);
            }
        }
        let mut images = state.images_in(memory, range).filter(|(id, image)| image.linear && is_wanted(*id));
        images.try_for_each(|(id, image)| self.upload_rows(out, state, id, image))
    }

    /// A linear image is written whole and by rows, since its pitch may differ on another device.
    fn upload_rows(&self, out: &mut Listing, state: &State, id: Id, image: &Image) -> Result<()> {
        let Some(((name, _), binding)) = self.backing.get(&id).zip(image.binding) else { return Ok(()) };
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
            let mut arguments = vec![name.into(), subresource, out.syntax.bytes(&rows.concat(), true)?];
            arguments.extend(
                [rows.first().map_or(0, Vec::len), in_a_slice as usize, rows.len()].map(Expr::number),
            );
            out.call("write_rows", arguments);
        }
        Ok(())
    }
}
