//! What the program keeps in the capturing driver's own form: acceleration structures, shader binding tables,
//! descriptor buffers and generated commands.
//!
//! The program's buffers keep the captured bytes, so copies of them and checkpoints work as ever. Just before a
//! command is recorded, what it reads of those is read back, and it gets a copy in this driver's form.

mod dictionary;
mod generated;
mod rooms;
mod sets;
mod site;
mod structures;
mod tables;
mod uses;

use super::commands::Commands;
use crate::error::Result;
use crate::plan::Shapes;
use rooms::Room;
use sets::Sets;
use site::{Buffers, Site};
use structures::{Structures, between_barriers};
use tables::{ARGUMENT_BYTES, Tables};
use uses::{Use, Uses};
use vkrepro_api::view::*;
use vkrepro_api::{Call, CallId as C, Id, Kind};
use vkrepro_format::codec::{Handles, check_pointers};
use vkrepro_tracking::ledger::Source;
use vkrepro_tracking::state::{Batch, State};

const ARGUMENT_ALIGNMENT: u64 = 16;

#[derive(Default)]
pub struct Translator {
    buffers: Buffers,
    forms: Forms,
    /// Of the present batch.
    uses: Uses,
    queue: Id,
}

#[derive(Default)]
struct Forms {
    structures: Structures,
    tables: Tables,
    sets: Sets,
    preprocess: Room,
}

impl Translator {
    pub fn new(shapes: Shapes) -> Translator {
        Translator {
            forms: Forms { structures: Structures::new(shapes), ..Forms::default() },
            ..Translator::default()
        }
    }

    /// `owner` is any object of the captured device.
    fn site<'s, 'b, 'a>(
        &'s mut self,
        commands: &'s mut Commands<'b, 'a>,
        state: &'s State,
        owner: Id,
    ) -> (Site<'s, 'b, 'a>, &'s mut Forms, &'s Uses) {
        let (device, queue) = (state.device_of(owner), commands.queues.get(self.queue));
        (Site { commands, state, buffers: &mut self.buffers, device, queue }, &mut self.forms, &self.uses)
    }

    /// Makes an object that has been adapted to the device.
    pub fn create(&mut self, commands: &mut Commands<'_, '_>, call: &Call) -> Result<()> {
        if let Some(create) = call.view() {
            return self.forms.structures.create(commands, create);
        }
        commands.objects.create(call)?;
        match call.view().map(vkCreateDescriptorSetLayout::create_info) {
            Some(info) if !call.output().is_null() => {
                self.forms.sets.add_layout(commands.objects, call.output(), info?)
            }
            _ => Ok(()),
        }
    }

    /// A buffer is at `own`. The structures in it stay where they are, although its addresses have just been relocated.
    pub fn learn_buffer(
        &mut self,
        commands: &mut Commands<'_, '_>,
        state: &State,
        id: Id,
        own: u64,
    ) -> Result<()> {
        self.buffers.addresses.insert(id, own);
        let inside =
            state.opaque.structures.iter().filter(|(_, one)| one.address.is_some() && one.buffer == id);
        for addresses in inside.filter_map(|(id, _)| self.forms.structures.addresses_of(*id)) {
            commands.addresses.learn(state, commands.memory, addresses, 1)?;
        }
        Ok(())
    }

    /// Takes in what the capturing driver answered, and asks this one the same.
    pub fn learn(&mut self, commands: &mut Commands<'_, '_>, state: &State, call: &Call) -> Result<()> {
        if !commands.objects.can_call(call.id) || call.failed() {
            return Ok(());
        }
        check_pointers(call, state)?;
        let (mut site, forms, _) = self.site(commands, state, call.subject());
        match call.typed() {
            Args::vkGetAccelerationStructureDeviceAddressKHR(get) => {
                let addresses = [call.result, site.commands.objects.invoke(call)?];
                forms.structures.learn_address(get.info()?.acceleration_structure(), addresses);
                site.commands.addresses.learn(state, site.commands.memory, addresses, 1).map(drop)
            }
            Args::vkGetRayTracingShaderGroupHandlesKHR(get) => forms.tables.learn(site.commands.objects, get),
            Args::vkGetDescriptorEXT(get) => forms.sets.dictionary.learn(&mut site, &forms.structures, get),
            Args::vkGetDescriptorSetLayoutBindingOffsetEXT(get) => {
                forms.sets.learn_offset(get);
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// Comes once any object is gone.
    pub fn forget(&mut self, commands: &mut Commands<'_, '_>, state: &State, id: Id) -> Result<()> {
        self.buffers.addresses.remove(&id);
        self.forms.tables.forget(id);
        // A structure's address leads into its buffer again.
        let Some(captured) = self.forms.structures.forget(commands, id)? else { return Ok(()) };
        let place = state.devices.keys().find_map(|device| state.buffer_at(*device, captured));
        let own = place.and_then(|(buffer, offset)| Some(self.buffers.addresses.get(&buffer)? + offset));
        own.map_or(Ok(()), |own| {
            commands.addresses.learn(state, commands.memory, [captured, own], 1).map(drop)
        })
    }

    /// Builds a structure from before the trace.
    pub fn restore(&mut self, commands: &mut Commands<'_, '_>, state: &State, source: Source) -> Result<()> {
        let id = source.build.target();
        if commands.objects.handle(Kind::AccelerationStructureKHR, id).is_none() {
            return Ok(());
        }
        if source.is_doubtful {
            let why = format!(
                "{} was built from buffers that the same work may have changed before they were stored",
                state.label(id)
            );
            commands.notes.departures.push((id, why));
        }
        let (mut site, forms, _) = self.site(commands, state, id);
        let mut calls = forms.structures.restore(&mut site, source)?;
        commands.own(commands.queues.main()).run(&mut calls)?;
        self.end_batch(commands)
    }

    pub fn begin_batch(&mut self, state: &State, batch: &Batch) -> Result<()> {
        (self.uses, self.queue) = (Uses::of(state, batch)?, batch.queue);
        Ok(())
    }

    pub fn begin_command_buffer(&mut self) {
        self.forms.sets.unbind();
    }

    /// The commands so far have run.
    pub fn resume(&mut self) {
        self.buffers.read.clear();
        self.forms.sets.doubt_copies();
        self.begin_command_buffer();
    }

    pub fn end_batch(&mut self, commands: &mut Commands<'_, '_>) -> Result<()> {
        let Forms { structures, sets, preprocess, .. } = &mut self.forms;
        self.buffers.read.clear();
        sets.drop_copies();
        let rooms = [&mut self.buffers.uploads, &mut structures.scratch, &mut sets.room, preprocess];
        rooms.into_iter().try_for_each(|room| room.clear(commands.objects, commands.memory))
    }

    /// Whether the command at a step of the batch needs something read back.
    pub fn reads_back(
        &mut self,
        commands: &mut Commands<'_, '_>,
        state: &State,
        step: usize,
        call: &Call,
    ) -> bool {
        let (site, _, uses) = self.site(commands, state, call.subject());
        uses.by_step.get(&step).is_some_and(|used| !used.sets.is_empty())
            || call.view::<TraceRays>().is_some()
            || call.id == C::vkCmdTraceRaysIndirect2KHR
            || call.view().is_some_and(|generated| generated::traces(&site, generated).is_some())
            || Structures::reads_back(&site, call)
    }

    /// The commands that stand for the one at a step, unless it stands for itself.
    pub fn command(
        &mut self,
        commands: &mut Commands<'_, '_>,
        state: &State,
        step: usize,
        call: &Call,
    ) -> Result<Option<Vec<Call>>> {
        let (mut site, forms, uses) = self.site(commands, state, call.subject());
        if let Some(used) = uses.by_step.get(&step) {
            return forms.shade(&mut site, used, call.clone()).map(Some);
        }
        Ok(Some(match call.typed() {
            Args::vkCmdBuildAccelerationStructuresKHR(_)
            | Args::vkCmdBuildAccelerationStructuresIndirectKHR(_) => {
                forms.structures.build(&mut site, call)?
            }
            Args::vkCmdCopyAccelerationStructureKHR(copy) => {
                forms.structures.mark_built(copy.info()?.dst());
                between_barriers(call.clone())
            }
            Args::vkCmdWriteAccelerationStructuresPropertiesKHR(_) => between_barriers(call.clone()),
            // Nothing reads what these write, since it is not compared and cannot be replayed.
            Args::vkCmdCopyAccelerationStructureToMemoryKHR(_)
            | Args::vkCmdPreprocessGeneratedCommandsEXT(_) => Vec::new(),
            Args::vkCmdBindDescriptorBuffersEXT(_) => forms.sets.bind(&mut site, &[])?,
            Args::vkCmdSetDescriptorBufferOffsetsEXT(_) | Args::vkCmdSetDescriptorBufferOffsets2EXT(_) => {
                forms.sets.forget_offsets();
                Vec::new()
            }
            Args::vkCmdBindDescriptorSets(_) | Args::vkCmdBindDescriptorSets2(_) => {
                forms.sets.unbind();
                return Ok(None);
            }
            _ => return Ok(None),
        }))
    }
}

impl Forms {
    /// For a command that runs shaders.
    fn shade(&mut self, site: &mut Site<'_, '_, '_>, used: &Use, mut call: Call) -> Result<Vec<Call>> {
        let mut calls = if used.sets.is_empty() { Vec::new() } else { self.sets.bind(site, &used.sets)? };
        if let Some(trace) = call.view_mut() {
            self.tables.trace(site, used.pipeline, trace)?;
        }
        match call.typed_mut() {
            ArgsMut::vkCmdTraceRaysIndirectKHR(trace) => {
                trace.set_indirect_device_address(site.own_address(trace.indirect_device_address())?)
            }
            ArgsMut::vkCmdTraceRaysIndirect2KHR(trace) => {
                let mut arguments =
                    site.read(site.find(trace.indirect_device_address())?, ARGUMENT_BYTES as u64)?;
                arguments.resize(ARGUMENT_BYTES, 0);
                self.tables.arguments(site, used.pipeline, &mut arguments)?;
                trace.set_indirect_device_address(site.upload(&arguments, ARGUMENT_ALIGNMENT)?);
            }
            ArgsMut::vkCmdExecuteGeneratedCommandsEXT(execute) => {
                generated::execute(site, &mut self.preprocess, (&mut self.tables, used.pipeline), execute)?;
                self.sets.forget_offsets();
            }
            _ => {}
        }
        calls.push(call);
        Ok(calls)
    }
}
