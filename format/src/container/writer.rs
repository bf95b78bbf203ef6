//! Turns entries into records, and batches of records into blocks.

use super::block::{Kind, Packer};
use super::filter::Sampler;
use super::index::{Index, Listing, Sorted, Tally};
use super::layout::{BATCH_BYTES, END_MAGIC, header};
use super::names::unused_beside;
use super::record::{self, CallBuffer, LARGEST_PLAIN};
use super::{chunks, os};
use std::io::Write;
use std::path::{Path, PathBuf};
use tempfile::{NamedTempFile, TempPath};
use vkrepro_api::wire::{self, put_number, take_number};
use vkrepro_api::{Call, Result, invalid, limits};
use vkrepro_tracking::{Data, Entry, Piece};

/// Less than this is not worth a chunk of its own.
const LARGEST_INLINE: usize = 256;
/// Data up to this size is taken to compress as the data before it did.
const LARGEST_ALIKE: usize = 64 << 10;
const FILE_LEVEL: i32 = 3;

/// Where a writer's records go.
pub trait Sink {
    /// Appends one or more whole records, given in two parts.
    fn append(&mut self, head: &[u8], body: &[u8]) -> Result<()>;
}

pub struct Writer<S> {
    pub sink: S,
    known: chunks::Known,
    sampler: Option<Sampler>,
    appended: u64,
    call: CallBuffer,
    head: Vec<u8>,
}

impl<S: Sink> Writer<S> {
    pub fn new(sink: S) -> Self {
        let (known, call, head) = Default::default();
        Writer { sink, known, sampler: None, appended: 0, call, head }
    }

    /// The bytes of all records so far, before compression.
    pub fn appended(&self) -> u64 {
        self.appended
    }

    /// About how much storing `bytes` would add to the file, unless that is more than `most`.
    pub fn estimate(&mut self, bytes: &[u8], most: u64) -> Result<Option<u64>> {
        let sampler = match &mut self.sampler {
            Some(sampler) => sampler,
            none => none.insert(Sampler::new()?),
        };
        if bytes.len() > LARGEST_ALIKE {
            sampler.restart();
        }
        let mut sum = 0;
        for chunk in chunks::cut(bytes).filter(|chunk| !chunks::is_zero(chunk) && !self.known.has(chunk)) {
            sum += sampler.choose(chunk)?.1;
            if sum > most {
                return Ok(None);
            }
        }
        Ok(Some(sum))
    }

    /// Stores whatever part of `bytes` the trace does not hold yet.
    pub fn store(&mut self, bytes: &[u8]) -> Result<Data> {
        let mut pieces = Vec::new();
        for chunk in chunks::cut(bytes) {
            match (chunks::is_zero(chunk), pieces.last_mut()) {
                (true, Some(Piece::Zeros(run))) => *run += chunk.len() as u64,
                (true, _) => pieces.push(Piece::Zeros(chunk.len() as u64)),
                _ if chunk.len() <= LARGEST_INLINE => pieces.push(Piece::Inline(chunk.to_vec())),
                _ => {
                    let (number, new) = self.known.number(chunk);
                    if new {
                        self.append(record::CHUNK, chunk)?;
                    }
                    pieces.push(Piece::Chunk(number));
                }
            }
        }
        Ok(Data { len: bytes.len() as u64, pieces })
    }

    /// Writes an entry whose data is in memory, or was stored by this writer.
    pub fn write(&mut self, mut entry: Entry) -> Result<()> {
        for data in entry.data_mut() {
            if let [Piece::Inline(bytes)] = &data.pieces[..] {
                *data = self.store(bytes)?;
            }
        }
        let mut body = Vec::new();
        let kind = match &entry {
            Entry::Call(call) => return self.write_call(call),
            Entry::HostWrite(write) => record::serialize(write, &mut body).map(|()| record::HOST_WRITE),
            Entry::Restore(snapshot) => record::serialize(snapshot, &mut body).map(|()| record::RESTORE),
            Entry::Check(snapshot) => record::serialize(snapshot, &mut body).map(|()| record::CHECK),
            Entry::ImageFacts(facts) => record::serialize(facts, &mut body).map(|()| record::IMAGE_FACTS),
            Entry::Fact(fact) => record::serialize(fact, &mut body).map(|()| record::FACT),
        }?;
        self.write_record(kind, &body)
    }

    pub fn write_call(&mut self, call: &Call) -> Result<()> {
        let mut buffer = std::mem::take(&mut self.call);
        buffer.encode(call);
        let written = self.write_encoded_call(buffer.body());
        self.call = buffer;
        written
    }

    pub fn write_encoded_call(&mut self, body: &[u8]) -> Result<()> {
        self.write_record(record::CALL, body)
    }

    /// The record for an encoded call, not yet appended, with its bulk stored.
    pub fn call_record(&mut self, body: &[u8]) -> Result<Vec<u8>> {
        let packed = self.pack(record::CALL, body)?;
        let (kind, body) =
            packed.as_ref().map_or((record::CALL, body), |packed| (record::PACKED | record::CALL, packed));
        let mut whole = Vec::with_capacity(body.len() + 4);
        wire::put_head(&mut whole, kind, body.len());
        whole.extend_from_slice(body);
        Ok(whole)
    }

    fn write_record(&mut self, kind: u8, body: &[u8]) -> Result<()> {
        match self.pack(kind, body)? {
            Some(packed) => self.append(record::PACKED | kind, &packed),
            None => self.append(kind, body),
        }
    }

    /// A packed body starts with the call's id, or 0, so that it can be counted unread.
    fn pack(&mut self, kind: u8, body: &[u8]) -> Result<Option<Vec<u8>>> {
        let limit = if kind == record::FACT { limits::FACT_BYTES } else { limits::RECORD_BYTES };
        if body.len() as u64 > limit {
            invalid!("a record of {} bytes is over the limit of {limit}", body.len());
        }
        if body.len() <= LARGEST_PLAIN || kind == record::FACT {
            return Ok(None);
        }
        let mut packed = Vec::new();
        put_number(&mut packed, if kind == record::CALL { take_number(&mut &body[..])? } else { 0 });
        record::serialize(&self.store(body)?, &mut packed)?;
        Ok(Some(packed))
    }

    fn append(&mut self, kind: u8, body: &[u8]) -> Result<()> {
        self.appended += body.len() as u64;
        self.head.clear();
        wire::put_head(&mut self.head, kind, body.len());
        self.sink.append(&self.head, body)
    }
}

/// Compresses batches into blocks and keeps their index.
pub(super) struct Blocks {
    pub packer: Packer,
    sorted: Sorted,
    pub tally: Tally,
    pub listings: Vec<Listing>,
    packed: Vec<u8>,
}

impl Blocks {
    pub fn new(level: i32) -> Result<Blocks> {
        let packer = Packer::new(level)?;
        Ok(Blocks {
            packer,
            sorted: Sorted::default(),
            tally: Tally::default(),
            listings: Vec::new(),
            packed: Vec::new(),
        })
    }

    /// A block of the batch's chunks, if it has any, and always one of its other records.
    pub fn pack(&mut self, batch: &[u8]) -> Result<&[u8]> {
        self.sorted.refill(batch, &mut self.tally)?;
        self.packed.clear();
        let chunks = (Kind::Chunks, &self.sorted.chunks, self.sorted.chunk_count);
        for (kind, bytes, chunks) in [chunks, (Kind::Records, &self.sorted.records, 0)] {
            if kind == Kind::Records || chunks > 0 {
                let start = self.packed.len();
                self.packer.pack(kind, bytes, &mut self.packed)?;
                self.listings.push(Listing {
                    kind,
                    stored_bytes: (self.packed.len() - start) as u32,
                    chunks,
                });
            }
        }
        Ok(&self.packed)
    }

    /// The index block and the footer.
    pub fn tail(&mut self) -> Result<Vec<u8>> {
        let (mut index, mut tail) = (Vec::new(), Vec::new());
        record::serialize(
            &Index { blocks: self.listings.clone(), summary: self.tally.summary() },
            &mut index,
        )?;
        self.packer.pack(Kind::Index, &index, &mut tail)?;
        let length = tail.len() as u64;
        Ok([&tail[..], &length.to_le_bytes(), END_MAGIC].concat())
    }
}

/// A new file beside `path`, to take its place once it is whole.
pub fn staged_file(path: &Path) -> std::io::Result<NamedTempFile> {
    if path.metadata().is_ok_and(|existing| !existing.is_file()) {
        return Err(std::io::Error::other("it is not a regular file"));
    }
    let own = std::path::absolute(unused_beside(path))?;
    let opened = std::fs::File::options().read(true).write(true).create_new(true).open(&own);
    Ok(NamedTempFile::from_parts(opened.map_err(|error| error.kind())?, TempPath::try_from_path(own)?))
}

/// Gives a staged file its name, also while the one that has it is being read.
pub fn put_in_place(staged: NamedTempFile, path: &Path) -> std::io::Result<std::fs::File> {
    staged.persist(path).or_else(|tempfile::PersistError { error, file }| {
        os::replace_in_use(path, error, || file.persist(path).map_err(|failure| failure.error))
    })
}

/// Writes a trace that appears under its name only when it is finished.
pub struct FileSink {
    file: NamedTempFile,
    path: PathBuf,
    pub(super) blocks: Blocks,
    batch: Vec<u8>,
    size: u64,
}

impl FileSink {
    pub fn create(path: &Path) -> Result<FileSink> {
        let (file, blocks) = (staged_file(path)?, Blocks::new(FILE_LEVEL)?);
        let mut sink = FileSink { file, path: path.into(), blocks, batch: Vec::new(), size: 0 };
        sink.put(&header(0))?;
        Ok(sink)
    }

    pub(super) fn put(&mut self, bytes: &[u8]) -> Result<()> {
        Self::put_to(&mut self.file, &mut self.size, bytes)
    }

    fn put_to(file: &mut NamedTempFile, size: &mut u64, bytes: &[u8]) -> Result<()> {
        *size += bytes.len() as u64;
        os::check_size_limit(*size)?;
        Ok(file.as_file_mut().write_all(bytes)?)
    }

    fn flush(&mut self) -> Result<()> {
        if !self.batch.is_empty() {
            Self::put_to(&mut self.file, &mut self.size, self.blocks.pack(&self.batch)?)?;
            self.batch.clear();
        }
        Ok(())
    }

    /// Returns the file's size.
    pub fn finish(mut self) -> Result<u64> {
        self.flush()?;
        let tail = self.blocks.tail()?;
        self.put(&tail)?;
        put_in_place(self.file, &self.path)?;
        Ok(self.size)
    }
}

impl Sink for FileSink {
    fn append(&mut self, head: &[u8], body: &[u8]) -> Result<()> {
        if self.batch.len() + head.len() + body.len() > BATCH_BYTES {
            self.flush()?;
        }
        self.batch.extend_from_slice(head);
        self.batch.extend_from_slice(body);
        Ok(())
    }
}
