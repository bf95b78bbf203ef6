//! Opens a trace, whole or not, and reads its entries and data through a bounded cache.

use super::block::{Block, Kind};
use super::index::{Index, Listing, Sorted, Summary, Tally};
use super::journal;
use super::layout::{END_MAGIC, FOOTER_BYTES, FORMAT_VERSION, HEADER_BYTES, number};
use super::writer::{FileSink, Sink, Writer};
use super::{progress, record};
use std::collections::VecDeque;
use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, Mutex, mpsc};
use vkrepro_api::{Error, Result, invalid, limits, wire, work};
use vkrepro_tracking::{Data, Ending, Entry, Fact, Piece};

/// Decompressed bytes of chunk blocks that a reader keeps.
const CACHE_BYTES: usize = 64 << 20;

type Bytes = Arc<dyn AsRef<[u8]> + Send + Sync>;

#[derive(Clone)]
enum Source {
    File {
        offset: usize,
        kind: Kind,
    },
    /// Recovered from the journal.
    Memory(Arc<Vec<u8>>),
}

struct ChunkBlock {
    bytes: Arc<Vec<u8>>,
    chunks: Vec<Range<usize>>,
}

impl ChunkBlock {
    /// The memory that it takes.
    fn weight(&self) -> usize {
        self.bytes.len() + size_of_val(&self.chunks[..])
    }
}

pub struct Trace {
    file: Bytes,
    records: Vec<Source>,
    /// Each block with the number of the chunk after its last.
    chunks: Vec<(Source, u64)>,
    cache: Mutex<VecDeque<(usize, Arc<ChunkBlock>)>>,
    listings: Vec<Listing>,
    summary: Summary,
    warning: Option<String>,
    journal: bool,
}

impl Source {
    fn offset(&self) -> u64 {
        if let Source::File { offset, .. } = self { *offset as u64 } else { HEADER_BYTES as u64 }
    }

    fn unpack(&self, file: &[u8]) -> Result<Arc<Vec<u8>>> {
        let (offset, kind) = match self {
            Source::Memory(bytes) => return Ok(bytes.clone()),
            Source::File { offset, kind } => (*offset, *kind),
        };
        let unpack = || match Block::parse(file.get(offset..).unwrap_or_default())? {
            Some(block) if block.kind == kind => block.unpack().map(Arc::new),
            _ => invalid!("the block is not the one that the index lists"),
        };
        unpack().map_err(|error| error.at_offset(offset as u64))
    }
}

impl Trace {
    pub fn open(path: &Path) -> Result<Trace> {
        let file = std::fs::File::open(path)?;
        if file.metadata()?.is_dir() {
            return Err(Error::Foreign(": it is a folder"));
        }
        // SAFETY: a capture that is still running only appends, or writes to the journal, which is
        // copied out at once; every read checks its bounds.
        Trace::parse(Arc::new(unsafe { memmap2::Mmap::map(&file) }?))
    }

    pub fn from_bytes(bytes: Vec<u8>) -> Result<Trace> {
        Trace::parse(Arc::new(bytes))
    }

    /// A trace of nothing, which can load only data that is in memory.
    pub fn empty() -> Trace {
        Trace {
            file: Arc::new([]),
            records: Vec::new(),
            chunks: Vec::new(),
            cache: Mutex::default(),
            listings: Vec::new(),
            summary: Summary::default(),
            warning: None,
            journal: false,
        }
    }

    fn parse(file: Bytes) -> Result<Trace> {
        let shared = file.clone();
        let bytes = (*shared).as_ref();
        let first_block = read_header(bytes)?;
        let mut trace = Trace { file, journal: first_block > HEADER_BYTES, ..Trace::empty() };
        match read_index(bytes).filter(|_| !trace.journal) {
            Some(index) => {
                index.blocks.iter().fold(first_block, |offset, listing| trace.list(offset, *listing));
                trace.summary = index.summary;
            }
            None => trace.summary = trace.scan(bytes, first_block)?.summary(),
        }
        Ok(trace)
    }

    /// Returns the offset after the block.
    fn list(&mut self, offset: usize, listing: Listing) -> usize {
        self.add(Source::File { offset, kind: listing.kind }, listing.kind, listing.chunks);
        self.listings.push(listing);
        offset + listing.stored_bytes as usize
    }

    fn add(&mut self, source: Source, kind: Kind, chunks: u32) {
        match kind {
            Kind::Chunks => {
                self.chunks.push((source, self.chunks.last().map_or(0, |last| last.1) + u64::from(chunks)))
            }
            _ => self.records.push(source),
        }
    }

    /// Rebuilds the index from the blocks and the journal.
    fn scan(&mut self, bytes: &[u8], first_block: usize) -> Result<Tally> {
        let (mut offset, _pass) = (first_block, work::Pass::over(bytes.len() as u64));
        let (mut tally, mut sorted) = (Tally::default(), Sorted::default());
        let mut waiting = None;
        let mut reached_index = false;
        loop {
            let at = offset
                + waiting
                    .as_ref()
                    .map_or(0, |(listing, _): &(Listing, Vec<u8>)| listing.stored_bytes as usize);
            let damaged = |error: Error| error.at_offset(at as u64);
            let Some(block) = Block::parse(bytes.get(at..).unwrap_or_default()).map_err(damaged)? else {
                break;
            };
            if block.kind == Kind::Index {
                reached_index = true;
                break;
            }
            let unpacked = block.unpack().map_err(damaged)?;
            work::spend_on_bytes(unpacked.len() as u64)?;
            let listing = Listing { kind: block.kind, stored_bytes: block.stored_bytes() as u32, chunks: 0 };
            // A block of chunks counts only with the block of records that ends its batch.
            if block.kind == Kind::Chunks && waiting.is_none() {
                waiting = Some((listing, unpacked));
                continue;
            }
            for (listing, unpacked) in waiting.take().into_iter().chain([(listing, unpacked)]) {
                sorted.refill(&unpacked, &mut tally).map_err(damaged)?;
                offset = self.list(offset, Listing { chunks: sorted.chunk_count, ..listing });
            }
        }
        let copy = bytes.get(..first_block).filter(|_| self.journal).map(<[u8]>::to_vec);
        let Some(batches) =
            copy.as_deref().and_then(|copy| journal::recover(copy, self.records.len() as u64))
        else {
            self.warning = Some(match reached_index {
                true => format!(
                    "the index at byte offset {offset} is cut off or damaged; the calls were read without it"
                ),
                false => {
                    format!("the trace is cut off; it was read up to byte offset {}", offset.min(bytes.len()))
                }
            });
            return Ok(tally);
        };
        for batch in batches {
            sorted.refill(batch, &mut tally).map_err(|error| error.at_offset(HEADER_BYTES as u64))?;
            self.add(Source::Memory(Arc::new(sorted.chunks.clone())), Kind::Chunks, sorted.chunk_count);
            self.add(Source::Memory(Arc::new(sorted.records.clone())), Kind::Records, 0);
        }
        Ok(tally)
    }

    fn bytes(&self) -> &[u8] {
        (*self.file).as_ref()
    }

    /// The version of the format that the file has.
    pub fn version(&self) -> u32 {
        self.bytes().get(8..12).map_or(FORMAT_VERSION, |version| number(version) as u32)
    }

    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// Set if some of the file is missing.
    pub fn warning(&self) -> Option<&str> {
        self.warning.as_deref()
    }

    /// Whether the program left the file without finishing it.
    pub fn has_journal(&self) -> bool {
        self.journal
    }

    pub fn ending(&self) -> Option<Ending> {
        self.summary.ending().cloned().or(self.journal.then_some(Ending::Died))
    }

    pub fn size(&self) -> u64 {
        self.bytes().len() as u64
    }

    /// The file's bytes that hold bulk data, and those that hold all other records.
    pub fn stored_bytes(&self) -> (u64, u64) {
        let sum = |kind| {
            self.listings.iter().filter(|one| one.kind == kind).map(|one| u64::from(one.stored_bytes)).sum()
        };
        (sum(Kind::Chunks), sum(Kind::Records))
    }

    /// Tests every block's checksum, so that damage is found before anything has run.
    pub fn verify(&self) -> Result<()> {
        let sources = self.records.iter().chain(self.chunks.iter().map(|(source, _)| source));
        sources.filter(|source| matches!(source, Source::File { .. })).try_for_each(|source| {
            let block = Block::parse(self.bytes().get(source.offset() as usize..).unwrap_or_default());
            let verified = block.and_then(|block| {
                block.map_or_else(|| invalid!("the block runs past the end"), |block| block.verify())
            });
            verified.map_err(|error| error.at_offset(source.offset()))
        })
    }

    /// Rewrites a trace that still has its journal as a finished one, and says how it ended.
    pub fn seal(&self, path: &Path, ending: Ending) -> Result<()> {
        let mut sink = FileSink::create(path)?;
        let mut offset = read_header(self.bytes())?;
        let mut sorted = Sorted::default();
        for listing in &self.listings {
            let end = offset + listing.stored_bytes as usize;
            sorted.refill(
                &Source::File { offset, kind: listing.kind }.unpack(self.bytes())?,
                &mut sink.blocks.tally,
            )?;
            sink.put(self.bytes().get(offset..end).unwrap_or_default())?;
            sink.blocks.listings.push(*listing);
            offset = end;
        }
        for source in self.chunks.iter().map(|(source, _)| source).chain(&self.records) {
            if let Source::Memory(records) = source {
                sink.append(&[], records)?;
            }
        }
        let mut writer = Writer::new(sink);
        if self.summary.ending().is_none() {
            writer.write(Entry::Fact(Fact::End(ending)))?;
        }
        writer.sink.finish().map(drop)
    }

    pub fn load(&self, data: &Data) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.load_into(data, &mut bytes)?;
        Ok(bytes)
    }

    pub fn load_into(&self, data: &Data, bytes: &mut Vec<u8>) -> Result<()> {
        bytes.clear();
        check_length(data)?;
        if data.len > limits::DATA_BYTES || bytes.try_reserve(data.len as usize).is_err() {
            invalid!(
                "{} bytes of data are more than this machine or the limit of {} allows",
                data.len,
                limits::DATA_BYTES
            );
        }
        work::spend_on_bytes(data.len)?;
        for piece in &data.pieces {
            let room = data.len - bytes.len() as u64;
            match piece {
                Piece::Zeros(count) if *count <= room => bytes.resize(bytes.len() + *count as usize, 0),
                Piece::Inline(inline) if inline.len() as u64 <= room => bytes.extend_from_slice(inline),
                Piece::Chunk(number) => {
                    let (block, range) = self.chunk(*number)?;
                    if range.len() as u64 > room {
                        invalid!("data is longer than its stated {} bytes", data.len);
                    }
                    bytes.extend_from_slice(&block.bytes[range]);
                }
                _ => invalid!("data is longer than its stated {} bytes", data.len),
            }
        }
        if bytes.len() as u64 != data.len {
            invalid!("data is shorter than its stated {} bytes", data.len);
        }
        Ok(())
    }

    fn chunk(&self, number: u64) -> Result<(Arc<ChunkBlock>, Range<usize>)> {
        let at = self.chunks.partition_point(|(_, end)| *end <= number);
        let Some((source, _)) = self.chunks.get(at) else { invalid!("chunk {number} is not in the trace") };
        let first = at.checked_sub(1).map_or(0, |before| self.chunks[before].1);
        let mut cache = self.cache.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        let cached = cache.iter().position(|(block, _)| *block == at).and_then(|place| cache.remove(place));
        let block = match cached {
            Some((_, block)) => block,
            None => {
                while cache.iter().map(|(_, block)| block.weight()).sum::<usize>() > CACHE_BYTES
                    || cache.len() > 256
                {
                    cache.pop_back();
                }
                let bytes = source.unpack(self.bytes())?;
                work::spend_on_bytes(bytes.len() as u64)?;
                Arc::new(list_chunks(bytes).map_err(|error| error.at_offset(source.offset()))?)
            }
        };
        cache.push_front((at, block.clone()));
        match block.chunks.get((number - first) as usize).cloned() {
            Some(range) => Ok((block, range)),
            None => {
                Err(Error::Damaged { offset: source.offset(), what: format!("chunk {number} is missing") })
            }
        }
    }

    pub fn cursor(&self) -> Cursor<'_> {
        let share = |first: usize, step: usize| {
            let (file, sources) =
                (self.file.clone(), self.records.clone().into_iter().skip(first).step_by(step));
            sources.map(move |source| (source.offset(), source.unpack((*file).as_ref())))
        };
        let blocks: Box<dyn Iterator<Item = Unpacked>> = if self.records.len() > UNPACKERS {
            let unpackers: [_; UNPACKERS] = std::array::from_fn(|nth| {
                let (blocks, (sender, receiver)) = (share(nth, UNPACKERS), mpsc::sync_channel(1));
                std::thread::spawn(move || blocks.map_while(|block| sender.send(block).ok()).count());
                receiver
            });
            Box::new((0..UNPACKERS).cycle().map_while(move |nth| unpackers[nth].recv().ok()))
        } else {
            Box::new(share(0, 1))
        };
        let (block, unpacked, _pass) = (Arc::default(), Vec::new(), work::Pass::over(self.size()));
        Cursor { trace: self, blocks, block, block_offset: 0, at: 0, unpacked, _pass }
    }

    /// Every entry, decoded. It ends after the first error.
    pub fn entries(&self) -> impl Iterator<Item = Result<Entry>> + '_ {
        let mut cursor = Some(self.cursor());
        std::iter::from_fn(move || {
            let reading = cursor.as_mut()?;
            let entry = match reading.read().transpose()? {
                Ok(Record::Call(bytes)) => {
                    wire::decode(bytes).map(Entry::Call).map_err(|error| reading.locate(error))
                }
                Ok(Record::Other(entry)) => Ok(*entry),
                Err(error) => Err(error),
            };
            cursor.take_if(|_| entry.is_err());
            Some(entry)
        })
    }
}

/// Refuses data whose pieces cannot add up to its length, before any memory is taken for it.
fn check_length(data: &Data) -> Result<()> {
    let total = |chunk_bytes: u64| {
        let bytes = |piece: &Piece| match piece {
            Piece::Zeros(count) => *count,
            Piece::Inline(inline) => inline.len() as u64,
            Piece::Chunk(_) => chunk_bytes,
        };
        data.pieces.iter().map(bytes).fold(0, u64::saturating_add)
    };
    if total(0) > data.len {
        invalid!("data is longer than its stated {} bytes", data.len);
    }
    if total(limits::BLOCK_BYTES) < data.len {
        invalid!("data is shorter than its stated {} bytes", data.len);
    }
    Ok(())
}

fn list_chunks(bytes: Arc<Vec<u8>>) -> Result<ChunkBlock> {
    let (mut rest, mut chunks) = (&bytes[..], Vec::new());
    while !rest.is_empty() {
        let (_, body) = wire::take_record(&mut rest)?;
        let end = bytes.len() - rest.len();
        chunks.push(end - body.len()..end);
    }
    Ok(ChunkBlock { bytes, chunks })
}

/// Returns the offset of the first block.
fn read_header(bytes: &[u8]) -> Result<usize> {
    match bytes {
        [] => return Err(Error::Foreign(": the file is empty")),
        [b'G', b'F', b'X', b'R', ..] => return Err(Error::Foreign(": it is a GFXReconstruct capture")),
        [b'R', b'D', b'O', b'C', ..] => return Err(Error::Foreign(": it is a RenderDoc capture")),
        [b'{', ..] => {
            return Err(Error::Foreign(": it looks like JSON; `vkrepro assemble` makes a trace from a dump"));
        }
        _ if !super::starts_like_trace(bytes) => return Err(Error::Foreign("")),
        _ if bytes.len() < HEADER_BYTES => {
            return Err(Error::Damaged {
                offset: bytes.len() as u64,
                what: "it is cut off inside its header".into(),
            });
        }
        _ => {}
    }
    match (number(&bytes[8..12]) as u32, number(&bytes[12..16]) as usize) {
        (version, _) if version > FORMAT_VERSION => Err(Error::Newer(version)),
        (0, _) => Err(Error::Damaged { offset: 8, what: "there is no format version 0".into() }),
        (_, journal) if journal == 0 || journal::slots_before(HEADER_BYTES + journal).is_some() => {
            Ok(HEADER_BYTES + journal)
        }
        _ => Err(Error::Damaged { offset: 12, what: "the journal's size is wrong".into() }),
    }
}

/// The index, if it is intact and accounts for every byte of the file.
fn read_index(bytes: &[u8]) -> Option<Index> {
    let (body, footer) = bytes.split_at_checked(bytes.len().checked_sub(FOOTER_BYTES)?)?;
    let start = body.len().checked_sub(number(footer.strip_suffix(END_MAGIC)?) as usize)?;
    let block = Block::parse(&body[start..]).ok()??;
    let index: Index = record::deserialize(&block.unpack().ok()?).ok()?;
    let listed: usize = index.blocks.iter().map(|listing| listing.stored_bytes as usize).sum();
    (block.kind == Kind::Index && HEADER_BYTES + listed == start).then_some(index)
}

/// A call is left encoded, since many readers need only its id.
pub enum Record<'a> {
    Call(&'a [u8]),
    Other(Box<Entry>),
}

/// The threads that take turns to unpack blocks ahead of a cursor.
const UNPACKERS: usize = 2;

/// A block's offset in the file, and its records.
type Unpacked = (u64, Result<Arc<Vec<u8>>>);

pub struct Cursor<'a> {
    trace: &'a Trace,
    blocks: Box<dyn Iterator<Item = Unpacked>>,
    block: Arc<Vec<u8>>,
    block_offset: u64,
    at: usize,
    unpacked: Vec<u8>,
    _pass: work::Pass,
}

impl Cursor<'_> {
    #[inline]
    pub fn read(&mut self) -> Result<Option<Record<'_>>> {
        while self.at == self.block.len() {
            let Some((offset, block)) = self.blocks.next() else { return Ok(None) };
            (self.block, self.block_offset, self.at) = (block?, offset, 0);
            progress::reached(offset, self.trace.size());
            work::spend_on_bytes(self.block.len() as u64)?;
        }
        work::spend(1)?;
        let offset = self.block_offset;
        let mut rest = &self.block[self.at..];
        let (kind, body) = wire::take_record(&mut rest).map_err(|error| error.at_offset(offset))?;
        self.at = self.block.len() - rest.len();
        if kind == record::CALL {
            return Ok(Some(Record::Call(body)));
        }
        decode(self.trace, kind, body, &mut self.unpacked).map(Some).map_err(|error| error.at_offset(offset))
    }

    /// Adds the current block's place in the file to an error about its contents.
    pub fn locate(&self, error: Error) -> Error {
        error.at_offset(self.block_offset)
    }
}

fn decode<'a>(trace: &Trace, kind: u8, mut body: &'a [u8], unpacked: &'a mut Vec<u8>) -> Result<Record<'a>> {
    if kind & record::PACKED != 0 {
        wire::take_number(&mut body)?;
        let data: Data = record::deserialize(body)?;
        if data.len > limits::RECORD_BYTES {
            invalid!("a record of {} bytes is over the limit of {}", data.len, limits::RECORD_BYTES);
        }
        trace.load_into(&data, unpacked)?;
        body = unpacked;
    }
    Ok(Record::Other(Box::new(match kind & !record::PACKED {
        record::CALL => return Ok(Record::Call(body)),
        record::HOST_WRITE => Entry::HostWrite(record::deserialize(body)?),
        record::RESTORE => Entry::Restore(record::deserialize(body)?),
        record::CHECK => Entry::Check(record::deserialize(body)?),
        record::IMAGE_FACTS => Entry::ImageFacts(record::deserialize(body)?),
        record::FACT => Entry::Fact(record::fact(body)?),
        other => invalid!("record kind {other} is unknown"),
    })))
}
