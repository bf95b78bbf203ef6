//! What all views have in common.

use crate::value::{Struct, Value};

/// A `Struct` that is known to be of one type, or of one family of types.
pub trait View: Sized + Into<Struct> {
    /// `None` if the struct is of another type.
    fn of(source: &Struct) -> Option<&Self>;
    fn of_mut(source: &mut Struct) -> Option<&mut Self>;
    fn tree(&self) -> &Struct;
    fn tree_mut(&mut self) -> &mut Struct;

    /// The struct of that type in its chain.
    fn next<T: Extends<Self>>(&self) -> Option<&T> {
        self.tree().links().find_map(T::of)
    }

    fn next_mut<T: Extends<Self>>(&mut self) -> Option<&mut T> {
        self.tree_mut().links_mut()?.iter_mut().filter_map(Value::as_struct_mut).find_map(T::of_mut)
    }

    fn push_next<T: Extends<Self>>(&mut self, link: T) {
        self.tree_mut().push_link(link.into());
    }

    fn with_next<T: Extends<Self>>(mut self, link: T) -> Self {
        self.push_next(link);
        self
    }

    fn remove_next<T: Extends<Self>>(&mut self) {
        self.tree_mut().retain_links(|link| T::of(link).is_none());
    }
}

/// It may be chained to `Head`.
pub trait Extends<Head>: View {}

impl Struct {
    /// The struct as a `T`, if it is one.
    #[inline]
    pub fn view<T: View>(&self) -> Option<&T> {
        T::of(self)
    }

    #[inline]
    pub fn view_mut<T: View>(&mut self) -> Option<&mut T> {
        T::of_mut(self)
    }

    /// Visits every `T` among this struct and those inside it, parents first.
    pub fn each<'a, T: View + 'a>(&'a self, mut visit: impl FnMut(&'a T)) {
        self.walk(&mut |inner| T::of(inner).into_iter().for_each(&mut visit));
    }

    pub fn each_mut<T: View>(&mut self, mut visit: impl FnMut(&mut T)) {
        self.walk_mut(&mut |inner| T::of_mut(inner).into_iter().for_each(&mut visit));
    }

    /// The first `T` among this struct and those inside it. The "2" forms of many calls wrap their
    /// arguments in one struct, and this finds either.
    pub fn find<T: View>(&self) -> Option<&T> {
        let mut found = None;
        self.each(|one: &T| found = found.or(Some(one)));
        found
    }
}
