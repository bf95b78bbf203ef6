//! The one device that stands for all of a trace's, and its queues.

use crate::gpus::{Gpu, Gpus};
use crate::plan::Plan;
use crate::{Error, Result};
use ash::vk::QueueFlags;
use std::collections::BTreeMap;
use std::sync::Arc;
use vkrepro_api::{Call, F, Id, Struct, Value, structs as s};
use vkrepro_format::codec::Arena;
use vkrepro_format::container::Summary;
use vkrepro_snapshot::{EntryPoints, Queue};
use vkrepro_tracking::state::Map;

const ABILITIES: u32 = 0b111;

pub struct Device {
    pub ash: Arc<ash::Device>,
    pub functions: EntryPoints,
    pub note: Option<String>,
    /// Captured families to ours; any other goes to that of `main`.
    families: BTreeMap<u32, u32>,
    made: BTreeMap<u32, Vec<Queue>>,
    queues: Map<Queue>,
    pub main: Queue,
}

/// Graphics and compute queues can always transfer, whether or not they say so.
fn abilities(flags: u32) -> u32 {
    flags & ABILITIES | if flags & 0b11 != 0 { QueueFlags::TRANSFER.as_raw() } else { 0 }
}

/// A family of ours for each captured one, with the same abilities and none shared, if there is such.
fn twin_families(plan: &Plan, summary: &Summary, own: &[(u32, u32)]) -> Option<BTreeMap<u32, u32>> {
    let captured = &summary.devices().next()?.queue_families;
    let mut twins = BTreeMap::new();
    for family in
        plan.queues.keys().filter(|_| summary.devices().all(|other| other.queue_families == *captured))
    {
        let wanted = abilities(captured.get(*family as usize)?.0);
        let free = |index: &u32| {
            own.get(*index as usize).is_some_and(|found| abilities(found.0) == wanted)
                && !twins.values().any(|taken| taken == index)
        };
        let twin = std::iter::once(*family).chain(0..own.len() as u32).find(free)?;
        twins.insert(*family, twin);
    }
    (!twins.is_empty()).then_some(twins)
}

impl Device {
    pub fn new(gpus: &Gpus, gpu: &Gpu, plan: &Plan, summary: &Summary) -> Result<Device> {
        let own = &gpu.profile.info.queue_families;
        let rank =
            |index: &u32| (own[*index as usize].0 & 0b11).count_ones() * 2 + (own[*index as usize].0 & 1);
        let Some(main) = (0..own.len() as u32).rev().max_by_key(rank) else {
            return Err(Error::Setup("the device has no queues".into()));
        };
        let twins = twin_families(plan, summary, own);
        let note = (twins.is_none() && plan.queues.len() > 1)
            .then(|| format!("{} queue families were replayed on one", plan.queues.len()));
        let families = twins.unwrap_or_default();
        let mut counts: BTreeMap<u32, u32> = families
            .iter()
            .map(|(captured, twin)| (*twin, plan.queues[captured].clamp(1, own[*twin as usize].1.max(1))))
            .collect();
        counts.entry(main).or_insert(1);
        let queues = counts.iter().map(|(family, count)| {
            let priorities: Value = (0..*count).map(|_| 1f32.to_bits()).collect();
            Struct::new(&s::VkDeviceQueueCreateInfo)
                .with(F::queueFamilyIndex, *family)
                .with(F::pQueuePriorities, priorities)
        });
        let (info, arena) = (
            plan.enabled.device_create_info().with(F::pQueueCreateInfos, queues.collect::<Value>()),
            Arena::default(),
        );
        let lowered = arena.lower_struct(&info, &super::objects::Objects::default())?;
        // SAFETY: the struct asks only for what the GPU's profile lists, and only queues that were asked for are fetched.
        unsafe {
            let ash = Arc::new(gpus.instance.create_device(gpu.physical, &*lowered.cast(), None)?);
            let functions = EntryPoints::load(
                |provider| plan.enabled.has(provider),
                |name| gpus.instance.get_device_proc_addr(ash.handle(), name.as_ptr()),
            );
            let queue = |family: u32, index| Queue {
                handle: ash.get_device_queue(family, index),
                family,
                flags: QueueFlags::from_raw(own[family as usize].0),
            };
            let made: BTreeMap<u32, Vec<Queue>> = counts
                .iter()
                .map(|(family, count)| (*family, (0..*count).map(|index| queue(*family, index)).collect()))
                .collect();
            Ok(Device { main: made[&main][0], ash, functions, note, families, made, queues: Map::default() })
        }
    }

    pub fn family(&self, captured: u32) -> u32 {
        self.families.get(&captured).copied().unwrap_or(self.main.family)
    }

    pub fn add_queue(&mut self, call: &Call) {
        let all = &self.made[&self.family(call.info().u32(F::queueFamilyIndex))];
        self.queues.insert(call.output(), all[call.info().u32(F::queueIndex) as usize % all.len()]);
    }

    pub fn queue(&self, id: Id) -> Queue {
        self.queues.get(&id).copied().unwrap_or(self.main)
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        // SAFETY: the player drops the device after everything made from it.
        unsafe { self.ash.destroy_device(None) };
    }
}
