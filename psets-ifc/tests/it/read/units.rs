//! Numbers, in SI and as the file has them.

use psets_core::measure::DataType;
use psets_ifc::{Model, Units};
use serde_json::json;

use crate::common::{values, wall, warnings};

const UNITS: &str = "
    #20=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);#21=IFCSIUNIT(*,.AREAUNIT.,.MILLI.,.SQUARE_METRE.);
    #22=IFCSIUNIT(*,.MASSUNIT.,$,.GRAM.);#23=IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.KELVIN.);
    #24=IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.DEGREE_CELSIUS.);#25=IFCSIUNIT(*,.POWERUNIT.,.KILO.,.WATT.);
    #30=IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'INCH',#31);#31=IFCMEASUREWITHUNIT(IFCREAL(25.4),#20);
    #32=IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'foot',#33);#33=IFCMEASUREWITHUNIT(IFCINTEGER(12),#30);
    #40=IFCDERIVEDUNIT((#41,#42),.MASSDENSITYUNIT.,$);#41=IFCDERIVEDUNITELEMENT(#22,1);#42=IFCDERIVEDUNITELEMENT(#20,-3);
    #43=IFCDERIVEDUNIT((#44,#45,#46),.THERMALCONDUCTANCEUNIT.,$);#44=IFCDERIVEDUNITELEMENT(#25,1);
    #45=IFCDERIVEDUNITELEMENT(#20,-1);#46=IFCDERIVEDUNITELEMENT(#24,-1);
    #50=IFCMONETARYUNIT('CHF');#51=IFCCONTEXTDEPENDENTUNIT($,.LENGTHUNIT.,'bricks');";

fn single(assigned: &str, value: &str, unit: &str, more: &str) -> Model {
    wall("S", assigned, "#100", &format!("#100=IFCPROPERTYSINGLEVALUE('P',$,{value},{unit});{UNITS}{more}"))
}

/// The number and unit in SI, and as the file has them.
fn both(model: &Model) -> String {
    let property = model.element_by_id(10).unwrap().property("S", "P").unwrap();
    let shown =
        |units| format!("{} {}", json!(property.value_in(units).unwrap().plain()), property.unit(units).unwrap_or("-"));
    format!("{} = {}", shown(Units::File), shown(Units::Si))
}

#[test]
fn a_unit_is_the_own_else_the_projects_else_si() {
    for (assigned, value, unit, expected) in [
        ("#20", "IFCPOSITIVELENGTHMEASURE(240.)", "$", "240.0 mm = 0.24 m"),
        ("#20", "IFCLENGTHMEASURE(10.)", "#32", "10.0 ft = 3.0479999999999996 m"),
        ("#20", "IFCAREAMEASURE(2.)", "$", "2.0 m² = 2.0 m²"),
        ("#21", "IFCAREAMEASURE(2000.)", "$", "2000.0 mm² = 0.002 m²"),
        ("#22", "IFCMASSMEASURE(500.)", "$", "500.0 g = 0.5 kg"),
        ("#40", "IFCMASSDENSITYMEASURE(0.5)", "$", "0.5 g/mm³ = 500000.0 kg/m³"),
        ("#24", "IFCTHERMODYNAMICTEMPERATUREMEASURE(21.)", "$", "21.0 °C = 294.15 K"),
        ("#43", "IFCTHERMALCONDUCTIVITYMEASURE(2.)", "$", "2.0 kW/(mm·°C) = 2000000.0 W/(m·K)"),
        ("#20", "IFCREAL(240.)", "$", "240.0 - = 240.0 -"),
        ("#20", "IFCREAL(240.)", "#20", "240.0 mm = 0.24 m"),
        ("#20", "IFCINTEGER(240)", "#20", "240 mm = 0.24 m"),
        ("#50", "IFCMONETARYMEASURE(9.5)", "$", "9.5 CHF = 9.5 CHF"),
        ("#20", "IFCLENGTHMEASURE(3.)", "#51", "3.0 bricks = 3.0 bricks"),
        ("#20", "IFCLABEL('3')", "#20", "\"3\" - = \"3\" -"),
    ] {
        assert_eq!(both(&single(assigned, value, unit, "")), expected);
    }
    assert_eq!(single("#32", "$", "$", "").unit(DataType::PositiveLength).unwrap().unwrap().symbol(), "ft");
}

#[test]
fn fahrenheit_is_recognised_however_it_is_declared() {
    for (name, factor, offset) in
        [("Fahrenheit", "1.8", "459.67"), ("degF", "0.5556", "$"), ("t", "0.555556", "-459.67"), ("t", "1.8", "32.")]
    {
        let unit = format!(
            "#60=IFCCONVERSIONBASEDUNITWITHOFFSET($,.THERMODYNAMICTEMPERATUREUNIT.,'{name}',#61,{offset});
             #61=IFCMEASUREWITHUNIT(IFCREAL({factor}),#23);"
        );
        assert_eq!(both(&single("#60", "IFCTHERMODYNAMICTEMPERATUREMEASURE(68.)", "$", &unit)), "68.0 °F = 293.15 K");
    }
}

#[test]
fn a_broken_unit_costs_only_the_values_in_it() {
    let model = wall(
        "S",
        "#60",
        "#100,#101",
        "#60=IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'loop',#61);#61=IFCMEASUREWITHUNIT(IFCREAL(2.),#60);
         #100=IFCPROPERTYSINGLEVALUE('A',$,IFCLENGTHMEASURE(1.),$);#101=IFCPROPERTYSINGLEVALUE('B',$,IFCAREAMEASURE(1.),$);",
    );
    let error = "line 11: S.A: the unit #60 (IfcConversionBasedUnit) is cyclic: it is defined by itself";
    assert_eq!(values(&model, 10), json!({"S.A": {"error": error}, "S.B": 1.0}));
}

#[test]
fn a_missing_project_unit_is_not_taken_for_si() {
    assert_eq!(values(&single("#99,#20", "IFCLENGTHMEASURE(5.)", "$", ""), 10)["S.P"], 0.005);
    let model = single("#99,#21", "IFCLENGTHMEASURE(5.)", "$", "");
    let cause = "the project's unit is unknown: #2 (IfcUnitAssignment) refers to #99 for a unit, and the file has no such record";
    assert_eq!(values(&model, 10)["S.P"]["error"], format!("line 7: S.P: {cause}"));
    assert_eq!(warnings(&model), [format!("line 7: {cause}")]);
}

#[test]
fn of_two_project_units_of_one_type_the_first_counts() {
    let units = "#60=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);#61=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
                 #62=IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.);#100=IFCPROPERTYSINGLEVALUE('P',$,IFCLENGTHMEASURE(5.),$);";
    assert_eq!(warnings(&wall("S", "#60,#61", "#100", units)), [""; 0]);
    let model = wall("S", "#60,#62", "#100", units);
    assert_eq!(values(&model, 10)["S.P"], 5.0);
    assert_eq!(warnings(&model), ["line 12: the project has both m and cm as its LENGTHUNIT; the first, m, is used"]);
}
