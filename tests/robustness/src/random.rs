//! Well-formed calls and structs with random values, made from the API tables.

use fastrand::Rng;
use vkrepro_api::texel::{Aspect, Texel};
use vkrepro_api::{Call, CallId, F, FORMATS, Field, Id, Kind, Len, Shape, Struct, StructDef, Type, Value};
use vkrepro_tracking::{Counter, Grade, Grid, Quality};

/// No array that has a count field is longer than this.
const LONGEST: u64 = 3;

pub struct Generator<'a> {
    pub rng: &'a mut Rng,
    /// The objects that handles name. Where there is none of the kind, any id is taken.
    pub objects: &'a [(Kind, Id)],
    /// Whether most numbers are small and most pointers set, as in a call that would do something.
    pub plausible: bool,
}

/// A number of `bytes` bytes, most often one at which arithmetic goes wrong.
pub fn extreme(rng: &mut Rng, bytes: usize) -> u64 {
    let number = match rng.u8(..6) {
        0 => rng.u64(..5),
        1 => rng.u64(..300),
        2 => u64::MAX - rng.u64(..5),
        3 => rng.u64(..),
        _ => (1u64 << rng.usize(..8 * bytes)) + 1 - rng.u64(..3),
    };
    number & u64::MAX >> (64 - 8 * bytes)
}

const ASPECTS: [Aspect; 6] =
    [Aspect::Color, Aspect::Depth, Aspect::Stencil, Aspect::Plane0, Aspect::Plane1, Aspect::Plane2];

/// Any grade, mostly with a grid of any format and aspect, whether or not the two go together.
pub fn quality(rng: &mut Rng) -> Quality {
    let counters = [Counter::Any, Counter::Samples, Counter::Primitives, Counter::Statistics, Counter::Time];
    let grades = [
        Grade::Undefined,
        Grade::Exact,
        Grade::Cleared([(); 4].map(|()| extreme(rng, 4) as u32)),
        Grade::Drawn,
        Grade::Computed,
        Grade::Counted(counters[rng.usize(..counters.len())]),
    ];
    let aspect = if rng.bool() { Aspect::Color } else { ASPECTS[rng.usize(..ASPECTS.len())] };
    let texel = Texel { format: FORMATS[rng.usize(..FORMATS.len())].value, aspect };
    let grid = Grid { texel, phase: extreme(rng, 1) as u8, pitch: extreme(rng, 8) };
    Quality { grade: grades[rng.usize(..grades.len())], grid: (rng.u8(..4) > 0).then_some(grid) }
}

/// Makes one in `odds` of the pointers null, at any depth, whether or not Vulkan allows it there.
pub fn null_pointers(rng: &mut Rng, source: &mut Struct, odds: u8) {
    source.walk_mut(&mut |owner| {
        for (field, value) in owner.entries_mut() {
            let is_pointer = matches!(
                (field.ty, field.shape),
                (Type::Text, Shape::One) | (_, Shape::Pointer | Shape::Array(_))
            );
            if is_pointer && rng.u8(..odds) == 0 {
                *value = Value::Null;
            }
        }
    });
}

impl Generator<'_> {
    pub fn call(&mut self, id: CallId) -> Call {
        Call { id, args: self.structure(id.params()), result: 0 }
    }

    pub fn structure(&mut self, def: &'static StructDef) -> Struct {
        let mut made = self.link(def);
        let has_chain = made.field(F::pNext).is_some();
        let extensions: Vec<_> = if has_chain { def.extensions().collect() } else { Vec::new() };
        for _ in 0..self.rng.usize(..3) {
            if let Some(extension) = self.rng.choice(&extensions) {
                made.push_link(self.link(extension));
            }
        }
        made
    }

    /// A struct with an empty chain.
    pub fn link(&mut self, def: &'static StructDef) -> Struct {
        let mut made = Struct::new(def);
        let stored =
            def.fields.iter().enumerate().filter(|(_, field)| !matches!(field.ty, Type::Next | Type::Skip));
        for (at, field) in stored.clone() {
            let value = match field.shape {
                Shape::One => self.element(field),
                Shape::Fixed(count) => self.elements(field, count.into()),
                Shape::Pointer if !self.is_null(field) => self.element(field),
                _ => continue,
            };
            made.put(at, value);
        }
        for (at, field) in stored {
            let Shape::Array(len) = field.shape else { continue };
            let count = self.count(&mut made, field, len);
            if !self.is_null(field) {
                made.put(at, self.elements(field, count));
            }
        }
        for (at, arm) in def.fields.iter().enumerate().filter_map(|(at, field)| Some((at, field.arm(def)?))) {
            let value = if arm.is_selected(&made) { self.element(&def.fields[at]) } else { Value::Null };
            made.put(at, value);
        }
        made
    }

    fn is_null(&mut self, field: &Field) -> bool {
        field.optional && self.rng.u8(..if self.plausible { 8 } else { 3 }) == 0
    }

    /// Makes the fields that give an array's length small, and returns the length.
    fn count(&mut self, owner: &mut Struct, array: &Field, len: Len) -> u64 {
        let shrink = |owner: &mut Struct, at: usize, most: u64| {
            let count = owner.values_mut()[at].num() % (most + 1);
            owner.put(at, count.into());
            count
        };
        match len {
            Len::Field(at) => shrink(owner, at.into(), LONGEST),
            Len::Strided(at, stride) => {
                owner.put(stride.into(), (array.ty.size() as u64).into());
                shrink(owner, at.into(), LONGEST)
            }
            Len::Const(count) => count.into(),
            Len::SampleWords(at) => shrink(owner, at.into(), 64).div_ceil(32),
            Len::Inside(at, count) => {
                owner.values_mut()[usize::from(at)].as_struct_mut().map_or(0, |inner| {
                    let at = inner.def.position(count).expect("the table names a field that the struct has");
                    shrink(inner, at, LONGEST)
                })
            }
            Len::Own if array.is_by_geometry() => owner.geometry_counts().sum(),
            Len::Own => self.rng.u64(..=LONGEST),
        }
    }

    fn elements(&mut self, field: &Field, count: u64) -> Value {
        match field.ty {
            Type::Byte => Value::Bytes((0..count).map(|_| self.rng.u8(..)).collect()),
            Type::Char => Value::Bytes((0..count).map(|_| self.rng.u8(1..)).collect()),
            _ => (0..count).map(|_| self.element(field)).collect(),
        }
    }

    /// One value of the field's type.
    pub fn element(&mut self, field: &Field) -> Value {
        let tame = self.rng.u8(..8) < if self.plausible { 7 } else { 4 };
        match field.ty {
            Type::Struct(def) => self.structure(def).into(),
            Type::Text => Value::Bytes((0..self.rng.u8(..6)).map(|_| self.rng.u8(1..)).collect()),
            Type::AnyHandle => Id::NULL.into(),
            Type::Handle(kind) => {
                let fitting = self.objects.iter().filter(|(own, _)| *own == kind && !field.output);
                let fitting: Vec<Id> = fitting.map(|(_, id)| *id).collect();
                self.rng.choice(fitting).unwrap_or_else(|| Id(self.rng.u64(1..1000))).into()
            }
            Type::Enum(def) | Type::Flags(def) | Type::Flags64(def) if tame => {
                let early = self.plausible && self.rng.bool();
                let values = &def.values[..def.values.len().min(if early { 3 } else { usize::MAX })];
                self.rng.choice(values).map_or(0, |known| known.value()).into()
            }
            Type::Bool if tame => self.rng.bool().into(),
            _ if tame => self.rng.choice([0u64, 0, 0, 1, 1, 1, 2, 4, 16]).unwrap_or(0).into(),
            ty => extreme(self.rng, ty.size()).into(),
        }
    }
}
