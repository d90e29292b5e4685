//! What a job has to say beside its result.

use std::collections::HashSet;
use std::fmt;

/// Warnings that a [`Diagnostics`] keeps. The rest are counted.
const KEPT_WARNINGS: usize = 200;

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Level {
    /// Tells what was done or assumed.
    Note,
    /// Something was passed over or left alone, and the job went on.
    Warning,
    /// A reason why the job failed.
    Error,
}

/// One message of a job, with the place that it is about.
///
/// It displays as the place and then the message, such as `rules.csv: C4: "cn" is not a known unit`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    level: Level,
    file: Option<String>,
    line: Option<usize>,
    place: Option<String>,
    message: String,
    /// The place as a lower crate has already spelt it.
    prefix: Option<String>,
    is_routine: bool,
}

#[cfg_attr(not(feature = "sheets"), allow(dead_code, reason = "each job uses some of these"))]
impl Diagnostic {
    fn new(level: Level, message: impl fmt::Display) -> Self {
        Self {
            level,
            file: None,
            line: None,
            place: None,
            message: message.to_string(),
            prefix: None,
            is_routine: false,
        }
    }

    pub(crate) fn note(message: impl fmt::Display) -> Self {
        Self::new(Level::Note, message)
    }

    pub(crate) fn warning(message: impl fmt::Display) -> Self {
        Self::new(Level::Warning, message)
    }

    pub(crate) fn error(message: impl fmt::Display) -> Self {
        Self::new(Level::Error, message)
    }

    /// A lower crate's message, which displays as `whole`.
    fn placed(whole: &dyn fmt::Display, message: &str, line: Option<usize>) -> Self {
        let prefix = whole.to_string().strip_suffix(message).filter(|it| !it.is_empty()).map(str::to_owned);
        Self { line, prefix, ..Self::warning(message) }
    }

    pub(crate) fn with_level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    pub(crate) fn routine_if(self, is_routine: bool) -> Self {
        Self { is_routine, ..self }
    }

    /// Names the file, unless one is named already.
    pub(crate) fn in_file(self, file: impl fmt::Display) -> Self {
        if self.file.is_some() { self } else { Self { file: Some(file.to_string()), prefix: None, ..self } }
    }

    pub(crate) fn at_line(self, line: usize) -> Self {
        Self { line: Some(line), prefix: None, ..self }
    }

    pub(crate) fn at(self, place: impl fmt::Display) -> Self {
        Self { place: Some(place.to_string()), prefix: None, ..self }
    }

    /// Puts what the message is about before it.
    pub(crate) fn about(self, subject: impl fmt::Display) -> Self {
        Self { message: format!("{subject}: {}", self.message), ..self }
    }

    /// Whether it is a note, a warning or an error.
    pub fn level(&self) -> Level {
        self.level
    }

    /// Whether it only confirms that all went as asked, such as `3 of 5 elements match`. A program that shows
    /// diagnostics as warnings should leave these out.
    pub fn is_routine(&self) -> bool {
        self.is_routine
    }

    /// The name of the file that it is about.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// The line in that file, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The cell or the row of a sheet, such as `IfcWall!F12`.
    pub fn place(&self) -> Option<&str> {
        self.place.as_deref()
    }

    /// The message without the file, the line and the place.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(prefix) = &self.prefix {
            return write!(f, "{prefix}{}", self.message);
        }
        let line = self.line.map(|line| format!("line {line}"));
        [&self.file, &line, &self.place].into_iter().flatten().try_for_each(|part| write!(f, "{part}: "))?;
        f.write_str(&self.message)
    }
}

/// As a warning.
#[cfg(feature = "model")]
impl From<psets_ifc::Error> for Diagnostic {
    fn from(error: psets_ifc::Error) -> Self {
        let placed = Self::placed(&error, error.message(), error.line());
        let line = error.line().map(|line| format!("line {line}: ")).unwrap_or_default();
        let file = placed.prefix.as_deref().and_then(|prefix| prefix.strip_suffix(&line)?.strip_suffix(": "));
        Self { file: file.map(str::to_owned), ..placed }
    }
}

/// As a warning.
#[cfg(feature = "formats")]
impl From<psets_formats::Diagnostic> for Diagnostic {
    fn from(warning: psets_formats::Diagnostic) -> Self {
        Self { file: warning.file().map(str::to_owned), ..Self::placed(&warning, warning.message(), warning.line()) }
    }
}

/// Collects the notes and warnings of jobs, in the order in which they were given.
///
/// A job takes it as its last argument, so that what it had to say is there even if it fails. Many elements may share
/// one faulty record, so a message that comes again is kept once. Past 200 warnings, the rest are only counted.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    kept: Vec<Diagnostic>,
    seen: HashSet<Diagnostic>,
    warnings: usize,
}

#[cfg_attr(not(feature = "model"), allow(dead_code, reason = "each job uses some of these"))]
impl Diagnostics {
    /// An empty collection.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a message, unless it has been given before.
    pub fn push(&mut self, diagnostic: impl Into<Diagnostic>) {
        let diagnostic = diagnostic.into();
        if self.seen.contains(&diagnostic) {
            return;
        }
        self.warnings += usize::from(diagnostic.level == Level::Warning);
        if diagnostic.level != Level::Warning || self.warnings <= KEPT_WARNINGS {
            self.kept.push(diagnostic.clone());
        }
        self.seen.insert(diagnostic);
    }

    pub(crate) fn note(&mut self, message: impl fmt::Display) {
        self.push(Diagnostic::note(message));
    }

    pub(crate) fn warn(&mut self, message: impl fmt::Display) {
        self.push(Diagnostic::warning(message));
    }

    /// The messages that were kept.
    pub fn iter(&self) -> std::slice::Iter<'_, Diagnostic> {
        self.kept.iter()
    }

    /// Whether there is no message.
    pub fn is_empty(&self) -> bool {
        self.kept.is_empty()
    }

    /// How many warnings were counted and not kept.
    pub fn omitted(&self) -> usize {
        self.warnings.saturating_sub(KEPT_WARNINGS)
    }

    /// Takes the messages out and starts afresh. If warnings were omitted, a last one says how many.
    pub fn take(&mut self) -> Vec<Diagnostic> {
        let rest = Some(self.omitted()).filter(|count| *count > 0);
        let mut kept = std::mem::take(self).kept;
        kept.extend(rest.map(|count| Diagnostic::warning(format_args!("and {count} more"))));
        kept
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
    fn the_place_comes_first() {
        assert_eq!(Diagnostic::error("no").at("C4").in_file("a.csv").to_string(), "a.csv: C4: no");
        assert_eq!(Diagnostic::error("no").at_line(3).about("Width").to_string(), "line 3: Width: no");
    }
}
