//! A save can be reproduced, and never replaces what someone else has written.

use std::fs;
use std::path::{Path, PathBuf};

use psets_ifc::{Edit, ErrorKind, Model};

use super::label;
use crate::model::{element, file, model, saved, text};

const WALL: &str = "#1=IFCWALL(G,$,'One',$,$,$,$,$);";

fn noted<'m>(model: &'m Model, set: &str) -> Edit<'m> {
    let mut edit = model.edit();
    edit.set_value(element(model, 1), set, "A", &label("a")).unwrap();
    edit
}

/// A model's file, alone in its folder.
fn on_disk(folder: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(folder);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("m.ifc"), file("IFC4", WALL)).unwrap();
    folder.join("m.ifc")
}

#[test]
fn a_supplied_clock_and_guids_make_the_same_file_again() {
    let first = model("IFC2X3", WALL);
    let reproducible = |model, set| noted(model, set).with_time(1234).with_guids(u128::from);
    assert_eq!(text(&reproducible(&first, "Notes")), text(&reproducible(&first, "Notes")));
    assert!(text(&reproducible(&first, "Notes")).contains(".ADDED.,$,$,$,1234)"));
    assert_ne!(text(&noted(&first, "Notes").with_time(0)), text(&noted(&first, "Notes").with_time(0)));

    // The same supply gives the next edit other GlobalIds, since the file has the first ones.
    let second = saved(&reproducible(&first, "Notes"));
    assert!(saved(&noted(&second, "More").with_guids(u128::from)).check().unwrap().is_empty());
    assert_eq!(noted(&first, "Notes").with_guids(|_| 7).to_bytes().unwrap_err().kind(), ErrorKind::Unwritable);
}

#[test]
fn new_ids_avoid_every_id_that_the_file_mentions() {
    let dangling = "\n#2=IFCRELASSOCIATESMATERIAL(G,$,$,$,(#1),#4);\n#3=IFCPOLYLINE((#6,#4000000000));";
    let written = text(&noted(&model("IFC4", &format!("{WALL}{dangling}")), "Notes"));
    let ids: Vec<_> = written.lines().filter_map(|line| line.strip_prefix('#')?.split('=').next()).collect();
    assert_eq!(ids, ["1", "2", "3", "5", "7", "8"]);
}

#[test]
fn a_file_that_has_changed_is_not_replaced() {
    let path = on_disk("changed");
    let model = Model::open(&path).unwrap();
    let (mut first, second) = (noted(&model, "First"), noted(&model, "Second"));
    first.save(&path).unwrap();
    first.set_value(element(&model, 1), "First", "B", &label("b")).unwrap();
    first.save(&path).unwrap();

    let other_name = path.parent().unwrap().join(".").join("m.ifc");
    assert_eq!(second.save(other_name).unwrap_err().kind(), ErrorKind::Conflict);
    assert!(fs::read_to_string(&path).unwrap().contains("'First'"));
    assert_eq!(fs::read_dir(path.parent().unwrap()).unwrap().count(), 1);

    fs::write(&path, file("IFC4", WALL).replace("One", "Two")).unwrap();
    assert_eq!(first.save(&path).unwrap_err().kind(), ErrorKind::Conflict);
}

#[test]
fn of_several_saves_at_once_one_wins() {
    for _ in 0..10 {
        let path = on_disk("at-once");
        let model = Model::open(&path).unwrap();
        let save = |set: &'static str| noted(&model, set).save(&path).ok().map(|()| set);
        let winners: Vec<_> = std::thread::scope(|scope| {
            let threads = ["W", "X", "Y", "Z"].map(|set| scope.spawn(move || save(set)));
            threads.into_iter().filter_map(|thread| thread.join().unwrap()).collect()
        });
        assert_eq!(winners, element(&Model::open(&path).unwrap(), 1).set_names());
        assert_eq!(winners.len(), 1);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let error = noted(&model("IFC4", WALL), "Notes").save("/dev/full").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Io(std::io::ErrorKind::StorageFull));
}
