//! What reflection finds in SPIR-V, on modules that are assembled word by word.

use spirv::{Capability, Decoration, ExecutionMode, Op, StorageClass};
use vkrepro_tracking::state::{Access, Shader};

const HEADER: [u32; 5] = [spirv::MAGIC_NUMBER, 0x0001_0500, 0, 100, 0];

const UINT: u32 = 1;
const BLOCK: u32 = 2;
const ARRAY: u32 = 3;
const POINTER: u32 = 4;
const VARIABLE: u32 = 5;
const ADDRESS: u32 = 6;
const MEMBER: u32 = 7;
const RESULT: u32 = 8;
/// Stands for any constant.
const VALUE: u32 = 9;

fn op(opcode: Op, operands: &[u32]) -> Vec<u32> {
    [&[(operands.len() as u32 + 1) << 16 | opcode as u32], operands].concat()
}

fn module(instructions: &[Vec<u32>]) -> Vec<u8> {
    HEADER.into_iter().chain(instructions.concat()).flat_map(u32::to_le_bytes).collect()
}

fn read_only_member(member: u32) -> Vec<u32> {
    op(Op::MemberDecorate, &[BLOCK, member, Decoration::NonWritable as u32])
}

/// A storage buffer at set 1, binding 3. `pointee` is its block of two members, or an array of them.
fn storage_buffer(decorations: &[Vec<u32>], pointee: u32) -> Vec<u8> {
    let class = StorageClass::StorageBuffer as u32;
    module(&[
        op(Op::Decorate, &[VARIABLE, Decoration::DescriptorSet as u32, 1]),
        op(Op::Decorate, &[VARIABLE, Decoration::Binding as u32, 3]),
        decorations.concat(),
        op(Op::TypeInt, &[UINT, 32, 0]),
        op(Op::TypeStruct, &[BLOCK, UINT, UINT]),
        op(Op::TypeRuntimeArray, &[ARRAY, BLOCK]),
        op(Op::TypePointer, &[POINTER, class, pointee]),
        op(Op::Variable, &[POINTER, VARIABLE, class]),
    ])
}

/// What a shader may do through addresses, if it makes `ADDRESS` and `MEMBER` and then does this.
fn through_addresses(instruction: Vec<u32>) -> Access {
    let code = module(&[
        op(Op::Capability, &[Capability::PhysicalStorageBufferAddresses as u32]),
        op(Op::TypePointer, &[POINTER, StorageClass::PhysicalStorageBuffer as u32, UINT]),
        op(Op::ConvertUToPtr, &[POINTER, ADDRESS, VALUE]),
        op(Op::PtrAccessChain, &[POINTER, MEMBER, ADDRESS, VALUE]),
        instruction,
    ]);
    Shader::reflect(&code).addresses
}

#[test]
fn declarations_are_read() {
    let name = [*b"SPV_", *b"KHR_", *b"x\0\0\0"].map(u32::from_le_bytes);
    let shader = Shader::reflect(&module(&[
        op(Op::Capability, &[Capability::Int64 as u32]),
        op(Op::Extension, &name),
        op(Op::ExecutionMode, &[RESULT, ExecutionMode::LocalSize as u32, 8, 4, 2]),
    ]));
    assert_eq!((shader.version, shader.local_size), ((1, 5), Some([8, 4, 2])));
    assert_eq!(shader.capabilities, [Capability::Int64 as u32]);
    assert_eq!(shader.extensions, ["SPV_KHR_x"]);
    assert_eq!(shader.addresses, Access::None);
}

#[test]
fn a_binding_is_writable_unless_all_of_it_is_marked() {
    let whole = op(Op::Decorate, &[VARIABLE, Decoration::NonWritable as u32]);
    for (decorations, access) in [
        (vec![], Access::Write),
        (vec![read_only_member(0)], Access::Write),
        (vec![read_only_member(0), read_only_member(0)], Access::Write),
        (vec![read_only_member(0), read_only_member(1)], Access::Read),
        (vec![whole], Access::Read),
    ] {
        for pointee in [BLOCK, ARRAY] {
            let shader = Shader::reflect(&storage_buffer(&decorations, pointee));
            assert_eq!(shader.bindings, [(1, 3, access)], "{decorations:?}");
        }
    }
}

#[test]
fn stores_and_atomics_through_an_address_are_writes() {
    for pointer in [ADDRESS, MEMBER] {
        let atomic = |opcode| op(opcode, &[UINT, RESULT, pointer, VALUE, VALUE, VALUE]);
        for instruction in [
            op(Op::Store, &[pointer, VALUE]),
            op(Op::CopyMemory, &[pointer, VARIABLE]),
            op(Op::AtomicStore, &[pointer, VALUE, VALUE, VALUE]),
            atomic(Op::AtomicExchange),
            atomic(Op::AtomicIAdd),
            atomic(Op::AtomicXor),
            atomic(Op::AtomicFAddEXT),
        ] {
            assert_eq!(through_addresses(instruction.clone()), Access::Write, "{instruction:?}");
        }
    }
}

#[test]
fn loads_through_an_address_and_stores_elsewhere_are_not_writes() {
    for instruction in [
        op(Op::Load, &[UINT, RESULT, ADDRESS]),
        op(Op::AtomicLoad, &[UINT, RESULT, ADDRESS, VALUE, VALUE]),
        op(Op::CopyMemory, &[VARIABLE, ADDRESS]),
        op(Op::Store, &[VARIABLE, ADDRESS]),
    ] {
        assert_eq!(through_addresses(instruction.clone()), Access::Read, "{instruction:?}");
    }
}

#[test]
fn a_cut_off_module_gives_its_whole_instructions() {
    let code = storage_buffer(&[], BLOCK);
    for end in 0..=code.len() {
        assert_eq!(Shader::reflect(&code[..end]).bindings.len(), usize::from(end == code.len()), "{end}");
    }
}

#[test]
fn an_unknown_instruction_is_passed_over_and_an_empty_one_ends_the_module() {
    let capability = op(Op::Capability, &[Capability::Shader as u32]);
    let found = |first| Shader::reflect(&module(&[first, capability.clone()])).capabilities.len();
    assert_eq!(found(vec![2 << 16 | 0xfffe, 0]), 1);
    assert_eq!(found(vec![0]), 0);
}

#[test]
fn garbage_is_survived() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let mut instruction = || {
            let operands = rng.u32(..6);
            let first = (operands + 1) << 16 | rng.u32(..256);
            [first].into_iter().chain((0..operands).map(|_| rng.u32(..40))).collect()
        };
        let mut code = module(&[(); 30].map(|()| instruction()));
        Shader::reflect(&code);
        rng.fill(&mut code);
        Shader::reflect(&code);
    }
}
