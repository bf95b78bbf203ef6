//! Puts the layer that this executable carries where a Vulkan loader finds it.

use crate::os;
use crate::output::write_file;
use anyhow::{Context, Result};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use vkrepro_capture_layer::{NAME, rendezvous, settings};

const LIBRARY: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/layer.so"));
const LIBRARY_NAME: &str = "libVkLayer_vkrepro_capture.so";
const MANIFESTS: &str = "vulkan/implicit_layer.d";
const MANIFEST_NAME: &str = "VkLayer_vkrepro_capture.json";

/// One of the user's XDG folders.
fn user_folder(variable: &str, default: &str) -> Option<PathBuf> {
    let given = std::env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
    given.or_else(|| Some(std::env::home_dir()?.join(default)))
}

fn put(path: &Path, bytes: &[u8]) -> Result<()> {
    if std::fs::read(path).is_ok_and(|old| old == bytes) {
        return Ok(());
    }
    std::fs::create_dir_all(path.parent().unwrap_or(path))
        .with_context(|| format!("cannot write {}", path.display()))?;
    write_file(path, bytes)
}

/// The layer is implicit, so that it needs no change to the user's own list of layers, and inert
/// unless its variable is set.
fn put_layer(library: &Path, manifest: &Path) -> Result<()> {
    let description = serde_json::json!({
        "file_format_version": "1.1.2",
        "layer": {
            "name": NAME,
            "type": "GLOBAL",
            "library_path": library.to_str().context("the layer's path is not valid Unicode")?,
            "api_version": format!("1.{}.0", vkrepro_api::Provider::newest_minor_version()),
            "implementation_version": "1",
            "description": "Captures a program for vkrepro",
            "enable_environment": { settings::ENABLE: "1" },
            "disable_environment": { settings::DISABLE: "1" },
        },
    });
    put(library, LIBRARY)?;
    put(manifest, format!("{description:#}\n").as_bytes())
}

/// Unpacks the layer to a folder that only the user can write, and returns the variables under
/// which a program gets it.
pub fn environment() -> Result<Vec<(&'static str, OsString)>> {
    let own = format!("layer-{:08x}", vkrepro_format::container::fingerprint(LIBRARY) as u32);
    let unpack = |base: PathBuf| {
        let folder = base.join(&own);
        os::make_private_folder(&folder).with_context(|| format!("cannot use {}", folder.display()))?;
        put_layer(&folder.join(LIBRARY_NAME), &folder.join(MANIFESTS).join(MANIFEST_NAME)).map(|()| folder)
    };
    // A colon would split the folder's name in the loader's search path.
    let cache = user_folder("XDG_CACHE_HOME", ".cache")
        .filter(|cache| cache.to_str().is_some_and(|text| !text.contains(':')));
    let folder = cache
        .and_then(|cache| unpack(cache.join("vkrepro")).ok())
        .map_or_else(|| unpack(rendezvous::private_folder()?), Ok)?;
    let prepended = |first: &Path, variable: &str, default: &str| {
        let rest = std::env::var_os(variable).filter(|value| !value.is_empty()).unwrap_or(default.into());
        [first.as_os_str(), &rest].join(":".as_ref())
    };
    // The loader reads this list before the folder that `layer install` writes to, so this copy wins.
    let mut variables = vec![
        ("XDG_CONFIG_DIRS", prepended(&folder, "XDG_CONFIG_DIRS", "/etc/xdg")),
        (settings::ENABLE, "1".into()),
    ];
    let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    if is_set("VK_IMPLICIT_LAYER_PATH") {
        variables.push((
            "VK_IMPLICIT_LAYER_PATH",
            prepended(&folder.join(MANIFESTS), "VK_IMPLICIT_LAYER_PATH", ""),
        ));
    }
    if is_set("VK_LOADER_LAYERS_DISABLE") {
        let others =
            std::env::var("VK_LOADER_LAYERS_ENABLE").map_or(String::new(), |others| format!(",{others}"));
        variables.push(("VK_LOADER_LAYERS_ENABLE", format!("{NAME}{others}").into()));
    }
    Ok(variables)
}

/// The installed library and manifest.
fn installed() -> Result<[PathBuf; 2]> {
    let data =
        user_folder("XDG_DATA_HOME", ".local/share").context("neither XDG_DATA_HOME nor HOME is set")?;
    Ok([data.join("vkrepro").join(LIBRARY_NAME), data.join(MANIFESTS).join(MANIFEST_NAME)])
}

/// Returns the manifest's path.
pub fn install() -> Result<PathBuf> {
    let [library, manifest] = installed()?;
    put_layer(&library, &manifest).map(|()| manifest)
}

pub fn is_installed() -> bool {
    installed().is_ok_and(|files| files.iter().all(|file| file.is_file()))
}

/// Returns whether there was anything to remove.
pub fn uninstall() -> Result<bool> {
    let [library, manifest] = installed()?;
    let present: Vec<&PathBuf> = [&manifest, &library].into_iter().filter(|file| file.exists()).collect();
    present.iter().try_for_each(|file| {
        std::fs::remove_file(file).with_context(|| format!("cannot remove {}", file.display()))
    })?;
    library.parent().map(std::fs::remove_dir);
    Ok(!present.is_empty())
}
