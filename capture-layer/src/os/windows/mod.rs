//! Windows.

mod folders;
mod key;
mod pages;
mod process;

pub use folders::{data_folder, is_in_container, path_from_bytes, private_folder, private_folders, vanishes};
pub use key::wait_for_key;
pub use pages::{Pages, WriteWatch, page_size, zero};
pub use process::{THREADS_END_FIRST, at_very_end, innermost_id, on_exit, on_fork, program};
