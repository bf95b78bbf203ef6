//! A CPU model of clears, fills, updates and plain copies. For every byte it knows the legal
//! values, or that they are undefined, or that only a GPU can tell. It holds ranges, not bytes, so
//! its cost follows the commands.

mod cells;
mod clock;
mod effects;
mod hazards;
mod scopes;
mod spaces;
mod values;

pub use cells::{Cell, Content, Doubt};
pub use hazards::{Hazard, Hazards, Run};

use crate::compare::{Elements, push};
use crate::findings::Violation;
use crate::lineage::{Ancestry, Follower, Lineage, Lineages, Programs};
use crate::usage::Auditor;
use effects::Reference;
use std::ops::Range;
use vkrepro_api::{Call, Id, Kind, Result, invalid, limits};
use vkrepro_format::container::Trace;
use vkrepro_tracking::contents::part_space;
use vkrepro_tracking::execute::{Executor, Space, rebound_texels};
use vkrepro_tracking::state::State;
use vkrepro_tracking::{HostWrite, Origin, Outcome, Part, Snapshot};

pub struct Model<'a> {
    spaces: spaces::Spaces,
    values: values::Values<'a>,
    clock: clock::Clock,
    auditor: Auditor,
    programs: Programs,
    pub(crate) lineages: Lineages,
    /// If it is there, it gets each conditional clear's index, and whether it is known to have run.
    pub conditions: Option<Vec<(u64, bool)>>,
}

impl<'a> Model<'a> {
    pub fn new(trace: &'a Trace) -> Self {
        Model {
            spaces: spaces::Spaces::new(),
            values: values::Values::new(trace),
            clock: clock::Clock::new(),
            auditor: Auditor::default(),
            programs: Programs::default(),
            lineages: Lineages::default(),
            conditions: None,
        }
    }

    pub fn take_violations(&mut self) -> Vec<Violation> {
        std::mem::take(&mut self.auditor.violations)
    }

    pub fn take_suspicions(&mut self) -> Vec<Violation> {
        std::mem::take(&mut self.auditor.suspicions)
    }

    /// Tests a command buffer's valid usage as far as can be done without submitting it.
    pub fn audit(&mut self, state: &State, command_buffer: Id) -> Result<()> {
        self.auditor.audit_recording(state, command_buffer)
    }

    /// Takes in a call that `state` has just taken in, and the work that it lets run.
    pub fn call(&mut self, state: &State, index: u64, call: &Call, outcome: &Outcome) -> Result<()> {
        self.clock.call(call);
        self.programs.call(call, outcome.ended.iter().map(|(_, id)| *id));
        for (kind, id) in &outcome.ended {
            self.clock.forget(*id);
            self.lineages.forget(*id);
            if matches!(kind, Kind::DeviceMemory | Kind::Image | Kind::QueryPool) {
                self.spaces.forget(*id);
                self.auditor.forget(*id);
            }
        }
        for binds in outcome.batches.iter().filter_map(|batch| batch.binds()) {
            let regions = rebound_texels(state, binds)?;
            regions
                .iter()
                .for_each(|region| region.runs().for_each(|run| self.spaces.lose(region.space, run)));
        }
        if !call.id.is_host_command() && outcome.batches.is_empty() {
            return Ok(());
        }
        let follower = Follower::new(state, &self.programs, &mut self.lineages);
        let mut reference = Reference::new(
            state,
            (&mut self.spaces, &self.values),
            &mut self.clock,
            &mut self.auditor,
            follower,
        );
        let mut executor = Executor::new(state, &mut reference);
        if call.id.is_host_command() {
            executor.walk_host_command(call, index)?;
        }
        outcome.batches.iter().try_for_each(|batch| executor.walk_batch(batch))?;
        let conditions = reference.finish()?;
        if let Some(log) = &mut self.conditions {
            log.extend(conditions);
        }
        Ok(())
    }

    pub fn host_write(&mut self, state: &State, write: &HostWrite) {
        self.spaces.host_write(state, write);
        let ranges = write.ranges().filter(|range| !range.is_empty());
        ranges.for_each(|range| self.lineages.clear(Space::Memory(write.memory), range));
    }

    pub fn restore(&mut self, state: &State, snapshot: &Snapshot) {
        self.auditor.restore(snapshot);
        self.spaces.restore(state, snapshot);
        let given = snapshot.parts.iter().filter(|part| part.data.len > 0);
        given.for_each(|part| self.as_captured(state, snapshot.resource, part, &[]));
    }

    /// The device now has the stored bytes of a checkpoint's part. In `wrong` it had others, and since
    /// either may have been illegal, the model no longer says what those are.
    pub fn as_captured(&mut self, state: &State, resource: Id, part: &Part, wrong: &[Range<usize>]) {
        let Some((space, base)) = part_space(state, resource, part).filter(|_| part.size() > 0) else {
            return;
        };
        self.lineages.reset(space, base..base + part.size());
        wrong
            .iter()
            .for_each(|range| self.spaces.lose(space, base + range.start as u64..base + range.end as u64));
    }

    /// Replay could not make or fill a resource as the program did, so nobody is blamed for what depends on it.
    pub fn depart(&mut self, resource: Id, why: &str) {
        self.lineages.depart(resource, why);
    }

    /// What went into the bytes of a part, where anything has since they were as in the capture.
    pub fn ancestry(&self, state: &State, resource: Id, part: &Part) -> Ancestry {
        let Some((space, base)) = part_space(state, resource, part) else { return Ancestry::default() };
        let own = |(span, lineage): (Range<u64>, &Lineage)| {
            ((span.start - base) as usize..(span.end - base) as usize, lineage.clone())
        };
        Ancestry {
            is_known: true,
            base,
            spans: self.lineages.within(space, base..base + part.size()).map(own).collect(),
        }
    }

    /// What is known about a range. Mapped memory that the trace never wrote is zero, since the
    /// layer compared it with zero; other gaps are left out.
    pub fn known(&self, state: &State, space: Space, range: Range<u64>) -> Vec<(Range<u64>, Cell)> {
        self.spaces.known(state, space, range)
    }

    /// The bytes that a driver which rounds to nearest leaves in `range` of the cell's space.
    pub fn nearest(&self, cell: &Cell, range: Range<u64>) -> Result<Option<Vec<u8>>> {
        self.values.nearest(cell, range)
    }

    /// The eight bytes of a cell's content that start `into` before the one at `offset` of its space.
    pub(crate) fn word_around(&self, cell: &Cell, offset: u64, into: usize) -> Result<Option<[u8; 8]>> {
        let Some(start) = cell.position(offset).checked_sub(into).map(|start| start as u64) else {
            return Ok(None);
        };
        let bytes =
            self.values.nearest(&Cell { origin: 0, ..cell.clone() }, start..start.saturating_add(8))?;
        Ok(bytes.and_then(|bytes| bytes.try_into().ok()))
    }

    /// The parts of `bytes[range]` that the cell does not allow. `bytes` starts at `base` in the
    /// cell's space, and `elements` says how the span around the range is read.
    pub fn illegal(
        &self,
        cell: &Cell,
        base: u64,
        bytes: &[u8],
        range: Range<usize>,
        elements: &Elements,
    ) -> Result<Vec<Range<usize>>> {
        self.values.illegal(cell, base, bytes, range, elements)
    }

    /// Replaces a checkpoint's contents with the model's, and leaves out what the model cannot
    /// vouch for.
    pub fn supply(&self, state: &State, snapshot: &mut Snapshot) -> Result<()> {
        snapshot.origin = Origin::Model;
        for part in &mut snapshot.parts {
            let Some((space, base)) = part_space(state, snapshot.resource, part) else { continue };
            if part.size() > limits::DATA_BYTES {
                invalid!("a checkpoint of {} bytes is over the limit of {}", part.size(), limits::DATA_BYTES);
            }
            let (mut bytes, mut known) = (vec![0; part.size() as usize], Vec::new());
            let cells = self.known(state, space, base..base + part.size());
            for (range, cell) in cells.into_iter().filter(|(_, cell)| !cell.doubts().any(Doubt::voids_result))
            {
                if let Some(nearest) = self.nearest(&cell, range.clone())? {
                    let range = (range.start - base) as usize..(range.end - base) as usize;
                    bytes[range.clone()].copy_from_slice(&nearest);
                    push(&mut known, range);
                }
            }
            *part = part.masked(&known);
            part.scrub(&mut bytes);
            part.data = bytes.into();
        }
        snapshot.parts.retain(Part::is_compared);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::*;

    fn cells_after(commands: &[Call], buffer: Id) -> Vec<(Range<u64>, Cell)> {
        let (trace, state) = (Trace::empty(), recorded(commands));
        submitted(&trace, &state).known(&state, Space::Memory(memory_of(buffer)), 0..BUFFER_BYTES)
    }

    #[test]
    fn a_copy_carries_a_fill_with_its_phase_and_its_writer() {
        let cells =
            cells_after(&[fill(FIRST, 0, 16, 0x0403_0201), Call::full_barrier(), copy(1, 8, 6)], SECOND);
        let [(range, cell)] = &cells[..] else { panic!("one range is known") };
        assert_eq!(*range, 8..14);
        let bytes = Model::new(&Trace::empty()).nearest(cell, range.clone()).unwrap();
        assert_eq!(bytes, Some(vec![2, 3, 4, 1, 2, 3]));
        assert_eq!(Vec::from_iter(cell.writers().map(|(index, _)| index)), [2, 0]);
        assert_eq!(cell.doubts().count(), 0);
    }

    #[test]
    fn writes_with_no_barrier_race_only_where_they_overlap() {
        let doubted = |commands: &[Call]| {
            let cells = cells_after(commands, FIRST).into_iter();
            Vec::from_iter(
                cells.filter(|(_, cell)| cell.doubts().count() > 0).map(|(at, _)| [at.start, at.end]),
            )
        };
        assert_eq!(doubted(&[fill(FIRST, 0, 16, 1), fill(FIRST, 8, 16, 2)]), [[8, 16]]);
        assert!(doubted(&[fill(FIRST, 0, 16, 1), Call::full_barrier(), fill(FIRST, 8, 16, 2)]).is_empty());
    }

    #[test]
    fn a_barrier_orders_only_the_stages_and_access_that_it_names() {
        use ash::vk::{AccessFlags as A, PipelineStageFlags as S};
        use vkrepro_api::view::{VkMemoryBarrier, vkCmdPipelineBarrier};
        let barrier = |from: (S, A), to: (S, A)| -> Call {
            let memory = VkMemoryBarrier::default().with_src_access_mask(from.1).with_dst_access_mask(to.1);
            let barrier =
                vkCmdPipelineBarrier::default().with_src_stage_mask(from.0).with_dst_stage_mask(to.0);
            barrier.with_memory_barriers(vec![memory]).into()
        };
        let races = |between: &[Call], last: Call, buffer: Id| {
            let commands = [&[fill(FIRST, 0, 8, 1)], between, &[last]].concat();
            cells_after(&commands, buffer)[0].1.doubts().count() > 0
        };
        let copy_races = |between: &[Call]| races(between, copy(0, 0, 8), SECOND);
        let (write, read, shader) = (
            (S::TRANSFER, A::TRANSFER_WRITE),
            (S::TRANSFER, A::TRANSFER_READ),
            (S::COMPUTE_SHADER, A::SHADER_READ),
        );
        assert!(!copy_races(&[barrier(write, read)]));
        assert!(copy_races(&[barrier((S::COMPUTE_SHADER, A::MEMORY_WRITE), read)]));
        assert!(copy_races(&[barrier(read, read)]));
        assert!(copy_races(&[barrier(write, shader)]));
        assert!(!copy_races(&[barrier(write, shader), barrier(shader, read)]));
        let waits = barrier((S::TRANSFER, A::empty()), (S::TRANSFER, A::empty()));
        assert!(races(std::slice::from_ref(&waits), fill(FIRST, 0, 8, 2), FIRST));
        assert!(!races(&[barrier(write, read), copy(0, 0, 8), waits], fill(FIRST, 0, 8, 2), FIRST));
    }

    #[test]
    fn an_invalid_fill_voids_its_result() {
        let cells = cells_after(&[fill(FIRST, 2, 8, 1)], FIRST);
        assert!(cells[0].1.doubts().any(Doubt::voids_result));
    }
}
