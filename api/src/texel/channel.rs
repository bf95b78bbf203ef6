//! One channel of a texel: where its bits are.

use crate::definitions::Numeric;

#[derive(Clone, Copy, Debug)]
pub struct Channel {
    pub letter: char,
    /// From the lowest bit of the texel's first byte.
    pub shift: u32,
    pub bits: u32,
    pub numeric: Numeric,
}

impl Channel {
    /// Its place in a clear value or a shader's vector.
    #[inline]
    pub fn index(&self) -> usize {
        match self.letter {
            'G' => 1,
            'B' => 2,
            'A' => 3,
            _ => 0,
        }
    }

    pub fn is_integer(&self) -> bool {
        matches!(self.numeric, Numeric::Uint | Numeric::Sint)
    }

    pub(super) fn mask(&self) -> u64 {
        u64::MAX >> (64 - self.bits)
    }

    #[inline]
    pub fn code(&self, texel: &[u8]) -> u64 {
        let bytes = &texel[(self.shift / 8) as usize..(self.shift + self.bits).div_ceil(8) as usize];
        bytes.iter().rfold(0, |word, byte| word << 8 | u64::from(*byte)) >> (self.shift % 8) & self.mask()
    }

    #[inline]
    pub fn set_code(&self, texel: &mut [u8], code: u64) {
        let (mask, code) = (self.mask() << (self.shift % 8), (code & self.mask()) << (self.shift % 8));
        let bytes = &mut texel[(self.shift / 8) as usize..(self.shift + self.bits).div_ceil(8) as usize];
        for (at, byte) in bytes.iter_mut().enumerate() {
            *byte = *byte & !(mask >> (8 * at)) as u8 | (code >> (8 * at)) as u8;
        }
    }
}
