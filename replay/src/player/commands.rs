//! Makes commands fit the device.

use super::adapt::Adapter;
use super::addresses::Addresses;
use super::aligned_copies::AlignedCopies;
use super::memory::Memory;
use super::notes::Notes;
use super::objects::Objects;
use super::omissions::Omissions;
use super::overlays::Overlays;
use super::own_commands::OwnCommands;
use super::push::Pushes;
use super::queues::Queues;
use crate::error::Result;
use crate::plan::Plan;
use crate::portable;
use vkrepro_api::{Call, Replay};
use vkrepro_snapshot::{Copier, Queue};
use vkrepro_tracking::state::State;

/// The parts of a replay that have a say in a command.
pub struct Commands<'b, 'a> {
    pub plan: &'b Plan,
    pub notes: &'b mut Notes,
    pub omissions: &'b mut Omissions,
    pub adapter: &'b mut Adapter<'a>,
    pub addresses: &'b mut Addresses,
    pub aligned_copies: &'b mut Option<AlignedCopies<'a>>,
    pub pushes: &'b mut Pushes,
    pub objects: &'b mut Objects,
    pub copier: &'b mut Copier,
    pub memory: &'b mut Memory,
    pub queues: &'b Queues,
}

impl Commands<'_, '_> {
    /// Makes a command fit the device, and gives `then` whatever commands stand for it.
    #[inline]
    pub fn prepare(
        &mut self,
        state: &State,
        index: u64,
        call: &mut Call,
        mut then: impl FnMut(&mut Objects, &Call) -> Result<()>,
    ) -> Result<()> {
        if call.id.replay() == Replay::Ignore
            || call.id.is_clear() && self.omissions.skips_clear(state, index, call, self.notes)
        {
            return Ok(());
        }
        if portable::is_plain(call.id) && !self.addresses.any_moved() {
            self.follow_buffers(state, call)?;
            return then(self.objects, call);
        }
        let mut third =
            portable::for_rays(call).filter(|_| self.plan.enabled.features.contains("rayTracingPipeline"));
        third.iter_mut().try_for_each(|call| portable::rewrite(call).map(drop))?;
        let mut second = portable::rewrite(call)?;
        let mut mends = if self.addresses.any_moved() {
            self.addresses.relocate_command(index, call)
        } else {
            Vec::new()
        };
        for call in std::iter::once(call).chain(&mut second).chain(&mut third).chain(&mut mends) {
            self.adapt(state, call)?;
            if self.plan.emulates_push
                && let Some(push) = call.view()
            {
                *call = self.pushes.bind_for(self.objects, push)?.into();
            }
            then(self.objects, call)?;
        }
        Ok(())
    }

    /// Moves the descriptors and offsets of buffers that are not where they were.
    #[inline]
    fn follow_buffers(&mut self, state: &State, call: &mut Call) -> Result<()> {
        if let Some(copies) = self.aligned_copies {
            copies.redirect(state, call, self.notes)?;
        }
        if self.memory.paddings().any() {
            self.memory.paddings().apply(call);
        }
        Ok(())
    }

    /// For any call.
    pub fn adapt(&mut self, state: &State, call: &mut Call) -> Result<()> {
        self.follow_buffers(state, call)?;
        if portable::is_plain(call.id) {
            return Ok(());
        }
        self.adapter.adapt(state, call, self.queues.families(), self.memory.paddings())
    }

    pub fn own(&mut self, queue: Queue) -> OwnCommands<'_> {
        OwnCommands { copier: self.copier, objects: self.objects, queue }
    }

    pub fn overlays<'b>(&'b mut self, state: &'b State) -> Overlays<'b> {
        Overlays { state, memory: self.memory, objects: self.objects }
    }
}
