//! `vkrepro_capture_layer`.

use std::ffi::c_void;
use std::fmt::Debug;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use vkrepro_capture_layer::rendezvous::Report;
use vkrepro_capture_layer::settings::{Check, Extent};
use vkrepro_capture_layer::{rendezvous, settings};
use vkrepro_format::range::{Span, Unit};

fn report() {
    all_fields! { Report: traces: Vec<(u32, PathBuf)>, failed: bool, progress: Option<[u64; 2]> }
    implements! { Report: Default, Send, Sync }
    let _: fn(&Path) -> Report = Report::read;
}

fn check() {
    variants! { Check: Auto, Frame, Submit, None }
    implements! { Check: Clone, Copy, Debug, Default, Eq, FromStr, PartialEq, Send, Sync }
    const _: [&str; 4] = Check::NAMES;
}

fn extent() {
    variants! { Extent: Whole, Range(Unit, Span), Trigger }
    implements! { Extent: Clone, Copy, Debug, Default, Eq, PartialEq, Send, Sync }
    let _: fn(Extent, [u64; 2]) -> String = Extent::never_reached;
}

fn in_rendezvous() {
    let _: fn(Option<u32>) -> std::io::Result<Vec<u32>> = rendezvous::trigger;
    let _: fn() -> std::io::Result<PathBuf> = rendezvous::private_folder;
}

fn in_settings() {
    const _: &str = settings::ENABLE;
    const _: &str = settings::DISABLE;
    const _: &str = settings::OUTPUT;
    const _: &str = settings::CHECK;
    const _: &str = settings::FRAMES;
    const _: &str = settings::SUBMITS;
    const _: &str = settings::TRIGGER;
    const _: &str = settings::FOR;
    const _: &str = settings::NO_USERFAULTFD;
    const _: &str = settings::RUN_FOLDER;
}

fn in_root() {
    let _: unsafe fn(*mut c_void) -> i32 = vkrepro_capture_layer::negotiate;
    const _: &str = vkrepro_capture_layer::NAME;
}
