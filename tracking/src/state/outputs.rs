//! Which colour channels a pipeline's fragment shader gives a value, and which the pipeline writes.

use super::spirv::instructions;
use ash::vk::{self, DynamicState as Dynamic, GraphicsPipelineLibraryFlagsEXT as Part};
use rustc_hash::{FxHashMap, FxHashSet};
use spirv::{Decoration, ExecutionModel, Op, StorageClass};
use std::collections::BTreeMap;
use vkrepro_api::view::*;

const ALL_CHANNELS: u8 = 0b1111;
/// No device has nearly as many colour attachments.
const LOCATIONS: u32 = 64;

/// The channels that a fragment shader writes at each location, a bit each from red to alpha.
pub type Locations = BTreeMap<u32, u8>;

#[derive(Clone, Default)]
pub enum Switch<T> {
    Fixed(Vec<T>),
    #[default]
    Dynamic,
}

/// The default is that of a shader object: all dynamic.
#[derive(Clone, Default)]
pub struct ColorOutput {
    /// `None` where that is not known.
    pub locations: Option<Locations>,
    pub masks: Switch<vk::ColorComponentFlags>,
    pub enables: Switch<bool>,
    /// Whether rasterisation is off; `None` where that is dynamic.
    pub discards: Option<bool>,
    pub scissors: Switch<vk::Rect2D>,
    parts: Part,
}

impl ColorOutput {
    pub(super) fn of_shader(locations: Option<Locations>) -> ColorOutput {
        ColorOutput { locations, ..ColorOutput::default() }
    }

    /// `locations` are those of its own fragment shader, and `libraries` the pipelines that it links.
    pub(super) fn of_pipeline<'a>(
        info: &VkGraphicsPipelineCreateInfo,
        locations: Option<Locations>,
        libraries: impl Iterator<Item = &'a ColorOutput>,
    ) -> ColorOutput {
        let fixed = |state| !info.dynamic_states().any(|one| one == state);
        let blend = info.color_blend_state();
        let masks = || {
            blend.and_then(|blend| blend.attachments()).unwrap_or_default().map(|one| one.color_write_mask())
        };
        let enables = blend.and_then(|blend| blend.next::<VkPipelineColorWriteCreateInfoEXT>());
        let enables = || enables.map(|all| all.color_write_enables()).unwrap_or_default();
        let discards = info.rasterization_state().is_some_and(|state| state.rasterizer_discard_enable());
        let own = ColorOutput {
            locations,
            masks: if fixed(Dynamic::COLOR_WRITE_MASK_EXT) {
                Switch::Fixed(masks().collect())
            } else {
                Switch::Dynamic
            },
            enables: if fixed(Dynamic::COLOR_WRITE_ENABLE_EXT) {
                Switch::Fixed(enables().collect())
            } else {
                Switch::Dynamic
            },
            discards: fixed(Dynamic::RASTERIZER_DISCARD_ENABLE).then_some(discards),
            scissors: match info.viewport_state().and_then(|state| state.scissors()) {
                Some(all) if fixed(Dynamic::SCISSOR) && fixed(Dynamic::SCISSOR_WITH_COUNT) => {
                    Switch::Fixed(all.map(VkRect2D::to_ash).collect())
                }
                _ => Switch::Dynamic,
            },
            parts: info.parts(),
        };
        let mut all = ColorOutput::default();
        libraries.for_each(|library| all.link(library));
        all.link(&own);
        all
    }

    fn link(&mut self, other: &ColorOutput) {
        if other.parts.contains(Part::PRE_RASTERIZATION_SHADERS) {
            (self.discards, self.scissors) = (other.discards, other.scissors.clone());
        }
        if other.parts.contains(Part::FRAGMENT_SHADER) {
            self.locations.clone_from(&other.locations);
        }
        if other.parts.contains(Part::FRAGMENT_OUTPUT_INTERFACE) {
            (self.masks, self.enables) = (other.masks.clone(), other.enables.clone());
        }
        self.parts |= other.parts;
    }

    pub fn missing_channels(&self, location: u32) -> u8 {
        self.locations.as_ref().map_or(0, |all| ALL_CHANNELS & !all.get(&location).copied().unwrap_or(0))
    }
}

/// What a module declares that bears on its fragment outputs.
#[derive(Default)]
struct Declared {
    interface: FxHashSet<u32>,
    locations: FxHashMap<u32, u32>,
    first_components: FxHashMap<u32, u32>,
    built_in: FxHashSet<u32>,
    constants: FxHashMap<u32, u32>,
    /// For a scalar, a vector, an array of them or a pointer to one: components, and locations.
    shapes: FxHashMap<u32, (u32, u32)>,
    /// Each output variable, with its type.
    outputs: FxHashMap<u32, u32>,
    /// The output variables that a function names.
    used: FxHashSet<u32>,
    in_functions: bool,
}

impl Declared {
    fn read(&mut self, opcode: Option<Op>, operands: &[u32]) {
        match (opcode, operands) {
            _ if self.in_functions => {
                self.used.extend(operands.iter().filter(|id| self.outputs.contains_key(id)))
            }
            (Some(Op::Function), _) => self.in_functions = true,
            (Some(Op::EntryPoint), [model, _, rest @ ..]) if *model == ExecutionModel::Fragment as u32 => {
                let name = rest.iter().position(|word| word.to_le_bytes().contains(&0));
                self.interface.extend(rest.iter().skip(name.map_or(usize::MAX, |last| last + 1)));
            }
            (Some(Op::Decorate), [target, decoration, value]) => match Decoration::from_u32(*decoration) {
                Some(Decoration::Location) => _ = self.locations.insert(*target, *value),
                Some(Decoration::Component) => _ = self.first_components.insert(*target, *value),
                Some(Decoration::BuiltIn) => _ = self.built_in.insert(*target),
                _ => {}
            },
            (Some(Op::Constant), [_, id, value]) => _ = self.constants.insert(*id, *value),
            (Some(Op::TypeInt | Op::TypeFloat), [id, ..]) => _ = self.shapes.insert(*id, (1, 1)),
            (Some(Op::TypeVector), [id, _, count]) => _ = self.shapes.insert(*id, (*count, 1)),
            (Some(Op::TypeArray), [id, inner, length]) => {
                let shape = self.shapes.get(inner).copied().zip(self.constants.get(length));
                self.shapes.extend(
                    shape.map(|((components, each), count)| (*id, (components, each.saturating_mul(*count)))),
                );
            }
            (Some(Op::TypePointer), [id, _, inner]) => {
                self.shapes.extend(self.shapes.get(inner).copied().map(|shape| (*id, shape)))
            }
            (Some(Op::Variable), [ty, id, class, initializer @ ..])
                if *class == StorageClass::Output as u32 =>
            {
                self.outputs.insert(*id, *ty);
                self.used.extend(initializer.first().map(|_| id));
            }
            _ => {}
        }
    }
}

/// `None` if an output is of a kind that is not understood.
pub(super) fn fragment_outputs(code: &[u8]) -> Option<Locations> {
    let (mut declared, words) = (Declared::default(), super::spirv::words(code));
    instructions(&words).for_each(|(opcode, operands)| declared.read(opcode, operands));
    let mut all = Locations::new();
    for id in
        declared.used.iter().filter(|id| declared.interface.contains(id) && !declared.built_in.contains(id))
    {
        let (first, (components, count)) =
            (*declared.locations.get(id)?, *declared.shapes.get(&declared.outputs[id])?);
        let channels = ((1u8 << components.min(4)) - 1)
            << declared.first_components.get(id).map_or(0, |first| *first.min(&3));
        (first..first.saturating_add(count).min(LOCATIONS))
            .for_each(|location| *all.entry(location).or_default() |= channels);
    }
    Some(all)
}
