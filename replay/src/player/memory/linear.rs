//! Carries the host's writes into a linear image whose rows this device spaces differently.

use ash::vk;
use vkrepro_tracking::HostLayout;
use vkrepro_tracking::state::Image;

#[derive(Clone)]
pub struct Rows(Vec<SubresourceRows>);

#[derive(Clone)]
struct SubresourceRows {
    captured: HostLayout,
    own: HostLayout,
    /// Bytes in a row, rows, and slices.
    size: [u64; 3],
}

impl Rows {
    /// `None` if the image is laid out here just as it was.
    pub fn new(
        image: &Image,
        layout_of: impl Fn(vk::ImageSubresource) -> vk::SubresourceLayout,
    ) -> Option<Rows> {
        let mut all = Vec::new();
        for (at, captured) in image.host_layouts().iter().filter(|(at, _)| image.has_subresource(*at)) {
            let layout = layout_of(vk::ImageSubresource {
                aspect_mask: at.aspect.flags(),
                mip_level: at.mip,
                array_layer: at.layer,
            });
            let slice_pitch = if image.kind == vk::ImageType::TYPE_3D { layout.depth_pitch } else { 0 };
            let [width, rows, slices] = image.grid(at.aspect, at.mip);
            all.push(SubresourceRows {
                captured: *captured,
                own: HostLayout { offset: layout.offset, row_pitch: layout.row_pitch, slice_pitch },
                size: [width * image.texel(at.aspect).bytes(), rows, slices],
            });
        }
        all.iter().any(|rows| rows.captured != rows.own).then_some(Rows(all))
    }

    /// Where a byte of the captured image is here, unless it lay between rows.
    pub fn place(&self, offset: u64) -> Option<u64> {
        let mut place = None;
        self.write(offset, &[0], |own, _| place = Some(own));
        place
    }

    /// `bytes` were at `offset` in the captured image; `put` gets each piece with its place here.
    pub fn write(&self, offset: u64, bytes: &[u8], mut put: impl FnMut(u64, &[u8])) {
        let end = offset + bytes.len() as u64;
        for SubresourceRows { captured, own, size } in &self.0 {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_write_is_cut_into_rows_and_loses_the_gaps_between_them() {
        let [captured, own] = [4, 16].map(|row_pitch| HostLayout { offset: 0, row_pitch, slice_pitch: 0 });
        let rows = Rows(vec![SubresourceRows { captured, own, size: [3, 2, 1] }]);
        let mut pieces = Vec::new();
        rows.write(1, &[1, 2, 3, 4, 5, 6, 7, 8], |offset, bytes| pieces.push((offset, bytes.to_vec())));
        assert_eq!(pieces, [(1, vec![1, 2]), (16, vec![4, 5, 6])]);
    }
}
