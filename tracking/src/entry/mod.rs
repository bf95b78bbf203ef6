//! The things that a trace is a sequence of. Their order of fields and variants is the file format,
//! and their names are those in JSON.

mod data;
mod facts;
mod identity;
mod quality;
mod snapshot;

pub use data::{Data, HostWrite, Piece};
pub use facts::{DeviceInfo, Ending, Fact, HostLayout, ImageFacts};
pub use identity::DriverIdentity;
pub use quality::{Counter, Grade, Grid, Quality};
pub use snapshot::{Origin, Part, Place, Snapshot, Subresource};

use vkrepro_api::{Call, Id};

/// The result of a call that never returned.
pub const UNFINISHED: u64 = 0x7fff_ffff;

#[derive(Clone, PartialEq, Debug)]
pub enum Entry {
    Call(Call),
    HostWrite(HostWrite),
    /// Contents that the calls before it do not produce, which replay puts in place.
    Restore(Snapshot),
    /// Contents that the calls before it must have produced.
    Check(Snapshot),
    ImageFacts(ImageFacts),
    Fact(Fact),
}

impl Entry {
    /// The bulk data that the entry refers to.
    pub fn data_mut(&mut self) -> Vec<&mut Data> {
        match self {
            Entry::HostWrite(write) => vec![&mut write.data],
            Entry::Restore(snapshot) | Entry::Check(snapshot) => {
                snapshot.parts.iter_mut().map(|part| &mut part.data).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The objects that must exist before it.
    pub fn inputs(&self) -> Vec<Id> {
        match self {
            Entry::Call(call) => call.inputs(),
            Entry::HostWrite(write) => vec![write.memory],
            Entry::Restore(snapshot) | Entry::Check(snapshot) => vec![snapshot.resource, snapshot.queue],
            Entry::ImageFacts(facts) => vec![facts.image],
            Entry::Fact(Fact::Device { device: id, .. } | Fact::Signalled(id)) => vec![*id],
            Entry::Fact(_) => Vec::new(),
        }
    }

    pub fn as_call(&self) -> Option<&Call> {
        if let Entry::Call(call) = self { Some(call) } else { None }
    }
}
