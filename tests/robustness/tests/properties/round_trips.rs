//! Every call and struct in the API tables comes back the same from bytes, JSON and C memory.

use fastrand::Rng;
use vkrepro_api::{Call, CallId, Id, Kind, Len, Rule, Shape, Struct, Type, Value, structs, wire};
use vkrepro_format::codec::{Arena, Lifter, Objects, Source, json};
use vkrepro_robustness::{SameIds, random::Generator};

const ROUNDS: usize = 30;

/// A process in which each handle is its own id.
struct Process;

impl Objects for Process {
    fn is_secondary(&self, _: Id) -> bool {
        true
    }
    fn subpass_uses(&self, _: Id, _: u32) -> (bool, bool) {
        (true, true)
    }
}

impl Source for Process {
    fn id(&mut self, _: Kind, handle: u64) -> Id {
        Id(handle)
    }
    fn new_id(&mut self, _: Kind, handle: u64) -> Id {
        Id(handle)
    }
    fn left_out(&mut self, what: String) {
        panic!("{what} was left out");
    }
}

fn each_call(mut test: impl FnMut(Call)) {
    let mut generator = Generator { rng: &mut Rng::with_seed(1), objects: &[], plausible: false };
    CallId::ALL.iter().for_each(|id| (0..ROUNDS).for_each(|_| test(generator.call(*id))));
}

fn each_struct(mut test: impl FnMut(Struct)) {
    let mut generator = Generator { rng: &mut Rng::with_seed(2), objects: &[], plausible: false };
    structs::ALL.iter().for_each(|def| (0..ROUNDS).for_each(|_| test(generator.structure(def))));
}

fn through_wire(call: &Call) {
    let mut body = Vec::new();
    wire::encode(call, &mut body);
    assert_eq!(wire::decode(&body).unwrap(), *call);
}

fn through_json(source: &Struct) {
    let text = json::from_struct(source, true).to_string();
    assert_eq!(json::to_struct(source.def, &serde_json::from_str(&text).unwrap()).unwrap(), *source);
}

fn structs_in(value: &Value) -> impl Iterator<Item = &Struct> {
    value.items().iter().filter_map(Value::as_struct)
}

/// Requires equality, apart from what a driver never reads: outputs, pointers that a rule may
/// ignore, arrays that the layer measures itself, and links that only carry results back.
fn assert_lifted(source: &Struct, lifted: &Struct) {
    assert_eq!(source.def, lifted.def);
    let carries_results = |link: &Struct| {
        link.def.fields.iter().any(|field| matches!(field.ty, Type::Skip) && field.shape == Shape::Pointer)
    };
    for ((field, own), (_, other)) in source.entries().zip(lifted.entries()) {
        let place = (source.def.name, field.name.as_str());
        let may_go = field.output || field.rule != Rule::Always || field.shape == Shape::Array(Len::Own);
        match field.ty {
            _ if may_go && *other == Value::Null => {}
            Type::Struct(_) | Type::Next => {
                let kept = |inner: &&Struct| !matches!(field.ty, Type::Next) || !carries_results(inner);
                let inner: Vec<_> = structs_in(own).filter(kept).collect();
                assert_eq!(own.count().map(|_| inner.len()), other.count(), "{place:?}");
                inner.iter().zip(structs_in(other)).for_each(|(own, other)| assert_lifted(own, other));
            }
            _ => assert_eq!(own, other, "{place:?}"),
        }
    }
}

#[test]
fn calls_survive_the_wire() {
    each_call(|call| through_wire(&call));
}

/// The wire has no form for a struct alone, so each goes in a call that may chain it.
#[test]
fn every_link_of_every_call_survives_the_wire() {
    let mut generator = Generator { rng: &mut Rng::with_seed(3), objects: &[], plausible: false };
    each_call(|mut call| {
        let mut heads = Vec::new();
        call.walk(&mut |owner| heads.push(owner.def));
        let names: Vec<&str> = heads.iter().map(|def| def.name).collect();
        heads.retain(|def| def.extends.iter().all(|head| !names.contains(head)));
        call.walk_mut(&mut |owner| {
            if let Some(at) = heads.iter().position(|def| *def == owner.def) {
                heads.swap_remove(at).extensions().for_each(|def| owner.push_link(generator.link(def)));
            }
        });
        through_wire(&call);
    });
}

#[test]
fn calls_and_structs_survive_json() {
    each_call(|call| through_json(&call));
    each_struct(|source| through_json(&source));
}

#[test]
fn calls_survive_c_memory() {
    each_call(|call| {
        let (arena, mut lifted) = (Arena::default(), Call::new(call.id));
        let slots = arena.lower(&call, &SameIds).unwrap();
        // SAFETY: the slots are this call's, and point into the arena and the call.
        unsafe { Lifter::new(&mut Process).inputs(call.id, &slots, &mut lifted) };
        assert_lifted(&call, &lifted);
    });
}

#[test]
fn structs_survive_c_memory() {
    each_struct(|source| {
        let arena = Arena::default();
        let lowered = arena.lower_struct(&source, &SameIds).unwrap();
        // SAFETY: it is a struct of this type, and points into the arena and the source.
        assert_lifted(&source, &unsafe { Lifter::new(&mut Process).structure(source.def, lowered) });
    });
}
