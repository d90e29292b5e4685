//! Models of which only the data is kept, held against the same in memory.

use std::io::Cursor;

use psets_core::PropertyType;
use psets_core::measure::Label;
use psets_ifc::{Edit, ErrorKind, Model};

use crate::common::{file, holds, values};

/// About 5 MB of walls and points, with decoys for the cuts, and a record that is longer than many pieces.
fn large(line_break: &str) -> String {
    let mut records = format!(
        "#5=IFCCARTESIANPOINTLIST3D(({}(0.,0.,0.)));\n#6=IFCPOLYLINE((#99999999));",
        "(1.,2.,3.),\n".repeat(100_000)
    );
    for id in (10..100_000).step_by(10) {
        records += &format!(
            "\n  #{id}=IFCWALL('{id:022}',$,'a;#1=B(',$,$,$,$,$,$); \n#{}=IFCCARTESIANPOINT(({id}.,0.));\n",
            id + 1
        );
        records += &holds(id, id + 2, "S", &[("P", &format!("IFCLABEL('{id}')"))]).replace(';', ";\n");
        records += "/* ;#1=IFCWALL('a decoy'); */";
    }
    file("IFC4", &records).replace('\n', line_break)
}

/// Replaces, deletes and adds records all over the file.
fn edited(model: &Model) -> Edit<'_> {
    let mut edit = model.edit().with_guids(|count| u128::MAX - u128::from(count));
    for (number, wall) in model.all_elements().enumerate().step_by(7) {
        match number % 3 {
            0 => assert!(edit.remove_set_named(wall, "S").unwrap()),
            more => assert!(edit.set_value(wall, "S", ["", "P", "Q"][more], &Label::from("new").to_value()).unwrap()),
        }
    }
    edit
}

#[test]
fn a_model_in_pieces_reads_and_saves_as_the_whole_does() {
    for line_break in ["\n", "\r\n", ""] {
        let text = large(line_break);
        let whole = Model::from_bytes(text.clone()).unwrap();
        let model = Model::from_reader("m.ifc", Cursor::new(text), None).unwrap();
        assert_eq!(model.all_elements().len(), 9_999);
        for id in whole.all_elements().map(|wall| wall.id()).step_by(13) {
            assert_eq!(values(&model, id), values(&whole, id));
            let lines = |model: &Model| [id, id + 1, id + 4].map(|id| model.instance(id).unwrap().line());
            assert_eq!(lines(&model), lines(&whole));
        }
        assert_eq!(model.instance(5).unwrap().entity_name(), "IfcCartesianPointList3D");
        assert!(edited(&model).to_bytes().unwrap() == edited(&whole).to_bytes().unwrap());
    }
}

const SMALL: &str = "#10=IFCWALL('0000000000000000000010',$,$,$,$,$,$,$,$);\n#11=IFCCARTESIANPOINT((1.,0.));\n#12=IFCPOLYLINE((#11,#13));";

fn noted<'m>(model: &'m Model, text: &str) -> Edit<'m> {
    let mut edit = model.edit();
    edit.set_value(model.element_by_id(10).unwrap(), "S", "P", &Label::from(text).to_value()).unwrap();
    edit
}

#[test]
fn a_model_outlives_a_save_over_its_own_file() {
    let folder = tempfile::tempdir().unwrap();
    let (path, other) = (folder.path().join("m.ifc"), folder.path().join("other.ifc"));
    std::fs::write(&path, file("IFC4", SMALL)).unwrap();
    let model = Model::open(&path).unwrap();
    let edit = noted(&model, "first");
    edit.save(&path).and_then(|()| edit.save(&path)).unwrap();
    noted(&model, "second").save(&other).unwrap();
    assert_eq!(model.instance(11).unwrap().line(), 7);
    for (path, text) in [(path, "first"), (other, "second")] {
        let saved = Model::open(path).unwrap();
        assert_eq!(values(&saved, 10)["S.P"], text);
        // The polyline refers to #13 in vain, so no new record may have that id.
        assert!(saved.instance(12).is_some() && saved.instance(13).is_none());
    }
}

#[test]
fn nothing_is_copied_from_a_file_that_has_changed() {
    let folder = tempfile::tempdir().unwrap();
    let (path, other) = (folder.path().join("m.ifc"), folder.path().join("other.ifc"));
    for changed in [SMALL.replace("(1.,", "(2.,"), SMALL.replace("(1.,", "(12.,")] {
        std::fs::write(&path, file("IFC4", SMALL)).unwrap();
        let model = Model::open(&path).unwrap();
        let edit = noted(&model, "x");
        std::fs::write(&path, file("IFC4", &changed)).unwrap();
        let error = edit.save(&other).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Conflict);
        assert!(error.to_string().ends_with("m.ifc: the file has changed since it was read; open it again"), "{error}");
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
        assert!(model.instance(11).is_none() && model.unread().count() == 1);
    }
}
