//! Materials, storeys, templates, systems, and the names and types of new properties.

use psets::Reach;
use psets::measure::DataType;

use super::{cottage, edit, put};
use crate::common::{model, set, shown};

const WALLS: &str = "#10=IFCWALL(GUID,$,'One',$,$,$,$,'7',$);#11=IFCWALL(GUID,$,'Two',$,$,$,$,$,$);
    #12=IFCWALL(GUID,$,'Three',$,$,$,$,'9',$);";

#[test]
fn a_template_has_each_elements_own_values() {
    let model = model(WALLS);
    let fill = |ids: &[u64], template: &'static str| {
        edit(&model, ids, &|editor, it, said| editor.fill(it, &".Name".parse()?, template, None, said))
    };
    let done = fill(&[10, 12], "{{{.Name}}} DW-{.Tag}").unwrap();
    assert_eq!([10, 12].map(|id| shown(&done.model, id, ".Name")), ["{One} DW-7", "{Three} DW-9"]);
    let refusal = |template| fill(&[10, 11], template).err().unwrap().to_string();
    assert!(refusal("DW-{.Tag}").starts_with(".Tag has no value on 1 element"));
    assert!(refusal("DW-{.Tag").contains("not closed") && refusal("a}").contains("not opened"));
    assert!(refusal("{5E2B}").contains("write {{ and }}"));
}

#[test]
fn a_material_and_a_storey_are_set_by_name() {
    let storeys =
        "#20=IFCBUILDINGSTOREY(GUID,$,'Ground',$,$,$,$,$,$,$);#21=IFCBUILDINGSTOREY(GUID,$,'Roof',$,$,$,$,$,$,$);
        #22=IFCBUILDINGSTOREY(GUID,$,'Roof',$,$,$,$,$,$,$);";
    let model = model(&format!("{WALLS}{storeys}"));
    assert_eq!(shown(&put(&model, &[10], ".Material", "Oak").unwrap().model, 10, ".Material"), "Oak");
    assert_eq!(shown(&put(&model, &[10], ".Storey", "ground").unwrap().model, 10, ".Storey"), "Ground");
    let refusal = |name| put(&model, &[10], ".Storey", name).err().unwrap().to_string();
    assert!(refusal("Roof").starts_with("2 storeys are called Roof") && refusal("Attic").contains("has Ground, Roof"));
}

#[test]
fn a_system_is_renamed_with_its_codes() {
    let done = edit(&cottage(), &[], &|editor, _, _| editor.rename_system("Uniclass", "Uniclass 2015")).unwrap();
    assert_eq!(shown(&done.model, 48, ".Classification[Uniclass 2015]"), shown(&cottage(), 48, ".Classification"));
    let refusal = edit(&cottage(), &[], &|editor, _, _| editor.rename_system("Uniclas", "X")).err().unwrap();
    assert!(refusal.to_string().ends_with("the model has Uniclass"));
}

#[test]
fn a_new_property_is_spelt_and_typed_as_on_other_elements() {
    let one = set(20, "#10", "Acme", &[("Thickness", "IFCINTEGER(1)"), ("Grade", "IFCINTEGER(1)")]);
    let model = model(&format!("{WALLS}{one}{}", set(30, "#11", "Acme", &[("Grade", "IFCLABEL('a')")])));
    assert!(put(&model, &[12], "ACME.thickness", "2").unwrap().text.contains("('Thickness',$,IFCINTEGER(2),$)"));
    let refusal = |field| put(&model, &[12], field, "2").err().unwrap().to_string();
    assert!(refusal("Acme.Thicknes").contains("did you mean Acme.Thickness?"));
    assert!(refusal("Acme.Grade").contains("as an IfcLabel and as an IfcInteger"));
    assert!(put(&model, &[12], "Acme.Thickness 2", "2").is_ok());
    let retyped = edit(&model, &[11], &|editor, it, said| {
        editor.put(it, &"Acme.Grade".parse()?, "yes", Some(DataType::Boolean), said)
    });
    assert!(retyped.unwrap().text.contains("('Grade',$,IFCBOOLEAN(.T.),$)"));
}

#[test]
fn the_summary_of_several_stages_is_their_net_effect() {
    let done = edit(&model(WALLS), &[10], &|editor, wall, said| {
        editor.put(wall, &"Acme.A".parse()?, "a", None, said)?;
        editor.put(wall, &"Acme.B".parse()?, "b", None, said)?;
        editor.fill(wall, &"Acme.B".parse()?, "{Acme.A}{Acme.B}", None, said)?;
        editor.remove(Reach::Everywhere, &"Acme.A".parse()?, said)
    });
    assert_eq!(done.unwrap().summary, ["Acme.B:  -> ab", "1 added on 1 element"]);
}

#[test]
fn a_repair_leaves_an_override_in_force() {
    let model = model(&format!(
        "{WALLS}#13=IFCWALLTYPE(GUID,$,$,$,$,(#40),$,$,$,.STANDARD.);#14=IFCRELDEFINESBYTYPE(GUID,$,$,$,(#10),#13);{}{}",
        set(40, "", "Pset_WallCommon", &[("firerating", "IFCLABEL('EI 90')")]),
        set(20, "#10", "Pset_WallCommon", &[("firerating", "IFCLABEL('EI 30')")]),
    ));
    for (ids, left) in [(&[10][..], 2), (&[13], 2), (&[10, 13], 0)] {
        let done = edit(&model, ids, &|editor, it, said| editor.repair(Reach::Elements(it), said)).unwrap();
        assert_eq!(done.text.matches("'firerating'").count(), left, "{ids:?}");
    }
}
