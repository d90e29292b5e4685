//! Every code of bSDD's list of units, by what it is in IFC. `|` separates the codes.

use psets_core::measure::DataType;

/// The codes that are units of a measure.
///
/// A code means what `psets_core::measure::unit` reads it as, unless `=` gives its meaning: a number, a unit or both.
pub(super) const OF_MEASURES: &[(DataType, &str)] = {
    use DataType::*;
    &[
        (Length, "m|mm|cm|dm|km|µm|nm|in|ft|yd|mile=mi|nmi=1852 m|Ao=1e-10 m"),
        (Area, "m²|mm²|cm²|km²|in²|ft²|yd²|mile²=mi²|ar=100 m²|acre=43560 ft²"),
        (
            Volume,
            "m³|mm³|cm³|l|ml|cL|hL|kL|in³|ft³|yd³|hft³=100 ft³|gal|kgal|qt=0.25 gal|fl oz=0.0078125 gal|\
             bbl=42 gal|galUK=4.54609 l",
        ),
        (MomentOfInertia, "m⁴|mm⁴|cm⁴"),
        (PlaneAngle, "rad|deg|°|'=0.016666666666666666 deg"),
        (SolidAngle, "sr"),
        (Mass, "kg|g|mg|tonne=t|t=2000 lb|lb|klb|oz"),
        (MassPerLength, "kg/m|kg/km|kg/100m=0.01 kg/m"),
        (AreaDensity, "kg/m²|g/m²|mg/dm²"),
        (MassDensity, "kg/m³|kg/dm³|g/cm³|g/m³|g/l|mg/l|mg/m³|µg/m³"),
        (RotationalMass, "kg·m²"),
        (AmountOfSubstance, "mol"),
        (Time, "s|ms|µs|ns|cs|ds|min|h|hr|day=d|wk=7 d|mo=30.4375 d|Month=30.4375 d|yr=365.25 d|Jaar=365.25 d"),
        (Frequency, "Hz|kHz|MHz|GHz|1/s|1/min|1/h|cpm=1/min|cph=1/h"),
        (RotationalFrequency, "rpm"),
        (RadioActivity, "Bq"),
        (LinearVelocity, "m/s|m/min|m/h|mm/s|mm/min|km/s|km/h|ft/s|ft/min|mph=mi/h|knot=1852 m/h"),
        (Acceleration, "m/s²"),
        (AngularVelocity, "rad/s"),
        (
            VolumetricFlowRate,
            "m³/s|m³/min|m³/h|l/s|l/min|l/h|mL/s|hL/s|cfm|kcfm|cfs=ft³/s|cfh=ft³/h|gal/min|gal/hr|\
             galUK/min=4.54609 l/min",
        ),
        (MassFlowRate, "kg/s|kg/min|kg/h|kg/24h=kg/d|g/s|g/min|g/h|tonne/h=t/h|lb/s|lb/min|lb/h|klb/h"),
        (DynamicViscosity, "Pa·s"),
        (KinematicViscosity, "m²/s|cSt=mm²/s"),
        (VaporPermeability, "kg/m/s/Pa"),
        (Force, "N|kN|lbf|kgf=9.80665 N|tf=9.80665 kN"),
        (LinearForce, "N/m|N/mm|kN/m|kgf/m=9.80665 N/m"),
        (Torque, "Nm"),
        (RotationalStiffness, "kN·m/°"),
        (
            Pressure,
            "Pa|hPa|kPa|MPa|GPa|N/m²|kN/m²|MN/m²|N/mm²|bar|mbar|psi|atm=101325 Pa|mH2O=9806.65 Pa|\
             cmH₂O=98.0665 Pa|in/wc=249.08891 Pa|mmHg=133.322387415 Pa|cmHg=1333.22387415 Pa|inHg=3386.389 Pa",
        ),
        (
            Energy,
            "J|kJ|MJ|GJ|Wh|kWh|MWh|VAh=Wh|kVAh=kWh|MVAh=MWh|BTU|kBTU|MBTU|therm=100 kBTU|cal=4.1868 J|\
             hph=745.69987158227 Wh|tonrefh=12 kBTU",
        ),
        (
            Power,
            "W|mW|kW|MW|GW|Wp=W|kWp=kW|VA|kVA|MVA|J/h|kJ/h|MJ/h|GJ/h|BTU/h|kBTU/h|MBTU/h|therm/h=100 kBTU/h|\
             hp=745.69987158227 W|tonref=12 kBTU/h",
        ),
        (HeatFluxDensity, "W/m²|kW/m²|W/ft²|kW/ft²|kBTU/h/ft²|W/m² irr=W/m²|W/ft² irr=W/ft²"),
        (HeatingValue, "J/kg|J/g|kJ/kg|BTU/lb|cal/g=4.1868 J/g"),
        (SpecificHeatCapacity, "J/kg·K|kJ/(kg·K)"),
        (ThermodynamicTemperature, "K|°C|°F"),
        (TemperatureRateOfChange, "K/s|K/min|K/h|°C/min|°C/h|°F/min|°F/h"),
        (ThermalExpansionCoefficient, "1/K|mm/(m·K)"),
        (ThermalTransmittance, "W/(m²·K)"),
        (ThermalConductivity, "W/(m·K)"),
        (ThermalResistance, "m²·K/W"),
        (ElectricCurrent, "A|mA|µA|kA"),
        (ElectricVoltage, "V|mV|kV|MV|Volt=V"),
        (ElectricResistance, "Ohm|mOhm|kOhm|MOhm|mΩ|MΩ"),
        (ElectricConductance, "S"),
        (ElectricCapacitance, "F|µF"),
        (ElectricCharge, "C|As|Ah|mAh"),
        (Inductance, "H|mH|µH"),
        (MagneticFlux, "Wb"),
        (MagneticFluxDensity, "T|μT"),
        (LuminousIntensity, "cd"),
        (LuminousFlux, "lm"),
        (Illuminance, "lx|fc=lm/ft²|phot=lm/cm²"),
        (SoundPowerLevel, "dB(A) re 1 pW=dB"),
        (Ratio, "%|%RH=%|g/kg|mg/kg|mm/m|ppm=1e-6|ppmv=1e-6|ppb=1e-9|COP=1"),
        (PH, "pH=1"),
        (Real, "unitless=1"),
    ]
};

pub(super) const CURRENCIES: &str = "\
    AED|AFN|ALL|AMD|AOA|ARS|AUD|AWG|AZN|BAM|BBD|BDT|BGN|BHD|BIF|BMD|BND|BOB|BRL|BSD|BTN|BWP|BYR|BZD|CAD|CDF|CHF|\
    CLP|CNY|CRC|CUP|CVE|CYP|CZK|DJF|DKK|DOP|DZD|EGP|ERN|ETB|EUR|FJD|FKP|GBP|GEL|GHS|GIP|GMD|GNF|GTQ|GYD|HKD|HNL|\
    HRK|HTG|HUF|IDR|ILS|INR|IQD|IRR|ISK|JMD|JOD|JPY|KES|KGS|KHR|KPW|KRW|KWD|KYD|KZT|LAK|LBP|LKR|LRD|LSL|LYD|MAD|\
    MDL|MGA|MKD|MMK|MNT|MOP|MRO|MUR|MVR|MWK|MXN|MYR|MZN|NAD|NGN|NIO|NOK|NPR|NZD|OMR|PAB|PEN|PGK|PHP|PKR|PLN|PYG|\
    QAR|RON|RSD|RUB|RWF|SAR|SBD|SCR|SDG|SEK|SGD|SHP|SLL|SOS|SRD|STD|SYP|SZL|THB|TJS|TMT|TND|TRY|TTD|TWD|TZS|UAH|\
    UGX|USD|UYU|UZS|VEF|VND|VUV|WST|XAF|XCD|XPF|YER|ZAR|ZMW|ZWL";

/// The codes for which IFC has no measure, or no single one, as for `dB`. Many look like other units.
pub(super) const WITHOUT_MEASURE: &str = "\
    ?|% m/md|%/100%|%/K|%/s|%obsc/ft|%obsc/m|°daysC|°daysF|°dH|µS/cm|1/m|1/m²|A/°C|A/cm|A/cm²|A/J|A/m|A/m²|A/mm|\
    A/mm²|A/(m²·K²)|A/rad|ACH|AirWatt|A·m²|A·m²/(J·s)|At|AX|Bd|Bft|bit|bit/s|BTU/lb dry|BTU/Wh|byte|C·m|c/h|c/min|\
    cal/cm²|cd/ft²|cd/m²|cm²/m|CTUe|CTUh|dB|dB(A)|dB(C)|dBµV|dBi|dBmV|dBm|DCIE|degPh|DPI|fnu|Fps|ft³ gas|\
    ft·lbs/sec|GB|Gbit/s|Gbit/sec|gH₂O/kgAir|GJ/jaar|GJ/yr|HRC|hundred cubic feet natural gas|Imp/kWh (kvarh)|J/K|\
    J/kg dry|J/m²|Js|kB|kBit/s|kBq U235 eq|kBTU/ft²|kByte|kcmil|kg C|kg CFC11 eq|kg CO₂ eq|kg ethene eq|kg N eq|\
    kg NMVOC eq|kg O₃ eq|kg PO₄³⁻ eq|kg Sb eq|kg SO2 eq|kg/cm/m²|kJ/K|kJ/kg dry|kJ/m²|kJ/Ohm|kN/m³|kPa·s/m²|\
    kPa·s/m³|kVAR|kVARh|kW/(m³/s)|kW/gal/min|kW/kcfm|kW/tonne|kWh/ft²|kWh/m²|kWh/(m²·a)|l/m|lm/W|m rad|m/(N·m²)|\
    m²/h|m²/l|m²/m|m²/N|m³ gas|m³/(h·m²) @ 50Pa|m³/m|m³/m²h50Pa|m³/m²sPa|MB|Mbit/s|MBTU/ft²|Mbyte|Megapixel|\
    mg/m²/h|million cubic feet natural gas|MJ/K|MJ/ft²|MJ/kg dry|MJ/m²|mm²/m|MN/m³|mol H+ eq|mol N eq|mol/l|\
    mol/(m·s·Pa)|mol/m²|mol/m²/d|mol/(m³·Pa)|mol/m²/s|mol/m³|MP|MPa·√m|mS/cm|MVAR|MVARh|MWh/ft²|MWh/m²|N·m²/rad|\
    Ns|ntu|Ohm/km|Ohm·m|opm|Pa·√m|PB|pf|ppu|psi/°F|PSU|pt|PTV|PUE|px|rad/s²|Rpm|S/m|TB|\
    thousand cubic feet natural gas|TPI|u|V/K|V/m|VAR|VARh|W/cfm|W/K|W/m|W/(m²·K²)|W/m³/s|Wh/ft²|Wh/m²|Wh/°C";
