//! What replay has had to adapt, skip or leave out, each said once.

use std::collections::BTreeSet;

/// No more different notes than this are made.
const MOST: usize = 100;

pub struct Notes {
    said: BTreeSet<String>,
    pending: Vec<String>,
}

impl Notes {
    pub fn new(first: Vec<String>) -> Notes {
        Notes { said: BTreeSet::new(), pending: first }
    }

    pub fn add(&mut self, note: String) {
        if self.said.len() < MOST && self.said.insert(note.clone()) {
            self.pending.push(note);
        }
    }

    pub fn take(&mut self) -> Vec<String> {
        std::mem::take(&mut self.pending)
    }
}
