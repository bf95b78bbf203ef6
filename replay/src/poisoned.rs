//! Finds the bytes that were undefined and that no shader or draw went on to write. The trace runs on two
//! devices side by side, each with its own pattern in those bytes, and they are the ones that end up unequal.

use crate::backend::Backend;
use crate::error::Result;
use crate::records::{self, Visitor};
use crate::stored;
use rangemap::RangeSet;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use vkrepro_api::{Call, Id};
use vkrepro_format::container::Trace;
use vkrepro_tracking::contents::{Doubt, Garbage, part_space};
use vkrepro_tracking::execute::Space;
use vkrepro_tracking::{Entry, Part, Place, Snapshot, Tracker};
use vkrepro_verify::compare::Elements;

/// Beyond this many ranges in all, later checkpoints get none, and so are compared in full.
const MOST_RANGES: usize = 1 << 24;

/// A part, and ranges of its bytes.
type Unwritten = (Place, Vec<Range<usize>>);

/// A checkpoint is known by its resource and the number of calls before it.
#[derive(Default)]
pub struct Findings {
    unwritten: BTreeMap<(Id, u64), Vec<Unwritten>>,
    /// Each `Contents::overlap` in which a shader did write over the image.
    overwritten: BTreeSet<u64>,
    ranges: usize,
}

impl Findings {
    pub fn unwritten(&self, resource: Id, calls: u64, part: &Part) -> Vec<Range<usize>> {
        let mut parts = self.unwritten.get(&(resource, calls)).into_iter().flatten();
        parts.find(|(place, _)| *place == part.place).map(|(_, ranges)| ranges.clone()).unwrap_or_default()
    }

    pub fn is_overwritten(&self, overlap: u64) -> bool {
        self.overwritten.contains(&overlap)
    }
}

struct Experiment<'a> {
    trace: &'a Trace,
    pair: [Box<dyn Backend + 'a>; 2],
    tracker: Tracker,
    findings: Findings,
}

pub fn run<'a>(trace: &'a Trace, pair: [Box<dyn Backend + 'a>; 2]) -> Result<Findings> {
    let mut experiment =
        Experiment { trace, pair, tracker: Tracker::default(), findings: Findings::default() };
    experiment.tracker.contents.watch_definitions();
    records::visit(trace, &mut experiment)?;
    experiment.pair.iter_mut().try_for_each(|one| one.finish(&experiment.tracker.state))?;
    Ok(experiment.findings)
}

impl Visitor for Experiment<'_> {
    fn tracker(&mut self) -> &mut Tracker {
        &mut self.tracker
    }

    fn keeps_commands(&self) -> bool {
        true
    }

    fn command(&mut self, index: u64, call: &mut Call) -> Result<()> {
        self.pair.iter_mut().try_for_each(|one| one.command(&self.tracker.state, index, &mut call.clone()))
    }

    fn call(&mut self, index: u64, call: &mut Call) -> Result<()> {
        let outcome = self.tracker.apply_call(call)?;
        self.tracker.apply_effects(call, &outcome.batches)?;
        self.pair.iter_mut().try_for_each(|one| one.call(&self.tracker, index, call, &outcome))
    }

    fn entry(&mut self, entry: Entry) -> Result<()> {
        let (trace, tracker) = (self.trace, &self.tracker);
        match &entry {
            Entry::HostWrite(write) => {
                stored::check_host_write(tracker, write)?;
                for one in &mut self.pair {
                    one.host_write(&tracker.state, write, &mut trace.load(&write.data)?)?;
                }
            }
            Entry::Restore(snapshot) => {
                for one in &mut self.pair {
                    one.restore(tracker, snapshot, stored::load_parts(trace, tracker, snapshot)?)?;
                }
            }
            Entry::Check(snapshot) => {
                self.check(snapshot)?;
                self.tracker.contents.end_doubts(&self.tracker.state, snapshot);
            }
            Entry::Call(_) | Entry::ImageFacts(_) | Entry::Fact(_) => {}
        }
        Ok(self.tracker.apply(&entry).map(drop)?)
    }
}

impl Experiment<'_> {
    fn check(&mut self, snapshot: &Snapshot) -> Result<()> {
        let (tracker, id) = (&self.tracker, snapshot.resource);
        let garbage = |part: &Part| {
            let mut doubts = tracker.contents.doubts(&tracker.state, id, part);
            doubts.retain(|(_, doubt)| doubt.garbage.is_some());
            doubts
        };
        if self.findings.ranges > MOST_RANGES || snapshot.parts.iter().all(|part| garbage(part).is_empty()) {
            return Ok(());
        }
        let [expected, _] = stored::load_checkpoint(self.trace, tracker, snapshot)?;
        let [first, second] = self.pair.each_mut().map(|one| one.read(tracker, snapshot, &expected));
        for ((part, first), second) in snapshot.parts.iter().zip(first?).zip(second?) {
            let (Some(first), Some(second)) = (first, second) else { continue };
            let doubts = garbage(part);
            let unwritten = unequal(tracker, id, part, &doubts, [&first, &second]);
            let images = overwritten_images(tracker, id, part, &doubts, &unwritten);
            self.findings
                .overwritten
                .extend(images.into_iter().filter_map(|image| tracker.contents.overlap(image)));
            self.findings.ranges += unwritten.len();
            let parts = self.findings.unwritten.entry((id, tracker.calls)).or_default();
            parts.push((part.place, unwritten.into_iter().collect()));
        }
        Ok(())
    }
}

/// The whole texels, or else the bytes, in doubt that differ between two readings.
fn unequal(
    tracker: &Tracker,
    id: Id,
    part: &Part,
    doubts: &[(Range<usize>, Doubt)],
    [first, second]: [&[u8]; 2],
) -> RangeSet<usize> {
    let geometry = match (part.place, tracker.state.images.get(&id)) {
        (Place::Plane { plane: at, .. }, Some(image)) => Some((image.texel(at.aspect), [0; 2])),
        _ => None,
    };
    let doubted: RangeSet<usize> = doubts.iter().map(|(range, _)| range.clone()).collect();
    let mut found = Vec::new();
    for (span, quality) in part.ranges().filter(|(span, quality)| quality.is_compared() && !span.is_empty()) {
        for range in doubted.overlapping(&span) {
            let elements =
                Elements::of(range.start.max(span.start)..range.end.min(span.end), quality, geometry);
            elements.find_unequal(first, second, &mut found);
        }
    }
    found.into_iter().collect()
}

/// The images that lie under bytes of a buffer which they had made undefined, and a shader then wrote.
fn overwritten_images(
    tracker: &Tracker,
    id: Id,
    part: &Part,
    doubts: &[(Range<usize>, Doubt)],
    unwritten: &RangeSet<usize>,
) -> BTreeSet<Id> {
    let Some((Space::Memory(memory), start)) = part_space(&tracker.state, id, part) else {
        return BTreeSet::new();
    };
    let compared = part.ranges().filter(|(span, quality)| quality.is_compared() && !span.is_empty());
    let compared: RangeSet<usize> = compared.map(|(span, _)| span).collect();
    let aliased = doubts.iter().filter(|(_, doubt)| doubt.garbage == Some(Garbage::Aliased));
    let aliased: RangeSet<usize> = aliased.map(|(range, _)| range.clone()).collect();
    let mut images = BTreeSet::new();
    for range in aliased.intersection(&compared) {
        for written in unwritten.gaps(&range) {
            let under =
                tracker.state.images_in(memory, start + written.start as u64..start + written.end as u64);
            images.extend(under.map(|(image, _)| image));
        }
    }
    images
}
