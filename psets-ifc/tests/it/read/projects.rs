//! Merged files, in which each project has its own units.

use psets_core::measure::DataType;
use psets_ifc::Model;

use crate::common::{MILLIMETRES, holds, model, values};

/// The wall `#10` is in a project of millimetres, `#11` in one of `prefix` metres, and `#12` in neither.
fn merged(prefix: &str, more: &str) -> Model {
    let mut records = format!(
        "{MILLIMETRES}#4=IFCPROJECT('',$,$,$,$,$,$,$,#5);#5=IFCUNITASSIGNMENT((#6));
         #6=IFCSIUNIT(*,.LENGTHUNIT.,{prefix},.METRE.);#7=IFCBUILDING('',$,$);#8=IFCBUILDING('',$,$);
         #10=IFCWALL('',$,$);#11=IFCWALL('',$,$);#12=IFCWALL('',$,$);
         #20=IFCRELAGGREGATES('',$,$,$,#1,(#7));#21=IFCRELAGGREGATES('',$,$,$,#4,(#8));
         #22=IFCRELCONTAINEDINSPATIALSTRUCTURE('',$,$,$,(#10),#7);#23=IFCRELCONTAINEDINSPATIALSTRUCTURE('',$,$,$,(#11),#8);
         {more}"
    );
    let held = [("Height", "IFCLENGTHMEASURE(2500.)"), ("Mass", "IFCMASSMEASURE(3.)")];
    records.extend([10, 11, 12].map(|wall| holds(wall, wall * 10, "S", &held)));
    model("IFC4", &records)
}

#[test]
fn an_element_has_the_units_of_its_own_project() {
    let model = merged(".CENTI.", "");
    assert_eq!([10, 11].map(|wall| values(&model, wall)["S.Height"].clone()), [2.5, 25.0]);
    let symbol = |wall| model.element_by_id(wall).unwrap().unit(DataType::Length).unwrap().unwrap().symbol();
    assert_eq!([10, 11].map(symbol), ["mm", "cm"]);
}

#[test]
fn without_a_project_only_what_all_agree_on_is_read() {
    let model = merged("$", "");
    let cause = "the file's projects have different units for IfcLengthMeasure, and it cannot be told which apply here";
    assert_eq!(values(&model, 12)["S.Height"]["error"], format!("line 6: S.Height: {cause}"));
    assert_eq!(values(&model, 12)["S.Mass"], 3.0);
    assert_eq!(model.unit(DataType::Length).unwrap_err().message(), cause);
    assert_eq!(values(&merged(".MILLI.", ""), 12)["S.Height"], 2.5);
}

#[test]
fn types_and_materials_belong_to_the_project_that_uses_them() {
    let typed = |occurrences: &str| {
        let records = format!(
            "#30=IFCWALLTYPE('',$,$,$,$,$);#31=IFCRELDEFINESBYTYPE('',$,$,$,({occurrences}),#30);
             #32=IFCMATERIAL('Brick');#33=IFCMATERIALLAYER(#32,24.);#34=IFCRELASSOCIATESMATERIAL('',$,$,$,(#30),#33);{}",
            holds(30, 40, "T", &[("Width", "IFCLENGTHMEASURE(24.)")])
        );
        merged(".CENTI.", &records)
    };
    let model = typed("#11");
    assert_eq!(values(&model, 11)["T.Width"], 0.24);
    assert_eq!(model.element_by_id(11).unwrap().layers().unwrap()[0].thickness().si(), 0.24);
    assert_eq!(model.element_by_id(32).unwrap().unit(DataType::Length).unwrap().unwrap().symbol(), "cm");
    let shared = typed("#10,#11");
    assert!(values(&shared, 11)["T.Width"]["error"].is_string());
    assert!(shared.element_by_id(11).unwrap().layers().is_err());
}
