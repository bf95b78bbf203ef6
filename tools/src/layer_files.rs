//! Puts the layers that this executable carries where a Vulkan loader finds them.

use crate::os;
use crate::output::write_file;
use anyhow::{Context, Result};
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use vkrepro_capture_layer::{NAME, rendezvous, settings};

/// One build of the layer.
struct Layer {
    /// Empty if this executable was built without it.
    library: &'static [u8],
    bits: u32,
    /// A loader takes only the first layer of a name, even if it cannot load that one.
    suffix: &'static str,
}

static LAYERS: [Layer; 2] = [
    Layer { library: include_bytes!(concat!(env!("OUT_DIR"), "/layer")), bits: usize::BITS, suffix: "" },
    Layer { library: include_bytes!(concat!(env!("OUT_DIR"), "/layer-32")), bits: 32, suffix: "_32" },
];

fn carried() -> impl Iterator<Item = &'static Layer> {
    LAYERS.iter().filter(|layer| !layer.library.is_empty())
}

/// The kinds of program that can be captured.
pub fn kinds() -> String {
    Vec::from_iter(carried().map(|layer| format!("{}-bit", layer.bits))).join(" or ")
}

fn manifests(root: &Path) -> PathBuf {
    root.join("vulkan").join("implicit_layer.d")
}

fn put(path: &Path, bytes: &[u8]) -> Result<()> {
    // SAFETY: these files are the user's own, and are only ever replaced whole. Reading the layer would slow each capture.
    let mapped = std::fs::File::open(path).and_then(|file| unsafe { memmap2::Mmap::map(&file) });
    if mapped.is_ok_and(|old| *old == *bytes) {
        return Ok(());
    }
    std::fs::create_dir_all(path.parent().unwrap_or(path))
        .with_context(|| format!("cannot write {}", path.display()))?;
    write_file(path, bytes)
}

impl Layer {
    /// Its library and manifest, under a folder that the loader searches.
    fn files(&self, root: &Path) -> [PathBuf; 2] {
        let stem = format!("VkLayer_vkrepro_capture{}", self.suffix);
        [
            root.join("vkrepro").join(format!("{DLL_PREFIX}{stem}{DLL_SUFFIX}")),
            manifests(root).join(stem + ".json"),
        ]
    }

    /// The layer is implicit, so that it needs no change to the user's own list of layers, and inert
    /// unless its variable is set. Returns the manifest's path.
    fn put(&self, root: &Path) -> Result<PathBuf> {
        let [library, manifest] = self.files(root);
        let description = serde_json::json!({
            "file_format_version": "1.2.1",
            "layer": {
                "name": format!("{NAME}{}", self.suffix),
                "type": "GLOBAL",
                "library_path": library.to_str().context("the layer's path is not valid Unicode")?,
                "library_arch": self.bits.to_string(),
                "api_version": format!("1.{}.0", vkrepro_api::Provider::newest_minor_version()),
                "implementation_version": "1",
                "description": "Captures a program for vkrepro",
                "enable_environment": { settings::ENABLE: "1" },
                "disable_environment": { settings::DISABLE: "1" },
            },
        });
        put(&library, self.library)?;
        put(&manifest, format!("{description:#}\n").as_bytes()).map(|()| manifest)
    }
}

/// The layers, in a folder that only the user can write.
pub struct Unpacked {
    pub folder: PathBuf,
}

impl Unpacked {
    pub fn new() -> Result<Unpacked> {
        let all = carried().fold(0, |all, layer| all ^ vkrepro_format::container::fingerprint(layer.library));
        let unpack = |base: PathBuf| {
            let folder = base.join(format!("layer-{:08x}", all as u32));
            os::make_private_folder(&folder).with_context(|| format!("cannot use {}", folder.display()))?;
            carried().try_for_each(|layer| layer.put(&folder).map(drop)).map(|()| Unpacked { folder })
        };
        // That would split the folder's name in the loader's search path.
        let cache = os::cache_folder()
            .filter(|cache| cache.to_str().is_some_and(|text| !text.contains(os::LIST_SEPARATOR)));
        cache
            .and_then(|cache| unpack(cache.join("vkrepro")).ok())
            .map_or_else(|| unpack(rendezvous::private_folder()?), Ok)
    }

    /// Programs with the `variables` get the layer while this lasts.
    pub fn offer(&self) -> Result<os::Offer> {
        os::Offer::new(&LAYERS[0].files(&self.folder)[1])
            .context("cannot list the layer for the Vulkan loader")
    }

    pub fn variables(&self) -> Vec<(&'static str, OsString)> {
        let given = |name: &str| std::env::var_os(name).filter(|value| !value.is_empty());
        let prepended = |name: &'static str, first: OsString, separator: &str, default: Option<&str>| {
            let all = Vec::from_iter([first].into_iter().chain(given(name).or(default.map(Into::into))));
            (name, all.join(separator.as_ref() as &std::ffi::OsStr))
        };
        let mut variables = Vec::from_iter(os::SEARCHED_LISTS.map(|(name, default)| {
            prepended(name, self.folder.clone().into(), os::LIST_SEPARATOR, Some(default))
        }));
        variables.push((settings::ENABLE, "1".into()));
        // Newer loaders have these, which a container that replaces the others leaves alone.
        let direct = Some("VK_IMPLICIT_LAYER_PATH").filter(|name| given(name).is_some());
        let direct = direct.unwrap_or("VK_ADD_IMPLICIT_LAYER_PATH");
        variables.push(prepended(direct, manifests(&self.folder).into(), os::LIST_SEPARATOR, None));
        if given("VK_LOADER_LAYERS_DISABLE").is_some() {
            variables.push(prepended("VK_LOADER_LAYERS_ENABLE", format!("{NAME}*").into(), ",", None));
        }
        variables
    }
}

/// For the user, or for one Flatpak application. Returns the manifests' paths.
pub fn install(flatpak: Option<&str>) -> Result<Vec<PathBuf>> {
    let root = os::install_folder(flatpak)?;
    let one = |layer: &Layer| {
        let manifest = layer.put(&root)?;
        os::register(&manifest).context("cannot list the layer for the Vulkan loader").map(|()| manifest)
    };
    carried().map(one).collect()
}

pub fn is_installed() -> bool {
    os::install_folder(None)
        .is_ok_and(|root| carried().flat_map(|layer| layer.files(&root)).all(|file| file.is_file()))
}

/// Returns whether there was anything to remove.
pub fn uninstall(flatpak: Option<&str>) -> Result<bool> {
    let (root, mut any) = (os::install_folder(flatpak)?, false);
    for [library, manifest] in LAYERS.iter().map(|layer| layer.files(&root)) {
        os::unregister(&manifest);
        for file in [&manifest, &library].into_iter().filter(|file| file.exists()) {
            std::fs::remove_file(file).with_context(|| format!("cannot remove {}", file.display()))?;
            any = true;
        }
        library.parent().map(std::fs::remove_dir);
    }
    Ok(any)
}
