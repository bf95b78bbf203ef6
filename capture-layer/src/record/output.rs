//! Which file a process's trace goes to.

use crate::rendezvous;
use crate::settings::Settings;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use vkrepro_api::Error;
use vkrepro_format::container::Journal;

/// `T.vkr` becomes `T.1234.vkr`, then `T.1234.2.vkr` if a process runs another program.
fn with_process_id(path: &Path, attempt: u32) -> PathBuf {
    let again = if attempt > 1 { format!(".{attempt}") } else { String::new() };
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!(".{}{again}.", std::process::id()));
    name.push(path.extension().unwrap_or("vkr".as_ref()));
    path.with_file_name(name)
}

pub fn create(settings: &Settings, path: &Path, replace: bool) -> vkrepro_api::Result<Journal> {
    if settings.reads_contents() {
        Journal::create_large(path, replace)
    } else {
        Journal::create(path, replace)
    }
}

/// Only the first process under `vkrepro capture` replaces a file; no other ever does.
pub fn open(settings: &Settings) -> Result<(Journal, PathBuf), String> {
    let run_folder = settings.run_folder.as_deref().filter(|folder| folder.is_dir());
    let claimed = run_folder.map(rendezvous::claim);
    let numbered = (1..100).map(|attempt| (with_process_id(&settings.output, attempt), false));
    let plain = (claimed != Some(false)).then(|| (settings.output.clone(), claimed.is_some()));
    let mut attempts =
        plain.into_iter().chain(numbered).map(|(path, replace)| (create(settings, &path, replace), path));
    let opened = match attempts
        .find(|(made, _)| !matches!(made, Err(Error::Io(error)) if error.kind() == ErrorKind::AlreadyExists))
    {
        Some((Ok(journal), path)) => Ok((journal, path)),
        Some((Err(error), path)) => Err(format!("cannot write {}: {error}", path.display())),
        None => Err(format!("cannot find a free name like {}", settings.output.display())),
    };
    run_folder.into_iter().for_each(|folder| {
        rendezvous::announce(folder, opened.as_ref().map_or(Path::new(""), |(_, path)| path))
    });
    opened
}
