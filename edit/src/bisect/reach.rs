//! Where in an attachment a command can write: within its scissor and its viewport.

use crate::script::{Point, Script};
use crate::wrong::Area;
use vkrepro_api::view::*;
use vkrepro_api::{Call, Id};
use vkrepro_tracking::execute::{Region, Space};
use vkrepro_tracking::state::Map;

/// Wide lines and points reach beyond a viewport.
const MARGIN: f32 = 8.0;

pub struct Reach<'a> {
    script: &'a Script,
    /// The area of each pipeline's viewport; `None` if that is dynamic.
    pipelines: Map<Option<Area>>,
}

const EVERYWHERE: Area = [0..usize::MAX, 0..usize::MAX];

/// With several viewports, a shader may choose any.
fn viewport_area<'a>(mut all: impl Iterator<Item = &'a VkViewport>) -> Area {
    let (Some(one), None) = (all.next(), all.next()) else { return EVERYWHERE };
    [(one.x(), one.width()), (one.y(), one.height())].map(|(start, size)| {
        (start.min(start + size) - MARGIN) as usize..(start.max(start + size) + MARGIN) as usize
    })
}

fn dynamic_viewport(call: &Call) -> Option<Area> {
    match call.typed() {
        Args::vkCmdSetViewport(set) if set.first_viewport() > 0 => Some(EVERYWHERE),
        Args::vkCmdSetViewport(set) => Some(viewport_area(set.viewports())),
        Args::vkCmdSetViewportWithCount(set) => Some(viewport_area(set.viewports())),
        _ => None,
    }
}

impl<'a> Reach<'a> {
    pub fn new(script: &'a Script) -> Self {
        let mut pipelines = Map::default();
        for create in script.calls().filter_map(|call| call.view::<vkCreateGraphicsPipelines>()) {
            for (info, id) in create.create_infos().zip(create.pipelines()) {
                // One that is linked from libraries has its state there.
                let area = info
                    .viewport_state()
                    .map_or(Some(EVERYWHERE), |state| state.viewports().map(viewport_area));
                pipelines.extend(id.map(|id| (id, area)));
            }
        }
        Reach { script, pipelines }
    }

    fn viewport(&self, point: Point) -> Area {
        let earlier = || {
            self.script.points(Point::before_act(point.act)..point).rev().map(|(_, command)| &command.call)
        };
        let bound = |call: &Call| -> Option<Option<Id>> {
            match call.typed() {
                Args::vkCmdBindPipeline(bind)
                    if bind.pipeline_bind_point() == ash::vk::PipelineBindPoint::GRAPHICS =>
                {
                    Some(Some(bind.pipeline()))
                }
                Args::vkCmdBindShadersEXT(_) => Some(None),
                _ => None,
            }
        };
        let fixed = earlier().find_map(bound).flatten().and_then(|id| self.pipelines.get(&id)?.clone());
        fixed.or_else(|| earlier().find_map(dynamic_viewport)).unwrap_or(EVERYWHERE)
    }

    fn area_of(&self, region: &Region) -> Option<Area> {
        let Space::Plane(id, at) = region.space else { return None };
        let texel = self.script.images.get(&id)?.texel(at.aspect).bytes();
        let (x, y) =
            (region.offset % region.pitch[0] / texel, region.offset % region.pitch[1] / region.pitch[0]);
        Some(
            [(x, region.size[0] / texel), (y, region.size[1])]
                .map(|(start, size)| start as usize..(start + size) as usize),
        )
    }

    /// For a draw, the texels of its attachments that it can write, if any. Any other command may write anywhere.
    pub fn of(&self, point: Point) -> Option<Area> {
        let command = self.script.command_at(point);
        if !command.call.id.is_draw() || command.aims.iter().any(|aim| matches!(aim.space, Space::Memory(_)))
        {
            return Some(EVERYWHERE);
        }
        let hull = |one: Area, other: Area| {
            [0, 1].map(|axis| one[axis].start.min(other[axis].start)..one[axis].end.max(other[axis].end))
        };
        let (scissor, viewport) =
            (command.aims.iter().filter_map(|aim| self.area_of(aim)).reduce(hull)?, self.viewport(point));
        Some([0, 1].map(|axis| {
            scissor[axis].start.max(viewport[axis].start)..scissor[axis].end.min(viewport[axis].end)
        }))
    }
}
