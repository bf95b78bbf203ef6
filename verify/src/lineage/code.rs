//! Reads from SPIR-V which inexact operations it has, and the types of what it stores. Any words are accepted.

use super::causes::Causes;
use super::shape::{Disguise, Number, Shape, Stores, Untyped};
use super::tickets::Tickets;
use rustc_hash::{FxHashMap, FxHashSet};
use spirv::{Decoration, ExecutionMode, ExecutionModel, GlslStd450Op as Glsl, Op, StorageClass};
use std::collections::BTreeMap;
use std::rc::Rc;
use vkrepro_tracking::state::{spirv_instructions, spirv_words, written_pointer};

/// Types that nest more deeply are taken for integers.
const DEEPEST: u32 = 32;
/// A shader that multiplies by this much or more, and has a sine and a fraction, makes random numbers.
const HASH_FACTOR: f32 = 1000.0;

#[derive(Default)]
pub struct Code {
    pub causes: Causes,
    /// Whether it reads images through samplers.
    pub samples: bool,
    /// By set and binding.
    pub stores: BTreeMap<(u32, u32), Rc<Stores>>,
    /// What may be in words that it writes without a block's layout: by address, as texels, or as feedback.
    pub untyped: Untyped,
}

#[derive(Default)]
struct Reader {
    code: Code,
    sets: FxHashMap<u32, u32>,
    bindings: FxHashMap<u32, u32>,
    strides: FxHashMap<u32, u32>,
    offsets: FxHashMap<(u32, u32), u32>,
    /// Each type's shape and depth. A pointer has its target's, and an array of blocks that of one.
    shapes: FxHashMap<u32, (Rc<Shape>, u32)>,
    with_floats: FxHashSet<u32>,
    /// The types of pointers to those.
    to_floats: FxHashSet<u32>,
    /// The types of addresses, and their values.
    addresses: FxHashSet<u32>,
    /// For a pointer, the variable that it is into.
    roots: FxHashMap<u32, u32>,
    variable_types: FxHashMap<u32, u32>,
    stored: FxHashSet<u32>,
    float_values: FxHashSet<u32>,
    tickets: Tickets,
    /// The variables in which those decide where a store goes.
    appended: FxHashSet<u32>,
    /// How it turns floats into integers' bits.
    disguise: Disguise,
    stores_by_address: bool,
    is_before_fragments: bool,
    /// A sine or cosine, a fraction, and a large factor.
    hash: [bool; 3],
}

impl Reader {
    fn shape_of(&self, ty: &u32) -> (Rc<Shape>, u32) {
        let known = self.shapes.get(ty).filter(|(_, depth)| *depth < DEEPEST && !self.addresses.contains(ty));
        known.cloned().unwrap_or_else(|| (Rc::new(Shape::Numbers(Number::Integer)), 0))
    }

    fn declare(&mut self, opcode: Op, operands: &[u32]) {
        let (id, inner, shape) = match (opcode, operands) {
            (Op::TypeFloat, [id, bits, ..]) => {
                self.with_floats.insert(*id);
                self.code.causes.set(Causes::HALF, *bits < 32 || self.code.causes.contains(Causes::HALF));
                let number = [(16, Number::Half), (32, Number::Float), (64, Number::DoubleLow)];
                let number =
                    number.iter().find(|(own, _)| own == bits).map_or(Number::Integer, |found| found.1);
                (id, &[][..], (Rc::new(Shape::Numbers(number)), 0))
            }
            (Op::TypeVector | Op::TypeMatrix | Op::TypeArray | Op::TypeRuntimeArray, [id, inner, ..]) => {
                let (element, depth) = self.shape_of(inner);
                let shape = match self.strides.get(id) {
                    Some(&stride) => Rc::new(Shape::Array { element, stride }),
                    None => element,
                };
                (id, std::slice::from_ref(inner), (shape, depth + 1))
            }
            (Op::TypeStruct, [id, types @ ..]) => {
                let member = |(ty, nth)| Some((*self.offsets.get(&(*id, nth))?, self.shape_of(ty).0));
                let mut members: Vec<_> = types.iter().zip(0..).filter_map(member).collect();
                members.sort_by_key(|(offset, _)| *offset);
                let depth = types.iter().map(|ty| self.shape_of(ty).1).max().unwrap_or(0);
                (id, types, (Rc::new(Shape::Struct(members)), depth + 1))
            }
            (Op::TypePointer, [id, class, inner]) => {
                self.addresses.extend((*class == StorageClass::PhysicalStorageBuffer as u32).then_some(*id));
                self.to_floats.extend(self.with_floats.contains(inner).then_some(*id));
                (id, &[][..], self.shape_of(inner))
            }
            _ => return,
        };
        self.with_floats.extend(inner.iter().any(|ty| self.with_floats.contains(ty)).then_some(*id));
        self.shapes.insert(*id, shape);
    }

    fn decorate(&mut self, target: u32, decoration: Option<Decoration>, operands: &[u32]) {
        match (decoration, operands) {
            (Some(Decoration::DescriptorSet), [set]) => _ = self.sets.insert(target, *set),
            (Some(Decoration::Binding), [binding]) => _ = self.bindings.insert(target, *binding),
            (Some(Decoration::ArrayStride), [stride]) => _ = self.strides.insert(target, *stride),
            (Some(Decoration::RelaxedPrecision), _) => self.code.causes |= Causes::HALF,
            (Some(Decoration::XfbBuffer), _) => self.code.untyped.disguise |= Disguise::FLOAT,
            _ => {}
        }
    }

    fn extended(&mut self, function: Glsl) {
        use Glsl::*;
        match function {
            Sin | Cos => (self.hash[0], self.code.causes) = (true, self.code.causes | Causes::TRANSCENDENTAL),
            Fract => self.hash[1] = true,
            Tan | Asin | Acos | Atan | Atan2 | Sinh | Cosh | Tanh | Asinh | Acosh | Atanh | Pow | Exp
            | Exp2 | Log | Log2 => self.code.causes |= Causes::TRANSCENDENTAL,
            PackHalf2x16 => self.disguise |= Disguise::HALVES,
            PackUnorm4x8 | PackSnorm4x8 | PackUnorm2x16 | PackSnorm2x16 => self.disguise |= Disguise::BYTES,
            _ => {}
        }
    }

    fn store(&mut self, opcode: Op, pointer: u32, operands: &[u32]) {
        self.stored.extend(self.roots.get(&pointer));
        if self.addresses.contains(&pointer) {
            self.stores_by_address = true;
            let has_floats = operands.iter().any(|id| self.float_values.contains(id));
            self.code.untyped.disguise |= if has_floats { Disguise::FLOAT } else { Disguise::empty() };
        }
        if self.tickets.write(opcode, pointer, operands) {
            self.appended.extend(self.roots.get(&pointer));
            self.code.untyped.any_order |= self.addresses.contains(&pointer);
        }
    }

    fn read(&mut self, opcode: Op, operands: &[u32]) {
        self.tickets.read(opcode, operands);
        self.code.causes |= causes_of(opcode);
        self.code.samples |= is_sample(opcode);
        self.declare(opcode, operands);
        match (opcode, operands, written_pointer(opcode, operands)) {
            (.., Some(pointer)) => return self.store(opcode, pointer, operands),
            (Op::Decorate, [target, kind, rest @ ..], _) => {
                return self.decorate(*target, Decoration::from_u32(*kind), rest);
            }
            (Op::MemberDecorate, [target, member, kind, offset], _) if *kind == Decoration::Offset as u32 => {
                self.offsets.insert((*target, *member), *offset);
                return;
            }
            (Op::EntryPoint, [model, ..], _) => {
                self.is_before_fragments |= *model != ExecutionModel::Fragment as u32
            }
            (Op::ExecutionMode, [_, mode], _) if *mode == ExecutionMode::DepthReplacing as u32 => {
                self.code.causes |= Causes::SHAPES_COVERAGE;
            }
            (Op::Variable, [ty, id, ..], _) if self.bindings.contains_key(id) => {
                self.roots.insert(*id, *id);
                self.variable_types.insert(*id, *ty);
            }
            (
                Op::AccessChain | Op::InBoundsAccessChain | Op::PtrAccessChain | Op::CopyObject,
                [_, id, base, ..],
                _,
            ) => {
                self.roots.extend(self.roots.get(base).map(|root| (*id, *root)));
            }
            (Op::FunctionCall, [_, _, _, given @ ..], _) => {
                self.stored.extend(given.iter().filter_map(|id| self.roots.get(id)))
            }
            (Op::Constant, [ty, _, bits], _) if self.with_floats.contains(ty) => {
                self.hash[2] |= f32::from_bits(*bits).abs() >= HASH_FACTOR;
            }
            (Op::Bitcast, [ty, _, value], _)
                if self.float_values.contains(value) && !self.with_floats.contains(ty) =>
            {
                self.disguise |= Disguise::FLOAT;
            }
            (Op::ImageWrite, [_, _, texel, ..], _) if self.float_values.contains(texel) => {
                self.code.untyped.disguise |= Disguise::FLOAT
            }
            (Op::ExtInst, [ty, _, _, function, ..], _) => {
                self.code.causes |=
                    if self.with_floats.contains(ty) { Causes::ARITHMETIC } else { Causes::empty() };
                Glsl::from_u32(*function).into_iter().for_each(|function| self.extended(function));
            }
            _ => {}
        }
        if let [ty, id, ..] = operands {
            self.float_values.extend(self.with_floats.contains(ty).then_some(*id));
            self.addresses.extend((self.addresses.contains(ty) && opcode != Op::TypePointer).then_some(*id));
        }
    }
}

fn is_sample(opcode: Op) -> bool {
    let within = |first: Op, last: Op| (first as u32..=last as u32).contains(&(opcode as u32));
    within(Op::ImageSampleImplicitLod, Op::ImageSampleProjDrefExplicitLod)
        || within(Op::ImageGather, Op::ImageDrefGather)
        || within(Op::ImageSparseSampleImplicitLod, Op::ImageSparseDrefGather)
}

fn causes_of(opcode: Op) -> Causes {
    use Op::*;
    match opcode {
        FAdd
        | FSub
        | FMul
        | FDiv
        | FRem
        | FMod
        | FConvert
        | Dot
        | VectorTimesScalar
        | MatrixTimesScalar
        | VectorTimesMatrix
        | MatrixTimesVector
        | MatrixTimesMatrix
        | OuterProduct
        | AtomicFAddEXT
        | GroupNonUniformFAdd
        | GroupNonUniformFMul
        | CooperativeMatrixMulAddKHR => Causes::ARITHMETIC,
        DPdx | DPdy | Fwidth | DPdxFine | DPdyFine | FwidthFine | DPdxCoarse | DPdyCoarse | FwidthCoarse => {
            Causes::DERIVATIVES
        }
        Kill | TerminateInvocation | DemoteToHelperInvocation => Causes::THRESHOLD | Causes::SHAPES_COVERAGE,
        ImageSampleDrefImplicitLod
        | ImageSampleDrefExplicitLod
        | ImageSampleProjDrefImplicitLod
        | ImageSampleProjDrefExplicitLod
        | ImageDrefGather => Causes::THRESHOLD,
        // Like a triangle's coverage, what a ray hits near an edge is up to the device.
        TraceRayKHR | RayQueryInitializeKHR => Causes::RASTER | Causes::THRESHOLD,
        AtomicIAdd | AtomicIIncrement => Causes::ATOMIC_SUM,
        _ => Causes::empty(),
    }
}

impl Code {
    pub fn read(bytes: &[u8]) -> Code {
        let (mut reader, words) = (Reader::default(), spirv_words(bytes));
        for (opcode, operands) in spirv_instructions(&words) {
            opcode.into_iter().for_each(|opcode| reader.read(opcode, operands));
        }
        let (mut code, disguise) = (std::mem::take(&mut reader.code), reader.disguise);
        code.causes |= if reader.hash == [true; 3] { Causes::HASH } else { Causes::empty() };
        code.causes |= if code.samples && reader.is_before_fragments {
            Causes::SHAPES_COVERAGE
        } else {
            Causes::empty()
        };
        code.untyped.disguise |= if reader.stores_by_address { disguise } else { Disguise::empty() };
        code.causes |= if reader.tickets.are_used { Causes::ATOMIC_ORDER } else { Causes::empty() };
        for variable in &reader.stored {
            let place = (reader.sets.get(variable).copied().unwrap_or(0), reader.bindings[variable]);
            let ty = &reader.variable_types[variable];
            let shape = Some(reader.shape_of(ty).0);
            // Two variables at one binding may declare the same words in two ways.
            let stores = match code.stores.contains_key(&place) {
                true => Stores { disguise: disguise | Disguise::FLOAT, ..Stores::default() },
                false => Stores {
                    shape,
                    has_floats: reader.to_floats.contains(ty),
                    disguise,
                    any_order: reader.appended.contains(variable),
                },
            };
            code.stores.insert(place, Rc::new(stores));
        }
        code
    }
}
