//! A trace unrolled for editing: each batch is a plain list of the commands that it runs, and
//! command buffers, fences, semaphores and presentation are gone.

mod acts;
mod barriers;
mod closers;
mod dead_state;
mod emit;
mod layouts;
mod needed;
mod purpose;
mod slice;
mod unroll;

pub use acts::{Act, CommandList, Focus, Script, Unit};
pub use barriers::Barriers;
pub use closers::closers;
pub use dead_state::dead_state;
pub use purpose::{Purpose, is_suspect, purpose};
