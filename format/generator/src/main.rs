//! Writes the API tables in `format/src/api/generated` from vk.xml. Run it with `make tables`.

mod depends;
mod enums;
mod exceptions;
mod formats;
mod registry;
mod requirements;
mod structs;

use std::{fs, path::PathBuf};

const BANNER: &str = "// Generated from the Vulkan registry by `make tables`. Do not edit.\n";

fn own_file(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(name)
}

fn list(name: &str) -> Vec<String> {
    let text = fs::read_to_string(own_file(name)).unwrap_or_else(|error| panic!("{name}: {error}"));
    text.lines().filter(|line| !line.starts_with('#') && !line.is_empty()).map(String::from).collect()
}

/// Every generated file with its text.
fn generate() -> Vec<(PathBuf, String)> {
    let api = registry::Api::load(&list("extensions.txt"));
    let calls = pinned_calls(&api);
    let tables = structs::Tables::build(&api, &calls);
    let sources = [
        ("calls.rs", tables.calls_source()),
        ("structs.rs", tables.structs_source()),
        ("names.rs", tables.names_source()),
        ("enums.rs", enums::source(&api, tables.enums())),
        ("formats.rs", formats::source(&api)),
        ("providers.rs", requirements::source(&api)),
    ];
    let ids = format!(
        "# A call's id in a trace is its place in this list. `make tables` appends; never reorder.\n{}\n",
        calls.join("\n")
    );
    let path = |name: &str| own_file("../src/api/generated").join(name);
    let mut files: Vec<_> =
        sources.iter().map(|(name, text)| (path(name), format!("{BANNER}{text}"))).collect();
    files.push((own_file("call-ids.txt"), ids));
    files
}

/// The recorded calls: those that already have an id, then any new ones.
fn pinned_calls(api: &registry::Api) -> Vec<String> {
    let mut calls: Vec<String> = list("call-ids.txt").iter().map(|name| api.canonical(name).into()).collect();
    for name in api.commands.keys() {
        if api.is_provided(name) && exceptions::is_recorded(name) && !calls.contains(name) {
            calls.push(name.clone());
        }
    }
    calls
}

fn main() -> std::io::Result<()> {
    generate().into_iter().try_for_each(|(path, text)| fs::write(path, text))
}

#[test]
fn committed_tables_are_fresh() {
    for (path, text) in generate() {
        assert!(fs::read_to_string(&path).unwrap() == text, "{} is stale: run `make tables`", path.display());
    }
}
