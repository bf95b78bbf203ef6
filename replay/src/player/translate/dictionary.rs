//! Each descriptor that the program asked for, in the capturing driver's form and in this one's.

use super::site::Site;
use super::structures::Structures;
use crate::error::Result;
use crate::player::addresses::Addresses;
use ash::vk::DescriptorType as D;
use rustc_hash::FxHashMap;
use std::rc::Rc;
use vkrepro_api::view::*;
use vkrepro_tracking::state::described_bytes;

#[derive(Default)]
pub struct Dictionary {
    by_type: FxHashMap<D, Forms>,
    asked: u64,
    /// How many changes of addresses the relocated forms allow for.
    changes: u64,
}

/// Ours, after how many were asked for before it.
type Own = (u64, Rc<[u8]>);

#[derive(Default)]
struct Forms {
    captured_bytes: usize,
    captured: FxHashMap<Box<[u8]>, Own>,
    /// A descriptor may hold an address, which is then relocated on its way into a buffer.
    relocated: FxHashMap<Box<[u8]>, Own>,
}

impl Forms {
    fn add_relocated(
        relocated: &mut FxHashMap<Box<[u8]>, Own>,
        addresses: &Addresses,
        captured: &[u8],
        own: &Own,
    ) {
        let moved = addresses.relocated(captured);
        if moved != captured {
            relocated.insert(moved.into(), own.clone());
        }
    }
}

impl Dictionary {
    /// One that names what this replay does not have is left out.
    pub fn learn(
        &mut self,
        site: &mut Site<'_, '_, '_>,
        structures: &Structures,
        get: &vkGetDescriptorEXT,
    ) -> Result<()> {
        let (mut own, info) = (get.clone(), get.descriptor_info()?);
        let size = site.sizes().descriptor_bytes(info.ty());
        if let Some(captured) = described_bytes(info).map(|bytes| bytes.address()) {
            let Ok(address) = site.own_address(captured) else { return Ok(()) };
            own.tree_mut().each_mut(|bytes: &mut VkDescriptorAddressInfoEXT| bytes.set_address(address));
            warn_if_misaligned(site, info.ty(), [captured, address]);
        } else if let Some(captured) = info.acceleration_structure().filter(|address| *address != 0) {
            let Some(address) = structures.own_address(captured) else { return Ok(()) };
            own.descriptor_info_mut()?.set_acceleration_structure(Some(address));
        }
        if size == 0 || get.descriptor().is_empty() {
            return Ok(());
        }
        self.asked += 1;
        let own = (
            self.asked,
            site.commands.objects.ask(&own.with_descriptor(vec![0; size as usize]).into())?.into(),
        );
        let forms = self.by_type.entry(info.ty()).or_default();
        Forms::add_relocated(&mut forms.relocated, site.commands.addresses, get.descriptor(), &own);
        forms.captured_bytes = get.descriptor().len();
        forms.captured.insert(get.descriptor().into(), own);
        Ok(())
    }

    /// Comes before lookups.
    pub fn allow_for(&mut self, addresses: &Addresses) {
        if std::mem::replace(&mut self.changes, addresses.changes()) != addresses.changes() {
            for Forms { captured, relocated, .. } in self.by_type.values_mut() {
                let mut all = Vec::from_iter(captured.iter());
                all.sort_unstable_by_key(|(_, own)| own.0);
                all.into_iter()
                    .for_each(|(bytes, own)| Forms::add_relocated(relocated, addresses, bytes, own));
            }
        }
    }

    /// Ours for the descriptor that `bytes` start with. Where several types have such bytes, the longest counts, and then the latest.
    pub fn find(&self, kinds: &[D], bytes: &[u8]) -> Option<&[u8]> {
        let found = kinds.iter().filter_map(|kind| {
            let forms = self.by_type.get(kind)?;
            let key = bytes.get(..forms.captured_bytes)?;
            let (asked, own) = forms.relocated.get(key).or_else(|| forms.captured.get(key))?;
            Some((key.iter().rposition(|byte| *byte != 0), *asked, own))
        });
        found.max_by_key(|(length, asked, _)| (*length, *asked)).map(|(.., own)| &**own)
    }
}

fn warn_if_misaligned(site: &mut Site<'_, '_, '_>, kind: D, [captured, own]: [u64; 2]) {
    let alignment = crate::plan::offset_alignment(site.commands.adapter.profile(), kind);
    if let (Ok((id, _)), false) = (site.find(captured), own.is_multiple_of(alignment)) {
        let name = site.state.label(id);
        site.commands.notes.depart(
            id,
            format!("a descriptor buffer names {name} at an offset that is finer than this device allows"),
        );
    }
}
