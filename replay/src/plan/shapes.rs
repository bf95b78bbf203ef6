//! What each acceleration structure will have to hold. Its size on this device follows from that, and must be
//! known when it is created.

use ash::vk;
use rustc_hash::FxHashSet;
use vkrepro_api::view::vkCmdCopyAccelerationStructureKHR;
use vkrepro_api::{Call, Id, work};
use vkrepro_tracking::execute::builds::Build;
use vkrepro_tracking::state::Map;

#[derive(Default)]
pub struct Shapes {
    /// With only what decides a size. Of those that differ just in their counts, there is one with the highest.
    builds: Map<Vec<Build>>,
    /// The structures that each is copied from.
    copies: Map<FxHashSet<Id>>,
}

/// A build with only what decides its sizes.
pub fn shape_of(mut build: Build) -> Build {
    build.move_inputs(|_| 1);
    build.info.set_mode(vk::BuildAccelerationStructureModeKHR::BUILD);
    build.info.set_src_acceleration_structure(None);
    build.info.set_dst_acceleration_structure(None);
    build.info.set_scratch_data(0);
    build
}

impl Shapes {
    pub(super) fn follow(&mut self, command: &Call) {
        Build::all_of(command).into_iter().for_each(|build| self.add(build.target(), build));
        if let Some(Ok(copy)) = command.view().map(vkCmdCopyAccelerationStructureKHR::info) {
            self.copies.entry(copy.dst()).or_default().insert(copy.src());
        }
    }

    pub(super) fn add(&mut self, id: Id, build: Build) {
        let (all, new) = (self.builds.entry(id).or_default(), shape_of(build));
        work::count(all.len() as u64);
        let Some(known) = all.iter_mut().find(|known| known.info == new.info) else { return all.push(new) };
        for (most, own) in known.ranges.iter_mut().zip(&new.ranges) {
            most.set_primitive_count(own.primitive_count().max(most.primitive_count()));
        }
    }

    /// All that may end up in a structure, also through copies.
    pub fn of(&self, id: Id) -> Vec<&Build> {
        let (mut all, mut open, mut seen) = (Vec::new(), vec![id], FxHashSet::from_iter([id]));
        while let Some(id) = open.pop() {
            all.extend(self.builds.get(&id).into_iter().flatten());
            open.extend(self.copies.get(&id).into_iter().flatten().filter(|source| seen.insert(**source)));
        }
        work::count(seen.len() as u64);
        all
    }
}
