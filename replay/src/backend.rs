//! What supplies the actual contents: a device, another trace, or nothing, in which case only the
//! reference model speaks.

use crate::error::Result;
use vkrepro_api::wire::BufferWrite;
use vkrepro_api::{Call, Id};
use vkrepro_format::container::Trace;
use vkrepro_tracking::state::State;
use vkrepro_tracking::{DeviceInfo, HostWrite, Outcome, Snapshot, Tracker};

/// The actual bytes of each part of a snapshot, where they could be had.
pub type Readings = Vec<Option<Vec<u8>>>;

#[allow(unused_variables)]
pub trait Backend {
    /// Where the actual contents come from; `None` for the reference model.
    fn device(&self) -> Option<&DeviceInfo>;
    /// Whether it needs the tracker to follow commands even in a trace with no contents.
    fn follows_commands(&self) -> bool {
        false
    }
    fn command(&mut self, state: &State, index: u64, call: &mut Call) -> Result<()> {
        Ok(())
    }
    /// In place of `command`, if it returns true. It is quicker, but leaves anything unusual to that.
    fn buffer_write(&mut self, state: &State, index: u64, write: &BufferWrite<'_>) -> bool {
        false
    }

    /// Any other call, which the tracker has just taken in.
    fn call(&mut self, tracker: &Tracker, index: u64, call: &Call, outcome: &Outcome) -> Result<()> {
        Ok(())
    }
    fn host_write(&mut self, state: &State, write: &HostWrite, bytes: &mut [u8]) -> Result<()> {
        Ok(())
    }
    /// Comes before the tracker takes the snapshot in.
    fn restore(&mut self, tracker: &Tracker, snapshot: &Snapshot, parts: Vec<Vec<u8>>) -> Result<()> {
        Ok(())
    }
    /// Like `restore`, with a checkpoint's bytes, so that later work starts from the captured state, or a pattern.
    fn mend(&mut self, tracker: &Tracker, snapshot: &Snapshot, parts: Vec<Vec<u8>>) -> Result<()> {
        Ok(())
    }
    /// Whether `mend` can give a resource other contents.
    fn can_mend(&self, resource: Id) -> bool {
        false
    }
    /// `expected` has the stored bytes of each part, or none.
    fn read(&mut self, tracker: &Tracker, snapshot: &Snapshot, expected: &[Vec<u8>]) -> Result<Readings> {
        Ok(vec![None; snapshot.parts.len()])
    }
    /// Says that `read` is about to be asked for each of these buffers, which may be quicker all at once.
    fn read_ahead(&mut self, tracker: &Tracker, snapshots: &[Snapshot]) -> Result<()> {
        Ok(())
    }

    /// Whether contents that a program discards stay as they were.
    fn keeps_discarded(&mut self) -> Result<bool> {
        Ok(true)
    }
    /// Two more of its kind, which put different patterns into undefined bytes just before a shader
    /// or draw may write them. They need `Contents::watch_definitions`.
    fn poisoned(&self, trace: &Trace) -> Result<Option<[Box<dyn Backend + '_>; 2]>> {
        Ok(None)
    }
    /// Whether a word points into one of its buffers that is not where it was in the capture.
    fn is_moved_address(&self, word: u64) -> bool {
        false
    }

    /// Turns its own addresses in some bytes of a buffer, which start at `start`, back into the captured ones.
    /// Words that are as `expected` stay.
    fn put_captured_addresses(&self, start: u64, expected: &[u8], bytes: &mut [u8]) {}

    /// What a captured word becomes, if it is taken for a buffer address that has moved.
    fn relocated(&self, word: u64) -> Option<u64> {
        None
    }
    fn finish(&mut self, state: &State) -> Result<()> {
        Ok(())
    }
    /// What it has had to adapt, skip or leave out so far, each said once.
    fn take_notes(&mut self) -> Vec<String> {
        Vec::new()
    }
    /// The resources that it has not been able to make or fill as the program did, each with why.
    fn take_departures(&mut self) -> Vec<(Id, String)> {
        Vec::new()
    }
}

pub struct NoDevice;

impl Backend for NoDevice {
    fn device(&self) -> Option<&DeviceInfo> {
        None
    }
}
