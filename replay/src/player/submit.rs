//! Runs batches. A batch comes here only once all that it waits for has happened, and is waited for
//! in turn, so the program's semaphores and fences are not needed.

use super::Player;
use crate::{Error, Result, portable};
use ash::vk::{self, Handle};
use vkrepro_api::{Call, CallId as C, F, Id, Kind};
use vkrepro_format::codec::Handles;
use vkrepro_format::execute::{flatten, host_copy_bytes};
use vkrepro_snapshot::Queue;
use vkrepro_tracking::state::{Batch, State};

impl Player<'_> {
    pub(super) fn run_batch(&mut self, state: &State, batch: &Batch) -> Result<()> {
        let queue = self.device.queue(batch.queue);
        let ready = |id: &Id| {
            state.command_buffers.get(id).is_some_and(|commands| commands.ended && !commands.secondary)
                && !self.doomed.contains(id)
        };
        let handle = |id: &Id| {
            self.objects
                .handle(Kind::CommandBuffer, *id)
                .filter(|_| ready(id))
                .map(vk::CommandBuffer::from_raw)
        };
        let Some(handles) = batch.command_buffers.iter().map(handle).collect::<Option<Vec<_>>>() else {
            return Err(Error::invalid(
                "it submits something that is not a fully recorded primary command buffer",
            ));
        };
        if self.shadows.is_some() {
            return batch.command_buffers.iter().try_for_each(|id| self.record_and_run(state, queue, *id));
        }
        if !handles.is_empty() {
            // SAFETY: the command buffers are live and recorded, and nothing else uses the queue.
            unsafe {
                self.device.ash.queue_submit(
                    queue.handle,
                    &[vk::SubmitInfo::default().command_buffers(&handles)],
                    vk::Fence::null(),
                )?;
                self.device.ash.queue_wait_idle(queue.handle)?;
            }
        }
        Ok(())
    }

    /// Records a command buffer now, with shadow copies around each command or render pass instance.
    fn record_and_run(&mut self, state: &State, queue: Queue, id: Id) -> Result<()> {
        self.shadows.iter_mut().for_each(|shadows| {
            shadows.family = state.command_buffers.get(&id).map_or(0, |commands| commands.family)
        });
        let mut commands = flatten(state, id);
        let mut calls = Vec::new();
        for group in commands.chunk_by_mut(|_, next| next.in_pass) {
            let (mut own, mut reads, mut writes) = (Vec::new(), Vec::new(), Vec::new());
            for command in group {
                if command.call.id.is_draw() || command.call.id.is_dispatch() {
                    reads.append(&mut command.reads);
                    writes.append(&mut command.writes);
                }
                command.call.set(F::commandBuffer, id);
                self.prepare(state, command.index, &mut command.call, &mut |_, call| {
                    own.push(call.clone());
                    Ok(())
                })?;
            }
            calls.extend(
                self.shadow_copies(state, &reads, false)
                    .into_iter()
                    .chain(own)
                    .chain(self.shadow_copies(state, &writes, true)),
            );
        }
        let outcome = self.run_commands(queue, &mut calls, None);
        self.drop_pushed_sets(id);
        outcome
    }

    /// Runs adapted commands in a command buffer of ours. `source` gives bytes and the id under
    /// which the commands name a buffer that holds them.
    fn run_commands(&mut self, queue: Queue, calls: &mut [Call], source: Option<(Id, &[u8])>) -> Result<()> {
        let own = self.objects.own_id();
        let (objects, arena, functions, mut outcome) =
            (&mut self.objects, &mut self.arena, &self.device.functions, Ok(()));
        let (buffer_id, bytes) = source.unwrap_or((Id::NULL, &[]));
        self.copier.upload(queue, bytes, |commands, buffer| {
            objects.insert(Kind::CommandBuffer, own, commands.as_raw());
            objects.insert(Kind::Buffer, buffer_id, buffer.as_raw());
            outcome = calls.iter_mut().try_for_each(|call| {
                call.set(F::commandBuffer, own);
                arena.reset();
                // SAFETY: the functions and the objects are of one device.
                unsafe { objects.invoke(arena, functions.get(call.id), call) }.map(drop)
            });
            objects.forget(own);
            objects.forget(buffer_id);
        })?;
        outcome
    }

    pub(super) fn host_command(&mut self, state: &State, call: &Call) -> Result<()> {
        let image =
            state.images.get(&call.info().id(F::dstImage)).filter(|_| call.id == C::vkCopyMemoryToImage);
        if image.is_some_and(|image| {
            call.info()
                .structs(F::pRegions)
                .any(|region| host_copy_bytes(image, region) > region.bytes(F::pHostPointer).len() as u64)
        }) {
            self.note(
                "a host copy to an image was skipped, because the trace does not hold its bytes".into(),
            );
            return Ok(());
        }
        let (source, (bytes, offsets)) = (self.objects.own_id(), portable::host_copy_source(call));
        let mut calls =
            portable::host_commands(call, |image| portable::barrier_aspects(state, image), source, &offsets);
        self.run_commands(self.device.main, &mut calls, Some((source, &bytes)))
    }
}
