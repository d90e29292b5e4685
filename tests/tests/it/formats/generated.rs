//! Source that is generated from awkward names compiles, and registers what the file says.

use psets_core::registry;
use psets_formats::{Exporter, Format, Importer};

#[deny(warnings)]
#[allow(unreachable_pub, reason = "a test has no outside")]
mod awkward {
    include!("awkward.rs");
}

#[test]
fn awkward_names_become_source_that_declares_the_same_sets() {
    let import = Importer::new().with_bytes("awkward.csv", include_bytes!("awkward.csv")).finish().unwrap();
    let renames = [
        ("2nd fix / snag list.Type", "type_2"),
        ("length", "LengthSet2"),
        ("2nd fix / snag list.耐火 等級.self", "Self2"),
        ("2nd fix / snag list.耐火 等級.A 1", "A1_2"),
    ];
    let exporter = renames.into_iter().fold(Exporter::new(Format::Rust), |it, (path, name)| it.with_rename(path, name));
    let export = exporter.export(import.definitions()).unwrap();
    let source = include_str!("awkward.rs").replace("\r\n", "\n");
    assert_eq!(export.text().unwrap(), source);
    assert_eq!(import.definitions().len(), 4);
    for set in import.definitions() {
        assert_eq!(registry().get(set.name()), Some(set));
    }
    assert_eq!(awkward::N2ndFixSnagList::TYPE_2.property().name(), "Type");
}
