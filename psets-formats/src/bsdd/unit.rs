//! bSDD's units. They are codes from a list, and not text to parse: its `t` is the short ton, and its `COP` no currency.

use psets_core::PropertyDefinition;
use psets_core::measure::{Conversion, DataType, unit};

use super::unit_codes::{CURRENCIES, OF_MEASURES, WITHOUT_MEASURE};

/// What a dictionary's unit stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Meaning {
    /// A code, with its usual measure.
    Listed(DataType, Conversion),
    /// A code for which IFC has no measure.
    WithoutMeasure,
    /// No code. bSDD would refuse it, but people write `m2` and `kNm` all the same.
    Unlisted,
}

pub(super) fn meaning(code: &str) -> Meaning {
    let is_in = |list: &str| list.split('|').any(|known| known == code);
    match of_measures().find(|entry| entry.code == code) {
        Some(entry) => {
            entry.conversion().map_or(Meaning::WithoutMeasure, |to_si| Meaning::Listed(entry.measure, to_si))
        }
        None if is_in(CURRENCIES) => Meaning::Listed(DataType::Monetary, Conversion::SI),
        None if is_in(WITHOUT_MEASURE) => Meaning::WithoutMeasure,
        None => Meaning::Unlisted,
    }
}

/// How numbers in a dictionary's unit become values of the measure.
pub(super) fn conversion(code: &str, measure: DataType) -> Option<Conversion> {
    match meaning(code) {
        Meaning::Listed(usual, conversion) => (usual.dimension() == measure.dimension()).then_some(conversion),
        Meaning::WithoutMeasure => {
            (measure.si_unit() == Some("dB") && matches!(code, "dB" | "dB(A)" | "dB(C)")).then_some(Conversion::SI)
        }
        Meaning::Unlisted => unit::conversion(code, measure),
    }
}

/// A dictionary's unit as a definition's. The SI unit is left unsaid, since every property must name some unit.
pub(super) fn for_people(code: &str, measure: DataType) -> Option<String> {
    if measure == DataType::Monetary {
        return unit::is_currency(code).then(|| code.to_owned());
    }
    let meant = conversion(code, measure).filter(|conversion| !conversion.is_si())?;
    let spellings = of_measures().filter(|entry| entry.code == code).map(|entry| entry.spelling);
    spellings.chain([code]).find(|symbol| unit::conversion(symbol, measure) == Some(meant)).map(str::to_owned)
}

/// The code of a property's own unit, if bSDD has one.
pub(super) fn own_code(property: &PropertyDefinition) -> Option<&str> {
    let (symbol, measure) = (property.unit()?, *property.measures().last()?);
    if measure == DataType::Monetary {
        return (meaning(symbol) == Meaning::Listed(measure, Conversion::SI)).then_some(symbol);
    }
    // bSDD would give a difference in °C the offset of a temperature.
    let wanted = property.unit_conversion()?;
    let codes = of_measures().map(|entry| entry.code).filter(|code| conversion(code, measure) == Some(wanted));
    codes.min_by_key(|code| *code != symbol)
}

/// The code of the measure's SI unit, if bSDD has one.
pub(super) fn si_code(measure: DataType) -> Option<&'static str> {
    let code = match measure.si_unit()? {
        "Ω" => "Ohm",
        "N·m" => "Nm",
        "J/(kg·K)" => "J/kg·K",
        "kg/(s·m·Pa)" => "kg/m/s/Pa",
        same => same,
    };
    (meaning(code) != Meaning::Unlisted).then_some(code)
}

struct Entry {
    code: &'static str,
    measure: DataType,
    /// A number, a unit or both.
    spelling: &'static str,
}

fn of_measures() -> impl Iterator<Item = Entry> {
    OF_MEASURES.iter().flat_map(|&(measure, entries)| {
        entries.split('|').map(move |entry| {
            let (code, spelling) = entry.split_once('=').unwrap_or((entry, entry));
            Entry { code, measure, spelling }
        })
    })
}

impl Entry {
    fn conversion(&self) -> Option<Conversion> {
        let (number, symbol) = self.spelling.split_once(' ').unwrap_or((self.spelling, "1"));
        match number.parse() {
            Ok(factor) if symbol == "1" => Some(Conversion::factor(factor)),
            Ok(factor) => Some(Conversion::factor(factor).times(unit::conversion(symbol, self.measure)?)),
            Err(_) => unit::conversion(self.spelling, self.measure),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_code_of_a_measure_has_its_dimension() {
        for entry in of_measures() {
            assert!(entry.conversion().is_some(), "{} is no unit of {}", entry.code, entry.measure);
        }
    }

    #[test]
    fn a_code_means_what_bsdd_says() {
        use DataType::*;
        for (code, measure, si) in [
            ("t", Mass, 907.184_74),
            ("tonne", Mass, 1000.0),
            ("Nm", Torque, 1.0),
            ("BTU", Energy, 1_055.055_852_62),
            ("COP", Ratio, 1.0),
            ("CHF", Monetary, 1.0),
            ("hft³", Volume, 2.831_684_659_2),
            ("°F", ThermodynamicTemperature, 255.927_777_777_8),
        ] {
            let Meaning::Listed(found, conversion) = meaning(code) else { panic!("{code}") };
            assert!(found == measure && (conversion.to_si(1.0) / si - 1.0).abs() < 1e-12, "{code}");
        }
        assert_eq!(["dB(A)", "kWh/m²", "At", "pf"].map(meaning), [Meaning::WithoutMeasure; 4]);
    }

    #[test]
    fn a_written_code_is_read_as_si() {
        for measure in DataType::ALL {
            let Some(code) = si_code(*measure) else { continue };
            assert!(conversion(code, *measure).is_some_and(|conversion| conversion.is_si()), "{measure}");
        }
    }
}
