//! What can be wrong with a value, a name or a definition.

use std::fmt;

use super::ErrorKind;
use crate::measure::{Conversion, DataType, Range};
use crate::{Kind, Release};

#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum Fault {
    #[error("expected a value of kind {expected}, found one of kind {found}")]
    WrongKind { expected: Kind, found: Kind },
    #[error("expected {expected}, found {found}")]
    WrongMeasure { expected: String, found: String },
    #[error("expected {expected}{}, found {found}", expected.hint())]
    NotOfType { expected: DataType, found: String },
    #[error("{found} is not an item of {enumeration}; {}", advice(near.as_deref(), items))]
    InvalidItem { found: String, enumeration: String, near: Option<String>, items: Vec<String> },
    #[error("{found} is not in the list of allowed values; {}", advice(near.as_deref(), items))]
    NotAllowed { found: String, near: Option<String>, items: Vec<String> },
    #[error("a list needs at least one item, and a complex property at least one part; leave the value out instead")]
    Empty,
    #[error("{0:?} is not the code of a currency, such as EUR")]
    Currency(String),
    #[error("{first} and {other} are not of one data type and currency")]
    Mixed { first: String, other: String },
    #[error("the text has {length} characters, and its type allows {most}; shorten it, or declare it as a Text")]
    TooLong { length: usize, most: usize },
    #[error("{found} does not match the pattern {pattern}")]
    Pattern { found: String, pattern: String },
    #[error("{found} is refused: {cause}")]
    Refused { found: String, cause: String },
    #[error("expected exactly one item, found {0}")]
    ItemCount(usize),
    #[error("{value} is outside the range of {data_type}, which is {range}")]
    OutsideMeasure { value: f64, data_type: DataType, range: Range },
    #[error("{} is outside the property's range, which is {}", shown(*value, unit), range.in_words(&|it| shown(it, unit)))]
    OutsideProperty { value: f64, range: Range, unit: Option<(String, Conversion)> },
    #[error("{0} is not a finite number")]
    NotFinite(f64),
    #[error("the lower bound {} is above the upper bound {}", shown[0], shown[1])]
    BoundsOrder { lower: f64, upper: f64, shown: [String; 2] },
    #[error("{0}")]
    TableShape(String),
    #[error("a value is required")]
    MissingRequired,
    #[error("{0}")]
    Curve(String),
    #[error("unknown {what} {name:?}{}", suggestion.iter().map(|near| format!("; did you mean {near}?")).collect::<String>())]
    Unknown { what: &'static str, name: String, suggestion: Option<String> },
    #[error("{name} is not defined for {release}; {advice}")]
    NotInRelease { name: String, release: Release, advice: String },
    #[error("{0}")]
    Invalid(String),
}

/// What to write instead of a value that is not among the items.
fn advice(near: Option<&str>, items: &[String]) -> String {
    let rest = format!("and {} more", items.len().saturating_sub(10));
    near.map_or_else(|| format!("it has {}", listed(items, &rest)), |near| format!("did you mean {near}?"))
}

/// All the items if they are few, or else ten and then `rest`.
pub(super) fn listed(items: &[String], rest: &str) -> String {
    if items.len() > 12 { format!("{} {rest}", items[..10].join(", ")) } else { items.join(", ") }
}

/// A number in SI, or in its property's unit if that has one.
fn shown(si: f64, unit: &Option<(String, Conversion)>) -> String {
    unit.as_ref().map_or_else(|| si.to_string(), |(symbol, unit)| format!("{} {symbol}", unit.from_si(si)))
}

impl Fault {
    #[cold]
    pub(crate) fn unknown<'a>(what: &'static str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        Self::Unknown { what, name: name.to_owned(), suggestion: crate::suggest(name, known).map(str::to_owned) }
    }

    #[cold]
    pub(crate) fn expected(expected: impl fmt::Display, found: impl fmt::Display) -> Self {
        Self::WrongMeasure { expected: expected.to_string(), found: found.to_string() }
    }

    pub(super) fn kind(&self) -> ErrorKind {
        match self {
            Self::WrongKind { .. } => ErrorKind::WrongKind,
            Self::WrongMeasure { .. } | Self::NotOfType { .. } | Self::Mixed { .. } => ErrorKind::WrongMeasure,
            Self::Empty | Self::Currency(_) | Self::TooLong { .. } => ErrorKind::Unwritable,
            Self::InvalidItem { .. } | Self::ItemCount(_) | Self::NotAllowed { .. } => ErrorKind::InvalidItem,
            Self::Pattern { .. } => ErrorKind::PatternMismatch,
            Self::Refused { .. } => ErrorKind::InvalidValue,
            Self::OutsideMeasure { .. } | Self::OutsideProperty { .. } | Self::NotFinite(_) => ErrorKind::OutOfRange,
            Self::BoundsOrder { .. } => ErrorKind::BoundsOrder,
            Self::TableShape(_) => ErrorKind::TableShape,
            Self::MissingRequired => ErrorKind::MissingRequired,
            Self::Curve(_) => ErrorKind::Curve,
            Self::Unknown { .. } | Self::NotInRelease { .. } => ErrorKind::UnknownName,
            Self::Invalid(_) => ErrorKind::InvalidDefinition,
        }
    }
}
