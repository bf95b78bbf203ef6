//! Carries the host's writes into a linear image whose rows this device spaces differently.

use ash::vk;
use vkrepro_tracking::HostLayout;
use vkrepro_tracking::state::Image;

pub struct Rows(Vec<PlaneRows>);

struct PlaneRows {
    captured: HostLayout,
    own: HostLayout,
    /// Bytes in a row, rows, and slices.
    size: [u64; 3],
}

impl Rows {
    /// `None` if the image is laid out here just as it was.
    pub fn new(device: &ash::Device, handle: vk::Image, image: &Image) -> Option<Rows> {
        let planes = image.host_layouts().iter().filter(|(plane, _)| image.has_subresource(*plane)).map(
            |(plane, captured)| {
                let subresource = vk::ImageSubresource {
                    aspect_mask: plane.aspect.flags(),
                    mip_level: plane.mip,
                    array_layer: plane.layer,
                };
                // SAFETY: the image is live and linear, and has that plane.
                let layout = unsafe { device.get_image_subresource_layout(handle, subresource) };
                let slice_pitch = if image.kind == vk::ImageType::TYPE_3D { layout.depth_pitch } else { 0 };
                let [width, rows, slices] = image.grid(plane.aspect, plane.mip);
                PlaneRows {
                    captured: *captured,
                    own: HostLayout { offset: layout.offset, row_pitch: layout.row_pitch, slice_pitch },
                    size: [width * image.texel(plane.aspect).bytes(), rows, slices],
                }
            },
        );
        Some(Rows(planes.collect())).filter(|rows| rows.0.iter().any(|plane| plane.captured != plane.own))
    }

    /// `bytes` were at `offset` in the captured image; `put` gets each piece with its place here.
    pub fn write(&self, offset: u64, bytes: &[u8], mut put: impl FnMut(u64, &[u8])) {
        let end = offset + bytes.len() as u64;
        for PlaneRows { captured, own, size } in &self.0 {
            for slice in 0..size[2] {
                let base = captured.offset.saturating_add(slice.saturating_mul(captured.slice_pitch));
                let pitch = captured.row_pitch.max(1);
                for row in
                    offset.saturating_sub(base) / pitch..end.saturating_sub(base).div_ceil(pitch).min(size[1])
                {
                    let start = base + row * pitch;
                    let (from, to) = (start.max(offset), (start + size[0]).min(end));
                    if from < to {
                        put(
                            own.offset + slice * own.slice_pitch + row * own.row_pitch + (from - start),
                            &bytes[(from - offset) as usize..(to - offset) as usize],
                        );
                    }
                }
            }
        }
    }
}
