//! What does jobs, and holds all that comes from outside them.

use std::io::Write;
use std::path::Path;
use std::sync::Arc;
use std::time::{SystemTime, UNIX_EPOCH};

use super::run::{Run, Sink};
use super::{Check, Job, Read, Settings, Task};
use crate::ids::Checker;
use crate::output::{self, Context, Format, Found, Manner, Outcome, Writer};
use crate::{Diagnostic, Diagnostics, Editor, Error, ErrorKind, Model, Reach, Registry};

/// Hears what a job is doing while it does it.
pub trait Listener: Send {
    /// A note or a warning, or the error of a model that the job goes on without.
    fn tell(&mut self, told: &Diagnostic);

    /// The job is about to read this file or folder. An error stops it.
    ///
    /// # Errors
    ///
    /// For any reason of the listener's own.
    fn read(&mut self, _path: &Path) -> Result<(), Error> {
        Ok(())
    }

    /// Work begins on a model of this many bytes, such as `Reading`; or with `None`, it has ended.
    fn work(&mut self, _work: Option<(&'static str, u64)>) {}
}

/// Does jobs. It holds the registry, the clock, and whoever listens.
#[derive(Default)]
pub struct Runner {
    /// `None` for the sets that are linked into the program.
    pub(super) registry: Option<Arc<Registry>>,
    time: Option<i64>,
    manner: Manner,
    pub(super) listener: Option<Box<dyn Listener>>,
    pub(super) told: Diagnostics,
}

impl Runner {
    /// A runner that knows the sets that are linked into the program.
    ///
    /// Files are dated by the clock, or by the variable `SOURCE_DATE_EPOCH`, as other tools' reproducible output is.
    pub fn new() -> Self {
        Self::default()
    }

    /// Knows these sets in place of the linked ones.
    pub fn with_registry(self, registry: Arc<Registry>) -> Self {
        Self { registry: Some(registry), ..self }
    }

    /// Dates files by this time, in seconds since 1970.
    pub fn with_time(self, seconds: i64) -> Self {
        Self { time: Some(seconds), ..self }
    }

    /// Writes text in this manner.
    pub fn with_manner(self, manner: Manner) -> Self {
        Self { manner, ..self }
    }

    /// Tells this listener what happens.
    pub fn with_listener(self, listener: impl Listener + 'static) -> Self {
        Self { listener: Some(Box::new(listener)), ..self }
    }

    /// The notes and warnings of the last job, even if it failed.
    pub fn diagnostics(&self) -> &Diagnostics {
        &self.told
    }

    /// Does the job and keeps its results. Nothing is written.
    ///
    /// # Errors
    ///
    /// If an option makes no sense, an input cannot be read or used, or an edit is refused.
    pub fn run(&mut self, job: &Job) -> Result<Outcome, Error> {
        let mut parts = Vec::new();
        let outcome = self.perform(job, &mut |part, _, _| {
            parts.push(Arc::new(part));
            Ok(())
        })?;
        Ok(Outcome { parts, ..outcome })
    }

    /// Does the job, and gives each result to `take` in place of keeping it, so that one model at a time is in memory.
    ///
    /// # Errors
    ///
    /// As [`run`](Self::run), and as `take`.
    pub fn each(
        &mut self,
        job: &Job,
        mut take: impl FnMut(&Found<'_>, &mut Diagnostics) -> Result<(), Error>,
    ) -> Result<Outcome, Error> {
        self.perform(job, &mut |part, _, diagnostics| part.with(|found| take(found, diagnostics)))
    }

    /// Does the job and writes its result, to its output if it has one and otherwise to `out`. A file is written whole
    /// or not at all. The summary of an edit goes to `out`, or to `aside` if the model does.
    ///
    /// # Errors
    ///
    /// As [`run`](Self::run) and [`Outcome::save`].
    pub fn deliver(&mut self, job: &Job, out: &mut dyn Write, aside: &mut dyn Write) -> Result<Outcome, Error> {
        let (format, path) = (job.format()?, job.output.as_deref().filter(|path| *path != Path::new("-")));
        if path.is_none() && format.is_binary() && self.manner.is_terminal {
            let refusal = Error::new(ErrorKind::Query, "this format cannot be shown in a terminal");
            return Err(refusal.advise("name a file with {}", "output"));
        }
        match (&job.task, path) {
            (Task::Check(Check { each: true, .. }) | Task::Read(Read { each: true, .. }), _) => {
                self.plainly(|it| it.deliver_each(job, path))
            }
            (Task::Edit(edit), _) if job.output.is_none() && !edit.dry_run => {
                let advice = "name the file to write, which may be the model itself, with {}, or try a dry run";
                Err(Error::new(ErrorKind::Query, "the edit would not be kept").advise(advice, "output"))
            }
            (Task::Edit(edit), _) => {
                let (outcome, said) = (self.run(job)?, &mut Diagnostics::new());
                match path {
                    _ if edit.dry_run => said.note("nothing was written"),
                    Some(path) => self.working("Saving", edit.size(), || outcome.save(path, None, said))?,
                    None => outcome.write(Format::Ifc, out, said)?,
                }
                outcome.write(Format::Table, if path.is_none() && !edit.dry_run { aside } else { out }, said)?;
                self.pass_on(said);
                Ok(outcome)
            }
            (Task::Convert(_), Some(path)) => {
                let outcome = self.run(job)?;
                outcome.save(path, None, &mut Diagnostics::new()).map(|()| outcome)
            }
            (_, Some(path)) => self.plainly(|it| output::write_file(path, |file| it.stream(job, format, file))),
            (_, None) => self.stream(job, format, out),
        }
    }

    /// The linked sets, or this runner's, with the definitions and the labels of the settings.
    ///
    /// # Errors
    ///
    /// If a file cannot be read, or defines a set that there is already.
    pub fn registry(&mut self, settings: &Settings) -> Result<Arc<Registry>, Error> {
        let registry = self.within(settings, |run| run.registry())?;
        Ok(registry.unwrap_or_else(|| Arc::new(psets_core::registry().clone())))
    }

    /// Opens a model as a job does.
    ///
    /// # Errors
    ///
    /// If it cannot be read, and as [`registry`](Self::registry).
    pub fn open(&mut self, input: &super::Input, settings: &Settings) -> Result<Arc<Model>, Error> {
        self.within(settings, |run| run.open(input))
    }

    /// Reads requirements as a job does. Of a workbook, only the rows for the phase count.
    ///
    /// # Errors
    ///
    /// If a file cannot be read, and as [`registry`](Self::registry).
    pub fn checker(
        &mut self,
        ids: &[super::Input],
        phase: Option<&str>,
        settings: &Settings,
    ) -> Result<Checker, Error> {
        self.within(settings, |run| run.checker(ids, phase))
    }

    /// Begins an edit that is dated by this runner's clock.
    ///
    /// # Errors
    ///
    /// If there is no clock, or `SOURCE_DATE_EPOCH` is no whole number.
    pub fn editor<'m>(&self, model: &'m Model) -> Result<Editor<'m>, Error> {
        Ok(Editor::from(model.edit().with_time(self.now()?)))
    }

    /// Adds what an [`Edit`](super::Edit) job asks for to an edit that is under way. The job's own model and selection
    /// are not looked at. Gives how many repairs an IDS asked for.
    ///
    /// # Errors
    ///
    /// As [`run`](Self::run), and if the job is no edit.
    pub fn apply<'m>(&mut self, job: &Job, editor: &mut Editor<'m>, reach: Reach<'_, 'm>) -> Result<usize, Error> {
        let Task::Edit(edit) = &job.task else { return Err(Error::new(ErrorKind::Query, "the job is no edit")) };
        self.within(&job.settings, |run| edit.apply(run, editor, reach))
    }

    /// Does work that writes files, whose text has no colours.
    fn plainly<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let manner = self.manner;
        self.manner = Manner { is_coloured: false, is_terminal: false, ..manner };
        let done = work(self);
        self.manner = manner;
        done
    }

    fn stream(&mut self, job: &Job, format: Format, out: &mut dyn Write) -> Result<Outcome, Error> {
        let mut writer = Writer::new(format, out);
        match self.perform(job, &mut |part, context, diagnostics| writer.add(&part, context, diagnostics)) {
            Ok(outcome) => writer.finish(&outcome.context).map(|()| outcome),
            Err(error) => {
                writer.abandon();
                Err(error)
            }
        }
    }

    pub(super) fn perform(&mut self, job: &Job, sink: Sink<'_>) -> Result<Outcome, Error> {
        let (work, format) = (job.task.work(), job.format()?);
        let context = Context { formats: work.formats(), ..self.context(&job.settings)? };
        let output = job.output.as_deref();
        let (_, mut outcome) =
            Run::new(self, &job.settings, format, output, context, sink).finish(|run| work.perform(run))?;
        outcome.context.notes = self.told.iter().cloned().collect();
        Ok(outcome)
    }

    fn within<T>(
        &mut self,
        settings: &Settings,
        work: impl FnOnce(&mut Run<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let context = self.context(settings)?;
        Run::new(self, settings, Format::Table, None, context, &mut |_, _, _| Ok(())).finish(work).map(|(done, _)| done)
    }

    fn context(&self, settings: &Settings) -> Result<Context, Error> {
        let (release, language) = (settings.release, settings.lang.clone());
        Ok(Context { manner: self.manner, release, language, time: self.now()?, ..Context::default() })
    }

    pub(super) fn working<T>(&mut self, action: &'static str, bytes: u64, work: impl FnOnce() -> T) -> T {
        self.listener.iter_mut().for_each(|listener| listener.work(Some((action, bytes))));
        let done = work();
        self.listener.iter_mut().for_each(|listener| listener.work(None));
        done
    }

    /// Moves the messages to those of the job, and tells the listener of those that are new.
    pub(super) fn pass_on(&mut self, said: &mut Diagnostics) {
        let before = self.told.iter().len();
        self.told.extend(said.take());
        if let Some(listener) = &mut self.listener {
            self.told.iter().skip(before).for_each(|told| listener.tell(told));
        }
    }

    fn now(&self) -> Result<i64, Error> {
        let failure = |message: String| Error::new(ErrorKind::Input, message);
        match (self.time, std::env::var("SOURCE_DATE_EPOCH")) {
            (Some(time), _) => Ok(time),
            (_, Ok(text)) => {
                text.trim().parse().map_err(|cause| failure(format!("SOURCE_DATE_EPOCH is {text:?}: {cause}")))
            }
            _ if cfg!(all(target_arch = "wasm32", target_os = "unknown")) => Err(failure("there is no clock".into())),
            _ => {
                let elapsed = SystemTime::now().duration_since(UNIX_EPOCH).ok();
                elapsed
                    .and_then(|time| time.as_secs().try_into().ok())
                    .ok_or_else(|| failure("the clock is wrong".into()))
            }
        }
    }
}
