//! Objects and work for the unit tests: one command buffer, and two buffers with memory of their own.

use crate::model::Model;
use ash::vk;
use vkrepro_api::view::{VkBufferCopy, vkCmdCopyBuffer, vkCmdFillBuffer};
use vkrepro_api::{Call, CallId, Id, wire};
use vkrepro_format::container::Trace;
use vkrepro_tracking::Outcome;
use vkrepro_tracking::state::{Batch, Binding, Buffer, CommandBuffer, Memory, State};

pub const COMMANDS: Id = Id(1);
pub const FIRST: Id = Id(2);
pub const SECOND: Id = Id(3);
pub const BUFFER_BYTES: u64 = 64;

pub fn memory_of(buffer: Id) -> Id {
    Id(buffer.0 + 10)
}

/// The commands have their places in the list as their indices.
pub fn recorded(commands: &[Call]) -> State {
    let mut state = State::default();
    for id in [FIRST, SECOND] {
        let memory =
            Memory { size: BUFFER_BYTES, host_visible: false, buffers: vec![id], images: Vec::new() };
        let buffer = Buffer {
            size: BUFFER_BYTES,
            usage: vk::BufferUsageFlags::TRANSFER_DST.as_raw().into(),
            flags: 0,
            binding: Some(Binding { memory: memory_of(id), offset: 0 }),
            address: None,
        };
        state.memories.insert(memory_of(id), memory);
        state.buffers.insert(id, buffer);
    }
    let mut recording = CommandBuffer::default();
    recording.begin = Some(Call::new(CallId::vkBeginCommandBuffer));
    state.command_buffers.insert(COMMANDS, recording);
    for (index, command) in (0..).zip(commands) {
        let mut body = Vec::new();
        wire::encode(command, &mut body);
        state.record(COMMANDS, &body, Some(index));
    }
    state
}

/// The model after the command buffer has run.
pub fn submitted<'a>(trace: &'a Trace, state: &State) -> Model<'a> {
    let outcome = Outcome { ended: Vec::new(), batches: vec![Batch::of(Id::NULL, vec![COMMANDS])] };
    let mut model = Model::new(trace);
    model.call(state, 99, &Call::new(CallId::vkQueueSubmit), &outcome).unwrap();
    model
}

pub fn fill(buffer: Id, offset: u64, size: u64, word: u32) -> Call {
    let fill = vkCmdFillBuffer::default().with_command_buffer(COMMANDS).with_dst_buffer(buffer);
    fill.with_dst_offset(offset).with_size(size).with_data(word).into()
}

/// From the first buffer to the second.
pub fn copy(from: u64, to: u64, size: u64) -> Call {
    let region = VkBufferCopy::default().with_src_offset(from).with_dst_offset(to).with_size(size);
    let copy = vkCmdCopyBuffer::default().with_command_buffer(COMMANDS);
    copy.with_src_buffer(FIRST).with_dst_buffer(SECOND).with_regions(vec![region]).into()
}
