//! `vkrepro_format::texel`.

use ash::vk;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::fmt::Debug;
use std::hash::Hash;
use vkrepro_format::api::Numeric;
use vkrepro_format::texel::{Aspect, Channel, Clear, Layout, Legal, Texel};

fn clear() {
    all_fields! { Clear: layout: Layout, legal: Vec<Legal>, nearest: Vec<u8> }
    implements! { Clear: Send, Sync }
    let _: fn(Texel, [u32; 4]) -> Clear = Clear::new;
    let _: fn(&Clear) -> bool = Clear::is_exact;
    let _: fn(&Clear) -> bool = Clear::is_undefined;
    let _: fn(&Clear, usize, &[u8]) -> bool = Clear::allows_channel;
    let _: fn(&Clear, &[u8]) -> bool = Clear::allows;
}

fn legal() {
    variants! { Legal: Code(u64), Between(f64, f64), Nan, Undefined }
    implements! { Legal: Clone, Copy, Debug, PartialEq, Send, Sync }
}

fn aspect() {
    variants! { Aspect: Color, Depth, Stencil, Plane0, Plane1, Plane2 }
    implements! { Aspect:
        Clone, Copy, Debug, DeserializeOwned, Eq, Hash, Ord, PartialEq, PartialOrd, Send, Serialize, Sync
    }
    let _: fn(Aspect) -> vk::ImageAspectFlags = Aspect::flags;
    let _: fn(Aspect) -> &'static str = Aspect::name;
}

fn texel() {
    all_fields! { Texel: format: u32, aspect: Aspect }
    implements! { Texel: Clone, Copy, Debug, DeserializeOwned, Eq, Hash, PartialEq, Send, Serialize, Sync }
    let _: fn(vk::Format) -> Texel = Texel::color;
    let _: fn(Texel) -> &'static str = Texel::name;
    let _: fn(Texel) -> u64 = Texel::bytes;
    let _: fn(Texel) -> Layout = Texel::layout;
}

fn channel() {
    all_fields! { Channel: letter: char, shift: u32, bits: u32, numeric: Numeric }
    implements! { Channel: Clone, Copy, Debug, Send, Sync }
    let _: fn(&Channel) -> usize = Channel::index;
    let _: fn(&Channel) -> bool = Channel::is_integer;
    let _: fn(&Channel) -> f64 = Channel::step;
    let _: fn(&Channel, &[u8]) -> u64 = Channel::code;
    let _: fn(&Channel, &mut [u8], u64) = Channel::set_code;
}

fn layout() {
    some_fields! { Layout: bytes: usize, channels: Vec<Channel> }
    implements! { Layout: Clone, Debug, Send, Sync }
    let _: fn() -> Layout = Layout::bytes;
    let _: fn(&Layout, &Channel, &[u8]) -> f64 = Layout::value;
    let _: fn(&Layout, [f64; 4], &mut [u8]) = Layout::store;
    let _: fn(&Layout, [u32; 4], &mut [u8]) = Layout::store_fetched;
    let _: fn(&Layout, &[u8], &Layout) -> Vec<u8> = Layout::convert;
    let _: fn(&Layout, &[u8]) -> [f64; 4] = Layout::values;
    let _: fn(&Layout, &[u8]) -> [u32; 4] = Layout::fetch;
    let _: fn(&Layout) -> bool = Layout::has_padding;
    let _: fn(&Layout, &[u8], &[u8]) -> bool = Layout::same;
    let _: fn(&Layout) -> bool = Layout::is_integer;
    let _: fn(&Layout, &[u8]) -> String = Layout::describe;
}
