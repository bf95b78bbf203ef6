//! Runs a replay and gathers its verdict. A driver runs in a child process, so that its crash or
//! hang becomes a result.

mod drivers;
mod dumping;
mod excerpt;
mod job;
mod oracle;
mod protocol;
mod reporter;
mod run;
mod supervisor;
mod varying;
mod window;
pub mod worker;

pub use drivers::DRIVER_VARIABLES;
pub use dumping::PICTURES;
pub use job::Job;
pub use oracle::Devices;
pub use supervisor::{devices, own_executable};
