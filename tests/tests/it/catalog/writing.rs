//! Every property of the catalog, written into a file of each release with only its own release linked.

use psets_core::entity::{Entity, EntityType, IfcObject, IfcPerformanceHistory};
use psets_core::{Definition, Kind, Registry, Release, Template, registry};
use psets_ifc::{Code, Model};

use super::filled::filled;
use crate::model::{element, file, saved};

/// An entity of the release that takes the set whatever its predefined type.
fn holder(set: &Definition, release: Release) -> Option<EntityType> {
    let set = set.name_in(release).and_then(|name| registry().get_in(release, name)).unwrap_or(set);
    let listed = set.applies_to().iter().map(|it| it.entity());
    let mut entities = listed.flat_map(|it| [it].into_iter().chain(it.counterparts()));
    match set.template() {
        Some(Template::PerformanceDriven) => Some(IfcPerformanceHistory::TYPE),
        _ => entities.find(|it| it.exists_in(release) && set.is_applicable(release, *it, None)),
    }
    .filter(|it| it.is_a(IfcObject::TYPE, release) || it.name().ends_with("Type"))
}

#[test]
fn what_is_written_is_valid_in_the_files_release() {
    for &from in Release::ALL {
        let sets: Vec<_> = registry().in_release(from).filter(|set| set.is_standard()).collect();
        // buildingSMART's validation service refuses this one, and so does an edit.
        let sets: Vec<_> = sets.into_iter().filter(|set| set.name() != "Pset_Draughting").collect();
        let linked = Registry::default().extended(sets.iter().copied().cloned()).unwrap();
        for &to in Release::ALL {
            let held: Vec<_> = (1..).zip(sets.iter().filter_map(|set| Some((set, holder(set, to)?)))).collect();
            let records = held.iter().map(|(id, (_, entity))| format!("#{id}={entity}(G,$,$,$,$,$,$,$,$,$,$,$,$);\n"));
            let model =
                Model::from_bytes(file(to.name(), &records.collect::<String>())).unwrap().with_registry(&linked);
            let (mut edit, mut written) = (model.edit(), 0);
            for (id, (set, _)) in &held {
                let values = filled(set);
                for (name, value) in values.iter().filter(|it| !matches!(it.1.kind(), Kind::Reference | Kind::Complex))
                {
                    let property = set.property(name).unwrap();
                    let is_alike = property
                        .in_release(to)
                        .is_some_and(|it| (it.kind(), it.measures()) == (property.kind(), property.measures()));
                    // The samples have set points and are logarithmic.
                    let needs_ifc4 = to == Release::Ifc2x3 && matches!(value.kind(), Kind::Bounded | Kind::Table);
                    match edit.set_value(element(&model, *id), set.name(), name, value) {
                        Ok(_) => written += 1,
                        Err(error) => {
                            // Another release may have other items, or have the property in a set of one predefined type.
                            let is_narrower =
                                value.kind() == Kind::Enumerated || error.message().contains("applies to");
                            assert!(
                                !is_alike || from != to && is_narrower || set.name_in(to).is_none() || needs_ifc4,
                                "{from} to {to}: {error}"
                            )
                        }
                    }
                }
            }
            let edited = saved(&edit);
            let mut findings = edited.check().unwrap();
            findings.retain(|it| !matches!(it.code(), Code::Deprecated | Code::Rule));
            assert!(written > 700 && findings.is_empty(), "{from} to {to}: {written} written, {findings:#?}");
        }
    }
}
