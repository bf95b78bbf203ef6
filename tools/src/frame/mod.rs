//! What the frame browser shows of one frame, as the JSON that its page reads.

mod contents;
mod texts;
mod timeline;

use crate::show::pool::Pool;
use crate::terminal::plain;
use anyhow::Result;
use contents::Contents;
use serde_json::{Value as Json, json};
use texts::Texts;
use vkrepro_edit::bisect::Finding;
use vkrepro_edit::inside::{Film, Input, Moment};
use vkrepro_format::container::Trace;

fn input(film: &Film<'_>, texts: &Texts, input: &Input) -> Json {
    let (resource, start) = (input.focus.resource, input.focus.bytes.as_ref().map_or(0, |bytes| bytes.start));
    let what = match film.image(resource) {
        Some(image) => {
            let ([width, height, depth], format) =
                (image.extent, image.format.name.trim_start_matches("VK_FORMAT_"));
            let sides =
                if depth > 1 { format!("{width}x{height}x{depth}") } else { format!("{width}x{height}") };
            format!("{sides} {format}, mips {}, layers {}", image.mips, image.layers)
        }
        None => format!("{} from byte {start}", crate::terminal::size(input.bytes)),
    };
    json!({ "slot": input.slot, "name": plain(&film.label(resource)), "what": what, "offset": start, "sampler": texts.samplers.get(&input.sampler) })
}

/// The groups that a moment lies in, from the outermost. Each has a key that tells it from its neighbours, and a title.
fn path(film: &Film<'_>, moment: &Moment, pass: Option<&Moment>) -> Vec<(String, String)> {
    let label = |(index, name): &(u64, std::rc::Rc<str>)| (format!("label {index}"), plain(name));
    let outer = pass.map_or(moment.labels.len(), |pass| {
        pass.labels.iter().zip(&moment.labels).take_while(|(one, other)| one == other).count()
    });
    let pass = pass.map(|pass| {
        let mut names = Vec::from_iter(pass.shown.iter().map(|focus| plain(&film.label(focus.resource))));
        names.dedup();
        (format!("pass {}", pass.index), format!("Render pass: {}", names.join(", ")))
    });
    let submission =
        (format!("submission {}", moment.submission), format!("Submission {}", moment.submission));
    let (before, inside) = moment.labels.split_at(outer);
    [submission]
        .into_iter()
        .chain(before.iter().map(label))
        .chain(pass)
        .chain(inside.iter().map(label))
        .collect()
}

/// The device does not survive the call `fatal`, so nothing is looked at from there on.
pub fn describe(
    film: &Film<'_>,
    trace: &Trace,
    number: u64,
    finding: &Finding,
    fatal: Option<u64>,
) -> Result<Json> {
    let moments = film.moments(number)?;
    let alive = fatal
        .map_or(moments.len(), |fatal| moments.iter().position(|moment| moment.index == fatal).unwrap_or(0));
    let (texts, mut pool) = (Texts::read(trace, &moments)?, Pool::default());
    let contents = Contents::watch(film, &moments[..alive])?;
    let (mut steps, mut pass) = (Vec::new(), None);
    for (nth, moment) in moments.iter().enumerate() {
        if moment.starts_group {
            pass = moment.call.begins_pass().then_some(moment);
        }
        let inputs = moment.inputs.iter().enumerate().map(|(at, own)| {
            let content =
                contents.inputs.get(&(nth, at)).and_then(|own| contents.previews.get(*own)?.clone());
            [pool.add(input(film, &texts, own)), pool.add(content.into())]
        });
        let inputs: Vec<[usize; 2]> = inputs.collect();
        let mut text = |index: &u64| pool.add(texts.calls.get(index).cloned().into());
        let (arguments, state) = (text(&moment.index), Vec::from_iter(moment.state.iter().map(&mut text)));
        steps.push(json!({
            "index": moment.index,
            "call": moment.call.name(),
            "path": pool.add(json!(path(film, moment, pass))),
            "arguments": arguments,
            "state": pool.add(state.into()),
            "programs": Vec::from_iter(moment.programs.iter().map(|id| id.0)),
            "inputs": pool.add(json!(inputs)),
            "shown": pool.add(json!(Vec::from_iter(moment.shown.iter().filter_map(|focus| contents.place_of(focus))))),
            "stored": contents.is_stored(nth),
        }));
    }
    let suspects = Vec::from_iter(finding.culprit.iter().chain(&finding.candidates).map(|call| call.index));
    let wrong =
        finding.difference.as_ref().map(vkrepro_edit::Focus::on).and_then(|focus| contents.place_of(&focus));
    Ok(json!({
        "number": number,
        "steps": steps,
        "places": contents.into_places(film),
        "programs": texts.programs,
        "shaders": texts.shaders.values,
        "pool": pool.values,
        "suspects": suspects,
        "isCulprit": finding.culprit.is_some(),
        "wrongPlace": wrong,
    }))
}
