//! One HTML file that works offline. Everything from a trace reaches the page as JSON, and its
//! script only ever makes text of that.

use super::junit::escape;
use super::pool::{Pool, texel};
use super::text;
use crate::terminal::{json_line, plain};
use crate::verdict::{Excerpt, Status, Verdict};
use serde_json::{Value as Json, json};
use vkrepro_verify::findings::{Difference, Spot};

const PAGE: &str = include_str!("page/page.html");
const STYLE: &str = include_str!("page/style.css");
const SCRIPTS: [&str; 9] = [
    include_str!("page/texels.js"),
    include_str!("page/elements.js"),
    include_str!("page/painting.js"),
    include_str!("page/viewer.js"),
    include_str!("page/findings.js"),
    include_str!("page/timeline.js"),
    include_str!("page/steps.js"),
    include_str!("page/frame.js"),
    include_str!("page/page.js"),
];
/// The summary for an issue lists this many differences.
const SUMMARIZED: usize = 3;

/// Text that Markdown shows as it is, in a table cell too.
fn markdown(text: &str) -> String {
    plain(text)
        .chars()
        .flat_map(|one| ("\\`*[]<>|&~@#".contains(one)).then_some('\\').into_iter().chain([one]))
        .collect()
}

fn summary(verdict: &Verdict) -> String {
    let table = |lines: &[(&str, String)]| {
        lines.iter().fold(String::from("| | |\n|---|---|\n"), |all, (label, line)| {
            format!("{all}| {label} | {} |\n", markdown(line))
        })
    };
    let remarks = text::remarks(verdict)
        .into_iter()
        .flat_map(|(label, lines)| lines.into_iter().take(SUMMARIZED).map(move |line| (label, line)));
    let facts: Vec<_> = [("program", verdict.program.clone())]
        .into_iter()
        .chain(text::facts(verdict))
        .chain(remarks)
        .collect();
    let mut summary = format!(
        "**vkrepro: {}**: {}\n\n{}",
        verdict.result.name(),
        markdown(&text::headline(verdict)),
        table(&facts)
    );
    for difference in verdict.differences.iter().take(SUMMARIZED) {
        summary +=
            &format!("\n**{}**\n\n{}", markdown(&text::title(difference)), table(&text::details(difference)));
    }
    summary
}

fn difference(difference: &Difference, excerpt: Option<&Excerpt>, pool: &mut Pool) -> Json {
    let details: Vec<usize> = text::details(difference)
        .into_iter()
        .map(|(label, line)| pool.add(json!([label, plain(&line)])))
        .collect();
    let mut item = json!({
        "resource": pool.add(plain(&difference.resource).into()),
        "checkpoint": difference.checkpoint,
        "frame": difference.frame,
        "blame": difference.blame,
        "details": details,
    });
    if let Spot::Image { aspect, mip, layer, at, .. } = &difference.place {
        item["plane"] = json!({ "aspect": aspect, "mip": mip, "layer": layer, "at": [at[0], at[1]] });
    }
    if let Some(excerpt) = excerpt {
        item["exhibit"] = json!({ "frame": excerpt.frame, "wrong": excerpt.wrong.clone().map(|own| pool.add(own.into())), "bytes": pool.add(excerpt.bytes.clone().into()), "texel": excerpt.texel.map(|own| pool.add(texel(own))) });
    }
    item
}

/// `frame` is what the frame browser shows, for `view`.
pub fn document(verdicts: &[Verdict], frame: Option<Json>) -> String {
    let mut pool = Pool::default();
    let mut trace = |verdict: &Verdict| {
        let remarks = text::remarks(verdict)
            .into_iter()
            .flat_map(|(label, lines)| lines.into_iter().take(50).map(move |line| (label, line)));
        let way_out = (verdict.result == Status::Unsupported).then(|| ("way out", text::WAY_OUT.to_string()));
        let facts = [("trace", verdict.trace.clone()), ("program", verdict.program.clone())]
            .into_iter()
            .chain(text::facts(verdict))
            .chain(remarks)
            .chain(way_out);
        json!({
            "name": plain(&verdict.trace),
            "result": verdict.result,
            "headline": plain(&text::headline(verdict)),
            "facts": facts.map(|(label, line)| [label.into(), plain(&line)]).collect::<Vec<_>>(),
            "markdown": summary(verdict),
            "differences": verdict.differences.iter().zip(&verdict.excerpts).map(|(one, excerpt)| difference(one, excerpt.as_ref(), &mut pool)).collect::<Vec<_>>(),
        })
    };
    let traces: Vec<Json> = verdicts.iter().map(&mut trace).collect();
    // In JSON these can only be inside strings, where an escape means the same and ends no element.
    let data = json_line(&json!({ "traces": traces, "pool": pool.values, "frame": frame }))
        .replace('<', "\\u003c")
        .replace('>', "\\u003e")
        .replace('&', "\\u0026");
    let worst = verdicts.iter().max_by_key(|verdict| verdict.result.code());
    let title =
        escape(&worst.map_or(String::new(), |verdict| {
            format!("{}: {}", verdict.result.name(), text::headline(verdict))
        }));
    let plain_text: String = verdicts
        .iter()
        .map(|verdict| summary(verdict).lines().map(escape).collect::<Vec<_>>().join("\n") + "\n")
        .collect();
    // One pass, so that nothing which is put in is searched for another marker.
    let parts = [title, STYLE.into(), plain_text, data, SCRIPTS.concat(), String::new()];
    PAGE.split("{{}}").zip(parts).flat_map(|(fixed, part)| [fixed.to_string(), part]).collect()
}
