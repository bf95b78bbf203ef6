//! What a script is made of.

use super::command::Command;
use super::dead_state::dead_state;
use super::purpose::{Purpose, purpose};
use anyhow::Result;
use ash::vk;
use std::ops::Range;
use std::rc::Rc;
use vkrepro_api::view::{VkDeviceCreateInfo, VkPhysicalDeviceFeatures};
use vkrepro_api::{Call, Id};
use vkrepro_tracking::execute::Region;
use vkrepro_tracking::state::{Image, Map};
use vkrepro_tracking::{Entry, Part, Place, Subresource};
use vkrepro_verify::findings::{Difference, Spot};

#[derive(Clone, Default)]
pub struct Script {
    pub acts: Vec<Act>,
    /// The memory and range of each buffer and linear image.
    pub places: Map<(Id, Range<u64>)>,
    pub images: Rc<Map<Image>>,
    /// What messages call each buffer and image.
    pub labels: Rc<Map<String>>,
    /// The sparse buffer that each piece is of, and where it starts there.
    pub wholes: Rc<Map<(Id, u64)>>,
    pub last_id: u64,
}

#[derive(Clone)]
pub enum Act {
    /// With the index of the call, or of the next one.
    Entry(u64, Entry),
    Commands(CommandList),
    /// A blank checkpoint of all that has been written since the last one.
    Checkpoint,
    /// The same for one resource.
    Due(Id),
    /// A blank checkpoint of one place, written or not.
    Inspect(Focus),
    /// What has been written so far needs no checkpoint.
    MarkClean,
}

/// One place in a resource.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct Focus {
    pub resource: Id,
    pub subresource: Option<Subresource>,
    pub bytes: Option<Range<u64>>,
}

/// The commands of one batch.
#[derive(Clone)]
pub struct CommandList {
    pub queue: Id,
    /// The index of the call that submitted it; `None` for a recording that was never finished.
    pub submit: Option<u64>,
    pub units: Vec<Unit>,
}

/// One command, or a whole render pass instance.
#[derive(Clone)]
pub struct Unit {
    pub commands: Vec<Command>,
    /// The layout that each subresource which it touches had before it; undefined if any will do.
    pub layouts: Vec<(Id, Subresource, vk::ImageLayout)>,
}

impl Script {
    /// Other acts on the same objects.
    pub fn with_acts(&self, acts: Vec<Act>) -> Script {
        let (places, images, labels) = (self.places.clone(), self.images.clone(), self.labels.clone());
        Script { acts, places, images, labels, wholes: self.wholes.clone(), last_id: self.last_id }
    }

    pub fn label(&self, id: Id) -> String {
        self.labels.get(&id).cloned().unwrap_or_else(|| id.to_string())
    }

    /// Those that are not commands.
    pub fn calls(&self) -> impl Iterator<Item = &Call> {
        self.acts.iter().filter_map(|act| if let Act::Entry(_, entry) = act { entry.as_call() } else { None })
    }

    pub fn calls_mut(&mut self) -> impl Iterator<Item = &mut Call> {
        self.acts
            .iter_mut()
            .filter_map(|act| if let Act::Entry(_, Entry::Call(call)) = act { Some(call) } else { None })
    }

    /// Has replay turn on more core features, where the device has them.
    pub fn enable(&mut self, features: impl Fn(VkPhysicalDeviceFeatures) -> VkPhysicalDeviceFeatures) {
        for call in self.calls_mut() {
            call.each_mut(|info: &mut VkDeviceCreateInfo| {
                info.set_enabled_features(Some(features(
                    info.enabled_features().cloned().unwrap_or_default(),
                )));
            });
        }
    }

    /// The queue of the last list before a point, or else of the first.
    pub fn queue_before(&self, act: usize) -> Id {
        let queue = |act: &Act| if let Act::Commands(list) = act { Some(list.queue) } else { None };
        self.acts.iter().take(act + 1).rev().chain(&self.acts).find_map(queue).unwrap_or_default()
    }

    pub fn lists(&self) -> impl Iterator<Item = &CommandList> {
        self.acts.iter().filter_map(|act| if let Act::Commands(list) = act { Some(list) } else { None })
    }

    pub fn lists_mut(&mut self) -> impl Iterator<Item = &mut CommandList> {
        self.acts.iter_mut().filter_map(|act| if let Act::Commands(list) = act { Some(list) } else { None })
    }

    pub fn commands(&self) -> impl Iterator<Item = &Command> {
        self.lists().flat_map(CommandList::commands)
    }

    pub fn commands_mut(&mut self) -> impl Iterator<Item = &mut Command> {
        self.lists_mut().flat_map(|list| &mut list.units).flat_map(|unit| &mut unit.commands)
    }

    pub fn drop_stored_checkpoints(&mut self) {
        self.acts.retain(|act| !act.is_stored_checkpoint());
    }
}

impl Act {
    pub fn is_stored_checkpoint(&self) -> bool {
        matches!(self, Act::Entry(_, Entry::Check(_)))
    }
}

impl Focus {
    pub fn on(difference: &Difference) -> Focus {
        let (subresource, bytes) = match difference.place {
            Spot::Image { aspect, mip, layer, .. } => (Some(Subresource { aspect, mip, layer }), None),
            Spot::Buffer { offset, size, .. } => (None, Some(offset..offset + size)),
            Spot::Query { .. } => (None, None),
        };
        Focus { resource: Id(difference.resource_id), subresource, bytes }
    }

    /// Whether a part of the resource's snapshot is of another subresource.
    pub fn excludes(&self, part: &Part) -> bool {
        matches!((part.place, self.subresource), (Place::Plane { plane, .. }, Some(wanted)) if plane != wanted)
    }
}

impl CommandList {
    /// Other commands in the same submission.
    pub fn with_units(&self, units: Vec<Unit>) -> CommandList {
        CommandList { units, ..*self }
    }

    pub fn commands(&self) -> impl DoubleEndedIterator<Item = &Command> {
        self.units.iter().flat_map(|unit| &unit.commands)
    }

    pub fn retain(&mut self, mut keep: impl FnMut(&Command) -> bool) {
        self.units.iter_mut().for_each(|unit| unit.commands.retain(&mut keep));
        self.units.retain(|unit| !unit.commands.is_empty());
    }

    pub fn drop_dead_state(&mut self) -> Result<()> {
        let mut dead = dead_state(self.commands().map(|command| &command.call), false)?.into_iter();
        self.retain(|_| dead.next() == Some(false));
        Ok(())
    }
}

impl Unit {
    pub fn single(command: Command) -> Unit {
        Unit { commands: vec![command], layouts: Vec::new() }
    }

    /// A command that the trace does not have.
    pub fn added(call: Call) -> Unit {
        Unit::single(Command::new(0, call, false))
    }

    pub fn purpose(&self) -> Purpose {
        self.commands.first().map_or(Purpose::Label, purpose)
    }

    pub fn regions(&self) -> impl Iterator<Item = &Region> {
        self.commands
            .iter()
            .flat_map(|command| command.reads.iter().chain(&command.writes).chain(&command.discards))
    }

    /// What must stay of it when it is taken away, since later commands may rely on that.
    pub fn leftovers(self) -> impl DoubleEndedIterator<Item = Unit> {
        self.commands.into_iter().filter(|command| purpose(command) == Purpose::State).map(Unit::single)
    }
}
