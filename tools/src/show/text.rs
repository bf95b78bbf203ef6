//! A verdict for a person at a terminal, and the same sentences for reports.

use crate::terminal::{BAD, GOOD, ODD, STRONG, count, plain, size, some_of};
use crate::verdict::{Status, Verdict};
use vkrepro_verify::coverage::{Kept, LeftOut};
use vkrepro_verify::findings::{Agreement, Difference, Missing, Spot, Violation};

/// The terminal gets this many differences, and this many lines of any other list.
const MOST_SHOWN: usize = 10;
const WRITERS_SHOWN: usize = 4;
const NAMES_SHOWN: usize = 4;

/// What follows the result's name.
pub fn headline(verdict: &Verdict) -> String {
    let (checked, totals) = (count(verdict.totals.checked, "resource snapshot"), &verdict.totals);
    let checked = match verdict.coverage.percent() {
        Some(share) => format!("{checked} ({share}% of the bytes written)"),
        None => checked,
    };
    match (verdict.result, &verdict.crash) {
        (Status::Match, _) => {
            let how = match verdict.agreement {
                Some(Agreement::Close) => "close, no difference beyond what honest GPUs show",
                Some(Agreement::Exact) | None => "exact, no difference",
            };
            format!(
                "{how} in {checked}{}",
                if verdict.warnings.is_empty() { "" } else { ", but see the warning" }
            )
        }
        (Status::Mismatch, _) if verdict.repeatable == Some(false) => format!(
            "this device disagrees with itself from one replay to the next; {} in {checked}",
            count(verdict.difference_count, "difference")
        ),
        (Status::Unchecked, _) => format!("{} ran, and nothing was compared", count(totals.calls, "call")),
        (Status::Mismatch, _) => format!("{} in {checked}", count(verdict.difference_count, "difference")),
        (Status::Unsupported, _) => "this device cannot run the trace".into(),
        (Status::Crash, Some(crash)) => format!("{} in {}, frame {}", crash.message, crash.call, crash.frame),
        _ => verdict.error.clone().unwrap_or_default(),
    }
}

/// Labelled lines about the run as a whole.
pub fn facts(verdict: &Verdict) -> Vec<(&'static str, String)> {
    let (totals, drawn) = (&verdict.totals, verdict.totals.drawn);
    let mut facts: Vec<_> =
        verdict.captured_on.iter().map(|device| ("captured on", device.to_string())).collect();
    facts.extend(verdict.replayed_on.iter().map(|device| ("replayed on", device.to_string())));
    facts.extend(verdict.diagnosis.iter().flat_map(|diagnosis| diagnosis.lines()));
    if totals.stored_bytes + totals.left_out_bytes > 0 {
        let left_out = if totals.left_out_bytes > 0 {
            format!("; {} undefined or unreadable left out", size(totals.left_out_bytes))
        } else {
            String::new()
        };
        facts.push((
            "compared",
            format!(
                "{} after {} and {}{left_out}",
                size(totals.compared_bytes),
                count(totals.calls, "call"),
                count(totals.frames, "frame")
            ),
        ));
        let share = 100 * u128::from(totals.judged_bytes) / u128::from(totals.stored_bytes.max(1));
        let supplied = if totals.from_model > 0 {
            format!(", and supplied {} of them", totals.from_model)
        } else {
            String::new()
        };
        facts.push(("model", format!("could judge {share}% of the snapshots' bytes{supplied}")));
    }
    facts.extend(how_kept(verdict.coverage.kept).map(|how| ("kept", how)));
    if drawn.texels > 0 {
        let figures = format!(
            "{} within noise, {} on edges, {} unexplained (largest patch {})",
            drawn.rounded, drawn.on_edges, drawn.unexplained, drawn.largest_patch
        );
        let all_equal = drawn.rounded + drawn.on_edges + drawn.unexplained == 0;
        facts.push((
            "drawn",
            format!("{}: {}", count(drawn.texels, "texel"), if all_equal { "all equal" } else { &figures }),
        ));
    }
    if verdict.crash.as_ref().is_some_and(|crash| crash.kind == vkrepro_edit::Failure::Hang) {
        facts.push(("time", "if the work is only slow on this device, raise --timeout".into()));
    }
    if verdict.seconds.len() > 1 {
        let mut seconds = verdict.seconds.clone();
        seconds.sort_by(f64::total_cmp);
        facts.push((
            "time",
            format!(
                "{} loops: median {:.3} s, fastest {:.3} s",
                seconds.len(),
                seconds[seconds.len() / 2],
                seconds[0]
            ),
        ));
    }
    facts
}

/// Only if the capture's budget left something out.
fn how_kept(Kept { in_full, as_digests, passed_over }: Kept) -> Option<String> {
    (as_digests + passed_over > 0).then(|| {
        format!(
            "{} in full, {as_digests} as digests, {passed_over} passed over; `capture --check all` keeps everything",
            count(in_full, "snapshot")
        )
    })
}

pub fn title(difference: &Difference) -> String {
    format!("{} in frame {}, submission {}", difference.resource, difference.frame, difference.submit)
}

/// Labelled lines about one difference.
pub fn details(difference: &Difference) -> Vec<(&'static str, String)> {
    let at = match &difference.place {
        Spot::Image { at: [x, y, 0], sample: 0, format, .. } => format!(" at ({x}, {y}) of {format}"),
        Spot::Image { at: [x, y, z], sample, format, .. } => {
            format!(" at ({x}, {y}, {z}), sample {sample}, of {format}")
        }
        Spot::Buffer { at, .. } => format!(" at byte {at}"),
        Spot::Query { .. } => String::new(),
    };
    let mut lines = vec![
        ("where", difference.location()),
        ("expected", format!("{}{at}", difference.expected)),
        ("actual", difference.actual.clone()),
    ];
    let mut writers: Vec<String> =
        difference.written_by.iter().take(WRITERS_SHOWN).map(ToString::to_string).collect();
    let earlier = difference.written_by.len() - writers.len();
    writers.extend((earlier > 0).then(|| format!("or {earlier} earlier")));
    lines.extend((!writers.is_empty()).then(|| ("written by", writers.join(", "))));
    lines.push(("blame", format!("{}. {}", difference.blame.party(), difference.reason)));
    lines
}

pub fn violation(violation: &Violation) -> String {
    let rule = if violation.vuid.is_empty() { String::new() } else { format!(" breaks {}", violation.vuid) };
    format!("{}{rule}: {}", violation.call, violation.message)
}

pub const WAY_OUT: &str = "To get a trace that runs here, send the output of `vkrepro devices --json` to its author, who can capture again with `vkrepro capture --for PROFILE.json`.";

/// One line for all features, and one for all formats. The JSON has each by itself.
fn missing(all: &[Missing]) -> Vec<String> {
    const KINDS: [(&str, &str); 2] = [("the feature ", "the features "), ("the format ", "the formats ")];
    let kind = |one: &Missing| KINDS.into_iter().find(|(start, _)| one.what.starts_with(start));
    let mut lines = Vec::new();
    for (nth, first) in all
        .iter()
        .enumerate()
        .filter(|(nth, one)| kind(one).is_none() || all[..*nth].iter().all(|other| kind(other) != kind(one)))
    {
        let name = |one: &Missing| {
            Some(one.what.strip_prefix(kind(first)?.0)?.split([' ', ',']).next()?.to_string())
        };
        let mut names: Vec<String> = Vec::new();
        all[nth..]
            .iter()
            .filter_map(name)
            .for_each(|name| names.extend((!names.contains(&name)).then_some(name)));
        let what = kind(first)
            .filter(|_| names.len() > 1)
            .map_or(first.what.clone(), |(_, several)| format!("{several}{}", some_of(&names, NAMES_SHOWN)));
        lines.push(format!("{what}, first needed by {}", first.first_needed_by));
    }
    lines
}

/// Labelled lists of everything else that the run has to say.
pub fn remarks(verdict: &Verdict) -> Vec<(&'static str, Vec<String>)> {
    let left_out = |one: &LeftOut| format!("{} of {}: {}", size(one.bytes), one.resource, one.why);
    vec![
        ("missing", missing(&verdict.missing)),
        ("invalid", verdict.violations.iter().map(violation).collect()),
        ("suspicious", verdict.suspicions.iter().map(violation).collect()),
        ("left out", verdict.coverage.left_out.iter().map(left_out).collect()),
        ("validation", verdict.validation.clone()),
        ("note", verdict.notes.clone()),
        ("warning", verdict.warnings.clone()),
    ]
}

pub fn print_lines(lines: &[(&str, String)]) {
    lines.iter().for_each(|(label, text)| out!("  {label:<12} {}", plain(text)));
}

/// With `named`, the trace's name comes first, for a run over several.
pub fn print(verdict: &Verdict, named: bool) {
    if verdict.result == Status::Error {
        return say!("{}", plain(&headline(verdict)));
    }
    let style = match verdict.result {
        Status::Match => GOOD,
        Status::Unchecked | Status::Unsupported => ODD,
        _ => BAD,
    };
    let name = if named { format!("{}: ", plain(&verdict.trace)) } else { String::new() };
    out!("{name}{style}{}{style:#}: {}", verdict.result.name(), plain(&headline(verdict)));
    print_lines(&facts(verdict));
    for (label, lines) in remarks(verdict) {
        let most = if label == "missing" { usize::MAX } else { MOST_SHOWN };
        print_lines(&lines.iter().take(most).map(|line| (label, line.clone())).collect::<Vec<_>>());
        print_lines(
            Vec::from_iter(
                (lines.len() > most)
                    .then(|| (label, format!("and {} more; --json lists them", lines.len() - most))),
            )
            .as_slice(),
        );
    }
    if verdict.result == Status::Unsupported {
        out!("{WAY_OUT}");
    }
    print_differences(verdict);
}

pub fn print_differences(verdict: &Verdict) {
    for difference in verdict.differences.iter().take(MOST_SHOWN) {
        out!("\n{STRONG}{}{STRONG:#}", plain(&title(difference)));
        print_lines(&details(difference));
    }
    if let Some(more @ 1..) = verdict.difference_count.checked_sub(MOST_SHOWN as u64) {
        out!("\nand {more} more; --report and --json list them");
    }
}
