//! Linux, also from inside a container.

mod folders;
mod key;
mod pages;
mod process;
mod write_watch;

pub use folders::{data_folder, is_in_container, path_from_bytes, private_folder, private_folders, vanishes};
pub use key::wait_for_key;
pub use pages::{Pages, page_size, zero};
pub use process::{THREADS_END_FIRST, at_very_end, innermost_id, on_exit, on_fork, program};
pub use write_watch::WriteWatch;
