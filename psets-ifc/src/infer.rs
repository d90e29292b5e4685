//! Definitions for the sets that a model has and the standard does not.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use psets_core::entity::{Entity, EntityType, IfcElementQuantity, IfcObjectDefinition};
use psets_core::measure::DataType;
use psets_core::text::{equal_ignoring_case, has_reserved_prefix};
use psets_core::{Definition, DefinitionBuilder, Enumeration, Kind, PropertyDefinition, Release, Scalar, Value};

use crate::lookup::BASE_QUANTITIES;
use crate::record::Record;
use crate::step::index::Slot;
use crate::step::{Token, shown};
use crate::{Error, ErrorKind, Model, Property};

/// What [`Model::infer_definitions`] found.
#[derive(Clone, Debug)]
pub struct Inference {
    definitions: Vec<Definition>,
    /// Of each set's first record.
    lines: Vec<usize>,
    warnings: Vec<Error>,
}

impl Inference {
    /// The sets, by name.
    pub fn definitions(&self) -> &[Definition] {
        &self.definitions
    }

    /// What was left out, and where the model's values disagree on a property's kind or data type.
    pub fn warnings(&self) -> &[Error] {
        &self.warnings
    }

    /// The sets, each with the line of the file on which its first record starts.
    pub fn with_lines(self) -> impl Iterator<Item = (usize, Definition)> {
        self.lines.into_iter().zip(self.definitions)
    }
}

impl Model {
    /// A definition for each set that the model has and the standard does not.
    ///
    /// A set applies to the entities that hold it, and all its properties are optional. A property has the widest data
    /// type among its values, and `IfcValue` where they have none in common. The standard's sets are those of the global
    /// registry; if it has none, every name that starts with `Pset_` or `Qto_` is taken as the standard's.
    ///
    /// ```
    /// use psets_core::measure::DataType;
    ///
    /// let model = psets_ifc::Model::from_bytes(
    ///     "ISO-10303-21; HEADER; FILE_SCHEMA(('IFC4')); ENDSEC; DATA;
    ///      #1=IFCWALL('2O2Fr$t4X7Zf8NOew3FLOH',$,$,$,$,$,$,$,$);
    ///      #2=IFCPROPERTYSINGLEVALUE('Cavity',$,IFCLENGTHMEASURE(0.05),$);
    ///      #3=IFCPROPERTYSET('0wKmB3yXj5ZgdM1qjPzq0a',$,'Acme_Masonry',$,(#2));
    ///      #4=IFCRELDEFINESBYPROPERTIES('1hqIFTRjfV6AWq_bMtnZwI',$,$,$,(#1),#3);
    ///      ENDSEC; END-ISO-10303-21;",
    /// )?;
    /// let inference = model.infer_definitions();
    /// assert_eq!(inference.definitions()[0].property("Cavity").unwrap().measures(), [DataType::Length]);
    /// # Ok::<(), psets_ifc::Error>(())
    /// ```
    pub fn infer_definitions(&self) -> Inference {
        self.infer_definitions_except(&|_| false)
    }

    /// Like [`infer_definitions`](Self::infer_definitions), but leaves out the sets whose names `is_defined` accepts.
    pub fn infer_definitions_except(&self, is_defined: &dyn Fn(&str) -> bool) -> Inference {
        let registry = psets_core::registry();
        let has_catalog = registry.iter().any(Definition::is_standard);
        let is_standard = |name: &str| {
            equal_ignoring_case(name, BASE_QUANTITIES)
                || !has_catalog && has_reserved_prefix(name)
                || Release::ALL.iter().any(|&release| registry.find(release, name).is_some_and(|it| it.0.is_standard()))
        };
        let (mut sets, mut visited, mut warnings) = (BTreeMap::new(), HashSet::<Slot>::new(), Vec::new());
        for element in self.all_elements() {
            // The sets that keep their values in attributes are the schema's own.
            for set in element.own_sets().filter(|set| set.record().class().values.is_empty()) {
                let is_own = || !is_standard(set.name()) && !is_defined(set.name());
                let new = || is_own().then(|| (set.record(), BTreeSet::new(), Members::default()));
                let Some((_, entities, members)) = sets.entry(set.name()).or_insert_with(new) else { continue };
                entities.insert(element.entity().unwrap_or(IfcObjectDefinition::TYPE));
                if visited.insert(set.record().slot) {
                    for property in set.members() {
                        match property.value() {
                            Ok(value) => members.add(property, &value),
                            Err(error) => warnings.push(error),
                        }
                    }
                }
            }
        }
        let mut inference = Inference { definitions: Vec::new(), lines: Vec::new(), warnings };
        for (name, (record, entities, members)) in sets.into_iter().filter_map(|(name, set)| Some((name, set?))) {
            let quantities = record.is_a(IfcElementQuantity::TYPE);
            let set = Definition::builder(name).with_standard(has_reserved_prefix(name)).with_quantities(quantities);
            let set = set.with_properties(members.define(quantities, &mut inference.warnings));
            let is_covered = |it: &&EntityType| it.ancestors(self.release()).skip(1).any(|up| entities.contains(&up));
            match entities
                .iter()
                .filter(|it| !is_covered(it))
                .copied()
                .fold(set, DefinitionBuilder::with_entity)
                .build()
            {
                Ok(set) => {
                    inference.definitions.push(set);
                    inference.lines.push(record.line());
                }
                Err(error) => inference.warnings.push(mismatch(record, format_args!("{record} is left out: {error}"))),
            }
        }
        inference
    }
}

fn mismatch(record: Record<'_>, message: impl std::fmt::Display) -> Error {
    record.error(ErrorKind::Mismatch, message)
}

/// The properties of a set or of a complex property, in the order in which they were met, each in all its kinds.
#[derive(Default)]
struct Members<'m> {
    positions: HashMap<&'m str, usize>,
    properties: Vec<Vec<Seen<'m>>>,
}

/// What the values of one property and one kind have been.
struct Seen<'m> {
    first: Property<'m>,
    count: usize,
    /// For each column, the data types.
    columns: Vec<(Option<String>, Vec<DataType>)>,
    /// The name of the enumeration, or the usage name of the parts.
    type_name: Option<String>,
    items: Vec<String>,
    parts: Members<'m>,
}

impl<'m> Members<'m> {
    fn add(&mut self, property: Property<'m>, value: &Value<'m>) {
        let position = *self.positions.entry(property.name()).or_insert(self.properties.len());
        self.properties.resize_with(self.positions.len(), Vec::new);
        let kinds = &mut self.properties[position];
        let at = kinds.iter().position(|seen| seen.first.kind() == property.kind()).unwrap_or_else(|| {
            let (columns, type_name, items, parts) = Default::default();
            kinds.push(Seen { first: property, count: 0, columns, type_name, items, parts });
            kinds.len() - 1
        });
        kinds[at].add(property, value);
    }

    fn define(self, quantities: bool, warnings: &mut Vec<Error>) -> Vec<PropertyDefinition> {
        let mut defined = Vec::new();
        for mut kinds in self.properties {
            let fits = |seen: &Seen<'_>| {
                seen.first.kind() == Kind::Complex || (seen.first.kind() == Kind::Quantity) == quantities
            };
            kinds.sort_by_key(|seen| std::cmp::Reverse((fits(seen), seen.count)));
            let mut kinds = kinds.into_iter();
            let Some(usual) = kinds.next() else { continue };
            let (first, kind) = (usual.first, usual.first.kind());
            let warn = |at: Property<'_>, cause: &str| mismatch(at.record(), format_args!("{}: {cause}", at.path()));
            warnings.extend(kinds.map(|other| {
                warn(other.first, &format!("it is of kind {} here, and is taken as {kind}", other.first.kind()))
            }));
            if first.name().is_empty() {
                warnings.push(warn(first, "a property without a name is left out"));
            } else if !fits(&usual) {
                warnings.push(warn(first, "a set holds quantities or properties, not both, so it is left out"));
            } else {
                defined.extend(usual.define(quantities, warnings));
            }
        }
        defined
    }
}

impl<'m> Seen<'m> {
    fn add(&mut self, property: Property<'m>, value: &Value<'m>) {
        self.count += 1;
        match value {
            Value::Complex(parts) => {
                self.type_name.get_or_insert_with(|| parts.name().to_owned());
                property.parts().zip(parts.iter()).for_each(|(part, (_, value))| self.parts.add(part, value));
            }
            Value::Table(table) => {
                for (at, column) in table.columns().iter().enumerate() {
                    self.note(at, column.values().iter());
                    self.columns[at].0 = column.name().map(str::to_owned);
                }
            }
            Value::Enumerated(_) => {
                self.add_enumeration(property);
                self.note(0, value.scalars());
                value.scalars().filter_map(Scalar::as_str).for_each(|item| self.add_item(item));
            }
            _ => self.note(0, value.scalars()),
        }
    }

    fn note<'a>(&mut self, column: usize, scalars: impl Iterator<Item = &'a Scalar<'a>>) {
        self.columns.resize(self.columns.len().max(column + 1), Default::default());
        let types = &mut self.columns[column].1;
        for scalar in scalars {
            // Exporters write a length of 0 as an IfcPositiveLengthMeasure.
            let held = |own: DataType| if own.validate(scalar.data()).is_ok() { own } else { own.base() };
            types.extend(scalar.data_type().map(held).filter(|data_type| !types.contains(data_type)));
        }
    }

    fn add_item(&mut self, item: &str) {
        if !self.items.iter().any(|known| known == item) {
            self.items.push(item.to_owned());
        }
    }

    /// Takes the name and all the items from the `IfcPropertyEnumeration`, if the property has one.
    fn add_enumeration(&mut self, property: Property<'m>) -> Option<()> {
        let [name, items] = property.enumeration()?.all_named(["Name", "EnumerationValues"]).ok()?;
        self.type_name = self.type_name.take().or_else(|| name.text().map(Into::into));
        let text = |item| if let Token::Typed(typed) = item { typed.items().next()?.text() } else { None };
        items.items().filter_map(text).for_each(|item| self.add_item(&item));
        Some(())
    }

    /// The one data type that takes all of a column's values.
    fn measure(&self, column: usize, warnings: &mut Vec<Error>) -> DataType {
        match self.columns.get(column).map_or(&[][..], |(_, types)| types) {
            [] => DataType::AnyValue,
            [one] => *one,
            types @ [first, ..] if types.iter().all(|other| other.base() == first.base()) => first.base(),
            types @ [first, ..] => {
                let taken = if self.first.kind() == Kind::Quantity { *first } else { DataType::AnyValue };
                let names: Vec<_> = types.iter().map(|it| it.name()).collect();
                let (path, names) = (self.first.path(), names.join(" and "));
                let message = format_args!("{path}: its values are {names}, so it is taken as {taken}");
                warnings.push(mismatch(self.first.record(), message));
                taken
            }
        }
    }

    fn define(self, quantities: bool, warnings: &mut Vec<Error>) -> Option<PropertyDefinition> {
        let (first, name) = (self.first, self.first.name());
        let type_name = self.type_name.as_deref().filter(|name| !name.is_empty()).unwrap_or(name);
        let measures: Vec<_> = (0..self.columns.len().max(2)).map(|column| self.measure(column, warnings)).collect();
        let left_out = |cause: &dyn std::fmt::Display| {
            mismatch(first.record(), format_args!("{}: it is left out: {}", first.path(), shown(&cause.to_string())))
        };
        let property = match (first.kind(), measures.as_slice()) {
            (Kind::Enumerated, _) if !self.items.is_empty() => {
                Ok(PropertyDefinition::enumerated(name, Enumeration::new(type_name, self.items)))
            }
            (Kind::Enumerated, _) => Err(left_out(&"it is enumerated, and has no item that is text")),
            (Kind::Complex, _) => Definition::complex_builder(type_name)
                .with_quantities(quantities)
                .with_properties(self.parts.define(quantities, warnings))
                .build()
                .map(|parts| PropertyDefinition::complex(name, parts))
                .map_err(|error| left_out(&error)),
            (Kind::Table, &[defining, defined]) => Ok(PropertyDefinition::table(name, defining, defined)),
            (Kind::Table, &[output, input, _]) => {
                let column =
                    |at: usize| (self.columns[at].0.as_deref().unwrap_or(["Output", "X", "Y"][at]), measures[at]);
                Ok(PropertyDefinition::table2(name, input, output, [0, 1, 2].map(column)))
            }
            (Kind::Table, _) => Err(left_out(&"its table has more than three columns")),
            (Kind::Reference, _) => Ok(PropertyDefinition::reference(name, None)),
            (Kind::Bounded, _) => Ok(PropertyDefinition::bounded(name, measures[0])),
            (Kind::List, _) => Ok(PropertyDefinition::list(name, measures[0])),
            (Kind::Quantity, _) => Ok(PropertyDefinition::quantity(name, measures[0])),
            _ => Ok(PropertyDefinition::single(name, measures[0])),
        };
        let checked = property.and_then(|property| {
            let alone = Definition::complex_builder("its set").with_property(property.clone()).build();
            alone.map(|_| property).map_err(|error| left_out(&error))
        });
        checked.map_err(|warning| warnings.push(warning)).ok()
    }
}
