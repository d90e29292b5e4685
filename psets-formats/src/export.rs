//! Definitions to a format.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::path::Path;

use psets_core::{Definition, Diagnostics, ErrorKind, Release};

use crate::by_entity;
use crate::ids::Document;
use crate::loss::{Aspect, Losses};
use crate::{Diagnostic, Error, Format};

/// Writes definitions in a [`Format`].
///
/// ```
/// use psets_core::entity::{Entity, IfcDoor};
/// use psets_core::measure::DataType;
/// use psets_core::{Definition, PropertyDefinition};
/// use psets_formats::{Exporter, Format};
///
/// let width = PropertyDefinition::single("Width", DataType::Length).with_required(true);
/// let set = Definition::builder("Acme_Fire").with_entity(IfcDoor::TYPE).with_property(width).build()?;
/// let export = Exporter::new(Format::Revit).export([&set])?;
/// assert!(export.text().unwrap().contains("\tWidth\tLength"));
/// assert_eq!(export.warnings()[0].message(), "Acme_Fire.Width: Revit's file has no place for a value being required");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Exporter {
    pub(crate) format: Format,
    pub(crate) title: String,
    pub(crate) language: String,
    pub(crate) release: Option<Release>,
    pub(crate) organization: Option<String>,
    pub(crate) crate_path: String,
    /// Identifiers and types, by the paths that they are for.
    pub(crate) renames: Vec<(String, String)>,
    pub(crate) types: Vec<(String, String)>,
}

impl Exporter {
    /// An exporter with the title "Property sets" and the language English.
    pub fn new(format: Format) -> Self {
        let (release, organization, renames, types) = Default::default();
        let [title, language, crate_path] = ["Property sets", "en", "psets"].map(str::to_owned);
        Self { format, title, language, release, organization, crate_path, renames, types }
    }

    /// Sets the title of an IDS, a dictionary, a library of templates or a reference.
    pub fn with_title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Chooses by BCP 47 tag the language of a format that holds one, and the one that a reference opens in.
    ///
    /// For bSDD, a language other than English gives the translation that goes with the English file.
    pub fn with_language(self, language: impl Into<String>) -> Self {
        Self { language: language.into(), ..self }
    }

    /// Writes only the sets that hold in a release, and an IDS for that release alone.
    pub fn with_release(self, release: Release) -> Self {
        Self { release: Some(release), ..self }
    }

    /// Sets the code under which the owner of a dictionary is registered with bSDD.
    pub fn with_organization(self, code: impl Into<String>) -> Self {
        Self { organization: Some(code.into()), ..self }
    }

    /// Names the crate that Rust source imports from, such as `psets_core`. It is `psets` by default.
    pub fn with_crate(self, path: impl Into<String>) -> Self {
        Self { crate_path: path.into(), ..self }
    }

    /// Chooses the identifier that source has for `Set`, `Set.Property` or `Set.Property.Item`. For a property, one that
    /// starts with a capital names its enum, and any other its field.
    pub fn with_rename(mut self, path: impl Into<String>, identifier: impl Into<String>) -> Self {
        self.renames.push((path.into(), identifier.into()));
        self
    }

    /// Chooses the type of the value that Rust source has for `Set.Property`.
    pub fn with_type(mut self, path: impl Into<String>, rust_type: impl Into<String>) -> Self {
        self.types.push((path.into(), rust_type.into()));
        self
    }

    /// Writes the definitions, in their order. The same input always gives the same text.
    ///
    /// # Errors
    ///
    /// If two definitions have a name that the format cannot tell apart, if one is the parts of a complex property, or
    /// if nothing is left for a format that cannot be empty. For bSDD, also if it would refuse the language or the
    /// organization's code. For source, also if two names give one identifier, or a rename or a type fits nothing.
    pub fn export<'a>(&self, definitions: impl IntoIterator<Item = &'a Definition>) -> Result<Export, Error> {
        self.format.among(Format::OF_DEFINITIONS)?;
        let (files, warnings) = self.run(definitions, |sets, report| self.files(sets, report))?;
        Ok(Export { files: files.into_iter().map(|(name, text)| (name, text.into_bytes())).collect(), warnings })
    }

    /// Writes requirements whole, as an IDS or as a sheet in CSV or xlsx. Without any, it writes the empty workbook.
    ///
    /// # Errors
    ///
    /// For another format, and as [`Document::to_csv`].
    pub fn export_requirements(&self, document: Option<&Document>) -> Result<Export, Error> {
        let bytes = match (self.format, document) {
            (Format::Ids, Some(document)) => document.to_xml().into_bytes(),
            (Format::Csv, Some(document)) => document.to_csv()?,
            #[cfg(feature = "xlsx")]
            (Format::Xlsx, _) => document.map_or_else(|| Ok(crate::ids::empty_workbook()), Document::to_xlsx)?,
            _ => {
                return Err(Error::new(
                    ErrorKind::Query,
                    format_args!("these requirements cannot be written as {}", self.format),
                ));
            }
        };
        Ok(Export { files: vec![(format!("requirements.{}", self.format), bytes)], warnings: Vec::new() })
    }

    fn files(&self, sets: &[&Definition], report: &mut Diagnostics) -> Vec<(String, String)> {
        let one = |name: &str, text| vec![(name.to_owned(), text)];
        match self.format {
            Format::Rust => one("sets.rs", crate::rust::write(sets, self, report)),
            Format::TypeScript => one("sets.ts", crate::typescript::write(sets, self, report)),
            Format::Python => one("sets.py", crate::python::write(sets, self, report)),
            Format::Json => one("sets.json", crate::json::pretty(&copies(sets, report))),
            Format::Csv => one("sets.csv", crate::rows::write(sets, report)),
            Format::Psd => crate::psd::write(sets, report),
            #[cfg(feature = "ifc")]
            Format::Ifc => one("templates.ifc", crate::ifc::write(sets, self, report)),
            Format::Ids => one("sets.ids", crate::ids::write(sets, self, report)),
            Format::Bsdd => one("dictionary.json", crate::bsdd::write(sets, self, report)),
            Format::Revit => one("sets.txt", crate::revit::write(sets, report)),
            Format::JsonSchema => one("schema.json", crate::json::schema(sets, self, report)),
            Format::Html => one("index.html", crate::html::write(sets, self, report)),
            _ => unreachable!("the format is one of definitions"),
        }
    }

    /// Gives `write` the sets in the shape that the format needs.
    pub(crate) fn run<'a, T>(
        &self,
        definitions: impl IntoIterator<Item = &'a Definition>,
        write: impl FnOnce(&[&Definition], &mut Diagnostics) -> T,
    ) -> Result<(T, Vec<Diagnostic>), Error> {
        let report = &mut Diagnostics::default();
        let sets = self.choose(definitions.into_iter().collect(), report);
        // Most formats can say neither that a definition is partial, nor allow texts without an enumeration.
        let is_kept_open =
            matches!(self.format, Format::Json | Format::Html | Format::Ids | Format::Rust | Format::TypeScript);
        let closed: Vec<_> = sets
            .into_iter()
            .map(|set| if is_kept_open { Cow::Borrowed(set) } else { crate::ids::closed(set) })
            .collect();
        let repeats_sets = self.format.repeats_sets();
        let blocks = |set| if repeats_sets { by_entity::split(set, report) } else { vec![Cow::Borrowed(set)] };
        let blocks: Vec<_> = closed.iter().map(Cow::as_ref).flat_map(blocks).collect();
        let sets: Vec<_> = blocks.iter().map(Cow::as_ref).collect();
        let written = write(&sets, report);
        let mut warnings = std::mem::take(report).finish(ErrorKind::InvalidDefinition)?;
        if blocks.len() > closed.len() {
            // The blocks of one set lose the same.
            let mut told = HashSet::new();
            warnings.retain(|warning| told.insert(warning.message().to_owned()));
        }
        Ok((written, warnings))
    }

    fn choose<'a>(&self, mut sets: Vec<&'a Definition>, report: &mut Diagnostics) -> Vec<&'a Definition> {
        sets.retain(|set| match (self.release, set.release()) {
            (Some(wanted), Some(own)) if wanted != own => {
                report.warn_at(None, format_args!("{}: left out, since it is a set of {own}", set.name()));
                false
            }
            _ => true,
        });
        let (mut releases_by_name, mut held) = (HashMap::new(), HashSet::new());
        for set in &sets {
            let name = set.name();
            let releases = Release::ALL.iter().filter(|release| set.release().is_none_or(|own| own == **release));
            if set.is_complex() {
                report.fault_at(None, format_args!("{name} is the parts of a complex property, not a set"));
            } else if releases.filter(|release| !held.insert((name, **release))).count() > 0 {
                report.fault_at(None, format_args!("{name} is given twice for one release"));
            } else if *releases_by_name.entry(name).or_insert(set.release()) != set.release()
                && !self.format.tells_releases_apart()
            {
                let fault = Diagnostic::error(format_args!("{name} is given for several releases"));
                report.push(fault.advise("choose one for this format with {}", "release"));
            }
        }
        sets
    }
}

/// The sets, for JSON, which holds all that is no code.
fn copies(sets: &[&Definition], report: &mut Diagnostics) -> Vec<Definition> {
    sets.iter().for_each(|set| Losses::new(set, "JSON", "en").finish(&[Aspect::Rule, Aspect::OwnType], report));
    sets.iter().copied().cloned().collect()
}

/// What an [`Exporter`] wrote.
#[derive(Clone, Debug)]
pub struct Export {
    files: Vec<(String, Vec<u8>)>,
    warnings: Vec<Diagnostic>,
}

impl Export {
    /// The text of the one file. It is `None` only for a workbook, and for [`Format::Psd`] of several sets.
    pub fn text(&self) -> Option<&str> {
        str::from_utf8(self.bytes()?).ok()
    }

    /// The content of the one file. It is `None` only for [`Format::Psd`] of several sets.
    pub fn bytes(&self) -> Option<&[u8]> {
        if let [(_, bytes)] = self.files.as_slice() { Some(bytes) } else { None }
    }

    /// Each file, as a name that is safe in any folder, and its text. That of a workbook is empty.
    pub fn files(&self) -> impl ExactSizeIterator<Item = (&str, &str)> + Clone {
        self.contents().map(|(name, bytes)| (name, str::from_utf8(bytes).unwrap_or_default()))
    }

    /// Like [`files`](Self::files), with each file's bytes.
    pub fn contents(&self) -> impl ExactSizeIterator<Item = (&str, &[u8])> + Clone {
        self.files.iter().map(|(name, bytes)| (name.as_str(), bytes.as_slice()))
    }

    /// Whether `output` is a folder for the [`files`](Self::files), and not the one file for the [`text`](Self::text).
    ///
    /// It is a folder if it exists as one, ends in a separator, or has no extension while there are several files.
    /// `None` stands for a stream.
    ///
    /// # Errors
    ///
    /// If there are several files, and `output` is no folder.
    pub fn goes_into_folder(&self, output: Option<&Path>) -> Result<bool, Error> {
        let count = self.files.len();
        match output {
            Some(path) if path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator) => Ok(true),
            _ if count == 1 => Ok(false),
            Some(path) if path.extension().is_none() => Ok(true),
            _ => {
                let message = format_args!("PSD has a file for each of these {count} sets");
                Err(Error::new(ErrorKind::Query, message).advise("name a folder, such as psd/, with {}", "output"))
            }
        }
    }

    /// What the format could not hold. Each names the set, the properties and the reason.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }
}
