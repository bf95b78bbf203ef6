//! What the reference model and the other devices make of a trace.

use crate::replaying::Devices;
use crate::show::{progress::OnTerminal, text};
use crate::verdict::{Status, Verdict};
use anyhow::{Result, bail};
use vkrepro_edit::bisect::{self, Finding, Grounds};
use vkrepro_edit::diagnose::{Cause, Lead, Observation};
use vkrepro_edit::{Bench, TraceFile};
use vkrepro_verify::findings::{Blame, Difference};

fn found(cause: Cause, finding: Finding, message: String) -> Observation {
    Observation::Found(Lead::new(cause, finding.culprit, finding.difference.map(|one| one.resource), message))
}

/// "call 7 (vkCmdDraw) gets `picture` wrong"
fn accusation(finding: &Finding, difference: &Difference) -> String {
    let resource = &finding.difference.as_ref().unwrap_or(difference).resource;
    match &finding.culprit {
        Some(culprit) => format!("{culprit} gets `{resource}` wrong"),
        None => format!("`{resource}` is wrong"),
    }
}

pub fn of_model(bench: Bench<'_>, verdict: &Verdict) -> Result<Observation> {
    if let Some(violation) = verdict.violations.first() {
        return Ok(Observation::Found(Lead::new(
            Cause::InvalidUsage,
            Some(violation.call.clone()),
            None,
            text::violation(violation),
        )));
    }
    let Some(difference) = verdict
        .differences
        .iter()
        .find(|one| matches!(one.blame, Blame::ReplayDevice | Blame::CaptureDevice))
    else {
        return Ok(Observation::Nothing(
            "it finds no invalid clear, fill or update, and no result that it forbids".into(),
        ));
    };
    let finding = bisect::of_difference(bench, difference, &verdict.differences)?;
    let message = format!(
        "{} on {}. {}",
        accusation(&finding, difference),
        difference.blame.party(),
        difference.reason
    );
    Ok(found(Cause::Driver, finding, message))
}

fn listed(devices: &Devices, verdicts: &[Verdict]) -> String {
    let line = |((job, name), verdict): (&(crate::replaying::Job, _), &Verdict)| {
        format!("{} on device {} ({name})", verdict.result.name(), job.device.as_deref().unwrap_or_default())
    };
    Vec::from_iter(devices.others.iter().zip(verdicts).map(line)).join("; ")
}

pub fn of_other_devices(devices: &mut Devices, input: &TraceFile, verdict: &Verdict) -> Result<Observation> {
    let verdicts: Vec<Verdict> = devices.others.iter().map(|(job, _)| job.run(input)).collect();
    let difference = verdict.chosen(None)?.filter(|_| verdict.crash.is_none());
    difference.into_iter().for_each(|difference| devices.take_nearest(&verdicts, difference));
    let bench = Bench { source: input, oracle: &*devices, progress: &OnTerminal };
    let survivor =
        verdicts.iter().find(|one| one.require_ran().is_ok()).and_then(|one| one.replayed_on.as_ref());
    if let (Some(crash), Some(survivor)) = (&verdict.crash, survivor) {
        let finding = bisect::of_crash(bench, crash)?;
        let call = finding.culprit.as_ref().unwrap_or(&crash.call);
        let message = format!(
            "{} in {call}, while {survivor} runs the trace to its end; `vkrepro reduce` makes a small case",
            crash.message
        );
        return Ok(found(Cause::Driver, finding, message));
    }
    if let Some(difference) = difference.filter(|one| one.blame == Blame::Unknown) {
        return of_difference(devices, bench, difference, verdict);
    }
    if verdicts.is_empty() {
        bail!("{}", devices.lack().unwrap_or_default());
    }
    let fails = verdicts.iter().any(Verdict::fails);
    let hint = if fails && verdict.result.code() == 0 { "; --device diagnoses it there" } else { "" };
    Ok(Observation::Nothing(format!("{}{hint}", listed(devices, &verdicts))))
}

fn of_difference(
    devices: &Devices,
    bench: Bench<'_>,
    difference: &Difference,
    verdict: &Verdict,
) -> Result<Observation> {
    const NEXT: &str = "`vkrepro reduce` makes a small case";
    let finding = bisect::of_difference(bench, difference, &verdict.differences)?;
    let wrong = accusation(&finding, difference);
    if let Some((_, second)) = devices.second() {
        return Ok(found(
            Cause::Driver,
            finding,
            format!("{wrong} on this device, while {second} agrees with the capture; {NEXT}"),
        ));
    }
    if finding.grounds == Grounds::NeverRan {
        return Ok(found(
            Cause::Driver,
            finding,
            format!("{wrong}: by this driver's own statistics, it never ran; {NEXT}"),
        ));
    }
    if !devices.others.is_empty() {
        let own = devices.suspect.record(bench.source, false)?;
        if let Some((_, ally)) = devices.others.iter().find(|(job, _)| job.run(&own).result == Status::Match)
        {
            return Ok(found(
                Cause::Driver,
                finding,
                format!("{wrong} on the capturing device, since this one and {ally} agree with each other"),
            ));
        }
    }
    let message = format!(
        "{wrong} here or in the capture, and nothing shows which; {}",
        devices.lack().unwrap_or_default()
    );
    Ok(found(Cause::Unknown, finding, message))
}
