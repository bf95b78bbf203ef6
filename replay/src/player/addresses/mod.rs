//! Buffer device addresses. Where a buffer is not at its captured address, every 64-bit word that
//! points into it is moved: in push constants, specialisation constants and uploaded data.

mod halves;
mod sites;
mod table;

use super::memory::Memory;
use crate::error::{Error, Result};
use crate::plan::{Pointers, Upload};
use halves::Halves;
use sites::Sites;
use table::Table;
use vkrepro_api::view::{ArgsMut, VkSpecializationInfo, VkWriteDescriptorSetInlineUniformBlock};
use vkrepro_api::{Call, Id};
use vkrepro_tracking::HostWrite;
use vkrepro_tracking::state::{Map, State};

#[derive(Default)]
pub struct Addresses {
    pointers: Pointers,
    table: Table,
    /// By mapped memory.
    sites: Map<Sites>,
    /// By command buffer.
    recordings: Map<Halves>,
    host_writes: u64,
    restores: u64,
    /// How often the table has changed.
    changes: u64,
}

impl Addresses {
    pub fn new(pointers: Pointers) -> Addresses {
        Addresses { pointers, ..Addresses::default() }
    }

    pub fn are_used(&self) -> bool {
        self.pointers.are_used
    }

    #[inline]
    pub fn any_moved(&self) -> bool {
        self.table.any_moved()
    }

    pub fn moved(&self, word: u64) -> Option<u64> {
        self.table.moved(word)
    }

    pub fn is_moved(&self, own: u64) -> bool {
        self.table.is_moved(own)
    }

    /// Must come for every host write, in order.
    pub fn write(
        &mut self,
        state: &State,
        memory: &mut Memory,
        write: &HostWrite,
        mut bytes: &mut [u8],
    ) -> Result<()> {
        let texels = self.pointers.texels(Upload::HostWrite(self.host_writes));
        self.host_writes += 1;
        for range in write.ranges() {
            let Some(run) = bytes.split_off_mut(..(range.end - range.start) as usize) else {
                return Err(Error::invalid("a host write has fewer bytes than its ranges"));
            };
            if self.table.any_moved() && !run.is_empty() {
                let [before, after] =
                    Sites::surroundings(&range).map(|side| memory.read(state, write.memory, side));
                let sites = self.sites.entry(write.memory).or_default();
                for (at, patch) in sites.write(&self.table, (range.start, run), [before?, after?], texels) {
                    memory.write(state, write.memory, at, &patch)?;
                }
            }
            memory.write(state, write.memory, range.start, run)?;
        }
        Ok(())
    }

    /// Must come for every restore, in order.
    pub fn next_restore(&mut self) -> Upload {
        self.restores += 1;
        Upload::Restore(self.restores - 1)
    }

    /// `start` is the offset of `bytes` in their buffer.
    pub fn relocate(&self, upload: Upload, start: u64, bytes: &mut [u8]) {
        self.table.relocate(start, bytes, self.pointers.texels(upload), |_, _| ());
    }

    /// What some bytes become when they are uploaded now. That holds while `changes` stays the same.
    pub fn relocated(&self, bytes: &[u8]) -> Vec<u8> {
        let mut own = bytes.to_vec();
        self.table.relocate(0, &mut own, None, |_, _| ());
        own
    }

    pub fn changes(&self) -> u64 {
        self.changes
    }

    /// Returns the commands that must follow it.
    pub fn relocate_command(&mut self, index: u64, call: &mut Call) -> Vec<Call> {
        let (table, id) = (&self.table, call.subject());
        match call.typed_mut() {
            ArgsMut::vkCmdPushConstants(push) => self.recordings.entry(id).or_default().push(table, push),
            ArgsMut::vkCmdFillBuffer(fill) => self.recordings.entry(id).or_default().fill(table, fill),
            ArgsMut::vkCmdUpdateBuffer(update) => {
                let texels = self.pointers.texels(Upload::Update(index));
                self.recordings.entry(id).or_default().update(table, update, texels)
            }
            _ => Vec::new(),
        }
    }

    /// For a call that is not a command.
    pub fn relocate_call(&self, call: &mut Call) {
        call.walk_mut(&mut |owner| {
            if let Some(constants) = owner.view_mut::<VkSpecializationInfo>() {
                self.table.relocate(0, constants.data_mut(), None, |_, _| ());
            } else if let Some(block) = owner.view_mut::<VkWriteDescriptorSetInlineUniformBlock>() {
                self.table.relocate(0, block.data_mut(), None, |_, _| ());
            }
        });
    }

    pub fn allow_for(&self, start: u64, expected: &[u8], actual: &mut [u8]) {
        self.table.allow_for(start, expected, actual);
    }

    pub fn move_back(&self, start: u64, expected: &[u8], bytes: &mut [u8]) {
        self.table.move_back(start, expected, bytes);
    }

    /// A memory has ended, or a command buffer's recording.
    pub fn forget(&mut self, id: Id) {
        self.sites.remove(&id);
        self.recordings.remove(&id);
    }

    /// A buffer that was at `captured` is at `own`. Returns whether that needs relocation.
    pub fn learn(
        &mut self,
        state: &State,
        memory: &mut Memory,
        [captured, own]: [u64; 2],
        size: u64,
    ) -> Result<bool> {
        let Some(reused) = self.table.learn(captured, own, size) else { return Ok(false) };
        self.changes += 1;
        for (id, sites) in self.sites.iter().filter(|_| reused) {
            let mut stale = sites.within(&self.table, captured..captured.saturating_add(size));
            stale.try_for_each(|(at, address)| memory.write(state, *id, at, &address))?;
        }
        Ok(true)
    }
}
