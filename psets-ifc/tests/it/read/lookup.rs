//! Which set or property a name means on an element.

use psets_core::entity::IfcWall;
use psets_core::measure::{Label, Length, PositiveLength};
use psets_core::{PropertySet, pset};
use psets_ifc::{Found, Model};

use crate::common::{MILLIMETRES, holds, model};

#[pset(name = "Qto_PartitionBaseQuantities", standard, applies_to(IfcWall))]
struct Quantities {
    width: Option<Length>,
}

#[pset(name = "Acme_Partition", applies_to(IfcWall))]
struct Partition {
    #[pset(alias = "Brandschutz")]
    fire_rating: Option<Label>,
    gap: Option<PositiveLength>,
}

const WIDE: &str = "IFCLENGTHMEASURE(300.)";
const NARROW: &str = "IFCLENGTHMEASURE(100.)";

/// The wall `#10` of the type `#12` and the slab `#11`. Each row is a holder, a set, a property and its value.
fn holding(rows: &[(u64, &str, &str, &str)]) -> Model {
    let mut records = format!(
        "{MILLIMETRES}#10=IFCWALL('',$,$);#11=IFCSLAB('',$,$);#12=IFCWALLTYPE('',$,$,$,$,$);
         #13=IFCRELDEFINESBYTYPE('',$,$,$,(#10),#12);"
    );
    let ids = (100..).step_by(10);
    records.extend(ids.zip(rows).map(|(id, (holder, set, name, value))| holds(*holder, id, set, &[(name, value)])));
    model("IFC4", &records)
}

/// The paths of what is found, with `!` between those in conflict.
fn found(model: &Model, id: u64, set: Option<&str>, property: &str) -> String {
    let properties = match model.lookup(set, property).find(model.element_by_id(id).unwrap()) {
        Found::Missing => Vec::new(),
        Found::One(property) => vec![property],
        Found::Conflict(rivals) => rivals,
    };
    properties.iter().map(|it| format!("{}.{}", it.set(), it.name())).collect::<Vec<_>>().join("!")
}

#[test]
fn letter_case_counts_in_no_script_and_the_exact_name_wins() {
    let model = holding(&[(10, "Maße", "Höhe", WIDE), (10, "Maße", "HÖHE", NARROW), (10, "Размер", "Ширина", WIDE)]);
    assert_eq!(found(&model, 10, Some("РАЗМЕР"), "ширина"), "Размер.Ширина");
    assert_eq!(found(&model, 10, Some("MASSE"), "Höhe"), "Maße.Höhe");
    assert_eq!(found(&model, 10, None, "HÖHE"), "Maße.HÖHE");
    assert_eq!(found(&model, 10, None, "höhe"), "Maße.Höhe!Maße.HÖHE");
}

#[test]
fn base_quantities_are_those_of_the_elements_own_set() {
    let model = holding(&[(10, "BaseQuantities", "Width", WIDE), (11, "BaseQuantities", "Width", WIDE)]);
    for (set, on_slab) in [("Qto_PartitionBaseQuantities", false), ("Qto_Part*", false), ("Qto_*", true)] {
        assert_eq!(found(&model, 10, Some(set), "Width"), "BaseQuantities.Width");
        assert_eq!(!found(&model, 11, Some(set), "Width").is_empty(), on_slab, "{set}");
        assert_eq!(model.set_lookup(set).covers(model.element_by_id(11).unwrap(), "BaseQuantities"), on_slab);
    }
    assert_eq!(found(&model, 10, Some("Pset_*"), "Width"), "");

    let name = Quantities::definition().name();
    let model = holding(&[(10, name, "Width", WIDE), (11, name, "Width", WIDE)]);
    assert_eq!(found(&model, 10, Some("BaseQuantities"), "Width"), format!("{name}.Width"));
    assert_eq!(found(&model, 11, Some("BaseQuantities"), "Width"), "");
    assert_eq!(found(&model, 11, Some(name), "Width"), format!("{name}.Width"));
}

#[test]
fn matches_that_disagree_are_told_apart_from_those_that_agree() {
    let with = |value| holding(&[(10, "A_One", "Width", WIDE), (12, "A_Two", "Width", value)]);
    for agreeing in [WIDE, "IFCPOSITIVELENGTHMEASURE(300.)", "$"] {
        assert_eq!(found(&with(agreeing), 10, Some("A_*"), "Width"), "A_One.Width");
    }
    for other in [NARROW, "IFCREAL(0.3)", "IFCLENGTHMEASURE(nan)"] {
        assert_eq!(found(&with(other), 10, Some("A_*"), "Width"), "A_One.Width!A_Two.Width");
    }
    let error = with(NARROW).element_by_id(10).unwrap().get_named::<Length>("A_*", "Width").unwrap_err();
    assert_eq!(
        error.message(),
        "the properties that fit the name disagree: A_One.Width is 0.3 m, and A_Two.Width is 0.1 m"
    );
}

#[test]
fn what_an_element_overrides_is_no_rival() {
    let model = holding(&[
        (12, "Qto_PartitionBaseQuantities", "Width", NARROW),
        (10, "BaseQuantities", "Width", WIDE),
        (12, "ACME", "gap", NARROW),
        (10, "Acme", "Gap", WIDE),
        (10, "Acme", "Gap", WIDE),
    ]);
    assert_eq!(found(&model, 10, Some("Qto_*"), "Width"), "BaseQuantities.Width");
    let wall = model.element_by_id(10).unwrap();
    assert_eq!(wall.get_named::<Length>("*", "gap").unwrap().unwrap().si(), 0.3);
    assert_eq!(model.lookup(Some("*"), "*").matches(wall).len(), 2);
}

#[test]
fn a_star_in_a_files_name_wins_over_the_pattern() {
    let model = holding(&[(10, "S", "B*H", WIDE), (10, "S", "BxH", NARROW), (11, "S", "BxH", NARROW)]);
    assert_eq!(found(&model, 10, Some("S"), "B*H"), "S.B*H");
    assert_eq!(found(&model, 11, Some("S"), "B*H"), "S.BxH");
    assert!(model.lookup(Some("S"), "B*H").literal().matches(model.element_by_id(11).unwrap()).is_empty());
}

#[test]
fn an_alias_is_found_however_the_set_is_named() {
    let model = holding(&[(10, "Acme_Partition", "Brandschutz", "IFCLABEL('F90')")]);
    for set in [Some("acme_partition"), Some("Acme_*"), None] {
        assert_eq!(found(&model, 10, set, "FireRating"), "Acme_Partition.Brandschutz");
        assert!(model.lookup(set, "FireRating").occurs() && !model.lookup(set, "Gap").occurs());
    }
}

#[test]
fn a_partial_read_gives_what_can_be_read() {
    let model = holding(&[
        (10, "Acme_Partition", "FireRating", "IFCLABEL('F90')"),
        (10, "Acme_Partition", "Gap", "IFCLENGTHMEASURE(nan)"),
        (12, "Acme_Partition", "Gap", WIDE),
    ]);
    let wall = model.elements::<IfcWall>().next().unwrap();
    let partial = wall.read_partial::<Partition>().unwrap();
    assert_eq!(partial.get(Partition::FIRE_RATING).unwrap(), "F90");
    assert_eq!(partial.errors().iter().map(|error| error.path()).collect::<Vec<_>>(), ["Gap"]);
    assert!(wall.read_values(Partition::definition()).is_err() && wall.read_partial::<Quantities>().is_none());

    let of_type = wall.type_object().unwrap().read_values(Partition::definition()).unwrap().unwrap();
    assert_eq!(Partition::from_values(&of_type).unwrap().gap.unwrap().si(), 0.3);
}

#[pset(family = "Acme_Part*")]
struct AnyPartition {
    fire_rating: Option<Label>,
}

#[test]
fn a_familys_key_reads_whichever_set_the_element_has() {
    let model = holding(&[
        (10, "Acme_Partition", "Brandschutz", "IFCLABEL('F90')"),
        (11, "Acme_Parts", "FireRating", "IFCLABEL('F30')"),
        (11, "Acme_Party", "FireRating", "IFCLABEL('F60')"),
    ]);
    let [wall, slab, wall_type] = [10, 11, 12].map(|id| model.element_by_id(id).unwrap());
    assert_eq!(wall.get(AnyPartition::FIRE_RATING).unwrap().unwrap(), "F90");
    assert!(slab.get(AnyPartition::FIRE_RATING).unwrap_err().message().contains("disagree"));
    assert!(wall_type.read::<AnyPartition>().unwrap().is_none());
}
