//! The elements of a descriptor set. An array may have millions, of which few or all are written.

use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
use std::hash::Hash;
use std::ops::Range;
use vkrepro_api::work;

const PAGE: u32 = 32;

#[derive(Clone, Default)]
pub struct Slots<T> {
    /// By binding and number of page. A page is as long as its last written element needs.
    pages: BTreeMap<(u32, u32), Vec<Option<T>>>,
    /// For each binding, how many of the elements beyond its first page have each value.
    counts: BTreeMap<u32, FxHashMap<T, u32>>,
}

impl<T: Copy + Eq + Hash> Slots<T> {
    pub fn insert(&mut self, (binding, element): (u32, u32), value: T) {
        let (page, at) =
            (self.pages.entry((binding, element / PAGE)).or_default(), (element % PAGE) as usize);
        if page.len() <= at {
            page.reserve_exact(if element < PAGE { at + 1 } else { PAGE as usize } - page.len());
            page.resize(at + 1, None);
        }
        let old = page[at].replace(value);
        if element >= PAGE && old != Some(value) {
            *self.counts.entry(binding).or_default().entry(value).or_default() += 1;
            old.into_iter().for_each(|old| self.uncount(binding, old));
        }
    }

    fn uncount(&mut self, binding: u32, value: T) {
        if let Entry::Occupied(mut count) = self.counts.entry(binding).or_default().entry(value) {
            *count.get_mut() -= 1;
            if *count.get() == 0 {
                count.remove();
            }
        }
    }

    pub fn remove(&mut self, binding: u32, elements: Range<u32>) {
        let written: Vec<u32> = self.within(binding, elements).map(|(element, _)| element).collect();
        for element in written {
            let page = self.pages.get_mut(&(binding, element / PAGE));
            let old = page.and_then(|page| page[(element % PAGE) as usize].take());
            old.filter(|_| element >= PAGE).into_iter().for_each(|old| self.uncount(binding, old));
        }
    }

    /// Every element that has been written, by binding and element.
    pub fn iter(&self) -> impl Iterator<Item = ((u32, u32), &T)> {
        self.pages.iter().flat_map(|((binding, number), page)| {
            written(*number, page).map(|(element, value)| ((*binding, element), value))
        })
    }

    #[inline]
    pub fn within(&self, binding: u32, elements: Range<u32>) -> impl Iterator<Item = (u32, &T)> {
        let pages = self.pages.range((binding, elements.start / PAGE)..=(binding, elements.end / PAGE));
        let all = pages.inspect(|(_, page)| work::count(page.len() as u64 / 4));
        all.flat_map(|((_, number), page)| written(*number, page))
            .filter(move |(at, _)| elements.contains(at))
    }

    /// In no order. Values of the first page may come again.
    pub fn distinct(&self, binding: u32) -> impl Iterator<Item = &T> {
        let later = self.counts.get(&binding).into_iter().flat_map(FxHashMap::keys);
        self.within(binding, 0..PAGE).map(|(_, value)| value).chain(later)
    }
}

#[inline]
fn written<T>(number: u32, page: &[Option<T>]) -> impl Iterator<Item = (u32, &T)> {
    page.iter().zip(0..).filter_map(move |(value, at)| Some((number * PAGE + at, value.as_ref()?)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    #[test]
    fn it_holds_what_a_plain_map_would() {
        let (mut slots, mut plain, mut seed) = (Slots::default(), BTreeMap::new(), 1u32);
        let mut random = |below: u32| {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            (seed >> 8) % below
        };
        for _ in 0..2000 {
            let (binding, element, value) = (random(2), random(100), random(60));
            if random(8) == 0 {
                slots.remove(binding, element..element + value);
                plain.retain(|(own, at), _| *own != binding || !(element..element + value).contains(at));
            } else {
                slots.insert((binding, element), value);
                plain.insert((binding, element), value);
            }
            assert!(slots.iter().eq(plain.iter().map(|(slot, value)| (*slot, value))));
            let values = plain.iter().filter(|(slot, _)| slot.0 == binding).map(|(_, value)| value);
            assert_eq!(BTreeSet::from_iter(slots.distinct(binding)), values.collect());
        }
    }
}
