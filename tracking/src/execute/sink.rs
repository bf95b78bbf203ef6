//! Where the parts of the walk look objects up, and send what they find.

use super::effect::{Effect, Listener, Written};
use super::region::Region;
use crate::state::State;

pub struct Sink<'a, L> {
    pub state: &'a State,
    pub listener: &'a mut L,
}

impl<L: Listener> Sink<'_, L> {
    #[inline]
    pub fn emit(&mut self, effect: Effect<'_>) {
        self.listener.effect(effect);
    }

    #[inline]
    pub fn read(&mut self, region: Option<Region>) {
        region.into_iter().for_each(|region| self.emit(Effect::Read(region)));
    }

    #[inline]
    pub fn write(&mut self, region: Option<Region>, written: Written<'_>) {
        region.into_iter().for_each(|region| self.emit(Effect::Write(region, written)));
    }

    pub fn resolve(&mut self, from: Region, to: Region) {
        self.emit(Effect::Read(from));
        let (from, to) = from.paired(to);
        self.emit(Effect::Resolve { from, to });
    }
}
