//! The tables that `api/generator` writes. Its other files are included where their macros are.
#![allow(non_upper_case_globals)]

#[rustfmt::skip]
pub mod arms;
#[macro_use]
#[rustfmt::skip]
pub mod calls;
#[rustfmt::skip]
pub mod classes;
#[rustfmt::skip]
pub mod enums;
#[rustfmt::skip]
pub mod formats;
#[rustfmt::skip]
pub mod providers;
mod shorthand;
#[rustfmt::skip]
pub mod structs;
