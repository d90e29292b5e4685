//! Any file of requirements to a document.

use psets_core::text::{Encoding, equal_ignoring_case};
use psets_core::{Definition, Diagnostic, Diagnostics, Error, ErrorKind, Registry};

use super::{Document, sheet};
use crate::import::{self, Syntax};
use crate::{Exporter, Format, Importer};

/// Reads what a model is checked against: an IDS, a sheet of requirements, or definitions in any format.
///
/// ```
/// use psets_core::Diagnostics;
/// use psets_formats::ids::Requirements;
///
/// let sheet = "A.Entity,R.Attribute,Phase\nIfcDoor,Name,Design\nIfcDoor,Tag,Handover\n";
/// let reader = Requirements::new().with_phase(Some("Design"));
/// let document = reader.read("eir.csv", sheet.as_bytes(), &mut Diagnostics::new())?;
/// let [name] = document.specifications()[0].requirements() else { panic!("one requirement") };
/// assert_eq!(name.to_string(), "Name must have a value");
/// # Ok::<(), psets_formats::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Requirements<'a> {
    encoding: Option<Encoding>,
    pub(super) phase: Option<&'a str>,
    pub(super) registry: Option<&'a Registry>,
}

impl<'a> Requirements<'a> {
    /// A reader of all phases, which knows the sets of the global registry.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names the encoding of those files that are not UTF-8.
    pub fn with_encoding(self, encoding: Option<Encoding>) -> Self {
        Self { encoding, ..self }
    }

    /// Takes only those rows of a sheet that have this phase, or have none.
    pub fn with_phase(self, phase: Option<&'a str>) -> Self {
        Self { phase, ..self }
    }

    /// Names the sets whose properties need no data type in a sheet.
    pub fn with_registry(self, registry: &'a Registry) -> Self {
        Self { registry: Some(registry), ..self }
    }

    /// Reads a file. `name` stands for it in messages, and its extension tells the format.
    ///
    /// # Errors
    ///
    /// With [`ErrorKind::Input`] and the line or the cell: if the file is of no such format, has a fault, demands
    /// nothing, or demands what an IDS cannot. Also if no row has the phase.
    pub fn read(&self, name: &str, bytes: &[u8], diagnostics: &mut Diagnostics) -> Result<Document, Error> {
        self.read_all([(name, bytes)], diagnostics).map(|mut documents| documents.remove(0))
    }

    /// Reads several files, each with its name. One of them having the phase is enough.
    ///
    /// # Errors
    ///
    /// As [`read`](Self::read).
    pub fn read_all<'f>(
        &self,
        files: impl IntoIterator<Item = (&'f str, &'f [u8])>,
        diagnostics: &mut Diagnostics,
    ) -> Result<Vec<Document>, Error> {
        let mut read = |name, bytes| match self.as_written(name, bytes)? {
            Some(document) => Ok(document),
            None => self.of_definitions(name, bytes, diagnostics),
        };
        let documents = files.into_iter().map(|(name, bytes)| read(name, bytes)).collect::<Result<Vec<_>, Error>>();
        self.in_phase(documents.map_err(|error| error.with_kind(ErrorKind::Input))?)
    }

    /// Reads an IDS or a sheet of requirements, and gives `None` for any other file. It does not ask whether a row has
    /// the phase: [`in_phase`](Self::in_phase) does.
    ///
    /// # Errors
    ///
    /// If it is such a file, and has a fault.
    pub fn as_written(&self, name: &str, bytes: &[u8]) -> Result<Option<Document>, Error> {
        let encoding = self.encoding.filter(|_| str::from_utf8(bytes).is_err());
        match Syntax::of(name, bytes) {
            Syntax::Xml if Document::is_ids(bytes) || name.to_lowercase().ends_with(".ids") => {
                Document::read_with_encoding(name, bytes, encoding).map(Some)
            }
            Syntax::Sheet => {
                let mut report = Diagnostics::new();
                report.enter_file(name);
                let tabs = import::tabs(bytes, encoding, &mut report);
                let document = sheet::is_sheet(&tabs).then(|| sheet::read(&tabs, self, &mut report)).flatten();
                report.finish(ErrorKind::Input).map(|warnings| document.map(|it| Document { warnings, ..it }))
            }
            _ => Ok(None),
        }
    }

    /// The documents, if the phase is among theirs.
    ///
    /// # Errors
    ///
    /// If no row has the phase, or the rows that have it demand nothing.
    pub fn in_phase(&self, mut documents: Vec<Document>) -> Result<Vec<Document>, Error> {
        let Some(phase) = self.phase else { return Ok(documents) };
        let known: Vec<_> = documents.iter().flat_map(Document::phases).collect();
        let is_idle = documents.iter().all(|document| document.specifications.is_empty());
        let idle = || is_idle.then(|| format!("the phase {phase:?} demands nothing"));
        if let Some(cause) = unknown_phase(phase, &known).or_else(idle) {
            return Err(Error::new(ErrorKind::Input, cause));
        }
        documents.iter_mut().for_each(|it| it.phases.retain(|own| equal_ignoring_case(own, phase.trim())));
        Ok(documents)
    }

    fn of_definitions(&self, name: &str, bytes: &[u8], diagnostics: &mut Diagnostics) -> Result<Document, Error> {
        // Sets would be inferred from it, and its own values would then be held up as the demand.
        #[cfg(feature = "ifc")]
        if Syntax::of(name, bytes) == Syntax::Model && crate::ifc::lacks_templates(bytes) {
            return Err(Error::new(ErrorKind::Input, "this is a model, and no IDS").in_file(name));
        }
        let import = Importer::for_format(Format::Ids).with_encoding(self.encoding).with_bytes(name, bytes).finish()?;
        refuse_dropped(import.warnings(), diagnostics)?;
        Document::of_definitions(name, import.definitions(), diagnostics)
    }
}

impl Document {
    /// What definitions demand, as their export would have it. The limits of a temperature difference are kept.
    ///
    /// # Errors
    ///
    /// With [`ErrorKind::Input`], if a name comes twice, nothing is left to check, or a required property is of a kind
    /// that an IDS cannot ask for.
    pub fn of_definitions(name: &str, sets: &[Definition], diagnostics: &mut Diagnostics) -> Result<Self, Error> {
        let title = std::path::Path::new(name).file_name().map_or(name.into(), |file| file.to_string_lossy());
        let exporter = Exporter::new(Format::Ids).with_title(title);
        let made = exporter.run(sets, |sets, report| super::export::document(sets, &exporter, false, report));
        let checked = made.and_then(|(document, warnings)| refuse_dropped(&warnings, diagnostics).map(|()| document));
        checked
            .map(|it| Self { name: name.to_owned(), ..it })
            .map_err(|error| error.with_kind(ErrorKind::Input).in_file(name))
    }
}

/// What to say if a phase is not among those that rows have.
pub(crate) fn unknown_phase(phase: &str, known: &[&str]) -> Option<String> {
    let advice = match known {
        [] => "only a sheet with a column Phase has any".to_owned(),
        _ => format!("write one of {}", known.join(", ")),
    };
    let is_known = known.iter().any(|own| equal_ignoring_case(own, phase.trim()));
    (!is_known).then(|| format!("no row has the phase {phase:?}; {advice}"))
}

/// A check passes only what it has judged.
fn refuse_dropped(warnings: &[Diagnostic], diagnostics: &mut Diagnostics) -> Result<(), Error> {
    let (dropped, others): (Vec<_>, Vec<_>) = warnings.iter().cloned().partition(Diagnostic::drops_demand);
    diagnostics.extend(others);
    if dropped.is_empty() { Ok(()) } else { Err(Error::of(ErrorKind::Input, dropped)) }
}
