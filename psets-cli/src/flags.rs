//! The kinds of flags, those that several commands share, and how all of them become a job's options.
//!
//! A flag's id is its long name, and its key in a job's file. Values stay text, so the library alone judges them.

use std::ffi::{OsStr, OsString};

use clap::builder::{PossibleValue, ValueHint};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use psets::output::Format;
use serde_json::{Map, Value};

pub(crate) fn switch(id: &'static str, help: &'static str) -> Arg {
    Arg::new(id).long(id).help(help).action(ArgAction::SetTrue)
}

pub(crate) fn one(id: &'static str, value: &'static str, help: &'static str) -> Arg {
    positional(id, value, help).long(id).required(false)
}

/// A flag that may be repeated.
pub(crate) fn many(id: &'static str, value: &'static str, help: &'static str) -> Arg {
    one(id, value, help).help(format!("{help}; may be repeated")).action(ArgAction::Append)
}

/// The same, with several values each time.
pub(crate) fn tuples(id: &'static str, values: &'static [&'static str], help: &'static str) -> Arg {
    many(id, "", help).value_names(values).num_args(values.len()).allow_hyphen_values(true)
}

pub(crate) fn positional(id: &'static str, value: &'static str, help: &'static str) -> Arg {
    let hint = if ["FILE", "SHEET", "INPUT"].contains(&value) { ValueHint::AnyPath } else { ValueHint::Unknown };
    Arg::new(id).value_name(value).help(help).required(true).value_parser(value_parser!(OsString)).value_hint(hint)
}

/// A flag with these values, each with its help.
pub(crate) fn choice(id: &'static str, help: &'static str, values: &[(&'static str, &'static str)]) -> Arg {
    let values: Vec<_> = values.iter().map(|(name, help)| PossibleValue::new(*name).help(*help)).collect();
    Arg::new(id).long(id).value_name(id.to_uppercase()).help(help).ignore_case(true).value_parser(values)
}

pub(crate) fn format(formats: &[(Format, &'static str)]) -> Arg {
    let help = "The form of the output [default: that of the output's extension, else table]";
    choice("format", help, &formats.iter().map(|(format, help)| (format.name(), *help)).collect::<Vec<_>>())
}

pub(crate) fn units(help: &'static str) -> Arg {
    choice("units", help, &[("si", "SI, with radians and kelvins"), ("file", "As the model has them")])
}

pub(crate) fn models() -> [Arg; 2] {
    let keep_going =
        "Write the result for the models that can be read, even if others cannot; the exit status is still 2";
    [
        positional("models", "FILE", "The models, or folders of them; `-` is standard input").num_args(1..),
        switch("keep-going", keep_going),
    ]
}

pub(crate) fn selection() -> [Arg; 4] {
    let test = "Only elements that pass this test, such as \"Pset_*Common.IsExternal = true\", \".Storey in Ground; \
        First\" or \"FireRating is missing\". The operators are = != < <= > >= and ~ for \"contains\". All tests must pass";
    [
        many(
            "select",
            "GUID|ENTITY",
            "Only these elements: a GlobalId, an entity with its subtypes, or a record's id as #12",
        ),
        many("entity", "ENTITY", "Only elements of this entity or a subtype, such as IfcWall"),
        many("where", "TEST", test),
        many("or", "TEST", "Begin another group of tests with this one; an element need pass only one group"),
    ]
}

/// The flags of every command.
pub(crate) fn shared() -> [Arg; 7] {
    let releases = [("ifc2x3", "IFC2X3"), ("ifc4", "IFC4"), ("ifc4x3", "IFC4X3")];
    [
        one("output", "FILE", "Write the result to this file, whole or not at all").short('o'),
        choice("release", "The release of the standard [default: the model's, else ifc4x3]", &releases),
        one("lang", "TAG", "The language of labels, such as de or ja"),
        many("definitions", "FILE", "Also know the sets of this file or folder, in any format that `convert` reads"),
        many("labels", "FILE", "Take more labels from a sheet with the columns Set, Property, Language and Label"),
        one("encoding", "NAME", "The encoding of files that are not UTF-8, such as windows-1252 or shift_jis"),
        one("save-job", "FILE", "Do nothing but save this command as a file for `psets run`"),
    ]
    .map(|flag| flag.global(true).help_heading("Shared options"))
}

/// The options that were given to a command that has been built.
pub(crate) fn options(command: &Command, matches: &ArgMatches) -> Map<String, Value> {
    let mut options = Map::new();
    for flag in command.get_arguments().filter(|flag| !matches!(flag.get_action(), ArgAction::Help)) {
        let id = flag.get_id().as_str();
        if matches.value_source(id) != Some(ValueSource::CommandLine) {
            continue;
        }
        let text = |value: &OsStr| Value::from(value.to_string_lossy());
        let mut values = matches.get_raw(id).into_iter().flatten().map(text);
        let takes_several = flag.get_num_args().is_some_and(|range| range.max_values() > 1);
        let value = match (flag.get_action(), takes_several) {
            (ArgAction::SetTrue, _) => true.into(),
            (ArgAction::Append, true) if !flag.is_positional() => {
                let uses = matches.get_raw_occurrences(id).into_iter().flatten();
                uses.map(|values| values.map(text).collect::<Value>()).collect()
            }
            (ArgAction::Append, _) | (_, true) => values.collect(),
            _ => values.next().unwrap_or_default(),
        };
        options.insert(id.to_owned(), value);
    }
    if options.contains_key("or") {
        let mut groups = groups_of_tests(matches);
        options.insert("where".to_owned(), groups.remove(0).into());
        options.insert("or".to_owned(), groups.into());
    }
    options
}

/// Each `--or` begins a group, to which each `--where` after it belongs.
fn groups_of_tests(matches: &ArgMatches) -> Vec<Vec<String>> {
    let tests = |id| {
        let texts = matches.get_raw(id).into_iter().flatten().map(|test| test.to_string_lossy().into_owned());
        matches.indices_of(id).into_iter().flatten().zip(texts).map(move |(position, test)| (position, id, test))
    };
    let (mut tests, mut groups): (Vec<_>, _) = (tests("where").chain(tests("or")).collect(), vec![Vec::new()]);
    tests.sort();
    for (_, flag, test) in tests {
        match groups.last_mut().filter(|_| flag == "where") {
            Some(group) => group.push(test),
            None => groups.push(vec![test]),
        }
    }
    groups
}
