use psets::ids::{Cause, Checker, Status};
use psets::{Diagnostics, ErrorKind, Model};
use serde_json::json;

use super::{check, checker, entity, facet, messages, of_walls, property, specification, wall};
use crate::common::{PLANT, model, set};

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
        ("prohibited", "A", "", &[10, 20]),
        ("prohibited", "pattern=.+", "y", &[30]),
    ] {
        let report = check(&model, &[of_walls(&property(&format!("cardinality='{cardinality}'"), set, "P", value))]);
        assert!(report.verdicts()[0].failures().map(|it| it.id()).eq(failing.iter().copied()), "{cardinality} {set}");
    }
}

#[test]
fn one_set_of_those_that_a_pattern_names_is_enough_to_be_prohibited_or_chosen() {
    let model =
        model(&(wall(10, "A", &[("Price", "IFCLABEL('9')")]) + &set(30, "#10", "B", &[("Q", "IFCLABEL('y')")])));
    let priced = |attributes| property(attributes, "pattern=.*", "Price", "");
    let banned = specification(&priced(""), "").replace("minOccurs='0'", "maxOccurs='0'");
    let report = check(&model, &[of_walls(&priced("cardinality='prohibited'")), banned]);
    assert_eq!(messages(&report), [r#"#10 A.Price is "9""#, "#10 the model has this one"]);
}

#[test]
fn all_values_must_lie_within_limits_and_one_must_be_listed() {
    for (record, limit, passes) in [
        ("LISTVALUE('P',$,(IFCREAL(3.),IFCREAL(1.)),$)", "minInclusive=2", false),
        ("LISTVALUE('P',$,(IFCREAL(3.),IFCREAL(2.)),$)", "minInclusive=2", true),
        ("LISTVALUE('P',$,(IFCREAL(3.),IFCREAL(1.)),$)", "1", true),
        ("BOUNDEDVALUE('P',$,$,IFCREAL(3.),$,$)", "minInclusive=2", true),
        ("BOUNDEDVALUE('P',$,IFCREAL(4.),$,$,$)", "minInclusive=2", false),
        ("BOUNDEDVALUE('P',$,IFCREAL(4.),IFCREAL(1.),$,IFCREAL(3.))", "minInclusive=2", false),
        ("BOUNDEDVALUE('P',$,$,IFCREAL(3.),$,$)", "maxInclusive=5", false),
    ] {
        let records = wall(10, "A", &[("P", "$")]).replace("SINGLEVALUE('P',$,$,$)", record);
        let report = check(&model(&records), &[of_walls(&property("dataType='IFCREAL'", "A", "P", limit))]);
        assert_eq!(report.passed(), passes, "{record} {limit}");
    }
}

#[test]
fn each_of_two_values_of_one_name_is_judged() {
    let model = model(&(wall(10, "A", &[("P", "IFCLABEL('x')")]) + &set(30, "#10", "A", &[("P", "IFCLABEL('y')")])));
    for value in ["x", "y"] {
        let report = check(
            &model,
            &[of_walls(&property("", "A", "P", value)), specification(&property("", "A", "P", value), "")],
        );
        let causes: Vec<_> = report.verdicts().iter().flat_map(|it| it.failures()).map(|it| it.cause()).collect();
        assert_eq!(causes, [Cause::WrongValue, Cause::Unchecked]);
    }
}

#[test]
fn a_misspelt_standard_name_makes_no_pass() {
    let model = model(&wall(10, "Pset_WallCommon", &[("IsExternal", "IFCBOOLEAN(.T.)")]));
    let chosen_by = |set, name| specification(&(entity("IFCWALL") + &property("", set, name, "")), &entity("IFCWALL"));
    let banned = |name| of_walls(&property("cardinality='prohibited'", "Pset_WallCommon", name, ""));
    let specifications = [
        chosen_by("Pset_WallComon", "IsExternal"),
        banned("IsExtrnal"),
        chosen_by("Pset_WallCommon", "FireRating"),
        banned("FireRating"),
    ];
    let report = check(&model, &specifications);
    assert_eq!(report.verdicts().iter().map(|it| it.faults().len()).collect::<Vec<_>>(), [1, 1, 0, 0]);
    assert_eq!(report.to_string(), "meets 1 of 3 specifications; 1 more applies to nothing");
}

#[test]
fn a_near_miss_offers_its_repair() {
    let coded = "#40=IFCCLASSIFICATION($,$,$,'NL/SfB',$,$,$); #41=IFCCLASSIFICATIONREFERENCE($,'21',$,#40,$,$);
        #42=IFCRELASSOCIATESCLASSIFICATION(GUID,$,$,$,(#10),#41);";
    let code = |system| facet("classification", &[("value", "21"), ("system", system)]);
    let demands = [property("", "A", "p", ""), property("", "B", "P", ""), code("NL-SfB"), code("NL-SfB tabel 1")];
    let report = check(&model(&(wall(10, "A", &[("P", "IFCLABEL('x')")]) + coded)), &[of_walls(&demands.concat())]);
    let offers: Vec<_> =
        report.verdicts()[0].failures().map(|it| it.near_miss().unwrap().offer().unwrap().to_string()).collect();
    let (automatic, renamed) =
        ("It can be fixed automatically.", r#"Renaming the system "NL/SfB" to "NL-SfB tabel 1" mends it."#);
    assert_eq!(offers, [automatic, "A map can move A.P to B.P.", automatic, renamed]);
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
        "applicability": "IfcChiller", "requirements": [{"text": "Tag must have a value", "passed": 0}],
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
