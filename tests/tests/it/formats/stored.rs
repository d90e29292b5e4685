//! Dictionaries and Revit files that psets 0.1.0 wrote open as they did then.
//!
//! That version made the files from `sets.csv`, and each `*.read.json` is what it read back from them.

use psets_formats::{Import, Importer};

fn import(names: &[&str]) -> Import {
    let path = |name| format!("{}/stored/v1/formats/{name}", env!("CARGO_MANIFEST_DIR"));
    names.iter().map(path).fold(Importer::new(), Importer::with_path).finish().unwrap()
}

#[track_caller]
fn assert_opens_as_before(files: &[&str], read_back: &str) {
    let now = import(files);
    assert_eq!(now.definitions(), import(&[read_back]).definitions());
    assert!(now.notes().iter().any(|note| note.message().ends_with("export it again")));
}

#[test]
fn a_dictionary_keeps_the_names_that_it_had_as_labels() {
    assert_opens_as_before(&["dictionary.json", "dictionary-de.json"], "dictionary.read.json");
}

#[test]
fn a_revit_file_keeps_its_tables_the_right_way_round() {
    assert_opens_as_before(&["revit.txt"], "revit.read.json");
}
