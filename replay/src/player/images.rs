//! The usage of images: less where the device cannot give it, and more for copying their contents.

use super::fields;
use crate::gpus::{Gpu, Gpus};
use crate::plan::Plan;
use ash::vk::ImageUsageFlags as Usage;
use rustc_hash::FxHashSet;
use std::rc::Rc;
use vkrepro_api::Id;
use vkrepro_api::view::*;
use vkrepro_snapshot::usage::{self, Stated};
use vkrepro_tracking::state::Map;

pub struct Images<'a> {
    gpus: &'a Gpus,
    gpu: &'a Gpu,
    plan: Rc<Plan>,
    stated: Map<Stated>,
    unreadable: FxHashSet<Id>,
    unwritable: FxHashSet<Id>,
}

impl<'a> Images<'a> {
    pub fn new(gpus: &'a Gpus, gpu: &'a Gpu, plan: &Rc<Plan>) -> Self {
        let (unreadable, unwritable) = Default::default();
        Images { gpus, gpu, plan: plan.clone(), stated: Map::default(), unreadable, unwritable }
    }

    pub fn is_readable(&self, id: Id) -> bool {
        !self.unreadable.contains(&id)
    }

    pub fn is_writable(&self, id: Id) -> bool {
        !self.unwritable.contains(&id)
    }

    pub fn forget(&mut self, id: Id) {
        self.stated.remove(&id);
        self.unreadable.remove(&id);
        self.unwritable.remove(&id);
    }

    /// Widens the usage for reading and writing, as far as the device allows.
    pub fn adapt_image(&mut self, id: Id, info: &mut VkImageCreateInfo) {
        self.drop_usage(id, info);
        fields::adapt(info.tree_mut(), &self.plan, &self.gpu.profile);
        self.stated.insert(id, Stated::of_image(info));
        usage::add_to_image(info, Usage::empty());
        for (extra, refused) in
            [(usage::to_read(info), &mut self.unreadable), (usage::to_write(info), &mut self.unwritable)]
        {
            let mut wider = info.clone();
            usage::add_to_image(&mut wider, extra);
            if self.gpus.can_make_image(self.gpu, &wider) {
                *info = wider;
            } else {
                refused.insert(id);
            }
        }
    }

    pub fn adapt_view(&self, info: &mut VkImageViewCreateInfo) {
        let imageless = self.plan.enabled.features.contains("imagelessFramebuffer");
        self.drop_usage(info.image(), info);
        usage::keep_in_view(info, self.stated.get(&info.image()).copied().filter(|_| imageless));
    }

    /// An imageless framebuffer names no images, so it goes by their formats.
    pub fn adapt_framebuffer(&self, info: &mut VkFramebufferCreateInfo) {
        info.tree_mut().each_mut(|attachment: &mut VkFramebufferAttachmentImageInfo| {
            let by_format = &self.plan.dropped_by_format;
            let each =
                attachment.view_formats().filter_map(|format| by_format.get(&(format.as_raw() as u32)));
            let dropped = Usage::from_raw(each.fold(0, |all, bits| all | bits));
            attachment.set_usage(attachment.usage() & !dropped);
        });
        usage::drop_transient(info.tree_mut());
    }

    fn drop_usage(&self, image: Id, info: &mut impl View) {
        if let Some(dropped) = self.plan.dropped_usage.get(&image).copied().map(Usage::from_raw) {
            info.tree_mut().each_mut(|owner: &mut OfImageUsage| owner.set_usage(owner.usage() & !dropped));
        }
    }
}
