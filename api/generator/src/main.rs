//! Writes the API tables and typed views in `api/src/generated` from vk.xml and the lists beside
//! this crate. Run it with `make tables`.

mod abi;
mod accessors;
mod classes;
mod depends;
mod enums;
mod exceptions;
mod families;
mod formats;
mod in_ash;
mod model;
mod registry;
mod requirements;
mod tables;
mod views;

use std::process::ExitCode;
use std::{fs, path::PathBuf};

const BANNER: &str = "// Generated from the Vulkan registry by `make tables`. Do not edit.\n";

fn own_file(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(name)
}

fn list(name: &str) -> Vec<String> {
    let text = fs::read_to_string(own_file(name)).unwrap_or_else(|error| panic!("{name}: {error}"));
    text.lines().filter(|line| !line.starts_with('#') && !line.is_empty()).map(String::from).collect()
}

/// Every generated file with its text. `table` is the lines of calls.txt.
fn generate(api: &registry::Api, table: &[String]) -> Result<Vec<(PathBuf, String)>, String> {
    let classes = classes::parse(api, table)?;
    let calls = pinned_calls(api, &classes)?;
    let model = model::Model::build(api, &calls);
    classes::check(&model, &classes)?;
    let sources = [
        ("calls.rs", tables::calls_source(&model)),
        ("structs.rs", tables::structs_source(&model)),
        ("arms.rs", tables::arms_source(&model)),
        ("in_ash.rs", in_ash::source(&model)),
        ("names.rs", tables::names_source(&model)),
        ("classes.rs", classes::classes_source(&model, &classes)),
        ("groups.rs", classes::groups_source(&classes)),
        ("views.rs", views::source(&model)),
        ("families.rs", families::source(&model, &list("families.txt"))?),
        ("enums.rs", enums::source(api, &model.enums)),
        ("formats.rs", formats::source(api)),
        ("providers.rs", requirements::source(api)),
    ];
    let ids = format!(
        "# A call's id in a trace is its place in this list. `make tables` appends; never reorder.\n{}\n",
        calls.join("\n")
    );
    let path = |name: &str| own_file("../src/generated").join(name);
    let mut files: Vec<_> =
        sources.iter().map(|(name, text)| (path(name), format!("{BANNER}{text}"))).collect();
    files.push((own_file("call-ids.txt"), ids));
    Ok(files)
}

/// The recorded calls: those that already have an id, then any new ones.
fn pinned_calls(api: &registry::Api, classes: &classes::Classes) -> Result<Vec<String>, String> {
    let mut calls: Vec<String> = list("call-ids.txt").iter().map(|name| api.canonical(name).into()).collect();
    if let Some(dropped) = calls.iter().find(|name| !classes.contains_key(*name)) {
        return Err(format!("{dropped} has an id that traces use, so calls.txt must keep it recorded"));
    }
    let new: Vec<String> = classes.keys().filter(|name| !calls.contains(name)).cloned().collect();
    calls.extend(new);
    Ok(calls)
}

fn main() -> ExitCode {
    let write = |(path, text): (PathBuf, String)| {
        fs::write(&path, text).map_err(|error| format!("{}: {error}", path.display()))
    };
    let api = registry::Api::load(&list("extensions.txt"));
    match generate(&api, &list("calls.txt")).and_then(|files| files.into_iter().try_for_each(write)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn api() -> registry::Api {
        registry::Api::load(&list("extensions.txt"))
    }

    #[test]
    fn committed_tables_are_fresh() {
        for (path, text) in generate(&api(), &list("calls.txt")).unwrap() {
            let fresh = fs::read_to_string(&path).unwrap() == text;
            assert!(fresh, "{} is stale: run `make tables`", path.display());
        }
    }

    #[test]
    fn generation_stops_without_any_one_line_of_the_table() {
        let (api, table) = (api(), list("calls.txt"));
        assert!(table.len() > 300);
        for at in 0..table.len() {
            let mut table = table.clone();
            let line = table.remove(at);
            let error = generate(&api, &table).unwrap_err();
            assert!(error.ends_with(line.split(' ').next().unwrap()), "{error}");
        }
    }

    #[test]
    fn a_command_that_names_a_resource_cannot_touch_nothing() {
        let untracked = |line: &String| match line.starts_with("vkCmdCopyImage2 ") {
            true => line.replace("transfer", "nothing"),
            false => line.clone(),
        };
        let error =
            generate(&api(), &list("calls.txt").iter().map(untracked).collect::<Vec<_>>()).unwrap_err();
        assert!(error.contains("vkCmdCopyImage2 names a resource"), "{error}");
    }
}
