//! Names and values from one release in another.

use std::collections::HashSet;

use psets_catalog::{ifc2x3, ifc4, ifc4x3};
use psets_core::entity::{IfcChiller, IfcDuctSegment};
use psets_core::measure::{PositiveLength, PositiveRatio, Power};
use psets_core::{PropertySet, Release, registry};

use super::filled::filled;
use super::plant;

#[test]
fn a_key_of_ifc4x3_reads_the_name_that_ifc4_has() {
    let model = plant();
    let chiller = model.elements::<IfcChiller>().next().unwrap();
    assert!(chiller.property("Pset_ChillerTypeCommon", "ChillerCapacity").is_none());
    let capacity = chiller.get(ifc4x3::ChillerTypeCommon::CHILLER_CAPACITY).unwrap();
    assert_eq!(capacity, Some(Power::from_kilowatts(350.0)));

    let duct = model.elements::<IfcDuctSegment>().next().unwrap();
    let shape = duct.read::<ifc4x3::DuctSegmentTypeCommon>().unwrap().unwrap().cross_section_shape.unwrap();
    assert_eq!(shape, ifc4x3::enums::DuctSegmentShape::Round);
}

#[test]
fn values_are_renamed_and_those_without_a_place_are_reported() {
    let capacity = Some(Power::from_kilowatts(350.0));
    let new =
        ifc4x3::ChillerTypeCommon { chiller_capacity: capacity, reference: Some("C-1".into()), ..Default::default() };
    let migration = registry().migrate(&new.to_values(), Release::Ifc4x3, Release::Ifc2x3).unwrap();
    let old = ifc2x3::ChillerTypeCommon { nominal_capacity: capacity, ..Default::default() };
    assert_eq!(migration.get().unwrap(), Some(old));
    let unplaced: Vec<_> = migration.unplaced().iter().map(ToString::to_string).collect();
    assert_eq!(unplaced, ["Reference = \"C-1\": IFC2X3 has no such property"]);
}

#[test]
fn values_follow_their_properties_to_other_sets() {
    let width = Some(PositiveLength::from_millimetres(300.0));
    let old = ifc4::BuildingElementProxyProvisionForVoid { width, ..Default::default() };
    let migration = registry().migrate(&old.to_values(), Release::Ifc4, Release::Ifc4x3).unwrap();
    assert_eq!(migration.get().unwrap(), Some(ifc4x3::ProvisionForVoid { width, ..Default::default() }));
    assert!(migration.unplaced().is_empty());
}

#[test]
fn a_value_outside_its_new_measure_has_no_place() {
    let ratio = |share| Some(PositiveRatio::from_si(share));
    let old = ifc4::ShadingDeviceCommon {
        solar_transmittance: ratio(1.5),
        solar_reflectance: ratio(0.5),
        ..Default::default()
    };
    let migration = registry().migrate(&old.to_values(), Release::Ifc4, Release::Ifc4x3).unwrap();
    let new: ifc4x3::ShadingDeviceCommon = migration.get().unwrap().unwrap();
    assert_eq!((new.solar_transmittance, new.solar_reflectance.map(|it| it.si())), (None, Some(0.5)));
    assert!(
        migration.unplaced()[0].reason().starts_with("it does not fit Pset_ShadingDeviceCommon.SolarTransmittance")
    );
}

#[test]
fn every_value_of_every_set_is_placed_once_or_reported() {
    for set in registry().iter().filter(|set| set.is_standard()) {
        let (values, from) = (filled(set), set.release().unwrap());
        for &to in Release::ALL {
            let migration = registry().migrate(&values, from, to).unwrap();
            let mut places = HashSet::new();
            for placed in migration.sets() {
                assert_eq!(registry().get_in(to, placed.name()).unwrap().conform(placed).unwrap().len(), placed.len());
                places.extend(placed.iter().map(|(name, _)| (placed.name(), name)));
            }
            assert_eq!(places.len() + migration.unplaced().len(), values.len(), "{} from {from} to {to}", set.name());
            assert!(from != to || migration.unplaced().is_empty());
        }
    }
}

#[test]
fn every_name_in_another_release_exists_there() {
    let mut changed = 0;
    for set in registry().iter().filter(|set| set.is_standard()) {
        for (property, &to) in set.properties().iter().flat_map(|it| Release::ALL.iter().map(move |to| (it, to))) {
            let place = property.set_in(to).or(set.name_in(to)).zip(property.name_in(to));
            if let Some((there, name)) = place {
                let found = registry().get_in(to, there).and_then(|there| there.property(name));
                assert_eq!(found.map(|it| it.kind()), Some(property.kind_in(to)), "{there}.{name} in {to}");
            }
            let is_next = (set.release(), to) == (Some(Release::Ifc4), Release::Ifc4x3);
            changed += usize::from(is_next && place != Some((set.name(), property.name())));
        }
    }
    assert_eq!(changed, 273);
}

#[test]
fn enumerations_that_agree_are_one_type() {
    let shape: ifc4x3::enums::DuctSegmentShape = ifc4::enums::DuctSegmentShape::Round;
    assert_eq!(shape.to_string(), "ROUND");
}

#[test]
fn a_set_knows_its_entities_and_items_in_other_releases_without_them() {
    let items = |property: &psets_core::PropertyDefinition| -> Option<Vec<_>> {
        Some(property.enumeration()?.items().iter().map(|item| item.value().to_owned()).collect())
    };
    let mut compared = 0;
    for set in registry().iter().filter(|set| set.is_standard() && set.release().is_some()) {
        for (property, &release) in set.properties().iter().flat_map(|it| Release::ALL.iter().map(move |r| (it, r))) {
            let Some(name) = property.set_in(release).or(set.name_in(release)) else { continue };
            let Some(there) = set.property_in(property, release) else { continue };
            let (outline, twin) = (set.outline_in(release, Some(property)), registry().get_in(release, name).unwrap());
            assert_eq!((outline.name(), outline.template()), (name, twin.template()));
            assert_eq!(outline.applies_to(), twin.applies_to());
            assert_eq!(items(&there), items(twin.property(there.name()).unwrap()), "{name}");
            compared += 1;
        }
    }
    assert!(compared > 15_000, "{compared}");
}
