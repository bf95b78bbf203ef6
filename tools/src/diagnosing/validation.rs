//! What the Khronos validation layer says of a replay.

use crate::replaying::Job;
use anyhow::Result;
use vkrepro_edit::TraceFile;
use vkrepro_edit::diagnose::{Cause, Lead, Observation};
use vkrepro_verify::findings::CallRef;

const HAZARD: &str = "SYNC-HAZARD";
/// What a layer says when the program is newer than it is.
const TOO_OLD: [&str; 3] =
    ["unknown VkStructureType", "does not fall within the begin..end range", "not recognized members"];
const LONGEST: usize = 400;

/// The name of the rule, and the sentences about it.
fn gist(message: &str) -> String {
    let words = || message.split(|one: char| !one.is_ascii_alphanumeric() && !"-_".contains(one));
    let rule =
        words().find(|word| ["VUID-", "UNASSIGNED-", HAZARD].iter().any(|start| word.starts_with(start)));
    // Older layers list objects and an id first, between bars.
    let text = message.rsplit(" | ").next().unwrap_or(message);
    let text = text
        .split("The Vulkan spec states")
        .next()
        .unwrap_or(text)
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ");
    let cut = text.char_indices().nth(LONGEST).map_or(text.clone(), |(at, _)| format!("{}…", &text[..at]));
    rule.map_or(cut.clone(), |rule| format!("{rule}: {cut}"))
}

pub fn run(job: &Job, input: &TraceFile) -> Result<Observation> {
    let verdict = Job { validate: true, synchronization: true, no_check: true, ..job.clone() }.run(input);
    // The instance and the device are replay's own.
    let is_programs = |(message, call): &(&String, &CallRef)| {
        !["vkCreateInstance", "vkCreateDevice", "vkDestroyDevice"].contains(&call.call.as_str())
            && !TOO_OLD.iter().any(|words| message.contains(words))
    };
    let all = verdict.validation.iter().zip(&verdict.validated_calls).filter(is_programs);
    let (hazards, errors): (Vec<_>, Vec<_>) = all.partition(|(message, _)| message.contains(HAZARD));
    if let Some((message, call)) = errors.first() {
        let more = if errors.len() > 1 { "; `vkrepro replay --validate` lists the other errors" } else { "" };
        let message = format!("{call} breaks {}{more}", gist(message).trim_end_matches('.'));
        return Ok(Observation::Found(Lead::new(Cause::InvalidUsage, Some((*call).clone()), None, message)));
    }
    // It takes a shader to touch all that it is given, so a hazard counts only if another order shows it.
    if let Some((message, call)) = hazards.first() {
        return Ok(Observation::Nothing(format!(
            "no invalid call, but perhaps a hazard at {call}: {}",
            gist(message)
        )));
    }
    if verdict.crash.is_none() {
        verdict.require_ran()?;
    }
    Ok(Observation::Nothing("the validation layer reports no error and no hazard".into()))
}
