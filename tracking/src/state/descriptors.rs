//! Descriptor set layouts, and what each set holds.

use super::images::layout_number;
use super::objects::Map;
use super::slots::Slots;
use ash::vk::{self, DescriptorType as D};
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;
use vkrepro_api::view::*;
use vkrepro_api::{Id, Result, Struct, invalid, limits};

/// A binding with more elements is too much to report for every command.
const SMALL_ARRAY: u32 = 32;

/// The type and count of each binding.
#[derive(Default)]
pub struct SetLayout {
    pub id: Id,
    pub bindings: BTreeMap<u32, (D, u32)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Default)]
pub struct Descriptor {
    pub kind: D,
    pub sampler: Id,
    /// An image view, a buffer view or a buffer.
    pub target: Id,
    pub layout: u32,
    pub offset: u64,
    pub range: u64,
}

#[derive(Clone, Default)]
pub struct DescriptorSet {
    pub layout: Arc<SetLayout>,
    /// By binding and element.
    slots: Slots<Descriptor>,
    inline_blocks: BTreeMap<u32, Vec<u8>>,
}

#[derive(Default)]
pub struct Descriptors {
    pub set_layouts: Map<Arc<SetLayout>>,
    pub pipeline_layouts: Map<Vec<Arc<SetLayout>>>,
    pub sets: Map<DescriptorSet>,
    /// Each template's create info.
    pub templates: Map<Struct>,
}

impl Descriptor {
    pub fn is_dynamic(kind: D) -> bool {
        matches!(kind, D::UNIFORM_BUFFER_DYNAMIC | D::STORAGE_BUFFER_DYNAMIC)
    }

    pub fn is_storage(&self) -> bool {
        matches!(
            self.kind,
            D::STORAGE_BUFFER | D::STORAGE_BUFFER_DYNAMIC | D::STORAGE_TEXEL_BUFFER | D::STORAGE_IMAGE
        )
    }

    pub(super) fn image(kind: D, info: &VkDescriptorImageInfo) -> Descriptor {
        let sampler = info.sampler().filter(|_| matches!(kind, D::SAMPLER | D::COMBINED_IMAGE_SAMPLER));
        Descriptor {
            kind,
            sampler: sampler.unwrap_or_default(),
            target: info.image_view().filter(|_| kind != D::SAMPLER).unwrap_or_default(),
            layout: layout_number(info.image_layout()),
            ..Descriptor::default()
        }
    }

    fn buffer(kind: D, info: &VkDescriptorBufferInfo) -> Descriptor {
        let target = info.buffer().unwrap_or_default();
        Descriptor { kind, target, offset: info.offset(), range: info.range(), ..Descriptor::default() }
    }

    fn all_in(write: &VkWriteDescriptorSet) -> Vec<Descriptor> {
        let kind = write.descriptor_type();
        let object =
            |id: Option<Id>| Descriptor { kind, target: id.unwrap_or_default(), ..Descriptor::default() };
        match DescriptorArray::of(kind) {
            DescriptorArray::Images => {
                write.image_info().unwrap_or_default().map(|one| Self::image(kind, one)).collect()
            }
            DescriptorArray::Buffers => {
                write.buffer_info().unwrap_or_default().map(|one| Self::buffer(kind, one)).collect()
            }
            DescriptorArray::TexelBuffers => {
                write.texel_buffer_view().unwrap_or_default().map(object).collect()
            }
            DescriptorArray::Structures => {
                let link = write.next::<VkWriteDescriptorSetAccelerationStructureKHR>();
                link.into_iter().flat_map(|all| all.acceleration_structures()).map(object).collect()
            }
        }
    }

    /// `write` with this as its one descriptor.
    fn put_in(&self, write: VkWriteDescriptorSet) -> VkWriteDescriptorSet {
        let target = self.target.non_null();
        match DescriptorArray::of(self.kind) {
            DescriptorArray::TexelBuffers => write.with_texel_buffer_view(Some(vec![target])),
            DescriptorArray::Structures => write.with_descriptor_count(1).with_next(
                VkWriteDescriptorSetAccelerationStructureKHR::default()
                    .with_acceleration_structures(vec![target]),
            ),
            DescriptorArray::Buffers => {
                let info = VkDescriptorBufferInfo::default().with_buffer(target);
                write.with_buffer_info(Some(vec![info.with_offset(self.offset).with_range(self.range)]))
            }
            DescriptorArray::Images => {
                let info = VkDescriptorImageInfo::default()
                    .with_image_view(target)
                    .with_sampler(self.sampler.non_null());
                write.with_image_info(Some(vec![
                    info.with_image_layout(vk::ImageLayout::from_raw(self.layout as i32)),
                ]))
            }
        }
    }
}

/// The arrays of a `VkWriteDescriptorSet`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DescriptorArray {
    Images,
    Buffers,
    TexelBuffers,
    /// It is in a chained struct.
    Structures,
}

impl DescriptorArray {
    /// The one that holds descriptors of this type.
    pub fn of(kind: D) -> DescriptorArray {
        match kind {
            D::UNIFORM_TEXEL_BUFFER | D::STORAGE_TEXEL_BUFFER => DescriptorArray::TexelBuffers,
            D::UNIFORM_BUFFER | D::STORAGE_BUFFER | D::UNIFORM_BUFFER_DYNAMIC | D::STORAGE_BUFFER_DYNAMIC => {
                DescriptorArray::Buffers
            }
            D::ACCELERATION_STRUCTURE_KHR => DescriptorArray::Structures,
            _ => DescriptorArray::Images,
        }
    }
}

impl SetLayout {
    pub(crate) fn is_large(&self, binding: u32) -> bool {
        let is_large = |(kind, count): &(D, u32)| *count > SMALL_ARRAY && !Descriptor::is_dynamic(*kind);
        self.bindings.get(&binding).is_some_and(is_large)
    }

    /// The bindings and elements from one slot on. An update that runs past a binding's end goes on
    /// in the next.
    fn runs_from(&self, binding: u32, element: u32) -> impl Iterator<Item = (u32, Range<u32>)> + '_ {
        let unknown = self.bindings.is_empty().then_some((binding, element..u32::MAX));
        let known = self.bindings.range(binding..).scan(element, |skip, (number, (_, count))| {
            let elements = *skip..*count;
            *skip = skip.saturating_sub(*count);
            Some((*number, elements))
        });
        known.chain(unknown).filter(|(_, elements)| !elements.is_empty())
    }

    fn slots_from(&self, binding: u32, element: u32) -> impl Iterator<Item = (u32, u32)> + '_ {
        self.runs_from(binding, element)
            .flat_map(|(number, elements)| elements.map(move |element| (number, element)))
    }

    /// The runs that `count` slots cover, each after the number of slots before it.
    fn counted_runs(&self, binding: u32, element: u32, count: u32) -> Vec<(u32, u32, Range<u32>)> {
        let cut = |taken: &mut u32, (number, elements): (u32, Range<u32>)| {
            let (before, length) = (*taken, (elements.end - elements.start).min(count - *taken));
            *taken += length;
            (length > 0).then_some((before, number, elements.start..elements.start + length))
        };
        self.runs_from(binding, element).scan(0, cut).collect()
    }

    /// How many dynamic offsets come before a binding's, or with `u32::MAX`, how many there are.
    pub fn dynamic_before(&self, binding: u32) -> usize {
        self.bindings
            .range(..binding)
            .filter(|(_, (kind, _))| Descriptor::is_dynamic(*kind))
            .map(|(_, (_, count))| *count as usize)
            .sum()
    }
}

impl DescriptorSet {
    pub fn new(layout: Arc<SetLayout>) -> DescriptorSet {
        DescriptorSet { layout, ..DescriptorSet::default() }
    }

    /// The elements of a binding that have been written.
    pub fn binding(&self, binding: u32) -> impl Iterator<Item = (u32, &Descriptor)> {
        self.slots.within(binding, 0..u32::MAX)
    }

    /// Each descriptor that a binding holds, once, in the order of what it names. A large array often holds the
    /// same few many times, and this costs only as many as there are.
    pub fn distinct(&self, binding: u32) -> impl Iterator<Item = &Descriptor> {
        let mut all: Vec<_> = self.slots.distinct(binding).collect();
        all.sort_unstable_by_key(|one| (one.target, one.offset, one.range, one.sampler));
        all.dedup();
        all.into_iter()
    }

    /// The dynamic descriptors that have been written, each with its place among the set's offsets.
    pub fn dynamic(&self) -> impl Iterator<Item = (usize, &Descriptor)> {
        let bindings = self.layout.bindings.iter().filter(|(_, (kind, _))| Descriptor::is_dynamic(*kind));
        bindings.flat_map(|(number, _)| {
            let first = self.layout.dynamic_before(*number);
            self.binding(*number).map(move |(element, descriptor)| (first + element as usize, descriptor))
        })
    }

    pub fn update(&mut self, write: &VkWriteDescriptorSet) {
        let (binding, element) = (write.dst_binding(), write.dst_array_element());
        if write.descriptor_type() != D::INLINE_UNIFORM_BLOCK {
            let slots = self.layout.slots_from(binding, element);
            slots.zip(Descriptor::all_in(write)).for_each(|(slot, one)| self.slots.insert(slot, one));
        } else if let Some(block) = write.next::<VkWriteDescriptorSetInlineUniformBlock>() {
            self.write_inline(binding, element, block.data());
        }
    }

    pub(super) fn put(&mut self, slot: (u32, u32), descriptor: Descriptor) {
        self.slots.insert(slot, descriptor);
    }

    fn write_inline(&mut self, binding: u32, offset: u32, bytes: &[u8]) {
        for ((binding, at), byte) in
            self.layout.slots_from(binding, offset).zip(bytes).filter(|((_, at), _)| *at < 1 << 20)
        {
            let block = self.inline_blocks.entry(binding).or_default();
            block.resize(block.len().max(at as usize + 1), 0);
            block[at as usize] = *byte;
        }
    }

    /// The writes that give `set` these contents, without the descriptors that fail `keep`.
    pub fn updates(&self, set: Id, keep: impl Fn(&Descriptor) -> bool) -> Vec<VkWriteDescriptorSet> {
        let write = |binding: u32, kind: D| {
            VkWriteDescriptorSet::default()
                .with_dst_set(set.non_null())
                .with_dst_binding(binding)
                .with_descriptor_type(kind)
        };
        let kept = self.slots.iter().filter(|(_, descriptor)| keep(descriptor));
        let slots = kept.map(|((binding, element), descriptor)| {
            descriptor.put_in(write(binding, descriptor.kind).with_dst_array_element(element))
        });
        let blocks = self.inline_blocks.iter().map(|(binding, bytes)| {
            let block = VkWriteDescriptorSetInlineUniformBlock::default().with_data(bytes.clone());
            write(*binding, D::INLINE_UNIFORM_BLOCK)
                .with_descriptor_count(bytes.len() as u32)
                .with_next(block)
        });
        slots.chain(blocks).collect()
    }
}

impl Descriptors {
    pub(super) fn apply(&mut self, call: DescriptorCall<'_>, made: Id) -> Result<()> {
        match call {
            DescriptorCall::vkCreateDescriptorSetLayout(call) => {
                let binding = |one: &VkDescriptorSetLayoutBinding| {
                    (one.binding(), (one.descriptor_type(), one.descriptor_count()))
                };
                let bindings: BTreeMap<_, _> = call.create_info()?.bindings().map(binding).collect();
                if bindings.values().any(|(_, count)| *count > limits::ELEMENTS) {
                    invalid!("a binding has more descriptors than the limit of {}", limits::ELEMENTS);
                }
                self.set_layouts.insert(made, Arc::new(SetLayout { id: made, bindings }));
            }
            DescriptorCall::vkCreatePipelineLayout(call) => {
                let layouts = call.create_info()?.set_layouts().map(|id| self.layout(id.unwrap_or_default()));
                self.pipeline_layouts.insert(made, layouts.collect());
            }
            DescriptorCall::vkAllocateDescriptorSets(call) => {
                for (layout, set) in call.allocate_info()?.set_layouts().zip(call.descriptor_sets()) {
                    let empty = DescriptorSet::new(self.layout(layout));
                    self.sets.extend(set.map(|set| (set, empty)));
                }
            }
            DescriptorCall::vkCreateDescriptorUpdateTemplate(call) => {
                self.templates.insert(made, call.create_info()?.tree().clone());
            }
            DescriptorCall::vkUpdateDescriptorSets(call) => {
                call.descriptor_writes().for_each(|write| self.update(write));
                call.descriptor_copies().for_each(|copy| self.copy(copy));
            }
            DescriptorCall::vkUpdateDescriptorSetWithTemplate(call) => {
                call.data().for_each(|write| self.update(write))
            }
        }
        Ok(())
    }

    fn update(&mut self, write: &VkWriteDescriptorSet) {
        if let Some(set) = write.dst_set().and_then(|id| self.sets.get_mut(&id)) {
            set.update(write);
        }
    }

    pub fn template(&self, id: Id) -> Option<&VkDescriptorUpdateTemplateCreateInfo> {
        self.templates.get(&id)?.view()
    }

    fn layout(&self, id: Id) -> Arc<SetLayout> {
        self.set_layouts.get(&id).cloned().unwrap_or_default()
    }

    /// The layout of one set of a pipeline layout; an empty one if that has been destroyed.
    pub fn layout_of_set(&self, pipeline_layout: Id, set: u32) -> Arc<SetLayout> {
        self.pipeline_layouts
            .get(&pipeline_layout)
            .and_then(|sets| sets.get(set as usize))
            .cloned()
            .unwrap_or_default()
    }

    /// Its cost follows the descriptors that have been written, not the count that the copy states.
    fn copy(&mut self, copy: &VkCopyDescriptorSet) {
        let Some(source) = self.sets.get(&copy.src_set()) else { return };
        let count = copy.descriptor_count();
        let (binding, element) = (copy.src_binding(), copy.src_array_element());
        let from = source.layout.slots_from(binding, element).take(count as usize);
        let bytes: Vec<u8> = from
            .map_while(|(binding, at)| source.inline_blocks.get(&binding)?.get(at as usize).copied())
            .collect();
        let mut descriptors = BTreeMap::new();
        for (before, binding, run) in source.layout.counted_runs(binding, element, count) {
            let written = source.slots.within(binding, run.clone());
            descriptors.extend(written.map(|(at, descriptor)| (before + (at - run.start), *descriptor)));
        }
        let Some(target) = self.sets.get_mut(&copy.dst_set()) else { return };
        let (binding, element) = (copy.dst_binding(), copy.dst_array_element());
        target.write_inline(binding, element, &bytes);
        for (before, binding, run) in target.layout.counted_runs(binding, element, count) {
            target.slots.remove(binding, run.clone());
            for (at, descriptor) in descriptors.range(before..before + (run.end - run.start)) {
                target.slots.insert((binding, run.start + (at - before)), *descriptor);
            }
        }
    }

    pub(super) fn remove(&mut self, id: Id) {
        self.set_layouts.remove(&id);
        self.pipeline_layouts.remove(&id);
        self.sets.remove(&id);
        self.templates.remove(&id);
    }
}
