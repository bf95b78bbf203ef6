//! Copies a call's arguments out of the program's memory.

use super::rules::{Objects, Scope};
use ash::vk;
use vkrepro_api::{
    Call, CallId, F, Field, Id, Kind, Len, MAX_PARAMS, POINTER_BYTES, Rule, Shape, Struct, StructDef, Type,
    Value, limits,
};

/// The captured process, as far as copying its calls needs it.
pub trait Source: Objects {
    /// The id of a live handle. Anything else is garbage in an ignored field, and is null.
    fn id(&mut self, kind: Kind, handle: u64) -> Id;

    /// The id of a handle that a call has handed out.
    fn new_id(&mut self, kind: Kind, handle: u64) -> Id;

    /// Something in the call cannot be recorded.
    fn left_out(&mut self, what: String);
}

/// For structs that hold no handles.
pub(super) struct NoObjects;

impl Objects for NoObjects {
    fn is_secondary(&self, _: Id) -> bool {
        false
    }
    fn subpass_uses(&self, _: Id, _: u32) -> (bool, bool) {
        (false, false)
    }
}

impl Source for NoObjects {
    fn id(&mut self, _: Kind, _: u64) -> Id {
        Id::NULL
    }
    fn new_id(&mut self, _: Kind, _: u64) -> Id {
        Id::NULL
    }
    fn left_out(&mut self, _: String) {}
}

/// Copies a struct that names no objects, with its chain.
///
/// # Safety
/// `at` points to a valid struct of that type.
pub unsafe fn lift_struct(def: &'static StructDef, at: *const u8) -> Struct {
    // SAFETY: passed on to the caller.
    unsafe { Lifter::new(&mut NoObjects).structure(def, at) }
}

pub struct Lifter<'a, S: Source> {
    source: &'a mut S,
    scope: Scope,
    outputs: bool,
}

/// # Safety
/// `at` is readable for `size` bytes, which is 1, 2, 4 or 8.
#[inline]
unsafe fn read(at: *const u8, size: usize) -> u64 {
    // SAFETY: passed on to the caller.
    unsafe {
        match size {
            8 => at.cast::<u64>().read_unaligned(),
            4 => at.cast::<u32>().read_unaligned().into(),
            2 => at.cast::<u16>().read_unaligned().into(),
            _ => at.read().into(),
        }
    }
}

/// # Safety
/// `at` is readable for a pointer.
#[inline]
unsafe fn pointer_at(at: *const u8) -> *const u8 {
    // SAFETY: passed on to the caller.
    unsafe { at.cast::<*const u8>().read_unaligned() }
}

impl<'a, S: Source> Lifter<'a, S> {
    pub fn new(source: &'a mut S) -> Self {
        Lifter { source, scope: Scope::default(), outputs: false }
    }

    /// Copies a call's inputs over `call`, to use its storage again.
    ///
    /// # Safety
    /// `slots` are the arguments of a valid call of `id`.
    #[inline]
    pub unsafe fn inputs(&mut self, id: CallId, slots: &[u64; MAX_PARAMS], call: &mut Call) {
        if id == CallId::vkBeginCommandBuffer {
            let command_buffer = self.source.id(Kind::CommandBuffer, slots[0]);
            self.scope.secondary = self.source.is_secondary(command_buffer);
        }
        (call.id, call.result, call.args.def) = (id, 0, id.params());
        // SAFETY: a parameter list's table describes the slots.
        unsafe { self.fill(&mut call.args, slots.as_ptr().cast(), false) }
    }

    /// Adds what the driver wrote to a call whose inputs have been copied.
    ///
    /// # Safety
    /// The call has returned from the driver with these `slots`, and has not failed.
    pub unsafe fn outputs(&mut self, slots: &[u64; MAX_PARAMS], call: &mut Call) {
        self.outputs = true;
        for (at, field) in call.args.def.fields.iter().enumerate().filter(|(_, field)| field.output) {
            // SAFETY: the driver has filled in every output.
            let value = unsafe { self.field(field, slots.as_ptr().cast(), &call.args) };
            call.values_mut()[at] = value;
        }
    }

    /// # Safety
    /// `at` points to a valid struct of that type.
    pub unsafe fn structure(&mut self, def: &'static StructDef, at: *const u8) -> Struct {
        let mut target = Struct::unfilled(def);
        // SAFETY: passed on to the caller.
        unsafe { self.fill(&mut target, at, false) };
        // A pipeline's chain and dynamic state decide whether its stages and rasterisation are read,
        // and those decide the rest; so its third copy is whole.
        for _ in 0..2 {
            let Some(pipeline) = target.view() else { break };
            self.scope = Scope::of_pipeline(pipeline, self.source);
            // SAFETY: as above.
            unsafe { self.fill(&mut target, at, false) };
            self.scope = Scope::default();
        }
        target
    }

    /// Every count and type field comes before the pointer that depends on it, so one pass serves.
    ///
    /// # Safety
    /// `base` points to a valid struct, or parameter list, of the target's type.
    #[inline]
    unsafe fn fill(&mut self, target: &mut Struct, base: *const u8, in_chain: bool) {
        let count = target.def.fields.len();
        target.values_mut().clear();
        target.values_mut().resize_with(count, || Value::Null);
        for (at, field) in target.def.fields.iter().enumerate() {
            // SAFETY: the table's offsets lie inside the struct.
            let value = unsafe {
                match field.ty {
                    Type::Next if in_chain => Value::List(Vec::new()),
                    Type::Next => self.chain(target.def, pointer_at(base.add(field.offset.into())).cast()),
                    _ => self.field(field, base, target),
                }
            };
            target.values_mut()[at] = value;
        }
        for field in target.def.fields {
            if let Shape::Array(Len::Strided(_, stride)) = field.shape {
                target.values_mut()[usize::from(stride)] = Value::Num(field.ty.size() as u64);
            }
        }
    }

    /// # Safety
    /// `base` points to a valid struct of `owner`'s type, and `field` is one of its fields.
    #[inline]
    unsafe fn field(&mut self, field: &Field, base: *const u8, owner: &Struct) -> Value {
        if matches!(field.ty, Type::Skip) || field.output != self.outputs {
            return Value::Null;
        }
        // SAFETY: offsets lie inside the struct, and a pointer is followed only where the
        // specification requires it to be valid.
        unsafe {
            let at = base.add(field.offset.into());
            let len = match field.shape {
                Shape::One => return self.element(field.ty, at, owner),
                Shape::Fixed(count) => {
                    return self.elements(field.ty, at, count.into(), field.ty.size(), owner);
                }
                Shape::Pointer => None,
                Shape::Array(len) => Some(len),
            };
            match field.arm(owner.def) {
                Some(arm) if !arm.is_selected(owner) => return Value::Null,
                Some(arm) if arm.inline => return self.element(field.ty, at, owner),
                _ => {}
            }
            let pointer = pointer_at(at);
            if field.is_by_geometry() {
                return self.rows(field.ty, pointer, owner.geometry_counts(), owner);
            } else if field.name == F::pGeometries && pointer.is_null() {
                // The next member, which is not stored, has a pointer to each.
                let count = len.and_then(|len| owner.length(len)).unwrap_or(0);
                return self.rows(field.ty, pointer_at(at.add(POINTER_BYTES)), (0..count).map(|_| 1), owner);
            }
            if pointer.is_null() || field.rule != Rule::Always && !self.scope.reads(field.rule, owner) {
                return Value::Null;
            }
            let Some(len) = len else { return self.element(field.ty, pointer, owner) };
            let stride = match len {
                Len::Strided(_, stride) => {
                    read(base.add(owner.def.fields[usize::from(stride)].offset.into()), 4) as usize
                }
                _ => field.ty.size(),
            };
            let most = if field.ty.is_byte() { limits::RECORD_BYTES / 2 } else { limits::CALL_VALUES / 8 };
            match owner.length(len) {
                Some(count) if count > most => {
                    self.source.left_out(format!(
                        "{}::{} with {count} elements",
                        owner.def.name,
                        field.name.as_str()
                    ));
                    Value::Null
                }
                Some(count) => self.elements(field.ty, pointer, count as usize, stride, owner),
                None => Value::Null,
            }
        }
    }

    /// The elements of several arrays as one.
    ///
    /// # Safety
    /// `pointers` is null, or has a pointer for each count, to that many valid elements of the type.
    unsafe fn rows(
        &mut self,
        ty: Type,
        pointers: *const u8,
        counts: impl Iterator<Item = u64>,
        owner: &Struct,
    ) -> Value {
        if pointers.is_null() {
            return Value::Null;
        }
        let mut all = Vec::new();
        for (nth, count) in counts.enumerate() {
            // SAFETY: passed on to the caller.
            unsafe {
                let row = pointer_at(pointers.add(POINTER_BYTES * nth));
                all.extend((0..count as usize).map(|at| self.element(ty, row.add(at * ty.size()), owner)));
            }
        }
        Value::List(all)
    }

    /// # Safety
    /// There are `count` valid elements of the type from `at` on, `stride` bytes apart.
    unsafe fn elements(
        &mut self,
        ty: Type,
        at: *const u8,
        count: usize,
        stride: usize,
        owner: &Struct,
    ) -> Value {
        // SAFETY: the caller found `count` elements there.
        unsafe {
            if !ty.is_byte() {
                return (0..count).map(|index| self.element(ty, at.add(index * stride), owner)).collect();
            }
            let mut bytes = std::slice::from_raw_parts(at, count).to_vec();
            if matches!(ty, Type::Char)
                && let Some(end) = memchr::memchr(0, &bytes)
            {
                bytes[end..].fill(0);
            }
            Value::Bytes(bytes)
        }
    }

    /// # Safety
    /// `at` points to a valid element of the type.
    #[inline]
    unsafe fn element(&mut self, ty: Type, at: *const u8, owner: &Struct) -> Value {
        // SAFETY: the caller found an element of this type there.
        unsafe {
            match ty {
                Type::Struct(def) => self.structure(def, at).into(),
                Type::Handle(kind) => match read(at, ty.size()) {
                    0 => Id::NULL.into(),
                    handle if self.outputs => self.source.new_id(kind, handle).into(),
                    handle => self.source.id(kind, handle).into(),
                },
                Type::AnyHandle => {
                    let kind =
                        owner.field(F::objectType).and_then(|kind| Kind::from_object_type(kind.num() as u32));
                    // A 32-bit program may have widened a pointer with its sign.
                    kind.map_or(Id::NULL, |kind| self.source.id(kind, read(at, Type::Handle(kind).size())))
                        .into()
                }
                Type::Text => match pointer_at(at).cast::<std::ffi::c_char>() {
                    text if text.is_null() => Value::Null,
                    text => {
                        let bytes = std::ffi::CStr::from_ptr(text).to_bytes();
                        Value::Bytes(bytes[..bytes.len().min(limits::TEXT_BYTES)].to_vec())
                    }
                },
                _ => Value::Num(read(at, ty.size())),
            }
        }
    }

    /// # Safety
    /// `link` is null or starts a valid chain.
    unsafe fn chain(&mut self, head: &StructDef, mut link: *const vk::BaseInStructure) -> Value {
        const LOADER_TYPES: [vk::StructureType; 2] =
            [vk::StructureType::LOADER_INSTANCE_CREATE_INFO, vk::StructureType::LOADER_DEVICE_CREATE_INFO];
        let mut links = Vec::new();
        for _ in 0..limits::CHAIN {
            // SAFETY: every link of a valid chain starts with its type and the next link.
            let Some(header) = (unsafe { link.as_ref() }) else { break };
            let number = header.s_type.as_raw() as u32;
            match StructDef::by_structure_type(number) {
                Some(def) if def.extends.contains(&head.name) => {
                    let mut target = Struct::unfilled(def);
                    // SAFETY: the link is of the type that it says.
                    unsafe { self.fill(&mut target, link.cast(), true) };
                    links.push(target.into());
                }
                _ if LOADER_TYPES.contains(&header.s_type) => {}
                _ => {
                    let name = vkrepro_api::enums::VkStructureType.describe(number.into());
                    self.source.left_out(format!("structure type {name} chained to {}", head.name));
                }
            }
            link = header.p_next;
        }
        Value::List(links)
    }
}
