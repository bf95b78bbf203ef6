//! What a checkpoint keeps of contents that it has no room for: a digest of each tile, and for an image a
//! coarse idea of its values. A digest tells whether the tile is the very same, and the values whether it is
//! grossly wrong. docs/format.md specifies the bytes.

use std::ops::Range;
use vkrepro_api::texel::{Layout, Texel};

const TILE_SIDE: usize = 64;
/// The values come from one texel of each row, this much further along than in the row above. It has no
/// factor in common with the side, so that no regular pattern is met always in the same place.
const SLANT: usize = 27;
/// A tile of a buffer.
const BLOCK_BYTES: usize = 16 << 10;
const DIGEST_BYTES: usize = 8;

/// How the bytes of a part divide into tiles.
pub struct Tiling {
    /// With no channels in a buffer or a compressed image.
    pub layout: Layout,
    /// The part's elements across, down, and in slices and samples.
    grid: [usize; 3],
    side: usize,
}

#[derive(Clone, Copy, Default, Debug)]
pub struct Tile {
    pub digest: u64,
    /// By channel, from red to alpha: the mean, and the highest value less the lowest.
    pub means: [f32; 4],
    pub spreads: [f32; 4],
}

/// It is this simple so that an exported program can do it too. Each step can be undone, so one wrong word always shows.
fn digest(so_far: u64, bytes: &[u8]) -> u64 {
    let step = |all: u64, word: u64| {
        let mixed = (all ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        mixed ^ mixed >> 32
    };
    let (words, rest) = bytes.as_chunks();
    let all = words.iter().fold(so_far, |all, word| step(all, u64::from_le_bytes(*word)));
    rest.iter().fold(all, |all, byte| step(all, (*byte).into()))
}

impl Tiling {
    /// `image` has a subresource's texel and its grid; a part of a buffer has only its size.
    pub fn new(size: u64, image: Option<(Texel, [u64; 3])>) -> Tiling {
        match image {
            Some((texel, grid)) => {
                Tiling { layout: texel.layout(), grid: grid.map(|side| side as usize), side: TILE_SIDE }
            }
            None => Tiling { layout: Layout::bytes(), grid: [size as usize, 1, 1], side: BLOCK_BYTES },
        }
    }

    /// The part's elements across, down and deep, and those along a tile's side.
    pub fn shape(&self) -> ([usize; 3], usize) {
        (self.grid, self.side)
    }

    pub fn count(&self) -> usize {
        self.counts().iter().product()
    }

    fn counts(&self) -> [usize; 3] {
        [self.grid[0].div_ceil(self.side), self.grid[1].div_ceil(self.side), self.grid[2]]
    }

    fn tile_bytes(&self) -> usize {
        DIGEST_BYTES + 2 * size_of::<f32>() * self.layout.channels.len()
    }

    /// The size of a sketch.
    pub fn bytes(&self) -> u64 {
        (self.count() * self.tile_bytes()) as u64
    }

    /// The bytes of each row of the nth tile.
    pub fn rows(&self, nth: usize) -> impl Iterator<Item = Range<usize>> + Clone + use<> {
        let ([width, height, _], [across, down, _], size) = (self.grid, self.counts(), self.layout.bytes);
        let (x, y, slice) = (nth % across * self.side, nth / across % down * self.side, nth / across / down);
        let columns = x..width.min(x + self.side);
        (y..height.min(y + self.side)).map(move |row| {
            let start = (slice * height + row) * width;
            (start + columns.start) * size..(start + columns.end) * size
        })
    }

    /// Bytes that are never compared must be zero.
    pub fn tiles(&self, bytes: &[u8]) -> Vec<Tile> {
        (0..self.count()).map(|nth| self.tile(bytes, nth)).collect()
    }

    fn tile(&self, bytes: &[u8], nth: usize) -> Tile {
        let mut tile =
            Tile { digest: self.rows(nth).fold(0, |all, row| digest(all, &bytes[row])), ..Tile::default() };
        let size = self.layout.bytes;
        let texels = self
            .rows(nth)
            .enumerate()
            .map(|(y, row)| &bytes[row.start + y * SLANT * size % row.len()..][..size]);
        for channel in &self.layout.channels {
            let (mut sum, mut count, mut low, mut high) = (0.0, 0.0, f64::INFINITY, f64::NEG_INFINITY);
            for value in texels.clone().map(|texel| self.layout.value(channel, texel)) {
                (sum, count, low, high) = (sum + value, count + 1.0, low.min(value), high.max(value));
            }
            tile.means[channel.index()] = (sum / count) as f32;
            tile.spreads[channel.index()] = (high - low) as f32;
        }
        tile
    }

    pub fn encode(&self, tiles: &[Tile]) -> Vec<u8> {
        let mut out = Vec::with_capacity(self.bytes() as usize);
        for tile in tiles {
            out.extend(tile.digest.to_le_bytes());
            for at in self.layout.channels.iter().map(|channel| channel.index()) {
                out.extend([tile.means[at], tile.spreads[at]].iter().flat_map(|value| value.to_le_bytes()));
            }
        }
        out
    }

    /// `None` if it is not a sketch of this many tiles.
    pub fn decode(&self, sketch: &[u8]) -> Option<Vec<Tile>> {
        let tile = |bytes: &[u8]| {
            let (digest, values) = bytes.split_first_chunk()?;
            let mut tile = Tile { digest: u64::from_le_bytes(*digest), ..Tile::default() };
            for (channel, pair) in self.layout.channels.iter().zip(values.as_chunks().0.chunks_exact(2)) {
                tile.means[channel.index()] = f32::from_le_bytes(pair[0]);
                tile.spreads[channel.index()] = f32::from_le_bytes(pair[1]);
            }
            Some(tile)
        };
        let fits = sketch.len() as u64 == self.bytes();
        fits.then(|| sketch.chunks_exact(self.tile_bytes()).map(tile).collect())?
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use ash::vk;

    #[test]
    fn each_byte_is_in_the_digest_of_one_tile() {
        let tiling = Tiling::new(0, Some((Texel::color(vk::Format::R8G8_UNORM), [70, 65, 2])));
        let mut bytes = vec![51; 70 * 65 * 2 * 2];
        let before = tiling.decode(&tiling.encode(&tiling.tiles(&bytes))).unwrap();
        assert_eq!((before.len(), before[7].means[..2].to_vec()), (8, vec![0.2, 0.2]));
        for at in (0..bytes.len()).step_by(37).chain([bytes.len() - 1]) {
            bytes[at] = 0;
            let after = tiling.tiles(&bytes);
            let changed: Vec<_> = (0..8).filter(|nth| before[*nth].digest != after[*nth].digest).collect();
            assert!(matches!(changed[..], [nth] if tiling.rows(nth).any(|row| row.contains(&at))));
            bytes[at] = 51;
        }
    }
}
