//! The command line. Its names are a promise to users' scripts: add to them, never change them.

use clap::builder::PossibleValuesParser;
use clap::{Args, Parser, Subcommand};
use std::ffi::OsString;
use std::path::PathBuf;
use vkrepro_capture_layer::settings::{Check, Count};
use vkrepro_format::range::Span;
use vkrepro_verify::compare::Strictness;

const EXIT_CODES: &str = "\
Examples:
  vkrepro capture -o bug.vkr -- ./my-program
  vkrepro replay bug.vkr

Exit codes, except capture's:
  0  nothing differs
  1  contents differ, or check found a violation
  2  bad arguments, or a file that cannot be used
  3  this device cannot run the trace
  4  the driver crashed, hung or lost the device";

/// Captures a Vulkan program, replays it on any GPU, and says where the results differ and who is at fault
#[derive(Parser)]
#[command(name = "vkrepro", version, after_help = EXIT_CODES, max_term_width = 100)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Let a trace that you trust take this many times the work that its size allows
    #[arg(long, global = true, value_name = "TIMES", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..), display_order = 100)]
    pub work_budget: u64,
}

#[derive(Subcommand)]
pub enum Command {
    /// Capture a built-in program that uses all five commands, replay it, and print the result
    #[command(after_help = "Example:\n  vkrepro demo")]
    Demo(Demo),
    /// List the GPUs
    #[command(after_help = "Example:\n  vkrepro devices --json > my-gpu.json")]
    Devices(Devices),
    /// Run a program and capture its Vulkan calls and their results
    #[command(
        after_help = "Exits with the program's status, or 128+N if signal N ended it.\n\nExample:\n  vkrepro capture --frames 50 -o bug.vkr -- vkcube --c 100"
    )]
    Capture(Capture),
    /// Make a program that waits under `capture --trigger` capture its next frame
    #[command(after_help = "Example:\n  vkrepro trigger")]
    Trigger(Trigger),
    /// Replay traces and compare the results with the stored ones
    #[command(after_help = "Example:\n  vkrepro replay bug.vkr --report bug.html")]
    Replay(Replay),
    /// Compare the stored contents of two traces, with no GPU
    #[command(after_help = "Example:\n  vkrepro diff bug.vkr mine.vkr")]
    Diff(Diff),
    /// Say what a trace holds, where it came from and how it ended
    #[command(after_help = "Example:\n  vkrepro info bug.vkr")]
    Info(Inspect),
    /// Print a trace's calls
    #[command(after_help = "Example:\n  vkrepro dump bug.vkr --call vkCmdFillBuffer")]
    Dump(Dump),
    /// Make a trace from what `dump --json --data` printed
    #[command(after_help = "Example:\n  vkrepro assemble edited.jsonl -o edited.vkr")]
    Assemble(Assemble),
    /// Test the five commands' valid usage, and the stored contents against the reference model, with no GPU
    #[command(after_help = "Example:\n  vkrepro check bug.vkr")]
    Check(Inspect),
    /// Hold a GPU's clears, fills and updates against the reference model
    #[command(after_help = "Example:\n  vkrepro selftest --device 0")]
    Selftest(Selftest),
    /// Write a page on which to step through a frame, draw by draw
    #[command(after_help = "Example:\n  vkrepro view bug.vkr -o frame.html")]
    View(View),
    /// List every command that changed a texel, or a word of a buffer
    #[command(after_help = "Example:\n  vkrepro history bug.vkr --resource picture --at 120,64")]
    History(History),
    /// Cut frames or submissions out of a trace
    #[command(after_help = "Example:\n  vkrepro trim crash.vkr --frames last -o last.vkr")]
    Trim(Trim),
    /// Keep only the clears, fills and updates: no shaders, textures or vertices
    #[command(after_help = "Example:\n  vkrepro extract bug.vkr -o public.vkr")]
    Extract(Convert),
    /// Find the first command whose result is wrong on this device
    #[command(after_help = "Example:\n  vkrepro bisect bug.vkr --against swiftshader")]
    Bisect(Bisect),
    /// Run experiments to find why a trace fails, or could on another GPU
    #[command(after_help = "Exits with 1 if it finds a cause.\n\nExample:\n  vkrepro diagnose bug.vkr")]
    Diagnose(Diagnose),
    /// Make the smallest trace that fails in the same way
    #[command(
        after_help = "Ctrl-C keeps the best so far.\n\nExample:\n  vkrepro reduce bug.vkr -o small.vkr"
    )]
    Reduce(Reduce),
    /// Write a trace as a C program that checks its own result
    #[command(
        after_help = "Example:\n  vkrepro export small.vkr -o repro && cd repro && cc main.c -lvulkan && ./a.out"
    )]
    Export(Export),
    /// Enable the layer through environment variables, for programs that a launcher starts
    #[command(
        subcommand,
        after_help = "Example:\n  vkrepro layer install\n  VKREPRO_CAPTURE=1 VKREPRO_OUTPUT=bug.vkr ./my-program"
    )]
    Layer(Layer),
    /// Print shell completions
    #[command(
        after_help = "Example:\n  vkrepro completions bash > ~/.local/share/bash-completion/completions/vkrepro"
    )]
    Completions { shell: clap_complete::Shell },
    /// What vkrepro runs itself as, and what its packaging needs
    #[command(subcommand, hide = true)]
    Internal(Internal),
}

#[derive(Subcommand)]
pub enum Internal {
    Worker,
    Devices,
    DemoProgram,
    Manual { folder: PathBuf },
}

#[derive(Subcommand)]
pub enum Layer {
    /// Install the layer for this user. It does nothing unless VKREPRO_CAPTURE=1
    #[command(
        after_help = "Example:\n  vkrepro layer install\n  vkrepro layer install --flatpak com.valvesoftware.Steam"
    )]
    Install(LayerPlace),
    /// Remove it again
    #[command(after_help = "Example:\n  vkrepro layer uninstall")]
    Uninstall(LayerPlace),
    /// Print the variables that capture a program, as shell commands; on Windows, for PowerShell
    #[command(after_help = "Example:\n  eval \"$(vkrepro layer env --frames 100 -o bug.vkr)\"")]
    Env(CaptureOptions),
}

#[derive(Args)]
pub struct LayerPlace {
    /// For this Flatpak application, which sees none of the user's own layers
    #[arg(long, value_name = "ID")]
    pub flatpak: Option<String>,
}

#[derive(Args)]
pub struct Demo {
    /// The GPU to replay on, by number or part of its name
    #[arg(long, value_name = "NAME|N")]
    pub device: Option<String>,
    /// Keep the trace
    #[arg(short, long, value_name = "T.vkr")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct Devices {
    /// Print a profile for `capture --for`
    #[arg(long)]
    pub json: bool,
    /// Only this GPU, by number or part of its name
    #[arg(long, value_name = "NAME|N")]
    pub device: Option<String>,
}

#[derive(Args, Default)]
pub struct CaptureOptions {
    /// Where the trace goes [default: PROGRAM.vkr]
    #[arg(short, long, value_name = "T.vkr")]
    pub output: Option<PathBuf>,
    /// When expected contents are stored. auto: at each present, and after each submission while there is no swapchain, within a budget of time and size. all: the same with no budget. none: never, and for a whole run no usage bits are added
    #[arg(long, value_name = "WHEN", value_parser = PossibleValuesParser::new(Check::NAMES.into_iter().chain([Check::ALL])))]
    pub check: Option<String>,
    /// Capture only these frames, counted from 1
    #[arg(long, value_name = "A[-B]", group = "extent")]
    pub frames: Option<Span>,
    /// Capture only these submissions, counted from 1
    #[arg(long, value_name = "A[-B]", group = "extent")]
    pub submits: Option<Span>,
    /// Wait for F12 or `vkrepro trigger`, then capture one frame
    #[arg(long, group = "extent")]
    pub trigger: bool,
    /// Keep the newest N frames, until F12, `vkrepro trigger`, a lost device, a crash or the end
    #[arg(long, value_name = "N", conflicts_with_all = ["frames", "submits"])]
    pub last: Option<Count>,
    /// Show the program only what this other device supports too
    #[arg(long = "for", value_name = "PROFILE.json")]
    pub target: Option<PathBuf>,
}

#[derive(Args)]
pub struct Capture {
    #[command(flatten)]
    pub options: CaptureOptions,
    /// The program and its arguments
    #[arg(required = true, trailing_var_arg = true, value_name = "PROGRAM")]
    pub program: Vec<OsString>,
}

#[derive(Args)]
pub struct Trigger {
    /// Only the process with this id
    pub pid: Option<u32>,
}

#[derive(Args, Clone, Copy, Default)]
pub struct Comparison {
    /// Require the very same bits
    #[arg(long, conflicts_with = "tolerance")]
    pub exact: bool,
    /// Let each channel that is not an integer differ by this much, where 1 is full scale
    #[arg(long, value_name = "X", value_parser = not_negative, allow_negative_numbers = true)]
    pub tolerance: Option<f64>,
}

#[derive(Args, Clone)]
pub struct Target {
    /// The GPU, by number or part of its name, or `reference` for the CPU model
    #[arg(long, value_name = "NAME|N")]
    pub device: Option<String>,
    /// The longest wait for one call
    #[arg(long, value_name = "SECONDS", default_value_t = 30.0, value_parser = positive)]
    pub timeout: f64,
}

#[derive(Args)]
pub struct Outputs {
    /// Print one JSON object for each trace
    #[arg(long)]
    pub json: bool,
    /// Write an HTML report
    #[arg(long, value_name = "F.html")]
    pub report: Option<PathBuf>,
}

#[derive(Args)]
pub struct Replay {
    /// Trace files, or folders of them; - is standard input
    #[arg(required = true, value_name = "T.vkr")]
    pub traces: Vec<PathBuf>,
    #[command(flatten)]
    pub target: Target,
    #[command(flatten)]
    pub comparison: Comparison,
    #[command(flatten)]
    pub outputs: Outputs,
    /// Write JUnit results
    #[arg(long, value_name = "F.xml")]
    pub junit: Option<PathBuf>,
    /// Write each compared resource as replayed at its last checkpoint, as .bin and .png files. The pictures to look at first go to DIR/pictures
    #[arg(long, value_name = "DIR", conflicts_with = "no_check")]
    pub dump: Option<PathBuf>,
    /// Stop just after this call, also inside a render pass, and dump the resources as they are there
    #[arg(long, value_name = "INDEX", requires = "dump", conflicts_with_all = ["record", "report", "junit", "window", "loops"])]
    pub at: Option<u64>,
    /// Write the same calls with this device's results as the expected contents
    #[arg(long, value_name = "OUT.vkr", conflicts_with = "no_check")]
    pub record: Option<PathBuf>,
    /// Only run the calls
    #[arg(long)]
    pub no_check: bool,
    /// Replay this many times
    #[arg(long = "loop", value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    pub loops: u32,
    /// Show the presented frames in an X11 window
    #[arg(long)]
    pub window: bool,
    /// Run under the Khronos validation layer, and list its errors
    #[arg(long)]
    pub validate: bool,
    /// Write the report without running `diagnose` on the traces that fail
    #[arg(long, requires = "report")]
    pub no_diagnose: bool,
}

#[derive(Args)]
pub struct Diff {
    /// The trace whose contents are expected
    #[arg(value_name = "A.vkr")]
    pub first: PathBuf,
    #[arg(value_name = "B.vkr")]
    pub second: PathBuf,
    #[command(flatten)]
    pub comparison: Comparison,
    #[command(flatten)]
    pub outputs: Outputs,
}

#[derive(Args)]
pub struct Inspect {
    #[arg(value_name = "T.vkr")]
    pub trace: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Dump {
    #[arg(value_name = "T.vkr")]
    pub trace: PathBuf,
    /// Print one JSON object a line
    #[arg(long)]
    pub json: bool,
    /// Include shaders, host writes and stored contents, so that `assemble` can make a trace again
    #[arg(long, requires = "json")]
    pub data: bool,
    /// Only calls made in these frames
    #[arg(long, visible_alias = "frame", value_name = "A[-B]")]
    pub frames: Option<Span>,
    /// Only calls whose name contains this; may be repeated
    #[arg(long, value_name = "NAME")]
    pub call: Vec<String>,
    /// Only calls that make, name or reach this object
    #[arg(long, value_name = "NAME|ID")]
    pub resource: Option<String>,
}

#[derive(Args)]
pub struct Assemble {
    /// The dump; - is standard input
    #[arg(value_name = "F.jsonl")]
    pub dump: PathBuf,
    /// Where the trace goes
    #[arg(short, long, value_name = "T.vkr")]
    pub output: PathBuf,
}

#[derive(Args)]
pub struct Selftest {
    #[command(flatten)]
    pub target: Target,
    /// Where the trace of each failure goes
    #[arg(short, long, value_name = "DIR", default_value = "vkrepro-selftest")]
    pub output: PathBuf,
    /// Only cases whose name contains this
    #[arg(long, value_name = "TEXT")]
    pub only: Option<String>,
    /// The seed of the random command streams
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Convert {
    #[arg(value_name = "T.vkr")]
    pub trace: PathBuf,
    /// Where the new trace goes
    #[arg(short, long, value_name = "OUT.vkr")]
    pub output: PathBuf,
}

#[derive(Clone, Copy)]
pub enum Selection {
    Span(Span),
    Last,
}

#[derive(Args)]
#[command(group = clap::ArgGroup::new("extent").required(true))]
pub struct Trim {
    #[command(flatten)]
    pub files: Convert,
    /// The frames to keep, counted from 1; `last` is the last whole one and all after it
    #[arg(long, value_name = "A[-B]|last", group = "extent", value_parser = selection)]
    pub frames: Option<Selection>,
    /// The submissions to keep
    #[arg(long, value_name = "A[-B]|last", group = "extent", value_parser = selection)]
    pub submits: Option<Selection>,
    #[command(flatten)]
    pub target: Target,
}

#[derive(Args)]
pub struct Judging {
    #[command(flatten)]
    pub target: Target,
    /// Take this GPU's results as the right ones [default: ask any that gives the stored contents]
    #[arg(long, value_name = "DEVICE")]
    pub against: Option<String>,
    /// Follow the difference in this resource [default: the one with a blame, or else the worst]
    #[arg(long, value_name = "NAME|ID")]
    pub resource: Option<String>,
    #[command(flatten)]
    pub comparison: Comparison,
}

#[derive(Args)]
pub struct Bisect {
    #[command(flatten)]
    pub input: Inspect,
    #[command(flatten)]
    pub judging: Judging,
}

#[derive(Args)]
pub struct View {
    #[arg(value_name = "T.vkr")]
    pub trace: PathBuf,
    /// Where the page goes [default: T.html]
    #[arg(short, long, value_name = "F.html")]
    pub output: Option<PathBuf>,
    /// The frame, counted from 1 [default: the one that fails, or else the last]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    pub frame: Option<u64>,
    #[command(flatten)]
    pub target: Target,
    #[command(flatten)]
    pub comparison: Comparison,
}

#[derive(Args)]
pub struct History {
    #[command(flatten)]
    pub input: Inspect,
    /// The image or buffer
    #[arg(long, value_name = "NAME|ID")]
    pub resource: String,
    /// The texel, or in a buffer the byte offset of the word
    #[arg(long, required = true, value_name = "X,Y[,Z]|OFFSET", value_delimiter = ',', value_parser = number)]
    pub at: Vec<u64>,
    /// The aspect [default: the image's first]
    #[arg(long, value_parser = ["color", "depth", "stencil", "plane0", "plane1", "plane2"])]
    pub aspect: Option<String>,
    /// The mip level
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub mip: u32,
    /// The array layer
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub layer: u32,
    /// The sample
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub sample: u32,
    #[command(flatten)]
    pub target: Target,
}

#[derive(Args)]
pub struct Diagnose {
    #[arg(value_name = "T.vkr")]
    pub trace: PathBuf,
    #[command(flatten)]
    pub target: Target,
    #[command(flatten)]
    pub comparison: Comparison,
    #[command(flatten)]
    pub outputs: Outputs,
}

#[derive(Args)]
pub struct Reduce {
    #[command(flatten)]
    pub files: Convert,
    #[command(flatten)]
    pub judging: Judging,
}

#[derive(Args)]
pub struct Export {
    #[arg(value_name = "T.vkr")]
    pub trace: PathBuf,
    /// The folder for main.c and its data
    #[arg(short, long, value_name = "DIR")]
    pub output: PathBuf,
}

fn number(text: &str) -> Result<u64, String> {
    let text = text.trim();
    text.strip_prefix("0x")
        .map_or(text.parse(), |hex| u64::from_str_radix(hex, 16))
        .map_err(|_| "expected a whole number".into())
}

fn not_negative(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|number: &f64| number.is_finite() && *number >= 0.0)
        .ok_or("expected a number that is not negative".into())
}

fn positive(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|number| (1e-3..=1e9).contains(number))
        .ok_or("expected a positive number".into())
}

fn selection(text: &str) -> Result<Selection, String> {
    if text == "last" { Ok(Selection::Last) } else { text.parse().map(Selection::Span) }
}

impl Comparison {
    pub fn strictness(self) -> Strictness {
        self.tolerance
            .map_or(if self.exact { Strictness::Exact } else { Strictness::Default }, Strictness::Tolerance)
    }
}

impl Command {
    /// Whether it goes through a whole trace in this process, and says nothing until it is done.
    pub fn is_long_read(&self) -> bool {
        matches!(
            self,
            Command::Check(_)
                | Command::Diff(_)
                | Command::Trim(_)
                | Command::Extract(_)
                | Command::Export(_)
        )
    }

    /// Whether even an error must come as a JSON object.
    pub fn wants_json(&self) -> bool {
        match self {
            Command::Replay(Replay { outputs, .. })
            | Command::Diff(Diff { outputs, .. })
            | Command::Diagnose(Diagnose { outputs, .. }) => outputs.json,
            Command::Info(input)
            | Command::Check(input)
            | Command::Bisect(Bisect { input, .. })
            | Command::History(History { input, .. }) => input.json,
            Command::Selftest(selftest) => selftest.json,
            _ => false,
        }
    }
}
