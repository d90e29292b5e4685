//! Units as people type them: `mm`, `W/(m²·K)`, `W/m2K`, `l/s`, `°F`.

use psets_core::measure::{Conversion, DataType, Dimension};

/// Longer text is no unit. This also bounds the depth of parentheses.
const LONGEST: usize = 64;

/// Readings kept of a unit whose letters can be split in several ways.
const READINGS: usize = 32;

/// One way to understand a unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Reading {
    pub(crate) conversion: Conversion,
    pub(crate) dimension: Dimension,
}

const ONE: Reading = Reading { conversion: Conversion::SI, dimension: Dimension::NONE };

impl Reading {
    fn times(self, other: Self) -> Self {
        Self { conversion: self.conversion.times(other.conversion), dimension: self.dimension.times(other.dimension) }
    }

    fn pow(self, power: i32) -> Self {
        Self { conversion: self.conversion.pow(power), dimension: self.dimension.pow(power) }
    }
}

fn of(measure: DataType, conversion: Conversion) -> Reading {
    Reading { conversion, dimension: measure.dimension().unwrap_or(Dimension::NONE) }
}

/// A unit that takes SI's prefixes.
fn metric(symbol: &str) -> Option<Reading> {
    use DataType::*;
    let (measure, exponent) = match symbol {
        "m" => (Length, 0),
        "g" => (Mass, -3),
        "s" => (Time, 0),
        "A" => (ElectricCurrent, 0),
        "K" => (ThermodynamicTemperature, 0),
        "mol" => (AmountOfSubstance, 0),
        "cd" | "lm" => (LuminousIntensity, 0),
        "lx" => (Illuminance, 0),
        "rad" => (PlaneAngle, 0),
        "sr" => (SolidAngle, 0),
        "Hz" | "Bq" => (Frequency, 0),
        "N" => (Force, 0),
        "Pa" => (Pressure, 0),
        "bar" => (Pressure, 5),
        "J" => (Energy, 0),
        "W" => (Power, 0),
        "C" => (ElectricCharge, 0),
        "V" => (ElectricVoltage, 0),
        "F" => (ElectricCapacitance, 0),
        "Ω" | "\u{2126}" | "ohm" | "Ohm" => (ElectricResistance, 0),
        "S" => (ElectricConductance, 0),
        "Wb" => (MagneticFlux, 0),
        "T" => (MagneticFluxDensity, 0),
        "H" => (Inductance, 0),
        "Gy" | "Sv" => (AbsorbedDose, 0),
        "l" | "L" => (Volume, -3),
        _ => return None,
    };
    Some(of(measure, Conversion::power_of_ten(exponent)))
}

fn customary(symbol: &str) -> Option<Reading> {
    use DataType::*;
    // Whole numbers and a power of ten, so that 1 ft is exactly 0.3048 m.
    let exact = |factor: f64, exponent: i32| Conversion::factor(factor).times(Conversion::power_of_ten(exponent));
    let per = |divisor: f64| Conversion::factor(divisor).pow(-1);
    let (inch, foot, pound_force) = (exact(254.0, -4), exact(3048.0, -4), exact(44_482_216_152_605.0, -13));
    let (measure, conversion) = match symbol {
        "in" | "inch" | "inches" | "\"" => (Length, inch),
        "ft" | "foot" | "feet" | "'" => (Length, foot),
        "yd" => (Length, exact(9144.0, -4)),
        "mi" => (Length, exact(1_609_344.0, -3)),
        "ha" => (Area, exact(1.0, 4)),
        "gal" => (Volume, exact(3_785_411_784.0, -12)),
        "t" => (Mass, exact(1.0, 3)),
        "lb" | "lbs" => (Mass, exact(45_359_237.0, -8)),
        "oz" => (Mass, exact(28_349_523_125.0, -12)),
        "min" => (Time, exact(60.0, 0)),
        "h" | "hr" => (Time, exact(3600.0, 0)),
        "d" => (Time, exact(86_400.0, 0)),
        "°" | "deg" => (PlaneAngle, Conversion::factor(std::f64::consts::PI).times(per(180.0))),
        "°C" | "℃" | "degC" => (ThermodynamicTemperature, Conversion::CELSIUS),
        "°F" | "℉" | "degF" => (ThermodynamicTemperature, Conversion::FAHRENHEIT),
        "%" => (Ratio, exact(1.0, -2)),
        "rpm" => (Frequency, per(60.0)),
        "lbf" => (Force, pound_force),
        "psi" => (Pressure, pound_force.times(inch.pow(-2))),
        "cfm" | "CFM" => (VolumetricFlowRate, foot.pow(3).times(per(60.0))),
        "Btu" | "BTU" => (Energy, exact(105_505_585_262.0, -8)),
        _ => return None,
    };
    Some(of(measure, conversion))
}

fn simple(symbol: &str) -> Option<Reading> {
    customary(symbol).or_else(|| metric(symbol)).or_else(|| {
        let mut letters = symbol.chars();
        let exponent = match letters.next()? {
            'n' => -9,
            'µ' | 'μ' | 'u' => -6,
            'm' => -3,
            'c' => -2,
            'd' => -1,
            'h' => 2,
            'k' => 3,
            'M' => 6,
            'G' => 9,
            _ => return None,
        };
        Some(Reading { conversion: Conversion::power_of_ten(exponent), ..ONE }.times(metric(letters.as_str())?))
    })
}

/// Each way to read the text as a unit, the likeliest first; none if it is no unit.
///
/// All that follows a `/` is below the line. Symbols may run together, so `mK` is a millikelvin or a metre-kelvin.
pub(crate) fn readings(text: &str) -> Vec<Reading> {
    let text = text.trim();
    if let Some(alone) = simple(text).filter(|it| it.conversion != it.conversion.without_offset()) {
        return vec![alone];
    }
    let mut rest = if text.len() > LONGEST { "" } else { text };
    quotient(&mut rest).filter(|_| rest.is_empty()).unwrap_or_default()
}

fn combine(left: &[Reading], right: &[Reading], power: i32) -> Vec<Reading> {
    left.iter().flat_map(|a| right.iter().map(move |b| a.times(b.pow(power)))).take(READINGS).collect()
}

/// Reads up to a closing parenthesis or the end.
fn quotient(rest: &mut &str) -> Option<Vec<Reading>> {
    let (mut all, mut sign) = (factor(rest)?, 1);
    loop {
        *rest = rest.trim_start();
        if rest.is_empty() || rest.starts_with(')') {
            return Some(all);
        }
        sign = if rest.starts_with('/') { -1 } else { sign };
        *rest = rest.strip_prefix(['/', '·', '⋅', '*', '.', '×']).unwrap_or(rest).trim_start();
        all = combine(&all, &factor(rest)?, sign);
    }
}

fn factor(rest: &mut &str) -> Option<Vec<Reading>> {
    if let Some(inner) = rest.strip_prefix('(') {
        *rest = inner.trim_start();
        let inside = quotient(rest)?;
        *rest = rest.strip_prefix(')')?;
        return Some(combine(&[ONE], &inside, power(rest)?));
    }
    if let Some(after) = rest.strip_prefix('1').filter(|after| after.trim_start().starts_with('/')) {
        *rest = after;
        return Some(vec![ONE]);
    }
    let word;
    (word, *rest) =
        rest.split_at(rest.find(|c: char| !c.is_alphabetic() && !"°℃℉%\"'".contains(c)).unwrap_or(rest.len()));
    let power = power(rest)?;
    let splits = word.char_indices().skip(1).map(|(at, _)| word.split_at(at));
    let pairs = splits.filter_map(|(first, second)| Some(simple(first)?.times(simple(second)?.pow(power))));
    let found: Vec<_> = simple(word).map(|whole| whole.pow(power)).into_iter().chain(pairs).collect();
    (!found.is_empty()).then_some(found)
}

/// `²`, `2`, `^2`, `⁻¹` or `-1`; 1 if there is none.
fn power(rest: &mut &str) -> Option<i32> {
    const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
    let unmarked = rest.strip_prefix('^').unwrap_or(rest);
    let unsigned = unmarked.strip_prefix(['-', '⁻']).unwrap_or(unmarked);
    let mut letters = unsigned.chars();
    match letters
        .next()
        .and_then(|c| c.to_digit(10).or_else(|| Some(SUPERSCRIPTS.chars().position(|it| it == c)? as u32)))
    {
        Some(digit @ 1..) => {
            let sign = if unsigned.len() < unmarked.len() { -1 } else { 1 };
            *rest = letters.as_str();
            Some(sign * digit as i32)
        }
        _ => (unsigned.len() == rest.len()).then_some(1),
    }
}

/// The measure that people most likely mean by a unit.
pub(crate) fn measure(text: &str) -> Option<DataType> {
    use DataType::*;
    const COMMON: [DataType; 27] = [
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
    ];
    let readings = readings(text);
    let fitting = |measures: &[DataType]| {
        readings
            .iter()
            .find_map(|it| measures.iter().copied().find(|measure| measure.dimension() == Some(it.dimension)))
    };
    let by_symbol = |measures: &[DataType]| measures.iter().copied().find(|measure| measure.si_unit() == Some(text));
    by_symbol(&COMMON).or_else(|| by_symbol(DataType::ALL)).or_else(|| fitting(&COMMON))
}

/// Whether the text has the form of a currency's code, such as `EUR`.
pub(crate) fn is_currency(text: &str) -> bool {
    text.len() == 3 && text.bytes().all(|byte| byte.is_ascii_uppercase())
}

/// The text with ASCII for the full-width forms that East Asian keyboards type.
pub(crate) fn narrow(text: &str) -> String {
    let narrow = |c: char| if ('！'..='～').contains(&c) { char::from((u32::from(c) - 0xFEE0) as u8) } else { c };
    text.chars().map(narrow).collect()
}

/// A number and the unit after it, which is empty if there is none. Neither is checked.
pub(crate) fn split(text: &str) -> (&str, &str) {
    let text = text.trim();
    let mut end = 0;
    for (at, letter) in text.char_indices() {
        let after = &text[at + letter.len_utf8()..];
        let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
        let belongs = match letter {
            '0'..='9' | '.' | ',' => true,
            '+' | '-' | '−' => at == 0 || text[..at].ends_with(['e', 'E']),
            'e' | 'E' => at > 0 && digits(after.strip_prefix(['+', '-', '−']).unwrap_or(after)) > 0,
            ' ' | '\u{a0}' | '\u{202f}' | '\'' | '’' => at > 0 && digits(after) == 3,
            _ => false,
        };
        if !belongs {
            break;
        }
        end = text.len() - after.len();
    }
    (&text[..end], text[end..].trim_start())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn si(text: &str, measure: DataType) -> Option<f64> {
        let (number, unit) = split(text);
        let reading = readings(unit).into_iter().find(|it| Some(it.dimension) == measure.dimension())?;
        Some(reading.conversion.to_si(number.parse().ok()?))
    }

    #[test]
    fn typed_units_convert_exactly() {
        use DataType::*;
        for (text, measure, expected) in [
            ("240mm", Length, 0.24),
            ("2 ft", Length, 0.6096),
            ("12000 mm2", Area, 0.012),
            ("0.3 W/m2K", ThermalTransmittance, 0.3),
            ("0.04 W/mK", ThermalConductivity, 0.04),
            ("2 kWh", Energy, 7.2e6),
            ("80 l/s", VolumetricFlowRate, 0.08),
            ("36 m^3/h", VolumetricFlowRate, 0.01),
            ("68 °F", ThermodynamicTemperature, 293.15),
            ("2 W/(m·°C)", ThermalConductivity, 2.0),
            ("3 1/s", Frequency, 3.0),
            ("3 s⁻¹", Frequency, 3.0),
            ("1e3 g", Mass, 1.0),
            ("35 %", Ratio, 0.35),
        ] {
            assert_eq!(si(text, measure), Some(expected), "{text}");
        }
        assert_eq!(si("240 kg", Length), None);
        assert_eq!(si("240 m m)", Area), None);
    }

    #[test]
    fn every_si_symbol_is_read_as_itself() {
        for measure in DataType::ALL.iter().filter(|it| it.si_unit().is_some_and(|unit| unit != "dB")) {
            assert_eq!(si(&format!("7 {}", measure.si_unit().unwrap()), *measure), Some(7.0), "{measure}");
        }
    }
}
