//! The environment variables that configure the layer.

use std::ffi::OsString;
use std::path::PathBuf;
use std::str::FromStr;
use vkrepro_format::container::staged_file;
use vkrepro_format::profile::{Profile, Profiles};
use vkrepro_format::range::{Span, Unit};

pub const ENABLE: &str = "VKREPRO_CAPTURE";
pub const DISABLE: &str = "VKREPRO_DISABLE";
pub const OUTPUT: &str = "VKREPRO_OUTPUT";
pub const CHECK: &str = "VKREPRO_CHECK";
pub const FRAMES: &str = "VKREPRO_FRAMES";
pub const SUBMITS: &str = "VKREPRO_SUBMITS";
pub const TRIGGER: &str = "VKREPRO_TRIGGER";
pub const LAST: &str = "VKREPRO_LAST";
pub const FOR: &str = "VKREPRO_FOR";
pub const NO_USERFAULTFD: &str = "VKREPRO_NO_USERFAULTFD";
/// Set by `vkrepro capture` alone: the folder through which it hears from the layer.
pub const RUN_FOLDER: &str = "VKREPRO_INTERNAL_RUN";

/// When expected contents are stored.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub enum Check {
    #[default]
    Auto,
    Frame,
    Submit,
    None,
}

/// Which part of the run is captured.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub enum Extent {
    #[default]
    Whole,
    Range(Unit, Span),
    Trigger,
}

#[derive(Default)]
pub(crate) struct Settings {
    pub output: PathBuf,
    /// The user has named it.
    pub is_output_chosen: bool,
    pub check: Check,
    /// Whether `Check::Auto` has no budget.
    pub keeps_all: bool,
    pub extent: Extent,
    /// How many of the newest frames are kept until the trigger.
    pub last: Option<u64>,
    pub targets: Vec<Profile>,
    pub userfaultfd: bool,
    pub run_folder: Option<PathBuf>,
}

impl Check {
    pub const NAMES: [&str; 4] = ["auto", "frame", "submit", "none"];
    /// When `Auto` does, with no budget.
    pub const ALL: &str = "all";
}

impl FromStr for Check {
    type Err = String;

    fn from_str(text: &str) -> Result<Check, String> {
        let at = Check::NAMES.iter().position(|name| text.trim().eq_ignore_ascii_case(name));
        at.map(|at| [Check::Auto, Check::Frame, Check::Submit, Check::None][at])
            .ok_or("expected auto, all, frame, submit or none".into())
    }
}

/// A number of frames.
#[derive(Clone, Copy)]
pub struct Count(pub u64);

impl FromStr for Count {
    type Err = String;

    fn from_str(text: &str) -> Result<Count, String> {
        text.trim()
            .parse()
            .ok()
            .filter(|count| *count > 0)
            .map(Count)
            .ok_or("expected a number from 1 up".into())
    }
}

fn variable(name: &str) -> Option<OsString> {
    std::env::var_os(name).filter(|value| !value.is_empty())
}

fn parsed<T: FromStr<Err = String>>(name: &str) -> Result<Option<T>, String> {
    let parse = |value: OsString| {
        value.to_string_lossy().parse().map_err(|error| format!("{name}={}: {error}", value.display()))
    };
    variable(name).map(parse).transpose()
}

fn is_on(name: &str) -> bool {
    variable(name).is_some_and(|value| value != "0")
}

impl Settings {
    /// Whether contents are read at all: for checkpoints, or to start a range.
    pub fn reads_contents(&self) -> bool {
        self.check != Check::None || self.extent != Extent::Whole
    }

    pub fn from_environment(program: &str) -> Result<Settings, String> {
        let last = parsed::<Count>(LAST)?.map(|count| count.0);
        let keeps_all = variable(CHECK)
            .is_some_and(|value| value.to_string_lossy().trim().eq_ignore_ascii_case(Check::ALL));
        let extent = match (parsed(FRAMES)?, parsed(SUBMITS)?, is_on(TRIGGER) || last.is_some()) {
            (None, None, false) => Extent::Whole,
            (Some(span), None, false) => Extent::Range(Unit::Frames, span),
            (None, Some(span), false) => Extent::Range(Unit::Submits, span),
            (None, None, true) => Extent::Trigger,
            _ => return Err(format!("set only one of {FRAMES}, {SUBMITS}, and {TRIGGER} or {LAST}")),
        };
        let read = |path: OsString| {
            let parsed = std::fs::read(&path).map_err(Into::into).and_then(|bytes| Profiles::parse(&bytes));
            parsed.map(|all| all.devices).map_err(|error| format!("{FOR}={}: {error}", path.display()))
        };
        let output = variable(OUTPUT).unwrap_or_else(|| format!("{program}.vkr").into());
        Ok(Settings {
            // The program may change its folder before the trace starts.
            output: std::path::absolute(&output).map_err(|error| format!("{OUTPUT}: {error}"))?,
            is_output_chosen: variable(OUTPUT).is_some(),
            check: if keeps_all { Check::Auto } else { parsed(CHECK)?.unwrap_or_default() },
            keeps_all,
            last,
            extent,
            targets: variable(FOR).map(read).transpose()?.unwrap_or_default(),
            userfaultfd: !is_on(NO_USERFAULTFD),
            // A container may hide it, or show it read-only.
            run_folder: variable(RUN_FOLDER)
                .map(PathBuf::from)
                .filter(|folder| staged_file(&folder.join("trial")).is_ok()),
        })
    }
}

impl Extent {
    /// Why a run that reached so many frames and submissions left no trace.
    pub fn never_reached(self, [frames, submits]: [u64; 2]) -> String {
        let plural = |count: u64, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let seen = format!("{} and {}", plural(frames, "frame"), plural(submits, "submission"));
        match self {
            Extent::Range(Unit::Frames, span) if frames == 0 && submits > 0 => {
                format!(
                    "nothing was captured: the program never reached frame {}; it ended after {seen}. It presents nothing, so try --submits",
                    span.first
                )
            }
            Extent::Range(unit, span) => format!(
                "nothing was captured: the program never reached {} {}; it ended after {seen}",
                unit.noun(),
                span.first
            ),
            _ => format!("nothing was captured: no trigger came; the program ended after {seen}"),
        }
    }
}
