//! Commands that replay puts among the program's, when it records a batch just before running it.

use std::collections::BTreeMap;
use vkrepro_api::Call;

/// A group is a render pass instance, or a command outside one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Slot {
    BeforeGroup,
    BeforeCommand,
    AfterGroup,
}

/// By a command's place in its batch, with secondary command buffers written out. The commands name
/// the trace's objects, at the trace's offsets.
#[derive(Default)]
pub struct Additions(BTreeMap<(Slot, usize), Vec<Call>>);

impl Additions {
    pub fn add(&mut self, slot: Slot, step: usize, call: impl Into<Call>) {
        self.0.entry((slot, step)).or_default().push(call.into());
    }

    pub fn take_for_command(&mut self, step: usize) -> Vec<Call> {
        self.0.remove(&(Slot::BeforeCommand, step)).unwrap_or_default()
    }

    /// Those of a group's commands, with barriers around each command's.
    pub fn take_for_group(&mut self, slot: Slot, steps: std::ops::Range<usize>) -> Vec<Call> {
        let lists = steps.filter_map(|step| self.0.remove(&(slot, step)));
        let mut calls: Vec<Call> = lists.flatten().flat_map(|call| [Call::full_barrier(), call]).collect();
        calls.extend((!calls.is_empty()).then(Call::full_barrier));
        calls
    }
}
