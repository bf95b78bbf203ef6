//! What every object has, and devices.

use crate::DeviceInfo;
use rustc_hash::FxHashMap;
use vkrepro_api::{Id, Kind};

pub type Map<T> = FxHashMap<Id, T>;

pub struct Object {
    pub kind: Kind,
    pub device: Id,
    /// The pool or swapchain that takes it along when it goes.
    pub parent: Id,
    pub name: Option<String>,
}

#[derive(Default)]
pub struct Device {
    pub info: DeviceInfo,
    pub extensions: Vec<String>,
    pub swapchains: usize,
}
