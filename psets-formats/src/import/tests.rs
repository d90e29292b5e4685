use std::fs;

use crate::Importer;
use crate::testing::{faults, outline};

const REVIT: &str = "PropertySet:\tA\tI\tIfcWall\n\tB\tText\n";

#[test]
fn a_folder_gives_the_sets_of_all_its_files() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("more")).unwrap();
    let files = [
        ("more/sheet.CSV", &b"Set,Property,Type,Entities\nC,D,Area,IfcSlab\n"[..]),
        ("a.txt", REVIT.as_bytes()),
        ("b.txt", REVIT.as_bytes()),
        ("notes.md", b"# Notes\nOurs."),
        ("photo.png", b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR\xC3\xA9\xFF"),
        (".hidden.txt", b"PropertySet:"),
        ("Thumbs.db", b"\xD0\xCF\x11\xE0"),
    ];
    files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    let import = Importer::new().with_path(folder.path()).finish().unwrap();
    assert_eq!(outline(&import), ["A: IfcWall", "- B: single IfcText", "C: IfcSlab", "- D: single IfcAreaMeasure"]);
    let warned: Vec<_> =
        import.warnings().iter().map(|it| it.file().unwrap().rsplit(['/', '\\']).next().unwrap()).collect();
    assert_eq!(warned, ["notes.md", "photo.png", "b.txt"]);
}

#[test]
fn a_set_that_two_files_define_differently_names_both() {
    let importer =
        Importer::new().with_bytes("a", REVIT.as_bytes()).with_bytes("b", REVIT.replace("Text", "Real").as_bytes());
    assert_eq!(importer.finish().unwrap_err().to_string(), "b: line 1: A: it is defined differently at a:1 already");
}

#[test]
fn what_is_no_file_of_definitions_is_a_fault() {
    assert_eq!(faults(""), ["f: the file is empty"]);
    for text in ["Name,Age\nA,1", "<html/>", r#"{"a": 1}"#] {
        assert!(faults(text)[0].starts_with("f: the format is not recognised: expected PSD"), "{text}");
    }
    let missing = Importer::new().with_path("no/such.txt").finish().unwrap_err();
    assert!(missing.to_string().starts_with("no/such.txt: cannot read it: "));
}
