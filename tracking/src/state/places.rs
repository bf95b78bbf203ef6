//! Which buffers and images lie where in each memory. An engine has tens of thousands in one.

use super::objects::Map;
use crate::intervals::Intervals;
use std::ops::Range;
use vkrepro_api::Id;

/// A list up to this long is searched from end to end.
const SHORT_LIST: usize = 8;

/// For one of the two lists that each memory has.
#[derive(Default)]
pub struct Places {
    by_memory: Map<Intervals<Id>>,
    /// Each resource's place in its list, and in its memory if that is known.
    by_resource: Map<(usize, Option<Range<u64>>)>,
}

impl Places {
    pub fn add(&mut self, (memory, list): (Id, &mut Vec<Id>), id: Id, span: Option<Range<u64>>) {
        self.by_resource.insert(id, (list.len(), None));
        list.push(id);
        self.set_span(memory, id, span);
    }

    pub fn set_span(&mut self, memory: Id, id: Id, span: Option<Range<u64>>) {
        let Some((_, own)) = self.by_resource.get_mut(&id) else { return };
        let all = self.by_memory.entry(memory).or_default();
        std::mem::replace(own, span.clone()).into_iter().for_each(|old| all.remove(old, id));
        span.into_iter().for_each(|span| all.insert(span, id));
    }

    /// There is no list once the memory has been freed.
    pub fn remove(&mut self, (memory, list): (Id, Option<&mut Vec<Id>>), id: Id) {
        let Some(((at, span), list)) = self.by_resource.remove(&id).zip(list) else { return };
        if let Some((all, span)) = self.by_memory.get_mut(&memory).zip(span) {
            all.remove(span, id);
        }
        if list.get(at) == Some(&id) {
            list.swap_remove(at);
            let moved = list.get(at).and_then(|moved| self.by_resource.get_mut(moved));
            moved.into_iter().for_each(|(own, _)| *own = at);
        }
    }

    pub fn free(&mut self, memory: Id) {
        self.by_memory.remove(&memory);
    }

    /// All of the list that lie in a range, and perhaps some others.
    #[inline]
    pub fn near<'a>(
        &'a self,
        memory: Id,
        list: &'a [Id],
        range: Range<u64>,
    ) -> impl Iterator<Item = Id> + 'a {
        let index = if list.len() > SHORT_LIST { self.by_memory.get(&memory) } else { None };
        let listed = if index.is_some() { &[] } else { list };
        listed.iter().copied().chain(index.into_iter().flat_map(move |all| all.overlapping(range.clone())))
    }
}
