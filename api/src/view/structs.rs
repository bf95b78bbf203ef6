//! A view of each struct and call, and of each family of them.

use super::convert::{Bytes, FromValue, Get, GetMut, IntoValue, Needed, numbers};
use super::list::{List, ListMut};
use super::typed::{Extends, View};
use crate::call::Call;
use crate::call_id::CallId;
use crate::generated::structs as s;
use crate::names::F;
use crate::value::{Id, Struct, Value};
use ash::vk;

/// A view's type. `$is` says whether a struct's table is one of the view's.
macro_rules! view_type {
    ($name:ident, $is:expr) => {
        #[allow(non_camel_case_types)]
        #[derive(Clone, PartialEq, Debug)]
        #[repr(transparent)]
        pub struct $name(Struct);

        impl View for $name {
            #[inline]
            fn of(source: &Struct) -> Option<&Self> {
                // SAFETY: the view is a transparent wrapper.
                $is(source.def).then(|| unsafe { &*std::ptr::from_ref(source).cast() })
            }
            #[inline]
            fn of_mut(source: &mut Struct) -> Option<&mut Self> {
                // SAFETY: the view is a transparent wrapper.
                $is(source.def).then(|| unsafe { &mut *std::ptr::from_mut(source).cast() })
            }
            #[inline]
            fn tree(&self) -> &Struct {
                &self.0
            }
            #[inline]
            fn tree_mut(&mut self) -> &mut Struct {
                &mut self.0
            }
        }

        impl From<$name> for Struct {
            #[inline]
            fn from(view: $name) -> Struct {
                view.0
            }
        }
    };
}

/// A field's position: a number, or the names that it has in a family.
macro_rules! place {
    ($owner:expr, $at:literal) => { $at };
    ($owner:expr, [$($name:ident)*]) => { position($owner, &[$(F::$name),*]) };
}

#[inline]
fn position(owner: &Struct, names: &[F]) -> usize {
    owner.def.fields.iter().position(|field| names.contains(&field.name)).unwrap_or(usize::MAX)
}

macro_rules! methods {
    ($name:ident
     get { $($get:ident $get_at:tt: $got:ty,)* }
     edit { $($edit:ident $edit_at:tt: $edited:ty,)* }
     set { $($set:ident $with:ident $set_at:tt: $taken:ty,)* }) => {
        impl $name {
            $(#[inline] pub fn $get(&self) -> $got { Get::get(&self.0, place!(&self.0, $get_at)) })*
            $(#[inline] pub fn $edit(&mut self) -> $edited {
                let at = place!(&self.0, $edit_at);
                GetMut::get_mut(&mut self.0, at)
            })*
            $(#[inline] pub fn $set(&mut self, value: $taken) {
                self.0.put(place!(&self.0, $set_at), value.into_value())
            }
            #[inline] #[must_use] pub fn $with(mut self, value: $taken) -> Self {
                self.$set(value);
                self
            })*
        }
    };
}

/// The table of one type.
trait Table {
    fn table() -> &'static crate::definitions::StructDef;
}

macro_rules! single_view {
    ($name:ident, $table:expr, $($methods:tt)*) => {
        view_type!($name, is::<$name>);
        methods!($name $($methods)*);

        impl Table for $name {
            #[inline]
            fn table() -> &'static crate::definitions::StructDef { $table }
        }

        /// Every number is zero, and every pointer null.
        impl Default for $name {
            #[inline]
            fn default() -> Self { $name(Struct::new($table)) }
        }
    };
}

#[inline]
fn is<T: Table>(def: &crate::definitions::StructDef) -> bool {
    def == T::table()
}

macro_rules! struct_view {
    ($name:ident $($methods:tt)*) => { single_view!($name, &s::$name, $($methods)*); };
}

macro_rules! call_view {
    ($name:ident $($methods:tt)*) => {
        single_view!($name, CallId::$name.params(), $($methods)*);

        impl From<$name> for Call {
            #[inline]
            fn from(view: $name) -> Call { Call { id: CallId::$name, args: view.0, result: 0 } }
        }
    };
}

macro_rules! family {
    ($name:ident [$($member:ident)*] $($methods:tt)*) => {
        view_type!($name, |def| $(is::<$member>(def))||*);
        methods!($name $($methods)*);
        is_among!($name: $($member)*);
    };
}

macro_rules! is_among {
    ($name:ident: $($member:ident)*) => {
        $(impl AsRef<$name> for $member {
            #[inline]
            fn as_ref(&self) -> &$name {
                // SAFETY: both are transparent wrappers of a `Struct`.
                unsafe { &*std::ptr::from_ref(self).cast() }
            }
        }

        impl AsMut<$name> for $member {
            #[inline]
            fn as_mut(&mut self) -> &mut $name {
                // SAFETY: both are transparent wrappers of a `Struct`.
                unsafe { &mut *std::ptr::from_mut(self).cast() }
            }
        })*
    };
}

macro_rules! ash_numbers {
    ($bits:ty: $($ty:ty),*) => {
        numbers! { $($ty: |bits| <$ty>::from_raw(bits as _), |value: $ty| value.as_raw() as $bits as u64;)* }
    };
}

include!("../generated/views.rs");
include!("../generated/families.rs");
