//! `vkrepro_format::contents`, `execute` and `ledger`.

use crate::{Least, Most, any};
use rangemap::RangeSet;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;
use std::hash::Hash;
use std::ops::Range;
use std::sync::Arc;
use vkrepro_format::contents::{Contents, Footprint, Painter};
use vkrepro_format::execute::{
    BufferImageCopy, Condition, Effect, Executor, FlatCommand, Listener, Ownership, Pass, Region, Space,
    Step, Written,
};
use vkrepro_format::ledger::Ledger;
use vkrepro_format::state::{Batch, Image, ImageView, QueryPool, RenderPass, State, Subpass};
use vkrepro_format::texel::{Aspect, Texel};
use vkrepro_format::{Call, Entry, HostWrite, Id, Part, Plane, Quality, Snapshot, Struct, contents, execute};

fn footprint() {
    all_fields! { Footprint:
        resources: BTreeSet<Id>, reads: BTreeMap<Id, RangeSet<u64>>, writes: BTreeMap<Id, RangeSet<u64>>,
        restores: BTreeMap<Id, Snapshot>, layouts_before: BTreeMap<(Id, Plane), u32>
    }
    implements! { Footprint: Default, Send, Sync }
}

fn painter<'a>() {
    implements! { Painter<'a>: Listener, Send, Sync }
    let _: fn(&'a State, &'a mut Contents, Id) -> Painter<'a> = Painter::new;
    let _: fn(Painter<'a>) -> Footprint = Painter::finish;
    let _: fn(&mut Painter<'a>, Id) = Painter::demand;
}

fn contents() {
    implements! { Contents: Default, Send, Sync }
    let _: fn(&Contents, &State, Id) -> Option<Part> = Contents::whole_buffer;
    let _: fn(&Contents, Id) -> bool = Contents::is_released;
    let _: fn(&mut Contents, Id) = Contents::clean;
    let _: fn(&mut Contents) = Contents::clean_all;
    let _: fn(&mut Contents, &State, Id) -> Option<Snapshot> = Contents::take_checkpoint;
    let _: fn(&Contents, &State, Id, Plane) -> u32 = Contents::layout;
    let _: fn(&mut Contents, &State, &HostWrite) = Contents::host_wrote;
    let _: fn(&Contents, &BTreeMap<Id, RangeSet<u64>>) -> Vec<(Id, Range<u64>, Quality)> =
        Contents::qualities_of;
    let _: fn(&mut Contents, Vec<(Id, Range<u64>, Quality)>) = Contents::repaint;
    let _: fn(&mut Contents, &State, &Snapshot) = Contents::restored;
    let _: fn(&mut Contents, &State) = Contents::forget;
    fn dirty(this: &Contents) -> impl Iterator<Item = (Id, Id)> + '_ {
        Contents::dirty(this)
    }
}

fn condition() {
    all_fields! { Condition: region: Region, inverted: bool }
    implements! { Condition: Clone, Copy, Send, Sync }
}

fn effect<'a>() {
    variants! { Effect<'a>:
        Read(Region), Write(Region, Written<'a>), Copy { from: Region, to: Region },
        Resolve { from: Region, to: Region }, Blit { from: Region, to: Region, texel: Texel },
        Layout { image: Id, plane: Plane, old: u32, new: u32, ownership: Ownership }, Barrier(Option<Id>)
    }
    implements! { Effect<'a>: Clone, Copy, Send, Sync }
    let _: for<'s> fn(&'s Effect<'a>) -> Option<&'s Region> = Effect::source;
    let _: for<'s> fn(&'s Effect<'a>) -> Option<&'s Region> = Effect::target;
}

impl Listener for Least {
    fn effect(&mut self, _: Effect<'_>) {
        any()
    }
}

impl Listener for Most {
    fn batch(&mut self, _: &Batch) {
        any()
    }
    fn step(&mut self, _: &Step<'_>) {
        any()
    }
    fn effect(&mut self, _: Effect<'_>) {
        any()
    }
}

fn ownership() {
    variants! { Ownership: Kept, Release, Acquire, Import }
    implements! { Ownership: Clone, Copy, Eq, PartialEq, Send, Sync }
}

fn step<'a>() {
    all_fields! { Step<'a>: index: u64, call: &'a Call, pass: Option<&'a Pass>, depth: u32 }
    implements! { Step<'a>: Send, Sync }
}

fn written<'a>() {
    variants! { Written<'a>:
        Fill(u32), Bytes(&'a [u8]), Clear { texel: Texel, value: [u32; 4], condition: Option<Condition> },
        Undefined, Shaded(Quality), Unknown(Quality)
    }
    implements! { Written<'a>: Clone, Copy, Send, Sync }
}

fn flat_command() {
    all_fields! { FlatCommand:
        index: u64, call: Call, in_pass: bool, reads: Vec<Region>, writes: Vec<Region>, replaces: Vec<Region>,
        discards: Vec<Region>, transitions: Vec<(Id, Plane, [u32; 2])>
    }
    implements! { FlatCommand: Clone, Send, Sync }
}

fn pass() {
    some_fields! { Pass:
        description: Arc<RenderPass>, dynamic: bool, views: Vec<Id>, area: Struct, layers: u32,
        current: usize, unmapped: Vec<usize>
    }
    implements! { Pass: Clone, Send, Sync }
    let _: fn(&Pass) -> Option<&Subpass> = Pass::subpass;
    let _: fn(&Pass) -> u32 = Pass::view_mask;
    let _: fn(&Pass, Aspect, u32) -> Option<usize> = Pass::attachment_for;
    let _: for<'a> fn(&Pass, &'a State, usize) -> Option<&'a ImageView> = Pass::view;
}

fn region() {
    all_fields! { Region: resource: Id, space: Space, offset: u64, size: [u64; 3], pitch: [u64; 2] }
    implements! { Region: Clone, Copy, Debug, PartialEq, Send, Sync }
    let _: fn(Id, Space, Range<u64>) -> Option<Region> = Region::linear;
    let _: fn(&State, Id, u64, u64) -> Option<Region> = Region::buffer;
    let _: fn(&State, Id, u64, [u64; 3], [u64; 2]) -> Option<Region> = Region::buffer_rows;
    let _: fn(&QueryPool, Id, u32, u32) -> Option<Region> = Region::queries;
    let _: fn(&Image, Id, Plane) -> Option<Region> = Region::plane;
    let _: fn(&Image, Id, Plane, [u64; 3], [u64; 3]) -> Option<Region> = Region::elements;
    let _: fn(&Region) -> Range<u64> = Region::bounds;
    let _: fn(&Region) -> u64 = Region::bytes;
    let _: fn(Region, Region) -> (Region, Region) = Region::paired;
    let _: fn(Region, u64) -> Option<Region> = Region::slice;
    let _: fn(&Region, Space, &Range<u64>) -> bool = Region::overlaps;
    fn runs(this: Region) -> impl Iterator<Item = Range<u64>> {
        Region::runs(this)
    }
    fn runs_onto(this: Region, other: Region) -> impl Iterator<Item = (Range<u64>, u64)> {
        Region::runs_onto(this, other)
    }
}

fn space() {
    variants! { Space: Memory(Id), Plane(Id, Plane), Queries(Id) }
    implements! { Space: Clone, Copy, Debug, Eq, Hash, Ord, PartialEq, PartialOrd, Send, Sync }
    let _: fn(Space) -> Id = Space::owner;
}

fn buffer_image_copy() {
    some_fields! { BufferImageCopy: planes: Vec<Plane>, size: [u64; 3], pitch: [u64; 2] }
    implements! { BufferImageCopy: Send, Sync }
    let _: fn(&Image, &Struct) -> BufferImageCopy = BufferImageCopy::new;
    let _: fn(&BufferImageCopy) -> u64 = BufferImageCopy::bytes;
    let _: fn(&BufferImageCopy, &Image) -> bool = BufferImageCopy::fits;
    fn row_offsets(this: &BufferImageCopy, nth: usize) -> impl Iterator<Item = u64> + '_ {
        BufferImageCopy::row_offsets(this, nth)
    }
}

fn executor<'a, L: Listener + 'a>() {
    let _: fn(&'a State, &'a mut L) -> Executor<'a, L> = Executor::new;
    let _: fn(&mut Executor<'a, L>, &Batch) = Executor::run_batch;
    let _: fn(&mut Executor<'a, L>, Id) = Executor::run;
    let _: fn(&mut Executor<'a, L>, &Call, u64) = Executor::run_host_command;
}

fn ledger() {
    implements! { Ledger: Default, Send, Sync }
    let _: fn(&mut Ledger, &State, &Entry) = Ledger::observe;
    let _: fn(&mut Ledger, &State, &Call) = Ledger::observe_call;
    let _: fn(&mut Ledger, Id) = Ledger::release;
    let _: fn(&mut Ledger, &State) -> Vec<Entry> = Ledger::opening;
    let _: fn(&mut Ledger, &State, &Call) -> (Vec<Entry>, Option<Call>) = Ledger::admit;
    fn require(this: &mut Ledger, state: &State, ids: impl IntoIterator<Item = Id>) -> Vec<Entry> {
        Ledger::require(this, state, ids)
    }
}

fn in_contents() {
    let _: fn(&State, Id, &Part) -> Option<(Space, u64)> = contents::part_space;
}

fn in_execute() {
    let _: &dyn Listener = &Least;
    let _: fn(&State, Id) -> Vec<FlatCommand> = execute::flatten;
    let _: fn(&Image, &Struct) -> u64 = execute::host_copy_bytes;
}
