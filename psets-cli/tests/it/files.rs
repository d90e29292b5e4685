//! No command loses a file; `-`; and batches with a file that cannot be read.

use std::fs;
use std::process::Stdio;

use crate::common::{PLANT, Scratch, command, psets};

const RULES: &str = "From set,From property,To set\nPset_PlateCommon,IsExternal,Notes\n";
const DEFINITIONS: &str = "Set,Property,Type,Entities\nAcme,A,Label,IfcWall\n";

#[test]
fn no_output_replaces_an_input() {
    let scratch = Scratch::new();
    let model = scratch.plant_with("");
    let (rules, definitions) = (scratch.file("rules.csv", RULES), scratch.file("sets.csv", DEFINITIONS));
    let labels = scratch.file("labels.csv", "Set,Language,Label\nPset_WallCommon,sv,Vägg\n");
    let sheet = scratch.file("sheet.csv", psets(["read", &model, "--format", "csv"]).ok());
    for (input, arguments) in [
        (&model, vec!["check", &model]),
        (&model, vec!["read", &model, "--format", "xlsx"]),
        (&model, vec!["diff", PLANT, &model]),
        (&model, vec!["convert", &model, "--to", "ifc"]),
        (&rules, vec!["edit", &model, "--map", &rules]),
        (&sheet, vec!["edit", &model, "--from", &sheet]),
        (&definitions, vec!["edit", &model, "--fix", "--definitions", &definitions]),
        (&definitions, vec!["show", "Acme", "--definitions", &definitions]),
        (&definitions, vec!["convert", &definitions, "--to", "json"]),
        (&labels, vec!["list", "--labels", &labels]),
    ] {
        let before = fs::read(input).unwrap();
        let link = scratch.path("link");
        fs::hard_link(input, &link).unwrap();
        for name in [input.as_str(), &link] {
            let message = psets(arguments.iter().copied().chain(["-o", name])).refused();
            let is_misnamed = name == input && message.contains("its extension does not promise");
            assert!(message.contains("would be lost") || is_misnamed, "{arguments:?}: {message}");
            assert_eq!(fs::read(name).unwrap(), before);
        }
        fs::remove_file(link).unwrap();
    }
}

#[test]
fn a_report_replaces_a_report_but_no_model() {
    let scratch = Scratch::new();
    let zipped = scratch.path("other.ifczip");
    psets(["edit", PLANT, "--fix", "-o", &zipped]).ok();
    let renamed = scratch.file("other.zip", fs::read(&zipped).unwrap());
    let cut_off = scratch.file("cut.txt", &fs::read(PLANT).unwrap()[..900]);
    for model in [scratch.plant_with(""), zipped, renamed, cut_off] {
        assert!(psets(["check", PLANT, "-o", &model]).refused().contains("is a model"), "{model}");
        assert!(psets(["convert", "Pset_WallCommon", "--to", "ifc", "-o", &model]).refused().contains("is a model"));
    }
    for arguments in [
        ["check", PLANT, "--format", "html"],
        ["read", PLANT, "--format", "xlsx"],
        ["convert", "Pset_WallCommon", "--to", "ifc"],
    ] {
        let report = scratch.path(arguments[0]);
        psets(arguments.into_iter().chain(["-o", &report])).ok();
        psets(arguments.into_iter().chain(["-o", &report])).ok();
    }
}

#[test]
fn a_dash_is_standard_input_or_output() {
    let scratch = Scratch::new();
    let flags = ["--select", "#87", "--set", "Notes", "A", "a", "-o"];
    for target in ["-", "/dev/stdout"].into_iter().take(if cfg!(unix) { 2 } else { 1 }) {
        let mut edit = command(["edit", "-"].into_iter().chain(flags).chain([target]));
        let output = edit.current_dir(scratch.path("")).stdin(fs::File::open(PLANT).unwrap()).output().unwrap();
        let model = String::from_utf8(output.stdout).unwrap();
        assert!(model.starts_with("ISO-10303-21;") && model.trim_end().ends_with("END-ISO-10303-21;"), "{model}");
        assert!(model.contains("'Notes'") && String::from_utf8(output.stderr).unwrap().contains("1 added"));
    }
    assert_eq!(psets(["read", PLANT, "-o", "-"]).ok(), psets(["read", PLANT]).ok());
    assert_eq!(fs::read_dir(scratch.path("")).unwrap().count(), 0);

    let twice = command(["diff", "-", "-"]).stdin(fs::File::open(PLANT).unwrap()).stderr(Stdio::null()).status();
    assert_eq!(twice.unwrap().code(), Some(2));
}

#[test]
fn a_batch_is_written_whole_or_with_keep_going() {
    let scratch = Scratch::new();
    let (bad, out) = (scratch.file("bad.ifc", "no model"), scratch.path("out"));
    for (name, format, expected) in
        [("read", "json", "Outer wall"), ("check", "json", "findings"), ("check", "html", "plant.ifc")]
    {
        let arguments = [name, &bad, PLANT, "--format", format, "-o", &out];
        let message = psets(arguments).refused();
        assert!(message.contains("1 of 2 files could not be read, so there is no whole result"), "{message}");
        assert!(!fs::exists(&out).unwrap());

        assert!(psets(arguments.into_iter().chain(["--keep-going"])).refused().contains("bad.ifc"));
        let text = fs::read_to_string(&out).unwrap();
        assert!(text.contains(expected) && (format != "json" || text.parse::<serde_json::Value>().is_ok()), "{text}");
        fs::remove_file(&out).unwrap();
    }
}

#[cfg(unix)]
#[test]
fn an_interrupt_leaves_no_temporary_file() {
    let scratch = Scratch::new();
    // The output is begun, and then the command waits for a model that never comes.
    let elsewhere = Scratch::new();
    std::process::Command::new("mkfifo").arg(elsewhere.path("pipe")).status().unwrap();
    let mut read = command(["read", &elsewhere.path("pipe"), "-o", &scratch.path("out")]).spawn().unwrap();
    let files = || fs::read_dir(scratch.path("")).unwrap().count();
    while files() == 0 {
        assert!(read.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", read.id())]).status().unwrap();
    assert_eq!((std::os::unix::process::ExitStatusExt::signal(&read.wait().unwrap()), files()), (Some(2), 0));
}

#[test]
fn the_output_is_not_appended_to_an_input() {
    let scratch = Scratch::new();
    let model = scratch.plant_with("");
    let before = fs::read(&model).unwrap();
    let appended = fs::OpenOptions::new().append(true).open(&model).unwrap();
    assert_eq!(command(["read", &model]).stdout(appended).output().unwrap().status.code(), Some(2));
    assert_eq!(fs::read(&model).unwrap(), before);
}

#[test]
fn a_pattern_needs_no_shell_and_a_path_may_be_long() {
    let scratch = Scratch::new();
    let folder = ["a deep folder of the project's"; 10].join("/");
    fs::create_dir_all(scratch.path(&folder)).unwrap();
    let model = scratch.file(&format!("{folder}/Plant.IFC"), fs::read(PLANT).unwrap());
    psets(["edit", &model, "--select", "#87", "--put", ".Name", "Renamed", "-o", &model]).ok();
    let (pattern, report) = (scratch.path(&format!("{folder}/*.ifc")), scratch.path(&format!("{folder}/names.csv")));
    psets(["table", &pattern, "--select", "#87", "--column", ".Name", "-o", &report]).ok();
    assert!(fs::read_to_string(report).unwrap().contains("Renamed"));
}

#[test]
fn a_saved_job_runs_from_another_folder() {
    let scratch = Scratch::new();
    fs::create_dir(scratch.path("jobs")).unwrap();
    scratch.file("m.ifc", fs::read(PLANT).unwrap());
    let flags =
        ["table", "m.ifc", "--entity", "IfcWall", "--column", ".Name", "-o", "t.csv", "--save-job", "jobs/j.toml"];
    assert!(command(flags).current_dir(scratch.path("")).output().unwrap().status.success());
    assert!(!fs::exists(scratch.path("t.csv")).unwrap());
    psets(["run", &scratch.path("jobs/j.toml")]).ok();
    assert!(fs::read_to_string(scratch.path("t.csv")).unwrap().contains("Outer wall"));
}
