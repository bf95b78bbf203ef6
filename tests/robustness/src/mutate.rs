//! Changes to bytes, to records and to dumps. Those to records and dumps keep the grammar, so that
//! extreme numbers and wrong handles get past the decoder.

use crate::forge::{self, CALL_RECORD, Records};
use crate::random::{self, Generator, extreme};
use fastrand::Rng;
use serde::{Serialize, de::DeserializeOwned};
use serde_json::{Value as Json, json};
use vkrepro_api::{Call, CallId, Class, Id, Kind, Type, Value, wire};
use vkrepro_format::container::{Trace, Writer};
use vkrepro_tracking::{Entry, Snapshot};

/// Returns a changed copy, or `None` if it found nothing to change.
pub type Mutation = fn(&mut Rng, &[u8]) -> Option<Vec<u8>>;

/// Applies a mutation to libFuzzer's buffer, and returns the new size. One time in four it leaves
/// the input to libFuzzer's own mutations.
pub fn in_place(change: Mutation, data: &mut [u8], size: usize, max_size: usize, seed: u32) -> Option<usize> {
    let mut rng = Rng::with_seed(seed.into());
    let changed = (rng.u8(..4) > 0).then(|| change(&mut rng, &data[..size]))??;
    data[..max_size].get_mut(..changed.len())?.copy_from_slice(&changed);
    Some(changed.len())
}

/// Flips, overwrites, removes or inserts a few bytes.
pub fn bytes(rng: &mut Rng, input: &[u8]) -> Option<Vec<u8>> {
    let mut out = input.to_vec();
    let at = rng.choice(0..out.len())?;
    let span = at..out.len().min(at + rng.usize(1..9));
    match rng.u8(..10) {
        0..4 => out[at] ^= 1 << rng.u8(..8),
        4..6 => out[at] = extreme(rng, 1) as u8,
        6 => rng.fill(&mut out[span]),
        7 => out[span].fill(if rng.bool() { 0 } else { 0xff }),
        8 => drop(out.drain(span)),
        _ => drop(out.splice(at..at, input[span].iter().copied())),
    }
    (out != input).then_some(out)
}

/// Changes a value in one record, adds a call, or drops, repeats or moves a record.
pub fn records(rng: &mut Rng, input: &[u8]) -> Option<Vec<u8>> {
    let parts: Vec<(u8, &[u8])> = forge::split(input).collect();
    let mut all: Vec<Vec<u8>> = parts.iter().map(|(kind, body)| forge::record(*kind, body)).collect();
    let at = rng.choice(0..all.len())?;
    let decode = |(kind, body): &(u8, &[u8])| (*kind == CALL_RECORD).then(|| wire::decode(body).ok())?;
    let earlier: Vec<Call> = parts[..at].iter().filter_map(decode).collect();
    let objects: Vec<(Kind, Id)> = earlier.iter().flat_map(Call::outputs).collect();
    let choice = rng.u8(..10);
    let mut generator = Generator { rng, objects: &objects, plausible: true };
    match (choice, decode(&parts[at])) {
        (0, _) => reorder(rng, &mut all, at),
        (1 | 2, next) => all.insert(at, written(Entry::Call(new_call(&mut generator, next)?))?),
        (_, Some(mut call)) => {
            for _ in 0..generator.rng.u8(1..4) {
                change_call(&mut generator, &mut call);
            }
            all[at] = written(Entry::Call(call))?;
        }
        (_, None) => all[at] = written(changed_entry(rng, &all[at])?)?,
    }
    Some(all.concat())
}

/// Changes a value in one line of a dump, or drops, repeats or moves a line.
pub fn dump(rng: &mut Rng, input: &[u8]) -> Option<Vec<u8>> {
    let mut lines: Vec<String> = str::from_utf8(input).ok()?.lines().map(String::from).collect();
    let at = rng.choice(0..lines.len())?;
    if rng.u8(..10) == 0 {
        reorder(rng, &mut lines, at);
    } else {
        let mut line = serde_json::from_str(&lines[at]).ok()?;
        change_json(rng, &mut line);
        lines[at] = line.to_string();
    }
    Some(lines.join("\n").into())
}

fn reorder<T: Clone>(rng: &mut Rng, items: &mut Vec<T>, at: usize) {
    let (item, choice) = (items[at].clone(), rng.u8(..3));
    if choice != 0 {
        items.remove(at);
    }
    if choice != 1 {
        items.insert(rng.usize(..=items.len()), item);
    }
}

fn written(entry: Entry) -> Option<Vec<u8>> {
    let mut writer = Writer::new(Records::default());
    writer.write(entry).ok()?;
    Some(writer.sink.0)
}

/// Before a command, another for the same command buffer; anywhere else, any other call.
fn new_call(generator: &mut Generator<'_>, next: Option<Call>) -> Option<Call> {
    let recording =
        next.filter(|next| next.id.class() == Class::Command || next.id == CallId::vkEndCommandBuffer);
    let fitting = CallId::ALL.iter().filter(|id| (id.class() == Class::Command) == recording.is_some());
    let id = generator.rng.choice(fitting.copied().collect::<Vec<_>>())?;
    let mut call = generator.call(id);
    recording.into_iter().for_each(|next| call.set_subject(next.subject()));
    Some(call)
}

fn change_call(generator: &mut Generator<'_>, call: &mut Call) {
    if generator.rng.u8(..40) == 0 {
        call.result = extreme(generator.rng, 8);
    }
    let mut fields = 0;
    call.walk(&mut |owner| fields += owner.def.fields.len());
    let mut countdown = 0..generator.rng.usize(..fields.max(1)) + 1;
    call.walk_mut(&mut |owner| {
        let def = owner.def;
        for (field, value) in owner.entries_mut() {
            if countdown.next().is_none() || !countdown.is_empty() {
                continue;
            }
            let rng = &mut *generator.rng;
            if let (Type::Next, Value::List(links)) = (field.ty, &mut *value) {
                let extension = rng.choice(def.extensions().collect::<Vec<_>>());
                links.extend(extension.map(|extension| generator.link(extension).into()));
            } else if let Value::Bytes(old) = value {
                *old = bytes(rng, old).unwrap_or_default();
            } else if field.optional && rng.u8(..8) == 0 {
                *value = Value::Null;
            } else if let Some(item) = rng.choice(value.items_mut()) {
                *item = match (field.ty, rng.bool()) {
                    (Type::Handle(_), true) => {
                        rng.choice(generator.objects).map_or(Id::NULL, |any| any.1).into()
                    }
                    (Type::U32 | Type::I32 | Type::U64, true) => extreme(rng, field.ty.size()).into(),
                    _ => generator.element(field),
                };
            }
        }
    });
}

fn changed_entry(rng: &mut Rng, record: &[u8]) -> Option<Entry> {
    fn changed<T: Serialize + DeserializeOwned>(rng: &mut Rng, value: T) -> Option<T> {
        let mut json = serde_json::to_value(value).ok()?;
        change_json(rng, &mut json);
        serde_json::from_value(json).ok()
    }
    let entry = Trace::from_bytes(forge::file(record)).ok()?.entries().next()?.ok()?;
    match entry {
        Entry::Call(_) => None,
        Entry::HostWrite(write) => changed(rng, write).map(Entry::HostWrite),
        Entry::Restore(snapshot) if rng.u8(..8) == 0 => Some(Entry::Check(snapshot)),
        Entry::Check(snapshot) if rng.u8(..8) == 0 => Some(Entry::Restore(snapshot)),
        Entry::Restore(snapshot) if rng.bool() => with_new_span(rng, snapshot).map(Entry::Restore),
        Entry::Check(snapshot) if rng.bool() => with_new_span(rng, snapshot).map(Entry::Check),
        Entry::Restore(snapshot) => changed(rng, snapshot).map(Entry::Restore),
        Entry::Check(snapshot) => changed(rng, snapshot).map(Entry::Check),
        Entry::ImageFacts(facts) => changed(rng, facts).map(Entry::ImageFacts),
        Entry::Fact(fact) => changed(rng, fact).map(Entry::Fact),
    }
}

/// Gives some bytes of a part another quality. The part keeps its size, and so still fits.
fn with_new_span(rng: &mut Rng, mut snapshot: Snapshot) -> Option<Snapshot> {
    let spans = &mut rng.choice(&mut snapshot.parts)?.spans;
    let at = rng.choice(0..spans.len())?;
    let length = if rng.bool() { spans[at].0 } else { rng.u64(..=spans[at].0) };
    spans[at].0 -= length;
    spans.insert(at + rng.usize(..2), (length, random::quality(rng)));
    Some(snapshot)
}

/// Goes down a random path, and changes what is at its end.
fn change_json(rng: &mut Rng, json: &mut Json) {
    let descends = rng.u8(..16) > 0;
    match json {
        Json::Object(object) if descends => {
            rng.choice(object.values_mut()).into_iter().for_each(|inner| change_json(rng, inner))
        }
        Json::Array(items) if descends => {
            rng.choice(items).into_iter().for_each(|item| change_json(rng, item))
        }
        Json::Array(items) if !items.is_empty() => reorder(rng, items, 0),
        Json::Number(_) if descends => {
            let bytes = 1 << rng.u8(..4);
            *json = extreme(rng, bytes).into();
        }
        _ => *json = stray_json(rng),
    }
}

fn stray_json(rng: &mut Rng) -> Json {
    const WORDS: [&str; 10] =
        ["", "0x", "VK_WHOLE_SIZE", "NaN", "undefined", "exact", "drawn", "computed", "depth", "stencil"];
    match rng.u8(..10) {
        0 => Json::Null,
        1 => json!([]),
        2 => json!(-1),
        3 => json!(1e300),
        4 => extreme(rng, 8).into(),
        5 => json!(random::quality(rng)),
        _ => json!(rng.choice(WORDS)),
    }
}
