//! The ordinary memory that the program has as its mapping.

use crate::os::{self, Pages, WriteWatch};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

/// Smaller allocations are compared faster than the kernel can be asked about them.
const WORTH_WATCHING: usize = 1 << 20;
/// A watched page costs a fault when it is written. After this many looks in a row that found most
/// of the allocation written, plain comparison is cheaper.
const REWRITES: u32 = 3;

pub struct Mirror {
    /// Whole pages, and one more that shows whether the kernel reports writes.
    pages: Pages,
    size: usize,
    watch: Option<Arc<WriteWatch>>,
    rewrites: u32,
}

impl Mirror {
    /// Zeros. The kernel is asked which pages are written only here, in memory that is known to be
    /// ordinary: it skips a GPU's own mappings, and reports success.
    pub fn new(size: usize, watch: Option<Arc<WriteWatch>>) -> std::io::Result<Mirror> {
        let length = size.next_multiple_of(os::page_size()) + os::page_size();
        let watch = watch.filter(|_| size >= WORTH_WATCHING);
        let mut mirror = Mirror { pages: Pages::new(length, watch.is_some())?, size, watch, rewrites: 0 };
        if mirror
            .watch
            .as_ref()
            .is_some_and(|watch| !watch.watch(&mirror.addresses()) || !mirror.reports_writes(watch))
        {
            mirror.unwatch();
        }
        Ok(mirror)
    }

    fn addresses(&self) -> Range<usize> {
        self.pages.addresses()
    }

    fn reports_writes(&self, watch: &WriteWatch) -> bool {
        let last = self.addresses().end - os::page_size()..self.addresses().end;
        // SAFETY: the last page is ours, and beyond what the program gets.
        unsafe { (last.start as *mut u8).write_volatile(1) };
        watch.take_written(last.clone()) == Some(vec![last])
    }

    fn unwatch(&mut self) {
        self.watch.take().into_iter().for_each(|watch| watch.unwatch(&self.addresses()));
    }

    pub fn pointer(&self) -> *mut u8 {
        self.addresses().start as *mut u8
    }

    pub fn is_watched(&self) -> bool {
        self.watch.is_some()
    }

    /// The program may write meanwhile, so what is kept is copied out first.
    pub fn bytes(&self) -> &[u8] {
        // SAFETY: the pages cover `size` bytes for as long as `self` lives.
        unsafe { std::slice::from_raw_parts(self.pointer(), self.size) }
    }

    /// The same, to be changed while the program's threads run.
    pub fn words(&self) -> &[AtomicU64] {
        // SAFETY: the pages are aligned, and end at least a word after `size`.
        unsafe { std::slice::from_raw_parts(self.pointer().cast(), self.size.div_ceil(8)) }
    }

    /// What has been written since this was last asked, or `None` if that is not known.
    pub fn take_written(&mut self) -> Option<Vec<Range<u64>>> {
        let (base, size) = (self.pointer() as usize, self.size);
        let written = self.watch.as_ref()?.take_written(base..base + size.next_multiple_of(os::page_size()));
        let bytes = written.iter().flatten().map(Range::len).sum::<usize>();
        self.rewrites = if bytes > size / 2 { self.rewrites + 1 } else { 0 };
        if written.is_none() || self.rewrites == REWRITES {
            self.unwatch();
            return None;
        }
        Some(
            written?
                .into_iter()
                .map(|pages| (pages.start - base) as u64..size.min(pages.end - base) as u64)
                .collect(),
        )
    }
}
