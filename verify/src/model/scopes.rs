//! The stages and kinds of access that commands use, and those that a barrier covers.

use ash::vk::{self, AccessFlags2 as A, PipelineStageFlags2 as S};
use vkrepro_api::texel::Aspect;
use vkrepro_api::view::{MemoryBarrier, SubpassDependency, View};
use vkrepro_api::{CallId as C, Kind, Role};
use vkrepro_tracking::execute::Space;

const fn all_of(stages: &[S]) -> S {
    match stages {
        [] => S::NONE,
        [first, rest @ ..] => S::from_raw(first.as_raw() | all_of(rest).as_raw()),
    }
}

const TRANSFERS: S = all_of(&[S::COPY, S::BLIT, S::RESOLVE, S::CLEAR]);
const VERTEX_INPUT: S = all_of(&[S::INDEX_INPUT, S::VERTEX_ATTRIBUTE_INPUT]);
const BEFORE_RASTER: S = all_of(&[
    S::VERTEX_SHADER,
    S::TESSELLATION_CONTROL_SHADER,
    S::TESSELLATION_EVALUATION_SHADER,
    S::GEOMETRY_SHADER,
    S::TASK_SHADER_EXT,
    S::MESH_SHADER_EXT,
]);
const TESTS: S = all_of(&[S::EARLY_FRAGMENT_TESTS, S::LATE_FRAGMENT_TESTS]);
/// In their logical order.
const GRAPHICS: [S; 8] = [
    S::DRAW_INDIRECT,
    VERTEX_INPUT,
    BEFORE_RASTER,
    S::TRANSFORM_FEEDBACK_EXT,
    S::EARLY_FRAGMENT_TESTS,
    S::FRAGMENT_SHADER,
    S::LATE_FRAGMENT_TESTS,
    S::COLOR_ATTACHMENT_OUTPUT,
];
const EVERY_STAGE: S = S::from_raw(u64::MAX);

/// One half of a barrier, or what a command does to a resource. A command may use any of its bits.
#[derive(Clone, Copy)]
pub struct Scope {
    pub stages: S,
    pub access: A,
}

impl Scope {
    fn new(stages: S, access: A) -> Scope {
        let groups = [
            (S::ALL_COMMANDS, EVERY_STAGE),
            (S::ALL_GRAPHICS, all_of(&GRAPHICS)),
            (S::ALL_TRANSFER, TRANSFERS),
            (S::VERTEX_INPUT, VERTEX_INPUT),
            (S::PRE_RASTERIZATION_SHADERS, BEFORE_RASTER),
        ];
        let members = groups.into_iter().filter(|(group, _)| stages.contains(*group));
        Scope { stages: members.fold(stages, |all, (_, members)| all | members), access }
    }

    /// From and to. The first form of a barrier has its stages in the command.
    pub fn of_barrier(
        stages: [Option<S>; 2],
        access: [A; 2],
        of_command: [Option<vk::PipelineStageFlags>; 2],
    ) -> [Scope; 2] {
        let widened = |at: usize| S::from_raw(of_command[at].unwrap_or_default().as_raw().into());
        [0, 1].map(|at| Scope::new(stages[at].unwrap_or(widened(at)), access[at]))
    }

    pub fn of_subpasses(dependency: &SubpassDependency) -> [Scope; 2] {
        let stages = [dependency.src_stage_mask(), dependency.dst_stage_mask()].map(Some);
        match dependency.tree().find::<MemoryBarrier>() {
            Some(own) => Scope::of_barrier(
                [own.src_stage_mask(), own.dst_stage_mask()],
                [own.src_access_mask(), own.dst_access_mask()],
                stages,
            ),
            None => {
                let access = [dependency.src_access_mask(), dependency.dst_access_mask()];
                Scope::of_barrier([None; 2], access.map(|old| A::from_raw(old.as_raw().into())), stages)
            }
        }
    }

    /// What a render pass has at its end unless it says otherwise.
    pub fn after_pass() -> [Scope; 2] {
        let access = A::COLOR_ATTACHMENT_WRITE | A::DEPTH_STENCIL_ATTACHMENT_WRITE;
        [Scope::new(S::ALL_COMMANDS, access), Scope::new(S::BOTTOM_OF_PIPE, A::NONE)]
    }

    pub fn writing(call: C, space: Space) -> Scope {
        let is_depth =
            matches!(space, Space::Plane(_, at) if matches!(at.aspect, Aspect::Depth | Aspect::Stencil));
        let shader = A::SHADER_WRITE | A::SHADER_STORAGE_WRITE;
        let (stages, access) = match () {
            () if is_unscoped(call) => (EVERY_STAGE, A::from_raw(!A::MEMORY_READ.as_raw())),
            () if call.is_dispatch() => (dispatch_stage(call), shader),
            () if is_depth && is_in_pass(call) => (
                TESTS | S::COLOR_ATTACHMENT_OUTPUT,
                A::DEPTH_STENCIL_ATTACHMENT_WRITE | A::COLOR_ATTACHMENT_WRITE,
            ),
            () if call.is_draw() => {
                (all_of(&GRAPHICS), shader | A::COLOR_ATTACHMENT_WRITE | A::TRANSFORM_FEEDBACK_WRITE_EXT)
            }
            () if is_in_pass(call) => (S::COLOR_ATTACHMENT_OUTPUT, A::COLOR_ATTACHMENT_WRITE),
            () if call == C::vkCmdEndTransformFeedbackEXT => {
                (S::TRANSFORM_FEEDBACK_EXT, A::TRANSFORM_FEEDBACK_COUNTER_WRITE_EXT)
            }
            () if matches!(space, Space::Queries(_)) => (EVERY_STAGE, A::from_raw(u64::MAX)),
            () => (transfer_stage(call), A::TRANSFER_WRITE),
        };
        Scope { stages, access: access | A::MEMORY_WRITE }
    }

    pub fn reading(call: C) -> Scope {
        let shader = A::SHADER_READ
            | A::SHADER_WRITE
            | A::SHADER_SAMPLED_READ
            | A::SHADER_STORAGE_READ
            | A::UNIFORM_READ;
        let shader = shader
            | A::SHADER_STORAGE_WRITE
            | A::INDIRECT_COMMAND_READ
            | A::SHADER_BINDING_TABLE_READ_KHR
            | A::DESCRIPTOR_BUFFER_READ_EXT;
        let (stages, access) = match () {
            () if is_unscoped(call) => (EVERY_STAGE, A::from_raw(u64::MAX)),
            () if call.is_dispatch() => (dispatch_stage(call) | S::DRAW_INDIRECT, shader),
            () if call.is_draw() => (
                all_of(&GRAPHICS),
                shader | A::INDEX_READ | A::VERTEX_ATTRIBUTE_READ | A::INPUT_ATTACHMENT_READ,
            ),
            () if is_in_pass(call) => (TESTS | S::COLOR_ATTACHMENT_OUTPUT, A::from_raw(u64::MAX)),
            () => (transfer_stage(call), A::TRANSFER_READ),
        };
        Scope { stages, access: access | A::MEMORY_READ }
    }

    /// Whether it is what `writing` gives.
    pub fn is_write(self) -> bool {
        self.access.contains(A::MEMORY_WRITE) && !self.access.contains(A::MEMORY_READ)
    }

    pub fn covers(self, used: Scope) -> bool {
        self.stages.intersects(used.stages) && self.access.intersects(used.access)
    }

    /// As a first scope: the stages that it waits for, with those that come before them.
    pub fn and_earlier(self) -> S {
        let last = GRAPHICS.iter().rposition(|stage| self.stages.intersects(*stage));
        let before_compute = if self.stages.intersects(S::COMPUTE_SHADER | S::RAY_TRACING_SHADER_KHR) {
            S::DRAW_INDIRECT
        } else {
            S::NONE
        };
        match self.stages.contains(S::BOTTOM_OF_PIPE) {
            true => EVERY_STAGE,
            false => self.stages | before_compute | all_of(&GRAPHICS[..last.map_or(0, |last| last + 1)]),
        }
    }

    /// As a second scope: the stages that it holds back, with those that come after them.
    pub fn and_later(self) -> S {
        let first = GRAPHICS.iter().position(|stage| self.stages.intersects(*stage));
        match self.stages.contains(S::TOP_OF_PIPE) {
            true => EVERY_STAGE,
            false => self.stages | S::BOTTOM_OF_PIPE | all_of(&GRAPHICS[first.unwrap_or(GRAPHICS.len())..]),
        }
    }
}

fn dispatch_stage(call: C) -> S {
    let traces =
        matches!(call, C::vkCmdTraceRaysKHR | C::vkCmdTraceRaysIndirectKHR | C::vkCmdTraceRaysIndirect2KHR);
    if traces { S::RAY_TRACING_SHADER_KHR } else { S::COMPUTE_SHADER }
}

/// Its stages depend on what it generates or copies, so any barrier counts.
fn is_unscoped(call: C) -> bool {
    call == C::vkCmdExecuteGeneratedCommandsEXT
        || call.role() == Role::Copy
            && (call.may_name(Kind::AccelerationStructureKHR)
                || call.may_name(Kind::IndirectCommandsLayoutEXT))
}

fn is_in_pass(call: C) -> bool {
    call.is_draw()
        || call.begins_pass()
        || call.advances_pass()
        || call.ends_pass()
        || call == C::vkCmdClearAttachments
}

/// Drivers and the validation layer count a fill or an update now as a clear and now as a copy.
fn transfer_stage(call: C) -> S {
    match call {
        C::vkCmdFillBuffer | C::vkCmdUpdateBuffer => S::CLEAR | S::COPY,
        C::vkCmdClearColorImage | C::vkCmdClearDepthStencilImage => S::CLEAR,
        C::vkCmdBlitImage | C::vkCmdBlitImage2 => S::BLIT,
        C::vkCmdResolveImage | C::vkCmdResolveImage2 => S::RESOLVE,
        _ => S::COPY,
    }
}
