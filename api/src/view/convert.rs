//! Conversions between the values of the tree and the types that views show.
//!
//! Every constructor and decoder gives each field a value of its type and shape, and the generator
//! pairs each field with the conversion for that type, so no conversion can fail.

use super::typed::View;
use crate::error::Error;
use crate::names::F;
use crate::value::{Id, Struct, Value};

/// What a pointer that must not be null leads to. A trace can hold a null there all the same.
pub type Needed<T> = Result<T, NullPointer>;

#[derive(Clone, Copy, PartialEq, Eq, Debug, thiserror::Error)]
#[error("{owner}::{} is null, but the call needs it", field.as_str())]
pub struct NullPointer {
    pub owner: &'static str,
    pub field: F,
}

impl From<NullPointer> for Error {
    #[cold]
    fn from(null: NullPointer) -> Error {
        Error::Invalid(null.to_string())
    }
}

pub trait FromValue<'a>: Sized {
    fn from_value(value: &'a Value) -> Self;

    /// Whether an `Option` of the type is `None`.
    #[inline]
    fn is_absent(value: &Value) -> bool {
        matches!(value, Value::Null)
    }
}

pub trait IntoValue {
    /// What stands for `None` in an `Option` of the type.
    const ABSENT: Value = Value::Null;

    fn into_value(self) -> Value;
}

/// A whole array of bytes, as opposed to a list of values.
pub type Bytes = Vec<u8>;

macro_rules! numbers {
    ($($ty:ty: $from:expr, $to:expr;)*) => {$(
        impl FromValue<'_> for $ty {
            #[inline]
            fn from_value(value: &Value) -> Self { $from(value.num()) }
        }
        impl IntoValue for $ty {
            #[inline]
            fn into_value(self) -> Value { Value::Num($to(self)) }
        }
    )*};
}
pub(super) use numbers;

numbers! {
    u16: |bits| bits as u16, u64::from;
    u32: |bits| bits as u32, u64::from;
    i32: |bits| bits as i32, |number| u64::from(number as u32);
    u64: |bits| bits, |number| number;
    f32: |bits| f32::from_bits(bits as u32), |number| u64::from(f32::to_bits(number));
    bool: |bits| bits != 0, u64::from;
}

impl FromValue<'_> for Id {
    #[inline]
    fn from_value(value: &Value) -> Id {
        Id(value.num())
    }

    #[inline]
    fn is_absent(value: &Value) -> bool {
        value.num() == 0
    }
}

impl IntoValue for Id {
    const ABSENT: Value = Value::Num(0);

    fn into_value(self) -> Value {
        self.into()
    }
}

impl<'a> FromValue<'a> for &'a [u8] {
    #[inline]
    fn from_value(value: &'a Value) -> &'a [u8] {
        value.bytes()
    }
}

impl IntoValue for Bytes {
    fn into_value(self) -> Value {
        Value::Bytes(self)
    }
}

impl FromValue<'_> for String {
    fn from_value(value: &Value) -> String {
        value.text()
    }
}

impl IntoValue for String {
    fn into_value(self) -> Value {
        Value::Bytes(self.into())
    }
}

impl<'a, T: FromValue<'a>> FromValue<'a> for Option<T> {
    #[inline]
    fn from_value(value: &'a Value) -> Option<T> {
        (!T::is_absent(value)).then(|| T::from_value(value))
    }
}

impl<T: IntoValue> IntoValue for Option<T> {
    fn into_value(self) -> Value {
        self.map_or(T::ABSENT, T::into_value)
    }
}

impl<'a, T: FromValue<'a>, const N: usize> FromValue<'a> for [T; N] {
    #[inline]
    fn from_value(value: &'a Value) -> [T; N] {
        std::array::from_fn(|at| T::from_value(&value.items()[at]))
    }
}

impl<T: IntoValue, const N: usize> IntoValue for [T; N] {
    fn into_value(self) -> Value {
        self.into_iter().map(T::into_value).collect()
    }
}

impl<T: IntoValue> IntoValue for Vec<T> {
    fn into_value(self) -> Value {
        self.into_iter().map(T::into_value).collect()
    }
}

const WRONG_TYPE: &str = "a field holds a struct of the type that its table gives";

impl<'a, T: View> FromValue<'a> for &'a T {
    #[inline]
    fn from_value(value: &'a Value) -> &'a T {
        value.as_struct().and_then(T::of).expect(WRONG_TYPE)
    }
}

impl<T: View> IntoValue for T {
    fn into_value(self) -> Value {
        Value::Struct(self.into())
    }
}

/// What a getter returns. A position past the last field is that of a field which this member of
/// a family lacks.
pub(super) trait Get<'a> {
    fn get(owner: &'a Struct, at: usize) -> Self;
}

/// The same for a getter that gives access in place.
pub(super) trait GetMut<'a> {
    fn get_mut(owner: &'a mut Struct, at: usize) -> Self;
}

fn null_pointer(owner: &Struct, at: usize) -> NullPointer {
    NullPointer { owner: owner.def.name, field: owner.def.fields[at].name }
}

impl<'a, T: FromValue<'a>> Get<'a> for T {
    #[inline]
    fn get(owner: &'a Struct, at: usize) -> T {
        T::from_value(owner.fields.get(at).unwrap_or(&Value::Null))
    }
}

impl<'a, T: View> Get<'a> for Needed<&'a T> {
    #[inline]
    fn get(owner: &'a Struct, at: usize) -> Self {
        Option::get(owner, at).ok_or_else(|| null_pointer(owner, at))
    }
}

impl<'a, T: View> GetMut<'a> for Option<&'a mut T> {
    fn get_mut(owner: &'a mut Struct, at: usize) -> Self {
        owner.fields.get_mut(at)?.as_struct_mut().map(|inner| T::of_mut(inner).expect(WRONG_TYPE))
    }
}

impl<'a, T: View> GetMut<'a> for Needed<&'a mut T> {
    fn get_mut(owner: &'a mut Struct, at: usize) -> Self {
        let null = null_pointer(owner, at);
        Option::get_mut(owner, at).ok_or(null)
    }
}

impl<'a, T: View> GetMut<'a> for &'a mut T {
    fn get_mut(owner: &'a mut Struct, at: usize) -> Self {
        <Option<&mut T>>::get_mut(owner, at).expect(WRONG_TYPE)
    }
}

impl<'a> GetMut<'a> for &'a mut [u8] {
    fn get_mut(owner: &'a mut Struct, at: usize) -> Self {
        if let Some(Value::Bytes(bytes)) = owner.fields.get_mut(at) { bytes } else { &mut [] }
    }
}
