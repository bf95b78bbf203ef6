//! Buffer device addresses. Where a buffer is not at its captured address, every 64-bit word that
//! points into it is moved: in push constants, specialisation constants and uploaded data.

use super::Player;
use crate::Result;
use rangemap::RangeMap;
use std::collections::BTreeMap;
use std::ops::Range;
use vkrepro_api::{Call, F, Id, Kind, Value};
use vkrepro_format::codec::Handles;
use vkrepro_tracking::state::{Map, State};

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
            for name in [F::pValues, F::pData] {
                if let Some(Value::Bytes(bytes)) = owner.get_mut(name) {
                    self.relocate(0, bytes);
                }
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
}

impl Player<'_> {
    pub(super) fn learn_address(&mut self, state: &State, call: &Call) -> Result<()> {
        let id = call.info().id(F::buffer);
        let usable = self.plan.enabled.features.contains("bufferDeviceAddress")
            && self.objects.handle(Kind::Buffer, id).is_some()
            && self.objects.is_bound(id);
        let Some(buffer) = state.buffers.get(&id).filter(|_| usable) else { return Ok(()) };
        let (captured, own) = (call.result, self.invoke(call)?.0.wrapping_add(self.memory.padding(id)));
        let (theirs, ours) =
            (captured..captured.saturating_add(buffer.size), own..own.saturating_add(buffer.size));
        let addresses = &mut self.addresses;
        if theirs.is_empty() || ours.is_empty() || captured == own && !addresses.forward.overlaps(&theirs) {
            return Ok(());
        }
        let reused = addresses.forward.overlapping(&theirs).any(|(_, by)| *by != own.wrapping_sub(captured));
        addresses.forward.insert(theirs.clone(), own.wrapping_sub(captured));
        addresses.backward.insert(ours, captured.wrapping_sub(own));
        let first = if addresses.any_moved() { addresses.bounds.start.min(captured) } else { captured };
        addresses.bounds = first..addresses.bounds.end.max(theirs.end.saturating_add(1));
        for (memory, sites) in addresses.sites.iter().filter(|_| reused) {
            let stale = sites.iter().filter(|(_, address)| theirs.contains(address));
            stale.for_each(|(offset, address)| {
                self.memory.write(*memory, *offset, &(address - captured).wrapping_add(own).to_le_bytes())
            });
        }
        self.note("buffer device addresses were relocated in constants and uploaded data, and allowed for when comparing".into());
        Ok(())
    }
}
