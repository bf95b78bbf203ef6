//! Moves entries from one trace to another.

use super::reader::Trace;
use super::writer::{Sink, Writer};
use vkrepro_api::Result;
use vkrepro_tracking::Entry;

impl<S: Sink> Writer<S> {
    /// Writes an entry whose data is in memory or in `source`.
    pub fn copy(&mut self, source: &Trace, mut entry: Entry) -> Result<()> {
        for data in entry.data_mut() {
            *data = self.store(&source.load(data)?)?;
        }
        self.write(entry)
    }
}
