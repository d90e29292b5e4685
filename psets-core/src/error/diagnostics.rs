//! The collector of messages.

use std::collections::HashSet;
use std::fmt::Display;

use super::{Diagnostic, Error, ErrorKind, Level};

/// Warnings that [`Diagnostics::take`] gives. The rest are counted.
const KEPT_WARNINGS: usize = 200;

/// Collects notes, warnings and faults, in the order in which they were given.
///
/// A call takes it as its last argument, so that what it had to say is there even if it fails. Many elements may share
/// one faulty record, so a message that comes again is kept once.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    kept: Vec<Diagnostic>,
    seen: HashSet<Diagnostic>,
    /// With those that came again.
    faults: usize,
    /// The file that is being read, and where its messages begin.
    file: Option<(String, usize)>,
}

impl Diagnostics {
    /// An empty collection.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a message, unless it has been given before.
    pub fn push(&mut self, diagnostic: impl Into<Diagnostic>) {
        let diagnostic = match (diagnostic.into(), &self.file) {
            (diagnostic, Some((file, _))) => diagnostic.in_file(file),
            (diagnostic, None) => diagnostic,
        };
        self.faults += usize::from(diagnostic.level() == Level::Error);
        if !self.seen.contains(&diagnostic) {
            self.kept.push(diagnostic.clone());
            self.seen.insert(diagnostic);
        }
    }

    /// Tells what was done.
    pub fn note(&mut self, message: impl Display) {
        self.push(Diagnostic::note(message));
    }

    /// Tells what was passed over or left alone.
    pub fn warn(&mut self, message: impl Display) {
        self.push(Diagnostic::warning(message));
    }

    /// A [note](Self::note) about a line.
    pub fn note_at(&mut self, line: impl Into<Option<usize>>, message: impl Display) {
        self.push(Diagnostic::note(message).at_line(line));
    }

    /// A [warning](Self::warn) about a line.
    pub fn warn_at(&mut self, line: impl Into<Option<usize>>, message: impl Display) {
        self.push(Diagnostic::warning(message).at_line(line));
    }

    /// Records something that makes [`finish`](Self::finish) fail. The reader goes on, to find the rest.
    pub fn fault_at(&mut self, line: impl Into<Option<usize>>, message: impl Display) {
        self.push(Diagnostic::error(message).at_line(line));
    }

    /// The result, or `None` with its error as a fault about `subject`.
    pub fn accept<T>(&mut self, line: usize, subject: &str, result: Result<T, impl Display>) -> Option<T> {
        result.map_err(|cause| self.fault_at(line, format_args!("{subject}: {cause}"))).ok()
    }

    /// Names the file that the following messages are about. They are put into the order of its lines.
    pub fn enter_file(&mut self, file: impl Display) {
        self.leave_file();
        self.file = Some((file.to_string(), self.kept.len()));
    }

    fn leave_file(&mut self) {
        if let Some((_, first)) = self.file.take() {
            self.kept[first..].sort_by_key(Diagnostic::line);
        }
    }

    /// The name that [`enter_file`](Self::enter_file) was given last, or an empty one.
    pub fn file(&self) -> &str {
        self.file.as_ref().map_or("", |(file, _)| file)
    }

    /// How many faults were recorded.
    pub fn fault_count(&self) -> usize {
        self.faults
    }

    /// Every message.
    pub fn iter(&self) -> std::slice::Iter<'_, Diagnostic> {
        self.kept.iter()
    }

    /// Whether there is no message.
    pub fn is_empty(&self) -> bool {
        self.kept.is_empty()
    }

    /// Takes the messages out, for people to read, and starts afresh. Past 200 warnings, a last one counts the rest.
    pub fn take(&mut self) -> Vec<Diagnostic> {
        self.leave_file();
        let (mut kept, mut warnings) = (std::mem::take(self).kept, 0);
        kept.retain(|told| {
            warnings += usize::from(told.level() == Level::Warning);
            told.level() != Level::Warning || warnings <= KEPT_WARNINGS
        });
        if warnings > KEPT_WARNINGS {
            kept.push(Diagnostic::warning(format_args!("and {} more", warnings - KEPT_WARNINGS)));
        }
        kept
    }

    /// The notes and warnings.
    ///
    /// # Errors
    ///
    /// If there was a fault: an error of this kind with every fault, and with the [warnings](Error::warnings).
    pub fn finish(mut self, kind: ErrorKind) -> Result<Vec<Diagnostic>, Error> {
        self.leave_file();
        let (faults, mut others): (Vec<_>, Vec<_>) = self.kept.into_iter().partition(|it| it.level() == Level::Error);
        if faults.is_empty() {
            return Ok(others);
        }
        others.retain(|told| told.level() == Level::Warning);
        let mut error = Error::of(kind, faults);
        error.0.warnings = others;
        Err(error)
    }
}

impl<D: Into<Diagnostic>> Extend<D> for Diagnostics {
    fn extend<I: IntoIterator<Item = D>>(&mut self, diagnostics: I) {
        diagnostics.into_iter().for_each(|diagnostic| self.push(diagnostic));
    }
}

impl<'a> IntoIterator for &'a Diagnostics {
    type Item = &'a Diagnostic;
    type IntoIter = std::slice::Iter<'a, Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_message_is_kept_once_and_a_flood_is_counted() {
        let mut diagnostics = Diagnostics::new();
        (0..500).for_each(|number| diagnostics.warn(number % 250));
        diagnostics.note("a note is always kept");
        let texts: Vec<_> = diagnostics.take().iter().map(ToString::to_string).collect();
        assert_eq!(texts[199..], ["199", "a note is always kept", "and 50 more"]);
        assert!(diagnostics.is_empty());
    }

    #[test]
    fn every_fault_is_shown_with_its_place() {
        let mut found = Diagnostics::new();
        found.fault_at(3, "first");
        found.enter_file("a.xml");
        found.warn_at(4, "not a fault");
        found.fault_at(7, "second");
        found.fault_at(None, "third");
        let error = found.finish(ErrorKind::Input).unwrap_err();
        assert_eq!(error.to_string(), "line 3: first\na.xml: third\na.xml: line 7: second");
        assert_eq!(error.warnings()[0].message(), "not a fault");
    }
}
