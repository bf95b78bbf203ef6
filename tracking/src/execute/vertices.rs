//! The bound vertex and index buffers. They are read by the draws that use them, not by being bound.

use super::effect::Listener;
use super::region::Region;
use super::sink::Sink;
use crate::state::State;
use ash::vk;
use std::collections::BTreeMap;
use std::ops::Range;
use vkrepro_api::view::BindIndexBuffer;

/// After this many draws with one index buffer, all of it counts as read, so later ones cost nothing.
const NARROW_DRAWS: u32 = 256;

/// Which indices a draw reads.
pub enum Indices {
    None,
    Some(Range<u64>),
    /// Only the GPU knows.
    Any,
}

#[derive(Default)]
pub struct Vertices {
    /// By binding, each with whether it has been reported.
    buffers: BTreeMap<u64, (Region, bool)>,
    all_reported: bool,
    /// With the size of an index.
    indices: Option<(Region, u64)>,
    indexed_draws: u32,
}

impl Vertices {
    pub fn bind(&mut self, first: u32, regions: impl Iterator<Item = Option<Region>>) {
        for (binding, region) in (u64::from(first)..).zip(regions) {
            match region {
                Some(region) => self.buffers.insert(binding, (region, false)),
                None => self.buffers.remove(&binding),
            };
        }
        self.all_reported = false;
    }

    pub fn bind_indices(&mut self, state: &State, bind: &BindIndexBuffer) {
        let size = match bind.index_type() {
            vk::IndexType::UINT8_KHR => 1,
            vk::IndexType::UINT16 => 2,
            _ => 4,
        };
        let length = bind.size().unwrap_or(vk::WHOLE_SIZE);
        let region = bind.buffer().and_then(|buffer| Region::buffer(state, buffer, bind.offset(), length));
        (self.indices, self.indexed_draws) = (region.map(|region| (region, size)), 0);
    }

    pub fn forget_reads(&mut self) {
        self.buffers.values_mut().for_each(|(_, reported)| *reported = false);
        (self.all_reported, self.indexed_draws) = (false, 0);
    }

    #[inline]
    pub fn draw(&mut self, sink: &mut Sink<'_, impl Listener>, indices: Indices) {
        if !std::mem::replace(&mut self.all_reported, true) {
            for (region, reported) in self.buffers.values_mut() {
                sink.read((!std::mem::replace(reported, true)).then_some(*region));
            }
        }
        let Some((all, size)) = self.indices.filter(|_| self.indexed_draws <= NARROW_DRAWS) else { return };
        match indices {
            Indices::None => {}
            Indices::Some(range) if self.indexed_draws < NARROW_DRAWS => {
                self.indexed_draws += 1;
                let at = |index: u64| all.offset + (index * size).min(all.bytes());
                sink.read(Region::linear(all.resource, all.space, at(range.start)..at(range.end)));
            }
            Indices::Some(_) | Indices::Any => {
                self.indexed_draws = NARROW_DRAWS + 1;
                sink.read(Some(all));
            }
        }
    }
}
