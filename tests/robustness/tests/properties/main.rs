//! Seeded property tests of everything that reads a trace. A failure saves its input, which the fuzz
//! target of the same name takes.

mod caps;
mod damage;
mod hostile;
mod layouts;
mod limits;
mod null_pointers;
mod round_trips;
