//! Files of any format to definitions.

mod detect;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use psets_core::text::Encoding;
use psets_core::{Definition, Diagnostics, ErrorKind};
use walkdir::{DirEntry, WalkDir};

#[cfg(feature = "ifc")]
pub(crate) use self::detect::tell;
pub(crate) use self::detect::{Syntax, decode, preview};
use crate::bsdd::Dictionary;
use crate::draft::Found;
use crate::sheet::{Reader, Tab};
use crate::{Diagnostic, Error, Format, bsdd, ids, json, psd, revit, rows, xml};

const UNKNOWN: &str = "the format is not recognised: expected PSD or QTO XML, IDS, IFC, bSDD's or psets' JSON, Revit's \
    file with a line `PropertySet:`, or a sheet with the columns Set, Property and Type, or with A.Entity";

const PASSED_OVER: &str = "its format is not recognised; it is passed over";

/// Reads definitions from files, whose formats are told by their extensions and their root elements.
///
/// Reading goes on after a fault, so that [`finish`](Self::finish) reports those of all files at once.
///
/// ```
/// use psets_formats::Importer;
///
/// let sheet = "Set,Property,Type,Entities\nAcme_Fire,Width,Lenght,IfcDoor\n";
/// let error = Importer::new().with_bytes("fire.csv", sheet.as_bytes()).finish().unwrap_err();
/// assert_eq!(error.to_string(), r#"fire.csv: line 2: Acme_Fire.Width: unknown data type "Lenght"; did you mean Length?"#);
/// ```
#[derive(Debug, Default)]
pub struct Importer {
    report: Diagnostics,
    encoding: Option<Encoding>,
    phase: Option<String>,
    /// Those of the rows that were read.
    phases: Vec<String>,
    /// The format that the sets go straight into, if any.
    target: Option<Format>,
    /// Each with its file.
    found: Vec<(String, Found)>,
    /// These wait for their translations, each with its file and its place in `found`.
    dictionaries: Vec<(String, usize, Dictionary)>,
}

impl Importer {
    /// An importer that has read nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// An importer whose sets go straight into this format, which may hold what others cannot.
    pub(crate) fn for_format(format: Format) -> Self {
        Self { target: Some(format), ..Self::default() }
    }

    /// Names the encoding of those files that are not UTF-8, among the ones that are read from here on. Without it,
    /// such a file is a fault, unless a byte-order mark or XML's declaration says what it is.
    pub fn with_encoding(self, encoding: Option<Encoding>) -> Self {
        Self { encoding, ..self }
    }

    /// Takes only those rows of a sheet of requirements that have this phase or none, from here on.
    pub fn with_phase(self, phase: Option<&str>) -> Self {
        Self { phase: phase.map(str::to_owned), ..self }
    }

    /// Reads a file, or the files in a folder and below it in the order of their names.
    ///
    /// In a folder, hidden files are passed over, and a file of another format is a warning.
    pub fn with_path(mut self, path: impl AsRef<Path>) -> Self {
        let path = path.as_ref();
        if !path.is_dir() {
            self.read_file(path, true);
            return self;
        }
        let walk = WalkDir::new(path).min_depth(1).follow_links(true).sort_by_file_name().into_iter();
        let entries: Vec<_> = walk.filter_entry(|entry| !is_hidden(entry)).collect();
        if entries.is_empty() {
            self.report.enter_file(path.display());
            self.report.warn_at(None, "the folder is empty");
        }
        for entry in entries {
            match entry {
                Ok(entry) if entry.file_type().is_dir() => {}
                Ok(entry) if entry.file_type().is_file() && Syntax::of_extension(entry.path()).is_some() => {
                    self.read_file(entry.path(), false);
                }
                Ok(entry) => {
                    self.report.enter_file(entry.path().display());
                    self.report.warn_at(None, PASSED_OVER);
                }
                // The walk has been there.
                Err(error) if error.loop_ancestor().is_some() => {}
                Err(error) => {
                    self.report.enter_file(path.display());
                    self.report.fault_at(None, format_args!("cannot read it: {error}"));
                }
            }
        }
        self
    }

    /// Reads the content of a file. `name` stands for it in messages, and its extension tells the format. Without a
    /// known one, the start of the content does.
    pub fn with_bytes(mut self, name: &str, bytes: &[u8]) -> Self {
        self.report.enter_file(name);
        self.read(bytes, true);
        self
    }

    fn read_file(&mut self, path: &Path, is_named: bool) {
        self.report.enter_file(path.display());
        match fs::read(path) {
            Ok(bytes) => self.read(&bytes, is_named),
            Err(error) => self.report.fault_at(None, format_args!("cannot read it: {error}")),
        }
    }

    fn read(&mut self, bytes: &[u8], is_named: bool) {
        let (report, encoding) = (&mut self.report, self.encoding.filter(|_| str::from_utf8(bytes).is_err()));
        let (file, faults) = (report.file().to_owned(), report.fault_count());
        let found = match Syntax::of(&file, bytes) {
            _ if bytes.is_empty() => None,
            Syntax::Xml => xml::read(bytes, encoding, report).and_then(|root| match root.name.as_str() {
                "ids" => Some(ids::definitions(&ids::read_xml(&root, report), report)),
                _ => psd::has_sets(&root).then(|| psd::read(&root, report)),
            }),
            Syntax::Json => match json::read_tree(bytes, encoding, report) {
                Some(root) if bsdd::is_dictionary(&root) => {
                    return self.dictionaries.push((file, self.found.len(), Dictionary::new(root)));
                }
                root => root.filter(json::is_definitions).map(|root| json::read(&root, report)),
            },
            Syntax::Revit => decode(bytes, encoding, report).map(|text| revit::read(&text, report)),
            Syntax::Sheet => {
                let tabs = tabs(bytes, encoding, report);
                if ids::is_sheet(&tabs) {
                    let document =
                        ids::read_sheet(&tabs, &ids::Requirements::new().with_phase(self.phase.as_deref()), report);
                    self.phases.extend(document.iter().flat_map(|it| it.phases()).map(str::to_owned));
                    document.map(|it| ids::definitions(&it, report))
                } else {
                    rows::read(&tabs, self.target, report)
                }
            }
            #[cfg(feature = "ifc")]
            Syntax::Model => Some(crate::ifc::read(bytes, encoding, report)),
            #[cfg(not(feature = "ifc"))]
            Syntax::Model => return report.fault_at(None, "reading IFC needs the feature `ifc` of psets-formats"),
        };
        match found {
            Some(found) => self.keep(&file, self.found.len(), found, faults),
            None if report.fault_count() > faults => {}
            None if !is_named => report.warn_at(None, PASSED_OVER),
            None => report.fault_at(None, if bytes.is_empty() { "the file is empty" } else { UNKNOWN }),
        }
    }

    fn keep(&mut self, file: &str, at: usize, found: Vec<Found>, earlier_faults: usize) {
        if found.is_empty() && self.report.fault_count() == earlier_faults {
            self.report.warn_at(None, "it defines no set of its own");
        }
        self.found.splice(at..at, found.into_iter().map(|found| (file.to_owned(), found)));
    }

    fn read_dictionaries(&mut self) {
        let (dictionaries, mut inserted) = (std::mem::take(&mut self.dictionaries), 0);
        for (file, at, dictionary) in &dictionaries {
            self.report.enter_file(file);
            let others = dictionaries.iter().map(|(.., other)| other);
            if !dictionary.is_translation() {
                let translations: Vec<_> = others.filter(|other| other.translates(dictionary)).collect();
                let (faults, before) = (self.report.fault_count(), self.found.len());
                let found = bsdd::read(dictionary, &translations, &mut self.report);
                self.keep(file, at + inserted, found, faults);
                inserted += self.found.len() - before;
            } else if !others.clone().any(|other| dictionary.translates(other)) {
                self.report.fault_at(None, "it only translates a dictionary; give that dictionary's own file too");
            }
        }
    }

    /// The definitions of all files.
    ///
    /// # Errors
    ///
    /// With every fault, each at its file and line: a file that cannot be read or recognised, an unknown data type or
    /// entity, a malformed line, or a set or property that is defined twice and differently.
    pub fn finish(mut self) -> Result<Import, Error> {
        self.read_dictionaries();
        let Self { mut report, found, phase, phases, .. } = self;
        let phases: Vec<_> = phases.iter().map(String::as_str).collect();
        if let Some(cause) = phase.filter(|_| report.fault_count() == 0).and_then(|it| ids::unknown_phase(&it, &phases))
        {
            return Err(Error::new(ErrorKind::Input, cause));
        }
        let mut by_name = HashMap::<_, Vec<&(String, Found)>>::new();
        let mut definitions = Vec::new();
        for entry @ (file, (line, set)) in &found {
            let same_name = by_name.entry(set.name()).or_default();
            let overlaps = |other: &Definition| set.release().zip(other.release()).is_none_or(|(a, b)| a == b);
            let clash = same_name.iter().find(|(_, (_, other))| overlaps(other));
            let Some((first_file, (first_line, first))) = clash else {
                same_name.push(entry);
                definitions.push(set.clone());
                continue;
            };
            let (name, place) = (set.name(), format!("{first_file}:{first_line}"));
            report.enter_file(file);
            if first == set {
                report.warn_at(*line, format_args!("{name}: it repeats {place}, and is taken once"));
            } else {
                report.fault_at(*line, format_args!("{name}: it is defined differently at {place} already"));
            }
        }
        let told = report.finish(ErrorKind::InvalidDefinition)?;
        let (notes, warnings) = told.into_iter().partition(|told| told.level() == psets_core::Level::Note);
        let places = found.into_iter().map(|(file, (line, set))| (set.name().to_owned(), file, line)).collect();
        Ok(Import { definitions, warnings, notes, places })
    }
}

/// The tables of a sheet of definitions or of requirements.
pub(crate) fn tabs(bytes: &[u8], encoding: Option<Encoding>, report: &mut Diagnostics) -> Vec<Tab> {
    Reader::new(&|row| rows::is_header(row) || ids::is_header(row)).with_encoding(encoding).tabs(bytes, report)
}

/// Explorer's files lose their attribute when they are copied, and Excel marks an open workbook with a twin, `~$…`.
fn is_hidden(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy().to_lowercase();
    entry.is_hidden() || name.starts_with("~$") || ["desktop.ini", "thumbs.db", "__macosx"].contains(&&*name)
}

/// What an [`Importer`] read.
#[derive(Clone, Debug)]
pub struct Import {
    pub(crate) definitions: Vec<Definition>,
    pub(crate) warnings: Vec<Diagnostic>,
    notes: Vec<Diagnostic>,
    /// Each set's name, with its file and its line.
    places: Vec<(String, String, usize)>,
}

impl Import {
    /// The sets, in the order of the files. No name comes twice for one release.
    pub fn definitions(&self) -> &[Definition] {
        &self.definitions
    }

    /// The sets, for [`Registry::extended`](psets_core::Registry::extended).
    pub fn into_definitions(self) -> Vec<Definition> {
        self.definitions
    }

    /// Gives each fault of an [export](crate::Exporter::export) of these sets the file and the line of its set.
    pub fn locate(&self, error: &Error) -> Error {
        let located = error.faults().iter().cloned().map(|fault| {
            let is_about =
                |name: &str| fault.message().strip_prefix(name).is_some_and(|rest| rest.starts_with(['.', ':', ' ']));
            let place =
                self.places.iter().rev().filter(|(name, ..)| is_about(name)).max_by_key(|(name, ..)| name.len());
            match place.filter(|_| fault.file().is_none()) {
                Some((_, file, line)) => fault.in_file(file).at_line(*line),
                None => fault,
            }
        });
        Error::of(error.kind(), located)
    }

    /// What was assumed, repaired or left out.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// What else the files hold that has no bearing on which values are valid, such as bSDD's predefined values.
    pub fn notes(&self) -> &[Diagnostic] {
        &self.notes
    }
}
