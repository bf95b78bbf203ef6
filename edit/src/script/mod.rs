//! A trace unrolled for editing: each batch is a plain list of the commands that it runs, and
//! command buffers, fences, semaphores and presentation are gone.

mod acts;
mod barriers;
mod captured;
mod closers;
mod command;
mod cut;
mod dead_state;
mod emit;
mod layouts;
mod needed;
mod points;
mod purpose;
mod resume;
mod slice;
mod unroll;

pub use acts::{Act, CommandList, Focus, Script, Unit};
pub use barriers::Barriers;
pub use closers::closers;
pub use command::Command;
pub use cut::{Cut, Rest, carried_state};
pub use points::Point;
pub use purpose::{Purpose, is_suspect, purpose, runs_shaders};
