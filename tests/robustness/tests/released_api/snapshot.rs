//! `vkrepro_snapshot`.

use crate::any;
use ash::vk;
use std::ffi::CStr;
use std::fmt::{Debug, Display};
use std::ops::Deref;
use std::sync::Arc;
use vkrepro_format::api::{CallId, Provider};
use vkrepro_format::profile::Profile;
use vkrepro_format::state::{Image, QueryPool};
use vkrepro_format::texel::Layout;
use vkrepro_format::{DeviceInfo, Part, Plane, Struct};
use vkrepro_snapshot::usage::Stated;
use vkrepro_snapshot::{Copier, EntryPoints, Error, Function, Item, Owned, PlaneItem, Queue, Result, usage};

fn stated() {
    implements! { Stated: Clone, Copy, Send, Sync }
    let _: fn(&Struct) -> Stated = Stated::of;
}

fn copier() {
    implements! { Copier: Send }
    let _: unsafe fn(Arc<ash::Device>, Vec<u32>, Box<dyn Fn(vk::CommandBuffer) + Send>) -> Result<Copier> =
        Copier::new;
    let _: fn(&mut Copier, Queue, Item<'_>, &[u8]) -> Result<()> = Copier::write;
    fn run(
        this: &mut Copier,
        queue: Queue,
        record: impl FnOnce(&ash::Device, vk::CommandBuffer),
    ) -> Result<()> {
        Copier::run(this, queue, record)
    }
    fn read(
        this: &mut Copier,
        queue: Queue,
        items: &[Item<'_>],
        found: impl FnMut(usize, &mut [u8]),
    ) -> Result<()> {
        Copier::read(this, queue, items, found)
    }
    fn upload(
        this: &mut Copier,
        queue: Queue,
        bytes: &[u8],
        record: impl FnOnce(vk::CommandBuffer, vk::Buffer),
    ) -> Result<()> {
        Copier::upload(this, queue, bytes, record)
    }
}

fn item<'a>() {
    variants! { Item<'a>:
        Buffer { handle: vk::Buffer, offset: u64, size: u64 }, Plane(PlaneItem<'a>),
        Queries { handle: vk::QueryPool, pool: &'a QueryPool, offset: u64, size: u64 }
    }
    implements! { Item<'a>: Clone, Copy, Send, Sync }
    let _: fn(u64, Option<&'a QueryPool>, &Part, u64) -> Item<'a> = Item::bytes;
    let _: fn(&Item<'a>) -> u64 = Item::size;
    let _: fn(&Item<'a>, Queue) -> bool = Item::is_readable_on;
    fn plane<'a>(
        handle: u64,
        image: &'a Image,
        plane: Plane,
        layouts: impl Fn(Plane) -> [u32; 2],
    ) -> Item<'a> {
        Item::plane(handle, image, plane, layouts)
    }
}

fn plane_item<'a>() {
    all_fields! { PlaneItem<'a>:
        handle: vk::Image, image: &'a Image, plane: Plane, layouts: [vk::ImageLayout; 2], joint: bool
    }
    implements! { PlaneItem<'a>: Clone, Copy, Send, Sync }
}

fn queue() {
    all_fields! { Queue: handle: vk::Queue, family: u32, flags: vk::QueueFlags }
    implements! { Queue: Clone, Copy, Send, Sync }
}

fn entry_points() {
    implements! { EntryPoints: Send, Sync }
    let _: fn(&EntryPoints, CallId) -> Option<Function> = EntryPoints::get;
    fn load(
        enabled: impl Fn(Provider) -> bool,
        lookup: impl FnMut(&CStr) -> Option<Function>,
    ) -> EntryPoints {
        EntryPoints::load(enabled, lookup)
    }
}

fn owned() {
    implements! { Owned<vk::Buffer>: Deref<Target = vk::Buffer> }
    let _: unsafe fn(
        &Arc<ash::Device>,
        ash::prelude::VkResult<vk::Buffer>,
    ) -> ash::prelude::VkResult<Owned<vk::Buffer>> = Owned::new;
}

fn error() {
    variants! { Error: Driver(vk::Result), Impossible(&'static str) }
    implements! { Error: Debug, Display, From<vk::Result>, Send, Sync, std::error::Error }
}

fn in_usage() {
    let _: fn(&Struct) -> vk::ImageUsageFlags = usage::for_reading;
    let _: fn(&Struct) -> vk::ImageUsageFlags = usage::for_writing;
    let _: fn(&mut Struct, vk::ImageUsageFlags) = usage::widen_image;
    let _: fn(&mut Struct, vk::BufferUsageFlags) = usage::widen_buffer;
    let _: fn(&mut Struct, Option<Stated>) = usage::narrow_view;
    let _: fn(&mut Struct) = usage::drop_transient;
    let _: unsafe fn(&ash::Instance, vk::PhysicalDevice, &Struct) -> bool = usage::is_supported;
}

fn in_root() {
    let _: fn(&Image) -> u32 = vkrepro_snapshot::layout_after_write;
    let _: Function = any::<unsafe extern "system" fn()>();
    let _: fn(&Layout) -> &'static [u8] = vkrepro_snapshot::sample_reader;
    let _: unsafe fn(&ash::Instance, vk::PhysicalDevice, u32) -> DeviceInfo = vkrepro_snapshot::device_info;
    let _: unsafe fn(&ash::Instance, vk::PhysicalDevice, u32) -> Profile = vkrepro_snapshot::profile;
    let _: Result<u8> = any::<std::result::Result<u8, Error>>();
}
