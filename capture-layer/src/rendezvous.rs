//! The small files through which the layer and the `vkrepro` command hear from each other.

use crate::os;
use memmap2::MmapRaw;
use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

const WORDS: usize = 2;

/// Numbers in a shared mapping, which cost no system call to change and outlive a kill.
pub(crate) struct Words {
    map: MmapRaw,
    _lock: File,
    path: PathBuf,
}

impl Words {
    fn create(path: PathBuf) -> io::Result<Words> {
        let mut file = File::options().read(true).write(true).create(true).truncate(false).open(&path)?;
        file.try_lock()?;
        file.write_all(&[0; 8 * WORDS])?;
        Ok(Words { map: MmapRaw::map_raw(&file)?, _lock: file, path })
    }

    /// For the frames and submissions that this process has seen.
    pub fn progress(run_folder: &Path) -> io::Result<Words> {
        Words::create(run_folder.join(format!("{}.progress", std::process::id())))
    }

    /// For `vkrepro trigger` to set. Processes in two containers may have the same id.
    pub fn trigger() -> io::Result<Words> {
        let folder = os::private_folder()?;
        let named =
            |suffix: String| Words::create(folder.join(format!("{}{suffix}.trigger", std::process::id())));
        (2..10).fold(named(String::new()), |made, again| made.or_else(|_| named(format!(".{again}"))))
    }

    pub fn word(&self, at: usize) -> &AtomicU64 {
        // SAFETY: the mapping is aligned, has `WORDS` words, and lives as long as `self`.
        let words: &[AtomicU64; WORDS] = unsafe { &*self.map.as_ptr().cast() };
        &words[at]
    }

    pub fn set(&self, values: [u64; WORDS]) {
        values.into_iter().enumerate().for_each(|(at, value)| self.word(at).store(value, Ordering::Relaxed));
    }

    pub fn remove(&self) {
        fs::remove_file(&self.path).ok();
    }
}

/// Whether this process is the first of its run to ask, and so gets the plain output name.
pub(crate) fn claim(run_folder: &Path) -> bool {
    File::create_new(run_folder.join("claimed")).is_ok()
}

/// Says which trace this process writes, or with an empty path, that it could not.
pub(crate) fn announce(run_folder: &Path, trace: &Path) {
    fs::write(run_folder.join(format!("{}.trace", std::process::id())), trace.as_os_str().as_encoded_bytes())
        .ok();
}

/// Says what this process has not been shown, once it has asked what a device offers.
pub(crate) fn note_hidden(run_folder: &Path, names: impl FnOnce() -> Vec<String>) {
    if let Ok(mut file) = File::create_new(run_folder.join(format!("{}.hidden", std::process::id()))) {
        let program = std::env::current_exe().unwrap_or_default();
        file.write_all(
            &[names().join(" ").as_bytes(), b"\n", program.as_os_str().as_encoded_bytes()].concat(),
        )
        .ok();
    }
}

/// The executable of each process of a run that asked what a device offers, with what it was not shown.
pub fn hidden(run_folder: &Path) -> Vec<(PathBuf, Vec<String>)> {
    let parse = |(_, file): (u32, PathBuf)| {
        let mut names = fs::read(file).ok()?;
        let program = names.split_off(names.iter().position(|byte| *byte == b'\n')? + 1);
        Some((
            os::path_from_bytes(program),
            String::from_utf8(names).ok()?.split_whitespace().map(String::from).collect(),
        ))
    };
    files(run_folder, "hidden").into_iter().filter_map(parse).collect()
}

/// Where the trace that is to replace another grows under `--last`. A killed program leaves it behind.
pub fn successor_of(trace: &Path) -> PathBuf {
    trace.with_file_name(
        [".".as_ref(), trace.file_name().unwrap_or_default(), ".next".as_ref()].join("".as_ref()),
    )
}

/// What the processes of one `vkrepro capture` have left in its folder.
#[derive(Default)]
pub struct Report {
    /// Each process with its trace.
    pub traces: Vec<(u32, PathBuf)>,
    /// Whether a process could not write its trace, and has said why.
    pub failed: bool,
    /// The most frames and submissions that any process reached; `None` if none made a device.
    pub progress: Option<[u64; 2]>,
}

fn files(folder: &Path, extension: &str) -> Vec<(u32, PathBuf)> {
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let paths = paths.filter(|path| path.extension().is_some_and(|own| own == extension));
    let mut found: Vec<_> = paths
        .filter_map(|path| Some((path.file_stem()?.to_str()?.split('.').next()?.parse().ok()?, path)))
        .collect();
    found.sort();
    found
}

impl Report {
    pub fn read(run_folder: &Path) -> Report {
        let mut report = Report::default();
        for (process, file) in files(run_folder, "trace") {
            match fs::read(file).unwrap_or_default() {
                path if path.is_empty() => report.failed = true,
                path => report.traces.push((process, os::path_from_bytes(path))),
            }
        }
        for (_, file) in files(run_folder, "progress") {
            let bytes = fs::read(file).unwrap_or_default();
            let most = report.progress.get_or_insert_default();
            most.iter_mut()
                .zip(bytes.as_chunks().0)
                .for_each(|(most, word)| *most = u64::from_le_bytes(*word).max(*most));
        }
        report
    }
}

/// Whether a process still holds one of these files. Its id would not tell, if it is in a container.
fn is_held(file: &File) -> bool {
    matches!(file.try_lock(), Err(TryLockError::WouldBlock))
}

/// Whether a process of a `Report` is still there.
pub fn is_running(run_folder: &Path, process: u32) -> bool {
    File::open(run_folder.join(format!("{process}.progress"))).is_ok_and(|file| is_held(&file))
}

/// Triggers this user's waiting processes, or just `only`, and returns their ids.
pub fn trigger(only: Option<u32>) -> io::Result<Vec<u32>> {
    let (mut triggered, ids) = (Vec::new(), only.map(|id| [id, os::innermost_id(id)]));
    for (process, path) in os::private_folders()?.iter().flat_map(|folder| files(folder, "trigger")) {
        let is_ours =
            path.symlink_metadata().is_ok_and(|found| found.is_file() && found.len() == 8 * WORDS as u64);
        let Some(file) = is_ours.then(|| File::options().read(true).write(true).open(&path).ok()).flatten()
        else {
            continue;
        };
        if !is_held(&file) {
            fs::remove_file(&path).ok();
        } else if ids.is_none_or(|ids| ids.contains(&process)) {
            // On Windows only a mapping gets past the lock.
            Words { map: MmapRaw::map_raw(&file)?, _lock: file, path }.set([1, 0]);
            triggered.push(only.unwrap_or(process));
        }
    }
    Ok(triggered)
}

pub use os::{data_folder, private_folder};
