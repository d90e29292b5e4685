//! Files of any format to definitions.

mod detect;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::path::Path;
use std::{fs, io};

use psets_core::Definition;

use self::detect::Content;
use crate::bsdd::Dictionary;
use crate::draft::Found;
use crate::{Diagnostic, Error, Format};
use psets_core::Diagnostics;

const UNKNOWN: &str = "the format is not recognised: expected PSD or QTO XML, IDS, IFC, bSDD's or psets' JSON, Revit's \
    file with a line `PropertySet:`, or a sheet with the columns Set, Property and Type";

/// Reads definitions from files, whose formats are told by their content.
///
/// Reading goes on after a fault, so that [`finish`](Self::finish) reports those of all files at once.
///
/// ```
/// use psets_formats::Importer;
///
/// let sheet = "Set,Property,Type,Entities\nAcme_Fire,Width,Lenght,IfcDoor\n";
/// let error = Importer::new().with_bytes("fire.csv", sheet.as_bytes()).finish().unwrap_err();
/// assert_eq!(error.to_string(), r#"fire.csv:2: Acme_Fire.Width: unknown data type "Lenght"; did you mean Length?"#);
/// ```
#[derive(Debug, Default)]
pub struct Importer {
    report: Diagnostics,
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

    /// Reads a file, or the files in a folder and below it in the order of their names.
    ///
    /// In a folder, hidden files are passed over, and a file of another format is a warning.
    pub fn with_path(mut self, path: impl AsRef<Path>) -> Self {
        self.visit(path.as_ref(), true);
        self
    }

    /// Reads the content of a file. `name` stands for it in messages.
    pub fn with_bytes(mut self, name: &str, bytes: &[u8]) -> Self {
        self.report.enter_file(name);
        self.read(bytes, true);
        self
    }

    fn visit(&mut self, path: &Path, is_named: bool) {
        self.report.enter_file(path.display());
        let outcome = match path.is_dir() {
            // A link could lead back to a folder above it.
            true if !is_named && path.is_symlink() => {
                return self.report.warn_at(None, "it is a link to a folder, and is passed over");
            }
            true => self.visit_folder(path),
            false if !is_named && !path.is_file() => {
                return self.report.warn_at(None, "it is no file, and is passed over");
            }
            false => fs::read(path).map(|bytes| self.read(&bytes, is_named)),
        };
        if let Err(error) = outcome {
            self.report.fault_at(None, format_args!("cannot read it: {error}"));
        }
    }

    fn visit_folder(&mut self, folder: &Path) -> io::Result<()> {
        let mut names = fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name())).collect::<io::Result<Vec<_>>>()?;
        // Excel marks an open workbook with a twin named `~$…`.
        names.retain(|name| !matches!(name.as_encoded_bytes(), [b'.', ..] | [b'~', b'$', ..]));
        names.sort();
        if names.is_empty() {
            self.report.warn_at(None, "the folder is empty");
        }
        names.iter().for_each(|name| self.visit(&folder.join(name), false));
        Ok(())
    }

    fn read(&mut self, bytes: &[u8], is_named: bool) {
        let report = &mut self.report;
        let (file, faults) = (report.file().to_owned(), report.fault_count());
        let found = match detect::content(bytes, report) {
            Content::Broken => return,
            Content::Unknown if !is_named => {
                return report.warn_at(None, "its format is not recognised; it is passed over");
            }
            Content::Unknown if bytes.is_empty() => return report.fault_at(None, "the file is empty"),
            Content::Unknown => return report.fault_at(None, UNKNOWN),
            Content::Bsdd(root) => return self.dictionaries.push((file, self.found.len(), Dictionary::new(root))),
            Content::Json(root) => crate::json::read(&root, report),
            Content::Psd(root) => crate::psd::read(&root, report),
            Content::Ids(root) => crate::ids::read(&root, report),
            Content::Revit(text) => crate::revit::read(&text, report),
            Content::Sheet => crate::rows::read(bytes, self.target, report),
            #[cfg(feature = "ifc")]
            Content::Model => crate::ifc::read(bytes, report),
            #[cfg(not(feature = "ifc"))]
            Content::Model => return report.fault_at(None, "reading IFC needs the feature `ifc` of psets-formats"),
        };
        self.keep(&file, self.found.len(), found, faults);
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
                let found = crate::bsdd::read(dictionary, &translations, &mut self.report);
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
        let Self { mut report, found, .. } = self;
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
        let told = report.finish(psets_core::ErrorKind::InvalidDefinition)?;
        let (notes, warnings) = told.into_iter().partition(|told| told.level() == psets_core::Level::Note);
        Ok(Import { definitions, warnings, notes })
    }
}

/// What an [`Importer`] read.
#[derive(Clone, Debug)]
pub struct Import {
    pub(crate) definitions: Vec<Definition>,
    pub(crate) warnings: Vec<Diagnostic>,
    notes: Vec<Diagnostic>,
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

    /// What was assumed, repaired or left out.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// What else the files hold that has no bearing on which values are valid, such as bSDD's predefined values.
    pub fn notes(&self) -> &[Diagnostic] {
        &self.notes
    }
}
