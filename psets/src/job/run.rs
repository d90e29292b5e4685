//! One job under way: how it reads its inputs, and where its results go.

use std::path::Path;
use std::sync::Arc;

use super::models::Source;
use super::{Input, Models, Runner, Settings};
use crate::output::{self, Context, Format, Found, Outcome, Part, Unread};
use crate::query::{Search, Selection};
use crate::sheet::Sheet;
use crate::{Diagnostic, Diagnostics, Element, Error, ErrorKind, Level, Model, Registry};

/// Takes each result.
pub(super) type Sink<'a> = &'a mut dyn FnMut(Part, &Context, &mut Diagnostics) -> Result<(), Error>;

pub(super) struct Run<'a> {
    pub(super) runner: &'a mut Runner,
    pub(super) settings: &'a Settings,
    pub(super) format: Format,
    pub(super) context: Context,
    /// What has not reached the listener yet.
    pub(super) diagnostics: Diagnostics,
    /// The files of the sets that the registry is given.
    pub(super) definitions: Vec<Input>,
    /// Once it has been built.
    pub(super) registry: Option<Option<Arc<Registry>>>,
    output: Option<&'a Path>,
    sink: Sink<'a>,
    passed: bool,
}

impl<'a> Run<'a> {
    pub(super) fn new(
        runner: &'a mut Runner,
        settings: &'a Settings,
        format: Format,
        output: Option<&'a Path>,
        context: Context,
        sink: Sink<'a>,
    ) -> Self {
        runner.told = Diagnostics::new();
        Self {
            runner,
            settings,
            format,
            context,
            diagnostics: Diagnostics::new(),
            definitions: settings.definitions.clone(),
            registry: None,
            output,
            sink,
            passed: true,
        }
    }

    /// Does the work, and tells what it had to say even if it fails.
    pub(super) fn finish<T>(mut self, work: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<(T, Outcome), Error> {
        let done = work(&mut self).inspect_err(|error| self.diagnostics.extend(error.warnings().iter().cloned()));
        self.runner.pass_on(&mut self.diagnostics);
        Ok((done?, Outcome { parts: Vec::new(), context: self.context, passed: self.passed }))
    }

    /// Gives one result, which `find` makes of the models.
    pub(super) fn give(
        &mut self,
        models: impl Into<Vec<Arc<Model>>>,
        find: impl for<'m> FnOnce(&mut Self, &'m [Arc<Model>]) -> Result<Found<'m>, Error>,
    ) -> Result<(), Error> {
        let part = Part::new(models.into(), |models| find(self, models))?;
        self.passed &= part.with(|found| found.passed());
        self.runner.pass_on(&mut self.diagnostics);
        (self.sink)(part, &self.context, &mut self.diagnostics)?;
        self.runner.pass_on(&mut self.diagnostics);
        Ok(())
    }

    /// Long work on a model of this many bytes, which a front end may show as progress.
    pub(super) fn working<T>(
        &mut self,
        action: &'static str,
        bytes: u64,
        work: impl FnOnce(&mut Diagnostics) -> T,
    ) -> T {
        self.runner.working(action, bytes, || work(&mut self.diagnostics))
    }

    /// Notes an input that no result may replace.
    pub(super) fn guard(&mut self, input: &Input) -> Result<(), Error> {
        let Some(path) = input.on_disk() else { return Ok(()) };
        let absolute = [std::path::absolute(path).unwrap_or_else(|_| path.to_owned())];
        self.output.into_iter().try_for_each(|output| output::keep_apart(&absolute, output))?;
        self.context.inputs.extend(absolute);
        self.announce(input)
    }

    /// Tells all of these, however many they are, since each is of something else that the result lacks.
    pub(super) fn tell_each<'d>(&mut self, all: impl IntoIterator<Item = &'d Diagnostic>) {
        for told in all {
            self.diagnostics.push(told.clone());
            self.runner.pass_on(&mut self.diagnostics);
        }
    }

    fn announce(&mut self, input: &Input) -> Result<(), Error> {
        self.runner.listener.as_mut().zip(input.on_disk()).map_or(Ok(()), |(listener, path)| listener.read(path))
    }

    /// The files that the inputs' patterns stand for, guarded.
    pub(super) fn files(&mut self, inputs: &[Input]) -> Result<Vec<Input>, Error> {
        inputs.iter().flat_map(Input::expanded).map(|input| self.guard(&input).map(|()| input)).collect()
    }

    pub(super) fn sheet(&mut self, input: &Input) -> Result<Sheet, Error> {
        self.guard(input)?;
        let sheet = Sheet::new(input.to_string(), input.read()?);
        Ok(self.settings.encoding.into_iter().fold(sheet, Sheet::with_encoding))
    }

    /// Opens a model, and tells what was passed over in reading it. The model is not [guarded](Self::guard).
    pub(super) fn open(&mut self, input: &Input) -> Result<Arc<Model>, Error> {
        if let Some(opened) = input.as_opened() {
            self.diagnostics.extend(opened.iter().flat_map(|model| model.warnings()).cloned());
            return opened.clone();
        } else if let Some(model) = input.as_model() {
            return Ok(Arc::clone(model));
        }
        let (registry, encoding) = (self.registry()?, self.settings.encoding);
        self.announce(input)?;
        let model = self.working("Reading", input.size(), |_| match input.on_disk() {
            Some(path) => Model::open_as(path, encoding).map(|model| model.with_name(input.name())),
            None => Model::from_named_bytes_as(input.name(), input.read()?, encoding),
        })?;
        self.diagnostics.extend(model.warnings().iter().cloned());
        Ok(Arc::new(registry.into_iter().fold(model, Model::with_shared_registry)))
    }

    /// Has `work` take each model in turn. One of several that cannot be read does not stop the others, so that one run
    /// tells of them all.
    pub(super) fn each_model(
        &mut self,
        models: &Models,
        mut work: impl FnMut(&mut Self, Arc<Model>, &Source) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let sources = models.sources(&mut self.diagnostics)?;
        sources.iter().try_for_each(|source| self.guard(&source.input))?;
        self.registry()?;
        self.context.is_of_several = models.are_several();
        self.context.names.extend(sources.iter().map(|source| (source.input.name().to_owned(), source.name.clone())));
        for source in &sources {
            let done = match self.open(&source.input) {
                Ok(model) => work(self, model, source).map_err(|error| (error.kind().is_of_model(), error)),
                Err(error) => Err((true, error)),
            };
            match done {
                Err((true, error)) if self.context.is_of_several => {
                    self.context.unread.push(Unread { name: source.name.clone(), error });
                }
                done => done.map_err(|(_, error)| error)?,
            }
            self.runner.pass_on(&mut self.diagnostics);
        }
        self.tell_of_unread(sources.len(), models.keep_going)
    }

    fn tell_of_unread(&mut self, total: usize, keeps_going: bool) -> Result<(), Error> {
        let (unread, count) = (&self.context.unread, self.context.unread.len());
        let faults = unread.iter().flat_map(|unread| unread.error.faults()).cloned();
        let sum = |rest| Diagnostic::error(format_args!("{count} of {total} files could not be read{rest}"));
        let last = match count {
            0 => return Ok(()),
            _ if count == total => sum(", so there is no result"),
            _ if !keeps_going => {
                sum(", so there is no whole result").advise("{} gives that of the others", "keep-going")
            }
            _ => {
                self.diagnostics.extend(faults.chain([sum("")]).map(|fault| fault.with_level(Level::Error)));
                return Ok(());
            }
        };
        Err(Error::of(unread[0].error.kind(), faults.chain([last])))
    }

    /// Notes the selection for those who read the result, and begins to select by it.
    pub(super) fn search<'s>(&mut self, selection: &'s Selection) -> Search<'s> {
        self.context.selection = (!selection.is_everything()).then(|| selection.to_string());
        selection.search()
    }

    /// The selected elements of one more model; `None` for the whole model, which has more than elements.
    pub(super) fn chosen<'m>(
        &mut self,
        search: &mut Search<'_>,
        model: &'m Model,
    ) -> Result<Option<Vec<Element<'m>>>, Error> {
        self.context.selection.is_some().then(|| search.elements(model, &mut self.diagnostics)).transpose()
    }
}

/// Refuses an option that makes no sense here.
pub(super) fn refuse_if(is_wrong: bool, message: &str, advice: &str, option: &'static str) -> Result<(), Error> {
    if is_wrong { Err(Error::new(ErrorKind::Query, message).advise(advice, option)) } else { Ok(()) }
}
