//! Runs every experiment on a trace, and says which of their findings is the likeliest cause.

mod opinions;
mod validation;

use crate::diagnosis::{Diagnosis, Experiment, Outcome};
use crate::replaying::Devices;
use crate::show::{progress::OnTerminal, text};
use crate::verdict::{Status, Verdict};
use anyhow::Result;
use vkrepro_edit::diagnose::{Cause, Lab, Lead, Observation, survives_robustly};
use vkrepro_edit::{Bench, Crash, Progress, Step, TraceFile, bisect};

#[derive(Default)]
struct Notebook {
    experiments: Vec<Experiment>,
    /// With each one's rank. The lowest is the likeliest.
    leads: Vec<(Rank, Lead)>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    /// The specification itself says who is wrong.
    Required,
    /// Changing something that the program may not rely on changes its results.
    Shown,
    /// A rule is broken, which may or may not matter.
    Reported,
    /// Results vary, which any of the above can cause.
    Varies,
    /// Nothing else was found, and other devices disagree.
    Outvoted,
}

impl Notebook {
    fn try_out(&mut self, name: &'static str, rank: Rank, experiment: impl FnOnce() -> Result<Observation>) {
        OnTerminal.report(Step::Trying(name));
        let (outcome, detail) = match experiment() {
            Ok(Observation::Nothing(detail)) => (Outcome::Nothing, detail),
            Ok(Observation::Found(lead)) => {
                let detail = lead.message.clone();
                // Two experiments may find the same thing.
                let is_known =
                    |(_, known): &(Rank, Lead)| (known.cause, &known.call) == (lead.cause, &lead.call);
                if !self.leads.iter().any(is_known) {
                    self.leads.push((rank, lead));
                }
                (Outcome::Found, detail)
            }
            Err(error) => (Outcome::NotRun, format!("{error:#}")),
        };
        self.experiments.push(Experiment { name, outcome, detail });
    }

    fn change_what_is_undefined(&mut self, bench: Bench<'_>) {
        OnTerminal.report(Step::Trying("replay"));
        let mut lab = Lab::open(bench).map_err(|error| format!("{error:#}"));
        self.try_out("repeat", Rank::Varies, || {
            lab.as_mut().map_err(|why| anyhow::anyhow!("{why}"))?.repeat()
        });
        let experiments = [
            ("undefined-memory", Lab::undefined_memory as fn(&_) -> _),
            ("reorder", Lab::reorder),
            ("full-barriers", Lab::full_barriers),
            ("longer-buffers", Lab::longer_buffers),
            ("robust-access", Lab::robust_access),
        ];
        for (name, experiment) in experiments {
            self.try_out(name, Rank::Shown, || {
                experiment(lab.as_ref().map_err(|why| anyhow::anyhow!("{why}"))?)
            });
        }
    }

    fn conclude(mut self, verdict: &Verdict) -> Diagnosis {
        self.leads.sort_by_key(|(rank, lead)| (!lead.cause.is_found(), *rank));
        // Devices may disagree about anything that a program gets wrong.
        let is_programs = self
            .leads
            .iter()
            .any(|(rank, lead)| matches!(rank, Rank::Shown | Rank::Varies) && lead.cause.is_found());
        self.leads.retain(|(rank, _)| *rank != Rank::Outvoted || !is_programs);
        let mut leads = self.leads.into_iter().map(|(_, lead)| lead);
        let nothing = || match verdict.result {
            Status::Mismatch | Status::Crash => Lead::new(
                Cause::Unknown,
                None,
                None,
                format!("no experiment explains it: {}", text::headline(verdict)),
            ),
            _ => Lead::new(Cause::None, None, None, "no experiment found anything wrong".into()),
        };
        Diagnosis {
            lead: leads.next().unwrap_or_else(nothing),
            also: leads.collect(),
            experiments: self.experiments,
        }
    }
}

fn robust_access(bench: Bench<'_>, crash: &Crash) -> Result<Observation> {
    if !survives_robustly(bench)? {
        return Ok(Observation::Nothing("robust access makes no difference to the failure".into()));
    }
    let call = bisect::of_crash(bench, crash)?.culprit.unwrap_or(crash.call.clone());
    let message = format!(
        "{call} reaches beyond a buffer or image: with robust access the device survives it; check its counts and indices"
    );
    Ok(Observation::Found(Lead::new(Cause::OutOfBounds, Some(call), None, message)))
}

/// `verdict` is of a replay that ran or crashed on the device under suspicion.
pub fn diagnose(devices: &mut Devices, input: &TraceFile, verdict: &Verdict) -> Diagnosis {
    let mut notebook = Notebook::default();
    let bench = Bench { source: input, oracle: &*devices, progress: &OnTerminal };
    notebook.try_out("reference-model", Rank::Required, || opinions::of_model(bench, verdict));
    match &verdict.crash {
        Some(crash) => notebook.try_out("robust-access", Rank::Shown, || robust_access(bench, crash)),
        None => notebook.change_what_is_undefined(bench),
    }
    notebook.try_out("validation", Rank::Reported, || validation::run(&devices.suspect, input));
    notebook.try_out("other-devices", Rank::Outvoted, || opinions::of_other_devices(devices, input, verdict));
    crate::terminal::end_progress();
    notebook.conclude(verdict)
}
