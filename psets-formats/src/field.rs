//! A property as a file describes it, and the merging of several descriptions into the one that a set can have.

use std::collections::BTreeSet;
use std::ops::Bound;

use psets_core::entity::EntityType;
use psets_core::measure::{DataType, Range};
use psets_core::text::has_quantity_prefix;
use psets_core::{Diagnostics, Enumeration, Item, Kind, PropertyDefinition};

use crate::draft::{Draft, Named, Texts};

#[derive(Clone)]
pub(crate) struct Field {
    pub(crate) line: usize,
    pub(crate) name: String,
    /// With items, `Single` is one of them and `List` several.
    pub(crate) kind: Kind,
    /// `IfcValue` where the file does not say.
    pub(crate) measure: DataType,
    /// A table's defining side.
    pub(crate) defining: DataType,
    pub(crate) target: Option<EntityType>,
    pub(crate) items: Vec<Item>,
    /// The only values that it may have, where they are no enumeration. Numbers are in SI.
    pub(crate) allowed_values: Vec<String>,
    pub(crate) lower: Bound<f64>,
    pub(crate) upper: Bound<f64>,
    /// The one that people see. It fits the measure.
    pub(crate) unit: Option<String>,
    pub(crate) pattern: Option<String>,
    pub(crate) aliases: Vec<String>,
    pub(crate) revit_parameter: Option<String>,
    pub(crate) difference: bool,
    pub(crate) required: bool,
    pub(crate) deprecated: bool,
    pub(crate) labels: Texts,
    pub(crate) descriptions: Texts,
}

impl Field {
    pub(crate) fn new(line: usize, name: &str, kind: Kind, measure: DataType) -> Self {
        Self {
            line,
            name: name.to_owned(),
            kind,
            measure,
            defining: DataType::Label,
            target: None,
            items: Vec::new(),
            allowed_values: Vec::new(),
            lower: Bound::Unbounded,
            upper: Bound::Unbounded,
            unit: None,
            pattern: None,
            aliases: Vec::new(),
            revit_parameter: None,
            difference: false,
            required: false,
            deprecated: false,
            labels: Texts::new(),
            descriptions: Texts::new(),
        }
    }

    pub(crate) fn has_range(&self) -> bool {
        (self.lower, self.upper) != (Bound::Unbounded, Bound::Unbounded)
    }

    pub(crate) fn clear_range(&mut self) {
        (self.lower, self.upper) = (Bound::Unbounded, Bound::Unbounded);
    }

    /// Whether it would lose its data type, since the items of an enumeration are labels.
    pub(crate) fn has_items_that_are_no_labels(&self) -> bool {
        !self.items.is_empty() && self.measure != DataType::Label
    }

    /// Makes it a single value of its own data type, which may be any of the items.
    pub(crate) fn allow_items_as_values(&mut self) {
        self.allowed_values = self.items.drain(..).map(|item| item.value().to_owned()).collect();
        self.kind = Kind::Single;
    }

    /// An enumeration takes the property's name.
    pub(crate) fn into_property(self) -> PropertyDefinition {
        let range = self.has_range().then(|| Range::new(self.lower, self.upper));
        let enumeration = (!self.items.is_empty()).then(|| Enumeration::new(&self.name, self.items));
        let property = match (self.kind, enumeration) {
            (Kind::Single, Some(items)) => PropertyDefinition::one_of(self.name, items),
            (_, Some(items)) => PropertyDefinition::enumerated(self.name, items),
            (Kind::Bounded, _) => PropertyDefinition::bounded(self.name, self.measure),
            (Kind::List, _) => PropertyDefinition::list(self.name, self.measure),
            (Kind::Table, _) => PropertyDefinition::table(self.name, self.defining, self.measure),
            (Kind::Reference, _) => PropertyDefinition::reference(self.name, self.target),
            (Kind::Quantity, _) => PropertyDefinition::quantity(self.name, self.measure),
            _ => PropertyDefinition::single(self.name, self.measure),
        };
        let property = property.with_required(self.required).with_deprecated(self.deprecated);
        let property = property.with_difference(self.difference).with_allowed_values(self.allowed_values);
        let property = self.unit.into_iter().fold(property, PropertyDefinition::with_unit);
        let property = self.pattern.into_iter().fold(property, PropertyDefinition::with_pattern);
        let property = self.aliases.into_iter().fold(property, PropertyDefinition::with_alias);
        let property = self.revit_parameter.into_iter().fold(property, PropertyDefinition::with_revit_parameter);
        let property = range.into_iter().fold(property, PropertyDefinition::with_range);
        let property = self.labels.iter().fold(property, |property, (tag, text)| property.with_label(tag, text));
        self.descriptions.iter().fold(property, |property, (tag, text)| property.with_description(tag, text))
    }

    /// Makes it allow what `other` allows too, and says whether the two differed in that.
    fn widen(&mut self, other: Self) -> bool {
        let values = |field: &Self| field.items.iter().map(|item| item.value().to_owned()).collect::<BTreeSet<_>>();
        let known = values(self);
        let differed = (self.kind, self.measure, self.lower, self.upper, &known)
            != (other.kind, other.measure, other.lower, other.upper, &values(&other))
            || (&self.pattern, &self.allowed_values) != (&other.pattern, &other.allowed_values);
        if self.allowed_values.is_empty() || other.allowed_values.is_empty() {
            self.allowed_values.clear();
        } else {
            let added: Vec<_> =
                other.allowed_values.into_iter().filter(|it| !self.allowed_values.contains(it)).collect();
            self.allowed_values.extend(added);
        }
        self.pattern = match (self.pattern.take(), other.pattern) {
            (Some(a), Some(b)) if a == b => Some(a),
            (Some(a), Some(b)) => Some(format!("{a}|{b}")),
            _ => None,
        };
        self.measure = match (self.measure, other.measure) {
            (DataType::AnyValue, stated) | (stated, DataType::AnyValue) => stated,
            (a, b) => common_type(a, b),
        };
        (self.lower, self.upper) = (wider(self.lower, other.lower, f64::lt), wider(self.upper, other.upper, f64::gt));
        self.unit.take_if(|unit| other.unit.as_ref() != Some(unit));
        if !self.measure.is_number() {
            self.clear_range();
        }
        match (self.items.is_empty(), other.items.is_empty()) {
            (false, false) => self.items.extend(other.items.into_iter().filter(|item| !known.contains(item.value()))),
            (false, true) => (self.items, self.kind) = (Vec::new(), other.kind),
            (true, _) => {}
        }
        differed
    }
}

/// The narrowest data type that takes the values of both.
pub(crate) fn common_type(a: DataType, b: DataType) -> DataType {
    match (a, b) {
        _ if a == b => a,
        _ if a.base() == b.base() => a.base(),
        _ => DataType::AnyValue,
    }
}

fn wider(a: Bound<f64>, b: Bound<f64>, is_beyond: fn(&f64, &f64) -> bool) -> Bound<f64> {
    match (limit(a), limit(b)) {
        (Some(x), Some(y)) if is_beyond(&x, &y) || x == y && matches!(a, Bound::Included(_)) => a,
        (Some(_), Some(_)) => b,
        _ => Bound::Unbounded,
    }
}

pub(crate) fn limit(bound: Bound<f64>) -> Option<f64> {
    match bound {
        Bound::Included(number) | Bound::Excluded(number) => Some(number),
        Bound::Unbounded => None,
    }
}

/// A range's limits, each under the one of these names that fits: the lower included and excluded, then the upper.
pub(crate) fn named_limits(range: Range, names: [&'static str; 4]) -> impl Iterator<Item = (&'static str, f64)> {
    let name = move |first: usize, bound| names[first + usize::from(matches!(bound, Bound::Excluded(_)))];
    [(0, range.lower()), (2, range.upper())].into_iter().filter_map(move |(at, it)| Some((name(at, it), limit(it)?)))
}

/// A pattern that these texts match, and nothing else does.
pub(crate) fn pattern_of<'a>(texts: impl IntoIterator<Item = &'a str>) -> String {
    let escaped = |letter: char| match letter {
        '$' => "[$]".to_owned(),
        _ if r"\|.?*+(){}[]^".contains(letter) => format!("\\{letter}"),
        _ => letter.to_string(),
    };
    texts.into_iter().map(|text| text.chars().map(escaped).collect::<String>()).collect::<Vec<_>>().join("|")
}

/// A set whose properties are demanded in several scopes: an IDS's entities, or a dictionary's classes.
pub(crate) struct Demands {
    pub(crate) draft: Draft,
    scopes: BTreeSet<String>,
    /// Each with the scopes in which it is required.
    fields: Named<(Field, BTreeSet<String>)>,
    warnings: Vec<(usize, String)>,
}

impl Demands {
    pub(crate) fn new(line: usize, name: &str) -> Self {
        Self { draft: Draft::new(line, name), scopes: BTreeSet::new(), fields: Named::default(), warnings: Vec::new() }
    }

    /// A scope `A` covers `A/B`.
    pub(crate) fn add(&mut self, scopes: &[String], field: Field) {
        self.scopes.extend(scopes.iter().cloned());
        let (first, required_in) = self.fields.entry(&field.name, || (field.clone(), BTreeSet::new()));
        required_in.extend(scopes.iter().filter(|_| field.required).cloned());
        let line = field.line;
        if first.widen(field) {
            let cause = format!("it differs from line {}, so the values of both are allowed", first.line);
            self.warnings.push((line, format!("{}.{}: {cause}", self.draft.name, first.name)));
        }
    }

    /// The draft with its properties, and the warnings that merging them gave, by line.
    pub(crate) fn finish(mut self, report: &mut Diagnostics) -> (Draft, Vec<(usize, String)>) {
        // A quantity may share its property with a set in which that has a narrower type, such as a positive length.
        let quantity_measure = |field: &Field| {
            [field.measure, field.measure.base()].into_iter().find(|it| it.is_quantity() && field.kind == Kind::Single)
        };
        let quantities = has_quantity_prefix(&self.draft.name)
            && self.fields.items().iter().all(|(field, _)| quantity_measure(field).is_some());
        for (mut field, required_in) in self.fields.into_items() {
            let is_covered = |scope: &String| {
                required_in.contains(scope) || scope.split_once('/').is_some_and(|(all, _)| required_in.contains(all))
            };
            field.required = self.scopes.iter().all(is_covered);
            if !field.required && !required_in.is_empty() {
                let cause = "it is required of only some objects that have the set, and is taken as optional";
                self.warnings.push((field.line, format!("{}.{}: {cause}", self.draft.name, field.name)));
            }
            if let Some(measure) = quantity_measure(&field).filter(|_| quantities) {
                (field.kind, field.measure) = (Kind::Quantity, measure);
            }
            self.draft.add(field.line, field.into_property(), report);
        }
        (self.draft, self.warnings)
    }
}
