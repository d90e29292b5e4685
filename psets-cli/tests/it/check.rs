//! `psets check`, and `edit --fix`.

use crate::common::{PLANT, Scratch, changes, psets};

/// Gives this many new walls a faulty set.
fn faulty(scratch: &Scratch, walls: usize, name: &str) -> String {
    let ids = 1000..1000 + walls;
    let records: String =
        ids.clone().map(|id| format!("#{id}=IFCWALL('{id:0>22}',$,'{name}',$,$,$,$,$,$);\n")).collect();
    let list = ids.map(|id| format!("#{id}")).collect::<Vec<_>>().join(",");
    scratch.plant_with(&format!(
        "{records}#900=IFCPROPERTYSET('0000000000000000000900',$,'Pset_WallCommon',$,(#902,#903,#904));
         #901=IFCRELDEFINESBYPROPERTIES('0000000000000000000901',$,$,$,({list}),#900);
         #902=IFCPROPERTYSINGLEVALUE('firerating',$,IFCLABEL('EI 30'),$);
         #903=IFCPROPERTYSINGLEVALUE('AcousticRating',$,IFCLABEL(''),$);
         #904=IFCPROPERTYSINGLEVALUE('{name}',$,$,$);"
    ))
}

#[test]
fn a_sound_model_passes() {
    assert!(psets(["check", PLANT]).ok().ends_with("plant.ifc: 0 errors, 0 warnings\n"));
    assert_eq!(psets(["check", PLANT, "--format", "json"]).json(), serde_json::json!({"findings": []}));
}

#[test]
fn another_releases_sets_can_be_asked() {
    let run = psets(["check", PLANT, "--release", "ifc4x3", "--all"]);
    assert!(
        run.status == 1 && run.stdout.contains("`NominalCapacity` is `ChillerCapacity` in IFC4X3"),
        "{}",
        run.stdout
    );
}

#[test]
fn ten_thousand_findings_fit_on_a_screen() {
    let scratch = Scratch::new();
    let run = psets(["check", &faulty(&scratch, 4000, "Colour")]);
    assert_eq!((run.status, run.stdout.lines().count()), (1, 9), "{}", run.stdout);
    assert!(run.stdout.ends_with(": 8000 errors, 4000 warnings; 4000 can be fixed automatically\n"));
}

#[test]
fn codes_can_be_allowed_and_denied() {
    let scratch = Scratch::new();
    let model = faulty(&scratch, 1, "Colour");
    let report = psets(["check", &model, PLANT, "--allow", "unknown-property,shared-guid", "--format", "json"]).json();
    let expected = serde_json::json!([{
        "code": "placeholder", "severity": "warning", "set": "Pset_WallCommon", "property": "AcousticRating",
        "guid": "0000000000000000001000", "id": 1000, "entity": "IfcWall", "name": "Colour", "line": 118,
        "message": "the text is empty", "fixable": false, "file": model,
    }]);
    assert_eq!(report["findings"], expected);
    assert_eq!(psets(["check", &model, "--allow", "unknown-property", "--deny", "placeholder"]).status, 1);
    assert!(psets(["check", &model, "--allow", "placeholders"]).refused().contains("there are unknown-set, "));
}

#[test]
fn names_stay_text_in_the_html_report() {
    let scratch = Scratch::new();
    let page = psets(["check", &faulty(&scratch, 1, "</script><img src=x>"), "--format", "html"]).stdout;
    assert!(page.matches("</script>").count() == 2 && !page.contains("<img"));
    let data = page.split_once("id=\"data\">").unwrap().1.split_once("</script>").unwrap().0;
    let data: serde_json::Value = serde_json::from_str(data).unwrap();
    let part = &data["parts"][0];
    assert!(part["cells"].as_array().unwrap().contains(&"</script><img src=x>".into()));

    let find = |list: &serde_json::Value, key: &str, name: &str| {
        list.as_array().unwrap().iter().find(|it| it[key] == name).unwrap().clone()
    };
    let walls = find(&part["completeness"], "set", "Pset_WallCommon");
    let filled = ["IsExternal", "FireRating", "AcousticRating"]
        .map(|it| find(&walls["properties"], "name", it)["filled"].clone());
    assert_eq!((&walls["elements"], filled), (&3.into(), [2, 1, 0].map(Into::into)));
}

#[test]
fn fix_repairs_what_it_can_and_lists_the_rest() {
    let scratch = Scratch::new();
    let (model, out) = (faulty(&scratch, 1, "Colour"), scratch.path("out.ifc"));
    let summary = psets(["edit", &model, "--fix", "-o", &out]).ok();
    let (done, left) = summary.split_once("Not repaired:").unwrap();
    assert!(done.contains("1 repaired on 1 element") && left.contains("has no property `Colour`"), "{summary}");
    assert_eq!(
        changes(&model, &out),
        ["Colour: Pset_WallCommon.FireRating = \"EI 30\"", "Colour: Pset_WallCommon.firerating = -"]
    );
}
