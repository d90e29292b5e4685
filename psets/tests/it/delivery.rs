//! A folder of models, week after week.

use std::fs;

use psets::job::{Job, Runner};
use psets::output::Outcome;
use serde_json::{Value, json};
use tempfile::TempDir;

const RATED: &str = "Set,Property,Type,Entities,Required\nAcme,Fire,Label,IfcWall,yes\n";

struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(TempDir::new().unwrap());
        desk.write("rated.csv", RATED);
        desk
    }

    fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().to_owned()
    }

    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.0.path().join(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    /// A model of these walls, some of which have a rating, and of further records.
    fn model(&self, name: &str, walls: &[u32], rated: &[u32], more: &str) {
        let wall = |id: &u32| format!("#{id}=IFCWALL('{id:022}',$,'Wall {id}',$,$,$,$,$,$);\n");
        let rating = |id: &u32| {
            format!(
                "#{id}1=IFCPROPERTYSINGLEVALUE('Fire',$,IFCLABEL('EI 30'),$); #{id}2=IFCPROPERTYSET('{id:021}2',$,'Acme',$,(#{id}1));
                 #{id}3=IFCRELDEFINESBYPROPERTIES('{id:021}3',$,$,$,(#{id}),#{id}2);\n"
            )
        };
        let records: String = walls.iter().map(wall).chain(rated.iter().map(rating)).collect();
        self.write(
            name,
            &format!("ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;\n{records}{more}ENDSEC;END-ISO-10303-21;"),
        );
    }

    /// Does a job whose files are named relative to the desk, and gives what it prints.
    fn run(&self, options: Value) -> Result<(Outcome, String), psets::Error> {
        let Value::Object(mut options) = options else { panic!("no options") };
        for key in ["models", "ids", "definitions", "since", "output"] {
            let Some(value) = options.get_mut(key) else { continue };
            let paths: Vec<_> = value.as_str().unwrap().split(' ').map(|name| self.path(name)).collect();
            *value = if let [path] = &paths[..] { json!(path) } else { json!(paths) };
        }
        options.entry("job").or_insert("check".into());
        let mut out = Vec::new();
        let outcome = Runner::new().with_time(0).deliver(&Job::from_options(options)?, &mut out, &mut Vec::new())?;
        Ok((outcome, String::from_utf8_lossy(&out).into_owned()))
    }

    fn json(&self, mut options: Value) -> Value {
        options["format"] = "json".into();
        self.run(options).unwrap().1.parse().unwrap()
    }

    /// The text of a file, or of all the entries of an archive.
    fn content(&self, name: &str) -> String {
        let bytes = fs::read(self.path(name)).unwrap();
        let Ok(mut archive) = zip::ZipArchive::new(std::io::Cursor::new(&bytes)) else {
            return String::from_utf8(bytes).unwrap();
        };
        let mut all = Vec::new();
        (0..archive.len()).for_each(|at| _ = std::io::copy(&mut archive.by_index(at).unwrap(), &mut all).unwrap());
        String::from_utf8_lossy(&all).into_owned()
    }

    fn two_weeks() -> Self {
        let desk = Self::new();
        desk.model("week1/a.ifc", &[10, 11, 12], &[], "");
        desk.model("week1/b.ifc", &[20], &[], "");
        desk.model("week1/done.ifc", &[40], &[], "");
        desk.model("week2/a.ifc", &[10, 11, 13], &[10], "");
        desk.model("week2/done.ifc", &[40], &[40], "");
        desk.model("week2/mep/c.ifc", &[30], &[30], "");
        desk.write("week2/steel.ifc", "ISO-10303-21;");
        desk.run(json!({"models": "week1", "ids": "rated.csv", "output": "last.json"})).unwrap();
        desk
    }
}

#[test]
fn a_delivery_is_held_against_the_last() {
    let desk = Desk::two_weeks();
    let report = desk.json(json!({"models": "week2", "ids": "rated.csv", "since": "last.json"}));
    let keys = ["name", "status", "checked", "passed", "fixed", "new", "open", "gone", "first"];
    let rows =
        report["models"].as_array().unwrap().iter().map(|model| keys.map(|key| model[key].to_string()).join(" "));
    let expected = [
        r#""a.ifc" "fail" 3 1 1 1 1 1 null"#,
        r#""done.ifc" "pass" 1 1 1 0 0 0 null"#,
        r#""mep/c.ifc" "pass" 1 1 0 0 0 0 true"#,
        r#""steel.ifc" "unreadable" 0 0 0 0 0 0 null"#,
        r#""b.ifc" "missing" 0 0 0 0 0 0 null"#,
    ];
    assert_eq!(rows.collect::<Vec<_>>(), expected);
    let marks = report["specifications"][0]["failures"].as_array().unwrap().iter().map(|it| it["since"].clone());
    assert_eq!(marks.collect::<Vec<_>>(), ["open", "new"]);
}

#[test]
fn every_report_has_the_caveats_and_no_folder_of_ours() {
    let desk = Desk::two_weeks();
    let folder = desk.0.path().file_name().unwrap().to_str().unwrap();
    for name in ["r.html", "r.xlsx", "r.bcf", "r.csv"] {
        desk.run(json!({"models": "week2", "ids": "rated.csv", "since": "last.json", "output": name})).unwrap();
        let content = desk.content(name);
        assert!(
            ["steel.ifc", "unreadable", "b.ifc", "missing", "fixed"].iter().all(|it| content.contains(it)),
            "{name}"
        );
        assert!(!content.contains(folder), "{name}");
    }
    for name in ["r.html", "r.xlsx", "r.bcf"] {
        desk.run(json!({"models": "week1/a.ifc", "ids": "rated.csv", "where": ".Name ~ ll 12", "output": name}))
            .unwrap();
        assert!(desk.content(name).contains(".Name ~ ll 12"), "{name}");
    }
}

#[test]
fn a_fixed_topic_is_closed_under_its_guid_in_any_language() {
    let desk = Desk::two_weeks();
    desk.run(json!({"models": "week1/done.ifc", "ids": "rated.csv", "output": "1.bcf"})).unwrap();
    desk.run(
        json!({"models": "week2/done.ifc", "ids": "rated.csv", "since": "last.json", "lang": "de", "output": "2.bcf"}),
    )
    .unwrap();
    let topic = |name| desk.content(name).lines().find(|line| line.contains("<Topic ")).unwrap().to_owned();
    assert_eq!(topic("2.bcf"), topic("1.bcf").replace("Open", "Closed"));
    assert!(desk.content("2.bcf").contains("Acme.Fire (IfcLabel) ist erforderlich"));
}

#[test]
fn what_cannot_be_compared_or_checks_nothing_is_refused() {
    let desk = Desk::two_weeks();
    desk.write("other.csv", &RATED.replace("Fire", "Maker"));
    desk.write(
        "stricter.csv",
        "Set,Property,Type,Entities,Values\nPset_WallCommon,FireRating,Label,IfcWall,EI 60|EI 90\n",
    );
    for (mut options, cause) in [
        (json!({"ids": "other.csv", "since": "last.json"}), "last.json: this is a result of other requirements"),
        (json!({"ids": "rated.csv", "since": "last.json", "entity": "IfcWall"}), "another selection"),
        (json!({"ids": "rated.csv", "since": "rated.csv"}), "this is not the JSON of a check"),
        (json!({"since": "last.json"}), "name them with the option `ids`"),
        (json!({"ids": "rated.csv", "phase": "Design"}), "no row has the phase"),
        (json!({"ids": "rated.csv", "entity": "IfcDoor"}), "nothing was checked"),
        (json!({"entity": "IfcDoor"}), "nothing was checked"),
        (json!({"definitions": "stricter.csv"}), "demands more than the standard's set"),
        (json!({"due": "31.1.2027"}), "write it as 2027-01-31"),
        (json!({"each": true, "output": "r.html"}), "needs a folder"),
    ] {
        options["models"] = "week1".into();
        let error = desk.run(options).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn each_party_hears_only_of_its_own_model() {
    let desk = Desk::two_weeks();
    desk.run(json!({"models": "week2", "ids": "rated.csv", "each": true, "format": "html", "output": "out"})).unwrap();
    assert!(desk.content("out/a.html").contains("Wall 13") && !desk.content("out/mep/c.html").contains("Wall 13"));
    assert!(
        desk.content("out/steel.html").contains(r#""status":"unreadable""#)
            && !desk.content("out/a.html").contains("steel")
    );

    desk.model("week1/a.ifczip", &[50], &[], "");
    desk.run(json!({"job": "read", "models": "week1", "ids": "rated.csv", "each": true, "format": "csv", "output": "sheets"})).unwrap();
    assert!(
        ["a.ifc.csv", "a.ifczip.csv", "b.csv"]
            .iter()
            .all(|name| desk.content(&format!("sheets/{name}")).contains("Acme.Fire"))
    );
}

#[test]
fn models_are_held_against_each_other_and_the_ids_in_one_run() {
    let desk = Desk::new();
    let storey = |name, elevation| format!("#5=IFCBUILDINGSTOREY('{:022}',$,'{name}',$,$,$,$,$,$,{elevation});", 5);
    desk.model("week/a.ifc", &[10, 11], &[10, 11], &storey("First", "3.2"));
    desk.model("week/b.ifc", &[11, 12], &[11], &storey("First", "3."));
    desk.model("week/c.ifc", &[], &[], &storey("First", "3.0004"));
    let report = desk.json(json!({"models": "week", "ids": "rated.csv", "standard": true, "deny": "storey-mismatch"}));
    let findings = report["findings"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| format!("{} {}", it["id"], it["message"].as_str().unwrap()));
    let expected = [
        "11 b.ifc has an element with this GlobalId too",
        r#"5 it is "First" at 3.2 m, and b.ifc has "First" at 3 m"#,
        "11 a.ifc has an element with this GlobalId too",
    ];
    assert_eq!(findings.collect::<Vec<_>>(), expected);
    let first = json!({"name": "a.ifc", "status": "fail", "checked": 2, "passed": 2, "errors": 1, "warnings": 1});
    assert_eq!((&report["models"][0], &report["models"][2]["status"]), (&first, &json!("pass")));
}

#[test]
fn an_ids_among_the_definitions_is_checked() {
    let desk = Desk::two_weeks();
    desk.write(
        "sets/r.ids",
        &desk.run(json!({"job": "convert", "inputs": desk.path("rated.csv"), "to": "ids"})).unwrap().1,
    );
    for definitions in ["sets/r.ids", "sets"] {
        let passes = |model| desk.run(json!({"models": model, "definitions": definitions})).unwrap().0.passed();
        assert_eq!((passes("week1/done.ifc"), passes("week2/done.ifc")), (false, true));
    }
}

#[test]
fn two_folders_are_compared_model_by_model() {
    let report = Desk::two_weeks().json(json!({"job": "diff", "models": "week1 week2"}));
    let keys = ["name", "status", "added", "removed", "changed"];
    let rows =
        report["models"].as_array().unwrap().iter().map(|model| keys.map(|key| model[key].to_string()).join(" "));
    let expected = [
        r#""a.ifc" "changed" 1 1 1"#,
        r#""b.ifc" "removed" 0 1 0"#,
        r#""done.ifc" "changed" 0 0 1"#,
        r#""mep/c.ifc" "added" 1 0 0"#,
        r#""steel.ifc" "unreadable" null null null"#,
    ];
    assert_eq!(rows.collect::<Vec<_>>(), expected);
    assert_eq!((&report["totals"][0]["model"], &report["totals"][0]["count"]), (&json!("b.ifc"), &json!([1, 0])));
}

#[test]
fn a_missing_model_stays_missing_and_its_party_is_told() {
    let desk = Desk::new();
    for name in ["1/a.ifc", "1/b.ifc", "2/a.ifc"] {
        desk.model(name, &[10, 20], &[10], "");
    }
    desk.run(json!({"models": "1", "ids": "rated.csv", "output": "1.json"})).unwrap();
    desk.run(json!({"models": "2", "ids": "rated.csv", "since": "1.json", "output": "2.json"})).unwrap();
    let later = desk.json(json!({"models": "2", "ids": "rated.csv", "since": "2.json"}));
    assert_eq!((&later["models"][1]["name"], &later["models"][1]["status"]), (&json!("b.ifc"), &json!("missing")));

    let back = &desk.json(json!({"models": "1", "ids": "rated.csv", "since": "2.json"}))["models"][1];
    assert_eq!((&back["status"], &back["new"], &back["first"]), (&json!("fail"), &Value::Null, &Value::Null));

    let each =
        json!({"models": "2", "ids": "rated.csv", "since": "1.json", "each": true, "format": "json", "output": "out"});
    desk.run(each).unwrap();
    assert!(fs::read_to_string(desk.path("out/b.json")).unwrap().contains("\"missing\""));
}
