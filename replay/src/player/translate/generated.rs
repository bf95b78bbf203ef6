//! Generated commands. The driver prepares them when they are executed, in room of the size that it needs.

use super::rooms::{Purpose, Room};
use super::site::Site;
use super::tables::{ARGUMENT_BYTES, Tables};
use crate::error::Result;
use ash::vk;
use vkrepro_api::Id;
use vkrepro_api::view::*;
use vkrepro_tracking::state::Buffer;

const SEQUENCE_ALIGNMENT: u64 = 16;

/// Where each sequence has the arguments of a trace, and how far apart those are.
pub fn traces(site: &Site<'_, '_, '_>, call: &vkCmdExecuteGeneratedCommandsEXT) -> Option<(usize, usize)> {
    let layout = site
        .state
        .opaque
        .commands_layouts
        .get(&call.generated_commands_info().ok()?.indirect_commands_layout())?;
    Some((layout.trace_offset? as usize, layout.stride.max(1) as usize))
}

pub fn execute(
    site: &mut Site<'_, '_, '_>,
    room: &mut Room,
    (tables, pipeline): (&mut Tables, Id),
    call: &mut vkCmdExecuteGeneratedCommandsEXT,
) -> Result<()> {
    call.set_is_preprocessed(false);
    let (traces, info) = (traces(site, call), call.generated_commands_info_mut()?);
    info.set_sequence_count_address(site.own_address(info.sequence_count_address())?);
    info.set_indirect_address(match traces {
        Some((offset, stride)) => {
            let mut sequences =
                site.read(site.find(info.indirect_address())?, info.indirect_address_size())?;
            let all = sequences.chunks_mut(stride).take(info.max_sequence_count() as usize);
            for arguments in all.filter_map(|one| one.get_mut(offset..offset + ARGUMENT_BYTES)) {
                tables.arguments(site, pipeline, arguments)?;
            }
            site.upload(&sequences, SEQUENCE_ALIGNMENT)?
        }
        None => site.own_address(info.indirect_address())?,
    });
    let mut asked = VkGeneratedCommandsMemoryRequirementsInfoEXT::default()
        .with_indirect_execution_set(info.indirect_execution_set())
        .with_indirect_commands_layout(info.indirect_commands_layout())
        .with_max_sequence_count(info.max_sequence_count())
        .with_max_draw_count(info.max_draw_count());
    info.tree().links().for_each(|link| asked.tree_mut().push_link(link.clone()));
    let question = vkGetGeneratedCommandsMemoryRequirementsEXT::default().with_info(asked);
    // SAFETY: that is the type of the call's last parameter.
    let needs = unsafe { site.commands.objects.ask_for::<vk::MemoryRequirements2<'_>>(&question.into()) }?
        .memory_requirements;
    let purpose = Purpose {
        usage: Buffer::PREPROCESS_USAGE,
        memory_types: needs.memory_type_bits,
        ..Purpose::new(Default::default(), false)
    };
    let spot =
        (needs.size > 0).then(|| site.take(room, [needs.size, needs.alignment], purpose)).transpose()?;
    info.set_preprocess_address(spot.map_or(0, |spot| spot.address()));
    info.set_preprocess_size(needs.size);
    Ok(())
}
