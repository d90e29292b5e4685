//! Every struct of the catalog, with every property filled, through the dynamic value and both forms of JSON.

use psets_catalog::{ifc2x3, ifc4, ifc4x3};
use psets_core::{Definition, PropertySet, Release, SetValue, registry};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::filled::filled;

macro_rules! every_set {
    ($($set:ty,)*) => { const ROUND_TRIPS: &[fn() -> &'static Definition] = &[$(round_trip::<$set>),*]; };
}

include!("generated.rs");

/// This is compiled for each set, so all that need not know the type is in other functions.
fn round_trip<S: PropertySet + Clone + PartialEq + Serialize + DeserializeOwned>() -> &'static Definition {
    let definition = S::definition();
    let values = filled(definition);
    let set = S::from_values(&values).unwrap();
    let from_dynamic = S::from_values(&through_json(&set.to_values(), &values)).unwrap();
    let from_typed: S = serde_json::from_value(serde_json::to_value(&set).unwrap()).unwrap();
    assert!(from_dynamic == set.clone() && from_typed == set, "{definition:?}");
    definition
}

fn through_json(values: &SetValue<'_>, expected: &SetValue<'_>) -> SetValue<'static> {
    assert_eq!(values, expected);
    serde_json::from_str(&serde_json::to_string(values).unwrap()).unwrap()
}

#[test]
fn every_set_survives_with_every_property_filled() {
    let tried: Vec<_> = ROUND_TRIPS.iter().map(|round_trip| round_trip()).collect();
    for (release, sets, properties) in
        [(Release::Ifc2x3, 317, 1832), (Release::Ifc4, 513, 2726), (Release::Ifc4x3, 760, 3988)]
    {
        let tried: Vec<_> = tried.iter().copied().filter(|set| set.release() == Some(release)).collect();
        assert_eq!((tried.len(), tried.iter().map(|set| set.properties().len()).sum()), (sets, properties));
        assert!(tried.into_iter().eq(registry().in_release(release).filter(|set| set.is_standard())));
    }
}
