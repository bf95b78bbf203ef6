//! What an experiment comes to. The field names are those of the JSON output.

use serde::Serialize;
use vkrepro_verify::findings::CallRef;

#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Cause {
    None,
    InvalidUsage,
    UninitialisedRead,
    MissingBarrier,
    OutOfBounds,
    Nondeterministic,
    Driver,
    Unknown,
}

#[derive(Clone, Debug, Serialize)]
pub struct Lead {
    pub cause: Cause,
    #[serde(flatten)]
    pub call: Option<CallRef>,
    /// For a missing barrier, the call that it must follow.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub after: Option<CallRef>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub resource: Option<String>,
    /// What is wrong, and what to do about it.
    pub message: String,
}

pub enum Observation {
    /// With what was tried.
    Nothing(String),
    Found(Lead),
}

impl Cause {
    pub fn name(self) -> &'static str {
        match self {
            Cause::None => "none",
            Cause::InvalidUsage => "invalid-usage",
            Cause::UninitialisedRead => "uninitialised-read",
            Cause::MissingBarrier => "missing-barrier",
            Cause::OutOfBounds => "out-of-bounds",
            Cause::Nondeterministic => "nondeterministic",
            Cause::Driver => "driver",
            Cause::Unknown => "unknown",
        }
    }

    pub fn is_found(self) -> bool {
        !matches!(self, Cause::None | Cause::Unknown)
    }
}

impl Lead {
    pub fn new(cause: Cause, call: Option<CallRef>, resource: Option<String>, message: String) -> Lead {
        Lead { cause, call, after: None, resource, message }
    }
}
