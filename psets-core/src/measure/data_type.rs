//! What is known of each data type at run time.

use std::fmt;
use std::ops::Bound;
use std::str::FromStr;
use std::sync::LazyLock;

use super::{DataType, Dimension, Range, compound, iso8601};
use crate::error::{Error, Fault};
use crate::text::compare_ignoring_case;
use crate::{Data, Release};

/// How a file writes the values of a [`DataType`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Representation {
    /// A real number.
    Real,
    /// A whole number.
    Integer,
    /// A count: any number up to IFC4, and a whole one from IFC4X3 on.
    Count,
    /// A string.
    Text,
    /// True or false.
    Boolean,
    /// True, false or unknown.
    Logical,
    /// Bits, as hexadecimal digits after the count of unused bits.
    Binary,
    /// A list of real numbers.
    Reals,
    /// A list of whole numbers.
    Integers,
    /// Whatever the value's own type is: `IfcValue` stands for a choice, and no file names it.
    Any,
}

pub(super) struct Facts {
    pub(super) name: &'static str,
    pub(super) representation: Representation,
    pub(super) si_unit: &'static str,
    pub(super) unit_type: &'static str,
    pub(super) exponents: &'static [i8],
}

macro_rules! data_types {
    (
        reals { $($real:ident $real_name:literal $unit:literal $unit_type:literal $exponents:tt;)* }
        others { $($other:ident $other_name:literal $representation:ident;)* }
    ) => {
        use super::data_type::{Facts, Representation};

        /// A measure or simple value type of any release, as a value. Each has a type of the same name in this module,
        /// except that `Boolean` is `bool`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
        #[serde(into = "&str", try_from = "String")]
        #[non_exhaustive]
        pub enum DataType {
            $(#[doc = concat!("`", $real_name, "`")] $real,)*
            $(#[doc = concat!("`", $other_name, "`")] $other,)*
        }

        impl DataType {
            /// Every data type.
            pub const ALL: &'static [Self] = &[$(Self::$real,)* $(Self::$other,)*];
        }

        pub(super) static FACTS: &[Facts] = &[
            $(Facts {
                name: $real_name,
                representation: Representation::Real,
                si_unit: $unit,
                unit_type: $unit_type,
                exponents: &$exponents,
            },)*
            $(Facts {
                name: $other_name,
                representation: Representation::$representation,
                si_unit: "",
                unit_type: "",
                exponents: &[],
            },)*
        ];

        $(real_measure!($real $real_name $unit);)*
    };
}

impl DataType {
    #[inline]
    const fn facts(self) -> &'static Facts {
        &super::table::FACTS[self as usize]
    }

    /// The data type of this IFC name, in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        static BY_NAME: LazyLock<Vec<DataType>> = LazyLock::new(|| {
            let mut all = DataType::ALL.to_vec();
            all.sort_by(|a, b| compare_ignoring_case(a.name(), b.name()));
            all
        });
        BY_NAME.binary_search_by(|known| compare_ignoring_case(known.name(), name)).ok().map(|i| BY_NAME[i])
    }

    /// The IFC name, such as `IfcLengthMeasure`.
    #[inline]
    pub const fn name(self) -> &'static str {
        self.facts().name
    }

    /// How a file writes its values.
    #[inline]
    pub const fn representation(self) -> Representation {
        match self {
            Self::Count => Representation::Count,
            Self::IntegerCountRate => Representation::Integer,
            _ => self.facts().representation,
        }
    }

    /// Whether a value is one number.
    #[inline]
    pub const fn is_number(self) -> bool {
        matches!(self.facts().representation, Representation::Real | Representation::Integer)
    }

    /// The symbol of the SI unit, such as `W/(m²·K)`; `None` where there is no unit.
    #[inline]
    pub const fn si_unit(self) -> Option<&'static str> {
        if self.facts().si_unit.is_empty() { None } else { Some(self.facts().si_unit) }
    }

    /// The item of `IfcUnitEnum` or `IfcDerivedUnitEnum` by which a project assigns this type its unit.
    #[inline]
    pub const fn unit_type(self) -> Option<&'static str> {
        if self.facts().unit_type.is_empty() { None } else { Some(self.facts().unit_type) }
    }

    /// The dimension; `None` for money, time stamps and all that is not one number.
    pub const fn dimension(self) -> Option<Dimension> {
        let leading = if matches!(self.base(), Self::Integer) { &[0] } else { self.facts().exponents };
        let mut exponents = [0; 8];
        exponents.split_at_mut(leading.len()).0.copy_from_slice(leading);
        if leading.is_empty() { None } else { Some(Dimension::new(exponents)) }
    }

    /// The numbers that the schema allows, where it restricts them.
    #[inline]
    pub const fn range(self) -> Option<Range> {
        let (lower, upper) = match self {
            Self::PositiveLength
            | Self::PositivePlaneAngle
            | Self::PositiveRatio
            | Self::PositiveInteger
            | Self::HeatingValue => (Bound::Excluded(0.0), Bound::Unbounded),
            Self::NonNegativeLength => (Bound::Included(0.0), Bound::Unbounded),
            Self::NormalisedRatio => (Bound::Included(0.0), Bound::Included(1.0)),
            Self::PH => (Bound::Included(0.0), Bound::Included(14.0)),
            _ => return None,
        };
        Some(Range::new(lower, upper))
    }

    /// The widest type of the same quantity: `Length` for `PositiveLength`, `Text` for `Label`, else the type itself.
    #[inline]
    pub const fn base(self) -> Self {
        match self {
            Self::PositiveLength | Self::NonNegativeLength => Self::Length,
            Self::PositivePlaneAngle => Self::PlaneAngle,
            Self::PositiveRatio | Self::NormalisedRatio => Self::Ratio,
            Self::PositiveInteger => Self::Integer,
            Self::Numeric => Self::Real,
            Self::Label | Self::Identifier => Self::Text,
            Self::Boolean => Self::Logical,
            _ => self,
        }
    }

    /// Whether `other` is this type or a narrower one.
    pub(crate) const fn includes(self, other: Self) -> bool {
        matches!(self, Self::AnyValue) || self as usize == other as usize || self as usize == other.base() as usize
    }

    /// Whether a property of a release can hold this type.
    pub fn exists_in(self, release: Release) -> bool {
        let since = match self {
            Self::URIReference => Release::Ifc4x3,
            Self::AreaDensity
            | Self::Binary
            | Self::Date
            | Self::DateTime
            | Self::Duration
            | Self::NonNegativeLength
            | Self::PositiveInteger
            | Self::SoundPowerLevel
            | Self::SoundPressureLevel
            | Self::TemperatureRateOfChange
            | Self::TimeOfDay => Release::Ifc4,
            _ => Release::Ifc2x3,
        };
        release >= since
    }

    /// Whether a quantity set can hold this type: a length, an area, a volume, a count, a mass, a time or a number.
    pub const fn is_quantity(self) -> bool {
        matches!(self, Self::Length | Self::Area | Self::Volume | Self::Count | Self::Mass | Self::Time | Self::Numeric)
    }

    /// Whether values are held as `i64`.
    pub(crate) const fn is_integer(self) -> bool {
        matches!(self.facts().representation, Representation::Integer)
    }

    #[inline]
    pub(super) const fn holds(self, number: f64) -> bool {
        match self.range() {
            Some(range) => range.contains(number),
            None => number.is_finite(),
        }
    }

    pub(super) fn check_number(self, value: f64) -> Result<f64, Error> {
        if self.holds(value) {
            Ok(value)
        } else if value.is_finite() {
            Err(Fault::OutsideMeasure { value, data_type: self, range: self.range().unwrap_or(Range::ANY) }.into())
        } else {
            Err(Fault::NotFinite(value).into())
        }
    }

    /// Checks that data, in SI, is a value of this type. Null is.
    ///
    /// # Errors
    ///
    /// If the data is of another sort, such as text for a length, is outside the range, or is a malformed date.
    pub fn validate(self, data: &Data<'_>) -> Result<(), Error> {
        use Representation as R;
        let fits = match (self.facts().representation, data) {
            (_, Data::Null)
            | (R::Any, _)
            | (R::Boolean | R::Logical, Data::Boolean(_))
            | (R::Logical, Data::Unknown) => true,
            (R::Real, &Data::Real(number)) => self.check_number(number).map(|_| true)?,
            (R::Real | R::Integer, &Data::Integer(number)) => self.check_number(number as f64).map(|_| true)?,
            (R::Integer, &Data::Real(number)) => self.check_number(number).map(|_| data.as_i64().is_some())?,
            (R::Text | R::Binary, Data::Text(text)) => self.is_well_formed(text),
            (R::Reals, Data::Numbers(parts)) => parts.len() == 2 && parts.iter().all(|part| part.is_finite()),
            (R::Integers, Data::Numbers(parts)) => compound::is_angle(parts),
            _ => false,
        };
        if fits { Ok(()) } else { Err(Fault::NotOfType { expected: self, found: data.to_string() }.into()) }
    }

    fn is_well_formed(self, text: &str) -> bool {
        match self {
            Self::Date => iso8601::is_date(text),
            Self::DateTime => iso8601::is_date_time(text),
            Self::TimeOfDay => iso8601::is_time(text),
            Self::Duration => iso8601::is_duration(text),
            Self::Binary => text.starts_with(['0', '1', '2', '3']) && text.bytes().all(|byte| byte.is_ascii_hexdigit()),
            _ => true,
        }
    }

    /// A value of a type that has a syntax of its own.
    pub(crate) fn example(self) -> Option<&'static str> {
        Some(match self {
            Self::Date => "2024-03-31",
            Self::DateTime => "2024-03-31T14:30:00",
            Self::TimeOfDay => "14:30:00",
            Self::Duration => "P1Y6M",
            Self::Binary => "0FF",
            Self::ComplexNumber => "[1, -0.5]",
            Self::CompoundPlaneAngle => "[48, 8, 14]",
            _ => return None,
        })
    }

    /// What follows its name in the message for a malformed value.
    pub(crate) fn hint(self) -> String {
        match self {
            Self::Duration => " (such as P1Y6M or PT90M)".to_owned(),
            Self::Binary => " (hexadecimal digits, the first from 0 to 3)".to_owned(),
            Self::CompoundPlaneAngle => " (degrees, minutes, seconds and millionths, all of one sign)".to_owned(),
            _ => self.example().map(|example| format!(" (such as {example})")).unwrap_or_default(),
        }
    }
}

impl fmt::Display for DataType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for DataType {
    type Err = Error;

    /// Like [`from_name`](Self::from_name), with an error that suggests a near name.
    fn from_str(name: &str) -> Result<Self, Error> {
        Self::from_name(name).ok_or_else(|| {
            let mut known = Self::ALL.iter().map(|known| known.name());
            let short = |known: &&str| {
                let stem = known.trim_end_matches("Measure");
                stem.eq_ignore_ascii_case(name) || stem[3..].eq_ignore_ascii_case(name)
            };
            match known.clone().find(short) {
                Some(full) => Fault::Unknown { what: "data type", name: name.into(), suggestion: Some(full.into()) },
                None => Fault::unknown("data type", name, &mut known),
            }
            .into()
        })
    }
}

by_name!(DataType);
