//! What the model holds for a range of bytes, and who put it there.

use rangemap::RangeMap;
use std::ops::Range;
use std::rc::Rc;
use vkrepro_api::CallId;
use vkrepro_api::texel::Clear;
use vkrepro_tracking::Data;

pub enum Content {
    /// Only a GPU can tell.
    Unknown,
    Undefined,
    Fill(u32),
    Bytes(Vec<u8>),
    /// Bytes in the trace, loaded only when they are looked at.
    Stored(Rc<Data>),
    Cleared(Clear),
}

/// Why a result other than the modelled one would be the application's fault.
#[derive(Clone)]
pub enum Doubt {
    Invalid {
        vuid: String,
    },
    /// An unsigned clear value does not fit the format.
    Oversized,
    /// No barrier separates the command from an earlier one. After two writes, the earlier one's
    /// result may stand; a read may have seen anything.
    Race {
        with: (u64, CallId),
        rival: Option<Cell>,
    },
}

pub struct Write {
    pub content: Content,
    /// The index and id of its command; the host has none.
    pub by: Option<(u64, CallId)>,
    pub doubt: Option<Doubt>,
}

/// The latest command to put a cell where it is.
pub struct Arrival {
    pub by: (u64, CallId),
    /// The model's clock at that command, or at the start of its render pass instance.
    pub time: u64,
    pub doubt: Option<Doubt>,
}

#[derive(Clone)]
pub struct Cell {
    pub write: Rc<Write>,
    /// Where in the space the content's first byte would be. It wraps.
    pub origin: u64,
    pub arrival: Option<Rc<Arrival>>,
}

#[derive(Default)]
pub struct Cells(RangeMap<u64, Cell>);

impl Write {
    pub fn by_host(content: Content) -> Rc<Write> {
        Rc::new(Write { content, by: None, doubt: None })
    }
}

impl Cell {
    pub fn new(write: Rc<Write>, origin: u64) -> Cell {
        Cell { write, origin, arrival: None }
    }

    pub fn is_known(&self) -> bool {
        match &self.write.content {
            Content::Unknown | Content::Undefined => false,
            Content::Cleared(clear) => !clear.legal.is_empty(),
            _ => true,
        }
    }

    pub fn doubts(&self) -> impl Iterator<Item = &Doubt> {
        self.write.doubt.iter().chain(self.arrival.iter().filter_map(|arrival| arrival.doubt.as_ref()))
    }

    /// The command that put it there, then the one that made its value, if that is another.
    pub fn writers(&self) -> impl Iterator<Item = (u64, CallId)> {
        let latest = self.arrival.as_ref().map(|arrival| arrival.by);
        latest.into_iter().chain(self.write.by.filter(|by| Some(*by) != latest))
    }

    /// How far into its content the byte at `offset` of the space is.
    pub fn position(&self, offset: u64) -> usize {
        offset.wrapping_sub(self.origin) as usize
    }
}

impl PartialEq for Cell {
    fn eq(&self, other: &Cell) -> bool {
        let arrival = |cell: &Cell| cell.arrival.as_ref().map(Rc::as_ptr);
        Rc::ptr_eq(&self.write, &other.write)
            && self.origin == other.origin
            && arrival(self) == arrival(other)
    }
}

impl Eq for Cell {}

impl Cells {
    pub fn put(&mut self, range: Range<u64>, cell: Cell) {
        self.0.insert(range, cell);
    }

    pub fn overlapping(&self, range: Range<u64>) -> impl Iterator<Item = (Range<u64>, &Cell)> {
        self.0
            .overlapping(range.clone())
            .map(move |(span, cell)| (span.start.max(range.start)..span.end.min(range.end), cell))
    }

    /// The cells in a range, in order, with `gap` between them if it is given.
    pub fn within(&self, range: Range<u64>, gap: Option<&Cell>) -> Vec<(Range<u64>, Cell)> {
        let (mut cells, mut end) = (Vec::new(), range.start);
        for (span, cell) in self.overlapping(range.clone()) {
            cells.extend(gap.filter(|_| span.start > end).map(|gap| (end..span.start, gap.clone())));
            end = span.end;
            cells.push((span, cell.clone()));
        }
        vkrepro_api::work::count(cells.len() as u64);
        cells.extend(gap.filter(|_| range.end > end).map(|gap| (end..range.end, gap.clone())));
        cells
    }
}

impl Doubt {
    /// Whether the model's value is no use as an expectation. After a race it is still the one that
    /// the program meant.
    pub fn voids_result(&self) -> bool {
        !matches!(self, Doubt::Race { .. })
    }
}
