//! What `#[pset]` and `#[pset_enum]` make of a declaration.

use psets_core::entity::*;
use psets_core::measure::{DataType, Label, Power, Ratio};
use psets_core::{AppliesTo, Enumerated, Kind, PropertyEnum, PropertySet, Release, Template, pset};
use psets_tests::acme::{Acoustics, Duty, Finish, Takeoff};

#[test]
fn field_types_give_kinds_and_measures() {
    let summary = |property: &psets_core::PropertyDefinition| {
        let measures: Vec<_> = property.measures().iter().map(|measure| measure.name()).collect();
        format!("{} {} {} {}", property.name(), property.kind(), measures.join(","), property.is_required())
    };
    assert_eq!(
        Acoustics::definition().properties().iter().map(summary).collect::<Vec<_>>(),
        [
            "Report single IfcIdentifier true",
            "Thickness single IfcPositiveLengthMeasure false",
            "ServiceTemperature bounded IfcThermodynamicTemperatureMeasure false",
            "Finish enumerated IfcLabel false",
            "OtherFinishes enumerated IfcLabel false",
            "Rw_ByOctave table IfcFrequencyMeasure,IfcReal false",
            "Standards list IfcLabel false",
        ]
    );
    assert_eq!(Acoustics::REPORT.property().descriptions().get("de"), Some("Number of the test report."));
    assert_eq!(Acoustics::REPORT.property().label("de-AT"), "Prüfbericht");
    assert_eq!(Acoustics::REPORT.property().label("fr"), "Report");
    assert_eq!(Takeoff::TIES.property().kind(), Kind::Quantity);
    assert_eq!(Takeoff::definition().template(), Some(Template::QuantityTypeDrivenOverride));
}

#[test]
fn arguments_reach_the_definition() {
    let duty = Duty::definition();
    assert_eq!(
        duty.applies_to().iter().map(ToString::to_string).collect::<Vec<_>>(),
        ["IfcValve/FAUCET", "IfcPump/Booster"]
    );
    assert_eq!(
        Release::ALL.iter().map(|&r| duty.name_in(r)).collect::<Vec<_>>(),
        [None, Some("Acme_Service"), Some("Acme_Duty")]
    );
    assert!(Duty::WARMING.property().is_difference() && duty.property("Price").unwrap().is_deprecated());
    let load = Duty::LOAD.property().in_release(Release::Ifc4).unwrap();
    assert_eq!((load.name(), load.measures()), ("Usage", &[DataType::Real][..]));
    assert_eq!(Duty::POWER.property().in_release(Release::Ifc4), None);
    assert_eq!(Duty::SEAL.property().parts().unwrap().properties()[0].target(), Some(IfcMaterial::TYPE));
}

#[test]
fn validation_runs_ranges_and_the_rule() {
    let mut duty = Duty { power: Some(Power::from_watts(5.0)), ..Duty::default() };
    assert_eq!(duty.validate().unwrap_err().to_string(), "Acme_Duty: a power needs a load");
    duty.load = Some(Ratio::from_si(0.0));
    let message = "Acme_Duty.Load: 0 is outside the property's range, which is above 0 and at most 1";
    assert_eq!(duty.validate().unwrap_err().to_string(), message);
    duty.load = Some(Ratio::from_percent(100.0));
    assert!(duty.validate().is_ok());
}

#[test]
fn enumerations_know_their_values() {
    assert_eq!(Finish::ALL.iter().map(ToString::to_string).collect::<Vec<_>>(), ["PAINT", "2K-LACQUER"]);
    assert_eq!(Finish::from_value("laquer"), Some(Finish::Lacquer));
    assert_eq!(Finish::Paint.item().label("de"), "Anstrich");
    let both = Enumerated::from(Finish::Paint).and(Finish::Lacquer);
    assert!(both.contains(Finish::Lacquer) && both != Finish::Paint && both.single().is_none());
    assert_eq!(Enumerated::from(Finish::Paint), Finish::Paint);
}

fn name_on<S: AppliesTo<E>, E>() -> &'static str {
    S::definition().name()
}

#[pset(applies_to(IfcBuiltElement, IfcWall, IfcAirTerminalType, IfcDoor))]
struct Wide {
    note: Option<Label>,
}

#[test]
fn sets_apply_through_ancestors_and_counterparts() {
    let names = [
        name_on::<Wide, IfcWallStandardCase>(),
        name_on::<Wide, IfcBuildingElement>(),
        name_on::<Wide, IfcSlabType>(),
        name_on::<Wide, IfcAirTerminal>(),
        name_on::<Wide, IfcDoorStyle>(),
    ];
    assert_eq!(names, ["Wide"; 5]);
}

/// The expansion must not depend on names in scope, nor raise lints in the user's crate.
#[deny(warnings, clippy::pedantic, unused_qualifications, trivial_casts, unused_results)]
#[forbid(unsafe_code)]
mod hostile {
    use psets_core::entity::IfcWall as Partition;
    use psets_core::{pset, pset_enum};
    use serde::Serialize;

    #[expect(dead_code)]
    struct Option;
    #[expect(dead_code)]
    struct Result;
    type Width = std::option::Option<psets_core::measure::Length>;

    mod reexport {
        pub(crate) use psets_core as inner;
    }

    #[pset_enum(crate = reexport::inner)]
    #[derive(Debug, PartialOrd, Default)]
    pub(super) enum Side {
        #[default]
        None,
        Ok,
    }

    #[pset(applies_to(Partition), crate = reexport::inner, skip(Default))]
    #[derive(Debug, Clone, Serialize)]
    pub(super) struct Hostile {
        pub(super) r#type: Side,
        pub(super) name: Width,
        pub(super) definition: bool,
    }

    impl Default for Hostile {
        fn default() -> Self {
            Self { r#type: Side::Ok, name: None, definition: true }
        }
    }

    macro_rules! declare {
        ($name:ident, $text:literal, $entity:path, $field:ident: $ty:ty) => {
            #[pset(name = $text, applies_to($entity))]
            pub(super) struct $name {
                pub(super) $field: $ty,
            }
        };
    }
    declare!(Generated, "Acme_Generated", Partition, width: Width);
}

#[test]
fn aliases_keywords_and_repeated_derives_work() {
    let json = serde_json::to_string(&hostile::Hostile::default()).unwrap();
    assert_eq!(json, r#"{"Type":"OK","Definition":true}"#);
    assert_eq!(format!("{:?}", hostile::Hostile::TYPE), "Hostile.Type");
    assert_eq!(format!("{:?}", hostile::Generated::default()), "Generated { width: None }");
    assert_eq!(hostile::Generated::WIDTH.property().measures(), [DataType::Length]);
}
