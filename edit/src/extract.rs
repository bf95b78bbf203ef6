//! Keeps only clears, fills, updates and load-op clears, so that a trace can be made public.

use crate::script::{Act, Barriers, Purpose, Script, Unit, purpose};
use crate::trace_file::TraceFile;
use anyhow::{Result, ensure};
use ash::vk;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use vkrepro_api::view::{VkBufferCreateInfo, VkBufferUsageFlags2CreateInfo};
use vkrepro_api::{Call, CallId, Role};
use vkrepro_format::container::Trace;
use vkrepro_tracking::contents::part_space;
use vkrepro_tracking::state::State;
use vkrepro_tracking::{Entry, Part, Quality, Snapshot, Tracker};
use vkrepro_verify::compare::{Elements, push};
use vkrepro_verify::model::Model;

/// A driver that drops a clear leaves private data there. A wrong result is kept only if it is as
/// plain as this many different words.
const MOST_WRONG_VALUES: usize = 8;

/// What following the original tells.
#[derive(Default)]
struct Survey {
    /// Each checkpoint cut down to what the kept commands wrote, and whether that is all of it.
    checkpoints: VecDeque<(Snapshot, bool)>,
    /// For each conditional clear, whether each of its runs happened.
    conditions: FxHashMap<u64, VecDeque<bool>>,
}

fn is_kept(id: CallId) -> bool {
    id.is_clear() || id.begins_pass() || id.advances_pass()
}

fn own_results(
    trace: &Trace,
    state: &State,
    model: &Model<'_>,
    mut snapshot: Snapshot,
) -> Result<(Snapshot, bool)> {
    let mut whole = true;
    for part in &mut snapshot.parts {
        let mut bytes = trace.load(&part.data)?;
        let place = part_space(state, snapshot.resource, part).filter(|_| bytes.len() as u64 == part.size());
        let mut keep = Vec::new();
        for (range, cell, base) in place.into_iter().flat_map(|(space, base)| {
            model
                .known(state, space, base..base + part.size())
                .into_iter()
                .map(move |(range, cell)| (range, cell, base))
        }) {
            let range = (range.start - base) as usize..(range.end - base) as usize;
            if cell.is_known()
                && cell.writers().count() == 1
                && cell.write.by.is_some_and(|(_, id)| is_kept(id))
            {
                let elements = Elements::of(range.clone(), Quality::EXACT, None);
                let wrong = model.illegal(&cell, base, &bytes, range.clone(), &elements)?;
                let values: FxHashSet<&[u8]> = wrong
                    .iter()
                    .flat_map(|wrong| bytes[wrong.start / 4 * 4..wrong.end].chunks(4))
                    .take(1 << 20)
                    .collect();
                if values.len() <= MOST_WRONG_VALUES {
                    push(&mut keep, range);
                }
            }
        }
        let masked = part.masked(&keep);
        whole &= masked.spans == part.spans;
        *part = masked;
        part.scrub(&mut bytes[..]);
        part.data = bytes.into();
    }
    snapshot.parts.retain(Part::is_compared);
    snapshot.left_out = 0;
    Ok((snapshot, whole))
}

fn survey(trace: &Trace) -> Result<Survey> {
    let (mut survey, mut tracker, mut model) = (Survey::default(), Tracker::default(), Model::new(trace));
    model.conditions = Some(Vec::new());
    for entry in trace.entries() {
        let (entry, index) = (entry?, tracker.calls);
        let outcome = tracker.apply(&entry)?;
        match entry {
            Entry::Call(call) => model.call(&tracker.state, index, &call, &outcome)?,
            Entry::HostWrite(write) => model.host_write(&tracker.state, &write),
            Entry::Restore(snapshot) => model.restore(&tracker.state, &snapshot),
            Entry::Check(mut snapshot) if !snapshot.is_put_off() => {
                snapshot.parts.retain(|part| part.data.len == part.size());
                survey.checkpoints.push_back(own_results(trace, &tracker.state, &model, snapshot)?);
            }
            _ => {}
        }
    }
    model
        .conditions
        .into_iter()
        .flatten()
        .for_each(|(index, ran)| survey.conditions.entry(index).or_default().push_back(ran));
    Ok(survey)
}

/// Returns whether any of the unit is left.
fn keep_clears(unit: &mut Unit, survey: &mut Survey) -> bool {
    unit.commands.retain(|command| {
        // The word that decided a conditional clear may be private, so only its outcome stays.
        let ran = survey.conditions.get_mut(&command.index).and_then(VecDeque::pop_front).unwrap_or(true);
        command.call.id.is_clear() && ran || purpose(command) == Purpose::Pass
    });
    let touched: FxHashSet<_> = unit
        .regions()
        .map(|region| region.resource)
        .chain(unit.commands.iter().flat_map(|command| &command.transitions).map(|one| one.0))
        .collect();
    unit.layouts.retain(|(image, ..)| touched.contains(image));
    unit.commands
        .iter()
        .any(|command| command.call.id.is_clear() || is_kept(command.call.id) && !command.replaces.is_empty())
}

/// No shader is left to use a buffer, so the trace need not ask the device for more than transfers.
fn keep_transfer_usage(create: &mut Call) {
    use vk::{BufferUsageFlags as Usage, BufferUsageFlags2KHR as Usage2};
    create.each_mut(|info: &mut VkBufferCreateInfo| {
        info.set_usage(info.usage() & (Usage::TRANSFER_DST | Usage::TRANSFER_SRC));
    });
    create.each_mut(|info: &mut VkBufferUsageFlags2CreateInfo| {
        info.set_usage(info.usage() & (Usage2::TRANSFER_DST | Usage2::TRANSFER_SRC));
    });
}

/// The result has blank checkpoints, for the reference model to fill in.
pub fn extract(trace: &Trace) -> Result<TraceFile> {
    let (mut survey, original) = (survey(trace)?, Script::unroll(trace)?);
    let has_checkpoints = !survey.checkpoints.is_empty();
    let (mut acts, mut written) = (Vec::new(), FxHashSet::default());
    for act in original.acts {
        match act {
            Act::Commands(mut list) => {
                list.units.retain_mut(|unit| keep_clears(unit, &mut survey));
                written.extend(
                    list.commands().flat_map(|command| &command.writes).map(|region| region.resource),
                );
                acts.extend(
                    [Act::Commands(list)].into_iter().chain((!has_checkpoints).then_some(Act::Checkpoint)),
                );
            }
            Act::Entry(index, Entry::Check(_)) => {
                let Some((snapshot, whole)) =
                    survey.checkpoints.pop_front().filter(|(snapshot, _)| written.remove(&snapshot.resource))
                else {
                    continue;
                };
                acts.extend((!whole || snapshot.parts.is_empty()).then_some(Act::Due(snapshot.resource)));
                acts.extend(
                    (!snapshot.parts.is_empty()).then_some(Act::Entry(index, Entry::Check(snapshot))),
                );
            }
            Act::Entry(_, Entry::HostWrite(_) | Entry::Restore(_)) => {}
            Act::Entry(_, Entry::Call(call))
                if matches!(call.id.role(), Role::HostCommand | Role::Address | Role::OpaqueAddress) => {}
            Act::Entry(index, Entry::Call(mut call)) => {
                keep_transfer_usage(&mut call);
                acts.extend(call.destroyed_ids().filter_map(|id| written.take(&id)).map(Act::Due));
                acts.push(Act::Entry(index, Entry::Call(call)));
            }
            other => acts.push(other),
        }
    }
    acts.push(Act::Checkpoint);
    let script = Script { acts, ..original };
    ensure!(
        script.lists().any(|list| !list.units.is_empty()),
        "the trace submits no clear, fill or update, so there is nothing to extract"
    );
    let how = "extracted: only clears, fills and updates are left, and the reference model supplied the contents that the capture could not";
    script.write(trace, Barriers::Regenerated, Some(how))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::{BUFFERS, calls, copy, fill, fills, trace_of};

    #[test]
    fn copies_go_with_the_buffers_that_only_they_use() {
        let [filled, from, to] = BUFFERS;
        let extracted = extract(&trace_of(vec![fill(filled, 7), copy(from, to)]).trace).unwrap();
        let count = |id| calls(&extracted).iter().filter(|call| call.id == id).count();
        assert!(matches!(fills(&extracted)[..], [(_, 7)]));
        assert_eq!([CallId::vkCmdCopyBuffer, CallId::vkCreateBuffer].map(count), [0, 1]);
    }
}
