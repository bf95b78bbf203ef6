//! What a trace says about the capture, its device and its images.

use super::snapshot::Subresource;
use serde::{Deserialize, Serialize};
use vkrepro_api::Id;

/// What the capturing driver said about an image.
#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
pub struct ImageFacts {
    pub image: Id,
    pub size: u64,
    pub format_features: u32,
    /// For a linear image, where the host finds each subresource. For one with sparse residency, the subresources
    /// that are in a mip tail, each with the tail's offset, and its size as the row pitch.
    pub linear: Vec<(Subresource, HostLayout)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
pub struct HostLayout {
    pub offset: u64,
    pub row_pitch: u64,
    pub slice_pitch: u64,
}

#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Fact {
    /// The executable's file name, and the version of vkrepro that captured it.
    Program {
        name: String,
        vkrepro: String,
    },
    /// Follows the `vkCreateDevice` that made `device`.
    Device {
        device: Id,
        info: DeviceInfo,
    },
    /// What the device offers but the program was not shown.
    Hidden(Vec<String>),
    /// Something that the program did, which the trace does not hold.
    Unrecorded(String),
    /// The trace starts after this many frames and submissions.
    Start {
        frames: u64,
        submits: u64,
    },
    /// A binary semaphore that is signalled when the trace starts.
    Signalled(Id),
    /// A call that was recorded on entry went on to fail.
    Failed {
        call: String,
        result: i32,
    },
    /// How the trace was made from another.
    Derived(String),
    End(Ending),
}

#[derive(Clone, PartialEq, Debug, Default, Serialize, Deserialize)]
pub struct DeviceInfo {
    pub name: String,
    pub driver: String,
    pub vendor_id: u32,
    pub device_id: u32,
    pub driver_version: u32,
    /// The lower of the device's version and the one that the program asked for.
    pub api_version: u32,
    pub device_api_version: u32,
    /// Flags and number of queues of each family.
    pub queue_families: Vec<(u32, u32)>,
    /// Property flags of each memory type.
    pub memory_types: Vec<u32>,
}

#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Ending {
    Exited,
    RangeDone,
    /// The process left with this status and skipped its exit handlers.
    Quit(i32),
    Signal(i32),
    /// The capture stopped early, for this reason.
    Stopped(String),
    /// The process died while nothing watched it.
    Died,
}

impl Fact {
    /// Says that the capturing driver changes an attachment's contents when they are discarded.
    /// Where it does not, what a draw leaves alone is what was there before.
    pub fn discards_change_contents() -> Fact {
        Fact::Unrecorded(
            "what discarded attachments held before they were drawn to, which this driver does not keep"
                .into(),
        )
    }
}

impl Ending {
    pub fn signal_name(signal: i32) -> String {
        let names = [
            (1, "HUP"),
            (2, "INT"),
            (4, "ILL"),
            (6, "ABRT"),
            (7, "BUS"),
            (8, "FPE"),
            (9, "KILL"),
            (11, "SEGV"),
            (15, "TERM"),
        ];
        let name =
            names.iter().find(|(number, _)| *number == signal).map(|(_, name)| format!(" (SIG{name})"));
        format!("signal {signal}{}", name.unwrap_or_default())
    }

    pub fn is_normal(&self) -> bool {
        matches!(self, Ending::Exited | Ending::RangeDone)
    }
}

impl std::fmt::Display for Ending {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Ending::Exited => write!(out, "the program exited normally"),
            Ending::RangeDone => write!(out, "the chosen range ended"),
            Ending::Quit(status) => write!(out, "the program quit abruptly with status {status}"),
            Ending::Signal(signal) => {
                write!(out, "the program was killed by {}", Ending::signal_name(*signal))
            }
            Ending::Stopped(reason) => write!(out, "the capture stopped early: {reason}"),
            Ending::Died => write!(out, "the program crashed, was killed, or is still running"),
        }
    }
}
