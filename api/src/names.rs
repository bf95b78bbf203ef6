//! Field names and handle kinds as enums, so that a misspelt one does not compile.

macro_rules! field_names {
    ($($name:ident)*) => {
        /// The name of a member or parameter, as the specification spells it.
        #[allow(non_camel_case_types)]
        #[derive(Clone, Copy, PartialEq, Eq, Debug)]
        pub enum F { $($name),* }

        impl F {
            pub fn as_str(self) -> &'static str {
                const NAMES: &[&str] = &[$(stringify!($name)),*];
                if self == F::type_ { "type" } else { NAMES[self as usize] }
            }
        }
    };
}

macro_rules! handle_kinds {
    ($($name:ident = $object_type:literal, $dispatchable:literal;)*) => {
        /// A type of handle. Its number is its `VkObjectType`.
        #[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
        pub enum Kind { $($name = $object_type),* }

        impl Kind {
            /// Whether its handles are pointers. The others have 64 bits everywhere.
            #[inline]
            pub fn is_dispatchable(self) -> bool {
                match self { $(Kind::$name => $dispatchable,)* }
            }

            pub fn from_object_type(value: u32) -> Option<Kind> {
                match value {
                    $($object_type => Some(Kind::$name),)*
                    _ => None,
                }
            }
        }
    };
}

include!("generated/names.rs");
