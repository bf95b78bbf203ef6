//! Sets in descriptor buffers. Shaders run with copies that have this device's descriptors, in its layout.

use super::dictionary::Dictionary;
use super::rooms::{OwnBuffer, Purpose, Room, Spot};
use super::site::Site;
use crate::error::{Error, Result};
use crate::player::objects::Objects;
use ash::vk::{self, BufferUsageFlags as Usage, DescriptorType as D};
use rustc_hash::FxHashMap;
use vkrepro_api::view::*;
use vkrepro_api::{Call, Id};
use vkrepro_snapshot::BindingForm;
use vkrepro_tracking::execute::SetInBuffer;
use vkrepro_tracking::state::Map;

/// A buffer that doubles this often holds any sets.
const MOST_TRIES: usize = 32;

#[derive(Default)]
pub struct Sets {
    pub dictionary: Dictionary,
    layouts: Map<Vec<Binding>>,
    pub room: Room,
    /// By address and layout.
    copies: FxHashMap<(u64, Id), Copied>,
    /// What the present command buffer has been told: the buffer, and for each bind point and set, the layout and offset.
    buffer: Option<OwnBuffer>,
    offsets: FxHashMap<(vk::PipelineBindPoint, u32), (Id, u64)>,
}

struct Binding {
    form: BindingForm,
    /// Its offset and stride, as captured and as here.
    captured: Option<[u64; 2]>,
    own: [u64; 2],
}

struct Copied {
    from: Vec<u8>,
    to: Spot,
    /// No command has run since it was read.
    is_fresh: bool,
}

fn number(bytes: &[u8]) -> u64 {
    bytes.first_chunk().map_or(0, |word| u64::from_le_bytes(*word))
}

fn purpose(site: &Site<'_, '_, '_>) -> Purpose {
    let mut usage = Usage::RESOURCE_DESCRIPTOR_BUFFER_EXT | Usage::SAMPLER_DESCRIPTOR_BUFFER_EXT;
    if site.sizes().pushes_need_buffer && site.has_feature("descriptorBufferPushDescriptors") {
        usage |= Usage::PUSH_DESCRIPTORS_DESCRIPTOR_BUFFER_EXT;
    }
    Purpose { most_bytes: site.sizes().set_reach, ..Purpose::new(usage, true) }
}

impl Sets {
    /// Comes once any set layout has been made. It stays, since pipeline layouts outlive it.
    pub fn add_layout(
        &mut self,
        objects: &mut Objects,
        layout: Id,
        info: &VkDescriptorSetLayoutCreateInfo,
    ) -> Result<()> {
        let Some(forms) = BindingForm::all_of(info) else { return Ok(()) };
        let mut all = Vec::new();
        for form in forms {
            let question = vkGetDescriptorSetLayoutBindingOffsetEXT::default()
                .with_layout(layout)
                .with_binding(form.number);
            let (offset, sizes) = (number(&objects.ask(&question.into())?), &objects.device().sizes);
            all.push(Binding {
                own: [offset, if sizes.is_split(&form) { 0 } else { sizes.stride(&form) }],
                captured: None,
                form,
            });
        }
        self.layouts.insert(layout, all);
        Ok(())
    }

    /// The layer asks before the program can, and only its question has the stride.
    pub fn learn_offset(&mut self, get: &vkGetDescriptorSetLayoutBindingOffsetEXT) {
        let mut all = self.layouts.get_mut(&get.layout()).into_iter().flatten();
        if let Some(binding) = all.find(|one| one.form.number == get.binding()) {
            binding.captured.get_or_insert([get.offset().unwrap_or(0), get.descriptor_stride()]);
        }
    }

    /// The command buffer no longer has what it has been told.
    pub fn unbind(&mut self) {
        self.buffer = None;
        self.forget_offsets();
    }

    pub fn forget_offsets(&mut self) {
        self.offsets.clear();
    }

    /// Commands have run, and may have written any set.
    pub fn doubt_copies(&mut self) {
        self.copies.values_mut().for_each(|copy| copy.is_fresh = false);
    }

    pub fn drop_copies(&mut self) {
        self.copies.clear();
    }

    /// The commands that bind copies of the sets, as far as they are not bound yet.
    pub fn bind(&mut self, site: &mut Site<'_, '_, '_>, sets: &[SetInBuffer]) -> Result<Vec<Call>> {
        for _ in 0..MOST_TRIES {
            let spots = sets.iter().map(|set| self.copy(site, set)).collect::<Result<Vec<_>>>()?;
            let buffer = site.take(&mut self.room, [0, 1], purpose(site))?.buffer;
            if spots.iter().all(|spot| spot.buffer == buffer) {
                return Ok(self.commands(site, buffer, sets.iter().zip(spots)));
            }
            self.drop_copies();
        }
        Err(Error::Driver(vk::Result::ERROR_OUT_OF_DEVICE_MEMORY))
    }

    fn commands<'a>(
        &mut self,
        site: &Site<'_, '_, '_>,
        buffer: OwnBuffer,
        sets: impl Iterator<Item = (&'a SetInBuffer, Spot)>,
    ) -> Vec<Call> {
        let mut calls = Vec::new();
        if self.buffer.replace(buffer) != Some(buffer) {
            self.offsets.clear();
            let usage = Usage::from_raw(purpose(site).usage as u32);
            let mut info = VkDescriptorBufferBindingInfoEXT::default()
                .with_address(buffer.address)
                .with_usage(usage | Usage::SHADER_DEVICE_ADDRESS);
            if usage.contains(Usage::PUSH_DESCRIPTORS_DESCRIPTOR_BUFFER_EXT) {
                info.push_next(
                    VkDescriptorBufferBindingPushDescriptorBufferHandleEXT::default().with_buffer(buffer.id),
                );
            }
            calls.push(vkCmdBindDescriptorBuffersEXT::default().with_binding_infos(vec![info]).into());
        }
        for (set, spot) in sets {
            let now = (set.pipeline_layout, spot.offset);
            if self.offsets.insert((set.bind_point, set.number), now) != Some(now) {
                let call = vkCmdSetDescriptorBufferOffsetsEXT::default()
                    .with_pipeline_bind_point(set.bind_point)
                    .with_layout(set.pipeline_layout);
                calls.push(
                    call.with_first_set(set.number)
                        .with_buffer_indices(vec![0])
                        .with_offsets(vec![spot.offset])
                        .into(),
                );
            }
        }
        calls
    }

    fn copy(&mut self, site: &mut Site<'_, '_, '_>, set: &SetInBuffer) -> Result<Spot> {
        let key = (set.address, set.layout.id);
        if let Some(copy) = self.copies.get(&key).filter(|copy| copy.is_fresh) {
            return Ok(copy.to);
        }
        let size = site.state.opaque.set_bytes.get(&set.layout.id).copied();
        let size = size
            .ok_or_else(|| Error::invalid("a set in a descriptor buffer has a layout that is not known"))?;
        let place = site.find(set.address)?;
        let from = site.read(place, size)?;
        let to = match self.copies.remove(&key).filter(|copy| copy.from == from) {
            Some(same) => same.to,
            None => {
                self.dictionary.allow_for(site.commands.addresses);
                let own = self.translate(site, (place.0, set.layout.id), &from)?;
                let spot =
                    site.take(&mut self.room, [own.len() as u64, site.sizes().set_alignment], purpose(site))?;
                site.write(spot, &own);
                spot
            }
        };
        self.copies.insert(key, Copied { from, to, is_fresh: true });
        Ok(to)
    }

    /// An element that holds no known descriptor becomes zeros, since arrays are often partly filled.
    fn translate(
        &self,
        site: &mut Site<'_, '_, '_>,
        (buffer, layout): (Id, Id),
        captured: &[u8],
    ) -> Result<Vec<u8>> {
        let mut own = Vec::new();
        for Binding { form, captured: place, own: [own_start, own_stride] } in
            self.layouts.get(&layout).into_iter().flatten()
        {
            let Some([start, stride]) = place.filter(|[_, stride]| *stride > 0 && *own_stride > 0) else {
                return Err(Error::invalid(
                    "one of the two drivers splits an array of combined image samplers in a descriptor buffer",
                ));
            };
            let elements = captured
                .get(start as usize..)
                .unwrap_or_default()
                .chunks(stride as usize)
                .take(form.count as usize);
            own.resize(own.len().max((own_start + own_stride * elements.len() as u64) as usize), 0);
            for (element, to) in elements.zip(own[*own_start as usize..].chunks_mut(*own_stride as usize)) {
                match if form.kinds == [D::INLINE_UNIFORM_BLOCK] {
                    Some(element)
                } else {
                    self.dictionary.find(&form.kinds, element)
                } {
                    Some(bytes) => to.iter_mut().zip(bytes).for_each(|(to, byte)| *to = *byte),
                    None if form.count == 1 && element.iter().any(|byte| *byte != 0) => {
                        let name = site.state.label(buffer);
                        site.commands.notes.depart(
                            buffer,
                            format!("{name} holds bytes that are no descriptor which the program asked for"),
                        );
                    }
                    None => {}
                }
            }
        }
        Ok(own)
    }
}
