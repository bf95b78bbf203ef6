//! Opens a trace however it arrives: as a file, on standard input, or packed for a bug tracker.

use anyhow::{Context, Result, bail};
use std::fs::File;
use std::io::{IsTerminal, Read, Seek};
use std::path::Path;
use tempfile::NamedTempFile;
use vkrepro_api::limits::UNPACKED_BYTES;
use vkrepro_edit::TraceFile;
use vkrepro_format::container::starts_like_trace;

/// A trace in a `.vkr.gz` in a `.zip` is as deep as trackers go.
const MOST_LAYERS: usize = 3;

fn is_packed(start: &[u8]) -> bool {
    start.starts_with(b"\x1f\x8b") || start.starts_with(b"PK")
}

fn first_bytes(source: &mut impl Read) -> std::io::Result<Vec<u8>> {
    let mut start = Vec::new();
    source.take(8).read_to_end(&mut start)?;
    Ok(start)
}

/// Copies a stream to a file, unless its first bytes already show that it is no trace.
fn spool(mut source: impl Read) -> Result<NamedTempFile> {
    let (start, mut file) = (first_bytes(&mut source)?, NamedTempFile::new()?);
    let rest = if is_packed(&start) || starts_like_trace(&start) { UNPACKED_BYTES } else { 0 };
    match std::io::copy(&mut start.chain(source.take(rest)), &mut file) {
        Ok(size) if size > UNPACKED_BYTES => {
            bail!("it unpacks to more than the limit of {UNPACKED_BYTES} bytes")
        }
        // What came before the cut is read as a cut-off trace.
        Err(error) if error.kind() != std::io::ErrorKind::UnexpectedEof => {
            Err(error).context("it cannot be unpacked")
        }
        _ => Ok(file),
    }
}

fn unzip(file: File) -> Result<NamedTempFile> {
    let mut archive = zip::ZipArchive::new(file).context("the zip file cannot be read")?;
    let mut traces = Vec::new();
    for index in 0..archive.len() {
        let mut member = archive.by_index(index).context("the zip file cannot be read")?;
        let start = first_bytes(&mut member).unwrap_or_default();
        if start.len() == 8 && starts_like_trace(&start)
            || member.name().ends_with(".vkr.gz") && is_packed(&start)
        {
            traces.push((index, member.name().to_string()));
        }
    }
    match &traces[..] {
        [] => bail!("the zip file holds no vkrepro trace"),
        [(index, _)] => spool(archive.by_index(*index)?),
        _ => bail!(
            "the zip file holds several traces ({}); unpack it and name one",
            traces.iter().map(|(_, name)| name.as_str()).collect::<Vec<_>>().join(", ")
        ),
    }
}

/// `-` is standard input.
pub fn open(name: &Path) -> Result<TraceFile> {
    unpack(name).with_context(|| name.display().to_string())
}

/// `open`, with a message if part of the trace is missing.
pub fn open_and_warn(name: &Path) -> Result<TraceFile> {
    let input = open(name)?;
    input
        .trace
        .warning()
        .into_iter()
        .for_each(|warning| say!("warning: {}: {warning}", crate::terminal::quoted(name)));
    Ok(input)
}

fn unpack(name: &Path) -> Result<TraceFile> {
    let mut unpacked = match name.metadata() {
        _ if name == "-" && std::io::stdin().is_terminal() => {
            bail!("standard input is a terminal, not a trace")
        }
        _ if name == "-" => Some(spool(std::io::stdin().lock())?),
        Ok(found) if !found.is_file() && !found.is_dir() => Some(spool(File::open(name)?)?),
        _ => None,
    };
    for _ in 0..MOST_LAYERS {
        let mut file = File::open(unpacked.as_ref().map_or(name, NamedTempFile::path))?;
        let start = first_bytes(&mut file).unwrap_or_default();
        if !is_packed(&start) {
            break;
        }
        file.rewind()?;
        unpacked = Some(if start.starts_with(b"PK") {
            unzip(file)?
        } else {
            spool(flate2::read::MultiGzDecoder::new(file))?
        });
    }
    // Another process has its own /dev/stdin, so it is given the file's real name.
    let path = unpacked.as_ref().map_or(name, NamedTempFile::path).canonicalize()?;
    TraceFile::open(name, &path, unpacked)
}
