//! Makes a plan, by showing each call to the parts that decide something.

use super::decisions::Plan;
use super::demands::Demands;
use super::images::ImageSupport;
use super::lateness::Lateness;
use super::placement::{self, Placement};
use super::taints::Taints;
use super::{clears, needs, offsets};
use crate::error::{Error, Result};
use crate::gpus::{Gpu, Gpus};
use crate::portable;
use crate::records::{self, Visitor};
use vkrepro_api::view::{Args, VkDeviceCreateInfo};
use vkrepro_api::{Call, CallId as C, Replay, Role, wire};
use vkrepro_format::codec::check_pointers;
use vkrepro_format::container::Trace;
use vkrepro_tracking::execute::builds::Build;
use vkrepro_tracking::ledger::Source;
use vkrepro_tracking::{Entry, Fact, Snapshot, Tracker, UNFINISHED};
use vkrepro_verify::compare::is_same_driver;
use vkrepro_verify::findings::{CallRef, Missing};

struct Planner<'a> {
    trace: &'a Trace,
    plan: Plan,
    tracker: Tracker,
    demands: Demands<'a>,
    images: ImageSupport<'a>,
    placement: Placement,
    taints: Taints,
    lateness: Lateness,
    clears_attachments: bool,
}

impl Plan {
    /// Fails with `Error::Unsupported` if the GPU cannot run the trace. With no GPU, the plan is for
    /// a device that has everything.
    pub fn new(trace: &Trace, gpu: Option<(&Gpus, &Gpu)>) -> Result<Plan> {
        Ok(Plan::with_lateness(trace, gpu)?.0)
    }

    pub(crate) fn with_lateness(trace: &Trace, gpu: Option<(&Gpus, &Gpu)>) -> Result<(Plan, Lateness)> {
        let profile = gpu.map(|(_, gpu)| &gpu.profile);
        let mut planner = Planner {
            trace,
            plan: Plan::default(),
            tracker: Tracker::default(),
            demands: Demands::new(profile),
            images: ImageSupport::new(gpu),
            placement: Placement::default(),
            taints: Taints::default(),
            lateness: Lateness::default(),
            clears_attachments: trace.summary().count(|id| id == C::vkCmdClearAttachments) > 0,
        };
        records::visit(trace, &mut planner)?;
        let (mut plan, missing) = (planner.plan, planner.taints.into_missing());
        if !missing.is_empty() {
            return Err(Error::Unsupported(missing));
        }
        let repeats_addresses = profile.is_some_and(|own| {
            own.features.contains("bufferDeviceAddressCaptureReplay")
                && trace.summary().devices().all(|captured| is_same_driver(captured, &own.info))
        });
        if !repeats_addresses {
            plan.opaque_addresses.clear();
        }
        plan.enabled = planner.demands.wants().resolve(profile, !plan.opaque_addresses.is_empty());
        if !plan.unusable.is_empty() {
            plan.notes.insert(format!(
                "{} objects that this device cannot make were left out; no submitted work uses them",
                plan.unusable.len()
            ));
        }
        Ok((plan, planner.lateness))
    }
}

impl Visitor for Planner<'_> {
    fn tracker(&mut self) -> &mut Tracker {
        &mut self.tracker
    }

    fn keeps_commands(&self) -> bool {
        self.clears_attachments
    }

    /// A fill or an update needs nothing of its own.
    #[inline]
    fn passes_over(&self, body: &[u8]) -> bool {
        self.taints.is_empty()
            && matches!(wire::peek(body), Ok((C::vkCmdFillBuffer | C::vkCmdUpdateBuffer, _)))
    }

    fn command(&mut self, index: u64, call: &mut Call) -> Result<()> {
        if call.id.role() == Role::Copy {
            self.lateness.shapes.follow(call);
        }
        self.lateness.translates |= call.id == C::vkCmdBindDescriptorBuffersEXT;
        self.consider(index, call)
    }

    fn call(&mut self, index: u64, call: &mut Call) -> Result<()> {
        let outcome = self.tracker.apply_call(call)?;
        self.placement.release(&outcome.ended);
        let state = &self.tracker.state;
        let located = |error: vkrepro_api::Error| error.within(CallRef::new(index, call.id));
        for batch in outcome.batches.iter().filter(|_| self.clears_attachments) {
            clears::judge(state, &mut self.plan, batch).map_err(located)?;
        }
        self.lateness.follow(state, call);
        self.placement.follow(state, &mut self.plan, &mut self.demands, call).map_err(located)?;
        self.consider(index, call)
    }

    fn entry(&mut self, entry: Entry) -> Result<()> {
        match &entry {
            Entry::HostWrite(write) => placement::reach(
                &mut self.plan,
                write.memory,
                write.ranges().last().map_or(0, |last| last.end),
            ),
            Entry::Fact(Fact::Device { info, .. }) => self.demands.wants().captured_version(info),
            Entry::Restore(snapshot)
                if self.tracker.state.opaque.structures.contains_key(&snapshot.resource) =>
            {
                self.structure(snapshot)?
            }
            Entry::Restore(snapshot) => self.lateness.follow_restore(&self.tracker.state, snapshot),
            Entry::Call(_) | Entry::Check(_) | Entry::ImageFacts(_) | Entry::Fact(_) => {}
        }
        self.tracker.state.learn_entry(&entry);
        Ok(())
    }
}

impl Planner<'_> {
    fn structure(&mut self, restore: &Snapshot) -> Result<()> {
        match restore.parts.first() {
            Some(part) => {
                let build = Source::decode_build(restore, &self.trace.load(&part.data)?)?;
                check_pointers(&Build::command(std::slice::from_ref(&build)), &self.tracker.state)?;
                self.lateness.shapes.add(restore.resource, build);
                Ok(())
            }
            // Rays that are traced through a structure which was never built can crash any driver.
            None => Err(Error::Unsupported(vec![Missing {
                what: format!(
                    "what {} was built from, which the trace lacks",
                    self.tracker.state.label(restore.resource)
                ),
                first_needed_by: CallRef::new(self.tracker.calls, C::vkQueueSubmit),
            }])),
        }
    }

    fn consider(&mut self, index: u64, call: &mut Call) -> Result<()> {
        let (id, replay) = (call.id, call.id.replay());
        if replay == Replay::Ignore
            || call.failed() && call.output().is_null()
            || call.result == UNFINISHED && replay != Replay::Forward && id != C::vkCreateDevice
        {
            return Ok(());
        }
        self.find_needs(index, call).map_err(|error| error.within(CallRef::new(index, id)))?;
        self.taints.spread(&mut self.plan, index, call, self.demands.take_lacks());
        Ok(())
    }

    fn find_needs(&mut self, index: u64, call: &mut Call) -> vkrepro_api::Result<()> {
        let forwarded = call.id.replay() == Replay::Forward;
        if forwarded && !call.id.is_clear() {
            check_pointers(call, &self.tracker.state)?;
        }
        // A second call differs only in its bind point, so it needs nothing more.
        portable::rewrite(call)?;
        match call.typed() {
            Args::vkCreateDevice(create) => self.device(create.create_info()?),
            Args::vkSetEvent(set) => _ = self.plan.host_events.insert(set.event()),
            Args::vkBeginCommandBuffer(begin) => self.taints.begin_recording(begin.command_buffer(), index),
            _ => {}
        }
        let Planner { plan, demands, tracker: Tracker { state, .. }, .. } = self;
        if forwarded {
            needs::of_call(call, state, plan, demands)?;
        }
        self.images.follow(call, state, plan, demands)?;
        demands.profile().map_or(Ok(()), |profile| offsets::find_misaligned(call, state, profile, plan))
    }

    fn device(&mut self, info: &VkDeviceCreateInfo) {
        self.demands.wants().captured_device(info);
        for queues in info.queue_create_infos() {
            let count = self.plan.queues.entry(queues.queue_family_index()).or_default();
            *count = queues.queue_count().max(*count);
        }
    }
}
