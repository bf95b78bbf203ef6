//! Reduces a difference in what was drawn or computed, once it is known which commands can be to blame.

use super::goal::Goal;
use super::removal::{Grain, Removable, without};
use super::trials::Reducer;
use crate::bisect::{Flow, Reach, Target};
use crate::oracle::Side;
use crate::probe::{PROBE_BYTES, Stop};
use crate::script::{Act, Cut, Focus, Point, Purpose, Rest, Script, purpose};
use crate::wrong::{Area, Grid, meet};
use anyhow::Result;
use std::collections::BTreeSet;
use std::ops::Range;
use vkrepro_tracking::{Entry, Snapshot};
use vkrepro_verify::findings::Difference;

/// With no second device, a square of this side stays under watch, or as many words of a buffer.
const WATCHED_SIDE: usize = 64;

fn removable(script: &Script, point: Point) -> Removable {
    match script.unit_at(point).purpose() {
        Purpose::Pass => Removable::Command(point.act, point.unit, point.command),
        _ => Removable::Unit(point.act, point.unit),
    }
}

/// The bytes of an area, in every slice of a place with so many.
fn rows_of(grid: &Grid, area: &Area, bytes: usize) -> Vec<Range<usize>> {
    let (size, [width, height]) = (grid.element_bytes(), grid.sides);
    let rows = (0..bytes.div_ceil(width * size)).filter(|row| area[1].contains(&(row % height)));
    rows.map(|row| (row * width + area[0].start) * size..(row * width + area[0].end) * size).collect()
}

impl Reducer<'_> {
    /// Returns whether it found a trace that fails.
    pub fn of_drawn(&mut self, flow: &Flow<'_>, difference: &Difference, suspects: &[Point]) -> Result<bool> {
        let (Some(target), Some(first)) = (flow.target()?, suspects.first()) else { return Ok(false) };
        let given = self.earlier_results(flow, first.unit_start(), target.at)?;
        // A fault that only an exact comparison shows drowns in the noise between two devices.
        if !self.bench.oracle.has_second_device()
            || !self.with_second_device(flow, (&target, difference), suspects, &given)?
        {
            return self.with_stored_contents(flow, &target, suspects, &given);
        }
        self.drop_optional();
        self.shrink_data()?;
        self.minimize(Grain::Work);
        self.minimize(Grain::InsidePasses);
        self.shrink_arguments();
        Ok(true)
    }

    /// Restores of what the work from one point to another takes from before it, where the right contents can be had.
    fn earlier_results(&self, flow: &Flow<'_>, from: Point, to: Point) -> Result<Cut> {
        let (script, mut room) = (&flow.script, PROBE_BYTES);
        let regions =
            script.points(from..to).flat_map(|(_, command)| command.reads.iter().chain(&command.writes));
        let mut places = script.places_of(regions);
        places.retain(|focus| {
            let can_restore = script.images.get(&focus.resource).is_none_or(|image| image.samples == 1);
            can_restore
                && !script.writers(focus, from).is_empty()
                && room.checked_sub(script.bytes_of(focus)).map(|left| room = left).is_some()
        });
        if places.is_empty() {
            return Ok(Cut { at: from, acts: Vec::new() });
        }
        let actual =
            self.bench.look(Side::Suspect, script, &[], Stop { at: from, places: places.clone() })?;
        let right = flow.right_contents(from, &places, &actual)?.into_iter().zip(&places);
        let acts = right
            .filter_map(|(seen, focus)| Some(seen?.restore(focus.resource, script.queue_before(from.act))));
        Ok(Cut { at: from, acts: acts.collect() })
    }

    /// The work up to the target that its contents come from, without some commands, and then `last`.
    fn candidate(
        flow: &Flow<'_>,
        target: &Target,
        gone: &[Point],
        given: Option<&Cut>,
        last: Act,
    ) -> Result<Script> {
        let mut script = flow.script.with_acts(flow.script.acts[..flow.own].to_vec());
        // Only commands from the cut on go, so its point stays where it is.
        script = without(&script, &Vec::from_iter(gone.iter().map(|point| removable(&flow.script, *point))));
        (script, _) =
            script.cut(Vec::from_iter(given.filter(|cut| !cut.acts.is_empty()).cloned()), Rest::Kept)?;
        script.slice(&target.focus, false);
        script.acts.push(last);
        Ok(script)
    }

    fn with_second_device(
        &mut self,
        flow: &Flow<'_>,
        (target, difference): (&Target, &Difference),
        suspects: &[Point],
        given: &Cut,
    ) -> Result<bool> {
        let script = &flow.script;
        let others = |within: Range<Point>, draws_only: bool| -> Vec<Point> {
            let actions = script.points(within).filter(|(_, command)| purpose(command) == Purpose::Action);
            let chosen = actions.filter(|(point, command)| {
                !suspects.contains(point) && (!draws_only || command.call.id.is_draw())
            });
            chosen.map(|(point, _)| point).collect()
        };
        let pass_end = Point { unit: given.at.unit + 1, ..given.at };
        let focus = Focus { bytes: Focus::on(difference).bytes, ..target.focus.clone() };
        for (gone, given) in [
            (others(given.at..target.at, true), Some(given)),
            (others(given.at..pass_end, true), Some(given)),
            (Vec::new(), Some(given)),
            (Vec::new(), None),
        ] {
            if self.start(&Self::candidate(flow, target, &gone, given, Act::Inspect(focus.clone()))?) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Only the stored contents can judge this, so nothing may go that bears on the bytes that stay under watch.
    fn with_stored_contents(
        &mut self,
        flow: &Flow<'_>,
        target: &Target,
        suspects: &[Point],
        given: &Cut,
    ) -> Result<bool> {
        let (stored, grid) = (flow.checkpoint()?, &target.wrong.grid);
        let Some(part) = target.focus.part_in(stored) else { return Ok(false) };
        let area = if part.is_sketch() { grid.whole() } else { target.wrong.densest(WATCHED_SIDE) };
        let parts = vec![part.masked(&rows_of(grid, &area, part.size() as usize))];
        let check = Act::Entry(0, Entry::Check(Snapshot { parts, ..stored.clone() }));
        let gone = self.bystanders(flow, target, &area, suspects, given.at)?;
        self.goal = Goal::DiffersAtAll(stored.resource);
        for (gone, given) in [(&gone[..], Some(given)), (&[], Some(given)), (&[], None)] {
            if self.start(&Self::candidate(flow, target, gone, given, check.clone())?) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The draws into the target that change none of their attachments within an area, and write nothing else.
    fn bystanders(
        &self,
        flow: &Flow<'_>,
        target: &Target,
        area: &Area,
        suspects: &[Point],
        from: Point,
    ) -> Result<Vec<Point>> {
        let script = &flow.script;
        let passes: BTreeSet<Point> =
            script.writers(&target.focus, target.at).into_iter().map(Point::unit_start).collect();
        let in_passes = script
            .points(from..target.at)
            .filter(|(point, command)| command.call.id.is_draw() && passes.contains(&point.unit_start()));
        let (draws, reach) =
            (in_passes.map(|(point, _)| point).filter(|point| !suspects.contains(point)), Reach::new(script));
        let (mut gone, mut stops, mut looked_at, mut room) =
            (Vec::new(), Vec::new(), Vec::new(), 4 * PROBE_BYTES);
        for point in draws {
            let places = script.places_of(script.command_at(point).writes.iter());
            let is_alike = |focus: &Focus| {
                focus.subresource.is_some() && Grid::of(script, focus).sides == target.wrong.grid.sides
            };
            if !places.iter().all(is_alike) {
                continue;
            }
            let bytes = 2 * places.iter().map(|focus| script.bytes_of(focus)).sum::<u64>();
            if reach.of(point).is_none_or(|own| !meet(&own, area)) {
                gone.push(point);
            } else if room.checked_sub(bytes).map(|left| room = left).is_some() {
                stops.extend([point, script.after(point)].map(|at| Stop { at, places: places.clone() }));
                looked_at.push(point);
            }
        }
        let probe = if stops.is_empty() {
            None
        } else {
            Some(self.bench.probe(Side::Suspect, script, &[], &stops)?)
        };
        for (nth, (point, probe)) in
            looked_at.into_iter().zip(std::iter::repeat(&probe).flatten()).enumerate()
        {
            let mut is_same = true;
            for (place, focus) in stops[2 * nth].places.iter().enumerate() {
                let (grid, both) = (
                    Grid::of(script, focus),
                    probe.seen(2 * nth, place)?.zip(probe.seen(2 * nth + 1, place)?),
                );
                is_same &= both.is_some_and(|(before, after)| {
                    !grid.unequal(&before.bytes, &after.bytes).any(|at| grid.holds(area, at))
                });
            }
            gone.extend(is_same.then_some(point));
        }
        Ok(gone)
    }
}
