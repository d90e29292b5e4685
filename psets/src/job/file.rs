//! A job as keys and values, which is how every front end gives one, and as a file of them.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::{Input, Job, Task};
use crate::core::text::decode;
use crate::{Diagnostic, Diagnostics, Error, ErrorKind, suggest};

/// The version of the files that are written. A file without one is of version 1.
const VERSION: u64 = 1;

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

    /// The same job with these options in place of its own. A new output is written in the format of its extension.
    ///
    /// # Errors
    ///
    /// As [`from_options`](Self::from_options). Only the names of its inputs are kept.
    pub fn with_options(self, options: Map<String, Value>) -> Result<Self, Error> {
        let mut all = self.options().map_err(|cause| Error::new(ErrorKind::Input, cause))?;
        if options.contains_key("output") {
            all.remove("format");
        }
        all.extend(options);
        Self::from_options(all)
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
            // A path from Windows in double quotes is the usual cause.
            let advice = if error.message().contains("escape") { "; put a path with \\ in single quotes" } else { "" };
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
        Self::parse(options, line_of)
    }

    /// Reads a job's file. The paths in it are relative to its folder.
    ///
    /// # Errors
    ///
    /// If it cannot be read, and as [`from_toml`](Self::from_toml).
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let (path, file) = (path.as_ref(), Input::path(path.as_ref()));
        let job = decode(&file.read()?, None).and_then(|text| Self::from_toml(&text));
        let folder = path.parent().unwrap_or(Path::new(""));
        // A file that was written on Windows is run elsewhere too.
        let within = |named: &Path| folder.join(named.to_string_lossy().replace('\\', std::path::MAIN_SEPARATOR_STR));
        Ok(job.map_err(|error| error.in_file(&file))?.with_paths(within, |_, moved| moved.exists()))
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
        let mut options = self.options().map_err(|cause| failure(&cause))?;
        let defaults = Self::blank(&options["job"])?.options().map_err(|cause| failure(&cause))?;
        options.retain(|key, value| key == "job" || defaults.get(key) != Some(value));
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
    /// As [`to_toml`](Self::to_toml), if the file cannot be written, and if it is one that the job reads.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let (path, mut job) = (path.as_ref(), self.clone());
        crate::output::keep_apart(&job.inputs().map(|input| input.name().to_owned()).collect::<Vec<_>>(), path)?;
        let folder = std::path::absolute(path)?.parent().map(Path::to_owned).unwrap_or_default();
        let from_folder = |named: &Path| {
            let absolute = std::path::absolute(named).ok().filter(|_| named.is_relative());
            let relative = absolute.as_ref().and_then(|absolute| pathdiff::diff_paths(absolute, &folder));
            let relative = relative.map(|it| if it.as_os_str().is_empty() { ".".into() } else { it });
            relative.or(absolute).unwrap_or_else(|| named.to_owned())
        };
        let text = job.with_paths(from_folder, |named, _| named.exists()).to_toml()?;
        crate::output::write_file(path, |out| Ok(out.write_all(text.as_bytes())?))
    }

    /// Moves each path. What `convert` is given without an extension is a set's name, unless `is_there` finds it by its
    /// old path or its new one.
    fn with_paths(mut self, moved: impl Fn(&Path) -> PathBuf, is_there: impl Fn(&Path, &Path) -> bool) -> Self {
        let names = if let Task::Convert(convert) = &self.task { convert.inputs.len() } else { 0 };
        for (position, input) in self.inputs().enumerate().filter(|(_, input)| input.name() != "-") {
            let (named, path) = (input.name(), moved(input.name()));
            if input.on_disk().is_some() && (position >= names || named.extension().is_some() || is_there(named, &path))
            {
                *input = Input::path(path);
            }
        }
        if let Some(output) = self.output.as_mut().filter(|output| *output != "-") {
            let is_folder = output.to_string_lossy().ends_with(['/', '\\']);
            *output = if is_folder { moved(output).join("") } else { moved(output) };
        }
        self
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
            if let Err(cause) = fits(value) {
                faults.fault_at(line_of(key), format_args!("{key}: {cause}"));
            }
        }
        faults.finish(ErrorKind::Query)?;
        Self::deserialize(Value::Object(options)).map_err(|cause| Error::new(ErrorKind::Query, cause))
    }
}
