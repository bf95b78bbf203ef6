//! Descriptor set layouts, and what each set holds.

use super::Map;
use crate::api::{CallId as C, F, structs as s};
use crate::error::invalid;
use crate::{Call, Id, Result, Struct, Value, limits};
use ash::vk::DescriptorType as D;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

/// The type and count of each binding.
#[derive(Default)]
pub struct SetLayout {
    pub id: Id,
    pub bindings: BTreeMap<u32, (D, u32)>,
}

#[derive(Clone, Copy, PartialEq, Default)]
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
    slots: BTreeMap<(u32, u32), Descriptor>,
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

    /// The field of a `VkWriteDescriptorSet` that holds descriptors of this type.
    pub fn array_for(kind: D) -> F {
        match kind {
            D::UNIFORM_TEXEL_BUFFER | D::STORAGE_TEXEL_BUFFER => F::pTexelBufferView,
            D::UNIFORM_BUFFER | D::STORAGE_BUFFER | D::UNIFORM_BUFFER_DYNAMIC | D::STORAGE_BUFFER_DYNAMIC => {
                F::pBufferInfo
            }
            _ => F::pImageInfo,
        }
    }

    fn new(kind: D, item: &Value) -> Descriptor {
        let Some(info) = item.as_struct() else {
            return Descriptor { kind, target: Id(item.num()), ..Descriptor::default() };
        };
        Descriptor {
            kind,
            sampler: if matches!(kind, D::SAMPLER | D::COMBINED_IMAGE_SAMPLER) {
                info.id(F::sampler)
            } else {
                Id::NULL
            },
            target: if kind == D::SAMPLER { Id::NULL } else { info.id(F::imageView).max(info.id(F::buffer)) },
            layout: info.u32(F::imageLayout),
            offset: info.u64(F::offset),
            range: info.u64(F::range),
        }
    }

    fn item(&self) -> Value {
        let info = match Self::array_for(self.kind) {
            F::pTexelBufferView => return self.target.into(),
            F::pBufferInfo => Struct::new(&s::VkDescriptorBufferInfo).with(F::buffer, self.target),
            _ => Struct::new(&s::VkDescriptorImageInfo).with(F::imageView, self.target),
        };
        info.with(F::sampler, self.sampler)
            .with(F::imageLayout, self.layout)
            .with(F::offset, self.offset)
            .with(F::range, self.range)
            .into()
    }
}

impl SetLayout {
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
        self.slots
            .range((binding, 0)..=(binding, u32::MAX))
            .map(|((_, element), descriptor)| (*element, descriptor))
    }

    /// The dynamic descriptors that have been written, each with its place among the set's offsets.
    pub fn dynamic(&self) -> impl Iterator<Item = (usize, &Descriptor)> {
        let bindings = self.layout.bindings.iter().filter(|(_, (kind, _))| Descriptor::is_dynamic(*kind));
        bindings.flat_map(|(number, _)| {
            let first = self.layout.dynamic_before(*number);
            self.binding(*number).map(move |(element, descriptor)| (first + element as usize, descriptor))
        })
    }

    /// Applies a `VkWriteDescriptorSet`.
    pub fn write(&mut self, write: &Struct) {
        let (kind, binding, element) = (
            D::from_raw(write.i32(F::descriptorType)),
            write.u32(F::dstBinding),
            write.u32(F::dstArrayElement),
        );
        if kind == D::INLINE_UNIFORM_BLOCK {
            return self.write_inline(
                binding,
                element,
                write.chained(&s::VkWriteDescriptorSetInlineUniformBlock).bytes(F::pData),
            );
        }
        let items = write.get(Descriptor::array_for(kind)).items();
        self.slots.extend(
            self.layout
                .slots_from(binding, element)
                .zip(items.iter().map(|item| Descriptor::new(kind, item))),
        );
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
    pub fn writes(&self, set: Id, keep: impl Fn(&Descriptor) -> bool) -> Vec<Struct> {
        let write = |binding: u32, kind: D| {
            Struct::new(&s::VkWriteDescriptorSet)
                .with(F::dstSet, set)
                .with(F::dstBinding, binding)
                .with(F::descriptorType, kind.as_raw())
        };
        let slots = self.slots.iter().filter(|(_, descriptor)| keep(descriptor)).map(
            |((binding, element), descriptor)| {
                let array = Descriptor::array_for(descriptor.kind);
                write(*binding, descriptor.kind)
                    .with(F::dstArrayElement, *element)
                    .with(array, Value::List(vec![descriptor.item()]))
            },
        );
        let blocks = self.inline_blocks.iter().map(|(binding, bytes)| {
            let block = Struct::new(&s::VkWriteDescriptorSetInlineUniformBlock).with(F::pData, bytes.clone());
            write(*binding, D::INLINE_UNIFORM_BLOCK).with(F::descriptorCount, bytes.len() as u64).chain(block)
        });
        slots.chain(blocks).collect()
    }
}

impl Descriptors {
    pub(super) fn apply(&mut self, call: &Call) -> Result<()> {
        let (info, id) = (call.info(), call.output());
        match call.id {
            C::vkCreateDescriptorSetLayout => {
                let binding = |one: &Struct| {
                    (
                        one.u32(F::binding),
                        (D::from_raw(one.i32(F::descriptorType)), one.u32(F::descriptorCount)),
                    )
                };
                let bindings: BTreeMap<_, _> = info.structs(F::pBindings).map(binding).collect();
                if bindings.values().any(|(_, count)| *count > limits::ELEMENTS) {
                    invalid!("a binding has more descriptors than the limit of {}", limits::ELEMENTS);
                }
                self.set_layouts.insert(id, Arc::new(SetLayout { id, bindings }));
            }
            C::vkCreatePipelineLayout => {
                self.pipeline_layouts
                    .insert(id, info.ids(F::pSetLayouts).map(|layout| self.layout(layout)).collect());
            }
            C::vkAllocateDescriptorSets => {
                for (layout, set) in info.ids(F::pSetLayouts).zip(call.ids(F::pDescriptorSets)) {
                    self.sets.insert(set, DescriptorSet::new(self.layout(layout)));
                }
            }
            C::vkCreateDescriptorUpdateTemplate => drop(self.templates.insert(id, info.clone())),
            C::vkUpdateDescriptorSets | C::vkUpdateDescriptorSetWithTemplate => {
                for write in call.structs(F::pDescriptorWrites).chain(call.structs(F::pData)) {
                    self.sets.get_mut(&write.id(F::dstSet)).into_iter().for_each(|set| set.write(write));
                }
                call.structs(F::pDescriptorCopies).for_each(|copy| self.copy(copy));
            }
            _ => {}
        }
        Ok(())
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
    fn copy(&mut self, copy: &Struct) {
        let Some(source) = self.sets.get(&copy.id(F::srcSet)) else { return };
        let count = copy.u32(F::descriptorCount);
        let (binding, element) = (copy.u32(F::srcBinding), copy.u32(F::srcArrayElement));
        let from = source.layout.slots_from(binding, element).take(count as usize);
        let bytes: Vec<u8> = from
            .map_while(|(binding, at)| source.inline_blocks.get(&binding)?.get(at as usize).copied())
            .collect();
        let mut descriptors = BTreeMap::new();
        for (before, binding, run) in source.layout.counted_runs(binding, element, count) {
            let written = source.slots.range((binding, run.start)..(binding, run.end));
            descriptors.extend(written.map(|((_, at), descriptor)| (before + (at - run.start), *descriptor)));
        }
        let Some(target) = self.sets.get_mut(&copy.id(F::dstSet)) else { return };
        let (binding, element) = (copy.u32(F::dstBinding), copy.u32(F::dstArrayElement));
        target.write_inline(binding, element, &bytes);
        for (before, binding, run) in target.layout.counted_runs(binding, element, count) {
            while let Some((&slot, _)) = target.slots.range((binding, run.start)..(binding, run.end)).next() {
                target.slots.remove(&slot);
            }
            let copied = descriptors.range(before..before + (run.end - run.start));
            target
                .slots
                .extend(copied.map(|(at, descriptor)| ((binding, run.start + (at - before)), *descriptor)));
        }
    }

    pub(super) fn remove(&mut self, id: Id) {
        self.set_layouts.remove(&id);
        self.pipeline_layouts.remove(&id);
        self.sets.remove(&id);
        self.templates.remove(&id);
    }
}
