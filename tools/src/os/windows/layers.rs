//! The registry, where a Vulkan loader looks for layers.
//!
//! In a process that runs as an administrator, the loader ignores the user's own keys and variables. Then the layer is
//! listed for the machine, and so has to be where only administrators can write.

use super::process::is_running;
use std::ffi::{OsStr, OsString};
use std::io;
use std::os::windows::ffi::OsStrExt;
use std::os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle};
use std::path::{Path, PathBuf};
use vkrepro_capture_layer::rendezvous;
use windows_sys::Win32::Security::{
    GetSidSubAuthority, GetSidSubAuthorityCount, GetTokenInformation, TOKEN_MANDATORY_LABEL, TOKEN_QUERY,
    TokenIntegrityLevel,
};
use windows_sys::Win32::System::Registry::{
    HKEY, HKEY_CURRENT_USER, HKEY_LOCAL_MACHINE, REG_DWORD, RegDeleteKeyValueW, RegSetKeyValueW,
};
use windows_sys::Win32::System::SystemServices::SECURITY_MANDATORY_HIGH_RID;
use windows_sys::Win32::System::Threading::{GetCurrentProcess, OpenProcessToken};
use windows_sys::core::{PCWSTR, w};

const LAYERS_KEY: PCWSTR = w!(r"SOFTWARE\Khronos\Vulkan\ImplicitLayers");
pub const LIST_SEPARATOR: &str = ";";
pub const SEARCHED_LISTS: [(&str, &str); 0] = [];

fn is_administrator() -> bool {
    let (mut token, mut label, mut size) = (std::ptr::null_mut(), [0usize; 32], 0);
    // SAFETY: the token is ours once it is open. The room is aligned and holds any label, whose SID ends with its level.
    unsafe {
        if OpenProcessToken(GetCurrentProcess(), TOKEN_QUERY, &mut token) == 0 {
            return false;
        }
        let (token, room) = (OwnedHandle::from_raw_handle(token), size_of_val(&label) as u32);
        GetTokenInformation(
            token.as_raw_handle(),
            TokenIntegrityLevel,
            label.as_mut_ptr().cast(),
            room,
            &mut size,
        ) != 0
            && {
                let sid = (*label.as_ptr().cast::<TOKEN_MANDATORY_LABEL>()).Label.Sid;
                *GetSidSubAuthority(sid, u32::from(*GetSidSubAuthorityCount(sid)) - 1)
                    >= SECURITY_MANDATORY_HIGH_RID as u32
            }
    }
}

fn root() -> HKEY {
    if is_administrator() { HKEY_LOCAL_MACHINE } else { HKEY_CURRENT_USER }
}

fn wide(text: &OsStr) -> Vec<u16> {
    text.encode_wide().chain([0]).collect()
}

/// Where the layer is unpacked.
pub fn cache_folder() -> Option<PathBuf> {
    if is_administrator() {
        std::env::var_os("ProgramFiles").map(PathBuf::from)
    } else {
        rendezvous::data_folder()
    }
}

/// Where it is installed.
pub fn install_folder(flatpak: Option<&str>) -> io::Result<PathBuf> {
    match (flatpak, cache_folder()) {
        (None, Some(folder)) => Ok(folder.join("vkrepro")),
        (None, None) => Err(io::Error::other("the user's own folder is not known; set LOCALAPPDATA")),
        (Some(_), _) => Err(io::Error::other("Flatpak is only on Linux")),
    }
}

/// It inherits who can write to it from the folder above.
pub fn make_private_folder(path: &Path) -> io::Result<()> {
    std::fs::create_dir_all(path)
}

pub fn register(manifest: &Path) -> io::Result<()> {
    let (name, enabled) = (wide(manifest.as_os_str()), 0u32);
    // SAFETY: both strings end with a zero, and the data has the size that is given.
    match unsafe {
        RegSetKeyValueW(root(), LAYERS_KEY, name.as_ptr(), REG_DWORD, (&raw const enabled).cast(), 4)
    } {
        0 => Ok(()),
        code => Err(io::Error::from_raw_os_error(code as i32)),
    }
}

pub fn unregister(manifest: &Path) {
    // SAFETY: both strings end with a zero.
    unsafe { RegDeleteKeyValueW(root(), LAYERS_KEY, wide(manifest.as_os_str()).as_ptr()) };
}

/// Lists a copy of a manifest for as long as one capture takes. No variable does that for a loader before 1.3.296.
pub struct Offer(PathBuf);

impl Offer {
    pub fn new(manifest: &Path) -> io::Result<Offer> {
        let folder = manifest.with_file_name("offered");
        std::fs::create_dir_all(&folder)?;
        // Those that killed captures have left.
        for old in folder.read_dir()?.flatten().map(|entry| entry.path()) {
            let process = old.file_stem().and_then(|name| name.to_str()?.parse().ok());
            drop(process.is_some_and(|process| !is_running(process)).then(|| Offer(old)));
        }
        let offer = Offer(folder.join(format!("{}.json", std::process::id())));
        std::fs::copy(manifest, &offer.0)?;
        register(&offer.0).map(|()| offer)
    }
}

impl Drop for Offer {
    fn drop(&mut self) {
        unregister(&self.0);
        std::fs::remove_file(&self.0).ok();
    }
}

/// No program needs more arguments to see the layer.
pub fn admitting(_program: &Path, arguments: Vec<OsString>, _layer: &Path, _run: &Path) -> Vec<OsString> {
    arguments
}
