//! Reads and writes buffers and image planes through a staging buffer.

use crate::layouts::Transitions;
use crate::multisample::Multisample;
use crate::staging::Staging;
use crate::{Owned, Result};
use ash::vk::{self, Handle};
use rustc_hash::FxHashMap;
use std::sync::Arc;
use vkrepro_api::texel::Aspect;
use vkrepro_tracking::state::{Image, QueryPool};
use vkrepro_tracking::{Part, Place, Subresource};

/// Items share a submission up to this many bytes.
const BATCH_BYTES: u64 = 32 << 20;
/// A multiple of every texel size, and of the 4 bytes that copies need.
const ITEM_ALIGNMENT: u64 = 96;

#[derive(Clone, Copy)]
pub struct Queue {
    pub handle: vk::Queue,
    pub family: u32,
    pub flags: vk::QueueFlags,
}

#[derive(Clone, Copy)]
pub enum Item<'a> {
    Buffer { handle: vk::Buffer, offset: u64, size: u64 },
    Plane(PlaneItem<'a>),
    Queries { handle: vk::QueryPool, pool: &'a QueryPool, offset: u64, size: u64 },
}

#[derive(Clone, Copy)]
pub struct PlaneItem<'a> {
    pub handle: vk::Image,
    pub image: &'a Image,
    pub plane: Subresource,
    /// Its layout now, and the one to leave it in.
    pub layouts: [vk::ImageLayout; 2],
    /// Whether depth and stencil change layout together.
    pub joint: bool,
}

impl<'a> Item<'a> {
    /// A part of a buffer whose bytes start `padding` into `handle`, or of a query pool.
    pub fn bytes(handle: u64, pool: Option<&'a QueryPool>, part: &Part, padding: u64) -> Item<'a> {
        let (offset, size) =
            (if let Place::Bytes { offset } = part.place { offset + padding } else { 0 }, part.size());
        match pool {
            Some(pool) => Item::Queries { handle: vk::QueryPool::from_raw(handle), pool, offset, size },
            None => Item::Buffer { handle: vk::Buffer::from_raw(handle), offset, size },
        }
    }

    /// `layouts` gives any plane's layout now, and the one to leave it in.
    pub fn plane(
        handle: u64,
        image: &'a Image,
        plane: Subresource,
        layouts: impl Fn(Subresource) -> [u32; 2],
    ) -> Item<'a> {
        let [depth, stencil] = [Aspect::Depth, Aspect::Stencil]
            .map(|aspect| image.format.has(aspect).then(|| layouts(Subresource { aspect, ..plane })));
        let own = layouts(plane).map(|layout| vk::ImageLayout::from_raw(layout as i32));
        Item::Plane(PlaneItem {
            handle: vk::Image::from_raw(handle),
            image,
            plane,
            layouts: own,
            joint: depth.is_some() && depth == stencil,
        })
    }

    pub fn size(&self) -> u64 {
        match self {
            Item::Buffer { size, .. } | Item::Queries { size, .. } => *size,
            Item::Plane(item) => item.image.subresource_bytes(item.plane.aspect, item.plane.mip),
        }
    }

    fn is_plain_copy(&self) -> bool {
        matches!(self, Item::Buffer { .. }) || matches!(self, Item::Plane(item) if item.image.samples == 1)
    }

    /// Whether this queue can read it.
    pub fn is_readable_on(&self, queue: Queue) -> bool {
        let Item::Plane(item) = self else { return true };
        let needs = match item.image.samples {
            1 if item.image.format.is_depth_stencil() => vk::QueueFlags::GRAPHICS,
            1 => vk::QueueFlags::empty(),
            _ if item
                .image
                .texel(item.plane.aspect)
                .layout()
                .channels
                .iter()
                .any(|channel| channel.bits > 32) =>
            {
                return false;
            }
            _ => vk::QueueFlags::COMPUTE,
        };
        queue.flags.contains(needs) && item.layouts[0] != vk::ImageLayout::PREINITIALIZED
    }
}

impl PlaneItem<'_> {
    pub(crate) fn range(&self, aspect_mask: vk::ImageAspectFlags) -> vk::ImageSubresourceRange {
        let (base_mip_level, base_array_layer) = (self.plane.mip, self.plane.layer);
        vk::ImageSubresourceRange {
            aspect_mask,
            base_mip_level,
            level_count: 1,
            base_array_layer,
            layer_count: 1,
        }
    }

    fn region(&self, offset: u64) -> vk::BufferImageCopy {
        let [width, height, depth] = self.image.level(self.plane.mip);
        let [across, down] = if self.image.format.planes.is_empty() {
            [1, 1]
        } else {
            self.image.format.footprint(self.plane.aspect)
        };
        let layers = vk::ImageSubresourceLayers::default()
            .aspect_mask(self.plane.aspect.flags())
            .mip_level(self.plane.mip);
        vk::BufferImageCopy::default()
            .buffer_offset(offset)
            .image_subresource(layers.base_array_layer(self.plane.layer).layer_count(1))
            .image_extent(vk::Extent3D {
                width: width.div_ceil(across),
                height: height.div_ceil(down),
                depth,
            })
    }
}

/// The layout that `Copier::write` leaves a plane in when it is to have none.
pub fn layout_after_write(image: &Image) -> u32 {
    if image.samples > 1 { vk::ImageLayout::GENERAL } else { vk::ImageLayout::TRANSFER_DST_OPTIMAL }.as_raw()
        as u32
}

/// Orders everything before against everything after, the host included.
///
/// # Safety
/// `commands` is being recorded, outside a render pass.
unsafe fn full_barrier(
    device: &ash::Device,
    commands: vk::CommandBuffer,
    images: &[vk::ImageMemoryBarrier<'_>],
) {
    use vk::{AccessFlags as Access, PipelineStageFlags as Stage};
    let memory = vk::MemoryBarrier::default()
        .src_access_mask(Access::MEMORY_WRITE)
        .dst_access_mask(Access::MEMORY_READ | Access::MEMORY_WRITE | Access::HOST_READ);
    let (all, flags) = (Stage::ALL_COMMANDS, vk::DependencyFlags::empty());
    // SAFETY: passed on to the caller.
    unsafe { device.cmd_pipeline_barrier(commands, all, all | Stage::HOST, flags, &[memory], &[], images) }
}

/// Every method waits for the GPU before it returns.
pub struct Copier {
    pub(crate) multisample: Option<Multisample>,
    staging: Option<Staging>,
    pools: FxHashMap<u32, (Owned<vk::CommandPool>, vk::CommandBuffer)>,
    fence: Owned<vk::Fence>,
    pub(crate) device: Arc<ash::Device>,
    memory_types: Vec<u32>,
    /// Under a layer, makes a new command buffer known to the loader.
    adopt: Box<dyn Fn(vk::CommandBuffer) + Send>,
}

impl Copier {
    /// # Safety
    /// The copier is dropped before the device. Every queue and item that its methods get is
    /// alive on that device, is as described, and is not in use by another thread.
    pub unsafe fn new(
        device: Arc<ash::Device>,
        memory_types: Vec<u32>,
        adopt: Box<dyn Fn(vk::CommandBuffer) + Send>,
    ) -> Result<Copier> {
        // SAFETY: passed on to the caller.
        let fence =
            unsafe { Owned::new(&device, device.create_fence(&vk::FenceCreateInfo::default(), None)) }?;
        Ok(Copier {
            multisample: None,
            staging: None,
            pools: FxHashMap::default(),
            fence,
            device,
            memory_types,
            adopt,
        })
    }

    /// Room for at least `size` bytes.
    pub(crate) fn staging(&mut self, size: u64) -> Result<&mut Staging> {
        match self.staging.take().filter(|staging| staging.size >= size) {
            Some(staging) => Ok(self.staging.insert(staging)),
            None => Ok(self.staging.insert(Staging::new(
                &self.device,
                &self.memory_types,
                size.max(1).next_multiple_of(1 << 20),
            )?)),
        }
    }

    /// Runs the commands that `record` adds, after all earlier work on the queue.
    pub fn run(&mut self, queue: Queue, record: impl FnOnce(&ash::Device, vk::CommandBuffer)) -> Result<()> {
        self.run_between(queue, &Transitions::default(), record)
    }

    pub(crate) fn run_between(
        &mut self,
        queue: Queue,
        transitions: &Transitions,
        record: impl FnOnce(&ash::Device, vk::CommandBuffer),
    ) -> Result<()> {
        let device = &self.device;
        // SAFETY: promised to `new`; the command buffer and fence are idle, since every run is waited for.
        unsafe {
            if !self.pools.contains_key(&queue.family) {
                let pool = Owned::new(
                    device,
                    device.create_command_pool(
                        &vk::CommandPoolCreateInfo::default().queue_family_index(queue.family),
                        None,
                    ),
                )?;
                let commands = device.allocate_command_buffers(
                    &vk::CommandBufferAllocateInfo::default().command_pool(*pool).command_buffer_count(1),
                )?[0];
                (self.adopt)(commands);
                self.pools.insert(queue.family, (pool, commands));
            }
            let (pool, commands) = &self.pools[&queue.family];
            device.reset_command_pool(**pool, vk::CommandPoolResetFlags::empty())?;
            device.begin_command_buffer(
                *commands,
                &vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT),
            )?;
            full_barrier(device, *commands, &transitions.before);
            record(device, *commands);
            full_barrier(device, *commands, &transitions.after);
            device.end_command_buffer(*commands)?;
            device.queue_submit(
                queue.handle,
                &[vk::SubmitInfo::default().command_buffers(&[*commands])],
                *self.fence,
            )?;
            device.wait_for_fences(&[*self.fence], true, u64::MAX)?;
            Ok(device.reset_fences(&[*self.fence])?)
        }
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
                Item::Plane(plane) if offsets.is_empty() => {
                    found(next, &mut self.read_samples(queue, plane)?)
                }
                Item::Queries { handle, pool, offset, size } => {
                    self.read_queries(*handle, pool, *offset, *size)?
                        .into_iter()
                        .for_each(|mut bytes| found(next, &mut bytes));
                }
                _ => {
                    self.copy(queue, &items[next..], &offsets, size, false)?;
                    let bytes = self.staging(size)?.bytes();
                    for (at, offset) in (next..).zip(&offsets) {
                        found(at, &mut bytes[*offset as usize..][..items[at].size() as usize]);
                    }
                }
            }
            next += offsets.len().max(1);
        }
        Ok(())
    }

    /// Puts contents in place. A plane with no bytes only changes its layout; queries become
    /// available, with values of their own.
    pub fn write(&mut self, queue: Queue, item: Item<'_>, bytes: &[u8]) -> Result<()> {
        match item {
            Item::Plane(plane) if bytes.is_empty() => {
                let mut transitions = Transitions::default();
                transitions.add(&plane, plane.layouts[1]);
                self.run_between(queue, &transitions, |_, _| ())
            }
            _ if bytes.len() as u64 != item.size() => {
                Err(crate::Error::Impossible("the contents do not fit the resource"))
            }
            Item::Queries { handle, pool, offset, size } => {
                self.make_available(queue, handle, pool, offset, size)
            }
            Item::Plane(plane) if !item.is_plain_copy() => self.write_samples(queue, &plane, bytes),
            _ => {
                self.staging(item.size())?.bytes()[..bytes.len()].copy_from_slice(bytes);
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
        let staging = self.staging(bytes.len() as u64)?;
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
        let staging = *self.staging(size)?.buffer;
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
        self.run_between(queue, &transitions, |device, commands| {
            for ((item, &at), layout) in items.iter().zip(offsets).zip(layouts) {
                // SAFETY: the items are valid, as promised to `new`, and the staging buffer has room for them.
                unsafe {
                    match *item {
                        Item::Buffer { handle, offset, size } if upload => {
                            device.cmd_copy_buffer(
                                commands,
                                staging,
                                handle,
                                &[vk::BufferCopy { src_offset: at, dst_offset: offset, size }],
                            );
                        }
                        Item::Buffer { handle, offset, size } => {
                            device.cmd_copy_buffer(
                                commands,
                                handle,
                                staging,
                                &[vk::BufferCopy { src_offset: offset, dst_offset: at, size }],
                            );
                        }
                        Item::Plane(plane) if upload => device.cmd_copy_buffer_to_image(
                            commands,
                            staging,
                            plane.handle,
                            layout,
                            &[plane.region(at)],
                        ),
                        Item::Plane(plane) => device.cmd_copy_image_to_buffer(
                            commands,
                            plane.handle,
                            layout,
                            staging,
                            &[plane.region(at)],
                        ),
                        Item::Queries { .. } => {}
                    }
                }
            }
        })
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
