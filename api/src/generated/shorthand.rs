//! The shorthand that the tables are written in.

pub use crate::definitions::{EnumDef, Len, Limit, Rule, Shape::*, StructDef, Type::*};
use crate::definitions::{EnumValue, Field, Shape, Type};
pub use crate::names::{F, Kind};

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
