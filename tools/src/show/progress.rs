//! The progress of long work, on the terminal.

use crate::os;
use crate::terminal::{count, progress, size};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::JoinHandle;
use std::time::Duration;
use vkrepro_edit::{Progress, Step};

pub struct OnTerminal;

impl Progress for OnTerminal {
    fn report(&self, step: Step) {
        progress(match step {
            Step::UnitsLeft(left) => format!("bisecting: {left} commands and render passes left"),
            Step::CommandsLeft(left) => format!("bisecting: {left} commands left"),
            Step::Following(depth) => format!("bisecting: following the difference back, step {depth}"),
            Step::Looking { done, of } => format!("looking between commands: {done} of {of}"),
            Step::Trying(name) => format!("diagnosing: {name}"),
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

/// While it lives, a thread shows how far this process is through a trace.
pub struct Reading(Option<(mpsc::Sender<()>, JoinHandle<()>)>);

impl Reading {
    const PERIOD: Duration = Duration::from_millis(500);

    pub fn show() -> Reading {
        let (alive, ended) = mpsc::channel::<()>();
        let thread = std::thread::spawn(move || {
            let mut shown = None;
            while ended.recv_timeout(Reading::PERIOD) == Err(RecvTimeoutError::Timeout) {
                let share = vkrepro_format::container::percent_read();
                if let Some(share) = share.filter(|_| std::mem::replace(&mut shown, share) != share) {
                    progress(format_args!("reading the trace: {share}%"));
                }
            }
        });
        Reading(Some((alive, thread)))
    }
}

impl Drop for Reading {
    fn drop(&mut self) {
        if let Some((alive, thread)) = self.0.take() {
            drop(alive);
            thread.join().ok();
        }
        crate::terminal::end_progress();
    }
}
