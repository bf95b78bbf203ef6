//! Flattens the parsed registry into maps, keeping what the core and our extensions provide.

use crate::depends;
use std::collections::{BTreeMap, BTreeSet};
use vulkan_registry as xml;

/// A struct member or a call's parameter.
#[derive(Clone, Default)]
pub struct Member {
    pub name: String,
    pub base: String,
    /// The declaration without its type and name: `const`, stars and array bounds.
    pub decoration: String,
    pub len: Option<String>,
    pub optional: bool,
    pub optional_elements: bool,
    pub unvalidated: bool,
    pub any_handle: bool,
    pub strided: bool,
    pub structure_type: Option<String>,
    pub limit: Option<String>,
    /// For a union, the member that says which arm holds; for an arm, the values under which it does.
    pub selector: Option<String>,
    pub selection: Option<String>,
}

#[derive(Default)]
pub struct Type {
    pub category: String,
    pub members: Vec<Member>,
    pub extends: Vec<String>,
    /// For a bitmask, the enum of its bits; for a handle, its `VkObjectType`.
    pub related: Option<String>,
    pub wide: bool,
    /// It is a handle that is a pointer.
    pub dispatchable: bool,
}

pub struct Command {
    pub returns: String,
    pub params: Vec<Member>,
}

/// A core version or an extension.
pub struct Provider {
    pub name: String,
    pub instance: bool,
    pub depends: String,
    pub promoted_to: Option<String>,
    blocks: Vec<xml::Require>,
    number: i64,
}

#[derive(Default)]
pub struct Api {
    pub types: BTreeMap<String, Type>,
    pub commands: BTreeMap<String, Command>,
    pub aliases: BTreeMap<String, String>,
    pub values: BTreeMap<String, i64>,
    /// The value names of each enum.
    pub enums: BTreeMap<String, BTreeSet<String>>,
    /// The value names that a version or extension adds to an enum.
    pub added: BTreeSet<String>,
    pub providers: Vec<Provider>,
    /// For each name as spelled, the providers that declare it.
    pub declared_by: BTreeMap<String, BTreeSet<usize>>,
    provided_by: BTreeMap<String, BTreeSet<usize>>,
    pub formats: Vec<xml::Format>,
    pub capabilities: Vec<xml::SpirvCapability>,
    pub spirv_extensions: Vec<xml::SpirvExtension>,
}

/// The payloads of one variant in a list of the parser's content enums.
macro_rules! each {
    ($list:expr, $variant:path) => {
        $list.iter().filter_map(|item| match item {
            $variant(inner) => Some(inner),
            #[allow(unreachable_patterns)]
            _ => None,
        })
    };
}
pub(crate) use each;

macro_rules! member {
    ($source:expr, $content:ident) => {
        Member {
            name: each!($source.contents, xml::$content::Name).cloned().collect(),
            base: each!($source.contents, xml::$content::Type).cloned().collect(),
            decoration: each!($source.contents, xml::$content::Text).cloned().collect(),
            len: $source.altlen.clone().or($source.len.clone()),
            optional: $source.optional.as_deref().is_some_and(|text| text.starts_with("true")),
            optional_elements: $source.optional.as_deref().is_some_and(|text| text.ends_with(",true")),
            unvalidated: $source.noautovalidity.is_some(),
            any_handle: $source.objecttype.is_some(),
            ..Member::default()
        }
    };
}

fn for_vulkan(api: &Option<String>) -> bool {
    api.as_deref().is_none_or(|list| list.split(',').any(|name| name == "vulkan"))
}

fn number(text: &str) -> Option<i64> {
    text.strip_prefix("0x").map_or_else(|| text.parse().ok(), |hex| i64::from_str_radix(hex, 16).ok())
}

fn value_of(value: &Option<String>, bit: &Option<String>) -> Option<i64> {
    value.as_deref().and_then(number).or(bit.as_deref().and_then(number).map(|bit| 1 << bit))
}

impl Api {
    pub fn load(extensions: &[String]) -> Api {
        let registry = xml::Registry::vk();
        let mut api = Api::default();
        let mut others = Vec::new();
        each!(registry.contents, xml::RegistryContent::Feature).for_each(|version| api.add_version(version));
        each!(registry.contents, xml::RegistryContent::Enums).for_each(|group| api.add_enum(group));
        for content in &registry.contents {
            match content {
                xml::RegistryContent::Types(all) => {
                    each!(all.contents, xml::TypesContent::Type).for_each(|one| api.add_type(one));
                }
                xml::RegistryContent::Commands(all) => {
                    each!(all.contents, xml::CommandsContent::Command).for_each(|one| api.add_command(one));
                }
                xml::RegistryContent::Extensions(all) => {
                    others.extend(each!(all.contents, xml::ExtensionsContent::Extension).map(extension));
                }
                xml::RegistryContent::Formats(all) => {
                    api.formats.extend(each!(all.contents, xml::FormatsContent::Format).cloned());
                }
                xml::RegistryContent::SpirvCapabilities(all) => api
                    .capabilities
                    .extend(each!(all.contents, xml::SpirvCapabilitiesContent::SpirvCapability).cloned()),
                xml::RegistryContent::SpirvExtensions(all) => api
                    .spirv_extensions
                    .extend(each!(all.contents, xml::SpirvExtensionsContent::SpirvExtension).cloned()),
                _ => {}
            }
        }
        let blocks = api.providers.iter().chain(&others).map(|one| (one.number, one.blocks.clone()));
        for (number, blocks) in blocks.collect::<Vec<_>>() {
            blocks.iter().for_each(|block| api.add_values(number, block));
        }
        for name in extensions {
            let at = others.iter().position(|one| one.name[3..] == *name);
            api.providers.push(others.remove(at.unwrap_or_else(|| panic!("no extension {name}"))));
        }
        api.index_providers();
        api
    }

    pub fn canonical<'a>(&'a self, name: &'a str) -> &'a str {
        self.aliases.get(name).map_or(name, |target| self.canonical(target))
    }

    pub fn provider(&self, name: &str) -> Option<usize> {
        self.providers.iter().position(|provider| provider.name == name)
    }

    pub fn is_provided(&self, name: &str) -> bool {
        self.provided_by.contains_key(name)
    }

    /// The providers of any spelling of `name`, as source text; empty for Vulkan 1.0.
    pub fn providers_of(&self, name: &str) -> String {
        match self.provided_by.get(name) {
            Some(set) if !set.contains(&0) => format!("&{:?}", Vec::from_iter(set)),
            _ => "&[]".into(),
        }
    }

    /// The other names that our extensions give to `name`.
    pub fn spellings<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a str> {
        let declared = self.aliases.keys().filter(|alias| self.declared_by.contains_key(*alias));
        declared.map(String::as_str).filter(move |alias| self.canonical(alias) == name)
    }

    fn add_version(&mut self, feature: &xml::Feature) {
        if !for_vulkan(&feature.api) {
            return;
        }
        let name = depends::whole_version(feature.name.as_deref().unwrap());
        let at = self.provider(&name).unwrap_or_else(|| {
            let depends = String::new();
            self.providers.push(Provider {
                name,
                instance: false,
                depends,
                promoted_to: None,
                blocks: vec![],
                number: 0,
            });
            self.providers.len() - 1
        });
        self.providers[at].blocks.extend(each!(feature.contents, xml::FeatureContent::Require).cloned());
    }

    fn add_enum(&mut self, group: &xml::Enums) {
        let names = self.enums.entry(group.name.clone().unwrap()).or_default();
        for entry in each!(group.contents, xml::EnumsContent::Enum).filter(|entry| for_vulkan(&entry.api)) {
            let name = entry.name.clone().unwrap();
            if let Some(value) = value_of(&entry.value, &entry.bitpos) {
                self.values.insert(name.clone(), value);
                names.insert(name);
            } else if let Some(alias) = &entry.alias {
                self.aliases.insert(name, alias.clone());
            }
        }
    }

    fn add_values(&mut self, extension: i64, block: &xml::Require) {
        for entry in each!(block.contents, xml::RequireContent::Enum).filter(|entry| for_vulkan(&entry.api)) {
            let (Some(name), Some(extends)) = (entry.name.clone(), &entry.extends) else { continue };
            if let Some(alias) = &entry.alias {
                self.aliases.insert(name, alias.clone());
                continue;
            }
            let value = value_of(&entry.value, &entry.bitpos).unwrap_or_else(|| {
                let extension = entry.extnumber.as_deref().and_then(number).unwrap_or(extension);
                let offset = entry.offset.as_deref().and_then(number).unwrap();
                (1_000_000_000 + (extension - 1) * 1000 + offset) * if entry.dir.is_some() { -1 } else { 1 }
            });
            self.values.insert(name.clone(), value);
            self.added.insert(name.clone());
            self.enums.entry(extends.clone()).or_default().insert(name);
        }
    }

    fn add_type(&mut self, source: &xml::Type) {
        if !for_vulkan(&source.api) {
            return;
        }
        let inner_name = || each!(source.contents, xml::TypeContent::Name).cloned().collect();
        let name = source.name.clone().unwrap_or_else(inner_name);
        if let Some(alias) = &source.alias {
            self.aliases.insert(name, alias.clone());
            return;
        }
        let members = each!(source.contents, xml::TypeContent::Member).filter(|one| for_vulkan(&one.api));
        let members = members.map(|one| {
            let mut member = member!(one, MemberContent);
            if let Some(bound) = each!(one.contents, xml::MemberContent::Enum).next() {
                member.decoration = format!("[{}]", self.values.get(bound).unwrap_or(&0));
            }
            let (selector, selection) = (one.selector.clone(), one.selection.clone());
            Member {
                structure_type: one.values.clone(),
                limit: one.limittype.clone(),
                selector,
                selection,
                ..member
            }
        });
        let parsed = Type {
            category: source.category.clone().unwrap_or_default(),
            members: members.collect(),
            extends: source.structextends.iter().flat_map(|list| list.split(',')).map(String::from).collect(),
            related: source.objtypeenum.clone().or(source.bitvalues.clone()).or(source.requires.clone()),
            wide: each!(source.contents, xml::TypeContent::Type).any(|base| base == "VkFlags64"),
            dispatchable: each!(source.contents, xml::TypeContent::Type)
                .any(|base| base == "VK_DEFINE_HANDLE"),
        };
        self.types.insert(name, parsed);
    }

    fn add_command(&mut self, source: &xml::Command) {
        if let (Some(name), Some(alias)) = (&source.name, &source.alias) {
            self.aliases.insert(name.clone(), alias.clone());
        } else if for_vulkan(&source.api) {
            let proto = each!(source.contents, xml::CommandContent::Proto).next().unwrap();
            let params =
                each!(source.contents, xml::CommandContent::Param).filter(|one| for_vulkan(&one.api));
            let command = Command {
                returns: each!(proto.contents, xml::ProtoContent::Type).cloned().collect(),
                params: params
                    .map(|one| Member { strided: one.stride.is_some(), ..member!(one, ParamContent) })
                    .collect(),
            };
            self.commands.insert(each!(proto.contents, xml::ProtoContent::Name).cloned().collect(), command);
        }
    }

    fn index_providers(&mut self) {
        let mut declarations = Vec::new();
        for (index, provider) in self.providers.iter().enumerate() {
            for block in provider.blocks.iter().filter(|block| for_vulkan(&block.api)) {
                let options = depends::alternatives(block.depends.as_deref().unwrap_or(""));
                if !options.iter().any(|all| all.iter().all(|name| self.provider(name).is_some())) {
                    continue;
                }
                declarations.extend(block.contents.iter().filter_map(|item| match item {
                    xml::RequireContent::Type(one) | xml::RequireContent::Command(one) => {
                        Some((one.name.clone()?, index))
                    }
                    xml::RequireContent::Enum(one) => Some((one.name.clone()?, index)),
                    _ => None,
                }));
            }
        }
        for (name, index) in declarations {
            self.provided_by.entry(self.canonical(&name).into()).or_default().insert(index);
            self.declared_by.entry(name).or_default().insert(index);
        }
    }
}

fn extension(source: &xml::Extension) -> Provider {
    let supported = for_vulkan(&source.supported);
    Provider {
        name: source.name.clone().unwrap(),
        instance: source.typ.as_deref() == Some("instance"),
        depends: source.depends.clone().unwrap_or_default(),
        promoted_to: source.promotedto.clone(),
        blocks: each!(source.contents, xml::ExtensionContent::Require)
            .filter(|_| supported)
            .cloned()
            .collect(),
        number: source.number.as_deref().and_then(number).unwrap(),
    }
}
