//! Units as people and files spell them: `mm`, `W/(m²·K)`, `W/m2K`, `l/s`, `°F`.
//!
//! ```
//! use psets_core::measure::{DataType, unit};
//!
//! assert_eq!(unit::conversion("l/s", DataType::VolumetricFlowRate).unwrap().to_si(80.0), 0.08);
//! assert_eq!(unit::likely_measure("W/mK"), Some(DataType::ThermalConductivity));
//! assert_eq!(unit::clear_measure("240 mm"), Some(DataType::Length));
//! assert_eq!(unit::clear_measure("101A"), None);
//! ```

mod guess;
mod parse;
mod symbol;
pub(super) mod table;
#[cfg(test)]
mod tests;

pub use self::guess::{clear_measure, likely_measure, measures_of};
pub use self::parse::readings;
pub use self::symbol::{SiUnit, product_symbol, symbol_for_name};
use super::{Conversion, DataType, Dimension};

/// One way to understand the text of a unit. [`readings`] gives them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit {
    conversion: Conversion,
    dimension: Dimension,
    /// The measure that a single symbol is the unit of. A product or a power has none.
    measure: Option<DataType>,
    /// Whether people seldom mean this reading, as with `pm` for picometres. No guess rests on it.
    is_rare: bool,
}

impl Unit {
    const ONE: Self = Self { conversion: Conversion::SI, dimension: Dimension::NONE, measure: None, is_rare: false };

    /// How its numbers become SI.
    pub const fn conversion(self) -> Conversion {
        self.conversion
    }

    /// Its dimension.
    pub const fn dimension(self) -> Dimension {
        self.dimension
    }

    /// Whether values of the measure can be given in this unit.
    ///
    /// The dimensions must agree. Among pure numbers, decibels are for levels, a percentage is for ratios, and
    /// `IfcReal` takes either.
    pub fn fits(self, measure: DataType) -> bool {
        let is_level = |measure| matches!(measure, DataType::SoundPowerLevel | DataType::SoundPressureLevel);
        measure.dimension() == Some(self.dimension)
            && match measure.base() {
                DataType::Real => true,
                _ if is_level(measure) != self.measure.is_some_and(is_level) => false,
                base => base == DataType::Ratio || measure.si_unit().is_some(),
            }
    }

    fn times(self, other: Self) -> Self {
        Self {
            conversion: self.conversion.times(other.conversion),
            dimension: self.dimension.times(other.dimension),
            measure: None,
            is_rare: self.is_rare || other.is_rare,
        }
    }

    fn pow(self, power: i32) -> Self {
        let measure = self.measure.filter(|_| power == 1);
        Self { conversion: self.conversion.pow(power), dimension: self.dimension.pow(power), measure, ..self }
    }
}

/// How numbers in the unit become SI; `None` if the text is not a unit that [fits](Unit::fits) the measure.
pub fn conversion(text: &str, measure: DataType) -> Option<Conversion> {
    readings(text).into_iter().find(|unit| unit.fits(measure)).map(Unit::conversion)
}

/// Whether the text has the form of a currency's code, such as `EUR`.
pub fn is_currency(text: &str) -> bool {
    text.len() == 3 && text.bytes().all(|byte| byte.is_ascii_uppercase())
}
