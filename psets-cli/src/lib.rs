//! The `psets` command line, as a library. It makes a [job](psets::job) of its arguments, and shows the outcome.
//!
//! A binary of your own gets every command, with its compiled sets beside the standard's, from one call:
//!
//! ```no_run
//! // use acme_sets as _;
//!
//! fn main() -> std::process::ExitCode {
//!     psets_cli::run()
//! }
//! ```

mod commands;
mod flags;
mod interrupt;
mod streams;
mod terminal;

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{ArgMatches, Command};
use psets::job::{Input, Job, Listener, Runner, Task};
use psets::output::write_file;
use psets::{Diagnostic, Error};

use crate::streams::Stdout;
use crate::terminal::Terminal;

/// Runs the command that the process's arguments name, with every set that is linked into the program.
///
/// Results go to standard output and messages to standard error. The exit status is 0 if all is fine, 1 if `check`
/// found errors or `diff` found differences, and 2 if the job could not be done.
pub fn run() -> ExitCode {
    ExitCode::from(run_with(std::env::args_os()))
}

/// Like [`run`], with these arguments, of which the first is the program's name. Returns the exit status.
///
/// Once it writes a file, it handles Ctrl-C for the rest of the process's life.
pub fn run_with(arguments: impl IntoIterator<Item: Into<OsString>>) -> u8 {
    let (mut all, arguments): (_, Vec<_>) = (commands::all(), arguments.into_iter().map(Into::into).collect());
    let status = match all.try_get_matches_from_mut(&arguments) {
        Ok(matches) => dispatch(&mut all, &matches, &arguments),
        Err(usage) => match usage.print().and_then(|()| io::stdout().flush()) {
            _ if usage.use_stderr() => Ok(2),
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Error::io("write the output", &error)),
            _ => Ok(0),
        },
    };
    let tell = |error: &Error| error.faults().iter().for_each(|fault| Terminal::default().tell(fault));
    status.inspect_err(tell).unwrap_or(2)
}

fn dispatch(all: &mut Command, matches: &ArgMatches, arguments: &[OsString]) -> Result<u8, Error> {
    let Some((name, matches)) = matches.subcommand() else { return Ok(2) };
    let path = |id| matches.get_one::<OsString>(id).map(Path::new);
    let mut options = all.find_subcommand(name).map(|command| flags::options(command, matches)).unwrap_or_default();
    options.remove("save-job");
    let mut job = match name {
        "completions" => return complete(all, matches, path("output")),
        "run" => {
            options.remove("file");
            Job::open(path("file").unwrap_or(Path::new("")))?.with_options(options)?
        }
        _ => Job::from_options(options.into_iter().chain([("job".to_owned(), name.into())]).collect())?,
    };
    restore_paths(&mut job, arguments);
    if let Some(file) = path("save-job") {
        job.save(file)?;
        Terminal::default()
            .tell(&Diagnostic::note(format_args!("saved; do the job with: psets run \"{}\"", file.display())));
        return Ok(0);
    }
    streams::connect(&mut job)?;
    job.output.iter().for_each(|_| interrupt::watch());
    let mut out = Stdout::buffered(matches!(job.task, Task::Check(_) | Task::Diff(_)));
    let mut runner = Runner::new().with_manner(streams::manner()).with_listener(Terminal::default());
    let outcome = runner.deliver(&job, &mut out, &mut anstream::stderr());
    match (out.flush(), outcome) {
        // The reader has all that it wants.
        (Err(_), _) | (_, Err(_)) if out.get_ref().is_closed && !matches!(job.task, Task::Check(_) | Task::Diff(_)) => {
            Ok(0)
        }
        (_, Err(error)) => Err(error),
        (Err(error), _) => Err(error.into()),
        (_, Ok(outcome)) if !outcome.unread().is_empty() => Ok(2),
        (_, Ok(outcome)) => {
            // Silence would be taken for a pass.
            if let Some(report) = job.output.filter(|path| *path != *"-" && matches!(job.task, Task::Check(_))) {
                let verdict = if outcome.passed() { "passes" } else { "fails" };
                Terminal::default()
                    .tell(&Diagnostic::note(format_args!("the check {verdict}; see {}", report.display())));
            }
            Ok(u8::from(!outcome.passed()))
        }
    }
}

/// Options are text, and the name of a file need not be Unicode.
fn restore_paths(job: &mut Job, arguments: &[OsString]) {
    for argument in arguments.iter().filter(|argument| argument.to_str().is_none()) {
        let text = PathBuf::from(&*argument.to_string_lossy());
        job.inputs().filter(|input| input.name() == text).take(1).for_each(|input| *input = Input::path(argument));
        job.output.iter_mut().filter(|output| **output == text).for_each(|output| *output = argument.into());
    }
}

fn complete(all: &mut Command, matches: &ArgMatches, output: Option<&Path>) -> Result<u8, Error> {
    let mut script = Vec::new();
    if let Some(&shell) = matches.get_one::<clap_complete::Shell>("shell") {
        clap_complete::generate(shell, all, "psets", &mut script);
    }
    let write = |out: &mut dyn Write| Ok(out.write_all(&script).and_then(|()| out.flush()).map(|()| 0)?);
    match output.filter(|path| *path != "-") {
        Some(path) => write_file(path, write),
        None => write(&mut Stdout::buffered(true)),
    }
}
