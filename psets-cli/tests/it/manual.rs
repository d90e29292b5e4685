//! Runs the commands that the README and the manual show.
//!
//! Each page starts in a folder with the files of `examples/`. A block with a name after its language is written there as
//! that file. Each `psets` line of an `sh` block must exit with 0 or 1, and one of a `console` block must
//! also print what follows it.

#![cfg(unix)]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::common::Scratch;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|it| it == "md"))
        .chain([Path::new(ROOT).join("README.md")])
        .collect()
}

/// What the line prints, with its messages in their places.
fn run(line: &str, scratch: &Scratch, page: &Path) -> String {
    let script = format!("exec 2>&1; set -o pipefail; psets() {{ \"$0\" \"$@\"; }}; {line}");
    let mut bash = Command::new("bash");
    let output =
        bash.args(["-c", &script, env!("CARGO_BIN_EXE_psets")]).current_dir(scratch.path("")).output().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout).into_owned();
    assert!(matches!(output.status.code(), Some(0 | 1)), "{}: {line}\n{printed}", page.display());
    printed
}

/// How many commands the page has.
fn run_page(page: &Path) -> usize {
    let scratch = Scratch::new();
    for path in fs::read_dir(Path::new(ROOT).join("examples")).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_file() {
            scratch.file(path.file_name().unwrap().to_str().unwrap(), fs::read(&path).unwrap());
        }
    }

    let mut count = 0;
    for block in fs::read_to_string(page).unwrap().split("\n```").skip(1).step_by(2) {
        let (info, body) = block.split_once('\n').unwrap_or((block, ""));
        let body = body.replace("\\\n", "");
        if let Some((_, title)) = info.split_once(' ') {
            scratch.file(title, format!("{body}\n"));
        } else if info == "sh" {
            for line in body.lines().filter(|line| line.starts_with("psets ") || line.contains("| psets ")) {
                run(line, &scratch, page);
                count += 1;
            }
        } else if info == "console" {
            for step in format!("\n{body}").split("\n$ ").skip(1) {
                let (line, expected) = step.split_once('\n').unwrap_or((step, ""));
                assert_eq!(run(line, &scratch, page).trim_end(), expected.trim_end(), "{}: {line}", page.display());
                count += 1;
            }
        }
    }
    count
}

#[test]
fn the_commands_run() {
    let count: usize = pages().iter().map(|page| run_page(page)).sum();
    assert!(count > 20, "only {count} commands were found");
}

#[test]
fn the_links_lead_somewhere() {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase();
        words.replace(|c: char| !c.is_alphanumeric() && !" -_".contains(c), "").replace(' ', "-")
    };
    let mut broken = Vec::new();
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let prose: String = text.split("\n```").step_by(2).flat_map(|part| part.split('`').step_by(2)).collect();
        for link in prose.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0)) {
            let (file, section) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_section = || {
                let text = || fs::read_to_string(&target).unwrap();
                section.is_empty() || text().lines().any(|line| line.starts_with('#') && anchor(line) == section)
            };
            if !(link.starts_with("http") || target.is_dir() || target.is_file() && has_section()) {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert_eq!(broken, [""; 0]);
}
