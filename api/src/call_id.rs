//! The recorded calls: their ids, their classes, and how to make one from its slots.

use crate::class::{Class, Replay, Role};
use crate::definitions::{Field, Shape, StructDef, Type};
use crate::generated::calls::PARAMS;
use crate::generated::classes::CLASSES;
use crate::names::{F, Kind};

/// The most parameters that any call has.
pub const MAX_PARAMS: usize = 12;

/// A parameter or return value as it travels in a 64-bit slot.
pub trait Slot {
    /// Whether there is a value at all.
    const RETURNS: bool = true;
    fn to_slot(self) -> u64;
    fn from_slot(slot: u64) -> Self;
}

macro_rules! slots {
    ($($ty:ty: $to:expr, $from:expr;)*) => {$(
        impl Slot for $ty {
            #[inline]
            fn to_slot(self) -> u64 { $to(self) }
            #[inline]
            fn from_slot(slot: u64) -> Self { $from(slot) }
        }
    )*};
}

slots! {
    u16: u64::from, |slot| slot as u16;
    u32: u64::from, |slot| slot as u32;
    i32: |value| u64::from(value as u32), |slot| slot as i32;
    u64: |value| value, |slot| slot;
    f32: |value| u64::from(f32::to_bits(value)), |slot| f32::from_bits(slot as u32);
}

impl Slot for () {
    const RETURNS: bool = false;
    fn to_slot(self) -> u64 {
        0
    }
    fn from_slot(_: u64) {}
}

macro_rules! call_ids {
    ($($name:ident($($param:ident: $ty:ty),*) -> $returns:ty;)*) => {
        /// A recorded call under its core name. Its number is pinned by `generator/call-ids.txt`.
        #[allow(non_camel_case_types)]
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
        #[repr(u16)]
        pub enum CallId { $($name),* }

        impl CallId {
            pub const ALL: &[CallId] = &[$(CallId::$name),*];

            /// Whether the call returns a value.
            pub fn returns(self) -> bool {
                [$(<$returns as Slot>::RETURNS),*][self as usize]
            }

            /// Whether what it returns is a `VkResult`.
            pub fn returns_result(self) -> bool {
                [$(size_of::<$returns>() == size_of::<i32>()),*][self as usize]
            }

            /// Calls `function` with the parameters in `slots`.
            ///
            /// # Safety
            /// `function` is this call's entry point, and the slots are valid for it.
            #[inline]
            pub unsafe fn invoke(self, function: unsafe extern "system" fn(), slots: &[u64; MAX_PARAMS]) -> u64 {
                let mut slots = slots.iter().copied();
                match self {
                    // SAFETY: the signature comes from the registry, and the caller vouches for the rest.
                    $(CallId::$name => unsafe {
                        type Signature = unsafe extern "system" fn($($ty),*) -> $returns;
                        let function = std::mem::transmute::<unsafe extern "system" fn(), Signature>(function);
                        function($(<$ty>::from_slot(slots.next().unwrap_or(0))),*).to_slot()
                    })*
                }
            }
        }
    };
}

for_each_call!(call_ids);

impl CallId {
    #[inline]
    pub fn from_number(number: u64) -> Option<CallId> {
        Self::ALL.get(usize::try_from(number).ok()?).copied()
    }

    /// Finds a call by any of its spellings.
    pub fn named(name: &str) -> Option<CallId> {
        Self::ALL.iter().copied().find(|id| id.spellings().any(|spelling| spelling == name))
    }

    #[inline]
    pub fn params(self) -> &'static StructDef {
        &PARAMS[self as usize]
    }

    pub fn name(self) -> &'static str {
        self.params().name
    }

    pub fn spellings(self) -> impl Iterator<Item = &'static str> {
        std::iter::once(self.name()).chain(self.params().aliases.iter().map(|alias| alias.0))
    }

    #[inline]
    pub fn class(self) -> Class {
        CLASSES[self as usize].0
    }

    #[inline]
    pub fn role(self) -> Role {
        CLASSES[self as usize].1
    }

    #[inline]
    pub fn replay(self) -> Replay {
        CLASSES[self as usize].2
    }

    /// The kind of object that the call is made on, unless that is a physical device or nothing.
    #[inline]
    pub fn subject_kind(self) -> Option<Kind> {
        self.params().fields.first().and_then(Field::handle_kind)
    }

    /// Whether a parameter, or a field of a struct that one points to, is a handle of this kind.
    pub fn may_name(self, kind: Kind) -> bool {
        let holds = |field: &Field| field.handle_kind() == Some(kind);
        let inside = |field: &Field| matches!(field.ty, Type::Struct(def) if def.fields.iter().any(holds));
        self.params().fields.iter().any(|field| holds(field) || inside(field))
    }

    /// The parameter through which the call hands out objects.
    pub fn created(self) -> Option<&'static Field> {
        self.params().fields.last().filter(|field| field.output && matches!(field.ty, Type::Handle(_)))
    }

    pub fn created_kind(self) -> Option<Kind> {
        self.created()?.handle_kind()
    }

    /// The parameter that names the objects which the call destroys.
    pub fn destroyed(self) -> Option<F> {
        Some(self.params().fields[self.destroyed_place()?].name)
    }

    pub fn destroyed_kind(self) -> Option<Kind> {
        self.params().fields[self.destroyed_place()?].handle_kind()
    }

    pub(crate) fn destroyed_place(self) -> Option<usize> {
        let fields = (self.role() == Role::Destroy).then(|| self.params().fields)?;
        fields.iter().rposition(|field| field.handle_kind().is_some())
    }

    /// The call that takes a device and one object of this kind, and destroys the object.
    pub fn destroying(kind: Kind) -> Option<CallId> {
        Self::ALL.iter().copied().find(|id| {
            id.destroyed_place() == Some(1)
                && id.destroyed_kind() == Some(kind)
                && id.params().fields[1].shape == Shape::One
        })
    }

    #[inline]
    pub fn is_draw(self) -> bool {
        self.role() == Role::Draw
    }

    #[inline]
    pub fn is_dispatch(self) -> bool {
        self.role() == Role::Dispatch
    }

    /// Whether it is one of the five clear, fill and update commands.
    #[inline]
    pub fn is_clear(self) -> bool {
        self.role() == Role::Clear
    }

    #[inline]
    pub fn begins_pass(self) -> bool {
        self.role() == Role::BeginPass
    }

    #[inline]
    pub fn advances_pass(self) -> bool {
        self.role() == Role::NextSubpass
    }

    #[inline]
    pub fn ends_pass(self) -> bool {
        self.role() == Role::EndPass
    }

    #[inline]
    pub fn is_submit(self) -> bool {
        self.role() == Role::Submit
    }

    #[inline]
    pub fn is_barrier(self) -> bool {
        matches!(self.role(), Role::Barrier | Role::WaitEvents)
    }

    /// Whether success tells the program that some GPU work has finished.
    #[inline]
    pub fn is_wait(self) -> bool {
        self.role() == Role::Wait
    }

    /// Whether it has the host do to a resource what is otherwise a command's job.
    #[inline]
    pub fn is_host_command(self) -> bool {
        self.role() == Role::HostCommand
    }

    /// Whether it only names or labels something for debugging tools.
    #[inline]
    pub fn is_annotation(self) -> bool {
        matches!(self.role(), Role::Annotation | Role::Name)
    }
}
