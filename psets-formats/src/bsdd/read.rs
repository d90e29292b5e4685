//! Gathers a dictionary's class properties into sets.

use std::collections::{HashMap, HashSet};

use psets_core::entity::{Entity, EntityType, IfcMaterial};
use psets_core::measure::DataType;
use psets_core::text::fold;
use psets_core::{Applicability, Diagnostics, Release};

use super::field::{self, InLanguage};
use super::language;
use crate::draft::{Draft, Found, Named};
use crate::field::Demands;
use crate::json::{Node, Value};

/// The keys of the model's first version follow those of the second.
const CLASSES: &[&str] = &["Classes", "Classifications"];
const CLASS_PROPERTIES: &[&str] = &["ClassProperties", "ClassificationProperties"];
const CODE: &[&str] = &["DictionaryCode", "DomainCode"];

pub(crate) fn is_dictionary(root: &Node) -> bool {
    [CLASSES, CODE, &["OrganizationCode"]].concat().iter().any(|key| root.get(key).is_some())
}

/// The text under the first of these keys that has any.
pub(super) fn text(node: &Node, keys: &[&str]) -> Option<String> {
    keys.iter().find_map(|key| node.get(key)?.text())
}

/// The array under the first of these keys. A lone value counts as an array of one.
pub(super) fn list<'a>(node: &'a Node, keys: &[&str]) -> &'a [Node] {
    match keys.iter().find_map(|key| node.get(key)) {
        Some(Node { value: Value::Array(items), .. }) => items,
        other => other.map_or(&[], std::slice::from_ref),
    }
}

/// An array's items in the order of their `SortNumber`s.
pub(super) fn sorted(nodes: &[Node]) -> Vec<&Node> {
    let mut nodes: Vec<_> = nodes.iter().collect();
    nodes.sort_by_cached_key(|node| text(node, &["SortNumber"]).and_then(|it| it.parse().ok()).unwrap_or(i64::MAX));
    nodes
}

/// Codes are the same in any letter case.
pub(super) fn code(node: &Node, key: &str) -> Option<String> {
    text(node, &[key]).map(|code| fold(&code))
}

/// Where a dictionary has the names that models use.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Names {
    InCodes,
    /// psets 0.1.0 wrote them as the `Name` or the `Value`, and a shortened form without spaces as the `Code`.
    InLabels,
}

impl Names {
    /// Only psets 0.1.0 wrote an IFC data type for every property, and groups whose properties have no `SortNumber`.
    fn of(root: &Node) -> Self {
        let has_ifc_type =
            |property| text(property, &["PhysicalQuantity"]).is_some_and(|name| DataType::from_name(&name).is_some());
        let is_unsorted_group = |class| {
            let is_unsorted = |usage: &Node| usage.get("Code").is_some() && usage.get("SortNumber").is_none();
            is_group(class) && list(class, CLASS_PROPERTIES).iter().all(is_unsorted)
        };
        let classes = list(root, CLASSES);
        let is_first_version = !classes.is_empty()
            && classes.iter().all(is_unsorted_group)
            && list(root, &["Properties"]).iter().all(has_ifc_type);
        if is_first_version { Self::InLabels } else { Self::InCodes }
    }

    /// What models call a property or a value, whose label is under `label_key`.
    pub(super) fn in_models(self, node: &Node, label_key: &str) -> Option<String> {
        text(node, &if self == Self::InCodes { ["Code", label_key] } else { [label_key, "Code"] })
    }
}

fn is_group(class: &Node) -> bool {
    code(class, "ClassType").is_some_and(|kind| kind == "groupofproperties")
}

#[derive(Debug)]
pub(crate) struct Dictionary {
    root: Node,
    /// Positions by code.
    classes: HashMap<String, usize>,
    properties: HashMap<String, usize>,
    language: Option<String>,
    names: Names,
}

impl Dictionary {
    pub(crate) fn new(root: Node) -> Self {
        let index = |keys| {
            let nodes = list(&root, keys).iter().enumerate().rev();
            nodes.filter_map(|(at, node)| Some((code(node, "Code")?, at))).collect()
        };
        let language = text(&root, &["LanguageIsoCode"]).and_then(|code| language::tag(&code));
        Self { classes: index(CLASSES), properties: index(&["Properties"]), language, names: Names::of(&root), root }
    }

    pub(crate) fn is_translation(&self) -> bool {
        code(&self.root, "LanguageOnly").is_some_and(|truth| truth == "true")
    }

    pub(crate) fn translates(&self, other: &Self) -> bool {
        let identity = |it: &Self| (code(&it.root, "OrganizationCode"), text(&it.root, CODE));
        self.is_translation() && !other.is_translation() && identity(self) == identity(other)
    }

    fn language(&self) -> &str {
        self.language.as_deref().unwrap_or("en")
    }

    fn class(&self, code: &str) -> Option<&Node> {
        list(&self.root, CLASSES).get(*self.classes.get(code)?)
    }

    fn property(&self, code: &str) -> Option<&Node> {
        list(&self.root, &["Properties"]).get(*self.properties.get(code)?)
    }

    /// What it says of a property in a class.
    fn source(&self, class: &str, property: &str) -> InLanguage<'_> {
        let is_wanted = |usage: &&Node| code(usage, "PropertyCode").is_some_and(|code| code == property);
        let usage = self.class(class).and_then(|class| list(class, CLASS_PROPERTIES).iter().find(is_wanted));
        InLanguage { language: self.language(), names: self.names, property: self.property(property), usage }
    }
}

pub(crate) fn read(dictionary: &Dictionary, translations: &[&Dictionary], report: &mut Diagnostics) -> Vec<Found> {
    let mut reader = Reader { dictionary, translations, sets: Named::default(), used: HashSet::new(), report };
    if dictionary.names == Names::InLabels {
        reader
            .report
            .note_at(None, "psets 0.1.0 wrote this file, with names where bSDD expects labels; export it again");
    }
    if reader.check_codes() {
        list(&dictionary.root, CLASSES).iter().for_each(|class| reader.class(class));
        reader.unused_properties();
    }
    let sets = reader.sets;
    let finish = |demands: Demands| {
        let (draft, warnings) = demands.finish(report);
        warnings.into_iter().for_each(|(line, warning)| report.warn_at(line, warning));
        draft.finish(report)
    };
    sets.into_items().into_iter().filter_map(finish).collect()
}

struct Reader<'a> {
    dictionary: &'a Dictionary,
    translations: &'a [&'a Dictionary],
    sets: Named<Demands>,
    /// The codes of the properties that some class has.
    used: HashSet<String>,
    report: &'a mut Diagnostics,
}

impl Reader<'_> {
    /// Says whether there is anything to read.
    fn check_codes(&mut self) -> bool {
        let dictionary = self.dictionary;
        for unclear in self.translations.iter().chain([&dictionary]).filter(|it| it.language.is_none()) {
            let code = text(&unclear.root, &["LanguageIsoCode"]).unwrap_or_default();
            self.report
                .warn_at(None, format_args!("the LanguageIsoCode {code:?} is no language, and is taken as English"));
        }
        let lists = [("class", CLASSES, &dictionary.classes), ("property", &["Properties"], &dictionary.properties)];
        let is_blank = dictionary.classes.is_empty() && dictionary.properties.is_empty();
        for (what, keys, index) in lists {
            let nodes = list(&dictionary.root, keys);
            for (at, node) in nodes.iter().enumerate() {
                match code(node, "Code").and_then(|code| Some((*index.get(&code)?, code))) {
                    // The model itself is published as a file of nulls.
                    None if is_blank => self.report.warn_at(node.line, format_args!("this {what} has no Code")),
                    None => self.report.fault_at(node.line, format_args!("this {what} has no Code")),
                    Some((first, code)) if first != at => {
                        let first = nodes[first].line;
                        self.report.fault_at(
                            node.line,
                            format_args!("the {what} {code:?} is defined on line {first} already"),
                        );
                    }
                    Some(_) => {}
                }
            }
        }
        !is_blank
    }

    fn class(&mut self, class: &Node) {
        let (Some(key), usages @ [_, ..]) = (code(class, "Code"), list(class, CLASS_PROPERTIES)) else { return };
        let own_name = text(class, &["Name", "Code"]).unwrap_or_default();
        let entities = self.entities(class, &own_name);
        for usage in sorted(usages) {
            let set = text(usage, &["PropertySet"]).unwrap_or_else(|| own_name.clone());
            let property = code(usage, "PropertyCode").unwrap_or_default();
            let own = InLanguage { usage: Some(usage), ..self.dictionary.source("", &property) };
            let others: Vec<_> = self.translations.iter().map(|it| it.source(&key, &property)).collect();
            self.used.insert(property);
            let Some(field) = field::read(&set, own, &others, self.report) else { continue };
            let demands = self.sets.entry(&set, || Demands::new(class.line, &set));
            demands.draft.entities.extend(entities.iter().cloned());
            demands.add(std::slice::from_ref(&key), field);
        }
        // A group whose properties all go into one set stands for that set, whatever it is called.
        let sets: HashSet<_> = usages.iter().map(|usage| text(usage, &["PropertySet"])).collect();
        let only_set = sets.iter().flatten().next().filter(|_| sets.len() == 1 && is_group(class));
        if let Some(demands) = self.sets.get_mut(only_set.unwrap_or(&own_name)) {
            let translated = self.translations.iter().filter_map(|other| Some((other.language(), other.class(&key)?)));
            let classes: Vec<_> = [(self.dictionary.language(), class)].into_iter().chain(translated).collect();
            describe(&mut demands.draft, &classes);
            demands.draft.deprecated = code(class, "Status").is_some_and(|status| status == "inactive");
        }
    }

    /// The class's entities, or else those of the nearest class above it that has any.
    fn entities(&mut self, class: &Node, name: &str) -> Vec<Applicability> {
        let parent = |class: &&Node| {
            self.dictionary.class(&code(class, "ParentClassCode").or(code(class, "ParentClassificationCode"))?)
        };
        let related =
            std::iter::successors(Some(class), parent).take(64).map(|it| list(it, &["RelatedIfcEntityNamesList"]));
        let related = related.into_iter().find(|names| !names.is_empty()).unwrap_or_default();
        let mut entities = Vec::new();
        for (line, written) in related.iter().filter_map(|node| Some((node.line, node.text()?))) {
            // The list is only a hint to bSDD, whose own examples misspell it.
            match entity(&written) {
                Ok(entity) => entities.push(entity),
                Err(error) => self.report.warn_at(line, format_args!("{name}: an entity is left out: {error}")),
            }
        }
        if entities.is_empty() && code(class, "ClassType").is_some_and(|kind| kind == "material") {
            entities.push(IfcMaterial::TYPE.into());
        }
        entities
    }

    fn unused_properties(&mut self) {
        let root = &self.dictionary.root;
        let set = text(root, &[CODE, &["DictionaryName"]].concat()).unwrap_or_else(|| "Properties".to_owned());
        let mut lines = Vec::new();
        for node in list(root, &["Properties"]) {
            let Some(property) = code(node, "Code").filter(|code| !self.used.contains(code)) else { continue };
            let others: Vec<_> = self.translations.iter().map(|it| it.source("", &property)).collect();
            if let Some(field) = field::read(&set, self.dictionary.source("", &property), &others, self.report) {
                self.sets.entry(&set, || Demands::new(node.line, &set)).add(&[String::new()], field);
                lines.push(node.line);
            }
        }
        if let Some(first) = lines.first() {
            let count = lines.len();
            self.report
                .warn_at(*first, format_args!("{set}: this set gathers the properties that no class has: {count}"));
        }
    }
}

/// `classes` has the set's class in each file, with that file's language.
fn describe(draft: &mut Draft, classes: &[(&str, &Node)]) {
    let description =
        |&(language, class): &(&str, &Node)| Some((language.to_owned(), text(class, &["Definition", "Description"])?));
    draft.descriptions.extend(classes.iter().filter_map(description));
    let names = classes.iter().map(|(language, class)| (*language, text(class, &["Name"])));
    draft.labels.extend(field::labels(&draft.name, names));
}

/// Reads `IfcValve` or `IfcValveFAUCET`.
fn entity(name: &str) -> Result<Applicability, psets_core::Error> {
    let narrowed = name.char_indices().rev().find_map(|(at, _)| {
        let (entity, item) = (EntityType::from_name(&name[..at])?, &name[at..]);
        has_item(entity, item).then(|| Applicability::new(entity, Some(item)))
    });
    narrowed.map_or_else(|| name.replace('.', "/").parse(), Ok)
}

pub(super) fn has_item(entity: EntityType, item: &str) -> bool {
    Release::ALL.iter().any(|&release| entity.predefined_types(release).any(|known| known == item))
}
