//! Calls, pipelines and shaders as text.

use crate::show::calls::laid_out;
use crate::show::pool::{Pool, base64, packed};
use crate::terminal::plain;
use anyhow::Result;
use rspirv::binary::Disassemble;
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value as Json, json};
use std::collections::BTreeMap;
use vkrepro_api::view::*;
use vkrepro_api::{Call, Struct};
use vkrepro_edit::inside::Moment;
use vkrepro_format::container::Trace;
use vkrepro_tracking::Tracker;
use vkrepro_tracking::state::Map;
use vkrepro_tracking::state::State;

/// So much of a command's inline data is listed.
const INLINE_BYTES: usize = 4096;

#[derive(Default)]
pub struct Texts {
    pub calls: FxHashMap<u64, Json>,
    pub samplers: Map<String>,
    /// By id, each with the places of its shaders.
    pub programs: BTreeMap<u64, Json>,
    /// Packed.
    pub shaders: Pool,
}

/// A module, a library, a pipeline or a shader object.
#[derive(Clone, Default)]
struct Program {
    state: String,
    /// Each stage's name and code.
    stages: Vec<(String, std::rc::Rc<[u8]>)>,
}

fn disassembled(code: &[u8]) -> String {
    let words = vkrepro_tracking::state::spirv_words(code);
    // The crate trusts a module further than a stranger's deserves.
    match std::panic::catch_unwind(|| rspirv::dr::load_words(&words).map(|module| module.disassemble())) {
        Ok(Ok(text)) => text.lines().map(|line| plain(line) + "\n").collect(),
        Ok(Err(error)) => format!("; This is not SPIR-V that can be read: {error}"),
        Err(_) => "; This is not SPIR-V that can be read".into(),
    }
}

fn inline_data(call: &Call) -> Option<Json> {
    let pushed = call.find::<PushConstants>().map(|push| (push.offset().into(), push.values()));
    let (offset, bytes): (u64, &[u8]) =
        pushed.or(call.view::<vkCmdUpdateBuffer>().map(|update| (update.dst_offset(), update.data())))?;
    Some(
        json!({ "offset": offset, "bytes": base64(&bytes[..bytes.len().min(INLINE_BYTES)]), "size": bytes.len() }),
    )
}

fn program(state: &State, info: &Struct, known: &Map<Program>) -> Program {
    let mut own = Program { state: laid_out(state, info), stages: Vec::new() };
    info.each(|stage: &VkPipelineShaderStageCreateInfo| {
        let module =
            stage.module().and_then(|id| known.get(&id)?.stages.first()).map(|(_, code)| code.clone());
        let code = module.or(stage.tree().find::<ShaderCode>().map(|own| own.code().into()));
        own.stages.extend(code.map(|code| (format!("{:?}", stage.stage()).to_lowercase(), code)));
    });
    if let Some(shader) = info.view::<ShaderCode>() {
        let stage = info
            .view()
            .map_or(String::new(), |own: &VkShaderCreateInfoEXT| format!("{:?}", own.stage()).to_lowercase());
        own.stages.push((stage, shader.code().into()));
    }
    info.each(|all: &VkPipelineLibraryCreateInfoKHR| {
        for (id, library) in all.libraries().filter_map(|id| Some((id, known.get(&id)?))) {
            own.state += &format!("\nLibrary {id}\n{}", library.state);
            own.stages.extend(library.stages.iter().cloned());
        }
    });
    own
}

fn create_infos(call: &Call) -> Vec<&Struct> {
    match call.typed() {
        Args::vkCreateShaderModule(one) => one.create_info().into_iter().map(View::tree).collect(),
        Args::vkCreateShadersEXT(all) => all.create_infos().map(View::tree).collect(),
        Args::vkCreateGraphicsPipelines(all) => all.create_infos().map(View::tree).collect(),
        Args::vkCreateComputePipelines(all) => all.create_infos().map(View::tree).collect(),
        _ => Vec::new(),
    }
}

impl Texts {
    pub fn read(trace: &Trace, moments: &[Moment]) -> Result<Texts> {
        let wanted: FxHashSet<u64> =
            moments.iter().flat_map(|moment| moment.state.iter().copied().chain([moment.index])).collect();
        let (mut texts, mut tracker, mut programs) =
            (Texts::default(), Tracker::default(), Map::<Program>::default());
        let mut labels: Map<String> =
            moments.iter().flat_map(|moment| &moment.programs).map(|id| (*id, id.to_string())).collect();
        for entry in trace.entries() {
            let (entry, index) = (entry?, tracker.calls);
            tracker.apply(&entry)?;
            let (state, Some(call)) = (&tracker.state, entry.as_call()) else { continue };
            if wanted.contains(&index) {
                let text = json!({ "index": index, "call": call.id.name(), "text": laid_out(state, call), "data": inline_data(call) });
                texts.calls.insert(index, text);
            }
            let ids = if call.id == vkrepro_api::CallId::vkCreateShaderModule {
                vec![call.output()]
            } else {
                call.output_list().collect()
            };
            for (info, id) in create_infos(call).into_iter().zip(ids) {
                programs.insert(id, program(state, info, &programs));
            }
            texts.samplers.extend(
                call.view::<vkCreateSampler>()
                    .and_then(|own| Some((call.output(), laid_out(state, own.create_info().ok()?.tree())))),
            );
            for id in call.inputs().into_iter().filter(|_| call.id.is_annotation()) {
                let name = state.objects.get(&id).and_then(|object| object.name.as_ref());
                labels
                    .get_mut(&id)
                    .zip(name)
                    .into_iter()
                    .for_each(|(label, name)| *label = format!("{id} \"{}\"", plain(name)));
            }
        }
        let mut places = FxHashMap::default();
        for (id, label) in labels {
            let Some(own) = programs.remove(&id) else { continue };
            let mut place = |code: &std::rc::Rc<[u8]>| {
                *places
                    .entry(code.clone())
                    .or_insert_with(|| texts.shaders.add(packed(disassembled(code).as_bytes()).into()))
            };
            let stages = Vec::from_iter(own.stages.iter().map(|(stage, code)| json!([stage, place(code)])));
            texts.programs.insert(id.0, json!({ "name": label, "state": own.state, "stages": stages }));
        }
        Ok(texts)
    }
}
