//! Reading through keys and structs.

use psets_core::entity::{IfcSlab, IfcWall};
use psets_core::measure::{Area, Identifier, Length, PositiveLength, TemperatureDifference, ThermodynamicTemperature};
use psets_core::{pset, pset_enum};
use psets_ifc::{Element, ErrorKind, Model};

use crate::common::{values, wall};

#[pset_enum(name = "Read_Finish")]
pub(crate) enum Finish {
    Paint,
    Oil,
}

#[pset(name = "Read_Wall", applies_to(IfcWall, IfcSlab), ifc4(name = "Read_OldWall"))]
pub(crate) struct Wall {
    report: Identifier,
    #[pset(ifc2x3(name = "Depth"))]
    thickness: Option<PositiveLength>,
    #[pset(ifc2x3(set = "Read_Elsewhere"))]
    finish: Option<Finish>,
    rise: Option<TemperatureDifference>,
    room: Option<ThermodynamicTemperature>,
}

#[pset(name = "Qto_ReadBaseQuantities", applies_to(IfcWall), quantities, standard)]
pub(crate) struct Quantities {
    width: Option<Length>,
    side: Option<Area>,
}

/// A wall, in a project in millimetres and degrees Celsius, whose set has these single values.
fn with(set: &str, properties: &[(&str, &str)], more: &str) -> Model {
    let ids = 100..100 + properties.len();
    let records = ids
        .clone()
        .zip(properties)
        .map(|(id, (name, value))| format!("#{id}=IFCPROPERTYSINGLEVALUE('{name}',$,{value});"));
    let units = "#20=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);#21=IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.DEGREE_CELSIUS.);";
    let members: Vec<_> = ids.map(|id| format!("#{id}")).collect();
    wall(set, "#20,#21", &members.join(","), &(records.collect::<String>() + units + more))
}

fn first(model: &Model) -> Element<'_, IfcWall> {
    model.elements().next().unwrap()
}

fn thickness(model: &Model) -> Option<f64> {
    first(model).get(Wall::THICKNESS).unwrap().map(|it| it.si())
}

#[test]
fn a_whole_set_is_read_leniently() {
    let properties = [
        ("Report", "IFCLABEL('R-7'),$"),
        ("Thickness", "IFCREAL(240.),#20"),
        ("Finish", "IFCLABEL('oil'),$"),
        ("Extra", "$,$"),
    ];
    let expected = Wall {
        report: "R-7".into(),
        thickness: Some(PositiveLength::from_si(0.24)),
        finish: Some(Finish::Oil),
        rise: None,
        room: None,
    };
    assert_eq!(first(&with("Read_Wall", &properties, "")).read::<Wall>().unwrap(), Some(expected));
    assert_eq!(first(&with("Other", &properties, "")).read::<Wall>().unwrap(), None);
    let error = first(&with("Read_Wall", &[], "")).read::<Wall>().unwrap_err();
    assert_eq!(error.to_string(), "line 8: #10 (IfcWall): Read_Wall.Report: a value is required");
}

#[test]
fn other_names_are_found_and_the_exact_one_wins() {
    let (one, two) = ("IFCLENGTHMEASURE(1000.),$", "IFCLENGTHMEASURE(2000.),$");
    assert_eq!(thickness(&with("READ_OLDWALL", &[("depth", one)], "")), Some(1.0));
    assert_eq!(thickness(&with("Read_Wall", &[("Thickness", one), ("Depth", two), ("THICKNESS", two)], "")), Some(1.0));
    assert!(first(&with("Read_Wall", &[("Thickness", one), ("Thickness", two)], "")).get(Wall::THICKNESS).is_err());
    assert_eq!(thickness(&with("Read_Elsewhere", &[("Thickness", one)], "")), None);
    let moved = with("Read_Elsewhere", &[("Finish", "IFCLABEL('PAINT'),$")], "");
    assert_eq!(first(&moved).get(Wall::FINISH).unwrap(), Some(Finish::Paint));
}

#[test]
fn an_own_property_overrides_the_types_under_any_name() {
    let of_type = "#30=IFCWALLTYPE('t',$,$,$,$,(#31));#31=IFCPROPERTYSET('s',$,'Read_Wall',$,(#32));
        #32=IFCPROPERTYSINGLEVALUE('Thickness',$,IFCLENGTHMEASURE(500.),$);#33=IFCRELDEFINESBYTYPE('r',$,$,$,(#10),#30);";
    assert_eq!(thickness(&with("Read_Wall", &[], of_type)), Some(0.5));
    assert_eq!(thickness(&with("read_wall", &[("Depth", "$,$")], of_type)), None);
}

#[test]
fn base_quantities_stand_for_the_elements_quantity_set() {
    let model = wall("BaseQuantities", "", "#20", "#20=IFCQUANTITYLENGTH('Width',$,$,0.3,$);");
    assert_eq!(
        first(&model).read::<Quantities>().unwrap(),
        Some(Quantities { width: Some(Length::from_si(0.3)), side: None })
    );
}

#[test]
fn a_wrong_value_is_an_error_for_that_property_alone() {
    for (value, cause) in [
        ("IFCREAL(240.),$", "expected IfcPositiveLengthMeasure, found IfcReal 240, whose unit is unknown"),
        ("IFCLENGTHMEASURE(240.),#21", "\"°C\" is not a unit of the value's measure"),
    ] {
        let model = with("Read_Wall", &[("Thickness", value), ("Report", "IFCTEXT('R'),$")], "");
        let error = first(&model).get(Wall::THICKNESS).unwrap_err();
        let record = format!("#100=IFCPROPERTYSINGLEVALUE('Thickness',$,{value});");
        assert_eq!(error.to_string(), format!("line 11: Read_Wall.Thickness: {cause}, in {record}"));
        assert_eq!(first(&model).read::<Wall>().unwrap_err().kind(), ErrorKind::Mismatch);
        assert_eq!(first(&model).get(Wall::REPORT).unwrap().unwrap(), "R");
    }
}

#[test]
fn a_difference_of_temperatures_takes_no_offset() {
    let ten = "IFCTHERMODYNAMICTEMPERATUREMEASURE(10.),$";
    let model = with("Read_Wall", &[("Rise", ten), ("Room", ten)], "");
    assert_eq!(first(&model).get(Wall::RISE).unwrap().unwrap().si(), 10.0);
    assert_eq!(first(&model).get(Wall::ROOM).unwrap().unwrap().si(), 283.15);
    assert_eq!(values(&model, 10), serde_json::json!({"Read_Wall.Rise": 10.0, "Read_Wall.Room": 283.15}));
    assert_eq!(values(&model.with_registry(&Default::default()), 10)["Read_Wall.Rise"], 283.15);
}
