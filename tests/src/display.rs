//! An X server or a Wayland compositor of the test's own.

use crate::{Driver, Running, Scratch, wait_until};
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

const WAYLAND_SOCKET: &str = "wayland-test";

pub struct Display {
    name: String,
    _server: Running,
}

impl Display {
    pub fn start() -> Display {
        let mut xvfb = Command::new("Xvfb");
        xvfb.args("-displayfd 1 -noreset -nolisten tcp -screen 0 1024x768x24".split(' '));
        let mut server = Running::spawn(xvfb.stdout(Stdio::piped()).stderr(Stdio::null()));
        let mut number = String::new();
        BufReader::new(server.0.stdout.take().unwrap()).read_line(&mut number).unwrap();
        Display { name: format!(":{}", number.trim()), _server: server }
    }

    pub fn on(&self, driver: Driver) -> Driver {
        driver.with("DISPLAY", &self.name)
    }
}

impl Scratch {
    pub fn start_compositor(&self) -> Running {
        let line = format!("weston --backend=headless-backend.so --socket={WAYLAND_SOCKET} --no-config");
        let compositor = self.start(&Driver::none(), &line);
        wait_until("the compositor", || self.path(WAYLAND_SOCKET).exists());
        compositor
    }
}

impl Driver {
    /// For commands in a folder that has started a compositor.
    pub fn on_wayland(self) -> Driver {
        self.with("WAYLAND_DISPLAY", WAYLAND_SOCKET)
    }
}
