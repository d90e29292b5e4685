//! Sums, differences, scaling, products and quotients of measures.
//!
//! Each measure has one impl of each operator, generic over the other operand. Which pairs can be combined is said by
//! the traits here, whose impls have no code and so cost little to compile.

use std::cmp::Ordering;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use super::table::*;
use super::{RealMeasure, TemperatureDifference};

/// A value that arithmetic takes: a measure that can be added up, a plain number, or a reference to either.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be used in arithmetic with a measure",
    note = "temperatures, sound levels and pH values do not add up or scale; take the number with `.si()`"
)]
pub trait Operand {
    /// The measure without its limits: `Length` for `PositiveLength`.
    type Base;
    /// What it counts as on the right of `*` and `/`: `f64` for ratios and `Real`, else `Base`.
    type Factor;

    fn number(&self) -> f64;
}

impl Operand for f64 {
    type Base = Self;
    type Factor = Self;

    #[inline]
    fn number(&self) -> f64 {
        *self
    }
}

impl<T: Operand> Operand for &T {
    type Base = T::Base;
    type Factor = T::Factor;

    fn number(&self) -> f64 {
        T::number(self)
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` times `{Factor}` is not an IFC measure",
    note = "multiply the numbers that `.si()` gives, or convert to `uom`'s quantities with the feature `uom`"
)]
pub trait Times<Factor> {
    type Product: RealMeasure;
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` divided by `{Divisor}` is not an IFC measure",
    note = "divide the numbers that `.si()` gives, or convert to `uom`'s quantities with the feature `uom`"
)]
pub trait Over<Divisor> {
    type Quotient: RealMeasure;
}

impl<M: RealMeasure> Times<f64> for M {
    type Product = M;
}

impl<M: RealMeasure> Times<M> for Ratio {
    type Product = M;
}

impl<M: RealMeasure> Times<M> for Real {
    type Product = M;
}

impl<M: RealMeasure> Over<f64> for M {
    type Quotient = M;
}

impl<M: RealMeasure> Over<M> for M {
    type Quotient = Ratio;
}

/// The result of an operator.
#[track_caller]
pub(super) fn result<M: RealMeasure>(si: f64) -> M {
    match M::try_from_si(si) {
        Ok(measure) => measure,
        Err(error) => panic!("arithmetic on measures failed: {error}"),
    }
}

/// The forms of `+`, `-`, `*` and `/` that give `None` where the operator would panic.
///
/// That is where the result is not finite, as for a divisor of zero, or is outside its measure's range.
///
/// ```
/// use psets_core::measure::{Area, CheckedArithmetic, Length};
///
/// assert_eq!(Area::from_si(6.0).checked_div(Length::from_si(2.0)), Some(Length::from_si(3.0)));
/// assert_eq!(Area::from_si(6.0).checked_div(0.0), None);
/// ```
pub trait CheckedArithmetic: RealMeasure {
    /// The sum.
    fn checked_add<R: Operand, M: RealMeasure>(self, other: R) -> Option<M>
    where
        Self: Add<R, Output = M>,
    {
        M::try_from_si(self.si() + other.number()).ok()
    }

    /// The difference.
    fn checked_sub<R: Operand, M: RealMeasure>(self, other: R) -> Option<M>
    where
        Self: Sub<R, Output = M>,
    {
        M::try_from_si(self.si() - other.number()).ok()
    }

    /// The product.
    fn checked_mul<R: Operand, M: RealMeasure>(self, factor: R) -> Option<M>
    where
        Self: Mul<R, Output = M>,
    {
        M::try_from_si(self.si() * factor.number()).ok()
    }

    /// The quotient.
    fn checked_div<R: Operand, M: RealMeasure>(self, divisor: R) -> Option<M>
    where
        Self: Div<R, Output = M>,
    {
        M::try_from_si(self.si() / divisor.number()).ok()
    }
}

impl<M: RealMeasure + Operand> CheckedArithmetic for M {}

// Each operator's body is one call of these, since whatever is in the macros below is compiled ninety times.

#[track_caller]
fn plus<M: RealMeasure>(left: impl Operand, right: impl Operand) -> M {
    result(left.number() + right.number())
}

#[track_caller]
fn minus<M: RealMeasure>(left: impl Operand, right: impl Operand) -> M {
    result(left.number() - right.number())
}

#[track_caller]
fn times<M: RealMeasure>(left: impl Operand, right: impl Operand) -> M {
    result(left.number() * right.number())
}

#[track_caller]
fn over<M: RealMeasure>(left: impl Operand, right: impl Operand) -> M {
    result(left.number() / right.number())
}

#[track_caller]
fn total<M: RealMeasure>(values: impl Iterator<Item: Operand>) -> M {
    // An empty `sum` of floats is −0, which would be shown with its sign.
    result(values.fold(0.0, |total, value| total + value.number()))
}

/// The second if it stands so to the first, and else the first.
fn pick<M: RealMeasure>(first: M, second: M, order: Ordering) -> M {
    if second.partial_cmp(&first) == Some(order) { second } else { first }
}

/// The operators that give a new value. `$base` is the type of a sum.
macro_rules! operators {
    ($name:ident, $base:ident, $factor:ident) => {
        impl Operand for $name {
            type Base = $base;
            type Factor = $factor;

            #[inline]
            fn number(&self) -> f64 {
                $name::si(*self)
            }
        }

        impl $name {
            /// The smaller of the two.
            pub fn min(self, other: impl Into<Self>) -> Self {
                pick(self, other.into(), Ordering::Less)
            }

            /// The larger of the two.
            pub fn max(self, other: impl Into<Self>) -> Self {
                pick(self, other.into(), Ordering::Greater)
            }
        }

        operators!(@ $name, Add add plus, $base, R: Operand<Base = $base>);
        operators!(@ $name, Sub sub minus, $base, R: Operand<Base = $base>);
        operators!(@ $name, Mul mul times, <$base as Times<R::Factor>>::Product, R: Operand, $base: Times<R::Factor>);
        operators!(@ $name, Div div over, <$base as Over<R::Factor>>::Quotient, R: Operand, $base: Over<R::Factor>);

        impl Mul<$name> for f64 {
            type Output = $base;

            #[inline]
            #[track_caller]
            fn mul(self, measure: $name) -> $base {
                times(self, measure)
            }
        }

        impl Neg for $name {
            type Output = $base;

            #[inline]
            #[track_caller]
            fn neg(self) -> $base {
                minus(0_f64, self)
            }
        }
    };
    (@ $name:ident, $operator:ident $method:ident $function:ident, $output:ty, $($bounds:tt)*) => {
        impl<R> $operator<R> for $name
        where
            $($bounds)*
        {
            type Output = $output;

            #[track_caller]
            fn $method(self, other: R) -> $output {
                $function(self, other)
            }
        }
    };
}

/// All operators, for measures that are the type of their own sums.
macro_rules! amounts {
    (as plain numbers: $($name:ident)*) => { $(amounts!(@ $name, f64);)* };
    ($($name:ident)*) => { $(amounts!(@ $name, $name);)* };
    (@ $name:ident, $factor:ident) => {
        amounts!(@ above zero $name, $factor);

        impl $name {
            /// Nothing of it.
            pub const ZERO: Self = Self::from_si(0.0);

            /// The same without its sign.
            #[inline]
            pub const fn abs(self) -> Self {
                Self::from_si(self.si().abs())
            }
        }
    };
    (@ above zero $name:ident, $factor:ident) => {
        operators!($name, $name, $factor);

        impl<R: Operand<Base = Self>> Sum<R> for $name {
            #[track_caller]
            fn sum<I: Iterator<Item = R>>(values: I) -> Self {
                total(values)
            }
        }

        impl<R: Operand<Base = Self>> AddAssign<R> for $name {
            #[track_caller]
            fn add_assign(&mut self, other: R) {
                *self = plus(*self, other);
            }
        }

        impl<R: Operand<Base = Self>> SubAssign<R> for $name {
            #[track_caller]
            fn sub_assign(&mut self, other: R) {
                *self = minus(*self, other);
            }
        }
    };
}

amounts!(as plain numbers: Ratio Real);

amounts! {
    AbsorbedDose Acceleration AmountOfSubstance AngularVelocity Area AreaDensity ContextDependent Count Curvature
    DoseEquivalent DynamicViscosity ElectricCapacitance ElectricCharge ElectricConductance ElectricCurrent
    ElectricResistance ElectricVoltage Energy Force Frequency HeatFluxDensity Illuminance Inductance
    IntegerCountRate IonConcentration IsothermalMoistureCapacity KinematicViscosity Length LinearForce LinearMoment
    LinearStiffness LinearVelocity LuminousFlux LuminousIntensity LuminousIntensityDistribution MagneticFlux
    MagneticFluxDensity Mass MassDensity MassFlowRate MassPerLength ModulusOfElasticity ModulusOfLinearSubgradeReaction
    ModulusOfRotationalSubgradeReaction ModulusOfSubgradeReaction MoistureDiffusivity MolecularWeight MomentOfInertia
    Numeric ParameterValue PlanarForce PlaneAngle Power Pressure RadioActivity RotationalFrequency RotationalMass
    RotationalStiffness SectionModulus SectionalAreaIntegral ShearModulus SolidAngle SoundPower SoundPressure
    SpecificHeatCapacity TemperatureDifference TemperatureGradient TemperatureRateOfChange ThermalAdmittance
    ThermalConductivity ThermalExpansionCoefficient ThermalResistance ThermalTransmittance Time Torque
    VaporPermeability Volume VolumetricFlowRate WarpingConstant WarpingMoment
}

amounts!(@ above zero HeatingValue, HeatingValue);

operators!(PositiveLength, Length, Length);
operators!(NonNegativeLength, Length, Length);
operators!(PositivePlaneAngle, PlaneAngle, PlaneAngle);
operators!(PositiveRatio, Ratio, f64);
operators!(NormalisedRatio, Ratio, f64);

impl NonNegativeLength {
    /// No length.
    pub const ZERO: Self = Self::from_si(0.0);
}

/// Lets lengths of different ranges compare.
macro_rules! comparable {
    ($($a:ident $b:ident),*) => { $(comparable!(@ $a $b); comparable!(@ $b $a);)* };
    (@ $a:ident $b:ident) => {
        impl PartialEq<$b> for $a {
            #[inline]
            fn eq(&self, other: &$b) -> bool {
                self.si() == other.si()
            }
        }

        impl PartialOrd<$b> for $a {
            #[inline]
            fn partial_cmp(&self, other: &$b) -> Option<Ordering> {
                self.si().partial_cmp(&other.si())
            }
        }
    };
}

comparable!(Length PositiveLength, Length NonNegativeLength, PositiveLength NonNegativeLength);

#[cfg(test)]
mod tests {
    use crate::measure::*;

    #[test]
    fn measures_with_limits_give_the_measure_without() {
        let (thin, thick) = (PositiveLength::from_si(0.25), PositiveLength::from_si(1.0));
        assert_eq!(thin - thick, Length::from_si(-0.75));
        assert_eq!(-thin + Length::from_si(2.0), Length::from_si(1.75));
        assert_eq!([thin, thick].iter().sum::<Length>(), Length::from_si(1.25));
        assert_eq!(thin * thick, Area::from_si(0.25));
        assert_eq!(thin / thick, Ratio::from_si(0.25));
        assert_eq!(NormalisedRatio::from_percent(50.0) * thick, 0.5 * thick);
        assert_eq!(thick * NormalisedRatio::from_percent(50.0), thick / 2.0);
    }

    #[test]
    fn lengths_of_different_ranges_compare() {
        let (thick, gap) = (PositiveLength::from_si(1.0), Length::from_si(-2.0));
        assert!(thick > gap && NonNegativeLength::ZERO < thick && Length::from_si(1.0) == thick);
        assert_eq!([gap.abs(), gap.max(thick), gap.min(Length::ZERO)].map(Length::si), [2.0, 1.0, -2.0]);
    }

    #[test]
    fn a_total_can_be_built_in_place() {
        let mut total: Volume = std::iter::empty::<Volume>().sum();
        assert_eq!(total.to_string(), "0 m³");
        total += Volume::from_si(5.0);
        total -= Volume::from_si(1.0);
        assert_eq!((total * 3.0 / Ratio::from_si(2.0)).si(), 6.0);
    }

    #[test]
    fn a_wall_loses_heat() {
        let resistance: ThermalResistance = Length::from_si(0.5) / ThermalConductivity::from_si(0.125);
        let (inside, outside) = (ThermodynamicTemperature::from_si(293.0), ThermodynamicTemperature::from_si(263.0));
        let loss: Power = 1.0 / resistance * (inside - outside) * Area::from_si(10.0);
        assert_eq!((loss * Time::from_hours(1000.0)).kilowatt_hours(), 75.0);
        assert_eq!(outside + TemperatureDifference::from_celsius(30.0), inside);
    }

    #[test]
    fn checked_forms_give_none_where_operators_panic() {
        let huge = Length::from_si(f64::MAX);
        assert_eq!((huge.checked_add(huge), huge.checked_sub(-huge), huge.checked_mul(huge)), (None, None, None));
        assert_eq!(huge.checked_div(0.0), None);
        assert_eq!(HeatingValue::from_si(1.0).checked_sub(HeatingValue::from_si(2.0)), None);
        assert_eq!(huge.checked_div(huge), Some(Ratio::from_si(1.0)));
        let euros = Monetary::from_si(2.0).with_currency("EUR");
        assert_eq!(euros.checked_add(&euros), euros.checked_mul(2.0));
        assert_eq!(euros.checked_add(&Monetary::from_si(2.0).with_currency("CHF")), None);
    }

    #[test]
    #[should_panic(expected = "arithmetic on measures failed: inf is not a finite number")]
    fn no_measure_becomes_infinite() {
        _ = Length::from_si(1.0) / 0.0;
    }

    #[test]
    fn a_difference_has_no_offset() {
        let six = TemperatureDifference::from_celsius(6.0);
        assert_eq!("6 °C".parse::<TemperatureDifference>().unwrap(), six);
        assert_eq!((six.kelvin(), six.fahrenheit()), (6.0, 10.8));
    }
}
