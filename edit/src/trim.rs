//! Cuts a range out of a trace. Objects come from the same ledger as in a capture that starts
//! mid-run; contents come from the trace's own checkpoints instead of a GPU.

use crate::later_checks;
use crate::store::Store;
use crate::trace_file::TraceFile;
use anyhow::Result;
use rangemap::RangeSet;
use rustc_hash::FxHashSet;
use std::path::Path;
use vkrepro_api::{Call, Class, Id, Role};
use vkrepro_format::container::{FileSink, Trace, Writer};
use vkrepro_format::range::{Span, Unit};
use vkrepro_tracking::contents::{Footprint, part_space};
use vkrepro_tracking::execute::Space;
use vkrepro_tracking::ledger::{Ledger, Made, Source, Sources};
use vkrepro_tracking::state::{Map, State};
use vkrepro_tracking::{
    Data, Ending, Entry, Fact, HostWrite, Part, Piece, Place, Quality, Snapshot, Tracker,
};

const WRITE_BYTES: u64 = 16 << 20;

/// The range needs contents that the GPU wrote and no checkpoint holds.
#[derive(Debug)]
pub struct NeedsDevice;

impl std::fmt::Display for NeedsDevice {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "the range starts from contents that no checkpoint holds")
    }
}

impl std::error::Error for NeedsDevice {}

struct Trimmer<'a> {
    trace: &'a Trace,
    tracker: Tracker,
    ledger: Ledger,
    store: Store,
    sources: Sources,
    /// The structures of the latest work, whose checkpoints are still to come.
    made: Made,
    writer: Writer<FileSink>,
    /// The resources and memories that no checkpoint from before the range holds as they are.
    unchecked: FxHashSet<Id>,
    /// What the new trace has of each mapped memory.
    present: Map<RangeSet<u64>>,
}

/// `contents` is another trace of the same calls, whose checkpoints serve before the range.
pub fn trim(trace: &Trace, contents: Option<&Trace>, unit: Unit, span: Span) -> Result<TraceFile> {
    TraceFile::temporary(|output| write_range(trace, contents, unit, span, output))
}

fn write_range(trace: &Trace, contents: Option<&Trace>, unit: Unit, span: Span, output: &Path) -> Result<()> {
    let writer = Writer::new(FileSink::create(output)?);
    let before = contents.unwrap_or(trace);
    let mut trimmer = Trimmer {
        trace: before,
        tracker: Tracker::default(),
        ledger: Ledger::default(),
        store: Store::default(),
        sources: Sources::default(),
        made: Made::default(),
        writer,
        unchecked: FxHashSet::default(),
        present: Map::default(),
    };
    let mut entries = before.entries().peekable();
    while let Some(entry) = entries.next_if(|next| {
        !next.as_ref().is_ok_and(|next| starts(&trimmer.tracker.state, unit, span.first, next))
    }) {
        trimmer.before(entry?)?;
    }
    trimmer.start()?;
    // The two traces have the same calls, so the range starts at the same one in both.
    let (mut skipped, first_call) = (0, trimmer.tracker.calls);
    let own = trace.entries().skip_while(|entry| {
        skipped += u64::from(entry.as_ref().is_ok_and(|entry| entry.as_call().is_some()));
        skipped <= first_call && entry.is_ok()
    });
    let mut rest: Box<dyn Iterator<Item = _>> =
        if contents.is_some() { Box::new(own) } else { Box::new(entries) };
    let mut ending = trace.ending();
    while let Some(entry) = rest.next() {
        let (entry, state) = (entry?, &trimmer.tracker.state);
        let reached = if unit == Unit::Frames { state.frames } else { state.submits } >= span.last;
        let finishes_range = unit == Unit::Submits
            && (matches!(entry, Entry::Check(_)) || state.schedule.blocked().next().is_some());
        if reached && !finishes_range {
            ending = Some(Ending::RangeDone);
            let checks =
                later_checks::find(&mut trimmer.tracker, std::iter::once(Ok(entry)).chain(&mut rest))?;
            checks.into_iter().try_for_each(|check| trimmer.writer.copy(trace, Entry::Check(check)))?;
            break;
        }
        trimmer.within(trace, entry)?;
    }
    let how = if span.last == u64::MAX {
        format!("trimmed to {} {} and all after it", unit.noun(), span.first)
    } else {
        format!("trimmed to {} {span}", unit.noun())
    };
    [Fact::Derived(how)]
        .into_iter()
        .chain(ending.map(Fact::End))
        .try_for_each(|fact| trimmer.writer.write(Entry::Fact(fact)))?;
    Ok(trimmer.writer.sink.finish().map(drop)?)
}

/// The calls before a frame or submission starts.
pub fn head(trace: &Trace, unit: Unit, first: u64) -> Result<TraceFile> {
    TraceFile::temporary(|output| write_head(trace, unit, first, output))
}

fn write_head(trace: &Trace, unit: Unit, first: u64, output: &Path) -> Result<()> {
    let (mut writer, mut state) = (Writer::new(FileSink::create(output)?), State::default());
    for entry in trace.entries() {
        let entry = entry?;
        if starts(&state, unit, first, &entry) {
            break;
        }
        state.learn_entry(&entry);
        state.frames += u64::from(entry.as_call().is_some_and(|call| call.id.role() == Role::Present));
        state.submits += u64::from(entry.as_call().is_some_and(|call| call.id.is_submit()));
        writer.copy(trace, entry)?;
    }
    Ok(writer.sink.finish().map(drop)?)
}

/// Whether `next` is the first entry of the range.
fn starts(state: &State, unit: Unit, first: u64, next: &Entry) -> bool {
    match unit {
        Unit::Frames => state.frames + 1 >= first && next.as_call().is_some(),
        Unit::Submits => state.submits + 1 >= first && next.as_call().is_some_and(|call| call.id.is_submit()),
    }
}

impl Trimmer<'_> {
    fn before(&mut self, entry: Entry) -> Result<()> {
        if matches!(entry, Entry::Call(_) | Entry::HostWrite(_)) {
            self.keep_sources();
        }
        let (outcome, _) = self.tracker.follow(&entry)?;
        self.made.add(&self.tracker.state, &outcome.batches)?;
        outcome.ended.iter().for_each(|(_, id)| self.sources.forget(*id));
        if let Entry::Restore(restore) = &entry
            && self.tracker.state.opaque.structures.contains_key(&restore.resource)
            && !restore.parts.is_empty()
        {
            let parts =
                restore.parts.iter().map(|part| self.trace.load(&part.data)).collect::<Result<_, _>>()?;
            self.sources.restored(restore.resource, Source::decode(restore, parts)?);
        }
        self.store.remember(&self.tracker.state, &entry);
        if let Entry::Check(snapshot) = &entry
            && snapshot.parts.iter().any(Part::is_sketch)
        {
            self.unchecked.insert(snapshot.resource);
        }
        self.store.forget(&outcome.ended);
        self.ledger.observe(&self.tracker.state, &entry);
        outcome.ended.iter().for_each(|(_, id)| self.ledger.release(*id));
        if let Entry::Fact(Fact::Program { .. } | Fact::Hidden(_) | Fact::Unrecorded(_) | Fact::Derived(_)) =
            entry
        {
            self.writer.write(entry)?;
        }
        Ok(())
    }

    /// An input that the GPU wrote can be had only if a checkpoint holds it.
    fn keep_sources(&mut self) {
        let Tracker { state, contents, .. } = &self.tracker;
        self.sources.add(state, &std::mem::take(&mut self.made), &mut |region| {
            let is_stored =
                !self.unchecked.contains(&region.resource) && contents.unchecked(region.resource).is_none();
            is_stored.then(|| self.store.bytes(self.trace, region.space.owner(), region.bounds()).ok())?
        });
    }

    fn start(&mut self) -> Result<()> {
        self.keep_sources();
        let Tracker { state, contents, .. } = &mut self.tracker;
        for id in contents.dirty().chain(contents.overdue()).map(|(id, _)| id).collect::<Vec<_>>() {
            let has_contents =
                contents.take_checkpoint(state, id).is_some_and(|snapshot| !snapshot.parts.is_empty());
            self.unchecked.extend(has_contents.then_some(id));
        }
        contents.restart(state);
        contents.forgo_restores_after_binds();
        Ok(self.ledger.opening(state).into_iter().try_for_each(|entry| self.writer.write(entry))?)
    }

    fn require(&mut self, ids: impl IntoIterator<Item = Id>) -> Result<()> {
        Ok(self
            .ledger
            .require(&self.tracker.state, ids)
            .into_iter()
            .try_for_each(|entry| self.writer.write(entry))?)
    }

    fn within(&mut self, source: &Trace, mut entry: Entry) -> Result<()> {
        match &mut entry {
            Entry::Call(call) => return self.call(call),
            Entry::Fact(Fact::End(_) | Fact::Start { .. }) => return Ok(()),
            Entry::HostWrite(write) => self
                .present
                .entry(write.memory)
                .or_default()
                .extend(write.ranges().filter(|range| !range.is_empty())),
            Entry::Check(snapshot) if !snapshot.is_put_off() => {
                let true = self.keep_check(snapshot)? else { return Ok(()) };
            }
            _ => {}
        }
        self.require(entry.inputs())?;
        self.tracker.apply(&entry)?;
        Ok(self.writer.copy(source, entry)?)
    }

    /// Cuts a checkpoint down to what the new trace determines. Returns whether any of it is left.
    fn keep_check(&mut self, snapshot: &mut Snapshot) -> Result<bool> {
        if self.tracker.state.images.get(&snapshot.resource).is_some_and(|image| !image.swapchain.is_null()) {
            let footprint = self.tracker.demand(&[snapshot.resource], snapshot.queue);
            self.supply(footprint)?;
        }
        let Some(own) = self.tracker.contents.take_checkpoint(&self.tracker.state, snapshot.resource) else {
            return Ok(false);
        };
        for part in &mut snapshot.parts {
            let shared = own.parts.iter().filter(|other| {
                part.place == other.place
                    || matches!((part.place, other.place), (Place::Bytes { .. }, Place::Bytes { .. }))
            });
            let compared = shared.flat_map(|other| {
                other
                    .ranges()
                    .filter(|(_, quality)| quality.is_compared())
                    .map(|(range, _)| other.offset() + range.start as u64..other.offset() + range.end as u64)
            });
            let keep: Vec<_> = compared
                .map(|range| {
                    range.start.saturating_sub(part.offset()) as usize
                        ..range.end.saturating_sub(part.offset()) as usize
                })
                .collect();
            *part = part.masked(&keep);
        }
        snapshot.parts.retain(Part::is_compared);
        Ok(true)
    }

    fn call(&mut self, call: &Call) -> Result<()> {
        let (entries, kept) = self.ledger.admit(&self.tracker.state, call);
        entries.into_iter().try_for_each(|entry| self.writer.write(entry))?;
        let outcome = self.tracker.apply_call(call)?;
        outcome.ended.iter().for_each(|(_, id)| self.ledger.release(*id));
        if call.id.class() != Class::Command && call.id.role() != Role::Present {
            let footprint = self.tracker.apply_effects(call, &outcome.batches)?;
            self.supply(footprint)?;
        }
        Ok(kept.map_or(Ok(()), |call| self.writer.write_call(&call))?)
    }

    /// Writes what some work needs from before the range.
    fn supply(&mut self, mut footprint: Footprint) -> Result<()> {
        self.require(footprint.resources.iter().copied())?;
        for restore in self.sources.take_restores(&self.tracker.state, &mut footprint.restores) {
            anyhow::ensure!(!restore.parts.is_empty(), NeedsDevice);
            self.require([restore.queue])?;
            self.writer.write(Entry::Restore(restore))?;
        }
        for (id, mut snapshot) in footprint.restores {
            for part in snapshot.parts.iter_mut().filter(|part| part.size() > 0) {
                let zeros = Data { len: part.size(), pieces: vec![Piece::Zeros(part.size())] };
                let space = part_space(&self.tracker.state, id, part);
                if self.unchecked.contains(&id) && part.is_compared() {
                    return Err(NeedsDevice.into());
                }
                part.data = match space {
                    Some((Space::Memory(memory), start)) => {
                        self.store.bytes(self.trace, memory, start..start + part.size())?.into()
                    }
                    Some((Space::Plane(_, at), _)) => {
                        self.store.subresource(id, at).cloned().unwrap_or(zeros)
                    }
                    Some((Space::Queries(pool), start))
                        if self.store.has(pool, start..start + part.size()) =>
                    {
                        self.store.bytes(self.trace, pool, start..start + part.size())?.into()
                    }
                    Some((Space::Queries(_), _)) | None => {
                        part.spans = vec![(part.size(), Quality::UNREPEATABLE)];
                        zeros
                    }
                };
            }
            self.require([snapshot.queue])?;
            self.writer.copy(self.trace, Entry::Restore(snapshot))?;
        }
        for (memory, ranges) in footprint.reads {
            if self.tracker.state.memories.get(&memory).is_some_and(|found| found.host_visible) {
                ranges.into_iter().try_for_each(|range| self.supply_mapped(memory, range))?;
            }
        }
        Ok(())
    }

    fn supply_mapped(&mut self, memory: Id, range: std::ops::Range<u64>) -> Result<()> {
        let present = self.present.entry(memory).or_default();
        let gaps: Vec<_> = present.gaps(&range).collect();
        present.insert(range);
        for gap in gaps {
            let state = &self.tracker.state;
            let mut inside = state.buffers_in(memory, gap.clone()).map(|(id, _)| id).chain(
                state.images_in(memory, gap.clone()).filter(|(_, image)| image.linear).map(|(id, _)| id),
            );
            if inside.any(|id| self.unchecked.contains(&id)) {
                return Err(NeedsDevice.into());
            }
            for given in self.store.given(memory, gap) {
                for run in given
                    .clone()
                    .step_by(WRITE_BYTES as usize)
                    .map(|start| start..given.end.min(start + WRITE_BYTES))
                {
                    let bytes = self.store.bytes(self.trace, memory, run.clone())?;
                    self.writer.write(Entry::HostWrite(HostWrite::new(memory, &[run], bytes.into())))?;
                }
            }
        }
        Ok(())
    }
}
