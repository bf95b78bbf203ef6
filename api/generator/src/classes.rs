//! Reads calls.txt, and writes each call's class and the enums that sort calls by what they touch.

use crate::model::{Element, Layout, Model};
use crate::registry::Api;
use heck::ToUpperCamelCase;
use std::collections::BTreeMap;

/// The values of `touches` that have no enum of calls.
const UNTRACKED: [&str; 2] = ["Nothing", "Lifetime"];
/// Handles behind which there are contents.
const RESOURCES: [&str; 6] = ["Buffer", "BufferView", "Image", "ImageView", "QueryPool", "DescriptorSet"];

/// The columns of a recorded call, as the names of enum variants.
pub struct Class {
    order: String,
    role: String,
    replay: String,
    touches: String,
}

/// The recorded calls.
pub type Classes = BTreeMap<String, Class>;

/// Fails unless the lines name exactly the calls that are provided.
pub fn parse(api: &Api, lines: &[String]) -> Result<Classes, String> {
    let mut rows = BTreeMap::new();
    for line in lines {
        let (name, class) = match line.split_whitespace().collect::<Vec<_>>()[..] {
            [name, "unrecorded"] => (name, None),
            [name, order, role, replay, touches] => {
                let [order, role, replay, touches] =
                    [order, role, replay, touches].map(str::to_upper_camel_case);
                (name, Some(Class { order, role, replay, touches }))
            }
            _ => return Err(format!("calls.txt: this line does not have five columns: {line}")),
        };
        if !api.commands.contains_key(name) || !api.is_provided(name) {
            return Err(format!("calls.txt: {name} is not the core name of a call that is provided"));
        }
        if rows.insert(name, class).is_some() {
            return Err(format!("calls.txt: {name} has two lines"));
        }
    }
    let provided = api.commands.keys().map(String::as_str).filter(|name| api.is_provided(name));
    let missing: Vec<&str> = provided.filter(|name| !rows.contains_key(name)).collect();
    if !missing.is_empty() {
        return Err(format!("calls.txt does not say what these calls do: {}", missing.join(" ")));
    }
    Ok(rows.into_iter().filter_map(|(name, class)| Some((name.into(), class?))).collect())
}

fn names_resource(model: &Model, layout: &Layout) -> bool {
    layout.fields.iter().any(|field| match &field.element {
        Element::Handle(kind) => RESOURCES.contains(&kind.as_str()),
        Element::Struct(inner) => names_resource(model, &model.structs[inner]),
        _ => false,
    })
}

/// Fails on a command that names a resource and is said to leave it alone.
pub fn check(model: &Model, classes: &Classes) -> Result<(), String> {
    for (name, layout) in &model.calls {
        let class = &classes[*name];
        if class.order == "Command" && UNTRACKED.contains(&&*class.touches) && names_resource(model, layout) {
            return Err(format!("calls.txt: {name} names a resource, so it cannot touch nothing"));
        }
    }
    Ok(())
}

pub fn classes_source(model: &Model, classes: &Classes) -> String {
    let mut source = String::from("use crate::class::{Class, Replay, Role};\n");
    source += &format!("pub static CLASSES: [(Class, Role, Replay); {}] = [\n", model.calls.len());
    for (name, _) in &model.calls {
        let Class { order, role, replay, .. } = &classes[*name];
        source += &format!("(Class::{order}, Role::{role}, Replay::{replay}), // {name}\n");
    }
    source + "];\n"
}

pub fn groups_source(classes: &Classes) -> String {
    let mut groups = BTreeMap::<&str, Vec<&str>>::new();
    classes.iter().for_each(|(name, class)| groups.entry(&class.touches).or_default().push(name));
    let [nothing, lifetime] = UNTRACKED.map(|group| groups.remove(group).unwrap_or_default().join(" "));
    let group = |(name, calls): (&&str, &Vec<&str>)| format!("{name}({name}Call): {};\n", calls.join(" "));
    let rebuilt = classes.iter().filter(|(_, class)| class.replay == "Rebuild").map(|(name, _)| &**name);
    format!(
        "all_calls! {{ {} }}\nrebuilt_calls! {{ {} }}\ntouches! {{\n[{nothing}]\n[{lifetime}]\n{}}}\n",
        classes.keys().map(String::as_str).collect::<Vec<_>>().join(" "),
        rebuilt.collect::<Vec<_>>().join(" "),
        groups.iter().map(group).collect::<String>()
    )
}
