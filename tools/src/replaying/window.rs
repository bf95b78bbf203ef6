//! `replay --window`: shows each presented image in a plain X11 window. It is read back and put
//! there, so the replay itself is the same with or without a display.

use super::dumping::{has_layout, read_whole};
use crate::show::picture;
use std::error::Error;
use std::time::{Duration, Instant};
use vkrepro_api::Id;
use vkrepro_api::texel::Aspect;
use vkrepro_replay::Backend;
use vkrepro_tracking::{Subresource, Tracker};
use x11rb::connection::{Connection, RequestConnection};
use x11rb::protocol::xproto::{self, AtomEnum, ConnectionExt, PropMode};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

const FRAME_TIME: Duration = Duration::from_micros(16_667);

pub struct Window {
    connection: RustConnection,
    id: xproto::Window,
    context: xproto::Gcontext,
    depth: u8,
    size: Option<[u16; 2]>,
    shown: Instant,
}

impl Window {
    pub fn connect() -> Result<Window, Box<dyn Error>> {
        let (connection, screen) = x11rb::connect(None)?;
        let screen = connection
            .setup()
            .roots
            .get(screen)
            .filter(|screen| screen.root_depth >= 24)
            .ok_or("it has fewer than 24 bits of colour")?;
        let (id, context, depth) = (connection.generate_id()?, connection.generate_id()?, screen.root_depth);
        connection.create_window(
            depth,
            id,
            screen.root,
            0,
            0,
            1,
            1,
            0,
            xproto::WindowClass::INPUT_OUTPUT,
            0,
            &Default::default(),
        )?;
        connection.create_gc(context, id, &Default::default())?;
        connection.change_property8(
            PropMode::REPLACE,
            id,
            AtomEnum::WM_NAME,
            AtomEnum::STRING,
            b"vkrepro replay",
        )?;
        Ok(Window { connection, id, context, depth, size: None, shown: Instant::now() })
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
        if let Some((pixels, (width, height))) =
            bytes.and_then(|bytes| picture::rgba8(image.texel(at.aspect), &bytes, true)).zip(size)
        {
            // A closed window is no reason to stop comparing.
            self.put([width, height], pixels).ok();
        }
        Ok(())
    }

    fn put(&mut self, size: [u16; 2], mut pixels: Vec<u8>) -> Result<(), Box<dyn Error>> {
        if self.size.replace(size) != Some(size) {
            self.connection.configure_window(
                self.id,
                &xproto::ConfigureWindowAux::new().width(u32::from(size[0])).height(u32::from(size[1])),
            )?;
            self.connection.map_window(self.id)?;
        }
        pixels.chunks_exact_mut(4).for_each(|pixel| pixel.swap(0, 2));
        let row = 4 * usize::from(size[0]);
        let rows = (self.connection.maximum_request_bytes() / 2 / row).max(1);
        for (nth, band) in pixels.chunks(rows * row).enumerate() {
            self.connection.put_image(
                xproto::ImageFormat::Z_PIXMAP,
                self.id,
                self.context,
                size[0],
                (band.len() / row) as u16,
                0,
                (nth * rows) as i16,
                0,
                self.depth,
                band,
            )?;
        }
        self.connection.sync()?;
        std::thread::sleep(FRAME_TIME.saturating_sub(self.shown.elapsed()));
        self.shown = Instant::now();
        Ok(())
    }
}
