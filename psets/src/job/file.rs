//! A job as keys and values, which is how every front end gives one, and as a file of them.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::{Input, Job, Task};
use crate::core::text::decode;
use crate::{Diagnostic, Diagnostics, Error, ErrorKind, suggest};

/// The version of the files that are written. A file without one is of version 1.
const VERSION: u64 = 1;

/// A path from Windows in double quotes is the usual cause of a bad escape.
const BACKSLASHES: &str = "; put a path with \\ in single quotes";

/// The options that mean more when they are absent. An empty list, as from a search that found nothing, must not.
const NEVER_EMPTY: [&str; 7] = ["models", "ids", "select", "entity", "set", "property", "keep"];

impl Job {
    /// The job of these options, by the names of its command's long flags. `job` is the command's name, and `models`
    /// and `output` are its files. An option that may be repeated takes a list, or one value.
    ///
    /// # Errors
    ///
    /// With every key that is unknown, and every value that does not fit its key.
    pub fn from_options(options: Map<String, Value>) -> Result<Self, Error> {
        Self::parse(options, |_| None)
    }

    /// The same job with these options in place of its own. A new output is written in the format of its extension, and
    /// an edit of other models has no output until one is named.
    ///
    /// # Errors
    ///
    /// As [`from_options`](Self::from_options).
    pub fn with_options(mut self, options: Map<String, Value>) -> Result<Self, Error> {
        let is_given = |key| options.get(key).is_some_and(|value| !value.is_null());
        self.format = self.format.filter(|_| !is_given("output"));
        // It may well be the job's own model, which another model would then replace.
        self.output = self.output.take().filter(|_| !matches!(self.task, Task::Edit(_)) || !is_given("models"));
        let mut job = Self::from_options(self.given()?.into_iter().chain(options).collect())?;
        let known: Vec<_> = self.inputs().map(|input| (PathBuf::from(input.clone()), input.clone())).collect();
        for input in job.inputs() {
            *input = known.iter().find(|(path, _)| path == input.name()).map_or(&*input, |(_, known)| known).clone();
        }
        Ok(job)
    }

    /// The job of a file in TOML, whose keys are those of [`from_options`](Self::from_options). The paths in it are
    /// taken as they are.
    ///
    /// # Errors
    ///
    /// As `from_options`, with lines; if the text is no TOML; and if its `version` is newer than this program.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        let line_at = |offset: usize| text.bytes().take(offset).filter(|byte| *byte == b'\n').count() + 1;
        let keys: std::collections::BTreeMap<toml::Spanned<String>, Value> = toml::from_str(text).map_err(|error| {
            let advice = if error.message().contains("escape") { BACKSLASHES } else { "" };
            let fault = Diagnostic::error(format_args!("{}{advice}", error.message()));
            Error::of(ErrorKind::Input, [fault.at_line(error.span().map(|span| line_at(span.start)))])
        })?;
        let line_of = |name: &str| keys.keys().find(|key| key.get_ref() == name).map(|key| line_at(key.span().start));
        let mut options: Map<_, _> = keys.iter().map(|(key, value)| (key.get_ref().clone(), value.clone())).collect();
        if let Some(version) = options.remove("version").filter(|version| *version != VERSION) {
            let fault =
                Diagnostic::error(format_args!("the file is of version {version}, and this psets reads {VERSION}"));
            return Err(Error::of(ErrorKind::Input, [fault.at_line(line_of("version"))]));
        }
        let mut job = Self::parse(options, line_of)?;
        let mut paths: Vec<_> = job.inputs().map(|input| input.name().to_owned()).collect();
        paths.extend(job.output.clone());
        match paths.iter().find(|path| path.to_string_lossy().contains(char::is_control)) {
            Some(path) => {
                Err(Error::new(ErrorKind::Input, format_args!("{path:?} has a control character{BACKSLASHES}")))
            }
            None => Ok(job),
        }
    }

    /// Reads a job's file. The paths in it are relative to its folder.
    ///
    /// # Errors
    ///
    /// If it cannot be read, and as [`from_toml`](Self::from_toml).
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let (path, file) = (path.as_ref(), Input::path(path.as_ref()));
        let bytes = file.read()?;
        let text = decode(&bytes, None).map_err(|_| Error::new(ErrorKind::Input, "save the job's file as UTF-8"));
        let mut job = text.and_then(|text| Self::from_toml(&text)).map_err(|error| error.in_file(&file))?;
        let folder = path.parent().unwrap_or(Path::new(""));
        // A file that was written on Windows is run elsewhere too.
        let within = |named: &Path| Input::within(folder, named.to_string_lossy().replace('\\', "/").into());
        job.move_paths(within, |_, moved| moved.on_disk().is_some_and(Path::exists));
        Ok(job)
    }

    /// The text of its file, with the options that differ from their defaults.
    ///
    /// # Errors
    ///
    /// If an input is no file, or a path is not Unicode.
    pub fn to_toml(&self) -> Result<String, Error> {
        let failure = |cause: &dyn std::fmt::Display| {
            Error::new(ErrorKind::Input, format_args!("the job cannot be saved: {cause}"))
        };
        if let Some(input) = self.clone().inputs().find(|input| input.on_disk().is_none()) {
            return Err(failure(&format_args!("its input {input} is no file")));
        }
        let mut options = self.given()?;
        options.insert("version".to_owned(), VERSION.into());
        let mut options: Vec<_> = options.into_iter().collect();
        let rank = |key: &str| ["version", "job", "models", "inputs"].iter().position(|first| *first == key);
        options.sort_by_key(|(key, _)| (key == "output", rank(key).unwrap_or(usize::MAX)));
        options
            .into_iter()
            .map(|line| toml::to_string(&Map::from_iter([line])).map_err(|cause| failure(&cause)))
            .collect()
    }

    /// Writes its file, with paths that are relative to that file's folder unless they are absolute.
    ///
    /// # Errors
    ///
    /// As [`to_toml`](Self::to_toml), if the file cannot be written, and if its name does not end in `.toml`.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let (path, mut job) = (path.as_ref(), self.clone());
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml")) {
            return Err(Error::new(ErrorKind::Query, "the name of a job's file ends in .toml").in_file(path.display()));
        }
        let folder = std::path::absolute(path)?.parent().map(Path::to_owned).unwrap_or_default();
        let from_folder = |named: &Path| {
            let absolute = std::path::absolute(named).ok().filter(|_| named.is_relative());
            let relative = absolute.as_ref().and_then(|absolute| pathdiff::diff_paths(absolute, &folder));
            let relative = relative.map(|it| if it.as_os_str().is_empty() { ".".into() } else { it });
            Input::path(relative.or(absolute).unwrap_or_else(|| named.to_owned()))
        };
        job.move_paths(from_folder, |named, _| named.exists());
        let text = job.to_toml()?;
        crate::output::write_file(path, |out| Ok(out.write_all(text.as_bytes())?))
    }

    /// Moves each path. What `convert` is given without an extension is a set's name, unless `is_there` finds it by its
    /// old path or its new one.
    fn move_paths(&mut self, moved: impl Fn(&Path) -> Input, is_there: impl Fn(&Path, &Input) -> bool) {
        let names = if let Task::Convert(convert) = &self.task { convert.inputs.len() } else { 0 };
        for (position, input) in self.inputs().enumerate() {
            let Some(named) = input.on_disk().filter(|path| *path != "-") else { continue };
            if position >= names || named.extension().is_some() || is_there(named, &moved(named)) {
                *input = moved(named);
            }
        }
        if let Some(output) = self.output.as_mut().filter(|output| *output != "-") {
            let (is_folder, path) = (output.to_string_lossy().ends_with(['/', '\\']), PathBuf::from(moved(output)));
            *output = if is_folder { path.join("") } else { path };
        }
    }

    /// The options that differ from their defaults.
    fn given(&self) -> Result<Map<String, Value>, Error> {
        let failure = |cause| Error::new(ErrorKind::Input, cause);
        let mut options = self.options().map_err(failure)?;
        let defaults = Self::blank(&options["job"])?.options().map_err(failure)?;
        options.retain(|key, value| key == "job" || defaults.get(key) != Some(value));
        Ok(options)
    }

    fn options(&self) -> serde_json::Result<Map<String, Value>> {
        Map::deserialize(serde_json::to_value(self)?)
    }

    /// The job of this name, with every default.
    fn blank(name: &Value) -> Result<Self, Error> {
        Self::deserialize(json!({"job": name})).map_err(|_| {
            let jobs = "list, show, search, read, table, check, edit, diff or convert";
            Error::new(ErrorKind::Query, format_args!("the key job must name the command: {jobs}"))
        })
    }

    /// Serde tells neither of unknown keys beside flattened ones nor of the key at fault, so each is tried alone.
    fn parse(mut options: Map<String, Value>, line_of: impl Fn(&str) -> Option<usize>) -> Result<Self, Error> {
        let (name, mut faults) = (options.get("job").cloned().unwrap_or_default(), Diagnostics::new());
        let blank = Self::blank(&name).map_err(|error| line_of("job").into_iter().fold(error, Error::at_line))?;
        let defaults = blank.options().unwrap_or_default();
        options.retain(|_, value| !value.is_null());
        for (key, value) in &mut options {
            let fits = |value: &Value| Self::deserialize(json!({"job": name, key: value})).map(drop);
            let Some(default) = defaults.get(key) else {
                let near = suggest(key, defaults.keys().map(String::as_str));
                let known = || format!("its keys are {}", defaults.keys().cloned().collect::<Vec<_>>().join(", "));
                let advice = near.map_or_else(known, |near| format!("did you mean {near}?"));
                faults.fault_at(line_of(key), format_args!("the job {name} has no key {key:?}; {advice}"));
                continue;
            };
            if default.is_array() && (!value.is_array() || fits(value).is_err() && fits(&json!([value])).is_ok()) {
                *value = json!([value]);
            }
            if let Err(cause) = fits(value).map_err(|cause| cause.to_string()) {
                let advice = if cause.ends_with("expected a string") { "; put it in quotes" } else { "" };
                faults.fault_at(line_of(key), format_args!("{key}: {cause}{advice}"));
            } else if value == default && NEVER_EMPTY.contains(&key.as_str()) {
                faults.fault_at(line_of(key), format_args!("{key}: the list is empty; leave it out if that is meant"));
            }
        }
        faults.finish(ErrorKind::Query)?;
        Self::deserialize(Value::Object(options)).map_err(|cause| Error::new(ErrorKind::Query, cause))
    }
}
