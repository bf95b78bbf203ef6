//! Reads from a shader what it declares and which bindings it may write. Any words are accepted.

use rustc_hash::{FxHashMap, FxHashSet};
use spirv::{Capability, Decoration, ExecutionMode, Op, StorageClass};

const HEADER_WORDS: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default, Debug)]
pub enum Access {
    #[default]
    None,
    Read,
    Write,
}

#[derive(Default)]
pub struct Shader {
    /// Major and minor SPIR-V version.
    pub version: (u8, u8),
    pub capabilities: Vec<u32>,
    pub extensions: Vec<String>,
    /// Set, binding and what the shader may do with it.
    pub bindings: Vec<(u32, u32, Access)>,
    /// What it may do through buffer device addresses.
    pub addresses: Access,
    /// The workgroup size, where it is given as plain numbers.
    pub local_size: Option<[u32; 3]>,
}

pub fn words(code: &[u8]) -> Vec<u32> {
    code.as_chunks().0.iter().map(|word| u32::from_le_bytes(*word)).collect()
}

/// Whether the code is SPIR-V from its first word to its last, so that what it declares can be trusted.
pub(super) fn is_readable(code: &[u8]) -> bool {
    let words = words(code);
    let length: usize = instructions(&words).map(|(_, operands)| 1 + operands.len()).sum();
    words.first() == Some(&spirv::MAGIC_NUMBER) && HEADER_WORDS + length == words.len()
}

/// Each instruction's opcode, if it is a known one, and operands.
pub fn instructions(module: &[u32]) -> impl Iterator<Item = (Option<Op>, &[u32])> {
    let mut words = module.get(HEADER_WORDS..).unwrap_or_default();
    std::iter::from_fn(move || {
        let (first, operands) = words.split_off(..(words.first()? >> u16::BITS) as usize)?.split_first()?;
        Some((Op::from_u32((*first as u16).into()), operands))
    })
}

/// Whether it asks how long a buffer's last array is.
pub fn asks_for_a_length(code: &[u8]) -> bool {
    instructions(&words(code)).any(|(opcode, _)| opcode == Some(Op::ArrayLength))
}

/// The pointer that an instruction writes through.
pub fn written_pointer(opcode: Op, operands: &[u32]) -> Option<u32> {
    let updates = (Op::AtomicExchange as u32..=Op::AtomicXor as u32).contains(&(opcode as u32));
    match opcode {
        Op::Store
        | Op::CopyMemory
        | Op::CopyMemorySized
        | Op::AtomicStore
        | Op::CooperativeMatrixStoreKHR => operands.first().copied(),
        Op::AtomicFMinEXT | Op::AtomicFMaxEXT | Op::AtomicFAddEXT => operands.get(2).copied(),
        _ => operands.get(2).copied().filter(|_| updates),
    }
}

#[derive(Default)]
struct Reflection {
    shader: Shader,
    bindings: FxHashMap<u32, u32>,
    sets: FxHashMap<u32, u32>,
    read_only_members: FxHashMap<u32, FxHashSet<u32>>,
    /// Types and variables.
    read_only: FxHashSet<u32>,
    /// The types of buffer device addresses, and their values.
    addresses: FxHashSet<u32>,
}

impl Reflection {
    fn decorate(&mut self, target: u32, decoration: Option<Decoration>, operands: &[u32]) {
        match (decoration, operands) {
            (Some(Decoration::NonWritable), []) => _ = self.read_only.insert(target),
            (Some(Decoration::Binding), [binding]) => _ = self.bindings.insert(target, *binding),
            (Some(Decoration::DescriptorSet), [set]) => _ = self.sets.insert(target, *set),
            _ => {}
        }
    }

    fn read(&mut self, opcode: Option<Op>, operands: &[u32]) {
        if let Some(pointer) = opcode.and_then(|opcode| written_pointer(opcode, operands)) {
            if self.addresses.contains(&pointer) {
                self.shader.addresses = Access::Write;
            }
            return;
        }
        match (opcode, operands) {
            (Some(Op::ConvertUToAccelerationStructureKHR), _) => {
                self.shader.addresses = self.shader.addresses.max(Access::Read)
            }
            (Some(Op::Capability), [capability]) => self.shader.capabilities.push(*capability),
            (Some(Op::ExecutionMode), [_, mode, x, y, z]) if *mode == ExecutionMode::LocalSize as u32 => {
                self.shader.local_size = Some([*x, *y, *z]);
            }
            (Some(Op::Extension), name) => {
                let bytes = name.iter().flat_map(|word| word.to_le_bytes()).take_while(|byte| *byte != 0);
                self.shader.extensions.push(bytes.map(char::from).collect());
            }
            (Some(Op::Decorate), [target, decoration, rest @ ..]) => {
                self.decorate(*target, Decoration::from_u32(*decoration), rest);
            }
            (Some(Op::MemberDecorate), [target, member, decoration])
                if *decoration == Decoration::NonWritable as u32 =>
            {
                self.read_only_members.entry(*target).or_default().insert(*member);
            }
            (Some(Op::TypeStruct), [id, members @ ..])
                if self.read_only_members.get(id).is_some_and(|fixed| fixed.len() == members.len()) =>
            {
                self.read_only.insert(*id);
            }
            (Some(Op::TypePointer), [id, class, _])
                if *class == StorageClass::PhysicalStorageBuffer as u32 =>
            {
                self.addresses.insert(*id);
            }
            (Some(Op::TypeArray | Op::TypeRuntimeArray), [id, inner, ..])
            | (Some(Op::TypePointer), [id, _, inner]) => {
                self.read_only.extend(self.read_only.contains(inner).then_some(*id));
            }
            (Some(Op::Variable), [ty, id, ..]) if self.bindings.contains_key(id) => {
                let read_only = self.read_only.contains(ty) || self.read_only.contains(id);
                let access = if read_only { Access::Read } else { Access::Write };
                self.shader.bindings.push((
                    self.sets.get(id).copied().unwrap_or(0),
                    self.bindings[id],
                    access,
                ));
            }
            // An instruction whose result has an address's type yields an address.
            (_, [ty, id, ..]) if self.addresses.contains(ty) => _ = self.addresses.insert(*id),
            _ => {}
        }
    }
}

impl Shader {
    pub fn reflect(code: &[u8]) -> Shader {
        let words = words(code);
        let mut reflection = Reflection::default();
        for (opcode, operands) in instructions(&words) {
            reflection.read(opcode, operands);
        }
        let mut shader = reflection.shader;
        shader.version = words.get(1).map_or((1, 0), |word| ((word >> 16) as u8, (word >> 8) as u8));
        if shader.capabilities.contains(&(Capability::PhysicalStorageBufferAddresses as u32)) {
            shader.addresses = shader.addresses.max(Access::Read);
        }
        shader
    }
}
