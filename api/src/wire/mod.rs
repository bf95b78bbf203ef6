//! Calls as bytes; docs/format.md gives the grammar. The tracker keeps command buffers in this form
//! too, so that the layer encodes each command only once.

mod buffer_write;
mod calls;
mod numbers;
pub mod plain;

pub use buffer_write::{BufferWrite, Payload};
pub use calls::{check_lengths, check_link, decode, decode_into, encode, peek, text};
pub use numbers::{
    CALL_RECORD, calls_in, put_call, put_head, put_number, take_bytes, take_number, take_record,
};
