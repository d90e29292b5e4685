//! Which measure a unit stands for, where nothing else says.

use super::{Unit, readings};
use crate::measure::{DataType, Dimension};
use crate::text::{DecimalMark, narrow, split_number};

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

/// The measure that people most likely mean by a unit: a torque for `kNm`, and an energy for `kWh`.
pub fn likely_measure(unit: &str) -> Option<DataType> {
    let (unit, readings) = (unit.trim(), readings(unit));
    let any_fitting = || readings.iter().find_map(|reading| measures_of(reading.dimension).next());
    usual_measure(unit, &readings).or_else(any_fitting)
}

fn usual_measure(unit: &str, readings: &[Unit]) -> Option<DataType> {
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

/// The measure of text that is clearly a number with a unit, such as `240 mm`, `240mm` or `16 A`.
///
/// It is `None` for what may as well be a code. That is a number with a leading zero (`01 A`), one that is directly
/// followed by a single letter or by capitals (`101A`, `2h`, `3NW`), and one with a far-fetched unit (`5 pm`).
pub fn clear_measure(text: &str) -> Option<DataType> {
    let text = narrow(text.trim());
    let (digits, unit) = split_number(&text);
    DecimalMark::read_with_point(digits).or_else(|| DecimalMark::read_with_comma(digits))?;
    let has_leading_zero = matches!(digits.as_bytes(), [b'0', b'0'..=b'9', ..]);
    let has_space = digits.len() + unit.len() < text.len();
    if has_leading_zero || !has_space && could_end_a_code(digits, unit) || unit == "1" || unit.starts_with('/') {
        return None;
    }
    let mut readings = readings(unit);
    readings.retain(|reading| !reading.is_rare);
    usual_measure(unit, &readings)
}

fn could_end_a_code(digits: &str, unit: &str) -> bool {
    let is_metres = matches!(unit, "m2" | "m3") || unit == "m" && digits.contains(['.', ',']);
    let has_sign = unit.contains(|letter: char| !letter.is_ascii() || "%\"'^".contains(letter));
    let is_word = unit.contains(char::is_lowercase) && unit.matches(char::is_alphabetic).count() > 1;
    !(is_metres || has_sign || is_word)
}
