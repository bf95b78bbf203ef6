//! Follows a difference back along the data flow, to the command whose inputs are as they were captured and whose output
//! is not. An input is to blame only if giving it its captured contents mends the difference, however small its own is.

use super::finding::Grounds;
use super::idle;
use super::reach::Reach;
use super::steps::Steps;
use crate::bench::Bench;
use crate::oracle::Side;
use crate::probe::{PROBE_BYTES, Seen, Stop, seen_in};
use crate::progress::Step;
use crate::script::{Act, Cut, Focus, Point, Script, runs_shaders};
use crate::wrong::{Grid, Wrong};
use anyhow::{Result, bail};
use rustc_hash::FxHashSet;
use vkrepro_api::{CallId, Role};
use vkrepro_tracking::{Entry, Origin, Part, Snapshot};
use vkrepro_verify::findings::{Difference, Spot};

/// An input is the cause if less than this share of the difference is left once it is mended.
const MENDED: f64 = 0.5;
/// No more of a command's inputs are looked at, and no more of those that differ are tried alone.
const MOST_INPUTS: usize = 64;
const MOST_TRIED: usize = 6;
/// A command must be able to reach this share of what is wrong.
const LEAST_REACH: f64 = 0.1;

/// A place that is wrong at a point.
#[derive(Clone)]
pub struct Target {
    pub focus: Focus,
    pub at: Point,
    pub wrong: Wrong,
    /// What it should hold, where more than a digest is known.
    pub expected: Option<Seen>,
}

pub struct Trail<'a> {
    /// One, if there is a culprit.
    pub suspects: Vec<Point>,
    pub grounds: Grounds,
    /// The earliest difference on the way that replay has reported too.
    pub reported: Option<&'a Difference>,
}

pub struct Flow<'a> {
    bench: Bench<'a>,
    difference: &'a Difference,
    others: &'a [Difference],
    /// With the stored checkpoints that come with the difference's, and without. Earlier ones are restores.
    pub checked: Script,
    pub script: Script,
    /// The difference's checkpoint, among the acts.
    pub own: usize,
}

impl<'a> Flow<'a> {
    pub fn new(bench: Bench<'a>, difference: &'a Difference, others: &'a [Difference]) -> Result<Self> {
        let (mut checked, own) = Script::unroll_around(&bench.source.trace, difference)?;
        let last_work = checked.acts[..own].iter().rposition(|act| matches!(act, Act::Commands(_)));
        checked.start_as_captured(last_work.unwrap_or(0));
        Ok(Flow { bench, difference, others, script: checked.unchecked(), checked, own })
    }

    pub fn checkpoint(&self) -> Result<&Snapshot> {
        let Some(Act::Entry(_, Entry::Check(snapshot))) = self.checked.acts.get(self.own) else {
            bail!("the trace has no checkpoint for the difference in {}", self.difference.resource)
        };
        Ok(snapshot)
    }

    fn look(&self, side: Side, changes: &[Cut], at: Point, places: &[Focus]) -> Result<Vec<Option<Seen>>> {
        self.bench.look(side, &self.script, changes, Stop { at, places: places.to_vec() })
    }

    fn load(&self, part: &Part, focus: &Focus) -> Result<Option<Seen>> {
        let (resource, parts) = (focus.resource, vec![part.clone()]);
        seen_in(
            self.bench.source,
            &Snapshot { resource, queue: resource, parts, left_out: 0, origin: Origin::Device },
            focus,
        )
    }

    /// The difference itself. `None` if it is in no image or buffer, or does not come again.
    pub fn target(&self) -> Result<Option<Target>> {
        let (mut focus, at) = (Focus::on(self.difference), Point::before_act(self.own));
        let Some(part) = focus.part_in(self.checkpoint()?) else { return Ok(None) };
        focus = Focus::of_part(self.checkpoint()?, part);
        let (grid, mut expected) = (Grid::of(&self.script, &focus), self.load(part, &focus)?);
        if expected.is_none() && self.bench.oracle.has_second_device() {
            expected = self.look(Side::Other, &[], at, &[focus.clone()])?.pop().flatten();
        }
        let area = grid.area_of(self.difference, part.offset());
        let wrong = match (&expected, self.look(Side::Suspect, &[], at, &[focus.clone()])?.pop().flatten()) {
            (Some(expected), Some(actual)) => {
                Wrong::between(grid, &expected.part, [&expected.bytes, &actual.bytes], &area)
            }
            _ => Wrong::all_of(grid, &area),
        };
        Ok((!wrong.elements.is_empty()).then_some(Target { focus, at, wrong, expected }))
    }

    /// The draws and dispatches that the difference's bytes can come from.
    fn sources(&self) -> Vec<Point> {
        let mut sliced = self.script.with_acts(self.script.acts[..self.own].to_vec());
        sliced.slice(&Focus::on(self.difference), false);
        let kept: FxHashSet<_> = sliced
            .lists()
            .flat_map(|list| list.commands().map(|command| (list.submit, command.index)))
            .collect();
        let submit = |point: &Point| {
            if let Act::Commands(list) = &self.script.acts[point.act] { list.submit } else { None }
        };
        let all = self.script.points(Point::default()..Point::before_act(self.own));
        all.filter(|(point, command)| {
            runs_shaders(command.call.id) && kept.contains(&(submit(point), command.index))
        })
        .map(|(point, _)| point)
        .collect()
    }

    pub fn follow(&self) -> Result<Option<Trail<'a>>> {
        let (has_second, sources) = (self.bench.oracle.has_second_device(), self.sources());
        let idle = if has_second { None } else { idle::find(self.bench, &self.script, &sources)? };
        let (Some(mut target), reach) = (self.target()?, Reach::new(&self.script)) else {
            let suspects = idle.and_then(|idle| idle.first().copied()).map(|first| vec![first]);
            return Ok(suspects.map(|suspects| Trail {
                suspects,
                grounds: Grounds::NeverRan,
                reported: None,
            }));
        };
        let (mut reported, mut depth) = (None, 0);
        loop {
            depth += 1;
            self.bench.progress.report(Step::Following(depth));
            let reaches = |point: &Point, share: f64| {
                reach.of(*point).is_some_and(|area| target.wrong.share_in(&area) >= share)
            };
            let mut writers = self.script.writers(&target.focus, target.at);
            writers.retain(|point| reaches(point, LEAST_REACH));
            let steps =
                Steps { bench: self.bench, script: &self.script, focus: &target.focus, wrong: &target.wrong };
            // A draw that writes only depth or stencil bears on the colour of later ones.
            let shares_pass =
                |point: &Point| writers.iter().any(|writer| writer.unit_start() == point.unit_start());
            if let Some(lost) =
                idle.iter().flatten().find(|point| shares_pass(point) && reaches(point, LEAST_REACH))
            {
                return Ok(Some(Trail { suspects: vec![*lost], grounds: Grounds::NeverRan, reported }));
            }
            let may_be_lost =
                |point: Point| idle.is_none() && runs_shaders(self.script.command_at(point).call.id);
            let mut suspects = match has_second {
                true => Vec::from_iter(steps.by_other_device(&writers)?),
                false => self.likeliest(&target, steps.by_changes(&writers, &may_be_lost)?, &writers)?,
            };
            match self.cause(&target, &suspects)? {
                Cause::Input(input) => {
                    reported = self.reported(&input.focus, input.at).or(reported);
                    target = *input;
                }
                cause => {
                    suspects
                        .splice(..0, if let Cause::Unknown(earlier) = cause { earlier } else { Vec::new() });
                    let mut grounds = if has_second { Grounds::OtherDevice } else { Grounds::StoredContents };
                    if let Some(lost) = idle.iter().flatten().next() {
                        (suspects, grounds) = (vec![*lost], Grounds::NeverRan);
                    }
                    return Ok((!suspects.is_empty()).then_some(Trail { suspects, grounds, reported }));
                }
            }
        }
    }

    /// Narrows down those of a target's `writers` whose changes fit it.
    fn likeliest(&self, target: &Target, mut fitting: Vec<Point>, writers: &[Point]) -> Result<Vec<Point>> {
        // The model has passed the clears, and a render pass's end only resolves what was drawn.
        let is_open = |point: &Point| {
            matches!(self.script.command_at(*point).call.id.role(), Role::Draw | Role::Dispatch | Role::Copy)
        };
        if !fitting.iter().any(is_open) {
            // What a clear left shows where a later command did too little.
            let later = writers.iter().filter(|point| is_open(point) && Some(*point) > fitting.last());
            return Ok(Some(Vec::from_iter(later.copied())).filter(|all| !all.is_empty()).unwrap_or(fitting));
        }
        fitting.retain(is_open);
        if let ([first, _, ..], Some(expected)) = (&fitting[..], &target.expected) {
            let stop = Stop { at: target.at, places: vec![target.focus.clone()] };
            let without =
                self.bench.look(Side::Suspect, &self.script.skipping(*first), &[], stop)?.pop().flatten();
            if without.is_some_and(|seen| target.wrong.share_left([&expected.bytes, &seen.bytes]) < MENDED) {
                fitting.truncate(1);
            }
        }
        Ok(fitting)
    }

    /// The difference that replay found in a place as it is at a point.
    fn reported(&self, focus: &Focus, at: Point) -> Option<&'a Difference> {
        let is_there = |other: &&Difference| {
            let own = Focus::on(other);
            let meets = own
                .bytes
                .zip(focus.bytes.clone())
                .is_none_or(|(own, theirs)| own.start < theirs.end && theirs.start < own.end);
            (own.resource, own.subresource) == (focus.resource, focus.subresource)
                && meets
                && !matches!(other.place, Spot::Query { .. })
        };
        let together = self.others.iter().filter(|other| other.submit == self.difference.submit);
        self.checked.stored_at(focus, at).and_then(|_| together.into_iter().find(is_there))
    }

    /// The places that work before a command has written since they were as captured, and that the command may read.
    /// The latest come first.
    pub fn inputs(&self, point: Point, except: Option<&Focus>) -> Vec<Focus> {
        // A read through bound state is listed only for the first command that makes it.
        let command = self.script.command_at(point);
        let start = if runs_shaders(command.call.id) { Point::before_act(point.act) } else { point };
        let earlier = self
            .script
            .points(start..point)
            .filter(|(_, one)| runs_shaders(one.call.id) || one.call.id.begins_pass());
        let reads = earlier.flat_map(|(_, one)| &one.reads).chain(&command.reads).rev();
        let tested = command.writes.iter().filter(|_| command.call.id.is_draw());
        let mut places = self.script.places_of(tested.chain(reads));
        places.retain(|focus| {
            except.is_none_or(|own| (own.resource, own.subresource) != (focus.resource, focus.subresource))
        });
        let written = places.into_iter().filter(|focus| !self.script.writers(focus, point).is_empty());
        let mut room = PROBE_BYTES;
        written
            .take(MOST_INPUTS)
            .filter(|focus| room.checked_sub(self.script.bytes_of(focus)).map(|left| room = left).is_some())
            .collect()
    }

    /// The right contents of some places at a point, in the layouts of `actual`, where they can be had.
    pub fn right_contents(
        &self,
        at: Point,
        places: &[Focus],
        actual: &[Option<Seen>],
    ) -> Result<Vec<Option<Seen>>> {
        if self.bench.oracle.has_second_device() {
            return self.look(Side::Other, &[], at, places);
        }
        let stored = |(focus, actual): (&Focus, &Option<Seen>)| {
            let seen =
                self.checked.stored_at(focus, at).map(|part| self.load(part, focus)).transpose()?.flatten();
            Ok(seen
                .zip(actual.as_ref())
                .map(|(seen, actual)| Seen { part: Part { place: actual.part.place, ..seen.part }, ..seen }))
        };
        places.iter().zip(actual).map(stored).collect()
    }

    fn share_left(&self, target: &Target, mends: &[&Target]) -> Result<f64> {
        let restore = |input: &&Target| {
            let act = input
                .expected
                .as_ref()
                .map(|seen| seen.restore(input.focus.resource, self.script.queue_before(input.at.act)));
            Cut { at: input.at, acts: Vec::from_iter(act) }
        };
        let actual = self
            .look(
                Side::Suspect,
                &Vec::from_iter(mends.iter().map(restore)),
                target.at,
                std::slice::from_ref(&target.focus),
            )?
            .pop()
            .flatten();
        Ok(target
            .expected
            .as_ref()
            .zip(actual)
            .map_or(1.0, |(expected, actual)| target.wrong.share_left([&expected.bytes, &actual.bytes])))
    }

    /// Looks into the inputs of the last suspect, which are about those of the others too.
    fn cause(&self, target: &Target, suspects: &[Point]) -> Result<Cause> {
        let Some(&at) = suspects.last() else { return Ok(Cause::Itself) };
        let places = self.inputs(at, Some(&target.focus));
        if places.is_empty() {
            return Ok(Cause::Itself);
        }
        let actual = self.look(Side::Suspect, &[], at, &places)?;
        let (mut differing, mut unknown) = (Vec::new(), Vec::new());
        for ((focus, right), actual) in
            places.iter().zip(self.right_contents(at, &places, &actual)?).zip(&actual)
        {
            let grid = Grid::of(&self.script, focus);
            match (right, actual) {
                (Some(right), Some(actual)) => {
                    let wrong = Wrong::between(
                        grid.clone(),
                        &right.part,
                        [&right.bytes, &actual.bytes],
                        &grid.whole(),
                    );
                    differing.extend((!wrong.elements.is_empty()).then(|| Target {
                        focus: focus.clone(),
                        at,
                        wrong,
                        expected: Some(right),
                    }));
                }
                (None, Some(_)) => unknown.push((focus, grid)),
                (_, None) => {}
            }
        }
        if let Some(input) = self.mending(target, differing)? {
            return Ok(Cause::Input(Box::new(input)));
        }
        Ok(self.without_contents(target, at, unknown))
    }

    /// The input whose right contents mend most of the difference, if they all do together.
    fn mending(&self, target: &Target, mut inputs: Vec<Target>) -> Result<Option<Target>> {
        if target.expected.is_none() {
            return Ok(inputs.into_iter().find(|input| self.reported(&input.focus, input.at).is_some()));
        }
        if inputs.is_empty() || self.share_left(target, &Vec::from_iter(&inputs))? >= MENDED {
            return Ok(None);
        }
        let mut best = (f64::INFINITY, 0);
        for (nth, input) in inputs.iter().enumerate().take(if inputs.len() > 1 { MOST_TRIED } else { 0 }) {
            let left = self.share_left(target, &[input])?;
            best = if left < best.0 { (left, nth) } else { best };
            if left < MENDED {
                break;
            }
        }
        Ok(Some(inputs.swap_remove(best.1)))
    }

    /// For inputs of which the trace has only digests, or nothing.
    fn without_contents(&self, target: &Target, at: Point, unknown: Vec<(&Focus, Grid)>) -> Cause {
        let command = self.script.command_at(at);
        let mut earlier = Vec::new();
        for (focus, grid) in unknown {
            let is_read = |focus: &Focus| !self.script.places_of(command.writes.iter()).contains(focus);
            let wrong = match (self.reported(focus, at), self.checked.stored_at(focus, at)) {
                (Some(difference), _) => Wrong::all_of(
                    grid.clone(),
                    &grid.area_of(difference, focus.bytes.as_ref().map_or(0, |bytes| bytes.start)),
                ),
                (None, None) if command.call.id.role() == Role::Copy => target.wrong.scaled_to(grid),
                (None, None) if is_read(focus) => {
                    earlier.extend(
                        self.script
                            .writers(focus, at)
                            .into_iter()
                            .filter(|point| is_beyond_the_model(self.script.command_at(*point).call.id)),
                    );
                    continue;
                }
                (None, _) => continue,
            };
            return Cause::Input(Box::new(Target { focus: focus.clone(), at, wrong, expected: None }));
        }
        earlier.sort_unstable();
        if earlier.is_empty() { Cause::Itself } else { Cause::Unknown(earlier) }
    }
}

/// The model has judged clears and plain copies.
fn is_beyond_the_model(id: CallId) -> bool {
    runs_shaders(id) || ["Blit", "Resolve"].iter().any(|word| id.name().contains(word))
}

/// Why a command's output is wrong.
enum Cause {
    Input(Box<Target>),
    Itself,
    /// Itself, or one of these, which wrote inputs that cannot be judged.
    Unknown(Vec<Point>),
}
