//! A sheet on a screen, and the preview that stands in for the edited model.

use psets::ids::Checker;
use psets::sheet::{Entry, Grid, Writer, read_pasted};
use psets::{Diagnostics, Editor, Model};

use crate::common::{COTTAGE, PLANT, model, set, shown};

fn grid(model: &Model) -> Grid {
    let columns = [".Tag", ".Classification[Uniclass]"].map(|field| field.parse().unwrap());
    Writer::new(model).with_columns(columns).grid(&mut Diagnostics::new()).unwrap()
}

fn entry(id: u64, title: &str, text: &str) -> Entry {
    Entry::text(id, title, text)
}

fn edited(model: &Model, entries: &[Entry]) -> Model {
    let mut editor = Editor::new(model);
    Entry::apply(entries, &mut editor, &mut Diagnostics::new()).unwrap();
    editor.to_model().unwrap()
}

/// All that a screen shows of an element.
fn seen(grid: &Grid, model: &Model, id: u64) -> String {
    let mut checker = Checker::new();
    checker
        .add_file("handover.ids", include_bytes!("../../../../examples/handover.ids"), &mut Diagnostics::new())
        .unwrap();
    let report = checker.check(model, &mut Diagnostics::new());
    let context = [".Material", ".Host", ".Zone", ".Whole", ".Building"].map(|field| shown(model, id, field));
    format!("{:?} {:?} {context:?}", grid.rows(model, &[id]).unwrap(), report.failures_of(id).collect::<Vec<_>>())
}

#[test]
fn a_preview_shows_what_the_edited_model_does() {
    let cottage = [
        entry(79, "Pset_DoorCommon.FireRating", "EI 60"),
        entry(75, "Pset_DoorCommon.FireRating", ""),
        entry(38, "Pset_WallCommon.IsExternal", "no"),
        entry(63, ".Tag", "W9"),
        entry(58, ".Classification[Uniclass]", "EF_1"),
    ];
    let plant = [entry(88, "Acme_Acoustics.Thickness [mm]", "80"), entry(18, "Pset_PlateCommon.IsExternal", "")];
    for (text, entries) in [(COTTAGE, &cottage[..]), (PLANT, &plant)] {
        let model = Model::from_bytes(text).unwrap();
        let (grid, whole) = (grid(&model), edited(&model, entries));
        for &id in grid.ids() {
            let preview = grid.preview(&model, &[id], entries, &mut Diagnostics::new()).unwrap();
            assert_eq!(seen(&grid, &preview, id), seen(&grid, &whole, id));
        }
        assert!(entries.iter().all(|it| seen(&grid, &model, it.id) != seen(&grid, &whole, it.id)));
    }
}

#[test]
fn a_preview_types_a_new_property_as_the_other_elements_do() {
    let walls =
        "#10=IFCWALL(GUID,$,$,$,$,$,$,$,$);\n#11=IFCWALL(GUID,$,$,$,$,$,$,$,$);\n#12=IFCWALL(GUID,$,$,$,$,$,$,$,$);\n";
    let model = model(&(walls.to_owned() + &set(20, "#10", "Acme", &[("Seen", "IFCBOOLEAN(.T.)")])));
    let preview = |text| grid(&model).preview(&model, &[11], &[entry(11, "Acme.Seen", text)], &mut Diagnostics::new());
    assert_eq!(grid(&model).ids(), [3, 10, 11, 12]);
    assert!(preview("FALSE").unwrap().element_by_id(12).is_none());
    assert_eq!(preview("perhaps").unwrap_err()[0].entry, Some(0));
}

#[test]
fn a_model_with_an_unread_record_has_no_excerpt() {
    let model = model("#10=IFCWALL(GUID,$,$,$,$,$,$,$,$);\n#11=IFCRELDEFINESBYPROPERTIES(GUID,$,$,$,(#10),,#5 x);");
    assert!(model.excerpt(&[model.element_by_id(10).unwrap()]).is_none());
}

#[test]
fn a_bad_cell_is_named_and_nothing_is_applied() {
    let model = Model::from_bytes(COTTAGE).unwrap();
    let entries =
        [entry(79, ".Tag", "D9"), entry(48, "Pset_WallCommon.IsExternal", "perhaps"), entry(75, ".Tag", "D8")];
    let mut editor = Editor::new(&model);
    let refusals = Entry::apply(&entries, &mut editor, &mut Diagnostics::new()).unwrap_err();
    assert_eq!(refusals.iter().map(|it| it.entry).collect::<Vec<_>>(), [Some(1)]);
    assert!(refusals[0].fault.to_string().contains("perhaps") && editor.changes().is_empty());
}

#[test]
fn later_entries_see_the_earlier_ones() {
    let model = Model::from_bytes(COTTAGE).unwrap();
    let (mut editor, title) = (Editor::new(&model), "Pset_WallCommon.IsExternal");
    for entries in [[entry(38, title, "FALSE")], [entry(48, title, "TRUE")]] {
        Entry::apply(&entries, &mut editor, &mut Diagnostics::new()).unwrap();
    }
    let edited = editor.to_model().unwrap();
    assert_eq!([48, 53].map(|id| shown(&edited, id, title)), ["TRUE", "FALSE"]);
    assert_eq!(entry(38, title, "").reach(&model), Some(vec![48, 53, 58, 38]));
    assert_eq!([entry(27, ".Name", ""), entry(70, ".PredefinedType", "")].map(|it| it.reach(&model)), [None, None]);
}

#[test]
fn an_occurrence_gets_its_entry_whatever_its_type_gets() {
    let (model, title) = (Model::from_bytes(COTTAGE).unwrap(), "Pset_WallCommon.IsExternal");
    let edited = edited(&model, &[entry(38, title, "FALSE"), entry(48, title, "TRUE"), entry(53, ".Tag", "W9")]);
    assert_eq!([38, 48, 53].map(|id| shown(&edited, id, title)), ["FALSE", "TRUE", "FALSE"]);
}

#[test]
fn a_point_may_stand_between_thousands_for_whoever_writes_a_decimal_comma() {
    let model = Model::from_bytes(PLANT).unwrap();
    let apply = |text, has_decimal_comma| {
        let entry = Entry { has_decimal_comma, ..entry(88, "Acme_Acoustics.Thickness [mm]", text) };
        Entry::apply(&[entry], &mut Editor::new(&model), &mut Diagnostics::new())
    };
    assert!(apply("2.400", true).unwrap_err()[0].fault.to_string().contains("could be 2.4 or 2400"));
    assert!(apply("2.400", false).is_ok() && apply("2.4", true).is_ok() && apply("2,4", true).is_ok());
}

#[test]
fn pasted_cells_keep_their_places() {
    assert_eq!(read_pasted("1,5\r\n\r\n#N/A\r\n").unwrap(), [["1,5"], [""], ["#N/A"]]);
    assert_eq!(read_pasted("\t\"a \"\"b\"\"\tc\"\n").unwrap(), [["", "a \"b\"\tc"]]);
    assert!(read_pasted("a\n\"b\nc").unwrap_err().to_string().contains("row 2"));
}
