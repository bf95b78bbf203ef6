//! Reads a whole trace before its first call is made, and decides what to ask of the device, what
//! to adapt, and whether it can run at all.
//!
//! A need belongs to the object that has it, and spreads to whatever is made from that object. It
//! stops the replay only when it reaches submitted work, so unused objects cost nothing.

mod enable;
mod features;
mod images;
mod limits;
mod needs;
mod placement;

pub use enable::Enabled;
pub(crate) use needs::is_soft;
pub(crate) use placement::{dynamic_descriptors, offset_alignment, reached};

use crate::findings::{CallRef, Missing};
use crate::gpus::{Gpu, Gpus};
use crate::portable::{self, Role};
use crate::{Error, Result, usage};
use enable::Wants;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};
use vkrepro_api::{Call, CallId as C, Class, F, Id};
use vkrepro_format::codec::{check_pointers, wire};
use vkrepro_format::container::{Record, Trace};
use vkrepro_format::profile::Profile;
use vkrepro_tracking::execute::{Effect, Executor, Listener, Step};
use vkrepro_tracking::state::{Map, State};
use vkrepro_tracking::{Entry, Tracker, UNFINISHED};

#[derive(Default)]
pub struct Plan {
    pub enabled: Enabled,
    /// Objects that this device cannot make, and that no submitted work uses.
    pub unusable: FxHashSet<Id>,
    /// The `vkBeginCommandBuffer` of each recording that it cannot make, and that is never submitted.
    pub doomed: FxHashSet<u64>,
    /// For a `vkCmdClearAttachments`, why it is skipped, or else how many colour attachments there are.
    pub attachment_clears: FxHashMap<u64, std::result::Result<usize, &'static str>>,
    /// Depth formats that stand in for missing ones.
    pub formats: BTreeMap<u32, u32>,
    /// Usage bits that an image, or any image of a format, has to do without.
    pub dropped_usage: Map<u32>,
    pub dropped_by_format: BTreeMap<u32, u32>,
    /// How much of each memory its buffers, linear images and host writes reach.
    pub extents: Map<u64>,
    /// The offset of each buffer that overlaps another resource.
    pub aliased: Map<u64>,
    pub opaque_addresses: Map<u64>,
    /// The buffer ranges that descriptors name at offsets too fine for this device.
    pub misaligned: FxHashSet<(Id, u64, u64)>,
    /// The ranges that dynamic offsets select, and whether any of those offsets is too fine.
    pub dynamic_ranges: FxHashSet<(Id, u64, u64)>,
    pub misaligned_dynamic: bool,
    pub emulates_push: bool,
    /// Events that the host sets. A trace that starts mid-run does so for any that a command had set.
    pub host_events: FxHashSet<Id>,
    /// How many queues are made of each captured family.
    pub queues: BTreeMap<u32, u32>,
    pub notes: BTreeSet<String>,
}

struct Planner<'a> {
    /// `None` plans for a device that has everything.
    gpu: Option<(&'a Gpus, &'a Gpu)>,
    plan: Plan,
    wants: Wants,
    /// What the present call lacks.
    lacks: Vec<String>,
    taints: Map<Vec<Missing>>,
    begins: Map<u64>,
    missing: Vec<Missing>,
    image_verdicts: FxHashMap<Vec<u64>, Option<u32>>,
    allocated: placement::Allocated,
}

impl Plan {
    /// Fails with `Error::Unsupported` if the GPU cannot run the trace.
    pub fn new(trace: &Trace, gpu: Option<(&Gpus, &Gpu)>) -> Result<Plan> {
        let mut planner = Planner {
            gpu,
            plan: Plan::default(),
            wants: Wants::default(),
            lacks: Vec::new(),
            taints: Map::default(),
            begins: Map::default(),
            missing: Vec::new(),
            image_verdicts: FxHashMap::default(),
            allocated: placement::Allocated::default(),
        };
        planner.read(trace)?;
        if !planner.missing.is_empty() {
            return Err(Error::Unsupported(planner.missing));
        }
        let profile = planner.profile();
        let same_driver = profile.is_some_and(|own| {
            trace.summary().devices().all(|captured| crate::run::is_same_driver(captured, &own.info))
        });
        if !same_driver || !planner.has_feature("bufferDeviceAddressCaptureReplay") {
            planner.plan.opaque_addresses.clear();
        }
        planner.plan.enabled = planner.wants.settle(profile, !planner.plan.opaque_addresses.is_empty());
        if !planner.plan.unusable.is_empty() {
            planner.plan.notes.insert(format!(
                "{} objects that this device cannot make were left out; no submitted work uses them",
                planner.plan.unusable.len()
            ));
        }
        Ok(planner.plan)
    }
}

impl<'a> Planner<'a> {
    fn profile(&self) -> Option<&'a Profile> {
        self.gpu.map(|(_, gpu)| &gpu.profile)
    }

    fn has_feature(&self, name: &str) -> bool {
        self.profile().is_none_or(|profile| profile.features.contains(name))
    }

    fn read(&mut self, trace: &Trace) -> Result<()> {
        let (mut cursor, mut call, mut tracker) =
            (trace.cursor(), Call::new(C::vkCmdEndRenderPass), Tracker::default());
        let follows_passes = trace.summary().count(|id| id == C::vkCmdClearAttachments) > 0;
        while let Some(record) = cursor.read()? {
            let (index, body) = match record {
                Record::Call(body) => (tracker.calls, body),
                Record::Other(entry) => {
                    self.other_entry(&entry);
                    tracker.state.learn_entry(&entry);
                    continue;
                }
            };
            let routine =
                |id: C| matches!(id, C::vkCmdFillBuffer | C::vkCmdUpdateBuffer) && self.taints.is_empty();
            if wire::peek(body).is_ok_and(|(id, _)| routine(id)) {
                tracker.calls += 1;
                continue;
            }
            if let Err(error) = wire::decode_into(body, &mut call) {
                return Err(cursor.locate(error).into());
            }
            if call.id.class() == Class::Command {
                tracker.calls += 1;
                if follows_passes {
                    tracker.state.record(call.subject(), body, Some(index));
                }
            } else {
                let outcome = tracker.apply_call(&call)?;
                self.release(&outcome.ended);
                if follows_passes {
                    outcome.batches.iter().for_each(|batch| {
                        Executor::new(&tracker.state, &mut Clears(&tracker.state, &mut self.plan))
                            .run_batch(batch)
                    });
                }
            }
            self.call(&tracker.state, index, &mut call)?;
        }
        Ok(())
    }

    fn other_entry(&mut self, entry: &Entry) {
        match entry {
            Entry::HostWrite(write) => {
                self.reach(write.memory, write.ranges().last().map_or(0, |last| last.end))
            }
            Entry::Fact(vkrepro_tracking::Fact::Device { info, .. }) => self.wants.captured_version(info),
            _ => {}
        }
    }

    fn call(&mut self, state: &State, index: u64, call: &mut Call) -> Result<()> {
        let own = CallRef::new(index, call.id);
        let role = portable::role(call.id);
        self.place(state, call);
        if role == Role::Ignore
            || call.failed() && call.output().is_null()
            || call.result == UNFINISHED && role != Role::Forward && call.id != C::vkCreateDevice
        {
            return Ok(());
        }
        if !call.id.is_clear() && role == Role::Forward {
            check_pointers(call, state).map_err(|error| Error::invalid(format!("{own}: {error}")))?;
        }
        portable::normalize(call);
        match call.id {
            C::vkCreateDevice => self.device(call),
            C::vkSetEvent => drop(self.plan.host_events.insert(call.id(F::event))),
            C::vkBeginCommandBuffer => {
                self.begins.insert(call.subject(), index);
                self.taints.remove(&call.subject());
            }
            _ => {}
        }
        if role == Role::Forward {
            self.needs(state, call);
        }
        self.image_needs(state, call);
        self.descriptor_offsets(state, call);
        self.spread(call, own);
        Ok(())
    }

    /// Passes on what the call and its inputs lack: to what it makes, changes or submits.
    fn spread(&mut self, call: &Call, own: CallRef) {
        if self.lacks.is_empty() && self.taints.is_empty() {
            return;
        }
        let mut lacks: Vec<Missing> =
            self.lacks.drain(..).map(|what| Missing { what, first_needed_by: own.clone() }).collect();
        let mut inputs = call.inputs();
        inputs.retain(|id| *id != call.subject());
        lacks.extend(inputs.iter().filter_map(|id| self.taints.get(id)).flatten().cloned());
        if lacks.is_empty() {
            return;
        }
        let targets: Vec<Id> = match call.id {
            C::vkUpdateDescriptorSets => call
                .structs(F::pDescriptorWrites)
                .chain(call.structs(F::pDescriptorCopies))
                .map(|one| one.id(F::dstSet))
                .collect(),
            _ if call.id.class() == Class::Command || call.id == C::vkBeginCommandBuffer => {
                self.plan.doomed.extend(self.begins.get(&call.subject()));
                vec![call.subject()]
            }
            _ if call.id.is_submit() || call.id.is_host_command() || call.id == C::vkAllocateMemory => {
                return add_new(&mut self.missing, &lacks);
            }
            _ => {
                self.plan.unusable.extend(call.outputs().map(|(_, id)| id));
                call.outputs().map(|(_, id)| id).collect()
            }
        };
        targets.into_iter().for_each(|id| add_new(self.taints.entry(id).or_default(), &lacks));
    }

    fn device(&mut self, call: &Call) {
        self.wants.captured_device(call.info());
        for queues in call.info().structs(F::pQueueCreateInfos) {
            let count = self.plan.queues.entry(queues.u32(F::queueFamilyIndex)).or_default();
            *count = queues.u32(F::queueCount).max(*count);
        }
    }
}

fn add_new(list: &mut Vec<Missing>, more: &[Missing]) {
    for one in more {
        if list.len() < 200 && !list.iter().any(|known| known.what == one.what) {
            list.push(one.clone());
        }
    }
}

/// Looks at each vkCmdClearAttachments in the render pass instance that it runs in.
struct Clears<'a>(&'a State, &'a mut Plan);

impl Listener for Clears<'_> {
    fn step(&mut self, step: &Step<'_>) {
        if step.call.id == C::vkCmdClearAttachments {
            let colors = step.pass.and_then(|pass| pass.subpass()).map_or(0, |subpass| subpass.colors.len());
            let strays = step.call.structs(F::pAttachments).any(|clear| {
                clear.any(F::aspectMask, 1u32) && clear.u64(F::colorAttachment) >= colors as u64
            });
            match usage::out_of_bounds(self.0, step.call, step.pass) {
                Some(reason) => drop(self.1.attachment_clears.insert(step.index, Err(reason))),
                None if strays => drop(self.1.attachment_clears.entry(step.index).or_insert(Ok(colors))),
                None => {}
            }
        }
    }

    fn effect(&mut self, _: Effect<'_>) {}
}
