//! From the program's calls to entries in the trace.

mod extras;
mod forms;
mod handles;
mod host_copy;
mod lift;
mod output;
mod process;
mod recorder;
mod rolling;
mod stream;

pub use extras::applies_to_command;
pub use forms::record_forms;
pub use handles::{HandleCache, HandleTable};
pub use host_copy::is_raw_copy;
pub use lift::{lift, lift_outputs};
pub use recorder::{Admitted, Flags, Recorder, ThreadLane};
