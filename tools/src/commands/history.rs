//! `history`.

use crate::cli::History;
use crate::input;
use crate::replaying::Devices;
use crate::show::progress::OnTerminal;
use crate::terminal::{STRONG, count, plain, print_json};
use anyhow::{Context, Result};
use serde_json::json;
use vkrepro_api::texel::Texel;
use vkrepro_edit::Bench;
use vkrepro_edit::inside::{Change, Film, history};

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn described(texel: Option<Texel>, bytes: Option<&[u8]>) -> String {
    match (bytes, texel, bytes.and_then(|bytes| bytes.try_into().ok()).map(u32::from_le_bytes)) {
        (None, ..) => "undefined".into(),
        (Some(bytes), Some(texel), _) => texel.layout().describe(bytes),
        (_, None, Some(word)) if vkrepro_verify::compare::is_ordinary(word) && word != 0 => {
            format!("{word:#010x} ({:?} as a float)", f32::from_bits(word))
        }
        (_, None, Some(word)) => format!("{word:#010x} ({word})"),
        (Some(bytes), None, None) => hex(bytes),
    }
}

pub fn run(args: &History) -> Result<u8> {
    let (devices, input) =
        (Devices::of(&args.target, Default::default(), None)?, input::open_and_warn(&args.input.trace)?);
    let film = Film::new(Bench { source: &input, oracle: &devices, progress: &OnTerminal })
        .with_context(|| input.name.display().to_string())?;
    let resource = film.resource(&args.resource)?;
    let aspect = args.aspect.as_deref().map(|name| serde_json::from_value(name.into())).transpose()?;
    let element = film.element(resource, &args.at, (aspect, args.mip, args.layer, args.sample))?;
    let (changes, label) = (history(&film, &element)?, film.label(resource));
    let values = |change: &Change| {
        [&change.before, &change.after].map(|bytes| described(element.texel, bytes.as_deref()))
    };
    if args.input.json {
        let event = |change: &Change| {
            let ([before, after], [before_bytes, after_bytes]) =
                (values(change), [&change.before, &change.after].map(|own| own.as_deref().map(hex)));
            json!({ "index": change.call.index, "call": change.call.call, "before": before, "after": after, "before_bytes": before_bytes, "after_bytes": after_bytes })
        };
        print_json(
            &json!({ "resource": label, "resource_id": resource.0, "at": args.at, "events": Vec::from_iter(changes.iter().map(event)) }),
        );
        return Ok(0);
    }
    let place = Vec::from_iter(args.at.iter().map(u64::to_string)).join(", ");
    out!(
        "{STRONG}{}{STRONG:#} at ({place}): changed by {}",
        plain(&label),
        count(changes.len() as u64, "command")
    );
    for change in &changes {
        let [before, after] = values(change);
        out!(
            "{:>6}  {}\n          before  {before}\n          after   {after}",
            change.call.index,
            change.call.call
        );
    }
    Ok(0)
}
