//! Reads a whole trace before its first call is made, and decides what to ask of the device, what
//! to adapt, and whether it can run at all.

mod clears;
mod decisions;
mod demands;
mod enabled;
mod features;
mod images;
mod lateness;
mod limits;
mod lists;
mod needs;
mod offsets;
mod placement;
mod planner;
mod pointers;
mod shaders;
mod shapes;
mod stand_ins;
mod taints;
mod wants;

pub use decisions::Plan;
pub use enabled::Enabled;
pub(crate) use lateness::Lateness;
pub(crate) use needs::is_soft;
pub(crate) use offsets::{BufferRange, dynamic_descriptors, offset_alignment, reached};
pub use pointers::{Pointers, Upload};
pub(crate) use shapes::{Shapes, shape_of};
