//! One host-visible allocation, and what is known of each of its bytes.

use super::mapping::Mapping;
use super::mirror::Mirror;
use super::ranges::{clip, indices, take};
use super::results::Results;
use super::shadow::Shadow;
use crate::os::WriteWatch;
use rangemap::RangeSet;
use std::ops::Range;
use std::sync::Arc;

enum Program {
    /// It has never mapped the memory.
    Absent,
    Mirrored(Mirror),
    /// It has the driver's own mapping. Then only the order of events says who wrote a byte.
    Direct,
}

/// The layer maps it once, whole, and serves the program's mappings itself; so unmapping costs nothing.
pub struct Mapped {
    pub mapping: Mapping,
    program: Program,
    program_has_it: bool,
    /// Something other than our mapping can write it.
    shared: bool,
    shadow: Shadow,
    /// Where the program's mapping may differ from the shadow, apart from what its watch has yet to report.
    suspect: RangeSet<u64>,
    /// What the GPU has not been given yet, and holds anything.
    fresh: RangeSet<u64>,
    /// What the GPU may have written that has not been pulled.
    behind: RangeSet<u64>,
    /// What optimally tiled images have used. It is pulled only if a buffer comes to lie there.
    imaged: RangeSet<u64>,
    /// What the GPU wrote that no checkpoint holds yet.
    unchecked: RangeSet<u64>,
    /// The host's writes that have been pushed, and that the trace lacks.
    unrecorded: RangeSet<u64>,
    /// What the trace takes to be zero, because it started later.
    untold: RangeSet<u64>,
}

fn all(size: u64) -> RangeSet<u64> {
    (size > 0).then_some(0..size).into_iter().collect()
}

impl Mapped {
    pub fn new(mapping: Mapping, shared: bool, zeroed: bool) -> Mapped {
        Mapped {
            program: if shared { Program::Direct } else { Program::Absent },
            program_has_it: false,
            shared,
            shadow: Shadow::new(mapping.size as usize),
            suspect: RangeSet::new(),
            fresh: all(if shared || zeroed { 0 } else { mapping.size }),
            behind: RangeSet::new(),
            imaged: RangeSet::new(),
            unchecked: RangeSet::new(),
            unrecorded: RangeSet::new(),
            untold: RangeSet::new(),
            mapping,
        }
    }

    pub fn whole(&self) -> Range<u64> {
        0..self.mapping.size
    }

    pub fn is_mirrored(&self) -> bool {
        matches!(self.program, Program::Mirrored(_))
    }

    pub fn is_shared(&self) -> bool {
        self.shared
    }

    pub fn is_direct(&self) -> bool {
        matches!(self.program, Program::Direct)
    }

    /// Whether the program can be looking at its mirror now.
    pub fn is_shown(&self) -> bool {
        self.is_mirrored() && self.program_has_it
    }

    /// Whether what the GPU wrote must be pulled at once, for the program or for a trace that is being written.
    pub fn needs_results(&self, is_writing: bool, reads_contents: bool) -> bool {
        self.is_shown() || is_writing && (reads_contents || self.was_mapped())
    }

    pub fn was_mapped(&self) -> bool {
        !matches!(self.program, Program::Absent)
    }

    /// The program's mapping. It is a mirror if `mirrored` when it is first asked for.
    pub fn map(&mut self, mirrored: bool, watch: Option<Arc<WriteWatch>>) -> *mut u8 {
        if !self.was_mapped() {
            let mirror = mirrored.then(|| Mirror::new(self.mapping.size as usize, watch).ok()).flatten();
            self.program = mirror.map_or(Program::Direct, Program::Mirrored);
            self.fill_mirror();
        }
        self.program_has_it = true;
        match &self.program {
            Program::Mirrored(mirror) => mirror.pointer(),
            Program::Absent | Program::Direct => self.mapping.pointer(),
        }
    }

    fn fill_mirror(&mut self) {
        let Program::Mirrored(mirror) = &self.program else { return self.fresh.clear() };
        let mut runs = Vec::new();
        self.shadow.nonzero(indices(&self.whole()), &mut runs);
        for bytes in runs.iter().map(|run| (run.start as usize, &self.shadow.bytes()[indices(run)])) {
            // SAFETY: the mirror is as long as the shadow, and the program does not have it yet.
            unsafe {
                mirror.pointer().add(bytes.0).copy_from_nonoverlapping(bytes.1.as_ptr(), bytes.1.len())
            };
        }
    }

    pub fn unmap(&mut self) {
        let watched = matches!(&self.program, Program::Mirrored(mirror) if mirror.is_watched());
        if std::mem::take(&mut self.program_has_it) && !watched {
            self.suspect = all(self.mapping.size);
        }
    }

    /// The bytes that a replay has there, once the host's writes are recorded.
    pub fn recorded(&self, range: Range<u64>) -> &[u8] {
        &self.shadow.bytes()[indices(&range)]
    }

    /// A new trace starts here.
    pub fn restart(&mut self) {
        (self.unchecked, self.untold) = (RangeSet::new(), all(self.mapping.size));
    }

    /// Adds to `suspect` whatever the program may have written since we last looked. Returns the ranges
    /// to compare: all that is known to be written, or else only what is `wanted`.
    fn look(&mut self, wanted: &RangeSet<u64>) -> Vec<Range<u64>> {
        let size = self.mapping.size;
        if let Program::Mirrored(mirror) = &mut self.program
            && mirror.is_watched()
        {
            match mirror.take_written() {
                Some(written) => return written,
                None => self.suspect = all(size),
            }
        }
        let wanted =
            wanted.iter().map(|range| range.start..range.end.min(size)).filter(|range| !range.is_empty());
        match self.program_has_it || self.shared {
            true => wanted.inspect(|range| self.suspect.remove(range.clone())).collect(),
            false => wanted.flat_map(|range| take(&mut self.suspect, &range)).collect(),
        }
    }

    /// Passes the host's writes on to the GPU, at least those in `wanted`, and returns where they are.
    /// `in_flight` is what the GPU may be writing now. Changes grow by `margin` bytes where that is harmless.
    pub fn push(
        &mut self,
        wanted: &RangeSet<u64>,
        in_flight: &RangeSet<u64>,
        margin: usize,
    ) -> Vec<Range<u64>> {
        let (mut changes, mut suspects) = (Vec::new(), self.look(wanted));
        let live = match &self.program {
            Program::Absent => &[],
            Program::Mirrored(mirror) => mirror.bytes(),
            Program::Direct => {
                // The GPU's writes would pass for the host's, so those bytes wait until it is done.
                self.suspect.extend(suspects.iter().flat_map(|range| clip(in_flight, range)));
                suspects = suspects.iter().flat_map(|range| in_flight.gaps(range)).collect();
                self.mapping.bytes()
            }
        };
        for suspect in suspects.into_iter().filter(|_| !live.is_empty()) {
            // Among the GPU's bytes, not one more than the program changed is taken.
            let sets = [in_flight, &self.unchecked, &self.behind, &self.imaged];
            let careful: RangeSet<u64> = sets.into_iter().flat_map(|set| clip(set, &suspect)).collect();
            let mut at = suspect.start;
            for exact in careful.into_iter().chain(std::iter::once(suspect.end..suspect.end)) {
                self.shadow.take_changes(live, indices(&(at..exact.start)), margin, &mut changes);
                self.shadow.take_exact_changes(live, indices(&exact), &mut changes);
                at = exact.end;
            }
        }
        if !self.is_direct() {
            let fresh: Vec<_> = wanted.iter().flat_map(|range| take(&mut self.fresh, range)).collect();
            self.mapping.write(self.shadow.bytes(), &fresh);
            self.mapping.write(self.shadow.bytes(), &changes);
        }
        changes
    }

    /// Keeps these host writes for when the trace needs them.
    pub fn postpone(&mut self, changes: impl IntoIterator<Item = Range<u64>>) {
        self.unrecorded.extend(changes);
    }

    /// What the shadow has in a range and the trace lacks, from before the last `push`.
    pub fn take_unrecorded(&mut self, range: &Range<u64>) -> Vec<Range<u64>> {
        let mut runs = Vec::new();
        take(&mut self.untold, range)
            .iter()
            .for_each(|untold| self.shadow.nonzero(indices(untold), &mut runs));
        runs.extend(take(&mut self.unrecorded, range));
        runs
    }

    /// The GPU may have written a range, and nobody needs to see that yet.
    pub fn fall_behind(&mut self, range: Range<u64>) {
        self.behind.insert(range);
    }

    pub fn behind(&self, range: &Range<u64>) -> Vec<Range<u64>> {
        clip(&self.behind, range)
    }

    /// Takes in what the GPU has in a range: `copied`, or else the driver's mapping. Returns
    /// whether anything changed. The program sees all of it after `show`.
    pub fn pull(&mut self, range: &Range<u64>, copied: Option<&[u8]>, results: &mut Results) -> bool {
        if copied.is_none() {
            self.mapping.invalidate(range);
        }
        let bytes = copied.unwrap_or_else(|| &self.mapping.bytes()[indices(range)]);
        let words = if let Program::Mirrored(mirror) = &self.program { Some(mirror.words()) } else { None };
        let changed = words.map(|words| move |change| results.add(words, change));
        take(&mut self.behind, range);
        self.shadow.update(range.start as usize, bytes, changed)
    }

    pub fn show(&self, results: Results) {
        if let Program::Mirrored(mirror) = &self.program {
            results.finish(mirror.words());
        }
    }

    /// The parts of a range in which the GPU has been given the shadow's bytes.
    pub fn initialised(&self, range: &Range<u64>) -> Vec<Range<u64>> {
        let range = range.start..range.end.min(self.mapping.size);
        if range.is_empty() { Vec::new() } else { self.fresh.gaps(&range).collect() }
    }

    pub fn wrote(&mut self, range: Range<u64>) {
        self.unchecked.insert(range);
    }

    /// A checkpoint now holds `range`.
    pub fn checked(&mut self, range: Range<u64>) {
        self.unchecked.remove(range);
    }

    pub fn image_uses(&mut self, span: Range<u64>) {
        if !self.is_direct() && self.imaged.gaps(&span).next().is_some() {
            self.fresh.remove(span.clone());
            self.imaged.insert(span);
        }
    }

    /// No resource lies in a range any more, so what an image left there means nothing.
    pub fn vacate(&mut self, range: &Range<u64>) {
        self.fresh.extend(take(&mut self.imaged, range));
    }

    /// A buffer or linear image now lies in a range, and has whatever an image left there.
    pub fn occupy(&mut self, range: &Range<u64>) {
        self.behind.extend(clip(&self.imaged, range));
    }
}
