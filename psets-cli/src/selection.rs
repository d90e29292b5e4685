//! The flags that choose elements, which mean the same in every command.

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use psets::query::{Selection, Test};

const SELECT: &str =
    "Only these elements: a GlobalId, an entity with its subtypes, or a record's id as #12; may be repeated";
const ENTITY: &str = "Only elements of this entity or a subtype, such as IfcWall; may be repeated";
const WHERE: &str = "Only elements that pass this test, such as 'Pset_*Common.IsExternal = true', '.Storey in Ground; \
    First' or 'FireRating is missing'. The operators are = != < <= > >= and ~ for \"contains\"; without one, the field \
    must have a value. May be repeated, and all tests must pass";
const OR: &str = "Begin another group of tests with this one; an element need pass only one group";

/// `--select`, `--entity`, `--where` and `--or`. The derive cannot keep the order of the last two.
pub(crate) struct SelectionArgs(Selection);

impl SelectionArgs {
    pub(crate) fn get(&self) -> &Selection {
        &self.0
    }
}

impl FromArgMatches for SelectionArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let names = |id| matches.get_many::<String>(id).into_iter().flatten();
        let selection = names("select").fold(Selection::new(), Selection::select);
        let mut selection = names("entity").fold(selection, Selection::entity);
        let tests = |id| {
            let tests = matches.get_many::<Test>(id).into_iter().flatten();
            matches.indices_of(id).into_iter().flatten().zip(tests).map(move |(position, test)| (position, id, test))
        };
        let mut tests: Vec<_> = tests("where").chain(tests("or")).collect();
        tests.sort_by_key(|(position, ..)| *position);
        for (_, flag, test) in tests {
            selection = if flag == "or" { selection.or(test.clone()) } else { selection.and(test.clone()) };
        }
        Ok(Self(selection))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|selection| *self = selection)
    }
}

impl Args for SelectionArgs {
    fn augment_args(command: Command) -> Command {
        let flag = |id: &'static str, value, help| {
            Arg::new(id).long(id).value_name(value).help(help).action(ArgAction::Append)
        };
        command.args([
            flag("select", "GUID|ENTITY", SELECT),
            flag("entity", "ENTITY", ENTITY),
            flag("where", "TEST", WHERE).value_parser(str::parse::<Test>),
            flag("or", "TEST", OR).value_parser(str::parse::<Test>),
        ])
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}
