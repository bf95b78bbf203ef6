//! The valid usage of the five clear, fill and update commands. docs/valid-usage.md lists the rules
//! that a trace cannot show.

mod attachments;
mod bounds;
mod buffers;
mod images;

pub use bounds::{keep_valid_attachments, out_of_bounds};

use crate::findings::{CallRef, Violation};
use ash::vk::{self, QueueFlags};
use rustc_hash::{FxHashMap, FxHashSet};
use vkrepro_api::texel::{Clear, Legal, Texel};
use vkrepro_api::{Call, CallId as C, F, Id, Numeric, Struct};
use vkrepro_tracking::execute::{Effect, Executor, Listener, Pass, Step};
use vkrepro_tracking::state::{Batch, Binding, State};
use vkrepro_tracking::{Place, Snapshot, Subresource};

/// No more than this many findings of each kind are kept.
const MOST: usize = 10_000;

type Layouts = FxHashMap<Id, FxHashMap<Subresource, u32>>;

#[derive(Default)]
pub struct Auditor {
    pub violations: Vec<Violation>,
    pub suspicions: Vec<Violation>,
    /// A command that runs many times is reported once.
    reported: FxHashSet<(u64, String)>,
    layouts: Layouts,
    /// False while a command buffer is looked at outside any submission.
    submitted: bool,
}

/// One command under test.
struct Audit<'a> {
    state: &'a State,
    call: &'a Call,
    pass: Option<&'a Pass>,
    /// Known only when the command runs.
    layouts: Option<&'a Layouts>,
    broken: Vec<(String, String)>,
    odd: Vec<String>,
}

impl Audit<'_> {
    /// `rule` is a VUID after the command's name, or after "VUID-" if it is a struct's.
    fn require(&mut self, holds: bool, rule: &str, message: impl FnOnce() -> String) {
        if !holds {
            let owner =
                if rule.starts_with("Vk") { String::new() } else { format!("{}-", self.call.id.name()) };
            self.broken.push((format!("VUID-{owner}{rule}"), message()));
        }
    }

    fn device(&self) -> Option<&vkrepro_tracking::state::Device> {
        self.state.devices.get(&self.state.device_of(self.call.subject()))
    }

    fn has_extension(&self, name: &str) -> bool {
        self.device().is_some_and(|device| device.extensions.iter().any(|own| own == name))
    }

    fn queue_flags(&self) -> Option<QueueFlags> {
        let family = self.state.command_buffers.get(&self.call.subject())?.family;
        self.state.family_flags(self.state.device_of(self.call.subject()), family).map(QueueFlags::from_raw)
    }

    fn is_protected(&self) -> bool {
        self.state.command_buffers.get(&self.call.subject()).is_some_and(|commands| commands.protected)
    }

    /// The pair of rules that keep protected and unprotected work apart.
    fn protection(&mut self, resource: Id, protected: bool, [unprotected_rule, protected_rule]: [&str; 2]) {
        let (own, name) = (self.is_protected(), self.state.label(resource));
        self.require(own || !protected, unprotected_rule, || {
            format!("{name} is protected, but the command buffer is not")
        });
        self.require(!own || protected, protected_rule, || {
            format!("the command buffer is protected, but {name} is not")
        });
    }

    fn bound(&mut self, resource: Id, binding: Option<Binding>, sparse: bool, rule: &str) {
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
    fn placement(&mut self, inside: bool, queues: QueueFlags) {
        let Some(commands) = self.state.command_buffers.get(&self.call.subject()) else { return };
        self.require(commands.begin.is_some(), "commandBuffer-recording", || {
            "the command buffer was never begun".into()
        });
        let continues = vk::CommandBufferUsageFlags::RENDER_PASS_CONTINUE.as_raw();
        let inherits = commands.secondary
            && commands.begin.as_ref().is_some_and(|begin| begin.info().any(F::flags, continues));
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

    fn depth_value(&mut self, depth: f32) {
        let allowed = (0.0..=1.0).contains(&depth) || self.has_extension("VK_EXT_depth_range_unrestricted");
        self.require(allowed, "VkClearDepthStencilValue-depth-00022", || {
            format!("depth is {depth}, outside 0 to 1, and VK_EXT_depth_range_unrestricted is not enabled")
        });
    }

    /// Points out a clear colour that was probably written to the wrong arm of its union.
    fn color_value(&mut self, texel: Texel, color: &Struct) {
        let words = [0, 1, 2, 3].map(|at| color.nth(F::uint32, at).unwrap_or(0) as u32);
        let clear = Clear::new(texel, words);
        let narrow = clear.layout.channels.iter().zip(&clear.legal).filter(|(channel, _)| channel.bits <= 32);
        let odd = narrow.filter_map(|(channel, legal)| {
            let (word, letter, format) = (words[channel.index()], channel.letter, texel.name());
            let float = f32::from_bits(word);
            let oversized = *legal == Legal::Undefined && channel.is_integer() || channel.numeric == Numeric::Uint && channel.bits < 32 && word >> channel.bits != 0;
            match () {
                () if oversized && (1e-3..1e7).contains(&float.abs()) => {
                    Some(format!("{letter} is {word:#010x}, which is the float {float:?}, but {format} takes integers; this is likely a mistake"))
                }
                () if oversized && channel.numeric == Numeric::Sint => Some(format!("{letter} is {}, which does not fit {format}, so the result is undefined", word as i32)),
                () if oversized => Some(format!("{letter} is {word}, which does not fit {format}")),
                () if !channel.is_integer() && float.is_subnormal() => {
                    Some(format!("{letter} is the integer {word}, but {format} takes floats and will get about 0; this is likely a mistake"))
                }
                () => None,
            }
        });
        self.odd.extend(odd.take(1));
    }
}

fn is_wide_beyond_green(texel: Texel) -> bool {
    texel.layout().channels.iter().any(|channel| channel.bits == 64 && channel.index() >= 2)
}

/// The one rule that shows only at the moment when a command is recorded.
pub(crate) fn after_end(state: &State, index: u64, call: &Call) -> Option<Violation> {
    (call.id.is_clear() && state.command_buffers.get(&call.subject())?.ended).then(|| Violation {
        vuid: format!("VUID-{}-commandBuffer-recording", call.id.name()),
        call: CallRef::new(index, call.id),
        message: "the command buffer has been ended".into(),
    })
}

impl Auditor {
    pub fn start(&mut self, _: &Batch) {
        self.submitted = true;
    }

    /// Tests a command, and returns the first VUID that it breaks.
    pub fn step(&mut self, state: &State, step: &Step<'_>) -> Option<String> {
        if !step.call.id.is_clear() {
            return None;
        }
        let layouts = self.submitted.then_some(&self.layouts);
        let mut audit =
            Audit { state, call: step.call, pass: step.pass, layouts, broken: Vec::new(), odd: Vec::new() };
        match step.call.id {
            C::vkCmdFillBuffer => audit.fill(),
            C::vkCmdUpdateBuffer => audit.update(),
            C::vkCmdClearColorImage => audit.clear_color(),
            C::vkCmdClearDepthStencilImage => audit.clear_depth_stencil(),
            _ => audit.clear_attachments(),
        }
        let (broken, odd) = (audit.broken, audit.odd);
        let first = broken.first().map(|(vuid, _)| vuid.clone());
        for (vuid, message) in
            broken.into_iter().chain(odd.into_iter().map(|message| (String::new(), message)))
        {
            let list = if vuid.is_empty() { &mut self.suspicions } else { &mut self.violations };
            if self.reported.len() < MOST && self.reported.insert((step.index, vuid.clone())) {
                list.push(Violation { vuid, call: CallRef::new(step.index, step.call.id), message });
            }
        }
        first
    }

    pub fn effect(&mut self, effect: &Effect<'_>) {
        if let Effect::Layout { image, plane, new, .. } = effect {
            self.layouts.entry(*image).or_default().insert(*plane, *new);
        }
    }

    pub fn restore(&mut self, snapshot: &Snapshot) {
        for part in &snapshot.parts {
            if let Place::Plane { plane, layout: layout @ 1.. } = part.place {
                self.layouts.entry(snapshot.resource).or_default().insert(plane, layout);
            }
        }
    }

    pub fn forget(&mut self, image: Id) {
        self.layouts.remove(&image);
    }

    pub fn audit(&mut self, state: &State, command_buffer: Id) {
        struct Unsubmitted<'a>(&'a mut Auditor, &'a State);
        impl Listener for Unsubmitted<'_> {
            fn step(&mut self, step: &Step<'_>) {
                self.0.step(self.1, step);
            }
            fn effect(&mut self, _: Effect<'_>) {}
        }
        self.submitted = false;
        Executor::new(state, &mut Unsubmitted(self, state)).run(command_buffer);
    }
}
