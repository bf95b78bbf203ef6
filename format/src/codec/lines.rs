//! A trace as JSON Lines: what `dump --json --data` prints and `assemble` reads.

use super::json;
use crate::container::{Trace, is_zero};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};
use vkrepro_api::{Call, CallId, Error, Id, Result, Type, enums, invalid};
use vkrepro_tracking::state::Sparse;
use vkrepro_tracking::{Data, Entry, Fact, HostWrite, ImageFacts, Piece, Snapshot, UNFINISHED};

const NEVER_RETURNED: &str = "never returned";
/// Runs of zeros are looked for in steps of this size.
const STEP: usize = 1024;

/// A line that is not a call.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Other {
    HostWrite(HostWrite),
    Restore(Snapshot),
    Check(Snapshot),
    Image(ImageFacts),
    Fact(Fact),
}

pub fn from_call(index: u64, frame: u64, call: &Call, data: bool) -> Json {
    let mut line = json!({ "index": index, "frame": frame, "call": call.id.name(), "args": json::from_struct(call, data) });
    match call.result {
        UNFINISHED => line["result"] = NEVER_RETURNED.into(),
        result if call.id.returns_result() => {
            line["result"] = enums::VkResult.find(result).map_or(result.into(), |known| known.name.into())
        }
        result if call.id.returns() || result != 0 => line["result"] = result.into(),
        _ => {}
    }
    line
}

pub fn from_other(trace: &Trace, mut entry: Entry) -> Result<Json> {
    for data in entry.data_mut() {
        let mut pieces = Vec::new();
        for step in trace.load(data)?.chunks(STEP) {
            match (is_zero(step), pieces.last_mut()) {
                (true, Some(Piece::Zeros(run))) => *run += step.len() as u64,
                (true, _) => pieces.push(Piece::Zeros(step.len() as u64)),
                (false, Some(Piece::Inline(bytes))) => bytes.extend_from_slice(step),
                (false, _) => pieces.push(Piece::Inline(step.to_vec())),
            }
        }
        data.pieces = pieces;
    }
    let other = match entry {
        Entry::Call(call) => return Ok(from_call(0, 0, &call, true)),
        Entry::HostWrite(write) => Other::HostWrite(write),
        Entry::Restore(snapshot) => Other::Restore(snapshot),
        Entry::Check(snapshot) => Other::Check(snapshot),
        Entry::ImageFacts(facts) => Other::Image(facts),
        Entry::Fact(fact) => Other::Fact(fact),
    };
    serde_json::to_value(other).map_err(|error| Error::Invalid(error.to_string()))
}

fn to_call(line: &Json) -> Result<Call> {
    let Some(id) = line["call"].as_str().and_then(CallId::named) else {
        invalid!("call: {} is not a call that vkrepro records", line["call"])
    };
    let keys = line.as_object().into_iter().flat_map(|object| object.keys());
    if let Some(stranger) =
        keys.into_iter().find(|key| !["index", "frame", "call", "args", "result"].contains(&key.as_str()))
    {
        invalid!("a call has no field {stranger:?}");
    }
    let result = match &line["result"] {
        Json::Null => 0,
        result if result == NEVER_RETURNED => UNFINISHED,
        result @ Json::String(_) if id.returns_result() => {
            json::to_element(Type::Enum(&enums::VkResult), result)
                .map_err(|error| error.within("result"))?
                .num()
        }
        result => json::to_element(Type::U64, result).map_err(|error| error.within("result"))?.num(),
    };
    Ok(Call {
        id,
        args: json::to_struct(id.params(), &line["args"])
            .map_err(|error| error.within(format!("{}: args", id.name())))?,
        result,
    })
}

/// The entry, with its data in memory.
fn to_entry(value: Json) -> Result<Entry> {
    if value.get("call").or(value.get("args")).is_some() {
        return to_call(&value).map(Entry::Call);
    }
    let mut entry =
        match serde_path_to_error::deserialize(value).map_err(|error| Error::Invalid(error.to_string()))? {
            Other::HostWrite(write) => Entry::HostWrite(write),
            Other::Restore(snapshot) => Entry::Restore(snapshot),
            Other::Check(snapshot) => Entry::Check(snapshot),
            Other::Image(facts) => Entry::ImageFacts(facts),
            Other::Fact(fact) => Entry::Fact(fact),
        };
    for data in entry
        .data_mut()
        .into_iter()
        .filter(|data| !matches!(data.pieces[..], [Piece::Zeros(all)] if all == data.len))
    {
        *data = Data::from(Trace::empty().load(data).map_err(|error| error.within("data"))?);
    }
    Ok(entry)
}

/// The entries of a dump. A value may span lines, as after a pretty-printer; an error names the
/// line on which its value starts.
pub fn parse(text: &str) -> impl Iterator<Item = Result<Entry>> + '_ {
    let is_blank = |character: char| character.is_whitespace() || matches!(character, '\u{feff}' | '\u{1a}');
    let (mut rest, mut line, mut made, mut seen) = (Some(text), 1, FxHashSet::default(), Seen::default());
    let count_lines =
        |text: &str| text.matches('\n').count() + text.matches('\r').count() - text.matches("\r\n").count();
    std::iter::from_fn(move || {
        let all = rest.take()?;
        let start = all.trim_start_matches(is_blank);
        line += count_lines(&all[..all.len() - start.len()]);
        let mut values = serde_json::Deserializer::from_str(start).into_iter::<Json>();
        let entry = match values.next() {
            None => return seen.verdict().err().map(Err),
            Some(Ok(value)) => {
                to_entry(value).and_then(|entry| check_objects(&entry, &mut made).map(|()| entry))
            }
            Some(Err(error)) => {
                let what = error.to_string();
                Err(Error::Invalid(format!(
                    "this is not valid JSON ({}, near column {})",
                    what.split(" at line").next().unwrap_or(&what),
                    error.column()
                )))
            }
        };
        let entry = entry.map_err(|error| error.within(format!("line {line}")));
        if let Ok(entry) = &entry {
            seen.add(entry);
            line += count_lines(&start[..values.byte_offset()]);
            rest = Some(&start[values.byte_offset()..]);
        }
        Some(entry)
    })
}

#[derive(Default)]
struct Seen {
    calls: bool,
    device_calls: bool,
    device_facts: bool,
}

impl Seen {
    fn add(&mut self, entry: &Entry) {
        self.calls |= entry.as_call().is_some();
        self.device_calls |= entry.as_call().is_some_and(|call| call.id == CallId::vkAllocateMemory);
        self.device_facts |= matches!(entry, Entry::Fact(Fact::Device { .. }));
    }

    fn verdict(&self) -> Result<()> {
        if !self.calls {
            invalid!("there is no call in it; it should be the output of `vkrepro dump --json --data`");
        }
        if self.device_calls && !self.device_facts {
            invalid!("it has only calls; the dump must be made with --data, and with no filter");
        }
        Ok(())
    }
}

fn check_objects(entry: &Entry, made: &mut FxHashSet<Id>) -> Result<()> {
    let is_piece = |id: Id| entry.as_call().is_none() && Sparse::names_a_piece(id);
    let is_unknown = |id: &Id| !id.is_null() && !made.contains(id) && !is_piece(*id);
    if let Some(unknown) = entry.inputs().into_iter().find(is_unknown) {
        let mut field = "an object";
        entry.as_call().into_iter().for_each(|call| {
            call.walk(&mut |owner| {
                let names = |(own, value): &(&vkrepro_api::Field, &vkrepro_api::Value)| {
                    matches!(own.ty, Type::Handle(_) | Type::AnyHandle)
                        && value.items().contains(&unknown.into())
                };
                field = owner.entries().find(names).map_or(field, |(own, _)| own.name.as_str());
            });
        });
        invalid!("{field} is {}, which no earlier line creates", unknown.0);
    }
    made.extend(entry.as_call().into_iter().flat_map(Call::outputs).map(|(_, id)| id));
    Ok(())
}
