//! What the experiments need to know of a trace that its script no longer says.

use anyhow::Result;
use rustc_hash::FxHashSet;
use vkrepro_api::{Call, Class, Id, Kind, Role};
use vkrepro_format::container::Trace;
use vkrepro_tracking::{Entry, Fact, Tracker};
use vkrepro_verify::model::{Hazard, Hazards};

pub struct Survey {
    pub hazards: Vec<Hazard>,
    /// The memories that something other than the trace's commands may have filled. A zero that the host writes into
    /// new memory leaves no mark in a trace.
    pub filled_elsewhere: FxHashSet<Id>,
    /// Whether the trace has all that the program did. Its restores then hold only what nothing wrote.
    pub is_whole: bool,
}

fn is_external(allocation: &Call) -> bool {
    let mut found = false;
    allocation.walk(&mut |owner| {
        found |= ["VkImport", "VkExport"].iter().any(|start| owner.def.name.starts_with(start))
    });
    found
}

impl Survey {
    pub fn of(trace: &Trace) -> Result<Survey> {
        let summary = trace.summary();
        let is_whole =
            summary.start() == (0, 0) && !summary.facts.iter().any(|fact| matches!(fact, Fact::Derived(_)));
        let (mut tracker, mut hazards, mut filled_elsewhere) =
            (Tracker::default(), Hazards::default(), FxHashSet::default());
        for entry in trace.entries() {
            let entry = entry?;
            let (outcome, state) = (tracker.apply(&entry)?, &tracker.state);
            if let Entry::HostWrite(write) = &entry {
                filled_elsewhere.insert(write.memory);
            }
            let Some(call) = entry.as_call().filter(|call| call.id.class() != Class::Command) else {
                continue;
            };
            hazards.call(state, call, &outcome.batches)?;
            if call.id.role() == Role::Mapping {
                filled_elsewhere.extend(call.inputs());
            } else if call.id.created_kind() == Some(Kind::DeviceMemory) {
                let may_be_mapped =
                    !is_whole && state.memories.get(&call.output()).is_some_and(|memory| memory.host_visible);
                filled_elsewhere.extend((may_be_mapped || is_external(call)).then(|| call.output()));
            }
        }
        Ok(Survey { hazards: hazards.found, filled_elsewhere, is_whole })
    }
}
