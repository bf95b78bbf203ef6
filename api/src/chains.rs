//! Finds the structs that can stand in a `pNext` chain.

use crate::definitions::StructDef;
use crate::generated::structs;

impl StructDef {
    pub fn by_structure_type(value: u32) -> Option<&'static StructDef> {
        let all = structs::BY_STRUCTURE_TYPE;
        all.binary_search_by_key(&Some(value), |def| def.structure_type).ok().map(|at| all[at])
    }

    /// Everything that may be chained to this struct.
    pub fn extensions(&'static self) -> impl Iterator<Item = &'static StructDef> {
        structs::BY_STRUCTURE_TYPE.iter().copied().filter(|def| def.extends.contains(&self.name))
    }
}
