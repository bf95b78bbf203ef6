//! Calls sorted into enums by the table of calls. A `match` on one of the small ones names every
//! call that it must handle, so one that is added to the table does not compile until it is handled.
#![allow(non_camel_case_types)]

use super::structs as v;
use super::typed::View;
use crate::call::Call;
use crate::call_id::CallId;

const OWN_TABLE: &str = "a call's arguments have that call's table";

#[inline]
fn args<T: View>(call: &Call) -> &T {
    T::of(&call.args).expect(OWN_TABLE)
}

macro_rules! all_calls {
    ($($name:ident)*) => {
        /// Any call, for code that is concerned with only a few.
        #[derive(Clone, Copy)]
        pub enum Args<'a> { $($name(&'a v::$name)),* }

        pub enum ArgsMut<'a> { $($name(&'a mut v::$name)),* }

        impl Call {
            #[inline]
            pub fn typed(&self) -> Args<'_> {
                match self.id { $(CallId::$name => Args::$name(args(self))),* }
            }

            #[inline]
            pub fn typed_mut(&mut self) -> ArgsMut<'_> {
                match self.id {
                    $(CallId::$name => ArgsMut::$name(View::of_mut(&mut self.args).expect(OWN_TABLE))),*
                }
            }
        }
    };
}

macro_rules! rebuilt_calls {
    ($($name:ident)*) => {
        /// A call whose result replay gets in its own way.
        #[derive(Clone, Copy)]
        pub enum RebuiltCall<'a> { $($name(&'a v::$name)),* }

        impl Call {
            pub fn rebuilt(&self) -> Option<RebuiltCall<'_>> {
                match self.id {
                    $(CallId::$name => Some(RebuiltCall::$name(args(self))),)*
                    _ => None,
                }
            }
        }
    };
}

macro_rules! touches {
    ([$($nothing:ident)*] [$($lifetime:ident)*] $($group:ident($calls:ident): $($name:ident)*;)*) => {
        /// What a call reads and writes. `generator/calls.txt` describes each value.
        #[derive(Clone, Copy)]
        pub enum Touches<'a> { Nothing, Lifetime, $($group($calls<'a>)),* }

        $(#[derive(Clone, Copy)]
        pub enum $calls<'a> { $($name(&'a v::$name)),* })*

        impl Call {
            #[inline]
            pub fn touches(&self) -> Touches<'_> {
                match self.id {
                    $(CallId::$nothing)|* => Touches::Nothing,
                    $(CallId::$lifetime)|* => Touches::Lifetime,
                    $($(CallId::$name => Touches::$group($calls::$name(args(self))),)*)*
                }
            }
        }
    };
}

include!("../generated/groups.rs");
