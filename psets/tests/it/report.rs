//! Reports as tables, pages and BCF. `tests/peers/test_reports.py` opens them in a browser and with other readers.

use std::io::{Cursor, Read};

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use psets::check::Check;
use psets::compare::Comparison;
use psets::report::{Report, Topics};
use psets::{Diagnostics, Model};

use crate::common::{COTTAGE, model, set};

const NOON: i64 = 1_800_014_400;

/// The check of this many walls that have a property of this name, which their set does not define.
fn check(walls: u64, name: &str) -> Report {
    let ids: Vec<_> = (100..100 + walls).map(|id| format!("#{id}")).collect();
    let name = psets::ifc::step_string(name);
    let records: String = ids.iter().map(|id| format!("{id}=IFCWALL(GUID,$,{name},$,$,$,$,$,$);")).collect();
    let faulty = set(20, &ids.join(","), "Pset_WallCommon", &[(&name[1..name.len() - 1], "IFCLABEL('x')")]);
    Report::of_findings(&Check::new().run(&model(&(records + &faulty))).unwrap(), "en")
}

fn bcf_entries(report: &Report) -> Vec<(String, String)> {
    let mut bytes = Vec::new();
    report.write_bcf(NOON, &mut bytes).unwrap();
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let count = archive.len();
    let entry = |index| {
        let (mut entry, mut bytes) = (archive.by_index(index).unwrap(), Vec::new());
        entry.read_to_end(&mut bytes).unwrap();
        (String::from_utf8_lossy(entry.name_raw()).into_owned(), String::from_utf8_lossy(&bytes).into_owned())
    };
    (0..count).map(entry).collect()
}

#[test]
fn a_topic_selects_every_element_in_viewpoints_of_a_thousand_and_keeps_its_guid() {
    let entries = bcf_entries(&check(2500, "Colour"));
    let selected =
        entries.iter().filter(|(name, _)| name.ends_with(".bcfv")).map(|(_, it)| it.matches("IfcGuid").count());
    assert_eq!(selected.collect::<Vec<_>>(), [1000, 1000, 500]);
    let (name, markup) = entries.last().unwrap();
    assert!(markup.contains("<CreationDate>2027-01-15T12:00:00Z") && markup.matches("<Viewpoints ").count() == 3);
    assert_eq!(&bcf_entries(&check(1, "Colour")).last().unwrap().0, name);
    assert_ne!(&bcf_entries(&check(1, "Shade")).last().unwrap().0, name);
}

#[test]
fn a_comparison_has_a_row_for_each_field_and_for_each_element_that_came_or_went() {
    let newer = COTTAGE.replace("'Gable',$,$,$,$,'W3'", "'East',$,$,$,$,'W5'").replace("3o4SpE_", "3o4SpE$");
    let [older, newer] = [COTTAGE, &newer].map(|text| Model::from_named_bytes("b.ifc", text).unwrap());
    let mut report =
        Report::of_revision(&Comparison::new().elements(&older, &newer, &mut Diagnostics::new()).unwrap(), "en");
    let lines = |table: psets::table::Table| {
        table
            .rows()
            .iter()
            .map(|row| row.iter().map(ToString::to_string).collect::<Vec<_>>().join("|"))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        lines(report.table()),
        [
            "b.ifc|added|3o4SpE$SbLGQwKv2o7I4eC|70|IfcSlab|Floor slab|Ground floor|||",
            "b.ifc|removed|3o4SpE_SbLGQwKv2o7I4eC|70|IfcSlab|Floor slab|Ground floor|||",
            "b.ifc|changed|2boVjptVHQlhAaJ$Fx9RgC|58|IfcWall|East|Attic|.Name|Gable|East",
            "b.ifc|changed|2boVjptVHQlhAaJ$Fx9RgC|58|IfcWall|East|Attic|.Tag|W3|W5",
        ]
    );
    assert_eq!(lines(report.overview())[2], "changed|IfcWall|1|.Name");
    assert!(report.append(check(1, "Colour")).is_err());
}

#[test]
fn the_camera_looks_at_the_elements_and_the_topics_have_their_people() {
    let placed =
        "#5=IFCCARTESIANPOINT((100000.,20000.,3000.)); #6=IFCAXIS2PLACEMENT3D(#5,$,$); #7=IFCLOCALPLACEMENT($,#6);
        #10=IFCWALL(GUID,$,$,$,$,#7,$,$,$);";
    let model = model(&(placed.to_owned() + &set(20, "#10", "Pset_WallCommon", &[("Colour", "IFCLABEL('x')")])));
    let topics =
        Topics { author: Some("a@b.example".into()), assignee: Some("<c>".into()), due: Some("2027-01-31".into()) };
    let entries = bcf_entries(&Report::of_findings(&Check::new().run(&model).unwrap(), "en").with_topics(topics));
    let numbers: Vec<f64> = entries[1].1.split(['<', '>']).filter_map(|text| text.parse().ok()).collect();
    let distance = (100.0 - numbers[0]) / numbers[3];
    assert!(distance > 1.0, "{numbers:?}");
    assert!(
        [(1, 20.0), (2, 3.0)].iter().all(|(at, aim)| (numbers[*at] + distance * numbers[at + 3] - aim).abs() < 1e-3)
    );
    let fields = [
        "<CreationAuthor>a@b.example<",
        "<DueDate>2027-01-31T12:00:00Z<",
        "<AssignedTo>&lt;c&gt;<",
        "<Snapshot>snapshot.png<",
    ];
    assert!(fields.iter().all(|field| entries[3].1.contains(field)), "{}", entries[3].1);
}

#[test]
fn a_time_that_is_no_date_is_refused() {
    assert!(check(1, "Colour").write_html(i64::MAX, Vec::new()).is_err());
}

proptest! {
    #![proptest_config(Config { cases: 48, rng_seed: RngSeed::Fixed(12), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_name_stays_text(name in "x(</script>|<!--|]]>|&amp;|[<>&\"'{}\\x01\\n\u{FFFF}é𝄞]){1,8}") {
        let (report, mut page) = (check(1, &name), Vec::new());
        report.write_html(NOON, &mut page).unwrap();
        let page = String::from_utf8(page).unwrap();
        let data = page.split_once("id=\"data\">").unwrap().1.split_once('<').unwrap().0;
        let data: serde_json::Value = serde_json::from_str(data).unwrap();
        prop_assert!(data["parts"][0]["cells"].as_array().unwrap().contains(&name.as_str().into()));

        let (markup, plain) = (bcf_entries(&report).pop().unwrap().1, bcf_entries(&check(1, "Colour")).pop().unwrap().1);
        prop_assert_eq!(markup.matches('<').count(), plain.matches('<').count());
        let is_forbidden = markup.contains(['\x01', '\u{FFFF}']);
        prop_assert!(!is_forbidden);
    }
}
