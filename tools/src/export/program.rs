//! Turns a trace's entries into the statements of main.c.

use super::checks;
use super::syntax::{Expr, Syntax, comment, enumerant, string, type_name, variable};
use crate::edit::store::Store;
use anyhow::{Result, ensure};
use ash::vk;
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::Path;
use vkrepro_api::{Call, CallId as C, Class, F, Id, Kind, Provider, Shape, Struct, Type, enums};
use vkrepro_format::container::{Trace, is_zero};
use vkrepro_format::state::{Map, swapchain_image_info};
use vkrepro_replay::plan::Plan;
use vkrepro_replay::portable::{self, Role};
use vkrepro_replay::usage::{keep_valid_attachments, out_of_bounds};
use vkrepro_snapshot::usage::{self as widening, Stated};
use vkrepro_tracking::contents::part_space;
use vkrepro_tracking::{Entry, Outcome, Place, Snapshot, Tracker, UNFINISHED};

/// A function gets no more statements than this, which keeps compilers quick.
const STATEMENTS: usize = 300;

struct Program<'a> {
    trace: &'a Trace,
    plan: Plan,
    tracker: Tracker,
    store: Store,
    syntax: Syntax,
    statements: Vec<String>,
    declared: BTreeMap<String, BTreeSet<String>>,
    live: FxHashSet<Id>,
    /// The variable that holds each resource's memory, and the resource's offset there.
    backing: Map<(String, u64)>,
    stated: Map<Stated>,
    notes: BTreeSet<String>,
}

/// Returns main.c, and what it has to do without. Bulk data goes to files in `folder`.
pub fn write(trace: &Trace, folder: &Path) -> Result<(String, Vec<String>)> {
    let mut program = Program {
        trace,
        plan: Plan::new(trace, None)?,
        tracker: Tracker::default(),
        store: Store::default(),
        syntax: Syntax::new(folder.into()),
        statements: Vec::new(),
        declared: BTreeMap::new(),
        live: FxHashSet::default(),
        backing: Map::default(),
        stated: Map::default(),
        notes: BTreeSet::new(),
    };
    program.start()?;
    trace.entries().try_for_each(|entry| program.entry(entry?))?;
    Ok((program.source(), program.notes.into_iter().collect()))
}

impl Program<'_> {
    fn source(&self) -> String {
        let summary = self.trace.summary();
        let device = summary.devices().next().map_or("an unknown device", |info| &info.name);
        let mut source = comment(&format!(
            "The Vulkan calls of {}, captured on {device} and exported by vkrepro.",
            summary.program().unwrap_or("a program")
        ));
        source += "\n/* Build it with `cc main.c -lvulkan`, and run it in this folder, with part of a GPU's name to\n * choose one. It exits 1 if a result differs from the expected one, and 0 if none does. */\n\n";
        source += "#include \"vkrepro_check.h\"\n\n";
        for (ty, names) in &self.declared {
            source += &(Expr::Group(format!("static {ty} "), names.iter().map(Expr::from).collect(), ";")
                .render(0)
                .replace(" \n", "\n")
                + "\n");
        }
        let parts = self.statements.chunks(STATEMENTS);
        for (nth, statements) in parts.clone().enumerate() {
            source += &format!("\nstatic void part_{}(void)\n{{\n{}}}\n", nth + 1, statements.concat());
        }
        let calls: String = (1..=parts.len()).map(|nth| format!("    part_{nth}();\n")).collect();
        source
            + &format!(
                "\nint main(int argc, char **argv)\n{{\n    choose_gpu(argc > 1 ? argv[1] : NULL);\n{calls}    return finish();\n}}\n"
            )
    }

    fn say(&mut self, statement: Expr) {
        self.statements.push(format!("    {};\n", statement.render(4)));
    }

    fn remark(&mut self, text: &str) {
        self.statements.push(format!("    {}\n", comment(text)));
    }

    fn declare(&mut self, ty: String, name: &str) {
        self.declared.entry(ty).or_default().insert(name.into());
    }

    fn start(&mut self) -> Result<()> {
        let enabled = &self.plan.enabled;
        let info = enabled.device_create_info();
        let mut statements: Vec<Expr> = enabled
            .extensions
            .iter()
            .map(|one| Expr::call("want_extension", vec![string(one.def().name.as_bytes()).into()]))
            .collect();
        for link in info.structs(F::pNext) {
            let providers = link.def.providers.iter().map(|provider| Provider(*provider));
            let minor =
                providers.clone().filter_map(Provider::minor_version).min().unwrap_or(u32::from(u8::MAX));
            let extension = providers
                .into_iter()
                .find(|provider| enabled.extensions.contains(provider))
                .map_or("NULL".into(), |one| string(one.def().name.as_bytes()));
            let features = self.syntax.structure(link, &[])?.prefixed(&format!("&({})", type_name(link.def)));
            statements.push(Expr::call(
                "want_features",
                vec![
                    minor.to_string().into(),
                    extension.into(),
                    format!("sizeof({})", type_name(link.def)).into(),
                    features,
                ],
            ));
        }
        statements.push(Expr::call(
            "create_device",
            vec![
                self.syntax
                    .structure(info.at(F::pEnabledFeatures), &[])?
                    .prefixed("(VkPhysicalDeviceFeatures)"),
            ],
        ));
        statements.into_iter().for_each(|statement| self.say(statement));
        Ok(())
    }

    fn entry(&mut self, entry: Entry) -> Result<()> {
        let index = self.tracker.calls;
        match &entry {
            Entry::Restore(snapshot) => self.restore(snapshot)?,
            Entry::Check(snapshot) => {
                for (part, bytes) in self.parts(snapshot)?.into_iter().filter(|(_, bytes)| !bytes.is_empty())
                {
                    match checks::check(
                        &mut self.syntax,
                        &self.tracker.state,
                        snapshot.resource,
                        part,
                        &bytes,
                    )? {
                        Some(check) => self.say(check),
                        None => self.notes.extend(
                            part.is_compared().then(|| "the program does not check query pools".into()),
                        ),
                    }
                }
            }
            _ => {}
        }
        let (outcome, _) = self.tracker.follow(&entry)?;
        self.tracker.contents.clean_all();
        match &entry {
            Entry::HostWrite(write) => {
                self.store.take_in(&self.tracker.state, &entry);
                write.ranges().try_for_each(|range| self.upload(write.memory, range, None))
            }
            Entry::Call(call) => self.call(index, call.clone(), &outcome),
            _ => Ok(()),
        }
    }

    fn parts<'s>(&self, snapshot: &'s Snapshot) -> Result<Vec<(&'s vkrepro_tracking::Part, Vec<u8>)>> {
        let load = |part: &'s vkrepro_tracking::Part| {
            let fits = part_space(&self.tracker.state, snapshot.resource, part).is_some()
                && (part.data.len == 0 || part.data.len == part.size());
            ensure!(fits, "stored contents do not fit {}", snapshot.resource);
            Ok((part, self.trace.load(&part.data)?))
        };
        snapshot.parts.iter().map(load).collect()
    }

    fn restore(&mut self, snapshot: &Snapshot) -> Result<()> {
        let id = snapshot.resource;
        let mut left_in = BTreeMap::new();
        for (part, bytes) in self.parts(snapshot)? {
            let state = &self.tracker.state;
            let statement = match (part.place, state.images.get(&id), state.query_pools.get(&id)) {
                (Place::Plane { plane, layout }, Some(image), _) => {
                    let now = left_in
                        .get(&(plane.mip, plane.layer))
                        .copied()
                        .unwrap_or_else(|| self.tracker.contents.layout(state, id, plane));
                    let then = [layout, now, vk::ImageLayout::GENERAL.as_raw() as u32]
                        .into_iter()
                        .find(|layout| *layout != 0)
                        .unwrap_or(0);
                    left_in.insert((plane.mip, plane.layer), then);
                    if image.samples > 1 && !is_zero(&bytes) {
                        self.notes.insert(format!(
                            "the earlier contents of {} are multisampled, and start as zeros in the program",
                            state.label(id)
                        ));
                    }
                    let data = if bytes.is_empty() || image.samples > 1 {
                        "NULL".into()
                    } else {
                        self.syntax.bytes(&bytes, true)?
                    };
                    let layout = enumerant(&enums::VkImageLayout, portable::layout(then).into());
                    Expr::call(
                        "restore_image",
                        vec![
                            checks::plane(state, id, image, plane, now),
                            layout.into(),
                            data,
                            bytes.len().to_string().into(),
                        ],
                    )
                }
                (.., Some(pool)) => {
                    let numbers = [
                        part.offset() / pool.stride(),
                        part.size() / pool.stride(),
                        u64::from(pool.kind == vk::QueryType::TIMESTAMP),
                    ];
                    Expr::call(
                        "restore_queries",
                        [variable(Kind::QueryPool, id)]
                            .into_iter()
                            .chain(numbers.map(|number| number.to_string()))
                            .map(Expr::from)
                            .collect(),
                    )
                }
                _ if bytes.is_empty() => continue,
                _ => Expr::call(
                    "restore_buffer",
                    vec![
                        variable(Kind::Buffer, id).into(),
                        part.offset().to_string().into(),
                        self.syntax.uploaded(&bytes)?,
                        bytes.len().to_string().into(),
                    ],
                ),
            };
            self.say(statement);
        }
        Ok(())
    }

    /// Writes a range of a captured memory to the resources that lie in it, or to `only` that one.
    fn upload(&mut self, memory: Id, range: Range<u64>, only: Option<Id>) -> Result<()> {
        let state = &self.tracker.state;
        let (mut statements, mut shared) = (Vec::new(), FxHashSet::default());
        for (id, span) in
            state.buffers_in(memory, range.clone()).filter(|(id, _)| only.is_none_or(|only| only == *id))
        {
            let Some((name, offset)) = self.backing.get(&id) else { continue };
            let (start, end) = (range.start.max(span.start), range.end.min(span.end));
            if shared.insert((name.clone(), start, end)) {
                let data = self.syntax.uploaded(&self.store.bytes(self.trace, memory, start..end)?)?;
                statements.push(Expr::call(
                    "memcpy",
                    vec![
                        format!("{name}.bytes + {}", offset + start - span.start).into(),
                        data,
                        (end - start).to_string().into(),
                    ],
                ));
            }
        }
        for (id, image) in state
            .images_in(memory, range)
            .filter(|(id, image)| image.linear && only.is_none_or(|only| only == *id))
        {
            let Some(((name, _), binding)) = self.backing.get(&id).zip(image.binding) else { continue };
            for plane in image.subresources() {
                let rows: Vec<Vec<u8>> = image
                    .host_rows(plane)
                    .map(|row| {
                        self.store.bytes(
                            self.trace,
                            memory,
                            binding.offset + row.start..binding.offset + row.end,
                        )
                    })
                    .collect::<Result<_>>()?;
                let [_, count, _] = image.grid(plane.aspect, plane.mip);
                let sizes = [rows.first().map_or(0, Vec::len), count as usize, rows.len()]
                    .map(|number| number.to_string().into());
                statements.push(Expr::call(
                    "write_rows",
                    [
                        name.into(),
                        checks::plane(state, id, image, plane, 0),
                        self.syntax.bytes(&rows.concat(), true)?,
                    ]
                    .into_iter()
                    .chain(sizes)
                    .collect(),
                ));
            }
        }
        statements.into_iter().for_each(|statement| self.say(statement));
        Ok(())
    }

    fn call(&mut self, index: u64, mut call: Call, outcome: &Outcome) -> Result<()> {
        let second = portable::normalize(&mut call);
        let made_nothing = call.id.created().is_some() && call.output().is_null();
        match call.id {
            C::vkQueuePresentKHR => self.remark(&format!("End of frame {}", self.tracker.state.frames)),
            C::vkSetDebugUtilsObjectNameEXT | C::vkDebugMarkerSetObjectNameEXT => {
                let id = call.info().id(F::objectHandle).max(call.info().id(F::object));
                if let Some(object) = self.tracker.state.objects.get(&id).filter(|_| self.live.contains(&id))
                {
                    self.remark(&format!(
                        "{} is \"{}\"",
                        variable(object.kind, id),
                        self.tracker.state.label(id)
                    ));
                }
            }
            C::vkBindBufferMemory | C::vkBindImageMemory => self.bind(&call)?,
            C::vkBindBufferMemory2 | C::vkBindImageMemory2 => {
                call.structs(F::pBindInfos).try_for_each(|bind| self.bind(bind))?
            }
            C::vkGetSwapchainImagesKHR => {
                for (_, id) in call.outputs().filter(|(_, id)| !self.live.contains(id)).collect::<Vec<_>>() {
                    let Some((swapchain, _)) = self.tracker.state.swapchains.get(&call.id(F::swapchain))
                    else {
                        continue;
                    };
                    self.forward(
                        index,
                        Call::new(C::vkCreateImage)
                            .with(F::device, call.subject())
                            .with(F::pCreateInfo, swapchain_image_info(swapchain))
                            .with(F::pImage, id),
                    )?;
                    self.bind(&Call::new(C::vkBindImageMemory).with(F::image, id))?;
                }
            }
            C::vkGetBufferDeviceAddress if call.result != UNFINISHED => {
                let id = call.info().id(F::buffer);
                let size = self.tracker.state.buffers.get(&id).map_or(0, |buffer| buffer.size);
                self.syntax.relocates = true;
                self.say(Expr::call(
                    "learn_address",
                    vec![
                        variable(Kind::Buffer, id).into(),
                        format!("{:#x}", call.result).into(),
                        size.to_string().into(),
                    ],
                ));
            }
            _ if call.id.is_host_command() => self.host_command(index, &call)?,
            _ if portable::role(call.id) == Role::Forward && !made_nothing => {
                [call].into_iter().chain(second).try_for_each(|call| self.forward(index, call))?
            }
            _ => {}
        }
        for batch in outcome.batches.iter().filter(|batch| !batch.command_buffers.is_empty()) {
            let list = Expr::braces(
                "(VkCommandBuffer[])",
                batch.command_buffers.iter().map(|id| variable(Kind::CommandBuffer, *id).into()).collect(),
            );
            self.say(Expr::call(
                "submit_and_wait",
                vec![batch.command_buffers.len().to_string().into(), list],
            ));
        }
        self.store.forget(&outcome.ended);
        outcome.ended.iter().for_each(|(kind, id)| self.destroy(*kind, *id));
        Ok(())
    }

    fn destroy(&mut self, kind: Kind, id: Id) {
        if self.live.remove(&id) && !matches!(kind, Kind::CommandBuffer | Kind::DescriptorSet) {
            let function = format!("vkDestroy{kind:?}");
            let function = if matches!(kind, Kind::ShaderEXT | Kind::SamplerYcbcrConversion) {
                format!("FUNCTION({function})")
            } else {
                function
            };
            self.say(Expr::call(&function, vec!["device".into(), variable(kind, id).into(), "NULL".into()]));
        }
        let own = format!("memory_{}", id.0);
        self.backing.remove(&id);
        if self.declared.get("struct memory").is_some_and(|names| names.contains(&own)) {
            self.say(Expr::call("release", vec![own.into()]));
        }
    }

    /// A resource gets memory of its own, unless it is a buffer that overlaps another.
    fn bind(&mut self, bind: &Struct) -> Result<()> {
        let (state, id) = (&self.tracker.state, bind.id(F::buffer).max(bind.id(F::image)));
        let (buffer, image) = (state.buffers.get(&id), state.images.get(&id));
        let binding = buffer.and_then(|buffer| buffer.binding).or(image.and_then(|image| image.binding));
        let span = buffer
            .and_then(|buffer| buffer.span())
            .or(image.filter(|image| image.linear).and_then(|image| image.span()));
        let memory = binding.and_then(|binding| state.memories.get(&binding.memory));
        let host = (span.is_some() && memory.is_some_and(|memory| memory.host_visible)).to_string();
        let (name, offset, statement) = match (binding, memory) {
            _ if self.backing.contains_key(&id) || !self.live.contains(&id) => return Ok(()),
            (Some(binding), Some(memory)) if self.plan.aliased.contains_key(&id) => {
                let name = format!("memory_{}", binding.memory.0);
                let arguments = [
                    format!("&{name}"),
                    memory.size.to_string(),
                    variable(Kind::Buffer, id),
                    binding.offset.to_string(),
                    host,
                ];
                (name, binding.offset, Expr::call("share_memory", arguments.map(Expr::from).into()))
            }
            _ => {
                let (name, kind) =
                    (format!("memory_{}", id.0), if buffer.is_some() { Kind::Buffer } else { Kind::Image });
                let function = format!("{name} = back_{}", if buffer.is_some() { "buffer" } else { "image" });
                (name, 0, Expr::call(&function, vec![variable(kind, id).into(), host.into()]))
            }
        };
        self.declare("struct memory".into(), &name);
        self.backing.insert(id, (name, offset));
        self.say(statement);
        let Some((binding, span)) = binding.zip(span) else { return Ok(()) };
        self.store
            .given(binding.memory, span)
            .into_iter()
            .try_for_each(|range| self.upload(binding.memory, range, Some(id)))
    }

    fn host_command(&mut self, index: u64, call: &Call) -> Result<()> {
        let (source, (bytes, offsets)) = (Id(u64::MAX), portable::host_copy_source(call));
        let commands = portable::host_commands(
            call,
            |image| portable::barrier_aspects(&self.tracker.state, image),
            source,
            &offsets,
        );
        let (buffer, own) = (variable(Kind::Buffer, source), variable(Kind::CommandBuffer, Id(u64::MAX)));
        self.remark(&format!("{} as commands", call.id.name()));
        self.declare("VkBuffer".into(), &buffer);
        self.declare("VkCommandBuffer".into(), &own);
        let data = self.syntax.bytes(&bytes, true)?;
        self.say(Expr::call(&format!("{buffer} = stage"), vec![data, bytes.len().to_string().into()]));
        self.say(format!("{own} = begin_own_commands()").into());
        commands
            .into_iter()
            .try_for_each(|command| self.forward(index, command.with(F::commandBuffer, source)))?;
        self.say("run_own_commands()".into());
        Ok(())
    }

    fn adapt(&mut self, call: &mut Call) {
        let (id, made) = (call.id, call.output());
        let family =
            self.tracker.state.command_buffers.get(&call.subject()).map_or(0, |commands| commands.family);
        call.walk_mut(&mut |owner| portable::map_families(owner, family, &|_| 0));
        for info in call.structs_mut(F::pCreateInfo) {
            match id {
                C::vkCreateBuffer => widening::widen_buffer(
                    info,
                    vk::BufferUsageFlags::TRANSFER_SRC | vk::BufferUsageFlags::TRANSFER_DST,
                ),
                C::vkCreateImage => {
                    self.stated.insert(made, Stated::of(info));
                    widening::widen_image(
                        info,
                        widening::for_reading(info) | vk::ImageUsageFlags::TRANSFER_DST,
                    );
                }
                C::vkCreateImageView => widening::narrow_view(
                    info,
                    self.stated
                        .get(&info.id(F::image))
                        .copied()
                        .filter(|_| self.plan.enabled.features.contains("imagelessFramebuffer")),
                ),
                C::vkCreateFramebuffer => widening::drop_transient(info),
                _ => {}
            }
        }
    }

    fn forward(&mut self, index: u64, mut call: Call) -> Result<()> {
        let skipped =
            match self.plan.attachment_clears.get(&index).filter(|_| call.id == C::vkCmdClearAttachments) {
                Some(verdict) => verdict.map(|colors| keep_valid_attachments(&mut call, colors)).err(),
                None => out_of_bounds(&self.tracker.state, &call, None)
                    .filter(|_| call.id != C::vkCmdClearAttachments),
            };
        if let Some(reason) = skipped {
            self.remark(&format!("Call {index}, {}, is left out: {reason}", call.id.name()));
            return Ok(());
        }
        self.adapt(&mut call);
        let mut made: Vec<String> = Vec::new();
        let mut arguments = Vec::new();
        for (field, value) in call.entries() {
            arguments.push(match field.ty {
                Type::Handle(kind) if field.output => {
                    made = call.ids(field.name).map(|id| variable(kind, id)).collect();
                    made.iter().for_each(|name| self.declare(format!("Vk{kind:?}"), name));
                    if made.len() == 1 || field.shape == Shape::Pointer {
                        format!("&{}", made[0]).into()
                    } else {
                        Expr::from("made")
                    }
                }
                _ => self.syntax.field(field, value, &call)?,
            });
        }
        self.live.extend(call.outputs().map(|(_, id)| id));
        let function = if call.def.providers.is_empty() {
            call.id.name().into()
        } else {
            format!("FUNCTION({})", type_name(call.def))
        };
        let plain = Expr::call(&function, arguments);
        let statement = if call.id.returns_result() && call.id.class() != Class::Command {
            plain.wrapped("MUST(")
        } else {
            plain
        };
        let Some((kind, _)) = call.outputs().next().filter(|_| made.len() > 1) else {
            self.say(statement);
            return Ok(());
        };
        let copies: String =
            made.iter().enumerate().map(|(nth, name)| format!("        {name} = made[{nth}];\n")).collect();
        self.statements.push(format!(
            "    {{\n        Vk{kind:?} made[{}];\n        {};\n{copies}    }}\n",
            made.len(),
            statement.render(8)
        ));
        Ok(())
    }
}
