//! The results of queries that ran before the trace starts. No command can set a result, so a copy of
//! one is followed by an update with the value that it had.

use super::additions::{Additions, Slot};
use ash::vk::QueryResultFlags as Flags;
use std::collections::BTreeMap;
use vkrepro_api::view::{ResetQueries, vkCmdCopyQueryPoolResults, vkCmdUpdateBuffer};
use vkrepro_api::{Call, Id};
use vkrepro_tracking::Part;
use vkrepro_tracking::state::{Map, QueryPool};

/// What one `vkCmdUpdateBuffer` can hold.
const UPDATE_BYTES: usize = 65536;

/// By pool and query.
#[derive(Default)]
pub struct EarlierQueries(Map<BTreeMap<u32, Vec<u64>>>);

impl EarlierQueries {
    pub fn restore(&mut self, id: Id, pool: &QueryPool, part: &Part, bytes: &[u8]) {
        let (stride, results) = (pool.stride() as usize, self.0.entry(id).or_default());
        for (span, _) in part.ranges().filter(|(_, quality)| quality.is_compared()) {
            let first = (part.offset() + span.start as u64) / pool.stride();
            for (result, query) in
                bytes.get(span).unwrap_or_default().chunks_exact(stride).zip(first as u32..)
            {
                results.insert(
                    query,
                    result.as_chunks().0.iter().map(|word| u64::from_le_bytes(*word)).collect(),
                );
            }
        }
    }

    pub fn forget(&mut self, pool: Id) {
        self.0.remove(&pool);
    }

    /// Takes in any call, as it runs. A query must be reset before it is used again.
    pub fn follow_reset(&mut self, call: &Call) {
        let Some(reset) = call.view::<ResetQueries>() else { return };
        let queries = reset.first_query()..reset.first_query().saturating_add(reset.query_count());
        self.0
            .get_mut(&reset.query_pool())
            .into_iter()
            .for_each(|all| all.retain(|at, _| !queries.contains(at)));
    }

    /// Takes in a command, as it runs.
    pub fn follow(&mut self, step: usize, call: &Call, additions: &mut Additions) {
        self.follow_reset(call);
        let Some(copy) = call.view::<vkCmdCopyQueryPoolResults>() else { return };
        let Some(results) = self.0.get(&copy.query_pool()) else { return };
        let word = if copy.flags().contains(Flags::TYPE_64) { 8 } else { 4 };
        let mut updates: Vec<(u64, Vec<u8>)> = Vec::new();
        for (query, values) in
            results.range(copy.first_query()..copy.first_query().saturating_add(copy.query_count()))
        {
            let available = copy.flags().contains(Flags::WITH_AVAILABILITY).then_some(&1);
            let bytes =
                values.iter().chain(available).flat_map(|value| value.to_le_bytes().into_iter().take(word));
            let offset = copy
                .dst_offset()
                .saturating_add(u64::from(query - copy.first_query()).saturating_mul(copy.stride()));
            match updates.last_mut() {
                Some((start, data))
                    if offset.checked_sub(*start) == Some(data.len() as u64)
                        && data.len() < UPDATE_BYTES / 2 =>
                {
                    data.extend(bytes)
                }
                _ => updates.push((offset, bytes.collect())),
            }
        }
        for (offset, data) in updates {
            let update =
                vkCmdUpdateBuffer::default().with_dst_buffer(copy.dst_buffer()).with_dst_offset(offset);
            additions.add(Slot::AfterGroup, step, update.with_data(data));
        }
    }
}
