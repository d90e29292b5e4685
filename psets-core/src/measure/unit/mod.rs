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

mod bare;
mod currency;
mod guess;
mod parse;
mod symbol;
pub(super) mod table;
#[cfg(test)]
mod tests;

pub use self::bare::{Assigned, bare_number};
pub use self::currency::{currency, is_currency};
pub use self::guess::{clear_measure, likely_measure, measure_of_title, measures_of};
pub(crate) use self::parse::constant_conversion;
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
    pub const fn fits(self, measure: DataType) -> bool {
        use DataType::{Ratio, Real, SoundPowerLevel, SoundPressureLevel};
        let is_in_decibels = matches!(self.measure, Some(SoundPowerLevel | SoundPressureLevel));
        matches!(measure.dimension(), Some(dimension) if dimension.is(self.dimension))
            && match measure.base() {
                Real => true,
                SoundPowerLevel | SoundPressureLevel => is_in_decibels,
                base => !is_in_decibels && (matches!(base, Ratio) || measure.si_unit().is_some()),
            }
    }

    const fn times(self, other: Self) -> Self {
        Self {
            conversion: self.conversion.times(other.conversion),
            dimension: self.dimension.times(other.dimension),
            measure: None,
            is_rare: self.is_rare || other.is_rare,
        }
    }

    const fn pow(self, power: i32) -> Self {
        let measure = if power == 1 { self.measure } else { None };
        Self { conversion: self.conversion.pow(power), dimension: self.dimension.pow(power), measure, ..self }
    }
}

/// How numbers in the unit become SI; `None` if the text is not a unit that [fits](Unit::fits) the measure.
pub fn conversion(text: &str, measure: DataType) -> Option<Conversion> {
    readings(text).into_iter().find(|unit| unit.fits(measure)).map(Unit::conversion)
}
