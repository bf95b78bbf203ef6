//! The valid usage of the five clear, fill and update commands. docs/valid-usage.md lists the rules
//! that a trace cannot show.

mod attachments;
mod audit;
mod auditor;
mod bounds;
mod buffers;
mod images;

pub use auditor::{Auditor, after_end};
pub use bounds::{has_null_array, keep_valid_attachments, out_of_bounds, outside_buffer, strays_beyond};
