//! The filter of sets and properties, and the rows that it gives.

use psets::Diagnostics;
use psets::query::{Listing, PropertyFilter, Selection};
use serde_json::{Value as Json, json};

use super::{cottage, holds, messages, walls};
use crate::common::model;

fn rows(model: &psets::Model, test: &str, filter: &PropertyFilter) -> (Vec<Json>, String) {
    let (mut text, mut diagnostics) = (Vec::new(), Diagnostics::new());
    let listing = Listing::new(model, &Selection::new().and(test.parse().unwrap()), filter, &mut diagnostics).unwrap();
    listing.write_json(&mut text, &mut diagnostics).unwrap();
    (serde_json::from_slice(&text).unwrap(), messages(&diagnostics))
}

fn properties(model: &psets::Model, test: &str, filter: &PropertyFilter) -> Vec<Json> {
    rows(model, test, filter).0.iter().map(|row| row["property"].clone()).collect()
}

#[test]
fn sets_and_properties_take_patterns_and_fields() {
    let (cottage, all) = (cottage(), PropertyFilter::new);
    let of_gable = |filter| properties(&cottage, ".Name = Gable", &filter);
    assert_eq!(of_gable(all()), ["IsExternal", "NetVolume", "NetSideArea"]);
    assert_eq!(of_gable(all().set("qto_*")), ["NetVolume", "NetSideArea"]);
    assert_eq!(of_gable(all().set("BaseQuantities").property("*Area")), ["NetSideArea"]);
    assert_eq!(of_gable(all().property("Pset_*Common.*").property("netvolume")), ["IsExternal", "NetVolume"]);
}

#[test]
fn a_field_with_a_dot_is_a_row_without_a_set() {
    let (rows, _) = rows(&cottage(), ".Tag = D2", &PropertyFilter::new().property(".OverallWidth"));
    let found = ["set", "property", "value", "unit", "source"].map(|key| rows[0][key].clone());
    assert_eq!((rows.len(), found), (1, [json!(null), json!(".OverallWidth"), json!(0.85), json!("m"), json!(null)]));
}

#[test]
fn a_property_s_whole_name_may_hold_a_dot() {
    let model = model(&(walls(&["$,$"]) + &holds(10, 20, "Site", &["'No. of doors',$,IFCINTEGER(2),$"])));
    let (rows, messages) = rows(&model, ".Name = A", &PropertyFilter::new().property("No. of doors"));
    assert_eq!((rows.len(), messages.contains("no element")), (1, false));
}

#[test]
fn a_misspelt_name_is_refused_and_an_absent_one_is_not() {
    let all = PropertyFilter::new;
    for (filter, expected) in [
        (all().set("Pset_DorCommon"), "did you mean Pset_DoorCommon?"),
        (all().property("FireRatng"), "did you mean FireRating?"),
        (all().property("Tag"), "did you mean .Tag"),
        (all().property(".Tga"), "did you mean .Tag"),
    ] {
        let refusal = Listing::new(&cottage(), &Selection::new(), &filter, &mut Diagnostics::new()).err().unwrap();
        assert!(refusal.to_string().contains(expected), "{refusal}");
    }
    assert!(rows(&cottage(), ".Name", &all().set("Acme")).1.contains("no property was found"));
}
