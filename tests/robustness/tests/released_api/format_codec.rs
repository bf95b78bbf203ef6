//! `vkrepro_format::codec`.

use crate::{Least, any};
use vkrepro_format::api::{CallId, Kind, StructDef, Type};
use vkrepro_format::codec::{Arena, Handles, Lifter, Objects, Source, json, lines, wire};
use vkrepro_format::container::Trace;
use vkrepro_format::{Call, Entry, Id, Result, Struct, Value, codec};

fn lifter<'a, S: Source + 'a>() {
    let _: fn(&'a mut S) -> Lifter<'a, S> = Lifter::new;
    let _: unsafe fn(&mut Lifter<'a, S>, CallId, &[u64; 12], &mut Call) = Lifter::inputs;
    let _: unsafe fn(&mut Lifter<'a, S>, &[u64; 12], &mut Call) = Lifter::outputs;
    let _: unsafe fn(&mut Lifter<'a, S>, &'static StructDef, *const u8) -> Struct = Lifter::structure;
}

impl Source for Least {
    fn id(&mut self, _: Kind, _: u64) -> Id {
        any()
    }
    fn new_id(&mut self, _: Kind, _: u64) -> Id {
        any()
    }
    fn left_out(&mut self, _: String) {
        any()
    }
}

fn arena() {
    implements! { Arena: Default, Send }
    let _: fn(&mut Arena) = Arena::reset;
    fn lower(this: &Arena, call: &Call, handles: &impl Handles) -> Result<[u64; 12]> {
        Arena::lower(this, call, handles)
    }
    fn lower_struct(this: &Arena, source: &Struct, handles: &impl Handles) -> Result<*mut u8> {
        Arena::lower_struct(this, source, handles)
    }
}

impl Handles for Least {
    fn handle(&self, _: Kind, _: Id) -> Option<u64> {
        any()
    }
}

impl Objects for Least {
    fn is_secondary(&self, _: Id) -> bool {
        any()
    }
    fn subpass_uses(&self, _: Id, _: u32) -> (bool, bool) {
        any()
    }
}

fn in_json() {
    let _: fn(&Struct, bool) -> serde_json::Value = json::from_struct;
    let _: fn(&[u8]) -> String = json::hex;
    let _: fn(&'static StructDef, &serde_json::Value) -> Result<Struct> = json::to_struct;
    let _: fn(Type, &serde_json::Value) -> Result<Value> = json::to_element;
}

fn in_lines() {
    let _: fn(u64, u64, &Call, bool) -> serde_json::Value = lines::from_call;
    let _: fn(&Trace, Entry) -> Result<serde_json::Value> = lines::from_other;
    fn parse(text: &str) -> impl Iterator<Item = Result<Entry>> + '_ {
        lines::parse(text)
    }
}

fn in_wire() {
    let _: fn(&mut Vec<u8>, u64) = wire::put_number;
    let _: fn(&mut &[u8]) -> Result<u64> = wire::take_number;
    let _: for<'a> fn(&mut &'a [u8], u64) -> Result<&'a [u8]> = wire::take_bytes;
    let _: fn(&Call, &mut Vec<u8>) = wire::encode;
    let _: fn(&[u8]) -> Result<(CallId, Id)> = wire::peek;
    let _: fn(&[u8]) -> Result<Call> = wire::decode;
    let _: fn(&[u8], &mut Call) -> Result<()> = wire::decode_into;
}

fn in_codec() {
    let _: &dyn Source = &Least;
    let _: unsafe fn(&'static StructDef, *const u8) -> Struct = codec::lift_struct;
    let _: &dyn Handles = &Least;
    let _: &dyn Objects = &Least;
    fn check_pointers(call: &Call, objects: &impl Objects) -> Result<()> {
        codec::check_pointers(call, objects)
    }
}
