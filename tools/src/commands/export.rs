//! `export`.

use crate::cli::Export;
use crate::input;
use crate::output::write_file;
use crate::terminal::{plain, quoted};
use anyhow::{Context, Result};
use std::path::Path;
use vkrepro_edit::export::c_program;

pub fn run(args: &Export) -> Result<u8> {
    let (input, folder) = (input::open_and_warn(&args.trace)?, args.output.as_path());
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
    let program = c_program(&input.trace, staged.path(), plain).with_context(name)?;
    std::fs::create_dir_all(folder).with_context(cannot_write)?;
    for file in std::fs::read_dir(staged.path())? {
        let file = file?;
        std::fs::create_dir_all(folder.join("data"))
            .and_then(|()| std::fs::rename(file.path(), folder.join("data").join(file.file_name())))
            .with_context(cannot_write)?;
    }
    program.sources.iter().try_for_each(|(name, text)| write_file(&folder.join(name), text.as_bytes()))?;
    program.notes.iter().for_each(|note| say!("note: {}", plain(note)));
    say!(
        "wrote {}; next: cd {} && cc main.c -lvulkan && ./a.out",
        quoted(&folder.join("main.c")),
        quoted(folder)
    );
    Ok(0)
}
