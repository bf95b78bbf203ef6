//! Host copies, transitions and query resets, as commands for a queue.

use ash::vk::{self, ImageLayout as Layout};
use vkrepro_api::view::*;
use vkrepro_api::{Call, Id, Result, invalid};
use vkrepro_tracking::state::State;

/// One side of a copy.
type Side<'a> = (Id, Layout, &'a VkImageSubresourceLayers);

/// The commands that do what a host command does. For a copy from memory, `source` is a buffer that
/// holds each region's bytes at `offsets`.
pub fn queue_commands(
    call: &Call,
    aspects_of: impl Fn(Id) -> u32,
    source: Id,
    offsets: &[u64],
) -> Result<Vec<Call>> {
    Ok(match call.typed() {
        Args::vkTransitionImageLayout(call) => {
            let as_barrier = |one: &VkHostImageLayoutTransitionInfo| {
                barrier(one.image(), one.subresource_range().clone(), [one.old_layout(), one.new_layout()])
            };
            call.transitions().map(as_barrier).collect()
        }
        Args::vkResetQueryPool(call) => {
            let reset = vkCmdResetQueryPool::default().with_query_pool(call.query_pool());
            vec![reset.with_first_query(call.first_query()).with_query_count(call.query_count()).into()]
        }
        Args::vkCopyMemoryToImage(call) => {
            let info = call.copy_memory_to_image_info()?;
            let commands = |(region, offset): (&VkMemoryToImageCopy, &u64)| {
                let target = (info.dst_image(), info.dst_image_layout(), region.image_subresource());
                in_general_layout(upload(source, *offset, info.dst_image(), region), &[target], &aspects_of)
            };
            info.regions().zip(offsets.iter().chain(std::iter::repeat(&0))).flat_map(commands).collect()
        }
        Args::vkCopyImageToImage(call) => {
            let info = call.copy_image_to_image_info()?;
            let commands = |region: &VkImageCopy2| {
                let sides = [
                    (info.src_image(), info.src_image_layout(), region.src_subresource()),
                    (info.dst_image(), info.dst_image_layout(), region.dst_subresource()),
                ];
                in_general_layout(copy(info, region), &sides, &aspects_of)
            };
            info.regions().flat_map(commands).collect()
        }
        _ => invalid!("no commands can stand for {}", call.id.name()),
    })
}

fn barrier(image: Id, range: VkImageSubresourceRange, layouts: [Layout; 2]) -> Call {
    let transition = VkImageMemoryBarrier::transition(image, range, layouts);
    vkCmdPipelineBarrier::full().with_image_memory_barriers(vec![transition]).into()
}

/// The host can copy in layouts in which a queue cannot.
fn in_general_layout(copy: Call, sides: &[Side<'_>], aspects_of: &impl Fn(Id) -> u32) -> Vec<Call> {
    let (mut before, mut after) = (Vec::new(), Vec::new());
    for &(image, layout, layers) in sides.iter().filter(|side| !side.0.is_null() && side.1 != Layout::GENERAL)
    {
        let range = VkImageSubresourceRange::default()
            .with_aspect_mask(vk::ImageAspectFlags::from_raw(aspects_of(image)))
            .with_base_mip_level(layers.mip_level())
            .with_level_count(1)
            .with_base_array_layer(layers.base_array_layer())
            .with_layer_count(layers.layer_count());
        before.push(barrier(image, range.clone(), [layout, Layout::GENERAL]));
        after.push(barrier(image, range, [Layout::GENERAL, layout]));
    }
    before.into_iter().chain([copy]).chain(after).collect()
}

fn upload(source: Id, offset: u64, image: Id, region: &VkMemoryToImageCopy) -> Call {
    let region = VkBufferImageCopy::default()
        .with_buffer_offset(offset)
        .with_buffer_row_length(region.memory_row_length())
        .with_buffer_image_height(region.memory_image_height())
        .with_image_subresource(region.image_subresource().clone())
        .with_image_offset(region.image_offset().clone())
        .with_image_extent(region.image_extent().clone());
    vkCmdCopyBufferToImage::default()
        .with_src_buffer(source)
        .with_dst_image(image)
        .with_dst_image_layout(Layout::GENERAL)
        .with_regions(vec![region])
        .into()
}

fn copy(info: &VkCopyImageToImageInfo, region: &VkImageCopy2) -> Call {
    let region = VkImageCopy::default()
        .with_src_subresource(region.src_subresource().clone())
        .with_src_offset(region.src_offset().clone())
        .with_dst_subresource(region.dst_subresource().clone())
        .with_dst_offset(region.dst_offset().clone())
        .with_extent(region.extent().clone());
    vkCmdCopyImage::default()
        .with_src_image(info.src_image())
        .with_src_image_layout(Layout::GENERAL)
        .with_dst_image(info.dst_image())
        .with_dst_image_layout(Layout::GENERAL)
        .with_regions(vec![region])
        .into()
}

/// The bytes of every region of a `vkCopyMemoryToImage` in one block, and where each starts. Other
/// calls have none.
pub fn host_copy_bytes(call: &Call) -> Result<(Vec<u8>, Vec<u64>)> {
    /// A multiple of every texel size.
    const ALIGNMENT: usize = 96;
    let (mut bytes, mut offsets) = (Vec::new(), Vec::new());
    if let Some(call) = call.view::<vkCopyMemoryToImage>() {
        for region in call.copy_memory_to_image_info()?.regions() {
            bytes.resize(bytes.len().next_multiple_of(ALIGNMENT), 0);
            offsets.push(bytes.len() as u64);
            bytes.extend_from_slice(region.host_pointer());
        }
    }
    Ok((bytes, offsets))
}

/// The aspect mask with which a barrier names all of an image.
pub fn barrier_aspects(state: &State, image: Id) -> u32 {
    let format =
        state.images.get(&image).map(|image| image.format).filter(|format| format.is_depth_stencil());
    format.map_or(vk::ImageAspectFlags::COLOR.as_raw(), |format| {
        format.aspects(u32::MAX).fold(0, |all, aspect| all | aspect.flags().as_raw())
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use vkrepro_api::CallId;

    #[test]
    fn every_host_command_in_the_table_has_commands() {
        for id in CallId::ALL.iter().filter(|id| id.is_host_command()) {
            let failure = queue_commands(&Call::new(*id), |_| 0, Id(1), &[]).err();
            assert!(failure.is_none_or(|error| error.to_string().contains("is null")), "{id:?}");
        }
    }

    #[test]
    fn a_copy_from_memory_goes_through_the_general_layout_and_back() {
        let region = VkMemoryToImageCopy::default().with_host_pointer(vec![7; 4]);
        let info = VkCopyMemoryToImageInfo::default()
            .with_dst_image(Id(5))
            .with_dst_image_layout(Layout::SHADER_READ_ONLY_OPTIMAL)
            .with_regions(vec![region; 2]);
        let call = Call::from(vkCopyMemoryToImage::default().with_copy_memory_to_image_info(info));
        let (bytes, offsets) = host_copy_bytes(&call).unwrap();
        assert_eq!(bytes[offsets[1] as usize..], [7; 4]);

        let commands = queue_commands(&call, |_| 1, Id(9), &offsets).unwrap();
        let new_layout = |at: usize| commands[at].find::<VkImageMemoryBarrier>().unwrap().new_layout();
        assert_eq!([3, 5].map(new_layout), [Layout::GENERAL, Layout::SHADER_READ_ONLY_OPTIMAL]);
        assert_eq!(commands[4].find::<VkBufferImageCopy>().unwrap().buffer_offset(), offsets[1]);
    }
}
