//! Texel formats: where each channel's bits are, what they mean, and what a clear may leave there.

mod aspect;
mod channel;
mod clear;
mod layout;
mod number;

pub use aspect::{Aspect, Texel};
pub use channel::Channel;
pub use clear::{Clear, Legal};
pub use layout::Layout;
