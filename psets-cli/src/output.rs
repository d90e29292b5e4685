//! Where results and messages go.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::path::Path;

use anyhow::{Context, Result};
use clap::ValueEnum;
use clap::builder::styling::{AnsiColor, Style};
use psets::ifc::AtomicFile;
use psets::{Diagnostics, Level};
use serde::Serialize;

use crate::{files, models};

/// A buffered result stream.
pub(crate) struct Output(BufWriter<Sink>);

enum Sink {
    /// With whether the reader has gone away.
    Stdout(Stdout, bool),
    Stderr,
    File(AtomicFile),
}

/// Runs `write` on a file that is kept only if all went well, or on standard output.
///
/// A closed pipe stops `write` with an error that is not passed on: the reader has all that it wants.
pub(crate) fn write(path: Option<&Path>, write: impl FnOnce(&mut Output) -> Result<()>) -> Result<()> {
    let path = path.filter(|path| !files::is_standard_output(path));
    path.into_iter().try_for_each(files::claim)?;
    let failure = || format!("cannot write {}", path.map_or("the output".into(), Path::to_string_lossy));
    let sink = match path {
        Some(path) => Sink::File(AtomicFile::create(path).with_context(failure)?),
        None => Sink::Stdout(io::stdout(), false),
    };
    let mut out = Output(BufWriter::with_capacity(1 << 16, sink));
    let written = write(&mut out);
    let is_whole = models::has_result(&written);
    let flushed = if is_whole { out.flush() } else { Ok(()) };
    let is_whole = is_whole && flushed.is_ok();
    let written = flushed.map_err(anyhow::Error::from).and(written);
    let (sink, buffered) = out.0.into_parts();
    match (sink, written) {
        (Sink::Stdout(_, true), _) => Ok(()),
        (_, Err(error)) if is_from_writing(&error) => Err(error.context(failure())),
        (Sink::File(file), written) if is_whole => file.commit().with_context(failure).and(written),
        (Sink::File(_), Err(error)) => Err(models::without_result(error)),
        // What came before the failure is printed whole, and not just as far as the last full buffer.
        (Sink::Stdout(mut stdout, _), Err(error)) => {
            _ = stdout.write_all(&buffered.unwrap_or_default()).and_then(|()| stdout.flush());
            Err(error)
        }
        (_, written) => written,
    }
}

/// Warns that a file whose name promises one of a command's formats is about to get text for a terminal.
pub(crate) fn warn_of_plain_text<Format: ValueEnum>(path: Option<&Path>) {
    let Some((path, extension)) = path.and_then(|path| Some((path, path.extension()?.to_str()?.to_lowercase()))) else {
        return;
    };
    if extension != "table" && Format::from_str(&extension, false).is_ok() {
        warning(format_args!("{} gets plain text, whatever its name; add --format {extension}", path.display()));
    }
}

/// Runs `write` on standard error, for a summary that must stay out of the result.
pub(crate) fn write_aside(write: impl FnOnce(&mut Output) -> Result<()>) -> Result<()> {
    let mut out = Output(BufWriter::new(Sink::Stderr));
    write(&mut out).and_then(|()| Ok(out.flush()?))
}

/// A failure to read comes with the name of its file.
fn is_from_writing(error: &anyhow::Error) -> bool {
    let is_bare = |error: &psets::Error| error.faults().iter().all(|fault| fault.file().is_none());
    let of_job = error.downcast_ref::<psets::Error>().filter(|error| is_bare(error));
    error.chain().count() == 1
        && (error.is::<io::Error>() || of_job.is_some_and(|error| matches!(error.kind(), psets::ErrorKind::Io(_))))
}

impl Output {
    /// Whether a person reads the output as it comes.
    pub(crate) fn is_terminal(&self) -> bool {
        matches!(self.0.get_ref(), Sink::Stdout(stdout, _) if stdout.is_terminal())
    }

    /// The style where colour is wanted, else none. Print it as `{style}text{style:#}`.
    pub(crate) fn style(&self, style: Style) -> Style {
        colour(self.is_terminal(), style)
    }

    pub(crate) fn json(&mut self, value: &impl Serialize) -> Result<()> {
        serde_json::to_writer_pretty(&mut *self, value).map_err(io::Error::from)?;
        Ok(writeln!(self)?)
    }
}

fn colour(is_terminal: bool, style: Style) -> Style {
    let refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
        || std::env::var_os("TERM").is_some_and(|term| term == "dumb");
    if is_terminal && !refused { style } else { Style::new() }
}

impl Write for Output {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl Sink {
    fn with<T>(&mut self, act: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> io::Result<T> {
        match self {
            Self::Stdout(stdout, closed) => {
                act(stdout).inspect_err(|error| *closed |= error.kind() == io::ErrorKind::BrokenPipe)
            }
            Self::Stderr => act(&mut io::stderr()),
            Self::File(file) => act(file),
        }
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.with(|sink| sink.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.with(|sink| sink.flush())
    }
}

/// Unlike `eprintln!`, this does not panic when standard error is closed.
fn message(word: &str, tint: AnsiColor, text: impl Display) {
    let style = colour(io::stderr().is_terminal(), tint.on_default().bold());
    for line in text.to_string().lines() {
        let line = format!("{style}{word}:{style:#} {}\n", crate::table::printable(line));
        crate::progress::suspended(|| _ = io::stderr().write_all(line.as_bytes()));
    }
}

pub(crate) fn error(text: impl Display) {
    message("error", AnsiColor::Red, text);
}

pub(crate) fn warning(text: impl Display) {
    message("warning", AnsiColor::Yellow, text);
}

pub(crate) fn note(text: impl Display) {
    message("note", AnsiColor::Cyan, text);
}

/// Runs a job and prints what it had to say, even if it failed.
pub(crate) fn with_diagnostics<T>(job: impl FnOnce(&mut Diagnostics) -> T) -> T {
    let mut diagnostics = Diagnostics::new();
    let result = job(&mut diagnostics);
    for diagnostic in diagnostics.take().into_iter().map(spelled) {
        match diagnostic.level() {
            Level::Note => note(diagnostic),
            Level::Error => error(diagnostic),
            _ => warning(diagnostic),
        }
    }
    result
}

pub(crate) fn spelled(told: psets::Diagnostic) -> psets::Diagnostic {
    told.spelled(|option| format!("--{option}"))
}
