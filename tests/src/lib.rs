//! What the end-to-end tests share: drivers, a display, and a folder in which to run commands.

mod browser;
mod display;
mod driver;
mod hardware;
mod paths;
mod scratch;
mod verdicts;

pub use display::Display;
pub use driver::Driver;
pub use paths::{built, current_vulkan, executable, repository};
pub use scratch::{LACKS, Ran, Running, Scratch, wait_until};
