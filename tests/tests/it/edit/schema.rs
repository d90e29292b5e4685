//! Nothing is written that the file's release forbids.

use psets_core::measure::{DataType, Length, NormalisedRatio};
use psets_core::{Data, PropertyType, ReferenceValue, Scalar, SetValue, Value};
use psets_ifc::ErrorKind;

use super::{label, scalar};
use crate::model::{element, holding, model, text};

fn complex(usage: &str, parts: &[&str]) -> Value<'static> {
    let mut whole = SetValue::new(usage.to_owned());
    parts.iter().for_each(|name| whole.push((*name).to_owned(), label("a")));
    Value::Complex(Box::new(whole))
}

#[test]
fn what_a_release_forbids_is_refused() {
    let (long, longest) = ("é".repeat(256), "é".repeat(255));
    let money = |code: &str| Value::Single(Scalar::new(DataType::Monetary, Data::Real(5.0)).with_currency(code));
    let angle = Value::Single(Scalar::new(DataType::CompoundPlaneAngle, Data::Numbers(vec![400.0, 0.0, 0.0])));
    let list = Value::Reference(Some(Box::new(ReferenceValue::new("IfcMaterialList", 3, None))));
    for (refusing, set, name, value) in [
        ("IFC4", "Notes", "A", label(&long)),
        ("IFC4", "Notes", "A", Value::List(Some(vec![scalar(DataType::Identifier, &long)]))),
        ("IFC4", "Notes", &long, label("a")),
        ("IFC4", &long, "A", label("a")),
        ("IFC4", "Notes", "A", complex(&long, &["B"])),
        ("IFC4", "Notes", "A", complex("Use", &[&long])),
        ("IFC4", "Notes", "A", list),
        ("IFC2X3", "Notes", "A", money("RUB")),
        ("IFC2X3", "Notes", "A", angle),
        ("IFC2X3", "Notes", "A", Value::Single(scalar(DataType::TimeOfDay, "24:00:00"))),
        ("IFC2X3", "Notes", "A", Value::Single(scalar(DataType::Date, "2024-03-31+01:00"))),
        ("IFC2X3 IFC4", "Notes", "A", complex("Use", &["B", "B"])),
        ("", &longest, &longest, label(&longest)),
        ("", "Notes", "A", Value::Single(scalar(DataType::Text, &long))),
        ("", "Notes", "A", money("CHF")),
    ] {
        for schema in ["IFC2X3", "IFC4"] {
            let model =
                model(schema, "#1=IFCWALL(G,$,'One',$,$,$,$,$);\n#2=IFCMATERIAL('Oak');\n#3=IFCMATERIALLIST((#2));");
            let refusal = model.edit().set_value(element(&model, 1), set, name, &value).err().map(|error| error.kind());
            assert_eq!(refusal, refusing.contains(schema).then_some(ErrorKind::Unwritable), "{schema}: {value}");
        }
    }
}

#[test]
fn a_types_range_holds_for_the_number_as_it_is_written() {
    let members = "IFCPROPERTYSINGLEVALUE('Share',$,IFCRATIOMEASURE(35.),#20); \
        #20=IFCCONVERSIONBASEDUNIT($,.USERDEFINED.,'percent',#21); #21=IFCMEASUREWITHUNIT(IFCRATIOMEASURE(0.01),#22); \
        #22=IFCDERIVEDUNIT((#23),.USERDEFINED.,'one'); #23=IFCDERIVEDUNITELEMENT(#24,0); #24=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)";
    let model = holding("IFC4", "IFCWALL", "Notes", members);
    let mut edit = model.edit();
    edit.set_value(element(&model, 1), "Notes", "Share", &NormalisedRatio::from_si(0.5).to_value()).unwrap();
    assert!(text(&edit).contains("IFCNORMALISEDRATIOMEASURE(0.5),$)"), "{}", text(&edit));
}

#[test]
fn in_ifc2x3_a_part_belongs_to_one_complex_property() {
    let members = "IFCCOMPLEXPROPERTY('Whole',$,'Use #20',(#20)); #20=IFCPROPERTYSINGLEVALUE('Part',$,IFCLABEL('a'),$)";
    for (schema, parts) in [("IFC2X3", 2), ("IFC4", 1)] {
        let model = holding(schema, "IFCWALL", "Notes", members);
        let (mut edit, wall) = (model.edit(), element(&model, 1));
        edit.copy_property(wall, wall.property("Notes", "Whole").unwrap(), "Notes", "Copy", None).unwrap();
        assert_eq!(["'Part'", "'Use #20'", "(#20)"].map(|it| text(&edit).matches(it).count()), [parts, 2, 3 - parts]);
    }
}

#[test]
fn each_project_has_its_own_units() {
    let model = model(
        "IFC4",
        "#1=IFCBUILDING(G,$,$,$,$,$,$,$,$,$,$,$);
         #2=IFCBUILDING(G,$,$,$,$,$,$,$,$,$,$,$);
         #3=IFCBUILDING(G,$,'In neither',$,$,$,$,$,$,$,$,$);
         #10=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
         #11=IFCUNITASSIGNMENT((#10));
         #12=IFCPROJECT(G,$,'First',$,$,$,$,$,#11);
         #13=IFCRELAGGREGATES(G,$,$,$,#12,(#1));
         #20=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
         #21=IFCUNITASSIGNMENT((#20));
         #22=IFCPROJECT(G,$,'Second',$,$,$,$,$,#21);
         #23=IFCRELAGGREGATES(G,$,$,$,#22,(#2));",
    );
    let mut edit = model.edit();
    let written = [1, 2, 3]
        .map(|id| edit.set_value(element(&model, id), "Notes", "Height", &Length::from_si(2.5).to_value()).is_ok());
    assert_eq!(written, [true, true, false]);
    assert_eq!(super::changes(&edit), ["#1 added Notes.Height: - > 2500 mm", "#2 added Notes.Height: - > 2.5 m"]);
    assert!(text(&edit).contains("MEASURE(2500.)") && text(&edit).contains("MEASURE(2.5)"));
}
