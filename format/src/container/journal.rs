//! The part of a trace that is written straight into a shared mapping of its file, so that the
//! kernel keeps it however the program dies.
//!
//! Records go to slots, which a thread compresses into blocks. Lanes are small areas that
//! one thread fills without a lock, and that are moved into a slot as a whole.

use super::layout::{BATCH_BYTES, HEADER_BYTES, header, number};
use super::os;
use super::writer::{Blocks, FileSink, Sink, put_in_place, staged_file};
use memmap2::MmapRaw;
use std::fs::File;
use std::io::{BufRead, BufReader, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, mpsc};
use std::thread::JoinHandle;
use vkrepro_api::wire;
use vkrepro_api::{Error, Result};

const LANES: usize = 48;
const LANE_BYTES: usize = 16 << 10;
const FEW_SLOTS: usize = 3;
/// Enough to take a frame's pictures at once, so that the program does not wait while they are compressed.
const MANY_SLOTS: usize = 20;
/// An area starts with its length and a mark, alone in their cache line.
const AREA_HEADER: usize = 64;
/// Room between the file's header and the first area, which aligns the areas.
const PADDING: usize = 64 - HEADER_BYTES;

/// A short capture is compressed well. A long one must not hold the program back, so after this
/// many batches the faster level takes over.
const LEVEL: i32 = 3;
const FAST_LEVEL: i32 = 1;
const CAREFUL_BATCHES: usize = 16;

/// Where an area's header is in the file, and how many bytes it holds.
fn lane_place(lane: usize) -> (usize, usize) {
    (HEADER_BYTES + PADDING + lane * (AREA_HEADER + LANE_BYTES), LANE_BYTES)
}

fn slot_place(slot: usize) -> (usize, usize) {
    (lane_place(LANES).0 + slot * (AREA_HEADER + BATCH_BYTES), BATCH_BYTES)
}

/// Where the blocks start after a journal of so many slots.
fn end(slots: usize) -> usize {
    slot_place(slots).0
}

/// How many slots there are in a journal that ends here, if one can.
pub(super) fn slots_before(offset: usize) -> Option<usize> {
    [FEW_SLOTS, MANY_SLOTS].into_iter().find(|slots| end(*slots) == offset)
}

/// A point in the stream of records.
fn position(batch: u64, length: usize) -> u64 {
    batch << 32 | length as u64
}

/// A slot or a lane. It has one owner at a time. A slot's mark is its batch's number plus 1; a
/// lane's is 0, or the position that the slots have once they hold the lane's records.
struct Area {
    map: Arc<MmapRaw>,
    start: usize,
    capacity: usize,
    length: usize,
}

impl Area {
    fn new(map: &Arc<MmapRaw>, (start, capacity): (usize, usize)) -> Area {
        Area { map: map.clone(), start, capacity, length: 0 }
    }

    #[inline]
    fn store(&self, word: usize, value: u64) {
        // SAFETY: the header lies inside the mapping and is aligned.
        unsafe { AtomicU64::from_ptr(self.map.as_mut_ptr().add(self.start).cast::<u64>().add(word)) }
            .store(value, Ordering::Release);
    }

    fn set_mark(&self, mark: u64) {
        self.store(1, mark);
    }

    #[inline]
    fn set_length(&mut self, length: usize) {
        self.length = length;
        self.store(0, length as u64);
    }

    /// The length moves only after the bytes are there.
    #[inline]
    fn push(&mut self, parts: &[&[u8]]) -> bool {
        let mut end = self.length;
        if end + parts.iter().map(|part| part.len()).sum::<usize>() > self.capacity {
            return false;
        }
        for part in parts {
            // SAFETY: the bytes fit in this area, which only its owner touches.
            unsafe {
                self.map
                    .as_mut_ptr()
                    .add(self.start + AREA_HEADER + end)
                    .copy_from_nonoverlapping(part.as_ptr(), part.len())
            };
            end += part.len();
        }
        self.set_length(end);
        true
    }

    fn bytes(&self) -> &[u8] {
        // SAFETY: `length` bytes of this area have been written, and only its owner changes them.
        unsafe { std::slice::from_raw_parts(self.map.as_ptr().add(self.start + AREA_HEADER), self.length) }
    }
}

/// Records that are safe from a crash but have no place in the trace's order yet.
pub struct Lane(Area);

impl Lane {
    /// A lane in plain memory, for while there is no file.
    pub fn detached() -> Result<Lane> {
        let map = Arc::new(MmapRaw::from(memmap2::MmapMut::map_anon(AREA_HEADER + LANE_BYTES)?));
        Ok(Lane(Area::new(&map, (0, LANE_BYTES))))
    }

    /// Returns whether the record fitted.
    #[inline]
    pub fn push(&mut self, record: &[u8]) -> bool {
        self.0.push(&[record])
    }

    pub fn records(&self) -> &[u8] {
        self.0.bytes()
    }

    pub fn clear(&mut self) {
        self.0.set_length(0);
        self.0.set_mark(0);
    }
}

pub struct Journal {
    path: PathBuf,
    slot: Area,
    batch: u64,
    slots: usize,
    /// The one that was used last is taken first, so that few pages of the file are touched.
    free_slots: Vec<Area>,
    free_lanes: Vec<Lane>,
    full: mpsc::Sender<Area>,
    emptied: mpsc::Receiver<Result<Area>>,
    compressor: JoinHandle<Result<(File, Blocks)>>,
}

impl Journal {
    /// Starts a trace at `path`. Without `replace`, an existing file is an `AlreadyExists` error.
    pub fn create(path: &Path, replace: bool) -> Result<Journal> {
        Journal::with_slots(path, replace, FEW_SLOTS)
    }

    /// `create`, with room for a frame's pictures if the disk has it.
    pub fn create_large(path: &Path, replace: bool) -> Result<Journal> {
        Journal::with_slots(path, replace, MANY_SLOTS).or_else(|_| Journal::create(path, replace))
    }

    fn with_slots(path: &Path, replace: bool, slots: usize) -> Result<Journal> {
        let mut staged = staged_file(path)?;
        os::reserve(staged.as_file(), end(slots) as u64)?;
        staged.write_all(&header((end(slots) - HEADER_BYTES) as u32))?;
        let file = match replace {
            true => put_in_place(staged, path)?,
            false => staged.persist_noclobber(path).map_err(|failure| failure.error)?,
        };
        // Wine cannot give a file its name while it is mapped.
        let map = Arc::new(MmapRaw::map_raw(&file)?);
        let ((full, work), (done, emptied)) = (mpsc::channel(), mpsc::channel());
        let free_slots = (1..slots).rev().map(|slot| Area::new(&map, slot_place(slot))).collect();
        let builder = std::thread::Builder::new().name("vkrepro-zstd".into());
        let compressor = os::without_signals(|| builder.spawn(move || compress(file, &work, &done)))?;
        let slot = Area::new(&map, slot_place(0));
        slot.set_mark(1);
        let free_lanes = (0..LANES).rev().map(|lane| Lane(Area::new(&map, lane_place(lane)))).collect();
        Ok(Journal {
            path: path.into(),
            slot,
            batch: 0,
            slots,
            free_slots,
            free_lanes,
            full,
            emptied,
            compressor,
        })
    }

    /// Moves the file over another, in one step.
    pub fn rename(&mut self, path: &Path) -> Result<()> {
        let rename = || std::fs::rename(&self.path, path);
        rename().or_else(|error| os::replace_in_use(path, error, rename))?;
        self.path = path.into();
        Ok(())
    }

    pub fn take_lane(&mut self) -> Option<Lane> {
        self.free_lanes.pop()
    }

    /// Takes back a lane of this journal, and drops any other.
    pub fn give_back(&mut self, mut lane: Lane) {
        lane.clear();
        if Arc::ptr_eq(&lane.0.map, &self.slot.map) {
            self.free_lanes.push(lane);
        }
    }

    /// Appends a lane's records, or `instead` in their place. The caller then clears the lane; a
    /// crash at any point leaves exactly one copy.
    pub fn merge(&mut self, lane: &Lane, instead: Option<&[u8]>) -> Result<()> {
        let records = instead.unwrap_or(lane.records());
        self.make_room(records.len())?;
        lane.0.set_mark(position(self.batch, self.slot.length + records.len()));
        self.append(&[], records)
    }

    fn make_room(&mut self, bytes: usize) -> Result<()> {
        if self.slot.length + bytes > BATCH_BYTES {
            for emptied in self.emptied.try_iter() {
                self.free_slots.push(emptied?);
            }
            let mut next = match self.free_slots.pop() {
                Some(free) => free,
                None => self.emptied.recv().map_err(|_| stopped())??,
            };
            self.batch += 1;
            next.set_length(0);
            next.set_mark(self.batch + 1);
            self.full.send(std::mem::replace(&mut self.slot, next)).ok();
        }
        Ok(())
    }

    /// Replaces the file with one that has an index and no journal. If that fails, the file
    /// stays as it is, and still opens.
    pub fn finish(self) -> Result<()> {
        self.full.send(self.slot).ok();
        drop(self.full);
        let ended = self.compressor.join().map_err(|_| stopped())?;
        let (file, blocks) =
            ended.map_err(|error| self.emptied.try_iter().find_map(Result::err).unwrap_or(error))?;
        // A 32-bit program may have no room to map it.
        let (mut written, mut sealed) =
            (BufReader::with_capacity(BATCH_BYTES, file), FileSink::create(&self.path)?);
        written.seek(SeekFrom::Start(end(self.slots) as u64))?;
        while let bytes @ [_, ..] = written.fill_buf()? {
            let length = sealed.put(bytes).map(|()| bytes.len())?;
            written.consume(length);
        }
        sealed.blocks = blocks;
        sealed.finish().map(drop)
    }
}

impl Sink for Journal {
    fn append(&mut self, head: &[u8], body: &[u8]) -> Result<()> {
        self.make_room(head.len() + body.len())?;
        if self.slot.push(&[head, body]) {
            Ok(())
        } else {
            Err(Error::Invalid("a record is larger than a block".into()))
        }
    }
}

fn stopped() -> Error {
    std::io::Error::other("the compressing thread has stopped").into()
}

/// After a failed write the slots are never handed back, so they still hold what the blocks lack.
fn compress(
    mut file: File,
    work: &mpsc::Receiver<Area>,
    done: &mpsc::Sender<Result<Area>>,
) -> Result<(File, Blocks)> {
    let mut blocks = Blocks::new(LEVEL)?;
    let mut size = file.seek(SeekFrom::End(0))?;
    for (batch, slot) in work.iter().enumerate() {
        if batch == CAREFUL_BATCHES {
            blocks.packer.set_level(FAST_LEVEL)?;
        }
        let written = blocks.pack(slot.bytes()).and_then(|packed| {
            size += packed.len() as u64;
            os::check_size_limit(size)?;
            Ok(file.write_all(packed)?)
        });
        let failed = written.is_err();
        done.send(written.map(|()| slot)).ok();
        if failed {
            return Err(stopped());
        }
    }
    Ok((file, blocks))
}

/// The batches that a journal holds from number `next` on, then what was still in its lanes.
/// `file` ends where the journal does. `None` if blocks are missing between the file's last and the journal's first.
pub(super) fn recover(file: &[u8], next: u64) -> Option<Vec<&[u8]>> {
    let area = |(start, capacity): (usize, usize)| {
        let length = (number(&file[start..start + 8]) as usize).min(capacity);
        (number(&file[start + 8..start + 16]), whole_records(&file[start + AREA_HEADER..][..length]))
    };
    let slots: Vec<_> = (0..slots_before(file.len())?).map(|slot| area(slot_place(slot))).collect();
    let (newest, records) = *slots.iter().max_by_key(|(mark, _)| *mark)?;
    let end = position(newest.saturating_sub(1), records.len());
    if newest > next.saturating_add(slots.len() as u64) {
        return None;
    }
    let batches = (next..newest).map(|batch| slots.iter().find(|(mark, _)| *mark == batch + 1));
    let mut found: Vec<&[u8]> = batches.map(|slot| Some(slot?.1)).collect::<Option<_>>()?;
    let lanes = (0..LANES).map(|lane| area(lane_place(lane)));
    found.extend(
        lanes.filter(|(mark, records)| !records.is_empty() && (*mark == 0 || *mark > end)).map(|lane| lane.1),
    );
    Some(found)
}

fn whole_records(bytes: &[u8]) -> &[u8] {
    let (mut rest, mut whole) = (bytes, 0);
    while wire::take_record(&mut rest).is_ok() {
        whole = bytes.len() - rest.len();
    }
    &bytes[..whole]
}
