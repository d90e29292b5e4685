//! From a file as it is written to a definition.

use std::collections::{HashMap, HashSet};
use std::ops::Bound;

use psets_core::entity::{Entity, EntityType, IfcObject, IfcTimeSeries};
use psets_core::measure::{DataType, Range};
use psets_core::text::has_reserved_prefix;
use psets_core::{
    Applicability, Definition, DefinitionBuilder, Diagnostics, Enumeration, Item, PropertyDefinition, Release, Template,
};

use super::raw::{RawProperty, RawSet};

/// The definition, or `None` with the faults in the report.
pub(crate) fn definition(raw: &RawSet, report: &mut Diagnostics) -> Option<Definition> {
    let mut place = Place { report, line: raw.line, name: raw.name.clone() };
    let mut set = Definition::builder(&raw.name)
        .with_standard(has_reserved_prefix(&raw.name))
        .with_quantities(raw.quantities)
        .with_release(raw.version.as_deref().and_then(|version| release(version, &mut place)))
        .with_template(template(raw, &mut place));
    for (language, text) in &raw.descriptions {
        set = set.with_description(language, text);
    }
    let entities = entities(raw, &mut place);
    let properties = properties(&raw.properties, &mut place);
    place.build(entities?.into_iter().fold(set, DefinitionBuilder::with_entity).with_properties(properties?))
}

/// The set or property that is being read.
struct Place<'a> {
    report: &'a mut Diagnostics,
    line: usize,
    name: String,
}

impl Place<'_> {
    fn at(&mut self, line: usize, part: Option<&str>) -> Place<'_> {
        let name = part.map_or_else(|| self.name.clone(), |part| format!("{}.{part}", self.name));
        Place { report: self.report, line, name }
    }

    fn fault<T>(&mut self, cause: impl std::fmt::Display) -> Option<T> {
        self.report.fault_at(self.line, format_args!("{}: {cause}", self.name));
        None
    }

    fn warn(&mut self, cause: impl std::fmt::Display) {
        self.report.warn_at(self.line, format_args!("{}: {cause}", self.name));
    }

    fn build(&mut self, set: DefinitionBuilder) -> Option<Definition> {
        set.build().map_err(|error| self.report.fault_at(self.line, error)).ok()
    }
}

/// Like collecting into an `Option`, but it runs to the end, so that every fault is reported.
fn all<T>(items: impl Iterator<Item = Option<T>>) -> Option<Vec<T>> {
    items.collect::<Vec<_>>().into_iter().collect()
}

fn release(version: &str, place: &mut Place<'_>) -> Option<Release> {
    // These files often leave out the `IFC`.
    let number = version.trim_start_matches(|letter: char| !letter.is_ascii_digit());
    let release = Release::of_schema(&format!("IFC{number}"));
    if release.is_none() {
        place.warn(format_args!("the version {version:?} is not known, so the set holds in every release"));
    }
    release
}

fn template(raw: &RawSet, place: &mut Place<'_>) -> Option<Template> {
    let name = raw.template.as_deref().filter(|name| !name.eq_ignore_ascii_case("NOTDEFINED"))?;
    name.to_ascii_uppercase().parse().map_or_else(|error| place.fault(error), Some)
}

fn entities(raw: &RawSet, place: &mut Place<'_>) -> Option<Vec<Applicability>> {
    let condition = raw.condition.as_deref().unwrap_or_default();
    let mut classes: Vec<_> = raw.classes.iter().map(|(line, class)| (*line, class.as_str())).collect();
    if classes.is_empty() && !condition.contains('=') {
        classes = condition.split(',').map(str::trim).filter(|c| !c.is_empty()).map(|c| (raw.line, c)).collect();
    }
    if classes.is_empty() {
        place.warn("it lists no entity, and is taken to apply to every IfcObject");
        return Some(vec![IfcObject::TYPE.into()]);
    }
    let mut entities = all(classes.into_iter().map(|(line, name)| class(name, &mut place.at(line, None))))?;

    // IFC2X3 writes `IfcValveType.PredefinedType="FAUCET"`.
    if let Some((subject, item)) = condition.split_once('=') {
        let entity = subject.trim().strip_suffix(".PredefinedType").and_then(EntityType::from_name);
        let item = item.trim().trim_matches('"');
        match entities.iter_mut().find(|listed| Some(listed.entity()) == entity && !item.contains(['"', ',', '='])) {
            Some(listed) => *listed = Applicability::new(listed.entity(), Some(item)),
            None => place.warn(format_args!("the condition {condition} is not a predefined type, and is left out")),
        }
    }
    Some(entities)
}

fn class(name: &str, place: &mut Place<'_>) -> Option<Applicability> {
    name.parse().map(Some).unwrap_or_else(|error| {
        let Some(entity) = name.split_once('/').and_then(|(_, entity)| EntityType::from_name(entity)) else {
            return place.fault(error);
        };
        place.warn(format_args!("{name} is taken as {entity}"));
        Some(entity.into())
    })
}

fn properties(raws: &[RawProperty], set: &mut Place<'_>) -> Option<Vec<PropertyDefinition>> {
    let mut lines = HashMap::new();
    all(raws.iter().map(|raw| {
        if raw.name.is_empty() {
            return set.at(raw.line, None).fault("a property has no <Name>");
        }
        let mut place = set.at(raw.line, Some(&raw.name));
        match lines.insert(&raw.name, raw.line) {
            Some(line) => place.fault(format_args!("it is defined on line {line} already")),
            None => property(raw, &mut place),
        }
    }))
}

fn property(raw: &RawProperty, place: &mut Place<'_>) -> Option<PropertyDefinition> {
    let mut property = of_kind(raw, place)?;
    for (language, text) in &raw.labels {
        property = property.with_label(language, text);
    }
    for (language, text) in &raw.descriptions {
        property = property.with_description(language, text);
    }
    let is_number = property.measures().last().is_some_and(|measure| measure.is_number());
    Some(range(raw, is_number, place).into_iter().fold(property, PropertyDefinition::with_range))
}

fn of_kind(raw: &RawProperty, place: &mut Place<'_>) -> Option<PropertyDefinition> {
    let name = &raw.name;
    let written = |index: usize| raw.types.get(index).and_then(Option::as_deref);
    Some(match raw.kind.as_deref() {
        None | Some("TypePropertySingleValue") => PropertyDefinition::single(name, measure(written(0), place)?),
        Some("TypePropertyBoundedValue") => PropertyDefinition::bounded(name, measure(written(0), place)?),
        Some("TypePropertyListValue") => PropertyDefinition::list(name, measure(written(0), place)?),
        Some("TypePropertyTableValue") => {
            let [defining, defined] = [0, 1].map(|side| measure(written(side), place));
            PropertyDefinition::table(name, defining?, defined?)
        }
        Some("TypePropertyEnumeratedValue") => PropertyDefinition::enumerated(name, enumeration(raw, place)?),
        Some("TypePropertyReferenceValue") => match written(0).map(str::parse).transpose() {
            Ok(target) => PropertyDefinition::reference(name, target),
            Err(error) => return place.fault(error),
        },
        Some("TypeSimpleProperty") => {
            place.warn("<TypeSimpleProperty> is taken as a reference to an IfcTimeSeries");
            PropertyDefinition::reference(name, Some(IfcTimeSeries::TYPE))
        }
        Some("TypeComplexProperty") => {
            let parts = properties(&raw.parts, place)?;
            let usage = raw.type_name.as_ref().unwrap_or(name);
            PropertyDefinition::complex(name, place.build(Definition::complex_builder(usage).with_properties(parts))?)
        }
        Some("QtoType") => PropertyDefinition::quantity(name, quantity(written(0).unwrap_or_default(), place)?),
        Some(other) => return place.fault(format_args!("<{other}> is not a kind of property")),
    })
}

fn measure(written: Option<&str>, place: &mut Place<'_>) -> Option<DataType> {
    let Some(name) = written else {
        place.warn("it has no data type, and is taken as IfcLabel");
        return Some(DataType::Label);
    };
    name.parse().map_or_else(|error| place.fault(error), Some)
}

/// The standard's files write `Q_LENGTH`, and its schema says `IfcQuantityLength`.
fn quantity(written: &str, place: &mut Place<'_>) -> Option<DataType> {
    let upper = written.to_ascii_uppercase();
    let word = upper.trim_start_matches("Q_").trim_start_matches("IFCQUANTITY");
    match crate::draft::QUANTITIES.iter().find(|(_, item)| item.strip_prefix("Q_") == Some(word)) {
        Some((measure, _)) => Some(*measure),
        _ => place.fault(format_args!(
            "{written:?} is not a quantity type; write Q_LENGTH, Q_AREA, Q_VOLUME, Q_COUNT, Q_WEIGHT, Q_TIME or Q_NUMBER"
        )),
    }
}

fn enumeration(raw: &RawProperty, place: &mut Place<'_>) -> Option<Enumeration> {
    let constants: HashMap<_, _> = raw.constants.iter().map(|(value, labels)| (value, labels)).collect();
    let descriptions: HashMap<_, _> = raw.item_descriptions.iter().map(|(value, texts)| (value, texts)).collect();
    let listed: HashSet<_> = raw.items.iter().collect();
    if listed.len() != raw.items.len() {
        place.warn("an item is listed twice, and is taken once");
    }
    if !constants.is_empty() && listed != constants.keys().copied().collect() {
        place.warn("<EnumList> and <ConstantList> differ, so the items of both are taken");
    }
    let mut seen = HashSet::new();
    let values = raw.items.iter().chain(raw.constants.iter().map(|(value, _)| value));
    let items: Vec<_> = (values.filter(|value| !value.is_empty() && seen.insert(*value)))
        .map(|value| {
            let labels = constants.get(value).into_iter().copied().flatten();
            let item = labels.fold(Item::new(value), |item, (language, text)| item.with_label(language, text));
            let descriptions = descriptions.get(value).into_iter().copied().flatten();
            descriptions.fold(item, |item, (language, text)| item.with_description(language, text))
        })
        .collect();
    if items.is_empty() {
        return place.fault("its enumeration has no item");
    }
    let name = raw.type_name.clone().unwrap_or_else(|| {
        place.warn("its enumeration has no name, and is given that of the property");
        raw.name.clone()
    });
    Some(Enumeration::new(name, items))
}

/// Limits are taken as SI. `?` stands for none.
fn range(raw: &RawProperty, is_number: bool, place: &mut Place<'_>) -> Option<Range> {
    let [min, max] = [&raw.min, &raw.max].map(|limit| {
        let text = limit.as_deref().filter(|text| *text != "?")?;
        let number = text.parse::<f64>().ok().filter(|number| number.is_finite() && is_number);
        if number.is_none() {
            let cause = format!("the limit {text:?} is not a number that its values can have, and is left out");
            crate::loss::drop_demand(place.report, place.line, format_args!("{}: {cause}", place.name));
        }
        number
    });
    let bound = |limit: Option<f64>| limit.map_or(Bound::Unbounded, Bound::Included);
    min.or(max).map(|_| Range::new(bound(min), bound(max)))
}
