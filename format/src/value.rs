//! A call's arguments as a tree of plain values, shaped by the API tables.
//!
//! Fields are looked up by name, and one that a struct lacks reads as zero or empty. That lets one
//! piece of code serve `VkImageCopy` and `VkImageCopy2` alike.

use crate::api::{CallId, F, Field, Kind, Len, Shape, StructDef, Type};
use serde::{Deserialize, Serialize};
use std::ops::{Deref, DerefMut};

/// An object's name in a trace. Ids count from 1 and are never used twice.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Default, Serialize, Deserialize)]
pub struct Id(pub u64);

impl Id {
    pub const NULL: Id = Id(0);

    pub fn is_null(self) -> bool {
        self == Id::NULL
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

#[derive(Clone, PartialEq, Debug)]
pub struct Call {
    pub id: CallId,
    pub args: Struct,
    /// The bits of the return value.
    pub result: u64,
}

static NOTHING: StructDef = StructDef {
    name: "",
    size: 0,
    structure_type: None,
    providers: &[],
    aliases: &[],
    extends: &[],
    fields: &[],
};
static EMPTY: Struct = Struct { def: &NOTHING, fields: Vec::new() };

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

/// Reading.
impl Struct {
    #[inline]
    pub fn get(&self, name: F) -> &Value {
        self.def.position(name).map_or(&Value::Null, |at| &self.fields[at])
    }

    pub fn has(&self, name: F) -> bool {
        self.def.position(name).is_some()
    }

    #[inline]
    pub fn u64(&self, name: F) -> u64 {
        self.get(name).num()
    }

    #[inline]
    pub fn u32(&self, name: F) -> u32 {
        self.u64(name) as u32
    }

    #[inline]
    pub fn i32(&self, name: F) -> i32 {
        self.u64(name) as i32
    }

    pub fn f32(&self, name: F) -> f32 {
        f32::from_bits(self.u32(name))
    }

    pub fn flag(&self, name: F) -> bool {
        self.u64(name) != 0
    }

    /// Whether the field has any of the bits of `mask`.
    pub fn any(&self, name: F, mask: impl Into<u64>) -> bool {
        self.u64(name) & mask.into() != 0
    }

    #[inline]
    pub fn id(&self, name: F) -> Id {
        Id(self.u64(name))
    }

    /// A nested struct; behind a null pointer, one whose every field reads as zero.
    pub fn at(&self, name: F) -> &Struct {
        self.get(name).as_struct().unwrap_or(&EMPTY)
    }

    pub fn is_empty(&self) -> bool {
        self.fields.is_empty()
    }

    pub fn structs(&self, name: F) -> impl Iterator<Item = &Struct> + Clone {
        self.get(name).items().iter().filter_map(Value::as_struct)
    }

    pub fn nums(&self, name: F) -> impl Iterator<Item = u64> + Clone + '_ {
        self.get(name).items().iter().map(Value::num)
    }

    pub fn ids(&self, name: F) -> impl Iterator<Item = Id> + Clone + '_ {
        self.nums(name).map(Id)
    }

    pub fn nth(&self, name: F, index: usize) -> Option<u64> {
        self.get(name).items().get(index).map(Value::num)
    }

    pub fn bytes(&self, name: F) -> &[u8] {
        self.get(name).bytes()
    }

    /// The chained struct of that type; if there is none, one whose every field reads as zero.
    pub fn chained(&self, def: &StructDef) -> &Struct {
        self.structs(F::pNext).find(|link| link.def == def).unwrap_or(&EMPTY)
    }

    pub fn entries(&self) -> impl Iterator<Item = (&'static Field, &Value)> {
        self.def.fields.iter().zip(&self.fields)
    }

    /// How long an array must be, going by its sibling fields.
    #[inline]
    pub(crate) fn length(&self, len: Len) -> Option<u64> {
        let sibling = |at: u8| self.fields.get(usize::from(at)).unwrap_or(&Value::Null);
        Some(match len {
            Len::Field(at) | Len::Strided(at, _) => sibling(at).num(),
            Len::Const(count) => count.into(),
            Len::SampleWords(at) => sibling(at).num().div_ceil(32),
            Len::Inside(at, name) => sibling(at).as_struct().map_or(0, |inner| inner.u64(name)),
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
}

/// Building and editing. Setting a field that the struct lacks does nothing.
impl Struct {
    pub fn new(def: &'static StructDef) -> Struct {
        Struct { def, fields: def.fields.iter().map(Value::zero).collect() }
    }

    /// A `VkImageMemoryBarrier` that changes a layout, and orders every access.
    pub fn image_barrier(image: Id, range: Struct, old: u32, new: u32) -> Struct {
        let access = (ash::vk::AccessFlags::MEMORY_READ | ash::vk::AccessFlags::MEMORY_WRITE).as_raw();
        let barrier = Struct::new(&crate::api::structs::VkImageMemoryBarrier)
            .with(F::srcQueueFamilyIndex, u32::MAX)
            .with(F::dstQueueFamilyIndex, u32::MAX);
        barrier
            .with(F::srcAccessMask, access)
            .with(F::dstAccessMask, access)
            .with(F::oldLayout, old)
            .with(F::newLayout, new)
            .with(F::image, image)
            .with(F::subresourceRange, range)
    }

    pub fn get_mut(&mut self, name: F) -> Option<&mut Value> {
        self.def.position(name).map(|at| &mut self.fields[at])
    }

    /// Sets a field, and for an array the count that goes with it.
    pub fn set(&mut self, name: F, value: impl Into<Value>) {
        let Some(at) = self.def.position(name) else { return };
        let value = value.into();
        if let (Shape::Array(Len::Field(count) | Len::Strided(count, _)), Some(length)) =
            (self.def.fields[at].shape, value.count())
        {
            self.fields[usize::from(count)] = Value::Num(length as u64);
        }
        self.fields[at] = value;
    }

    pub fn with(mut self, name: F, value: impl Into<Value>) -> Struct {
        self.set(name, value);
        self
    }

    /// Sets the bits of `add` and clears those of `remove`.
    pub fn change_bits(&mut self, name: F, add: u32, remove: u32) {
        self.set(name, self.u64(name) & !u64::from(remove) | u64::from(add));
    }

    pub fn structs_mut(&mut self, name: F) -> impl Iterator<Item = &mut Struct> {
        let items = self.get_mut(name).into_iter().flat_map(Value::items_mut);
        items.filter_map(|item| if let Value::Struct(inner) = item { Some(inner) } else { None })
    }

    /// Keeps some elements of an array or chain.
    pub fn retain(&mut self, name: F, keep: impl FnMut(&Value) -> bool) {
        if let Some(Value::List(items)) = self.get_mut(name) {
            let mut items = std::mem::take(items);
            items.retain(keep);
            self.set(name, Value::List(items));
        }
    }

    /// Keeps the structs of an array or chain that pass `keep`.
    pub fn retain_structs(&mut self, name: F, mut keep: impl FnMut(&Struct) -> bool) {
        self.retain(name, |item| item.as_struct().is_some_and(&mut keep));
    }

    pub fn chain(mut self, link: Struct) -> Struct {
        if let Some(Value::List(links)) = self.get_mut(F::pNext) {
            links.push(link.into());
        }
        self
    }

    pub fn entries_mut(&mut self) -> impl Iterator<Item = (&'static Field, &mut Value)> {
        self.def.fields.iter().zip(&mut self.fields)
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

    /// A struct of another type with the values of the fields that have the same name and shape.
    pub fn recast(&self, def: &'static StructDef) -> Struct {
        let mut other = Struct::new(def);
        for (field, value) in other.entries_mut().filter(|(field, _)| field.name != F::pNext) {
            let Some(source) = self.def.position(field.name) else { continue };
            let source_field = &self.def.fields[source];
            let same_shape =
                std::mem::discriminant(&source_field.shape) == std::mem::discriminant(&field.shape);
            let same_type = match (source_field.ty, field.ty) {
                (Type::Struct(from), Type::Struct(to)) => from == to,
                (from, to) => std::mem::discriminant(&from) == std::mem::discriminant(&to),
            };
            if same_shape && same_type {
                value.clone_from(&self.fields[source]);
            }
        }
        other
    }
}

impl Call {
    pub fn new(id: CallId) -> Call {
        Call { id, args: Struct::new(id.params()), result: 0 }
    }

    pub fn with(mut self, name: F, value: impl Into<Value>) -> Call {
        self.args.set(name, value);
        self
    }

    /// A `vkCmdPipelineBarrier` that orders everything, for no command buffer yet.
    pub fn full_barrier() -> Call {
        use ash::vk::{AccessFlags, PipelineStageFlags};
        let (all, access) = (
            PipelineStageFlags::ALL_COMMANDS.as_raw(),
            (AccessFlags::MEMORY_READ | AccessFlags::MEMORY_WRITE).as_raw(),
        );
        let memory = Struct::new(&crate::api::structs::VkMemoryBarrier)
            .with(F::srcAccessMask, access)
            .with(F::dstAccessMask, access);
        Call::new(CallId::vkCmdPipelineBarrier)
            .with(F::srcStageMask, all)
            .with(F::dstStageMask, all)
            .with(F::pMemoryBarriers, Value::List(vec![memory.into()]))
    }

    /// Another call with this one's arguments of the same names.
    pub fn recast(&self, id: CallId) -> Call {
        Call { id, args: self.args.recast(id.params()), result: 0 }
    }

    /// The instance, device, queue or command buffer that the call is made on.
    #[inline]
    pub fn subject(&self) -> Id {
        match (self.def.fields.first(), self.fields.first()) {
            (Some(Field { ty: Type::Handle(_), .. }), Some(value)) => Id(value.num()),
            _ => Id::NULL,
        }
    }

    pub fn failed(&self) -> bool {
        (self.result as i32) < 0 && self.id.returns_result()
    }

    /// Whether the call told the program that some GPU work has finished.
    pub fn saw_completion(&self) -> bool {
        let success = if self.id == CallId::vkGetEventStatus {
            ash::vk::Result::EVENT_SET
        } else {
            ash::vk::Result::SUCCESS
        };
        self.id.is_wait() && self.result as i32 == success.as_raw()
    }

    /// The objects that the call hands out.
    pub fn outputs(&self) -> impl Iterator<Item = (Kind, Id)> + '_ {
        self.id.created().into_iter().flat_map(|field| {
            let kind = if let Type::Handle(kind) = field.ty { Some(kind) } else { None };
            self.ids(field.name).filter(|id| !id.is_null()).filter_map(move |id| Some((kind?, id)))
        })
    }

    /// The first object that the call hands out.
    pub fn output(&self) -> Id {
        self.outputs().next().map_or(Id::NULL, |(_, id)| id)
    }

    /// Where the call's real arguments are: the "2" forms of many calls wrap them in one struct.
    pub fn info(&self) -> &Struct {
        match (self.def.fields.get(1), self.fields.get(1)) {
            (Some(Field { shape: Shape::Pointer, .. }), Some(Value::Struct(info))) => info,
            _ => &self.args,
        }
    }
}

impl Deref for Call {
    type Target = Struct;
    fn deref(&self) -> &Struct {
        &self.args
    }
}

impl DerefMut for Call {
    fn deref_mut(&mut self) -> &mut Struct {
        &mut self.args
    }
}
