use psets::ids::{Cause, Checker, Status};
use psets::{Diagnostics, ErrorKind, Model};
use serde_json::json;

use super::{check, checker, entity, facet, messages, of_walls, property, specification, wall};
use crate::common::{PLANT, model};

#[test]
fn a_failure_tells_what_was_found_and_the_near_miss() {
    let walls = [
        wall(10, "Fire", &[("Rating", "IFCLABEL('EI 30')")]),
        wall(20, "Fire", &[("Rating", "IFCLABEL('ei 30')")]),
        wall(30, "Fire", &[("Rating", "IFCTEXT('EI 30')")]),
        wall(40, "Other", &[("Rating", "IFCLABEL('EI 30')")]),
        wall(50, "Fire", &[("RATING", "IFCLABEL('EI 30')")]),
        wall(60, "Fire", &[("Rating", "IFCLABEL('Rating')")]),
        wall(70, "Fire", &[("Rating", "IFCLABEL('')")]),
        wall(80, "Fire", &[("Rating", "IFCLABEL('EI-30')")]),
    ];
    let report =
        check(&model(&walls.concat()), &[of_walls(&property("dataType='IFCLABEL'", "Fire", "Rating", "EI 30"))]);
    let expected = [
        r#"#20 Fire.Rating is "ei 30"; it differs from "EI 30" only in letter case or spaces"#,
        r#"#30 Fire.Rating is "EI 30" (IfcText); only the data type differs"#,
        r#"#40 it has no set Fire; in another set, Other.Rating is "EI 30""#,
        r#"#50 Fire has no property Rating; in another letter case, Fire.RATING is "EI 30""#,
        r#"#60 Fire.Rating is "Rating"; the value is a placeholder"#,
        "#70 Fire.Rating has no value",
        r#"#80 Fire.Rating is "EI-30"; it differs from "EI 30" only in punctuation or spaces"#,
    ];
    assert_eq!(messages(&report), expected);
}

#[test]
fn numbers_are_in_si_and_like_failures_are_grouped() {
    let walls = [(10, 240.0001), (20, 100.0), (30, 115.0)]
        .map(|(id, width)| wall(id, "A", &[("Width", &format!("IFCLENGTHMEASURE({width:?})"))]));
    let width = |value| of_walls(&property("dataType='IFCLENGTHMEASURE'", "A", "Width", value));
    let report = check(&model(&walls.concat()), &[width("0.24"), width("100")]);
    let groups = |index: usize| {
        report.verdicts()[index].groups().iter().map(|it| (it.failures().len(), it.summary())).collect::<Vec<_>>()
    };
    assert_eq!(groups(0), [(2, "it has another value".to_owned())]);
    assert_eq!(groups(1)[1].1, "A.Width is 0.1 m; it would fit in the model's unit, but an IDS's numbers are in SI");
}

#[test]
fn cardinalities_of_facets() {
    let walls = [
        wall(10, "A", &[("P", "IFCLABEL('x')")]),
        wall(20, "A", &[("P", "$")]),
        wall(30, "B", &[("P", "IFCLABEL('y')")]),
    ];
    let model = model(&walls.concat());
    for (cardinality, set, value, failing) in [
        ("required", "A", "", &[20, 30][..]),
        ("optional", "A", "y", &[10]),
        ("prohibited", "A", "", &[10]),
        ("prohibited", "pattern=.+", "y", &[30]),
    ] {
        let report = check(&model, &[of_walls(&property(&format!("cardinality='{cardinality}'"), set, "P", value))]);
        assert!(report.verdicts()[0].failures().map(|it| it.id()).eq(failing.iter().copied()), "{cardinality} {set}");
    }
}

#[test]
fn a_prohibition_that_only_some_properties_meet_passes_with_a_warning() {
    let model = model(&wall(10, "A", &[("P", "IFCLABEL('x')"), ("Q", "IFCLABEL('y')")]));
    let mut diagnostics = Diagnostics::new();
    let checker = checker(&[of_walls(&property("cardinality='prohibited'", "A", "pattern=.", "x"))]);
    assert!(checker.check(&model, &mut diagnostics).passed());
    assert!(
        diagnostics
            .iter()
            .any(|warning| warning.message().starts_with("S: A.P or another property that matches is on 1 element"))
    );
}

#[test]
fn materials_classifications_and_wholes() {
    let model = model(
        "#10=IFCBUILDINGSTOREY(GUID,$,'Ground',$,$,$,$,$,$,$); #11=IFCSPACE(GUID,$,'Hall',$,$,$,$,$,$,$,$);
        #12=IFCRELAGGREGATES(GUID,$,$,$,#10,(#11));
        #20=IFCWALL(GUID,$,$,$,$,$,$,$,$); #21=IFCRELCONTAINEDINSPATIALSTRUCTURE(GUID,$,$,$,(#20),#11);
        #22=IFCWALLTYPE(GUID,$,$,$,$,$,$,$,$,.SHEAR.); #23=IFCRELDEFINESBYTYPE(GUID,$,$,$,(#20),#22);
        #30=IFCMATERIAL('C30',$,'Concrete'); #31=IFCRELASSOCIATESMATERIAL(GUID,$,$,$,(#22),#30);
        #40=IFCCLASSIFICATION($,$,$,'Uniclass',$,$,$); #41=IFCCLASSIFICATIONREFERENCE($,'EF_25',$,#40,$,$);
        #42=IFCCLASSIFICATIONREFERENCE($,'EF_25_10',$,#41,$,$); #43=IFCRELASSOCIATESCLASSIFICATION(GUID,$,$,$,(#20),#42);",
    );
    let storey = entity("IFCBUILDINGSTOREY");
    let met = [
        facet("entity", &[("name", "IFCWALL"), ("predefinedType", "SHEAR")]),
        facet("material", &[("value", "Concrete")]),
        facet("classification", &[("value", "EF_25"), ("system", "Uniclass")]),
        format!("<partOf>{storey}</partOf>"),
    ];
    assert!(check(&model, &[of_walls(&met.concat())]).passed());
    let unmet = [
        facet("material", &[("value", "concrete")]),
        facet("classification", &[("value", "EF_25"), ("system", "OmniClass")]),
        format!("<partOf relation='IFCRELCONTAINEDINSPATIALSTRUCTURE'>{storey}</partOf>"),
    ];
    let expected = [
        r#"#20 its materials are "C30", "Concrete"; it differs from "concrete" only in letter case or spaces"#,
        r#"#20 it is classified as "EF_25_10" in "Uniclass"; the code is in another system"#,
        r#"#20 it belongs to IfcSpace "Hall"; it belongs to IfcBuildingStorey "Ground" through another relationship"#,
    ];
    assert_eq!(messages(&check(&model, &[of_walls(&unmet.concat())])), expected);
}

#[test]
fn an_occurrence_of_ifc2x3_goes_by_its_type() {
    let model = Model::from_bytes(
        "ISO-10303-21; HEADER; FILE_SCHEMA(('IFC2X3')); ENDSEC; DATA;
        #1=IFCFLOWTERMINAL('1',$,$,$,$,$,$,$); #2=IFCFLOWTERMINAL('2',$,$,$,$,$,$,$);
        #3=IFCAIRTERMINALTYPE('3',$,$,$,$,$,$,$,$,.GRILLE.); #4=IFCRELDEFINESBYTYPE('4',$,$,$,(#2),#3);
        ENDSEC; END-ISO-10303-21;",
    );
    let named = |entity: String| specification(&entity, &facet("attribute", &[("name", "Name")]));
    let grilles = facet("entity", &[("name", "IFCAIRTERMINAL"), ("predefinedType", "GRILLE")]);
    let report = check(&model.unwrap(), &[named(grilles), named(entity("pattern=IFC.*TERMINAL"))]);
    assert_eq!(messages(&report), ["#2 Name has no value", "#1 Name has no value", "#2 Name has no value"]);
}

#[test]
fn what_was_not_checked_never_passes() {
    let model = model(&[wall(10, "A", &[("P", "IFCLABEL('x')")]), wall(20, "A", &[("P", "#999")])].concat());
    let report = check(
        &model,
        &[
            specification(&entity("IFCWAL"), ""),
            of_walls(&property("cardinality='optional'", "A", "Q", "pattern=(?!a)")),
            specification(&property("", "A", "P", "x"), ""),
            specification(
                &entity("IfcWall"),
                &facet("attribute", &[("name", "Name"), ("value", "pattern=^(?:Wall)$")]),
            ),
        ],
    );
    let verdicts: Vec<_> = report.verdicts().iter().map(|it| (it.status(), it.applicable(), it.failed())).collect();
    assert_eq!(verdicts, [(Status::Fail, 0, 0), (Status::Fail, 2, 2), (Status::Fail, 2, 1), (Status::Pass, 2, 0)]);
    assert_eq!(report.verdicts()[0].faults(), [r#"line 2: unknown entity "IFCWAL"; did you mean IfcWall?"#]);
    assert!(report.verdicts().iter().flat_map(|it| it.failures()).all(|it| it.cause() == Cause::Unchecked));
}

#[test]
fn cardinalities_of_specifications() {
    let model = model("#10=IFCWALLSTANDARDCASE(GUID,$,$,$,$,$,$,$,$); #11=IFCSLAB(GUID,$,$,$,$,$,$,$,$);");
    let occurring = |name, occurs| specification(&entity(name), "").replace("minOccurs='0'", occurs);
    let specifications = [
        occurring("IFCWALL", "minOccurs='0'"),
        occurring("IFCWALL", ""),
        occurring("IFCSLAB", "maxOccurs='0'"),
        occurring("IFCSLAB", ""),
    ];
    let report = check(&model, &specifications);
    let statuses: Vec<_> = report.verdicts().iter().map(|verdict| verdict.status().name()).collect();
    assert_eq!(statuses, ["pass", "fail", "fail", "pass"]);
    let note = "it applies to nothing: the model has 1 IfcWallStandardCase, but an IDS does not include subtypes";
    assert_eq!(report.verdicts()[0].note(), Some(note));

    let narrowed = checker(&specifications).check_elements(&model, &[], &mut Diagnostics::new());
    let statuses: Vec<_> = narrowed.verdicts().iter().map(|verdict| verdict.status().name()).collect();
    assert_eq!(statuses, ["pass", "fail", "pass", "pass"]);
}

#[test]
fn the_json_has_each_specification_and_failure() {
    let tag = facet("attribute instructions='Ask &quot;Ann&quot;'", &[("name", "Tag")]);
    let report = check(&Model::from_bytes(PLANT).unwrap(), &[specification(&entity("IFCCHILLER"), &tag), of_walls("")]);
    let json = json!({"specifications": report});
    let chillers = json!({
        "name": "S", "status": "fail", "applicable": 1, "failed": 1, "ids": "a.ids", "line": 2,
        "applicability": "IfcChiller",
        "failures": [{
            "guid": "1tWuOhdL5$pzZ1Jv9LmdAK", "id": 48, "entity": "IfcChiller", "name": "Chiller 1", "storey": "Roof",
            "requirement": "Tag must have a value", "message": "Tag has no value", "cause": "empty",
            "instructions": "Ask \"Ann\"",
        }],
    });
    assert_eq!((&json["specifications"][0], &json["specifications"][1]["failures"]), (&chillers, &json!([])));
}

#[test]
fn a_file_that_is_no_ids_is_refused() {
    for (text, cause) in [
        ("<ids>\n<specifications>", "a: line 2: the file ends inside an element"),
        (PLANT, "a: this is a model, and no IDS"),
        ("", "a: the file is empty"),
    ] {
        let error = Checker::new().add_file("a", text.as_bytes(), &mut Diagnostics::new()).unwrap_err();
        assert_eq!((error.kind(), error.to_string().as_str()), (ErrorKind::Input, cause));
    }
    let error = Checker::new().add_file("a.ids", b"\n<html/>", &mut Diagnostics::new()).unwrap_err();
    assert_eq!(error.to_string(), "a.ids: line 2: this is no IDS: it starts with <html>, and not with <ids>");
}
