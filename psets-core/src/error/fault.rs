//! What can be wrong with a value, a name or a definition.

use std::fmt;

use super::ErrorKind;
use crate::measure::{DataType, Range};
use crate::{Kind, Release};

#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum Fault {
    #[error("expected a value of kind {expected}, found one of kind {found}")]
    WrongKind { expected: Kind, found: Kind },
    #[error("expected {expected}, found {found}")]
    WrongMeasure { expected: String, found: String },
    #[error("{found:?} is not an item of {enumeration}; {advice}")]
    InvalidItem { found: String, enumeration: String, advice: String },
    #[error("{found} is not in the list of allowed values; {advice}")]
    NotAllowed { found: String, advice: String },
    #[error("{found} does not match the pattern {pattern}")]
    Pattern { found: String, pattern: String },
    #[error("{found} is refused: {cause}")]
    Refused { found: String, cause: String },
    #[error("expected exactly one item, found {0}")]
    ItemCount(usize),
    #[error("{value} is outside the range of {data_type}, which is {range}")]
    OutsideMeasure { value: f64, data_type: DataType, range: Range },
    #[error("{value} is outside the property's range, which is {range}")]
    OutsideProperty { value: f64, range: Range },
    #[error("{0} is not a finite number")]
    NotFinite(f64),
    #[error("the lower bound {lower} is above the upper bound {upper}")]
    BoundsOrder { lower: String, upper: String },
    #[error("{0}")]
    TableShape(String),
    #[error("a value is required")]
    MissingRequired,
    #[error("{0}")]
    Rule(String),
    #[error("{0}")]
    Curve(String),
    #[error("unknown {what} {name:?}{}", suggestion.iter().map(|near| format!("; did you mean {near}?")).collect::<String>())]
    Unknown { what: &'static str, name: String, suggestion: Option<String> },
    #[error("{name} is not defined for {release}; {advice}")]
    NotInRelease { name: String, release: Release, advice: String },
    #[error("{0}")]
    Invalid(String),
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
            Self::WrongMeasure { .. } => ErrorKind::WrongMeasure,
            Self::InvalidItem { .. } | Self::ItemCount(_) | Self::NotAllowed { .. } => ErrorKind::InvalidItem,
            Self::Pattern { .. } => ErrorKind::PatternMismatch,
            Self::Refused { .. } => ErrorKind::InvalidValue,
            Self::OutsideMeasure { .. } | Self::OutsideProperty { .. } | Self::NotFinite(_) => ErrorKind::OutOfRange,
            Self::BoundsOrder { .. } => ErrorKind::BoundsOrder,
            Self::TableShape(_) => ErrorKind::TableShape,
            Self::MissingRequired => ErrorKind::MissingRequired,
            Self::Rule(_) => ErrorKind::Rule,
            Self::Curve(_) => ErrorKind::Curve,
            Self::Unknown { .. } | Self::NotInRelease { .. } => ErrorKind::UnknownName,
            Self::Invalid(_) => ErrorKind::InvalidDefinition,
        }
    }
}
