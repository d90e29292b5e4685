//! The error of every job.

use std::{fmt, io};

use crate::{Diagnostic, Level};

/// Why a job could not be done: one fault or more, each with its place.
///
/// It displays each fault on a line of its own. The errors of the crates below this one convert into it, so a function
/// that returns it can use `?` on all of them.
#[derive(Clone)]
pub struct Error {
    kind: ErrorKind,
    faults: Vec<Diagnostic>,
}

/// The class of an [`Error`], for programs that react to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The operating system could not read or write.
    Io(io::ErrorKind),
    /// A model, or one of its records, cannot be read.
    Model,
    /// Definitions cannot be read or written, or contradict each other.
    Definition,
    /// A name, a field, a test or a selection makes no sense.
    Query,
    /// A value does not fit its property.
    Value,
    /// An edit asks for what the model cannot hold, or cannot be saved.
    Edit,
    /// A sheet, a map or an IDS cannot be used.
    Input,
}

#[cfg_attr(not(feature = "sheets"), allow(dead_code, reason = "each job uses some of these"))]
impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self::of(kind, [Diagnostic::error(message)])
    }

    /// There must be at least one fault.
    #[cold]
    pub(crate) fn of(kind: ErrorKind, faults: impl IntoIterator<Item: Into<Diagnostic>>) -> Self {
        Self { kind, faults: faults.into_iter().map(|fault| fault.into().with_level(Level::Error)).collect() }
    }

    /// Puts what the error is about before each cause.
    pub(crate) fn about(self, subject: impl fmt::Display) -> Self {
        Self::of(self.kind, self.faults.into_iter().map(|fault| fault.about(&subject)))
    }

    /// Names the file in each fault that names none.
    pub(crate) fn in_file(self, file: impl fmt::Display) -> Self {
        Self::of(self.kind, self.faults.into_iter().map(|fault| fault.in_file(&file)))
    }

    /// The first fault without its place, for a caller that has a better place to give.
    pub(crate) fn cause(&self) -> &str {
        self.faults.first().map_or("", Diagnostic::message)
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Each fault, in the order of the input. Never empty.
    pub fn faults(&self) -> &[Diagnostic] {
        &self.faults
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, fault) in self.faults.iter().enumerate() {
            write!(f, "{}{fault}", if index == 0 { "" } else { "\n" })?;
        }
        Ok(())
    }
}

/// The message, since this is what `unwrap` and a failing `main` print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::new(ErrorKind::Io(error.kind()), error)
    }
}

impl From<psets_core::Error> for Error {
    fn from(error: psets_core::Error) -> Self {
        let kind = match error.kind() {
            psets_core::ErrorKind::UnknownName => ErrorKind::Query,
            psets_core::ErrorKind::InvalidDefinition => ErrorKind::Definition,
            _ => ErrorKind::Value,
        };
        Self::new(kind, error)
    }
}

#[cfg(feature = "model")]
impl From<psets_ifc::Error> for Error {
    fn from(error: psets_ifc::Error) -> Self {
        use psets_ifc::ErrorKind as Cause;
        let kind = match error.kind() {
            Cause::Io(kind) => ErrorKind::Io(kind),
            Cause::Format | Cause::Syntax | Cause::Limit | Cause::Unreadable => ErrorKind::Model,
            Cause::Mismatch => ErrorKind::Value,
            _ => ErrorKind::Edit,
        };
        Self::of(kind, [error])
    }
}

/// The warnings of the failed run are left out; take them from [`warnings`](psets_formats::Error::warnings) first.
#[cfg(feature = "formats")]
impl From<psets_formats::Error> for Error {
    fn from(error: psets_formats::Error) -> Self {
        Self::of(ErrorKind::Definition, error.faults().iter().cloned())
    }
}

/// The faults of a sheet, all of which are found before the job is given up.
#[cfg(feature = "sheets")]
#[derive(Default)]
pub(crate) struct Faults {
    listed: Vec<Diagnostic>,
    count: usize,
}

#[cfg(feature = "sheets")]
impl Faults {
    const LISTED: usize = 50;

    pub(crate) fn add(&mut self, place: impl fmt::Display, cause: impl fmt::Display) {
        self.count += 1;
        if self.listed.len() < Self::LISTED {
            self.listed.push(Diagnostic::error(cause).at(place));
        }
    }

    pub(crate) fn finish(self, file: impl fmt::Display) -> Result<(), Error> {
        if self.count == 0 {
            return Ok(());
        }
        let total = format!("{} in all, so nothing was written", crate::text::counted(self.count, "fault"));
        let listed = self.listed.into_iter().map(|fault| fault.in_file(&file));
        Err(Error::of(ErrorKind::Input, listed.chain([Diagnostic::error(total)])))
    }
}
