//! Shader binding tables. Rays are traced with copies that have this device's handles and strides.

use super::site::Site;
use crate::error::{Error, Result};
use crate::player::objects::Objects;
use rustc_hash::FxHashMap;
use vkrepro_api::view::*;
use vkrepro_api::{Id, limits};
use vkrepro_tracking::state::Map;

/// No device has longer records, so a table with no stride is read this far.
const RECORD_BYTES: u64 = 4096;
/// `VkTraceRaysIndirectCommand2KHR`: the address and size of the first table, and the address, size and stride of the others.
pub const ARGUMENT_BYTES: usize = 104;
const ARGUMENT_WORDS: usize = 11;

#[derive(Default)]
pub struct Tables(Map<Groups>);

/// Of one pipeline.
struct Groups {
    captured_bytes: usize,
    /// From each captured handle to ours.
    handles: FxHashMap<Vec<u8>, Vec<u8>>,
    /// How many changes of addresses these allow for.
    changes: u64,
    relocated: FxHashMap<Vec<u8>, Vec<u8>>,
}

#[derive(Clone, Copy, Default)]
struct Table {
    address: u64,
    stride: u64,
    size: u64,
}

impl Tables {
    /// The layer asks for all of a pipeline's handles before the program can ask for any, so only the first answer counts.
    pub fn learn(&mut self, objects: &mut Objects, get: &vkGetRayTracingShaderGroupHandlesKHR) -> Result<()> {
        let (count, own_bytes) = (get.group_count() as usize, objects.device().sizes.handle_bytes as usize);
        let captured_bytes = get.data().len().checked_div(count).unwrap_or(0);
        if captured_bytes > 0 && own_bytes > 0 && !self.0.contains_key(&get.pipeline()) {
            let own = objects.ask(&get.clone().with_data(vec![0; count * own_bytes]).into())?;
            let pairs = get.data().chunks(captured_bytes).zip(own.chunks(own_bytes));
            let handles = pairs.map(|(captured, own)| (captured.to_vec(), own.to_vec())).collect();
            self.0.insert(
                get.pipeline(),
                Groups { captured_bytes, handles, changes: 0, relocated: FxHashMap::default() },
            );
        }
        Ok(())
    }

    pub fn forget(&mut self, id: Id) {
        self.0.remove(&id);
    }

    pub fn trace(&mut self, site: &mut Site<'_, '_, '_>, pipeline: Id, call: &mut TraceRays) -> Result<()> {
        let (mut outcome, mut is_first) = (Ok(()), true);
        call.tree_mut().each_mut(|region: &mut VkStridedDeviceAddressRegionKHR| {
            let table =
                Table { address: region.device_address(), stride: region.stride(), size: region.size() };
            let place = (table.address != 0 && table.size > 0).then(|| site.find(table.address)).transpose();
            match place
                .and_then(|place| self.table(site, pipeline, (place, table), std::mem::take(&mut is_first)))
            {
                Ok(own) => {
                    *region = region
                        .clone()
                        .with_device_address(own.address)
                        .with_stride(own.stride)
                        .with_size(own.size)
                }
                Err(error) => outcome = Err(error),
            }
        });
        outcome
    }

    /// Edits the arguments of an indirect trace that name its tables too.
    pub fn arguments(&mut self, site: &mut Site<'_, '_, '_>, pipeline: Id, bytes: &mut [u8]) -> Result<()> {
        let Some(words) = bytes.as_chunks_mut().0.first_chunk_mut::<ARGUMENT_WORDS>() else { return Ok(()) };
        for [address, size, stride] in [[0, 1, 1], [2, 3, 4], [5, 6, 7], [8, 9, 10]] {
            let word = |at: usize| u64::from_le_bytes(words[at]);
            let table = Table { address: word(address), stride: word(stride), size: word(size) };
            let own = self.table(site, pipeline, (site.find_own(table.address), table), address == 0)?;
            [words[address], words[stride], words[size]] =
                [own.address, own.stride, own.size].map(u64::to_le_bytes);
        }
        Ok(())
    }

    /// A table for ray generation has one record. A handle that is not the pipeline's becomes the null one.
    fn table(
        &mut self,
        site: &mut Site<'_, '_, '_>,
        pipeline: Id,
        (place, table): (Option<(Id, u64)>, Table),
        generates: bool,
    ) -> Result<Table> {
        let Some(place) = place.filter(|_| table.size > 0) else { return Ok(Table::default()) };
        let groups = self.0.get_mut(&pipeline).ok_or_else(|| {
            Error::invalid("rays are traced with a pipeline whose shader groups are not known")
        })?;
        let addresses = &site.commands.addresses;
        if std::mem::replace(&mut groups.changes, addresses.changes()) != addresses.changes() {
            groups.relocated.extend(
                groups.handles.iter().map(|(captured, own)| (addresses.relocated(captured), own.clone())),
            );
        }
        let is_single = generates || table.stride == 0;
        let record = if is_single { table.size.min(RECORD_BYTES) } else { table.stride }
            .max(groups.captured_bytes as u64);
        let bytes = site.read(place, if is_single { record } else { table.size.max(record) })?;
        let (handle_bytes, alignment) = (site.sizes().handle_bytes, site.sizes().record_alignment.max(1));
        let stride = (record.min(RECORD_BYTES) - (groups.captured_bytes as u64).min(RECORD_BYTES)
            + handle_bytes)
            .next_multiple_of(alignment)
            .min(RECORD_BYTES);
        if (bytes.len() as u64).div_ceil(record) * stride > limits::DATA_BYTES {
            return Err(Error::invalid("a shader binding table is too large"));
        }
        let mut own = Vec::new();
        for (record, end) in bytes.chunks(record as usize).zip((1..).map(|count| count * stride as usize)) {
            let (handle, data) = record.split_at(groups.captured_bytes.min(record.len()));
            let known = groups.handles.get(handle).or_else(|| groups.relocated.get(handle));
            own.extend(known.cloned().unwrap_or_else(|| vec![0; handle_bytes as usize]));
            own.extend_from_slice(data);
            own.resize(end, 0);
        }
        let address = site.upload(&own, site.sizes().table_alignment)?;
        Ok(Table {
            address,
            stride: if table.stride == 0 && !generates { 0 } else { stride },
            size: own.len() as u64,
        })
    }
}
