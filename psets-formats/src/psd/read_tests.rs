use psets_core::Release;

use crate::testing::{faults, import, outline, warnings};

/// A set for walls, whose first property is on line 2.
fn set(properties: &[(&str, &str)]) -> String {
    let each = |(name, rest): &(&str, &str)| format!("<PropertyDef><Name>{name}</Name>{rest}</PropertyDef>\n");
    format!(
        "<PropertySetDef xmlns='u' templatetype='PSET_OCCURRENCEDRIVEN'><IfcVersion version='IFC4'/><Name> A </Name>\
         <ApplicableClasses><ClassName>IfcWall</ClassName></ApplicableClasses><PropertyDefs>\n{}</PropertyDefs>\
         </PropertySetDef>",
        properties.iter().map(each).collect::<String>()
    )
}

fn typed(kind: &str, inside: &str) -> String {
    format!("<PropertyType><Type{kind}>{inside}</Type{kind}></PropertyType>")
}

fn single(data_type: &str) -> String {
    typed("PropertySingleValue", &format!("<DataType type='{data_type}'/>"))
}

#[test]
fn every_kind_is_read() {
    let real = "<DataType type='IfcReal'/>";
    let sides =
        format!("<DefinedValue>{real}</DefinedValue><DefiningValue><DataType type='IfcLabel'/></DefiningValue>");
    let limits = "<ValueRangeDef><LowerBoundValue value='0'/><UpperBoundValue value='?'/></ValueRangeDef>";
    let import = import(set(&[
        ("B", &(single("IfcLengthMeasure") + "<NameAliases><NameAlias lang='de'>Breite</NameAlias></NameAliases>")),
        ("C", &typed("PropertyBoundedValue", &format!("{limits}{real}"))),
        ("D", &typed("PropertyListValue", &format!("<ListValue>{real}</ListValue>"))),
        ("E", &typed("PropertyTableValue", &sides)),
        (
            "F",
            &typed(
                "PropertyEnumeratedValue",
                "<EnumList name='G'><EnumItem>X</EnumItem><EnumItem>Y</EnumItem></EnumList>",
            ),
        ),
        ("H", "<PropertyType><TypePropertyReferenceValue reftype='IfcPerson'/></PropertyType>"),
        ("I", &typed("ComplexProperty", &format!("<PropertyDef><Name>J</Name>{}</PropertyDef>", single("IfcText")))),
    ]));
    let expected = [
        "A: IfcWall IFC4 PSET_OCCURRENCEDRIVEN",
        "- B: single IfcLengthMeasure",
        "- C: bounded IfcReal at least 0",
        "- D: list IfcReal",
        "- E: table IfcLabel IfcReal",
        "- F: enumerated X|Y",
        "- H: reference IfcPerson",
        "- I: complex J",
    ];
    assert_eq!((outline(&import), warnings(&import)), (expected.map(String::from).to_vec(), vec![]));
    assert_eq!(import.definitions()[0].properties()[0].label("de"), "Breite");
}

#[test]
fn quantities_are_read_in_both_spellings_and_ifc2x3s_condition_narrows_an_entity() {
    let import = import(
        "<QtoSetDef><IfcVersion version='2x3'/><Name>Qto_A</Name>\
         <ApplicableClasses><ClassName>IfcValveType</ClassName></ApplicableClasses>\
         <ApplicableTypeValue>IfcValveType.PredefinedType=\"FAUCET\"</ApplicableTypeValue><QtoDefs>\
         <QtoDef><Name>B</Name><QtoType>Q_WEIGHT</QtoType></QtoDef>\
         <QtoDef><Name>C</Name><QtoType>IfcQuantityArea</QtoType></QtoDef></QtoDefs></QtoSetDef>",
    );
    let expected =
        ["Qto_A: IfcValveType/FAUCET IFC2X3", "- B: quantity IfcMassMeasure", "- C: quantity IfcAreaMeasure"];
    assert_eq!(outline(&import), expected);
    assert_eq!(import.definitions()[0].release(), Some(Release::Ifc2x3));
}

#[test]
fn what_is_assumed_is_a_warning() {
    let import = import(set(&[("B", ""), ("C", &(single("IfcText") + "<ValueDef><MinValue value='1'/></ValueDef>"))]));
    let expected = [
        "f: line 2: A.B: it has no data type, and is taken as IfcLabel",
        "f: line 3: A.C: the limit \"1\" is not a number that its values can have, and is left out",
    ];
    assert_eq!(warnings(&import), expected);
}

#[test]
fn all_faults_come_in_one_run() {
    let file = set(&[("B", &single("IfcLength")), ("B", &single("IfcReal")), ("", ""), ("C", &typed("Odd", ""))]);
    let expected = [
        "f: line 1: A: unknown entity \"IfcWal\"; did you mean IfcWall?",
        "f: line 2: A.B: unknown data type \"IfcLength\"; did you mean IfcLengthMeasure?",
        "f: line 3: A.B: it is defined on line 2 already",
        "f: line 4: A: a property has no <Name>",
        "f: line 5: A.C: <TypeOdd> is not a kind of property",
    ];
    assert_eq!(faults(file.replace("IfcWall", "IfcWal")), expected);
}

#[test]
fn an_entity_is_not_expanded_from_outside() {
    let file = format!("<!DOCTYPE a [<!ENTITY e SYSTEM 'other.txt'>]>{}", set(&[("&e;", "")]));
    assert_eq!(faults(file), ["f: line 1: entities are not expanded; write their text in their place"]);
}
