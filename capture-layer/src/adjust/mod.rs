//! What the layer changes between the program and the driver: resources get the usage that
//! checkpoints need, and the program is shown only what can be replayed. The program's own structs
//! are never written; the driver gets copies.

pub mod addresses;
pub mod binaries;
pub mod create_info;
pub mod deferral;
pub mod descriptors;
pub mod identity;
pub mod narrow;
pub mod verbatim;
