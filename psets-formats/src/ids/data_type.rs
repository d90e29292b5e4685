//! The data types that an IDS may name, and the base type of each, after the manual's `DataTypes.md`.

use std::fmt;

use psets_core::Data;
use psets_core::measure::{DataType, Representation};

use crate::draft;

/// The defined types that are neither a property's value nor named `…ENUM`. Predefined sets and attributes have them.
const OTHER_TYPES: [(BaseType, &str); 4] = [
    (BaseType::Boolean, "StrippedOptional"),
    (BaseType::Double, "SecondInMinute SpecularExponent SpecularRoughness"),
    (
        BaseType::Integer,
        "CardinalPointReference DayInMonthNumber DayInWeekNumber DaylightSavingHour DimensionCount HourInDay \
         MinuteInHour MonthInYearNumber YearNumber",
    ),
    (
        BaseType::String,
        "BoxAlignment FontStyle FontVariant FontWeight GloballyUniqueId LanguageId NullStyle PresentableText \
         TextAlignment TextDecoration TextFontName TextTransformation WellKnownTextLiteral",
    ),
];

/// The type of XML Schema in which an IDS writes the values of a data type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BaseType {
    /// Any text.
    String,
    /// `true`, `false`, `1` or `0`.
    Boolean,
    /// Digits, without a decimal point.
    Integer,
    /// A number with a decimal point or an exponent, or neither.
    Double,
    /// A date of ISO 8601.
    Date,
    /// A date with a time.
    DateTime,
    /// A time of day.
    Time,
    /// A duration of ISO 8601.
    Duration,
}

impl BaseType {
    /// The base type of a data type; `None` for one whose values an IDS cannot restrict.
    pub fn of(data_type: DataType) -> Option<Self> {
        Some(match (data_type, data_type.representation()) {
            (DataType::Date, _) => Self::Date,
            (DataType::DateTime, _) => Self::DateTime,
            (DataType::TimeOfDay, _) => Self::Time,
            (DataType::Duration, _) => Self::Duration,
            (_, Representation::Text | Representation::Logical) => Self::String,
            (_, Representation::Boolean) => Self::Boolean,
            (_, Representation::Integer | Representation::Count) => Self::Integer,
            (_, Representation::Real) => Self::Double,
            _ => return None,
        })
    }

    /// Its name, such as `xs:double`.
    pub fn name(self) -> &'static str {
        match self {
            Self::String => "xs:string",
            Self::Boolean => "xs:boolean",
            Self::Integer => "xs:integer",
            Self::Double => "xs:double",
            Self::Date => "xs:date",
            Self::DateTime => "xs:dateTime",
            Self::Time => "xs:time",
            Self::Duration => "xs:duration",
        }
    }

    /// Whether a model holds its values as text, which patterns and lengths can restrict.
    pub fn is_text(self) -> bool {
        !matches!(self, Self::Boolean | Self::Integer | Self::Double)
    }

    /// Whether a text spells one of its values.
    pub fn is_spelt_by(self, text: &str) -> bool {
        let is_valid = |data_type: DataType| data_type.validate(&Data::Text(text.into())).is_ok();
        match self {
            Self::String => true,
            Self::Boolean => boolean(text).is_some(),
            Self::Integer => integer(text).is_some(),
            Self::Double => double(text).is_some(),
            Self::Date => is_valid(DataType::Date),
            Self::DateTime => is_valid(DataType::DateTime),
            Self::Time => is_valid(DataType::TimeOfDay),
            Self::Duration => is_valid(DataType::Duration),
        }
    }
}

pub(super) fn boolean(text: &str) -> Option<bool> {
    match text.trim() {
        "true" | "1" => Some(true),
        "false" | "0" => Some(false),
        _ => None,
    }
}

pub(super) fn integer(text: &str) -> Option<i64> {
    text.trim().parse().ok()
}

pub(super) fn double(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

/// The length of a duration, with a year and a month at their means in the Gregorian calendar.
pub(super) fn seconds(text: &str) -> Option<f64> {
    const DAY: f64 = 86_400.0;
    const DATE: &[(char, f64)] = &[('Y', 365.2425 * DAY), ('M', 30.436875 * DAY), ('W', 7.0 * DAY), ('D', DAY)];
    const TIME: &[(char, f64)] = &[('H', 3600.0), ('M', 60.0), ('S', 1.0)];
    let (sign, amounts) = text.split_once('P').filter(|_| BaseType::Duration.is_spelt_by(text))?;
    let (date, time) = amounts.split_once('T').unwrap_or((amounts, ""));
    let mut total = 0.0;
    for (mut rest, units) in [(date, DATE), (time, TIME)] {
        for (letter, length) in units {
            if let Some((amount, after)) = rest.split_once(*letter) {
                (total, rest) = (total + double(amount)? * length, after);
            }
        }
    }
    Some(if sign == "-" { -total } else { total })
}

/// What a property facet's `dataType` names: a type of value, or an enumeration of the schema.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ValueType {
    name: String,
    data_type: Option<DataType>,
    base: Option<BaseType>,
}

impl ValueType {
    /// Takes any letter case, and the short names of the drafts, such as `Length`.
    pub(super) fn named(name: &str) -> Result<Self, String> {
        let capitals = name.to_uppercase();
        let short = capitals.strip_prefix("IFC").unwrap_or_default();
        let lists = |names: &str| names.split(' ').any(|other| other.eq_ignore_ascii_case(short));
        let other = OTHER_TYPES.iter().find(|(_, names)| lists(names)).map(|(base, _)| *base);
        match other.or(short.ends_with("ENUM").then_some(BaseType::String)) {
            Some(base) => Ok(Self { name: capitals, data_type: None, base: Some(base) }),
            None => draft::data_type(name).map(Self::from),
        }
    }

    /// Its name in an IDS, such as `IFCLABEL`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The type of value; `None` for a type that only attributes have, such as an enumeration.
    pub fn data_type(&self) -> Option<DataType> {
        self.data_type
    }

    /// How its values are written.
    pub fn base(&self) -> Option<BaseType> {
        self.base
    }
}

impl From<DataType> for ValueType {
    fn from(data_type: DataType) -> Self {
        Self { name: data_type.name().to_uppercase(), data_type: Some(data_type), base: BaseType::of(data_type) }
    }
}

impl fmt::Display for ValueType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.data_type.map_or(&self.name, |data_type| data_type.name()))
    }
}
