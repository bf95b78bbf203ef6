//! A script in which the buffers that shaders are given, and the descriptors' ranges in them, go on a little further.
//! A device that checks every access anyway shows nothing under robust access, but it does here.

use crate::probe::Seen;
use crate::script::{Act, Cut, Focus, Point, Script};
use anyhow::Result;
use ash::vk::{self, DescriptorType};
use rustc_hash::FxHashSet;
use std::ops::Range;
use vkrepro_api::view::*;
use vkrepro_api::{Call, CallId, Id};
use vkrepro_format::container::Trace;
use vkrepro_tracking::state::Map;
use vkrepro_tracking::{Data, Entry, HostWrite, Part, Place, Quality};

pub const MARGIN: u64 = 4096;
/// As a float of any size it is an ordinary number, and as an integer it is not small.
pub const PATTERN: u8 = 0x3b;
/// Every device allows a uniform buffer this range, and a storage buffer this.
const UNIFORM_RANGE: u64 = 16 << 10;
const STORAGE_RANGE: u64 = 128 << 20;
/// Each takes an allocation of its own.
const MOST_BUFFERS: usize = 512;

pub struct Widened {
    pub script: Script,
    pub changes: Vec<Cut>,
    /// What each buffer has gained.
    pub margins: Vec<Focus>,
}

fn most_range(kind: DescriptorType) -> u64 {
    if matches!(kind, DescriptorType::UNIFORM_BUFFER | DescriptorType::UNIFORM_BUFFER_DYNAMIC) {
        UNIFORM_RANGE
    } else {
        STORAGE_RANGE
    }
}

/// Those that descriptors name, and that can move: they share no bytes with anything, and have no address.
pub fn candidates(script: &Script) -> Vec<Id> {
    let (mut named, mut fixed) = (Vec::new(), FxHashSet::default());
    for call in script.calls().chain(script.commands().map(|command| &command.call)) {
        call.each(|info: &VkDescriptorBufferInfo| named.extend(info.buffer()));
        if call.id == CallId::vkGetBufferDeviceAddress {
            fixed.extend(call.inputs());
        }
    }
    named.sort_unstable();
    named.dedup();
    let is_alone = |id: &Id| {
        let Some((memory, span)) = script.places.get(id) else { return false };
        let meets = |(other, (own, bytes)): (&Id, &(Id, Range<u64>))| {
            other != id && own == memory && bytes.start < span.end && span.start < bytes.end
        };
        !script.places.iter().any(meets)
    };
    named.into_iter().filter(|id| !fixed.contains(id)).filter(is_alone).take(MOST_BUFFERS).collect()
}

/// `moved` has each buffer's new memory and old size.
fn rewrite(call: &mut Call, moved: &Map<(Id, u64)>) {
    if let Some((_, size)) = moved.get(&call.output()).filter(|_| call.id == CallId::vkCreateBuffer) {
        call.each_mut(|info: &mut VkBufferCreateInfo| info.set_size(size + MARGIN));
    }
    call.each_mut(|bind: &mut BindBuffer| {
        if let Some((memory, _)) = moved.get(&bind.buffer()) {
            bind.set_memory(*memory);
            bind.set_memory_offset(0);
        }
    });
    call.each_mut(|fill: &mut vkCmdFillBuffer| {
        if let Some((_, size)) = moved.get(&fill.dst_buffer()).filter(|_| fill.size() == vk::WHOLE_SIZE) {
            fill.set_size(size.saturating_sub(fill.dst_offset()) / 4 * 4);
        }
    });
    call.each_mut(|write: &mut VkWriteDescriptorSet| {
        let most = most_range(write.descriptor_type());
        write.tree_mut().each_mut(|info: &mut VkDescriptorBufferInfo| {
            if let Some((_, size)) = info.buffer().and_then(|id| moved.get(&id)) {
                let range = info.range().min(size.saturating_sub(info.offset()));
                info.set_range((range + MARGIN).min(most).max(range));
            }
        });
    });
}

/// The part of a host write that falls in a buffer, for the memory that the buffer has to itself.
fn moved_write(write: &HostWrite, all: &[u8], span: &Range<u64>, memory: Id) -> Option<Act> {
    let (mut ranges, mut bytes) = (Vec::new(), Vec::new());
    for (start, run) in write.split(all) {
        let own = start.max(span.start)..(start + run.len() as u64).min(span.end);
        if !own.is_empty() {
            bytes.extend_from_slice(&run[(own.start - start) as usize..(own.end - start) as usize]);
            ranges.push(own.start - span.start..own.end - span.start);
        }
    }
    (!ranges.is_empty())
        .then(|| Act::Entry(0, Entry::HostWrite(HostWrite::new(memory, &ranges, bytes.into()))))
}

impl Widened {
    pub fn new(original: &Script, source: &Trace, buffers: &[Id]) -> Result<Widened> {
        let mut own = Widened { script: original.clone(), changes: Vec::new(), margins: Vec::new() };
        let mut moved = Map::default();
        for (id, (_, span)) in buffers.iter().filter_map(|id| Some((*id, original.places.get(id)?))) {
            own.script.last_id += 1;
            let (memory, size) = (Id(own.script.last_id), span.end - span.start);
            own.script.places.insert(id, (memory, 0..size + MARGIN));
            moved.insert(id, (memory, size));
        }
        own.script.calls_mut().for_each(|call| rewrite(call, &moved));
        own.script.commands_mut().for_each(|command| rewrite(&mut command.call, &moved));
        // Those that have their memory, and those that are bound and that no submission has used.
        let (mut live, mut fresh) = (FxHashSet::<Id>::default(), FxHashSet::default());
        for (at, act) in original.acts.iter().enumerate() {
            let mut acts = Vec::new();
            match act {
                Act::Entry(_, Entry::Call(call)) if call.id == CallId::vkAllocateMemory => {
                    // The host may write before the buffer is bound.
                    let inside = buffers.iter().filter(|id| original.places[id].0 == call.output());
                    inside.for_each(|id| acts.push(allocation(call, moved[id])));
                    live.extend(buffers.iter().filter(|id| original.places[id].0 == call.output()));
                }
                Act::Entry(_, Entry::Call(call)) => call
                    .each(|bind: &BindBuffer| fresh.extend(moved.get(&bind.buffer()).map(|_| bind.buffer()))),
                Act::Entry(_, Entry::HostWrite(write)) => {
                    let all = source.load(&write.data)?;
                    let inside = live.iter().filter(|id: &&Id| original.places[id].0 == write.memory);
                    acts.extend(
                        inside.filter_map(|id| moved_write(write, &all, &original.places[id].1, moved[id].0)),
                    );
                }
                Act::Commands(list) => {
                    for id in list
                        .commands()
                        .flat_map(|command| &command.reads)
                        .filter_map(|region| fresh.take(&region.resource))
                    {
                        acts.push(own.fill_margin(id, moved[&id].1, list.queue));
                    }
                }
                _ => {}
            }
            own.changes.extend((!acts.is_empty()).then_some(Cut { at: Point::before_act(at), acts }));
        }
        Ok(own)
    }

    fn fill_margin(&mut self, buffer: Id, size: u64, queue: Id) -> Act {
        self.margins.push(Focus { resource: buffer, subresource: None, bytes: Some(size..size + MARGIN) });
        let part = Part {
            place: Place::Bytes { offset: size },
            spans: vec![(MARGIN, Quality::EXACT)],
            data: Data::default(),
        };
        Seen { part, bytes: vec![PATTERN; MARGIN as usize] }.restore(buffer, queue)
    }
}

fn allocation(like: &Call, (memory, size): (Id, u64)) -> Act {
    let kind = like.find().map_or(0, VkMemoryAllocateInfo::memory_type_index);
    let info =
        VkMemoryAllocateInfo::default().with_allocation_size(size + MARGIN).with_memory_type_index(kind);
    let call = vkAllocateMemory::default()
        .with_device(like.subject())
        .with_allocate_info(info)
        .with_memory(Some(memory));
    Act::Entry(0, Entry::Call(call.into()))
}
