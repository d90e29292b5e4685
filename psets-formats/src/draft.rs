//! Sets that are gathered line by line, for the formats that may name one set in several places.

use std::collections::{HashMap, HashSet};

use psets_core::entity::{Entity, IfcObject};
use psets_core::measure::DataType;
use psets_core::text::has_reserved_prefix;
use psets_core::{Applicability, Definition, DefinitionBuilder, Diagnostics, PropertyDefinition, Release, Template};

use crate::by_entity::{Clash, Uses};
use crate::field::Field;

/// A definition, and the line on which it starts.
pub(crate) type Found = (usize, Definition);

/// Texts by language tag.
pub(crate) type Texts = Vec<(String, String)>;

/// The items of `IfcSimplePropertyTemplateTypeEnum` for quantities.
pub(crate) const QUANTITIES: [(DataType, &str); 7] = [
    (DataType::Length, "Q_LENGTH"),
    (DataType::Area, "Q_AREA"),
    (DataType::Volume, "Q_VOLUME"),
    (DataType::Count, "Q_COUNT"),
    (DataType::Mass, "Q_WEIGHT"),
    (DataType::Time, "Q_TIME"),
    (DataType::Numeric, "Q_NUMBER"),
];

/// `Length` for `IfcLengthMeasure`.
pub(crate) fn short_name(data_type: DataType) -> &'static str {
    data_type.name().trim_start_matches("Ifc").trim_end_matches("Measure")
}

/// A data type by its IFC name or its short one, in any letter case. `Time` is the measure.
pub(crate) fn data_type(name: &str) -> Result<DataType, String> {
    let full = [name.to_owned(), format!("Ifc{name}Measure"), format!("Ifc{name}"), format!("{name}Measure")];
    full.iter().find_map(|full| DataType::from_name(full)).ok_or_else(|| {
        let known = DataType::ALL.iter().flat_map(|known| [short_name(*known), known.name()]);
        match psets_core::suggest(name, known) {
            Some(near) => format!("unknown data type {name:?}; did you mean {near}?"),
            None => format!("unknown data type {name:?}; write one such as Label, Text, Boolean, Real or Length"),
        }
    })
}

/// Things by name, in the order in which they were first named.
pub(crate) struct Named<T> {
    positions: HashMap<String, usize>,
    items: Vec<T>,
}

impl<T> Default for Named<T> {
    fn default() -> Self {
        Self { positions: HashMap::new(), items: Vec::new() }
    }
}

impl<T> Named<T> {
    pub(crate) fn get_mut(&mut self, name: &str) -> Option<&mut T> {
        self.items.get_mut(*self.positions.get(name)?)
    }

    pub(crate) fn entry(&mut self, name: &str, new: impl FnOnce() -> T) -> &mut T {
        let position = *self.positions.entry(name.to_owned()).or_insert(self.items.len());
        if position == self.items.len() {
            self.items.push(new());
        }
        &mut self.items[position]
    }

    pub(crate) fn items(&self) -> &[T] {
        &self.items
    }

    pub(crate) fn into_items(self) -> Vec<T> {
        self.items
    }
}

#[derive(Default)]
pub(crate) struct Draft {
    pub(crate) line: usize,
    pub(crate) name: String,
    pub(crate) release: Option<Release>,
    pub(crate) template: Option<Template>,
    pub(crate) entities: Vec<Applicability>,
    pub(crate) labels: Texts,
    pub(crate) descriptions: Texts,
    pub(crate) deprecated: bool,
    /// Whether a fault about the set itself is reported, so that more would only follow from that one.
    pub(crate) faulty: bool,
    properties: Named<(usize, PropertyDefinition)>,
    /// By a property's name, what [`add_for`](Self::add_for) was given.
    uses: HashMap<String, Uses>,
}

impl Draft {
    pub(crate) fn new(line: usize, name: &str) -> Self {
        Self { line, name: name.to_owned(), ..Self::default() }
    }

    /// Lists the entities in a text.
    pub(crate) fn add_entities(&mut self, line: usize, list: &str, report: &mut Diagnostics) {
        let entities = self.read_entities(line, list, report);
        self.entities.extend(entities);
    }

    /// The entities in a text, which commas, semicolons or spaces separate.
    pub(crate) fn read_entities(&mut self, line: usize, list: &str, report: &mut Diagnostics) -> Vec<Applicability> {
        let mut entities = Vec::new();
        for part in list.split([',', ';', '\n']) {
            // The name of a user-defined type may have spaces.
            let names: Vec<_> = if part.matches('/').count() == 1 && part.trim().find(' ') > part.trim().find('/') {
                vec![part]
            } else {
                part.split_whitespace().collect()
            };
            for name in names {
                match report.accept(line, &self.name, name.parse()) {
                    Some(entity) => entities.push(entity),
                    None => self.faulty = true,
                }
            }
        }
        entities
    }

    /// What was [added for](Self::add_for) this entity under a name.
    pub(crate) fn field_mut(&mut self, name: &str, entity: &Applicability) -> Option<&mut Field> {
        self.uses.get_mut(name)?.on_mut(entity)
    }

    /// Like [`add`](Self::add), for a property that may come again for other entities. Without entities, it is for all
    /// that it does not come again for.
    pub(crate) fn add_for(&mut self, entities: &[Applicability], field: &Field, report: &mut Diagnostics) {
        if !self.uses.contains_key(&field.name) {
            self.add(field.line, field.clone().into_property(), report);
        }
        if self.properties.get_mut(&field.name).is_some()
            && let Err(clash) = self.uses.entry(field.name.clone()).or_default().add(entities, field)
        {
            self.tell(field.line, &field.name, clash, report);
        }
    }

    fn tell(&self, line: usize, property: &str, clash: Clash, report: &mut Diagnostics) {
        let subject = format!("{}.{property}", self.name);
        let differs = |first| format!("{subject}: it is defined differently on line {first} already");
        match clash {
            Clash::Repeats(first) => {
                report.warn_at(line, format_args!("{subject}: it repeats line {first}, and is taken once"))
            }
            Clash::Contradicts(first) => report.fault_at(line, differs(first)),
            Clash::DiffersTooMuch(first) => {
                let rule = "between entities, only a plain value's data type, the Revit parameter and being required may differ";
                report.fault_at(line, format_args!("{}; {rule}", differs(first)));
            }
        }
    }

    /// Appends a property. One that is there already is a warning if it is the same, and else a fault.
    pub(crate) fn add(&mut self, line: usize, property: PropertyDefinition, report: &mut Diagnostics) {
        match self.properties.get_mut(property.name()) {
            Some((first, earlier)) => {
                let clash = if *earlier == property { Clash::Repeats(*first) } else { Clash::Contradicts(*first) };
                self.tell(line, property.name(), clash, report);
            }
            None => match Definition::complex_builder(&self.name).with_property(property.clone()).build() {
                Ok(_) => _ = self.properties.entry(property.name(), || (line, property.clone())),
                Err(error) => report.fault_at(line, error),
            },
        }
    }

    pub(crate) fn finish(mut self, report: &mut Diagnostics) -> Option<Found> {
        if self.faulty {
            return None;
        }
        if self.entities.is_empty() {
            let name = &self.name;
            report.warn_at(
                self.line,
                format_args!("{name}: it lists no entity, and is taken to apply to every IfcObject"),
            );
            self.entities.push(IfcObject::TYPE.into());
        }
        let mut listed = HashSet::new();
        self.entities.retain(|entity| listed.insert(entity.clone()));
        let joined = |(_, property): (_, PropertyDefinition)| {
            self.uses.get(property.name()).and_then(|uses| uses.join(&self.entities)).unwrap_or(property)
        };
        let set = Definition::builder(&self.name)
            .with_standard(has_reserved_prefix(&self.name))
            .with_release(self.release)
            .with_template(self.template)
            .with_quantities(self.template.is_some_and(Template::is_for_quantities))
            .with_deprecated(self.deprecated)
            .with_properties(self.properties.into_items().into_iter().map(joined));
        let set = self.entities.into_iter().fold(set, DefinitionBuilder::with_entity);
        let set = self.labels.iter().fold(set, |set, (tag, text)| set.with_label(tag, text));
        let set = self.descriptions.iter().fold(set, |set, (tag, text)| set.with_description(tag, text));
        set.build().map(|set| (self.line, set)).map_err(|error| report.fault_at(self.line, error)).ok()
    }
}
