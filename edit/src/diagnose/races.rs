//! Looks for missing barriers. A device that runs one command after another hides them, so two commands that nothing
//! orders are also run the other way round, as Vulkan allows.

use super::lab::{Lab, Variant, outputs};
use super::lead::{Cause, Lead, Observation};
use crate::Side;
use crate::probe::{Probe, Stop};
use crate::script::{
    Act, Barriers, CommandList, Cut, Point, Purpose, Rest, Script, Unit, carried_state, is_suspect, purpose,
};
use anyhow::Result;
use vkrepro_api::{Call, Role};
use vkrepro_verify::model::{Hazard, Run};

const MOST_SWAPS: usize = 24;

fn point_of(script: &Script, run: Run, from: Point) -> Option<Point> {
    let is_submitted =
        |act: usize| matches!(&script.acts[act], Act::Commands(list) if list.submit == Some(run.submit));
    let acts = (from.act..script.acts.len()).filter(|act| is_submitted(*act));
    let mut points =
        acts.flat_map(|act| script.points(from.max(Point::before_act(act))..Point::before_act(act + 1)));
    points.find(|(_, command)| command.index == run.index).map(|(point, _)| point)
}

fn unit_end(point: Point) -> Point {
    Point { unit: point.unit + 1, command: 0, ..point }
}

/// A command or render pass instance as a submission of its own.
fn alone(script: &Script, point: Point) -> Result<Option<Act>> {
    let Act::Commands(list) = &script.acts[point.act] else { return Ok(None) };
    let mut own = list.with_units(carried_state(&list.units[..point.unit])?);
    own.units.push(list.units[point.unit].clone());
    own.retain(|command| purpose(command) != Purpose::Query);
    Ok(Some(Act::Commands(own)))
}

/// The script with a full barrier before each of some commands and render pass instances, which ascend.
fn fenced(script: &Script, points: &[Point]) -> Script {
    let mut script = script.clone();
    for point in points.iter().rev() {
        if let Act::Commands(list) = &mut script.acts[point.act] {
            list.units.insert(point.unit, Unit::added(Call::full_barrier()));
        }
    }
    script
}

impl Lab<'_> {
    /// Whether two commands give other results the other way round. What lay between them comes before both.
    fn order_matters(&self, [earlier, later]: [Point; 2]) -> Result<bool> {
        let mut start = self.script.clone();
        if let Act::Commands(list) = &mut start.acts[earlier.act] {
            // A barrier takes its place, so that no point moves.
            list.units[earlier.unit].commands.retain(|command| purpose(command) == Purpose::State);
            list.units[earlier.unit].commands.extend(Unit::added(Call::full_barrier()).commands);
            list.units[earlier.unit].layouts.clear();
        }
        let (mut start, _) =
            start.cut(vec![Cut { at: later.unit_start(), acts: Vec::new() }], Rest::Dropped)?;
        // A list of barriers alone would not be submitted, and a look is found by counting submissions.
        let only_syncs = |list: &CommandList| list.units.iter().all(|unit| unit.purpose() == Purpose::Sync);
        start.acts.retain(|act| !matches!(act, Act::Commands(list) if only_syncs(list)));
        let places =
            [earlier, later].map(|point| outputs(&self.script, point.unit_start()..unit_end(point))).concat();
        let stops = [Stop { at: Point::before_act(start.acts.len() + 2), places }];
        let run = |order: [Point; 2]| -> Result<Probe> {
            let mut script = start.clone();
            script
                .acts
                .extend(alone(&self.script, order[0])?.into_iter().chain(alone(&self.script, order[1])?));
            self.bench.probe_with(Barriers::Regenerated, Side::Suspect, &script, &[], &stops)
        };
        let usual = run([earlier, later])?;
        // A copy that comes too early may carry what is undefined.
        let copies = self.script.command_at(later).call.id.role() == Role::Copy;
        let defined = |probe: &Probe| -> Result<Vec<bool>> {
            let places = 0..if copies { stops[0].places.len() } else { 0 };
            places
                .map(|place| Ok(probe.seen(0, place)?.is_some_and(|seen| seen.part.is_compared())))
                .collect()
        };
        let differs = |other: Probe| -> Result<bool> {
            let parts = !self.partings(&stops, [&usual, &other], &|_, _, _, _| true)?.is_empty();
            Ok(parts || defined(&usual)? != defined(&other)?)
        };
        Ok(differs(run([later, earlier])?)? && !differs(run([earlier, later])?)?)
    }

    fn race(&self, hazard: &Hazard, [earlier, later]: [Point; 2], proof: &str) -> Observation {
        let (first, second, label) =
            (self.script.call_at(earlier), self.script.call_at(later), self.script.label(hazard.resource));
        let verb = |run: Run| if run.writes { "writes" } else { "reads" };
        let message = format!(
            "add a barrier between calls {} and {}: {} {} `{label}` and {} {} it, no barrier with the right stages and access orders them, and {proof}",
            first.index,
            second.index,
            first.call,
            verb(hazard.earlier),
            second.call,
            verb(hazard.later)
        );
        Observation::Found(Lead {
            after: Some(first),
            ..Lead::new(Cause::MissingBarrier, Some(second), Some(label), message)
        })
    }

    fn hazards(&self) -> impl Iterator<Item = (&Hazard, [Point; 2])> {
        self.survey.hazards.iter().filter_map(|hazard| {
            let earlier = point_of(&self.script, hazard.earlier, Point::default())?;
            Some((hazard, [earlier, point_of(&self.script, hazard.later, unit_end(earlier))?]))
        })
    }

    pub fn reorder(&self) -> Result<Observation> {
        for (hazard, points) in self.hazards().take(MOST_SWAPS) {
            if self.order_matters(points)? {
                return Ok(self.race(hazard, points, "the other order gives another result"));
            }
        }
        Ok(Observation::Nothing(match self.survey.hazards.len() {
            0 => "barriers order all commands that share a resource".into(),
            all if all <= MOST_SWAPS => {
                format!("commands that no barrier orders give the same in either order ({all} tried)")
            }
            all => format!(
                "commands that no barrier orders give the same in either order ({MOST_SWAPS} of {all} tried)"
            ),
        }))
    }

    pub fn full_barriers(&self) -> Result<Observation> {
        let all = self
            .script
            .points(Point::default()..self.script.end())
            .filter(|(_, command)| is_suspect(command));
        let mut points: Vec<Point> = all.map(|(point, _)| point.unit_start()).collect();
        points.dedup();
        let run = |points: &[Point]| {
            self.run(&Variant { script: &fenced(&self.script, points), changes: Vec::new() }, &self.stops)
        };
        let usual = run(&[])?;
        let changes = |points: &[Point]| {
            Ok::<_, anyhow::Error>(
                !self.partings(&self.stops, [&usual, &run(points)?], &|_, _, _, _| true)?.is_empty(),
            )
        };
        if !changes(&points)? || changes(&[])? {
            return Ok(Observation::Nothing("a full barrier between all commands changes nothing".into()));
        }
        let (mut low, mut high) = (0, points.len() - 1);
        while low < high {
            let middle = (low + high) / 2;
            (low, high) = if changes(&points[..=middle])? { (low, middle) } else { (middle + 1, high) };
        }
        let spanning =
            self.hazards().find(|(_, [earlier, later])| *earlier < points[low] && points[low] <= *later);
        if let Some((hazard, pair)) = spanning {
            return Ok(self.race(hazard, pair, "a full barrier there changes the result"));
        }
        let call = self.script.call_at(points[low]);
        let message = format!(
            "a full barrier before {call} changes the result, though the program's own seem to be enough; the driver may be mishandling them"
        );
        Ok(Observation::Found(Lead::new(Cause::Unknown, Some(call), None, message)))
    }
}
