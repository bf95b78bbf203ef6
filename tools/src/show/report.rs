//! One HTML file that works offline. Everything from a trace reaches the page as JSON, and its
//! script only ever makes text of that.

use super::junit::escape;
use super::text;
use crate::terminal::{json_line, plain};
use crate::verdict::{Excerpt, Status, Verdict};
use rustc_hash::FxHashMap;
use serde_json::{Value as Json, json};
use vkrepro_api::texel::Texel;
use vkrepro_verify::findings::{Difference, Spot};

const PAGE: &str = include_str!("report/page.html");
const STYLE: &str = include_str!("report/style.css");
const SCRIPTS: [&str; 3] =
    [include_str!("report/texels.js"), include_str!("report/viewer.js"), include_str!("report/page.js")];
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

fn texel(texel: Texel) -> Json {
    let layout = texel.layout();
    let channel = |one: &vkrepro_api::texel::Channel| json!({ "letter": one.letter, "shift": one.shift, "bits": one.bits, "numeric": format!("{:?}", one.numeric) });
    json!({ "bytes": layout.bytes, "shared": layout.has_shared_exponent(), "channels": layout.channels.iter().map(channel).collect::<Vec<_>>() })
}

/// Values that many differences share, each kept once and named by its place.
#[derive(Default)]
struct Pool {
    values: Vec<Json>,
    places: FxHashMap<String, usize>,
}

impl Pool {
    fn add(&mut self, value: Json) -> usize {
        *self.places.entry(value.to_string()).or_insert_with(|| {
            self.values.push(value);
            self.values.len() - 1
        })
    }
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
        item["exhibit"] = json!({ "frame": excerpt.frame, "bytes": pool.add(excerpt.bytes.clone().into()), "texel": excerpt.texel.map(|own| pool.add(texel(own))) });
    }
    item
}

pub fn document(verdicts: &[Verdict]) -> String {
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
    let data = json_line(&json!({ "traces": traces, "pool": pool.values }))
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
