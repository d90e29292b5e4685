//! The `psets` command line, as a library.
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

mod check;
mod convert;
mod diff;
mod edit;
mod files;
mod interrupt;
mod list;
mod models;
mod options;
mod output;
mod progress;
mod read;
mod report;
mod search;
mod selection;
mod sheet;
mod show;
mod table;
mod tabulate;

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

use crate::options::Options;

const EXAMPLES: &str = "\
Examples:
  psets show Pset_WallCommon --lang de
  psets read house.ifc --entity IfcWall --set Pset_WallCommon
  psets table house.ifc --entity IfcWall --group-by .Storey --sum 'Qto_*.NetVolume'
  psets check house.ifc --format html -o report.html
  psets read house.ifc --format xlsx -o house.xlsx
  psets edit house.ifc --from house.xlsx -o edited.ifc
  psets diff house.ifc edited.ifc

Exit status: 0 fine, 1 `check` found errors or `diff` found differences, 2 could not do the job.";

/// Read, check and edit the property sets of IFC files.
#[derive(Parser)]
#[command(name = "psets", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    options: Options,
}

#[derive(Subcommand)]
enum Command {
    List(list::List),
    Show(show::Show),
    Search(search::Search),
    Read(read::Read),
    Table(tabulate::Tabulate),
    Check(check::Check),
    Edit(edit::Edit),
    Diff(diff::Diff),
    Convert(convert::Convert),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  psets completions bash -o ~/.local/share/bash-completion/completions/psets")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// How a command that did its job ended.
#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Fine,
    /// `check` found errors, or `diff` found differences.
    Found,
}

/// Runs the command that the process's arguments name, with every set that is linked into the program.
///
/// Results go to standard output and messages to standard error. The exit status is 0 if all is fine, 1 if `check`
/// found errors or `diff` found differences, and 2 if the job could not be done.
pub fn run() -> ExitCode {
    ExitCode::from(run_with(std::env::args_os()))
}

/// Like [`run`], with these arguments, of which the first is the program's name. Returns the exit status.
///
/// Call it once in a process: it handles Ctrl-C, and keeps every input that it has read from being replaced.
pub fn run_with(arguments: impl IntoIterator<Item: Into<OsString> + Clone>) -> u8 {
    let outcome = match Cli::try_parse_from(arguments) {
        Ok(cli) => dispatch(cli),
        Err(usage) => {
            let printed = usage.print().and_then(|()| std::io::stdout().flush());
            match printed {
                _ if usage.use_stderr() => return 2,
                Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
                    Err(anyhow::Error::from(error).context("cannot write the output"))
                }
                _ => return 0,
            }
        }
    };
    match outcome {
        Ok(Outcome::Fine) => 0,
        Ok(Outcome::Found) => 1,
        Err(error) => {
            match error.downcast_ref::<psets::Error>().filter(|_| error.chain().count() == 1) {
                Some(error) => error.faults().iter().cloned().map(output::spelled).for_each(output::error),
                None => output::error(format_args!("{error:#}")),
            }
            2
        }
    }
}

fn dispatch(Cli { command, options }: Cli) -> Result<Outcome> {
    match command {
        Command::List(list) => list.run(&options),
        Command::Show(show) => show.run(&options),
        Command::Search(search) => search.run(&options),
        Command::Read(read) => read.run(&options),
        Command::Table(table) => table.run(&options),
        Command::Check(check) => check.run(&options),
        Command::Edit(edit) => edit.run(&options),
        Command::Diff(diff) => diff.run(&options),
        Command::Convert(convert) => convert.run(&options),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "psets", &mut script);
            options.write(|out| Ok(out.write_all(&script)?))?;
            Ok(Outcome::Fine)
        }
    }
}
