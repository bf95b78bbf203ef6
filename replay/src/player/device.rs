//! The one device that stands for all of a trace's. Whatever is made from it holds it, so it goes last.

use crate::error::{Error, Result};
use crate::gpus::{Gpu, Gpus};
use crate::plan::Enabled;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;
use vkrepro_api::view::{View, VkDeviceQueueCreateInfo};
use vkrepro_api::{Id, Kind};
use vkrepro_format::codec::{Arena, Handles};
use vkrepro_snapshot::{EntryPoints, OpaqueSizes};

pub struct Device {
    pub ash: Arc<ash::Device>,
    pub functions: EntryPoints,
    pub minor_version: u32,
    pub sizes: OpaqueSizes,
}

struct NoObjects;

impl Handles for NoObjects {
    fn handle(&self, _: Kind, _: Id) -> Option<u64> {
        None
    }
}

impl Device {
    /// `queues` has the number of queues to make of each family.
    ///
    /// # Safety
    /// The GPU has those queues and all that is enabled, and the device is dropped before `gpus`.
    pub unsafe fn new(
        gpus: &Gpus,
        gpu: &Gpu,
        enabled: &Enabled,
        queues: &BTreeMap<u32, u32>,
    ) -> Result<Rc<Device>> {
        if !gpus.owns(gpu) {
            return Err(Error::Setup("the device belongs to another Vulkan instance".into()));
        }
        let queues = queues.iter().map(|(family, count)| {
            VkDeviceQueueCreateInfo::default()
                .with_queue_family_index(*family)
                .with_queue_priorities(vec![1.0; *count as usize])
        });
        let (info, arena) =
            (enabled.create_info().with_queue_create_infos(queues.collect()), Arena::default());
        let lowered = arena.lower_struct(info.tree(), &NoObjects)?;
        // SAFETY: the GPU is the instance's, and the struct is whole and asks only for what it has.
        let ash = Arc::new(unsafe { gpus.instance.create_device(gpu.physical, &*lowered.cast(), None) }?);
        let functions = EntryPoints::load(
            |provider| enabled.has(provider),
            // SAFETY: the device is live.
            |name| unsafe { gpus.instance.get_device_proc_addr(ash.handle(), name.as_ptr()) },
        );
        let has = |name: &str| enabled.extensions.iter().any(|own| own.def().name == name);
        let (get, robust) = (
            gpus.instance.fp_v1_1().get_physical_device_properties2,
            enabled.features.contains("robustBufferAccess"),
        );
        // SAFETY: the GPU has what is enabled, and each of those extensions needs Vulkan 1.1.
        let sizes = unsafe { OpaqueSizes::of(get, gpu.physical, has, robust) };
        Ok(Rc::new(Device { ash, functions, minor_version: enabled.minor_version, sizes }))
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        // SAFETY: everything that was made from the device held it, and the GPU is idle between calls.
        unsafe { self.ash.destroy_device(None) };
    }
}
