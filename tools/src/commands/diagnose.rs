//! `diagnose`.

use super::replay::{show, write_report};
use crate::cli::Diagnose;
use crate::diagnosis::Diagnosis;
use crate::output::check_writable;
use crate::replaying::{Devices, Job};
use crate::show::text;
use crate::terminal::{BAD, GOOD, ODD, plain, print_json};
use crate::verdict::{Status, Verdict};
use crate::{diagnosing, input};
use anyhow::Result;
use serde::Serialize;
use vkrepro_edit::diagnose::Cause;

#[derive(Serialize)]
struct Answer<'a> {
    #[serde(flatten)]
    diagnosis: &'a Diagnosis,
    #[serde(flatten)]
    verdict: &'a Verdict,
}

pub fn run(args: &Diagnose) -> Result<u8> {
    let (mut devices, input) =
        (Devices::of(&args.target, args.comparison.strictness(), None)?, input::open(&args.trace)?);
    args.outputs.report.iter().try_for_each(|path| check_writable(path))?;
    let verdict =
        Job { excerpts: args.outputs.report.is_some(), ..devices.suspect.clone() }.run_and_confirm(&input);
    if matches!(verdict.result, Status::Error | Status::Unsupported) {
        show(&verdict, args.outputs.json, false);
        return Ok(verdict.result.code());
    }
    let diagnosis = diagnosing::diagnose(&mut devices, &input, &verdict);
    let (verdict, cause) = (verdict.worst_first(), diagnosis.lead.cause);
    if args.outputs.json {
        print_json(&Answer { diagnosis: &diagnosis, verdict: &verdict });
    } else {
        let style = match cause {
            Cause::None => GOOD,
            Cause::Unknown => ODD,
            _ => BAD,
        };
        out!("{style}{}{style:#}: {}", cause.name(), plain(&diagnosis.lead.message));
        text::print_lines(&[("replay", format!("{}: {}", verdict.result.name(), text::headline(&verdict)))]);
        text::print_lines(&diagnosis.lines()[1..]);
    }
    write_report(&[Verdict { diagnosis: Some(diagnosis), ..verdict }], &args.outputs)?;
    Ok(cause.is_found().into())
}
