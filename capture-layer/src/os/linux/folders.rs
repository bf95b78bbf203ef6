//! Where files go. A container has folders of its own, some of which go when it does.

use rustc_hash::FxHashSet;
use std::fs::{self, DirBuilder, File, Metadata};
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};

pub fn path_from_bytes(bytes: Vec<u8>) -> PathBuf {
    std::ffi::OsString::from_vec(bytes).into()
}

fn user() -> u32 {
    // SAFETY: it has no preconditions.
    unsafe { libc::geteuid() }
}

fn is_private(found: &Metadata) -> bool {
    found.is_dir() && found.uid() == user() && found.mode() & 0o077 == 0
}

/// A folder that only this user can use, the same in every terminal.
pub fn private_folder() -> io::Result<PathBuf> {
    let folder = PathBuf::from(format!("/tmp/vkrepro-{}", user()));
    DirBuilder::new().mode(0o700).recursive(true).create(&folder)?;
    if !is_private(&folder.symlink_metadata()?) {
        return Err(io::Error::other(format!("{} is open to other users", folder.display())));
    }
    Ok(folder)
}

/// That one, and those in the user's containers, which are reached through the processes there.
pub fn private_folders() -> io::Result<Vec<PathBuf>> {
    let (own, mut seen) = (private_folder()?, FxHashSet::default());
    let processes = fs::read_dir("/proc").into_iter().flatten().flatten();
    let others = processes.map(|process| process.path().join(format!("root{}", own.display())));
    let is_new = |folder: &PathBuf| {
        folder
            .symlink_metadata()
            .is_ok_and(|found| is_private(&found) && seen.insert((found.dev(), found.ino())))
    };
    Ok([own.clone()].into_iter().chain(others).filter(is_new).collect())
}

/// The user's own, which a container keeps too.
pub fn data_folder() -> Option<PathBuf> {
    let given = std::env::var_os("XDG_DATA_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    given.or_else(|| Some(std::env::home_dir()?.join(".local/share")))
}

fn is_in_memory(path: &Path) -> bool {
    // SAFETY: zeros are a valid struct for the call to write to, and the descriptor is open.
    File::open(path).is_ok_and(|folder| unsafe {
        let mut found: libc::statfs64 = std::mem::zeroed();
        libc::fstatfs64(folder.as_raw_fd(), &mut found) == 0 && found.f_type == libc::TMPFS_MAGIC
    })
}

/// Flatpak's or Steam's, which are both made by bubblewrap.
pub fn is_in_container() -> bool {
    ["/.flatpak-info", "/run/pressure-vessel"].iter().any(|mark| Path::new(mark).exists())
        || std::env::var_os("FLATPAK_ID").is_some()
        || fs::read("/proc/1/comm").is_ok_and(|name| name.ends_with(b"bwrap\n"))
        || is_in_memory("/".as_ref())
}

/// Whether a folder is only part of the scaffold on which a container's real folders are mounted.
pub fn vanishes(folder: &Path) -> bool {
    let device = |path: &Path| path.metadata().ok().map(|found| found.dev());
    is_in_memory("/".as_ref()) && device(folder) == device("/".as_ref())
}
