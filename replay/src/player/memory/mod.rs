//! Memory for the device at hand.
//!
//! Each captured allocation gets a mirror, in which its buffers and linear images keep their
//! offsets, so that host writes and overlaps work as they did. A resource that this device cannot
//! put at its offset moves out to memory of its own; if it overlaps another, it stays, and starts
//! early by some padding. Optimally tiled images always have their own.

mod block;
mod heap;
mod linear;
mod mirror;
mod padding;
mod pages;
mod resource;

pub use padding::Paddings;

use super::device::Device;
use super::notes::Notes;
use super::objects::Objects;
use crate::error::{Error, Result};
use crate::gpus::{Gpu, Gpus};
use crate::plan::Plan;
use ash::vk;
use block::Block;
use heap::{Heap, Purpose};
use linear::Rows;
use mirror::{Mirror, Moved};
use pages::Pages;
use resource::{Needs, Resource};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::hash_map::Entry;
use std::ops::Range;
use std::rc::{Rc, Weak};
use vkrepro_api::view::{VkBufferCreateInfo, VkMemoryAllocateInfo, vkCreateBuffer};
use vkrepro_api::{Id, Kind};
use vkrepro_tracking::state::{Binding, Map, PAGE_BYTES, State};

struct MovedImage {
    rows: Option<Rows>,
    /// A buffer of replay's own over the image's memory, once one is needed.
    window: Option<Id>,
}

/// The heap is dropped last, after its blocks.
pub struct Memory {
    plan: Rc<Plan>,
    mirrors: Map<Mirror>,
    /// Memory that a resource has to itself, or shares with images that alias it exactly, with the
    /// captured allocation that it was in.
    own: Map<(Id, Rc<Block>)>,
    aliases: FxHashMap<Binding, Weak<Block>>,
    /// The buffers and images that have memory.
    bound: FxHashSet<Id>,
    /// The linear images that have moved out.
    moved_images: Map<MovedImage>,
    pages: Pages,
    paddings: Paddings,
    /// What any buffer needs.
    buffers: vk::MemoryRequirements,
    heap: Heap,
}

impl Memory {
    /// # Safety
    /// The device is of that GPU, and was made as the plan says. All objects that the methods
    /// get are its own.
    pub unsafe fn new(gpus: &Gpus, gpu: &Gpu, device: &Rc<Device>, plan: &Rc<Plan>) -> Result<Memory> {
        let has_addresses = plan.enabled.features.contains("bufferDeviceAddress");
        // SAFETY: passed on to the caller; no block leaves this struct.
        let heap = unsafe { Heap::new(gpus, gpu, device, has_addresses) }?;
        let buffers = heap.buffer_requirements()?;
        Ok(Memory {
            plan: plan.clone(),
            mirrors: Map::default(),
            own: Map::default(),
            aliases: FxHashMap::default(),
            bound: FxHashSet::default(),
            moved_images: Map::default(),
            pages: Pages::default(),
            paddings: Paddings::new(plan, buffers.alignment),
            buffers,
            heap,
        })
    }

    #[inline]
    pub fn paddings(&self) -> &Paddings {
        &self.paddings
    }

    pub fn is_bound(&self, id: Id) -> bool {
        self.bound.contains(&id)
    }

    /// Memory with an opaque address must be made just as it was. Any other waits until it is needed.
    pub fn allocate(&mut self, id: Id, info: &VkMemoryAllocateInfo) -> Result<()> {
        let Some(address) = self.plan.opaque_addresses.get(&id) else { return Ok(()) };
        // SAFETY: a plan with opaque addresses enables their feature.
        let block =
            unsafe { self.heap.allocate_at(*address, info.allocation_size(), info.memory_type_index()) }?;
        self.mirrors.extend(block.map(|block| (id, Mirror::new(block))));
        Ok(())
    }

    /// Takes in the end of a memory, buffer or image.
    pub fn release(&mut self, objects: &mut Objects, id: Id) -> Result<()> {
        self.bound.remove(&id);
        self.pages.release(&mut self.heap, id)?;
        self.moved_images
            .remove(&id)
            .and_then(|image| image.window)
            .into_iter()
            .for_each(|own| objects.destroy(own));
        if let Some(mirror) = self.mirrors.remove(&id) {
            self.heap.free(mirror.into_block())?;
        }
        if let Some((memory, block)) = self.own.remove(&id) {
            if let Some(mirror) = self.mirrors.get_mut(&memory) {
                mirror.forget(id);
            }
            self.heap.free(block)?;
            if self.aliases.len() > 2 * self.own.len() + 64 {
                self.aliases.retain(|_, block| block.strong_count() > 0);
            }
        }
        Ok(())
    }

    /// Writes to a captured memory, wherever its bytes now are.
    pub fn write(&mut self, state: &State, memory: Id, offset: u64, bytes: &[u8]) -> Result<()> {
        self.mirror(state, memory)?.write(offset, bytes);
        Ok(())
    }

    /// What the host last wrote there, or the GPU did through a resource that kept its place.
    pub fn read(&mut self, state: &State, memory: Id, range: Range<u64>) -> Result<Vec<u8>> {
        Ok(self.mirror(state, memory)?.block().read(range))
    }

    /// Whether a memory got the opaque address that it had.
    pub fn has_opaque_address(&self, id: Id) -> bool {
        self.mirrors.get(&id).is_some_and(|mirror| mirror.block().is_whole())
    }

    /// A buffer and an offset for a byte of a linear image as it was captured, if the image has moved out.
    pub fn window(&mut self, objects: &mut Objects, image: Id, offset: u64) -> Result<Option<(Id, u64)>> {
        let Some((moved, (_, block))) = self.moved_images.get_mut(&image).zip(self.own.get(&image)) else {
            return Ok(None);
        };
        let window = match moved.window {
            Some(window) => window,
            None => *moved.window.insert(make_window(objects, block, self.buffers.alignment)?),
        };
        Ok(moved.rows.as_ref().map_or(Some(offset), |rows| rows.place(offset)).map(|offset| (window, offset)))
    }

    /// Makes it when it is first needed.
    fn mirror(&mut self, state: &State, id: Id) -> Result<&mut Mirror> {
        let vacant = match self.mirrors.entry(id) {
            Entry::Occupied(known) => return Ok(known.into_mut()),
            Entry::Vacant(vacant) => vacant,
        };
        let (host, extent) = state.memories.get(&id).map_or((false, 0), |memory| {
            (memory.host_visible, self.plan.extents.get(&id).map_or(0, |end| memory.size.min(*end)))
        });
        // The last resource may need more room here than it had.
        let size = extent + 2 * self.buffers.size.max(self.buffers.alignment);
        let pages = if self.plan.enabled.features.contains("sparseBinding") { PAGE_BYTES } else { 1 };
        let needs = Needs::shared(vk::MemoryRequirements {
            size,
            alignment: self.buffers.alignment.max(pages),
            ..self.buffers
        });
        Ok(vacant.insert(Mirror::new(self.heap.allocate(needs, Purpose { host, linear: true })?)))
    }

    /// Gives a buffer or image memory of its own, outside any captured allocation.
    pub fn back(&mut self, objects: &Objects, kind: Kind, id: Id) -> Result<()> {
        self.back_with(objects, (kind, id), false, |needs| needs)
    }

    /// The same, where the `host` can `write_own` it, and with stricter needs.
    pub fn back_with(
        &mut self,
        objects: &Objects,
        (kind, id): (Kind, Id),
        host: bool,
        stricter: impl Fn(vk::MemoryRequirements) -> vk::MemoryRequirements,
    ) -> Result<()> {
        let Some(resource) = Resource::find(objects, kind, id).filter(|_| self.bound.insert(id)) else {
            return Ok(());
        };
        let needs = Needs { requirements: stricter(resource.needs().requirements), ..resource.needs() };
        let block = self.heap.allocate(needs, Purpose { host, linear: kind == Kind::Buffer })?;
        self.own.insert(id, (Id::NULL, block.clone()));
        // SAFETY: the resource was unbound, and the block was made for it.
        unsafe { resource.attach(&block, 0) }
    }

    pub fn write_own(&self, id: Id, offset: u64, bytes: &[u8]) {
        self.own.get(&id).into_iter().for_each(|(_, block)| block.write(offset, bytes));
    }

    /// Takes in a sparse resource, which can be used as it is.
    pub fn add_sparse(&mut self, id: Id) {
        self.bound.insert(id);
    }

    /// Where a part of a sparse buffer that was at `binding` goes, unless this device cannot put it there.
    pub fn place_part(
        &mut self,
        state: &State,
        binding: Binding,
        needs: vk::MemoryRequirements,
    ) -> Result<Option<(vk::DeviceMemory, u64)>> {
        let block = self.mirror(state, binding.memory)?.block();
        let (memory, start) = block.place();
        Ok(block.holds(&needs, binding.offset).then_some((memory, start + binding.offset)))
    }

    /// Memory for a tile of a sparse image: the page that stands for a captured one, or else one of the image's own.
    pub fn page(
        &mut self,
        image: Id,
        captured: Option<Binding>,
        needs: vk::MemoryRequirements,
    ) -> Result<(vk::DeviceMemory, u64)> {
        self.pages.get(&mut self.heap, image, captured, needs)
    }

    /// Gives memory to a buffer or image whose binding `state` has taken in.
    pub fn bind(
        &mut self,
        state: &State,
        objects: &Objects,
        kind: Kind,
        id: Id,
        notes: &mut Notes,
    ) -> Result<()> {
        let resource = Resource::find(objects, kind, id)
            .ok_or_else(|| Error::invalid(format!("{id} is not a live Vk{kind:?}")))?;
        let (buffer, image) = (state.buffers.get(&id), state.images.get(&id));
        let Some(binding) =
            buffer.and_then(|buffer| buffer.binding).or(image.and_then(|image| image.binding))
        else {
            return self.back(objects, kind, id);
        };
        if !self.bound.insert(id) {
            return Ok(());
        }
        let needs = resource.needs();
        let linear = image.filter(|image| image.linear).and_then(|image| image.span());
        let Some(span) = buffer.and_then(|buffer| buffer.span()).or(linear) else {
            let aliases = image.is_some_and(|image| image.flags & vk::ImageCreateFlags::ALIAS.as_raw() != 0);
            let block = self.optimal_block(id, binding, needs, aliases && needs.can_share())?;
            // SAFETY: the resource was unbound, and the block holds it.
            return unsafe { resource.attach(&block, 0) };
        };
        // SAFETY: both are those of one id.
        let rows = image.and_then(|image| unsafe { resource.rows(image) });
        let offset = binding.offset.saturating_sub(self.paddings.of(id));
        let overlaps = self.plan.aliased.contains_key(&id);
        let mirror = self.mirror(state, binding.memory)?.block();
        if needs.can_share() && rows.is_none() && mirror.holds(&needs.requirements, offset) {
            // SAFETY: the resource was unbound, and the mirror holds it there.
            return unsafe { resource.attach(mirror, offset) };
        }
        if overlaps {
            let name = state.label(id);
            notes.depart(
                id,
                format!("{name} shares memory with another resource in a way that this device cannot repeat"),
            );
        }
        let purpose = Purpose { host: mirror.is_mapped(), linear: true };
        let block = self
            .heap
            .allocate(if kind == Kind::Image { needs.with_room_for(self.buffers) } else { needs }, purpose)?;
        self.moved_images
            .extend((kind == Kind::Image).then(|| (id, MovedImage { rows: rows.clone(), window: None })));
        self.own.insert(id, (binding.memory, block.clone()));
        let moved = Moved { id, span: offset..span.end, block: block.clone(), rows };
        self.mirror(state, binding.memory)?.move_out(moved);
        // SAFETY: the resource was unbound, and the block was made for it.
        unsafe { resource.attach(&block, 0) }
    }

    /// The block of an optimally tiled image. One that `aliases` shares it with others at its binding.
    fn optimal_block(&mut self, id: Id, binding: Binding, needs: Needs, aliases: bool) -> Result<Rc<Block>> {
        let twin = self.aliases.get(&binding).and_then(Weak::upgrade);
        let block = match twin.filter(|block| aliases && block.holds(&needs.requirements, 0)) {
            Some(block) => block,
            None => self.heap.allocate(needs, Purpose { host: false, linear: false })?,
        };
        self.aliases.extend(aliases.then(|| (binding, Rc::downgrade(&block))));
        self.own.insert(id, (binding.memory, block.clone()));
        Ok(block)
    }
}

/// A buffer over all of a block but its last `spare` bytes.
fn make_window(objects: &mut Objects, block: &Block, spare: u64) -> Result<Id> {
    let (id, usage) =
        (objects.own_id(), vk::BufferUsageFlags::TRANSFER_SRC | vk::BufferUsageFlags::TRANSFER_DST);
    let info =
        VkBufferCreateInfo::default().with_size(block.size().saturating_sub(spare).max(1)).with_usage(usage);
    objects.create(&vkCreateBuffer::default().with_create_info(info).with_buffer(Some(id)).into())?;
    let window =
        Resource::find(objects, Kind::Buffer, id).filter(|own| block.holds(&own.needs().requirements, 0));
    // SAFETY: the buffer is new, and the block holds it.
    unsafe { window.ok_or(vk::Result::ERROR_FORMAT_NOT_SUPPORTED)?.attach(block, 0) }?;
    Ok(id)
}
