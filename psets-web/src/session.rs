//! The requests of the page, and what is kept between them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use psets::job::{Input, Job, Task};
use psets::query::Usages;
use psets::report::GroupPath;
use psets::sheet::{Encoding, read_pasted};
use psets::{Diagnostics, Error, ErrorKind, Model};
use serde::Deserialize;
use serde_json::{Map, Value, json};

use crate::browse::{self, By};
use crate::draft::{Draft, Step};
use crate::files::{File, Files, Role};
use crate::host;
use crate::mend::{Mending, Scope};
use crate::reply::{Failure, Message, Result, refusal};
use crate::results::{self, Results};

/// The messages of one answer. The rest are counted.
const MOST_MESSAGES: usize = 200;

/// A job, as the keys of its file.
type Options = Map<String, Value>;

#[derive(Deserialize)]
#[serde(tag = "op", rename_all = "lowercase")]
enum Request {
    Begin {
        encoding: Option<Encoding>,
    },
    Role {
        file: File,
    },
    /// `failure` is why the page gave the file up, which each check then says of it.
    Add {
        file: File,
        role: Role,
        failure: Option<String>,
    },
    Remove {
        model: String,
    },
    Run {
        slot: String,
        job: Options,
    },
    Write {
        job: Options,
    },
    Pack {
        jobs: Vec<Options>,
        model: Option<String>,
    },
    Toml {
        job: Options,
    },
    Items {
        slot: String,
        path: GroupPath,
        start: usize,
        end: usize,
    },
    Guids {
        slot: String,
        path: GroupPath,
    },
    Lines {
        slot: String,
        start: usize,
        end: usize,
    },
    Grid {
        model: String,
        job: Options,
        scope: Scope,
    },
    Rows {
        start: usize,
        end: usize,
    },
    Ids {
        start: usize,
        end: usize,
    },
    Steps {
        model: String,
        steps: Vec<Step>,
    },
    Restore {
        model: String,
        steps: Vec<Step>,
    },
    Pasted {
        text: String,
    },
    Changes {
        slot: String,
        model: String,
    },
    Save {
        model: String,
    },
    Sets {
        model: String,
    },
    Tree {
        model: String,
        by: By,
    },
    Members {
        slot: String,
        model: String,
        by: By,
        key: Option<String>,
        text: String,
    },
    Element {
        model: String,
        id: u64,
        lang: String,
    },
    Fields {
        job: Options,
    },
}

#[derive(Default)]
pub(crate) struct Session {
    files: Files,
    drafts: BTreeMap<String, std::result::Result<Draft, Error>>,
    results: Results,
    mending: Option<Mending>,
}

fn draft<'d>(drafts: &'d mut BTreeMap<String, std::result::Result<Draft, Error>>, path: &str) -> Result<&'d mut Draft> {
    let draft = drafts.get_mut(path).ok_or_else(|| refusal("the page has no such file").in_file(path))?;
    draft.as_mut().map_err(|error| error.clone().into())
}

impl Session {
    pub(crate) fn ask(&mut self, request: &str) -> Value {
        let mut told = Diagnostics::new();
        let request = serde_json::from_str(request).map_err(|cause| Failure::from(refusal(cause)));
        let answer = request.and_then(|request| self.answer(request, &mut told));
        let shown = told.iter().filter(|it| !it.is_routine());
        let mut notes: Vec<_> = shown.clone().take(MOST_MESSAGES).map(Message::from).collect();
        let more = shown.count() - notes.len();
        notes.extend((more > 0).then(|| Message::from(&psets::Diagnostic::note(format_args!("and {more} more")))));
        match answer {
            Ok(value) => json!({"value": value, "notes": notes}),
            Err(Failure(faults)) => json!({"faults": faults, "notes": notes}),
        }
    }

    fn answer(&mut self, request: Request, told: &mut Diagnostics) -> Result {
        Ok(match request {
            Request::Begin { encoding } => {
                self.files = Files::with_encoding(encoding);
                json!(env!("CARGO_PKG_VERSION"))
            }
            Request::Role { file } => json!(self.files.role(&file)?),
            Request::Add { file, role: Role::Model, failure } => self.open(file, failure, told)?,
            Request::Add { file, role, .. } => self.files.add(&file, role, told)?,
            Request::Remove { model } => {
                self.mending.take_if(|it| it.path == model);
                json!(self.drafts.remove(&model).is_some())
            }
            Request::Run { slot, job } => {
                let (job, mut runner) = (self.job(&job)?, host::runner());
                let outcome = runner.run(&job);
                told.extend(runner.diagnostics().iter().cloned());
                self.results.keep(slot, &outcome?, job.settings.lang.as_deref().unwrap_or("en"))?
            }
            Request::Write { job } => results::write(&self.job(&job)?, told)?,
            Request::Pack { jobs, model } => {
                results::pack(&jobs.iter().map(|job| self.job(job)).collect::<Result<Vec<_>>>()?, model.as_deref())?
            }
            Request::Toml { job } => json!(Job::from_options(job)?.to_toml()?),
            Request::Items { slot, path, start, end } => json!(self.results.outline(&slot)?.items(path, start..end)),
            Request::Guids { slot, path } => json!(self.results.outline(&slot)?.guids(path)),
            Request::Lines { slot, start, end } => json!(self.results.table(&slot)?.window(start..end).lines),
            Request::Grid { model: path, job, scope } => {
                self.mending = None;
                let (model, job) = (self.model(&path)?, self.files.job(&job)?);
                let (mending, layout) = Mending::open(path, model, &job, &scope, told)?;
                self.mending = Some(mending);
                layout
            }
            Request::Rows { start, end } => {
                let mending = self.mending.as_ref().ok_or_else(|| refusal("no grid is open"))?;
                mending.rows(start..end, &draft(&mut self.drafts, &mending.path)?.original)?
            }
            Request::Ids { start, end } => json!(self.mending.as_ref().map_or(&[][..], |it| it.ids(start..end))),
            Request::Steps { model, steps } => self.take_steps(&model, steps, told)?,
            Request::Restore { model, steps } => {
                draft(&mut self.drafts, &model)?.steps = steps;
                Value::Null
            }
            Request::Pasted { text } => json!(read_pasted(&text)?),
            Request::Changes { slot, model } => {
                let summary = draft(&mut self.drafts, &model)?.editor(&self.files, told)?.summary()?;
                self.results.keep_table(slot, (&summary).into(), summary.to_string())
            }
            Request::Save { model } => {
                let editor = draft(&mut self.drafts, &model)?.editor(&self.files, &mut Diagnostics::new())?;
                host::download(|out| editor.write_to(out)).map(|()| Value::Null)?
            }
            Request::Sets { model } => {
                json!(self.model(&model)?.all_elements().flat_map(|it| it.set_names()).collect::<BTreeSet<_>>())
            }
            Request::Tree { model, by } => json!(browse::tree(&*self.model(&model)?, by)),
            Request::Members { slot, model, by, key, text } => {
                let table = browse::members(&*self.model(&model)?, by, key.as_deref(), &text);
                self.results.keep_table(slot, table, String::new())
            }
            Request::Element { model, id, lang } => browse::element(&*self.model(&model)?, id, &lang)?,
            Request::Fields { job } => self.fields(&job)?,
        })
    }

    fn open(&mut self, file: File, failure: Option<String>, told: &mut Diagnostics) -> Result {
        let given_up = failure.map(|cause| Err(Error::new(ErrorKind::Limit, cause).in_file(&file.path)));
        let model = given_up.unwrap_or_else(|| self.files.open(&file));
        self.drafts.insert(file.path, model.clone().map(Draft::new));
        let model = model?;
        told.extend(
            model.warnings().iter().map(|it| psets::Diagnostic::from(it.clone()).with_level(psets::Level::Warning)),
        );
        Ok(json!({"schema": model.schema(), "count": model.all_elements().len(), "can_be_saved": model.can_be_saved()}))
    }

    /// With all steps of its edit.
    fn model(&mut self, path: &str) -> Result<Arc<Model>> {
        draft(&mut self.drafts, path)?.model(&self.files)
    }

    /// The model of this name, or those in the folder of this name.
    fn paths_within(&self, name: &Path) -> Vec<String> {
        self.drafts.keys().filter(|path| Path::new(path).starts_with(name)).cloned().collect()
    }

    fn job(&mut self, options: &Options) -> Result<Job> {
        let mut job = self.files.job(options)?;
        for input in job.inputs().filter(|input| input.on_disk().is_some()) {
            let mut models = Vec::new();
            for path in self.paths_within(input.name()) {
                let model = match &self.drafts[&path] {
                    Ok(_) => Ok(self.model(&path)?),
                    Err(error) => Err(error.clone()),
                };
                models.push(Input::opened(path, model));
            }
            *input = match &models[..] {
                [] => return Err(refusal("the page has no such file").in_file(&*input).into()),
                [only] if only.name() == input.name() => only.clone(),
                _ => Input::folder(input.name(), models),
            };
        }
        Ok(job)
    }

    /// Has these steps in place of the model's own, unless one is refused. Says how many elements of the grid's model fail.
    fn take_steps(&mut self, path: &str, steps: Vec<Step>, told: &mut Diagnostics) -> Result {
        let (draft, mut mending) = (draft(&mut self.drafts, path)?, self.mending.as_mut().filter(|it| it.path == path));
        let former = std::mem::replace(&mut draft.steps, steps);
        let mut follow = |draft: &mut Draft, told: &mut Diagnostics| match &mut mending {
            Some(mending) => {
                draft.quickly(&self.files).and_then(|(base, cells)| mending.follow(base, cells, told)).map(Some)
            }
            None => draft.model(&self.files).map(|_| None),
        };
        follow(draft, told).map(|failing| json!(failing)).or_else(|Failure(mut faults)| {
            let earlier = draft.cells_before_last();
            faults.iter_mut().for_each(|fault| fault.entry = fault.entry.and_then(|at| at.checked_sub(earlier)));
            draft.steps = former;
            follow(draft, &mut Diagnostics::new()).and(Err(Failure(faults)))
        })
    }

    /// The fields of the elements that a table is of.
    fn fields(&mut self, options: &Options) -> Result {
        let Task::Table(table) = Job::from_options(options.clone())?.task else {
            return Err(refusal("fields are picked for a table").into());
        };
        let mut usages = Usages::default();
        for path in table.models.models.iter().flat_map(|it| self.paths_within(it.name())).collect::<Vec<_>>() {
            if self.drafts[&path].is_ok() {
                usages.add(&table.selection.elements(&*self.model(&path)?, &mut Diagnostics::new())?);
            }
        }
        Ok(json!(usages))
    }
}
