//! Handles to ids and back.

use parking_lot::RwLock;
use rustc_hash::FxHashMap;
use std::sync::atomic::{AtomicU64, Ordering};
use vkrepro_api::{Id, Kind};
use vkrepro_tracking::state::Map;

type Key = (u64, Kind, u64);

#[derive(Default)]
pub struct HandleTable {
    maps: RwLock<Maps>,
    /// Moves on whenever a handle may have changed its meaning.
    generation: AtomicU64,
}

#[derive(Default)]
struct Maps {
    /// A driver may give one value to several live objects that it cannot tell apart. Uses mean the
    /// oldest and a destruction the newest, so that no recorded use outlives its object.
    ids: FxHashMap<Key, Id>,
    /// All but the oldest.
    newer: FxHashMap<Key, Vec<Id>>,
    keys: Map<Key>,
    last: u64,
}

fn key(scope: u64, kind: Kind, handle: u64) -> Key {
    (if matches!(kind, Kind::Instance | Kind::Device | Kind::SurfaceKHR) { 0 } else { scope }, kind, handle)
}

impl HandleTable {
    pub fn id(&self, scope: u64, kind: Kind, handle: u64) -> Id {
        self.maps.read().ids.get(&key(scope, kind, handle)).copied().unwrap_or_default()
    }

    /// Of the objects that share `id`'s handle, the one that a destruction ends.
    pub fn newest_like(&self, id: Id) -> Id {
        let maps = self.maps.read();
        maps.keys.get(&id).and_then(|key| maps.newer.get(key)?.last().copied()).unwrap_or(id)
    }

    pub fn handle(&self, id: Id) -> Option<u64> {
        self.maps.read().keys.get(&id).map(|key| key.2)
    }

    pub fn add(&self, scope: u64, kind: Kind, handle: u64) -> Id {
        let (mut maps, key) = (self.maps.write(), key(scope, kind, handle));
        maps.last += 1;
        let id = Id(maps.last);
        if *maps.ids.entry(key).or_insert(id) != id {
            maps.newer.entry(key).or_default().push(id);
        }
        maps.keys.insert(id, key);
        id
    }

    pub fn remove(&self, ended: &[(Kind, Id)]) {
        if ended.is_empty() {
            return;
        }
        let maps = &mut *self.maps.write();
        for (_, id) in ended {
            let Some(key) = maps.keys.remove(id) else { continue };
            let all = maps.ids.remove(&key).into_iter().chain(maps.newer.remove(&key).unwrap_or_default());
            let mut left = all.filter(|other| other != id);
            maps.ids.extend(left.next().map(|oldest| (key, oldest)));
            maps.newer.extend(Some((key, Vec::from_iter(left))).filter(|(_, newer)| !newer.is_empty()));
        }
        self.generation.fetch_add(1, Ordering::Release);
    }
}

#[derive(Clone, Copy)]
struct Remembered {
    key: Key,
    generation: u64,
    id: Id,
}

/// One thread's recent lookups, so that recording threads share no lock.
pub struct HandleCache(Box<[Option<Remembered>; 256]>);

impl HandleCache {
    pub fn new() -> HandleCache {
        HandleCache(Box::new([None; 256]))
    }

    #[inline]
    pub fn id(&mut self, table: &HandleTable, scope: u64, kind: Kind, handle: u64) -> Id {
        let (key, generation) = ((scope, kind, handle), table.generation.load(Ordering::Acquire));
        let slot = &mut self.0[(handle.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as usize];
        if let Some(known) = slot.filter(|known| known.key == key && known.generation == generation) {
            return known.id;
        }
        let id = table.id(scope, kind, handle);
        *slot = (!id.is_null()).then_some(Remembered { key, generation, id });
        id
    }
}
