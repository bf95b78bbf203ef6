//! The fields whose form in C is not the one that a trace gives them: the arms of unions with a
//! selector, and arrays of pointers.

use crate::definitions::{Arm, Field, StructDef};
use crate::names::F;
use crate::value::{Struct, Value};

impl Arm {
    pub fn is_selected(&self, owner: &Struct) -> bool {
        owner.fields.get(self.selector).is_some_and(|selector| self.values.contains(&selector.num()))
    }
}

impl Field {
    #[inline]
    pub fn arm(&self, owner: &StructDef) -> Option<&'static Arm> {
        crate::generated::arms::find(owner, self.name)
    }

    /// Whether C has one pointer for each build, to an element for each of its geometries. A trace has all
    /// of those elements in one array.
    #[inline]
    pub fn is_by_geometry(&self) -> bool {
        matches!(self.name, F::ppBuildRangeInfos | F::ppMaxPrimitiveCounts)
    }
}

impl Struct {
    /// For a call that builds acceleration structures, how many geometries each has.
    pub fn geometry_counts(&self) -> impl Iterator<Item = u64> + '_ {
        let infos = self.field(F::pInfos).into_iter().flat_map(Value::items).filter_map(Value::as_struct);
        infos.map(|info| info.field(F::geometryCount).map_or(0, Value::num))
    }
}
