//! Stops a script's work at any point, also inside a render pass instance, so that other acts can go there.

use super::acts::{Act, CommandList, Script, Unit};
use super::closers::{closers, drop_unopened};
use super::command::Command;
use super::dead_state::dead_state;
use super::points::Point;
use super::purpose::{Purpose, purpose};
use super::resume::Passes;
use anyhow::Result;
use std::iter::Peekable;
use vkrepro_api::{CallId, Role};

#[derive(Clone)]
pub struct Cut {
    pub at: Point,
    pub acts: Vec<Act>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rest {
    Kept,
    /// The script ends with the last cut.
    Dropped,
}

/// The state that is in force after `units`, for a command buffer that goes on from there.
pub fn carried_state(units: &[Unit]) -> Result<Vec<Unit>> {
    let commands = units.iter().flat_map(|unit| &unit.commands);
    let state: Vec<&Command> = commands.filter(|command| purpose(command) == Purpose::State).collect();
    let dead = dead_state(state.iter().map(|command| &command.call), true)?;
    let live = state.into_iter().zip(dead).filter(|(_, dead)| !dead);
    Ok(live.map(|(command, _)| Unit::single(command.clone())).collect())
}

/// The command that began conditional rendering, if that is still on after `commands`.
fn open_condition<'a>(commands: impl DoubleEndedIterator<Item = &'a Command>) -> Option<Command> {
    let ids = [CallId::vkCmdBeginConditionalRenderingEXT, CallId::vkCmdEndConditionalRenderingEXT];
    commands
        .rev()
        .find(|command| ids.contains(&command.call.id))
        .filter(|last| last.call.id == ids[0])
        .cloned()
}

struct Cutter<'a> {
    passes: Passes<'a>,
    cuts: Peekable<std::vec::IntoIter<Cut>>,
    rest: Rest,
    acts: Vec<Act>,
    lists: u64,
    /// For each cut so far, the lists before it.
    stops: Vec<u64>,
    /// What will be the next list, and how many of its units only carry state over from the last.
    piece: Vec<Unit>,
    carried: usize,
}

impl Script {
    /// Also returns, for each cut in the order of their points, how many submissions come before it. A cut during
    /// transform feedback waits for its end; a query that is active at one ends there.
    pub fn cut(&self, mut cuts: Vec<Cut>, rest: Rest) -> Result<(Script, Vec<u64>)> {
        cuts.sort_by_key(|cut| cut.at);
        let (acts, stops, piece) = Default::default();
        let (passes, cuts) = (Passes::new(self), cuts.into_iter().peekable());
        let mut cutter = Cutter { passes, cuts, rest, acts, lists: 0, stops, piece, carried: 0 };
        for (at, act) in self.acts.iter().enumerate() {
            cutter.put_cuts(Point::before_act(at));
            match act {
                _ if cutter.is_done() => break,
                Act::Commands(list) => cutter.list(at, list)?,
                other => cutter.acts.push(other.clone()),
            }
        }
        cutter.put_cuts(self.end());
        Ok((Script { last_id: cutter.passes.last_id, ..self.with_acts(cutter.acts) }, cutter.stops))
    }
}

impl Cutter<'_> {
    fn is_due(&mut self, point: Point) -> bool {
        self.cuts.peek().is_some_and(|cut| cut.at <= point)
    }

    fn is_done(&mut self) -> bool {
        self.rest == Rest::Dropped && self.cuts.peek().is_none()
    }

    fn put_cuts(&mut self, point: Point) {
        while let Some(cut) = self.cuts.next_if(|cut| cut.at <= point) {
            self.acts.extend(cut.acts);
            self.stops.push(self.lists);
        }
    }

    /// Submits the piece, and starts the next with its state.
    fn submit(&mut self, list: &CommandList) -> Result<()> {
        if self.piece.len() > self.carried {
            let commands = || self.piece.iter().flat_map(|unit| &unit.commands);
            let (open, mut next) =
                (closers(commands().map(|command| &command.call)), carried_state(&self.piece)?);
            next.extend(open_condition(commands()).map(Unit::single));
            self.piece.extend(open.into_iter().map(Unit::added));
            self.carried = next.len();
            let mut done = list.with_units(std::mem::replace(&mut self.piece, next));
            drop_unopened(&mut done);
            self.acts.append(&mut self.passes.creations);
            self.lists += u64::from(done.submit.is_some());
            self.acts.push(Act::Commands(done));
        }
        Ok(())
    }

    fn list(&mut self, act: usize, list: &CommandList) -> Result<()> {
        (self.piece, self.carried) = (Vec::new(), 0);
        for (nth, unit) in list.units.iter().enumerate() {
            let start = Point { act, unit: nth, command: 0 };
            if self.is_due(start) {
                self.submit(list)?;
                self.put_cuts(start);
            }
            if self.is_done() {
                return Ok(());
            }
            if self.is_due(Point { command: unit.commands.len() - 1, ..start }) {
                self.pass(start, unit, list)?;
            } else {
                self.piece.push(unit.clone());
            }
        }
        if self.is_done() { Ok(()) } else { self.submit(list) }
    }

    fn pass(&mut self, start: Point, unit: &Unit, list: &CommandList) -> Result<()> {
        let (begin, last) = (&unit.commands[0], unit.commands.len() - 1);
        let (mut part, mut subpass, mut feeds_back) = (vec![self.passes.storing(begin)?], 0, false);
        for (nth, command) in unit.commands.iter().enumerate().skip(1) {
            let point = Point { command: nth, ..start };
            if self.is_due(point) && !feeds_back {
                let mut next = self.passes.resuming(begin, subpass)?;
                let in_subpass = part.iter().rposition(|one| one.call.id.advances_pass()).unwrap_or(0);
                next.extend(
                    part[in_subpass..].iter().filter(|one| one.call.id.role() == Role::PassState).cloned(),
                );
                next.extend(open_condition(part.iter()));
                let open = closers(part.iter().map(|command| &command.call));
                part.extend(open.into_iter().map(|call| Command::new(0, call, true)));
                part.extend(self.passes.ending(begin, subpass)?);
                self.piece.push(Unit {
                    commands: std::mem::replace(&mut part, next),
                    layouts: unit.layouts.clone(),
                });
                self.submit(list)?;
                self.put_cuts(point);
                if self.is_done() {
                    return Ok(());
                }
            }
            match command.call.id {
                CallId::vkCmdBeginTransformFeedbackEXT => feeds_back = true,
                CallId::vkCmdEndTransformFeedbackEXT => feeds_back = false,
                // The parts of a suspended instance become one.
                id if id.begins_pass() || id.ends_pass() && nth < last => continue,
                id => subpass += usize::from(id.advances_pass()),
            }
            part.push(command.clone());
        }
        self.piece.push(Unit { commands: part, layouts: unit.layouts.clone() });
        Ok(())
    }
}
