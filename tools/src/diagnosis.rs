//! What `diagnose` finds. Its field names are those of the JSON output.

use serde::Serialize;
use vkrepro_edit::diagnose::Lead;

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Outcome {
    Nothing,
    Found,
    NotRun,
}

#[derive(Serialize)]
pub struct Experiment {
    pub name: &'static str,
    pub outcome: Outcome,
    pub detail: String,
}

#[derive(Serialize)]
pub struct Diagnosis {
    /// The likeliest cause.
    #[serde(flatten)]
    pub lead: Lead,
    /// What else was found.
    pub also: Vec<Lead>,
    pub experiments: Vec<Experiment>,
}

impl Diagnosis {
    /// Labelled lines, the cause first.
    pub fn lines(&self) -> Vec<(&'static str, String)> {
        let lead = |label, lead: &Lead| (label, format!("{}: {}", lead.cause.name(), lead.message));
        let tried = self.experiments.iter().filter_map(|one| match one.outcome {
            Outcome::Nothing => Some(("tried", format!("{}: {}", one.name, one.detail))),
            Outcome::NotRun => Some(("not tried", format!("{}: {}", one.name, one.detail))),
            Outcome::Found => None,
        });
        [lead("cause", &self.lead)]
            .into_iter()
            .chain(self.also.iter().map(|one| lead("also", one)))
            .chain(tried)
            .collect()
    }
}
