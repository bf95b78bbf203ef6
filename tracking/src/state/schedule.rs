//! Which submitted work can run, and which waits for something that the program has yet to do.
//!
//! The layer waits only for work that can run, and replay hands a driver nothing else. So neither
//! can deadlock, even when several queues become one.

use super::command_buffers::CommandBuffer;
use super::objects::{Map, Object};
use ash::vk;
use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;
use vkrepro_api::view::*;
use vkrepro_api::{Call, CallId, Id, Result, Role, limits};

/// Event commands that are followed for one batch.
const EVENT_COMMANDS: u64 = 1 << 20;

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
    /// It binds sparse memory, and runs no commands. It has the number of the submission before it.
    binds: Option<Arc<VkBindSparseInfo>>,
}

#[derive(Default)]
pub struct Semaphore {
    pub timeline: bool,
    /// For a binary semaphore, 1 when signalled.
    pub value: u64,
    /// Another device or process may signal it unseen.
    pub shared: bool,
    /// The trace says which values it has been seen to reach, so a wait for a later one is blocked.
    watched: bool,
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

fn batch(submit: &VkSubmitInfo) -> Batch {
    let own = between([submit.wait_semaphores(), submit.signal_semaphores()], submit.next());
    Batch { command_buffers: submit.command_buffers().collect(), ..own }
}

fn sparse_batch(info: &VkBindSparseInfo) -> Batch {
    let mut binds = info.clone().with_wait_semaphores(Vec::new()).with_signal_semaphores(Vec::new());
    binds.tree_mut().retain_links(|_| false);
    Batch {
        binds: Some(Arc::new(binds)),
        ..between([info.wait_semaphores(), info.signal_semaphores()], info.next())
    }
}

fn between([waits, signals]: [List<'_, Id>; 2], timeline: Option<&VkTimelineSemaphoreSubmitInfo>) -> Batch {
    let pairs = |ids: List<'_, Id>, values: Option<List<'_, u64>>| {
        ids.zip(values.unwrap_or_default().chain(std::iter::repeat(0))).collect()
    };
    Batch {
        waits: pairs(waits, timeline.and_then(|all| all.wait_semaphore_values())),
        signals: pairs(signals, timeline.and_then(|all| all.signal_semaphore_values())),
        ..Batch::default()
    }
}

fn batch2(submit: &VkSubmitInfo2) -> Batch {
    let pair = |one: &VkSemaphoreSubmitInfo| (one.semaphore(), one.value());
    Batch {
        waits: submit.wait_semaphore_infos().map(pair).collect(),
        signals: submit.signal_semaphore_infos().map(pair).collect(),
        command_buffers: submit.command_buffer_infos().map(|one| one.command_buffer()).collect(),
        ..Batch::default()
    }
}

impl Batch {
    /// A batch that waits for nothing and signals nothing.
    pub fn of(queue: Id, command_buffers: Vec<Id>) -> Batch {
        Batch { queue, command_buffers, ..Batch::default() }
    }

    /// What it binds, with no semaphores, if it comes from a `vkQueueBindSparse`.
    pub fn binds(&self) -> Option<&VkBindSparseInfo> {
        self.binds.as_deref()
    }

    /// The batches of a `vkQueueSubmit`, `vkQueueSubmit2` or `vkQueueBindSparse`; at least one.
    pub fn all_of(call: &Call) -> Vec<Batch> {
        let (mut batches, fence): (Vec<Batch>, _) = match call.typed() {
            Args::vkQueueSubmit(call) => (call.submits().map(batch).collect(), call.fence()),
            Args::vkQueueSubmit2(call) => (call.submits().map(batch2).collect(), call.fence()),
            Args::vkQueueBindSparse(call) => {
                let nothing = (call.bind_info_count() == 0).then(VkBindSparseInfo::default);
                (call.bind_info().chain(&nothing).map(sparse_batch).collect(), call.fence())
            }
            _ => (Vec::new(), None),
        };
        batches.resize_with(batches.len().max(1), Batch::default);
        batches.iter_mut().for_each(|one| one.queue = call.subject());
        if let Some(last) = batches.last_mut() {
            (last.last, last.fence) = (true, fence.unwrap_or_default());
        }
        batches
    }

    /// A `vkQueueSubmit` or `vkQueueBindSparse` of this batch alone.
    pub fn to_call(&self) -> Call {
        let (waits, wait_values): (Vec<Id>, _) = self.waits.iter().copied().unzip();
        let (signals, signal_values) = self.signals.iter().copied().unzip();
        let timeline = self.waits.iter().chain(&self.signals).any(|(_, value)| *value != 0).then(|| {
            let values =
                VkTimelineSemaphoreSubmitInfo::default().with_wait_semaphore_values(Some(wait_values));
            values.with_signal_semaphore_values(Some(signal_values))
        });
        if let Some(binds) = self.binds() {
            let mut info = binds.clone().with_wait_semaphores(waits).with_signal_semaphores(signals);
            timeline.into_iter().for_each(|values| info.push_next(values));
            let call = vkQueueBindSparse::default().with_queue(self.queue).with_bind_info(vec![info]);
            return call.with_fence(self.fence.non_null()).into();
        }
        let mut submit = VkSubmitInfo::default()
            .with_wait_dst_stage_mask(vec![vk::PipelineStageFlags::ALL_COMMANDS; waits.len()])
            .with_wait_semaphores(waits)
            .with_command_buffers(self.command_buffers.clone())
            .with_signal_semaphores(signals);
        timeline.into_iter().for_each(|values| submit.push_next(values));
        let call = vkQueueSubmit::default().with_queue(self.queue).with_submits(vec![submit]);
        call.with_fence(self.fence.non_null()).into()
    }
}

impl Semaphore {
    pub fn is_watched(&self) -> bool {
        self.watched
    }

    fn new(info: &VkSemaphoreCreateInfo) -> Semaphore {
        let kind = info.next::<VkSemaphoreTypeCreateInfo>();
        let value = kind
            .filter(|kind| kind.semaphore_type() != vk::SemaphoreType::BINARY)
            .map(|kind| kind.initial_value());
        Semaphore { timeline: value.is_some(), value: value.unwrap_or(0), ..Semaphore::default() }
    }
}

/// Follows the event commands of one batch.
struct EventWalk<'a> {
    command_buffers: &'a Map<CommandBuffer>,
    events: &'a Map<bool>,
    changes: Map<bool>,
    budget: u64,
}

impl EventWalk<'_> {
    /// Returns whether every wait is met.
    fn follow(&mut self, ids: &[Id], depth: u32) -> Result<bool> {
        let wanted = |id: CallId| matches!(id.role(), Role::Execute | Role::Event | Role::WaitEvents);
        let (all, mut met) = (self.command_buffers, true);
        let buffers = ids.iter().filter_map(|id| all.get(id)).filter(|one| depth == 0 || one.secondary);
        for call in buffers.flat_map(|commands| commands.calls(wanted)) {
            let call = call?;
            self.budget = self.budget.saturating_sub(1);
            if self.budget == 0 {
                break;
            }
            self.changes.extend(call.view().map(|set: &SetEvent| (set.event(), true)));
            self.changes.extend(call.view().map(|reset: &ResetEvent| (reset.event(), false)));
            if let Some(wait) = call.view::<WaitEvents>() {
                met &= wait
                    .events()
                    .all(|event| self.changes.get(&event).or(self.events.get(&event)) != Some(&false));
            }
            if let Some(run) =
                call.view::<vkCmdExecuteCommands>().filter(|_| depth < limits::COMMAND_BUFFER_NESTING)
            {
                met &= self.follow(&run.command_buffers().collect::<Vec<_>>(), depth + 1)?;
            }
        }
        Ok(met)
    }
}

impl Schedule {
    /// `place` is the number of submissions so far, and the call's index.
    pub(super) fn apply(
        &mut self,
        typed: ScheduleCall<'_>,
        call: &Call,
        place: [u64; 2],
        objects: &Map<Object>,
    ) -> Result<()> {
        use ScheduleCall::*;
        match typed {
            vkCreateSemaphore(create) => {
                _ = self.semaphores.insert(call.output(), Semaphore::new(create.create_info()?))
            }
            vkImportSemaphoreFdKHR(call) => self.share(call.import_semaphore_fd_info()?.semaphore()),
            vkGetSemaphoreFdKHR(call) => self.share(call.get_fd_info()?.semaphore()),
            vkCreateFence(create) => {
                self.fences.insert(
                    call.output(),
                    create.create_info()?.flags().contains(vk::FenceCreateFlags::SIGNALED),
                );
            }
            vkResetFences(call) => call.fences().for_each(|fence| put(&mut self.fences, fence, false)),
            vkCreateEvent(_) => _ = self.events.insert(call.output(), false),
            vkSetEvent(call) => put(&mut self.events, call.event(), true),
            vkResetEvent(call) => put(&mut self.events, call.event(), false),
            vkSignalSemaphore(call) => {
                self.signal(call.signal_info()?.semaphore(), call.signal_info()?.value())
            }
            vkAcquireNextImageKHR(acquire) => self.acquire(acquire.as_ref(), call.result),
            vkAcquireNextImage2KHR(acquire) => self.acquire(acquire.acquire_info()?.as_ref(), call.result),
            vkQueuePresentKHR(call) => self.present(call.present_info()?),
            vkQueueSubmit(_) | vkQueueSubmit2(_) | vkQueueBindSparse(_) => {
                self.submit(Batch::all_of(call), place)
            }
            vkQueueWaitIdle(_)
            | vkDeviceWaitIdle(_)
            | vkWaitForFences(_)
            | vkGetFenceStatus(_)
            | vkWaitSemaphores(_)
            | vkGetSemaphoreCounterValue(_)
                if !call.saw_completion() => {}
            vkGetSemaphoreCounterValue(get) => {
                self.semaphores
                    .get_mut(&get.semaphore())
                    .into_iter()
                    .for_each(|one| one.watched |= one.shared);
                get.value().into_iter().for_each(|value| self.saw(get.semaphore(), value));
            }
            vkWaitSemaphores(wait) => {
                let info = wait.wait_info()?;
                if info.semaphore_count() == 1 || !info.flags().contains(vk::SemaphoreWaitFlags::ANY) {
                    info.semaphores().zip(info.values()).for_each(|(id, value)| self.saw(id, value));
                }
            }
            vkQueueWaitIdle(wait) => self.force(|batch| batch.queue == wait.queue()),
            vkDeviceWaitIdle(wait) => {
                self.force(|batch| {
                    objects.get(&batch.queue).is_some_and(|queue| queue.device == wait.device())
                });
            }
            vkWaitForFences(wait) => {
                let all = wait.wait_all() || wait.fence_count() <= 1;
                self.force(|batch| {
                    all && !batch.fence.is_null() && wait.fences().any(|one| one == batch.fence)
                });
            }
            vkGetFenceStatus(wait) => {
                self.force(|batch| !batch.fence.is_null() && batch.fence == wait.fence())
            }
        }
        Ok(())
    }

    /// A timeline has been seen at this value, whether something in the trace signalled it or not.
    fn saw(&mut self, id: Id, value: u64) {
        if let Some(semaphore) = self.semaphores.get_mut(&id).filter(|one| one.timeline) {
            semaphore.value = semaphore.value.max(value);
            self.force(|batch| batch.signals.iter().any(|(own, at)| *own == id && *at <= value));
        }
    }

    /// The shared timelines among these waits, of which only the driver knows whether they are met.
    pub fn uncertain<'a>(&'a self, waits: &'a [(Id, u64)]) -> impl Iterator<Item = Id> + 'a {
        let open = |(id, value): &&(Id, u64)| {
            self.semaphores.get(id).is_some_and(|one| one.shared && one.timeline && one.value < *value)
        };
        waits.iter().filter(open).map(|(id, _)| *id)
    }

    fn share(&mut self, id: Id) {
        self.semaphores.get_mut(&id).into_iter().for_each(|semaphore| semaphore.shared = true);
    }

    fn acquire(&mut self, acquire: &AcquireImage, result: u64) {
        if ![vk::Result::NOT_READY, vk::Result::TIMEOUT].contains(&vk::Result::from_raw(result as i32)) {
            acquire.semaphore().into_iter().for_each(|semaphore| self.signal(semaphore, 1));
            acquire.fence().into_iter().for_each(|fence| put(&mut self.fences, fence, true));
        }
    }

    fn present(&mut self, info: &VkPresentInfoKHR) {
        info.wait_semaphores().for_each(|semaphore| self.consume(semaphore));
        let fences = info.next::<VkSwapchainPresentFenceInfoKHR>().map(|all| all.fences());
        fences.unwrap_or_default().flatten().for_each(|fence| put(&mut self.fences, fence, true));
    }

    fn submit(&mut self, batches: Vec<Batch>, [submit, index]: [u64; 2]) {
        for batch in batches {
            for (id, _) in &batch.signals {
                self.semaphores.get_mut(id).into_iter().for_each(|semaphore| semaphore.promised += 1);
            }
            self.waiting.entry(batch.queue).or_default().push_back(Batch { submit, index, ..batch });
        }
    }

    /// The program has seen these batches finish, and so those before them on their queues.
    fn force(&mut self, finished: impl Fn(&Batch) -> bool) {
        for queue in self.waiting.values_mut() {
            let done = queue.iter().rposition(&finished).map_or(0, |last| last + 1);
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
            true => (semaphore.watched || !semaphore.shared) && semaphore.value < *value,
            false => semaphore.value == 0 && semaphore.promised > 0,
        })
    }

    /// The queue whose first batch was submitted earliest of those that can run, and what that batch
    /// does to events.
    fn next_runnable(&self, command_buffers: &Map<CommandBuffer>) -> Result<Option<(Id, Map<bool>)>> {
        let mut ready = Vec::new();
        for batch in self.waiting.values().filter_map(VecDeque::front) {
            let mut walk = EventWalk {
                command_buffers,
                events: &self.events,
                changes: Map::default(),
                budget: EVENT_COMMANDS,
            };
            let met = self.events.is_empty() || walk.follow(&batch.command_buffers, 0)?;
            if batch.forced || met && !batch.waits.iter().any(|wait| self.holds_back(wait)) {
                ready.push((batch.submit, batch.queue, walk.changes));
            }
        }
        Ok(ready.into_iter().min_by_key(|(submit, ..)| *submit).map(|(_, queue, events)| (queue, events)))
    }

    pub(super) fn release_batches(&mut self, command_buffers: &Map<CommandBuffer>) -> Result<Vec<Batch>> {
        let mut runnable = Vec::new();
        while let Some((queue, events)) = self.next_runnable(command_buffers)? {
            let Some(batch) = self.waiting.get_mut(&queue).and_then(VecDeque::pop_front) else { break };
            self.waiting.retain(|_, batches| !batches.is_empty());
            events.into_iter().for_each(|(event, set)| put(&mut self.events, event, set));
            batch.waits.iter().for_each(|(semaphore, _)| self.consume(*semaphore));
            for (id, value) in &batch.signals {
                self.signal(*id, *value);
                if let Some(semaphore) = self.semaphores.get_mut(id) {
                    semaphore.promised = semaphore.promised.saturating_sub(1);
                }
            }
            put(&mut self.fences, batch.fence, true);
            runnable.push(batch);
        }
        Ok(runnable)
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
