//! `psets edit`.

mod from_sheet;
mod map;
mod select;
mod session;

use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use clap::{Arg, ArgAction, ArgGroup, ArgMatches, Args, Command, FromArgMatches};
use psets_core::measure::DataType;
use psets_ifc::{Element, Finding};

use self::session::{Hint, Session};
use crate::condition::{self, Condition};
use crate::literal::{Style, unit};
use crate::options::Options;
use crate::progress::Progress;
use crate::{Outcome, check, models, output};

const EXAMPLES: &str = "\
Examples:
  psets edit house.ifc --select IfcWall --where 'Pset_WallCommon.IsExternal = true' \\
      --set Pset_WallCommon FireRating 'REI 90' -o out.ifc
  psets edit house.ifc --select 2XPyKWY018sA1ygZKgQPtU --remove Dimensions Width -o out.ifc
  psets edit house.ifc --from house.xlsx --dry-run
  psets edit house.ifc --map revit-to-standard.csv -o out.ifc
  psets edit house.ifc --fix -o house.ifc";

/// Change the properties of a model, and leave every other byte as it is
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(group = ArgGroup::new("job").required(true).multiple(true).args(["set", "clear", "remove", "from", "map", "fix"]))]
pub(crate) struct Edit {
    /// The model
    file: PathBuf,
    /// The elements to edit: a GlobalId, an entity with its subtypes, or a record's id as #12; may be repeated
    #[arg(long, value_name = "GUID|ENTITY")]
    select: Vec<String>,
    #[arg(long = "where", value_name = "TEST", help = condition::HELP)]
    conditions: Vec<Condition>,
    /// Give each element this value, such as 'EI 60', true or '240 mm'; may be repeated
    #[arg(long, num_args = 3, value_names = ["SET", "PROPERTY", "VALUE"], allow_hyphen_values = true)]
    set: Vec<String>,
    /// The data type of the properties that --set adds and that have no definition, such as IfcBoolean
    #[arg(long = "type", value_name = "TYPE", requires = "set")]
    data_type: Option<DataType>,
    /// Give each element the property without a value, which hides its type's; may be repeated
    #[arg(long, num_args = 2, value_names = ["SET", "PROPERTY"])]
    clear: Vec<String>,
    #[command(flatten)]
    remove: Removals,
    /// Apply the changed cells of a sheet that `read --format csv|xlsx` wrote
    #[arg(long, value_name = "SHEET", conflicts_with_all = ["select", "conditions", "set", "clear", "remove", "map", "fix"])]
    from: Option<PathBuf>,
    /// Copy, move or rename properties by the rows of this sheet
    #[arg(long, value_name = "FILE", conflicts_with_all = ["set", "clear", "remove", "fix"])]
    map: Option<PathBuf>,
    /// Repair what `check` finds and has exactly one lossless repair, and list the rest
    #[arg(long, conflicts_with_all = ["set", "clear", "remove"])]
    fix: bool,
    /// With --from, replace values that are newer than the sheet; with --map, those that the targets have
    #[arg(long)]
    overwrite: bool,
    /// Show every change, and write nothing
    #[arg(long)]
    dry_run: bool,
}

/// Each use of `--remove`, whose one or two values the derive cannot keep together.
struct Removals(Vec<Vec<String>>);

impl FromArgMatches for Removals {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let uses = matches.get_occurrences::<String>("remove").into_iter().flatten();
        Ok(Self(uses.map(|values| values.cloned().collect()).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|removals| *self = removals)
    }
}

impl Args for Removals {
    fn augment_args(command: Command) -> Command {
        let help = "Remove each element's own property, or its whole set, before any --set; may be repeated";
        let remove = Arg::new("remove").long("remove").num_args(1..=2).value_names(["SET", "PROPERTY"]);
        command.arg(remove.action(ArgAction::Append).help(help))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl Edit {
    pub(crate) fn run(&self, options: &Options) -> Result<Outcome> {
        let target = options.output.as_deref().filter(|_| !self.dry_run);
        if target.is_none() && !self.dry_run {
            bail!("name the file to write with -o, which may be the model itself, or try the edit with --dry-run");
        }
        let is_selected = !self.select.is_empty() || !self.conditions.is_empty();
        if !is_selected && self.from.is_none() && self.map.is_none() && !self.fix {
            bail!("say which elements to edit, with --select or --where");
        }
        let registry = options.registry()?;
        let model = models::open_to_edit(&self.file, &registry)?;
        if let Some(release) = options.release.filter(|release| *release != model.release()) {
            bail!("{} is {}, and an edit cannot make it {release}", self.file.display(), model.release());
        }
        let elements = condition::narrow(&model, &self.conditions, select::elements(&model, &self.select)?)?;

        let mut session = Session::new(&model, self.dry_run);
        let mut unfixed = Vec::new();
        match (&self.from, &self.map) {
            (Some(sheet), _) => from_sheet::apply(&mut session, sheet, self.overwrite)?,
            (_, Some(table)) => map::apply(&mut session, table, &elements, self.overwrite)?,
            _ if self.fix => unfixed = fix(&mut session, is_selected.then_some(&elements))?,
            _ => self.apply_flags(&mut session, &elements)?,
        }
        if let Some(target) = target {
            let _progress = Progress::spinner("Saving", models::size(&self.file));
            session.edit.save(target)?;
        }
        output::write(None, |out| {
            session.summarize(out)?;
            if !unfixed.is_empty() {
                std::io::Write::write_all(out, b"\nNot repaired:\n")?;
                check::write_groups(unfixed.iter(), &|code| code.severity(), out)?;
            }
            Ok(())
        })?;
        if self.dry_run {
            output::note("nothing was written");
        }
        Ok(Outcome::Fine)
    }

    fn apply_flags<'m>(&'m self, session: &mut Session<'m>, elements: &[Element<'m>]) -> Result<()> {
        for names in &self.remove.0 {
            let (mut removed, mut inherited) = (0, 0);
            for element in elements {
                removed += usize::from(match &names[..] {
                    [set, property] => session.remove(*element, set, property, false)?,
                    _ => session.remove_set(*element, &names[0])?,
                });
                let is_named =
                    |it: &psets_ifc::Property<'_>| names.iter().zip([it.set(), it.name()]).all(|(a, b)| a == b);
                let type_object =
                    element.type_object().filter(|it| elements.binary_search_by_key(&it.id(), |it| it.id()).is_err());
                inherited += usize::from(type_object.is_some_and(|it| it.properties().any(|it| is_named(&it))));
            }
            let name = names.join(".");
            if inherited > 0 {
                output::warning(format_args!(
                    "{inherited} of the elements still inherit {name}; select their types, or use --clear"
                ));
            } else if removed == 0 {
                output::warning(format_args!("none of the elements has {name}"));
            }
        }
        let progress = Progress::bar("Editing", elements.len());
        for element in elements {
            for [set, property] in self.clear.as_chunks().0 {
                session.clear(*element, set, property, Hint::default())?;
            }
            for [set, property, text] in self.set.as_chunks().0 {
                let (digits, symbol) = unit::split(text);
                let hint = Hint { data_type: self.data_type, unit: Some(symbol).filter(|_| !digits.is_empty()) };
                let shape = session.shape_or_label(*element, set, property, hint)?;
                let value = shape.parse(text, Style::default()).map_err(anyhow::Error::msg);
                session.set(*element, set, property, &value.with_context(|| format!("{set}.{property}"))?, text)?;
            }
            progress.advance(1);
        }
        Ok(())
    }
}

/// Repairs the findings of these elements, or of all, and returns those that are left.
fn fix<'m>(session: &mut Session<'m>, elements: Option<&Vec<Element<'m>>>) -> Result<Vec<Finding<'m>>> {
    let is_selected = |finding: &Finding<'_>| match (elements, finding.element()) {
        (Some(elements), Some(element)) => elements.binary_search_by_key(&element.id(), |it| it.id()).is_ok(),
        (elements, _) => elements.is_none(),
    };
    let mut findings = session.model.check()?;
    findings.retain(|finding| {
        is_selected(finding) && !session.fix(finding).inspect_err(|error| output::warning(error)).unwrap_or(false)
    });
    Ok(findings)
}
