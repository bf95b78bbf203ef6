//! One image or buffer through a frame, as what each step changed.

use crate::show::pool::packed;
use serde::Serialize;

#[derive(Serialize)]
pub struct Change {
    /// It holds from this step on.
    step: usize,
    /// The first step that can have made it. There is none if it is from the host, or from before the frame.
    since: Option<usize>,
    /// The column, row, width and height of the elements that it is in.
    bounds: [usize; 4],
    count: usize,
    /// A byte for each element in the bounds that says whether it changes. Then the first bytes of those that do, their
    /// second bytes and so on, each as its difference from the one before.
    bytes: String,
}

pub struct Timeline {
    element_bytes: usize,
    pub sides: [usize; 2],
    now: Vec<u8>,
    pub changes: Vec<Change>,
}

impl Timeline {
    /// It starts as zeros.
    pub fn new(element_bytes: usize, sides: [usize; 2]) -> Timeline {
        Timeline { element_bytes, sides, now: Vec::new(), changes: Vec::new() }
    }

    /// Returns how much it adds to the page.
    pub fn add(&mut self, step: usize, since: Option<usize>, mut bytes: Vec<u8>) -> usize {
        let ([width, height], size) = (self.sides, self.element_bytes);
        bytes.resize(width * height * size, 0);
        self.now.resize(bytes.len(), 0);
        let rows = self
            .now
            .chunks(width * size)
            .zip(bytes.chunks(width * size))
            .enumerate()
            .filter(|(_, (old, new))| old != new);
        let changed: Vec<[usize; 2]> = rows
            .flat_map(|(y, (old, new))| {
                old.chunks(size)
                    .zip(new.chunks(size))
                    .enumerate()
                    .filter(|(_, (old, new))| old != new)
                    .map(move |(x, _)| [x, y])
            })
            .collect();
        let (Some([_, top]), Some([_, bottom])) = (changed.first().copied(), changed.last().copied()) else {
            return 0;
        };
        let (left, right) =
            changed.iter().fold((width, 0), |(left, right), [x, _]| (left.min(*x), right.max(*x)));
        let bounds = [left, top, right + 1 - left, bottom + 1 - top];
        let mut data = vec![0; bounds[2] * bounds[3]];
        changed.iter().for_each(|[x, y]| data[(y - top) * bounds[2] + x - left] = 1);
        for place in 0..size {
            let own = changed.iter().map(|[x, y]| bytes[(y * width + x) * size + place]);
            data.extend(own.scan(0, |last, byte| Some(byte.wrapping_sub(std::mem::replace(last, byte)))));
        }
        self.now = bytes;
        self.changes.push(Change { step, since, bounds, count: changed.len(), bytes: packed(&data) });
        self.changes[self.changes.len() - 1].bytes.len()
    }
}
