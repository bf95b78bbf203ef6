//! Puts a pattern into undefined bytes just before a shader or draw may write them.

use super::additions::{Additions, Slot};
use crate::error::Result;
use ash::vk::{self, ImageLayout};
use vkrepro_api::texel::Aspect;
use vkrepro_api::view::*;
use vkrepro_api::{Id, Role};
use vkrepro_tracking::Subresource;
use vkrepro_tracking::contents::Definition;
use vkrepro_tracking::execute::{Effect, Executor, Listener, Pass, Space, Step};
use vkrepro_tracking::state::{Batch, Image, State, layout_number};

/// Buffers get their pattern in copies of no more than this.
const PIECE_BYTES: u64 = 4 << 20;

/// The two differ in every channel of every format.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pattern {
    Low,
    High,
}

impl Pattern {
    pub fn byte(self) -> u8 {
        // As a float of any size, that is still a number.
        if self == Pattern::High { 0x3b } else { 0 }
    }

    fn clear_value(self) -> VkClearValue {
        // Nearly 1 as a float, and not 0 however it is cut down to an integer.
        VkClearValue::from_words([if self == Pattern::High { 0x3f7f_ff55 } else { 0 }; 4])
    }
}

/// Some texels of one slice or sample: from and to, across and down.
#[derive(PartialEq, Debug)]
struct Patch {
    slice: u64,
    across: [u64; 2],
    down: [u64; 2],
}

/// Runs of a subresource's bytes, as few rectangles as rows that follow each other allow.
fn patches(runs: &[std::ops::Range<u64>], [width, height, _]: [u64; 3], texel_bytes: u64) -> Vec<Patch> {
    let mut patches: Vec<Patch> = Vec::new();
    for run in runs {
        let (mut at, end) = (run.start.div_ceil(texel_bytes), run.end / texel_bytes);
        while at < end {
            let (row, x) = (at / width, at % width);
            let (across, slice, y) = ([x, width.min(x + end - at)], row / height, row % height);
            match patches.last_mut() {
                Some(last) if (last.slice, last.across, last.down[1]) == (slice, across, y) => {
                    last.down[1] += 1
                }
                _ => patches.push(Patch { slice, across, down: [y, y + 1] }),
            }
            at += across[1] - x;
        }
    }
    patches
}

impl Patch {
    fn corner(&self) -> [i32; 2] {
        [self.across[0] as i32, self.down[0] as i32]
    }

    fn sides(&self) -> [u32; 2] {
        [self.across, self.down].map(|[from, to]| (to - from) as u32)
    }
}

struct Poisoner<'a> {
    state: &'a State,
    pattern: Pattern,
    /// Those that are still to come.
    definitions: &'a [Definition],
    step: usize,
    /// Where the commands start that set up state for the present one. The pattern goes in before them.
    anchor: usize,
    source: Id,
    source_bytes: u64,
    additions: &'a mut Additions,
}

/// `definitions` are the batch's. The commands copy from `source`, which must hold as many of the
/// pattern's byte as is returned.
pub fn add(
    state: &State,
    batch: &Batch,
    definitions: &[Definition],
    (pattern, source): (Pattern, Id),
    additions: &mut Additions,
) -> Result<u64> {
    let mut poisoner =
        Poisoner { state, pattern, definitions, step: 0, anchor: 0, source, source_bytes: 0, additions };
    if !definitions.is_empty() {
        Executor::new(state, &mut poisoner).walk_batch(batch)?;
    }
    Ok(poisoner.source_bytes)
}

impl Listener for Poisoner<'_> {
    fn step(&mut self, step: &Step<'_>) {
        if step.call.id.role() == Role::Execute {
            return;
        }
        let (own, later) =
            self.definitions.split_at(self.definitions.partition_point(|one| one.step <= self.step));
        self.definitions = later;
        for definition in own {
            match (definition.space, self.state.images.get(&definition.resource)) {
                (Space::Plane(_, at), Some(image)) => self.image(definition, (image, at), step.pass),
                (Space::Memory(_), _) => self.buffer(definition),
                (Space::Plane(..) | Space::Queries(_), _) => {}
            }
        }
        self.step += 1;
        if !matches!(step.call.id.role(), Role::State | Role::PartialState) {
            self.anchor = self.step;
        }
    }

    fn effect(&mut self, _: Effect<'_>) {}
}

impl Poisoner<'_> {
    fn buffer(&mut self, definition: &Definition) {
        let Some(binding) = self.state.buffers.get(&definition.resource).and_then(|buffer| buffer.binding)
        else {
            return;
        };
        let (buffer, first) = self.state.sparse.whole_of(definition.resource);
        let pieces = definition.runs.iter().flat_map(|run| {
            run.clone().step_by(PIECE_BYTES as usize).map(|start| (start, PIECE_BYTES.min(run.end - start)))
        });
        let regions = pieces.map(|(start, size)| {
            self.source_bytes = self.source_bytes.max(size);
            VkBufferCopy::default().with_dst_offset(first + start - binding.offset).with_size(size)
        });
        let copy = vkCmdCopyBuffer::default().with_regions(regions.collect()).with_src_buffer(self.source);
        self.additions.add(Slot::BeforeGroup, self.anchor, copy.with_dst_buffer(buffer));
    }

    fn image(&mut self, definition: &Definition, (image, at): (&Image, Subresource), pass: Option<&Pass>) {
        let mut patches =
            patches(&definition.runs, image.grid(at.aspect, at.mip), image.texel(at.aspect).bytes());
        patches.retain(|patch| image.samples == 1 || patch.slice == 0);
        if patches.is_empty()
            || pass.is_some_and(|pass| self.attachment(pass, definition.resource, at, &patches))
        {
            return;
        }
        // A shader can write only what is in the general layout.
        if definition.layout != layout_number(ImageLayout::GENERAL)
            || image.samples > 1
            || at.aspect != Aspect::Color
        {
            return;
        }
        let layers =
            VkImageSubresourceLayers::default().with_aspect_mask(at.aspect.flags()).with_mip_level(at.mip);
        let layers = layers.with_base_array_layer(at.layer).with_layer_count(1);
        let regions = patches.iter().map(|patch| {
            let ([x, y], [width, height]) = (patch.corner(), patch.sides());
            let bytes = u64::from(width) * u64::from(height) * image.texel(at.aspect).bytes();
            self.source_bytes = self.source_bytes.max(bytes);
            VkBufferImageCopy::default()
                .with_image_subresource(layers.clone())
                .with_image_offset(VkOffset3D::from_axes([x, y, patch.slice as i32]))
                .with_image_extent(VkExtent3D::from_sides([width, height, 1]))
        });
        let copy =
            vkCmdCopyBufferToImage::default().with_regions(regions.collect()).with_src_buffer(self.source);
        let copy = copy.with_dst_image(definition.resource).with_dst_image_layout(ImageLayout::GENERAL);
        self.additions.add(Slot::BeforeGroup, self.anchor, copy);
    }

    /// Returns whether the subresource is one that the subpass draws to.
    fn attachment(&mut self, pass: &Pass, image: Id, at: Subresource, patches: &[Patch]) -> bool {
        let colors = pass.subpass().map_or(0, |subpass| subpass.colors.len()).max(1) as u32;
        let found = (0..colors).find_map(|color| {
            let view = pass.view(self.state, pass.attachment_for(at.aspect, color)?)?;
            let holds = view.of_slices || view.layers.contains(&at.layer);
            (view.image == image && view.mips.start == at.mip && holds).then_some((color, view))
        });
        let Some((color, view)) = found else { return false };
        let rect = |patch: &Patch| {
            let layer =
                if view.of_slices { patch.slice as u32 } else { at.layer }.saturating_sub(view.layers.start);
            VkClearRect::default()
                .with_rect(VkRect2D::new(patch.corner(), patch.sides()))
                .with_base_array_layer(if pass.view_mask() == 0 { layer } else { 0 })
                .with_layer_count(1)
        };
        let is_color = !matches!(at.aspect, Aspect::Depth | Aspect::Stencil);
        let clear = VkClearAttachment::default()
            .with_aspect_mask(if is_color { vk::ImageAspectFlags::COLOR } else { at.aspect.flags() })
            .with_color_attachment(color)
            .with_clear_value(self.pattern.clear_value());
        let clear = vkCmdClearAttachments::default().with_attachments(vec![clear]);
        self.additions.add(
            Slot::BeforeCommand,
            self.anchor,
            clear.with_rects(patches.iter().map(rect).collect()),
        );
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_join_into_rectangles_within_a_slice() {
        let patch = |slice, across, down| Patch { slice, across, down };
        assert_eq!(
            patches(&[2..6, 10..14, 20..56], [4, 3, 3], 2),
            [
                patch(0, [1, 3], [0, 2]),
                patch(0, [2, 4], [2, 3]),
                patch(1, [0, 4], [0, 3]),
                patch(2, [0, 4], [0, 1])
            ]
        );
    }
}
