//! What replay has had to adapt, skip or leave out, each said once.

use std::collections::BTreeSet;
use vkrepro_api::Id;

/// No more different notes than this are made.
const MOST: usize = 100;

pub struct Notes {
    said: BTreeSet<String>,
    pending: Vec<String>,
    pub departures: Vec<(Id, String)>,
}

impl Notes {
    pub fn new(first: Vec<String>) -> Notes {
        Notes { said: BTreeSet::new(), pending: first, departures: Vec::new() }
    }

    pub fn add(&mut self, note: String) {
        if self.said.len() < MOST && self.said.insert(note.clone()) {
            self.pending.push(note);
        }
    }

    /// A note on a resource that will not be as it was in the program.
    pub fn depart(&mut self, resource: Id, note: String) {
        self.departures.push((resource, note.clone()));
        self.add(note);
    }

    pub fn take(&mut self) -> Vec<String> {
        std::mem::take(&mut self.pending)
    }
}
