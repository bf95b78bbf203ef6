//! A call's arguments as a tree of plain values, shaped by the API tables.
//!
//! The tree is for code that treats every call alike, such as the codecs. Code that gives a call
//! meaning looks at it through the typed views.

use crate::definitions::{Field, Len, Shape, StructDef, Type};
use crate::names::F;
use serde::{Deserialize, Serialize};

/// An object's name in a trace. Ids count from 1 and are never used twice.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Default, Serialize, Deserialize)]
pub struct Id(pub u64);

impl Id {
    pub const NULL: Id = Id(0);

    pub fn is_null(self) -> bool {
        self == Id::NULL
    }

    pub fn non_null(self) -> Option<Id> {
        (!self.is_null()).then_some(self)
    }
}

impl std::fmt::Display for Id {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "#{}", self.0)
    }
}

#[derive(Clone, PartialEq, Debug)]
pub enum Value {
    /// A null or ignored pointer, or a field that is not stored.
    Null,
    /// The bits of a number, zero-extended, or an object's id.
    Num(u64),
    Bytes(Vec<u8>),
    /// An array, or for `pNext` the whole chain.
    List(Vec<Value>),
    Struct(Struct),
}

#[derive(Clone, PartialEq, Debug)]
pub struct Struct {
    pub def: &'static StructDef,
    pub(crate) fields: Vec<Value>,
}

impl Value {
    #[inline]
    pub fn num(&self) -> u64 {
        if let Value::Num(number) = self { *number } else { 0 }
    }

    /// The elements of an array; a single value counts as an array of one.
    #[inline]
    pub fn items(&self) -> &[Value] {
        match self {
            Value::List(items) => items,
            Value::Null | Value::Bytes(_) => &[],
            _ => std::slice::from_ref(self),
        }
    }

    pub fn items_mut(&mut self) -> &mut [Value] {
        match self {
            Value::List(items) => items,
            Value::Null | Value::Bytes(_) => &mut [],
            _ => std::slice::from_mut(self),
        }
    }

    pub fn as_struct(&self) -> Option<&Struct> {
        if let Value::Struct(inner) = self { Some(inner) } else { None }
    }

    pub fn as_struct_mut(&mut self) -> Option<&mut Struct> {
        if let Value::Struct(inner) = self { Some(inner) } else { None }
    }

    pub fn bytes(&self) -> &[u8] {
        if let Value::Bytes(bytes) = self { bytes } else { &[] }
    }

    pub fn text(&self) -> String {
        let bytes = self.bytes();
        String::from_utf8_lossy(bytes.split(|byte| *byte == 0).next().unwrap_or(bytes)).into_owned()
    }

    /// How many elements an array has, or `None` for a null pointer.
    pub fn count(&self) -> Option<usize> {
        match self {
            Value::Null => None,
            Value::Bytes(bytes) => Some(bytes.len()),
            other => Some(other.items().len()),
        }
    }

    fn zero(field: &Field) -> Value {
        let element = || match field.ty {
            Type::Struct(def) => Value::Struct(Struct::new(def)),
            Type::Next => Value::List(Vec::new()),
            Type::Text | Type::Skip => Value::Null,
            _ => Value::Num(0),
        };
        match field.shape {
            Shape::One => element(),
            Shape::Fixed(_) if matches!(field.ty, Type::Skip) => Value::Null,
            Shape::Fixed(count) if field.ty.is_byte() => Value::Bytes(vec![0; count.into()]),
            Shape::Fixed(count) => Value::List(vec![element(); count.into()]),
            Shape::Pointer | Shape::Array(_) => Value::Null,
        }
    }
}

macro_rules! values_from {
    ($($ty:ty => $make:expr,)*) => {$(
        impl From<$ty> for Value {
            fn from(source: $ty) -> Value { $make(source) }
        }
    )*};
}

values_from! {
    u64 => Value::Num,
    u32 => |number| Value::Num(u64::from(number)),
    i32 => |number| Value::Num(u64::from(number as u32)),
    bool => |flag| Value::Num(u64::from(flag)),
    Id => |id: Id| Value::Num(id.0),
    Struct => Value::Struct,
    Vec<u8> => Value::Bytes,
    &str => |text: &str| Value::Bytes(text.into()),
}

impl<T: Into<Value>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Value {
        Value::List(items.into_iter().map(Into::into).collect())
    }
}

impl Struct {
    pub fn new(def: &'static StructDef) -> Struct {
        Struct { def, fields: def.fields.iter().map(Value::zero).collect() }
    }

    #[inline]
    pub fn entries(&self) -> impl Iterator<Item = (&'static Field, &Value)> {
        self.def.fields.iter().zip(&self.fields)
    }

    #[inline]
    pub fn entries_mut(&mut self) -> impl Iterator<Item = (&'static Field, &mut Value)> {
        self.def.fields.iter().zip(&mut self.fields)
    }

    /// How long an array must be, going by its sibling fields.
    #[inline]
    pub fn length(&self, len: Len) -> Option<u64> {
        let sibling = |at: u8| self.fields.get(usize::from(at)).unwrap_or(&Value::Null);
        Some(match len {
            Len::Field(at) | Len::Strided(at, _) => sibling(at).num(),
            Len::Const(count) => count.into(),
            Len::SampleWords(at) => sibling(at).num().div_ceil(32),
            Len::Inside(at, name) => {
                sibling(at).as_struct().and_then(|inner| inner.field(name)).map_or(0, Value::num)
            }
            Len::Own => return None,
        })
    }

    /// Visits this struct and every struct inside it, parents first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Struct)) {
        visit(self);
        for (field, value) in self.entries() {
            if matches!(field.ty, Type::Struct(_) | Type::Next) {
                value.items().iter().filter_map(Value::as_struct).for_each(|inner| inner.walk(visit));
            }
        }
    }

    /// Edits this struct and every struct inside it, parents first.
    pub fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Struct)) {
        visit(self);
        for (field, value) in self.entries_mut() {
            if matches!(field.ty, Type::Struct(_) | Type::Next) {
                for item in value.items_mut() {
                    if let Value::Struct(inner) = item {
                        inner.walk_mut(visit);
                    }
                }
            }
        }
    }

    /// Every object that is named as an input, at any depth.
    pub fn inputs(&self) -> Vec<Id> {
        let mut ids = Vec::new();
        self.walk(&mut |inner| {
            for (field, value) in inner.entries() {
                if matches!(field.ty, Type::Handle(_) | Type::AnyHandle) && !field.output {
                    ids.extend(value.items().iter().map(|item| Id(item.num())).filter(|id| !id.is_null()));
                }
            }
        });
        ids
    }

    /// A struct with no values yet, for a decoder to fill through `values_mut`.
    #[inline]
    pub fn unfilled(def: &'static StructDef) -> Struct {
        Struct { def, fields: Vec::new() }
    }

    /// One value for each field of `def`, of that field's type and shape. Views rely on that.
    #[inline]
    pub fn values_mut(&mut self) -> &mut Vec<Value> {
        &mut self.fields
    }

    /// `None` if the struct has no field of that name.
    #[inline]
    pub fn field(&self, name: F) -> Option<&Value> {
        self.fields.get(self.def.position(name)?)
    }

    /// Sets the field at a position, and for an array the count that goes with it.
    pub fn put(&mut self, at: usize, value: Value) {
        if let (Shape::Array(Len::Field(count) | Len::Strided(count, _)), Some(length)) =
            (self.def.fields[at].shape, value.count())
        {
            self.fields[usize::from(count)] = Value::Num(length as u64);
        }
        self.fields[at] = value;
    }

    /// Keeps some elements of the array at a position.
    pub fn retain_at(&mut self, at: usize, keep: impl FnMut(&Value) -> bool) {
        if let Value::List(items) = &mut self.fields[at] {
            let mut items = std::mem::take(items);
            items.retain(keep);
            self.put(at, Value::List(items));
        }
    }

    /// The structs in its `pNext` chain.
    pub fn links(&self) -> impl Iterator<Item = &Struct> {
        self.field(F::pNext).into_iter().flat_map(Value::items).filter_map(Value::as_struct)
    }

    pub(crate) fn links_mut(&mut self) -> Option<&mut Vec<Value>> {
        match &mut self.fields[self.def.position(F::pNext)?] {
            Value::List(links) => Some(links),
            _ => None,
        }
    }

    /// Adds to its chain, if it has one.
    pub fn push_link(&mut self, link: Struct) {
        if let Some(links) = self.links_mut() {
            links.push(link.into());
        }
    }

    pub fn retain_links(&mut self, mut keep: impl FnMut(&Struct) -> bool) {
        if let Some(links) = self.links_mut() {
            links.retain(|link| link.as_struct().is_some_and(&mut keep));
        }
    }
}
