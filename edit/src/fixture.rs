//! Small traces, and a pretend device, for the unit tests.

use crate::bench::Bench;
use crate::oracle::{Crash, Failure, Oracle, Replayed, Side};
use crate::progress::{Progress, Step};
use crate::rewriter::Rewriter;
use crate::trace_file::TraceFile;
use anyhow::{Result, ensure};
use ash::vk;
use vkrepro_api::view::*;
use vkrepro_api::{Call, Id};
use vkrepro_format::container::Trace;
use vkrepro_tracking::{DeviceInfo, Ending, Entry, Fact};
use vkrepro_verify::findings::{Blame, CallRef, Difference, Spot};

const DEVICE: Id = Id(1);
const QUEUE: Id = Id(2);
const POOL: Id = Id(3);
const COMMANDS: Id = Id(4);
pub const BUFFERS: [Id; 3] = [Id(5), Id(6), Id(7)];
pub const SIZE: u64 = 64;
/// The pretend device cannot fill with this word.
pub const BAD: u32 = 0xbad;

pub fn fill(buffer: Id, word: u32) -> Call {
    vkCmdFillBuffer::default().with_dst_buffer(buffer).with_size(SIZE).with_data(word).into()
}

pub fn copy(from: Id, to: Id) -> Call {
    let regions = vec![VkBufferCopy::default().with_size(SIZE)];
    vkCmdCopyBuffer::default().with_src_buffer(from).with_dst_buffer(to).with_regions(regions).into()
}

fn making(id: Id, call: impl Into<Call>) -> Call {
    let mut call = call.into();
    call.set_subject(DEVICE);
    call.set_outputs(&[id]);
    call
}

fn objects() -> Vec<Call> {
    let commands =
        VkCommandBufferAllocateInfo::default().with_command_pool(POOL).with_command_buffer_count(1);
    let mut calls = vec![
        making(QUEUE, vkGetDeviceQueue::default()),
        making(POOL, vkCreateCommandPool::default().with_create_info(Default::default())),
        making(COMMANDS, vkAllocateCommandBuffers::default().with_allocate_info(commands)),
    ];
    let usage = vk::BufferUsageFlags::TRANSFER_SRC | vk::BufferUsageFlags::TRANSFER_DST;
    for buffer in BUFFERS {
        let memory = Id(buffer.0 + BUFFERS.len() as u64);
        let info = VkBufferCreateInfo::default().with_size(SIZE).with_usage(usage);
        let allocation = VkMemoryAllocateInfo::default().with_allocation_size(SIZE);
        calls.extend([
            making(buffer, vkCreateBuffer::default().with_create_info(info)),
            making(memory, vkAllocateMemory::default().with_allocate_info(allocation)),
            vkBindBufferMemory::default().with_device(DEVICE).with_buffer(buffer).with_memory(memory).into(),
        ]);
    }
    calls
}

/// A program with `BUFFERS` that submits the commands once, with a blank checkpoint of what they write.
pub fn trace_of(commands: Vec<Call>) -> TraceFile {
    let write = |path: &std::path::Path| {
        let source = Trace::empty();
        let mut rewriter = Rewriter::new(&source, path)?;
        rewriter.call(making(DEVICE, vkCreateDevice::default().with_create_info(Default::default())))?;
        let info = DeviceInfo {
            queue_families: vec![(vk::QueueFlags::GRAPHICS.as_raw(), 1)],
            memory_types: vec![vk::MemoryPropertyFlags::DEVICE_LOCAL.as_raw()],
            ..DeviceInfo::default()
        };
        rewriter.push(Entry::Fact(Fact::Device { device: DEVICE, info }))?;
        objects().into_iter().try_for_each(|call| rewriter.call(call))?;
        rewriter.record(COMMANDS, commands)?;
        rewriter.submit(QUEUE, COMMANDS)?;
        rewriter.checkpoint()?;
        rewriter.finish_as(None, Some(Ending::Exited))
    };
    TraceFile::temporary(write).unwrap()
}

pub fn calls(file: &TraceFile) -> Vec<Call> {
    file.trace.entries().filter_map(|entry| entry.unwrap().as_call().cloned()).collect()
}

/// The word of each fill, with its call's index.
pub fn fills(file: &TraceFile) -> Vec<(u64, u32)> {
    let word = |(index, call): (u64, Call)| Some((index, call.view::<vkCmdFillBuffer>()?.data()));
    (0..).zip(calls(file)).filter_map(word).collect()
}

/// A device that goes wrong in each submission with a fill of `BAD`.
#[derive(Default)]
pub struct FakeDevice {
    /// It crashes there; otherwise the buffer differs at its next checkpoint.
    pub crashes: bool,
    /// No trace with fewer fills than this can be given its expected contents.
    pub fewest_fills: usize,
}

impl FakeDevice {
    pub fn bench<'a>(&'a self, source: &'a TraceFile) -> Bench<'a> {
        Bench { source, oracle: self, progress: self }
    }
}

fn difference(buffer: Id, submit: u64, checkpoint: u64) -> Difference {
    Difference {
        resource: buffer.to_string(),
        resource_id: buffer.0,
        frame: 1,
        submit,
        checkpoint,
        place: Spot::Buffer { offset: 0, size: SIZE, ranges: vec![[0, SIZE]], at: 0 },
        count: SIZE,
        expected: String::new(),
        actual: String::new(),
        blame: Blame::ReplayDevice,
        reason: String::new(),
        written_by: Vec::new(),
    }
}

impl Oracle for FakeDevice {
    fn has_second_device(&self) -> bool {
        false
    }

    fn record(&self, _: Side, blank: &TraceFile) -> Result<TraceFile> {
        ensure!(fills(blank).len() >= self.fewest_fills, "the disk is full");
        TraceFile::temporary(|path| Ok(std::fs::copy(&blank.path, path).map(drop)?))
    }

    fn timeout(&self) -> f64 {
        30.0
    }

    fn replay(&self, file: &TraceFile, _: f64) -> Replayed {
        let mut replayed = Replayed::default();
        let (mut index, mut submits, mut checkpoints, mut wrong) = (0, 0, 0, None);
        for entry in file.trace.entries() {
            match entry.unwrap() {
                Entry::Call(call) if call.id.is_submit() && self.crashes && wrong.is_some() => {
                    let (call, message) = (CallRef::new(index, call.id), "the driver crashed".to_string());
                    replayed.stopped = Some(message.clone());
                    replayed.crash = Some(Crash { kind: Failure::Crash, call, frame: 1, message });
                    break;
                }
                Entry::Call(call) => {
                    let bad = call.view::<vkCmdFillBuffer>().filter(|fill| fill.data() == BAD);
                    wrong = bad.map(vkCmdFillBuffer::dst_buffer).or(wrong);
                    submits += u64::from(call.id.is_submit());
                    index += 1;
                }
                Entry::Check(snapshot) => {
                    let shown = wrong.take_if(|buffer| *buffer == snapshot.resource);
                    replayed.differences.extend(shown.map(|buffer| difference(buffer, submits, checkpoints)));
                    checkpoints += 1;
                }
                _ => {}
            }
        }
        replayed
    }

    fn count_violations(&self, _: &TraceFile) -> usize {
        0
    }
}

impl Progress for FakeDevice {
    fn report(&self, _: Step) {}

    fn is_interrupted(&self) -> bool {
        false
    }
}
