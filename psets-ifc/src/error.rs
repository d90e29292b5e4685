//! The crate's one error.

use std::path::Path;
use std::sync::Arc;
use std::{fmt, io};

/// Why a file, a value or an edit was refused. The message gives the file, the line and the cause.
#[derive(Clone)]
pub struct Error(Box<Inner>);

#[derive(Clone)]
struct Inner {
    kind: ErrorKind,
    path: Option<Arc<Path>>,
    line: Option<usize>,
    message: String,
}

/// The class of an [`Error`], for programs that react to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The operating system could not read or write a file.
    Io(io::ErrorKind),
    /// The file is not IFC, is of an unknown schema, or is an archive without a readable model.
    Format,
    /// The file is truncated, or its syntax is broken.
    Syntax,
    /// The file, or one property, is past a limit of size or nesting.
    Limit,
    /// A record is missing or holds what it must not, which costs one property or relationship.
    Unreadable,
    /// A value does not fit its property's definition.
    Mismatch,
    /// An edit asks for what the file, or its release, cannot hold.
    Unwritable,
    /// A save would replace what another program has written to the file since it was read, or is writing now.
    Conflict,
}

impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self(Box::new(Inner { kind, path: None, line: None, message: message.to_string() }))
    }

    /// `action` completes "cannot …".
    #[cold]
    pub(crate) fn io(action: &str, error: &io::Error) -> Self {
        Self::new(ErrorKind::Io(error.kind()), format_args!("cannot {action}: {error}"))
    }

    pub(crate) fn at_line(mut self, line: usize) -> Self {
        self.0.line = Some(line);
        self
    }

    pub(crate) fn in_file(mut self, path: Option<&Arc<Path>>) -> Self {
        self.0.path = path.cloned();
        self
    }

    /// Puts what the error is about before its cause.
    #[cold]
    pub(crate) fn about(mut self, subject: impl fmt::Display) -> Self {
        self.0.message = format!("{subject}: {}", self.0.message);
        self
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The line of the file, counted from 1, if the error has one.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// The message without the file and the line.
    pub fn message(&self) -> &str {
        &self.0.message
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = &self.0.path {
            write!(f, "{}: ", path.display())?;
        }
        if let Some(line) = self.0.line {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&self.0.message)
    }
}

/// The message, since this is what `unwrap` and a failing `main` print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
