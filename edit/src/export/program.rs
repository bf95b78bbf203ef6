//! Follows a trace, and hands each entry to the part that writes its statements.

use super::calls::Calls;
use super::expr::Expr;
use super::listing::Listing;
use super::memory::Memories;
use super::syntax::variable;
use super::{checks, device, restores};
use anyhow::{Result, ensure};
use std::path::Path;
use vkrepro_api::view::{ObjectName, RebuiltCall, vkCreateImage};
use vkrepro_api::{Call, CallId, Class, Id, Kind, Replay, Role};
use vkrepro_format::container::Trace;
use vkrepro_replay::plan::{Plan, Pointers, Upload};
use vkrepro_replay::portable;
use vkrepro_tracking::contents::part_space;
use vkrepro_tracking::state::{Batch, swapchain_image};
use vkrepro_tracking::{Entry, Outcome, Part, Quality, Snapshot, Tracker, UNFINISHED};
use vkrepro_verify::model::Model;

pub(super) const RUNTIME: [(&str, &str); 5] = [
    ("vkrepro_measure.h", include_str!("vkrepro_measure.h")),
    ("vkrepro_compare.h", include_str!("vkrepro_compare.h")),
    ("vkrepro_sketch.h", include_str!("vkrepro_sketch.h")),
    ("vkrepro_device.h", include_str!("vkrepro_device.h")),
    ("vkrepro_check.h", include_str!("vkrepro_check.h")),
];
/// The id of the buffer and the command buffer with which the program does a host command's job.
const OWN: Id = Id(u64::MAX);

pub struct CProgram {
    /// Each source file's name and text.
    pub sources: Vec<(&'static str, String)>,
    /// What the program has to do without.
    pub notes: Vec<String>,
}

/// Replay translates these for each device as it goes, and a program that did so would be no reproducer.
fn refuse_opaque(trace: &Trace) -> Result<()> {
    let all = [
        (CallId::vkCreateAccelerationStructureKHR, "acceleration structures"),
        (CallId::vkCreateRayTracingPipelinesKHR, "ray tracing pipelines"),
        (CallId::vkGetDescriptorSetLayoutSizeEXT, "descriptor buffers"),
        (CallId::vkCreateIndirectCommandsLayoutEXT, "generated commands"),
        (CallId::vkQueueBindSparse, "sparse resources"),
    ];
    let used = Vec::from_iter(
        all.iter().filter(|(call, _)| trace.summary().count(|id| id == *call) > 0).map(|(_, what)| *what),
    );
    anyhow::ensure!(
        used.is_empty(),
        "a C program cannot be made of a trace with {}; `vkrepro reduce` may take those out, or attach the trace itself",
        used.join(" and ")
    );
    Ok(())
}

/// Bulk data goes to files in `data_folder`, which the program looks for in `data/`. `printable`
/// makes a name from the trace fit for the program to print.
pub fn c_program(trace: &Trace, data_folder: &Path, printable: fn(&str) -> String) -> Result<CProgram> {
    refuse_opaque(trace)?;
    let (plan, mut out) = (Plan::new(trace, None)?, Listing::new(data_folder));
    device::create(&mut out, &plan)?;
    device::name_driver(&mut out, trace.summary());
    let mut exporter = Exporter {
        trace,
        plan: &plan,
        pointers: Pointers::find(trace)?,
        host_writes: 0,
        printable,
        tracker: Tracker::default(),
        model: Model::new(trace),
        calls: Calls::new(&plan),
        memories: Memories::new(trace)?,
        out,
    };
    trace.entries().try_for_each(|entry| exporter.entry(entry?))?;
    let summary = trace.summary();
    let main = exporter.out.text(&format!(
        "The Vulkan calls of {}, captured on {} and exported by vkrepro.",
        summary.program().unwrap_or("a program"),
        summary.devices().next().map_or("an unknown device", |info| &info.name)
    ));
    let runtime = RUNTIME.into_iter().map(|(name, text)| (name, text.to_string()));
    Ok(CProgram {
        sources: runtime.chain([("main.c", main)]).collect(),
        notes: exporter.out.notes.into_iter().collect(),
    })
}

struct Exporter<'a> {
    trace: &'a Trace,
    plan: &'a Plan,
    pointers: Pointers,
    host_writes: u64,
    printable: fn(&str) -> String,
    tracker: Tracker,
    /// It knows what went into each result.
    model: Model<'a>,
    calls: Calls<'a>,
    memories: Memories<'a>,
    out: Listing,
}

impl Exporter<'_> {
    fn entry(&mut self, mut entry: Entry) -> Result<()> {
        let index = self.tracker.calls;
        // Stored contents start from the layouts that were in force before them.
        if let Entry::Restore(snapshot) = &entry {
            ensure!(
                !snapshot.parts.iter().any(Part::is_sketch),
                "stored contents do not fit {}",
                snapshot.resource
            );
            let parts = self.load(snapshot)?;
            restores::restore(&mut self.out, &self.tracker, snapshot.resource, parts)?;
        } else if let Entry::Check(snapshot) = &entry {
            self.check(snapshot)?;
        }
        if let Entry::Restore(snapshot) = &mut entry
            && self.tracker.state.query_pools.contains_key(&snapshot.resource)
            && snapshot.parts.iter().any(Part::is_compared)
        {
            self.out
                .notes
                .insert("queries from before the trace have values of their own in the program".into());
            snapshot
                .parts
                .iter_mut()
                .for_each(|part| part.spans = vec![(part.size(), Quality::UNREPEATABLE)]);
        }
        let (outcome, _) = self.tracker.follow(&entry)?;
        self.tracker.contents.clean_all();
        match (&entry, &self.tracker.state) {
            (Entry::Call(call), state) if call.id.class() != Class::Command => {
                self.model.call(state, index, call, &outcome)?
            }
            (Entry::HostWrite(write), state) => self.model.host_write(state, write),
            (Entry::Restore(snapshot), state) => self.model.restore(state, snapshot),
            _ => {}
        }
        match &entry {
            Entry::HostWrite(write) => {
                let state = &self.tracker.state;
                self.memories.written.remember(state, &entry);
                self.memories.mark_texels(write, self.pointers.texels(Upload::HostWrite(self.host_writes)));
                self.host_writes += 1;
                write.ranges().try_for_each(|range| {
                    self.memories.upload(&mut self.out, state, write.memory, range, None)
                })
            }
            Entry::Call(call) => self.call(index, call.clone(), &outcome),
            Entry::Restore(_) | Entry::Check(_) | Entry::ImageFacts(_) | Entry::Fact(_) => Ok(()),
        }
    }

    fn load<'s>(&self, snapshot: &'s Snapshot) -> Result<Vec<(&'s Part, Vec<u8>)>> {
        let load = |part: &'s Part| {
            let fits = part_space(&self.tracker.state, snapshot.resource, part).is_some()
                && part.data.len <= part.size();
            ensure!(fits, "stored contents do not fit {}", snapshot.resource);
            Ok((part, self.trace.load(&part.data)?))
        };
        snapshot.parts.iter().map(load).collect()
    }

    fn check(&mut self, snapshot: &Snapshot) -> Result<()> {
        let (state, id) = (&self.tracker.state, snapshot.resource);
        let label = (self.printable)(&state.label(id));
        for (part, bytes) in self.load(snapshot)?.into_iter().filter(|(_, bytes)| !bytes.is_empty()) {
            let ancestry = self.model.ancestry(state, id, part);
            // The program loads the captured bytes after each check, but no copy can reach samples.
            if !part.is_sketch() && state.images.get(&id).is_none_or(|image| image.samples == 1) {
                self.model.as_captured(state, id, part, &[]);
            }
            let check =
                checks::check(&mut self.out.syntax, &self.tracker, id, &label, (part, &ancestry), &bytes)?;
            check.into_iter().for_each(|check| self.out.say(check));
        }
        Ok(())
    }

    fn call(&mut self, index: u64, mut call: Call, outcome: &Outcome) -> Result<()> {
        let second = portable::rewrite(&mut call)?;
        let made_nothing = call.id.created().is_some() && call.output().is_null();
        if let Some(rebuilt) = call.rebuilt() {
            self.rebuild(index, &call, rebuilt)?;
        } else if call.id.replay() == Replay::Ignore {
            self.remark_on(&call);
        } else if !made_nothing {
            [call].into_iter().chain(second).try_for_each(|call| self.forward(index, call))?;
        }
        outcome
            .batches
            .iter()
            .filter(|batch| !batch.command_buffers.is_empty())
            .for_each(|batch| self.submit(batch));
        self.memories.written.forget(&outcome.ended);
        for &(kind, id) in &outcome.ended {
            self.calls.destroy(&mut self.out, kind, id);
            self.memories.release(&mut self.out, id);
        }
        Ok(())
    }

    fn forward(&mut self, index: u64, call: Call) -> Result<()> {
        self.calls.forward(&mut self.out, &self.tracker.state, index, call)
    }

    fn rebuild(&mut self, index: u64, call: &Call, rebuilt: RebuiltCall<'_>) -> Result<()> {
        use RebuiltCall as R;
        match rebuilt {
            R::vkBindBufferMemory(bind) => self.bind(bind.buffer()),
            R::vkBindImageMemory(bind) => self.bind(bind.image()),
            R::vkBindBufferMemory2(all) => all.bind_infos().try_for_each(|bind| self.bind(bind.buffer())),
            R::vkBindImageMemory2(all) => all.bind_infos().try_for_each(|bind| self.bind(bind.image())),
            R::vkGetSwapchainImagesKHR(get) => call
                .outputs()
                .try_for_each(|(_, id)| self.swapchain_image(index, get.device(), get.swapchain(), id)),
            R::vkGetBufferDeviceAddress(_) if call.result == UNFINISHED || !self.pointers.are_used => Ok(()),
            R::vkGetBufferDeviceAddress(get) => {
                self.learn_address(get.info()?.buffer(), call.result);
                Ok(())
            }
            R::vkCopyImageToImage(_)
            | R::vkCopyMemoryToImage(_)
            | R::vkResetQueryPool(_)
            | R::vkTransitionImageLayout(_) => self.host_command(index, call),
            // The program starts with one device and one queue.
            R::vkCreateDevice(_) | R::vkGetDeviceQueue(_) | R::vkGetDeviceQueue2(_) => Ok(()),
            // Each resource gets memory when it is bound.
            R::vkAllocateMemory(_) => Ok(()),
            // A batch is submitted when the tracker lets it run, which may be later.
            R::vkQueueSubmit(_) | R::vkQueueSubmit2(_) => Ok(()),
            R::vkGetAccelerationStructureDeviceAddressKHR(_)
            | R::vkGetDescriptorEXT(_)
            | R::vkGetDescriptorSetLayoutBindingOffsetEXT(_)
            | R::vkGetDescriptorSetLayoutSizeEXT(_)
            | R::vkGetRayTracingShaderGroupHandlesKHR(_)
            | R::vkQueueBindSparse(_) => anyhow::bail!("{} cannot be exported", call.id.name()),
        }
    }

    /// Some calls that the program does not make help its reader.
    fn remark_on(&mut self, call: &Call) {
        let state = &self.tracker.state;
        if call.id.role() == Role::Present {
            self.out.remark(&format!("End of frame {}", state.frames));
        } else if call.id.role() == Role::Name
            && let Some(id) = call.find().and_then(ObjectName::object_handle)
            && let Some(object) = state.objects.get(&id).filter(|_| self.calls.is_live(id))
        {
            self.out.remark(&format!("{} is \"{}\"", variable(object.kind, id), state.label(id)));
        }
    }

    fn bind(&mut self, id: Id) -> Result<()> {
        if !self.calls.is_live(id) {
            return Ok(());
        }
        self.memories.bind(&mut self.out, &self.tracker.state, id, &self.plan.aliased)
    }

    /// There is no swapchain, so an ordinary image stands for each of its own.
    fn swapchain_image(&mut self, index: u64, device: Id, swapchain: Id, id: Id) -> Result<()> {
        let Some(info) = self.tracker.state.swapchain_info(swapchain).filter(|_| !self.calls.is_live(id))
        else {
            return Ok(());
        };
        let create = vkCreateImage::default().with_device(device).with_create_info(swapchain_image(info));
        self.forward(index, create.with_image(Some(id)).into())?;
        self.bind(id)
    }

    fn learn_address(&mut self, buffer: Id, address: u64) {
        let size = self.tracker.state.buffers.get(&buffer).map_or(0, |buffer| buffer.size);
        self.out.syntax.relocates = true;
        let arguments = [variable(Kind::Buffer, buffer), format!("{address:#x}"), size.to_string()];
        self.out.call("learn_address", arguments.map(Expr::from).into());
    }

    fn submit(&mut self, batch: &Batch) {
        let names = batch.command_buffers.iter().map(|id| variable(Kind::CommandBuffer, *id).into());
        let list = Expr::braces("(VkCommandBuffer[])", names.collect());
        self.out.call("submit_and_wait", vec![Expr::number(batch.command_buffers.len()), list]);
    }

    fn host_command(&mut self, index: u64, call: &Call) -> Result<()> {
        let (bytes, offsets) = portable::host_copy_bytes(call)?;
        let aspects = |image| portable::barrier_aspects(&self.tracker.state, image);
        let commands = portable::queue_commands(call, aspects, OWN, &offsets)?;
        let (buffer, command_buffer) = (variable(Kind::Buffer, OWN), variable(Kind::CommandBuffer, OWN));
        self.out.remark(&format!("{} as commands", call.id.name()));
        self.out.declare("VkBuffer", &buffer);
        self.out.declare("VkCommandBuffer", &command_buffer);
        let data = self.out.syntax.bytes(&bytes, true)?;
        self.out.call(&format!("{buffer} = stage"), vec![data, Expr::number(bytes.len())]);
        self.out.say(format!("{command_buffer} = begin_own_commands()").into());
        for mut command in commands {
            command.set_subject(OWN);
            self.forward(index, command)?;
        }
        self.out.say("run_own_commands()".into());
        Ok(())
    }
}
