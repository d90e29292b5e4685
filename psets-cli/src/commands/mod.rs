//! Each command with its flags and its help.

mod check;
mod convert;
mod diff;
mod edit;
mod read;
mod sets;
mod table;

use clap::{Arg, Command, value_parser};

use crate::flags::{self, positional};

const EXAMPLES: &str = "\
Examples:
  psets show Pset_WallCommon --lang de
  psets read model.ifc --entity IfcWall --set Pset_WallCommon
  psets table model.ifc --entity IfcWall --group-by .Storey --sum \"Qto_*.NetVolume\"
  psets check model.ifc -o report.html
  psets read model.ifc -o model.xlsx
  psets edit model.ifc --from model.xlsx -o edited.ifc
  psets diff model.ifc edited.ifc

Exit status: 0 fine, 1 `check` found errors or `diff` found differences, 2 could not do the job.";

const RUN_EXAMPLES: &str = "\
Examples:
  psets check models --ids handover.ids -o report.html --save-job weekly.toml
  psets run weekly.toml
  psets run door-schedule.toml model.ifc -o doors.xlsx";

pub(crate) fn all() -> Command {
    let run = Command::new("run").about("Do the job that a file holds").after_help(RUN_EXAMPLES).args([
        positional("file", "FILE", "The job's file, in TOML"),
        positional("models", "MODEL", "Models to take in place of the file's").num_args(1..).required(false),
        flags::switch("dry-run", "For an edit: show every change, and write nothing"),
        flags::one("format", "FORMAT", "The form of the output, in place of the file's"),
    ]);
    let completions = Command::new("completions")
        .about("Print a completion script for a shell")
        .after_help("Example:\n  psets completions bash -o ~/.local/share/bash-completion/completions/psets")
        .arg(Arg::new("shell").help("The shell").required(true).value_parser(value_parser!(clap_complete::Shell)));
    Command::new("psets")
        .about("Read, check and edit the property sets of IFC files")
        .version(env!("CARGO_PKG_VERSION"))
        .after_help(EXAMPLES)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .args(flags::shared())
        .subcommands(sets::commands())
        .subcommands([read::command(), table::command(), check::command(), edit::command(), diff::command()])
        .subcommands([convert::command(), run, completions])
}

#[cfg(test)]
mod tests {
    use psets::job::Job;
    use serde_json::json;

    #[test]
    fn a_jobs_keys_are_its_commands_flags() {
        let mut all = super::all();
        all.build();
        for command in all.get_subcommands().filter(|it| !["run", "completions", "help"].contains(&it.get_name())) {
            let job = Job::from_options([("job".to_owned(), json!(command.get_name()))].into_iter().collect()).unwrap();
            let job = serde_json::to_value(job).unwrap();
            let is_own = |key: &&str| !["job", "format", "help", "save-job"].contains(key);
            let mut keys: Vec<_> = job.as_object().unwrap().keys().map(String::as_str).filter(is_own).collect();
            let mut flags: Vec<_> = command.get_arguments().map(|flag| flag.get_id().as_str()).filter(is_own).collect();
            keys.sort_unstable();
            flags.sort_unstable();
            assert_eq!(keys, flags, "{}", command.get_name());
        }
    }
}
