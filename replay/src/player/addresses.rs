//! Buffer device addresses. Where a buffer is not at its captured address, every 64-bit word that
//! points into it is moved: in push constants, specialisation constants and uploaded data.

use rangemap::RangeMap;
use std::collections::BTreeMap;
use std::ops::Range;
use vkrepro_api::view::{
    PushConstants, VkSpecializationInfo, VkWriteDescriptorSetInlineUniformBlock, vkCmdUpdateBuffer,
};
use vkrepro_api::{Call, Id};
use vkrepro_tracking::state::Map;

const WORD: usize = 8;
/// Under the scalar block layout, an address as two 32-bit words needs only their alignment.
const STEP: usize = 4;

#[derive(Default)]
pub struct Addresses {
    /// What to add to a captured address, and to one of ours. A buffer's range stays until another
    /// takes it, since pointers to it may still lie in memory.
    forward: RangeMap<u64, u64>,
    backward: RangeMap<u64, u64>,
    bounds: Range<u64>,
    /// For each mapped memory, the captured address at each offset where one was moved. The program
    /// need not write it again when a new buffer gets the same address, but ours may differ.
    sites: Map<BTreeMap<u64, u64>>,
}

/// An address in mapped memory that must be written again.
#[derive(PartialEq, Debug)]
pub struct StaleSite {
    pub memory: Id,
    pub offset: u64,
    pub address: u64,
}

fn word_at(bytes: &[u8], at: usize) -> Option<u64> {
    bytes.get(at..)?.first_chunk().map(|word| u64::from_le_bytes(*word))
}

/// One past a buffer's end still points to it, unless it is another's start.
fn shift(map: &RangeMap<u64, u64>, address: u64) -> Option<u64> {
    map.get(&address).or_else(|| map.get(&address.wrapping_sub(1))).map(|by| address.wrapping_add(*by))
}

impl Addresses {
    #[inline]
    pub fn any_moved(&self) -> bool {
        !self.bounds.is_empty()
    }

    /// `start` is the offset of `bytes` in their buffer or memory.
    fn relocate_each(&self, start: u64, bytes: &mut [u8], mut found: impl FnMut(u64, u64)) {
        let mut at = (STEP - start as usize % STEP) % STEP;
        while let Some(word) = word_at(bytes, at).filter(|_| self.any_moved()) {
            let Some(moved) = self.bounds.contains(&word).then(|| shift(&self.forward, word)).flatten()
            else {
                at += STEP;
                continue;
            };
            bytes[at..at + WORD].copy_from_slice(&moved.to_le_bytes());
            found(start + at as u64, word);
            at += WORD;
        }
    }

    pub fn relocate(&self, start: u64, bytes: &mut [u8]) {
        self.relocate_each(start, bytes, |_, _| ());
    }

    pub fn relocate_host_write(&mut self, memory: Id, start: u64, bytes: &mut [u8]) {
        if self.any_moved() {
            let mut sites = self.sites.remove(&memory).unwrap_or_default();
            let overwritten: Vec<u64> = sites
                .range(start.saturating_sub(WORD as u64 - 1)..start + bytes.len() as u64)
                .map(|(offset, _)| *offset)
                .collect();
            overwritten.iter().for_each(|offset| _ = sites.remove(offset));
            self.relocate_each(start, bytes, |offset, captured| _ = sites.insert(offset, captured));
            self.sites.insert(memory, sites);
        }
    }

    pub fn relocate_call(&self, call: &mut Call) {
        call.walk_mut(&mut |owner| {
            if let Some(push) = owner.view_mut::<PushConstants>() {
                self.relocate(0, push.values_mut());
            } else if let Some(update) = owner.view_mut::<vkCmdUpdateBuffer>() {
                self.relocate(0, update.data_mut());
            } else if let Some(constants) = owner.view_mut::<VkSpecializationInfo>() {
                self.relocate(0, constants.data_mut());
            } else if let Some(block) = owner.view_mut::<VkWriteDescriptorSetInlineUniformBlock>() {
                self.relocate(0, block.data_mut());
            }
        });
    }

    /// Turns our addresses in `actual` back into the captured ones, wherever `expected` has those.
    pub fn allow_for(&self, start: u64, expected: &[u8], actual: &mut [u8]) {
        for at in ((STEP - start as usize % STEP) % STEP..actual.len())
            .step_by(STEP)
            .take_while(|_| self.any_moved())
        {
            let Some((wanted, found)) =
                word_at(expected, at).zip(word_at(actual, at)).filter(|(wanted, found)| wanted != found)
            else {
                continue;
            };
            if shift(&self.forward, wanted) == Some(found) || shift(&self.backward, found) == Some(wanted) {
                actual[at..at + WORD].copy_from_slice(&wanted.to_le_bytes());
            }
        }
    }

    pub fn forget(&mut self, memory: Id) {
        self.sites.remove(&memory);
    }

    /// A buffer that was at `captured` is at `own`. Returns `None` if that needs no relocation.
    pub fn learn(&mut self, captured: u64, own: u64, size: u64) -> Option<Vec<StaleSite>> {
        let [theirs, ours] = [captured, own].map(|start| start..start.saturating_add(size));
        if theirs.is_empty() || ours.is_empty() || captured == own && !self.forward.overlaps(&theirs) {
            return None;
        }
        let by = own.wrapping_sub(captured);
        let reused = self.forward.overlapping(&theirs).any(|(_, earlier)| *earlier != by);
        self.forward.insert(theirs.clone(), by);
        self.backward.insert(ours, by.wrapping_neg());
        let first = if self.any_moved() { self.bounds.start.min(captured) } else { captured };
        self.bounds = first..self.bounds.end.max(theirs.end.saturating_add(1));
        let mut stale = Vec::new();
        for (&memory, sites) in self.sites.iter().filter(|_| reused) {
            for (&offset, address) in sites.iter().filter(|(_, address)| theirs.contains(address)) {
                stale.push(StaleSite { memory, offset, address: address.wrapping_add(by) });
            }
        }
        Some(stale)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CAPTURED: u64 = 0x7000_0000_1000;
    const OWN: u64 = 0x5000_0000_8000;

    fn moved() -> Addresses {
        let mut addresses = Addresses::default();
        assert_eq!(addresses.learn(CAPTURED, OWN, 64), Some(Vec::new()));
        addresses
    }

    fn bytes(words: &[u64]) -> Vec<u8> {
        words.iter().flat_map(|word| word.to_le_bytes()).collect()
    }

    #[test]
    fn words_that_point_into_a_buffer_or_to_its_end_are_moved() {
        let mut data =
            [vec![0; 4], bytes(&[CAPTURED - 1, CAPTURED + 8, CAPTURED + 64, CAPTURED + 65])].concat();
        moved().relocate(0, &mut data);
        assert_eq!(data[4..], bytes(&[CAPTURED - 1, OWN + 8, OWN + 64, CAPTURED + 65]));
    }

    #[test]
    fn a_buffer_at_its_captured_address_moves_nothing() {
        let mut addresses = Addresses::default();
        assert_eq!(addresses.learn(CAPTURED, CAPTURED, 64), None);
        assert!(!addresses.any_moved());
    }

    #[test]
    fn a_reused_address_is_written_again_unless_the_host_wrote_over_it() {
        let (mut addresses, memory) = (moved(), Id(1));
        addresses.relocate_host_write(memory, 0, &mut bytes(&[CAPTURED, CAPTURED + 4]));
        addresses.relocate_host_write(memory, 7, &mut [0]);
        let stale = addresses.learn(CAPTURED, 2 * OWN, 64);
        assert_eq!(stale, Some(vec![StaleSite { memory, offset: 8, address: 2 * OWN + 4 }]));
    }

    #[test]
    fn only_the_same_place_in_the_buffer_is_allowed_for() {
        let mut actual = bytes(&[OWN + 8, OWN + 16]);
        moved().allow_for(0, &bytes(&[CAPTURED + 8; 2]), &mut actual);
        assert_eq!(actual, bytes(&[CAPTURED + 8, OWN + 16]));
    }
}
