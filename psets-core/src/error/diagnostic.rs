//! One message, with its place and its advice as data.

use std::fmt;

use super::Error;
use super::detail::Detail;

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Level {
    /// Tells what was done or assumed.
    Note,
    /// Something was passed over or left alone, and the job went on.
    Warning,
    /// A reason why the job failed.
    Error,
}

impl Level {
    /// `note`, `warning` or `error`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

/// One message, with the place that it is about.
///
/// It displays as the place and then the message, such as `rules.csv: C4: "cn" is not a known unit`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    level: Level,
    file: Option<String>,
    line: Option<usize>,
    place: Option<String>,
    subject: Subject,
    message: String,
    advice: Option<Advice>,
    is_routine: bool,
    drops_demand: bool,
    pub(super) detail: Option<Box<Detail>>,
}

/// The set and the property that a message is about.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Subject {
    set: Option<String>,
    /// The property and its parts, joined by dots.
    path: String,
    /// The length of the property's name in `path`, since a name may have a dot of its own.
    property_length: usize,
    /// The length of the last name in `path`, if the message gives that name.
    named_in_message: usize,
}

/// A sentence around the name of a job's option.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Advice {
    before: String,
    option: &'static str,
    after: String,
}

impl Diagnostic {
    fn new(level: Level, message: impl fmt::Display) -> Self {
        let (message, subject) = (message.to_string(), Subject::default());
        Self {
            level,
            file: None,
            line: None,
            place: None,
            subject,
            message,
            advice: None,
            is_routine: false,
            drops_demand: false,
            detail: None,
        }
    }

    /// A note without a place.
    pub fn note(message: impl fmt::Display) -> Self {
        Self::new(Level::Note, message)
    }

    /// A warning without a place.
    pub fn warning(message: impl fmt::Display) -> Self {
        Self::new(Level::Warning, message)
    }

    /// A fault without a place.
    pub fn error(message: impl fmt::Display) -> Self {
        Self::new(Level::Error, message)
    }

    /// The same message at another level.
    pub fn with_level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// Marks it as [routine](Self::is_routine), or as not.
    pub fn routine_if(self, is_routine: bool) -> Self {
        Self { is_routine, ..self }
    }

    /// Marks it as telling of a demand that was left out, so that no check against its file may pass.
    pub fn dropping_demand(self) -> Self {
        Self { drops_demand: true, ..self }
    }

    /// Names the file, unless one is named already.
    pub fn in_file(self, file: impl fmt::Display) -> Self {
        if self.file.is_some() { self } else { Self { file: Some(file.to_string()), ..self } }
    }

    /// Names the line, counted from 1.
    pub fn at_line(self, line: impl Into<Option<usize>>) -> Self {
        Self { line: line.into(), ..self }
    }

    /// Names a cell or a row.
    pub fn at(self, place: impl fmt::Display) -> Self {
        Self { place: Some(place.to_string()), ..self }
    }

    /// Puts what the message is about before it.
    pub fn about(self, subject: impl fmt::Display) -> Self {
        Self { message: format!("{subject}: {}{}", self.subject, self.message), subject: Subject::default(), ..self }
    }

    /// Adds advice that names an option of a job, by its key in a job's file. The option stands where `advice` first
    /// has `{}`, and each front end [spells](Self::spelled) it in its own way.
    ///
    /// ```
    /// let told = psets_core::Diagnostic::note("no GlobalId fits").advise("pair them by a field with {}", "key");
    /// assert_eq!(told.to_string(), "no GlobalId fits; pair them by a field with the option `key`");
    /// assert_eq!(told.spelled(|it| format!("--{it}")).message(), "no GlobalId fits; pair them by a field with --key");
    /// ```
    pub fn advise(self, advice: &str, option: &'static str) -> Self {
        let (before, after) = advice.split_once("{}").unwrap_or((advice, ""));
        Self { advice: Some(Advice { before: before.to_owned(), option, after: after.to_owned() }), ..self }
    }

    /// The same with its advice as part of the message, and the option as `spell` writes it.
    pub fn spelled(mut self, spell: impl FnOnce(&str) -> String) -> Self {
        if let Some(Advice { before, option, after }) = self.advice.take() {
            self.message = format!("{}; {before}{}{after}", self.message, spell(option));
        }
        self
    }

    pub(super) fn within(mut self, name: &str, is_named_in_message: bool) -> Self {
        let Subject { path, property_length, named_in_message, .. } = &mut self.subject;
        *path = if path.is_empty() { name.to_owned() } else { format!("{name}.{path}") };
        *property_length = name.len();
        if is_named_in_message {
            *named_in_message = name.len();
        }
        self
    }

    pub(super) fn in_set(mut self, name: &str) -> Self {
        self.subject.set = Some(name.to_owned());
        self
    }

    pub(super) fn property(&self) -> Option<&str> {
        self.subject.path.get(..self.subject.property_length).filter(|name| !name.is_empty())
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

    /// Whether it tells of a demand that was [left out](Self::dropping_demand).
    pub fn drops_demand(&self) -> bool {
        self.drops_demand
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

    /// The set whose value or definition is at fault.
    pub fn set(&self) -> Option<&str> {
        self.subject.set.as_deref()
    }

    /// The property within that set, or `Property.Part`. It is empty if there is none.
    pub fn path(&self) -> &str {
        &self.subject.path
    }

    /// The message without any place, and without advice.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The option that its advice names.
    pub fn option(&self) -> Option<&'static str> {
        self.advice.as_ref().map(|advice| advice.option)
    }

    /// All of its text but the file, the line and the cell.
    pub fn cause(&self) -> String {
        let advice = self.advice.as_ref().map(|it| format!("; {}the option `{}`{}", it.before, it.option, it.after));
        format!("{}{}{}", self.subject, self.message, advice.unwrap_or_default())
    }
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let path = match self.named_in_message {
            0 => &self.path,
            length => &self.path[..self.path.len().saturating_sub(length + 1)],
        };
        match (self.set.as_deref(), path) {
            (None, "") => Ok(()),
            (Some(place), "") | (None, place) => write!(f, "{place}: "),
            (Some(set), path) => write!(f, "{set}.{path}: "),
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.line.map(|line| format!("line {line}"));
        [&self.file, &line, &self.place].into_iter().flatten().try_for_each(|part| write!(f, "{part}: "))?;
        f.write_str(&self.cause())
    }
}

/// The first fault as a warning, for a job that goes on without what it was about.
impl From<Error> for Diagnostic {
    fn from(mut error: Error) -> Self {
        error.0.faults.swap_remove(0).with_level(Level::Warning)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_place_comes_first() {
        assert_eq!(Diagnostic::error("no").at("C4").in_file("a.csv").to_string(), "a.csv: C4: no");
        assert_eq!(Diagnostic::error("no").at_line(3).about("Width").to_string(), "line 3: Width: no");
        let of_value = Diagnostic::error("no").within("Width", false).in_set("Acme");
        assert_eq!(of_value.about("#12").to_string(), "#12: Acme.Width: no");
    }
}
