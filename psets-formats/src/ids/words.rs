//! Facets and parameters in words, for reports.

use std::cmp::Ordering;
use std::fmt::{self, Display, Formatter};

use psets_core::measure::DataType;

use super::parameter::{Limit, Quantity};
use super::{Cardinality, Condition, EntityFilter, Facet, Parameter, PropertyFilter, Relation};

/// A list is cut short after this many values, and a value after this many characters.
const SHOWN_VALUES: usize = 12;
const SHOWN_CHARACTERS: usize = 100;

pub(super) fn quoted(text: &str) -> String {
    match text.char_indices().nth(SHOWN_CHARACTERS) {
        Some((end, _)) => format!("\"{}…\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}

/// `a, b or c`.
fn alternatives(items: impl ExactSizeIterator<Item = String>) -> String {
    let count = items.len();
    let mut shown: Vec<_> = items.take(SHOWN_VALUES).collect();
    let last = if count > SHOWN_VALUES { Some(format!("one of {} more", count - SHOWN_VALUES)) } else { shown.pop() };
    let last = last.unwrap_or_default();
    if shown.is_empty() { last } else { format!("{} or {last}", shown.join(", ")) }
}

impl Limit {
    fn words(&self, unit: &str) -> String {
        let side = match (self.side, self.is_inclusive) {
            (Ordering::Greater, true) => "at least",
            (Ordering::Greater, false) => "above",
            (Ordering::Less, true) => "at most",
            (Ordering::Less, false) => "below",
            (Ordering::Equal, _) => "exactly",
        };
        let noun = match self.quantity {
            Quantity::Value => unit,
            Quantity::Length => " characters long",
            Quantity::Digits => " digits long",
            Quantity::Decimals => " decimals long",
        };
        format!("{side} {}{noun}", self.text)
    }
}

impl Parameter {
    /// Values of a data type that is no text go without quotes, and with their unit.
    fn words(&self, data_type: Option<DataType>) -> String {
        let unit = data_type.and_then(DataType::si_unit).map(|unit| format!(" {unit}")).unwrap_or_default();
        let is_bare = data_type.is_some_and(|data_type| data_type.is_number() || data_type == DataType::Boolean);
        let values = self.values().map(|text| if is_bare { format!("{text}{unit}") } else { quoted(text) });
        let mut parts = Vec::from_iter((values.len() > 0).then(|| alternatives(values)));
        if self.patterns().len() > 0 {
            parts.push(format!("a text matching {}", alternatives(self.patterns().map(quoted))));
        }
        parts.extend(self.0.limits.iter().map(|limit| limit.words(&unit)));
        if parts.is_empty() { "anything".to_owned() } else { parts.join(" and ") }
    }

    /// What follows a noun such as `set`: `named "A" or "B"`, or `matching "A.*"`.
    fn naming(&self) -> String {
        let words = self.to_string();
        words.strip_prefix("a text ").map_or_else(|| format!("named {words}"), str::to_owned)
    }

    /// The one name as it is, or else the noun with what its name is like.
    fn as_name(&self, noun: &str) -> String {
        self.single().map_or_else(|| format!("{noun} {}", self.naming()), str::to_owned)
    }
}

impl Display for Parameter {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.words(None))
    }
}

impl Display for EntityFilter {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.name.is_list() && self.name.values().len() == self.entities().len() {
            f.write_str(&alternatives(self.entities().iter().map(ToString::to_string)))?;
        } else {
            write!(f, "entity {}", self.name.naming())?;
        }
        self.predefined_type().map_or(Ok(()), |item| write!(f, " of a predefined type {}", item.naming()))
    }
}

/// A condition as the two halves of a sentence, between which `must`, `is` or the like goes.
struct Clause {
    /// The field that it is about; `None` for the element itself.
    field: Option<String>,
    /// Whether the rest follows `be`, and not `have`.
    is_state: bool,
    rest: String,
}

impl Clause {
    fn of_field(field: String, value: Option<String>) -> Self {
        Self { field: Some(field), is_state: value.is_some(), rest: value.unwrap_or_else(|| "a value".to_owned()) }
    }

    fn of_property(filter: &PropertyFilter) -> Self {
        let value = filter.value().map(|value| value.words(filter.data_type().and_then(|it| it.data_type())));
        let field = match filter.set.single().zip(filter.name.single()) {
            Some((set, name)) => format!("{set}.{name}"),
            None => format!("{} in {}", filter.name.as_name("a property"), filter.set.as_name("a set")),
        };
        let mut clause = Self::of_field(field, value);
        clause.rest.extend(filter.data_type().map(|data_type| format!(" ({data_type})")));
        clause
    }

    fn of(condition: &Condition) -> Self {
        let of_element = |is_state, rest| Self { field: None, is_state, rest };
        let after = |words: &str, parameter: &Option<Parameter>| {
            parameter.as_ref().map(|parameter| format!(" {words} {parameter}")).unwrap_or_default()
        };
        match condition {
            Condition::Entity(filter) => of_element(true, format!("an {filter}")),
            Condition::Attribute { name, value } => {
                Self::of_field(name.as_name("an attribute"), value.as_ref().map(ToString::to_string))
            }
            Condition::Property(filter) => Self::of_property(filter),
            Condition::Classification { system, value } => {
                let system = system.as_ref().map(|system| format!(" in a system {}", system.naming()));
                of_element(true, format!("classified{}{}", after("as", value), system.unwrap_or_default()))
            }
            Condition::Material { value } => of_element(false, format!("a material{}", after("that is", value))),
            Condition::PartOf { whole, relation } => {
                let link = match relation {
                    Some(Relation::Aggregation) => "an aggregated part of",
                    Some(Relation::Grouping) => "assigned to",
                    Some(Relation::Containment) => "contained in",
                    Some(Relation::Nesting) => "nested in",
                    Some(Relation::Opening) => "in an opening of",
                    None => "part of",
                };
                let whole = whole.as_ref().map_or("something".to_owned(), |whole| format!("an {whole}"));
                of_element(true, format!("{link} {whole}"))
            }
            Condition::Unclear(_) => of_element(true, "as an unclear facet says".to_owned()),
        }
    }
}

impl Display for Condition {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Self::Entity(filter) = self {
            return filter.fmt(f);
        }
        let Clause { field, is_state, rest } = Clause::of(self);
        write!(f, "{} {} {rest}", field.as_deref().unwrap_or("it"), if is_state { "is" } else { "has" })
    }
}

impl Display for Facet {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Clause { field, is_state, rest } = Clause::of(&self.condition);
        if let (Condition::Property(filter), Cardinality::Optional) = (&self.condition, self.cardinality)
            && let (Some(field), Some(data_type), None) = (&field, filter.data_type(), filter.value())
        {
            return write!(f, "{field} must be an {data_type}, if it has a value");
        }
        let (not, proviso) = match self.cardinality {
            Cardinality::Required => ("", ""),
            Cardinality::Optional => ("", ", if it has any"),
            Cardinality::Prohibited => (" not", ""),
        };
        let verb = if is_state { "be" } else { "have" };
        write!(f, "{} must{not} {verb} {rest}{proviso}", field.as_deref().unwrap_or("The element"))
    }
}
