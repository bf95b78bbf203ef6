//! Looks at resources between the commands of a frame, for `view`, `history` and `replay --at`.

mod film;
mod history;
mod moments;
mod until;

pub use film::{Film, Look};
pub use history::{Change, Element, history};
pub use moments::{Input, Moment};
pub use until::until;
