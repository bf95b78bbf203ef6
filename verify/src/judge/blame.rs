//! Says who is at fault for a difference, and why.

use super::case::{Case, Sample};
use super::describe;
use crate::compare::Rules;
use crate::findings::{Blame, CallRef};
use crate::lineage::{Causes, Race};
use crate::model::{Cell, Content, Doubt};
use vkrepro_api::{CallId, Result};
use vkrepro_tracking::{Grade, Origin};

pub(super) type Ruling = (Blame, String);

fn named((index, call): (u64, CallId)) -> CallRef {
    CallRef::new(index, call)
}

fn allows(case: &Case<'_>, cell: &Cell, sample: &Sample, bytes: &[u8]) -> Result<bool> {
    Ok(case.model.illegal(cell, case.base, bytes, sample.range.clone(), &sample.elements)?.is_empty())
}

/// "After call 7 (vkCmdFillBuffer) the specification requires …"
fn requirement(case: &Case<'_>, sample: &Sample, cell: &Cell, bytes: &[u8]) -> Result<String> {
    let shown = sample.range.start / 4 * 4..bytes.len().min(sample.range.end + 8);
    let value = describe::value(sample, &case.corrected(bytes, &[shown])?);
    let rounding = matches!(&cell.write.content, Content::Cleared(clear) if !clear.is_exact());
    Ok(match cell.writers().last() {
        Some(writer) => format!(
            "After {} the specification requires {value}{}",
            named(writer),
            if rounding { ", give or take rounding" } else { "" }
        ),
        None => format!("No command writes here, so it must stay {value}"),
    })
}

/// Whether the application's own mistake accounts for `wrong`.
fn excuse(case: &Case<'_>, sample: &Sample, cell: &Cell, wrong: &[u8]) -> Result<Option<String>> {
    let [origin, latest] =
        [cell.write.by, cell.writers().next()].map(|by| by.map_or(String::new(), |by| named(by).to_string()));
    for doubt in cell.doubts() {
        return Ok(Some(match doubt {
            Doubt::Invalid { vuid } => {
                format!("The result of {origin} is undefined, because it breaks {vuid}.")
            }
            Doubt::Oversized => format!(
                "The clear value of {origin} does not fit the unsigned integer format, and drivers differ on whether it wraps or saturates; it may be a float passed by mistake."
            ),
            Doubt::Race { rival: Some(rival), .. } if !allows(case, rival, sample, wrong)? => continue,
            Doubt::Race { with, .. } => {
                format!("No barrier orders {} before {latest}, so either may come first.", named(*with))
            }
        }));
    }
    Ok(None)
}

pub(super) fn between_devices(
    case: &Case<'_>,
    sample: &Sample,
    sides: [&[u8]; 2],
    drawn: Option<String>,
    rules: Rules,
) -> Result<Ruling> {
    let ruling = match sample.cell.as_ref().filter(|cell| cell.is_known()) {
        Some(cell) => by_model(case, sample, cell, sides)?,
        None => beyond_model(case, sample, drawn, rules.same_driver),
    };
    Ok(unless_departed(case, sample, ruling))
}

/// The replaying device cannot be at fault for a replay that was not faithful.
fn unless_departed(case: &Case<'_>, sample: &Sample, ruling: Ruling) -> Ruling {
    let own = case.model.lineages.departure(case.state, case.snapshot.resource);
    match (ruling.0, own.or(case.ancestry.of(sample.range.clone()).departure)) {
        (Blame::ReplayDevice | Blame::Unknown, Some(why)) => (
            Blame::Unknown,
            format!("Replay could not reproduce this exactly, which may be the cause: {why}."),
        ),
        _ => ruling,
    }
}

fn by_model(case: &Case<'_>, sample: &Sample, cell: &Cell, [stored, actual]: [&[u8]; 2]) -> Result<Ruling> {
    let legal = (allows(case, cell, sample, stored)?, allows(case, cell, sample, actual)?);
    if legal == (true, true) {
        return Ok(match &cell.write.content {
            Content::Cleared(clear) if clear.is_undefined() => {
                (Blame::Application, "The clear value has no defined result in this format.".into())
            }
            _ => (
                Blame::Unknown,
                "The specification allows both values; they differ only under an exact comparison.".into(),
            ),
        });
    }
    if let Some(reason) = excuse(case, sample, cell, if legal.1 { stored } else { actual })? {
        return Ok((Blame::Application, reason));
    }
    let rule = requirement(case, sample, cell, stored)?;
    Ok(match legal {
        (true, _) if case.snapshot.origin == Origin::Model => {
            (Blame::ReplayDevice, format!("{rule}; the replaying device has another value."))
        }
        (true, _) => {
            (Blame::ReplayDevice, format!("{rule}; the capture has that, and the replaying device does not."))
        }
        (_, true) => (
            Blame::CaptureDevice,
            format!("{rule}; the replaying device has that, and the capture does not."),
        ),
        _ => (Blame::ReplayDevice, format!("{rule}; both devices are wrong, each in its own way.")),
    })
}

fn beyond_model(case: &Case<'_>, sample: &Sample, drawn: Option<String>, same_driver: bool) -> Ruling {
    let lineage = case.ancestry.of(sample.range.clone());
    if let Some(Race { writer, reader, is_certain }) = lineage.race {
        let (writer, reader) = (named(writer), named(reader));
        let lack = format!("No barrier with the right stages and access orders {writer} before {reader}");
        return match is_certain {
            true => (Blame::Application, format!("{lack}, which reads what it wrote.")),
            false => {
                (Blame::Unknown, format!("{lack}. If that reads what it wrote, the program is at fault."))
            }
        };
    }
    let reason = match (sample.cell.as_ref().map(|cell| &cell.write.content), sample.quality.grade, drawn) {
        (Some(Content::Undefined), ..) => {
            return (Blame::Application, "The program uses contents that it left undefined.".into());
        }
        (_, Grade::Drawn, Some(figures)) => {
            format!("{figures}. The specification does not say what a draw gives")
        }
        (_, Grade::Computed, _) if lineage.causes.contains(Causes::ATOMIC_ORDER) => {
            "A shader wrote this from what atomic operations returned, whose order may vary".into()
        }
        (_, Grade::Drawn | Grade::Computed, _) if same_driver => {
            "The driver that captured this now gives another result, and the specification does not say which is right".into()
        }
        (_, Grade::Drawn | Grade::Computed, _) => {
            "A shader or the rasteriser wrote this, and the specification does not say what that gives".into()
        }
        (_, Grade::Counted(_), _) => "Only a GPU can tell what a query counts".into(),
        _ => "The reference model does not know these contents".into(),
    };
    (Blame::Unknown, format!("{reason}; `vkrepro bisect` can find the call."))
}

/// For bytes that the specification does not allow, where the capture kept only a digest, which is another.
pub(super) fn device_against_model(case: &Case<'_>, sample: &Sample, actual: &[u8]) -> Result<Ruling> {
    let rule = sample.cell.as_ref().map(|cell| requirement(case, sample, cell, actual)).transpose()?;
    let reason = format!("{}; the replaying device has another value.", rule.unwrap_or_default());
    Ok(unless_departed(case, sample, (Blame::ReplayDevice, reason)))
}

/// For tiles of which the capture kept only a sketch. `is_required` says that the specification allows just
/// what the replaying device has there.
pub(super) fn by_sketch(case: &Case<'_>, sample: &Sample, is_required: bool, rules: Rules) -> Ruling {
    let (blame, reason) = match is_required {
        true => (
            Blame::CaptureDevice,
            "The replaying device has what the specification requires, and the capture does not.".into(),
        ),
        false => beyond_model(case, sample, None, rules.same_driver),
    };
    let limit = "Only digests and coarse statistics were kept, so whole tiles count; `capture --check all` keeps the bytes.";
    unless_departed(case, sample, (blame, format!("{reason} {limit}")))
}

pub(super) fn both_wrong(case: &Case<'_>, sample: &Sample) -> Result<Ruling> {
    let zeros = vec![0; case.part.size() as usize];
    let rule = sample
        .cell
        .as_ref()
        .map(|cell| requirement(case, sample, cell, &zeros))
        .transpose()?
        .unwrap_or_default();
    Ok((
        Blame::ReplayDevice,
        format!("{rule}; the capturing and the replaying device agree on another value, so both are wrong."),
    ))
}

pub(super) fn stored_against_model(case: &Case<'_>, sample: &Sample, stored: &[u8]) -> Result<Ruling> {
    let Some(cell) = &sample.cell else { return Ok(beyond_model(case, sample, None, false)) };
    Ok(match excuse(case, sample, cell, stored)? {
        Some(reason) => (Blame::Application, reason),
        None => (
            Blame::CaptureDevice,
            format!("{}; the capture has another value.", requirement(case, sample, cell, stored)?),
        ),
    })
}
