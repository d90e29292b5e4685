//! Jobs as values and as files.

use std::fs;
use std::path::Path;

use proptest::prelude::*;
use psets::job::{Check, Input, Job, Models, Runner, Table, Task};
use psets::output::Format;
use psets::query::Selection;
use psets::{Diagnostics, ErrorKind};
use serde_json::{Value as Json, json};

use crate::common::COTTAGE;

fn of_options(options: Json) -> Result<Job, psets::Error> {
    Job::from_options(options.as_object().unwrap().clone())
}

fn walls(models: Models) -> Job {
    let sum = vec!["NetVolume".parse().unwrap()];
    Table { models, selection: Selection::new().entity("IfcWall"), sum, ..Table::default() }.into()
}

#[test]
fn a_stored_job_opens_whole() {
    let files = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/stored/v1/jobs")).unwrap();
    let texts: Vec<_> = files.map(|file| fs::read_to_string(file.unwrap().path()).unwrap()).collect();
    assert!(texts.len() >= 3);
    for text in texts {
        let saved = Job::from_toml(&text).unwrap().to_toml().unwrap();
        let lines =
            |text: &str| text.lines().filter(|line| *line != "version = 1").map(str::to_owned).collect::<Vec<_>>();
        assert_eq!(lines(&saved), lines(&text));
    }
}

#[test]
fn every_mistake_in_a_file_is_told_with_its_line() {
    let refusal = |text| Job::from_toml(text).unwrap_err().to_string();
    let told = refusal("job = 'table'\nwehre = 'A = 1'\nunits = 'metric'\nsum = 3");
    let expected = [
        "line 4: sum: invalid type: integer `3`, expected a string; put it in quotes",
        "line 3: units: the units are si or file, not \"metric\"",
        "line 2: the job \"table\" has no key \"wehre\"; did you mean where?",
    ];
    assert_eq!(told.lines().collect::<Vec<_>>(), expected);
    assert!(refusal("\njob = 'tabel'").starts_with("line 2: the key job must name the command"));
    assert!(refusal("version = 2\njob = 'table'").contains("of version 2, and this psets reads 1"));
    assert!(refusal("job = 'read'\nmodels = [\"P:\\models\"]").contains("single quotes"));
    assert!(refusal("job = 'read'\noutput = \"site\\new.csv\"").contains("single quotes"));
    assert!(refusal("job = 'check'\nids = 'a.ids'\nmodels = []").starts_with("line 3: models: the list is empty"));
}

#[test]
fn a_saved_job_finds_its_files_from_its_own_folder() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    fs::create_dir_all(path("jobs")).unwrap();
    fs::write(path("a [1].ifc"), COTTAGE).unwrap();
    fs::write(path("jobs/j.toml"), "job = 'table'\nmodels = '..\\a [*.IFC'\nentity = 'IfcWall'\nsum = 'NetVolume'")
        .unwrap();
    let outcome = Runner::new().run(&Job::open(path("jobs/j.toml")).unwrap()).unwrap();
    assert_eq!(outcome.table().unwrap().rows()[0][1].to_string(), "27 m³");

    // The tests run in the crate's folder.
    let convert = of_options(json!({"job": "convert", "inputs": ["Pset_Wall*", "Cargo.toml"], "to": "rust"})).unwrap();
    convert.save(path("jobs/c.toml")).unwrap();
    let Task::Convert(opened) = Job::open(path("jobs/c.toml")).unwrap().task else { panic!() };
    assert_eq!(opened.inputs[0].name(), "Pset_Wall*");
    assert_eq!(
        opened.inputs[1].on_disk().unwrap().canonicalize().unwrap(),
        Path::new("Cargo.toml").canonicalize().unwrap()
    );
}

#[test]
fn a_model_is_named_as_the_jobs_file_names_it() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("site")).unwrap();
    fs::write(folder.path().join("site/a.ifc"), COTTAGE).unwrap();
    for models in ["site", "site/a.ifc", "site/*.ifc"] {
        let text = format!("job = 'table'\nmodels = '{models}'\nselect = '#75'\ncolumn = '.File'");
        fs::write(folder.path().join("j.toml"), text).unwrap();
        let job = Job::open(folder.path().join("./j.toml")).unwrap().with_options(Default::default()).unwrap();
        let table = Runner::new().run(&job).unwrap().table().unwrap();
        assert_eq!(Path::new(table.rows()[0][0].as_str().unwrap()), "site/a.ifc");
    }
}

#[test]
fn an_edit_of_another_model_does_not_replace_the_jobs_own() {
    let job = of_options(json!({"job": "edit", "models": "a.ifc", "fix": true, "output": "a.ifc"})).unwrap();
    let other = json!({"models": "b.ifc"}).as_object().unwrap().clone();
    assert_eq!(job.with_options(other).unwrap().output, None);
}

#[test]
fn a_model_that_is_given_twice_counts_once() {
    let model = Input::model(psets::Model::from_bytes(COTTAGE).unwrap());
    let outcome = Runner::new().run(&walls(Models::from_iter([model.clone(), model]))).unwrap();
    assert_eq!(outcome.table().unwrap().rows()[0][1].to_string(), "27 m³");
    assert!(outcome.notes().iter().any(|note| note.message().contains("named twice")));
}

#[test]
fn an_outcome_knows_what_it_lacks() {
    let mut models =
        Models::from_iter([Input::bytes("site/a.ifc", COTTAGE.as_bytes()), Input::bytes("site/b.ifc", *b"no")]);
    let refusal = Runner::new().run(&walls(models.clone())).unwrap_err();
    assert_eq!((refusal.kind(), refusal.faults()[1].option()), (ErrorKind::Format, Some("keep-going")));

    models.keep_going = true;
    let outcome = Runner::new().run(&walls(models)).unwrap();
    assert_eq!((outcome.passed(), &*outcome.unread()[0].name, outcome.selection()), (false, "b.ifc", Some("IfcWall")));
}

#[test]
fn what_is_kept_is_written_as_what_is_delivered() {
    let broken = Input::bytes("a.ifc", COTTAGE.replace("'FireRating'", "'FireRatng'").into_bytes());
    let job = Job::from(Check { models: Models::from_iter([broken]), ..Check::default() });
    for format in [Format::Table, Format::Json, Format::Csv, Format::Html, Format::Bcf] {
        let (mut runner, mut kept, mut delivered) = (Runner::new().with_time(0), Vec::new(), Vec::new());
        runner.run(&job).unwrap().write(format, &mut kept, &mut Diagnostics::new()).unwrap();
        runner.deliver(&Job { format: Some(format), ..job.clone() }, &mut delivered, &mut Vec::new()).unwrap();
        assert!(!kept.is_empty() && kept == delivered, "{format}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), cases: 64, ..Default::default() })]

    #[test]
    fn any_text_survives_a_jobs_file(texts in prop::collection::vec(r#"[a"'\\\n\t#=\[\] ä😀\x01]{0,8}"#, 4)) {
        let options = json!({"job": "edit", "models": "m.ifc", "keep": texts[0], "put": [texts[1], texts[2]], "remove": [texts[3], texts]});
        let job = of_options(options).unwrap();
        prop_assert_eq!(json!(Job::from_toml(&job.to_toml().unwrap()).unwrap()), json!(job));
    }

    #[test]
    fn no_file_makes_the_reader_panic(text in r#"(job = 'edit'\n)?((put|or|set|version|ä) ?= ?[\[\]"'a1,. {}=é]{0,9}\n){0,3}"#) {
        if let Err(error) = Job::from_toml(&text) {
            prop_assert!(error.line().is_none_or(|line| line <= text.lines().count() + 1));
        }
    }
}
