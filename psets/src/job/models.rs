//! The models of a job: folders, patterns, repeats, and the names that tell them apart.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use serde::{Deserialize, Serialize};
use walkdir::{DirEntry, WalkDir};

use super::Input;
use crate::{Diagnostics, Error, ErrorKind};

/// The models of a job that takes several. A file that is named twice counts once.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
pub struct Models {
    /// The models, or folders of them.
    pub models: Vec<Input>,
    /// Whether there is a result for the models that can be read, even if others cannot.
    pub keep_going: bool,
}

/// One model's file.
pub(super) struct Source {
    pub(super) input: Input,
    /// For people who do not see our disk: its path within the folder that was given, or else its file's name, with as
    /// many folders before it as tell it from the others.
    pub(super) name: String,
}

impl<I: Into<Input>> FromIterator<I> for Models {
    fn from_iter<T: IntoIterator<Item = I>>(models: T) -> Self {
        Self { models: models.into_iter().map(Into::into).collect(), keep_going: false }
    }
}

impl Models {
    /// Whether the result has to say which model each part is from. That does not depend on what a folder holds today.
    pub(super) fn are_several(&self) -> bool {
        let is_many = |input: &Input| {
            input.is_folder() || input.on_disk().is_some_and(|path| input.expanded()[0].on_disk() != Some(path))
        };
        self.models.len() > 1 || self.models.iter().any(is_many)
    }

    pub(super) fn sources(&self, diagnostics: &mut Diagnostics) -> Result<Vec<Source>, Error> {
        if self.models.is_empty() {
            return Err(Error::new(ErrorKind::Query, "name at least one model"));
        }
        // Each with how many of its path's components name it.
        let mut files = Vec::new();
        for input in self.models.iter().flat_map(Input::expanded) {
            files.extend(input.models_within()?.unwrap_or_else(|| vec![(input, 1)]));
        }
        let (mut places, mut open) = (HashSet::default(), HashSet::default());
        files.retain(|(input, _)| {
            let is_new = match (input.on_disk(), input.as_model()) {
                (Some(path), _) => places.insert(place(path)),
                (_, Some(model)) => open.insert(Arc::as_ptr(model)),
                _ => true,
            };
            if !is_new {
                diagnostics.note(format_args!("{input} is named twice, and is read once"));
            }
            is_new
        });
        let names = distinct_names(files.iter().map(|(input, depth)| (input.name(), *depth)).collect());
        Ok(files.into_iter().zip(names).map(|((input, _), name)| Source { input, name }).collect())
    }
}

/// The same for every spelling of a path. A link under another name is another model.
fn place(path: &Path) -> (Option<PathBuf>, Option<PathBuf>) {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    // Where letter case does not count, the disk tells the name's own.
    let named = Some(&absolute).filter(|path| !path.is_symlink()).and_then(|path| path.canonicalize().ok());
    let name = named.as_ref().unwrap_or(&absolute).file_name().map(PathBuf::from);
    (absolute.parent().and_then(|folder| folder.canonicalize().ok()), name)
}

/// The last components of each path: as many as it is given with, and more where two would be alike.
pub(crate) fn distinct_names(mut paths: Vec<(&Path, usize)>) -> Vec<String> {
    let tail = |(path, depth): &(&Path, usize)| {
        let parts: Vec<_> = path.iter().map(|part| part.to_string_lossy()).collect();
        parts[parts.len().saturating_sub(*depth)..].join("/")
    };
    loop {
        let (names, mut counts): (Vec<_>, HashMap<_, usize>) = (paths.iter().map(tail).collect(), HashMap::default());
        names.iter().for_each(|name| *counts.entry(name).or_default() += 1);
        let alike = paths
            .iter_mut()
            .zip(&names)
            .filter(|((path, depth), name)| counts[name] > 1 && *depth < path.iter().count());
        if alike.map(|((_, depth), _)| *depth += 1).count() == 0 {
            return names;
        }
    }
}

/// The models in a folder and in the folders below it, in the order of their paths.
///
/// A model is a file whose name ends in `.ifc`, `.ifczip` or `.ifcxml`, in any letter case. Hidden files and folders,
/// whose names start with a dot, are left out, and links to folders are not followed.
///
/// # Errors
///
/// If a folder cannot be listed, or there is no model.
pub fn models_in(folder: impl AsRef<Path>) -> Result<Vec<PathBuf>, Error> {
    let folder = folder.as_ref();
    let is_shown = |entry: &DirEntry| !entry.file_name().as_encoded_bytes().starts_with(b".");
    let mut models = Vec::new();
    for entry in WalkDir::new(folder).min_depth(1).sort_by_file_name().into_iter().filter_entry(is_shown) {
        let entry = entry.map_err(|error| Error::io(format_args!("list {}", folder.display()), &error.into()))?;
        if !entry.file_type().is_dir() && psets_ifc::is_model(entry.path(), io::empty()) {
            models.push(entry.into_path());
        }
    }
    if models.is_empty() {
        let message = "the folder has no .ifc, .ifczip or .ifcxml file";
        return Err(Error::new(ErrorKind::Io(io::ErrorKind::NotFound), message).in_file(folder.display()));
    }
    Ok(models)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_has_only_the_folders_that_tell_it_apart() {
        let paths =
            ["/home/kim/a/m.ifc", "/home/kim/b/m.ifc", "/home/kim/b/n.ifc", "m.ifc"].map(|it| (Path::new(it), 1));
        assert_eq!(distinct_names(paths.into()), ["a/m.ifc", "b/m.ifc", "n.ifc", "m.ifc"]);
    }
}
