//! Writes assertions that hold each struct's table against ash's declaration, on whatever target is being built.

use crate::exceptions::{ASH_SPELLINGS, NEWER_THAN_ASH};
use crate::model::{Layout, Model};
use heck::ToSnakeCase;

/// What ash calls a struct, unless that is newer than ash.
fn name_in_ash<'a>(model: &'a Model, name: &'a str) -> Option<&'a str> {
    let Some(own) = &model.api.types[name].members[0].structure_type else {
        let older = ASH_SPELLINGS.iter().find(|(now, _)| *now == name).map(|(_, older)| *older);
        return (!NEWER_THAN_ASH.contains(&name)).then(|| older.unwrap_or(name));
    };
    // Ash spells a struct as it does its structure type, and prints one that it does not know as a number.
    let known = ash::vk::StructureType::from_raw(model.api.values[model.api.canonical(own)] as i32);
    let known = format!("vk{known:?}").replace('_', "");
    let known_at_all =
        !known.ends_with(|last: char| last.is_ascii_digit()) || known.len() > "vk1000000000".len();
    let older = model
        .api
        .aliases
        .keys()
        .map(String::as_str)
        .find(|alias| alias.eq_ignore_ascii_case(&known) && model.api.canonical(alias) == name);
    known_at_all.then(|| older.unwrap_or(name))
}

fn assertion(name: &str, in_ash: &str, layout: &Layout) -> String {
    let members =
        layout.fields.iter().map(|field| match field.union.as_ref().unwrap_or(&field.name).as_str() {
            "type" => "ty".into(),
            member => member.to_snake_case(),
        });
    format!("same!({name}, {}, {});\n", &in_ash[2..], Vec::from_iter(members).join(" "))
}

pub fn source(model: &Model) -> String {
    let all = model.structs.iter();
    all.filter_map(|(name, layout)| Some(assertion(name, name_in_ash(model, name)?, layout))).collect()
}
