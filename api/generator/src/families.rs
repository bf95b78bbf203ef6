//! Reads families.txt, and writes one view for each family of structs and calls.

use crate::accessors::{Accessor, Item, Methods};
use crate::model::{Layout, Model};
use crate::tables::variant;
use std::collections::BTreeSet;

struct Family<'a> {
    name: &'a str,
    members: Vec<(&'a str, &'a Layout)>,
    /// Other names of fields, each with the name that the family uses.
    synonyms: Vec<(&'a str, &'a str)>,
}

impl<'a> Family<'a> {
    fn parse(model: &'a Model, line: &'a str) -> Result<Family<'a>, String> {
        let (name, words) = line.split_once(':').ok_or(format!("families.txt: no colon in: {line}"))?;
        let synonyms = words.split_whitespace().filter_map(|word| word.split_once('=')).collect();
        let words: Vec<&str> = words.split_whitespace().filter(|word| !word.contains('=')).collect();
        let members: Vec<_> = match &words[..] {
            ["having", fields @ ..] => {
                let has = |layout: &Layout, name: &str| layout.fields.iter().any(|field| field.name == name);
                model.layouts().filter(|(_, layout)| fields.iter().all(|name| has(layout, name))).collect()
            }
            names => {
                let find = |name: &&str| model.layouts().find(|(own, _)| own == name);
                let unknown = |name: &&str| format!("families.txt: there is no struct or call {name}");
                names.iter().map(|name| find(name).ok_or_else(|| unknown(name))).collect::<Result<_, _>>()?
            }
        };
        if members.is_empty() {
            return Err(format!("families.txt: {name} has no members"));
        }
        Ok(Family { name, members, synonyms })
    }

    fn has(&self, member: &str) -> bool {
        self.members.iter().any(|(name, _)| *name == member)
    }

    fn own_name<'b>(&'b self, field: &'b str) -> &'b str {
        self.synonyms.iter().find(|(other, _)| *other == field).map_or(field, |(_, own)| own)
    }

    fn methods(&self, all: &[Family]) -> Methods {
        let (mut methods, mut done) = (Methods::default(), BTreeSet::new());
        let fields = || self.members.iter().flat_map(|(_, layout)| &layout.fields);
        for name in fields().map(|field| self.own_name(&field.name)).filter(|name| done.insert(*name)) {
            let same = || fields().filter(|field| self.own_name(&field.name) == name);
            let accessors: Vec<Accessor> = same().filter_map(Accessor::of).collect();
            let Some(mut joined) = join(&accessors, all) else { continue };
            let everywhere = accessors.len() == self.members.len();
            joined.optional |= !everywhere;
            let spellings: BTreeSet<&str> = same().map(|field| variant(&field.name)).collect();
            let place = format!("[{}]", Vec::from_iter(spellings).join(" "));
            // A value of the joined type might not fit every member, unless all have that type.
            let settable = everywhere && accessors.iter().all(|one| one.owned() == joined.owned());
            methods.add(name, &place, &joined, true, settable);
        }
        methods
    }
}

/// One type that can show each of these fields.
fn join(accessors: &[Accessor], families: &[Family]) -> Option<Accessor> {
    let first = accessors.first().filter(|first| accessors.iter().all(|one| one.form == first.form))?;
    let items = || accessors.iter().map(|one| &one.item);
    let item = if items().all(|item| *item == first.item) {
        first.item.clone()
    } else if items().all(|item| matches!(item, Item::Handle(_))) {
        Item::Handle(true)
    } else if let Some(wide @ Item::Mask(name, _)) = items().find(|item| matches!(item, Item::Mask(_, true)))
    {
        // A 64-bit mask has the bits of the one that it replaces, in the same places.
        let narrow = Item::Mask(name.trim_end_matches('2').into(), false);
        items().all(|item| item == wide || *item == narrow).then(|| wide.clone())?
    } else {
        let holds =
            |family: &&Family| items().all(|item| matches!(item, Item::View(name) if family.has(name)));
        Item::View(families.iter().filter(holds).min_by_key(|family| family.members.len())?.name.into())
    };
    Some(Accessor { item, form: first.form, optional: accessors.iter().any(|one| one.optional) })
}

/// What may be chained to at least one member.
fn links<'a>(model: &'a Model, family: &Family) -> Vec<&'a String> {
    let heads = |name: &String| model.api.types[name].extends.iter().map(|head| model.api.canonical(head));
    model.structs.keys().filter(|name| heads(name).any(|head| family.has(head))).collect()
}

pub fn source(model: &Model, lines: &[String]) -> Result<String, String> {
    let families = lines.iter().map(|line| Family::parse(model, line)).collect::<Result<Vec<_>, _>>()?;
    let mut source = String::new();
    for family in &families {
        let members: Vec<&str> = family.members.iter().map(|(name, _)| *name).collect();
        source +=
            &format!("family! {{ {} [{}] {} }}\n", family.name, members.join(" "), family.methods(&families));
        let holds_it =
            |other: &&Family| other.name != family.name && members.iter().all(|one| other.has(one));
        for wider in families.iter().filter(holds_it) {
            source += &format!("is_among! {{ {}: {} }}\n", wider.name, family.name);
        }
        for link in links(model, family) {
            source += &format!("impl Extends<{}> for {link} {{}}\n", family.name);
        }
    }
    Ok(source)
}
