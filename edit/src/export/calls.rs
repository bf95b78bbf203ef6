//! The calls that the exported program makes as the trace has them, and the objects that they make.

use super::expr::Expr;
use super::listing::Listing;
use super::syntax::{type_name, variable};
use anyhow::Result;
use ash::vk;
use rustc_hash::FxHashSet;
use vkrepro_api::view::{ArgsMut, View};
use vkrepro_api::{Call, CallId, Class, Id, Kind, Shape, Type};
use vkrepro_replay::plan::Plan;
use vkrepro_replay::portable;
use vkrepro_snapshot::usage::{self as widening, Stated};
use vkrepro_tracking::state::{Map, State};
use vkrepro_verify::usage::{keep_valid_attachments, out_of_bounds};

pub struct Calls<'a> {
    plan: &'a Plan,
    /// The objects that the program has made and not destroyed.
    live: FxHashSet<Id>,
    stated: Map<Stated>,
}

impl<'a> Calls<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        Calls { plan, live: FxHashSet::default(), stated: Map::default() }
    }

    pub fn is_live(&self, id: Id) -> bool {
        self.live.contains(&id)
    }

    pub fn forward(&mut self, out: &mut Listing, state: &State, index: u64, mut call: Call) -> Result<()> {
        let skipped = if call.id == CallId::vkCmdClearAttachments {
            let verdict = self.plan.attachment_clears.get(&index);
            verdict.and_then(|verdict| verdict.map(|colors| keep_valid_attachments(&mut call, colors)).err())
        } else {
            out_of_bounds(state, &call, None)
        };
        if let Some(reason) = skipped {
            out.remark(&format!("Call {index}, {}, is left out: {reason}", call.id.name()));
            return Ok(());
        }
        self.adapt(state, &mut call)?;
        self.live.extend(call.outputs().map(|(_, id)| id));
        spell_out(out, &call)
    }

    pub fn destroy(&mut self, out: &mut Listing, kind: Kind, id: Id) {
        // Command buffers and sets have no such function, and go with their pools.
        if self.live.remove(&id) && !matches!(kind, Kind::CommandBuffer | Kind::DescriptorSet) {
            let function = match kind {
                Kind::ShaderEXT | Kind::SamplerYcbcrConversion => format!("FUNCTION(vkDestroy{kind:?})"),
                _ => format!("vkDestroy{kind:?}"),
            };
            out.call(&function, vec!["device".into(), variable(kind, id).into(), "NULL".into()]);
        }
    }

    /// Puts all work on one queue, and lets the program copy to and from every resource.
    fn adapt(&mut self, state: &State, call: &mut Call) -> Result<()> {
        let made = call.output();
        let family = state.command_buffers.get(&call.subject()).map_or(0, |commands| commands.family);
        call.walk_mut(&mut |owner| portable::map_families(owner, family, &|_| 0));
        match call.typed_mut() {
            ArgsMut::vkCreateBuffer(create) => {
                let transfers = vk::BufferUsageFlags::TRANSFER_SRC | vk::BufferUsageFlags::TRANSFER_DST;
                widening::add_to_buffer(create.create_info_mut()?, transfers);
            }
            ArgsMut::vkCreateImage(create) => {
                let info = create.create_info_mut()?;
                self.stated.insert(made, Stated::of_image(info));
                widening::add_to_image(info, widening::to_read(info) | vk::ImageUsageFlags::TRANSFER_DST);
            }
            ArgsMut::vkCreateImageView(create) => {
                let info = create.create_info_mut()?;
                let imageless = self.plan.enabled.features.contains("imagelessFramebuffer");
                let stated = self.stated.get(&info.image()).copied().filter(|_| imageless);
                widening::keep_in_view(info, stated);
            }
            ArgsMut::vkCreateFramebuffer(create) => {
                widening::drop_transient(create.create_info_mut()?.tree_mut())
            }
            _ => {}
        }
        Ok(())
    }
}

/// Writes any call as a statement, and declares the variables for what it makes.
fn spell_out(out: &mut Listing, call: &Call) -> Result<()> {
    let (mut made, mut arguments) = (Vec::<String>::new(), Vec::<Expr>::new());
    for (field, value) in call.entries() {
        arguments.push(match field.ty {
            Type::Handle(kind) if field.output => {
                made = call.output_list().map(|id| variable(kind, id)).collect();
                made.iter().for_each(|name| out.declare(&format!("Vk{kind:?}"), name));
                if made.len() == 1 || field.shape == Shape::Pointer {
                    format!("&{}", made[0]).into()
                } else {
                    "made".into()
                }
            }
            _ => out.syntax.field(field, value, call)?,
        });
    }
    let function = if call.def.providers.is_empty() {
        call.id.name().into()
    } else {
        format!("FUNCTION({})", type_name(call.def))
    };
    let plain = Expr::call(&function, arguments);
    let must_succeed = call.id.returns_result() && call.id.class() != Class::Command;
    let statement = if must_succeed { plain.wrapped("MUST(") } else { plain };
    match call.outputs().next().filter(|_| made.len() > 1) {
        Some((kind, _)) => {
            let array = Expr::from(format!("Vk{kind:?} made[{}]", made.len()));
            let copies =
                made.iter().enumerate().map(|(nth, name)| Expr::from(format!("{name} = made[{nth}]")));
            out.block([array, statement].into_iter().chain(copies));
        }
        None => out.say(statement),
    }
    Ok(())
}
