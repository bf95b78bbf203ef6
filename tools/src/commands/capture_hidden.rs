//! What the layer hid from a program that then failed, the likeliest cause first.

use crate::terminal::{plain, some_of};
use std::collections::BTreeSet;
use std::path::PathBuf;

const MOST_SHOWN: usize = 3;
/// What programs cannot do without, where they use it at all.
const WHOLE_FEATURES: [&str; 3] = ["video", "protected", "external"];

fn ranked(names: BTreeSet<String>, is_in_program: impl Fn(&str) -> bool) -> Vec<String> {
    let mut all = Vec::from_iter(names);
    all.sort_by_cached_key(|name| {
        let author = ["VK_KHR_", "VK_EXT_"].iter().position(|prefix| name.starts_with(prefix));
        let is_of_vendor = author.is_none() && name.starts_with("VK_");
        let is_essential = WHOLE_FEATURES.iter().any(|word| name.contains(word));
        (!is_in_program(name), is_of_vendor, !is_essential, author.unwrap_or(usize::MAX))
    });
    all
}

/// `hidden` has each executable with what it was not shown.
pub fn mention(hidden: &[(PathBuf, Vec<String>)]) {
    let paths = BTreeSet::from_iter(hidden.iter().map(|(program, _)| program).filter(|path| path.is_file()));
    let programs = Vec::from_iter(paths.into_iter().filter_map(|path| std::fs::read(path).ok()));
    // A program has the name of an extension that it looks for.
    let is_in_program =
        |name: &str| programs.iter().any(|bytes| memchr::memmem::find(bytes, name.as_bytes()).is_some());
    let names = ranked(hidden.iter().flat_map(|(_, names)| names.clone()).collect(), is_in_program);
    if !names.is_empty() {
        say!(
            "if the program fails only under capture, it may need what vkrepro hides because it cannot replay it: {}",
            plain(&some_of(&names, MOST_SHOWN))
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_the_program_names_comes_first_and_other_vendors_extensions_last() {
        let wanted = [
            "VK_NV_named",
            "VK_KHR_video_queue",
            "protectedMemory",
            "VK_KHR_plain",
            "VK_EXT_plain",
            "VK_AMD_plain",
        ];
        assert_eq!(ranked(wanted.map(String::from).into(), |name| name == "VK_NV_named"), wanted);
    }
}
