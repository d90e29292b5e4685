//! The crate's one error.

use std::fmt;

use crate::measure::{DataType, Range};
use crate::{Kind, Release};

/// Why a value, a name or a definition was refused. The message names the property and the cause.
#[derive(Clone)]
pub struct Error(Box<Inner>);

#[derive(Clone)]
struct Inner {
    set: Option<String>,
    /// The property and its parts, joined by dots.
    path: String,
    /// The length of the property's name in `path`, since a name may have a dot of its own.
    property_length: usize,
    /// The length of the last name in `path`, if the message gives that name.
    named_in_message: usize,
    fault: Fault,
}

/// The class of an [`Error`], for programs that react to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A value is of another kind than its property, such as a list for a single value.
    WrongKind,
    /// A value is of another data type than its property, or is not a value of its own type.
    WrongMeasure,
    /// A value is not an item of its enumeration or an allowed value, or is several where one is allowed.
    InvalidItem,
    /// A number is outside the range of its measure or its property.
    OutOfRange,
    /// A lower bound is above its upper bound.
    BoundsOrder,
    /// A table's columns do not make rows, or a defining value is repeated.
    TableShape,
    /// A required property has no value.
    MissingRequired,
    /// A set breaks its own rule.
    Rule,
    /// A table cannot be evaluated or fitted as asked.
    Curve,
    /// There is no set, property, entity, measure or release of this name.
    UnknownName,
    /// A definition contradicts itself, or a name is defined twice.
    InvalidDefinition,
    /// A text does not match its property's pattern.
    PatternMismatch,
    /// The conversion of a [`#[pset_value]`](macro@crate::pset_value) type refused the value.
    InvalidValue,
    /// The source gave no value to check, such as for a damaged record.
    Unreadable,
}

#[derive(Clone, Debug)]
pub(crate) enum Fault {
    WrongKind { expected: Kind, found: Kind },
    WrongMeasure { expected: String, found: String },
    InvalidItem { found: String, enumeration: String, advice: String },
    NotAllowed { found: String, advice: String },
    Pattern { found: String, pattern: String },
    Refused { found: String, cause: String },
    Unreadable(String),
    ItemCount(usize),
    OutsideMeasure { value: f64, data_type: DataType, range: Range },
    OutsideProperty { value: f64, range: Range },
    NotFinite(f64),
    BoundsOrder { lower: String, upper: String },
    TableShape(String),
    MissingRequired,
    Rule(String),
    Curve(String),
    Unknown { what: &'static str, name: String, suggestion: Option<String> },
    NotInRelease { name: String, release: Release, advice: String },
    Invalid(String),
}

/// Written out, since a derive would be one more crate in each user's build.
impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::WrongKind { expected, found } => {
                write!(f, "expected a value of kind {expected}, found one of kind {found}")
            }
            Self::WrongMeasure { expected, found } => write!(f, "expected {expected}, found {found}"),
            Self::InvalidItem { found, enumeration, advice } => {
                write!(f, "{found:?} is not an item of {enumeration}; {advice}")
            }
            Self::NotAllowed { found, advice } => write!(f, "{found} is not in the list of allowed values; {advice}"),
            Self::Pattern { found, pattern } => write!(f, "{found} does not match the pattern {pattern}"),
            Self::Refused { found, cause } => write!(f, "{found} is refused: {cause}"),
            Self::ItemCount(count) => write!(f, "expected exactly one item, found {count}"),
            Self::OutsideMeasure { value, data_type, range } => {
                write!(f, "{value} is outside the range of {data_type}, which is {range}")
            }
            Self::OutsideProperty { value, range } => {
                write!(f, "{value} is outside the property's range, which is {range}")
            }
            Self::NotFinite(number) => write!(f, "{number} is not a finite number"),
            Self::BoundsOrder { lower, upper } => write!(f, "the lower bound {lower} is above the upper bound {upper}"),
            Self::MissingRequired => f.write_str("a value is required"),
            Self::Unknown { what, name, suggestion } => {
                write!(f, "unknown {what} {name:?}")?;
                suggestion.iter().try_for_each(|near| write!(f, "; did you mean {near}?"))
            }
            Self::NotInRelease { name, release, advice } => write!(f, "{name} is not defined for {release}; {advice}"),
            Self::TableShape(message)
            | Self::Rule(message)
            | Self::Curve(message)
            | Self::Invalid(message)
            | Self::Unreadable(message) => f.write_str(message),
        }
    }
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
}

impl Error {
    /// Says that a source gave no value for a property, and why. A reader hands these to [`Partial::new`](crate::Partial::new).
    pub fn unreadable(property: &str, cause: impl fmt::Display) -> Self {
        Self::from(Fault::Unreadable(cause.to_string())).within(property)
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        match self.0.fault {
            Fault::WrongKind { .. } => ErrorKind::WrongKind,
            Fault::WrongMeasure { .. } => ErrorKind::WrongMeasure,
            Fault::InvalidItem { .. } | Fault::ItemCount(_) | Fault::NotAllowed { .. } => ErrorKind::InvalidItem,
            Fault::Pattern { .. } => ErrorKind::PatternMismatch,
            Fault::Refused { .. } => ErrorKind::InvalidValue,
            Fault::Unreadable(_) => ErrorKind::Unreadable,
            Fault::OutsideMeasure { .. } | Fault::OutsideProperty { .. } | Fault::NotFinite(_) => ErrorKind::OutOfRange,
            Fault::BoundsOrder { .. } => ErrorKind::BoundsOrder,
            Fault::TableShape(_) => ErrorKind::TableShape,
            Fault::MissingRequired => ErrorKind::MissingRequired,
            Fault::Rule(_) => ErrorKind::Rule,
            Fault::Curve(_) => ErrorKind::Curve,
            Fault::Unknown { .. } | Fault::NotInRelease { .. } => ErrorKind::UnknownName,
            Fault::Invalid(_) => ErrorKind::InvalidDefinition,
        }
    }

    /// The name of the set that the error arose in, if it arose in one.
    pub fn set(&self) -> Option<&str> {
        self.0.set.as_deref()
    }

    /// The place within the set: a property's name, or `Property.Part` in a complex property. It is empty for an error
    /// of the whole set, such as a broken rule, and for an error of a lone value.
    pub fn path(&self) -> &str {
        &self.0.path
    }

    /// The message without the set and the path, to show beside a form's field.
    pub fn message(&self) -> String {
        self.0.fault.to_string()
    }

    /// The first name of the path.
    pub(crate) fn property(&self) -> Option<&str> {
        self.0.path.get(..self.0.property_length).filter(|name| !name.is_empty())
    }

    /// Says which property or part the error arose in, from the innermost outwards.
    #[cold]
    pub(crate) fn within(mut self, name: &str) -> Self {
        self.0.path = if self.0.path.is_empty() { name.to_owned() } else { format!("{name}.{}", self.0.path) };
        self.0.property_length = name.len();
        self
    }

    /// Like `within`, for a name that the message itself gives, so that it is not displayed twice.
    #[cold]
    pub(crate) fn about(mut self, name: &str) -> Self {
        self.0.named_in_message = name.len();
        self.within(name)
    }

    #[cold]
    pub(crate) fn in_set(mut self, name: &str) -> Self {
        self.0.set = Some(name.to_owned());
        self
    }
}

impl From<Fault> for Error {
    #[cold]
    fn from(fault: Fault) -> Self {
        Self(Box::new(Inner { set: None, path: String::new(), property_length: 0, named_in_message: 0, fault }))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let path = match self.0.named_in_message {
            0 => self.path(),
            length => &self.path()[..self.path().len().saturating_sub(length + 1)],
        };
        match (self.set(), path) {
            (None, "") => {}
            (Some(place), "") | (None, place) => write!(f, "{place}: ")?,
            (Some(set), path) => write!(f, "{set}.{path}: ")?,
        }
        self.0.fault.fmt(f)
    }
}

/// The message, since this is what `unwrap` and a failing `main` print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
