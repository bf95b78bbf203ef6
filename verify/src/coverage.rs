//! How much of what the GPU wrote was compared, and what was not.

use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use vkrepro_api::Id;
use vkrepro_tracking::Tracker;
use vkrepro_tracking::state::State;

/// No more entries than this name a resource; the rest share one for each reason.
const MOST_NAMED: usize = 2000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Why {
    NotStored,
    PutOff,
    Sketched,
    NotReadInCapture,
    NotReadHere,
    BeyondModel,
    Undefined,
    Opaque,
    Unrepeatable,
    NoFragmentOutput,
    Unwritten,
    Overwritten,
    Relocated,
}

impl Why {
    fn text(self) -> &'static str {
        match self {
            Why::NotStored => "the trace stores no result for it",
            Why::PutOff => "the capture passed it over to save time or space",
            Why::Sketched => {
                "only digests and coarse statistics of it were kept, which cannot tell noise from a small fault"
            }
            Why::NotReadInCapture => "it was undefined, or could not be read back, in the capture",
            Why::NotReadHere => "it could not be read back here",
            Why::BeyondModel => "only a GPU can tell what it should be",
            Why::Undefined => "its contents are undefined",
            Why::Opaque => "it holds acceleration structures or prepared commands, in the driver's own form",
            Why::Unrepeatable => "it differs from run to run, as timestamps do",
            Why::NoFragmentOutput => "a draw wrote colour for which its fragment shader has no output",
            Why::Unwritten => "it was undefined, and no shader or draw wrote it here",
            Why::Overwritten => "a shader wrote over it, through a buffer in the same memory",
            Why::Relocated => "it holds part of a buffer address that replay relocated",
        }
    }
}

/// The bytes of one resource that were written and not compared for one reason, over all checkpoints.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LeftOut {
    pub resource: String,
    pub resource_id: u64,
    pub bytes: u64,
    pub why: String,
}

/// How many of the trace's resource snapshots were kept in each way.
#[derive(Clone, Copy, Default, Debug, Serialize, Deserialize)]
pub struct Kept {
    pub in_full: u64,
    /// In whole or in part.
    pub as_digests: u64,
    pub passed_over: u64,
}

/// The field names are those of the JSON.
#[derive(Clone, Default, Debug, Serialize, Deserialize)]
pub struct Coverage {
    pub kept: Kept,
    /// What commands wrote or may have written, counted once between two checkpoints.
    pub written_bytes: u64,
    /// The largest first.
    pub left_out: Vec<LeftOut>,
}

impl Coverage {
    /// The share of written bytes that was compared, rounded down. `None` if none were written.
    pub fn percent(&self) -> Option<u64> {
        let missed = self.left_out.iter().fold(0u64, |sum, one| sum.saturating_add(one.bytes));
        let compared = u128::from(self.written_bytes.saturating_sub(missed));
        (100 * compared).checked_div(self.written_bytes.into()).map(|share| share as u64)
    }
}

#[derive(Default)]
pub struct Account {
    pub(crate) kept: Kept,
    written_bytes: u64,
    left_out: BTreeMap<(Id, Why), LeftOut>,
}

impl Account {
    pub(crate) fn add_written(&mut self, bytes: u64) {
        self.written_bytes = self.written_bytes.saturating_add(bytes);
    }

    pub(crate) fn leave_out(&mut self, state: &State, id: Id, bytes: u64, why: Why) {
        if bytes == 0 {
            return;
        }
        let (id, _) = state.sparse.whole_of(id);
        let is_named = self.left_out.len() < MOST_NAMED || self.left_out.contains_key(&(id, why));
        let id = if is_named { id } else { Id::NULL };
        let entry = self.left_out.entry((id, why)).or_insert_with(|| LeftOut {
            resource: if is_named { state.label(id) } else { "other resources".into() },
            resource_id: id.0,
            bytes: 0,
            why: why.text().into(),
        });
        entry.bytes = entry.bytes.saturating_add(bytes);
    }

    /// No checkpoint will follow what has been written to a resource since its last.
    pub fn lose(&mut self, tracker: &mut Tracker, id: Id) {
        self.lose_for(tracker, id, Why::NotStored);
    }

    pub(crate) fn lose_for(&mut self, tracker: &mut Tracker, id: Id, why: Why) {
        let Tracker { state, contents, .. } = tracker;
        let bytes = if state.query_pools.contains_key(&id) {
            contents
                .take_checkpoint(state, id)
                .map_or(0, |due| due.parts.iter().map(|part| part.size()).sum())
        } else {
            contents.dirty_bytes(state, id)
        };
        contents.clean(id);
        self.add_written(bytes);
        self.leave_out(state, id, bytes, why);
    }

    pub fn coverage(&self) -> Coverage {
        let mut left_out: Vec<_> = self.left_out.values().cloned().collect();
        left_out.sort_by_key(|one| std::cmp::Reverse(one.bytes));
        Coverage { kept: self.kept, written_bytes: self.written_bytes, left_out }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_share_is_rounded_down_and_survives_more_resources_than_are_named() {
        let (mut account, state) = (Account::default(), State::default());
        assert_eq!(account.coverage().percent(), None);
        account.add_written(1_000_000);
        (1..=3000).for_each(|id| account.leave_out(&state, Id(id), 1, Why::Undefined));
        let coverage = account.coverage();
        assert_eq!((coverage.percent(), coverage.left_out.len()), (Some(99), MOST_NAMED + 1));
        assert_eq!(
            (coverage.left_out[0].resource.as_str(), coverage.left_out[0].bytes),
            ("other resources", 1000)
        );
    }
}
