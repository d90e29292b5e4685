//! Checking models against an Information Delivery Specification (IDS).
//!
//! A [`Checker`] holds the specifications of any number of files. Checking a model gives a [`Report`], with a
//! [`Verdict`] for each specification and a [`Failure`] for each requirement that an element does not meet.
//!
//! ```
//! use psets::ids::{Checker, Status};
//! use psets::{Diagnostics, Model};
//!
//! let model = Model::from_bytes(
//!     "ISO-10303-21; HEADER; FILE_SCHEMA(('IFC4')); ENDSEC; DATA;
//!      #1=IFCDOOR('2O2Fr$t4X7Zf8NOew3FLOH',$,'D-01',$,$,$,$,$,$,$,$,$,$);
//!      ENDSEC; END-ISO-10303-21;",
//! )?;
//! let sheet = "Set,Property,Type,Entities,Required\nAcme_Fire,Rating,Label,IfcDoor,yes\n";
//! let (mut checker, mut diagnostics) = (Checker::new(), Diagnostics::new());
//! checker.add_file("fire.csv", sheet.as_bytes(), &mut diagnostics)?;
//!
//! let report = checker.check(&model, &mut diagnostics);
//! let verdict = &report.verdicts()[0];
//! assert_eq!(verdict.status(), Status::Fail);
//! assert_eq!(verdict.failures().next().unwrap().message(), "it has no set Acme_Fire");
//! # Ok::<(), psets::Error>(())
//! ```

mod audit;
mod fix;
#[cfg(feature = "jobs")]
pub(crate) mod json;
mod judge;
mod plan;
mod reason;
mod repair;
mod report;
#[cfg(feature = "sheets")]
mod request;
mod run;

use std::sync::Arc;

use psets_core::Definition;
use psets_core::entity::{Entity, IfcPropertySetTemplate};
pub use psets_formats::ids::{Cardinality, Document, Specification};
use psets_formats::{Exporter, Format, Importer};
use psets_ifc::{Element, Model};

pub use self::audit::Audit;
use self::plan::Plan;
pub use self::plan::Requirement;
pub use self::reason::{Cause, NearMiss, NearMissKind};
pub use self::report::{Failure, Group, GroupKey, Report, Status, Verdict};
#[cfg(feature = "sheets")]
pub(crate) use self::request::Request;
use crate::{Diagnostics, Error, ErrorKind};

/// The specifications of one or more IDS files, ready to check any number of models.
#[derive(Clone, Debug, Default)]
pub struct Checker {
    documents: Vec<Arc<Document>>,
    plans: Vec<Arc<Plan>>,
}

impl Checker {
    /// A checker without specifications.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an IDS, or a file of definitions in any format that [`Importer`] reads. `name` stands for it in messages.
    ///
    /// What had to be assumed about an IDS is told by [`check`](Self::check) and by [`audit`](Self::audit).
    ///
    /// # Errors
    ///
    /// With [`ErrorKind::Input`] and the line, if the file is neither, is cut off, or has nothing to check.
    pub fn add_file(&mut self, name: &str, bytes: &[u8], diagnostics: &mut Diagnostics) -> Result<(), Error> {
        if Document::is_ids(bytes) {
            self.add_document(Document::read(name, bytes).map_err(unusable)?);
            return Ok(());
        }
        // Sets would be inferred from it, and its own values would then be held up as the demand.
        let is_template = |entity| entity == IfcPropertySetTemplate::TYPE;
        if Model::from_bytes(bytes).is_ok_and(|model| model.instances(is_template).is_empty()) {
            return Err(Error::new(ErrorKind::Input, "this is a model, and no IDS").in_file(name));
        }
        let import = Importer::new().with_bytes(name, bytes).finish();
        let import = import.map_err(|error| unrecognised(name, bytes, error))?;
        diagnostics.extend(import.warnings().iter().cloned());
        self.add_definitions(name, import.definitions(), diagnostics)
    }

    /// Adds definitions, which are checked as their IDS export would be. What that cannot hold is a warning.
    ///
    /// # Errors
    ///
    /// With [`ErrorKind::Input`], if a name comes twice or nothing is left to check.
    pub fn add_definitions(
        &mut self,
        name: &str,
        definitions: &[Definition],
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        let export = Exporter::new(Format::Ids).with_title(name).export(definitions);
        let export = export.map_err(|error| unusable(error).in_file(name))?;
        diagnostics.extend(export.warnings().iter().cloned());
        for (_, text) in export.files() {
            self.add_document(Document::read(&format!("{name} as IDS"), text.as_bytes()).map_err(unusable)?);
        }
        Ok(())
    }

    /// Adds the specifications of a document.
    pub fn add_document(&mut self, document: Document) {
        let document = Arc::new(document);
        self.plans.extend((0..document.specifications().len()).map(|index| Arc::new(Plan::new(&document, index))));
        self.documents.push(document);
    }

    /// Checks a model against every specification.
    ///
    /// This cannot fail: a specification or a value that cannot be checked makes its verdict fail, with the reason.
    pub fn check(&self, model: &Model, diagnostics: &mut Diagnostics) -> Report {
        self.report(model, None, diagnostics)
    }

    /// Checks only these elements. Whether a required specification applies to anything is still asked of the model.
    pub fn check_elements(&self, model: &Model, elements: &[Element<'_>], diagnostics: &mut Diagnostics) -> Report {
        self.report(model, Some(elements), diagnostics)
    }

    fn report(&self, model: &Model, selected: Option<&[Element<'_>]>, diagnostics: &mut Diagnostics) -> Report {
        audit::warn(self, model.release(), diagnostics);
        let tallies = run::run(model, &self.plans, selected);
        diagnostics.extend(self.plans.iter().zip(&tallies).filter_map(|(plan, tally)| tally.warning(plan)));
        Report::new(model, &self.plans, tallies)
    }

    /// Finds what is wrong in the IDS files themselves.
    pub fn audit(&self) -> Audit {
        Audit::new(self)
    }
}

fn unusable(error: Error) -> Error {
    Error::of(ErrorKind::Input, error.faults().iter().cloned())
}

/// A text of no known format was most likely meant as an IDS, so the error says where it stops being one.
fn unrecognised(name: &str, bytes: &[u8], error: Error) -> Error {
    let has_no_place = error.faults().iter().all(|fault| fault.line().is_none());
    match str::from_utf8(bytes).ok().filter(|_| has_no_place).and_then(|text| text.trim_start().chars().next()) {
        Some('<') => unusable(Document::read(name, bytes).err().unwrap_or(error)),
        Some(_) => Error::of(ErrorKind::Input, error.faults().iter().map(|it| it.clone().at_line(1))),
        None => unusable(error),
    }
}
