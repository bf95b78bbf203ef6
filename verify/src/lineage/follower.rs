//! Follows lineage through the commands of some work.

use super::causes::Causes;
use super::programs::{Programs, state_causes};
use super::record::{Lineage, Race, Typing};
use super::shape::{Stores, Untyped};
use super::store::{Lineages, Writer};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use vkrepro_api::texel::Aspect;
use vkrepro_api::{CallId, Id, Role};
use vkrepro_tracking::execute::*;
use vkrepro_tracking::state::{Access, Descriptor, State};

/// What the bound shaders and descriptors bring to a draw or dispatch.
#[derive(Default)]
struct Bound {
    causes: Causes,
    typed: Vec<(Region, Typing)>,
    /// For the other buffers that it may write.
    untyped: Untyped,
    /// Whether it reaches more than is reported for it, and whether it may write that.
    wide: Access,
}

pub struct Follower<'a> {
    state: &'a State,
    programs: &'a Programs,
    lineages: &'a mut Lineages,
    by: (u64, CallId),
    /// Whether that is a draw. Generated commands are one only in a render pass.
    draws: bool,
    /// Of all the dynamic state that has been set.
    dynamic: Causes,
    /// For draws, and for dispatches.
    bound: [Bound; 2],
    /// What the present dispatch, or the draws of this render pass instance, have read.
    inputs: Lineage,
    /// What the present command may write. Its inputs are all known only once it ends.
    outputs: Vec<(Region, Aim)>,
    /// Of all that this work has written.
    written: Lineage,
    /// What any command with wide writes may have left in any of these regions.
    wide: (Lineage, Untyped, Vec<Region>),
    /// The samplers in large arrays, by set and binding.
    arrays: FxHashMap<(Id, u32), Causes>,
}

fn untyped(Untyped { disguise, any_order }: Untyped) -> Vec<Typing> {
    vec![Typing { origin: 0, stores: Rc::new(Stores { disguise, any_order, ..Stores::default() }) }]
}

impl<'a> Follower<'a> {
    pub fn new(state: &'a State, programs: &'a Programs, lineages: &'a mut Lineages) -> Self {
        let (dynamic, bound, inputs, outputs, written, wide, arrays) = Default::default();
        let by = (0, CallId::vkQueueSubmit);
        Follower {
            state,
            programs,
            lineages,
            by,
            draws: false,
            dynamic,
            bound,
            inputs,
            outputs,
            written,
            wide,
            arrays,
        }
    }

    pub fn finish(mut self) {
        self.end_command();
        let (lineage, contents, regions) = self.wide;
        let lineage = Lineage { typings: untyped(contents), ..lineage };
        regions.iter().for_each(|region| self.lineages.join(region.space, region.bounds(), &lineage));
    }

    fn own(&self) -> &Bound {
        &self.bound[usize::from(self.by.1.is_dispatch())]
    }

    fn runs_shaders(&self) -> bool {
        self.by.1.is_draw() || self.by.1.is_dispatch()
    }

    /// Whether the present command runs shaders, and each of its reads is of what it was given.
    pub fn reads_narrowly(&self) -> bool {
        self.runs_shaders() && self.own().wide == Access::None
    }

    pub fn race(&mut self, writer: (u64, CallId), wrote_all: bool) {
        let race = Race { writer, reader: self.by, is_certain: wrote_all && self.by.1.is_dispatch() };
        self.inputs.absorb(&Lineage { race: Some(race), ..Lineage::default() });
    }

    fn end_command(&mut self) {
        if !self.runs_shaders() {
            return self.outputs.clear();
        }
        let (own, outputs) = (&self.bound[usize::from(self.by.1.is_dispatch())], &mut self.outputs);
        if own.wide != Access::None {
            self.inputs.absorb(&self.written);
        }
        let raster = if self.draws { Causes::RASTER | self.dynamic } else { Causes::empty() };
        let mut made = self.inputs.through(own.causes | raster);
        self.written.absorb(&made);
        if own.wide == Access::Write {
            self.wide.0.absorb(&made);
            self.wide.1.add(own.untyped);
        }
        let (all, is_plain) = (made.causes, self.draws && !own.causes.contains(Causes::SHAPES_COVERAGE));
        for (region, aim) in outputs.drain(..) {
            let is_depth = matches!(region.space, Space::Plane(_, at) if matches!(at.aspect, Aspect::Depth | Aspect::Stencil));
            made.causes = if is_depth && is_plain { all & Causes::GEOMETRY } else { all };
            made.typings.clear();
            if let Space::Memory(_) = region.space {
                let declared = own.typed.iter().filter(|(typed, _)| *typed == region);
                made.typings.extend(declared.map(|(_, typing)| typing.clone()));
                if made.typings.is_empty() && own.untyped != Untyped::default() {
                    made.typings = untyped(own.untyped);
                }
            }
            self.lineages.join(region.space, region.bounds(), &made);
            self.wide.2.extend((matches!(aim, Aim::Wide) && own.wide == Access::Write).then_some(region));
            let reached = if let Aim::Part(part) = aim { part } else { region };
            self.lineages.add_writer(Writer { by: self.by, region: reached, certain: false });
        }
    }

    /// The lineage of any of a region's bytes.
    fn of(&self, region: &Region) -> Lineage {
        let mut all =
            Lineage { departure: self.lineages.departure(self.state, region.resource), ..Lineage::default() };
        self.lineages.within(region.space, region.bounds()).for_each(|(_, lineage)| all.absorb(lineage));
        all
    }

    fn overwrite(&mut self, region: Region) {
        // Rows with gaps between them keep their lineage, which saves following each.
        if region.runs().nth(1).is_none() {
            self.lineages.clear(region.space, region.bounds());
        }
        self.lineages.add_writer(Writer { by: self.by, region, certain: true });
    }

    fn copy(&mut self, from: Region, to: Region, causes: Causes) {
        let mut whole = self.of(&from);
        whole.causes |= causes;
        self.written.absorb(&whole);
        let (shift, as_bytes) = (
            to.offset.wrapping_sub(from.offset),
            matches!((from.space, to.space), (Space::Memory(_), Space::Memory(_))),
        );
        let each = self.lineages.within(from.space, from.bounds()).filter(|_| as_bytes);
        let pieces: Vec<_> = each.map(|(span, lineage)| (span, lineage.clone().moved(shift))).collect();
        self.overwrite(to);
        for (span, lineage) in pieces {
            self.lineages.join(
                to.space,
                span.start.wrapping_add(shift)..span.end.wrapping_add(shift),
                &lineage,
            );
        }
        let whole =
            if as_bytes { Lineage { departure: whole.departure, ..Lineage::default() } } else { whole };
        if whole != Lineage::default() {
            self.lineages.join(to.space, to.bounds(), &whole);
        }
        if matches!(from.space, Space::Plane(..))
            && causes != Causes::LINEAR
            && shift == 0
            && (from.size, from.pitch[0]) == (to.size, to.pitch[0])
        {
            self.lineages.pass_writers(from, to);
            self.lineages.add_writer(Writer { by: self.by, region: to, certain: false });
        }
    }

    fn samplers(&mut self, binding: BoundBinding<'_>) -> Causes {
        let programs = self.programs;
        let sampling = |one: &Descriptor| programs.sampling(one.sampler);
        let listed = match binding.is_bindless() {
            true => *self
                .arrays
                .entry((binding.set_id, binding.binding))
                .or_insert_with(|| binding.set.distinct(binding.binding).map(sampling).collect()),
            false => binding.descriptors().map(|(one, _)| sampling(one)).collect(),
        };
        listed | programs.sampling(binding.set.layout.id)
    }

    fn bind(&mut self, shading: Shading<'_>, id: Id, bound: &mut Bound) {
        let Some((program, pipeline)) = self.programs.get(id).zip(self.state.pipelines.get(&id)) else {
            return;
        };
        bound.causes |= program.causes | program.stages.iter().map(|code| code.causes).collect();
        program.stages.iter().for_each(|code| bound.untyped.add(code.untyped));
        bound.wide = bound.wide.max(pipeline.addresses);
        bound.causes |= shading.sets_in_buffers().map(|set| self.programs.sampling(set.layout.id)).collect();
        let samples = program.stages.iter().any(|code| code.samples);
        for (place, access) in &pipeline.bindings {
            let Some(binding) = shading.binding(place.0, place.1) else { continue };
            bound.causes |= if samples { self.samplers(binding) } else { Causes::empty() };
            let all = program.stages.iter().filter_map(|code| code.stores.get(place));
            if binding.is_bindless() {
                bound.wide = bound.wide.max(*access);
                all.for_each(|stores| bound.untyped.add(stores.as_untyped()));
                continue;
            }
            for stores in all {
                let regions = binding
                    .descriptors()
                    .filter_map(|(one, offset)| descriptor_bytes(self.state, one, offset));
                for (before, piece) in regions.flat_map(|region| region.pieces(self.state)) {
                    bound.typed.push((
                        piece,
                        Typing { origin: piece.offset.wrapping_sub(before), stores: stores.clone() },
                    ));
                }
            }
        }
    }
}

impl Listener for Follower<'_> {
    fn step(&mut self, step: &Step<'_>) {
        self.end_command();
        (self.by, self.draws) = ((step.index, step.call.id), step.call.id.is_draw() && step.pass.is_some());
        if step.pass.is_none() {
            self.inputs = Lineage::default();
        }
        if matches!(step.call.id.role(), Role::State | Role::PartialState)
            && step.call.id.name().starts_with("vkCmdSet")
        {
            self.dynamic |= state_causes(step.call);
        }
    }

    fn shading(&mut self, shading: Shading<'_>) {
        if !shading.is_unchanged() {
            let mut bound = Bound::default();
            shading.programs().for_each(|id| self.bind(shading, id, &mut bound));
            self.bound[usize::from(self.by.1.is_dispatch())] = bound;
        }
    }

    fn effect(&mut self, effect: Effect<'_>) {
        match effect {
            Effect::Read(region) if self.runs_shaders() => self.inputs.absorb(&self.of(&region)),
            Effect::Write(region, Written::Undefined) if region.runs().nth(1).is_none() => {
                self.lineages.reset(region.space, region.bounds())
            }
            Effect::Write(region, Written::Clear { condition: Some(_), .. }) => {
                self.lineages.add_writer(Writer { by: self.by, region, certain: false })
            }
            Effect::Write(_, Written::Undefined)
            | Effect::Read(_)
            | Effect::Layout { .. }
            | Effect::Barrier(_) => {}
            Effect::Write(region, _) => self.overwrite(region),
            Effect::Copy { from, to } => self.copy(from, to, Causes::empty()),
            Effect::Resolve { from, to } => self.copy(from, to, Causes::MULTISAMPLE),
            Effect::Blit { from, to, .. } => self.copy(from, to, Causes::LINEAR),
        }
    }

    fn structure(&mut self, used: StructureUse<'_>) {
        if matches!(used, StructureUse::ReadAll { .. })
            && self.runs_shaders()
            && self.lineages.has_departures()
        {
            let departure =
                self.state.opaque.structures.keys().find_map(|id| self.lineages.departure(self.state, *id));
            self.inputs.absorb(&Lineage { departure, ..Lineage::default() });
        }
    }

    fn may_write(&mut self, region: Region, write: MayWrite) {
        self.outputs.extend((!matches!(write.aim, Aim::Nowhere)).then_some((region, write.aim)));
    }

    /// Only the lineage goes to the other side, where what the command may write is still to come.
    fn alias(&mut self, from: Region, to: Region) {
        if self.runs_shaders() {
            self.outputs.push((to, Aim::Whole))
        } else {
            self.copy(from, to, Causes::empty())
        }
    }
}
