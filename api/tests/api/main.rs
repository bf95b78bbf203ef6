//! Tests of the typed views and the table of calls, through the crate's public interface.

mod table;
mod views;
