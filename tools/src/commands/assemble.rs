//! `assemble`.

use crate::cli::Assemble;
use crate::output::check_writable;
use crate::terminal::{count, quoted, size};
use anyhow::{Context, Result};
use std::io::Read;
use vkrepro_format::codec::lines;
use vkrepro_format::container::{FileSink, Writer};

pub fn run(args: &Assemble) -> Result<u8> {
    let name = || args.dump.display().to_string();
    let mut bytes = Vec::new();
    if args.dump == std::path::Path::new("-") {
        std::io::stdin().read_to_end(&mut bytes).map(drop)
    } else {
        std::fs::read(&args.dump).map(|read| bytes = read)
    }
    .with_context(name)?;
    check_writable(&args.output)?;
    let cannot_write = || format!("cannot write {}", args.output.display());
    let (mut writer, mut calls) =
        (Writer::new(FileSink::create(&args.output).with_context(cannot_write)?), 0);
    let text = vkrepro_format::text::decode(&bytes).with_context(name)?;
    for entry in lines::parse(&text) {
        let entry = entry.with_context(name)?;
        calls += u64::from(entry.as_call().is_some());
        writer.write(entry).with_context(cannot_write)?;
    }
    let written = writer.sink.finish().with_context(cannot_write)?;
    say!("wrote {} ({}, {})", quoted(&args.output), size(written), count(calls, "call"));
    Ok(0)
}
