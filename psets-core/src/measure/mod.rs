//! The measures and simple value types of IFC, each a type of its own.
//!
//! A measure is named as in IFC without `Ifc` and `Measure`, and holds its value in SI. `IfcBoolean` is `bool`,
//! `IfcTimeMeasure` is [`Time`] and `IfcTime` is [`TimeOfDay`]. [`DataType`] names the same types at run time.
//!
//! No measure holds a number that is not finite or is outside its range. `from_*` is `const`, for literals, and panics
//! on such a number; `try_from_*` returns an error.
//!
//! ```
//! use psets_core::measure::{Length, PositiveLength, ThermodynamicTemperature};
//!
//! assert_eq!(Length::from_millimetres(240.0).si(), 0.24);
//! assert_eq!(ThermodynamicTemperature::from_fahrenheit(68.0).celsius(), 20.0);
//! assert!(PositiveLength::try_from_si(0.0).is_err());
//! assert_eq!("240 mm".parse::<Length>().unwrap().si(), 0.24);
//! ```
//!
//! # Arithmetic
//!
//! Measures add, subtract, sum and scale. They multiply and divide where the result is an IFC measure too. A measure
//! with limits, such as `PositiveLength`, gives the one without, `Length`. An operator panics if its result is not
//! finite or is outside its measure's range; [`CheckedArithmetic`] has the forms that return `None`.
//!
//! ```
//! use psets_core::measure::{Area, Length, Volume};
//!
//! let walls: Area = [12.0, 8.0].map(Area::from_square_metres).iter().sum();
//! let plaster: Volume = walls * 2.0 * Length::from_millimetres(12.5);
//! assert_eq!(plaster.litres(), 500.0);
//! ```
//!
//! Two temperatures have a [`TemperatureDifference`], but no sum. Sound levels and pH values have no arithmetic.
//!
//! ```compile_fail,E0308
//! use psets_core::measure::ThermodynamicTemperature;
//!
//! ThermodynamicTemperature::from_celsius(20.0) + ThermodynamicTemperature::from_celsius(5.0);
//! ```

#[macro_use]
mod real;
#[macro_use]
mod data_type;

#[allow(unreachable_pub, reason = "the operators' bounds name its traits, which nobody else implements")]
mod arithmetic;
mod compound;
mod constructors;
mod conversion;
mod instant;
mod integer;
mod iso8601;
mod parse;
mod products;
mod range;
mod string;
mod table;
mod temperature;
pub mod unit;
#[cfg(feature = "jiff")]
mod with_jiff;
#[cfg(feature = "uom")]
mod with_uom;

use std::fmt::Debug;

pub use self::arithmetic::CheckedArithmetic;
pub use self::compound::{AnyValue, ComplexNumber, CompoundPlaneAngle, Logical, Monetary};
pub use self::conversion::{Conversion, Dimension};
pub use self::data_type::Representation;
pub use self::instant::{compare_times, time_rank};
pub use self::integer::{Integer, PositiveInteger, TimeStamp};
pub use self::range::Range;
pub use self::string::{
    Binary, Date, DateTime, Descriptive, Duration, Identifier, Label, Text, TimeOfDay, URIReference,
};
pub use self::table::*;
pub use self::temperature::TemperatureDifference;
use crate::{Error, Scalar};

/// A type that holds one IFC value: a measure, a text, a date or `bool`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an IFC measure",
    note = "use a type from `psets_core::measure`, such as `Label`, `Real` or `Length`, or `bool`"
)]
pub trait Measure: crate::sealed::Sealed + Clone + Debug + PartialEq + 'static {
    /// The type's name at run time.
    const DATA_TYPE: DataType;

    /// Whether it is a [`TemperatureDifference`], which shares its data type with temperatures.
    const IS_DIFFERENCE: bool = false;

    /// The dynamic form of the value.
    fn to_scalar(&self) -> Scalar<'_>;

    /// Unwraps a scalar that was conformed to `DATA_TYPE`.
    #[doc(hidden)]
    fn __extract(scalar: &Scalar<'_>) -> Self;
}

/// A measure that is one real number, so that it can be interpolated.
#[diagnostic::on_unimplemented(message = "`{Self}` is not a real number")]
pub trait RealMeasure: Measure + Copy + PartialOrd {
    /// The value in SI.
    fn si(self) -> f64;

    /// From a number in SI.
    ///
    /// # Errors
    ///
    /// If the number is not finite or is outside the measure's range.
    fn try_from_si(si: f64) -> Result<Self, Error>;
}

/// Whether two numbers differ by no more than a change of unit rounds.
pub(crate) fn is_close(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() <= 1e-12 * a.abs().min(b.abs())
}
