//! `psets edit`.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::{Arg, ArgAction, ArgGroup, ArgMatches, Args, Command, FromArgMatches};
use psets::check::Findings;
use psets::measure::DataType;
use psets::{Diagnostics, Editor, Element, Reach, Summary};

use crate::options::Options;
use crate::output::{self, Output};
use crate::progress::Progress;
use crate::selection::SelectionArgs;
use crate::sheet::MergeFlags;
use crate::table::Table;
use crate::{Outcome, check, files, models};

const EXAMPLES: &str = "\
Examples:
  psets edit house.ifc --select IfcWall --where 'Pset_WallCommon.IsExternal = true' \\
      --set Pset_WallCommon FireRating 'REI 90' -o out.ifc
  psets edit house.ifc --select IfcDoor --put '.Classification[Uniclass]' Pr_30_59_24 -o out.ifc
  psets edit house.ifc --select 2XPyKWY018sA1ygZKgQPtU --remove Dimensions Width -o out.ifc
  psets edit house.ifc --all --keep 'Pset_*' --keep 'Qto_*' -o out.ifc
  psets edit house.ifc --from house.xlsx --dry-run
  psets edit house.ifc --from supplier.csv --key .Tag -o out.ifc
  psets edit house.ifc --map revit-to-standard.csv -o out.ifc
  psets edit house.ifc --fix -o house.ifc";

/// The flags that give values, or take them away.
const BY_FLAGS: [&str; 5] = ["set", "put", "clear", "remove", "keep"];

/// Changes that the summary lists, unless it is a dry run.
const LISTED: usize = 20;

/// Change the properties, attributes and classifications of a model, and leave every other byte as it is
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(group = ArgGroup::new("job").required(true).multiple(true).args(BY_FLAGS).args(["from", "map", "fix"]))]
#[command(group = ArgGroup::new("values").multiple(true).args(["set", "put"]))]
pub(crate) struct Edit {
    /// The model; `-` is standard input
    file: PathBuf,
    #[command(flatten)]
    selection: SelectionArgs,
    /// Edit the whole model: its types and materials too, and the sets that nothing holds
    #[arg(long, conflicts_with_all = ["select", "entity", "where", "or"])]
    all: bool,
    /// Give each element this value, such as 'EI 60', true or '240 mm'; may be repeated
    #[arg(long, num_args = 3, value_names = ["SET", "PROPERTY", "VALUE"], allow_hyphen_values = true)]
    set: Vec<String>,
    /// The same for any field, such as .Name, 'Pset_*Common.Status' or '.Classification[Uniclass]'; may be repeated
    #[arg(long, num_args = 2, value_names = ["FIELD", "VALUE"], allow_hyphen_values = true)]
    put: Vec<String>,
    /// The data type of the properties that --set and --put add and that have no definition, such as IfcBoolean
    #[arg(long = "type", value_name = "TYPE", requires = "values")]
    data_type: Option<DataType>,
    #[command(flatten)]
    names: NameFlags,
    /// Remove every set but those with this name or pattern; may be repeated
    #[arg(long, value_name = "PATTERN")]
    keep: Vec<String>,
    /// Apply the changed cells of a sheet that `read --format csv|xlsx` wrote, or with --key, of any list
    #[arg(long, value_name = "SHEET", conflicts_with_all = BY_FLAGS, conflicts_with_all = ["map", "fix"])]
    from: Option<PathBuf>,
    #[command(flatten)]
    merge: MergeFlags,
    /// Copy, move or rename properties by the rows of this sheet
    #[arg(long, value_name = "FILE", conflicts_with_all = BY_FLAGS, conflicts_with = "fix")]
    map: Option<PathBuf>,
    /// Repair what `check` finds and has exactly one lossless repair, and list the rest
    #[arg(long, conflicts_with_all = BY_FLAGS)]
    fix: bool,
    /// With --fix, repair what fails this IDS instead; may be repeated
    #[arg(long, value_name = "FILE", requires = "fix")]
    ids: Vec<PathBuf>,
    /// With --from, replace values that are newer than the sheet; with --map, those that the targets have
    #[arg(long)]
    overwrite: bool,
    /// Show every change, and write nothing
    #[arg(long)]
    dry_run: bool,
}

/// Each use of `--remove` and of `--clear`, whose one or two values the derive cannot keep together.
struct NameFlags {
    remove: Vec<Vec<String>>,
    clear: Vec<Vec<String>>,
}

impl FromArgMatches for NameFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let uses = |id| matches.get_occurrences::<String>(id).into_iter().flatten().map(|it| it.cloned().collect());
        Ok(Self { remove: uses("remove").collect(), clear: uses("clear").collect() })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

impl Args for NameFlags {
    fn augment_args(command: Command) -> Command {
        let flag = |id: &'static str| Arg::new(id).long(id).num_args(1..=2).action(ArgAction::Append);
        let clear = "Leave a property or a field without a value, which hides its type's; may be repeated";
        let remove = "Remove each element's own set, one property of it, or a field, by name or by a pattern such as \
            'PSet_Revit*'; may be repeated";
        command
            .arg(flag("clear").value_names(["SET|FIELD", "PROPERTY"]).help(clear))
            .arg(flag("remove").value_names(["SET|FIELD", "PROPERTY"]).help(remove))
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
        let selection = self.selection.get();
        if selection.is_everything() && !self.all && self.from.is_none() && self.map.is_none() && !self.fix {
            bail!("say which elements to edit, with --select or --where, or --all for the whole model");
        }
        target.filter(|target| !files::is_standard_output(target)).map_or(Ok(()), files::claim)?;
        let registry = options.registry()?;
        let model = models::open_to_edit(&self.file, &registry)?;
        if let Some(release) = options.release.filter(|release| *release != model.release()) {
            bail!("{} is {}, and an edit cannot make it {release}", files::name(&self.file), model.release());
        }

        let mut editor = Editor::new(&model).with_time(psets::file::now()?);
        let unrepaired = output::with_diagnostics(|diagnostics| {
            let _progress = Progress::spinner("Editing", models::size(&self.file));
            let elements = selection.elements_to_edit(&model, diagnostics)?;
            let reach = if selection.is_everything() { Reach::Everywhere } else { Reach::Elements(&elements) };
            self.apply(&mut editor, &elements, reach, diagnostics)
        })?;
        let summary = editor.summary()?;
        let tell = |out: &mut Output| self.report(&summary, unrepaired.as_ref(), out);
        match target {
            Some(target) if files::is_standard_output(target) => {
                output::write(None, |out| Ok(out.write_all(&editor.to_bytes()?)?))?;
                output::write_aside(tell)?;
            }
            Some(target) => self.save(&editor, target).and_then(|()| output::write(None, tell))?,
            None => output::write(None, tell).map(|()| output::note("nothing was written"))?,
        }
        Ok(Outcome::Fine)
    }

    /// Returns the findings that `--fix` has left.
    fn apply<'m>(
        &self,
        editor: &mut Editor<'m>,
        elements: &[Element<'m>],
        reach: Reach<'_, 'm>,
        diagnostics: &mut Diagnostics,
    ) -> Result<Option<Findings<'m>>> {
        let chosen = matches!(reach, Reach::Elements(_)).then_some(elements);
        match (&self.from, &self.map) {
            (Some(sheet), _) => self.merge.apply(sheet, editor, chosen, self.overwrite, diagnostics)?,
            (_, Some(map)) => editor.apply_map(&self.merge.open(map)?, elements, self.overwrite, diagnostics)?,
            _ if !self.ids.is_empty() => _ = check::ids::checker(&self.ids)?.fix(editor, chosen, diagnostics)?,
            _ if self.fix => return Ok(Some(editor.repair(reach, diagnostics)?)),
            _ => self.apply_flags(editor, elements, reach, diagnostics)?,
        }
        Ok(None)
    }

    fn apply_flags<'m>(
        &self,
        editor: &mut Editor<'m>,
        elements: &[Element<'m>],
        reach: Reach<'_, 'm>,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), psets::Error> {
        if !self.keep.is_empty() {
            editor.keep_only(reach, &self.keep, diagnostics)?;
        }
        for names in &self.names.remove {
            editor.remove_named(reach, &names[0], names.get(1).map(String::as_str), diagnostics)?;
        }
        for names in &self.names.clear {
            match &names[..] {
                [set, property] => editor.put_property(elements, [set, property], None, None, diagnostics)?,
                _ => editor.put_null(elements, &names[0].parse()?, diagnostics)?,
            }
        }
        for [set, property, text] in self.set.as_chunks().0 {
            editor.put_property(elements, [set, property], Some(text), self.data_type, diagnostics)?;
        }
        for [field, text] in self.put.as_chunks().0 {
            editor.put(elements, &field.parse()?, text, self.data_type, diagnostics)?;
        }
        Ok(())
    }

    fn save(&self, editor: &Editor<'_>, target: &Path) -> Result<()> {
        let _progress = Progress::spinner("Saving", models::size(&self.file));
        Ok(editor.save(target)?)
    }

    fn report(&self, summary: &Summary<'_>, unrepaired: Option<&Findings<'_>>, out: &mut Output) -> Result<()> {
        let listed = if self.dry_run { usize::MAX } else { LISTED };
        let mut table = Table::new(&["Property", "Before", "After", "Element"]);
        summary.rows().take(listed).for_each(|row| table.push([row.field(), row.before(), row.after(), row.element()]));
        table.write(out)?;
        if summary.rows().len() > listed {
            writeln!(out, "and {} more; --dry-run lists them all", summary.rows().len() - listed)?;
        }
        writeln!(out, "{summary}")?;
        if let Some(findings) = unrepaired.filter(|findings| !findings.as_slice().is_empty()) {
            out.write_all(b"\nNot repaired:\n")?;
            check::write_groups(findings, out)?;
        }
        Ok(())
    }
}
