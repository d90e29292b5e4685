//! The one rule for a number that is written without a unit.

use crate::measure::{Conversion, DataType};
use crate::{Error, ErrorKind};

/// The unit that a model gives a value: the value's own, or else its project's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Assigned<'a> {
    /// There is no model to ask, as in a definition.
    Unknown,
    /// The model names none, so its numbers are in SI.
    Si,
    /// This symbol, with its conversion.
    Unit(&'a str, Conversion),
}

/// A number that a person wrote without a unit, if it has only one reading. It is then the same in SI.
///
/// Zero has one, except as a temperature. So has a number whose measure has no unit or is in decibels. Any other has
/// one only where the model's unit is the SI one, and it is no angle, temperature or time.
///
/// ```
/// use psets_core::measure::unit::{Assigned, bare_number};
/// use psets_core::measure::{Conversion, DataType};
///
/// assert_eq!(bare_number(0.24, DataType::Length, false, Assigned::Si)?, 0.24);
/// let millimetres = Assigned::Unit("mm", Conversion::power_of_ten(-3));
/// let refusal = bare_number(240.0, DataType::Length, false, millimetres).unwrap_err();
/// assert_eq!(refusal.message(), "240 has no unit; write 240 mm or 240 m");
/// # Ok::<(), psets_core::Error>(())
/// ```
///
/// # Errors
///
/// If it has several. The message shows it with each unit that may be meant.
pub fn bare_number(number: f64, measure: DataType, is_difference: bool, unit: Assigned<'_>) -> Result<f64, Error> {
    use DataType::{PlaneAngle, SoundPowerLevel, SoundPressureLevel, ThermodynamicTemperature, Time};
    let other = match unit {
        Assigned::Unit(symbol, conversion) if !conversion.is_si() => Some(symbol),
        _ => None,
    };
    let has_one_reading = match measure.base() {
        ThermodynamicTemperature => is_difference && number == 0.0,
        _ if number == 0.0 => true,
        PlaneAngle | Time => false,
        SoundPowerLevel | SoundPressureLevel => true,
        _ => other.is_none() && (unit != Assigned::Unknown || measure.si_unit().is_none()),
    };
    if has_one_reading {
        return Ok(number);
    }
    let symbols = [other.or(everyday_unit(measure)), measure.si_unit()];
    let mut spellings: Vec<_> = symbols.into_iter().flatten().map(|symbol| format!("{number} {symbol}")).collect();
    if measure.base() == DataType::Ratio {
        spellings.push(format!("{} %", Conversion::power_of_ten(-2).from_si(number)));
    }
    spellings.dedup();
    Err(Error::new(ErrorKind::WrongMeasure, format_args!("{number} has no unit; write {}", spellings.join(" or "))))
}

/// What people often mean in place of the SI unit.
fn everyday_unit(measure: DataType) -> Option<&'static str> {
    Some(match measure.base() {
        DataType::Length => "mm",
        DataType::PlaneAngle => "°",
        DataType::ThermodynamicTemperature => "°C",
        DataType::Time => "h",
        DataType::Power => "kW",
        DataType::Energy => "kWh",
        DataType::Force => "kN",
        DataType::Pressure => "kPa",
        DataType::VolumetricFlowRate => "m³/h",
        _ => return None,
    })
}
