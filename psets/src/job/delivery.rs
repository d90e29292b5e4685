//! What jobs on a whole delivery share: its requirements, and a file for each of its models.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Component, Path, PathBuf};

use psets_core::text::fold;
use psets_formats::ids::Requirements;

use super::registry::sets_of;
use super::run::refuse_if;
use super::{Input, Job, Run, Runner};
use crate::ids::Checker;
use crate::output::{self, Checks, Context, Format, Outcome, Writer};
use crate::{Error, ErrorKind};

impl Run<'_> {
    /// The requirements of these files. Of a workbook, only the rows for the phase count.
    pub(super) fn checker(&mut self, ids: &[Input], phase: Option<&str>) -> Result<Checker, Error> {
        let (files, registry) = (self.files(ids)?, self.registry()?);
        let contents =
            files.iter().map(|file| Ok((file.to_string(), file.read()?))).collect::<Result<Vec<_>, Error>>()?;
        let reader = Requirements::new()
            .with_encoding(self.settings.encoding)
            .with_phase(phase)
            .with_registry(sets_of(&registry));
        let mut checker = Checker::new();
        let documents =
            reader.read_all(contents.iter().map(|(name, bytes)| (&**name, &**bytes)), &mut self.diagnostics)?;
        documents.into_iter().for_each(|document| checker.add_document(document));
        Ok(checker)
    }
}

impl Runner {
    /// Writes a file for each model into the job's output, which is a folder. A sheet is written as soon as its model has
    /// been read. A report waits for the end, when all that is to be said of its model is known.
    pub(super) fn deliver_each(&mut self, job: &Job, folder: Option<&Path>) -> Result<Outcome, Error> {
        let refusal = || {
            Error::new(ErrorKind::Query, "a file for each model needs a folder").advise("name one with {}", "output")
        };
        let folder = folder
            .filter(|path| path.is_dir() || !path.exists() && Format::of_path(path).is_none())
            .ok_or_else(refusal)?;
        self.write_each(job, &mut |_, file, context, write| {
            let path = folder.join(file);
            output::keep_apart(&context.inputs, &path)?;
            let folder = path.parent().unwrap_or(&path);
            fs::create_dir_all(folder).map_err(|error| Error::io(format_args!("make {}", folder.display()), &error))?;
            output::write_file(&path, write)
        })
    }

    /// Does a job that has the option `each`, and gives `take` each file that [`deliver`](Self::deliver) would write, with
    /// its model's name and its path within the folder.
    ///
    /// # Errors
    ///
    /// As [`run`](Self::run), and as `take`.
    pub fn each_file(
        &mut self,
        job: &Job,
        mut take: impl FnMut(&str, &Path, Vec<u8>) -> Result<(), Error>,
    ) -> Result<Outcome, Error> {
        self.write_each(job, &mut |name, file, _, write| {
            let mut bytes = Vec::new();
            write(&mut bytes).and_then(|()| take(name, file, bytes))
        })
    }

    fn write_each(&mut self, job: &Job, put: Put<'_>) -> Result<Outcome, Error> {
        refuse_if(job.format.is_none(), "a folder's name tells no format", "name one with {}", "format")?;
        let (format, mut reports, mut files) = (job.format()?, BTreeMap::<_, (Checks, Vec<u8>)>::new(), None);
        let outcome = self.perform(job, &mut |part, context, diagnostics| {
            let (name, files) = (
                context.name_of(part.file().as_deref()),
                files.get_or_insert_with(|| Files::new(format, context.names.values())),
            );
            let (mut checks, mut written) = reports.remove(&name).unwrap_or_default();
            if checks.add(&part, format, context, &mut written)? {
                reports.insert(name, (checks, written));
                return Ok(());
            }
            put(
                &name,
                files.of(&name)?,
                context,
                Box::new(|out| {
                    let mut writer = Writer::new(format, out);
                    writer.add(&part, context, diagnostics).and_then(|()| writer.finish(context))
                }),
            )
        });
        let (outcome, Some(_)) = (outcome?, files) else {
            return Err(Error::new(ErrorKind::Query, "there is no model"));
        };
        // Its party is told too, and last week's file must not stand for this week's.
        if !reports.is_empty() {
            let absent = outcome.unread().iter().map(|unread| &unread.name).chain(&outcome.context.missing);
            reports.extend(absent.map(|name| (name.clone(), Default::default())));
        }
        let files = Files::new(format, outcome.context.names.values().chain(&outcome.context.missing));
        for (name, (checks, written)) in reports {
            let context = outcome.context.of_model(&name);
            put(
                &name,
                files.of(&name)?,
                &context,
                Box::new(|out| {
                    out.write_all(&written).map_err(Error::from).and_then(|()| checks.finish(format, &context, out))
                }),
            )?;
        }
        Ok(outcome)
    }
}

/// What writes a file's content.
type Content<'a> = Box<dyn FnOnce(&mut dyn std::io::Write) -> Result<(), Error> + 'a>;

/// Takes each file, with its model's name and its path within the folder.
type Put<'a> = &'a mut dyn FnMut(&str, &Path, &Context, Content<'_>) -> Result<(), Error>;

/// The file for each model's name.
struct Files(BTreeMap<String, PathBuf>);

impl Files {
    /// A file has its model's folders. It keeps the model's extension before its own only where two would be alike.
    fn new<'n>(format: Format, names: impl Iterator<Item = &'n String> + Clone) -> Self {
        let extension = if format == Format::Table { "txt" } else { format.name() };
        let within = |name: &str| {
            Path::new(name).components().filter(|it| matches!(it, Component::Normal(_))).collect::<PathBuf>()
        };
        let key = |path: &Path| fold(&path.to_string_lossy()).to_string();
        let (mut stems, mut taken) = (BTreeMap::<_, usize>::new(), BTreeMap::<_, usize>::new());
        names.clone().for_each(|name| *stems.entry(key(&within(name).with_extension(""))).or_default() += 1);
        let file = |name: &String| {
            let stem = Some(within(name).with_extension(""))
                .filter(|stem| stems[&key(stem)] == 1)
                .unwrap_or_else(|| within(name));
            let path = match *taken.entry(key(&stem)).and_modify(|count| *count += 1).or_insert(1) {
                1 => stem,
                count => stem.with_added_extension(count.to_string()),
            };
            (name.clone(), path.with_added_extension(extension))
        };
        Self(names.map(file).collect())
    }

    fn of(&self, name: &str) -> Result<&Path, Error> {
        let unnamed = || Error::new(ErrorKind::Query, "a file for each model needs models with names");
        self.0.get(name).map(PathBuf::as_path).ok_or_else(unnamed)
    }
}
