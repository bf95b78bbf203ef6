//! `info`, which reads only the index.

use crate::cli::Inspect;
use crate::input;
use crate::show::text::print_lines;
use crate::terminal::{STRONG, count, plain, print_json, size};
use anyhow::Result;
use serde_json::json;
use std::path::Path;
use vkrepro_api::CallId as C;
use vkrepro_format::container::{Trace, Usage};
use vkrepro_tracking::Fact;

const RESOURCES: [(&str, &[C]); 7] = [
    ("buffer", &[C::vkCreateBuffer]),
    ("image", &[C::vkCreateImage]),
    ("allocation", &[C::vkAllocateMemory]),
    ("swapchain", &[C::vkCreateSwapchainKHR]),
    ("shader", &[C::vkCreateShaderModule, C::vkCreateShadersEXT]),
    ("pipeline", &[C::vkCreateGraphicsPipelines, C::vkCreateComputePipelines]),
    ("query pool", &[C::vkCreateQueryPool]),
];

/// What both forms of the output tell, beyond the plain counts of the summary.
struct Overview<'a> {
    ending: String,
    resources: [(&'static str, u64); RESOURCES.len()],
    space: [(&'static str, Usage); 4],
    derived: Vec<&'a String>,
    first_frame: u64,
    first_submit: u64,
}

impl Overview<'_> {
    fn of(trace: &Trace) -> Overview<'_> {
        let summary = trace.summary();
        let derived = summary
            .facts
            .iter()
            .filter_map(|fact| if let Fact::Derived(how) = fact { Some(how) } else { None });
        Overview {
            ending: trace
                .ending()
                .map_or("unknown, since the end of the trace is missing".into(), |ending| ending.to_string()),
            resources: RESOURCES.map(|(noun, makers)| (noun, summary.count(|id| makers.contains(&id)))),
            space: [
                ("calls", summary.call_data),
                ("host writes", summary.host_writes),
                ("earlier contents", summary.restores),
                ("checkpoints", summary.checks),
            ],
            derived: derived.collect(),
            first_frame: summary.start().0.saturating_add(1),
            first_submit: summary.start().1.saturating_add(1),
        }
    }
}

pub fn run(args: &Inspect) -> Result<u8> {
    let input = input::open_and_warn(&args.trace)?;
    let print = if args.json { print_as_json } else { print_as_text };
    print(&args.trace, &input.trace);
    Ok(0)
}

fn print_as_json(name: &Path, trace: &Trace) {
    let Overview { ending, resources, space, derived, first_frame, first_submit } = Overview::of(trace);
    let summary = trace.summary();
    let complete = trace.warning().is_none() && trace.ending().is_some_and(|ending| ending.is_normal());
    let key = |noun: &str| noun.replace(' ', "_");
    print_json(&json!({
        "trace": name.to_string_lossy(),
        "format_version": trace.version(),
        "size": trace.size(),
        "program": summary.program(),
        "devices": summary.devices().map(|info| json!({ "name": info.name, "driver": info.driver_words(), "identity": info.identity(), "vendor_id": info.vendor_id, "device_id": info.device_id })).collect::<Vec<_>>(),
        "frames": summary.frames(),
        "first_frame": first_frame,
        "submits": summary.count(C::is_submit),
        "first_submit": first_submit,
        "calls": summary.count(|_| true),
        "checkpoints": summary.checks.count,
        "complete": complete,
        "ending": ending,
        "resources": resources.iter().map(|(noun, count)| (key(noun) + "s", json!(count))).collect::<serde_json::Map<_, _>>(),
        "uncompressed_bytes": space.iter().map(|(noun, usage)| (key(noun), json!(usage.bytes))).collect::<serde_json::Map<_, _>>(),
        "call_counts": summary.calls().map(|(id, count)| (id.name().to_string(), json!(count))).collect::<serde_json::Map<_, _>>(),
        "derived": derived,
        "hidden": Vec::from_iter(summary.hidden()),
        "unrecorded": Vec::from_iter(summary.unrecorded()),
        "warnings": Vec::from_iter(trace.warning()),
    }));
}

fn print_as_text(name: &Path, trace: &Trace) {
    let Overview { ending, resources, space, derived, first_frame, first_submit } = Overview::of(trace);
    let summary = trace.summary();
    let (frames, submits, calls) = (summary.frames(), summary.count(C::is_submit), summary.count(|_| true));
    let hidden = Vec::from_iter(summary.hidden());
    let list = |items: Vec<String>| if items.is_empty() { "none".into() } else { items.join(", ") };
    let from = |first: u64| if first > 1 { format!(", from number {first}") } else { String::new() };
    let (bulk, records) = trace.stored_bytes();
    let mut lines = vec![("program", summary.program().unwrap_or("unknown").to_string())];
    lines.extend(
        summary
            .devices()
            .map(|info| ("captured on", format!("{}, driver {}", info.name, info.driver_words()))),
    );
    lines.extend([
        ("frames", format!("{frames}{}", from(first_frame))),
        ("submissions", format!("{submits}{}", from(first_submit))),
        ("calls", format!("{calls}, of which {} clear, fill or update", summary.count(C::is_clear))),
        (
            "resources",
            list(
                resources
                    .iter()
                    .filter(|(_, number)| *number > 0)
                    .map(|(noun, number)| count(*number, noun))
                    .collect(),
            ),
        ),
        ("checkpoints", summary.checks.count.to_string()),
        ("space", format!("{} of bulk data and {} of records", size(bulk), size(records))),
        (
            "unpacked",
            list(
                space
                    .iter()
                    .filter(|(_, usage)| usage.count > 0)
                    .map(|(noun, usage)| format!("{noun} {}", size(usage.bytes)))
                    .collect(),
            ),
        ),
        ("ending", ending),
    ]);
    lines.extend(derived.iter().map(|how| ("derived", how.to_string())));
    lines.extend(
        (!hidden.is_empty()).then(|| ("hidden", list(hidden.iter().map(|name| name.to_string()).collect()))),
    );
    lines.extend(summary.unrecorded().map(|what| ("unrecorded", what.to_string())));
    out!(
        "{STRONG}{}{STRONG:#}: {}, format version {}",
        plain(&name.to_string_lossy()),
        size(trace.size()),
        trace.version()
    );
    print_lines(&lines);
}
