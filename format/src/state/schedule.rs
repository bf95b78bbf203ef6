//! Which submitted work can run, and which waits for something that the program has yet to do.
//!
//! The layer waits only for work that can run, and replay hands a driver nothing else. So neither
//! can deadlock, even when several queues become one.

use super::{CommandBuffer, Map, Object};
use crate::api::{CallId as C, F, structs as s};
use crate::{Call, Id, Struct, limits};
use ash::vk;
use std::collections::{BTreeMap, VecDeque};

#[derive(Clone, Default, Debug)]
pub struct Batch {
    pub queue: Id,
    /// The submission's number, and its call's index.
    pub submit: u64,
    pub index: u64,
    pub waits: Vec<(Id, u64)>,
    pub command_buffers: Vec<Id>,
    pub signals: Vec<(Id, u64)>,
    pub fence: Id,
    /// Whether it ends its submission.
    pub last: bool,
    /// The program saw it finish, whatever it seems to wait for.
    forced: bool,
}

#[derive(Default)]
pub struct Semaphore {
    pub timeline: bool,
    /// For a binary semaphore, 1 when signalled.
    pub value: u64,
    /// Another device or process may signal it unseen.
    pub shared: bool,
    /// Signals in batches that have not run.
    promised: u32,
}

#[derive(Default)]
pub struct Schedule {
    pub semaphores: Map<Semaphore>,
    /// Whether each is set, or will be once the runnable work is done.
    pub fences: Map<bool>,
    pub events: Map<bool>,
    waiting: BTreeMap<Id, VecDeque<Batch>>,
}

fn batch(submit: &Struct) -> Batch {
    let pairs = |ids: F, values: F, infos: F| {
        let values =
            submit.chained(&s::VkTimelineSemaphoreSubmitInfo).nums(values).chain(std::iter::repeat(0));
        submit
            .ids(ids)
            .zip(values)
            .chain(submit.structs(infos).map(|one| (one.id(F::semaphore), one.u64(F::value))))
            .collect()
    };
    let wrapped = submit.structs(F::pCommandBufferInfos).map(|one| one.id(F::commandBuffer));
    Batch {
        waits: pairs(F::pWaitSemaphores, F::pWaitSemaphoreValues, F::pWaitSemaphoreInfos),
        signals: pairs(F::pSignalSemaphores, F::pSignalSemaphoreValues, F::pSignalSemaphoreInfos),
        command_buffers: submit.ids(F::pCommandBuffers).chain(wrapped).collect(),
        ..Batch::default()
    }
}

impl Batch {
    /// A batch that waits for nothing and signals nothing.
    pub fn of(queue: Id, command_buffers: Vec<Id>) -> Batch {
        Batch { queue, command_buffers, ..Batch::default() }
    }

    /// The batches of a `vkQueueSubmit` or `vkQueueSubmit2`; at least one.
    pub fn all_of(call: &Call) -> Vec<Batch> {
        let mut batches: Vec<Batch> = call.structs(F::pSubmits).map(batch).collect();
        batches.resize_with(batches.len().max(1), Batch::default);
        batches.iter_mut().for_each(|one| one.queue = call.subject());
        if let Some(last) = batches.last_mut() {
            (last.last, last.fence) = (true, call.id(F::fence));
        }
        batches
    }

    /// A `vkQueueSubmit` of this batch alone.
    pub fn to_call(&self) -> Call {
        let values = Struct::new(&s::VkTimelineSemaphoreSubmitInfo)
            .with(F::pWaitSemaphoreValues, self.waits.iter().map(|wait| wait.1).collect::<crate::Value>())
            .with(
                F::pSignalSemaphoreValues,
                self.signals.iter().map(|signal| signal.1).collect::<crate::Value>(),
            );
        let stages = self.waits.iter().map(|_| vk::PipelineStageFlags::ALL_COMMANDS.as_raw());
        let mut submit = Struct::new(&s::VkSubmitInfo)
            .with(F::pWaitSemaphores, self.waits.iter().map(|wait| wait.0).collect::<crate::Value>())
            .with(F::pWaitDstStageMask, stages.collect::<crate::Value>())
            .with(F::pCommandBuffers, self.command_buffers.iter().copied().collect::<crate::Value>())
            .with(F::pSignalSemaphores, self.signals.iter().map(|signal| signal.0).collect::<crate::Value>());
        if self.waits.iter().chain(&self.signals).any(|(_, value)| *value != 0) {
            submit = submit.chain(values);
        }
        let submits = crate::Value::List(vec![submit.into()]);
        Call::new(C::vkQueueSubmit)
            .with(F::queue, self.queue)
            .with(F::pSubmits, submits)
            .with(F::fence, self.fence)
    }
}

impl Schedule {
    pub(super) fn apply(&mut self, call: &Call, index: u64, submit: u64, objects: &Map<Object>) {
        let info = call.info();
        match call.id {
            C::vkCreateSemaphore => {
                let kind = info.chained(&s::VkSemaphoreTypeCreateInfo);
                let (timeline, shared) = (kind.flag(F::semaphoreType), false);
                let value = if timeline { kind.u64(F::initialValue) } else { 0 };
                self.semaphores.insert(call.output(), Semaphore { timeline, value, shared, promised: 0 });
            }
            C::vkImportSemaphoreFdKHR | C::vkGetSemaphoreFdKHR => {
                self.semaphores
                    .get_mut(&info.id(F::semaphore))
                    .into_iter()
                    .for_each(|semaphore| semaphore.shared = true);
            }
            C::vkCreateFence => drop(
                self.fences
                    .insert(call.output(), info.any(F::flags, vk::FenceCreateFlags::SIGNALED.as_raw())),
            ),
            C::vkResetFences => call.ids(F::pFences).for_each(|fence| put(&mut self.fences, fence, false)),
            C::vkCreateEvent => drop(self.events.insert(call.output(), false)),
            C::vkSetEvent | C::vkResetEvent => {
                put(&mut self.events, call.id(F::event), call.id == C::vkSetEvent)
            }
            C::vkSignalSemaphore => self.signal(info.id(F::semaphore), info.u64(F::value)),
            C::vkAcquireNextImageKHR | C::vkAcquireNextImage2KHR if call.result == 0 || call.result > 2 => {
                self.signal(info.id(F::semaphore), 1);
                put(&mut self.fences, info.id(F::fence), true);
            }
            C::vkQueuePresentKHR => {
                info.ids(F::pWaitSemaphores).for_each(|semaphore| self.consume(semaphore));
                info.chained(&s::VkSwapchainPresentFenceInfoKHR)
                    .ids(F::pFences)
                    .for_each(|fence| put(&mut self.fences, fence, true));
            }
            C::vkQueueSubmit | C::vkQueueSubmit2 => {
                for batch in Batch::all_of(call) {
                    for (id, _) in &batch.signals {
                        self.semaphores.get_mut(id).into_iter().for_each(|semaphore| semaphore.promised += 1);
                    }
                    self.waiting.entry(batch.queue).or_default().push_back(Batch { submit, index, ..batch });
                }
            }
            _ if !self.waiting.is_empty() && call.saw_completion() => self.force(call, objects),
            _ => {}
        }
    }

    fn force(&mut self, wait: &Call, objects: &Map<Object>) {
        let all_fences = wait.flag(F::waitAll) || wait.u32(F::fenceCount) <= 1;
        let covers = |batch: &Batch| match wait.id {
            C::vkQueueWaitIdle => batch.queue == wait.subject(),
            C::vkDeviceWaitIdle => {
                objects.get(&batch.queue).is_some_and(|queue| queue.device == wait.subject())
            }
            _ => {
                !batch.fence.is_null()
                    && all_fences
                    && wait.ids(F::pFences).chain(wait.ids(F::fence)).any(|fence| fence == batch.fence)
            }
        };
        for queue in self.waiting.values_mut() {
            let done = queue.iter().rposition(covers).map_or(0, |last| last + 1);
            queue.iter_mut().take(done).for_each(|batch| batch.forced = true);
        }
    }

    pub(super) fn signal(&mut self, id: Id, value: u64) {
        if let Some(semaphore) = self.semaphores.get_mut(&id) {
            semaphore.value = if semaphore.timeline { semaphore.value.max(value) } else { 1 };
        }
    }

    fn consume(&mut self, id: Id) {
        if let Some(semaphore) = self.semaphores.get_mut(&id).filter(|semaphore| !semaphore.timeline) {
            semaphore.value = 0;
        }
    }

    fn holds_back(&self, (id, value): &(Id, u64)) -> bool {
        self.semaphores.get(id).is_some_and(|semaphore| match semaphore.timeline {
            true => !semaphore.shared && semaphore.value < *value,
            false => semaphore.value == 0 && semaphore.promised > 0,
        })
    }

    /// Follows the event commands of some command buffers. Returns whether every wait is met.
    fn follow_events(
        &self,
        ids: &[Id],
        all: &Map<CommandBuffer>,
        changes: &mut Map<bool>,
        depth: u32,
        budget: &mut u64,
    ) -> bool {
        let wanted = |id: C| id == C::vkCmdExecuteCommands || id.name().contains("Event");
        let mut met = true;
        let buffers = ids.iter().filter_map(|id| all.get(id)).filter(|one| depth == 0 || one.secondary);
        for call in buffers.flat_map(|commands| commands.decoded(wanted)) {
            *budget = budget.saturating_sub(1);
            match call.id {
                _ if *budget == 0 => break,
                C::vkCmdSetEvent | C::vkCmdSetEvent2 => drop(changes.insert(call.id(F::event), true)),
                C::vkCmdResetEvent | C::vkCmdResetEvent2 => drop(changes.insert(call.id(F::event), false)),
                C::vkCmdExecuteCommands if depth < limits::COMMAND_BUFFER_NESTING => {
                    met &= self.follow_events(
                        &call.ids(F::pCommandBuffers).collect::<Vec<_>>(),
                        all,
                        changes,
                        depth + 1,
                        budget,
                    );
                }
                _ => {
                    met &= call
                        .ids(F::pEvents)
                        .all(|event| changes.get(&event).or(self.events.get(&event)) != Some(&false))
                }
            }
        }
        met
    }

    pub(super) fn take_runnable(&mut self, command_buffers: &Map<CommandBuffer>) -> Vec<Batch> {
        let mut runnable = Vec::new();
        loop {
            let ready = self.waiting.values().filter_map(VecDeque::front).filter_map(|batch| {
                let mut events = Map::default();
                let held = batch.waits.iter().any(|wait| self.holds_back(wait));
                let met = self.events.is_empty()
                    || self.follow_events(
                        &batch.command_buffers,
                        command_buffers,
                        &mut events,
                        0,
                        &mut (1 << 20),
                    );
                (batch.forced || !held && met).then_some((batch.submit, batch.queue, events))
            });
            let Some((_, queue, events)) = ready.min_by_key(|(submit, ..)| *submit) else { return runnable };
            let Some(batch) = self.waiting.get_mut(&queue).and_then(VecDeque::pop_front) else {
                return runnable;
            };
            self.waiting.retain(|_, batches| !batches.is_empty());
            events.into_iter().for_each(|(event, set)| put(&mut self.events, event, set));
            batch.waits.iter().for_each(|(semaphore, _)| self.consume(*semaphore));
            for (id, value) in &batch.signals {
                self.signal(*id, *value);
                self.semaphores
                    .get_mut(id)
                    .into_iter()
                    .for_each(|one| one.promised = one.promised.saturating_sub(1));
            }
            put(&mut self.fences, batch.fence, true);
            runnable.push(batch);
        }
    }

    pub fn blocked(&self) -> impl Iterator<Item = &Batch> {
        self.waiting.values().flatten()
    }

    pub(super) fn remove(&mut self, id: Id) {
        self.semaphores.remove(&id);
        self.fences.remove(&id);
        self.events.remove(&id);
        self.waiting.remove(&id);
    }
}

fn put(flags: &mut Map<bool>, id: Id, value: bool) {
    flags.get_mut(&id).into_iter().for_each(|flag| *flag = value);
}
