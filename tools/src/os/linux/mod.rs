//! Linux.

mod layers;
mod process;
mod shell;
mod window;

pub use layers::*;
pub use process::*;
pub use shell::*;
pub use window::Window;
