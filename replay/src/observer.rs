//! What is told of a run's findings as they are made.

use crate::backend::Backend;
use crate::error::Result;
use vkrepro_api::Id;
use vkrepro_tracking::{Entry, Tracker};
use vkrepro_verify::coverage::Coverage;
use vkrepro_verify::findings::{Agreement, Difference, Evidence, Totals, Violation, Weight, Whole};

#[allow(unused_variables)]
pub trait Observer {
    fn difference(&mut self, difference: Difference, evidence: &Evidence<'_>) {}
    /// `difference`, with the ranges of the evidence that are wrong, and what ranks it.
    fn weighed_difference(
        &mut self,
        difference: Difference,
        evidence: &Evidence<'_>,
        wrong: &[std::ops::Range<usize>],
        weight: Weight,
    ) {
        self.difference(difference, evidence);
    }
    /// Comes before each difference in a piece of a sparse buffer.
    fn piece(&mut self, id: Id, whole: Whole) {}
    /// Comes once, at the end.
    fn agreement(&mut self, agreement: Agreement) {}
    fn violation(&mut self, violation: Violation) {}
    /// Legal, but probably not what was meant.
    fn suspicion(&mut self, suspicion: Violation) {}
    fn note(&mut self, note: String) {}
    fn totals(&mut self, totals: &Totals) {}
    /// Whether `coverage` is worth following every command for, in a trace that stores no contents.
    fn wants_coverage(&self) -> bool {
        false
    }
    /// Comes once, at the end.
    fn coverage(&mut self, coverage: Coverage) {}
    /// Whether `entry` is wanted.
    fn wants_entries(&self) -> bool {
        false
    }
    /// Every entry. A checkpoint has the backend's contents, or the model's if there is no device.
    fn entry(&mut self, entry: Entry) -> Result<()> {
        Ok(())
    }
    /// A checkpoint has been compared, or an image is about to be presented. The backend can be
    /// asked for more.
    fn inspect(
        &mut self,
        tracker: &Tracker,
        backend: &mut dyn Backend,
        resource: Id,
        queue: Id,
        presented: bool,
    ) -> Result<()> {
        Ok(())
    }
}
