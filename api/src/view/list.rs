//! Arrays as views show them.

use super::convert::{FromValue, GetMut, IntoValue};
use super::typed::View;
use crate::value::{Struct, Value};
use std::marker::PhantomData;

/// The elements of an array. A null pointer has none.
pub struct List<'a, T>(&'a [Value], PhantomData<fn() -> T>);

/// An array to be edited in place. Its count follows.
pub struct ListMut<'a, T> {
    owner: &'a mut Struct,
    at: usize,
    element: PhantomData<fn() -> T>,
}

impl<'a, T: FromValue<'a>> List<'a, T> {
    #[inline]
    pub fn get(&self, index: usize) -> Option<T> {
        self.0.get(index).map(T::from_value)
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<T> Default for List<'_, T> {
    fn default() -> Self {
        List(&[], PhantomData)
    }
}

impl<T> Clone for List<'_, T> {
    fn clone(&self) -> Self {
        List(self.0, PhantomData)
    }
}

impl<'a, T: FromValue<'a>> Iterator for List<'a, T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        self.0.split_off_first().map(T::from_value)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.0.len(), Some(self.0.len()))
    }
}

impl<'a, T: FromValue<'a>> DoubleEndedIterator for List<'a, T> {
    fn next_back(&mut self) -> Option<T> {
        self.0.split_off_last().map(T::from_value)
    }
}

impl<'a, T: FromValue<'a>> ExactSizeIterator for List<'a, T> {}

impl<'a, T> FromValue<'a> for List<'a, T> {
    #[inline]
    fn from_value(value: &'a Value) -> Self {
        List(value.items(), PhantomData)
    }
}

impl<'a, T> GetMut<'a> for ListMut<'a, T> {
    fn get_mut(owner: &'a mut Struct, at: usize) -> Self {
        ListMut { owner, at, element: PhantomData }
    }
}

impl<'a, T> ListMut<'a, T> {
    fn items(self) -> &'a mut [Value] {
        self.owner.fields.get_mut(self.at).map_or(&mut [], Value::items_mut)
    }

    fn keep(self, keep: impl FnMut(&Value) -> bool) {
        if self.at < self.owner.fields.len() {
            self.owner.retain_at(self.at, keep);
        }
    }

    /// Keeps only the element at this index.
    pub fn keep_only(self, index: usize) {
        let mut places = 0..;
        self.keep(|_| places.next() == Some(index));
    }
}

/// Arrays of structs.
impl<'a, T: View + 'a> ListMut<'a, T> {
    pub fn iter(self) -> impl Iterator<Item = &'a mut T> {
        self.items().iter_mut().filter_map(Value::as_struct_mut).filter_map(T::of_mut)
    }

    pub fn retain(self, mut keep: impl FnMut(&T) -> bool) {
        self.keep(|item| keep(<&T>::from_value(item)));
    }
}

/// Arrays of numbers and handles.
impl<T: for<'b> FromValue<'b> + IntoValue> ListMut<'_, T> {
    pub fn update(self, mut change: impl FnMut(T) -> T) {
        self.items().iter_mut().for_each(|item| *item = change(T::from_value(item)).into_value());
    }

    pub fn retain_values(self, mut keep: impl FnMut(T) -> bool) {
        self.keep(|item| keep(T::from_value(item)));
    }
}
