//! Files that say two things, and files of which something is not read.

use proptest::prelude::*;
use psets_core::Release;
use psets_core::entity::{IfcDoor, IfcMaterial, IfcSpace, IfcWall, IfcWallType};
use psets_core::measure::{Label, Length};
use psets_ifc::{Element, Found, Model, ModelBuilder, Units};
use serde_json::json;

use crate::common::{MILLIMETRES, holds, model, values};

const WALL: &str = "#10=IFCWALL('',$,$,$,$,$,$,$,$);";

fn listed(element: Element<'_>) -> Vec<String> {
    let mut all: Vec<_> = element.properties().map(|it| format!("{}={}", it.name(), it.value().unwrap())).collect();
    all.sort();
    all
}

fn names<E>(elements: Vec<Element<'_, E>>) -> Vec<String> {
    elements.into_iter().map(|it| it.name().unwrap().into()).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: prop::test_runner::RngSeed::Fixed(4), ..Default::default() })]

    /// Each set is the wall's or one of two types', and has a number or a null. `filler` makes the holders wide.
    #[test]
    fn several_values_are_all_listed_and_none_is_picked(sets in prop::collection::vec((10..13u64, 0..3u8), 1..6), filler: bool) {
        let mut records = format!("{WALL}#11=IFCWALLTYPE('',$,$,$,$,$,$,$,$,$);#12=IFCWALLTYPE('',$,$,$,$,$,$,$,$,$);");
        records += "#13=IFCRELDEFINESBYTYPE('',$,$,$,(#10),#11);#14=IFCRELDEFINESBYTYPE('',$,$,$,(#10),#12);";
        for (first, (holder, value)) in (20..).step_by(3).zip(&sets) {
            records += &holds(*holder, first, "S", &[("P", &if *value == 0 { "$".into() } else { format!("IFCINTEGER({value})") })]);
        }
        records += &if filler { holds(10, 100, "T", &[("Q", "$"); 600]) } else { String::new() };
        let model = model("IFC4", &records);
        let wall = model.element_by_id(10).unwrap();

        let has_own = sets.iter().any(|set| set.0 == 10);
        let mut expected: Vec<_> = sets.iter().filter(|set| (set.0 == 10) == has_own && set.1 > 0).map(|set| i64::from(set.1)).collect();
        expected.sort_unstable();
        expected.dedup();
        let number = |it: psets_ifc::Property<'_>| it.value().unwrap().as_scalar()?.data().as_i64();
        for found in [wall.properties().filter(|it| it.name() == "P").collect(), wall.properties_named("S", "P"), model.lookup(None, "p").matches(wall)] {
            prop_assert_eq!(found.len(), expected.len().max(1));
            let mut numbers: Vec<_> = found.into_iter().filter_map(number).collect();
            numbers.sort_unstable();
            prop_assert_eq!(&numbers, &expected);
        }
        let is_disputed = expected.len() > 1;
        prop_assert_eq!(wall.property("S", "P").unwrap().value().is_err(), is_disputed);
        prop_assert_eq!(wall.properties_by_name().filter(|it| it.is_disputed()).count(), usize::from(is_disputed));
        prop_assert_eq!(matches!(model.lookup(Some(" s"), "P ").find(wall), Found::Conflict(_)), is_disputed);
    }
}

#[test]
fn both_panels_of_a_door_are_listed() {
    let model = model(
        "IFC4",
        "#10=IFCDOORTYPE('',$,$,$,$,(#20,#21),$,$,$,$,$,$,$);
         #20=IFCDOORPANELPROPERTIES('',$,$,$,$,$,0.5,.LEFT.,$);#21=IFCDOORPANELPROPERTIES('',$,$,$,$,$,0.5,.RIGHT.,$);",
    );
    let door = model.element_by_id(10).unwrap();
    assert_eq!(door.properties_named("IfcDoorPanelProperties", "PanelPosition").len(), 2);
    assert_eq!(door.property("IfcDoorPanelProperties", "PanelWidth").unwrap().value().unwrap().to_string(), "0.5");
}

#[test]
fn of_two_types_or_places_none_is_picked() {
    let mut builder = ModelBuilder::new(Release::Ifc4);
    let [upper, lower] = ["Upper", "Lower"].map(|name| builder.storey(name, Length::from_si(0.0)));
    let [hall, bath] = ["Hall", "Bath"].map(|name| builder.add::<IfcSpace>(name));
    let (wall, door) = (builder.add::<IfcWall>("Wall"), builder.add::<IfcDoor>("Door"));
    builder
        .place(wall, upper)
        .place(wall, lower)
        .place(hall, lower)
        .place(bath, lower)
        .place(door, hall)
        .place(door, bath);
    for name in ["Oak", "Ash"] {
        let (kind, material) = (builder.add::<IfcWallType>(name), builder.add::<IfcMaterial>(name));
        builder.assign_type(wall, kind).assign_material(kind, material).set_value(
            kind,
            "S",
            "Maker",
            Label::from("Acme"),
        );
    }
    let model = builder.build().unwrap();
    let (wall, door) = (wall.of(&model), door.of(&model));
    assert!(
        wall.storey().is_none() && wall.container().is_none() && wall.type_object().is_none() && door.space().is_none()
    );
    assert_eq!(
        [names(wall.storeys()), names(wall.type_objects()), names(door.containers())],
        [["Lower", "Upper"], ["Ash", "Oak"], ["Bath", "Hall"]]
    );
    assert_eq!((door.storey(), wall.building().is_some()), (Some(lower.of(&model)), true));
    assert_eq!(wall.get_named::<Label>("S", "Maker").unwrap().unwrap(), "Acme");
    assert!(wall.materials().unwrap_err().message().ends_with("has several types, and their materials differ"));
}

#[test]
fn an_override_is_the_value_for_its_element_alone() {
    let shared = holds(11, 20, "S", &[("A", "IFCINTEGER(1)"), ("B", "IFCINTEGER(2)")]);
    let own =
        "#30=IFCPROPERTYSINGLEVALUE('A',$,IFCINTEGER(9),$);#31=IFCRELOVERRIDESPROPERTIES('',$,$,$,(#10),#20,(#30));";
    let model = model("IFC2X3", &format!("{WALL}{}{shared}{own}", WALL.replace("10", "11")));
    assert_eq!([10, 11].map(|id| listed(model.element_by_id(id).unwrap())), [["A=9", "B=2"], ["A=1", "B=2"]]);
    assert!(model.warnings().is_empty());
}

#[test]
fn a_library_and_a_complex_number_have_their_own_units() {
    let library = "#4=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);#5=IFCUNITASSIGNMENT((#4));#6=IFCPROJECTLIBRARY('',$,$,$,$,$,$,$,#5);
        #7=IFCRELDECLARES('',$,$,$,#6,(#11));#8=IFCRELDECLARES('',$,$,$,#1,(#6));#9=IFCSIUNIT(*,.ELECTRICRESISTANCEUNIT.,.KILO.,.OHM.);
        #11=IFCWALLTYPE('',$,$,$,$,$,$,$,$,$);#12=IFCRELDEFINESBYTYPE('',$,$,$,(#10),#11);";
    let own = holds(10, 20, "S", &[("Own", "IFCLENGTHMEASURE(500.)"), ("Z", "IFCCOMPLEXNUMBER((1.,2.))")])
        .replace("2.)),$", "2.)),#9");
    let inherited = holds(11, 30, "S", &[("Height", "IFCLENGTHMEASURE(2.43)")]);
    let model = model("IFC4", &format!("{MILLIMETRES}{WALL}{library}{own}{inherited}"));
    assert_eq!(values(&model, 10), json!({"S.Own": 0.5, "S.Height": 2.43, "S.Z": [1000.0, 2000.0]}));
    let impedance = model.element_by_id(10).unwrap().property("S", "Z").unwrap();
    assert_eq!([impedance.unit(Units::File), impedance.unit(Units::Si)], [Some("kΩ"), Some("Ω")]);
}

#[test]
fn a_date_of_ifc2x3_is_a_date() {
    let model = model(
        "IFC2X3",
        "#10=IFCASSET('',$,$,$,$,'A',$,$,$,$,$,$,#30,$);#30=IFCCALENDARDATE(1,2,2027);#22=IFCPROPERTYREFERENCEVALUE('Due',$,$,#30);
         #20=IFCPROPERTYSET('',$,'S',$,(#22));#21=IFCRELDEFINESBYPROPERTIES('',$,$,$,(#10),#20);",
    );
    assert_eq!(values(&model, 10), json!({"S.Due": "2027-02-01"}));
    let incorporated = model.element_by_id(10).unwrap().attribute_named("IncorporationDate").unwrap();
    assert_eq!(incorporated.unwrap().as_str(), Some("2027-02-01"));
}

#[test]
fn what_was_not_read_is_not_taken_for_missing() {
    let sound = format!("{WALL}#11=IFCWALL('',$,$,$,$,$,$,$,$);{}", holds(10, 20, "S", &[("A", "$")]));
    let is_unread = |model: &Model, set| model.element_by_id(10).unwrap().get_named::<Label>(set, "B").is_err();
    for (damaged, hides_any_set) in [
        (sound.replace("(#22)", "(#22 #23)"), false),
        (sound.replace("(#22)", "(#22,#11)"), false),
        (sound.replace("(#10),#20", "(#10) #20"), true),
        (sound.clone() + "#22=IFCPROPERTYSINGLEVALUE('C',$,$,$);", false),
    ] {
        let model = model("IFC4", &damaged);
        assert_eq!((is_unread(&model, "S"), is_unread(&model, "T")), (true, hides_any_set), "{damaged}");
        assert_eq!([10, 11].map(|id| model.element_by_id(id).unwrap().unread().is_some()), [true, false]);
        assert_eq!(model.unread().count(), 1);
    }
    let dangling = model("IFC4", &sound.replace("(#22)", "(#22,#99)"));
    assert_eq!((is_unread(&dangling, "S"), dangling.unread().count(), dangling.warnings().len()), (false, 0, 1));
}

#[test]
fn a_near_name_is_suggested_and_never_found() {
    let model = model("IFC4", &format!("{WALL}{}", holds(10, 20, "Level -1", &[("Load", "$"), ("Fire", "$")])));
    let wall = model.element_by_id(10).unwrap();
    for (set, property, near) in [
        (Some("Level 1"), "Load", Some(("Level -1", "Load"))),
        (Some("level -1"), "Fier", Some(("Level -1", "Fire"))),
        (None, "Fier", Some(("Level -1", "Fire"))),
        (Some("Elsewhere"), "Load", None),
        (Some("Level -1"), "Colour", None),
    ] {
        let lookup = model.lookup(set, property);
        assert!(matches!(lookup.find(wall), Found::Missing));
        assert_eq!(lookup.near(), near);
    }
    assert_eq!(model.lookup(Some("LEVEL -1"), "load").near(), None);
}
