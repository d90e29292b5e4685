use proptest::prelude::*;
use psets_core::entity::{Entity, IfcWall};
use psets_core::measure::{DataType, Range};
use psets_core::{Data, Definition, PropertyDefinition, Release, Scalar};

use super::{Cardinality, Condition, Document, NAMESPACE, Parameter, closed};
use crate::testing::{import, warnings};
use crate::{Exporter, Format, Import};

/// The first specification is on line 2.
fn ids(specifications: &[String]) -> String {
    let head = format!("<ids xmlns='{NAMESPACE}' xmlns:xs='x'><info><title>T</title></info>");
    format!("{head}<specifications>\n{}\n</specifications></ids>", specifications.join("\n"))
}

fn specification(versions: &str, entity: &str, condition: &str, requirements: &[String]) -> String {
    let name = if entity.starts_with('<') { entity.to_owned() } else { simple(entity) };
    format!(
        "<specification name='S' ifcVersion='{versions}'><applicability><entity><name>{name}</name></entity>{condition}\
         </applicability><requirements>{}</requirements></specification>",
        requirements.concat()
    )
}

fn simple(text: &str) -> String {
    format!("<simpleValue>{text}</simpleValue>")
}

fn restriction(facets: &[(&str, &str)]) -> String {
    let facets: String = facets.iter().map(|(name, value)| format!("<xs:{name} value='{value}'/>")).collect();
    format!("<xs:restriction base='xs:string'>{facets}</xs:restriction>")
}

fn property(name: &str, attributes: &str, value: &[(&str, &str)]) -> String {
    let value = if value.is_empty() { String::new() } else { format!("<value>{}</value>", restriction(value)) };
    let (set, name) = (simple("A"), simple(name));
    format!("<property {attributes}><propertySet>{set}</propertySet><baseName>{name}</baseName>{value}</property>")
}

fn read(text: &str) -> Document {
    Document::read("f", text.as_bytes()).unwrap()
}

fn walls(requirements: &[String]) -> String {
    ids(&[specification("IFC4", "IFCWALL", "", requirements)])
}

fn parameter(facets: &[(&str, &str)]) -> Parameter {
    match read(&walls(&[property("B", "", facets)])).specifications()[0].requirements()[0].condition() {
        Condition::Property(filter) => filter.value().unwrap().clone(),
        other => panic!("{other:?}"),
    }
}

/// A line for each set, and one for each of its properties.
fn outline(import: &Import) -> Vec<String> {
    let property = |property: &PropertyDefinition| {
        let limits = property.allowed_values().iter().cloned().chain(property.pattern().map(str::to_owned));
        let facts = limits.chain(property.range().map(|range| range.to_string()));
        let facts: Vec<_> = facts.chain(property.is_required().then(|| "required".to_owned())).collect();
        format!("- {}: {} {facts:?}", property.name(), property.measures()[0]).replace('"', "")
    };
    let set = |set: &Definition| format!("{}: {:?} {:?}", set.name(), set.applies_to().len(), set.release());
    import
        .definitions()
        .iter()
        .flat_map(|it| [set(it)].into_iter().chain(it.properties().iter().map(property)))
        .collect()
}

#[test]
fn writing_loses_nothing() {
    let text = format!(
        "<i:ids xmlns:i='{NAMESPACE}' xmlns:x='x'><i:info><i:author>a@b.c</i:author><i:title> T </i:title></i:info>
        <i:specifications><i:specification name='S' ifcVersion='IFC4X3_ADD2' identifier='7' instructions='a&#10;b'>
        <i:applicability minOccurs='0'><i:material/></i:applicability><i:requirements description='Why'>
        <i:classification uri='urn:c' cardinality='optional'><i:system><i:simpleValue> A </i:simpleValue></i:system>
        <i:value><x:restriction base='x:string'><x:enumeration value='1 '><x:annotation>
        <x:documentation xml:lang='de'>Eins</x:documentation></x:annotation></x:enumeration></x:restriction></i:value>
        </i:classification></i:requirements></i:specification>
        <i:specification name='Odd'><i:applicability><i:colour hue='red'/></i:applicability></i:specification>
        </i:specifications></i:ids>"
    );
    let written = read(&text).to_xml();
    for kept in [
        "<title> T </title>\n    <author>a@b.c</author>",
        r#"name="S" ifcVersion="IFC4X3_ADD2" identifier="7" instructions="a&#10;b">"#,
        r#"<applicability minOccurs="0" maxOccurs="unbounded">"#,
        r#"<requirements description="Why">"#,
        r#"<classification uri="urn:c" cardinality="optional">"#,
        "<simpleValue> A </simpleValue>",
        r#"<xs:enumeration value="1 ">"#,
        r#"<xs:documentation xml:lang="de">Eins</xs:documentation>"#,
        r#"<colour hue="red"/>"#,
    ] {
        assert!(written.contains(kept), "{kept} is not in {written}");
    }
    assert_eq!(read(&written).to_xml(), written);
}

#[test]
fn the_drafts_are_read_with_a_warning_for_each_habit() {
    let document = read(
        "<ids><info><title>T</title></info><specifications>
        <specification name='S' ifcVersion='IFC4X3' minOccurs='0'>
        <applicability><entity><name><simpleValue>IfcWall</simpleValue></name></entity></applicability><requirements>
        <property measure='Length' minOccurs='0' maxOccurs='0'><propertyset>A</propertyset><name>B</name></property>
        <partOf relation='IfcRelVoidsElement'><entity><simpleValue>IFCSLAB</simpleValue></entity></partOf>
        </requirements></specification></specifications></ids>",
    );
    let specification = &document.specifications()[0];
    assert_eq!(
        (specification.cardinality(), specification.releases()),
        (Cardinality::Optional, &[Release::Ifc4x3][..])
    );
    let words: Vec<_> = specification.requirements().iter().map(ToString::to_string).collect();
    assert_eq!(
        words,
        ["A.B must not have a value (IfcLengthMeasure)", "The element must be in an opening of an IfcSlab"]
    );
    let lines: Vec<_> = document.warnings().iter().filter_map(|warning| warning.line()).collect();
    assert_eq!(lines, [1, 2, 2, 3, 4, 4, 4, 4, 4, 5, 5]);
}

#[test]
fn what_is_unclear_is_a_fault_of_its_specification_alone() {
    let of_walls = |facet: String| specification("IFC4", "IFCWALL", "", &[facet]);
    let document = read(&ids(&[
        specification("IFC4", "IFCWAL", "", &[]),
        of_walls(property("B", "dataType='IFCLABLE'", &[])),
        of_walls(property("B", "", &[("minInclusive", "1,5")])),
        of_walls(property("B", "", &[("pattern", "(?!a)")])),
        of_walls("<colour/>".to_owned()),
        of_walls(property("B", "dataType='IFCDOORPANELOPERATIONENUM'", &[])),
    ]));
    let faults: Vec<_> = document.specifications().iter().flat_map(|it| it.faults()).map(ToString::to_string).collect();
    let expected = [
        "f: line 2: unknown entity \"IFCWAL\"; did you mean IfcWall?",
        "f: line 3: unknown data type \"IFCLABLE\"; did you mean IfcLabel?",
        "f: line 4: the limit \"1,5\" is not a number",
        "f: line 5: the pattern \"(?!a)\" cannot be used: XML Schema has no look-around, flags or named groups (at character 1)",
        "f: line 6: an IDS has no facet <colour>",
    ];
    assert_eq!(faults, expected);
}

#[test]
fn a_file_that_cannot_be_used_is_refused_with_its_line() {
    for (text, expected) in [
        ("<ids>\n<info>", "f: line 2: the file ends inside an element"),
        ("\n<html/>", "f: line 2: this is no IDS: it starts with <html>, and not with <ids>"),
        ("<ids/>", "f: line 1: the IDS has no <specification>"),
    ] {
        assert_eq!(Document::read("f", text.as_bytes()).unwrap_err().to_string(), expected);
    }
}

#[test]
fn values_are_compared_by_their_data_type() {
    let real = |number| Scalar::new(DataType::Real, Data::Real(number));
    let text = |text: &'static str| Scalar::new(DataType::Label, Data::Text(text.into()));
    let (integer, truth) =
        (Scalar::new(DataType::Integer, Data::Integer(1)), Scalar::new(DataType::Boolean, Data::Boolean(true)));
    for (facets, admitted, refused) in [
        (
            &[("enumeration", "1.")][..],
            vec![real(1.000002), text("1.")],
            vec![real(1.0000021), integer.clone(), text("1")],
        ),
        (&[("enumeration", "1")], vec![integer.clone(), truth.clone()], vec![text("1 ")]),
        (&[("enumeration", "TRUE")], vec![text("TRUE")], vec![truth]),
        (&[("minExclusive", "0"), ("maxInclusive", "1")], vec![real(1e-9), integer], vec![real(0.0), real(1.00000001)]),
        (&[("maxInclusive", "0.9144")], vec![Scalar::new(DataType::Length, Data::Real(3.0 * 0.3048))], vec![]),
        (
            &[("pattern", "a+"), ("pattern", r"\d"), ("maxLength", "2")],
            vec![text("aa"), text("7")],
            vec![text("aaa"), real(7.0)],
        ),
        (&[("maxInclusive", "P1D")], vec![text("PT24H"), text("PT90M")], vec![text("P1M"), text("P1DT1S")]),
        (&[("length", "2")], vec![text("幅ä")], vec![text("a")]),
        (&[("minInclusive", "2024-03-01")], vec![text("2024-12-01")], vec![text("2023-12-01"), text("soon")]),
        (&[("totalDigits", "3"), ("fractionDigits", "1")], vec![real(12.5)], vec![real(1.25), real(1234.0)]),
    ] {
        let parameter = parameter(facets);
        admitted.iter().for_each(|scalar| assert!(parameter.admits(scalar), "{parameter} refuses {scalar}"));
        refused.iter().for_each(|scalar| assert!(!parameter.admits(scalar), "{parameter} admits {scalar}"));
    }
}

#[test]
fn definitions_allow_all_that_the_ids_does() {
    let width = |least| property("B", "dataType='IFCLENGTHMEASURE'", &[("minExclusive", least)]);
    let rating = property("C", "dataType='IFCTEXT'", &[("enumeration", "X"), ("enumeration", "Y")]);
    let import = import(ids(&[
        specification("IFC4", &restriction(&[("pattern", "IFCWALL(STANDARDCASE)?")]), "", &[width("0.2"), rating]),
        specification("IFC4", "IFCSLAB", "", &[width("0.1")]),
    ]));
    assert_eq!(outline(&import), ["A: 3 Some(Ifc4)", "- B: IfcLengthMeasure [above 0.1, required]", "- C: IfcText []"]);
    let set = &import.definitions()[0];
    assert!(set.is_partial() && set.properties().iter().all(PropertyDefinition::takes_any_kind));
    assert_eq!(warnings(&import).len(), 3);
}

#[test]
fn limits_keep_the_kind_and_the_data_type() {
    let import = import(walls(&[
        property("B", "dataType='IFCTEXT'", &[("enumeration", "X "), ("enumeration", "Y")]),
        property("C", "dataType='IFCLABEL' cardinality='optional'", &[("pattern", "^a$"), ("pattern", "b")]),
        property("D", "dataType='IFCDOORPANELOPERATIONENUM'", &[("minLength", "2")]),
    ]));
    let expected = ["- B: IfcText [X , Y, required]", "- C: IfcLabel [a|b]", r"- D: IfcValue [[\\s\\S]{2,}, required]"];
    assert_eq!(outline(&import)[1..], expected);
    assert_eq!(closed(&import.definitions()[0]).properties()[0].enumeration().unwrap().items().len(), 2);
}

#[test]
fn releases_that_differ_get_a_definition_each() {
    let of = |versions, data_type| specification(versions, "IFCWALL", "", &[property("B", data_type, &[])]);
    let [label, date] = ["dataType='IFCLABEL'", "dataType='IFCDATE'"];
    let outlined = |newer| outline(&import(ids(&[of("IFC2X3", label), of("IFC4X3_ADD2", newer)])));
    assert_eq!(outlined(label), ["A: 1 None", "- B: IfcLabel [required]"]);
    assert_eq!(outlined(date)[2..], ["A: 1 Some(Ifc4x3)", "- B: IfcDate [required]"]);
}

#[test]
fn what_a_set_cannot_say_is_a_warning_that_points_to_the_checker() {
    let limited = property("B", "dataType='IFCREAL'", &[("maxInclusive", "1")]);
    let import = import(ids(&[
        specification("IFC4", "IFCWALL", "<material/>", &[limited]),
        specification(
            "IFC4",
            "IFCWALL",
            "",
            &[property("C", "cardinality='prohibited'", &[]), "<material/>".to_owned()],
        ),
    ]));
    assert_eq!(outline(&import)[1..], ["- B: IfcReal []"]);
    assert_eq!(warnings(&import).iter().filter(|warning| warning.contains("the IDS itself")).count(), 3);
}

fn exported(properties: Vec<PropertyDefinition>, exporter: &Exporter) -> Vec<String> {
    let set = Definition::builder("A").with_entity(IfcWall::TYPE).with_properties(properties).build().unwrap();
    let document = read(exporter.export([&set]).unwrap().text().unwrap());
    let lines = document.specifications().iter().map(|specification| {
        let words: Vec<_> = specification.requirements().iter().map(ToString::to_string).collect();
        format!("{:?} {}: {}", specification.releases(), specification.applicability()[0].condition(), words.join("; "))
    });
    lines.collect()
}

#[test]
fn an_export_has_only_the_releases_data_types_and_names_each_entity_once() {
    let gap = || vec![PropertyDefinition::single("B", DataType::NonNegativeLength).with_required(true)];
    assert_eq!(
        exported(gap(), &Exporter::new(Format::Ids).with_release(Release::Ifc2x3)),
        ["[Ifc2x3] IfcWall or IfcWallStandardCase: A.B must be at least 0 m (IfcLengthMeasure)"]
    );
    let half = Range::new(std::ops::Bound::Excluded(0.5), std::ops::Bound::Unbounded);
    let count = PropertyDefinition::single("B", DataType::Count).with_range(half).with_required(true);
    let expected = [
        "[Ifc2x3, Ifc4, Ifc4x3] IfcWall or IfcWallStandardCase: A.B must be at least 1 (IfcCountMeasure)",
        "[Ifc4] IfcWallElementedCase: A.B must be at least 1 (IfcCountMeasure)",
    ];
    assert_eq!(exported(vec![count], &Exporter::new(Format::Ids)), expected);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn a_value_keeps_its_spaces_and_stays_text(text in "[ -~\t\né]{1,12}") {
        let escaped = quick_xml::escape::escape(&text);
        let document = read(&walls(&[format!("<material><value>{}</value></material>", simple(&escaped))]));
        let again = read(&document.to_xml());
        let Condition::Material { value } = again.specifications()[0].requirements()[0].condition() else { panic!() };
        prop_assert_eq!(value.as_ref().and_then(Parameter::single), Some(text.as_str()));
    }

    #[test]
    fn a_damaged_document_is_refused_or_written_stably(start in 0..500_usize, length in 0..60_usize) {
        let mut text = walls(&[property("B", "dataType='IFCREAL'", &[("pattern", "a"), ("minLength", "1")])]);
        text.replace_range(start.min(text.len())..(start + length).min(text.len()), "");
        if let Ok(document) = Document::read("f", text.as_bytes()) {
            prop_assert_eq!(read(&document.to_xml()).to_xml(), document.to_xml());
        }
    }
}
