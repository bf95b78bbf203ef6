//! Looks for accesses beyond a buffer or an image: by robust access, and by giving buffers more room.

use super::lab::{Counts, Lab, Variant, outputs};
use super::lead::{Cause, Lead, Observation};
use super::undefined::narrow;
use super::widened::{self, PATTERN, Widened};
use crate::probe::Stop;
use crate::script::{Act, Barriers, Focus, Point, Script, runs_shaders};
use crate::wrong::Grid;
use crate::{Bench, Side};
use anyhow::Result;
use vkrepro_api::Id;
use vkrepro_api::view::*;
use vkrepro_tracking::state::asks_for_a_length;

/// Other code for the same shader may round otherwise.
const ROUNDING: f32 = 1e-4;
/// No more commands than this are looked at for a write beyond a buffer.
const MOST_WRITERS: usize = 512;

fn is_more_than_rounding(_: &Focus, grid: &Grid, sides: [&[u8]; 2], nth: usize) -> bool {
    grid.error(sides, nth) > ROUNDING
}

/// Replay leaves out what the device lacks.
fn robust(script: &Script) -> Script {
    let mut script = script.clone();
    script.enable(|features| features.with_robust_buffer_access(true));
    for call in script.calls_mut() {
        call.each_mut(|info: &mut VkDeviceCreateInfo| {
            let more = ["VK_EXT_robustness2", "VK_EXT_image_robustness"].map(Into::into);
            info.set_enabled_extension_names(info.enabled_extension_names().chain(more).collect());
            let second = VkPhysicalDeviceRobustness2FeaturesKHR::default()
                .with_robust_buffer_access2(true)
                .with_robust_image_access2(true);
            info.tree_mut().push_link(second.tree().clone());
            info.tree_mut().push_link(
                VkPhysicalDeviceImageRobustnessFeatures::default()
                    .with_robust_image_access(true)
                    .tree()
                    .clone(),
            );
        });
    }
    script
}

fn is_robust(script: &Script) -> bool {
    let mut found = false;
    script.calls().for_each(|call| {
        call.each(|features: &VkPhysicalDeviceFeatures| found |= features.robust_buffer_access())
    });
    found
}

/// Such a shader rightly does more with a longer buffer.
fn asks_for_lengths(script: &Script) -> bool {
    let mut found = false;
    script
        .calls()
        .for_each(|call| call.each(|shader: &ShaderCode| found |= asks_for_a_length(shader.code())));
    found
}

/// For a trace that the device does not survive: whether it does with robust access, and only with that.
pub fn survives_robustly(bench: Bench<'_>) -> Result<bool> {
    let script = Script::unroll(&bench.source.trace)?.unchecked();
    let survives = |script: &Script| {
        let file = script.write(&bench.source.trace, Barriers::Kept, None)?;
        Ok::<_, anyhow::Error>(bench.oracle.record(Side::Suspect, &file).is_ok())
    };
    Ok(!is_robust(&script) && survives(&robust(&script))? && !survives(&script)?)
}

impl Lab<'_> {
    /// The first draw or dispatch that gives another result in a variant.
    fn first_changed_by(&self, variant: &Variant<'_>, counts: Counts<'_>) -> Result<Option<(Point, Focus)>> {
        let probe = self.run(variant, &self.stops)?;
        let partings = self.partings(&self.stops, [&self.base, &probe], counts)?;
        let mut points = partings.first().map(|first| self.suspects(first.work.clone())).unwrap_or_default();
        points.retain(|point| runs_shaders(self.script.command_at(*point).call.id));
        self.first_to_part(&points, [&self.plain(), variant])
    }

    fn beyond(&self, point: Point, resource: Option<Id>, verb: &str, proof: &str) -> Observation {
        let (call, label) = (self.script.call_at(point), resource.map(|id| self.script.label(id)));
        let what = label
            .as_ref()
            .map_or("a buffer or image".into(), |label| format!("the range that it is given of `{label}`"));
        let message =
            format!("{call} {verb} beyond {what}: {proof}; check its counts and indices against the size");
        Observation::Found(Lead::new(Cause::OutOfBounds, Some(call), label, message))
    }

    pub fn robust_access(&self) -> Result<Observation> {
        if is_robust(&self.script) {
            return Ok(Observation::Nothing("the program has robust access on already".into()));
        }
        let script = robust(&self.script);
        Ok(
            match self
                .first_changed_by(&Variant { script: &script, ..self.plain() }, &is_more_than_rounding)?
            {
                Some((point, _)) => self.beyond(point, None, "reaches", "robust access changes its result"),
                None => Observation::Nothing("robust access changes nothing".into()),
            },
        )
    }

    fn with_margins<T>(
        &self,
        buffers: &[Id],
        then: impl FnOnce(&Variant<'_>, &[Focus]) -> Result<T>,
    ) -> Result<T> {
        let Widened { script, mut changes, margins } =
            Widened::new(&self.script, &self.bench.source.trace, buffers)?;
        changes.extend(self.plain().changes);
        then(&Variant { script: &script, changes }, &margins)
    }

    /// The first command after which a margin is no longer as it was.
    fn first_stray_write(&self, variant: &Variant<'_>, margins: &[Focus]) -> Result<Option<(Point, Id)>> {
        let stop = |work: std::ops::Range<Point>| {
            let written = outputs(&self.script, work.clone());
            let places =
                margins.iter().filter(|margin| written.iter().any(|focus| focus.resource == margin.resource));
            Some(Stop { at: work.end, places: places.cloned().collect() })
                .filter(|stop| !stop.places.is_empty())
        };
        let first = |works: Vec<std::ops::Range<Point>>| -> Result<Option<(Point, Id)>> {
            let (starts, stops): (Vec<Point>, Vec<Stop>) = works
                .into_iter()
                .filter_map(|work| Some((work.start, stop(work)?)))
                .take(MOST_WRITERS)
                .unzip();
            let Some(probe) = (!stops.is_empty()).then(|| self.run(variant, &stops)).transpose()? else {
                return Ok(None);
            };
            for (nth, stop) in stops.iter().enumerate() {
                for (place, margin) in stop.places.iter().enumerate() {
                    if probe
                        .seen(nth, place)?
                        .is_some_and(|seen| seen.bytes.iter().any(|byte| *byte != PATTERN))
                    {
                        return Ok(Some((starts[nth], margin.resource)));
                    }
                }
            }
            Ok(None)
        };
        let list = |act: usize| Point::before_act(act)..Point::before_act(act + 1);
        let shades = |act: &usize| matches!(&self.script.acts[*act], Act::Commands(own) if own.commands().any(|one| runs_shaders(one.call.id)));
        let Some((start, _)) = first((0..self.script.acts.len()).filter(shades).map(list).collect())? else {
            return Ok(None);
        };
        let shading =
            self.script.points(list(start.act)).filter(|(_, command)| runs_shaders(command.call.id));
        first(shading.map(|(point, _)| point..self.script.after(point)).collect())
    }

    pub fn longer_buffers(&self) -> Result<Observation> {
        let buffers = widened::candidates(&self.script);
        let reason = match () {
            () if buffers.is_empty() => "no buffer can be made longer",
            () if is_robust(&self.script) => "robust access lets the program reach beyond its buffers",
            () if asks_for_lengths(&self.script) => {
                "a shader asks for a buffer's length, so none was changed"
            }
            () => "",
        };
        if !reason.is_empty() {
            return Ok(Observation::Nothing(reason.into()));
        }
        let (changed, stray) = self.with_margins(&buffers, |variant, margins| {
            Ok((
                self.first_changed_by(variant, &|_, _, _, _| true)?,
                self.first_stray_write(variant, margins)?,
            ))
        })?;
        Ok(match (&changed, stray) {
            (_, Some((point, resource))) if changed.as_ref().is_none_or(|(first, _)| point <= *first) => {
                self.beyond(point, Some(resource), "writes", "a longer buffer gets bytes past the old end")
            }
            (&Some((point, _)), _) => {
                let matters = |chosen: &[Id]| {
                    self.with_margins(chosen, |variant, _| {
                        Ok(self.first_to_part(&[point], [&self.plain(), variant])?.is_some())
                    })
                };
                self.beyond(
                    point,
                    Some(narrow(&buffers, matters)?),
                    "reaches",
                    "a longer range changes its result",
                )
            }
            (None, _) => Observation::Nothing("giving shaders longer buffers changes nothing".into()),
        })
    }
}
