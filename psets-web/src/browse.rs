//! A model's elements by place, entity and type, and all of one element's data.

use std::collections::BTreeMap;

use psets::entity::{Entity, IfcProject, IfcSpatialElement, IfcSpatialStructureElement};
use psets::query::{COMMON_FIELDS, Field};
use psets::table::{Cell, Column, ColumnType, Table};
use psets::text::display;
use psets::{Element, ElementRef, Model, Source, Units};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::reply::{Result, refusal};

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum By {
    Place,
    Entity,
    Type,
}

/// A branch of the tree. The key is empty for the elements that are on none.
#[derive(Serialize)]
pub(crate) struct Branch {
    key: String,
    parent: Option<String>,
    name: String,
    count: usize,
}

fn is_place(element: Element<'_>) -> bool {
    [IfcProject::TYPE, IfcSpatialElement::TYPE, IfcSpatialStructureElement::TYPE].into_iter().any(|it| element.is_a(it))
}

impl By {
    /// The place or the type that the element is under, which may be itself.
    fn head(self, element: Element<'_>) -> Option<Element<'_>> {
        match self {
            Self::Place => Some(element).filter(|it| is_place(*it)).or_else(|| element.containers().first().copied()),
            Self::Type => Some(element).filter(|it| it.is_type()).or_else(|| element.type_objects().first().copied()),
            Self::Entity => None,
        }
    }

    fn key(self, element: Element<'_>) -> String {
        match self {
            Self::Entity => element.entity_name().into_owned(),
            _ => self.head(element).map(|head| format!("#{}", head.id())).unwrap_or_default(),
        }
    }
}

fn name(element: Element<'_>) -> String {
    element.name().filter(|name| !name.is_empty()).unwrap_or_else(|| element.entity_name()).into_owned()
}

pub(crate) fn tree(model: &Model, by: By) -> Vec<Branch> {
    let mut branches = BTreeMap::new();
    for element in model.all_elements() {
        let branch = branches.entry(by.key(element)).or_insert_with_key(|key: &String| {
            let whole = by.head(element).and_then(|head| head.wholes().first().copied()).filter(|it| is_place(*it));
            let name = by.head(element).map_or_else(|| key.clone(), name);
            Branch { key: key.clone(), parent: whole.map(|whole| by.key(whole)), name, count: 0 }
        });
        branch.count += 1;
    }
    let mut branches: Vec<_> = branches.into_values().collect();
    branches.sort_by(|a, b| (a.key.is_empty(), &a.name).cmp(&(b.key.is_empty(), &b.name)));
    branches
}

/// The elements of one branch or of all, whose name, entity or GlobalId has this text.
pub(crate) fn members(model: &Model, by: By, key: Option<&str>, text: &str) -> Table {
    let mut table = Table::new(["id", "name", "entity", "storey"].map(|title| Column::new(title, ColumnType::Text)));
    let text = psets::core::text::fold(text.trim());
    let has_text =
        |element: &Element<'_>| psets::core::text::fold(&ElementRef::from(*element).to_string()).contains(&text);
    let members = model.all_elements().filter(|element| key.is_none_or(|key| by.key(*element) == key));
    for element in members.filter(|element| text.is_empty() || has_text(element)) {
        let storeys = element.storeys().into_iter().map(name).collect::<Vec<_>>().join("; ");
        let own = element.name().unwrap_or_default().into_owned();
        table.push([element.id().to_string(), own, element.entity_name().into_owned(), storeys].map(Cell::from));
    }
    table
}

pub(crate) fn element(model: &Model, id: u64, language: &str) -> Result {
    let element = model.instance(id).ok_or_else(|| refusal(format_args!("the model has no #{id}")))?;
    let attributes = element.attributes().iter().filter(|it| it.is_simple()).map(|it| format!(".{}", it.name()));
    let others =
        COMMON_FIELDS.into_iter().chain([".Facility", ".Container", ".Layers", ".Group", ".Adjacent", ".Connected"]);
    let mut facts = Vec::<(String, String)>::new();
    for field in attributes.chain(others.map(str::to_owned)).filter_map(|name| name.parse::<Field>().ok()) {
        let text = match field.reader(model).read_in(element, Units::File) {
            Ok(value) if value.is_missing() => continue,
            Ok(value) => value.to_string(),
            Err(error) => error.cause(),
        };
        facts.extend(facts.iter().all(|(known, _)| known != field.as_str()).then(|| (field.to_string(), text)));
    }
    let mut sets = BTreeMap::<_, Vec<Value>>::new();
    for property in element.properties() {
        let defined = model.definition(property.set()).and_then(|set| set.find_property(property.name()));
        sets.entry(property.set()).or_default().push(json!({
            "name": property.name(),
            "label": defined.and_then(|(it, _)| it.labels().get(language)),
            "text": display(property, Units::File),
            "is_inherited": property.source() != Source::Own,
        }));
    }
    Ok(json!({"element": ElementRef::from(element), "facts": facts, "sets": Vec::from_iter(sets)}))
}
