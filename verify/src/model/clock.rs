//! Counts commands, keeps the barriers among them, and tells whether those order two accesses.

use super::scopes::Scope;
use ash::vk::{self, AccessFlags2 as A};
use std::collections::VecDeque;
use std::ops::Range;
use vkrepro_api::view::*;
use vkrepro_api::{Call, Id};
use vkrepro_tracking::execute::{Region, Space};
use vkrepro_tracking::state::{Map, State};

/// What is more barriers than this ago counts as ordered.
const MOST_BARRIERS: usize = 1024;

enum Reach {
    All,
    Bytes(Id, Range<u64>),
    /// With its mip levels and layers.
    Image(Id, [Range<u32>; 2]),
}

struct Barrier {
    /// It follows the commands up to this time.
    time: u64,
    scopes: [Scope; 2],
    reach: Reach,
}

/// A render pass's dependencies on what comes before it, and of what comes after it.
type Outside = [Vec<[Scope; 2]>; 2];

pub struct Clock {
    now: u64,
    barriers: VecDeque<Barrier>,
    /// Everything up to this time is ordered before all that follows.
    settled: u64,
    passes: Map<Outside>,
    current_pass: Id,
    /// The time of a render pass instance that is suspended.
    suspended: u64,
}

impl Reach {
    fn includes(&self, state: &State, space: Space, range: &Range<u64>) -> bool {
        match (self, space) {
            (Reach::All, _) => true,
            (Reach::Bytes(own, bytes), Space::Memory(memory)) => {
                *own == memory && bytes.start < range.end && range.start < bytes.end
            }
            (Reach::Image(own, [mips, layers]), Space::Plane(image, at)) => {
                (*own == image || state.twins_of(*own).contains(&image))
                    && mips.contains(&at.mip)
                    && layers.contains(&at.layer)
            }
            _ => false,
        }
    }
}

impl Clock {
    pub fn new() -> Clock {
        Clock {
            now: 1,
            barriers: VecDeque::new(),
            settled: 0,
            passes: Map::default(),
            current_pass: Id::NULL,
            suspended: 0,
        }
    }

    /// Takes in any call but a command.
    pub fn call(&mut self, call: &Call) {
        if call.saw_completion() {
            self.order_all();
        }
        if !matches!(call.typed(), Args::vkCreateRenderPass(_) | Args::vkCreateRenderPass2(_)) {
            return;
        }
        let mut outside = Outside::default();
        call.each(|dependency: &SubpassDependency| {
            for (list, subpass) in
                outside.iter_mut().zip([dependency.src_subpass(), dependency.dst_subpass()])
            {
                list.extend((subpass == vk::SUBPASS_EXTERNAL).then(|| Scope::of_subpasses(dependency)));
            }
        });
        outside[1].extend(outside[1].is_empty().then(Scope::after_pass));
        self.passes.insert(call.output(), outside);
    }

    pub fn forget(&mut self, id: Id) {
        self.passes.remove(&id);
    }

    /// Returns the time of a command outside a render pass instance. Those of an instance share the time of
    /// its beginning, also once it is resumed, since they are ordered among themselves.
    pub fn begin_command(&mut self, call: &Call) -> u64 {
        if !call.id.begins_pass() {
            self.now += 1;
            return self.now;
        }
        self.current_pass = call.find().map_or(Id::NULL, VkRenderPassBeginInfo::render_pass);
        self.depend_on_outside(0);
        self.now += 1;
        let flags = call.find().map(VkRenderingInfo::flags).unwrap_or_default();
        if !flags.contains(vk::RenderingFlags::RESUMING) {
            self.suspended = self.now;
        }
        self.suspended
    }

    /// Comes after the last writes of a render pass instance.
    pub fn end_pass(&mut self) {
        self.depend_on_outside(1);
    }

    fn depend_on_outside(&mut self, side: usize) {
        let all = self.passes.get(&self.current_pass).map(|outside| outside[side].clone());
        all.into_iter().flatten().for_each(|scopes| self.add(scopes, Reach::All));
    }

    pub fn order_all(&mut self) {
        self.settled = self.now;
        self.barriers.clear();
    }

    fn add(&mut self, scopes: [Scope; 2], reach: Reach) {
        if self.barriers.len() == MOST_BARRIERS {
            self.settled = self.barriers.pop_front().map_or(self.settled, |oldest| oldest.time);
        }
        self.barriers.push_back(Barrier { time: self.now, scopes, reach });
    }

    pub fn barrier(&mut self, state: &State, all: &Dependency) {
        let stages = [all.src_stage_mask(), all.dst_stage_mask()];
        macro_rules! scopes {
            ($one:expr) => {
                Scope::of_barrier(
                    [$one.src_stage_mask(), $one.dst_stage_mask()],
                    [$one.src_access_mask(), $one.dst_access_mask()],
                    stages,
                )
            };
        }
        if stages[0].is_some() {
            self.add(Scope::of_barrier([None; 2], [A::NONE; 2], stages), Reach::All);
        }
        all.memory_barriers().for_each(|one| self.add(scopes!(one), Reach::All));
        for one in all.buffer_memory_barriers() {
            let Some(region) = Region::buffer(state, one.buffer(), one.offset(), one.size()) else {
                continue;
            };
            self.add(scopes!(one), Reach::Bytes(region.space.owner(), region.bounds()));
        }
        for one in all.image_memory_barriers() {
            let range = one.subresource_range();
            let both = [
                (range.base_mip_level(), range.level_count()),
                (range.base_array_layer(), range.layer_count()),
            ];
            self.add(
                scopes!(one),
                Reach::Image(one.image(), both.map(|(first, count)| first..first.saturating_add(count))),
            );
        }
    }

    /// Whether nothing that was written at that time can still be unordered.
    pub fn is_settled(&self, time: u64) -> bool {
        time <= self.settled
    }

    /// Whether a chain of barriers holds a later use back until one at `time` has ended, which is all that a read needs.
    pub fn waits(&self, (time, earlier): (u64, Scope), later: Scope) -> bool {
        let mut waited_for = earlier.stages;
        let since = self.barriers.range(self.barriers.partition_point(|barrier| barrier.time < time)..);
        since.map(|barrier| barrier.scopes).any(|[from, to]| {
            let is_chained = from.and_earlier().intersects(waited_for);
            if is_chained {
                waited_for |= to.and_later();
            }
            is_chained && to.and_later().intersects(later.stages)
        })
    }

    /// Whether a chain of barriers makes a write at `time` available, and then visible to a later use.
    pub fn orders(
        &self,
        state: &State,
        (space, range): (Space, &Range<u64>),
        (time, write): (u64, Scope),
        later: Scope,
    ) -> bool {
        let (mut waited_for, mut available) = (write.stages, false);
        let mut since = self.barriers.range(self.barriers.partition_point(|barrier| barrier.time < time)..);
        self.is_settled(time)
            || since.any(|Barrier { scopes: [from, to], reach, .. }| {
                if !from.and_earlier().intersects(waited_for) {
                    return false;
                }
                waited_for |= to.and_later();
                let reaches = reach.includes(state, space, range);
                available |= reaches && from.covers(write);
                // A write needs only to wait for one that is available, as it does after a read in between.
                available
                    && if later.is_write() {
                        to.and_later().intersects(later.stages)
                    } else {
                        reaches && to.covers(later)
                    }
            })
    }
}
