//! The files that commands write. Each changes as a whole, or not at all.

use anyhow::{Context, Result};
use std::fs::File;
use std::path::Path;
use vkrepro_edit::TraceFile;

const LONGEST_NAME: usize = 60;

/// A name from a trace as one harmless part of a file's name.
pub fn file_stem(name: &str) -> String {
    let safe = name
        .chars()
        .take(LONGEST_NAME)
        .map(|one| if one.is_alphanumeric() || one == '_' { one } else { '-' });
    let words: Vec<String> =
        safe.collect::<String>().split('-').filter(|word| !word.is_empty()).map(String::from).collect();
    if words.is_empty() { "unnamed".into() } else { words.join("-") }
}

/// Fails now, rather than after long work, if `output` cannot be written.
pub fn check_writable(output: &Path) -> Result<()> {
    let protected = output
        .exists()
        .then(|| File::options().append(true).open(output).map(drop))
        .filter(|_| output.is_file());
    protected
        .unwrap_or(Ok(()))
        .and_then(|()| vkrepro_format::container::staged_file(output).map(drop))
        .with_context(|| format!("cannot write {}", output.display()))
}

/// Replaces `output` as a whole, or not at all. A device or pipe is simply written to.
pub fn write_file(output: &Path, bytes: &[u8]) -> Result<()> {
    let write = || -> std::io::Result<()> {
        if output.metadata().is_ok_and(|found| !found.is_file()) {
            return std::fs::write(output, bytes);
        }
        let mut staged = vkrepro_format::container::staged_file(output)?;
        std::io::Write::write_all(staged.as_file_mut(), bytes)?;
        vkrepro_format::container::put_in_place(staged, output).map(drop)
    };
    write().with_context(|| format!("cannot write {}", output.display()))
}

/// Copies a trace to `output`. Returns the size.
pub fn save_trace(file: &TraceFile, output: &Path) -> Result<u64> {
    write_file(output, &std::fs::read(&file.path)?).map(|()| file.trace.size())
}
