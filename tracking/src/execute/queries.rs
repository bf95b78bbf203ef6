//! Queries, timestamps, and copies of their results.

use super::effect::{Listener, StructureUse, Written};
use super::pass::Pass;
use super::region::Region;
use super::sink::Sink;
use crate::{Counter, Grade, Quality};
use ash::vk::{self, QueryResultFlags as Flags};
use vkrepro_api::Id;
use vkrepro_api::texel::Texel;
use vkrepro_api::view::{QueryCall, ResetQueries, vkCmdCopyQueryPoolResults};

pub fn run(sink: &mut Sink<'_, impl Listener>, pass: Option<&Pass>, call: QueryCall<'_>) {
    use QueryCall::*;
    let views = pass.map_or(0, |pass| pass.view_mask().count_ones());
    match call {
        vkCmdResetQueryPool(call) => reset(sink, call.as_ref()),
        vkResetQueryPool(call) => reset(sink, call.as_ref()),
        vkCmdBeginQuery(call) => {
            count(sink, call.query_pool(), call.query(), views, !call.flags().is_empty())
        }
        vkCmdBeginQueryIndexedEXT(call) => {
            count(sink, call.query_pool(), call.query(), views, !call.flags().is_empty())
        }
        vkCmdWriteTimestamp(call) => count(sink, call.query_pool(), call.query(), views, false),
        vkCmdWriteTimestamp2(call) => count(sink, call.query_pool(), call.query(), views, false),
        vkCmdWriteAccelerationStructuresPropertiesKHR(call) => {
            for (id, query) in call.acceleration_structures().zip(call.first_query()..u32::MAX) {
                sink.listener.structure(StructureUse::Read(id));
                count(sink, call.query_pool(), query, 1, false);
            }
        }
        vkCmdCopyQueryPoolResults(call) => copy_results(sink, call),
        // The query counts as written from where it began.
        vkCmdEndQuery(_) | vkCmdEndQueryIndexedEXT(_) => {}
    }
}

fn reset(sink: &mut Sink<'_, impl Listener>, call: &ResetQueries) {
    let Some(pool) = sink.state.query_pools.get(&call.query_pool()) else { return };
    sink.write(
        Region::queries(pool, call.query_pool(), call.first_query(), call.query_count()),
        Written::Undefined,
    );
}

fn count(sink: &mut Sink<'_, impl Listener>, id: Id, query: u32, views: u32, precise: bool) {
    let Some(pool) = sink.state.query_pools.get(&id) else { return };
    // Multiview spreads one query over several, as the driver likes.
    let counter = if views > 1 { Counter::Time } else { pool.counter(precise) };
    let quality = Quality::of(Grade::Counted(counter), word_texel(8));
    sink.write(Region::queries(pool, id, query, views.max(1)), Written::Unknown(quality));
}

fn copy_results(sink: &mut Sink<'_, impl Listener>, call: &vkCmdCopyQueryPoolResults) {
    let Some(pool) = sink.state.query_pools.get(&call.query_pool()) else { return };
    let (flags, count) = (call.flags(), call.query_count());
    let word = if flags.contains(Flags::TYPE_64) { 8 } else { 4 };
    let row = word * (pool.values + u64::from(flags.contains(Flags::WITH_AVAILABILITY)));
    let (size, pitch) = ([row, count.into(), 1], [if count > 1 { call.stride() } else { row }, 0]);
    let target = Region::buffer_rows(sink.state, call.dst_buffer(), call.dst_offset(), size, pitch);
    // Without waiting, a result that is not ready may or may not be written.
    let grade =
        if flags.contains(Flags::WAIT) { Grade::Counted(pool.counter(false)) } else { Grade::Undefined };
    sink.read(Region::queries(pool, call.query_pool(), call.first_query(), count));
    sink.write(target, Written::Unknown(Quality::of(grade, word_texel(word))));
}

fn word_texel(bytes: u64) -> Texel {
    Texel::color(if bytes == 8 { vk::Format::R64_UINT } else { vk::Format::R32_UINT })
}
