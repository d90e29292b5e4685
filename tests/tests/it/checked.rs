//! What the compiler checks beyond one value: units, views, entities and filters. `tests/ui` has the mistakes.

use std::ops::Bound;

use psets_catalog::ifc4x3::{WallCommon, enums::ElementStatus};
use psets_core::entity::*;
use psets_core::filter::{FieldKey, Filter};
use psets_core::measure::*;
use psets_core::{Definition, Partial, PropertyDefinition, PropertySet, Release, WritableOn, pset, registry};

#[pset(name = "Checked_Sizing", applies_to(IfcDuctSegment, IfcDamper), partial)]
struct Sizing {
    #[pset(unit = "m³/h", range(above = "0 l/s", max = "3.6e4 m3/h"))]
    flow: Option<VolumetricFlowRate>,
    #[pset(unit = "°F", range(min = "-9 °F", max = "6°C"))]
    spread: Option<TemperatureDifference>,
    #[pset(unit = "EUR", range(max = "900 EUR"), applies_to(IfcDamper))]
    price: Option<Monetary>,
}

#[pset(name = "Pset_WallCommon", view, applies_to(IfcWall))]
struct Demanded {
    fire_rating: Label,
}

#[pset(name = "Checked_Product", applies_to(IfcWall), template = type_driven_only)]
struct Product {}

#[test]
fn units_are_for_people_and_limits_are_in_si() {
    let (flow, spread) = (Sizing::FLOW.property(), Sizing::SPREAD.property());
    assert_eq!((flow.unit(), flow.range().unwrap().upper()), (Some("m³/h"), Bound::Included(10.0)));
    assert_eq!(spread.range(), Some(Range::new(Bound::Included(-5.0), Bound::Included(6.0))));
    assert_eq!(spread.unit_conversion().unwrap().from_si(5.0), 9.0);
    let stored = serde_json::to_string(Sizing::definition()).unwrap();
    assert_eq!(&serde_json::from_str::<Definition>(&stored).unwrap(), Sizing::definition());

    let heavy = PropertyDefinition::single("Width", DataType::Length).with_unit("kg");
    let refusal = Definition::builder("A").with_entity(IfcWall::TYPE).with_property(heavy).build().unwrap_err();
    assert_eq!(refusal.to_string(), r#"A.Width: "kg" is not a unit of IfcLengthMeasure"#);
}

#[test]
fn a_view_does_not_displace_the_standards_set() {
    assert!(Demanded::definition().is_partial() && Demanded::definition().clone().into_builder().build().is_ok());
    assert_eq!(registry().get("Pset_WallCommon"), Some(WallCommon::definition()));
    assert!(registry().get("Checked_Sizing").unwrap().is_partial());
}

#[test]
fn a_key_for_some_entities_is_still_a_key_of_its_set() {
    let read: Partial<Sizing> = serde_json::from_str(r#"{"Price": 80}"#).unwrap();
    assert_eq!(read.get(Sizing::PRICE), Some(Monetary::from_si(80.0)));
    assert_eq!(Sizing::PRICE.is_missing::<IfcDamperType>().to_string(), "Checked_Sizing.Price is missing");
}

#[test]
fn entities_know_their_types_and_supertypes() {
    fn type_of<E: Typed<Type: Entity> + IsA<IfcProduct>>() -> &'static str {
        E::Type::TYPE.name()
    }
    fn written<S: WritableOn<E>, E>() -> &'static str {
        S::definition().name()
    }
    let types = [type_of::<IfcWallStandardCase>(), type_of::<IfcDoor>(), type_of::<IfcElement>()];
    assert_eq!(types, ["IfcWallType", "IfcDoorType", "IfcElementType"]);
    assert_eq!(format!("{:?}", IfcWall::PARAPET), "IfcWall/PARAPET");
    assert_eq!(
        [written::<Product, IfcWallType>(), written::<Demanded, IfcWall>()],
        ["Checked_Product", "Pset_WallCommon"]
    );
}

#[test]
fn an_entity_that_a_release_lacks_inherits_its_sets() {
    let names: Vec<_> =
        registry().for_entity(Release::Ifc2x3, IfcAirTerminal::TYPE, None).map(Definition::name).collect();
    for set in ["Pset_AirTerminalTypeCommon", "Pset_FlowTerminalAirTerminal", "Pset_ManufacturerTypeInformation"] {
        assert!(names.contains(&set), "{set} is not among {names:?}");
    }
    assert!(!names.contains(&"Pset_WallCommon"));
}

#[test]
fn keys_of_every_sort_make_filters() {
    const STOREY: FieldKey<Label> = FieldKey::new(std::borrow::Cow::Borrowed(".Storey"));
    let poor = WallCommon::THERMAL_TRANSMITTANCE.gt(ThermalTransmittance::from_si(0.3));
    let filter: Filter<IfcWall> =
        poor.or(WallCommon::STATUS.ne(ElementStatus::New)).and(IfcRoot::NAME.one_of(["a", "b"])).and(STOREY.eq("1"));
    let expected = "(Pset_WallCommon.ThermalTransmittance > 0.3 W/(m²·K) or Pset_WallCommon.Status != [\"NEW\"]) \
                    and .Name is one of \"a\", \"b\" and .Storey = \"1\"";
    assert_eq!(filter.to_string(), expected);
}
