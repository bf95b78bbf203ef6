//! Where files go.

use std::io;
use std::path::{Path, PathBuf};

pub fn path_from_bytes(bytes: Vec<u8>) -> PathBuf {
    String::from_utf8_lossy(&bytes).into_owned().into()
}

/// The user's own.
pub fn data_folder() -> Option<PathBuf> {
    let given = std::env::var_os("LOCALAPPDATA").map(PathBuf::from).filter(|path| path.is_absolute());
    given.or_else(|| Some(std::env::home_dir()?.join(r"AppData\Local")))
}

/// A folder that only this user can use, the same in every terminal.
pub fn private_folder() -> io::Result<PathBuf> {
    let folder =
        data_folder().ok_or_else(|| io::Error::other("LOCALAPPDATA is not set"))?.join(r"vkrepro\running");
    std::fs::create_dir_all(&folder).map(|()| folder)
}

pub fn private_folders() -> io::Result<Vec<PathBuf>> {
    private_folder().map(|folder| vec![folder])
}

pub fn is_in_container() -> bool {
    false
}

pub fn vanishes(_: &Path) -> bool {
    false
}
