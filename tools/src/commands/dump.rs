//! `dump`.

use crate::cli::Dump;
use crate::input;
use crate::show::calls;
use crate::terminal::json_line;
use anyhow::{Context, Result, ensure};
use rustc_hash::FxHashSet;
use std::io::{BufWriter, Write};
use vkrepro_api::{CallId, Id};
use vkrepro_format::codec::lines;
use vkrepro_format::container::Trace;
use vkrepro_tracking::execute::{FlatCommand, flat_commands};
use vkrepro_tracking::state::State;
use vkrepro_tracking::{Entry, Fact, Tracker};

/// The objects with that name or id and their views, and the commands that reach them through
/// passes and descriptors.
fn find_resource(trace: &Trace, wanted: &str) -> Result<(FxHashSet<Id>, FxHashSet<u64>)> {
    let number = wanted.rsplit('#').next().and_then(|digits| digits.parse().ok()).map(Id);
    let (mut tracker, mut ids, mut commands) =
        (Tracker::default(), FxHashSet::default(), FxHashSet::default());
    for entry in trace.entries() {
        let entry = entry?;
        // As in the listing itself, a call that makes no sense is no reason to stop.
        let batches = tracker.apply(&entry).map(|outcome| outcome.batches).unwrap_or_default();
        let (state, Some(call)) = (&tracker.state, entry.as_call()) else { continue };
        let named = |id: &Id| {
            Some(*id) == number
                || state.objects.get(id).is_some_and(|object| object.name.as_deref() == Some(wanted))
        };
        ids.extend(
            call.inputs()
                .into_iter()
                .filter(|_| call.id.is_annotation())
                .chain(call.outputs().map(|(_, id)| id))
                .filter(named),
        );
        let viewed = state
            .image_views
            .get(&call.output())
            .map(|view| view.image)
            .or(state.buffer_views.get(&call.output()).map(|view| view.buffer));
        ids.extend(viewed.is_some_and(|id| ids.contains(&id)).then_some(call.output()));
        let reaches = |command: &&FlatCommand| {
            command
                .reads
                .iter()
                .chain(&command.writes)
                .any(|region| ids.contains(&state.sparse.whole_of(region.resource).0))
        };
        for id in batches.iter().flat_map(|batch| &batch.command_buffers).filter(|_| !ids.is_empty()) {
            commands.extend(flat_commands(state, *id)?.iter().filter(reaches).map(|command| command.index));
        }
    }
    ensure!(!ids.is_empty(), "the trace has no object with the name or id {wanted:?}");
    Ok((ids, commands))
}

/// For each call by its number, whether it has one of the texts that the user gave in its name.
fn chosen_calls(searches: &[String]) -> Result<Vec<bool>> {
    let matches = |id: CallId, wanted: &String| {
        id.spellings().any(|spelling| spelling.to_lowercase().contains(&wanted.to_lowercase()))
    };
    if let Some(unknown) = searches.iter().find(|wanted| !CallId::ALL.iter().any(|id| matches(*id, wanted))) {
        anyhow::bail!("no recorded call has {unknown:?} in its name");
    }
    Ok(CallId::ALL
        .iter()
        .map(|id| searches.is_empty() || searches.iter().any(|wanted| matches(*id, wanted)))
        .collect())
}

pub fn run(args: &Dump) -> Result<u8> {
    let input = input::open_and_warn(&args.trace)?;
    let name = || args.trace.display().to_string();
    let resource = args
        .resource
        .as_ref()
        .map(|wanted| find_resource(&input.trace, wanted))
        .transpose()
        .with_context(name)?;
    let chosen = chosen_calls(&args.call)?;
    let (mut out, mut state, mut index) = (BufWriter::new(std::io::stdout().lock()), State::default(), 0);
    let ending = input.trace.ending().filter(|_| args.data && input.trace.summary().ending().is_none());
    for entry in input.trace.entries().chain(ending.map(|ending| Ok(Entry::Fact(Fact::End(ending))))) {
        let (entry, frame) = (entry.with_context(name)?, state.frames + 1);
        let call = entry.as_call();
        let concerns = |(ids, commands): &(FxHashSet<Id>, FxHashSet<u64>)| {
            let outputs = call.into_iter().flat_map(|call| call.outputs()).map(|(_, id)| id);
            entry.inputs().into_iter().chain(outputs).any(|id| ids.contains(&id))
                || call.is_some() && commands.contains(&index)
        };
        let shown = args.frames.is_none_or(|frames| frames.contains(frame))
            && call.map_or(args.call.is_empty(), |call| chosen[call.id as usize])
            && resource.as_ref().is_none_or(concerns);
        let line = match call.filter(|_| shown) {
            Some(call) if args.json => Some(json_line(&lines::from_call(index, frame, call, args.data))),
            Some(call) => Some(format!("{index:>6}  {}", calls::call(&state, call))),
            None if shown && args.data => {
                Some(json_line(&lines::from_other(&input.trace, entry.clone()).with_context(name)?))
            }
            None if shown && !args.json => {
                calls::other(&state, &entry).map(|line| format!("        -- {line}"))
            }
            None => None,
        };
        line.map_or(Ok(()), |line| writeln!(out, "{line}")).context("cannot write to standard output")?;
        // A call that makes no sense is the very one that a person may be looking for.
        call.map(|call| state.apply(call, index));
        state.release_batches().ok();
        state.learn_entry(&entry);
        index += u64::from(call.is_some());
    }
    out.flush().context("cannot write to standard output")?;
    Ok(0)
}
