//! What there is to say of a sheet's cells.

use std::collections::BTreeMap;
use std::fmt::Display;

use psets_formats::sheet::{Row, Tab};

use crate::sheet::faults::refuse;
use crate::text::counted;
use crate::{Diagnostic, Diagnostics, Error};

/// Something to say of one cell.
pub(super) enum Remark {
    Fault(String),
    /// A fault that the option `overwrite` lifts.
    Conflict(String),
    Warning(String),
    Counted(Case),
}

/// What may be true of thousands of cells, and is said once.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Case {
    NewerInModel,
    NoBaseline,
    ChangedFact,
    InheritedField,
    KeptAgainstType,
    ElementIsGone,
    NoGuid,
    NoKey,
    Altered,
    KeyOfOthersToo,
}

/// Each with the position of its cell's column.
pub(super) type Remarks = Vec<(usize, Remark)>;

impl Case {
    fn diagnostic(self, count: usize, first: &str) -> Diagnostic {
        let (noun, text) = match self {
            Self::NewerInModel => ("untouched cell", "the model's value is newer than the sheet, and is kept"),
            Self::NoBaseline => {
                ("changed cell", "the row has no baseline, so the sheet may be older than the model's value")
            }
            Self::ChangedFact => (
                "cell",
                "the entity, name, type or storey is not the model's, and cannot be edited; \
                 a column titled .Name changes names",
            ),
            Self::InheritedField => ("blanked cell", "the value is the type's, and stays; blank it in the type's row"),
            Self::KeptAgainstType => (
                "cell",
                "the type's row changes this value, so the element keeps it as its own; blank the cell to follow the type",
            ),
            Self::ElementIsGone => ("untouched row", "the model has no such element"),
            Self::NoGuid => ("row", "there is no GlobalId, so the row is passed over"),
            Self::NoKey => ("row", "there is no key, so the row is passed over"),
            Self::Altered => (
                "cell",
                "a spreadsheet makes this of the model's text, which is kept; to replace it, start with an apostrophe",
            ),
            Self::KeyOfOthersToo => ("key", "a type, a material or an opening has it too, and is left alone"),
        };
        let message = format_args!("{}, first {first}: {text}", counted(count, noun));
        match self {
            Self::KeyOfOthersToo => Diagnostic::note(message),
            _ => Diagnostic::warning(message),
        }
    }
}

/// Gathers all that is found in a sheet, so that one run tells all that there is to mend.
pub(super) struct Findings<'a> {
    file: &'a str,
    faults: Diagnostics,
    /// How often each case was met, and where first.
    cases: BTreeMap<Case, (usize, String)>,
    pub(super) diagnostics: &'a mut Diagnostics,
}

impl<'a> Findings<'a> {
    pub(super) fn new(file: &'a str, diagnostics: &'a mut Diagnostics) -> Self {
        Self { file, faults: Diagnostics::new(), cases: BTreeMap::new(), diagnostics }
    }

    pub(super) fn fault(&mut self, address: String, cause: impl Display) {
        self.faults.push(Diagnostic::error(cause).at(address));
    }

    pub(super) fn advise(&mut self, address: String, cause: impl Display, advice: &'static str, option: &'static str) {
        self.faults.push(Diagnostic::error(cause).at(address).advise(advice, option));
    }

    pub(super) fn add_all(&mut self, tab: &Tab, row: &Row, mut remarks: Remarks) {
        let mut last_fault = None;
        remarks.sort_by_key(|(position, _)| *position);
        for (position, remark) in remarks {
            let address = || tab.address(row, position);
            match remark {
                // A row may be about many elements, and one bad cell is one fault.
                Remark::Fault(_) | Remark::Conflict(_) if last_fault.replace(position) == Some(position) => {}
                Remark::Fault(cause) => self.fault(address(), cause),
                Remark::Conflict(cause) => self.advise(address(), cause, "{} replaces that", "overwrite"),
                Remark::Warning(text) => {
                    self.diagnostics.push(Diagnostic::warning(text).at(address()).in_file(self.file))
                }
                Remark::Counted(case) => self.cases.entry(case).or_insert_with(|| (0, address())).0 += 1,
            }
        }
    }

    pub(super) fn finish(self) -> Result<(), Error> {
        self.diagnostics.extend(self.cases.into_iter().map(|(case, (count, first))| case.diagnostic(count, &first)));
        refuse(&self.faults, self.file)
    }
}
