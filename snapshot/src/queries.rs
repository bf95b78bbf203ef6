//! Query results, which can be read but not written.

use crate::layouts::Transitions;
use crate::runner::Runner;
use crate::{Queue, Result};
use ash::vk;
use vkrepro_tracking::state::QueryPool;

/// The 64-bit results, or `None` unless all are available. It never waits for one.
pub fn read(
    device: &ash::Device,
    handle: vk::QueryPool,
    pool: &QueryPool,
    offset: u64,
    size: u64,
) -> Result<Option<Vec<u8>>> {
    let mut words = vec![0u64; size as usize / 8];
    let (first, count) = ((offset / pool.stride()) as u32, (size / pool.stride()) as u32);
    let (get, flags) = (device.fp_v1_0().get_query_pool_results, vk::QueryResultFlags::TYPE_64);
    // SAFETY: the pool is valid, and `words` has room for `count` results of that stride.
    match unsafe {
        get(
            device.handle(),
            handle,
            first,
            count,
            size as usize,
            words.as_mut_ptr().cast(),
            pool.stride(),
            flags,
        )
    } {
        vk::Result::SUCCESS => Ok(Some(words.iter().flat_map(|word| word.to_le_bytes()).collect())),
        vk::Result::NOT_READY => Ok(None),
        failure => Err(failure.into()),
    }
}

/// Runs empty queries, so that work which waits for their results does not wait for ever.
pub fn make_available(
    runner: &mut Runner,
    queue: Queue,
    handle: vk::QueryPool,
    pool: &QueryPool,
    offset: u64,
    size: u64,
) -> Result<()> {
    if pool.measures_structures() {
        return Err(crate::Error::Impossible(
            "the size of an acceleration structure was asked for before the trace began",
        ));
    }
    let (first, count) = ((offset / pool.stride()) as u32, (size / pool.stride()) as u32);
    // SAFETY: the queries lie in the pool, and the command buffer is outside a render pass.
    runner.run(queue, &Transitions::default(), |device, commands| unsafe {
        device.cmd_reset_query_pool(commands, handle, first, count);
        for query in first..first + count {
            if pool.kind == vk::QueryType::TIMESTAMP {
                device.cmd_write_timestamp(commands, vk::PipelineStageFlags::BOTTOM_OF_PIPE, handle, query);
            } else {
                device.cmd_begin_query(commands, handle, query, vk::QueryControlFlags::empty());
                device.cmd_end_query(commands, handle, query);
            }
        }
    })
}
