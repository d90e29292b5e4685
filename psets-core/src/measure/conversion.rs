//! Units as conversions to SI, and their dimensions.

use serde::{Deserialize, Serialize};

/// How numbers in some unit become SI. Measures' constructors and the reader of files share it.
///
/// A negative power of ten divides, so that 240 mm is exactly `0.24`.
///
/// ```
/// use psets_core::measure::Conversion;
///
/// let square_millimetre = Conversion::power_of_ten(-3).pow(2);
/// assert_eq!(square_millimetre.to_si(12_000.0), 0.012);
/// assert_eq!(Conversion::CELSIUS.from_si(294.15), 21.0);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Conversion {
    /// Added before scaling.
    shift: f64,
    factor: f64,
    divisor: f64,
    exponent: i32,
    /// Added after scaling.
    offset: f64,
}

impl Conversion {
    /// The SI unit itself.
    pub const SI: Self = Self { shift: 0.0, factor: 1.0, divisor: 1.0, exponent: 0, offset: 0.0 };
    /// Degrees Celsius, as a temperature.
    pub const CELSIUS: Self = Self { offset: 273.15, ..Self::SI };
    /// Degrees Fahrenheit, as a temperature.
    pub const FAHRENHEIT: Self = Self { shift: -32.0, factor: 5.0, divisor: 9.0, ..Self::CELSIUS };

    /// A unit of 10 to this power of the SI unit.
    pub const fn power_of_ten(exponent: i32) -> Self {
        Self { exponent, ..Self::SI }
    }

    /// A unit of this many SI units.
    pub const fn factor(factor: f64) -> Self {
        Self { factor, ..Self::SI }
    }

    /// The same unit with its zero at `offset` in SI.
    pub const fn with_offset(self, offset: f64) -> Self {
        Self { shift: 0.0, offset, ..self }
    }

    /// The same unit for differences: 10 °C is 10 K.
    pub const fn without_offset(self) -> Self {
        self.with_offset(0.0)
    }

    /// The product of two units. It has no offset.
    pub const fn times(self, other: Self) -> Self {
        Self {
            factor: self.factor * other.factor,
            divisor: self.divisor * other.divisor,
            exponent: self.exponent.saturating_add(other.exponent),
            ..Self::SI
        }
    }

    /// A power of the unit. It has no offset.
    pub const fn pow(self, power: i32) -> Self {
        let (factor, divisor) = if power < 0 { (self.divisor, self.factor) } else { (self.factor, self.divisor) };
        Self {
            factor: raise(factor, power.unsigned_abs()),
            divisor: raise(divisor, power.unsigned_abs()),
            exponent: self.exponent.saturating_mul(power),
            ..Self::SI
        }
    }

    /// Whether the conversion changes no number.
    #[inline]
    pub const fn is_si(&self) -> bool {
        self.factor == self.divisor && self.exponent == 0 && self.shift == 0.0 && self.offset == 0.0
    }

    /// A number in this unit, in SI.
    #[inline]
    pub const fn to_si(&self, number: f64) -> f64 {
        let mut number = number + self.shift;
        if self.factor != self.divisor {
            number = number * self.factor / self.divisor;
        }
        shift_point(number, self.exponent) + self.offset
    }

    /// A number in SI, in this unit: the one with the fewest decimals that [`to_si`](Self::to_si) takes back to it.
    #[allow(clippy::wrong_self_convention, reason = "the inverse of `to_si`")]
    pub fn from_si(&self, si: f64) -> f64 {
        if self.is_si() {
            return si;
        }
        let exact =
            shift_point(si - self.offset, self.exponent.saturating_neg()) * self.divisor / self.factor - self.shift;
        let rounded = |decimals: i32| shift_point(shift_point(exact, decimals).round(), -decimals) + 0.0;
        (0..16).map(rounded).find(|&number| self.to_si(number) == si).unwrap_or(exact)
    }
}

#[inline]
const fn shift_point(number: f64, exponent: i32) -> f64 {
    let scale = raise(10.0, exponent.unsigned_abs());
    if exponent < 0 { number / scale } else { number * scale }
}

#[inline]
const fn raise(mut base: f64, mut power: u32) -> f64 {
    let mut result = 1.0;
    while power > 0 {
        if power & 1 == 1 {
            result *= base;
        }
        base *= base;
        power >>= 1;
    }
    result
}

/// The exponents of the base quantities in a unit.
///
/// Plane angle counts as an eighth base quantity, and solid angle as its square, so that a number in degrees is never
/// taken for a ratio.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Dimension([i8; 8]);

impl Dimension {
    /// The dimension of a pure number.
    pub const NONE: Self = Self([0; 8]);

    /// From the exponents of length, mass, time, electric current, temperature, amount of substance, luminous
    /// intensity and plane angle.
    pub const fn new(exponents: [i8; 8]) -> Self {
        Self(exponents)
    }

    /// The exponents, in the order that [`new`](Self::new) takes them.
    pub const fn exponents(self) -> [i8; 8] {
        self.0
    }

    /// The dimension of a product. Exponents saturate.
    pub const fn times(mut self, other: Self) -> Self {
        let mut base = 0;
        while base < self.0.len() {
            self.0[base] = self.0[base].saturating_add(other.0[base]);
            base += 1;
        }
        self
    }

    /// The dimension of a power. Exponents saturate.
    pub const fn pow(mut self, power: i32) -> Self {
        let mut base = 0;
        while base < self.0.len() {
            self.0[base] = match (self.0[base] as i32).saturating_mul(power) {
                ..-128 => i8::MIN,
                128.. => i8::MAX,
                exponent => exponent as i8,
            };
            base += 1;
        }
        self
    }

    /// `==`, for constants.
    pub(super) const fn is(self, other: Self) -> bool {
        const fn packed(Dimension([a, b, c, d, e, f, g, h]): Dimension) -> u64 {
            u64::from_le_bytes([a as u8, b as u8, c as u8, d as u8, e as u8, f as u8, g as u8, h as u8])
        }
        packed(self) == packed(other)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimal_numbers_come_back_as_written() {
        let foot = Conversion::factor(0.3048);
        for unit in [Conversion::power_of_ten(-3), Conversion::CELSIUS, Conversion::FAHRENHEIT, foot, foot.pow(-3)] {
            for hundredths in -5000..5000 {
                let number = f64::from(hundredths) / 100.0;
                assert_eq!(unit.from_si(unit.to_si(number)), number, "{unit:?}");
            }
        }
    }

    #[test]
    fn offsets_vanish_in_derived_units() {
        assert_eq!(Conversion::FAHRENHEIT.to_si(68.0), 293.15);
        assert_eq!(Conversion::FAHRENHEIT.pow(1).to_si(9.0), 5.0);
        assert_eq!(Conversion::CELSIUS.times(Conversion::SI).to_si(10.0), 10.0);
    }

    #[test]
    fn absurd_powers_do_not_panic() {
        assert!(!Conversion::power_of_ten(3).pow(i32::MAX).to_si(1.0).is_finite());
        assert_eq!(Conversion::power_of_ten(3).pow(i32::MIN).to_si(1.0), 0.0);
    }
}
