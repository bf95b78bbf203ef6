//! What `capture` tells the user once the program has ended.

use crate::cli::CaptureOptions;
use crate::os;
use crate::replaying::DRIVER_VARIABLES;
use crate::terminal::{count, plain, quoted, size, some_of};
use std::path::{Path, PathBuf};
use vkrepro_api::CallId;
use vkrepro_format::container::Trace;
use vkrepro_format::profile::{Profile, Profiles};
use vkrepro_tracking::Ending;

const ATTACHMENT_BYTES: u64 = 25_000_000;

/// Some programs first start a process that only tries a device out. The one that rendered gets the name that was asked for.
pub fn put_renderer_first(traces: &mut [(u32, PathBuf)], output: &Path) {
    let work = |path: &Path| {
        Trace::open(path)
            .map_or([0; 2], |own| [own.summary().frames(), own.summary().count(CallId::is_submit)])
    };
    traces.sort_by_cached_key(|(_, path)| {
        let own = work(path);
        std::cmp::Reverse((own.map(|count| count > 0), path == output, own))
    });
    let Some(holder) = traces.iter().position(|(_, path)| path == output).filter(|at| *at > 0) else {
        return;
    };
    let extension = output.extension().unwrap_or("vkr".as_ref()).to_string_lossy();
    let aside = output.with_extension(format!("{}.{extension}", traces[holder].0));
    // A process that still runs will finish its file by name.
    if [0, holder].iter().any(|at| os::is_running(traces[*at].0))
        || aside.exists()
        || std::fs::rename(output, &aside).is_err()
    {
        return;
    }
    traces[holder].1 = aside;
    if std::fs::rename(&traces[0].1, output).is_ok() {
        traces[0].1 = output.into();
    }
}

/// `has_looked` says whether the program asked the layer what a device offers.
pub fn explain_no_device(options: &CaptureOptions, has_succeeded: bool, has_looked: bool) {
    if !has_succeeded && (has_looked || options.target.is_some()) {
        return say!("nothing was captured: the program ended before it created a Vulkan device");
    }
    let variable = DRIVER_VARIABLES.into_iter().find(|name| std::env::var_os(name).is_some());
    let hint = variable.map(|name| {
        format!("; some programs load the driver that {name} names by themselves, so try with that unset")
    });
    say!(
        "nothing was captured: the program never created a Vulkan device through a {} Vulkan loader{}. One in a container may need `vkrepro layer install`",
        crate::layer_files::kinds(),
        hint.unwrap_or_default()
    );
}

/// What a device has and some target lacks.
fn hidden_by(targets: &[Profile], own: &Profile) -> Vec<String> {
    let version =
        targets.iter().map(Profile::minor_version).min().filter(|least| *least < own.minor_version());
    let features = own.features.iter().filter(|name| targets.iter().any(|one| !one.features.contains(*name)));
    let extensions =
        own.extensions.iter().filter(|name| targets.iter().any(|one| !one.extensions.contains(*name)));
    let lists = [
        ("features", Vec::from_iter(features.cloned())),
        ("extensions", Vec::from_iter(extensions.cloned())),
    ];
    let lists = lists
        .into_iter()
        .filter(|(_, names)| !names.is_empty())
        .map(|(kind, names)| format!("the {kind} {}", some_of(&names, 12)));
    version.map(|minor| format!("every Vulkan version above 1.{minor}")).into_iter().chain(lists).collect()
}

/// For a program that did not get going under `--for`.
pub fn name_profile(path: &Path) {
    let targets = std::fs::read(path)
        .ok()
        .and_then(|bytes| Profiles::parse(&bytes).ok())
        .map_or(Vec::new(), |all| all.devices);
    let devices = crate::replaying::devices().unwrap_or_default();
    let own = vkrepro_replay::gpus::choose(&Vec::from_iter(&devices), None).ok();
    let hidden = own.map_or(Vec::new(), |at| hidden_by(&targets, &devices[at]));
    let names = Vec::from_iter(targets.iter().map(|one| one.info.name.as_str())).join(", ");
    say!(
        "the program may need more than the profile {} allows ({}); try without --for",
        quoted(path),
        plain(&names)
    );
    hidden.iter().for_each(|what| say!("  the profile hid {}", plain(what)));
}

/// `is_main` says that it is the trace to go on with.
pub fn announce(path: &Path, is_main: bool, wants_checks: bool) {
    let trace = match Trace::open(path) {
        Ok(trace) => trace,
        Err(error) => return say!("{}: {error}", quoted(path)),
    };
    let summary = trace.summary();
    summary.unrecorded().for_each(|what| say!("warning: the trace lacks {}", plain(what)));
    let ending = trace
        .ending()
        .filter(|ending| !ending.is_normal() && !matches!(ending, Ending::Stopped(_)))
        .map(|ending| format!("; {ending}"));
    let contents =
        format!("{}, {}", count(summary.frames(), "frame"), count(summary.count(|_| true), "call"));
    let next = if is_main {
        format!("; next: vkrepro replay {}", quoted(path))
    } else {
        ", for another process".into()
    };
    if is_main && wants_checks {
        super::rewrite::warn_if_unchecked(&trace);
    }
    say!("wrote {} ({}, {contents}{}){next}", quoted(path), size(trace.size()), ending.unwrap_or_default());
    if trace.size() > ATTACHMENT_BYTES {
        say!(
            "that is more than the {} that GitHub lets you attach; {}",
            size(ATTACHMENT_BYTES),
            ways_to_shrink(&trace, path).join(", or ")
        );
    }
}

fn ways_to_shrink(trace: &Trace, path: &Path) -> Vec<String> {
    let (summary, name) = (trace.summary(), quoted(path));
    let inputs = summary.call_data.bytes + summary.host_writes.bytes + summary.restores.bytes;
    let mut ways = Vec::new();
    if summary.frames() > 1 {
        ways.push(format!("keep one frame with `vkrepro trim {name} --frames last -o small.vkr`"));
    } else if summary.frames() == 0 && summary.count(CallId::is_submit) > 1 {
        ways.push(format!("keep one submission with `vkrepro trim {name} --submits last -o small.vkr`"));
    }
    ways.push(match summary.checks.bytes > inputs {
        true => "as most of it is results, capture at a lower resolution, with the default --check".into(),
        false => "as most of it is the program's own data, capture with lower texture quality".into(),
    });
    ways.push(format!("if it fails on a GPU that you have, run `vkrepro reduce {name} -o small.vkr`"));
    ways
}
