//! Rewrites a call to the plainest form with the same meaning, the same on every device. Replay and
//! exported programs both start from this form.

mod families;
mod host;
mod rewrite;

#[doc(hidden)]
pub use crate::compat::portable::*;
pub use families::map_families;
pub use host::{barrier_aspects, host_copy_bytes, queue_commands};
pub(crate) use rewrite::for_rays;
pub use rewrite::{is_plain, layout, rewrite};
