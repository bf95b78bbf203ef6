//! The commands that end a render pass instance early and begin it again where it was. Render passes that differ only
//! in their load and store operations and layouts are compatible, so the program's framebuffers and pipelines still serve.

use super::acts::{Act, Script};
use super::command::Command;
use anyhow::{Context, Result};
use ash::vk::{AttachmentLoadOp as Load, AttachmentStoreOp as Store, RenderingFlags};
use rustc_hash::FxHashMap;
use vkrepro_api::view::*;
use vkrepro_api::{Call, Id, Kind};
use vkrepro_tracking::Entry;
use vkrepro_tracking::state::Map;

pub struct Passes<'a> {
    originals: Map<&'a Call>,
    /// By the original, and whether it resumes.
    variants: FxHashMap<(Id, bool), Id>,
    /// Of the variants that are new since these were last taken.
    pub creations: Vec<Act>,
    pub last_id: u64,
}

fn render_pass(begin: &Command) -> Option<Id> {
    begin.call.find().map(VkRenderPassBeginInfo::render_pass)
}

impl<'a> Passes<'a> {
    pub fn new(script: &'a Script) -> Self {
        let creations = script.calls().filter(|call| call.id.created_kind() == Some(Kind::RenderPass));
        let originals = creations.map(|call| (call.output(), call)).collect();
        Passes { originals, variants: FxHashMap::default(), creations: Vec::new(), last_id: script.last_id }
    }

    fn original(&self, id: Id) -> Result<&'a Call> {
        self.originals.get(&id).copied().with_context(|| format!("the trace does not make render pass {id}"))
    }

    fn variant(&mut self, original: Id, resumes: bool) -> Result<Id> {
        if let Some(id) = self.variants.get(&(original, resumes)) {
            return Ok(*id);
        }
        let mut call = self.original(original)?.clone();
        call.each_mut(|one: &mut AttachmentDescription| {
            one.set_store_op(Store::STORE);
            one.set_stencil_store_op(Store::STORE);
            if resumes {
                one.set_load_op(Load::LOAD);
                one.set_stencil_load_op(Load::LOAD);
                one.set_initial_layout(one.final_layout());
            }
        });
        if resumes {
            call.each_mut(|one: &mut VkAttachmentDescriptionStencilLayout| {
                one.set_stencil_initial_layout(one.stencil_final_layout())
            });
        }
        self.last_id += 1;
        call.set_outputs(&[Id(self.last_id)]);
        self.creations.push(Act::Entry(0, Entry::Call(call)));
        self.variants.insert((original, resumes), Id(self.last_id));
        Ok(Id(self.last_id))
    }

    fn beginning(&mut self, begin: &Command, resumes: bool) -> Result<Command> {
        let mut begin = begin.clone();
        if let Some(original) = render_pass(&begin) {
            let variant = self.variant(original, resumes)?;
            begin.call.each_mut(|info: &mut VkRenderPassBeginInfo| info.set_render_pass(variant));
        }
        begin.call.each_mut(|info: &mut VkRenderingInfo| {
            info.set_flags(info.flags() & !RenderingFlags::SUSPENDING)
        });
        begin.call.each_mut(|one: &mut VkRenderingAttachmentInfo| {
            one.set_store_op(Store::STORE);
            one.set_load_op(if resumes { Load::LOAD } else { one.load_op() });
        });
        Ok(begin)
    }

    /// The same beginning, of an instance that stores every attachment.
    pub fn storing(&mut self, begin: &Command) -> Result<Command> {
        self.beginning(begin, false)
    }

    pub fn resuming(&mut self, begin: &Command, subpass: usize) -> Result<Vec<Command>> {
        Ok(std::iter::once(self.beginning(begin, true)?).chain(next_subpasses(subpass)).collect())
    }

    pub fn ending(&self, begin: &Command, subpass: usize) -> Result<Vec<Command>> {
        let (subpasses, end): (usize, Call) = match render_pass(begin) {
            Some(id) => {
                let info = self.original(id)?.find::<RenderPassInfo>();
                (info.map_or(1, |info| info.subpasses().len()), vkCmdEndRenderPass::default().into())
            }
            None => (1, vkCmdEndRendering::default().into()),
        };
        Ok(next_subpasses(subpasses.saturating_sub(subpass + 1))
            .chain([Command::new(0, end, true)])
            .collect())
    }
}

fn next_subpasses(count: usize) -> impl Iterator<Item = Command> {
    std::iter::repeat_n(Command::new(0, vkCmdNextSubpass::default().into(), true), count)
}
