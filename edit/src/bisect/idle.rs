//! Finds the draws and dispatches that a driver did not run, by its own pipeline statistics. Such a command changes
//! nothing, so without a second device it looks like the many that are merely hidden.

use crate::bench::Bench;
use crate::oracle::Side;
use crate::probe::{each_checkpoint, seen_in};
use crate::script::Command;
use crate::script::{Act, Barriers, Focus, Point, Purpose, Script, Unit, purpose};
use anyhow::Result;
use ash::vk::{QueryPipelineStatisticFlags as Statistic, QueryType};
use rustc_hash::FxHashSet;
use vkrepro_api::view::*;
use vkrepro_api::{Call, CallId, Id};
use vkrepro_tracking::Entry;

/// A query in a multiview pass takes as many places as there are views.
const PLACES: u32 = 32;
/// Fewer vertices may make no primitive.
const FEWEST_VERTICES: u32 = 3;

/// Some records in a buffer. They stand for work if all the first so many words of one are not zero.
struct Records {
    focus: Focus,
    words: usize,
    stride: usize,
}

/// A command has work to do if all of these stand for some.
type Work = Vec<Records>;

fn records(resource: Id, offset: u64, words: usize, count: u32, stride: u32) -> Option<Records> {
    let end = offset + u64::from(count.checked_sub(1)?) * u64::from(stride) + 4 * words as u64;
    let focus = Focus { resource, subresource: None, bytes: Some(offset..end) };
    Some(Records { focus, words, stride: (stride as usize).max(4 * words) })
}

/// `None` if it has none, or statistics would not show it.
fn work(call: &Call) -> Option<Work> {
    let drawn =
        |most: Option<u32>, instances: u32| (most? >= FEWEST_VERTICES && instances > 0).then(Vec::new);
    match call.typed() {
        Args::vkCmdDraw(draw) => drawn(Some(draw.vertex_count()), draw.instance_count()),
        Args::vkCmdDrawIndexed(draw) => drawn(Some(draw.index_count()), draw.instance_count()),
        Args::vkCmdDrawMultiEXT(all) => {
            drawn(all.vertex_info().map(|one| one.vertex_count()).max(), all.instance_count())
        }
        Args::vkCmdDrawMultiIndexedEXT(all) => {
            drawn(all.index_info().map(|one| one.index_count()).max(), all.instance_count())
        }
        Args::vkCmdDispatchIndirect(job) => Some(vec![records(job.buffer(), job.offset(), 3, 1, 0)?]),
        _ if call.id.is_dispatch() => {
            let job = call.view::<DirectDispatch>()?;
            (job.group_count_x().min(job.group_count_y()).min(job.group_count_z()) > 0).then(Vec::new)
        }
        _ if call.id.name().contains("Mesh") => None,
        _ => {
            let draw = call.view::<Indirect>()?;
            let own =
                records(draw.buffer(), draw.offset(), 2, draw.draw_count().unwrap_or(1), draw.stride()?)?;
            let count = draw.count_buffer().zip(draw.count_buffer_offset());
            Some(
                [own]
                    .into_iter()
                    .chain(count.and_then(|(buffer, at)| records(buffer, at, 1, 1, 0)))
                    .collect(),
            )
        }
    }
}

fn pool_creation(device: Id, pool: Id, statistic: Statistic, queries: u32) -> Act {
    let info = VkQueryPoolCreateInfo::default().with_query_type(QueryType::PIPELINE_STATISTICS);
    let info = info.with_pipeline_statistics(statistic).with_query_count(queries);
    let create = vkCreateQueryPool::default().with_device(device).with_create_info(info);
    Act::Entry(0, Entry::Call(create.with_query_pool(Some(pool)).into()))
}

/// The script with a query around each command of `counted`, in place of the program's own, and the two pools:
/// for draws and for dispatches.
fn with_queries(script: &Script, counted: &[(Point, Work)]) -> (Script, [Id; 2]) {
    let pools = [1, 2].map(|nth| Id(script.last_id + nth));
    let device = script.calls().find(|call| call.id == CallId::vkCreateDevice).map_or(Id::NULL, Call::output);
    let (mut acts, mut next) = (Vec::new(), 0);
    let creations = pools
        .into_iter()
        .zip([Statistic::INPUT_ASSEMBLY_VERTICES, Statistic::COMPUTE_SHADER_INVOCATIONS])
        .map(|(pool, statistic)| pool_creation(device, pool, statistic, PLACES * counted.len() as u32));
    let mut creations = Some(creations);
    for (at, act) in script.acts.iter().enumerate().take(counted.last().map_or(0, |(last, _)| last.act + 1)) {
        let Act::Commands(list) = act else {
            acts.push(act.clone());
            continue;
        };
        let (mut units, first) = (Vec::new(), next);
        for (nth, unit) in list.units.iter().enumerate() {
            let mut commands = Vec::new();
            for (place, command) in
                unit.commands.iter().enumerate().filter(|(_, one)| purpose(one) != Purpose::Query)
            {
                if counted
                    .get(next)
                    .is_none_or(|(point, _)| *point != Point { act: at, unit: nth, command: place })
                {
                    commands.push(command.clone());
                    continue;
                }
                let (pool, query) = (pools[usize::from(command.call.id.is_dispatch())], PLACES * next as u32);
                let [begin, end]: [Call; 2] = [
                    vkCmdBeginQuery::default().with_query_pool(pool).with_query(query).into(),
                    vkCmdEndQuery::default().with_query_pool(pool).with_query(query).into(),
                ];
                commands.extend([
                    Command::new(0, begin, command.in_pass),
                    command.clone(),
                    Command::new(0, end, command.in_pass),
                ]);
                next += 1;
            }
            units.push(Unit { commands, layouts: unit.layouts.clone() });
        }
        if next > first {
            acts.extend(creations.take().into_iter().flatten());
            let reset = vkCmdResetQueryPool::default()
                .with_first_query(PLACES * first as u32)
                .with_query_count(PLACES * (next - first) as u32);
            units.splice(..0, pools.map(|pool| Unit::added(reset.clone().with_query_pool(pool).into())));
        }
        acts.push(Act::Commands(list.with_units(units)));
        acts.extend(pools.map(Act::Due));
        let arguments = counted[first..next].iter().flat_map(|(_, work)| work);
        acts.extend(arguments.map(|records| Act::Inspect(records.focus.clone())));
    }
    let mut own = Script { last_id: script.last_id + 2, ..script.with_acts(acts) };
    own.enable(|features| features.with_pipeline_statistics_query(true));
    (own, pools)
}

/// Those of `points` that had work and did none. It is `None` if the device cannot tell, or counted nothing at all.
pub fn find(bench: Bench<'_>, script: &Script, points: &[Point]) -> Result<Option<Vec<Point>>> {
    let is_conditional = |point: Point| {
        let ids =
            script.points(Point::before_act(point.act)..point).rev().map(|(_, command)| command.call.id);
        let mut brackets = ids.filter(|id| id.name().contains("ConditionalRendering"));
        brackets.next() == Some(CallId::vkCmdBeginConditionalRenderingEXT)
    };
    let has_conditions =
        script.commands().any(|command| command.call.id == CallId::vkCmdBeginConditionalRenderingEXT);
    let certain = points.iter().filter(|point| !has_conditions || !is_conditional(**point));
    let counted: Vec<(Point, Work)> =
        certain.filter_map(|point| Some((*point, work(&script.command_at(*point).call)?))).collect();
    if counted.is_empty() {
        return Ok(None);
    }
    let (own, pools) = with_queries(script, &counted);
    let Ok(file) = bench.oracle.record(Side::Suspect, &own.write(&bench.source.trace, Barriers::Kept, None)?)
    else {
        return Ok(None);
    };
    let (mut zero, mut has_work, mut counts) = (Vec::new(), FxHashSet::default(), false);
    each_checkpoint(&file, |_, snapshot| {
        for part in snapshot.parts.iter().filter(|_| pools.contains(&snapshot.resource)) {
            let is_zero = file.trace.load(&part.data)?.iter().all(|byte| *byte == 0);
            zero.extend(is_zero.then_some((part.offset() / 8 / u64::from(PLACES)) as usize));
            counts |= !is_zero;
        }
        for (nth, (_, work)) in zero.iter().filter_map(|nth| Some((*nth, counted.get(*nth)?))) {
            for (at, Records { focus, words, stride }) in work.iter().enumerate() {
                let is_work =
                    |record: &[u8]| record.as_chunks::<4>().0.iter().take(*words).all(|word| *word != [0; 4]);
                let seen = seen_in(&file, &snapshot, focus)?;
                has_work
                    .extend(seen.filter(|seen| seen.bytes.chunks(*stride).any(is_work)).map(|_| (nth, at)));
            }
        }
        Ok(())
    })?;
    let idle = counted.iter().enumerate().filter(|(nth, (_, work))| {
        zero.contains(nth) && (0..work.len()).all(|at| has_work.contains(&(*nth, at)))
    });
    Ok(counts.then(|| idle.map(|(_, (point, _))| *point).collect()))
}
