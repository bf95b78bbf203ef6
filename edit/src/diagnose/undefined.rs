//! Fills undefined memory with two patterns.

use super::lab::Lab;
use super::lead::{Cause, Lead, Observation};
use crate::script::Command;
use crate::script::{Focus, Point, runs_shaders};
use crate::unwritten::{Pattern, Unwritten};
use crate::wrong::Grid;
use anyhow::Result;
use rustc_hash::FxHashSet;
use vkrepro_api::Id;

/// A pattern that is merely copied around makes results differ too, so this many of those are looked into.
const MOST_PARTINGS: usize = 4;

fn inputs(command: &Command) -> impl Iterator<Item = Id> + '_ {
    command.reads.iter().chain(&command.aims).map(|region| region.resource)
}

impl Lab<'_> {
    pub fn undefined_memory(&self) -> Result<Observation> {
        if self.unwritten.is_empty() {
            return Ok(Observation::Nothing("no command can read memory that nothing wrote".into()));
        }
        let ones = self.filled(|_| true);
        let Ok(probe) = self.run(&ones, &self.stops) else { return self.fatal_pattern() };
        let is_not_own_pattern = |focus: &Focus, grid: &Grid, [zeros, ones]: [&[u8]; 2], nth: usize| {
            let (word, start) = (
                Pattern::Ones.word(&self.script, focus),
                focus.bytes.as_ref().map_or(0, |bytes| bytes.start as usize),
            );
            let mut bytes = (nth * grid.element_bytes()..(nth + 1) * grid.element_bytes())
                .take_while(|at| *at < ones.len());
            bytes.any(|at| zeros[at] != ones[at] && (zeros[at], ones[at]) != (0, word[(start + at) % 4]))
        };
        let partings = self.partings(&self.stops, [&self.base, &probe], &is_not_own_pattern)?;
        for parting in partings.iter().take(MOST_PARTINGS) {
            let mut readers = self.readers(parting.work.end);
            readers.retain(|point| parting.work.contains(point));
            if let Some((reader, _)) = self.first_to_part(&readers, [&self.plain(), &ones])? {
                let matters = |chosen: &[Id]| {
                    let variant = self.filled(|one| chosen.contains(&one.focus.resource));
                    Ok(self.first_to_part(&[reader], [&self.plain(), &variant])?.is_some())
                };
                let resource = narrow(&self.resources_before(reader), matters)?;
                return Ok(self.found(Some(reader), resource, "its result depends on what was there"));
            }
        }
        Ok(Observation::Nothing(
            "the results are the same with zeros and with ones in undefined memory".into(),
        ))
    }

    /// The device survives zeros, but not ones.
    fn fatal_pattern(&self) -> Result<Observation> {
        let is_fatal = |chosen: &[Id]| {
            Ok(self.run(&self.filled(|one| chosen.contains(&one.focus.resource)), &self.stops).is_err())
        };
        let resource = narrow(&self.resources_before(self.script.end()), is_fatal)?;
        let since = self.unwritten.iter().find(|one| one.focus.resource == resource).map(|one| one.at);
        let mut later = self.script.points(since.unwrap_or_default()..self.script.end());
        let reader =
            later.find(|(_, command)| command.reads.iter().any(|region| region.resource == resource));
        Ok(self.found(
            reader.map(|(point, _)| point),
            resource,
            "with other bytes there, the device does not survive",
        ))
    }

    fn found(&self, reader: Option<Point>, resource: Id, proof: &str) -> Observation {
        let (call, label) = (reader.map(|point| self.script.call_at(point)), self.script.label(resource));
        let who = call.as_ref().map_or("the work".into(), ToString::to_string);
        let message = format!("{who} reads `{label}` before anything wrote it, and {proof}; clear it first");
        Observation::Found(Lead::new(Cause::UninitialisedRead, call, Some(label), message))
    }

    fn resources_before(&self, point: Point) -> Vec<Id> {
        let mut seen = FxHashSet::default();
        let earlier = self.unwritten.iter().filter(|one| one.at <= point);
        earlier.map(|one: &Unwritten| one.focus.resource).filter(|id| seen.insert(*id)).collect()
    }

    /// The draws and dispatches that a pattern can reach, also by way of copies.
    fn readers(&self, before: Point) -> Vec<Point> {
        let (mut reached, mut readers) = (FxHashSet::from_iter(self.resources_before(before)), Vec::new());
        for (point, command) in self.script.points(Point::default()..before) {
            if !inputs(command).any(|id| reached.contains(&id)) {
                continue;
            }
            match runs_shaders(command.call.id) {
                true => readers.push(point),
                false => reached.extend(command.writes.iter().map(|region| region.resource)),
            }
        }
        readers
    }
}

/// One of some resources, for all of which `matters` holds. There is at least one.
pub fn narrow(mut all: &[Id], matters: impl Fn(&[Id]) -> Result<bool>) -> Result<Id> {
    while all.len() > 1 {
        let (first, second) = all.split_at(all.len() / 2);
        all = if matters(first)? { first } else { second };
    }
    Ok(all.first().copied().unwrap_or_default())
}
