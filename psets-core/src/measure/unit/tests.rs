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
        ("10 years", Time, 315_576_000.0),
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
    for undecided in ["3 F", "1 C", "16 A", "2 h", "3 a", "6 K", "21°C", "70 degF", "12 PCS", "3 TOP", "9 $"] {
        assert_eq!(clear_measure(undecided), None, "{undecided}");
    }
    for (text, measure) in [
        ("240 mm", Length),
        ("240mm", Length),
        ("2,5m", Length),
        ("12m2", Area),
        ("3 m", Length),
        ("16 kA", ElectricCurrent),
        ("2 hours", Time),
        ("900 EUR", Monetary),
        ("9,50€", Monetary),
        ("10 years", Duration),
        ("1 Year 6 months", Duration),
        ("35%", Ratio),
    ] {
        assert_eq!(clear_measure(text), Some(measure), "{text}");
    }
}

#[test]
fn the_unit_of_a_title_is_used_or_refused() {
    for (unit, measure) in [("EUR", Monetary), ("A", ElectricCurrent), ("kW", Power), ("kWh/(m²·a)", HeatFluxDensity)]
    {
        assert_eq!(measure_of_title(unit).ok(), Some(measure), "{unit}");
    }
    for unit in ["KG", "KGS", "PCS", "°C", "K", "F", "T", "apples"] {
        assert!(measure_of_title(unit).is_err(), "{unit}");
    }
}

#[test]
fn a_bare_number_is_taken_only_where_it_has_one_reading() {
    let [millimetres, percent] =
        [("mm", -3), ("%", -2)].map(|(symbol, power)| Assigned::Unit(symbol, Conversion::power_of_ten(power)));
    let outcome = |number, measure, unit| bare_number(number, measure, false, unit).map_err(|it| it.to_string());
    for (number, measure, unit) in [
        (2.0, PositiveLength, Assigned::Si),
        (2.0, Length, Assigned::Unit("m", Conversion::SI)),
        (0.0, Length, millimetres),
        (0.0, PlaneAngle, Assigned::Unknown),
        (2.0, Count, Assigned::Unknown),
        (2.0, Monetary, Assigned::Unit("EUR", Conversion::SI)),
        (35.0, SoundPowerLevel, Assigned::Unknown),
    ] {
        assert_eq!(outcome(number, measure, unit), Ok(number), "{measure}");
    }
    for (number, measure, unit, advice) in [
        (2.0, Length, millimetres, "2 mm or 2 m"),
        (2.0, Area, Assigned::Unknown, "2 m²"),
        (2.0, Real, millimetres, "2 mm"),
        (0.5, Ratio, percent, "0.5 % or 50 %"),
        (30.0, PositivePlaneAngle, Assigned::Si, "30 ° or 30 rad"),
        (10.0, Time, Assigned::Si, "10 h or 10 s"),
        (0.0, ThermodynamicTemperature, Assigned::Si, "0 °C or 0 K"),
    ] {
        assert_eq!(outcome(number, measure, unit), Err(format!("{number} has no unit; write {advice}")));
    }
    assert!(bare_number(0.0, ThermodynamicTemperature, true, Assigned::Si).is_ok());
}
