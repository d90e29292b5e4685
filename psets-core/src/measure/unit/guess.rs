//! Which measure a unit stands for, where nothing else says.

use super::currency::is_clearly_currency;
use super::{Unit, readings};
use crate::measure::{DataType, Dimension, iso8601};
use crate::text::{DecimalMark, narrow, split_number};
use crate::{Error, ErrorKind};

/// The measures of everyday work. Where several have one dimension, the first is meant.
const USUAL: &[DataType] = {
    use DataType::*;
    &[
        Length,
        Area,
        Volume,
        Mass,
        Time,
        PlaneAngle,
        ThermodynamicTemperature,
        Power,
        Energy,
        Force,
        Pressure,
        Frequency,
        VolumetricFlowRate,
        MassFlowRate,
        MassDensity,
        LinearVelocity,
        ElectricCurrent,
        ElectricVoltage,
        ElectricResistance,
        ThermalTransmittance,
        ThermalConductivity,
        ThermalResistance,
        HeatFluxDensity,
        SpecificHeatCapacity,
        Illuminance,
        LuminousFlux,
        Ratio,
        LinearForce,
        PlanarForce,
        HeatingValue,
    ]
};

/// The measures that have a dimension, the most usual one first.
pub fn measures_of(dimension: Dimension) -> impl Iterator<Item = DataType> {
    usual_first().filter(move |measure| measure.dimension() == Some(dimension))
}

fn usual_first() -> impl Iterator<Item = DataType> {
    USUAL.iter().chain(DataType::ALL.iter().filter(|measure| !USUAL.contains(measure))).copied()
}

/// The measure that people most likely mean by a unit: a torque for `kNm`, and money for `EUR`.
pub fn likely_measure(unit: &str) -> Option<DataType> {
    let (unit, readings) = (unit.trim(), readings(unit));
    let any_fitting = || readings.iter().find_map(|reading| measures_of(reading.dimension).next());
    usual_measure(unit, &readings).or_else(any_fitting)
}

/// The measure of a new property whose column has this unit in its title.
///
/// # Errors
///
/// If it is no unit or currency. Also if it decides no measure: a temperature may be a difference, and `C`, `F`, `H`,
/// `S` and `T` more often stand for degrees, hours, seconds and tonnes than for what SI means by them.
pub fn measure_of_title(unit: &str) -> Result<DataType, Error> {
    let doubt = match likely_measure(unit) {
        None => "is not a known unit; letter case counts, as in kg and kW",
        Some(DataType::ThermodynamicTemperature) => "may be a temperature or a difference; define the property first",
        Some(_) if matches!(unit.trim(), "C" | "F" | "H" | "S" | "T") => {
            "may stand for several units; write °C, °F, h, s or t, or define the property first"
        }
        Some(measure) => return Ok(measure),
    };
    Err(Error::new(ErrorKind::WrongMeasure, format_args!("{unit:?} {doubt}")))
}

fn usual_measure(unit: &str, readings: &[Unit]) -> Option<DataType> {
    if is_clearly_currency(unit) {
        return Some(DataType::Monetary);
    }
    // The count rate that has this unit in IFC holds only whole numbers.
    if unit == "1/s" {
        return Some(DataType::Frequency);
    }
    let by_reading = |reading: &Unit| {
        let is_torque = reading.fits(DataType::Torque) && unit.contains('N');
        let fitting = || USUAL.iter().copied().find(|measure| reading.fits(*measure));
        reading.measure.or(is_torque.then_some(DataType::Torque)).or_else(fitting)
    };
    usual_first().find(|measure| measure.si_unit() == Some(unit)).or_else(|| readings.iter().find_map(by_reading))
}

/// The measure of text that is clearly a number with a unit, such as `240 mm`, `2.5m` or `900 EUR`. Years, months and
/// weeks, as in `10 years`, make a [`Duration`](crate::measure::Duration), which IFC2X3 holds as a time.
///
/// It is `None` for what may as well be a code: a number with a leading zero (`01 kg`), one with a lone letter other than
/// `m` (`3 F`), one that capitals follow directly (`3NW`), and one with a far-fetched unit (`5 pm`). It is also `None`
/// for a temperature, which may be a difference.
pub fn clear_measure(text: &str) -> Option<DataType> {
    let text = narrow(text.trim());
    let (digits, unit) = split_number(&text);
    DecimalMark::read_with_point(digits).or_else(|| DecimalMark::read_with_comma(digits))?;
    let has_leading_zero = matches!(digits.as_bytes(), [b'0', b'0'..=b'9', ..]);
    let has_space = digits.len() + unit.len() < text.len();
    let is_lone_letter = matches!(unit.as_bytes(), [letter] if letter.is_ascii_alphabetic() && *letter != b'm');
    if has_leading_zero
        || is_lone_letter
        || !has_space && could_end_a_code(digits, unit)
        || unit == "1"
        || unit.starts_with('/')
    {
        return None;
    }
    let is_by_calendar = |period: String| period.split('T').next().is_some_and(|days| days.contains(['Y', 'M', 'W']));
    if iso8601::period(&text).is_some_and(is_by_calendar) {
        return Some(DataType::Duration);
    }
    let mut readings = readings(unit);
    readings.retain(|reading| !reading.is_rare);
    usual_measure(unit, &readings).filter(|measure| *measure != DataType::ThermodynamicTemperature)
}

fn could_end_a_code(digits: &str, unit: &str) -> bool {
    let is_metres = matches!(unit, "m2" | "m3") || unit == "m" && digits.contains(['.', ',']);
    let has_sign = unit.contains(|letter: char| !letter.is_ascii() || "%\"'^".contains(letter));
    let is_word = unit.contains(char::is_lowercase) && unit.matches(char::is_alphabetic).count() > 1;
    !(is_metres || has_sign || is_word || is_clearly_currency(unit))
}
