//! The builds for Windows, under Wine, and for 32-bit programs, against the 64-bit Linux one. The tests share one
//! Windows, so they run one at a time.

mod linux;
mod place;
mod windows;
