//! Commands that make acceleration structures, or prepare generated commands. What they leave in the
//! program's buffers is the driver's own, and so is never compared.

use super::builds::Build;
use super::effect::{Listener, StructureUse};
use super::sink::Sink;
use super::wide::{Source, Wide, addressed};
use vkrepro_api::view::{StructureCall, VkGeneratedCommandsInfoEXT};
use vkrepro_api::{Call, Id, Result};

pub fn run(
    sink: &mut Sink<'_, impl Listener>,
    wide: &mut Wide,
    typed: StructureCall<'_>,
    call: &Call,
) -> Result<()> {
    use StructureCall::*;
    match typed {
        vkCmdBuildAccelerationStructuresKHR(_) | vkCmdBuildAccelerationStructuresIndirectKHR(_) => {
            let all = Build::all_of(call);
            all.iter().for_each(|build| read_inputs(sink, wide, build));
            for build in &all {
                sink.scribble_at(build.info.scratch_data(), build.scratch_bytes);
                make(sink, build.target(), StructureUse::Build(build));
            }
        }
        vkCmdCopyAccelerationStructureKHR(copy) => {
            let (from, to) = (copy.info()?.src(), copy.info()?.dst());
            sink.listener.structure(StructureUse::Read(from));
            make(sink, to, StructureUse::Copy { from, to });
        }
        // Only a query says how much this writes.
        vkCmdCopyAccelerationStructureToMemoryKHR(copy) => {
            sink.listener.structure(StructureUse::Read(copy.info()?.src()));
            sink.scribble_at(copy.info()?.dst(), u64::MAX);
        }
        vkCmdCopyMemoryToAccelerationStructureKHR(copy) => {
            let to = copy.info()?.dst();
            make(sink, to, StructureUse::Copy { from: Id::NULL, to });
        }
        vkCmdPreprocessGeneratedCommandsEXT(prepare) => {
            read_sequences(sink, prepare.generated_commands_info()?)
        }
    }
    Ok(())
}

pub fn read_sequences(sink: &mut Sink<'_, impl Listener>, info: &VkGeneratedCommandsInfoEXT) {
    sink.read_at(info.indirect_address(), info.indirect_address_size());
    sink.read_at(info.sequence_count_address(), 4);
    sink.scribble_at(info.preprocess_address(), info.preprocess_size());
}

/// For a command that finds addresses in what it reads.
pub fn read_addressed(sink: &mut Sink<'_, impl Listener>, wide: &mut Wide) {
    let (state, device) = (sink.state, sink.device);
    wide.reach(sink, Source::Addresses, false, || addressed(state, device, false));
}

fn read_inputs(sink: &mut Sink<'_, impl Listener>, wide: &mut Wide, build: &Build) {
    build.inputs().into_iter().for_each(|(address, size)| sink.read_at(address, size));
    if build.follows_pointers() {
        read_addressed(sink, wide);
    }
    if let Some(source) = build.info.src_acceleration_structure() {
        sink.listener.structure(StructureUse::Read(source));
    }
    if build.is_top() {
        sink.listener.structure(StructureUse::ReadAll { device: sink.device, tops: false });
    }
}

fn make(sink: &mut Sink<'_, impl Listener>, id: Id, how: StructureUse<'_>) {
    if let Some(structure) = sink.state.opaque.structures.get(&id) {
        sink.scribble(structure.buffer, structure.bytes.clone());
        sink.listener.structure(how);
    }
}
