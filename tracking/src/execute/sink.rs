//! Where the parts of the walk look objects up, and send what they find. What happens to a resource
//! is reported for its defined aliases too, and for a sparse one only where it has memory.

use super::effect::{Effect, Listener, MayWrite, Written};
use super::region::{Region, Space};
use super::{aliases, sparse};
use crate::Quality;
use crate::state::State;
use std::ops::Range;
use vkrepro_api::texel::Texel;
use vkrepro_api::{Id, work};

const UNKNOWABLE: Written<'static> = Written::Unknown(Quality::UNDEFINED);

pub struct Sink<'a, L> {
    pub state: &'a State,
    pub listener: &'a mut L,
    /// The device that the commands' addresses belong to.
    pub device: Id,
    /// What has been written or discarded, other than by shaders in buffers, once someone asks.
    pub changes: Option<Vec<Region>>,
}

impl<L: Listener> Sink<'_, L> {
    #[inline]
    pub fn emit(&mut self, effect: Effect<'_>) {
        if self.state.sparse.is_empty() { self.emit_whole(effect) } else { self.emit_in_pieces(effect) }
    }

    fn emit_in_pieces(&mut self, effect: Effect<'_>) {
        let state = self.state;
        match effect {
            Effect::Read(from) => {
                from.pieces(state).into_iter().for_each(|(_, own)| self.emit_whole(Effect::Read(own)))
            }
            Effect::Write(to, written) => {
                for (before, own) in to.pieces(state) {
                    let part =
                        |bytes: &'_ [u8]| before as usize..bytes.len().min((before + own.bytes()) as usize);
                    let written = if let Written::Bytes(all) = written {
                        Written::Bytes(&all[part(all)])
                    } else {
                        written
                    };
                    self.emit_whole(Effect::Write(own, written));
                }
            }
            Effect::Copy { from, to } if from.needs_splitting() || to.needs_splitting() => {
                for (from, to) in sparse::copies(state, from, to) {
                    self.emit_whole(
                        from.map_or(Effect::Write(to, UNKNOWABLE), |from| Effect::Copy { from, to }),
                    );
                }
            }
            _ => self.emit_whole(effect),
        }
        effect.target().into_iter().for_each(|written| self.lose_in_holes(written));
    }

    fn lose_in_holes(&mut self, written: &Region) {
        sparse::holes(self.state, written)
            .into_iter()
            .for_each(|hole| self.emit_whole(Effect::Write(hole, UNKNOWABLE)));
    }

    #[inline]
    fn emit_whole(&mut self, effect: Effect<'_>) {
        work::count(effect.target().map_or(1, Region::run_count));
        self.listener.effect(effect);
        if let Some(changes) = &mut self.changes {
            changes.extend(changed(self.state, &effect));
        }
        if self.state.has_defined_aliases() {
            self.emit_for_aliases(effect);
        }
    }

    #[cold]
    fn emit_for_aliases(&mut self, effect: Effect<'_>) {
        let (state, listener) = (self.state, &mut *self.listener);
        let twins = |region: Region| aliases::twins(state, region);
        effect
            .source()
            .into_iter()
            .flat_map(|from| twins(*from))
            .for_each(|twin| listener.effect(Effect::Read(twin)));
        match effect {
            Effect::Write(to, written) => {
                twins(to).for_each(|to| listener.effect(Effect::Write(to, written)))
            }
            Effect::Copy { from, to } => twins(to).for_each(|to| listener.effect(Effect::Copy { from, to })),
            Effect::Resolve { from, to } => {
                twins(to).for_each(|to| listener.effect(Effect::Resolve { from, to }))
            }
            Effect::Layout { image, plane, old, new, ownership } => {
                for image in state.twins_of(image).iter().copied() {
                    listener.effect(Effect::Layout { image, plane, old, new, ownership });
                }
            }
            Effect::Read(_) | Effect::Barrier(_) | Effect::Blit { .. } => {}
        }
        // A buffer loses what a linear image under it discards.
        let discarded = if let Effect::Write(to, Written::Undefined) = &effect { Some(to) } else { None };
        effect.target().or(discarded).into_iter().for_each(|written| self.pass_on(written));
    }

    fn pass_on(&mut self, written: &Region) {
        aliases::linear_pairs(self.state, written)
            .into_iter()
            .for_each(|(from, to)| self.listener.alias(from, to));
    }

    #[inline]
    pub fn read(&mut self, region: Option<Region>) {
        region.into_iter().for_each(|region| self.emit(Effect::Read(region)));
    }

    pub fn read_at(&mut self, address: u64, size: u64) {
        self.read(Region::at_address(self.state, self.device, address, size));
    }

    /// The driver keeps something of its own in these bytes.
    pub fn scribble(&mut self, buffer: Id, bytes: Range<u64>) {
        self.write(Region::buffer(self.state, buffer, bytes.start, bytes.end - bytes.start), UNKNOWABLE);
    }

    pub fn scribble_at(&mut self, address: u64, size: u64) {
        self.write(Region::at_address(self.state, self.device, address, size), UNKNOWABLE);
    }

    /// The region needs no splitting.
    #[inline]
    pub fn may_read(&mut self, region: Region) {
        work::count(1);
        self.listener.may_read(region);
        if self.state.has_defined_aliases() {
            self.emit_for_aliases(Effect::Read(region));
        }
    }

    #[inline]
    pub fn write(&mut self, region: Option<Region>, written: Written<'_>) {
        region.into_iter().for_each(|region| self.emit(Effect::Write(region, written)));
    }

    #[inline]
    pub fn may_write(&mut self, region: Region, write: MayWrite) {
        if region.needs_splitting() {
            return region
                .pieces(self.state)
                .into_iter()
                .for_each(|(_, own)| self.may_write_whole(own, write));
        }
        self.may_write_whole(region, write);
        if !self.state.sparse.is_empty() {
            self.lose_in_holes(&region);
        }
    }

    #[inline]
    fn may_write_whole(&mut self, region: Region, write: MayWrite) {
        work::count(1);
        self.listener.may_write(region, write);
        if let (Some(changes), Space::Plane(..), false) = (&mut self.changes, region.space, write.is_wide()) {
            changes.push(region);
        }
        if self.state.has_defined_aliases() {
            aliases::twins(self.state, region).for_each(|twin| self.listener.may_write(twin, write));
            self.pass_on(&region);
        }
    }

    pub fn blit(&mut self, from: Region, to: Region, texel: Texel, mirrored: [bool; 3]) {
        for to in [to].into_iter().chain(aliases::twins(self.state, to)) {
            self.listener.blit(from, to, texel, mirrored);
        }
        self.changes.iter_mut().for_each(|changes| changes.push(to));
        if self.state.has_defined_aliases() {
            self.emit_for_aliases(Effect::Blit { from, to, texel });
        }
        self.lose_in_holes(&to);
    }

    pub fn resolve(&mut self, from: Region, to: Region) {
        self.emit(Effect::Read(from));
        let (from, to) = from.paired(to);
        self.emit(Effect::Resolve { from, to });
    }
}

fn changed(state: &State, effect: &Effect<'_>) -> Option<Region> {
    match *effect {
        Effect::Write(to, _)
        | Effect::Copy { to, .. }
        | Effect::Resolve { to, .. }
        | Effect::Blit { to, .. } => Some(to),
        Effect::Layout { image, plane, .. } => Region::subresource(state.images.get(&image)?, image, plane),
        Effect::Read(_) | Effect::Barrier(_) => None,
    }
}
