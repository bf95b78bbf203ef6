//! The four ways in: a file, one call, a dump, and records for the reference model.

use crate::forge::{self, Records};
use fastrand::Rng;
use vkrepro_api::{Id, Kind, Result, limits, wire};
use vkrepro_format::codec::{Arena, Handles, check_pointers, json, lines};
use vkrepro_format::container::{Trace, Writer};
use vkrepro_format::text;
use vkrepro_replay::plan::Plan;
use vkrepro_replay::{Backend, NoDevice, Observer, Options, Readings};
use vkrepro_tracking::state::State;
use vkrepro_tracking::{DeviceInfo, Entry, Part, Snapshot, Tracker};
use vkrepro_verify::compare::Strictness;

/// A few bytes may state gigabytes of zeros and stay within the limits. Loading those would test
/// only the machine, so data between this size and the limit is passed over.
const LARGEST_LOADED: u64 = 16 << 20;

fn is_bulky(bytes: u64) -> bool {
    (LARGEST_LOADED..=limits::DATA_BYTES).contains(&bytes)
}

/// Every object is alive, and its handle is its id.
pub struct SameIds;

impl Handles for SameIds {
    fn handle(&self, _: Kind, id: Id) -> Option<u64> {
        Some(id.0)
    }
}

/// Opens a trace file, loads its data and follows its entries. Returns the trace's warning.
pub fn container(file: &[u8]) -> Result<Option<String>> {
    let trace = Trace::from_bytes(file.to_vec())?;
    let summary = trace.summary();
    std::hint::black_box((summary.frames(), summary.start(), trace.ending(), trace.stored_bytes()));
    trace.verify()?;
    let mut tracker = Tracker::default();
    for entry in trace.entries() {
        let mut entry = entry?;
        for data in entry.data_mut().into_iter().filter(|data| !is_bulky(data.len)) {
            assert_eq!(trace.load(data)?.len() as u64, data.len);
        }
        tracker.follow(&entry)?;
    }
    Ok(trace.warning().map(String::from))
}

/// Decodes one call, and requires that it comes back the same from bytes and from JSON.
pub fn call(body: &[u8]) -> Result<()> {
    let call = wire::decode(body)?;
    let mut encoded = Vec::new();
    wire::encode(&call, &mut encoded);
    assert_eq!(wire::decode(&encoded).expect("an encoded call decodes"), call);

    let line = lines::from_call(0, 0, &call, true).to_string();
    let line: serde_json::Value = serde_json::from_str(&line).expect("a dump is JSON");
    assert_eq!(json::to_struct(call.def, &line["args"]).expect("a dumped call assembles"), call.args);

    Arena::default().lower(&call, &SameIds)?;
    check_pointers(&call, &State::default())
}

/// Assembles a dump, and requires that the result can be read. Returns its records.
pub fn assemble(dump: &[u8]) -> Result<Vec<u8>> {
    let mut writer = Writer::new(Records::default());
    let mut written = 0;
    for entry in lines::parse(&text::decode(dump)?) {
        writer.write(entry?)?;
        written += 1;
    }
    let trace = Trace::from_bytes(forge::file(&writer.sink.0)).expect("an assembled trace opens");
    let read: Vec<Entry> = trace.entries().collect::<Result<_>>().expect("an assembled trace can be read");
    assert_eq!(read.len(), written);
    Ok(writer.sink.0)
}

/// Asks for every entry, so that the model supplies contents as well as judging them.
struct Recorder;

impl Observer for Recorder {
    fn wants_entries(&self) -> bool {
        true
    }
}

/// A device that gets some bytes of every checkpoint wrong, so that there are differences to judge.
struct Faulty(DeviceInfo, Rng);

impl Backend for Faulty {
    fn device(&self) -> Option<&DeviceInfo> {
        Some(&self.0)
    }

    fn read(&mut self, _: &Tracker, _: &Snapshot, expected: &[Vec<u8>]) -> vkrepro_replay::Result<Readings> {
        let rng = &mut self.1;
        let spoil = |bytes: &Vec<u8>| {
            let mut bytes = bytes.clone();
            let start = rng.usize(..=bytes.len());
            bytes[start..].iter_mut().take(rng.usize(..40)).for_each(|byte| *byte ^= 1 << rng.u8(..8));
            Some(bytes)
        };
        Ok(expected.iter().map(spoil).collect())
    }
}

/// Plans a replay of some records, runs them on the reference model with every usage check, and
/// then judges a faulty device by them. They need no blocks or checksums.
pub fn model(records: &[u8]) -> vkrepro_replay::Result<()> {
    let trace = Trace::from_bytes(forge::file(records))?;
    let planned = Plan::new(&trace, None).map(drop);
    if trace.entries().map_while(Result::ok).any(has_bulky_data) {
        return planned;
    }
    let options = Options { audit: true, ..Options::default() };
    vkrepro_replay::run(&trace, &mut NoDevice, &mut Recorder, options)?;
    let strictness = [Strictness::Default, Strictness::Exact, Strictness::Tolerance(0.01)][records.len() % 3];
    let mut device = Faulty(DeviceInfo::default(), Rng::with_seed(records.len() as u64));
    vkrepro_replay::run(&trace, &mut device, &mut Recorder, Options { strictness, ..Options::default() })?;
    planned
}

fn has_bulky_data(entry: Entry) -> bool {
    match entry {
        Entry::HostWrite(write) => is_bulky(write.data.len),
        Entry::Restore(snapshot) | Entry::Check(snapshot) => {
            snapshot.parts.iter().map(Part::size).any(is_bulky)
        }
        _ => false,
    }
}
