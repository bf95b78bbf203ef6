//! What replay leaves out: clears that would write out of bounds, and objects and recordings that
//! this device cannot make.

use super::notes::Notes;
use crate::plan::Plan;
use rustc_hash::FxHashSet;
use std::rc::Rc;
use vkrepro_api::view::{ArgsMut, View, vkCmdClearAttachments};
use vkrepro_api::{Call, Id, Struct};
use vkrepro_tracking::state::State;
use vkrepro_verify::usage;

pub struct Omissions {
    plan: Rc<Plan>,
    /// Command buffers whose present recording is left out.
    unrecorded: FxHashSet<Id>,
}

impl Omissions {
    pub fn new(plan: &Rc<Plan>) -> Omissions {
        Omissions { plan: plan.clone(), unrecorded: FxHashSet::default() }
    }

    /// The call at `index` begins or resets a command buffer.
    pub fn restart(&mut self, command_buffer: Id, index: u64) {
        self.unrecorded.remove(&command_buffer);
        self.unrecorded.extend(self.plan.doomed.contains(&index).then_some(command_buffer));
    }

    /// Whether a call is on a command buffer whose present recording is left out.
    #[inline]
    pub fn skips_recording_of(&self, call: &Call) -> bool {
        !self.unrecorded.is_empty() && self.is_unrecorded(call.subject())
    }

    #[inline]
    pub fn is_unrecorded(&self, command_buffer: Id) -> bool {
        !self.unrecorded.is_empty() && self.unrecorded.contains(&command_buffer)
    }

    /// Whether a clear must be skipped. One that need not be may lose some of its attachments.
    #[inline]
    pub fn skips_clear(&self, state: &State, index: u64, call: &mut Call, notes: &mut Notes) -> bool {
        let reason = match call.view::<vkCmdClearAttachments>() {
            None => usage::out_of_bounds(state, call, None),
            Some(clear) => match self.plan.attachment_clears.get(&index) {
                None => usage::has_null_array(clear),
                Some(Err(reason)) => Some(*reason),
                Some(Ok(colors)) => {
                    let all_stray = clear.attachments().all(|one| usage::strays_beyond(one, *colors));
                    usage::keep_valid_attachments(call, *colors);
                    return all_stray;
                }
            },
        };
        if let Some(reason) = reason {
            notes.add(format!("call {index} ({}) was skipped: {reason}", call.id.name()));
        }
        reason.is_some()
    }

    /// Takes out whatever names an object that this device cannot make. Returns whether a call is left.
    pub fn keep_usable(&self, call: &mut Call) -> bool {
        let unusable = &self.plan.unusable;
        if unusable.is_empty() {
            return true;
        }
        let usable = |part: &Struct| !part.inputs().iter().any(|id| unusable.contains(id));
        match call.typed_mut() {
            ArgsMut::vkUpdateDescriptorSets(update) => {
                update.descriptor_writes_mut().retain(|write| usable(write.tree()));
                update.descriptor_copies_mut().retain(|copy| usable(copy.tree()));
            }
            ArgsMut::vkBindBufferMemory2(all) => all.bind_infos_mut().retain(|bind| usable(bind.tree())),
            ArgsMut::vkBindImageMemory2(all) => all.bind_infos_mut().retain(|bind| usable(bind.tree())),
            ArgsMut::vkFreeDescriptorSets(free) => {
                free.descriptor_sets_mut().retain_values(|set| set.is_none_or(|set| !unusable.contains(&set)))
            }
            _ => {}
        }
        usable(call) && !call.outputs().any(|(_, id)| unusable.contains(&id))
    }
}
