//! The options that all commands share.

use std::borrow::Cow;
use std::path::PathBuf;

use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use psets::definitions;
use psets_core::{Definition, Registry, Release};
use psets_formats::Importer;

use crate::output::{self, Output};
use crate::{files, sheet};

#[derive(Args)]
#[command(next_help_heading = "Shared options")]
pub(crate) struct Options {
    /// Write the result to this file, whole or not at all
    #[arg(short, long, value_name = "FILE", global = true)]
    pub(crate) output: Option<PathBuf>,
    /// The release of the standard [default: the model's, else ifc4x3]
    #[arg(long, global = true, ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(["ifc2x3", "ifc4", "ifc4x3"]).try_map(Release::try_from))]
    pub(crate) release: Option<Release>,
    /// The language of labels, such as de or ja
    #[arg(long, value_name = "TAG", global = true)]
    pub(crate) lang: Option<String>,
    /// Also know the sets of this file or folder, in any format that `convert` reads; repeatable
    #[arg(long, value_name = "FILE", global = true)]
    definitions: Vec<PathBuf>,
    /// Take more labels from a sheet with the columns Set, Property, Language and Label; repeatable
    #[arg(long, value_name = "FILE", global = true)]
    labels: Vec<PathBuf>,
}

/// The formats of the commands that print definitions.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Format {
    Table,
    Json,
}

impl Options {
    /// The release for commands that have no model to take it from.
    pub(crate) fn release_or_newest(&self) -> Release {
        self.release.unwrap_or(Release::Ifc4x3)
    }

    pub(crate) fn language(&self) -> &str {
        self.lang.as_deref().unwrap_or("en")
    }

    /// The linked sets, with those of `--definitions` and the labels of `--labels`.
    pub(crate) fn registry(&self) -> Result<Cow<'static, Registry>> {
        let mut registry = self.unlabelled_registry()?;
        self.labels.iter().try_for_each(|path| sheet::apply_labels(path, registry.to_mut()))?;
        Ok(registry)
    }

    /// These sets with the labels of `--labels`, which may name the registry's other sets too.
    pub(crate) fn labelled(&self, sets: Vec<Definition>, others: &Registry) -> Result<Vec<Definition>> {
        let sheets = self.labels.iter().map(|path| sheet::open(path)).collect::<Result<Vec<_>>>()?;
        Ok(output::with_diagnostics(|diagnostics| definitions::labelled(sets, others, &sheets, diagnostics))?)
    }

    /// The linked sets, with those of `--definitions`.
    pub(crate) fn unlabelled_registry(&self) -> Result<Cow<'static, Registry>> {
        let registry = definitions::linked()?;
        if self.definitions.is_empty() {
            return Ok(Cow::Borrowed(registry));
        }
        self.definitions.iter().try_for_each(|path| files::guard(path))?;
        let importer = self.definitions.iter().fold(Importer::new(), Importer::with_path);
        Ok(Cow::Owned(output::with_diagnostics(|diagnostics| definitions::extended(registry, importer, diagnostics))?))
    }

    /// Writes the command's result to `--output` or to standard output.
    pub(crate) fn write(&self, write: impl FnOnce(&mut Output) -> Result<()>) -> Result<()> {
        self.output
            .as_deref()
            .filter(|path| !files::is_standard_output(path))
            .into_iter()
            .try_for_each(files::spare_model)?;
        output::write(self.output.as_deref(), write)
    }

    /// Like [`write`](Self::write), for a library of templates: an IFC file, which may replace an earlier one.
    pub(crate) fn write_templates(&self, write: impl FnOnce(&mut Output) -> Result<()>) -> Result<()> {
        match self.output.as_deref() {
            Some(path) if psets::file::is_template_library(path) => output::write(Some(path), write),
            _ => self.write(write),
        }
    }
}

/// Prints the warnings of a run that failed, so that one run shows all that there is to mend.
pub(crate) fn reported<T>(result: Result<T, psets_formats::Error>) -> Result<T> {
    Ok(result.inspect_err(|error| error.warnings().iter().for_each(output::warning))?)
}
