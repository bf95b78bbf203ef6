//! The shorthand that the tables are written in.

pub use crate::definitions::{EnumDef, Len, Limit, Rule, Shape::*, StructDef, Type::*};
use crate::definitions::{EnumValue, Field, Shape, Type};
pub use crate::names::{F, Kind};

/// `size_t`. A trace holds any number in the same form, whatever its width.
pub const SIZE: Type = if size_of::<usize>() == 8 { U64 } else { U32 };

/// A size or offset with 64-bit pointers, and with 32-bit ones where a 64-bit number is aligned to four bytes or to eight.
pub const fn p(wide: u16, packed: u16, aligned: u16) -> u16 {
    match (size_of::<usize>(), align_of::<u64>()) {
        (8, _) => wide,
        (_, 4) => packed,
        _ => aligned,
    }
}

pub const fn f(name: F, offset: u16, ty: Type, shape: Shape) -> Field {
    Field {
        name,
        offset,
        ty,
        shape,
        rule: Rule::Always,
        optional: false,
        nullable: false,
        output: false,
        limit: None,
    }
}

pub const fn v(value: i64, name: &'static str, providers: &'static [u16]) -> EnumValue {
    EnumValue::new(value, name, providers)
}

pub const fn d(
    name: &'static str,
    size: u16,
    structure_type: Option<u32>,
    providers: &'static [u16],
    aliases: &'static [(&'static str, &'static [u16])],
    extends: &'static [&'static str],
    fields: &'static [Field],
) -> StructDef {
    StructDef { name, size, structure_type, providers, aliases, extends, fields }
}

impl Field {
    pub(super) const fn optional(self) -> Field {
        Field { optional: true, ..self }
    }

    pub(super) const fn nullable(self) -> Field {
        Field { nullable: true, ..self }
    }

    pub(super) const fn output(self) -> Field {
        Field { output: true, ..self }
    }

    pub(super) const fn when(self, rule: Rule) -> Field {
        Field { rule, ..self }
    }

    pub(super) const fn limit(self, limit: Limit) -> Field {
        Field { limit: Some(limit), ..self }
    }
}
