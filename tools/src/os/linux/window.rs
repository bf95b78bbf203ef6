//! A plain X11 window that shows pictures.

use std::error::Error;
use x11rb::connection::{Connection, RequestConnection};
use x11rb::protocol::xproto::{self, AtomEnum, ConnectionExt, PropMode};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

pub struct Window {
    connection: RustConnection,
    id: xproto::Window,
    context: xproto::Gcontext,
    depth: u8,
    size: Option<[u16; 2]>,
}

impl Window {
    pub fn open() -> Result<Window, Box<dyn Error>> {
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
        Ok(Window { connection, id, context, depth, size: None })
    }

    /// Each pixel is blue, green, red and a spare byte.
    pub fn put(&mut self, size: [u16; 2], pixels: &[u8]) -> Result<(), Box<dyn Error>> {
        if self.size.replace(size) != Some(size) {
            self.connection.configure_window(
                self.id,
                &xproto::ConfigureWindowAux::new().width(u32::from(size[0])).height(u32::from(size[1])),
            )?;
            self.connection.map_window(self.id)?;
        }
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
        Ok(())
    }
}
