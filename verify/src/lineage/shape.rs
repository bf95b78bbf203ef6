//! The types of a buffer's contents, as a shader declares them.

use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Number {
    Integer,
    Half,
    Float,
    /// The low word of a 64-bit float, and the high one.
    DoubleLow,
    DoubleHigh,
}

pub enum Shape {
    /// A scalar, a vector or a matrix: any number of the same.
    Numbers(Number),
    Array {
        element: Rc<Shape>,
        stride: u32,
    },
    /// By offset, ascending.
    Struct(Vec<(u32, Rc<Shape>)>),
}

bitflags::bitflags! {
    /// The ways in which a shader puts floats into words that it does not declare as such.
    #[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
    pub struct Disguise: u8 {
        const FLOAT = 1;
        const HALVES = 1 << 1;
        const BYTES = 1 << 2;
    }
}

/// What may be in words that a shader writes without a block's layout.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub struct Untyped {
    pub disguise: Disguise,
    pub any_order: bool,
}

impl Untyped {
    pub fn add(&mut self, other: Untyped) {
        self.disguise |= other.disguise;
        self.any_order |= other.any_order;
    }
}

/// What a shader stores through one binding, or through all its addresses.
#[derive(Default)]
pub struct Stores {
    pub(super) shape: Option<Rc<Shape>>,
    pub(super) has_floats: bool,
    pub disguise: Disguise,
    /// Whether atomic operations hand out the places.
    pub any_order: bool,
}

/// Shapes share their parts, so one that is small can take forever to walk.
impl PartialEq for Stores {
    fn eq(&self, other: &Stores) -> bool {
        let key = |one: &Stores| (one.shape.as_ref().map(Rc::as_ptr), one.disguise, one.any_order);
        key(self) == key(other)
    }
}

impl Eq for Stores {}

impl Stores {
    /// Nothing but one kind of number.
    pub fn all(number: Number, disguise: Disguise, any_order: bool) -> Stores {
        Stores {
            shape: Some(Rc::new(Shape::Numbers(number))),
            has_floats: number != Number::Integer,
            disguise,
            any_order,
        }
    }

    /// What may be in any word, for when nothing says where the block starts.
    pub(super) fn as_untyped(&self) -> Untyped {
        let disguise = self.disguise | if self.has_floats { Disguise::FLOAT } else { Disguise::empty() };
        Untyped { disguise, any_order: self.any_order }
    }

    /// The number in the word at an offset, and a key that the same member has in every element of an array.
    pub fn number_at(&self, mut offset: u64) -> (Number, u32) {
        let (mut shape, mut member) = (self.shape.as_deref(), 0u32);
        loop {
            match shape {
                None => return (Number::Integer, member),
                Some(Shape::Numbers(Number::DoubleLow)) if offset % 8 >= 4 => {
                    return (Number::DoubleHigh, member);
                }
                Some(Shape::Numbers(Number::Integer)) => return (Number::Integer, member),
                Some(Shape::Numbers(number)) => return (*number, member.wrapping_add((offset % 16) as u32)),
                Some(Shape::Array { element, stride }) => {
                    (shape, offset) = (Some(&**element), offset % u64::from(*stride).max(1));
                }
                Some(Shape::Struct(members)) => {
                    let after = members.partition_point(|(start, _)| u64::from(*start) <= offset);
                    let (start, inner) =
                        after.checked_sub(1).map(|at| &members[at]).map(|(a, b)| (*a, &**b)).unzip();
                    let start = start.unwrap_or(0);
                    (shape, offset, member) = (inner, offset - u64::from(start), member.wrapping_add(start));
                }
            }
        }
    }
}
