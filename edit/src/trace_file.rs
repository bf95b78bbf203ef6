//! An open trace together with the file that it is in.

use anyhow::Result;
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;
use vkrepro_format::container::Trace;

pub struct TraceFile {
    pub trace: Trace,
    /// What messages call it.
    pub name: PathBuf,
    /// Where another process can open the trace itself.
    pub path: PathBuf,
    _temporary: Option<NamedTempFile>,
}

impl TraceFile {
    /// Opens the trace at `path`. `temporary` is removed when this value goes.
    pub fn open(name: &Path, path: &Path, temporary: Option<NamedTempFile>) -> Result<TraceFile> {
        Ok(TraceFile {
            trace: Trace::open(path)?,
            name: name.into(),
            path: path.into(),
            _temporary: temporary,
        })
    }

    /// A trace of our own making, which goes when this value does.
    pub fn temporary(write: impl FnOnce(&Path) -> Result<()>) -> Result<TraceFile> {
        let file = NamedTempFile::new()?;
        let path = file.path().to_owned();
        write(&path)?;
        TraceFile::open(&path, &path, Some(file))
    }
}
