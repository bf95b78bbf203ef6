//! How a long search says where it is, and learns that it should stop.

pub trait Progress {
    fn report(&self, step: Step);

    /// Whether to stop, and keep the best result so far.
    fn is_interrupted(&self) -> bool;
}

#[derive(Clone, Copy)]
pub enum Step {
    /// Bisecting has this many commands and whole render pass instances left.
    UnitsLeft(usize),
    /// It has this many commands left.
    CommandsLeft(usize),
    /// It is following a difference back through this many steps.
    Following(usize),
    /// It has looked at resources at so many points of a trace.
    Looking { done: usize, of: usize },
    /// An experiment has begun.
    Trying(&'static str),
    /// Reducing has found a smaller trace.
    Reduced { commands: u64, bytes: u64, trials: u64 },
}
