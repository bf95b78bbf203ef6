//! Inputs that cannot be looked at: acceleration structures, and where a sparse resource's pages are. A command that
//! uses those may be innocent, so the calls that made them stay candidates.

use crate::script::{Act, Script, runs_shaders};
use rustc_hash::FxHashSet;
use vkrepro_api::Id;
use vkrepro_api::view::VkBindSparseInfo;
use vkrepro_tracking::Entry;
use vkrepro_tracking::execute::{Region, Space};
use vkrepro_verify::findings::CallRef;

fn bound(binds: &VkBindSparseInfo) -> impl Iterator<Item = Id> {
    let images =
        binds.image_binds().map(|all| all.image()).chain(binds.image_opaque_binds().map(|all| all.image()));
    images.chain(binds.buffer_binds().map(|all| all.buffer()))
}

/// `sliced` has only the work that the difference can come from.
pub fn makers(sliced: &Script, suspects: &[CallRef]) -> Vec<CallRef> {
    let mut used: Vec<&Region> = Vec::new();
    for list in sliced.lists() {
        // A read through bound state is listed only for the first command that makes it.
        let mut inherited: Vec<&Region> = Vec::new();
        for command in list.commands() {
            let shades = runs_shaders(command.call.id);
            if suspects.iter().any(|suspect| suspect.index == command.index) {
                used.extend(
                    command
                        .reads
                        .iter()
                        .chain(&command.writes)
                        .chain(inherited.drain(..if shades { inherited.len() } else { 0 })),
                );
            } else if shades {
                inherited.extend(&command.reads);
            }
        }
    }
    let is_structure = |region: &Region| region.space == Space::STRUCTURES;
    let traces = used.iter().copied().any(is_structure);
    let builds = sliced.commands().filter(|command| traces && command.writes.iter().any(is_structure));
    let whole =
        |region: &&Region| sliced.wholes.get(&region.resource).map_or(region.resource, |(whole, _)| *whole);
    let resources: FxHashSet<Id> = used.iter().map(whole).collect();
    let binds = sliced.acts.iter().filter_map(|act| {
        let Act::Entry(index, Entry::Call(call)) = act else { return None };
        bound(call.find()?).any(|id| resources.contains(&id)).then(|| CallRef::new(*index, call.id))
    });
    let mut all =
        Vec::from_iter(builds.map(|command| CallRef::new(command.index, command.call.id)).chain(binds));
    all.sort_by_key(|call| call.index);
    all.dedup();
    all.retain(|call| !suspects.contains(call));
    all
}
