//! Properties that differ by entity, as two of Revit's blocks of one name make them: in every format, and in models.

use psets_core::entity::{Entity, IfcDoor, IfcSlab, IfcWall, IfcWindow};
use psets_core::measure::{DataType, Label, Length, PositiveLength};
use psets_core::{Data, Definition, OnEntity, PropertyDefinition, PropertySet, Scalar, Value, pset};
use psets_formats::{Export, Exporter, Format, Importer};

use crate::model::{element, model, saved};

#[deny(warnings)]
#[allow(unreachable_pub, reason = "a test has no outside")]
mod blocks {
    include!("blocks.rs");
}
use blocks::AcmeBlocks;

const BLOCKS: &str = include_str!("blocks.txt");

#[pset(name = "Acme_Escape", applies_to(IfcDoor, IfcWindow), unregistered)]
struct Escape {
    #[pset(applies_to(IfcDoor, required, measure = PositiveLength), applies_to(IfcWindow))]
    width: Option<Length>,
    #[pset(applies_to(IfcDoor, revit_parameter = "Mark"), applies_to(IfcWindow, revit_parameter = "Type Mark"))]
    code: Label,
}

fn import(text: &str) -> Definition {
    let import = Importer::new().with_bytes("f", text.as_bytes()).finish().unwrap();
    assert_eq!(import.warnings(), []);
    let [set] = import.definitions() else { panic!("one set") };
    set.clone()
}

fn export(set: &Definition, format: Format) -> Export {
    Exporter::new(format).export([set]).unwrap()
}

#[test]
fn blocks_come_back_through_json_a_sheet_and_rust() {
    let set = import(BLOCKS);
    let source = include_str!("blocks.rs").replace("\r\n", "\n");
    assert_eq!(export(&set, Format::Rust).text().unwrap(), source, "run `psets convert blocks.txt --to rust`");
    assert_eq!(AcmeBlocks::definition(), &set);
    for set in [&set, Escape::definition()] {
        for format in [Format::Json, Format::Csv] {
            let export = export(set, format);
            assert_eq!((&import(export.text().unwrap()), export.warnings()), (set, &[][..]), "{format}");
        }
    }
    assert!(export(&set, Format::Revit).text().unwrap().lines().skip(2).eq(BLOCKS.lines()));
}

#[test]
fn an_ids_asks_each_entity_for_its_own() {
    let ids = export(AcmeBlocks::definition(), Format::Ids);
    let specifications: Vec<_> = ids.text().unwrap().split("<specification ").skip(1).collect();
    assert!(specifications.len() >= 2);
    for specification in specifications {
        let has = |words: [&str; 3]| words.map(|word| specification.contains(word));
        let is_for_walls = specification.contains("IFCWALL");
        assert_eq!(has(["IFCWALL", "Height", "IFCLENGTHMEASURE"]), [is_for_walls; 3]);
        assert_eq!(has(["IFCSLAB", "Slope", "IFCAREAMEASURE"]), [!is_for_walls; 3]);
    }
}

#[test]
fn the_other_formats_warn() {
    for format in [Format::Psd, Format::Ifc, Format::Bsdd, Format::JsonSchema] {
        let export = export(AcmeBlocks::definition(), format);
        let warning = export.warnings().iter().find(|warning| warning.message().contains("differs by entity"));
        assert!(warning.unwrap().message().starts_with("Acme_Blocks (Size, Height, Slope)"), "{format}");
    }
}

#[test]
fn check_holds_each_element_to_its_own_entitys_properties() {
    // A wall, a slab and a door share one set.
    let registry = psets_core::registry().extended([Escape::definition().clone()]).unwrap();
    let model = model(
        "IFC4",
        "#1=IFCWALL(G,$,$,$,$,$,$,$,$);#2=IFCSLAB(G,$,$,$,$,$,$,$,$);
         #3=IFCPROPERTYSET(G,$,'Acme_Blocks',$,(#4,#5));
         #4=IFCPROPERTYSINGLEVALUE('Size',$,IFCLENGTHMEASURE(2.),$);
         #5=IFCPROPERTYSINGLEVALUE('Slope',$,IFCPLANEANGLEMEASURE(0.1),$);
         #6=IFCRELDEFINESBYPROPERTIES(G,$,$,$,(#1,#2),#3);
         #7=IFCDOOR(G,$,$,$,$,$,$,$,$,$,$,$,$);#8=IFCWINDOW(G,$,$,$,$,$,$,$,$,$,$,$,$);
         #9=IFCPROPERTYSET(G,$,'Acme_Escape',$,(#10));
         #10=IFCPROPERTYSINGLEVALUE('Code',$,IFCLABEL('A'),$);
         #11=IFCRELDEFINESBYPROPERTIES(G,$,$,$,(#7,#8),#9);",
    )
    .with_registry(&registry);
    let line = |finding: &psets_ifc::Finding<'_>| {
        format!("#{} {}: {}", finding.element().unwrap().id(), finding.property().unwrap(), finding.message())
    };
    let mut findings: Vec<_> = model.check().unwrap().iter().filter(|it| it.property().is_some()).map(line).collect();
    findings.sort();
    let expected = [
        "#1 Slope: the property applies to IfcSlab, IfcRoof, and this is an IfcWall",
        "#2 Size: expected IfcAreaMeasure, found IfcLengthMeasure 2 m",
        "#7 Width: a value is required",
    ];
    assert_eq!(findings, expected);

    let rows = model.completeness();
    let of_walls = rows.iter().find(|row| (row.entity(), row.set().name()) == (IfcWall::TYPE, "Acme_Blocks")).unwrap();
    assert!(of_walls.properties().map(|(it, filled)| (it.name(), filled)).eq([
        ("Code", 0),
        ("Size", 1),
        ("Height", 0)
    ]));
}

#[test]
fn the_nearest_entity_gives_the_data_type() {
    let block = |entity, data_type| format!("PropertySet:\tA\tI\t{entity}\nB\t{data_type}\n");
    let blocks = [block("IfcElement", "Label"), block("IfcWall", "Identifier"), block("IfcWallType", "Text")];
    let registry = psets_core::registry().extended([import(&blocks.concat())]).unwrap();
    let records =
        "#1=IFCSLAB(G,$,$,$,$,$,$,$,$);#2=IFCWALL(G,$,$,$,$,$,$,$,$);#3=IFCWALLTYPE(G,$,'T',$,$,$,$,$,$,.STANDARD.);";
    let model = model("IFC4", records).with_registry(&registry);
    let mut edit = model.edit();
    let text = Value::Single(Scalar::new(DataType::Label, Data::Text("x".into())));
    (1..=3).for_each(|id| assert!(edit.set_value(element(&model, id), "A", "B", &text).unwrap()));
    let edited = saved(&edit).with_registry(&registry);
    let data_type =
        |id| element(&edited, id).property("A", "B").unwrap().value().unwrap().as_scalar().unwrap().data_type();
    assert_eq!([1, 2, 3].map(data_type), [DataType::Label, DataType::Identifier, DataType::Text].map(Some));
    assert!(edited.check().unwrap().iter().all(|finding| finding.property().is_none()));
}

#[test]
fn an_edit_writes_only_what_is_for_the_element() {
    let model = model("IFC4", "#1=IFCWALL(G,$,$,$,$,$,$,$,$);#2=IFCSLAB(G,$,$,$,$,$,$,$,$);");
    let (mut edit, slab) = (model.edit(), model.elements::<IfcSlab>().next().unwrap());
    let height = Value::Single(Scalar::new(DataType::Length, Data::Real(3.0)));
    let refusal = edit.set_value(slab.into_any(), "Acme_Blocks", "Height", &height).unwrap_err();
    assert!(refusal.to_string().ends_with("the property applies to IfcWall, and this is an IfcSlab"), "{refusal}");
    for (id, measure) in [(1, DataType::Length), (2, DataType::Area)] {
        let expected = edit.expected(element(&model, id), "Acme_Blocks", "Size").unwrap();
        assert_eq!(expected.definition().unwrap().measures(), [measure]);
    }
}

#[test]
fn a_definition_is_refused_where_its_entities_make_no_sense() {
    let width = || PropertyDefinition::single("Width", DataType::Length);
    let on_doors = || OnEntity::from(IfcDoor::TYPE);
    for (property, cause) in [
        (width().with_entity(IfcWall::TYPE), "the set does not list IfcWall"),
        (width().with_entity(on_doors()).with_entity(on_doors()), "the entity \"IfcDoor\" is defined twice"),
        (width().with_entity(on_doors().with_measure(DataType::Area)), "is not a narrower type than IfcLengthMeasure"),
        (width().with_entity(on_doors()).with_required(true), "so it can only be required on each of its own"),
    ] {
        let set = Definition::builder("A").with_entity(IfcDoor::TYPE).with_entity(IfcWindow::TYPE);
        let error = set.with_property(property).build().unwrap_err().to_string();
        assert!(error.ends_with(cause), "{error}");
    }
}
