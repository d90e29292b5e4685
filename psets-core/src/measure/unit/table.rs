//! Every unit and prefix that has a symbol of its own.

use std::f64::consts::PI;

use super::Unit;
use crate::measure::{Conversion, DataType, Dimension};

/// A whole number and a power of ten, so that 1 ft is exactly 0.3048 m.
const fn exact(factor: f64, exponent: i32) -> Conversion {
    Conversion::factor(factor).times(Conversion::power_of_ten(exponent))
}

pub(in crate::measure) const INCH: Conversion = exact(254.0, -4);
pub(in crate::measure) const FOOT: Conversion = exact(3048.0, -4);
pub(in crate::measure) const POUND: Conversion = exact(45_359_237.0, -8);
pub(in crate::measure) const MINUTE: Conversion = exact(60.0, 0);
pub(in crate::measure) const HOUR: Conversion = exact(3600.0, 0);
pub(in crate::measure) const DAY: Conversion = exact(86_400.0, 0);
pub(in crate::measure) const DEGREE: Conversion = Conversion::factor(PI).times(exact(180.0, 0).pow(-1));
const POUND_FORCE: Conversion = exact(44_482_216_152_605.0, -13);

pub(super) struct NamedUnit {
    /// The usual one comes first.
    pub(super) symbols: &'static [&'static str],
    /// Its item of `IfcSIUnitName`, or nothing.
    pub(super) ifc_name: &'static str,
    /// What files call it when they define it by a conversion, in lower case.
    pub(super) words: &'static [&'static str],
    pub(super) measure: DataType,
    pub(super) conversion: Conversion,
    /// Whether it usually takes SI's prefixes.
    pub(super) is_metric: bool,
}

impl NamedUnit {
    const fn si(ifc_name: &'static str, symbols: &'static [&'static str], measure: DataType) -> Self {
        Self { symbols, ifc_name, words: &[], measure, conversion: Conversion::SI, is_metric: true }
    }

    const fn other(symbols: &'static [&'static str], measure: DataType, conversion: Conversion) -> Self {
        Self { symbols, ifc_name: "", words: &[], measure, conversion, is_metric: false }
    }

    const fn metric(self) -> Self {
        Self { is_metric: true, ..self }
    }

    const fn in_ifc(self, ifc_name: &'static str) -> Self {
        Self { ifc_name, ..self }
    }

    const fn called(self, words: &'static [&'static str]) -> Self {
        Self { words, ..self }
    }

    pub(super) const fn unit(&self) -> Unit {
        let dimension = if let Some(dimension) = self.measure.dimension() { dimension } else { Dimension::NONE };
        Unit { conversion: self.conversion, dimension, measure: Some(self.measure), is_rare: false }
    }
}

pub(super) static UNITS: &[NamedUnit] = {
    use DataType::*;
    use NamedUnit as U;
    &[
        U::si("METRE", &["m"], Length),
        U::si("SQUARE_METRE", &["m²"], Area),
        U::si("CUBIC_METRE", &["m³"], Volume),
        U::si("SECOND", &["s", "seconds"], Time).called(&["second"]),
        U::si("AMPERE", &["A"], ElectricCurrent),
        U::si("KELVIN", &["K"], ThermodynamicTemperature),
        U::si("MOLE", &["mol"], AmountOfSubstance),
        U::si("CANDELA", &["cd"], LuminousIntensity),
        U::si("LUMEN", &["lm"], LuminousFlux),
        U::si("LUX", &["lx"], Illuminance),
        U::si("RADIAN", &["rad"], PlaneAngle),
        U::si("STERADIAN", &["sr"], SolidAngle),
        U::si("HERTZ", &["Hz"], Frequency),
        U::si("BECQUEREL", &["Bq"], RadioActivity),
        U::si("NEWTON", &["N"], Force),
        U::si("PASCAL", &["Pa"], Pressure),
        U::si("JOULE", &["J"], Energy),
        U::si("WATT", &["W"], Power),
        U::si("COULOMB", &["C"], ElectricCharge),
        U::si("VOLT", &["V"], ElectricVoltage),
        U::si("FARAD", &["F"], ElectricCapacitance),
        U::si("OHM", &["Ω", "\u{2126}", "ohm", "Ohm"], ElectricResistance),
        U::si("SIEMENS", &["S"], ElectricConductance),
        U::si("WEBER", &["Wb"], MagneticFlux),
        U::si("TESLA", &["T"], MagneticFluxDensity),
        U::si("HENRY", &["H"], Inductance),
        U::si("GRAY", &["Gy"], AbsorbedDose),
        U::si("SIEVERT", &["Sv"], DoseEquivalent),
        U::other(&["g"], Mass, exact(1.0, -3)).metric().in_ifc("GRAM"),
        U::other(&["L", "l"], Volume, exact(1.0, -3)).metric().called(&["litre", "liter"]),
        U::other(&["bar"], Pressure, exact(1.0, 5)).metric(),
        U::other(&["Wh"], Energy, HOUR).metric(),
        U::other(&["Nm"], Torque, Conversion::SI).metric(),
        U::other(&["°C", "℃", "degC"], ThermodynamicTemperature, Conversion::CELSIUS).in_ifc("DEGREE_CELSIUS"),
        U::other(&["°F", "℉", "degF"], ThermodynamicTemperature, Conversion::FAHRENHEIT),
        U::other(&["in", "inch", "inches", "\""], Length, INCH).called(&["inch", "inches"]),
        U::other(&["ft", "foot", "feet", "'"], Length, FOOT).called(&["foot", "feet"]),
        U::other(&["yd"], Length, exact(9144.0, -4)).called(&["yard"]),
        U::other(&["mi"], Length, exact(1_609_344.0, -3)).called(&["mile"]),
        U::other(&["ha"], Area, exact(1.0, 4)),
        U::other(&["gal"], Volume, exact(3_785_411_784.0, -12)),
        U::other(&["t"], Mass, exact(1.0, 3)).called(&["tonne"]),
        U::other(&["lb", "lbs"], Mass, POUND).called(&["pound"]),
        U::other(&["oz"], Mass, exact(28_349_523_125.0, -12)).called(&["ounce"]),
        U::other(&["min", "minutes"], Time, MINUTE).called(&["minute"]),
        U::other(&["h", "hr", "hours"], Time, HOUR).called(&["hour"]),
        U::other(&["d", "days"], Time, DAY).called(&["day"]),
        U::other(&["week", "weeks"], Time, exact(7.0, 0).times(DAY)).called(&["week"]),
        // The Julian year of 365.25 days, and a twelfth of it.
        U::other(&["month", "months"], Time, exact(2_629_800.0, 0)).called(&["month"]),
        U::other(&["year", "years", "yr", "a"], Time, exact(31_557_600.0, 0)).called(&["year"]),
        U::other(&["°", "deg"], PlaneAngle, DEGREE).called(&["degree", "degrees"]),
        U::other(&["%"], Ratio, exact(1.0, -2)).called(&["percent"]),
        U::other(&["dB", "dB(A)", "dBA"], SoundPowerLevel, Conversion::SI),
        U::other(&["rpm"], Frequency, MINUTE.pow(-1)),
        U::other(&["lbf"], Force, POUND_FORCE).called(&["pound-force"]),
        U::other(&["psi"], Pressure, POUND_FORCE.times(INCH.pow(-2))),
        U::other(&["cfm", "CFM"], VolumetricFlowRate, FOOT.pow(3).times(MINUTE.pow(-1))),
        U::other(&["Btu", "BTU"], Energy, exact(105_505_585_262.0, -8)).called(&["btu"]),
    ]
};

pub(super) struct Prefix {
    /// Its item of `IfcSIPrefix`.
    pub(super) ifc_name: &'static str,
    /// The usual one comes first.
    pub(super) symbols: &'static [&'static str],
    pub(super) exponent: i32,
}

impl Prefix {
    const fn new(ifc_name: &'static str, symbols: &'static [&'static str], exponent: i32) -> Self {
        Self { ifc_name, symbols, exponent }
    }

    pub(super) const fn is_rare(&self) -> bool {
        self.exponent == 1 || self.exponent.abs() > 9
    }
}

pub(super) static PREFIXES: &[Prefix] = &[
    Prefix::new("EXA", &["E"], 18),
    Prefix::new("PETA", &["P"], 15),
    Prefix::new("TERA", &["T"], 12),
    Prefix::new("GIGA", &["G"], 9),
    Prefix::new("MEGA", &["M"], 6),
    Prefix::new("KILO", &["k"], 3),
    Prefix::new("HECTO", &["h"], 2),
    Prefix::new("DECA", &["da"], 1),
    Prefix::new("DECI", &["d"], -1),
    Prefix::new("CENTI", &["c"], -2),
    Prefix::new("MILLI", &["m"], -3),
    Prefix::new("MICRO", &["µ", "μ", "u"], -6),
    Prefix::new("NANO", &["n"], -9),
    Prefix::new("PICO", &["p"], -12),
    Prefix::new("FEMTO", &["f"], -15),
    Prefix::new("ATTO", &["a"], -18),
];

pub(super) const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
