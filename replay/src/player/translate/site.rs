//! What every translation needs: the program's buffers by address, and room for what it makes of them.

use super::rooms::{Purpose, Room, Spot};
use crate::error::{Error, Result};
use crate::player::commands::Commands;
use ash::vk::{self, BufferUsageFlags as Usage, Handle};
use rustc_hash::FxHashMap;
use vkrepro_api::{Id, Kind, limits, work};
use vkrepro_format::codec::Handles;
use vkrepro_snapshot::{Item, OpaqueSizes, Queue};
use vkrepro_tracking::state::{Map, State};

/// Buffers are read back in pieces of this size, each once.
const PIECE_BYTES: u64 = 256 << 10;

#[derive(Default)]
pub struct Buffers {
    /// Where each is on this device.
    pub addresses: Map<u64>,
    /// What has been read since commands last ran, by buffer and offset.
    pub read: FxHashMap<(Id, u64), Vec<u8>>,
    pub uploads: Room,
}

pub struct Site<'s, 'b, 'a> {
    pub commands: &'s mut Commands<'b, 'a>,
    pub state: &'s State,
    pub buffers: &'s mut Buffers,
    /// The captured device that addresses belong to.
    pub device: Id,
    pub queue: Queue,
}

impl Site<'_, '_, '_> {
    pub fn sizes(&self) -> &OpaqueSizes {
        &self.commands.objects.device().sizes
    }

    pub fn has_feature(&self, name: &str) -> bool {
        self.commands.plan.enabled.features.contains(name)
    }

    /// The buffer and offset of a captured address.
    pub fn find(&self, address: u64) -> Result<(Id, u64)> {
        let found = self
            .state
            .buffer_at(self.device, address)
            .filter(|(id, _)| self.buffers.addresses.contains_key(id));
        found.ok_or_else(|| Error::invalid(format!("the address {address:#x} is in no buffer")))
    }

    /// The same for an address that was read back, and so has been relocated.
    pub fn find_own(&self, address: u64) -> Option<(Id, u64)> {
        let all = self.buffers.addresses.iter().filter_map(|(id, start)| {
            let offset = address.checked_sub(*start)?;
            Some((
                self.state.buffers.get(id)?.size.checked_sub(offset).filter(|left| *left > 0)?,
                *id,
                offset,
            ))
        });
        all.max().map(|(_, id, offset)| (id, offset))
    }

    /// What stands for a captured address. Null stays null.
    pub fn own_address(&self, address: u64) -> Result<u64> {
        if address == 0 {
            Ok(0)
        } else {
            self.find(address).map(|(id, offset)| self.buffers.addresses[&id] + offset)
        }
    }

    /// As much of a range as lies in its buffer.
    pub fn read(&mut self, (id, offset): (Id, u64), size: u64) -> Result<Vec<u8>> {
        let (length, Commands { objects, memory, copier, .. }) =
            (self.state.buffers.get(&id).map_or(0, |own| own.size), &mut *self.commands);
        let handle = vk::Buffer::from_raw(
            objects.handle(Kind::Buffer, id).ok_or_else(|| Error::invalid("a buffer is not live"))?,
        );
        let (end, mut bytes) = (offset.saturating_add(size.min(limits::DATA_BYTES)).min(length), Vec::new());
        work::spend_on_bytes(end.saturating_sub(offset))?;
        for start in
            (offset / PIECE_BYTES * PIECE_BYTES..end).step_by(PIECE_BYTES as usize).filter(|_| offset < end)
        {
            let piece = self.buffers.read.entry((id, start)).or_default();
            if piece.is_empty() {
                let item = Item::Buffer {
                    handle,
                    offset: start + memory.paddings().of(id),
                    size: PIECE_BYTES.min(length - start),
                };
                copier.read(self.queue, &[item], |_, found| piece.extend_from_slice(found))?;
            }
            bytes.extend_from_slice(
                &piece[offset.saturating_sub(start) as usize..piece.len().min((end - start) as usize)],
            );
        }
        Ok(bytes)
    }

    pub fn take(&mut self, room: &mut Room, needs: [u64; 2], purpose: Purpose) -> Result<Spot> {
        room.take(self.commands.objects, self.commands.memory, needs, purpose)
    }

    /// Room for the inputs and arguments of commands.
    pub fn reserve(&mut self, size: u64, alignment: u64) -> Result<Spot> {
        let wanted = [
            ("accelerationStructure", Usage::ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_KHR),
            ("rayTracingPipeline", Usage::SHADER_BINDING_TABLE_KHR),
        ];
        let usage = wanted
            .into_iter()
            .filter(|(name, _)| self.has_feature(name))
            .fold(Usage::INDIRECT_BUFFER, |all, (_, own)| all | own);
        self.buffers.uploads.take(
            self.commands.objects,
            self.commands.memory,
            [size, alignment],
            Purpose::new(usage, true),
        )
    }

    pub fn write(&self, spot: Spot, bytes: &[u8]) {
        self.commands.memory.write_own(spot.buffer.id, spot.offset, bytes);
    }

    /// Returns the address of a copy.
    pub fn upload(&mut self, bytes: &[u8], alignment: u64) -> Result<u64> {
        let spot = self.reserve(bytes.len() as u64, alignment)?;
        self.write(spot, bytes);
        Ok(spot.address())
    }
}
