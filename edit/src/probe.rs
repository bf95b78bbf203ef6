//! Looks at resources between any two commands of a script.

use crate::bench::Bench;
use crate::oracle::Side;
use crate::script::{Act, Barriers, Cut, Focus, Point, Rest, Script};
use crate::trace_file::TraceFile;
use anyhow::Result;
use std::ops::Range;
use vkrepro_api::Id;
use vkrepro_tracking::{Data, Place, Quality};
use vkrepro_tracking::{Entry, Origin, Part, Snapshot};

/// One trial reads back no more than about this much.
pub const PROBE_BYTES: u64 = 512 << 20;

/// A place's contents. The part has no data of its own.
#[derive(Clone)]
pub struct Seen {
    pub part: Part,
    pub bytes: Vec<u8>,
}

/// What to look at, and when.
#[derive(Clone)]
pub struct Stop {
    pub at: Point,
    pub places: Vec<Focus>,
}

impl Seen {
    /// Goes on up to an offset in its buffer.
    fn leave_undefined(&mut self, end: u64) {
        let gap = end.saturating_sub(self.part.offset() + self.bytes.len() as u64);
        self.part.spans.extend((gap > 0).then_some((gap, Quality::UNDEFINED)));
        self.bytes.resize(self.bytes.len() + gap as usize, 0);
    }

    /// The act that gives a resource these contents.
    pub fn restore(&self, resource: Id, queue: Id) -> Act {
        let parts = vec![Part { data: self.bytes.clone().into(), ..self.part.clone() }];
        Act::Entry(
            0,
            Entry::Restore(Snapshot { resource, queue, parts, left_out: 0, origin: Origin::Device }),
        )
    }
}

impl Script {
    /// How many of some stops it takes to look at so many bytes.
    pub(crate) fn stops_within<'a>(&self, stops: impl Iterator<Item = &'a Stop>, bytes: u64) -> usize {
        let mut sum = 0;
        stops
            .take_while(|stop| {
                sum += self.bytes_at(stop);
                sum - self.bytes_at(stop) < bytes
            })
            .count()
    }

    pub(crate) fn bytes_at(&self, stop: &Stop) -> u64 {
        stop.places.iter().map(|focus| self.bytes_of(focus)).sum()
    }

    /// How many bytes it takes to look at a place.
    pub(crate) fn bytes_of(&self, focus: &Focus) -> u64 {
        let image = self.images.get(&focus.resource).zip(focus.subresource);
        let (_, range) = self.space_of(focus);
        image.map_or((range.end - range.start).min(PROBE_BYTES), |(image, at)| {
            image.subresource_bytes(at.aspect, at.mip)
        })
    }
}

/// Calls `each` with every checkpoint of a trace, and the number of submissions before it.
pub fn each_checkpoint(file: &TraceFile, mut each: impl FnMut(u64, Snapshot) -> Result<()>) -> Result<()> {
    let mut submits = 0;
    for entry in file.trace.entries() {
        match entry? {
            Entry::Call(call) => submits += u64::from(call.id.is_submit()),
            Entry::Check(snapshot) => each(submits, snapshot)?,
            _ => {}
        }
    }
    Ok(())
}

/// A place out of a snapshot. A buffer's parts are joined, and what they leave out is undefined.
pub fn seen_in(file: &TraceFile, snapshot: &Snapshot, focus: &Focus) -> Result<Option<Seen>> {
    let is_own = |part: &&Part| {
        snapshot.resource == focus.resource && !focus.excludes(part) && part.data.len == part.size()
    };
    let mut parts = snapshot.parts.iter().filter(is_own);
    let Some(wanted) = focus.bytes.clone() else {
        let load = |part: &Part| {
            Ok(Seen {
                bytes: file.trace.load(&part.data)?,
                part: Part { data: Data::default(), ..part.clone() },
            })
        };
        return parts.next().map(load).transpose();
    };
    let part =
        Part { place: Place::Bytes { offset: wanted.start }, spans: Vec::new(), data: Data::default() };
    let mut seen = Seen { part, bytes: Vec::new() };
    for (part, own) in parts.filter_map(|part| Some((part, part.window(wanted.clone())?))) {
        seen.leave_undefined(own.offset());
        let skipped = (own.offset() - part.offset()) as usize;
        seen.bytes.extend(&file.trace.load(&part.data)?[skipped..skipped + own.size() as usize]);
        seen.part.spans.extend(own.spans);
    }
    let has_any = !seen.bytes.is_empty();
    seen.leave_undefined(wanted.end);
    Ok(has_any.then_some(seen))
}

/// A run that has stopped to look at things.
pub struct Probe {
    file: TraceFile,
    /// For each stop and each of its places, the checkpoint that has it. A place with no defined contents has none.
    found: Vec<Vec<(Focus, Option<Snapshot>)>>,
}

impl Probe {
    pub fn seen(&self, stop: usize, place: usize) -> Result<Option<Seen>> {
        let (focus, snapshot) = &self.found[stop][place];
        snapshot.as_ref().map_or(Ok(None), |snapshot| seen_in(&self.file, snapshot, focus))
    }
}

impl Bench<'_> {
    /// Runs a script that has no stored checkpoints, with some `changes`, up to the last of some ascending stops.
    pub(crate) fn probe(
        &self,
        side: Side,
        script: &Script,
        changes: &[Cut],
        stops: &[Stop],
    ) -> Result<Probe> {
        self.probe_with(Barriers::Kept, side, script, changes, stops)
    }

    pub(crate) fn probe_with(
        &self,
        barriers: Barriers,
        side: Side,
        script: &Script,
        changes: &[Cut],
        stops: &[Stop],
    ) -> Result<Probe> {
        let look =
            |stop: &Stop| Cut { at: stop.at, acts: stop.places.iter().cloned().map(Act::Inspect).collect() };
        let end = stops.last().map_or(Point::default(), |last| last.at);
        // At one point, a look comes before a change.
        let mut cuts: Vec<(Cut, bool)> = stops.iter().map(|stop| (look(stop), true)).collect();
        cuts.extend(changes.iter().filter(|cut| cut.at < end).map(|cut| (cut.clone(), false)));
        cuts.sort_by_key(|(cut, _)| cut.at);
        let (cuts, are_stops): (Vec<Cut>, Vec<bool>) = cuts.into_iter().unzip();
        let (script, submits) = script.cut(cuts, Rest::Dropped)?;
        let submits: Vec<u64> = submits
            .into_iter()
            .zip(are_stops)
            .filter_map(|(count, is_stop)| is_stop.then_some(count))
            .collect();
        let file = self.oracle.record(side, &script.write(&self.source.trace, barriers, None)?)?;
        let mut found: Vec<Vec<_>> = stops
            .iter()
            .map(|stop| stop.places.iter().map(|focus| (focus.clone(), None)).collect())
            .collect();
        each_checkpoint(&file, |count, snapshot| {
            let own =
                submits.partition_point(|one| *one < count)..submits.partition_point(|one| *one <= count);
            let starts = |focus: &Focus| {
                let holds = |part: &Part| {
                    let is_inside = |bytes: &Range<u64>| {
                        bytes.start <= part.offset() && part.offset() + part.size() <= bytes.end
                    };
                    !focus.excludes(part) && focus.bytes.as_ref().is_none_or(is_inside)
                };
                focus.resource == snapshot.resource
                    && !snapshot.parts.is_empty()
                    && snapshot.parts.iter().all(holds)
            };
            // Of two places that overlap, each keeps the snapshot that has most of it.
            let size = |snapshot: &Snapshot| snapshot.parts.iter().map(Part::size).sum::<u64>();
            for (_, slot) in found[own].iter_mut().flatten().filter(|(focus, _)| starts(focus)) {
                *slot = slot
                    .take()
                    .filter(|known| size(known) >= size(&snapshot))
                    .or_else(|| Some(snapshot.clone()));
            }
            Ok(())
        })?;
        Ok(Probe { file, found })
    }

    /// `probe` for one look.
    pub(crate) fn look(
        &self,
        side: Side,
        script: &Script,
        changes: &[Cut],
        stop: Stop,
    ) -> Result<Vec<Option<Seen>>> {
        let (count, probe) = (stop.places.len(), self.probe(side, script, changes, &[stop])?);
        (0..count).map(|place| probe.seen(0, place)).collect()
    }
}
