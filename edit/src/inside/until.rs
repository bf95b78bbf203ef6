//! A trace that stops just after one call, also inside a render pass instance.

use crate::TraceFile;
use crate::script::{Act, Barriers, Cut, Point, Rest, Script};
use anyhow::{Result, bail, ensure};
use vkrepro_api::Class;
use vkrepro_format::container::Trace;

/// The point just after a command first runs, or after another call and the work that it submits.
fn point_after(script: &Script, trace: &Trace, index: u64) -> Result<Point> {
    let count = trace.summary().count(|_| true);
    ensure!(index < count, "the trace has no call {index}: it has {count}, counted from 0");
    if let Some((point, _)) =
        script.points(Point::default()..script.end()).find(|(_, command)| command.index == index)
    {
        return Ok(script.after(point));
    }
    let call = trace
        .entries()
        .filter_map(|entry| entry.map(|entry| entry.as_call().map(|call| call.id)).transpose())
        .nth(index as usize);
    if let Some(id) = call.transpose()?.filter(|id| id.class() == Class::Command) {
        bail!(
            "call {index} ({}) is never submitted, or is no work of its own; choose a command next to it",
            id.name()
        );
    }
    let is_earlier = |act: &Act| match act {
        Act::Entry(own, _) => *own <= index,
        Act::Commands(list) => list.submit.is_some_and(|own| own <= index),
        _ => false,
    };
    Ok(Point::before_act(script.acts.iter().rposition(is_earlier).map_or(0, |last| last + 1)))
}

/// It ends with a blank checkpoint of all that has been written, and of what the call's render pass instance or the call
/// itself reads.
pub fn until(trace: &Trace, index: u64) -> Result<TraceFile> {
    let mut script = Script::unroll(trace)?;
    script.drop_stored_checkpoints();
    let at = point_after(&script, trace, index)?;
    let own = script.points(Point::before_act(at.act)..at).next_back().map(|(last, _)| last.unit_start()..at);
    let mut read = script.places_of(
        own.into_iter().flat_map(|own| script.points(own)).flat_map(|(_, command)| &command.reads),
    );
    read.dedup_by_key(|focus| focus.resource);
    let acts = [Act::Checkpoint].into_iter().chain(read.into_iter().map(Act::Inspect)).collect();
    script.cut(vec![Cut { at, acts }], Rest::Dropped)?.0.write(trace, Barriers::Kept, None)
}
