//! The global registry, and its extensions.

use psets_core::entity::*;
use psets_core::measure::{DataType, Label};
use psets_core::{Definition, NameMatch, PropertyDefinition, Release, pset, registry};
use psets_tests as _;
use unused_sets as _;

#[pset(name = "Acme_Twice", applies_to(IfcWall))]
#[allow(dead_code, reason = "only the registry meets it")]
struct Everywhere {
    note: Option<Label>,
}

mod other {
    #[psets_core::pset(name = "Acme_Twice", applies_to(psets_core::entity::IfcSlab), release = ifc4)]
    #[allow(dead_code, reason = "only the registry meets it")]
    struct InOneRelease {}
}

fn costs() -> psets_core::DefinitionBuilder {
    Definition::builder("Acme_Costs")
        .with_entity(IfcWall::TYPE)
        .with_property(PropertyDefinition::single("Price", DataType::Monetary))
}

#[test]
fn sets_of_other_crates_are_found() {
    assert_eq!(registry().get("Acme_Acoustics").unwrap().label("de"), "Akustik");
    assert!(registry().get_in(Release::Ifc4, "Acme_Duty").is_none());
    assert!(registry().get("Acme_Seal").is_none());
    assert!(registry().iter().is_sorted_by_key(|set| (set.name(), set.release())));
}

#[test]
fn get_gives_the_newest_release() {
    use psets_catalog as _;
    assert_eq!(registry().get("Pset_WallCommon").unwrap().release(), Some(Release::Ifc4x3));
    assert_eq!(registry().get_in(Release::Ifc4, "Pset_WallCommon").unwrap().release(), Some(Release::Ifc4));
}

#[test]
fn a_name_defined_twice_is_reported_and_not_won() {
    assert!(registry().get_in(Release::Ifc4, "Acme_Twice").is_none());
    assert!(registry().get_in(Release::Ifc2x3, "Acme_Twice").is_some());
    let message = "Acme_Twice is defined more than once for IFC4: by it::registry and by it::registry::other";
    assert_eq!(registry().conflicts().iter().map(ToString::to_string).collect::<Vec<_>>(), [message]);
    assert_eq!(registry().require(Some(Release::Ifc4), "Acme_Twice").unwrap_err().to_string(), message);
}

#[test]
fn entities_inherit_sets_within_the_template_type() {
    let has = |name, entity, predefined| {
        registry().for_entity(Release::Ifc4x3, entity, predefined).any(|set| set.name() == name)
    };
    assert!(has("Acme_Acoustics", IfcWallStandardCase::TYPE, None));
    assert!(has("Acme_Acoustics", IfcSlabType::TYPE, None));
    assert!(!has("Acme_Acoustics", IfcDoor::TYPE, None));
    assert!(has("Acme_Duty", IfcValve::TYPE, Some("FAUCET")));
    assert!(!has("Acme_Duty", IfcValve::TYPE, Some("MIXING")));
    assert!(!has("Acme_Duty", IfcValveType::TYPE, Some("FAUCET")));
}

#[test]
fn queries_look_inside_definitions() {
    assert_eq!(
        registry().with_property("Rw_ByOctave").map(|hit| hit.set().name()).collect::<Vec<_>>(),
        ["Acme_Acoustics"]
    );
    assert_eq!(registry().with_measure(DataType::Monetary).next().unwrap().property().unwrap().name(), "Price");
    assert_eq!(registry().search("PRÜFBERICHT").next().unwrap().property().unwrap().name(), "Report");
    let (set, how) = registry().find(Release::Ifc4x3, "Acme_Service").unwrap();
    assert_eq!((set.name(), how), ("Acme_Duty", NameMatch::OtherRelease));
}

#[test]
fn an_extension_leaves_the_global_registry_alone() {
    let mut extended = registry().extended([costs().build().unwrap()]).unwrap();
    extended.set_label("Acme_Acoustics", Some("Report"), "nl", "Rapport").unwrap();
    assert!(extended.get("Acme_Costs").is_some() && registry().get("Acme_Costs").is_none());
    assert_eq!(extended.get("Acme_Acoustics").unwrap().properties()[0].label("nl-BE"), "Rapport");
    assert_eq!(registry().get("Acme_Acoustics").unwrap().properties()[0].label("nl-BE"), "Report");

    assert!(extended.extended([costs().build().unwrap()]).is_ok());
    let rival = extended.extended([costs().with_deprecated(true).build().unwrap()]);
    assert!(rival.unwrap_err().to_string().starts_with("Acme_Costs is defined more than once"));
}

#[test]
fn the_builder_refuses_what_the_macro_refuses() {
    let with = |property| costs().with_property(property).build().unwrap_err().to_string();
    assert_eq!(
        with(PropertyDefinition::single("Price", DataType::Real)),
        "Acme_Costs: the property \"Price\" is defined twice"
    );
    assert_eq!(
        with(PropertyDefinition::quantity("Size", DataType::Area)),
        "Acme_Costs.Price: a set holds quantities or properties, not both"
    );
    assert_eq!(
        with(PropertyDefinition::single("A", DataType::Real).with_difference(true)),
        "Acme_Costs.A: only a temperature can be a difference"
    );
    assert!(
        Definition::builder("Pset_Mine")
            .with_entity(IfcWall::TYPE)
            .build()
            .unwrap_err()
            .to_string()
            .contains("reserved")
    );
    assert!(Definition::builder("Mine").build().unwrap_err().to_string().contains("at least one entity"));
}

#[test]
fn a_search_ignores_letter_case_as_names_do() {
    let found = |text| psets_core::registry().search(text).count();
    assert!(found("Größe") > 0 && found("Größe") == found("GRÖSSE"));
}

#[test]
fn a_library_that_no_code_calls_is_registered() {
    assert_eq!(registry().get("Unused_Hardware").unwrap().properties()[0].name(), "Lock");
}
