//! What a supervisor hands its worker. The worker answers with one `Event` a line.

use super::job::Job;
use serde::{Deserialize, Serialize};
use std::ffi::OsString;
use vkrepro_replay::Progress;

#[derive(Serialize, Deserialize)]
pub struct Order {
    pub job: Job,
    pub trace: OsString,
    pub progress: OsString,
}

/// A `Progress` in a file that both processes map.
pub struct SharedProgress(memmap2::MmapRaw);

impl SharedProgress {
    pub fn map(file: &std::fs::File) -> std::io::Result<SharedProgress> {
        file.set_len(size_of::<Progress>() as u64)?;
        memmap2::MmapRaw::map_raw(file).map(SharedProgress)
    }

    pub fn get(&self) -> &Progress {
        // SAFETY: the mapping is aligned and large enough, and any bytes are a valid `Progress`.
        unsafe { &*self.0.as_ptr().cast() }
    }
}
