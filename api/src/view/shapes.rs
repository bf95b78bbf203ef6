//! The small structs of geometry and the clear values, to and from plain numbers.

use super::structs::*;
use crate::texel::Aspect;
use ash::vk;

impl VkOffset2D {
    pub fn axes(&self) -> [i32; 2] {
        [self.x(), self.y()]
    }
}

impl VkOffset3D {
    pub fn axes(&self) -> [i32; 3] {
        [self.x(), self.y(), self.z()]
    }

    pub fn from_axes([x, y, z]: [i32; 3]) -> Self {
        Self::default().with_x(x).with_y(y).with_z(z)
    }
}

impl VkExtent2D {
    pub fn sides(&self) -> [u32; 2] {
        [self.width(), self.height()]
    }
}

impl VkExtent3D {
    pub fn sides(&self) -> [u32; 3] {
        [self.width(), self.height(), self.depth()]
    }

    pub fn from_sides([width, height, depth]: [u32; 3]) -> Self {
        Self::default().with_width(width).with_height(height).with_depth(depth)
    }
}

impl VkRect2D {
    pub fn new([x, y]: [i32; 2], [width, height]: [u32; 2]) -> Self {
        Self::default()
            .with_offset(VkOffset2D::default().with_x(x).with_y(y))
            .with_extent(VkExtent2D::default().with_width(width).with_height(height))
    }

    pub fn to_ash(&self) -> vk::Rect2D {
        let ([x, y], [width, height]) = (self.offset().axes(), self.extent().sides());
        vk::Rect2D { offset: vk::Offset2D { x, y }, extent: vk::Extent2D { width, height } }
    }
}

impl VkClearValue {
    /// The words that one aspect is cleared to. The union is stored through its colour arm.
    pub fn words(&self, aspect: Aspect) -> [u32; 4] {
        let words = self.color().uint32();
        match aspect {
            Aspect::Depth => [words[0], 0, 0, 0],
            Aspect::Stencil => [words[1], 0, 0, 0],
            _ => words,
        }
    }

    pub fn from_words(words: [u32; 4]) -> Self {
        Self::default().with_color(VkClearColorValue::default().with_uint32(words))
    }
}

impl VkClearDepthStencilValue {
    /// The words that one aspect is cleared to.
    pub fn words(&self, aspect: Aspect) -> [u32; 4] {
        [if aspect == Aspect::Stencil { self.stencil() } else { self.depth().to_bits() }, 0, 0, 0]
    }
}
