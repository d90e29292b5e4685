//! Files as they are saved, and files that must be refused.

use std::io::{Cursor, Write};

use psets_core::Release;
use psets_ifc::{ErrorKind, Model};
use serde_json::json;
use zip::write::SimpleFileOptions;

use crate::common::{file, model, values, warnings};

const RECORDS: &str = "\
#10=IFCWALL('0000000000000000000010',$,'Wall',$,$,$,$,$,$);
#20=IFCPROPERTYSINGLEVALUE('Größe',$,IFCLENGTHMEASURE(12.5),$);
#21=IFCPROPERTYSINGLEVALUE('Open',$,IFCBOOLEAN(.T.),$);
#30=IFCPROPERTYSET('0000000000000000000030',$,'S',$,(#20,#21));
#31=IFCRELDEFINESBYPROPERTIES('0000000000000000000031',$,$,$,(#10),#30);";

pub(super) fn zip(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn refusal(bytes: impl Into<Vec<u8>>) -> String {
    Model::from_bytes(bytes).unwrap_err().to_string()
}

#[test]
fn every_way_to_save_a_file_reads_alike() {
    let clean = file("IFC4", RECORDS);
    let wrapped = |width| {
        clean.chars().collect::<Vec<_>>().chunks(width).map(|line| String::from_iter(line) + "\n").collect::<String>()
    };
    let utf16 = |order: fn(u16) -> [u8; 2]| format!("\u{FEFF}{clean}").encode_utf16().flat_map(order).collect();
    let variants: Vec<Vec<u8>> = vec![
        format!("\u{FEFF}\n{clean}\u{1A}").into(),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        clean.replace('\n', "").into(),
        clean.to_ascii_lowercase().replace("'größe", "'Größe").replace("'open", "'Open").replace("'s'", "'S'").into(),
        clean.replace(',', " /* , */ ,\t").replace('=', " = ").into(),
        clean.replace("#3", "#922337203685477580").into(),
        clean.replace("HEADER;", "HEADER;\nFILE_NAME('O'Neil.ifc');").into(),
        file("IFC4", &RECORDS.lines().rev().collect::<String>()).into(),
        wrapped(1).into(),
        wrapped(7).into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        zip(&[("readme.txt", b""), ("__MACOSX/._a.ifc", b""), ("folder/A.IFC", clean.as_bytes())]),
    ];
    for bytes in variants {
        let shown = String::from_utf8_lossy(&bytes).into_owned();
        let model = Model::from_bytes(bytes).unwrap_or_else(|error| panic!("{error} in {shown}"));
        assert_eq!(values(&model, 10), json!({"S.Größe": 12.5, "S.Open": true}), "{shown}");
        assert_eq!(model.element("0000000000000000000010").unwrap().entity_name(), "IfcWall");
        assert!(model.warnings().is_empty());
    }
}

#[test]
fn a_text_that_is_not_utf8_is_unreadable_until_its_encoding_is_named() {
    let records = RECORDS.replace("Größe", "Kind").replace("IFCLENGTHMEASURE(12.5)", "IFCLABEL('@')");
    // The second byte of 表 in Shift JIS is a backslash.
    for (encoding, raw, text) in [("windows-1251", &b"\xC4\xE0"[..], "Да"), ("shift_jis", b"\x95\x5C", "表")] {
        let bytes = file("IFC4", &records).split('@').map(str::as_bytes).collect::<Vec<_>>().join(raw);
        let unnamed = Model::from_bytes(bytes.clone()).unwrap();
        let error = unnamed.element_by_id(10).unwrap().property("S", "Kind").unwrap().value().unwrap_err();
        assert_eq!((error.line(), error.faults()[0].option()), (Some(7), Some("encoding")));
        assert_eq!((&values(&unnamed, 10)["S.Open"], unnamed.warnings().len()), (&json!(true), 1));

        let open = |bytes| Model::from_named_bytes_as("m.ifc", bytes, encoding.parse().ok()).unwrap();
        let named = open(bytes.clone());
        assert_eq!(values(&named, 10)["S.Kind"], text);
        assert_eq!(named.edit().to_bytes().unwrap(), bytes);
        assert_eq!(values(&open(file("IFC4", RECORDS).into()), 10)["S.Größe"], 12.5);
    }
}

#[test]
fn a_model_is_told_by_its_name_or_its_start() {
    let is_model = |bytes: &[u8]| psets_ifc::is_model("upload.bin", Cursor::new(bytes));
    let utf16: Vec<u8> = "\u{FEFF}ISO-10303-21;".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let xml = b"<?xml version='1.0'?>\n<!-- a -->\n<ifc:ifcXML><cut";
    for model in [&b"/* a */ ISO-10303-21;"[..], &utf16, xml, &zip(&[("a.ifc", b"")])] {
        assert!(is_model(model));
    }
    let workbook = zip(&[("[Content_Types].xml", b""), ("xl/workbook.xml", b"")]);
    for other in [&b""[..], b"Name,ISO-10303-21", b"<html><ifcXML/></html>", &workbook] {
        assert!(!is_model(other));
    }
}

#[test]
fn a_file_of_many_pieces_is_read_whole() {
    let mut records = String::new();
    for copy in 1..12_000 {
        records += &RECORDS.replace('#', &format!("#{copy}")).replace("12.5", &format!("{copy}.5"));
        records += "\n/* ;#1=IFCWALL('a decoy for the cut between pieces'); */\n";
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("large.ifc");
    std::fs::write(&path, file("IFC4", &records)).unwrap();
    assert!(path.metadata().unwrap().len() > 4 << 20);
    let model = Model::open(&path).unwrap();
    std::fs::write(&path, "").unwrap();
    assert_eq!(model.all_elements().len(), 11_999);
    for copy in 1..12_000u32 {
        assert_eq!(values(&model, u64::from(copy) * 100 + 10)["S.Größe"], f64::from(copy) + 0.5);
    }
}

#[test]
fn drafts_and_older_schemas_get_a_release() {
    for (schema, release) in [
        ("IFC2X_FINAL", Release::Ifc2x3),
        ("ifc2x3", Release::Ifc2x3),
        ("IFC2X4_RC4", Release::Ifc4),
        ("IFC4_ADD2", Release::Ifc4),
        ("IFC4X1", Release::Ifc4x3),
        ("IFC4X3_RC2", Release::Ifc4x3),
    ] {
        assert_eq!(model(schema, RECORDS).release(), release);
    }
}

#[test]
fn a_file_cut_anywhere_is_called_truncated() {
    let whole = file("IFC4", &format!("/* note */{RECORDS}"));
    for length in 1..whole.len() - ";\n".len() {
        let message = refusal(&whole.as_bytes()[..length]);
        assert!(message.starts_with("line ") && message.contains("truncated"), "{length}: {message}");
    }
}

#[test]
fn what_is_not_ifc_says_so() {
    assert_eq!(refusal(""), "line 1: not an IFC file: the file is empty");
    assert_eq!(refusal("%PDF-1.7\n"), "line 1: not an IFC file: it starts with `%PDF-1.7`, not with `ISO-10303-21;`");
    assert_eq!(
        refusal(file("AUTOMOTIVE_DESIGN", "")),
        "line 3: the schema is \"AUTOMOTIVE_DESIGN\"; only IFC2X, IFC4 and IFC4X1 to IFC4X3 can be read"
    );
    assert_eq!(refusal(zip(&[("a.txt", b"")])), "not an IFC file: the zip archive holds no .ifc or .ifcxml");
    assert!(refusal(zip(&[("a.ifc", b""), ("b.ifc", b"")])).contains("several models"));
    let mut archive = zip(&[("a.ifc", file("IFC4", RECORDS).as_bytes())]);
    assert!(refusal(&archive[..100]).contains("truncated, damaged"));
    archive[60] ^= 1;
    assert!(refusal(archive).contains("truncated, damaged"));
    let missing = Model::open("no such.ifc").unwrap_err();
    assert_eq!(missing.kind(), ErrorKind::Io(std::io::ErrorKind::NotFound));
    assert!(missing.to_string().starts_with("no such.ifc: cannot read the file: "));
}

#[test]
fn a_repeated_id_and_a_second_model_are_reported() {
    let text = file("IFC4", &format!("{RECORDS}\n#21=IFCPROPERTYSINGLEVALUE('Open',$,IFCBOOLEAN(.F.),$);"));
    let model = Model::from_bytes(text.clone()).unwrap();
    assert_eq!(values(&model, 10)["S.Open"], false);
    assert_eq!(
        warnings(&model),
        ["line 11: #21 (IfcPropertySingleValue) replaces the record on line 8, which has the id #21 too"]
    );
    assert_eq!(
        refusal(text + &file("IFC4", "")),
        "line 16: a second model follows the first; save each in a file of its own"
    );
}

#[test]
fn an_id_that_geometry_has_too_is_reported() {
    let text = file("IFC4", &format!("{RECORDS}\n#21=IFCCARTESIANPOINT((0.,0.));"));
    for model in [Model::from_bytes(text.clone()), Model::from_reader("a.ifc", Cursor::new(text), None)] {
        let unread: Vec<_> = model.unwrap().unread().map(|it| (it.line(), it.message().to_owned())).collect();
        assert_eq!(unread, [(Some(8), "#21 (IfcPropertySingleValue) has the id of a geometric record".to_owned())]);
    }
}

#[test]
fn a_message_quotes_only_the_broken_record() {
    let text = file("IFC4", "#6=IFCWALL(;#7=IFCCARTESIANPOINT((0.,0.));#8=IFCMATERIAL('a');");
    for model in [Model::from_bytes(text.clone()), Model::from_reader("a.ifc", Cursor::new(text), None)] {
        assert_eq!(model.unwrap().warnings()[0].message(), "#6 (IfcWall): expected a value, found `;`");
    }
}
