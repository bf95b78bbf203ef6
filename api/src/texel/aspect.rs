//! The aspects of a format, and the size of each one's texels.

use crate::definitions::FormatDef;
use crate::generated::formats::FORMATS;
use ash::vk;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Aspect {
    Color,
    Depth,
    Stencil,
    Plane0,
    Plane1,
    Plane2,
}

/// One aspect of one format, laid out as a copy to a buffer gives it.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Serialize, Deserialize)]
pub struct Texel {
    pub format: u32,
    pub aspect: Aspect,
}

impl Aspect {
    const ALL: [Aspect; 6] =
        [Aspect::Color, Aspect::Depth, Aspect::Stencil, Aspect::Plane0, Aspect::Plane1, Aspect::Plane2];

    pub fn flags(self) -> vk::ImageAspectFlags {
        use vk::ImageAspectFlags as Flags;
        [Flags::COLOR, Flags::DEPTH, Flags::STENCIL, Flags::PLANE_0, Flags::PLANE_1, Flags::PLANE_2]
            [self as usize]
    }

    pub fn name(self) -> &'static str {
        ["color", "depth", "stencil", "plane0", "plane1", "plane2"][self as usize]
    }

    fn plane(self) -> Option<usize> {
        (self as usize).checked_sub(Aspect::Plane0 as usize)
    }
}

impl FormatDef {
    pub fn find(value: u32) -> Option<&'static FormatDef> {
        FORMATS.binary_search_by_key(&value, |def| def.value).ok().map(|at| &FORMATS[at])
    }

    pub fn has(&self, aspect: Aspect) -> bool {
        let component = |letter| self.components.iter().any(|component| component.0 == letter);
        match aspect {
            Aspect::Color => self.planes.is_empty() && !component('D') && !component('S'),
            Aspect::Depth => component('D'),
            Aspect::Stencil => component('S'),
            _ => aspect.plane() < Some(self.planes.len()),
        }
    }

    /// The aspects that `mask` selects. Colour stands for all planes.
    pub fn aspects(&self, mask: u32) -> impl Iterator<Item = Aspect> + '_ {
        let selected = move |aspect: &Aspect| {
            mask & aspect.flags().as_raw() != 0
                || aspect.plane().is_some() && mask & vk::ImageAspectFlags::COLOR.as_raw() != 0
        };
        Aspect::ALL.into_iter().filter(|aspect| self.has(*aspect)).filter(selected)
    }

    /// All of its aspects, as a mask.
    pub fn aspect_mask(&self) -> vk::ImageAspectFlags {
        self.aspects(u32::MAX).fold(vk::ImageAspectFlags::empty(), |all, aspect| all | aspect.flags())
    }

    pub fn is_depth_stencil(&self) -> bool {
        self.has(Aspect::Depth) || self.has(Aspect::Stencil)
    }

    pub fn is_compressed(&self) -> bool {
        self.components.iter().any(|component| component.1 == 0)
    }

    /// How many texels of the image one stored element covers, across and down.
    pub fn footprint(&self, aspect: Aspect) -> [u32; 2] {
        match aspect.plane().and_then(|plane| self.planes.get(plane)) {
            Some((across, down, _)) => [(*across).into(), (*down).into()],
            None => [self.block[0].into(), self.block[1].into()],
        }
    }

    pub fn texel(&self, aspect: Aspect) -> Texel {
        match aspect.plane().and_then(|plane| self.planes.get(plane)) {
            Some((_, _, format)) => Texel { format: *format, aspect: Aspect::Color },
            // A view of one plane has that plane's format.
            None if aspect.plane().is_some() => Texel { format: self.value, aspect: Aspect::Color },
            None => Texel { format: self.value, aspect },
        }
    }
}

impl Texel {
    pub fn color(format: vk::Format) -> Texel {
        Texel { format: format.as_raw() as u32, aspect: Aspect::Color }
    }

    pub fn name(self) -> &'static str {
        FormatDef::find(self.format).map_or("an unknown format", |def| def.name)
    }

    pub fn bytes(self) -> u64 {
        let Some(def) = FormatDef::find(self.format) else { return 1 };
        match self.aspect {
            Aspect::Stencil => 1,
            Aspect::Depth if def.components[0].1 == 16 => 2,
            Aspect::Depth => 4,
            _ => def.block_bytes.into(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_view_of_a_plane_has_the_texel_of_that_plane() {
        let of = |format: vk::Format| FormatDef::find(format.as_raw() as u32).unwrap().texel(Aspect::Plane1);
        assert_eq!(of(vk::Format::G8_B8R8_2PLANE_420_UNORM), Texel::color(vk::Format::R8G8_UNORM));
        assert_eq!(of(vk::Format::R8G8_UNORM), Texel::color(vk::Format::R8G8_UNORM));
    }
}
