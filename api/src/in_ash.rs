//! Fails the build on any target where a table's size or offset is not that of ash's struct.

// Ash marks the layers of a device so.
#![allow(deprecated)]

use crate::structs;
use ash::vk;
use std::mem::offset_of;

macro_rules! same {
    ($table:ident, $in_ash:ident, $($member:ident)*) => {
        const _: () = {
            let (table, offsets) = (&structs::$table, [$(offset_of!(vk::$in_ash, $member)),*]);
            assert!(table.size as usize == size_of::<vk::$in_ash>() && table.fields.len() == offsets.len());
            let mut at = 0;
            while at < offsets.len() {
                assert!(table.fields[at].offset as usize == offsets[at]);
                at += 1;
            }
        };
    };
}

include!("generated/in_ash.rs");
