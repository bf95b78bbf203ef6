//! One command under test, and the rules that several commands have.

use ash::vk::{self, QueueFlags};
use rustc_hash::FxHashMap;
use vkrepro_api::texel::{Channel, Clear, Legal, Texel};
use vkrepro_api::view::VkCommandBufferBeginInfo;
use vkrepro_api::{Call, Id, Numeric};
use vkrepro_tracking::Subresource;
use vkrepro_tracking::execute::{Pass, Step};
use vkrepro_tracking::state::{Binding, Device, Map, State};

pub type Layouts = Map<FxHashMap<Subresource, u32>>;

pub struct Audit<'a> {
    pub state: &'a State,
    pub pass: Option<&'a Pass>,
    /// Known only when the command runs.
    pub layouts: Option<&'a Layouts>,
    call: &'a Call,
    broken: Vec<(String, String)>,
    odd: Vec<String>,
}

impl<'a> Audit<'a> {
    pub fn new(state: &'a State, step: &Step<'a>, layouts: Option<&'a Layouts>) -> Self {
        Audit { state, pass: step.pass, layouts, call: step.call, broken: Vec::new(), odd: Vec::new() }
    }

    /// Each broken VUID with its message, and what is legal but odd.
    pub fn finish(self) -> (Vec<(String, String)>, Vec<String>) {
        (self.broken, self.odd)
    }

    /// `rule` is a VUID after the command's name.
    pub fn require(&mut self, holds: bool, rule: &str, message: impl FnOnce() -> String) {
        if !holds {
            self.broken.push((format!("VUID-{}-{rule}", self.call.id.name()), message()));
        }
    }

    /// `rule` is a VUID from the struct's name on.
    pub fn require_of_struct(&mut self, holds: bool, rule: &str, message: impl FnOnce() -> String) {
        if !holds {
            self.broken.push((format!("VUID-{rule}"), message()));
        }
    }

    /// An array that must have elements. `length` is zero for a null pointer.
    pub fn array(&mut self, [count_name, name]: [&str; 2], count: u32, length: usize) {
        if count == 0 {
            self.require(false, &format!("{count_name}-arraylength"), || format!("{count_name} is 0"));
        } else if length == 0 {
            self.require(false, &format!("{name}-parameter"), || format!("{name} is null"));
        }
    }

    pub fn device(&self) -> Option<&Device> {
        self.state.devices.get(&self.state.device_of(self.call.subject()))
    }

    pub fn has_extension(&self, name: &str) -> bool {
        self.device().is_some_and(|device| device.extensions.iter().any(|own| own == name))
    }

    pub fn queue_flags(&self) -> Option<QueueFlags> {
        let family = self.state.command_buffers.get(&self.call.subject())?.family;
        self.state.family_flags(self.state.device_of(self.call.subject()), family).map(QueueFlags::from_raw)
    }

    pub fn is_protected(&self) -> bool {
        self.state.command_buffers.get(&self.call.subject()).is_some_and(|commands| commands.protected)
    }

    /// The pair of rules that keep protected and unprotected work apart.
    pub fn protection(
        &mut self,
        resource: Id,
        protected: bool,
        [unprotected_rule, protected_rule]: [&str; 2],
    ) {
        let (own, name) = (self.is_protected(), self.state.label(resource));
        self.require(own || !protected, unprotected_rule, || {
            format!("{name} is protected, but the command buffer is not")
        });
        self.require(!own || protected, protected_rule, || {
            format!("the command buffer is protected, but {name} is not")
        });
    }

    pub fn bound(&mut self, resource: Id, binding: Option<Binding>, sparse: bool, rule: &str) {
        let (state, fault) = (
            self.state,
            if binding.is_some() { "its memory has been freed" } else { "no memory is bound to it" },
        );
        self.require(sparse || state.is_backed(resource), rule, || {
            format!("{} cannot be written: {fault}", state.label(resource))
        });
        let parent = state.device_of(resource) == state.device_of(self.call.subject());
        self.require(parent, "commonparent", || {
            format!("{} belongs to another device", state.label(resource))
        });
    }

    /// The rules that the specification's table of command properties gives.
    pub fn placement(&mut self, inside: bool, queues: QueueFlags) {
        let Some(commands) = self.state.command_buffers.get(&self.call.subject()) else { return };
        self.require(commands.begin.is_some(), "commandBuffer-recording", || {
            "the command buffer was never begun".into()
        });
        let begin = commands.begin.as_ref().and_then(|begin| begin.find::<VkCommandBufferBeginInfo>());
        let continues = vk::CommandBufferUsageFlags::RENDER_PASS_CONTINUE;
        let inherits = commands.secondary && begin.is_some_and(|begin| begin.flags().contains(continues));
        let place = if inside { "outside a render pass instance" } else { "inside a render pass instance" };
        self.require((self.pass.is_some() || inherits) == inside, "renderpass", || {
            format!("it is recorded {place}")
        });
        let flags = self.queue_flags();
        self.require(flags.is_none_or(|flags| flags.intersects(queues)), "commandBuffer-cmdpool", || {
            format!(
                "its command pool is for a queue family with {:?}, but it needs one of {queues:?}",
                flags.unwrap_or_default()
            )
        });
    }

    pub fn depth_value(&mut self, depth: f32) {
        let allowed = (0.0..=1.0).contains(&depth) || self.has_extension("VK_EXT_depth_range_unrestricted");
        self.require_of_struct(allowed, "VkClearDepthStencilValue-depth-00022", || {
            format!("depth is {depth}, outside 0 to 1, and VK_EXT_depth_range_unrestricted is not enabled")
        });
    }

    /// Points out a clear colour that was probably written to the wrong arm of its union.
    pub fn color_value(&mut self, texel: Texel, words: [u32; 4]) {
        let clear = Clear::new(texel, words);
        let mut narrow =
            clear.layout.channels.iter().zip(&clear.legal).filter(|(channel, _)| channel.bits <= 32);
        self.odd.extend(
            narrow.find_map(|(channel, legal)| oddity(texel, channel, legal, words[channel.index()])),
        );
    }
}

fn oddity(texel: Texel, channel: &Channel, legal: &Legal, word: u32) -> Option<String> {
    let (letter, format, float) = (channel.letter, texel.name(), f32::from_bits(word));
    let oversized = *legal == Legal::Undefined && channel.is_integer()
        || channel.numeric == Numeric::Uint && channel.bits < 32 && word >> channel.bits != 0;
    if oversized && (1e-3..1e7).contains(&float.abs()) {
        Some(format!(
            "{letter} is {word:#010x}, which is the float {float:?}, but {format} takes integers; this is likely a mistake"
        ))
    } else if oversized && channel.numeric == Numeric::Sint {
        Some(format!("{letter} is {}, which does not fit {format}, so the result is undefined", word as i32))
    } else if oversized {
        Some(format!("{letter} is {word}, which does not fit {format}"))
    } else if !channel.is_integer() && float.is_subnormal() {
        Some(format!(
            "{letter} is the integer {word}, but {format} takes floats and will get about 0; this is likely a mistake"
        ))
    } else {
        None
    }
}

pub fn is_wide_beyond_green(texel: Texel) -> bool {
    texel.layout().channels.iter().any(|channel| channel.bits == 64 && channel.index() >= 2)
}
