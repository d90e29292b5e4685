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
mod choose;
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
mod since;
mod words;

use std::sync::Arc;

use psets_core::Definition;
use psets_formats::ids::Requirements;
pub use psets_formats::ids::{Cardinality, Document, Specification};
use psets_ifc::{Element, Model};

pub use self::audit::Audit;
use self::plan::Plan;
pub use self::plan::Requirement;
pub use self::reason::{Cause, NearMiss, NearMissKind, Offer};
#[cfg(feature = "reports")]
pub(crate) use self::report::storey_name;
pub use self::report::{Failure, Group, Report, Status, Verdict};
#[cfg(feature = "sheets")]
pub(crate) use self::request::Request;
#[cfg(feature = "reports")]
pub(crate) use self::since::Resolved;
pub use self::since::{Earlier, Progress};
pub(crate) use self::words::Words;
use crate::{Diagnostics, Error};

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

    /// Adds an IDS, a workbook of requirements, or definitions in any format. `name` stands for it in messages. To name an
    /// encoding or a phase, read it with [`Requirements`].
    ///
    /// What had to be assumed about an IDS is told by [`check`](Self::check) and by [`audit`](Self::audit).
    ///
    /// # Errors
    ///
    /// As [`Requirements::read`].
    pub fn add_file(&mut self, name: &str, bytes: &[u8], diagnostics: &mut Diagnostics) -> Result<(), Error> {
        Requirements::new().read(name, bytes, diagnostics).map(|document| self.add_document(document))
    }

    /// Adds definitions, which are checked as their IDS export would be.
    ///
    /// # Errors
    ///
    /// As [`Document::of_definitions`].
    pub fn add_definitions(
        &mut self,
        name: &str,
        definitions: &[Definition],
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        Document::of_definitions(name, definitions, diagnostics).map(|document| self.add_document(document))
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
        Report::new(model, &self.plans, run::run(model, &self.plans, selected))
    }

    /// Finds what is wrong in the IDS files themselves.
    pub fn audit(&self) -> Audit {
        Audit::new(self)
    }
}
