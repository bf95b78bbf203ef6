//! The progress of bisect and reduce, on the terminal.

use crate::os;
use crate::terminal::{count, progress, size};
use vkrepro_edit::{Progress, Step};

pub struct OnTerminal;

impl Progress for OnTerminal {
    fn report(&self, step: Step) {
        progress(match step {
            Step::UnitsLeft(left) => format!("bisecting: {left} commands and render passes left"),
            Step::CommandsLeft(left) => format!("bisecting: {left} commands left"),
            Step::Reduced { commands, bytes, trials } => {
                format!(
                    "reducing: {} in {} after {}",
                    count(commands, "command"),
                    size(bytes),
                    count(trials, "trial")
                )
            }
        });
    }

    fn is_interrupted(&self) -> bool {
        os::is_interrupted()
    }
}
