//! What each acceleration structure was built from. Its own bytes mean nothing to another driver, and the program may
//! free its inputs at once, so a trace that starts later needs a copy of those.
//!
//! Such a trace has a restore of the structure with two parts. The first is an encoded command that builds it, in
//! which each address is an offset into the second.

use crate::execute::builds::{self, Build, INSTANCE_BYTES, TRANSFORM_BYTES};
use crate::execute::{Effect, Executor, Listener, MayWrite, Region, Space, StructureUse};
use crate::state::{Batch, Map, State};
use crate::{Origin, Part, Place, Quality, Snapshot};
use ash::vk;
use rangemap::RangeMap;
use std::sync::Arc;
use vkrepro_api::view::{
    VkAccelerationStructureBuildRangeInfoKHR as BuildRange, VkAccelerationStructureGeometryKHR as Geometry,
};
use vkrepro_api::{Id, Result, invalid, limits, wire};

/// Every kind of input may start at a multiple of this. No input starts at 0, which is no address.
const ALIGNMENT: usize = 16;

pub struct Source {
    pub build: Build,
    pub inputs: Vec<u8>,
    /// The work that built it may have gone on to change its inputs, before they could be read.
    pub is_doubtful: bool,
}

/// The structures that some work makes, in order.
#[derive(Default)]
pub struct Made {
    steps: Vec<Step>,
    /// For the bytes of each memory that the work writes, how many steps came before the last write.
    writes: Map<RangeMap<u64, usize>>,
}

enum Step {
    Build(Box<Build>),
    Copy { from: Id, to: Id },
}

/// `None` for a structure whose inputs could not be had.
#[derive(Default)]
pub struct Sources(Map<Option<Arc<Source>>>);

impl Made {
    pub fn add(&mut self, state: &State, batches: &[Batch]) -> Result<()> {
        let mut executor = Executor::new(state, self);
        batches
            .iter()
            .filter(|_| !state.opaque.structures.is_empty())
            .try_for_each(|batch| executor.walk_batch(batch))
    }

    pub fn is_empty(&self) -> bool {
        self.steps.is_empty()
    }

    fn wrote(&mut self, region: &Region) {
        if let (Space::Memory(memory), false) = (region.space, self.is_empty()) {
            self.writes.entry(memory).or_default().insert(region.bounds(), self.steps.len());
        }
    }

    fn is_changed_after(&self, step: usize, region: &Region) -> bool {
        let all = self.writes.get(&region.space.owner()).into_iter();
        all.flat_map(|all| all.overlapping(region.bounds())).any(|(_, before)| *before > step)
    }
}

impl Listener for Made {
    fn effect(&mut self, effect: Effect<'_>) {
        effect.target().into_iter().for_each(|region| self.wrote(region));
    }

    fn may_write(&mut self, region: Region, write: MayWrite) {
        if !write.is_wide() {
            self.wrote(&region);
        }
    }

    fn structure(&mut self, used: StructureUse<'_>) {
        match used {
            StructureUse::Build(build) => self.steps.push(Step::Build(Box::new(build.clone()))),
            StructureUse::Copy { from, to } => self.steps.push(Step::Copy { from, to }),
            StructureUse::Read(_) | StructureUse::ReadAll { .. } => {}
        }
    }
}

impl Sources {
    /// Takes in work that is over. `read` gives the bytes of a region of a buffer as they are now.
    pub fn add(&mut self, state: &State, made: &Made, read: &mut dyn FnMut(Region) -> Option<Vec<u8>>) {
        for (nth, step) in made.steps.iter().enumerate() {
            let (id, source) = match step {
                Step::Copy { from, to } => (*to, self.0.get(from).cloned().flatten()),
                Step::Build(build) => {
                    let (device, mut is_doubtful) = (state.device_of(build.target()), false);
                    let source = Source::gather((**build).clone(), &mut |address, size| {
                        let mut bytes =
                            vec![0; usize::try_from(size).ok().filter(|_| size <= limits::DATA_BYTES)?];
                        let whole = if size == 0 {
                            None
                        } else {
                            Some(Region::at_address(state, device, address, size)?)
                        };
                        for (before, piece) in whole.into_iter().flat_map(|whole| whole.pieces(state)) {
                            is_doubtful |= made.is_changed_after(nth, &piece);
                            bytes[before as usize..][..piece.bytes() as usize].copy_from_slice(&read(piece)?);
                        }
                        Some(bytes)
                    });
                    (build.target(), source.map(|source| Arc::new(Source { is_doubtful, ..source })))
                }
            };
            self.0.insert(id, source);
        }
    }

    pub fn restored(&mut self, id: Id, source: Source) {
        self.0.insert(id, Some(Arc::new(source)));
    }

    pub fn forget(&mut self, id: Id) {
        self.0.remove(&id);
    }

    /// Fills in the restores of structures among those that some work needs, and takes them out, bottom levels first.
    /// One whose inputs could not be had is left with no parts.
    pub fn take_restores(
        &self,
        state: &State,
        restores: &mut std::collections::BTreeMap<Id, Snapshot>,
    ) -> Vec<Snapshot> {
        let ids =
            Vec::from_iter(restores.keys().copied().filter(|id| state.opaque.structures.contains_key(id)));
        let wanted = ids.iter().filter_map(|id| restores.remove_entry(id));
        let mut all: Vec<_> =
            wanted.map(|(id, blank)| (self.0.get(&id).and_then(Option::as_deref), blank)).collect();
        all.sort_by_key(|(source, _)| source.is_some_and(|source| source.build.is_top()));
        all.into_iter()
            .map(|(source, blank)| source.map_or(blank.clone(), |source| source.restore(&blank)))
            .collect()
    }
}

type Read<'a> = &'a mut dyn FnMut(u64, u64) -> Option<Vec<u8>>;

impl Source {
    /// `parts` has the bytes of each part of a restore.
    pub fn decode(restore: &Snapshot, parts: Vec<Vec<u8>>) -> Result<Source> {
        let Ok([command, inputs]) = <[Vec<u8>; 2]>::try_from(parts) else {
            invalid!("the restore of acceleration structure {} does not have two parts", restore.resource);
        };
        let mut build = Source::decode_build(restore, &command)?;
        build.info.set_dst_acceleration_structure(Some(restore.resource));
        let is_outside = |(address, size): (u64, u64)| {
            address.saturating_add(if size == u64::MAX { 0 } else { size }) > inputs.len() as u64
        };
        if build.follows_pointers() || build.inputs().into_iter().any(is_outside) {
            invalid!("the restore of acceleration structure {} lacks some of its inputs", restore.resource);
        }
        Ok(Source { build, inputs, is_doubtful: restore.left_out > 0 })
    }

    /// From the first part alone.
    pub fn decode_build(restore: &Snapshot, command: &[u8]) -> Result<Build> {
        let plain = |build: &Build| {
            build.indirect.is_none() && build.info.mode() == vk::BuildAccelerationStructureModeKHR::BUILD
        };
        match Build::all_of(&wire::decode(command)?).pop().filter(plain) {
            Some(build) => Ok(build),
            None => invalid!(
                "the restore of acceleration structure {} does not start with a build",
                restore.resource
            ),
        }
    }

    fn restore(&self, blank: &Snapshot) -> Snapshot {
        let mut command = Vec::new();
        wire::encode(&Build::command(std::slice::from_ref(&self.build)), &mut command);
        let part = |bytes: Vec<u8>| Part {
            place: Place::Bytes { offset: 0 },
            spans: vec![(bytes.len() as u64, Quality::EXACT)],
            data: bytes.into(),
        };
        let parts = vec![part(command), part(self.inputs.clone())];
        Snapshot { parts, left_out: self.is_doubtful.into(), origin: Origin::Device, ..*blank }
    }

    /// An update becomes a build from the same inputs.
    fn gather(mut build: Build, read: Read<'_>) -> Option<Source> {
        build.resolve(|address, size| read(address, size).ok_or(())).ok()?;
        build.info.set_mode(vk::BuildAccelerationStructureModeKHR::BUILD);
        build.info.set_src_acceleration_structure(None);
        build.info.set_dst_acceleration_structure(None);
        build.info.set_scratch_data(0);
        let mut inputs = vec![0; ALIGNMENT];
        for (geometry, range) in build.info.geometries_mut().iter().zip(&mut build.ranges) {
            gather_geometry(geometry, range, &mut inputs, read)?;
            *range = BuildRange::default().with_primitive_count(range.primitive_count());
        }
        (inputs.len() as u64 <= limits::DATA_BYTES).then_some(Source { build, inputs, is_doubtful: false })
    }
}

/// Adds what a geometry reads to `inputs`, and makes it name those.
fn gather_geometry(
    geometry: &mut Geometry,
    range: &BuildRange,
    inputs: &mut Vec<u8>,
    read: Read<'_>,
) -> Option<()> {
    let mut keep = |bytes: &[u8]| {
        inputs.resize(inputs.len().next_multiple_of(ALIGNMENT), 0);
        inputs.extend_from_slice(bytes);
        (inputs.len() - bytes.len()) as u64
    };
    let (address, size) = builds::primitives(geometry, range)?;
    let mut primitives = read(address, size)?;
    if let Some(triangles) = geometry.triangles_mut() {
        if let Some(address) = builds::transform(triangles, range) {
            triangles.set_transform_data(keep(&read(address, TRANSFORM_BYTES)?));
        }
        let mut indices = 0;
        if let Some(each) = builds::index_bytes(triangles) {
            // Drivers do not go by the highest index that a program states, so it is often wrong.
            let index = |bytes: &[u8]| bytes.iter().rfold(0, |sum, byte| sum << 8 | u64::from(*byte));
            let count = primitives.chunks(each as usize).map(index).max().map_or(0, |last| last + 1);
            indices = keep(&primitives);
            primitives =
                read(builds::first_vertex(triangles, range), builds::vertex_bytes(triangles, count))?;
        }
        triangles.set_index_data(indices);
        triangles.set_vertex_data(keep(&primitives));
    }
    geometry.aabbs_mut().into_iter().for_each(|boxes| boxes.set_data(keep(&primitives)));
    if let Some(instances) = geometry.instances_mut() {
        if instances.array_of_pointers() {
            let each = primitives
                .as_chunks()
                .0
                .iter()
                .map(|pointer| read(u64::from_le_bytes(*pointer), INSTANCE_BYTES));
            primitives = each.collect::<Option<Vec<_>>>()?.concat();
        }
        instances.set_array_of_pointers(false);
        instances.set_data(keep(&primitives));
    }
    Some(())
}
