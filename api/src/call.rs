//! One call: which it is, its arguments and its result.

use crate::call_id::CallId;
use crate::definitions::{Field, Shape, Type};
use crate::names::Kind;
use crate::value::{Id, Struct, Value};
use std::ops::{Deref, DerefMut};

#[derive(Clone, PartialEq, Debug)]
pub struct Call {
    pub id: CallId,
    pub args: Struct,
    /// The bits of the return value.
    pub result: u64,
}

fn ids(value: Option<&Value>) -> impl Iterator<Item = Id> + '_ {
    value.into_iter().flat_map(Value::items).map(|item| Id(item.num()))
}

impl Call {
    pub fn new(id: CallId) -> Call {
        Call { id, args: Struct::new(id.params()), result: 0 }
    }

    /// The instance, device, queue or command buffer that the call is made on.
    #[inline]
    pub fn subject(&self) -> Id {
        match (self.def.fields.first(), self.fields.first()) {
            (Some(Field { ty: Type::Handle(_), .. }), Some(value)) => Id(value.num()),
            _ => Id::NULL,
        }
    }

    pub fn failed(&self) -> bool {
        (self.result as i32) < 0 && self.id.returns_result()
    }

    /// Whether the call told the program that some GPU work has finished.
    pub fn saw_completion(&self) -> bool {
        let success = if self.id == CallId::vkGetEventStatus {
            ash::vk::Result::EVENT_SET
        } else {
            ash::vk::Result::SUCCESS
        };
        self.id.is_wait() && self.result as i32 == success.as_raw()
    }

    /// The objects that the call hands out.
    pub fn outputs(&self) -> impl Iterator<Item = (Kind, Id)> + '_ {
        self.id.created().into_iter().flat_map(|field| {
            ids(self.fields.last()).filter_map(move |id| Some((field.handle_kind()?, id.non_null()?)))
        })
    }

    /// The same in the places that the driver gave them, so with a null for each that it did not make.
    pub fn output_list(&self) -> impl Iterator<Item = Id> + '_ {
        ids(self.id.created().and(self.fields.last()))
    }

    /// Names the objects that the call hands out, if it hands out any.
    pub fn set_outputs(&mut self, ids: &[Id]) {
        let Some(field) = self.id.created() else { return };
        let value = match field.shape {
            Shape::Array(_) => ids.iter().copied().collect(),
            _ => ids.first().map_or(Value::Null, |id| (*id).into()),
        };
        self.args.put(self.args.fields.len() - 1, value);
    }

    /// The objects that the call destroys, without those that they take along.
    pub fn destroyed_ids(&self) -> impl Iterator<Item = Id> + '_ {
        ids(self.id.destroyed_place().map(|at| &self.fields[at])).filter_map(Id::non_null)
    }

    /// Keeps some of the objects that the call destroys. Returns whether any is left.
    pub fn retain_destroyed(&mut self, mut keep: impl FnMut(Id) -> bool) -> bool {
        let Some(at) = self.id.destroyed_place() else { return false };
        self.args.retain_at(at, |id| keep(Id(id.num())));
        ids(self.fields.get(at)).any(keep)
    }

    /// Makes the call destroy other objects.
    pub fn replace_destroyed(&mut self, other: impl Fn(Id) -> Id) {
        let items = self.id.destroyed_place().map_or(&mut [][..], |at| self.args.fields[at].items_mut());
        items.iter_mut().for_each(|item| *item = other(Id(item.num())).into());
    }

    /// Makes it a call on another object of the same kind.
    pub fn set_subject(&mut self, subject: Id) {
        if self.id.subject_kind().is_some() {
            self.args.fields[0] = subject.into();
        }
    }

    /// The first object that the call hands out.
    pub fn output(&self) -> Id {
        self.outputs().next().map_or(Id::NULL, |(_, id)| id)
    }
}

impl Deref for Call {
    type Target = Struct;
    #[inline]
    fn deref(&self) -> &Struct {
        &self.args
    }
}

impl DerefMut for Call {
    #[inline]
    fn deref_mut(&mut self) -> &mut Struct {
        &mut self.args
    }
}
