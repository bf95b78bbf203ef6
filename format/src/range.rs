//! A range of frames or submissions, as users write it.

use std::str::FromStr;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Unit {
    Frames,
    Submits,
}

/// Counted from 1, both ends included.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Span {
    pub first: u64,
    pub last: u64,
}

impl Unit {
    pub fn noun(self) -> &'static str {
        if self == Unit::Frames { "frame" } else { "submission" }
    }
}

impl Span {
    pub fn contains(self, number: u64) -> bool {
        (self.first..=self.last).contains(&number)
    }
}

impl FromStr for Span {
    type Err = String;

    fn from_str(text: &str) -> Result<Span, String> {
        let (first, last) = text.split_once('-').unwrap_or((text, text));
        match (first.trim().parse(), last.trim().parse()) {
            (Ok(0), Ok(_)) => Err("counting starts at 1".into()),
            (Ok(first), Ok(last)) if first <= last => Ok(Span { first, last }),
            (Ok(_), Ok(_)) => Err("the range ends before it starts".into()),
            _ => Err("expected a number such as 5, or a range such as 5-8".into()),
        }
    }
}

impl std::fmt::Display for Span {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.first == self.last {
            write!(out, "{}", self.first)
        } else {
            write!(out, "{}-{}", self.first, self.last)
        }
    }
}
