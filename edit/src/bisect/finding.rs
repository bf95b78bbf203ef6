//! What a search comes to.

use vkrepro_verify::findings::{CallRef, Difference};

#[derive(Default)]
pub struct Finding {
    pub culprit: Option<CallRef>,
    pub candidates: Vec<CallRef>,
    /// What the culprit got wrong.
    pub difference: Option<Difference>,
    pub grounds: Grounds,
}

/// What tells the culprit from the others.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub enum Grounds {
    #[default]
    Crash,
    Model,
    OtherDevice,
    /// It alone could write the wrong bytes, or what it changes is what is wrong.
    StoredContents,
    /// The driver's own statistics say that it did not run.
    NeverRan,
}
