//! How `psets show` marks the labels that the standard lacks.

use crate::common::psets;

fn show(set: &str, language: &str) -> String {
    psets(["show", set, "--lang", language]).ok()
}

#[test]
fn model_labels_are_marked_and_the_standards_are_not() {
    let shown = show("Pset_WallCommon", "de");
    for expected in ["Wand, allgemeine Eigenschaften *", "EXISTING (Bestand *)", "Feuerwiderstandsklasse  "] {
        assert!(shown.contains(expected), "no {expected:?} in:\n{shown}");
    }
    assert!(shown.ends_with("\n\n* model-labelled: the standard has no label, so a language model wrote one\n"));
}

#[test]
fn buildingsmarts_translations_have_their_own_mark() {
    let shown = show("Pset_Address", "nl");
    assert!(shown.contains("Postcode +") && !shown.contains("model-labelled"), "{shown}");
    assert!(shown.ends_with("\n\n+ from buildingSMART's translations, which are not part of the standard\n"));
}

#[test]
fn english_has_no_marks() {
    let shown = show("Pset_WallCommon", "en");
    assert!(shown.contains("Fire Rating") && !shown.contains(['*', '+']), "{shown}");
}
