//! Runs two variants of a trace, and finds where their results part.

use super::lead::{Cause, Lead, Observation};
use super::survey::Survey;
use crate::probe::{PROBE_BYTES, Probe, Seen, Stop};
use crate::script::{Act, Cut, Focus, Point, Script, is_suspect};
use crate::unwritten::{self, Pattern, Search, Unwritten};
use crate::wrong::Grid;
use crate::{Bench, Side};
use anyhow::Result;
use rangemap::RangeSet;
use rustc_hash::FxHashSet;
use std::ops::Range;
use vkrepro_api::Id;

/// No more than this many places are looked at after one submission or command.
const MOST_PLACES: usize = 256;
/// Commands are looked at so many at a time, in no more than so many trials.
const COMMANDS_A_TRIAL: usize = 64;
const MOST_TRIALS: usize = 16;
/// A target is discarded in every frame, and the first times stand for the rest.
const TIMES_A_PLACE: usize = 3;
/// Threads may well fall in the same order twice.
const REPEATS: usize = 2;

/// A script that has its commands at the same points as the original.
pub struct Variant<'a> {
    pub script: &'a Script,
    pub changes: Vec<Cut>,
}

/// The places that differ after a submission.
pub struct Parting {
    /// Since the look before.
    pub work: Range<Point>,
    pub places: Vec<Focus>,
}

/// Whether an element of a place counts, given both its contents.
pub type Counts<'a> = &'a dyn Fn(&Focus, &Grid, [&[u8]; 2], usize) -> bool;

pub struct Lab<'a> {
    pub(super) bench: Bench<'a>,
    pub(super) script: Script,
    pub(super) survey: Survey,
    pub(super) unwritten: Vec<Unwritten>,
    /// After submissions.
    pub(super) stops: Vec<Stop>,
    /// The results with zeros in undefined memory.
    pub(super) base: Probe,
    /// What differs from one run to the next says nothing about any other experiment.
    unsteady: FxHashSet<Id>,
}

/// What some commands write, with each buffer once.
pub fn outputs(script: &Script, work: Range<Point>) -> Vec<Focus> {
    let mut places: Vec<Focus> = Vec::new();
    for focus in script.places_of(script.points(work).flat_map(|(_, command)| &command.writes)) {
        let has_room = places.len() < MOST_PLACES;
        let known = places
            .iter_mut()
            .filter(|known| known.resource == focus.resource)
            .find_map(|known| known.bytes.as_mut());
        match known.zip(focus.bytes.clone()) {
            Some((all, own)) => *all = all.start.min(own.start)..all.end.max(own.end),
            None if has_room => places.push(focus),
            None => {}
        }
    }
    places
}

/// After every submission, or as many of the first and the last as there is room for.
fn stops(script: &Script) -> Vec<Stop> {
    let lists = script.acts.iter().enumerate().filter(|(_, act)| matches!(act, Act::Commands(_)));
    let look = |(act, _)| {
        let at = Point::before_act(act + 1);
        Stop { at, places: outputs(script, Point::before_act(act)..at) }
    };
    let mut all: Vec<Stop> = lists.map(look).filter(|stop| !stop.places.is_empty()).collect();
    let fitting = |stops: &mut dyn Iterator<Item = &Stop>| script.stops_within(stops, PROBE_BYTES / 4);
    let (first, last) = (fitting(&mut all.iter()), fitting(&mut all.iter().rev()));
    all.drain(first..(all.len() - last).max(first));
    all
}

/// The elements that are defined in both, and not the same.
fn unequal<'a>(grid: &'a Grid, [one, other]: [&'a Seen; 2]) -> impl Iterator<Item = usize> + 'a {
    let compared = |seen: &Seen| -> RangeSet<usize> {
        seen.part
            .ranges()
            .filter(|(span, quality)| quality.is_compared() && !span.is_empty())
            .map(|(span, _)| span)
            .collect()
    };
    let both = [compared(one), compared(other)];
    grid.unequal(&one.bytes, &other.bytes).filter(move |nth| {
        both.iter().all(|spans| spans.contains(&(nth * grid.element_bytes())))
            && grid.error([&one.bytes, &other.bytes], *nth) > 0.0
    })
}

impl<'a> Lab<'a> {
    /// It fails if the device does not survive the trace.
    pub fn open(bench: Bench<'a>) -> Result<Lab<'a>> {
        let (script, survey) =
            (Script::unroll(&bench.source.trace)?.unchecked(), Survey::of(&bench.source.trace)?);
        let (unwritten, stops) = (
            unwritten::find(
                &script,
                Search {
                    from: 0,
                    times: TIMES_A_PLACE,
                    filled_elsewhere: Some(&survey.filled_elsewhere),
                    restores_define: !survey.is_whole,
                },
            ),
            stops(&script),
        );
        anyhow::ensure!(!stops.is_empty(), "the trace submits nothing that writes");
        let zeros = Vec::from_iter(unwritten.iter().map(|one| one.filled(&script, Pattern::Zeros)));
        let base = bench.probe(Side::Suspect, &script, &zeros, &stops)?;
        Ok(Lab { bench, script, survey, unwritten, stops, base, unsteady: FxHashSet::default() })
    }

    /// With `Pattern::Ones` in the undefined places for which `is_chosen` holds, and zeros in the others.
    pub(super) fn filled(&self, is_chosen: impl Fn(&Unwritten) -> bool) -> Variant<'_> {
        let fill = |one: &Unwritten| {
            one.filled(&self.script, if is_chosen(one) { Pattern::Ones } else { Pattern::Zeros })
        };
        Variant { script: &self.script, changes: self.unwritten.iter().map(fill).collect() }
    }

    pub(super) fn plain(&self) -> Variant<'_> {
        self.filled(|_| false)
    }

    pub(super) fn run(&self, variant: &Variant<'_>, stops: &[Stop]) -> Result<Probe> {
        self.bench.probe(Side::Suspect, variant.script, &variant.changes, stops)
    }

    pub(super) fn partings(
        &self,
        stops: &[Stop],
        [one, other]: [&Probe; 2],
        counts: Counts<'_>,
    ) -> Result<Vec<Parting>> {
        let (mut found, mut since) = (Vec::new(), Point::default());
        for (nth, stop) in stops.iter().enumerate() {
            let mut places = Vec::new();
            for (place, focus) in
                stop.places.iter().enumerate().filter(|(_, focus)| !self.unsteady.contains(&focus.resource))
            {
                let Some((own, theirs)) = one.seen(nth, place)?.zip(other.seen(nth, place)?) else {
                    continue;
                };
                let grid = Grid::of(&self.script, focus);
                let differs = unequal(&grid, [&own, &theirs])
                    .any(|at| counts(focus, &grid, [&own.bytes, &theirs.bytes], at));
                places.extend(differs.then(|| focus.clone()));
            }
            let work = std::mem::replace(&mut since, stop.at)..stop.at;
            found.extend((!places.is_empty()).then_some(Parting { work, places }));
        }
        Ok(found)
    }

    /// The first command that writes other bytes in one variant than in the other, and where.
    pub(super) fn first_to_part(
        &self,
        mut points: &[Point],
        variants: [&Variant<'_>; 2],
    ) -> Result<Option<(Point, Focus)>> {
        let script = &self.script;
        for _ in 0..MOST_TRIALS {
            let (mut stops, mut bytes) = (Vec::new(), 0);
            while bytes < PROBE_BYTES / 2
                && stops.len() < 2 * COMMANDS_A_TRIAL
                && let Some(point) = points.split_off_first()
            {
                let places = outputs(script, *point..script.after(*point));
                stops.extend([*point, script.after(*point)].map(|at| Stop { at, places: places.clone() }));
                bytes += 2 * script.bytes_at(&stops[stops.len() - 1]);
            }
            if stops.is_empty() {
                break;
            }
            let probes = [self.run(variants[0], &stops)?, self.run(variants[1], &stops)?];
            for (nth, stop) in stops.iter().enumerate().step_by(2) {
                for (place, focus) in stop
                    .places
                    .iter()
                    .enumerate()
                    .filter(|(_, focus)| !self.unsteady.contains(&focus.resource))
                {
                    if writes_otherwise(&Grid::of(script, focus), &probes, nth, place)? {
                        return Ok(Some((stop.at, focus.clone())));
                    }
                }
            }
        }
        Ok(None)
    }

    pub(super) fn suspects(&self, work: Range<Point>) -> Vec<Point> {
        self.script.points(work).filter(|(_, command)| is_suspect(command)).map(|(point, _)| point).collect()
    }

    /// It must come before the other experiments.
    pub fn repeat(&mut self) -> Result<Observation> {
        let mut partings = Vec::new();
        for _ in 0..REPEATS {
            let again = self.run(&self.plain(), &self.stops)?;
            partings.extend(self.partings(&self.stops, [&self.base, &again], &|_, _, _, _| true)?);
        }
        let Some(first) = partings.iter().min_by_key(|one| one.work.start) else {
            return Ok(Observation::Nothing(format!("{} replays give the same bytes", REPEATS + 1)));
        };
        let (script, plain) = (&self.script, self.plain());
        let (point, focus) = match self.first_to_part(&self.suspects(first.work.clone()), [&plain, &plain])? {
            Some((point, focus)) => (Some(point), focus),
            None => (script.writers(&first.places[0], first.work.end).pop(), first.places[0].clone()),
        };
        let (call, label) = (point.map(|point| script.call_at(point)), script.label(focus.resource));
        let message = format!(
            "{} writes other bytes to `{label}` on each replay; look for atomic operations whose order matters, or invocations that write the same place",
            call.as_ref().map_or("the work".into(), ToString::to_string)
        );
        self.unsteady = partings.iter().flat_map(|one| &one.places).map(|focus| focus.resource).collect();
        Ok(Observation::Found(Lead::new(Cause::Nondeterministic, call, Some(label), message)))
    }
}

/// Whether a command, which lies between a stop and the next, changed a byte that then differs between two runs.
fn writes_otherwise(grid: &Grid, probes: &[Probe; 2], stop: usize, place: usize) -> Result<bool> {
    let Some((one, other)) = probes[0].seen(stop + 1, place)?.zip(probes[1].seen(stop + 1, place)?) else {
        return Ok(false);
    };
    if one.bytes == other.bytes {
        return Ok(false);
    }
    let (before, size) = ([probes[0].seen(stop, place)?, probes[1].seen(stop, place)?], grid.element_bytes());
    let is_changed = |at: usize| {
        before.iter().zip([&one, &other]).any(|(before, after)| {
            before.as_ref().is_none_or(|before| before.bytes.get(at) != after.bytes.get(at))
        })
    };
    let mut bytes = unequal(grid, [&one, &other]).flat_map(|nth| nth * size..(nth + 1) * size);
    Ok(bytes.any(|at| one.bytes.get(at) != other.bytes.get(at) && is_changed(at)))
}
