//! Image layouts partway through a list of commands that the tracker has not run yet.

use super::command::Command;
use ash::vk::ImageLayout;
use rustc_hash::FxHashMap;
use vkrepro_api::Id;
use vkrepro_tracking::state::layout_number;
use vkrepro_tracking::{Subresource, Tracker};

pub struct Layouts<'a> {
    before: &'a Tracker,
    moved: FxHashMap<(Id, Subresource), u32>,
}

impl<'a> Layouts<'a> {
    pub fn new(before: &'a Tracker) -> Self {
        Layouts { before, moved: FxHashMap::default() }
    }

    pub fn of(&self, image: Id, at: Subresource) -> ImageLayout {
        let earlier = || self.before.contents.layout(&self.before.state, image, at);
        ImageLayout::from_raw(self.moved.get(&(image, at)).copied().unwrap_or_else(earlier) as i32)
    }

    pub fn set(&mut self, image: Id, at: Subresource, layout: ImageLayout) {
        self.moved.insert((image, at), layout_number(layout));
    }

    pub fn follow(&mut self, command: &Command) {
        self.moved.extend(command.transitions.iter().map(|(image, at, [_, new])| ((*image, *at), *new)));
    }
}
