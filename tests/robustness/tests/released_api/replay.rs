//! `vkrepro_replay`.

use crate::{Least, Most, any};
use ash::vk;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{Debug, Display};
use std::ops::Range;
use std::rc::Rc;
use vkrepro_format::api::{CallId, Provider};
use vkrepro_format::container::Trace;
use vkrepro_format::execute::{Effect, Pass, Space, Step};
use vkrepro_format::profile::Profile;
use vkrepro_format::state::{Batch, Map, State};
use vkrepro_format::texel::{Aspect, Channel, Clear, Layout, Texel};
use vkrepro_format::{
    Call, Data, DeviceInfo, Entry, HostWrite, Id, Outcome, Part, Quality, Snapshot, Struct, Tracker,
};
use vkrepro_replay::compare::{Elements, Mismatch, Rules, Shape, Strictness};
use vkrepro_replay::findings::{
    Blame, Bounds, CallRef, Difference, Drawn, Evidence, Missing, Spot, Totals, Violation,
};
use vkrepro_replay::gpus::{Gpu, Gpus};
use vkrepro_replay::model::{Cell, Content, Doubt, Model};
use vkrepro_replay::plan::{Enabled, Plan};
use vkrepro_replay::portable::Role;
use vkrepro_replay::usage::Auditor;
use vkrepro_replay::{
    Backend, Error, NoDevice, Observer, Options, OtherTrace, Player, Position, Progress, Readings, Result,
    compare, gpus, portable, usage,
};

fn strictness() {
    variants! { Strictness: Default, Exact, Tolerance(f64) }
    implements! { Strictness:
        Clone, Copy, Debug, Default, DeserializeOwned, PartialEq, Send, Serialize, Sync
    }
}

fn mismatch() {
    all_fields! { Mismatch: ranges: Vec<Range<usize>>, drawn: Drawn, drawn_verdict: Option<String> }
    implements! { Mismatch: Default, Send, Sync }
}

fn rules() {
    all_fields! { Rules: strictness: Strictness, same_driver: bool }
    implements! { Rules: Clone, Copy, Send, Sync }
    let _: fn(Rules, &Part, Shape, &[u8], &[u8]) -> Mismatch = Rules::compare;
}

fn elements() {
    all_fields! { Elements: layout: Layout, range: Range<usize> }
    implements! { Elements: Clone, Send, Sync }
    let _: fn(Range<usize>, Quality, Shape) -> Elements = Elements::of;
}

fn call_ref() {
    all_fields! { CallRef: index: u64, call: String }
    implements! { CallRef: Clone, Debug, DeserializeOwned, Display, Eq, PartialEq, Send, Serialize, Sync }
    let _: fn(u64, CallId) -> CallRef = CallRef::new;
}

fn blame() {
    variants! { Blame: ReplayDevice, CaptureDevice, Application, Unknown }
    implements! { Blame: Clone, Copy, Debug, DeserializeOwned, Eq, PartialEq, Send, Serialize, Sync }
    let _: fn(Blame) -> &'static str = Blame::party;
}

fn difference() {
    all_fields! { Difference:
        resource: String, resource_id: u64, frame: u64, submit: u64, checkpoint: u64, place: Spot, count: u64,
        expected: String, actual: String, blame: Blame, reason: String, written_by: Vec<CallRef>
    }
    implements! { Difference: Clone, Debug, DeserializeOwned, Send, Serialize, Sync }
    let _: fn(&Difference) -> String = Difference::location;
}

fn spot() {
    variants! { Spot:
        Image { format: String, aspect: Aspect, mip: u32, layer: u32, bounds: Bounds, at: [u64; 3],
                sample: u64 },
        Buffer { offset: u64, size: u64, ranges: Vec<[u64; 2]>, at: u64 }, Query { query: u64 }
    }
    implements! { Spot: Clone, Debug, DeserializeOwned, Send, Serialize, Sync }
}

fn bounds() {
    all_fields! { Bounds: x: u64, y: u64, z: u64, width: u64, height: u64, depth: u64 }
    implements! { Bounds: Clone, Copy, Debug, DeserializeOwned, Send, Serialize, Sync }
}

fn evidence<'a>() {
    all_fields! { Evidence<'a>:
        expected: &'a [u8], actual: &'a [u8], image: Option<(Texel, [u64; 3])>, samples: u64, offset: u64
    }
    implements! { Evidence<'a>: Send, Sync }
}

fn missing() {
    all_fields! { Missing: what: String, first_needed_by: CallRef }
    implements! { Missing: Clone, Debug, DeserializeOwned, Send, Serialize, Sync }
}

fn violation() {
    all_fields! { Violation: vuid: String, call: CallRef, message: String }
    implements! { Violation: Clone, Debug, DeserializeOwned, Eq, PartialEq, Send, Serialize, Sync }
}

fn totals() {
    all_fields! { Totals:
        checked: u64, frames: u64, calls: u64, compared_bytes: u64, left_out_bytes: u64, judged_bytes: u64,
        stored_bytes: u64, from_model: u64, drawn: Drawn
    }
    implements! { Totals: Clone, Debug, Default, DeserializeOwned, Send, Serialize, Sync }
}

fn drawn() {
    all_fields! { Drawn: texels: u64, rounded: u64, on_edges: u64, unexplained: u64, largest_patch: u64 }
    implements! { Drawn: Clone, Copy, Debug, Default, DeserializeOwned, Send, Serialize, Sync }
    let _: fn(&mut Drawn, Drawn) = Drawn::add;
}

fn gpus() {
    some_fields! { Gpus: instance: ash::Instance, all: Vec<Gpu> }
    implements! { Gpus: Send, Sync }
    let _: fn(Option<Box<dyn FnMut(String) + Send>>) -> Result<Gpus> = Gpus::open;
    let _: for<'s> fn(&'s Gpus, Option<&str>) -> Result<&'s Gpu> = Gpus::choose;
    let _: fn(&Gpus, &Gpu, &Struct) -> bool = Gpus::supports_image;
}

fn gpu() {
    all_fields! { Gpu: physical: vk::PhysicalDevice, profile: Profile }
    implements! { Gpu: Send, Sync }
}

fn cell() {
    all_fields! { Cell: write: Rc<_>, origin: u64, arrival: Option<Rc<_>> }
    implements! { Cell: Clone, Eq, PartialEq }
    let _: fn(Rc<_>, u64) -> Cell = Cell::new;
    let _: fn(&Cell) -> bool = Cell::is_known;
    let _: fn(&Cell, u64) -> usize = Cell::position;
    fn doubts(this: &Cell) -> impl Iterator<Item = &Doubt> {
        Cell::doubts(this)
    }
    fn writers(this: &Cell) -> impl Iterator<Item = (u64, CallId)> {
        Cell::writers(this)
    }
}

fn content() {
    variants! { Content: Unknown, Undefined, Fill(u32), Bytes(Vec<u8>), Stored(Rc<Data>), Cleared(Clear) }
}

fn doubt() {
    variants! { Doubt:
        Invalid { vuid: String }, Oversized, Race { with: (u64, CallId), rival: Option<Cell> }
    }
    implements! { Doubt: Clone }
    let _: fn(&Doubt) -> bool = Doubt::voids_result;
}

fn model<'a>() {
    some_fields! { Model<'a>: conditions: Option<Vec<(u64, bool)>> }
    let _: fn(&Model<'a>, &Cell, Range<u64>) -> Result<Option<Vec<u8>>> = Model::nearest;
    let _: fn(&Model<'a>, &Cell, u64, &[u8], Range<usize>, &Elements) -> Result<Vec<Range<usize>>> =
        Model::illegal;
    let _: fn(&Model<'a>, &State, &mut Snapshot) -> Result<()> = Model::supply;
    let _: fn(&'a Trace) -> Model<'a> = Model::new;
    let _: fn(&mut Model<'a>) -> Vec<Violation> = Model::take_violations;
    let _: fn(&mut Model<'a>) -> Vec<Violation> = Model::take_suspicions;
    let _: fn(&mut Model<'a>, &State, Id) = Model::audit;
    let _: fn(&mut Model<'a>, &State, u64, &Call, &Outcome) = Model::call;
    let _: fn(&mut Model<'a>, &State, &HostWrite) = Model::host_write;
    let _: fn(&mut Model<'a>, &State, &Snapshot) = Model::restore;
    let _: fn(&Model<'a>, &State, Space, Range<u64>) -> Vec<(Range<u64>, Cell)> = Model::known;
}

fn enabled() {
    all_fields! { Enabled:
        minor_version: u32, extensions: BTreeSet<Provider>, features: BTreeSet<&'static str>
    }
    implements! { Enabled: Default, Send, Sync }
    let _: fn(&Enabled, Provider) -> bool = Enabled::has;
    let _: fn(&Enabled, &[u16]) -> bool = Enabled::has_any;
    let _: fn(&Enabled) -> Struct = Enabled::device_create_info;
}

fn plan() {
    all_fields! { Plan:
        enabled: Enabled, unusable: FxHashSet<Id>, doomed: FxHashSet<u64>,
        attachment_clears: FxHashMap<u64, std::result::Result<usize, &'static str>>,
        formats: BTreeMap<u32, u32>, dropped_usage: Map<u32>, dropped_by_format: BTreeMap<u32, u32>,
        extents: Map<u64>, aliased: Map<u64>, opaque_addresses: Map<u64>,
        misaligned: FxHashSet<(Id, u64, u64)>, dynamic_ranges: FxHashSet<(Id, u64, u64)>,
        misaligned_dynamic: bool, emulates_push: bool, host_events: FxHashSet<Id>, queues: BTreeMap<u32, u32>,
        notes: BTreeSet<String>
    }
    implements! { Plan: Default, Send, Sync }
    let _: fn(&Trace, Option<(&Gpus, &Gpu)>) -> Result<Plan> = Plan::new;
}

fn role() {
    variants! { Role: Forward, Rebuild, Ignore }
    implements! { Role: Clone, Copy, Eq, PartialEq, Send, Sync }
}

fn auditor() {
    some_fields! { Auditor: violations: Vec<Violation>, suspicions: Vec<Violation> }
    implements! { Auditor: Default, Send, Sync }
    let _: fn(&mut Auditor, &Batch) = Auditor::start;
    let _: fn(&mut Auditor, &State, &Step<'_>) -> Option<String> = Auditor::step;
    let _: fn(&mut Auditor, &Effect<'_>) = Auditor::effect;
    let _: fn(&mut Auditor, &Snapshot) = Auditor::restore;
    let _: fn(&mut Auditor, Id) = Auditor::forget;
    let _: fn(&mut Auditor, &State, Id) = Auditor::audit;
}

fn error() {
    variants! { Error:
        Trace(vkrepro_format::Error), Setup(String), Unsupported(Vec<Missing>), Driver(vk::Result)
    }
    implements! { Error:
        Debug, Display, From<vk::Result>, From<vkrepro_format::Error>, From<vkrepro_snapshot::Error>, Send,
        Sync, std::error::Error
    }
}

fn other_trace<'a>() {
    implements! { OtherTrace<'a>: Backend }
    let _: fn(&'a Trace) -> Result<OtherTrace<'a>> = OtherTrace::new;
}

fn player<'a>() {
    implements! { Player<'a>: Backend }
    let _: fn(&Trace, &'a Gpus, &'a Gpu, &'a Progress) -> Result<Player<'a>> = Player::new;
}

fn position() {
    all_fields! { Position: index: u64, call: CallId, frame: u64, crossings: u64 }
    implements! { Position: Clone, Copy, Eq, PartialEq, Send, Sync }
    let _: fn(&Position) -> bool = Position::is_in_driver;
}

fn progress() {
    implements! { Progress: Default, Send, Sync }
    let _: fn(&Progress, u64, CallId) = Progress::enter;
    let _: fn(&Progress) = Progress::leave;
    let _: fn(&Progress, u64) = Progress::set_frame;
    let _: fn(&Progress) -> Position = Progress::position;
}

impl Backend for Least {
    fn device(&self) -> Option<&DeviceInfo> {
        any()
    }
}

impl Backend for Most {
    fn device(&self) -> Option<&DeviceInfo> {
        any()
    }
    fn follows_commands(&self) -> bool {
        any()
    }
    fn command(&mut self, _: &State, _: u64, _: &mut Call) -> Result<()> {
        any()
    }
    fn call(&mut self, _: &Tracker, _: u64, _: &Call, _: &Outcome) -> Result<()> {
        any()
    }
    fn host_write(&mut self, _: &State, _: &HostWrite, _: &mut [u8]) -> Result<()> {
        any()
    }
    fn restore(&mut self, _: &Tracker, _: &Snapshot, _: Vec<Vec<u8>>) -> Result<()> {
        any()
    }
    fn read(&mut self, _: &Tracker, _: &Snapshot, _: &[Vec<u8>]) -> Result<Readings> {
        any()
    }
    fn finish(&mut self, _: &State) -> Result<()> {
        any()
    }
    fn take_notes(&mut self) -> Vec<String> {
        any()
    }
}

fn no_device() {
    let _: NoDevice = NoDevice;
    implements! { NoDevice: Backend, Send, Sync }
}

impl Observer for Least {}

impl Observer for Most {
    fn difference(&mut self, _: Difference, _: &Evidence<'_>) {
        any()
    }
    fn violation(&mut self, _: Violation) {
        any()
    }
    fn suspicion(&mut self, _: Violation) {
        any()
    }
    fn note(&mut self, _: String) {
        any()
    }
    fn totals(&mut self, _: &Totals) {
        any()
    }
    fn wants_entries(&self) -> bool {
        any()
    }
    fn entry(&mut self, _: Entry) -> Result<()> {
        any()
    }
    fn inspect(&mut self, _: &Tracker, _: &mut dyn Backend, _: Id, _: Id, _: bool) -> Result<()> {
        any()
    }
}

fn options() {
    all_fields! { Options: strictness: Strictness, no_check: bool, audit: bool, inspect: bool, fill: bool }
    implements! { Options: Clone, Copy, Default, Send, Sync }
}

fn in_compare() {
    let _: fn(&Channel) -> f64 = compare::drawn_tolerance;
    let _: Shape = any::<Option<(Texel, [u64; 2])>>();
    let _: fn(&mut Vec<Range<usize>>, Range<usize>) = compare::push;
    let _: fn(&Layout, &[u8], &[u8], f64) -> bool = compare::is_within;
    fn scan(
        one: &[u8],
        other: &[u8],
        range: Range<usize>,
        size: usize,
        out: &mut Vec<Range<usize>>,
        accepts: impl Fn(&[u8], &[u8]) -> bool,
    ) {
        compare::scan(one, other, range, size, out, accepts)
    }
}

fn in_gpus() {
    let _: fn(&[&Profile], Option<&str>) -> Result<usize> = gpus::choose;
}

fn in_portable() {
    let _: fn(CallId) -> Role = portable::role;
    let _: fn(CallId) -> bool = portable::is_plain;
    let _: fn(&mut Call) -> Option<Call> = portable::normalize;
    let _: fn(u32) -> u32 = portable::layout;
    let _: fn(&Call) -> (Vec<u8>, Vec<u64>) = portable::host_copy_source;
    let _: fn(&State, Id) -> u32 = portable::barrier_aspects;
    fn map_families(owner: &mut Struct, own: u32, map: &impl Fn(u32) -> u32) {
        portable::map_families(owner, own, map)
    }
    fn host_commands(call: &Call, aspects_of: impl Fn(Id) -> u32, source: Id, offsets: &[u64]) -> Vec<Call> {
        portable::host_commands(call, aspects_of, source, offsets)
    }
}

fn in_usage() {
    let _: fn(&mut Call, usize) = usage::keep_valid_attachments;
    let _: fn(&State, &Call, Option<&Pass>) -> Option<&'static str> = usage::out_of_bounds;
}

fn in_root() {
    let _: Result<u8> = any::<std::result::Result<u8, Error>>();
    let _: &dyn Backend = &Least;
    let _: &dyn Observer = &Least;
    let _: Readings = any::<Vec<Option<Vec<u8>>>>();
    let _: fn(&Trace, &mut dyn Backend, &mut dyn Observer, Options) -> Result<()> = vkrepro_replay::run;
}
