//! The commands of one frame that do something, each with what is bound for it.

use super::film::{Film, Look};
use crate::probe::Stop;
use crate::script::{Focus, Point, Purpose, Script};
use anyhow::Result;
use rustc_hash::FxHashMap;
use std::rc::Rc;
use vkrepro_api::texel::Aspect;
use vkrepro_api::view::*;
use vkrepro_api::{Call, CallId, Id, Role};
use vkrepro_tracking::execute::{Effect, Executor, Listener, Region, Shading, Step, descriptor_bytes};
use vkrepro_tracking::execute::{Selection, selection};
use vkrepro_tracking::state::{Descriptor, ImageView, State};
use vkrepro_tracking::{Subresource, Tracker};

/// A shader may reach thousands of resources through addresses or an array; so many are listed.
const MOST_PLACES: usize = 16;
const MOST_INPUTS: usize = 48;
/// So much of a buffer is followed where it is written, and shown where it is read.
const TARGET_BYTES: u64 = 256 << 10;
const INPUT_BYTES: u64 = 512;
/// A texture is shown by its first mip level that is no wider or higher than this.
const PREVIEW_SIDE: u32 = 256;

#[derive(Clone)]
pub struct Input {
    /// Such as "set 0, binding 2".
    pub slot: String,
    pub focus: Focus,
    /// The bytes that a buffer's binding has in all.
    pub bytes: u64,
    pub sampler: Id,
}

pub struct Moment {
    pub index: u64,
    pub call: CallId,
    /// Counted from 1.
    pub submission: u64,
    /// The debug labels that are open, the outermost first. Each has the index of the call that opened it.
    pub labels: Vec<(u64, Rc<str>)>,
    /// Whether it is the first of its render pass instance, or outside any.
    pub starts_group: bool,
    /// One pipeline, or shader objects.
    pub programs: Vec<Id>,
    /// The calls whose state is in force.
    pub state: Vec<u64>,
    pub inputs: Vec<Input>,
    /// What it can change, and those with the other attachments of its render pass instance.
    pub targets: Vec<Focus>,
    pub shown: Vec<Focus>,
    point: Point,
}

struct Walk<'a, P> {
    state: &'a State,
    script: &'a Script,
    /// The script's commands that are still to come.
    points: &'a mut P,
    is_wanted: bool,
    submission: u64,
    labels: &'a mut Vec<(u64, Rc<str>)>,
    bound: FxHashMap<(CallId, Selection), u64>,
    /// By binding; the indices come last.
    vertices: std::collections::BTreeMap<u32, Input>,
    moments: &'a mut Vec<Moment>,
}

fn follow_label(labels: &mut Vec<(u64, Rc<str>)>, index: u64, call: &Call) {
    let name = || {
        let utils = call.find().map(VkDebugUtilsLabelEXT::label_name);
        utils.or(call.find().map(VkDebugMarkerMarkerInfoEXT::marker_name)).unwrap_or_default().into()
    };
    match call.id {
        CallId::vkCmdBeginDebugUtilsLabelEXT
        | CallId::vkCmdDebugMarkerBeginEXT
        | CallId::vkQueueBeginDebugUtilsLabelEXT => labels.push((index, name())),
        CallId::vkCmdEndDebugUtilsLabelEXT
        | CallId::vkCmdDebugMarkerEndEXT
        | CallId::vkQueueEndDebugUtilsLabelEXT => _ = labels.pop(),
        _ => {}
    }
}

fn shortened(mut focus: Focus, most: u64) -> Focus {
    focus.bytes = focus.bytes.map(|bytes| bytes.start..bytes.end.min(bytes.start + most));
    focus
}

fn input(script: &Script, slot: String, region: &Region) -> Option<Input> {
    Some(Input {
        slot,
        focus: shortened(script.focus_on(region)?, INPUT_BYTES),
        bytes: region.bytes(),
        sampler: Id::NULL,
    })
}

fn preview(state: &State, view: &ImageView) -> Option<Focus> {
    let image = state.images.get(&view.image)?;
    let first = image.subresources_of_view(view, view.aspects).next()?;
    let mips = view.mips.start..view.mips.end.min(image.mips);
    let mip =
        mips.clone().find(|mip| image.level(*mip).into_iter().max() <= Some(PREVIEW_SIDE)).or(mips.last())?;
    Some(Focus { resource: view.image, subresource: Some(Subresource { mip, ..first }), bytes: None })
}

impl<P: Iterator<Item = Point>> Walk<'_, P> {
    fn bind_vertices(&mut self, call: &Call) {
        let mut bind = |key: u32, slot: String, buffer: Option<Id>, offset: u64| {
            let region = buffer.and_then(|buffer| Region::buffer(self.state, buffer, offset, u64::MAX));
            self.vertices
                .extend(region.and_then(|region| input(self.script, slot, &region)).map(|own| (key, own)));
        };
        if let Some(own) = call.view::<BindIndexBuffer>() {
            bind(u32::MAX, "indices".into(), own.buffer(), own.offset());
        } else if let Some(own) =
            call.view::<BindBuffers>().filter(|_| call.id != CallId::vkCmdBindTransformFeedbackBuffersEXT)
        {
            for (binding, (buffer, offset)) in
                (own.first_binding()..u32::MAX).zip(own.buffers().zip(own.offsets()))
            {
                bind(binding, format!("vertex binding {binding}"), buffer, offset);
            }
        }
    }

    fn moment(&self, point: Point) -> Moment {
        let (script, unit) = (self.script, self.script.unit_at(point));
        let (command, places) = (script.command_at(point), |regions: Vec<&Region>| -> Vec<Focus> {
            script
                .places_of(regions.into_iter())
                .into_iter()
                .take(MOST_PLACES)
                .map(|focus| shortened(focus, TARGET_BYTES))
                .collect()
        });
        let (id, first, last) = (command.call.id, &unit.commands[0], &unit.commands[unit.commands.len() - 1]);
        let attachments = || {
            last.writes
                .iter()
                .chain(&first.writes)
                .chain(&first.reads)
                .chain(&first.discards)
                .filter(|_| first.call.id.begins_pass())
        };
        // A look inside a render pass instance resolves it too.
        let own = last.writes.iter().chain(&command.writes);
        let mut state =
            Vec::from_iter(self.bound.values().copied().filter(|_| id.is_draw() || id.is_dispatch()));
        state.sort_unstable();
        let vertices = self
            .vertices
            .iter()
            .filter(|(key, _)| id.is_draw() && (**key < u32::MAX || id.name().contains("Indexed")));
        let sources = command.reads.iter().filter(|_| id.role() == Role::Copy).take(MOST_PLACES);
        let arguments = command
            .call
            .view::<Indirect>()
            .and_then(|own| Region::buffer(self.state, own.buffer(), own.offset(), u64::MAX));
        let inputs = sources.filter_map(|region| input(script, "source".into(), region));
        let inputs = inputs.chain(arguments.and_then(|region| input(script, "arguments".into(), &region)));
        let mut shown = places(attachments().chain(&command.writes).collect());
        shown.sort_by_key(|focus| focus.subresource.is_none_or(|at| at.aspect != Aspect::Color));
        Moment {
            index: command.index,
            call: id,
            submission: self.submission,
            labels: self.labels.clone(),
            starts_group: point.command == 0,
            programs: Vec::new(),
            state,
            inputs: inputs.chain(vertices.map(|(_, own)| own.clone())).collect(),
            targets: places(if id.begins_pass() { attachments().collect() } else { own.collect() }),
            shown,
            point,
        }
    }

    fn descriptor(&self, slot: String, (descriptor, offset): (&Descriptor, u64)) -> Option<Input> {
        match self.state.image_views.get(&descriptor.target) {
            Some(view) => {
                Some(Input { slot, focus: preview(self.state, view)?, bytes: 0, sampler: descriptor.sampler })
            }
            None => input(self.script, slot, &descriptor_bytes(self.state, descriptor, offset)?),
        }
    }
}

impl<P: Iterator<Item = Point>> Listener for Walk<'_, P> {
    fn step(&mut self, step: &Step<'_>) {
        let (id, purpose) = (step.call.id, Purpose::of(step.call.id));
        if purpose == Purpose::Label || id.role() == Role::Execute {
            return follow_label(self.labels, step.index, step.call);
        }
        let Some(point) = self.points.next().filter(|_| self.is_wanted) else { return };
        if purpose == Purpose::State {
            self.bound.extend(selection(step.call).ok().map(|own| ((id, own), step.index)));
            self.bind_vertices(step.call);
        } else if purpose == Purpose::Action || purpose == Purpose::Pass && id.role() != Role::PassState {
            self.moments.push(self.moment(point));
        }
    }

    fn shading(&mut self, shading: Shading<'_>) {
        if !self.is_wanted {
            return;
        }
        let pipelines = shading.programs().filter_map(|id| self.state.pipelines.get(&id));
        let slots = std::collections::BTreeSet::from_iter(
            pipelines.flat_map(|pipeline| pipeline.bindings.keys().copied()),
        );
        let mut inputs = Vec::new();
        for (set, binding) in slots {
            let all: Vec<_> = shading
                .binding(set, binding)
                .into_iter()
                .flat_map(|own| own.descriptors())
                .take(MOST_INPUTS)
                .collect();
            let slot = |nth: usize| {
                format!(
                    "set {set}, binding {binding}{}",
                    if all.len() > 1 { format!("[{nth}]") } else { String::new() }
                )
            };
            inputs.extend(all.iter().enumerate().filter_map(|(nth, one)| self.descriptor(slot(nth), *one)));
        }
        if let Some(moment) = self.moments.last_mut() {
            moment.programs = shading.programs().filter(|id| !id.is_null()).collect();
            moment.inputs.splice(..0, inputs.into_iter().take(MOST_INPUTS));
        }
    }

    fn effect(&mut self, _: Effect<'_>) {}
}

impl Film<'_> {
    pub fn moments(&self, frame: u64) -> Result<Vec<Moment>> {
        let script = &self.script;
        let mut points = script.points(Point::default()..script.end()).map(|(point, _)| point);
        let (mut tracker, mut labels, mut moments) = (Tracker::default(), Vec::new(), Vec::new());
        for entry in self.bench.source.trace.entries() {
            let (entry, index) = (entry?, tracker.calls);
            let (outcome, state) = (tracker.apply(&entry)?, &tracker.state);
            if let Some(call) = entry.as_call().filter(|call| call.id.class() != vkrepro_api::Class::Command)
            {
                follow_label(&mut labels, index, call);
            }
            for (batch, id) in outcome
                .batches
                .iter()
                .flat_map(|batch| batch.command_buffers.iter().map(move |id| (batch, *id)))
            {
                let (is_wanted, (bound, vertices)) = (state.frames + 1 == frame, Default::default());
                let (points, labels, moments) = (&mut points, &mut labels, &mut moments);
                let mut walk = Walk {
                    state,
                    script,
                    points,
                    is_wanted,
                    submission: batch.submit,
                    labels,
                    bound,
                    vertices,
                    moments,
                };
                Executor::new(state, &mut walk).walk(id)?;
            }
            if state.frames >= frame {
                break;
            }
        }
        Ok(moments)
    }

    pub fn before(&self, moment: &Moment, places: Vec<Focus>) -> Look {
        Look(Stop { at: moment.point, places })
    }

    pub fn after(&self, moment: &Moment, places: Vec<Focus>) -> Look {
        Look(Stop { at: self.script.after(moment.point), places })
    }
}
