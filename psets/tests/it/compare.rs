//! Comparing models by their elements.

use psets::compare::Comparison;
use psets::query::Selection;
use psets::{Diagnostics, Model};

use crate::common::{COTTAGE, model, set};

/// A line for each element that differs, and what was said.
fn compare(comparison: &Comparison, newer: &str) -> (Vec<String>, String) {
    let (older, newer) = (Model::from_bytes(COTTAGE).unwrap(), Model::from_bytes(newer).unwrap());
    let mut diagnostics = Diagnostics::new();
    let revision = comparison.elements(&older, &newer, &mut diagnostics).unwrap();
    let lines = revision.changes().iter().map(|change| {
        let fields = change.fields().iter().map(|it| format!(" {}: {}", it.field(), it.texts().join(" -> ")));
        format!("{} #{}{}", change.status().name(), change.element().id(), fields.collect::<String>())
    });
    (lines.collect(), diagnostics.iter().map(ToString::to_string).collect())
}

#[test]
fn each_sort_of_change_is_one_field() {
    for (old, new, expected) in [
        ("'Front door'", "'Entrance'", vec!["changed #75 .Name: Front door -> Entrance"]),
        ("2100.,850.", "2100.,900.", vec!["changed #79 .OverallWidth: 850 mm -> 900 mm"]),
        ("(#58),#8)", "(#58),#7)", vec!["changed #58 .Storey: Attic -> Ground floor"]),
        ("(#79),#11)", "(#79),#15)", vec!["changed #79 .Container: 0.1 -> 0.2"]),
        ("(#70),#29)", "(#70),#31)", vec!["changed #70 .Material: Concrete -> Timber"]),
        ("(#38,#46),#91", "(#38,#46,#70),#91", vec!["changed #70 .Classification[Uniclass]:  -> EF_25_10"]),
        (".BASESLAB.", ".FLOOR.", vec!["changed #70 .PredefinedType: BASESLAB -> FLOOR"]),
        ("(#11,#15),$,#25", "(#11),$,#25", vec!["changed #15 .Group: Day rooms -> "]),
        (
            "IFCLABEL('EI 30')",
            "IFCTEXT('EI 30')",
            vec!["changed #75 Pset_DoorCommon.FireRating: EI 30 (single IfcLabel) -> EI 30 (single IfcText)"],
        ),
        ("3o4SpE_SbLGQwKv2o7I4eC", "3o4SpE_SbLGQwKv2o7I4eD", vec!["added #70", "removed #70"]),
        ("'Cottage'", "'Cottage'", vec![]),
    ] {
        assert!(COTTAGE.contains(old), "{old}");
        assert_eq!(compare(&Comparison::new(), &COTTAGE.replace(old, new)).0, expected);
    }
    let (lines, _) = compare(&Comparison::new(), &COTTAGE.replace("(#31,75.", "(#31,100."));
    assert!(
        lines.len() == 2 && lines.iter().all(|line| line.contains(".Layers") && !line.contains(".Material")),
        "{lines:?}"
    );
}

#[test]
fn another_unit_is_no_change() {
    let mut metres = COTTAGE.replace(".MILLI.", "$");
    for number in ["2800.", "2100.", "1000.", "850.", "180.", "120.", "100.", "75.", "12.5"] {
        metres = metres.replace(&format!(",{number}"), &format!(",{number}E-3"));
    }
    assert_eq!(compare(&Comparison::new(), &metres).0, [""; 0]);
}

#[test]
fn a_key_pairs_elements_whose_globalids_have_changed() {
    let renew = |line: &str| match line.split_once("('") {
        Some((start, rest)) if rest.find('\'') == Some(22) => {
            format!("{start}('{}\n", rest[..22].to_lowercase() + &rest[22..])
        }
        _ => format!("{line}\n"),
    };
    let exported: String = COTTAGE.replace("'Gable'", "'East gable'").lines().map(renew).collect();
    let (lines, said) = compare(&Comparison::new(), &exported);
    assert!(lines.len() > 30 && said.contains("the option `key`"), "{said}");

    let by_tag = Comparison::new().with_key(".Tag".parse().unwrap());
    let (lines, said) = compare(&by_tag, &exported);
    assert_eq!(lines, ["changed #58 .Name: Gable -> East gable"]);
    // The two openings have no tag and no name.
    assert!(said.contains("2 by what they hold"), "{said}");
    assert!(said.starts_with("7 elements paired by .Tag"), "{said}");

    let (older, newer) = (Model::from_bytes(COTTAGE).unwrap(), Model::from_bytes(exported).unwrap());
    let keyless = Comparison::new().with_key("Tag".parse().unwrap());
    let error = keyless.elements(&older, &newer, &mut Diagnostics::new()).unwrap_err();
    assert!(error.to_string().ends_with("has the key Tag; did you mean .Tag, with a dot?"), "{error}");
}

#[test]
fn an_element_is_compared_if_either_model_selects_it() {
    let attic = Comparison::new().with_selection(Selection::new().and(".Storey = Attic".parse().unwrap()));
    let newer = COTTAGE.replace("(#58),#8)", "(#58),#7)").replace("'Front door'", "'Entrance'");
    assert_eq!(compare(&attic, &newer).0, ["changed #58 .Storey: Attic -> Ground floor"]);
}

#[test]
fn a_comparison_of_properties_tells_of_the_rest() {
    let (older, newer) = (COTTAGE.to_owned(), COTTAGE.replace("'Front door'", "'Entrance'"));
    let [older, newer] = [older, newer].map(|text| Model::from_bytes(text).unwrap());
    let mut diagnostics = Diagnostics::new();
    assert!(Comparison::new().properties(&older, &newer, &mut diagnostics).unwrap().as_slice().is_empty());
    assert!(
        diagnostics.take()[0].message().starts_with("1 element added, removed, or changed in more than properties")
    );
    Comparison::new().properties(&older, &older, &mut diagnostics).unwrap();
    assert!(diagnostics.is_empty());
}

#[test]
fn what_reads_alike_is_told_apart_by_a_detail() {
    let records = "#10=IFCWALL(GUID,$,$,$,$,$,$,$,$); #11=IFCBUILDINGSTOREY('a',$,'G',$,$,$,$,$,$,$); #12=IFCBUILDINGSTOREY('b',$,'G',$,$,$,$,$,$,$);
        #13=IFCRELCONTAINEDINSPATIALSTRUCTURE(GUID,$,$,$,(#10),#11); #30=IFCMATERIAL('Steel',$,$);
        #32=IFCMATERIALCONSTITUENT('A',$,#30,0.1,$); #34=IFCMATERIALCONSTITUENTSET($,$,(#32)); #35=IFCRELASSOCIATESMATERIAL(GUID,$,$,$,(#10),#34);";
    for (old, new, expected) in [("(#10),#11", "(#10),#12", "G (b)"), ("0.1", "0.4", "Fraction 0.4)")] {
        let (older, newer) = (model(records), model(&records.replace(old, new)));
        let revision = Comparison::new().elements(&older, &newer, &mut Diagnostics::new()).unwrap();
        let [change] = revision.changes() else { panic!("{revision}") };
        assert!(change.fields()[0].texts()[1].ends_with(expected), "{:?}", change.fields()[0].texts());
    }
}

#[test]
fn the_totals_say_what_they_lack_and_have_no_openings() {
    let wall = |id: u64, entity: &str, volume: &str| {
        let volume = if volume.is_empty() {
            String::new()
        } else {
            set(id * 10, &format!("#{id}"), "Q", &[("NetVolume", &format!("IFCVOLUMEMEASURE({volume})"))])
        };
        format!("#{id}={entity}('{id:1>22}',$,$,$,$,$,$,$,$); {volume}")
    };
    let newer = [
        wall(10, "IFCWALL", "2.5"),
        wall(11, "IFCWALL", "1."),
        wall(12, "IFCWALL", ""),
        wall(13, "IFCOPENINGELEMENT", "9."),
    ];
    let (older, newer) = (model(&wall(10, "IFCWALL", "2.")), model(&newer.concat()));
    let totals = Comparison::new().elements(&older, &newer, &mut Diagnostics::new()).unwrap().totals();
    let volume = serde_json::json!({"name": "NetVolume", "sum": [2.0, 3.5], "lacking": [0, 1]});
    let expected = serde_json::json!([{"storey": null, "entity": "IfcWall", "type": null, "count": [1, 3], "area": null, "volume": volume}]);
    assert_eq!(serde_json::json!(totals), expected);
}
