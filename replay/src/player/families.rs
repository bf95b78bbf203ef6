//! Which of this device's queue families stands for each captured one.

use crate::error::{Error, Result};
use crate::plan::Plan;
use ash::vk::QueueFlags;
use std::collections::BTreeMap;
use vkrepro_api::CallId;
use vkrepro_format::container::Summary;

pub struct Families {
    /// Captured families to ours; any other goes to `main`.
    twins: BTreeMap<u32, u32>,
    /// The most capable.
    pub main: u32,
    /// One that binds sparse memory, if the trace does.
    pub sparse: Option<u32>,
    /// How many queues are made of each of ours.
    pub counts: BTreeMap<u32, u32>,
}

/// Graphics and compute queues can always transfer, whether or not they say so.
fn abilities(flags: u32) -> QueueFlags {
    let flags = QueueFlags::from_raw(flags);
    let shades = flags & (QueueFlags::GRAPHICS | QueueFlags::COMPUTE);
    if shades.is_empty() { flags & QueueFlags::TRANSFER } else { shades | QueueFlags::TRANSFER }
}

/// A family of ours for each captured one, with the same abilities and none shared, if there is such.
fn twins(plan: &Plan, summary: &Summary, own: &[(u32, u32)]) -> Option<BTreeMap<u32, u32>> {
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
    Some(twins)
}

impl Families {
    /// `own` has the flags and the number of queues of each of the device's families.
    pub fn choose(plan: &Plan, summary: &Summary, own: &[(u32, u32)]) -> Result<Families> {
        let rank = |index: &u32| {
            let flags = QueueFlags::from_raw(own[*index as usize].0);
            (flags.contains(QueueFlags::GRAPHICS), flags.contains(QueueFlags::COMPUTE))
        };
        let Some(main) = (0..own.len() as u32).rev().max_by_key(rank) else {
            return Err(Error::Setup("the device has no queues".into()));
        };
        let twins = twins(plan, summary, own).unwrap_or_default();
        let mut counts: BTreeMap<u32, u32> = twins
            .iter()
            .map(|(captured, twin)| (*twin, plan.queues[captured].clamp(1, own[*twin as usize].1.max(1))))
            .collect();
        let binds =
            |index: &u32| QueueFlags::from_raw(own[*index as usize].0).contains(QueueFlags::SPARSE_BINDING);
        let sparse = [main].into_iter().chain(0..own.len() as u32).find(binds);
        let sparse = sparse.filter(|_| summary.count(|id| id == CallId::vkQueueBindSparse) > 0);
        sparse.into_iter().chain([main]).for_each(|family| _ = counts.entry(family).or_insert(1));
        Ok(Families { twins, main, sparse, counts })
    }

    pub fn note(&self, plan: &Plan) -> Option<String> {
        (self.twins.is_empty() && plan.queues.len() > 1)
            .then(|| format!("{} queue families were replayed on one", plan.queues.len()))
    }

    pub fn stand_in(&self, captured: u32) -> u32 {
        self.twins.get(&captured).copied().unwrap_or(self.main)
    }
}
