//! A file that a job reads.

use std::borrow::Cow;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::{fmt, fs};

use serde::{Deserialize, Serialize};

use crate::{Error, ErrorKind, Model};

/// What a job reads: a path, bytes with a name, or a model that is open already. It serializes as its path or name.
///
/// In a path, `*` and `?` stand for any letters and for one, unless a file has that very name.
#[derive(Clone, Serialize, Deserialize)]
#[serde(from = "PathBuf", into = "PathBuf")]
pub struct Input {
    name: PathBuf,
    content: Content,
}

#[derive(Clone)]
enum Content {
    OnDisk(PathBuf),
    Bytes(Arc<[u8]>),
    Model(Arc<Model>),
    Opened(Result<Arc<Model>, Error>),
    Folder(Arc<[Input]>),
}

impl Input {
    /// A file or a folder.
    pub fn path(path: impl Into<PathBuf>) -> Self {
        let name: PathBuf = path.into();
        Self { content: Content::OnDisk(name.clone()), name }
    }

    /// The content of a file. The name stands for it in messages, and its extension tells the format.
    pub fn bytes(name: impl Into<PathBuf>, bytes: impl Into<Arc<[u8]>>) -> Self {
        Self { name: name.into(), content: Content::Bytes(bytes.into()) }
    }

    /// A model, which keeps its own registry.
    pub fn model(model: impl Into<Arc<Model>>) -> Self {
        let model: Arc<Model> = model.into();
        Self { name: model.name().unwrap_or(Path::new("the model")).into(), content: Content::Model(model) }
    }

    /// A model's file that a front end has read for many jobs, or has failed to. Each job tells of its faults as if it had
    /// read the file itself.
    pub fn opened(name: impl Into<PathBuf>, model: Result<Arc<Model>, Error>) -> Self {
        Self { name: name.into(), content: Content::Opened(model) }
    }

    /// A folder of models that is on no disk. The files' names start with the folder's.
    pub fn folder(name: impl Into<PathBuf>, files: impl IntoIterator<Item = Self>) -> Self {
        let mut files: Vec<_> = files.into_iter().collect();
        files.sort_by(|a, b| a.name.cmp(&b.name));
        Self { name: name.into(), content: Content::Folder(files.into()) }
    }

    /// The path, or the name.
    pub fn name(&self) -> &Path {
        &self.name
    }

    /// The path, if the job has to go to the disk for it.
    pub fn on_disk(&self) -> Option<&Path> {
        if let Content::OnDisk(path) = &self.content { Some(path) } else { None }
    }

    /// The file of this name in another folder than the present one. Results give the name alone.
    pub(super) fn within(folder: &Path, name: PathBuf) -> Self {
        Self { content: Content::OnDisk(folder.join(&name)), name }
    }

    /// A file that was found by way of this folder or pattern, named as this is.
    pub(super) fn found(&self, path: PathBuf) -> Self {
        let own = |path: &Path| path.components().filter(|part| *part != Component::CurDir).collect::<PathBuf>();
        let depth = |path: &Path| own(path).components().count();
        let skipped = self.on_disk().map_or(0, |own| depth(own).saturating_sub(depth(&self.name)));
        let name = if skipped == 0 && self.on_disk() == Some(&self.name) {
            path.clone()
        } else {
            own(&path).iter().skip(skipped).collect()
        };
        Self { name, content: Content::OnDisk(path) }
    }

    pub(super) fn as_model(&self) -> Option<&Arc<Model>> {
        if let Content::Model(model) | Content::Opened(Ok(model)) = &self.content { Some(model) } else { None }
    }

    pub(super) fn as_opened(&self) -> Option<&Result<Arc<Model>, Error>> {
        if let Content::Opened(opened) = &self.content { Some(opened) } else { None }
    }

    pub(super) fn is_folder(&self) -> bool {
        matches!(self.content, Content::Folder(_)) || self.on_disk().is_some_and(Path::is_dir)
    }

    /// The models of a folder, each with how many of its path's components are within it. `None` for a file.
    pub(super) fn models_within(&self) -> Result<Option<Vec<(Self, usize)>>, Error> {
        let depth =
            |path: &Path, folder: &Path| path.strip_prefix(folder).map_or(1, |within| within.components().count());
        Ok(match &self.content {
            Content::Folder(files) => Some(files.iter().map(|it| (it.clone(), depth(&it.name, &self.name))).collect()),
            Content::OnDisk(folder) if folder.is_dir() => Some(
                super::models_in(folder)?.into_iter().map(|it| (self.found(it.clone()), depth(&it, folder))).collect(),
            ),
            _ => None,
        })
    }

    pub(super) fn size(&self) -> u64 {
        match &self.content {
            Content::Bytes(bytes) => bytes.len() as u64,
            Content::OnDisk(path) => fs::metadata(path).map_or(0, |metadata| metadata.len()),
            Content::Model(_) | Content::Opened(_) | Content::Folder(_) => 0,
        }
    }

    pub(super) fn read(&self) -> Result<Cow<'_, [u8]>, Error> {
        match &self.content {
            Content::Bytes(bytes) => Ok(Cow::Borrowed(bytes)),
            Content::Model(_) | Content::Opened(_) => {
                Err(Error::new(ErrorKind::Input, "an open model is no file").in_file(self))
            }
            Content::Folder(_) => Err(Error::new(ErrorKind::Input, "a folder is no file").in_file(self)),
            Content::OnDisk(path) => {
                fs::read(path).map(Cow::Owned).map_err(|it| Error::io(format_args!("read {self}"), &it))
            }
        }
    }

    /// The files that its pattern stands for, since no shell on Windows expands one; else itself.
    pub(super) fn expanded(&self) -> Vec<Self> {
        let pattern =
            self.on_disk().and_then(Path::to_str).filter(|path| path.contains(['*', '?']) && !Path::new(path).exists());
        let options =
            glob::MatchOptions { case_sensitive: false, require_literal_leading_dot: true, ..Default::default() };
        let found = pattern.and_then(|pattern| glob::glob_with(&pattern.replace('[', "[[]"), options).ok());
        let found: Vec<_> = found.into_iter().flatten().flatten().map(|path| self.found(path)).collect();
        if found.is_empty() { vec![self.clone()] } else { found }
    }
}

impl From<PathBuf> for Input {
    fn from(path: PathBuf) -> Self {
        Self::path(path)
    }
}

impl From<&str> for Input {
    fn from(path: &str) -> Self {
        Self::path(path)
    }
}

impl From<Input> for PathBuf {
    fn from(input: Input) -> Self {
        if let Content::OnDisk(path) = input.content { path } else { input.name }
    }
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.display().fmt(f)
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.fmt(f)
    }
}
