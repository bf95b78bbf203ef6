//! `replay --window`: shows each presented image in a plain window. It is read back and put
//! there, so the replay itself is the same with or without a display.

use super::dumping::{has_layout, read_whole};
use crate::os;
use crate::show::picture;
use std::error::Error;
use std::time::{Duration, Instant};
use vkrepro_api::Id;
use vkrepro_api::texel::Aspect;
use vkrepro_replay::Backend;
use vkrepro_tracking::{Subresource, Tracker};

const FRAME_TIME: Duration = Duration::from_micros(16_667);

pub struct Window {
    own: os::Window,
    shown: Instant,
}

impl Window {
    pub fn connect() -> Result<Window, Box<dyn Error>> {
        Ok(Window { own: os::Window::open()?, shown: Instant::now() })
    }

    pub fn show(
        &mut self,
        tracker: &Tracker,
        backend: &mut dyn Backend,
        id: Id,
        queue: Id,
    ) -> vkrepro_replay::Result<()> {
        let at = Subresource { aspect: Aspect::Color, mip: 0, layer: 0 };
        let Some(image) = tracker
            .state
            .images
            .get(&id)
            .filter(|image| image.has_subresource(at) && has_layout(tracker, id, at))
        else {
            return Ok(());
        };
        let bytes = read_whole(tracker, backend, id, queue, &[at])?.pop().flatten();
        let size = u16::try_from(image.extent[0]).ok().zip(u16::try_from(image.extent[1]).ok());
        if let Some((mut pixels, (width, height))) =
            bytes.and_then(|bytes| picture::rgba8(image.texel(at.aspect), &bytes, true)).zip(size)
        {
            pixels.chunks_exact_mut(4).for_each(|pixel| pixel.swap(0, 2));
            // A closed window is no reason to stop comparing.
            if self.own.put([width, height], &pixels).is_ok() {
                std::thread::sleep(FRAME_TIME.saturating_sub(self.shown.elapsed()));
            }
            self.shown = Instant::now();
        }
        Ok(())
    }
}
