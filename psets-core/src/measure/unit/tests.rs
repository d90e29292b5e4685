use super::table::{PREFIXES, UNITS};
use super::*;
use crate::measure::DataType::*;
use crate::text::split_number;

fn si(text: &str, measure: DataType) -> Option<f64> {
    let (number, unit) = split_number(text);
    Some(conversion(unit, measure)?.to_si(number.parse().ok()?))
}

#[test]
fn typed_units_give_a_measure_and_convert_exactly() {
    for (text, measure, expected) in [
        ("240mm", Length, 0.24),
        ("2 ft", Length, 0.6096),
        ("12000 mm2", Area, 0.012),
        ("1 square foot", Area, 0.092_903_04),
        ("20 cm³", Volume, 2e-5),
        ("0.3 W/m2K", ThermalTransmittance, 0.3),
        ("0.04 W/mK", ThermalConductivity, 0.04),
        ("2 W/(m·°C)", ThermalConductivity, 2.0),
        ("2 kWh", Energy, 7.2e6),
        ("2 TJ", Energy, 2e12),
        ("2 kNm", Torque, 2e3),
        ("2 kN·m", Torque, 2e3),
        ("2 kVA", Power, 2e3),
        ("1 N/mm^2", Pressure, 1e6),
        ("80 l/s", VolumetricFlowRate, 0.08),
        ("36 m^3/h", VolumetricFlowRate, 0.01),
        ("68 °F", ThermodynamicTemperature, 293.15),
        ("3 1/s", Frequency, 3.0),
        ("3 s⁻¹", Frequency, 3.0),
        ("1e3 g", Mass, 1.0),
        ("2 kt", Mass, 2e6),
        ("35 %", Ratio, 0.35),
        ("35 dB(A)", SoundPowerLevel, 35.0),
    ] {
        assert_eq!(si(text, measure), Some(expected), "{text}");
        assert_eq!(likely_measure(split_number(text).1), Some(measure), "{text}");
    }
}

#[test]
fn other_text_is_no_unit_of_the_measure() {
    for (text, measure) in
        [("240 kg", Length), ("240 m m)", Area), ("3 dB", Ratio), ("3 %", SoundPowerLevel), ("3 %", Count)]
    {
        assert_eq!(si(text, measure), None, "{text}");
    }
    for text in ["apples", "m99", "", "2", "/", "k°C/", &"(".repeat(10_000)] {
        assert_eq!(readings(text), [], "{text}");
    }
}

#[test]
fn every_si_symbol_is_read_as_itself() {
    for measure in DataType::ALL {
        let Some(symbol) = measure.si_unit() else { continue };
        assert_eq!(si(&format!("7 {symbol}"), *measure), Some(7.0), "{measure}");
        assert_eq!(likely_measure(symbol).and_then(DataType::dimension), measure.dimension(), "{measure}");
    }
}

#[test]
fn the_symbol_of_every_ifc_unit_is_read_back() {
    for named in UNITS.iter().filter(|named| named.is_metric && !named.ifc_name.is_empty()) {
        for prefix in PREFIXES {
            let unit = SiUnit::from_ifc(Some(prefix.ifc_name), named.ifc_name).unwrap();
            assert_eq!(conversion(&unit.symbol(), unit.measure()), Some(unit.conversion()), "{unit:?}");
        }
    }
    assert_eq!(SiUnit::from_ifc(None, "DEGREE_CELSIUS").unwrap().conversion(), Conversion::CELSIUS);
    assert_eq!(["CUBIC_FOOT", "Furlong"].map(symbol_for_name), ["ft³", "Furlong"]);
}

#[test]
fn a_code_is_not_a_quantity() {
    for code in ["101A", "3F", "2h", "12m", "1.01A", "3NW", "2nd", "1st", "5 pm", "01 A", "240", "mm", "1/s", "3 1"] {
        assert_eq!(clear_measure(code), None, "{code}");
    }
    for (text, measure) in [
        ("240 mm", Length),
        ("240mm", Length),
        ("2,5m", Length),
        ("12m2", Area),
        ("16 A", ElectricCurrent),
        ("2 h", Time),
        ("21°C", ThermodynamicTemperature),
        ("35%", Ratio),
    ] {
        assert_eq!(clear_measure(text), Some(measure), "{text}");
    }
}
