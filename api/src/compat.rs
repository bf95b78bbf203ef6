//! What the first release offered, for programs that were built on it: access to fields by name, in
//! which a field that a struct lacks reads as zero or empty, and setting one does nothing.
#![allow(deprecated)]

use crate::call::Call;
use crate::call_id::CallId;
use crate::definitions::{Field, Len, Shape, StructDef, Type};
use crate::names::F;
use crate::value::{Id, Struct, Value};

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

/// Reading.
impl Struct {
    #[inline]
    #[deprecated = "use the typed views"]
    pub fn get(&self, name: F) -> &Value {
        self.def.position(name).map_or(&Value::Null, |at| &self.fields[at])
    }

    #[deprecated = "use the typed views"]
    pub fn has(&self, name: F) -> bool {
        self.def.position(name).is_some()
    }

    #[inline]
    #[deprecated = "use the typed views"]
    pub fn u64(&self, name: F) -> u64 {
        self.get(name).num()
    }

    #[inline]
    #[deprecated = "use the typed views"]
    pub fn u32(&self, name: F) -> u32 {
        self.u64(name) as u32
    }

    #[inline]
    #[deprecated = "use the typed views"]
    pub fn i32(&self, name: F) -> i32 {
        self.u64(name) as i32
    }

    #[deprecated = "use the typed views"]
    pub fn f32(&self, name: F) -> f32 {
        f32::from_bits(self.u32(name))
    }

    #[deprecated = "use the typed views"]
    pub fn flag(&self, name: F) -> bool {
        self.u64(name) != 0
    }

    /// Whether the field has any of the bits of `mask`.
    #[deprecated = "use the typed views"]
    pub fn any(&self, name: F, mask: impl Into<u64>) -> bool {
        self.u64(name) & mask.into() != 0
    }

    #[inline]
    #[deprecated = "use the typed views"]
    pub fn id(&self, name: F) -> Id {
        Id(self.u64(name))
    }

    /// A nested struct; behind a null pointer, one whose every field reads as zero.
    #[deprecated = "use the typed views"]
    pub fn at(&self, name: F) -> &Struct {
        self.get(name).as_struct().unwrap_or(&EMPTY)
    }

    #[deprecated = "use the typed views"]
    pub fn is_empty(&self) -> bool {
        self.fields.is_empty()
    }

    #[deprecated = "use the typed views"]
    pub fn structs(&self, name: F) -> impl Iterator<Item = &Struct> + Clone {
        self.get(name).items().iter().filter_map(Value::as_struct)
    }

    #[deprecated = "use the typed views"]
    pub fn nums(&self, name: F) -> impl Iterator<Item = u64> + Clone + '_ {
        self.get(name).items().iter().map(Value::num)
    }

    #[deprecated = "use the typed views"]
    pub fn ids(&self, name: F) -> impl Iterator<Item = Id> + Clone + '_ {
        self.nums(name).map(Id)
    }

    #[deprecated = "use the typed views"]
    pub fn nth(&self, name: F, index: usize) -> Option<u64> {
        self.get(name).items().get(index).map(Value::num)
    }

    #[deprecated = "use the typed views"]
    pub fn bytes(&self, name: F) -> &[u8] {
        self.get(name).bytes()
    }

    /// The chained struct of that type; if there is none, one whose every field reads as zero.
    #[deprecated = "use the typed views"]
    pub fn chained(&self, def: &StructDef) -> &Struct {
        self.structs(F::pNext).find(|link| link.def == def).unwrap_or(&EMPTY)
    }
}

/// Building and editing.
impl Struct {
    /// A `VkImageMemoryBarrier` that changes a layout, and orders every access.
    #[deprecated = "use the typed views"]
    pub fn image_barrier(image: Id, range: Struct, old: u32, new: u32) -> Struct {
        let access = (ash::vk::AccessFlags::MEMORY_READ | ash::vk::AccessFlags::MEMORY_WRITE).as_raw();
        let barrier = Struct::new(&crate::generated::structs::VkImageMemoryBarrier)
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

    #[deprecated = "use the typed views"]
    pub fn get_mut(&mut self, name: F) -> Option<&mut Value> {
        self.def.position(name).map(|at| &mut self.fields[at])
    }

    /// Sets a field, and for an array the count that goes with it.
    #[deprecated = "use the typed views"]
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

    #[deprecated = "use the typed views"]
    pub fn with(mut self, name: F, value: impl Into<Value>) -> Struct {
        self.set(name, value);
        self
    }

    /// Sets the bits of `add` and clears those of `remove`.
    #[deprecated = "use the typed views"]
    pub fn change_bits(&mut self, name: F, add: u32, remove: u32) {
        self.set(name, self.u64(name) & !u64::from(remove) | u64::from(add));
    }

    #[deprecated = "use the typed views"]
    pub fn structs_mut(&mut self, name: F) -> impl Iterator<Item = &mut Struct> {
        let items = self.get_mut(name).into_iter().flat_map(Value::items_mut);
        items.filter_map(|item| if let Value::Struct(inner) = item { Some(inner) } else { None })
    }

    /// Keeps some elements of an array or chain.
    #[deprecated = "use the typed views"]
    pub fn retain(&mut self, name: F, keep: impl FnMut(&Value) -> bool) {
        if let Some(Value::List(items)) = self.get_mut(name) {
            let mut items = std::mem::take(items);
            items.retain(keep);
            self.set(name, Value::List(items));
        }
    }

    /// Keeps the structs of an array or chain that pass `keep`.
    #[deprecated = "use the typed views"]
    pub fn retain_structs(&mut self, name: F, mut keep: impl FnMut(&Struct) -> bool) {
        self.retain(name, |item| item.as_struct().is_some_and(&mut keep));
    }

    #[deprecated = "use the typed views"]
    pub fn chain(mut self, link: Struct) -> Struct {
        if let Some(Value::List(links)) = self.get_mut(F::pNext) {
            links.push(link.into());
        }
        self
    }

    /// A struct of another type with the values of the fields that have the same name and shape.
    #[deprecated = "use the typed views"]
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
    #[deprecated = "use the typed views"]
    pub fn with(mut self, name: F, value: impl Into<Value>) -> Call {
        self.args.set(name, value);
        self
    }

    /// Another call with this one's arguments of the same names.
    #[deprecated = "use the typed views"]
    pub fn recast(&self, id: CallId) -> Call {
        Call { id, args: self.args.recast(id.params()), result: 0 }
    }

    /// Where the call's real arguments are: the "2" forms of many calls wrap them in one struct.
    #[deprecated = "use the typed views"]
    pub fn info(&self) -> &Struct {
        match (self.def.fields.get(1), self.fields.get(1)) {
            (Some(Field { shape: Shape::Pointer, .. }), Some(Value::Struct(info))) => info,
            _ => &self.args,
        }
    }
}
