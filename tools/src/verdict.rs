//! The result of replaying one trace. Its field names are those of the JSON output.

use crate::diagnosis::Diagnosis;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize, Serializer};
use vkrepro_api::texel::Texel;
use vkrepro_edit::{Crash, Replayed, TraceFile};
use vkrepro_tracking::{DeviceInfo, Fact};
use vkrepro_verify::coverage::Coverage;
use vkrepro_verify::findings::{
    Agreement, Blame, CallRef, Difference, Missing, Spot, Totals, Violation, Weight, Whole,
};

/// No more differences than this are listed; the rest are counted.
pub const MOST_LISTED: usize = 2000;

const NAMES_LISTED: usize = 10;
const UNREPEATABLE_CAUSES: &str =
    "The order of atomic operations, a missing barrier or an output that nothing writes can do that.";

#[derive(Clone, Copy, PartialEq, Eq, Debug, Default, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Match,
    #[default]
    Unchecked,
    Mismatch,
    Error,
    Unsupported,
    Crash,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct DeviceName {
    pub name: String,
    pub driver: String,
}

/// The bytes behind a difference, cut down to what a report shows.
#[derive(Clone, Serialize, Deserialize)]
pub struct Excerpt {
    pub texel: Option<Texel>,
    /// For an image, the corner and size of the cut, in stored elements. For a buffer, the offset
    /// of each row of bytes.
    pub frame: Vec<u64>,
    /// The expected bytes, then the actual ones; deflated, in base64.
    pub bytes: String,
    /// For an image, a byte for each element that says whether it is wrong; packed in the same way.
    pub wrong: Option<String>,
}

/// What a replay has to tell, as it goes.
#[derive(Serialize, Deserialize)]
pub enum Event {
    Device(DeviceName),
    Difference(Box<Difference>, Option<Excerpt>, Weight),
    /// One beyond `MOST_LISTED`.
    UnlistedDifference(Weight),
    Piece(u64, Whole),
    Agreement(Agreement),
    /// Of one checkpoint's parts, each in blocks.
    Digests(Vec<Vec<u64>>),
    /// A recording leaves out bytes that differ from one replay to the next.
    Varies,
    Violation(Violation),
    Suspicion(Violation),
    Note(String),
    /// With the call that the driver was in.
    Validation(String, CallRef),
    Totals(Totals),
    Coverage(Coverage),
    Seconds(f64),
    Missing(Vec<Missing>),
    Crash(Crash),
    Error(String),
    Done,
}

#[derive(Default, Serialize)]
pub struct Verdict {
    pub trace: String,
    pub result: Status,
    /// Only a match has it.
    pub agreement: Option<Agreement>,
    /// Whether two replays on this device agree with each other, if that was tried.
    pub repeatable: Option<bool>,
    #[serde(flatten)]
    pub totals: Totals,
    #[serde(flatten)]
    pub coverage: Coverage,
    pub differences: Vec<Difference>,
    pub difference_count: u64,
    pub captured_on: Vec<DeviceName>,
    pub replayed_on: Option<DeviceName>,
    pub violations: Vec<Violation>,
    pub suspicions: Vec<Violation>,
    #[serde(serialize_with = "list_missing")]
    pub missing: Vec<Missing>,
    pub crash: Option<Crash>,
    pub error: Option<String>,
    pub validation: Vec<String>,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
    /// How long each replay took.
    pub seconds: Vec<f64>,
    #[serde(skip)]
    pub excerpts: Vec<Option<Excerpt>>,
    #[serde(skip)]
    pub weights: Vec<Weight>,
    /// For each piece of a sparse buffer that differs, by its id.
    #[serde(skip)]
    pub wholes: FxHashMap<u64, Whole>,
    /// The sum of every difference's fingerprint.
    #[serde(skip)]
    pub fingerprint: u64,
    #[serde(skip)]
    pub digests: Vec<Vec<Vec<u64>>>,
    #[serde(skip)]
    pub program: String,
    /// The call of each of `validation`.
    #[serde(skip)]
    pub validated_calls: Vec<CallRef>,
    /// For a report.
    #[serde(skip)]
    pub diagnosis: Option<Diagnosis>,
}

/// Scripts find the call that first needs something both beside `what` and under `first_needed_by`.
fn list_missing<S: Serializer>(all: &[Missing], out: S) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct Listed<'a> {
        #[serde(flatten)]
        missing: &'a Missing,
        first_needed_by: &'a CallRef,
    }
    out.collect_seq(all.iter().map(|missing| Listed { missing, first_needed_by: &missing.first_needed_by }))
}

impl Status {
    pub fn code(self) -> u8 {
        match self {
            Status::Match | Status::Unchecked => 0,
            Status::Mismatch => 1,
            Status::Error => crate::terminal::ERROR_CODE,
            Status::Unsupported => 3,
            Status::Crash => 4,
        }
    }

    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

impl From<&DeviceInfo> for DeviceName {
    fn from(info: &DeviceInfo) -> DeviceName {
        DeviceName { name: info.name.clone(), driver: info.driver_words().into() }
    }
}

impl std::fmt::Display for DeviceName {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.driver.is_empty() {
            write!(out, "{}", self.name)
        } else {
            write!(out, "{}, driver {}", self.name, self.driver)
        }
    }
}

impl Verdict {
    pub fn begin(input: &TraceFile) -> Verdict {
        let summary = input.trace.summary();
        let mut captured_on: Vec<DeviceName> = summary.devices().map(DeviceName::from).collect();
        captured_on.dedup_by(|one, other| one.name == other.name);
        let unrecorded = summary.unrecorded().map(|what| format!("the trace lacks {what}"));
        let ending = input
            .trace
            .ending()
            .filter(|ending| !ending.is_normal())
            .map(|ending| format!("the trace ends early: {ending}"));
        let failed = summary.facts.iter().filter_map(|fact| match fact {
            Fact::Failed { call, result } => Some(format!(
                "in the capture, {call} returned {}",
                vkrepro_api::enums::VkResult.describe(u64::from(*result as u32))
            )),
            _ => None,
        });
        Verdict {
            trace: input.name.to_string_lossy().into(),
            program: summary.program().unwrap_or_default().into(),
            warnings: input.trace.warning().map(String::from).into_iter().chain(unrecorded).collect(),
            notes: ending.into_iter().chain(failed).collect(),
            captured_on,
            ..Verdict::default()
        }
    }

    pub fn failed(name: &std::path::Path, error: &anyhow::Error) -> Verdict {
        Verdict {
            trace: name.to_string_lossy().into(),
            error: Some(format!("{error:#}")),
            ..Verdict::default()
        }
        .conclude()
    }

    pub fn apply(&mut self, event: Event) {
        fn add<T: PartialEq>(list: &mut Vec<T>, item: T) {
            if list.len() < MOST_LISTED && !list.contains(&item) {
                list.push(item);
            }
        }
        match event {
            Event::Device(device) => self.replayed_on = Some(device),
            Event::Difference(difference, excerpt, weight) => {
                self.weights.push(weight);
                self.differences.push(*difference);
                self.excerpts.push(excerpt);
                self.apply(Event::UnlistedDifference(weight));
            }
            Event::UnlistedDifference(weight) => {
                self.difference_count += 1;
                self.fingerprint = self.fingerprint.wrapping_add(weight.fingerprint);
            }
            Event::Piece(id, whole) => _ = self.wholes.insert(id, whole),
            Event::Agreement(agreement) => self.agreement = Some(agreement),
            Event::Digests(digests) => self.digests.push(digests),
            Event::Varies => {
                self.repeatable = Some(false);
                add(
                    &mut self.notes,
                    "the new trace leaves out the bytes that differ from one replay to the next".into(),
                );
            }
            Event::Violation(violation) => add(&mut self.violations, violation),
            Event::Suspicion(suspicion) => add(&mut self.suspicions, suspicion),
            Event::Note(note) => add(&mut self.notes, note),
            Event::Validation(message, call) => {
                add(&mut self.validation, message);
                self.validated_calls.resize(self.validation.len(), call);
            }
            Event::Totals(totals) => self.totals = totals,
            Event::Coverage(coverage) => self.coverage = coverage,
            Event::Seconds(seconds) => self.seconds.push(seconds),
            Event::Missing(missing) => self.missing = missing,
            Event::Crash(crash) => self.crash = Some(crash),
            Event::Error(error) => self.error = Some(format!("{}: {error}", self.trace)),
            Event::Done => {}
        }
    }

    pub fn conclude(mut self) -> Verdict {
        self.result = match () {
            () if self.error.is_some() => Status::Error,
            () if self.crash.is_some() => Status::Crash,
            () if !self.missing.is_empty() => Status::Unsupported,
            () if self.difference_count > 0 => Status::Mismatch,
            () if self.totals.checked > 0 => Status::Match,
            () => Status::Unchecked,
        };
        self.agreement = self.agreement.filter(|_| self.result == Status::Match);
        // What a damaged trace seemed to show says nothing about a GPU.
        if self.result == Status::Error {
            (self.differences, self.excerpts, self.difference_count) = (Vec::new(), Vec::new(), 0);
        }
        self
    }

    /// One of its differences, in the program's own resource.
    pub fn shown(&self, mut difference: Difference) -> Difference {
        self.wholes.get(&difference.resource_id).into_iter().for_each(|whole| difference.place_in(whole));
        difference
    }

    /// The same for all of them. They can then no longer be bisected.
    pub fn in_wholes(mut self) -> Verdict {
        for (difference, excerpt) in self.differences.iter_mut().zip(&mut self.excerpts) {
            let Some(whole) = self.wholes.get(&difference.resource_id) else { continue };
            difference.place_in(whole);
            excerpt.iter_mut().flat_map(|own| &mut own.frame).for_each(|row| *row += whole.start);
        }
        self
    }

    /// For the user. Until then the differences are as they were found, which is what bisecting needs.
    pub fn worst_first(mut self) -> Verdict {
        let found = std::mem::take(&mut self.differences).into_iter().zip(std::mem::take(&mut self.excerpts));
        let mut all: Vec<_> = found.zip(std::mem::take(&mut self.weights)).collect();
        // A picture says more than its copy in a buffer.
        all.sort_by_key(|((difference, _), _)| !matches!(difference.place, Spot::Image { .. }));
        all.sort_by(|one, other| other.1.severity.total_cmp(&one.1.severity));
        ((self.differences, self.excerpts), self.weights) = all.into_iter().take(MOST_LISTED).unzip();
        self.in_wholes()
    }

    /// Takes in another replay on the same device. Nobody is blamed for what differs in another way there.
    pub fn hold_against(&mut self, again: &Verdict) {
        let places = |verdict: &Verdict| -> Vec<(u64, u64)> {
            let all = verdict.differences.iter().zip(&verdict.weights);
            all.map(|(difference, weight)| (difference.checkpoint, weight.fingerprint)).collect()
        };
        let (own, theirs): (_, FxHashSet<_>) = (places(self), places(again).into_iter().collect());
        let loops = self.seconds.len().max(1) as u64;
        let agrees = self.fingerprint == again.fingerprint.wrapping_mul(loops);
        self.repeatable = Some(agrees && self.repeatable != Some(false));
        for (difference, place) in self.differences.iter_mut().zip(own).filter(|_| !agrees) {
            if !theirs.contains(&place) {
                let lead = if difference.blame == Blame::Application {
                    &difference.reason
                } else {
                    UNREPEATABLE_CAUSES
                };
                difference.reason = format!("This device gives another result on each replay. {lead}");
                difference.blame = Blame::Unknown;
            }
        }
    }

    pub fn fails(&self) -> bool {
        matches!(self.result, Status::Mismatch | Status::Crash)
    }

    /// The difference to follow: in the resource that the user names, or the first that has a blame, or else the worst.
    pub fn chosen(&self, resource: Option<&str>) -> anyhow::Result<Option<&Difference>> {
        let is_wanted = |one: &Difference| {
            resource.is_none_or(|wish| {
                let one = self.shown(one.clone());
                one.resource == wish || wish.trim_start_matches('#').parse() == Ok(one.resource_id)
            })
        };
        let wanted = || self.differences.iter().zip(&self.weights).filter(|(one, _)| is_wanted(one));
        let blamed = |blames: &[Blame]| wanted().find(|(one, _)| blames.contains(&one.blame));
        // A picture says more than its copy in a buffer, and of two that are alike the earlier is nearer to the cause.
        let rank = |(one, weight): &(&Difference, &Weight)| {
            (
                one.blame != Blame::CaptureDevice,
                weight.severity.to_bits(),
                matches!(one.place, Spot::Image { .. }),
            )
        };
        let found = blamed(&[Blame::ReplayDevice, Blame::Application]).or(wanted().rev().max_by_key(rank));
        if let (None, Some(wish), false) = (found, resource, self.differences.is_empty()) {
            let names = std::collections::BTreeSet::from_iter(
                self.differences.iter().map(|one| self.shown(one.clone()).resource),
            );
            anyhow::bail!(
                "nothing differs in {wish:?}; these do: {}",
                crate::terminal::some_of(&Vec::from_iter(names), NAMES_LISTED)
            );
        }
        Ok(found.map(|(difference, _)| difference))
    }

    /// An error unless the replay reached the trace's end.
    pub fn require_ran(&self) -> anyhow::Result<()> {
        let device = self.replayed_on.as_ref().map_or("the device", |device| &device.name);
        match (&self.error, &self.crash, self.missing.first()) {
            (Some(error), ..) => anyhow::bail!("{error}"),
            (_, Some(crash), _) => anyhow::bail!("on {device}, {} in {}", crash.message, crash.call),
            (.., Some(missing)) => anyhow::bail!("{device} cannot run the trace: it lacks {}", missing.what),
            _ => Ok(()),
        }
    }
}

impl From<Verdict> for Replayed {
    fn from(verdict: Verdict) -> Replayed {
        Replayed {
            stopped: verdict.require_ran().err().map(|error| error.to_string()),
            violations: verdict.violations.len(),
            differences: verdict.differences,
            crash: verdict.crash,
        }
    }
}
