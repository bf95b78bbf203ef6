//! Keeps two builds of one driver apart. A manifest that gives only a file name would get whichever library of that
//! name is loaded already, so the same driver would be listed twice and then agree with itself.

use crate::os;
use std::ffi::CString;
use std::path::Path;

/// The first that is set lists the drivers' manifests.
pub const DRIVER_VARIABLES: [&str; 2] = ["VK_DRIVER_FILES", "VK_ICD_FILENAMES"];

fn bare_name(manifest: &Path) -> Option<CString> {
    let json: serde_json::Value = serde_json::from_slice(&std::fs::read(manifest).ok()?).ok()?;
    CString::new(json["ICD"]["library_path"].as_str().filter(|path| !path.contains('/'))?).ok()
}

pub fn load_searched_first() {
    let listed = DRIVER_VARIABLES.into_iter().find_map(std::env::var_os).unwrap_or_default();
    let manifests = Vec::from_iter(std::env::split_paths(&listed));
    if manifests.len() > 1 {
        manifests.iter().filter_map(|manifest| bare_name(manifest)).for_each(|name| os::keep_loaded(&name));
    }
}
