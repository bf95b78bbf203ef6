//! Writes a trace as a C program that needs only the Vulkan headers and loader.

mod checks;
mod program;
mod syntax;

use crate::input::{Input, write_file};
use anyhow::{Context, Result};
use std::path::Path;

const RUNTIME: [(&str, &str); 2] = [
    ("vkrepro_device.h", include_str!("vkrepro_device.h")),
    ("vkrepro_check.h", include_str!("vkrepro_check.h")),
];

/// Returns what the program has to do without.
pub fn export(input: &Input, folder: &Path) -> Result<Vec<String>> {
    // The files are made aside, so that a trace which fails half way leaves an earlier export as it was.
    let parent = folder.parent().filter(|parent| parent.is_dir()).unwrap_or(Path::new("."));
    let cannot_write = || format!("cannot write {}", folder.display());
    let staged = tempfile::Builder::new()
        .prefix(".vkrepro-")
        .tempdir_in(if folder.is_dir() { folder } else { parent })
        .map_err(|error| std::io::Error::from(error.kind()))
        .with_context(cannot_write)?;
    let name = || input.name.display().to_string();
    input.trace.verify().with_context(name)?;
    let (source, notes) = program::write(&input.trace, staged.path()).with_context(name)?;
    std::fs::create_dir_all(folder).with_context(cannot_write)?;
    for file in std::fs::read_dir(staged.path())? {
        let file = file?;
        std::fs::create_dir_all(folder.join("data"))
            .and_then(|()| std::fs::rename(file.path(), folder.join("data").join(file.file_name())))
            .with_context(cannot_write)?;
    }
    RUNTIME
        .into_iter()
        .chain([("main.c", source.as_str())])
        .try_for_each(|(name, text)| write_file(&folder.join(name), text.as_bytes()))?;
    Ok(notes)
}
