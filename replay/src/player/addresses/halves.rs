//! The addresses in one recording's push constants, fills and updates. Two commands may each give half
//! of one; the second is then followed by a command that puts the first half right.

use super::table::{HALF, Table, WORD};
use ash::vk;
use rangemap::RangeSet;
use std::collections::{BTreeMap, BTreeSet};
use vkrepro_api::view::{vkCmdFillBuffer, vkCmdPushConstants, vkCmdUpdateBuffer};
use vkrepro_api::{Call, Id};

type Half = [u8; HALF];

struct Pushed {
    captured: Half,
    sent: Half,
    stages: vk::ShaderStageFlags,
}

#[derive(Default)]
pub struct Halves {
    layout: Id,
    /// By offset.
    pushed: BTreeMap<u32, Pushed>,
    /// The first and last words of fills and updates, by buffer and offset.
    edges: BTreeMap<(Id, u64), Half>,
    /// Where two of them have been relocated as one.
    joined: BTreeSet<(Id, u64)>,
}

impl Halves {
    pub fn push(&mut self, table: &Table, push: &mut vkCmdPushConstants) -> Vec<Call> {
        if std::mem::replace(&mut self.layout, push.layout()) != push.layout() {
            self.pushed.clear();
        }
        let (stages, half) = (push.stage_flags(), HALF as u32);
        let own = push.offset()..push.offset().saturating_add(push.values().len() as u32);
        for (at, captured) in own.clone().step_by(HALF).zip(push.values().as_chunks().0) {
            self.pushed.insert(at, Pushed { captured: *captured, sent: *captured, stages });
        }
        let (mut extra, mut all) = (Vec::new(), Vec::from_iter(&mut self.pushed));
        for run in all.chunk_by_mut(|one, next| one.0.checked_add(half) == Some(*next.0)) {
            let mut bytes: Vec<u8> = run.iter().flat_map(|(_, word)| word.captured).collect();
            table.relocate(0, &mut bytes, None, |_, _| ());
            for ((at, word), wanted) in run.iter_mut().zip(bytes.as_chunks().0) {
                if std::mem::replace(&mut word.sent, *wanted) == *wanted {
                    continue;
                }
                let place = at.checked_sub(own.start).and_then(|at| push.values_mut().get_mut(at as usize..));
                match place.and_then(|place| place.first_chunk_mut()) {
                    Some(place) => *place = *wanted,
                    None => {
                        let again = push.clone().with_stage_flags(word.stages).with_offset(**at);
                        extra.push(again.with_values(wanted.to_vec()).into());
                    }
                }
            }
        }
        extra
    }

    pub fn fill(&mut self, table: &Table, fill: &vkCmdFillBuffer) -> Vec<Call> {
        let (word, end) = (fill.data().to_le_bytes(), fill.dst_offset().saturating_add(fill.size()));
        self.join(
            table,
            (fill.command_buffer(), fill.dst_buffer()),
            [fill.dst_offset(), end],
            [Some(word); 2],
        )
    }

    pub fn update(
        &mut self,
        table: &Table,
        update: &mut vkCmdUpdateBuffer,
        texels: Option<&RangeSet<u64>>,
    ) -> Vec<Call> {
        let (data, length) = (update.data(), update.data().len() as u64);
        let mut edges = [data.first_chunk().copied(), data.last_chunk().copied()]
            .map(|edge| edge.filter(|_| texels.is_none()));
        table.relocate(0, update.data_mut(), texels, |at, _| {
            edges = [edges[0].filter(|_| at > 0), edges[1].filter(|_| at + (WORD as u64) < length)];
        });
        let bounds = [update.dst_offset(), update.dst_offset().saturating_add(length)];
        self.join(table, (update.command_buffer(), update.dst_buffer()), bounds, edges)
    }

    /// Takes in a write with these first and last words, unless they are spoken for.
    fn join(
        &mut self,
        table: &Table,
        (command_buffer, buffer): (Id, Id),
        [start, end]: [u64; 2],
        own: [Option<Half>; 2],
    ) -> Vec<Call> {
        let half = HALF as u64;
        let Some(last) = end.checked_sub(half).filter(|last| *last >= start) else { return Vec::new() };
        let covered: Vec<_> = self.edges.range((buffer, start)..(buffer, end)).map(|(at, _)| *at).collect();
        covered.iter().for_each(|at| _ = self.edges.remove(at));
        for (at, captured) in [start, last].into_iter().zip(own) {
            self.edges.extend(captured.map(|captured| ((buffer, at), captured)));
        }
        let mut extra = Vec::new();
        for low in start.checked_sub(half).into_iter().chain([last]) {
            let places = [(buffer, low), (buffer, low + half)];
            let [Some(first), Some(second)] = places.map(|at| self.edges.get(&at).copied()) else { continue };
            let captured = u64::from(u32::from_le_bytes(first)) | u64::from(u32::from_le_bytes(second)) << 32;
            let (moved, was_joined) = (table.moved(captured), self.joined.remove(&places[0]));
            if moved.is_some() || was_joined {
                self.joined.extend(moved.map(|_| places[0]));
                let whole = vkCmdUpdateBuffer::default().with_dst_buffer(buffer).with_dst_offset(low);
                let whole = whole.with_data(moved.unwrap_or(captured).to_le_bytes().to_vec());
                extra.extend([Call::full_barrier(), whole.into(), Call::full_barrier()]);
            }
        }
        extra.iter_mut().for_each(|call| call.set_subject(command_buffer));
        extra
    }
}

#[cfg(test)]
mod tests {
    use super::super::table::tests::*;
    use super::*;

    fn halves(address: u64) -> [Vec<u8>; 2] {
        [address as u32, (address >> 32) as u32].map(|half| half.to_le_bytes().to_vec())
    }

    #[test]
    fn a_push_of_the_second_half_mends_the_first() {
        let (table, mut recording, [low, high]) = (moved(), Halves::default(), halves(CAPTURED));
        let push = |offset, values| vkCmdPushConstants::default().with_offset(offset).with_values(values);
        assert_eq!(recording.push(&table, &mut push(12, high)), []);
        let (mut second, [own_low, own_high]) = (push(8, low), halves(OWN));
        assert_eq!(recording.push(&table, &mut second), [push(12, own_high).into()]);
        assert_eq!(second.values(), own_low);
    }

    #[test]
    fn a_fill_and_an_update_make_one_address() {
        let (table, mut recording) = (moved(), Halves::default());
        let update = |offset, data| vkCmdUpdateBuffer::default().with_dst_offset(offset).with_data(data);
        let fill = vkCmdFillBuffer::default().with_dst_offset(16).with_size(4).with_data(CAPTURED as u32);
        assert_eq!(recording.fill(&table, &fill), []);
        let [_, high] = halves(CAPTURED);
        assert_eq!(
            recording.update(&table, &mut update(20, high), None)[1],
            update(16, bytes(&[OWN])).into()
        );
    }
}
