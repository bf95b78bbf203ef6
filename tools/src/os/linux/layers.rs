//! Where a Vulkan loader looks for layers, also inside Flatpak.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use vkrepro_capture_layer::rendezvous;

/// What Flatpak sets it to.
const FLATPAK_CONFIG_DIRS: &str = "/app/etc/xdg:/etc/xdg";
pub const LIST_SEPARATOR: &str = ":";
/// With their defaults, the variables that list folders above `vulkan/implicit_layer.d`. The loader reads this one
/// before the folder that `layer install` writes to.
pub const SEARCHED_LISTS: [(&str, &str); 1] = [("XDG_CONFIG_DIRS", "/etc/xdg")];

/// Where the layer is unpacked.
pub fn cache_folder() -> Option<PathBuf> {
    let given = std::env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    given.or_else(|| Some(std::env::home_dir()?.join(".cache")))
}

/// Where it is installed, for the user or for one of the user's Flatpak applications.
pub fn install_folder(flatpak: Option<&str>) -> io::Result<PathBuf> {
    let Some(id) = flatpak else {
        return rendezvous::data_folder()
            .ok_or_else(|| io::Error::other("neither XDG_DATA_HOME nor HOME is set"));
    };
    let own = std::env::home_dir().map(|home| home.join(".var/app").join(id));
    own.filter(|own| id.contains('.') && !id.contains('/') && !id.starts_with('.') && own.is_dir())
        .map(|own| own.join("data"))
        .ok_or_else(|| {
            io::Error::other(format!(
                "no Flatpak application {id} has run for this user; `flatpak list` has the ids"
            ))
        })
}

/// Makes a folder that only this user can write, with any that are missing above it.
pub fn make_private_folder(path: &Path) -> io::Result<()> {
    use std::os::unix::fs::{DirBuilderExt, MetadataExt};
    std::fs::DirBuilder::new().recursive(true).mode(0o700).create(path)?;
    let found = path.metadata()?;
    // SAFETY: it has no preconditions.
    if found.uid() != unsafe { libc::geteuid() } || found.mode() & 0o022 != 0 {
        return Err(io::Error::other("other users can write to it"));
    }
    Ok(())
}

/// The loader finds a manifest by its folder alone.
pub fn register(_: &Path) -> io::Result<()> {
    Ok(())
}

pub fn unregister(_: &Path) {}

/// Variables are enough to offer the layer to one program.
pub struct Offer;

impl Offer {
    pub fn new(_manifest: &Path) -> io::Result<Offer> {
        Ok(Offer)
    }
}

/// The arguments of a program. `flatpak run` gets more, which let the layer and the run's folder into its sandbox.
pub fn admitting(program: &Path, mut arguments: Vec<OsString>, layer: &Path, run: &Path) -> Vec<OsString> {
    let verb = arguments.iter().position(|one| !one.as_encoded_bytes().starts_with(b"-"));
    if let Some(at) = verb.filter(|at| program.ends_with("flatpak") && arguments[*at] == "run") {
        let option = |name: &str, path: &Path, end: &str| {
            [name.as_ref(), path.as_os_str(), end.as_ref()].join("".as_ref())
        };
        let options = [
            option("--filesystem=", layer, ":ro"),
            option("--filesystem=", run, ""),
            option("--env=XDG_CONFIG_DIRS=", layer, &format!(":{FLATPAK_CONFIG_DIRS}")),
        ];
        arguments.splice(at + 1..at + 1, options);
    }
    arguments
}
