//! Other people's lists.

use psets::Model;
use psets::sheet::{Cell, Merge, Sheet};

use super::{Applied, holds, refusal, try_apply, wall};
use crate::common::model;

fn walls(tags: &[&str]) -> Model {
    model(&(10..).zip(tags).map(|(id, tag)| wall(id, tag)).collect::<String>())
}

fn by<'a>(key: &str, sheet: &'a Sheet) -> Merge<'a> {
    Merge::new(sheet).with_key(key.parse().unwrap())
}

fn merged(model: &Model, key: &str, csv: &str) -> Applied {
    try_apply(model, by(key, &Sheet::new("s.csv", csv))).unwrap()
}

fn typed(key: Cell) -> Sheet {
    Sheet::from_rows("s", [".Tag", "Acme.A"], [[Some(key), Some(Cell::Text(" x ".into()))]])
}

#[test]
fn a_key_is_found_however_it_is_typed() {
    let model = walls(&["285860", "007", "D-1 a", "1.10", "12345678901234567891", "12345678901234567892"]);
    let cases = [
        (10, "285860| 285860 |285860.0|285860,00|285 860|'285860|２８５８６０"),
        (11, "007|7|7.0"),
        (12, "d-1 A|D-1\u{a0}a"),
        (13, "1.10|1.1|1,1"),
        (15, "12345678901234567892"),
    ];
    for (id, key) in cases.iter().flat_map(|(id, keys)| keys.split('|').map(move |key| (id, key))) {
        let applied = merged(&model, ".Tag", &format!("Doors\n\nNo;TAG;Acme.A\n1;{key};x\n"));
        assert_eq!(applied.changes, [format!("#{id} Acme.A = \"x\"")], "{key}: {}", applied.messages);
    }
    for (id, number) in [(10, 285_860.0), (11, 7.0), (13, 1.1)] {
        let applied = try_apply(&model, by(".Tag", &typed(Cell::Number(number)))).unwrap();
        assert_eq!(applied.changes, [format!("#{id} Acme.A = \"x\"")]);
    }
}

#[test]
fn a_key_that_is_in_doubt_is_named_with_the_cause() {
    let model = walls(&["7", "007", "4006381333931", "1-2", "2.1", "D-1", "1001", "100"]);
    let cases = [
        (Cell::Number(7.0), "s: A2: the key \"7\" could be \"007\" or \"7\""),
        (Cell::Text("07".into()), "s: A2: nothing has the key \"07\"; did you mean \"007\"?"),
        (Cell::Text("d1".into()), "s: A2: nothing has the key \"d1\"; did you mean \"D-1\"?"),
        (Cell::Text("1.001".into()), "s: A2: nothing has the key \"1.001\"; did you mean \"1001\"?"),
        (Cell::Text("4.00638E+12".into()), "s: A2: the spreadsheet has rounded the key"),
        (Cell::Date("2024-01-02".into()), "s: A2: the spreadsheet has made the date"),
    ];
    for (key, start) in cases {
        let message = refusal(&model, by(".Tag", &typed(key)));
        assert!(message.starts_with(start), "{message}");
    }
    assert!(refusal(&model, by(".Tag", &Sheet::new("s.csv", "Tag,Acme.A\n7,x\n"))).contains("could be"));
    assert_eq!(merged(&model, ".Tag", "Tag,Acme.A\n\"1,001\",x\n1E2,y\n").changes, ["#16 Acme.A = \"x\""]);
    // The list has kept the zero of 2.10, so its 7 was no 007.
    let applied = merged(&model, ".Tag", "Tag,Acme.A [IfcLabel]\n7,x\n2.10,y\n,z\n");
    assert_eq!(applied.changes, ["#10 Acme.A = \"x\""]);
    let expected = "s.csv: A3: no element has .Tag \"2.10\", so the row is passed over
1 row, first A4: there is no key, so the row is passed over\n";
    assert_eq!(applied.messages, expected);
}

#[test]
fn several_matches_are_told_unless_they_are_to_be_expected() {
    let others = "#12=IFCOPENINGELEMENT(GUID,$,$,$,$,$,$,'A',$);
        #13=IFCWALLTYPE(GUID,$,'Brick',$,$,$,$,'A',$,.STANDARD.);\n#14=IFCRELDEFINESBYTYPE(GUID,$,$,$,(#10,#11),#13);";
    let model = model(&[&wall(10, "A"), &wall(11, "A"), others].concat());
    let both = ["#10 Acme.A = \"x\"", "#11 Acme.A = \"x\""];
    let by_tag = merged(&model, ".Tag", "Tag,Acme.A [IfcLabel]\nA,x\n");
    assert_eq!(by_tag.changes, both);
    assert!(
        by_tag.messages.starts_with("s.csv: A2: 2 elements have .Tag \"A\"") && by_tag.messages.contains("an opening")
    );

    let by_type = merged(&model, ".Type", "Type,Acme.A [IfcLabel]\nBrick,x\n");
    assert_eq!((by_type.changes, &*by_type.messages), (both.map(str::to_owned).to_vec(), ""));

    let sheet = Sheet::new("s.csv", "Tag,Acme.A\nA,x\n");
    let narrowed = try_apply(&model, by(".Tag", &sheet).with_elements(model.element_by_id(13))).unwrap();
    assert_eq!(narrowed.changes, ["#13 Acme.A = \"x\""]);
}

#[test]
fn a_tag_does_not_reach_a_wall_and_a_door() {
    let model = model(&(wall(10, "T1") + "#11=IFCDOOR(GUID,$,'Door',$,$,$,$,'T1',$,$,$,$,$);"));
    let sheet = Sheet::new("s.csv", "Tag,Acme.Weight [kg]\nT1,40\n");
    assert!(refusal(&model, by(".Tag", &sheet)).contains("select the entity that is meant"));
    let narrowed = try_apply(&model, by(".Tag", &sheet).with_elements(model.element_by_id(11))).unwrap();
    assert_eq!(narrowed.changes, ["#11 Acme.Weight = 40 kg"]);
}

#[test]
fn a_property_is_a_key_with_or_without_its_set() {
    let model =
        model(&(wall(10, "") + &holds(10, 20, "Identity", &["'Mark',IFCINTEGER(12)", "'Maker',IFCLABEL('?')"])));
    for (key, title) in [("Mark", "Identity.Mark"), ("Identity.Mark", "mark"), ("Identity.Mark", "IDENTITY.MARK")] {
        let applied = merged(&model, key, &format!("{title},Maker,Price\n12,Acme,3\n"));
        assert_eq!(applied.changes, ["#10 Identity.Maker = \"Acme\""]);
        assert!(applied.messages.contains("C1 \"Price\""));
    }
    let message = refusal(&model, by(".Tag", &Sheet::new("s.csv", "Mark,Maker\n12,Acme\n")));
    assert!(message.starts_with("s.csv: no row has the title .Tag"));
}

#[test]
fn one_bad_cell_is_one_fault_for_any_number_of_elements() {
    let sheet = Sheet::new("s.csv", "Tag,Pset_WallCommon.IsExternal\nA,perhaps\n");
    assert!(refusal(&walls(&["A", "A", "A"]), by(".Tag", &sheet)).ends_with("1 fault in all, so nothing was written"));
}

#[test]
fn a_failed_lookup_is_no_value() {
    let sheet = Sheet::new("s.csv", "Tag,Acme.Maker\nA,#N/A\n");
    assert!(refusal(&walls(&["A"]), by(".Tag", &sheet)).starts_with("s.csv: B2: the cell holds #N/A"));
}

#[test]
fn a_heading_s_unit_counts_wherever_it_stands() {
    let model = walls(&["W1"]);
    for heading in ["Breite in mm", "Breite mm", "Breite, mm", "Breite_mm", "Breite/mm", "Breite [mm] netto"] {
        let sheet = Sheet::new("s.csv", format!("Tag;{heading}\nW1;240\n"));
        let applied = try_apply(&model, by(".Tag", &sheet).with_headings([[heading, "Acme.Width"]])).unwrap();
        let expected = merged(&model, ".Tag", "Tag;Acme.Width [mm]\nW1;240\n");
        assert_eq!(applied.changes, expected.changes, "{heading}");
    }
    let sheet = Sheet::new("s.csv", "Tag;Typ A\nW1;240\n");
    let applied = try_apply(&model, by(".Tag", &sheet).with_headings([["Typ A", "Acme.Kind"]])).unwrap();
    assert_eq!(applied.changes, ["#10 Acme.Kind = \"240\""]);
}

#[test]
fn a_layout_that_changes_what_cells_mean_is_refused() {
    let model = walls(&["W1", "W2"]);
    for (csv, cause) in [
        ("Tag;Acme.Width\n;mm\nW1;240\n", "B2: this row holds units"),
        ("Tag;Acme.Width;Unit\nW1;240;mm\n", "C1: this column holds units"),
        ("Tag;Acme.Weight [kg]\nW1;10\n\nPos;Weight in t\nW2;2\n", "A4: a second table starts here"),
        ("Tag;Acme.Note\nW1;a\n\nWalls\nNr;Colour\nW2;red\n", "A5: a second table starts here"),
        ("Tag;Acme.A;;Pos;Acme.B\nW1;a;;W2;b\n", "D1: a second table starts here"),
        ("Tag,Acme.Weight [kg]\nW1,1250,5\n", "C2: the row has more cells than titles"),
    ] {
        let told = refusal(&model, by(".Tag", &Sheet::new("s.csv", csv)));
        assert!(told.contains(cause), "{csv}: {told}");
    }
    assert_eq!(merged(&model, ".Tag", "Tag;Acme.A;Remark\nW1;a;new\n\nW9;b;old\nW2;c;\n").changes.len(), 2);
}
