//! Which file a process's trace goes to.

use crate::message::say;
use crate::settings::Settings;
use crate::{os, rendezvous};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use vkrepro_api::Error;
use vkrepro_format::container::{Journal, staged_file};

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

/// A game's own folder is often read-only, and a container may lack the one that was asked for or lose it at its end.
fn lasting_place(settings: &Settings) -> Option<PathBuf> {
    let is_lost = |path: &Path| staged_file(path).is_err() || path.parent().is_some_and(os::vanishes);
    if settings.is_output_chosen && !os::is_in_container() || !is_lost(&settings.output) {
        return None;
    }
    let folder = os::data_folder()?.join("vkrepro").join("traces");
    std::fs::create_dir_all(&folder).ok()?;
    let other = Some(folder.join(settings.output.file_name()?)).filter(|other| !is_lost(other))?;
    say(format!(
        "{} cannot be kept from here, so the trace goes to {}",
        settings.output.display(),
        folder.display()
    ));
    Some(other)
}

/// Only the first process under `vkrepro capture` replaces a file; no other ever does.
pub fn open(settings: &Settings) -> Result<(Journal, PathBuf), String> {
    let run_folder = settings.run_folder.as_deref().filter(|folder| folder.is_dir());
    let claimed = run_folder.map(rendezvous::claim);
    let output = lasting_place(settings).unwrap_or_else(|| settings.output.clone());
    let numbered = (1..100).map(|attempt| (with_process_id(&output, attempt), false));
    let plain =
        (claimed != Some(false)).then(|| (output.clone(), claimed.is_some() && output == settings.output));
    let mut attempts =
        plain.into_iter().chain(numbered).map(|(path, replace)| (create(settings, &path, replace), path));
    let opened = match attempts
        .find(|(made, _)| !matches!(made, Err(Error::Io(error)) if error.kind() == ErrorKind::AlreadyExists))
    {
        Some((Ok(journal), path)) => Ok((journal, path)),
        Some((Err(error), path)) => Err(format!("cannot write {}: {error}", path.display())),
        None => Err(format!("cannot find a free name like {}", output.display())),
    };
    run_folder.into_iter().for_each(|folder| {
        rendezvous::announce(folder, opened.as_ref().map_or(Path::new(""), |(_, path)| path))
    });
    opened
}
