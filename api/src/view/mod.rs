//! Typed views over the value tree, for all code that gives calls meaning.
//!
//! Each struct and call has a view under its Vulkan name, with ash's names for its fields:
//! `size()`, `set_size()`, `with_size()`, and `regions_mut()` for a field that has parts. A field
//! that may be absent is an `Option`, and a pointer that must not be null is a [`Needed`]. Structs
//! that mean the same also share the view of a family, listed in `generator/families.txt`; a member
//! becomes one by `as_ref`.

mod barriers;
mod convert;
mod groups;
mod list;
mod pipelines;
mod shapes;
mod structs;
mod typed;

pub use convert::{Bytes, Needed, NullPointer};
pub use groups::*;
pub use list::{List, ListMut};
pub use structs::*;
pub use typed::{Extends, View};
