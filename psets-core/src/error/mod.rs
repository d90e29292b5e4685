//! The one error of every crate, the messages that it is made of, and their collector.

mod detail;
mod diagnostic;
mod diagnostics;
mod fault;

use std::{fmt, io};

pub use self::diagnostic::{Diagnostic, Level};
pub use self::diagnostics::Diagnostics;
pub(crate) use self::fault::Fault;

/// Why something was refused: one fault or more, each with its place.
///
/// It displays each fault on a line of its own. [`message`](Self::message), [`line`](Self::line) and
/// [`path`](Self::path) are those of the first.
#[derive(Clone, thiserror::Error)]
#[error("{}", self.faults().iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"))]
pub struct Error(Box<Inner>);

#[derive(Clone)]
struct Inner {
    kind: ErrorKind,
    faults: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
}

/// The class of an [`Error`], for programs that react to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A value is of another kind than its property, such as a list for a single value.
    WrongKind,
    /// A value is of another data type than its property, or is not a value of its own type.
    WrongMeasure,
    /// A value is not an item of its enumeration or an allowed value, or is several where one is allowed.
    InvalidItem,
    /// A number is outside the range of its measure or its property.
    OutOfRange,
    /// A lower bound is above its upper bound.
    BoundsOrder,
    /// A table's columns do not make rows, or a defining value is repeated.
    TableShape,
    /// A required property has no value.
    MissingRequired,
    /// A set breaks its own rule.
    Rule,
    /// A table cannot be evaluated or fitted as asked.
    Curve,
    /// A text does not match its property's pattern.
    PatternMismatch,
    /// The conversion of a [`#[pset_value]`](macro@crate::pset_value) type refused the value.
    InvalidValue,
    /// A value in a model or in a text does not fit its property.
    Mismatch,
    /// There is no set, property, entity, measure or release of this name.
    UnknownName,
    /// A definition cannot be read or written, contradicts itself, or has a name that is taken.
    InvalidDefinition,
    /// The operating system could not read or write a file.
    Io(io::ErrorKind),
    /// A file is not IFC, is of an unknown schema, or is an archive without a readable model.
    Format,
    /// A model is truncated, or its syntax is broken.
    Syntax,
    /// A model, or one property, is past a limit of size or nesting.
    Limit,
    /// A record is missing or holds what it must not, which costs one property or relationship.
    Unreadable,
    /// An edit asks for what the file, or its release, cannot hold.
    Unwritable,
    /// A save would replace what another program has written to the file since it was read, or is writing now.
    Conflict,
    /// A field, a test, a selection or an option makes no sense.
    Query,
    /// A sheet, a map, an IDS or a job's file cannot be used.
    Input,
}

impl ErrorKind {
    /// Whether a model, or one of its records, cannot be read.
    pub fn is_of_model(self) -> bool {
        matches!(self, Self::Format | Self::Syntax | Self::Limit | Self::Unreadable)
    }
}

impl Error {
    /// An error of one fault that has no place yet.
    #[cold]
    pub fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self::of(kind, [Diagnostic::error(message)])
    }

    /// An error of these faults.
    ///
    /// # Panics
    ///
    /// If there is none.
    #[cold]
    pub fn of(kind: ErrorKind, faults: impl IntoIterator<Item = Diagnostic>) -> Self {
        let faults: Vec<_> = faults.into_iter().map(|fault| fault.with_level(Level::Error)).collect();
        assert!(!faults.is_empty(), "an error needs a fault");
        Self(Box::new(Inner { kind, faults, warnings: Vec::new() }))
    }

    /// A failure of the operating system. `action` completes "cannot …".
    #[cold]
    pub fn io(action: impl fmt::Display, error: &io::Error) -> Self {
        Self::new(ErrorKind::Io(error.kind()), format_args!("cannot {action}: {error}"))
    }

    /// Says that a source gave no value for a property, and why. A reader hands these to [`Partial::new`](crate::Partial::new).
    pub fn unreadable(property: &str, cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Unreadable, cause).within(property)
    }

    #[cold]
    fn map(mut self, change: impl FnMut(Diagnostic) -> Diagnostic) -> Self {
        self.0.faults = std::mem::take(&mut self.0.faults).into_iter().map(change).collect();
        self
    }

    /// The same faults in another class.
    pub fn with_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// Puts what the error is about before each cause.
    pub fn about(self, subject: impl fmt::Display) -> Self {
        self.map(|fault| fault.about(&subject))
    }

    /// Names the file in each fault that names none.
    pub fn in_file(self, file: impl fmt::Display) -> Self {
        self.map(|fault| fault.in_file(&file))
    }

    /// Gives each fault this line.
    pub fn at_line(self, line: usize) -> Self {
        self.map(|fault| fault.at_line(line))
    }

    /// Gives each fault this [advice](Diagnostic::advise).
    pub fn advise(self, advice: &str, option: &'static str) -> Self {
        self.map(|fault| fault.advise(advice, option))
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Each fault, in the order of the input. Never empty.
    pub fn faults(&self) -> &[Diagnostic] {
        &self.0.faults
    }

    /// The warnings of a call that failed and was given no [`Diagnostics`] to put them in.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.0.warnings
    }

    /// The name of the set that the error arose in, if it arose in one.
    pub fn set(&self) -> Option<&str> {
        self.faults()[0].set()
    }

    /// The place within the set: a property's name, or `Property.Part` in a complex property. It is empty for an error
    /// of the whole set, such as a broken rule, and for an error of a lone value.
    pub fn path(&self) -> &str {
        self.faults()[0].path()
    }

    /// The line of the file, counted from 1, if the error has one.
    pub fn line(&self) -> Option<usize> {
        self.faults()[0].line()
    }

    /// The message without any place, to show beside a form's field.
    pub fn message(&self) -> &str {
        self.faults()[0].message()
    }

    /// The [cause](Diagnostic::cause) of the first fault, for a caller that has a better file and line to give.
    pub fn cause(&self) -> String {
        self.faults()[0].cause()
    }

    /// The first name of the path.
    pub(crate) fn property(&self) -> Option<&str> {
        self.faults()[0].property()
    }

    /// Says which property or part the error arose in, from the innermost outwards.
    pub(crate) fn within(self, name: &str) -> Self {
        self.map(|fault| fault.within(name, false))
    }

    /// Like `within`, for a name that the message itself gives, so that it is not displayed twice.
    pub(crate) fn naming(self, name: &str) -> Self {
        self.map(|fault| fault.within(name, true))
    }

    pub(crate) fn in_set(self, name: &str) -> Self {
        self.map(|fault| fault.in_set(name))
    }
}

impl From<Fault> for Error {
    #[cold]
    fn from(fault: Fault) -> Self {
        let mut error = Self::new(fault.kind(), &fault);
        error.0.faults[0].detail = Some(detail::Detail::of(fault));
        error
    }
}

impl From<io::Error> for Error {
    /// An error of ours that had to pass through [`io::Write`] comes out as it was.
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(|error| Self::new(ErrorKind::Io(error.kind()), error))
    }
}

/// The message, since this is what `unwrap` and a failing `main` print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
