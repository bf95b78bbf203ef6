//! Results go to standard output, and messages and progress to standard error. Text from a trace
//! is never trusted to be only text.

use crate::os;
use anstyle::{AnsiColor, Style};
use std::fmt::Display;
use std::io::{IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// A line of results.
macro_rules! out {
    ($($format:tt)*) => { $crate::terminal::print(format_args!($($format)*)) };
}

/// A message.
macro_rules! say {
    ($($format:tt)*) => { $crate::terminal::message(format_args!($($format)*)) };
}

pub const GOOD: Style = AnsiColor::Green.on_default().bold();
pub const BAD: Style = AnsiColor::Red.on_default().bold();
pub const ODD: Style = AnsiColor::Yellow.on_default().bold();
pub const STRONG: Style = Style::new().bold();

/// The exit code for bad input, and for output that cannot be written.
pub const ERROR_CODE: u8 = 2;

static PROGRESS_SHOWN: AtomicBool = AtomicBool::new(false);

pub fn print(line: impl Display) {
    end_progress();
    if let Err(error) = writeln!(anstream::stdout(), "{line}") {
        if error.kind() != std::io::ErrorKind::BrokenPipe {
            message(format_args!("cannot write to standard output: {error}"));
        }
        std::process::exit(ERROR_CODE.into());
    }
}

pub fn message(text: impl Display) {
    end_progress();
    writeln!(anstream::stderr(), "vkrepro: {text}").ok();
}

/// One line that each call replaces. It appears only on a terminal.
pub fn progress(text: impl Display) {
    if std::io::stderr().is_terminal() && os::understands_escapes() {
        PROGRESS_SHOWN.store(true, Relaxed);
        write!(std::io::stderr(), "\r{text}\x1b[K").ok();
    }
}

pub fn end_progress() {
    if PROGRESS_SHOWN.swap(false, Relaxed) {
        write!(std::io::stderr(), "\r\x1b[K").ok();
    }
}

/// Characters that move the cursor, start an escape sequence or reorder what follows.
fn is_unruly(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

/// The text with anything that a terminal would act on spelt out.
pub fn plain(text: &str) -> String {
    text.chars().fold(String::new(), |mut all, character| {
        if is_unruly(character) {
            all.extend(character.escape_default())
        } else {
            all.push(character)
        }
        all
    })
}

/// Compact JSON in which such characters are escapes too.
pub fn json_line(value: &impl serde::Serialize) -> String {
    let text = serde_json::to_string(value).unwrap_or_default();
    if text.bytes().all(|byte| byte < 0x7f) {
        return text;
    }
    text.chars()
        .map(
            |character| {
                if is_unruly(character) { format!("\\u{:04x}", character as u32) } else { character.into() }
            },
        )
        .collect()
}

pub fn print_json(value: &impl serde::Serialize) {
    print(json_line(value));
}

pub fn size(bytes: u64) -> String {
    let units = ["KB", "MB", "GB", "TB"]
        .into_iter()
        .zip(1..)
        .map(|(unit, power)| (unit, bytes as f64 / 1000f64.powi(power)));
    match units.take_while(|(_, amount)| *amount >= 1.0).last() {
        Some((unit, amount)) => format!("{amount:.*} {unit}", usize::from(amount < 100.0)),
        None => count(bytes, "byte"),
    }
}

pub fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The first so many names, and how many more there are.
pub fn some_of(names: &[String], most: usize) -> String {
    let more = if names.len() > most { format!(" and {} more", names.len() - most) } else { String::new() };
    format!("{}{more}", names[..names.len().min(most)].join(", "))
}

/// A path as it would be typed in a shell.
pub fn quoted(path: &std::path::Path) -> String {
    os::quoted(plain(&path.to_string_lossy()))
}
