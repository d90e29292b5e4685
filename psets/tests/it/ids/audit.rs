use psets::Diagnostics;

use super::{checker, entity, facet, of_walls, property, specification};
use crate::common::model;

#[test]
fn the_audit_tells_each_mistake_with_its_line() {
    let audit = checker(&[
        of_walls(&property("dataType='IFCLABEL'", "Pset_WallCommon", "FireRating", "EI 30")),
        of_walls(&property("", "Pset_WallCommon", "FireRatting", "")),
        of_walls(&property("dataType='IFCLABEL'", "Pset_WallCommon", "IsExternal", "")),
        of_walls(&property("dataType='IFCBOOLEAN'", "A", "B", "TRUE")),
        of_walls(&facet("attribute", &[("name", "Descripton")])),
        of_walls(&entity("IFCSLAB")),
        of_walls(&property("", "A ", "B", "")),
    ])
    .audit();
    let findings: Vec<_> = audit.findings().iter().map(|it| format!("{:?} {it}", it.level())).collect();
    let expected = [
        r#"Error a.ids: line 3: S: the standard's Pset_WallCommon has no property "FireRatting"; did you mean FireRating?"#,
        "Error a.ids: line 4: S: the standard's Pset_WallCommon.IsExternal is an IfcBoolean, and no IfcLabel",
        r#"Error a.ids: line 5: S: "TRUE" is no xs:boolean; write true or false, in lower case"#,
        r#"Error a.ids: line 6: S: no attribute of IFC is "Descripton"; did you mean Description?"#,
        "Error a.ids: line 7: S: an IfcWall can never be an IfcSlab",
        r#"Warning a.ids: line 8: S: "A " has spaces around it, which a model must have too"#,
    ];
    assert_eq!(findings, expected);
    assert!(audit.has_errors());
}

#[test]
fn an_attribute_that_the_models_release_lacks_is_a_warning_and_absent() {
    let identified =
        specification(&entity("IFCPERSON"), &facet("attribute", &[("name", "Id")])).replace("IFC4", "IFC2X3 IFC4");
    let mut diagnostics = Diagnostics::new();
    let report = checker(&[identified]).check(&model("#10=IFCPERSON('7',$,$,$,$,$,$,$);"), &mut diagnostics);
    assert_eq!(report.verdicts()[0].failed(), 1);
    let warnings: Vec<_> = diagnostics.iter().map(ToString::to_string).collect();
    assert_eq!(warnings, [r#"a.ids: line 2: S: in IFC4 its entities lack "Id", so it counts as absent"#]);
}

#[test]
fn limits_that_leave_no_value_are_an_error() {
    let findings = |upper: &str| {
        let limits =
            format!("<xs:restriction base='xs:double'><xs:minInclusive value='2'/><xs:{upper}/></xs:restriction>");
        let value = format!("<value>{limits}</value></property>");
        let audit =
            checker(&[of_walls(&property("dataType='IFCREAL'", "A", "B", "").replace("</property>", &value))]).audit();
        audit.findings().iter().map(ToString::to_string).collect::<Vec<_>>()
    };
    assert_eq!(findings("maxInclusive value='1'"), ["a.ids: line 2: S: no value can be at least 2 and at most 1"]);
    assert_eq!(findings("maxExclusive value='2'").len(), 1);
    assert!(findings("maxInclusive value='2'").is_empty());
}

#[test]
fn facets_that_the_standard_does_not_allow_are_errors_of_the_audit_alone() {
    let contained = format!(
        "<partOf relation='IFCRELCONTAINEDINSPATIALSTRUCTURE' cardinality='optional'>{}</partOf>",
        entity("IFCSPACE")
    );
    for (requirement, cause) in [
        (property("", "A", "B", "x"), "needs a data type"),
        (property("cardinality='optional'", "A", "B", ""), "needs a data type"),
        (property("cardinality='prohibited' dataType='IFCLABEL'", "A", "B", ""), "only a whole property"),
        (facet("material cardinality='optional'", &[]), "asks for nothing"),
        (property("", "Pset_DoorCommon", "FireRating", ""), "is not for an IfcWall"),
        (contained, "cannot be optional"),
        (String::new(), "has no requirement"),
    ] {
        let (checker, mut said) = (checker(&[of_walls(&requirement)]), Diagnostics::new());
        let audit = checker.audit();
        assert!(audit.has_errors() && audit.findings().iter().any(|it| it.message().contains(cause)), "{audit:?}");
        checker.check(&model(""), &mut said);
        assert!(said.iter().all(|it| !it.message().contains(cause)));
    }
}
