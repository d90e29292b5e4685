//! Lists that are joined to a table, and the layers that take their rows.

use psets::Diagnostics;
use psets::query::Selection;
use psets::table::{Layout, Table};

use super::{layout, lines};
use crate::common::model;
use crate::query::{cottage, holds, walls};

const FACTORS: &str = "Factors of 2026\n\nMaterial;Factor [kgCO2e/m³];Price [EUR/m²];Kind;Code\n\
    BRICK;400;50;Heavy;007\nConcrete;300,5;80;Heavy;=1\nMineral wool;50;10;Light;\nPlasterboard;240;12 €;Light;\n";
const CARBON: &str = "Carbon [kg] = {NetVolume} * {.List.Factor}";

fn joined(layout: Layout, list: &str, key: &str, tests: &[&str]) -> Result<Table, String> {
    let selection = tests.iter().fold(Selection::new().entity("IfcWall"), |all, test| all.and(test.parse().unwrap()));
    let layout = layout.join("list.csv", list.as_bytes(), None, key.parse().unwrap());
    layout.table(&cottage(), &selection, &mut Diagnostics::new()).map_err(|error| error.to_string())
}

fn by_material(layout: Layout, tests: &[&str]) -> Vec<String> {
    lines(&joined(layout, FACTORS, ".Material", tests).unwrap())
}

#[test]
fn each_layer_has_its_row_and_its_share_and_what_the_list_lacks_is_named() {
    let table = joined(layout(&[], &[], &[CARBON]), FACTORS, ".Material", &[]).unwrap();
    assert_eq!(lines(&table), ["4|6565.85|1"]);
    assert!(table.notes().contains(&"list.csv has no row for Timber (1 element)".to_owned()), "{:?}", table.notes());
    assert_eq!(by_material(layout(&[], &[".List.Kind"], &[CARBON]), &[])[..2], ["Heavy|3|6115.85|0", "Light|4|450|0"]);
    let schedule = by_material(layout(&[".Tag", CARBON, ".List.Code"], &[], &[]), &[]);
    assert_eq!(schedule[2..], ["W3|1000.9|007; =1", "W4||", "|6505.85|"]);
}

#[test]
fn a_layer_has_the_whole_area_and_a_share_of_a_volume_however_that_is_made() {
    let of_gable = |sum| by_material(layout(&[], &[], &[sum]), &[".Name = Gable"]).remove(0);
    assert_eq!(of_gable("Cost = {NetSideArea} * {.List.Price}"), "1|1400");
    assert_eq!(of_gable("C = {NetSideArea} * {.List.Factor} * 0.4 m"), "1|1000.9");
    assert_eq!(of_gable("C = first({Acme.Carbon}, {.List.Factor} * {NetVolume})"), "1|1000.9");
    let of_partition = |sum| by_material(layout(&[], &[], &[sum]), &[".Tag = W4"]).remove(0);
    assert_eq!(of_partition("Cost = {NetSideArea} * first({.List.Price}, 1 EUR/m²)"), "1|250");
    assert_eq!(of_partition("Cost = first({NetSideArea} * {.List.Price}, {NetSideArea} * 7 EUR/m²)"), "1|70");
    let repeated = layout(&[], &[], &["Cost = {NetSideArea} * {.List.Price} + 100 EUR"]);
    assert!(joined(repeated, FACTORS, ".Material", &[]).unwrap_err().contains("to each layer"));
}

#[test]
fn grouped_by_material_a_test_of_it_chooses_layers() {
    let take_off = |test| by_material(layout(&[], &[".Material"], &["NetVolume", "NetSideArea"]), &[test]);
    assert_eq!(take_off(".Material ~ concrete"), ["Concrete|3|11.7|65", "|3|11.7|65"]);
    assert_eq!(take_off(".Material != Brick").last().unwrap(), "|4|20.5|75");
    assert_eq!(take_off(".List.Kind = Light").last().unwrap(), "|4|8.05|75");

    let listed = "#20=IFCMATERIAL('Concrete',$,$);\n#21=IFCMATERIAL('Wool',$,$);\n#22=IFCMATERIALLIST((#20,#21));\n\
        #23=IFCRELASSOCIATESMATERIAL(GUID,$,$,$,(#10),#22);\n";
    let (model, concrete) =
        (model(&(walls(&["IFCVOLUMEMEASURE(4.),$"]) + listed)), ".Material = Concrete".parse().unwrap());
    let table =
        layout(&[], &[".Material"], &["X"]).table(&model, &Selection::new().and(concrete), &mut Diagnostics::new());
    assert_eq!(lines(&table.unwrap())[0], "Concrete; Wool|1||1");
}

#[test]
fn a_list_joins_on_any_field() {
    let prices = "Type,Price [EUR],Name\ncavity wall,900,Outer\n";
    let table = joined(layout(&[], &[".List.Name"], &[".List.Price"]), prices, ".Type", &[]).unwrap();
    assert_eq!(lines(&table), ["Outer|3|2700|0", "|1||1", "|4|2700|1"]);

    let records = walls(&["$,$"]) + &holds(10, 20, "A", &["'Width',$,IFCLENGTHMEASURE(240.),$"]);
    let layout = layout(&[".List.Name"], &[], &[]).join(
        "l",
        &b"Width [cm],Name\n24,Thick\n"[..],
        None,
        "Width".parse().unwrap(),
    );
    assert_eq!(lines(&super::tabulate(&model(&records), "IfcWall", &layout).0.unwrap()), ["Thick"]);
}

#[test]
fn a_bad_list_is_refused_with_its_place() {
    for (list, cause) in [
        ("Material,Factor [kg/m³]\nOak,1\nOak,2\n", "A3: the key \"Oak\" is in A2 already"),
        ("Material,Factor [kg/m³]\nBrick,1\nbrick,2\n", "A3: the key \"brick\" is in A2 already"),
        ("Material,Factor [kg/m³]\nBrick,many\n", "list.csv: B2:"),
        ("Material,Factor [kg/m³]\nBrick,1 kg/m²\n", "B2: it is a number in kg/m², which cannot be given in kg/m³"),
        ("Material,Factor [kg/cbm]\nBrick,1\n", "B1: \"kg/cbm\" is not a known unit"),
        ("Material,Factor\nBrick,1\n", "a number in m³, which cannot be given in kg"),
        ("Material,Faktor [kg/m³]\nBrick,1\n", "did you mean Faktor?"),
        ("", "a list needs a row of titles"),
    ] {
        let refusal = joined(layout(&[], &[], &[CARBON]), list, ".Material", &[]).unwrap_err();
        assert!(refusal.contains(cause), "{list}: {refusal}");
    }
}
