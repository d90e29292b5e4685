//! Opening the models that a command is given.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};
use clap::Args;
use psets::{Model, Registry};

use crate::progress::Progress;
use crate::{files, output};

/// The models of a command that takes several.
#[derive(Args)]
pub(crate) struct Models {
    /// The models, or folders of them; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// Write the result for the models that can be read, even if others cannot; the exit status is still 2
    #[arg(long)]
    keep_going: bool,
}

/// Some of several models could not be read, and the job was done for the others.
#[derive(Debug)]
pub(crate) struct Unread {
    failures: usize,
    total: usize,
    /// Whether the result for the others is to be kept.
    pub(crate) keeps_result: bool,
}

impl std::fmt::Display for Unread {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} of {} files could not be read", self.failures, self.total)
    }
}

impl std::error::Error for Unread {}

impl Models {
    /// Whether the result has to say which model each part is from.
    pub(crate) fn is_several(&self) -> bool {
        self.files.len() > 1 || self.files.iter().any(|path| path.is_dir())
    }

    /// The files, with those in each folder in its place.
    pub(crate) fn paths(&self) -> Result<Vec<PathBuf>> {
        let mut paths = Vec::new();
        for path in &self.files {
            match path.is_dir() {
                true => paths.extend(psets::file::models_in(path)?),
                false => paths.push(path.clone()),
            }
        }
        paths.iter().try_for_each(|path| files::guard(path))?;
        Ok(paths)
    }

    /// The same models with each file once, so that a total counts nothing twice.
    pub(crate) fn without_repeats(&self) -> Result<Self> {
        let (mut files, mut seen) = (self.paths()?, HashSet::new());
        files.retain(|path| {
            let absolute = std::path::absolute(path).unwrap_or_else(|_| path.clone());
            let folder = absolute.parent().and_then(|folder| folder.canonicalize().ok());
            let is_new = seen.insert((folder, absolute.file_name().map(ToOwned::to_owned)));
            if !is_new {
                output::note(format_args!("{} is named twice, and is read once", path.display()));
            }
            is_new
        });
        Ok(Self { files, keep_going: self.keep_going })
    }

    /// Has `job` take each model in turn. One of several that cannot be read does not stop the others.
    ///
    /// Finish the output if [`has_result`] says so of what this returns, and then pass that on.
    pub(crate) fn each(&self, registry: &Registry, mut job: impl FnMut(&Model, &Path) -> Result<()>) -> Result<()> {
        let (paths, mut failures) = (self.paths()?, 0);
        for path in &paths {
            match open(path, registry).and_then(|model| job(&model, path)) {
                Err(error) if self.is_several() && is_unreadable(&error) => {
                    output::error(error);
                    failures += 1;
                }
                result => result?,
            }
        }
        if failures > 0 {
            bail!(Unread { failures, total: paths.len(), keeps_result: self.keep_going && failures < paths.len() });
        }
        Ok(())
    }
}

/// Whether there is a result to finish after [`Models::each`]: all went well, or `--keep-going` was given.
pub(crate) fn has_result(outcome: &Result<()>) -> bool {
    outcome.as_ref().err().is_none_or(|error| error.downcast_ref::<Unread>().is_some_and(|it| it.keeps_result))
}

/// Adds to the error of [`Models::each`] that there is no result.
pub(crate) fn without_result(error: anyhow::Error) -> anyhow::Error {
    match error.downcast_ref::<Unread>().filter(|unread| !unread.keeps_result) {
        Some(unread) if unread.failures == unread.total => anyhow!("{unread}, so nothing was written"),
        Some(unread) => anyhow!("{unread}, so nothing was written; --keep-going writes the result for the others"),
        None => error,
    }
}

fn is_unreadable(error: &anyhow::Error) -> bool {
    error.downcast_ref::<psets::Error>().is_some_and(|error| {
        error.kind().is_of_model()
            || matches!(error.kind(), psets::ErrorKind::Io(_)) && error.faults()[0].file().is_some()
    })
}

pub(crate) fn size(path: &Path) -> u64 {
    std::fs::metadata(path).map_or(0, |metadata| metadata.len())
}

/// Opens a model that no output may replace.
pub(crate) fn open(path: &Path, registry: &Registry) -> Result<Model> {
    files::guard(path)?;
    open_to_edit(path, registry)
}

/// Opens a model, and says what was passed over in reading it.
pub(crate) fn open_to_edit(path: &Path, registry: &Registry) -> Result<Model> {
    let model = if files::is_standard_stream(path) {
        Model::from_named_bytes("-", files::read(path)?)?
    } else {
        files::spare_from_redirection(path)?;
        let _progress = Progress::spinner("Reading", size(path));
        Model::open(path)?
    };
    output::with_diagnostics(|diagnostics| diagnostics.extend(model.warnings().iter().cloned()));
    Ok(model.with_registry(registry))
}
