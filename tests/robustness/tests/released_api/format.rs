//! `vkrepro_format`: values, entries, the tracker, and its small modules.

use crate::any;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Deref, DerefMut, Range};
use std::str::FromStr;
use vkrepro_format::api::{CallId, F, Field, Kind, Provider, StructDef};
use vkrepro_format::contents::{Contents, Footprint};
use vkrepro_format::profile::{FormatSupport, Profile, Profiles};
use vkrepro_format::range::{Span, Unit};
use vkrepro_format::state::{Batch, State};
use vkrepro_format::texel::{Aspect, Texel};
use vkrepro_format::{
    Call, Counter, Data, DeviceInfo, Ending, Entry, Error, Fact, Grade, Grid, HostLayout, HostWrite, Id,
    ImageFacts, Origin, Outcome, Part, Piece, Place, Plane, Quality, Result, Snapshot, Struct, Tracker,
    Value, limits, text,
};

fn profile() {
    all_fields! { Profile:
        index: usize, info: DeviceInfo, kind: String, extensions: BTreeSet<String>,
        features: BTreeSet<String>, limits: BTreeMap<String, Vec<f64>>,
        formats: BTreeMap<String, FormatSupport>
    }
    implements! { Profile: Clone, Debug, Default, DeserializeOwned, Send, Serialize, Sync }
    let _: fn(&Profile) -> u32 = Profile::minor_version;
    let _: fn(&Profile, Provider) -> bool = Profile::provides;
    let _: fn(&Profile, &str) -> Option<u64> = Profile::limit;
    let _: fn(&Profile, u32) -> FormatSupport = Profile::format;
    let _: fn(u32) -> u32 = Profile::features_for;
}

fn format_support() {
    all_fields! { FormatSupport: linear: u32, optimal: u32, buffer: u32 }
    implements! { FormatSupport:
        Clone, Copy, Debug, Default, DeserializeOwned, PartialEq, Send, Serialize, Sync
    }
}

fn profiles() {
    all_fields! { Profiles: devices: Vec<Profile> }
    implements! { Profiles: DeserializeOwned, Send, Serialize, Sync }
    let _: fn(&[u8]) -> Result<Profiles> = Profiles::parse;
}

fn unit() {
    variants! { Unit: Frames, Submits }
    implements! { Unit: Clone, Copy, Debug, Eq, PartialEq, Send, Sync }
    let _: fn(Unit) -> &'static str = Unit::noun;
}

fn span() {
    all_fields! { Span: first: u64, last: u64 }
    implements! { Span: Clone, Copy, Debug, Display, Eq, FromStr, PartialEq, Send, Sync }
    let _: fn(Span, u64) -> bool = Span::contains;
}

fn error() {
    variants! { Error:
        Io(std::io::Error), Foreign(&'static str), Newer(u32), Damaged { offset: u64, what: String },
        Invalid(String)
    }
    implements! { Error: Debug, Display, From<std::io::Error>, Send, Sync, std::error::Error }
}

fn outcome() {
    all_fields! { Outcome: ended: Vec<(Kind, Id)>, batches: Vec<Batch> }
    implements! { Outcome: Default, Send, Sync }
}

fn tracker() {
    all_fields! { Tracker: state: State, contents: Contents, calls: u64 }
    implements! { Tracker: Default, Send, Sync }
    let _: fn(&mut Tracker, &Entry) -> Result<Outcome> = Tracker::apply;
    let _: fn(&mut Tracker, &Call) -> Result<Outcome> = Tracker::apply_call;
    let _: fn(&mut Tracker, &Call, &[Batch]) -> Footprint = Tracker::paint;
    let _: fn(&mut Tracker, &[Id], Id) -> Footprint = Tracker::demand;
    let _: fn(&mut Tracker, &Entry) -> Result<(Outcome, Footprint)> = Tracker::follow;
    let _: fn(&Tracker, Id) -> Id = Tracker::any_queue;
}

fn call() {
    all_fields! { Call: id: CallId, args: Struct, result: u64 }
    implements! { Call: Clone, Debug, Deref<Target = Struct>, DerefMut, PartialEq, Send, Sync }
    let _: fn(CallId) -> Call = Call::new;
    let _: fn() -> Call = Call::full_barrier;
    let _: fn(&Call, CallId) -> Call = Call::recast;
    let _: fn(&Call) -> Id = Call::subject;
    let _: fn(&Call) -> bool = Call::failed;
    let _: fn(&Call) -> bool = Call::saw_completion;
    let _: fn(&Call) -> Id = Call::output;
    let _: fn(&Call) -> &Struct = Call::info;
    fn with(this: Call, name: F, value: impl Into<Value>) -> Call {
        Call::with(this, name, value)
    }
    fn outputs(this: &Call) -> impl Iterator<Item = (Kind, Id)> + '_ {
        Call::outputs(this)
    }
}

fn id() {
    let _: Id = Id(any::<u64>());
    implements! { Id:
        Clone, Copy, Debug, Default, DeserializeOwned, Display, Eq, Hash, Ord, PartialEq, PartialOrd, Send,
        Serialize, Sync
    }
    const _: Id = Id::NULL;
    let _: fn(Id) -> bool = Id::is_null;
    implements! { Value: From<Id> }
}

fn structure() {
    some_fields! { Struct: def: &'static StructDef }
    implements! { Struct: Clone, Debug, PartialEq, Send, Sync }
    let _: fn(&Struct, F) -> &Value = Struct::get;
    let _: fn(&Struct, F) -> bool = Struct::has;
    let _: fn(&Struct, F) -> u64 = Struct::u64;
    let _: fn(&Struct, F) -> u32 = Struct::u32;
    let _: fn(&Struct, F) -> i32 = Struct::i32;
    let _: fn(&Struct, F) -> f32 = Struct::f32;
    let _: fn(&Struct, F) -> bool = Struct::flag;
    let _: fn(&Struct, F) -> Id = Struct::id;
    let _: fn(&Struct, F) -> &Struct = Struct::at;
    let _: fn(&Struct) -> bool = Struct::is_empty;
    let _: fn(&Struct, F, usize) -> Option<u64> = Struct::nth;
    let _: fn(&Struct, F) -> &[u8] = Struct::bytes;
    let _: for<'s> fn(&'s Struct, &StructDef) -> &'s Struct = Struct::chained;
    let _: fn(&Struct) -> Vec<Id> = Struct::inputs;
    let _: fn(&'static StructDef) -> Struct = Struct::new;
    let _: fn(Id, Struct, u32, u32) -> Struct = Struct::image_barrier;
    let _: fn(&mut Struct, F) -> Option<&mut Value> = Struct::get_mut;
    let _: fn(&mut Struct, F, u32, u32) = Struct::change_bits;
    let _: fn(Struct, Struct) -> Struct = Struct::chain;
    let _: fn(&Struct, &'static StructDef) -> Struct = Struct::recast;
    implements! { Value: From<Struct> }
    fn any(this: &Struct, name: F, mask: impl Into<u64>) -> bool {
        Struct::any(this, name, mask)
    }
    fn structs(this: &Struct, name: F) -> impl Iterator<Item = &Struct> + Clone {
        Struct::structs(this, name)
    }
    fn nums(this: &Struct, name: F) -> impl Iterator<Item = u64> + Clone + '_ {
        Struct::nums(this, name)
    }
    fn ids(this: &Struct, name: F) -> impl Iterator<Item = Id> + Clone + '_ {
        Struct::ids(this, name)
    }
    fn entries(this: &Struct) -> impl Iterator<Item = (&'static Field, &Value)> {
        Struct::entries(this)
    }
    fn walk<'a>(this: &'a Struct, visit: &mut impl FnMut(&'a Struct)) {
        Struct::walk(this, visit)
    }
    fn set(this: &mut Struct, name: F, value: impl Into<Value>) {
        Struct::set(this, name, value)
    }
    fn with(this: Struct, name: F, value: impl Into<Value>) -> Struct {
        Struct::with(this, name, value)
    }
    fn structs_mut(this: &mut Struct, name: F) -> impl Iterator<Item = &mut Struct> {
        Struct::structs_mut(this, name)
    }
    fn retain(this: &mut Struct, name: F, keep: impl FnMut(&Value) -> bool) {
        Struct::retain(this, name, keep)
    }
    fn retain_structs(this: &mut Struct, name: F, keep: impl FnMut(&Struct) -> bool) {
        Struct::retain_structs(this, name, keep)
    }
    fn entries_mut(this: &mut Struct) -> impl Iterator<Item = (&'static Field, &mut Value)> {
        Struct::entries_mut(this)
    }
    fn walk_mut(this: &mut Struct, visit: &mut impl FnMut(&mut Struct)) {
        Struct::walk_mut(this, visit)
    }
}

fn value() {
    variants! { Value: Null, Num(u64), Bytes(Vec<u8>), List(Vec<Value>), Struct(Struct) }
    implements! { Value:
        Clone, Debug, From<&'static str>, From<Id>, From<Struct>, From<Vec<u8>>, From<bool>, From<i32>,
        From<u32>, From<u64>, FromIterator<u64>, PartialEq, Send, Sync
    }
    let _: fn(&Value) -> u64 = Value::num;
    let _: fn(&Value) -> &[Value] = Value::items;
    let _: fn(&mut Value) -> &mut [Value] = Value::items_mut;
    let _: fn(&Value) -> Option<&Struct> = Value::as_struct;
    let _: fn(&Value) -> &[u8] = Value::bytes;
    let _: fn(&Value) -> String = Value::text;
    let _: fn(&Value) -> Option<usize> = Value::count;
}

fn entry() {
    variants! { Entry:
        Call(Call), HostWrite(HostWrite), Restore(Snapshot), Check(Snapshot), ImageFacts(ImageFacts),
        Fact(Fact)
    }
    implements! { Entry: Clone, Debug, PartialEq, Send, Sync }
    let _: fn(&mut Entry) -> Vec<&mut Data> = Entry::data_mut;
    let _: fn(&Entry) -> Vec<Id> = Entry::inputs;
    let _: fn(&Entry) -> Option<&Call> = Entry::as_call;
}

fn data() {
    all_fields! { Data: len: u64, pieces: Vec<Piece> }
    implements! { Data:
        Clone, Debug, Default, DeserializeOwned, Eq, From<Vec<u8>>, PartialEq, Send, Serialize, Sync
    }
}

fn piece() {
    variants! { Piece: Zeros(u64), Chunk(u64), Inline(Vec<u8>) }
    implements! { Piece: Clone, Debug, DeserializeOwned, Eq, PartialEq, Send, Serialize, Sync }
}

fn host_write() {
    all_fields! { HostWrite: memory: Id, runs: Vec<(u64, u64)>, data: Data }
    implements! { HostWrite: Clone, Debug, DeserializeOwned, PartialEq, Send, Serialize, Sync }
    let _: fn(Id, &[Range<u64>], Data) -> HostWrite = HostWrite::new;
    fn ranges(this: &HostWrite) -> impl Iterator<Item = Range<u64>> + '_ {
        HostWrite::ranges(this)
    }
    fn split<'a>(this: &'a HostWrite, data: &'a [u8]) -> impl Iterator<Item = (u64, &'a [u8])> {
        HostWrite::split(this, data)
    }
}

fn snapshot() {
    all_fields! { Snapshot: resource: Id, queue: Id, parts: Vec<Part>, left_out: u64, origin: Origin }
    implements! { Snapshot: Clone, Debug, DeserializeOwned, PartialEq, Send, Serialize, Sync }
}

fn origin() {
    variants! { Origin: Device, Model }
    implements! { Origin: Clone, Copy, Debug, DeserializeOwned, Eq, PartialEq, Send, Serialize, Sync }
}

fn part() {
    all_fields! { Part: place: Place, spans: Vec<(u64, Quality)>, data: Data }
    implements! { Part: Clone, Debug, DeserializeOwned, PartialEq, Send, Serialize, Sync }
    let _: fn(&Part) -> u64 = Part::size;
    let _: fn(&Part) -> u64 = Part::offset;
    let _: fn(&Part, &[Range<usize>]) -> Part = Part::masked;
    let _: fn(&Part, Range<u64>) -> Option<Part> = Part::window;
    let _: fn(&Part) -> bool = Part::is_compared;
    let _: fn(&Part, &mut [u8]) = Part::scrub;
    fn ranges(this: &Part) -> impl Iterator<Item = (Range<usize>, Quality)> + '_ {
        Part::ranges(this)
    }
}

fn place() {
    variants! { Place: Bytes { offset: u64 }, Plane { plane: Plane, layout: u32 } }
    implements! { Place: Clone, Copy, Debug, DeserializeOwned, Eq, PartialEq, Send, Serialize, Sync }
}

fn plane() {
    all_fields! { Plane: aspect: Aspect, mip: u32, layer: u32 }
    implements! { Plane:
        Clone, Copy, Debug, DeserializeOwned, Eq, Hash, Ord, PartialEq, PartialOrd, Send, Serialize, Sync
    }
}

fn quality() {
    all_fields! { Quality: grade: Grade, grid: Option<Grid> }
    implements! { Quality: Clone, Copy, Debug, DeserializeOwned, Eq, PartialEq, Send, Serialize, Sync }
    const _: Quality = Quality::UNDEFINED;
    const _: Quality = Quality::EXACT;
    let _: fn(Grade, Texel) -> Quality = Quality::of;
    let _: fn(&Quality) -> bool = Quality::is_compared;
    let _: fn(Quality, u64, u64) -> Quality = Quality::moved;
}

fn grade() {
    variants! { Grade: Undefined, Exact, Cleared([u32; 4]), Drawn, Computed, Counted(Counter) }
    implements! { Grade: Clone, Copy, Debug, DeserializeOwned, Eq, PartialEq, Send, Serialize, Sync }
}

fn counter() {
    variants! { Counter: Any, Samples, Primitives, Statistics, Time }
    implements! { Counter: Clone, Copy, Debug, DeserializeOwned, Eq, PartialEq, Send, Serialize, Sync }
}

fn grid() {
    all_fields! { Grid: texel: Texel, phase: u8, pitch: u64 }
    implements! { Grid: Clone, Copy, Debug, DeserializeOwned, Eq, PartialEq, Send, Serialize, Sync }
}

fn image_facts() {
    all_fields! { ImageFacts: image: Id, size: u64, format_features: u32, linear: Vec<(Plane, HostLayout)> }
    implements! { ImageFacts: Clone, Debug, DeserializeOwned, PartialEq, Send, Serialize, Sync }
}

fn host_layout() {
    all_fields! { HostLayout: offset: u64, row_pitch: u64, slice_pitch: u64 }
    implements! { HostLayout: Clone, Copy, Debug, DeserializeOwned, Eq, PartialEq, Send, Serialize, Sync }
}

fn fact() {
    variants! { Fact:
        Program { name: String, vkrepro: String }, Device { device: Id, info: DeviceInfo },
        Hidden(Vec<String>), Unrecorded(String), Start { frames: u64, submits: u64 }, Signalled(Id),
        Failed { call: String, result: i32 }, Derived(String), End(Ending)
    }
    implements! { Fact: Clone, Debug, DeserializeOwned, PartialEq, Send, Serialize, Sync }
}

fn device_info() {
    all_fields! { DeviceInfo:
        name: String, driver: String, vendor_id: u32, device_id: u32, driver_version: u32, api_version: u32,
        device_api_version: u32, queue_families: Vec<(u32, u32)>, memory_types: Vec<u32>
    }
    implements! { DeviceInfo: Clone, Debug, Default, DeserializeOwned, PartialEq, Send, Serialize, Sync }
}

fn ending() {
    variants! { Ending: Exited, RangeDone, Quit(i32), Signal(i32), Stopped(String), Died }
    implements! { Ending: Clone, Debug, DeserializeOwned, Display, PartialEq, Send, Serialize, Sync }
    let _: fn(i32) -> String = Ending::signal_name;
    let _: fn(&Ending) -> bool = Ending::is_normal;
}

fn in_limits() {
    const _: u64 = limits::RECORD_BYTES;
    const _: u64 = limits::CALL_VALUES;
    const _: u32 = limits::NESTING;
    const _: usize = limits::CHAIN;
    const _: usize = limits::TEXT_BYTES;
    const _: u64 = limits::BLOCK_BYTES;
    const _: u64 = limits::DATA_BYTES;
    const _: u64 = limits::RESOURCE_BYTES;
    const _: u32 = limits::IMAGE_SIDE;
    const _: u64 = limits::SUBRESOURCES;
    const _: u64 = limits::IMAGE_ROWS;
    const _: u32 = limits::ELEMENTS;
    const _: u32 = limits::COMMAND_BUFFER_NESTING;
    const _: u64 = limits::SUBMITTED_COMMANDS;
    const _: u64 = limits::UNPACKED_BYTES;
    const _: u64 = limits::FACT_BYTES;
    const _: u64 = limits::SNAPSHOT_BYTES;
    const _: u64 = limits::ALLOCATED_BYTES;
    const _: u64 = limits::ID;
}

fn in_text() {
    let _: fn(&[u8]) -> Result<Cow<'_, str>> = text::decode;
}

fn in_root() {
    let _: Result<u8> = any::<std::result::Result<u8, Error>>();
    const _: u64 = vkrepro_format::UNFINISHED;
}
