//! `psets table`, and the flags that select elements.

use serde_json::json;

use crate::common::{PLANT, Scratch, psets};

const COTTAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/cottage.ifc");

#[test]
fn the_terminal_shows_units_and_totals() {
    let take_off = ["--entity", "IfcWall", "--group-by", ".Storey", "--sum", "Qto_*.NetVolume"];
    let expected = "\
.Storey       count  Qto_*.NetVolume [m³]
Ground floor      3                    23
Attic             1                     4
Total             4                    27
";
    assert_eq!(psets(["table", COTTAGE].iter().chain(&take_off)).ok(), expected);
}

#[test]
fn each_or_begins_a_group_of_tests() {
    let tests = ["--where", ".Tag ~ W", "--where", ".Storey = Attic", "--or", ".Tag ~ D", "--where", "IsExternal = no"];
    let run = psets(["table", COTTAGE, "--column", ".Name", "--format", "json"].iter().chain(&tests));
    assert_eq!(run.json(), json!([{".Name": "Gable"}, {".Name": "Kitchen door"}]));
}

#[test]
fn a_total_over_several_models_reads_each_file_once() {
    let run =
        psets(["table", COTTAGE, PLANT, COTTAGE, "--entity", "IfcWall", "--sum", "NetSideArea", "--format", "json"]);
    assert_eq!(run.json(), json!([{"count": 6, "NetSideArea": 93.5, "missing NetSideArea": 1}]));
}

#[test]
fn a_total_without_one_of_its_models_is_printed_only_on_request() {
    let count = ["table", COTTAGE, "no such.ifc", "--entity", "IfcWall", "--group-by", ".Entity", "--format", "csv"];
    let run = psets(count);
    assert_eq!(run.stdout, "");
    assert!(run.refused().contains("so there is no whole result; --keep-going"));
    let run = psets(count.iter().chain(&["--keep-going"]));
    assert_eq!(run.stdout, ".Entity,count\r\nIfcWall,4\r\n");
    assert!(run.refused().contains("1 of 2 files could not be read"));
}

#[test]
fn an_unknown_field_or_operator_is_refused() {
    assert!(psets(["table", COTTAGE, "--column", ".Matrial"]).refused().contains("did you mean .Material?"));
    assert!(psets(["table", COTTAGE, "--where", ".Name =~ a"]).refused().contains("=~ is no operator"));
}

#[test]
fn the_outputs_extension_chooses_the_format() {
    let scratch = Scratch::new();
    let start = |name: &str, flags: &[&str]| {
        psets(["table", COTTAGE, "-o", &scratch.path(name)].iter().chain(flags)).ok();
        std::fs::read(scratch.path(name)).unwrap()[..2].to_vec()
    };
    assert_eq!([start("doors.XLSX", &[]), start("doors.csv", &["--format", "json"])], [b"PK", b"[\n"]);
    for misnamed in [["doors.xlsx", "csv"], ["doors.toml", "csv"]] {
        let run = psets(["table", COTTAGE, "-o", &scratch.path(misnamed[0]), "--format", misnamed[1]]);
        assert!(run.refused().contains("would hold csv, which its extension does not promise"));
    }
}

#[test]
fn a_test_in_the_syntax_of_another_tool_is_refused() {
    for (test, advice) in [
        (".Name = *door", "write FIELD ~ TEXT"),
        (".Tag = D1 and .Name = Gable", "each on its own"),
        (".Name in Gable, North wall", "FIELD in A; B"),
    ] {
        let said = psets(["table", COTTAGE, "--where", test]).refused();
        assert!(said.contains(advice), "{test}: {said}");
    }
}

#[test]
fn a_total_that_lacks_a_value_says_so_in_the_table() {
    let shown = psets(["table", COTTAGE, "--entity", "IfcElement", "--column", ".Tag", "--column", "NetVolume"]);
    let last: Vec<_> = shown.stdout.lines().rev().take(2).map(|it| it.split_whitespace().collect::<Vec<_>>()).collect();
    assert_eq!(last, [vec!["2", "missing"], vec!["Partial", "total", "43"]]);
}

#[test]
fn a_column_without_a_title_has_its_property_s_label() {
    let columns = ["--column", "IsExternal", "--column", "Outer = {IsExternal}", "--lang", "de", "--format", "html"];
    let page = psets(["table", COTTAGE, "--entity", "IfcWall"].iter().chain(&columns)).stdout;
    assert!(page.contains("<th>Außenbauteil</th><th>Outer</th>") && page.contains("<td>Ja</td>"), "{page}");
    assert!(page.contains("<dd>Cottage</dd>\n<dt>Model</dt><dd>cottage.ifc</dd>") && page.contains("<dd>IfcWall</dd>"));
}

#[test]
fn the_example_jobs_run() {
    for (job, last_row) in [
        ("door-schedule", "Ground floor,Kitchen door,,Kitchen,850,2100,false,"),
        ("room-schedule", "Attic,1.1,Bedroom,,22.25"),
        ("take-off", "Attic,Mineral wool,1,1.2"),
        ("carbon", "Plasterboard,1,0.25,60"),
        ("asset-register", "Ground floor,,Front door,,,,,,,30LwVSdLXOhOLY04StIoc3"),
    ] {
        let (scratch, file) = (Scratch::new(), COTTAGE.replace("cottage.ifc", &format!("{job}.toml")));
        let run = psets(["run", &file, "-o", &scratch.path("t.csv")]);
        let written = std::fs::read_to_string(scratch.path("t.csv")).expect(&run.stderr);
        assert_eq!(written.lines().last(), Some(last_row), "{job}");
    }
}
