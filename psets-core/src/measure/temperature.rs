//! Differences of temperatures, and the arithmetic that temperatures have.

use std::fmt;
use std::ops::{Add, AddAssign, Sub, SubAssign};
use std::str::FromStr;

use super::arithmetic::result;
use super::{DataType, Measure, RealMeasure, ThermodynamicTemperature};
use crate::typed::conformed;
use crate::{Data, Error, Scalar};

/// The difference between two temperatures, held in K. 6 °C of it are 6 K.
///
/// IFC has no type of its own for it: a file holds an `IfcThermodynamicTemperatureMeasure`. A field of this type marks
/// its property as a [difference](crate::PropertyDefinition::is_difference), so that the zero of the file's unit is
/// not applied.
///
/// ```
/// use psets_core::measure::{TemperatureDifference, ThermodynamicTemperature};
///
/// let lift = ThermodynamicTemperature::from_celsius(35.0) - ThermodynamicTemperature::from_celsius(5.0);
/// assert!(lift.is_close(TemperatureDifference::from_celsius(30.0)));
/// assert_eq!("9 °F".parse::<TemperatureDifference>()?.kelvin(), 5.0);
/// # Ok::<(), psets_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct TemperatureDifference(f64);

impl TemperatureDifference {
    /// From a number in K.
    ///
    /// # Panics
    ///
    /// If the number is not finite.
    #[inline]
    #[track_caller]
    pub const fn from_si(si: f64) -> Self {
        assert!(si.is_finite(), "the difference is not finite");
        Self(si)
    }

    /// From a number in K.
    ///
    /// # Errors
    ///
    /// If the number is not finite.
    pub fn try_from_si(si: f64) -> Result<Self, Error> {
        Self::DATA_TYPE.check_number(si).map(Self)
    }

    /// The value in K.
    #[inline]
    pub const fn si(self) -> f64 {
        self.0
    }

    /// Whether the two differ by no more than a change of unit rounds. `==` is exact.
    pub fn is_close(self, other: Self) -> bool {
        super::is_close(self.0, other.0)
    }
}

impl crate::sealed::Sealed for TemperatureDifference {}

#[diagnostic::do_not_recommend]
impl Measure for TemperatureDifference {
    const DATA_TYPE: DataType = DataType::ThermodynamicTemperature;
    const IS_DIFFERENCE: bool = true;

    fn to_scalar(&self) -> Scalar<'_> {
        Scalar::new(Self::DATA_TYPE, Data::Real(self.0))
    }

    fn __extract(scalar: &Scalar<'_>) -> Self {
        Self(conformed(scalar.as_f64()))
    }
}

#[diagnostic::do_not_recommend]
impl RealMeasure for TemperatureDifference {
    fn si(self) -> f64 {
        self.0
    }

    fn try_from_si(si: f64) -> Result<Self, Error> {
        Self::try_from_si(si)
    }
}

impl fmt::Display for TemperatureDifference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        super::real::display(self.0, Self::DATA_TYPE, f)
    }
}

impl FromStr for TemperatureDifference {
    type Err = Error;

    /// Reads a number and its unit, such as `6 K` or `6 °C`. Fails if the unit is missing or is not one of temperature.
    fn from_str(text: &str) -> Result<Self, Error> {
        let (number, conversion) = super::parse::with_unit(text, Self::DATA_TYPE)?;
        Self::try_from_si(conversion.without_offset().to_si(number))
    }
}

single_value!(TemperatureDifference);
range_limit!(TemperatureDifference);
property_serde!(TemperatureDifference);

impl ThermodynamicTemperature {
    /// The temperature after a rise, or `None` where `+` would panic because it is not finite.
    pub fn checked_add(self, rise: TemperatureDifference) -> Option<Self> {
        Self::try_from_si(self.si() + rise.0).ok()
    }

    /// The difference from another temperature, or `None` where `-` would panic because it is not finite.
    pub fn checked_sub(self, other: Self) -> Option<TemperatureDifference> {
        TemperatureDifference::try_from_si(self.si() - other.si()).ok()
    }
}

impl Sub for ThermodynamicTemperature {
    type Output = TemperatureDifference;

    #[track_caller]
    fn sub(self, other: Self) -> TemperatureDifference {
        result(self.si() - other.si())
    }
}

impl Add<TemperatureDifference> for ThermodynamicTemperature {
    type Output = Self;

    #[track_caller]
    fn add(self, rise: TemperatureDifference) -> Self {
        result(self.si() + rise.0)
    }
}

impl Sub<TemperatureDifference> for ThermodynamicTemperature {
    type Output = Self;

    #[track_caller]
    fn sub(self, drop: TemperatureDifference) -> Self {
        result(self.si() - drop.0)
    }
}

impl AddAssign<TemperatureDifference> for ThermodynamicTemperature {
    #[track_caller]
    fn add_assign(&mut self, rise: TemperatureDifference) {
        *self = *self + rise;
    }
}

impl SubAssign<TemperatureDifference> for ThermodynamicTemperature {
    #[track_caller]
    fn sub_assign(&mut self, drop: TemperatureDifference) {
        *self = *self - drop;
    }
}
