//! Reads and writes buffers and image subresources through a staging buffer.

use crate::Result;
use crate::items::{Item, Queue};
use crate::layouts::Transitions;
use crate::multisample::{self, Multisample};
use crate::queries;
use crate::runner::{Adopt, Runner};
use ash::vk;
use std::sync::Arc;
use vkrepro_tracking::state::Image;

/// Items share a submission up to this many bytes.
const BATCH_BYTES: u64 = 32 << 20;
/// A multiple of every texel size, and of the 4 bytes that copies need.
const ITEM_ALIGNMENT: u64 = 96;

/// The layout that `Copier::write` leaves a subresource in when it is to have none.
pub fn layout_after_write(image: &Image) -> u32 {
    if image.samples > 1 { vk::ImageLayout::GENERAL } else { vk::ImageLayout::TRANSFER_DST_OPTIMAL }.as_raw()
        as u32
}

/// Every method waits for the GPU before it returns.
pub struct Copier {
    multisample: Option<Multisample>,
    runner: Runner,
}

impl Copier {
    /// # Safety
    /// The copier is dropped before the device. Every queue and item that its methods get is
    /// alive on that device, is as described, and is not in use by another thread.
    pub unsafe fn new(device: Arc<ash::Device>, memory_types: Vec<u32>, adopt: Adopt) -> Result<Copier> {
        // SAFETY: passed on to the caller.
        Ok(Copier { multisample: None, runner: unsafe { Runner::new(device, memory_types, adopt) }? })
    }

    pub(crate) fn device(&self) -> &Arc<ash::Device> {
        &self.runner.device
    }

    /// Runs the commands that `record` adds, after all earlier work on the queue.
    pub fn run(&mut self, queue: Queue, record: impl FnOnce(&ash::Device, vk::CommandBuffer)) -> Result<()> {
        self.runner.run(queue, &Transitions::default(), record)
    }

    /// Gives `found` the place in `items` and the bytes of each. A query result that is not
    /// available is passed over.
    pub fn read(
        &mut self,
        queue: Queue,
        items: &[Item<'_>],
        mut found: impl FnMut(usize, &mut [u8]),
    ) -> Result<()> {
        let mut next = 0;
        while let Some(item) = items.get(next) {
            let (offsets, size) = batch(&items[next..]);
            match item {
                Item::Plane(plane) if offsets.is_empty() => found(
                    next,
                    &mut multisample::read(&mut self.runner, &mut self.multisample, queue, plane)?,
                ),
                Item::Queries { handle, pool, offset, size } => {
                    queries::read(&self.runner.device, *handle, pool, *offset, *size)?
                        .into_iter()
                        .for_each(|mut bytes| found(next, &mut bytes));
                }
                _ => {
                    self.copy(queue, &items[next..], &offsets, size, false)?;
                    let bytes = self.runner.staging(size)?.bytes();
                    for (at, offset) in (next..).zip(&offsets) {
                        found(at, &mut bytes[*offset as usize..][..items[at].size() as usize]);
                    }
                }
            }
            next += offsets.len().max(1);
        }
        Ok(())
    }

    /// Puts contents in place. A subresource with no bytes only changes its layout; queries become
    /// available, with values of their own.
    pub fn write(&mut self, queue: Queue, item: Item<'_>, bytes: &[u8]) -> Result<()> {
        match item {
            Item::Plane(plane) if bytes.is_empty() => {
                let mut transitions = Transitions::default();
                transitions.add(&plane, plane.layouts[1]);
                self.runner.run(queue, &transitions, |_, _| ())
            }
            _ if bytes.len() as u64 != item.size() => {
                Err(crate::Error::Impossible("the contents do not fit the resource"))
            }
            Item::Queries { handle, pool, offset, size } => {
                queries::make_available(&mut self.runner, queue, handle, pool, offset, size)
            }
            Item::Plane(plane) if !item.is_plain_copy() => {
                multisample::write(&mut self.runner, &mut self.multisample, queue, &plane, bytes)
            }
            _ => {
                self.runner.staging(item.size())?.bytes()[..bytes.len()].copy_from_slice(bytes);
                self.copy(queue, &[item], &[0], item.size(), true)
            }
        }
    }

    /// Runs commands that copy out of a buffer which holds `bytes`.
    pub fn upload(
        &mut self,
        queue: Queue,
        bytes: &[u8],
        record: impl FnOnce(vk::CommandBuffer, vk::Buffer),
    ) -> Result<()> {
        let staging = self.runner.staging(bytes.len() as u64)?;
        staging.bytes()[..bytes.len()].copy_from_slice(bytes);
        let buffer = *staging.buffer;
        self.run(queue, |_, commands| record(commands, buffer))
    }

    fn copy(
        &mut self,
        queue: Queue,
        items: &[Item<'_>],
        offsets: &[u64],
        size: u64,
        upload: bool,
    ) -> Result<()> {
        let staging = *self.runner.staging(size)?.buffer;
        let wanted = if upload {
            vk::ImageLayout::TRANSFER_DST_OPTIMAL
        } else {
            vk::ImageLayout::TRANSFER_SRC_OPTIMAL
        };
        let mut transitions = Transitions::default();
        let layout = |item: &Item<'_>| {
            if let Item::Plane(plane) = item { transitions.add(plane, wanted) } else { wanted }
        };
        let layouts: Vec<_> = items[..offsets.len()].iter().map(layout).collect();
        self.runner.run(queue, &transitions, |device, commands| {
            for ((item, &at), layout) in items.iter().zip(offsets).zip(layouts) {
                // SAFETY: the items are valid, as promised to `new`, and the staging buffer has room for them.
                unsafe { copy_one(device, commands, item, (staging, at), layout, upload) }
            }
        })
    }
}

/// # Safety
/// `commands` is being recorded, the item is valid and in `layout`, and the staging buffer has room for it at `at`.
unsafe fn copy_one(
    device: &ash::Device,
    commands: vk::CommandBuffer,
    item: &Item<'_>,
    (staging, at): (vk::Buffer, u64),
    layout: vk::ImageLayout,
    upload: bool,
) {
    let bytes = |src_offset, dst_offset, size| [vk::BufferCopy { src_offset, dst_offset, size }];
    // SAFETY: passed on to the caller.
    unsafe {
        match *item {
            Item::Buffer { handle, offset, size } if upload => {
                device.cmd_copy_buffer(commands, staging, handle, &bytes(at, offset, size))
            }
            Item::Buffer { handle, offset, size } => {
                device.cmd_copy_buffer(commands, handle, staging, &bytes(offset, at, size))
            }
            Item::Plane(one) if upload => {
                device.cmd_copy_buffer_to_image(commands, staging, one.handle, layout, &[one.region(at)])
            }
            Item::Plane(one) => {
                device.cmd_copy_image_to_buffer(commands, one.handle, layout, staging, &[one.region(at)])
            }
            Item::Queries { .. } => {}
        }
    }
}

/// Where the leading plain copies go in the staging buffer, and the room that they need.
fn batch(items: &[Item<'_>]) -> (Vec<u64>, u64) {
    let (mut offsets, mut size) = (Vec::new(), 0u64);
    for item in items.iter().take_while(|item| item.is_plain_copy()) {
        let offset = size.next_multiple_of(ITEM_ALIGNMENT);
        if !offsets.is_empty() && offset + item.size() > BATCH_BYTES {
            break;
        }
        offsets.push(offset);
        size = offset + item.size();
    }
    (offsets, size)
}
