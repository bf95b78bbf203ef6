//! Builds the capture layer as a shared library, for the executable to carry.
//!
//! `cargo install` installs no libraries, and stable Cargo cannot depend on another package's. So
//! this makes a one-function crate around the layer, and has Cargo build that.

use std::env::var;
use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const NARROW_LAYER: &str = "VKREPRO_BUILD_LAYER_32";
const EXPORT: &str = r#"
#[unsafe(no_mangle)]
pub unsafe extern "system" fn vkNegotiateLoaderLayerInterfaceVersion(negotiation: *mut std::ffi::c_void) -> i32 {
    unsafe { vkrepro_capture_layer::negotiate(negotiation) }
}
"#;

/// A sibling crate: beside the layer in a checkout, or unpacked beside it from a registry.
fn sibling(layer: &Path, name: &str, version: &str) -> Option<PathBuf> {
    let candidates = [layer.with_file_name(name), layer.with_file_name(format!("vkrepro-{name}-{version}"))];
    candidates.into_iter().find(|folder| folder.join("Cargo.toml").is_file())
}

/// Leaves an unchanged file alone, so that Cargo does not build it again.
fn put(path: &Path, contents: &[u8]) -> std::io::Result<()> {
    if fs::read(path).is_ok_and(|old| old == contents) { Ok(()) } else { fs::write(path, contents) }
}

fn is_windows(target: &str) -> bool {
    target.contains("-windows-")
}

/// The 32-bit layer comes from another build, which `make ports` runs first.
fn take_narrow_layer(out: &Path) -> std::io::Result<()> {
    println!("cargo::rerun-if-env-changed={NARROW_LAYER}");
    let path = var(NARROW_LAYER).ok().inspect(|path| println!("cargo::rerun-if-changed={path}"));
    put(&out.join("layer-32"), &path.map(fs::read).transpose()?.unwrap_or_default())
}

/// Windows gives the main thread an eighth of the stack that Linux does.
fn enlarge_stack(target: &str) {
    if is_windows(target) {
        let option = if target.ends_with("msvc") { "/STACK:" } else { "-Wl,--stack," };
        println!("cargo::rustc-link-arg-bins={option}{}", 8 << 20);
    }
}

fn build(work: &Path, target: &str, release: bool, offline: bool) -> bool {
    let mut cargo = Command::new(var("CARGO").unwrap_or("cargo".into()));
    cargo
        .arg("rustc")
        .arg("--manifest-path")
        .arg(work.join("Cargo.toml"))
        .arg("--target-dir")
        .arg(work.join("target"));
    cargo
        .args(["--target", target])
        .args(release.then_some("--release"))
        .args(offline.then_some("--offline"));
    // The trace is finished at exit, so the library must stay after the loader is done with it. A DLL sees to that itself.
    cargo
        .arg("--")
        .args((!is_windows(target)).then_some("-Clink-arg=-Wl,-z,nodelete"))
        .env_remove("RUSTC_WORKSPACE_WRAPPER")
        .env_remove("CARGO_BUILD_BUILD_DIR");
    cargo.status().is_ok_and(|status| status.success())
}

fn main() -> Result<(), Box<dyn Error>> {
    let (layer, out) =
        (PathBuf::from(var("DEP_VKREPRO_CAPTURE_LAYER_SOURCE")?), PathBuf::from(var("OUT_DIR")?));
    let (version, target, release) =
        (var("CARGO_PKG_VERSION")?, var("TARGET")?, var("PROFILE")? == "release");
    // Checks, builds and tests of one profile have an output folder each, but can share this one.
    let work = out.ancestors().nth(3).unwrap_or(&out).join("layer");
    fs::create_dir_all(&work)?;
    let mut patches = String::new();
    for (name, folder) in ["api", "tracking", "format", "snapshot"]
        .into_iter()
        .filter_map(|name| Some((name, sibling(&layer, name, &version)?)))
    {
        patches += &format!("vkrepro-{name} = {{ path = {folder:?} }}\n");
        println!("cargo::rerun-if-changed={}", folder.join("src").display());
    }
    println!("cargo::rerun-if-changed={}", layer.join("src").display());
    let manifest = format!(
        "[package]\nname = \"vkrepro-layer\"\nversion = \"{version}\"\nedition = \"2024\"\n\
         [lib]\npath = \"lib.rs\"\ncrate-type = [\"cdylib\"]\n\
         [dependencies]\nvkrepro-capture-layer = {{ path = {layer:?} }}\n\
         [workspace]\n\
         [patch.crates-io]\n{}\
         [profile.dev]\nopt-level = 1\ndebug = false\n\
         [profile.dev.package]\nzstd-sys.opt-level = 2\nx11rb-protocol.opt-level = 0\n\
         [profile.release.package]\nash.opt-level = 1\nx11rb.opt-level = 0\nx11rb-protocol.opt-level = 0\n\
         [profile.release]\nlto = \"thin\"\nstrip = \"debuginfo\"\n",
        // In a checkout the crates already name each other by path.
        if layer.with_file_name("format").is_dir() { "" } else { &patches }
    );
    put(&work.join("Cargo.toml"), manifest.as_bytes())?;
    put(&work.join("lib.rs"), EXPORT.as_bytes())?;
    if let Some(lock) = Path::new(&var("CARGO_MANIFEST_DIR")?)
        .ancestors()
        .map(|folder| folder.join("Cargo.lock"))
        .find(|lock| lock.is_file())
    {
        println!("cargo::rerun-if-changed={}", lock.display());
        fs::copy(lock, work.join("Cargo.lock"))?;
    }
    if ![true, false].into_iter().any(|offline| build(&work, &target, release, offline)) {
        return Err("the capture layer did not build".into());
    }
    let library = fs::read(
        work.join("target")
            .join(&target)
            .join(if release { "release" } else { "debug" })
            .join(if is_windows(&target) { "vkrepro_layer.dll" } else { "libvkrepro_layer.so" }),
    )?;
    enlarge_stack(&target);
    take_narrow_layer(&out)?;
    put(&work.join("library"), &library)?;
    Ok(put(&out.join("layer"), &library)?)
}
