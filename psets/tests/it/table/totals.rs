//! Groups and sums, which count nothing twice.

use psets::Diagnostics;
use psets::query::Selection;
use psets::table::{Cell, Tabulator};

use super::{layout, lines, tabulate};
use crate::common::model;
use crate::query::{cottage, holds, walls};

/// Before a model's walls, it gives them other GlobalIds.
const SLAB: &str = "#9=IFCSLAB(GUID,$,$,$,$,$,$,$,$);\n";
const VOLUME: &str = "IFCVOLUMEMEASURE(10.),$";

fn totals(records: &str, entity: &str, groups: &[&str]) -> (Vec<String>, String) {
    let (table, messages) = tabulate(&model(records), entity, &layout(&[], groups, &["X"]));
    (lines(&table.unwrap()), messages)
}

#[test]
fn volumes_are_split_by_the_thickness_of_layers() {
    let table = tabulate(&cottage(), "IfcWall", &layout(&[], &[".Storey", ".Material"], &["NetVolume"])).0.unwrap();
    let expected = [
        "Attic|Brick|1|1",
        "Attic|Concrete|1|1.8",
        "Attic|Mineral wool|1|1.2",
        "Ground floor|Brick|2|5.5",
        "Ground floor|Concrete|2|9.9",
        "Ground floor|Mineral wool|2|6.6",
        "Ground floor|Plasterboard|1|0.25",
        "Ground floor|Timber|1|0.75",
        "||4|27",
    ];
    assert_eq!(lines(&table), expected);
}

#[test]
fn an_area_stays_with_all_the_materials_together() {
    let table = tabulate(&cottage(), "IfcWall", &layout(&[], &[".Material"], &["NetVolume", "NetSideArea"])).0.unwrap();
    assert_eq!(lines(&table)[..2], ["Brick|3|6.5|", "Brick; Mineral wool; Concrete|3||65"]);
    let sum = |index: usize| table.rows().iter().filter_map(|row| row[index].as_f64()).sum::<f64>().round();
    assert_eq!((sum(2), sum(3)), (27.0, 75.0));
}

#[test]
fn constituents_split_by_their_fractions_and_lists_do_not_split() {
    let materials = "#20=IFCMATERIAL('Glass',$,$);\n#21=IFCMATERIAL('Oak',$,$);\n\
        #22=IFCMATERIALCONSTITUENT($,$,#20,0.75,$);\n#23=IFCMATERIALCONSTITUENT($,$,#21,0.25,$);\n\
        #24=IFCMATERIALCONSTITUENTSET($,$,(#22,#23));\n#25=IFCRELASSOCIATESMATERIAL(GUID,$,$,$,(#10),#24);\n\
        #26=IFCMATERIALLIST((#20,#21));\n#27=IFCRELASSOCIATESMATERIAL(GUID,$,$,$,(#11),#26);\n\
        #28=IFCMATERIALLIST((#21,#20));\n#29=IFCRELASSOCIATESMATERIAL(GUID,$,$,$,(#12),#28);\n\
        #30=IFCMATERIALLAYER(#21,10.,$,$,$,$,$);\n#31=IFCMATERIALLAYER($,40.,$,$,$,$,$);\n\
        #32=IFCMATERIALLAYERSET((#30,#31),$,$);\n#33=IFCRELASSOCIATESMATERIAL(GUID,$,$,$,(#13),#32);\n";
    let (lines, _) = totals(&(walls(&[VOLUME; 4]) + materials), "IfcWall", &[".Material"]);
    assert_eq!(lines, ["Glass|1|7.5", "Glass; Oak|2|20", "Oak|2|4.5", "|1|8", "|4|40"]);

    let area = holds(13, 40, "Acme", &["'Y',$,IFCAREAMEASURE(3.),$"]);
    let both = layout(&[], &[".Material"], &["X", "Y"]);
    let table = tabulate(&model(&(walls(&[VOLUME; 4]) + materials + &area)), "IfcWall", &both).0.unwrap();
    assert_eq!(super::lines(&table)[2], "Oak|2|4.5|3|1");
}

#[test]
fn a_total_says_how_many_lack_the_value() {
    let (lines, messages) = totals(&walls(&[VOLUME, "$,$", "IFCLABEL(''),$"]), "IfcWall", &[".Name"]);
    assert_eq!(lines, ["A|1|10|0", "B|1||1", "C|1||1", "|3|10|2"]);
    assert_eq!(messages, "the sum of X: 2 of 3 elements lack the value\n");
}

#[test]
fn a_type_is_not_counted_beside_its_occurrences() {
    let typed = "#10=IFCWALL(GUID,$,'A',$,$,$,$,$,$);\n#11=IFCWALL(GUID,$,'B',$,$,$,$,$,$);\n\
        #30=IFCPROPERTYSINGLEVALUE('X',$,IFCINTEGER(5),$);\n#31=IFCPROPERTYSET(GUID,$,'Acme',$,(#30));\n\
        #32=IFCWALLTYPE(GUID,$,'T',$,$,(#31),$,$,$,.STANDARD.);\n#33=IFCRELDEFINESBYTYPE(GUID,$,$,$,(#10,#11),#32);";
    let (lines, messages) = totals(typed, "IfcRoot", &[]);
    assert_eq!(lines, ["3|10|1"]);
    assert!(messages.contains("leaves out 1 type"), "{messages}");
    assert_eq!(totals(typed, "IfcWallType", &[]).0, ["1|5"]);
}

#[test]
fn a_part_is_not_counted_beside_its_whole() {
    let parts = "#20=IFCRELAGGREGATES(GUID,$,$,$,#12,(#11));\n#21=IFCRELAGGREGATES(GUID,$,$,$,#11,(#10));\n";
    let (lines, messages) = totals(&(walls(&["IFCVOLUMEMEASURE(4.),$", "$,$", VOLUME]) + parts), "IfcWall", &[]);
    assert_eq!(lines, ["3|10"]);
    assert!(messages.contains("leaves out their 1 part"), "{messages}");
    assert_eq!(totals(&(walls(&["IFCVOLUMEMEASURE(4.),$", "$,$", "$,$"]) + parts), "IfcWall", &[]).0, ["3|4"]);
    let cycle = parts.to_owned() + "#22=IFCRELAGGREGATES(GUID,$,$,$,#10,(#12));\n";
    assert_eq!(totals(&(walls(&[VOLUME; 3]) + &cycle), "IfcWall", &[]).0, ["3|10"]);
}

#[test]
fn what_cannot_be_added_is_an_error_that_names_two_elements() {
    let currencies = "#5=IFCMONETARYUNIT('USD');\n#6=IFCMONETARYUNIT('EUR');\n";
    for (values, cause) in [
        (["IFCLABEL('1'),$", "IFCLABEL('2'),$"], "only numbers can be added"),
        ([VOLUME, "IFCBOOLEAN(.T.),$"], "only numbers can be added"),
        ([VOLUME, "IFCAREAMEASURE(1.),$"], "the units differ"),
        ([VOLUME, "IFCREAL(1.),$"], "the units differ"),
        (["IFCMONETARYMEASURE(1.),#5", "IFCMONETARYMEASURE(1.),#6"], "the currencies differ"),
    ] {
        let error =
            tabulate(&model(&(walls(&values) + currencies)), "IfcWall", &layout(&[], &[], &["X"])).0.unwrap_err();
        assert!([cause, "#10", "#11"].iter().all(|part| error.contains(part)), "{error}");
    }
    let one_text = tabulate(&model(&walls(&["IFCLABEL('1'),$"])), "IfcWall", &layout(&[], &[], &["X"]));
    assert!(one_text.0.unwrap_err().contains("only numbers can be added"));
}

#[test]
fn whole_numbers_add_up_exactly_over_several_models() {
    let (layout, selection) = (layout(&[], &[], &["X"]), Selection::new().entity("IfcWall"));
    let (mut tabulator, mut diagnostics) = (Tabulator::new(&layout, &selection).unwrap(), Diagnostics::new());
    for (before, value) in [("", "IFCINTEGER(9007199254740992),$"), (SLAB, "IFCINTEGER(1),$")] {
        tabulator.add(&model(&(before.to_owned() + &walls(&[value]))), &mut diagnostics).unwrap();
    }
    let table = tabulator.finish(&mut diagnostics).unwrap();
    assert_eq!(table.rows(), [[Cell::Integer(2), Cell::Integer(9_007_199_254_740_993)]]);
}

#[test]
fn numbers_that_differ_by_rounding_are_one_group() {
    let lengths = ["IFCREAL(0.30000000000000004),$", "IFCREAL(10.),$", "IFCREAL(0.3),$", "IFCREAL(2.),$"];
    let table = tabulate(&model(&walls(&lengths)), "IfcWall", &layout(&[], &["X"], &[])).0.unwrap();
    assert_eq!(lines(&table), ["0.3|2", "2|1", "10|1", "|4"]);
}

#[test]
fn nested_parts_and_openings_count_once_or_not_at_all() {
    let nests = "#20=IFCRELNESTS(GUID,$,$,$,#10,(#11));\n";
    assert_eq!(totals(&(walls(&[VOLUME; 2]) + nests), "IfcWall", &[]).0, ["2|10"]);
    assert_eq!(totals(&(walls(&["IFCVOLUMEMEASURE(0.),$", VOLUME]) + nests), "IfcWall", &[]).0, ["2|10"]);
    let hole = "#30=IFCOPENINGELEMENT(GUID,$,$,$,$,$,$,$,$);\n".to_owned()
        + &holds(30, 40, "A", &[&format!("'X',$,{VOLUME}")]);
    let (lines, messages) = totals(&(walls(&[VOLUME]) + &hole), "IfcElement", &[]);
    assert!(lines == ["1|10"] && messages.contains("leaves out 1 opening"), "{lines:?} {messages}");
    assert_eq!(totals(&hole, "IfcOpeningElement", &[]).0, ["1|10"]);
    let schedule =
        tabulate(&model(&(walls(&[VOLUME]) + &hole)), "IfcElement", &layout(&[".Name", "X"], &[], &[])).0.unwrap();
    assert_eq!((&*super::lines(&schedule)[2], schedule.notes().len()), ("|10", 1));
}

#[test]
fn what_has_no_total_is_refused() {
    let refusal = |records: &str, sum| tabulate(&model(records), "IfcWall", &layout(&[], &[], &[sum])).0.unwrap_err();
    assert!(refusal(&walls(&["IFCSOUNDPOWERLEVELMEASURE(50.),$"]), "X").contains("levels are not added"));
    assert!(
        refusal(&walls(&["IFCTHERMODYNAMICTEMPERATUREMEASURE(20.),$"]), "X").contains("temperatures are not added")
    );
    for sum in [".Storey.Acme.X", "Cost = {.Storey.Acme.X} * 2 EUR"] {
        assert!(refusal(&walls(&[VOLUME]), sum).contains("would count once for each"));
    }
    let disputed = walls(&[VOLUME; 2]) + &holds(10, 20, "Other", &["'X',$,IFCVOLUMEMEASURE(1.),$"]);
    for records in [disputed, walls(&[VOLUME, "IFCVOLUMEMEASURE(1.),#999"])] {
        assert!(refusal(&records, "V = first({X}, 0)").contains("a value is not known"));
        assert!(tabulate(&model(&records), "IfcWall", &layout(&[], &["X"], &[])).0.is_err());
        assert_eq!(tabulate(&model(&records), "IfcWall", &layout(&["X"], &[], &[])).0.unwrap().totals(), None);
    }
}

#[test]
fn one_element_in_two_models_counts_once() {
    let over = |values: [&str; 2], groups: &[&str]| {
        let (layout, selection) = (layout(&[], groups, &["X"]), Selection::new().entity("IfcWall"));
        let (mut tabulator, mut diagnostics) = (Tabulator::new(&layout, &selection).unwrap(), Diagnostics::new());
        for (name, value) in ["a.ifc", "b.ifc"].into_iter().zip(values) {
            let bytes = model(&walls(&[value])).edit().to_bytes().unwrap();
            tabulator.add(&psets::Model::from_named_bytes(name, bytes).unwrap(), &mut diagnostics).unwrap();
        }
        tabulator.finish(&mut diagnostics).map(|table| lines(&table)).map_err(|error| error.to_string())
    };
    for values in [[VOLUME; 2], ["$,$", VOLUME], [VOLUME, "$,$"]] {
        assert_eq!(over(values, &[]).unwrap(), ["1|10"]);
    }
    let revised = [VOLUME, "IFCVOLUMEMEASURE(11.),$"];
    assert!(over(revised, &[]).unwrap_err().contains("is in both a.ifc and b.ifc, and they differ in its X"));
    assert_eq!(over(revised, &[".File"]).unwrap(), ["a.ifc|1|10", "b.ifc|1|11"]);
    assert_eq!(over([VOLUME; 2], &[".File"]).unwrap(), ["a.ifc|1|10", "b.ifc|1|10", "|1|10"]);
}

#[test]
fn what_was_not_read_and_elevations_have_no_total() {
    let text = include_str!("../../../../examples/cottage.ifc");
    let refusal = |text: &str, entity, groups: &[&str], sum| {
        let model = psets::Model::from_bytes(text.to_owned()).unwrap();
        tabulate(&model, entity, &layout(&[], groups, &[sum])).0.unwrap_err()
    };
    let twice = text.replace("#49=", "#49=IFCQUANTITYVOLUME('NetVolume',$,$,99.,$);\n#49=");
    assert!(refusal(&twice, "IfcWall", &[], "NetVolume").contains("has the id #49 too"));
    let unplaced = text.replace("#70,#75),#7);", "#70,#75) #7);");
    assert!(refusal(&unplaced, "IfcWall", &[".Storey"], "NetVolume").contains("cannot group by .Storey"));
    assert!(refusal(text, "IfcBuildingStorey", &[], ".Elevation").contains("levels are not added"));
}

#[test]
fn by_material_the_parts_stand_for_a_whole_that_has_none() {
    use psets::catalog::ifc4::WallBaseQuantities;
    use psets::entity::{IfcMaterial, IfcWall};
    let mut builder = psets::ModelBuilder::new(psets::Release::Ifc4);
    let [whole, core, leaf] = [("Whole", 10.0), ("Core", 6.0), ("Leaf", 4.0)].map(|(name, volume)| {
        let wall = builder.add::<IfcWall>(name);
        builder.set(wall, WallBaseQuantities::NET_VOLUME, psets::measure::Volume::from_si(volume));
        wall
    });
    for (part, material) in [(core, "Concrete"), (leaf, "Brick")] {
        let material = builder.add::<IfcMaterial>(material);
        builder.aggregate(whole, part).assign_material(part, material);
    }
    let table = tabulate(&builder.build().unwrap(), "IfcWall", &layout(&[], &[".Material"], &["NetVolume"])).0.unwrap();
    assert_eq!(lines(&table), ["Brick|1|4", "Concrete|1|6", "|1|", "|3|10"]);
}
