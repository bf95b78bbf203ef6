//! A CPU model of clears, fills, updates and plain copies. For every byte it knows the legal
//! values, or that they are undefined, or that only a GPU can tell. It holds ranges, not bytes, so
//! its cost follows the commands.

mod cells;
mod effects;
mod verdicts;

pub use cells::{Cell, Content, Doubt};

use crate::findings::Violation;
use crate::usage::Auditor;
use cells::{Cells, Write};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;
use vkrepro_api::{Call, Id, Kind};
use vkrepro_format::container::Trace;
use vkrepro_tracking::contents::part_space;
use vkrepro_tracking::execute::{Executor, Space};
use vkrepro_tracking::state::{Map, State};
use vkrepro_tracking::{Data, HostWrite, Outcome, Snapshot};

type Loaded = (Rc<Data>, Rc<Vec<u8>>);

pub struct Model<'a> {
    trace: &'a Trace,
    /// By memory, image or query pool.
    spaces: Map<FxHashMap<Space, Cells>>,
    auditor: Auditor,
    /// Counts commands, and says when each space, and all of them, last had a barrier.
    clock: u64,
    barriers: Map<u64>,
    full_barrier: u64,
    /// The stored data that was loaded last.
    loaded: RefCell<Option<Loaded>>,
    zeros: Rc<Write>,
    /// If it is there, it gets each conditional clear's index, and whether it is known to have run.
    pub conditions: Option<Vec<(u64, bool)>>,
}

impl<'a> Model<'a> {
    pub fn new(trace: &'a Trace) -> Self {
        Model {
            trace,
            spaces: Map::default(),
            auditor: Auditor::default(),
            clock: 1,
            barriers: Map::default(),
            full_barrier: 0,
            loaded: RefCell::default(),
            conditions: None,
            zeros: Write::by_host(Content::Fill(0)),
        }
    }

    pub fn take_violations(&mut self) -> Vec<Violation> {
        std::mem::take(&mut self.auditor.violations)
    }

    pub fn take_suspicions(&mut self) -> Vec<Violation> {
        std::mem::take(&mut self.auditor.suspicions)
    }

    /// Tests a command buffer's valid usage as far as can be done without submitting it.
    pub fn audit(&mut self, state: &State, command_buffer: Id) {
        self.auditor.audit(state, command_buffer);
    }

    /// Takes in a call that `state` has just taken in, and the work that it lets run.
    pub fn call(&mut self, state: &State, index: u64, call: &Call, outcome: &Outcome) {
        if call.saw_completion() {
            self.full_barrier = self.clock;
        }
        for (_, id) in outcome
            .ended
            .iter()
            .filter(|(kind, _)| matches!(kind, Kind::DeviceMemory | Kind::Image | Kind::QueryPool))
        {
            self.spaces.remove(id);
            self.barriers.remove(id);
            self.auditor.forget(*id);
        }
        if call.id.is_host_command() || !outcome.batches.is_empty() {
            let mut listener = effects::Run::new(self, state);
            let mut executor = Executor::new(state, &mut listener);
            if call.id.is_host_command() {
                executor.run_host_command(call, index);
            }
            outcome.batches.iter().for_each(|batch| executor.run_batch(batch));
        }
    }

    pub fn host_write(&mut self, state: &State, write: &HostWrite) {
        let (source, mut taken) = (Write::by_host(Content::Stored(Rc::new(write.data.clone()))), 0u64);
        for range in write.ranges().filter(|range| !range.is_empty()) {
            self.cells(Space::Memory(write.memory))
                .put(range.clone(), Cell::new(source.clone(), range.start.wrapping_sub(taken)));
            taken += range.end - range.start;
        }
        let bounds = write.ranges().next().map_or(0, |first| first.start)
            ..write.ranges().last().map_or(0, |last| last.end);
        state
            .images_in(write.memory, bounds)
            .filter(|(_, image)| image.linear)
            .for_each(|(id, _)| drop(self.spaces.remove(&id)));
    }

    pub fn restore(&mut self, state: &State, snapshot: &Snapshot) {
        self.auditor.restore(snapshot);
        for part in snapshot.parts.iter().filter(|part| part.data.len > 0) {
            let Some((space @ (Space::Memory(_) | Space::Plane(..)), start)) =
                part_space(state, snapshot.resource, part)
            else {
                continue;
            };
            let source = Write::by_host(Content::Stored(Rc::new(part.data.clone())));
            for (range, quality) in part.ranges().filter(|(range, _)| !range.is_empty()) {
                let write =
                    if quality.is_compared() { source.clone() } else { Write::by_host(Content::Undefined) };
                self.cells(space)
                    .put(start + range.start as u64..start + range.end as u64, Cell::new(write, start));
            }
        }
    }

    fn cells(&mut self, space: Space) -> &mut Cells {
        self.spaces.entry(space.owner()).or_default().entry(space).or_default()
    }

    /// What is known about a range. Mapped memory that the trace never wrote is zero, since the
    /// layer compared it with zero; other gaps are left out.
    pub fn known(&self, state: &State, space: Space, range: Range<u64>) -> Vec<(Range<u64>, Cell)> {
        let mapped = matches!(space, Space::Memory(id) if state.memories.get(&id).is_some_and(|memory| memory.host_visible));
        let gap = mapped.then(|| Cell::new(self.zeros.clone(), 0));
        match self.spaces.get(&space.owner()).and_then(|spaces| spaces.get(&space)) {
            Some(cells) => cells.within(range, gap.as_ref()),
            None => gap.filter(|_| !range.is_empty()).map(|cell| (range, cell)).into_iter().collect(),
        }
    }
}
