//! Acceleration structures. Each gets storage of the size that this device needs, and each build its own scratch space.

use super::rooms::{OwnBuffer, Purpose, Room};
use super::site::Site;
use crate::error::Result;
use crate::plan::{Shapes, shape_of};
use crate::player::commands::Commands;
use crate::player::objects::Objects;
use ash::vk::{self, BufferUsageFlags as Usage};
use rustc_hash::FxHashMap;
use vkrepro_api::view::*;
use vkrepro_api::{Call, Id};
use vkrepro_tracking::execute::builds::{self, Build, INSTANCE_BYTES, REFERENCE_OFFSET};
use vkrepro_tracking::ledger::Source;
use vkrepro_tracking::state::Map;

/// For one that is never built.
const LEAST_BYTES: u64 = 256;
const INPUT_ALIGNMENT: u64 = 16;

#[derive(Default)]
pub struct Structures {
    shapes: Shapes,
    live: Map<Stored>,
    /// The one that was last seen at each captured address.
    by_address: FxHashMap<u64, Id>,
    pub scratch: Room,
}

struct Stored {
    storage: OwnBuffer,
    /// As captured and as here, once the program has asked.
    addresses: Option<[u64; 2]>,
    is_built: bool,
}

fn sizes(
    objects: &mut Objects,
    shape: &Build,
) -> Result<vk::AccelerationStructureBuildSizesInfoKHR<'static>> {
    let question = vkGetAccelerationStructureBuildSizesKHR::default()
        .with_build_type(vk::AccelerationStructureBuildTypeKHR::DEVICE)
        .with_build_info(shape.info.clone())
        .with_max_primitive_counts(Some(shape.ranges.iter().map(|range| range.primitive_count()).collect()));
    // SAFETY: that is the type of the call's last parameter.
    unsafe { objects.ask_for(&question.into()) }
}

/// The program's barriers may name only the buffers that it took these to be in.
pub fn between_barriers(call: Call) -> Vec<Call> {
    vec![Call::full_barrier(), call, Call::full_barrier()]
}

impl Structures {
    pub fn new(shapes: Shapes) -> Structures {
        Structures { shapes, ..Structures::default() }
    }

    pub fn create(
        &mut self,
        commands: &mut Commands<'_, '_>,
        create: &vkCreateAccelerationStructureKHR,
    ) -> Result<()> {
        let (id, mut size) = (create.acceleration_structure().unwrap_or_default(), LEAST_BYTES);
        for shape in self.shapes.of(id) {
            size = size.max(sizes(commands.objects, shape)?.acceleration_structure_size);
        }
        let purpose = Purpose::new(Usage::ACCELERATION_STRUCTURE_STORAGE_KHR, false);
        let storage = OwnBuffer::new(commands.objects, commands.memory, size, purpose)?;
        self.live.insert(id, Stored { storage, addresses: None, is_built: false });
        let info = VkAccelerationStructureCreateInfoKHR::default().with_ty(create.create_info()?.ty());
        commands
            .objects
            .create(&create.clone().with_create_info(info.with_buffer(storage.id).with_size(size)).into())
    }

    /// Comes once the object is gone. Returns the address that it had in the capture.
    pub fn forget(&mut self, commands: &mut Commands<'_, '_>, id: Id) -> Result<Option<u64>> {
        let Some(stored) = self.live.remove(&id) else { return Ok(None) };
        stored.storage.destroy(commands.objects, commands.memory)?;
        let captured =
            stored.addresses.map(|[captured, _]| captured).filter(|at| self.by_address.get(at) == Some(&id));
        Ok(captured.inspect(|at| _ = self.by_address.remove(at)))
    }

    pub fn learn_address(&mut self, id: Id, addresses: [u64; 2]) {
        self.live.get_mut(&id).into_iter().for_each(|stored| stored.addresses = Some(addresses));
        self.by_address.insert(addresses[0], id);
    }

    pub fn addresses_of(&self, id: Id) -> Option<[u64; 2]> {
        self.live.get(&id)?.addresses
    }

    fn at(&self, captured: u64) -> Option<&Stored> {
        self.live.get(self.by_address.get(&captured)?)
    }

    pub fn own_address(&self, captured: u64) -> Option<u64> {
        Some(self.at(captured)?.addresses?[1])
    }

    pub fn mark_built(&mut self, id: Id) {
        self.live.get_mut(&id).into_iter().for_each(|stored| stored.is_built = true);
    }

    /// Whether the arguments of an indirect build must be read back, because the device has only direct ones.
    pub fn reads_back(site: &Site<'_, '_, '_>, call: &Call) -> bool {
        call.view::<vkCmdBuildAccelerationStructuresIndirectKHR>().is_some()
            && !site.has_feature("accelerationStructureIndirectBuild")
    }

    pub fn build(&mut self, site: &mut Site<'_, '_, '_>, call: &Call) -> Result<Vec<Call>> {
        let mut all = Build::all_of(call);
        for build in &mut all {
            if Structures::reads_back(site, call) {
                build.resolve(|address, size| site.read(site.find(address)?, size))?;
            }
            build
                .inputs()
                .into_iter()
                .filter(|(_, size)| (1..u64::MAX).contains(size))
                .try_for_each(|(at, _)| site.find(at).map(drop))?;
            build.move_inputs(|address| site.own_address(address).unwrap_or(0));
        }
        self.give_scratch(site, &mut all)?;
        let Some(indirect) = call
            .view::<vkCmdBuildAccelerationStructuresIndirectKHR>()
            .filter(|_| !Structures::reads_back(site, call))
        else {
            return Ok(between_barriers(Build::command(&all)));
        };
        let addresses = indirect
            .indirect_device_addresses()
            .map(|address| site.own_address(address))
            .collect::<Result<_>>()?;
        let own = indirect.clone().with_infos(all.into_iter().map(|build| build.info).collect());
        Ok(between_barriers(own.with_indirect_device_addresses(addresses).into()))
    }

    fn give_scratch(&mut self, site: &mut Site<'_, '_, '_>, all: &mut [Build]) -> Result<()> {
        self.scratch.rewind();
        for build in all {
            let sizes = sizes(site.commands.objects, &shape_of(build.clone()))?;
            let needs =
                [sizes.build_scratch_size.max(sizes.update_scratch_size), site.sizes().scratch_alignment];
            build.info.set_scratch_data(
                site.take(&mut self.scratch, needs, Purpose::new(Usage::STORAGE_BUFFER, false))?.address(),
            );
            self.mark_built(build.target());
        }
        Ok(())
    }

    /// The commands that build a structure from before the trace. An instance of what is gone since becomes inactive.
    pub fn restore(
        &mut self,
        site: &mut Site<'_, '_, '_>,
        Source { mut build, mut inputs, .. }: Source,
    ) -> Result<Vec<Call>> {
        let geometries = build.info.geometries().unwrap_or_default().zip(&build.ranges);
        for (start, size) in geometries
            .filter(|(one, _)| one.instances().is_some())
            .filter_map(|(one, range)| builds::primitives(one, range))
        {
            for instance in inputs[start as usize..][..size as usize].chunks_mut(INSTANCE_BYTES as usize) {
                let Some(reference) = instance[REFERENCE_OFFSET..].first_chunk_mut() else { continue };
                let bottom = self.at(u64::from_le_bytes(*reference)).filter(|stored| stored.is_built);
                *reference =
                    bottom.and_then(|stored| stored.addresses).map_or(0, |[_, own]| own).to_le_bytes();
            }
        }
        let base = site.upload(&inputs, INPUT_ALIGNMENT)?;
        build.move_inputs(|offset| base.wrapping_add(offset));
        let mut all = [build];
        self.give_scratch(site, &mut all)?;
        Ok(vec![Build::command(&all)])
    }
}
