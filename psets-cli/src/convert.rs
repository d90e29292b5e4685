//! `psets convert`.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use psets_formats::{Export, Exporter, Format, Selection};

use crate::options::{Options, reported};
use crate::output::Output;
use crate::{Outcome, files, output};

const EXAMPLES: &str = "\
Examples:
  psets convert office.txt --to rust -o src/sets.rs
  psets convert office.txt --to csv -o office.csv
  psets convert office.xlsx --to ids --release ifc4 -o office.ids
  psets convert house.ifc --to html -o sets.html
  psets convert Pset_WallCommon 'Pset_Door*' --to psd -o psd/";

/// Convert definitions of sets from one format to another
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Convert {
    /// A file of definitions, a model, a folder, or a set's name, in which * stands for any text
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The format to write
    #[arg(long, value_name = "FORMAT", value_parser = formats())]
    to: Format,
    /// Leave out this set; repeatable
    #[arg(long, value_name = "NAME")]
    skip: Vec<String>,
    /// Make every property required, as for an IDS that demands all that a Revit file lists
    #[arg(long)]
    required: bool,
    /// The title of an IDS, a dictionary, a library of templates or a reference
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// Your organization's code in bSDD
    #[arg(long, value_name = "CODE")]
    organization: Option<String>,
}

fn formats() -> impl TypedValueParser<Value = Format> {
    let choice = |format: &Format| PossibleValue::new(format.name()).help(help(*format));
    PossibleValuesParser::new(Format::OF_DEFINITIONS.iter().map(choice)).try_map(|name| name.parse())
}

fn help(format: Format) -> &'static str {
    match format {
        Format::Rust => "Source with a #[pset] struct for each set",
        Format::Python => "A module with a class of typed keys for each set",
        Format::Json => "The definitions as `psets list` prints them",
        Format::Csv => "A sheet with a row for each property, to edit in a spreadsheet",
        Format::Psd => "PSD and QTO XML, a file for each set",
        Format::Ifc => "IFC property set templates",
        Format::Ids => "An Information Delivery Specification 1.0",
        Format::Bsdd => "bSDD's import JSON; with --lang, its translation",
        Format::Revit => "Revit's user-defined property set file",
        Format::JsonSchema => "A JSON Schema for the sets' values",
        Format::Html => "A reference on one page",
        _ => "",
    }
}

impl Convert {
    pub(crate) fn run(&self, options: &Options) -> Result<Outcome> {
        let (exporter, registry) = (self.exporter(options), options.unlabelled_registry()?);
        let mut selection = Selection::new(&exporter, &registry).with_all_required(self.required);
        for input in &self.inputs {
            selection = if files::is_standard_stream(input) {
                selection.with_bytes(&files::name(input), &files::read(input)?)
            } else {
                files::guard(input)?;
                selection.with_input(input)
            };
        }
        let import = reported(self.skip.iter().fold(selection, Selection::without).finish())?;
        import.warnings().iter().for_each(output::warning);
        import.notes().iter().for_each(output::note);
        let sets = options.labelled(import.into_definitions(), &registry)?;
        let export = reported(exporter.export(&sets))?;
        export.warnings().iter().for_each(output::warning);
        self.write(&export, options)?;
        Ok(Outcome::Fine)
    }

    fn exporter(&self, options: &Options) -> Exporter {
        let exporter = Exporter::new(self.to).with_language(options.language());
        let exporter = options.release.into_iter().fold(exporter, Exporter::with_release);
        let exporter = self.title.iter().fold(exporter, Exporter::with_title);
        self.organization.iter().fold(exporter, Exporter::with_organization)
    }

    fn write(&self, export: &Export, options: &Options) -> Result<()> {
        let path = options.output.as_deref().filter(|path| !files::is_standard_stream(path));
        let text = |out: &mut Output| Ok(out.write_all(export.text().unwrap_or_default().as_bytes())?);
        match (export.goes_into_folder(path)?, path) {
            (true, Some(folder)) => write_folder(export, folder),
            _ if self.to == Format::Ifc => options.write_templates(text),
            _ => options.write(text),
        }
    }
}

fn write_folder(export: &Export, folder: &Path) -> Result<()> {
    // No file is written unless all may be.
    export.files().try_for_each(|(name, _)| files::claim(&folder.join(name)))?;
    fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", folder.display()))?;
    let write =
        |(name, text): (&str, &str)| output::write(Some(&folder.join(name)), |out| Ok(out.write_all(text.as_bytes())?));
    export.files().try_for_each(write)
}
