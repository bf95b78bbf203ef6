//! One build of an acceleration structure, and where its inputs are.

use ash::vk;
use vkrepro_api::view::*;
use vkrepro_api::{Call, Id};

pub const INSTANCE_BYTES: u64 = 64;
/// Where an instance has the address of its bottom level.
pub const REFERENCE_OFFSET: usize = 56;
pub const TRANSFORM_BYTES: u64 = 48;
pub const RANGE_BYTES: u64 = 16;
const BOX_BYTES: u64 = 24;

#[derive(Clone)]
pub struct Build {
    /// Its list of geometries is there.
    pub info: VkAccelerationStructureBuildGeometryInfoKHR,
    /// One for each geometry. Those of an indirect build have only the highest counts.
    pub ranges: Vec<VkAccelerationStructureBuildRangeInfoKHR>,
    /// The address and stride of the true ranges.
    pub indirect: Option<(u64, u32)>,
    /// What the capturing device needs.
    pub scratch_bytes: u64,
}

impl Build {
    /// None for a call that is no build.
    pub fn all_of(call: &Call) -> Vec<Build> {
        let range = |count| VkAccelerationStructureBuildRangeInfoKHR::default().with_primitive_count(count);
        let (infos, ranges, indirect, scratch): (_, Vec<_>, Vec<_>, _) = match call.typed() {
            Args::vkCmdBuildAccelerationStructuresKHR(all) => {
                (all.infos(), all.build_range_infos().cloned().collect(), Vec::new(), all.scratch_sizes())
            }
            Args::vkCmdBuildAccelerationStructuresIndirectKHR(all) => {
                let places = all.indirect_device_addresses().zip(all.indirect_strides()).collect();
                (all.infos(), all.max_primitive_counts().map(range).collect(), places, all.scratch_sizes())
            }
            _ => return Vec::new(),
        };
        let mut ranges = ranges.into_iter().chain(std::iter::repeat_with(|| range(0)));
        let build = |(nth, info): (usize, &VkAccelerationStructureBuildGeometryInfoKHR)| {
            let geometries: Vec<_> = info.geometries().unwrap_or_default().cloned().collect();
            let source = info
                .src_acceleration_structure()
                .filter(|_| info.mode() == vk::BuildAccelerationStructureModeKHR::UPDATE);
            Build {
                ranges: ranges.by_ref().take(geometries.len()).collect(),
                info: info.clone().with_geometries(Some(geometries)).with_src_acceleration_structure(source),
                indirect: indirect.get(nth).copied(),
                scratch_bytes: scratch.as_ref().and_then(|all| all.get(nth)).unwrap_or(0),
            }
        };
        infos.enumerate().map(build).collect()
    }

    /// The direct command that runs some builds.
    pub fn command(all: &[Build]) -> Call {
        vkCmdBuildAccelerationStructuresKHR::default()
            .with_infos(all.iter().map(|one| one.info.clone()).collect())
            .with_build_range_infos(all.iter().flat_map(|one| one.ranges.clone()).collect())
            .into()
    }

    pub fn target(&self) -> Id {
        self.info.dst_acceleration_structure().unwrap_or_default()
    }

    pub fn is_top(&self) -> bool {
        self.info.ty() == vk::AccelerationStructureTypeKHR::TOP_LEVEL
    }

    /// Makes an indirect build direct. `read` gives so many bytes at an address.
    pub fn resolve<E>(&mut self, mut read: impl FnMut(u64, u64) -> Result<Vec<u8>, E>) -> Result<(), E> {
        let Some((address, stride)) = self.indirect.take() else { return Ok(()) };
        for (range, nth) in self.ranges.iter_mut().zip(0..) {
            let bytes = read(address.wrapping_add(nth * u64::from(stride)), RANGE_BYTES)?;
            let word = |at: usize| bytes.as_chunks().0.get(at).map_or(0, |word| u32::from_le_bytes(*word));
            range.set_primitive_count(word(0).min(range.primitive_count()));
            range.set_primitive_offset(word(1));
            range.set_first_vertex(word(2));
            range.set_transform_offset(word(3));
        }
        Ok(())
    }

    /// Changes each address of its inputs that is in use.
    pub fn move_inputs(&mut self, mut moved: impl FnMut(u64) -> u64) {
        let mut moved = |address: u64| if address == 0 { 0 } else { moved(address) };
        for geometry in self.info.geometries_mut().iter() {
            if let Some(all) = geometry.triangles_mut() {
                all.set_vertex_data(moved(all.vertex_data()));
                all.set_index_data(index_bytes(all).map_or(0, |_| moved(all.index_data())));
                all.set_transform_data(moved(all.transform_data()));
            }
            geometry.aabbs_mut().into_iter().for_each(|all| all.set_data(moved(all.data())));
            geometry.instances_mut().into_iter().for_each(|all| all.set_data(moved(all.data())));
        }
    }

    /// The address and size of all that it may read, apart from instances that pointers lead to. Where the size
    /// depends on what is read, it is the largest number.
    pub fn inputs(&self) -> Vec<(u64, u64)> {
        let mut all = Vec::from_iter(self.indirect.map(|(address, _)| (address, u64::MAX)));
        if self.indirect.is_some() {
            self.clone().move_inputs(|address| {
                all.push((address, u64::MAX));
                address
            });
            return all;
        }
        for (geometry, range) in self.info.geometries().unwrap_or_default().zip(&self.ranges) {
            all.extend(primitives(geometry, range));
            if let Some(triangles) = geometry.triangles() {
                all.extend(transform(triangles, range).map(|address| (address, TRANSFORM_BYTES)));
                all.extend(index_bytes(triangles).map(|_| (first_vertex(triangles, range), u64::MAX)));
            }
        }
        all
    }

    pub fn follows_pointers(&self) -> bool {
        self.info
            .geometries()
            .unwrap_or_default()
            .filter_map(|one| one.instances())
            .any(|all| all.array_of_pointers())
    }
}

type Triangles = VkAccelerationStructureGeometryTrianglesDataKHR;

pub fn index_bytes(triangles: &Triangles) -> Option<u64> {
    match triangles.index_type() {
        vk::IndexType::NONE_KHR => None,
        vk::IndexType::UINT8_KHR => Some(1),
        vk::IndexType::UINT16 => Some(2),
        _ => Some(4),
    }
}

/// The address of the vertex that has the index 0.
pub fn first_vertex(triangles: &Triangles, range: &VkAccelerationStructureBuildRangeInfoKHR) -> u64 {
    triangles.vertex_data().wrapping_add(triangles.vertex_stride().wrapping_mul(range.first_vertex().into()))
}

/// How far so many vertices reach.
pub fn vertex_bytes(triangles: &Triangles, count: u64) -> u64 {
    let format = vkrepro_api::FormatDef::find(triangles.vertex_format().as_raw() as u32);
    let last = format.map_or(0, |format| format.block_bytes.into());
    count
        .checked_sub(1)
        .map_or(0, |before| before.saturating_mul(triangles.vertex_stride()).saturating_add(last))
}

pub fn transform(triangles: &Triangles, range: &VkAccelerationStructureBuildRangeInfoKHR) -> Option<u64> {
    let address = Some(triangles.transform_data()).filter(|address| *address != 0)?;
    Some(address.wrapping_add(range.transform_offset().into()))
}

/// The address and size of what a geometry has for each primitive: indices or else vertices, boxes, or
/// instances or the pointers to them.
pub fn primitives(
    geometry: &VkAccelerationStructureGeometryKHR,
    range: &VkAccelerationStructureBuildRangeInfoKHR,
) -> Option<(u64, u64)> {
    let count = u64::from(range.primitive_count());
    let (address, size) = if let Some(triangles) = geometry.triangles() {
        match index_bytes(triangles) {
            Some(each) => (triangles.index_data(), 3 * count * each),
            None => (first_vertex(triangles, range), vertex_bytes(triangles, 3 * count)),
        }
    } else if let Some(boxes) = geometry.aabbs() {
        (
            boxes.data(),
            count
                .checked_sub(1)
                .map_or(0, |before| before.saturating_mul(boxes.stride()).saturating_add(BOX_BYTES)),
        )
    } else {
        let instances = geometry.instances()?;
        (instances.data(), count * if instances.array_of_pointers() { 8 } else { INSTANCE_BYTES })
    };
    Some((address.wrapping_add(range.primitive_offset().into()), size))
}
