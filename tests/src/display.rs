//! An X server of the test's own.

use crate::{Driver, Running};
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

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
