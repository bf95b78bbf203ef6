//! Follows what atomic operations return through a shader, to find the stores whose place they decide.

use rustc_hash::{FxHashMap, FxHashSet};
use spirv::Op;

#[derive(Default)]
pub struct Tickets {
    /// Values that are made from such a result, pointers that they index, and variables that hold one.
    marked: FxHashSet<u32>,
    /// For a pointer into a variable, that variable.
    variables: FxHashMap<u32, u32>,
    /// Whether any result is used.
    pub are_used: bool,
}

impl Tickets {
    /// For an instruction that writes through no pointer.
    pub fn read(&mut self, opcode: Op, operands: &[u32]) {
        use Op::*;
        let (result, inputs) = match (opcode, operands) {
            (AccessChain | InBoundsAccessChain | PtrAccessChain, [_, id, base, indices @ ..]) => {
                let variable = self.variables.get(base).copied();
                self.variables.insert(*id, variable.unwrap_or(*base));
                (id, if variable.is_some() || opcode == PtrAccessChain { &operands[2..] } else { indices })
            }
            (Load, [_, id, pointer, ..]) => {
                (id, std::slice::from_ref(self.variables.get(pointer).unwrap_or(pointer)))
            }
            (CompositeExtract, [_, id, whole, ..]) => (id, std::slice::from_ref(whole)),
            (ExtInst, [_, id, _, _, inputs @ ..]) => (id, inputs),
            (
                IAdd
                | ISub
                | IMul
                | UDiv
                | UMod
                | ShiftLeftLogical
                | ShiftRightLogical
                | BitwiseAnd
                | BitwiseOr
                | Bitcast
                | UConvert
                | SConvert
                | ConvertUToPtr
                | Select
                | Phi
                | CopyObject
                | CompositeConstruct
                | GroupNonUniformBroadcast
                | GroupNonUniformBroadcastFirst
                | GroupNonUniformShuffle
                | SubgroupFirstInvocationKHR,
                [_, id, inputs @ ..],
            ) => (id, inputs),
            _ => return,
        };
        if inputs.iter().any(|id| self.marked.contains(id)) {
            self.are_used = true;
            self.marked.insert(*result);
        }
    }

    /// For an instruction that writes through a pointer. Returns whether a ticket decides where.
    pub fn write(&mut self, opcode: Op, pointer: u32, operands: &[u32]) -> bool {
        let is_placed = self.variables.contains_key(&pointer) && self.marked.contains(&pointer);
        match (opcode, operands) {
            (Op::Store, [_, value, ..]) if self.marked.contains(value) => {
                self.are_used = true;
                self.marked.insert(self.variables.get(&pointer).copied().unwrap_or(pointer));
            }
            (Op::Store | Op::CopyMemory | Op::CopyMemorySized | Op::AtomicStore, _) => {}
            (_, [_, result, ..]) => _ = self.marked.insert(*result),
            _ => {}
        }
        is_placed
    }
}
