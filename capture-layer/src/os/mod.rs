//! What the layer needs from Linux.

mod pages;
mod process;
mod write_watch;

pub use pages::{page_size, zero};
pub(crate) use process::at_very_end;
pub use process::{on_exit, on_fork, path_from_bytes, private_folder};
pub use write_watch::WriteWatch;
