//! Copies of the program's structs, to be edited and given to the driver.

use vkrepro_api::view::View;
use vkrepro_api::{Id, Kind, Struct, StructDef, Type, structs as s};
use vkrepro_format::codec::{Arena, Handles, Lifter, Objects, Source};

/// Copies structs with their handles as they are.
#[derive(Default)]
struct Verbatim {
    incomplete: bool,
}

impl Objects for Verbatim {
    fn is_secondary(&self, _: Id) -> bool {
        false
    }

    fn subpass_uses(&self, _: Id, _: u32) -> (bool, bool) {
        (false, false)
    }
}

impl Source for Verbatim {
    fn id(&mut self, _: Kind, handle: u64) -> Id {
        Id(handle)
    }

    fn new_id(&mut self, _: Kind, handle: u64) -> Id {
        Id(handle)
    }

    fn left_out(&mut self, _: String) {
        self.incomplete = true;
    }
}

impl Handles for Verbatim {
    fn handle(&self, _: Kind, id: Id) -> Option<u64> {
        Some(id.0)
    }
}

/// A copy of a struct, and whether it holds all that the original does.
///
/// # Safety
/// `at` points to a valid struct of that type.
pub unsafe fn copy(def: &'static StructDef, at: u64) -> (Struct, bool) {
    let mut source = Verbatim::default();
    // SAFETY: passed on to the caller.
    let copy = unsafe { Lifter::new(&mut source).structure(def, at as *const u8) };
    let mut whole = !source.incomplete;
    copy.walk(&mut |owner| {
        whole &= !owner.def.fields.iter().any(|field| matches!(field.ty, Type::Skip))
            || owner.def == &s::VkDeviceCreateInfo
    });
    (copy, whole)
}

/// The same as a view, whether it is whole or not.
///
/// # Safety
/// `at` points to a valid `T`.
pub unsafe fn view<T: View + Default>(at: u64) -> T {
    let mut view = T::default();
    // SAFETY: passed on to the caller.
    *view.tree_mut() = unsafe { copy(view.tree().def, at) }.0;
    view
}

/// The address of a copy as a C struct. It holds while `copy` and `arena` do.
pub fn lower(copy: &Struct, arena: &Arena) -> Option<u64> {
    arena.lower_struct(copy, &Verbatim::default()).ok().map(|address| address as u64)
}
