//! Definitions to a format.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::path::Path;

use psets_core::{Definition, Diagnostics, ErrorKind, Release};

use crate::by_entity;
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
}

impl Exporter {
    /// An exporter with the title "Property sets" and the language English.
    pub fn new(format: Format) -> Self {
        Self { format, title: "Property sets".to_owned(), language: "en".to_owned(), release: None, organization: None }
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

    /// Writes the definitions, in their order. The same input always gives the same text.
    ///
    /// # Errors
    ///
    /// If two definitions have a name that the format cannot tell apart, if one is the parts of a complex property, or
    /// if nothing is left for a format that cannot be empty. For bSDD, also if it would refuse the language or the
    /// organization's code.
    pub fn export<'a>(&self, definitions: impl IntoIterator<Item = &'a Definition>) -> Result<Export, Error> {
        let report = &mut Diagnostics::default();
        let sets = self.choose(definitions.into_iter().collect(), report);
        // Most formats can say neither that a definition is partial, nor allow texts without an enumeration.
        let is_kept_open = matches!(self.format, Format::Json | Format::Html | Format::Ids);
        let closed: Vec<_> = sets
            .into_iter()
            .map(|set| if is_kept_open { Cow::Borrowed(set) } else { crate::ids::closed(set) })
            .collect();
        let repeats_sets = self.format.repeats_sets();
        let blocks = |set| if repeats_sets { by_entity::split(set, report) } else { vec![Cow::Borrowed(set)] };
        let blocks: Vec<_> = closed.iter().map(Cow::as_ref).flat_map(blocks).collect();
        let sets: Vec<_> = blocks.iter().map(Cow::as_ref).collect();
        let one = |name: &str, text| vec![(name.to_owned(), text)];
        let files = match self.format {
            Format::Rust => {
                one("sets.rs", crate::rust::write(&copies(&sets, "generated source", NOT_IN_SOURCE, report)))
            }
            Format::Python => one("sets.py", crate::python::write(&sets, self)),
            Format::Json => one("sets.json", crate::json::pretty(&copies(&sets, "JSON", CODE, report))),
            Format::Csv => one("sets.csv", crate::rows::write(&sets, report)),
            Format::Psd => crate::psd::write(&sets, report),
            #[cfg(feature = "ifc")]
            Format::Ifc => one("templates.ifc", crate::ifc::write(&sets, self, report)),
            Format::Ids => one("sets.ids", crate::ids::write(&sets, self, report)),
            Format::Bsdd => one("dictionary.json", crate::bsdd::write(&sets, self, report)),
            Format::Revit => one("sets.txt", crate::revit::write(&sets, report)),
            Format::JsonSchema => one("schema.json", crate::json::schema(&sets, self, report)),
            Format::Html => one("index.html", crate::html::write(&sets, self, report)),
            other => other.among(Format::OF_DEFINITIONS).map(|_| Vec::new())?,
        };
        let mut warnings = std::mem::take(report).finish(ErrorKind::InvalidDefinition)?;
        if blocks.len() > closed.len() {
            // The blocks of one set lose the same.
            let mut told = HashSet::new();
            warnings.retain(|warning| told.insert(warning.message().to_owned()));
        }
        Ok(Export { files, warnings })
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

/// What no format can hold.
const CODE: &[Aspect] = &[Aspect::Rule, Aspect::OwnType];

const NOT_IN_SOURCE: &[Aspect] = &[Aspect::Rule, Aspect::OwnType, Aspect::AllowedValues];

/// The sets, for a format that holds all but the `lost` aspects.
fn copies(sets: &[&Definition], format: &'static str, lost: &[Aspect], report: &mut Diagnostics) -> Vec<Definition> {
    sets.iter().for_each(|set| Losses::new(set, format, "en").finish(lost, report));
    sets.iter().copied().cloned().collect()
}

/// What an [`Exporter`] wrote.
#[derive(Clone, Debug)]
pub struct Export {
    files: Vec<(String, String)>,
    warnings: Vec<Diagnostic>,
}

impl Export {
    /// The text of the one file. It is `None` only for [`Format::Psd`] of several sets.
    pub fn text(&self) -> Option<&str> {
        if let [(_, text)] = self.files.as_slice() { Some(text) } else { None }
    }

    /// Each file, as a name that is safe in any folder, and its text.
    pub fn files(&self) -> impl ExactSizeIterator<Item = (&str, &str)> + Clone {
        self.files.iter().map(|(name, text)| (name.as_str(), text.as_str()))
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
