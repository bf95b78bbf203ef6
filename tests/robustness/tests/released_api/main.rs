//! Names every public item of the first release by its path there, with its type, so that a change
//! which would break a program built on that release does not compile. Mend such a break in the
//! crate's `compat` module, not here. Of the generated tables, only samples are named.
//!
//! Nothing here runs. A function is held to its signature as a pointer, or, where it is generic, by
//! a function of that signature which calls it.
#![allow(deprecated, dead_code, clippy::type_complexity, clippy::extra_unused_lifetimes)]

/// The struct has these fields and no others, so a literal can make it.
macro_rules! all_fields {
    ($name:ident $(<$($parameter:tt),*>)?: $($field:ident: $ty:ty),*) => {
        let _: $name $(<$($parameter),*>)? = $name { $($field: crate::any::<$ty>()),* };
    };
}

/// The struct has these public fields, and private ones.
macro_rules! some_fields {
    ($owner:ty: $($field:ident: $ty:ty),*) => {
        let _ = |owner: $owner| { $(let _: *const $ty = &raw const owner.$field;)* };
    };
}

/// The enum has these variants and no others, so a `match` on them is exhaustive.
macro_rules! variants {
    ($name:ident $(<$($parameter:tt),*>)?:
     $($variant:ident $(($($item:ty),*))? $({ $($field:ident: $ty:ty),* })?),*) => {
        let all: &[$name $(<$($parameter),*>)?] =
            &[$($name::$variant $(($(crate::any::<$item>()),*))? $({ $($field: crate::any::<$ty>()),* })?),*];
        match all[0] { $($name::$variant { .. } => {})* }
    };
}

/// The enum has these variants, and perhaps others.
macro_rules! some_variants {
    ($name:ident: $($variant:ident),*) => {
        let _: &[$name] = &[$($name::$variant),*];
    };
}

macro_rules! implements {
    ($ty:ty: $($bound:path),*) => {{
        fn holds<T: $($bound +)*>() {}
        holds::<$ty>();
    }};
}

mod capture_layer;
mod format;
mod format_api;
mod format_codec;
mod format_container;
mod format_contents;
mod format_state;
mod format_texel;
mod replay;
mod snapshot;

/// It implements each trait with only the methods that the release required.
#[derive(Clone, Copy)]
struct Least;

/// It also overrides every method that had a default.
struct Most;

fn any<T>() -> T {
    unreachable!("this is only compiled")
}

macro_rules! entry_points {
    ($($name:ident($($parameter:ident: $ty:ty),*) -> $returns:ty;)*) => {
        #[allow(non_snake_case, clippy::too_many_arguments, clippy::unused_unit)]
        trait EntryPoints { $(fn $name($($parameter: $ty),*) -> $returns;)* }
    };
}

vkrepro_format::for_each_call!(entry_points);

fn entry_point<T: EntryPoints>() {
    let _: fn(u64, u32, u64, u64) -> i32 = T::vkQueueSubmit;
}
