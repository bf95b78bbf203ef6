//! Counts commands, and knows when each memory, image or query pool last had a barrier.

use vkrepro_api::Id;
use vkrepro_tracking::state::Map;

pub struct Clock {
    now: u64,
    barriers: Map<u64>,
    full_barrier: u64,
}

impl Clock {
    pub fn new() -> Clock {
        Clock { now: 1, barriers: Map::default(), full_barrier: 0 }
    }

    /// Returns the new time.
    pub fn tick(&mut self) -> u64 {
        self.now += 1;
        self.now
    }

    pub fn order_all(&mut self) {
        self.full_barrier = self.now;
    }

    /// The same, but not for what the present command writes.
    pub fn order_all_earlier(&mut self) {
        self.full_barrier = self.now - 1;
    }

    pub fn order(&mut self, owner: Id) {
        self.barriers.insert(owner, self.now);
    }

    /// Whether a barrier has followed a write at that time.
    pub fn is_ordered(&self, owner: Id, time: u64) -> bool {
        time <= self.barriers.get(&owner).copied().unwrap_or(0).max(self.full_barrier)
    }

    pub fn forget(&mut self, owner: Id) {
        self.barriers.remove(&owner);
    }
}
