//! Reads from a shader what it declares and which bindings it may write. Any words are accepted.

use rustc_hash::{FxHashMap, FxHashSet};

const HEADER_WORDS: usize = 5;
const OP_EXTENSION: u32 = 10;
const OP_EXECUTION_MODE: u32 = 16;
const OP_CAPABILITY: u32 = 17;
const OP_TYPE_ARRAY: u32 = 28;
const OP_TYPE_RUNTIME_ARRAY: u32 = 29;
const OP_TYPE_STRUCT: u32 = 30;
const OP_TYPE_POINTER: u32 = 32;
const OP_VARIABLE: u32 = 59;
const OP_STORE: u32 = 62;
const OP_COPY_MEMORY: u32 = 63;
const OP_DECORATE: u32 = 71;
const OP_MEMBER_DECORATE: u32 = 72;
const OP_ATOMIC_STORE: u32 = 228;
const OP_COOPERATIVE_MATRIX_STORE: u32 = 4458;
const LOCAL_SIZE: u32 = 17;
const NON_WRITABLE: u32 = 24;
const BINDING: u32 = 33;
const DESCRIPTOR_SET: u32 = 34;
const PHYSICAL_STORAGE_BUFFER: u32 = 5349;
const CAPABILITY_ADDRESSES: u32 = 5347;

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

fn instructions(mut words: &[u32]) -> impl Iterator<Item = (u32, &[u32])> {
    std::iter::from_fn(move || {
        let (first, operands) = words.split_off(..(words.first()? >> 16) as usize)?.split_first()?;
        Some((first & 0xffff, operands))
    })
}

/// The read-modify-write atomics, whose pointer is their third operand.
fn is_atomic_update(opcode: u32) -> bool {
    matches!(opcode, 229..=242 | 5614 | 5615 | 6035)
}

impl Shader {
    pub fn reflect(code: &[u8]) -> Shader {
        let words: Vec<u32> = code.as_chunks().0.iter().map(|word| u32::from_le_bytes(*word)).collect();
        let version = words.get(1).map_or((1, 0), |word| ((word >> 16) as u8, (word >> 8) as u8));
        let mut shader = Shader { version, ..Shader::default() };
        let mut decorations = FxHashMap::default();
        let mut fixed_members = FxHashMap::<u32, FxHashSet<u32>>::default();
        let (mut read_only, mut addresses) = (FxHashSet::default(), FxHashSet::default());
        for (opcode, operands) in instructions(words.get(HEADER_WORDS..).unwrap_or_default()) {
            match (opcode, operands) {
                (OP_CAPABILITY, [capability]) => shader.capabilities.push(*capability),
                (OP_EXECUTION_MODE, [_, LOCAL_SIZE, x, y, z]) => shader.local_size = Some([*x, *y, *z]),
                (OP_EXTENSION, name) => {
                    let bytes = name.iter().flat_map(|word| word.to_le_bytes()).take_while(|byte| *byte != 0);
                    shader.extensions.push(bytes.map(char::from).collect());
                }
                (OP_DECORATE, [target, NON_WRITABLE]) => _ = read_only.insert(*target),
                (OP_DECORATE, [target, kind @ (BINDING | DESCRIPTOR_SET), value]) => {
                    _ = decorations.insert((*target, *kind), *value)
                }
                (OP_MEMBER_DECORATE, [target, member, NON_WRITABLE]) => {
                    _ = fixed_members.entry(*target).or_default().insert(*member)
                }
                (OP_TYPE_STRUCT, [id, members @ ..])
                    if fixed_members.get(id).is_some_and(|fixed| fixed.len() == members.len()) =>
                {
                    read_only.insert(*id);
                }
                (OP_TYPE_POINTER, [id, PHYSICAL_STORAGE_BUFFER, _]) => _ = addresses.insert(*id),
                (OP_TYPE_ARRAY | OP_TYPE_RUNTIME_ARRAY, [id, inner, ..])
                | (OP_TYPE_POINTER, [id, _, inner]) => {
                    read_only.extend(read_only.contains(inner).then_some(*id));
                }
                (OP_VARIABLE, [ty, id, ..]) if decorations.contains_key(&(*id, BINDING)) => {
                    let access = if read_only.contains(ty) || read_only.contains(id) {
                        Access::Read
                    } else {
                        Access::Write
                    };
                    let set = decorations.get(&(*id, DESCRIPTOR_SET)).copied().unwrap_or(0);
                    shader.bindings.push((set, decorations[&(*id, BINDING)], access));
                }
                (
                    OP_STORE | OP_COPY_MEMORY | OP_ATOMIC_STORE | OP_COOPERATIVE_MATRIX_STORE,
                    [pointer, ..],
                ) if addresses.contains(pointer) => shader.addresses = Access::Write,
                (OP_STORE | OP_COPY_MEMORY | OP_ATOMIC_STORE | OP_COOPERATIVE_MATRIX_STORE, _) => {}
                (_, [_, _, pointer, ..]) if is_atomic_update(opcode) && addresses.contains(pointer) => {
                    shader.addresses = Access::Write
                }
                // An instruction whose result has an address's type yields an address.
                (_, [ty, id, ..]) if addresses.contains(ty) => _ = addresses.insert(*id),
                _ => {}
            }
        }
        if shader.capabilities.contains(&CAPABILITY_ADDRESSES) {
            shader.addresses = shader.addresses.max(Access::Read);
        }
        shader
    }
}
