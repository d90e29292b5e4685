//! ifcXML in both forms, held against STEP twins.

use proptest::prelude::*;
use psets_core::Release;
use psets_ifc::{ErrorKind, Model, Units};
use serde_json::{Value as Json, json};

use super::files::zip;
use crate::common::{values, warnings};

const NESTED: &str = include_str!("../../models/nested.ifcxml");
const FLAT: &str = include_str!("../../models/flat.ifcxml");

/// An IFC4 file whose `content` starts on line 2.
fn document(content: &str) -> String {
    format!("<ifcXML xmlns='urn:example:IFC4' xmlns:xsi='urn:example:xsi'>\n{content}\n</ifcXML>")
}

/// A file whose wall `#10` has `properties`, which start on line 3, in the set `S`.
fn wall(properties: &str) -> String {
    document(&format!(
        "<IfcWall id='i10'><IsDefinedBy><IfcRelDefinesByProperties><RelatingPropertyDefinition>\
         <IfcPropertySet Name='S'><HasProperties>\n{properties}</HasProperties></IfcPropertySet>\
         </RelatingPropertyDefinition></IfcRelDefinesByProperties></IsDefinedBy></IfcWall>"
    ))
}

fn single(name: &str, type_name: &str, text: &str) -> String {
    format!(
        "<IfcPropertySingleValue Name='{name}'><NominalValue>\
         <{type_name}-wrapper>{text}</{type_name}-wrapper></NominalValue></IfcPropertySingleValue>\n"
    )
}

/// All that a model says of its elements, less the ids that the XML leaves out.
fn everything(model: &Model) -> Vec<Json> {
    let mut all: Vec<_> = model
        .all_elements()
        .map(|it| {
            let properties = it.properties().map(|property| {
                let (value, unit) = (property.value().unwrap(), property.unit(Units::File));
                json!([property.set(), property.name(), value, unit])
            });
            let related = [it.type_object(), it.container()].map(|other| other.and_then(|it| it.name()));
            json!([it.guid(), it.entity_name(), it.name(), it.predefined_type(), related, Vec::from_iter(properties)])
        })
        .collect();
    all.sort_by_key(Json::to_string);
    all
}

fn refusal(text: impl Into<Vec<u8>>) -> String {
    Model::from_bytes(text).unwrap_err().to_string()
}

#[test]
fn the_nested_form_reads_as_its_twin() {
    let model = Model::from_bytes(NESTED).unwrap();
    assert_eq!(warnings(&model), [""; 0]);
    assert_eq!(everything(&model), everything(&Model::from_bytes(include_str!("../../models/nested.ifc")).unwrap()));
    let wall = values(&model, 10);
    assert_eq!(wall.as_object().unwrap().len(), 17);
    assert_eq!(wall["Kinds.Width"], 0.24);
    assert_eq!(wall["Kinds.Note"], " Größe <'1'> \\ 幅\n");
    assert_eq!(wall["Kinds.Curve"], json!({"rows": [[0.001, 2.0]]}));
    assert_eq!(model.element_by_id(10).unwrap().storey().unwrap().name().unwrap(), "Ground");
}

#[test]
fn the_flat_form_reads_as_its_twin() {
    let model = Model::from_bytes(FLAT).unwrap();
    assert_eq!((model.release(), warnings(&model)), (Release::Ifc2x3, vec![]));
    assert_eq!(everything(&model), everything(&Model::from_bytes(include_str!("../../models/flat.ifc")).unwrap()));
    assert_eq!(values(&model, 10)["Kinds.Lengths"], json!([0.3048, 0.6096]));
}

#[test]
fn every_way_to_save_it_reads_alike() {
    let expected = everything(&Model::from_bytes(NESTED).unwrap());
    let latin1 = |text: String| text.replace('幅', "&#24133;").chars().map(|it| it as u8).collect();
    let variants: Vec<Vec<u8>> = vec![
        format!("\u{FEFF}\n{NESTED}\u{1A}").into(),
        NESTED.replace('\n', "\r\n").into(),
        NESTED.replace('\n', "\r").into(),
        NESTED.replace("<Ifc", "<ifc:Ifc").replace("</Ifc", "</ifc:Ifc").replace("type=\"", "type=\"ifc:").into(),
        NESTED.replace(" ref=\"", " href=\"#").into(),
        NESTED.replace("UTF-8", "ISO-8859-1").into(),
        latin1(NESTED.replace("UTF-8", "ISO-8859-1")),
        format!("\u{FEFF}{NESTED}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        format!("\u{FEFF}{NESTED}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        zip(&[("notes.xml", b""), ("a.ifcXML", NESTED.as_bytes())]),
        zip(&[("a.xml", NESTED.as_bytes())]),
        zip(&[("a.ifc", NESTED.as_bytes())]),
    ];
    for (index, bytes) in variants.into_iter().enumerate() {
        let model = Model::from_bytes(bytes).unwrap_or_else(|error| panic!("{index}: {error}"));
        assert_eq!((everything(&model), warnings(&model)), (expected.clone(), vec![]), "{index}");
    }
    let cyrillic = format!("<?xml version='1.0' encoding='windows-1251'?>{}", wall(&single("A", "IfcLabel", "\u{C4}")));
    assert_eq!(values(&Model::from_bytes(latin1(cyrillic)).unwrap(), 10), json!({"S.A": "Д"}));

    let undeclared: Vec<u8> = latin1(wall(&(single("A", "IfcLabel", "\u{C4}") + &single("B", "IfcLabel", "b"))));
    let unnamed = values(&Model::from_bytes(undeclared.clone()).unwrap(), 10);
    assert!(unnamed["S.A"]["error"].as_str().unwrap().contains("not UTF-8") && unnamed["S.B"] == "b");
    let named = Model::from_named_bytes_as("a.xml", undeclared, "windows-1251".parse().ok()).unwrap();
    assert_eq!(values(&named, 10), json!({"S.A": "Д", "S.B": "b"}));
}

#[test]
fn the_namespace_gives_the_release() {
    let open = |namespace| Model::from_bytes(format!("<ifcXML xmlns='urn:example/{namespace}'/>"));
    for (namespace, schema) in [
        ("ifcXML/IFC2x3/FINAL", "IFC2X3"),
        ("ifcXML2/RC2/IFC2X3", "IFC2X3"),
        ("ifcXML/IFC4/Add2", "IFC4"),
        ("IFC/RELEASE/IFC4/ADD2_TC1/XML", "IFC4"),
        ("IFC/RELEASE/IFC4_1/FINAL", "IFC4X1"),
        ("IFC/RELEASE/IFC4/3/ADD2", "IFC4X3"),
        ("IFC/RELEASE/IFC4x3/ADD2", "IFC4X3"),
    ] {
        assert_eq!(open(namespace).unwrap().schema(), schema);
    }
    assert_eq!(warnings(&open("").unwrap()), ["line 1: no namespace names the schema; it is read as IFC4"]);
    assert!(open("IFC5").unwrap_err().message().starts_with("the schema is \"IFC5\"; only"));
}

#[test]
fn a_fault_costs_one_property_and_names_its_line() {
    let properties = single("Comma", "IfcReal", "1,5")
        + &single("NaN", "IfcReal", "NaN")
        + "<IfcPropertySingleValue ref='gone'/>\n<IfcPropertySingleValue Name='Typo'>\n<Value/></IfcPropertySingleValue>"
        + &single("Good", "IfcReal", "1.5");
    let model = Model::from_bytes(wall(&properties)).unwrap();
    let unread = "no value can be read from";
    assert_eq!(
        values(&model, 10),
        json!({
            "S.Comma": {"error": format!("line 3: S.Comma: {unread} #13=IfcPropertySingleValue('Comma',$,IfcReal(('1,5')),$);")},
            "S.NaN": {"error": format!("line 4: S.NaN: {unread} #14=IfcPropertySingleValue('NaN',$,IfcReal(('NaN')),$);")},
            "S.Typo": null,
            "S.Good": 1.5,
        })
    );
    assert_eq!(
        warnings(&model),
        [
            "line 7: IfcPropertySingleValue has no attribute Value in IFC4; it is not read",
            "line 2: no element has the id \"gone\", which is read as #17",
            "line 2: S: #12 (IfcPropertySet) refers to #17 for a property, and the file has no such record",
        ]
    );
    assert_eq!(model.element_by_id(10).unwrap().property("S", "Good").unwrap().line(), 7);
}

#[test]
fn an_unknown_entity_keeps_its_name_and_its_sets() {
    let text = wall(&single("A", "IfcInteger", "7"))
        .replace("<IfcWall ", "<IfcDraftThing GlobalId='0000000000000000000010' Name='N' Extra='1' ")
        .replace("</IfcWall", "</IfcDraftThing");
    let model = Model::from_bytes(text).unwrap();
    let element = model.element("0000000000000000000010").unwrap();
    assert_eq!((&*element.entity_name(), element.name().as_deref()), ("IfcDraftThing", Some("N")));
    assert_eq!((values(&model, 10), warnings(&model)), (json!({"S.A": 7}), vec![]));
}

#[test]
fn broken_files_are_refused_at_their_line() {
    for (text, message) in [
        ("\n<html/>".to_owned(), "line 2: not an IFC file: it is XML whose root is <html>, not <ifcXML>"),
        ("<iso_10303_28/>".into(), "line 1: not an IFC file: no namespace or configuration names an IFC schema"),
        (document("") + "<ifcXML/>", "line 3: broken XML: an element follows the root element"),
        (document("<IfcWall Name='a'>\n<Name>b</Name></IfcWall>"), "line 3: Name has a second value, and takes one"),
        (wall(&single("A", "IfcLabel", "a <b>b</b>")), "line 3: <b> stands inside a value"),
        (
            format!("<!DOCTYPE ifcXML [<!ENTITY e SYSTEM 'other.txt'>]>{}", wall(&single("A", "IfcLabel", "&e;"))),
            "line 3: the entity &e; is not expanded; write its text in its place",
        ),
    ] {
        assert_eq!(refusal(text), message);
    }
    let mismatch = refusal(document("<IfcWall>\n</IfcSlab>"));
    assert!(mismatch.starts_with("line 3: broken XML: ") && mismatch.contains("</IfcWall>"), "{mismatch}");
    let whole = wall(&single("A", "IfcLabel", "a &amp; b"));
    for length in 1..whole.len() {
        let message = refusal(&whole[..length]);
        assert!(message.starts_with("line ") && message.contains("truncated"), "{length}: {message}");
    }
}

#[test]
fn deep_nesting_is_read_up_to_a_limit() {
    let nested = |depth: usize| {
        let (open, close) = ("<PlacementRelTo xsi:type='IfcLocalPlacement'>", "</PlacementRelTo>");
        let placement = format!("<IfcLocalPlacement>{}{}</IfcLocalPlacement>", open.repeat(depth), close.repeat(depth));
        Model::from_bytes(document(&(placement + "<IfcWall/>")))
    };
    assert_eq!(nested(20_000).unwrap().all_elements().len(), 1);
    assert_eq!(nested(100_000).unwrap_err().kind(), ErrorKind::Limit);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn text_and_numbers_read_back(text in "(\\PC|['\\\\\n\t]|\\\\S\\\\|\\\\X2\\\\)*", number in prop::num::f64::NORMAL) {
        let escaped = text.replace('&', "&amp;").replace('<', "&lt;");
        let file = wall(&(single("T", "IfcText", &escaped) + &single("N", "IfcReal", &format!(" {number:E} "))));
        prop_assert_eq!(values(&Model::from_bytes(file).unwrap(), 10), json!({"S.T": text, "S.N": number}));
    }

    /// Whatever the elements are, what they are translated to is sound STEP.
    #[test]
    fn any_element_in_any_place_is_read_or_refused_as_xml(from in 0..400usize, to in 0..400usize) {
        let is_whole = |line: &&str| line.ends_with("/>") || line.matches("</").count() == 1 && line.matches('<').count() == 2;
        let mut lines: Vec<_> = NESTED.lines().collect();
        let whole: Vec<_> = NESTED.lines().chain(FLAT.lines()).filter(is_whole).collect();
        lines.insert(2 + to % (lines.len() - 2), whole[from % whole.len()]);
        if let Err(error) = Model::from_bytes(lines.join("\n")) {
            let causes = ["has a second value", "inside a value"];
            prop_assert!(causes.iter().any(|cause| error.message().contains(cause)), "{error}");
        }
    }
}
