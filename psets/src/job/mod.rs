//! Jobs as values: all that the command line, a job's file and Python can ask for.
//!
//! A [`Job`] says what to do, a [`Runner`] does it, and an [`Outcome`](crate::output::Outcome) holds what came of it.
//! A job's fields are the long flags of its command, and the keys of [its file](Job::from_toml).
//!
//! ```
//! use psets::job::{Input, Job, Models, Runner, Table};
//! use psets::query::Selection;
//!
//! let model = Input::bytes("cottage.ifc", &include_bytes!("../../../examples/cottage.ifc")[..]);
//! let job = Job::from(Table {
//!     models: Models::from_iter([model]),
//!     selection: Selection::new().entity("IfcWall"),
//!     sum: vec!["Qto_*.NetVolume".parse()?],
//!     ..Table::default()
//! });
//! let table = Runner::new().run(&job)?.table()?;
//! assert_eq!(table.rows()[0][1].to_string(), "27 m³");
//! # Ok::<(), psets::Error>(())
//! ```

mod check;
mod convert;
mod delivery;
mod diff;
mod edit;
mod file;
mod input;
mod models;
mod read;
mod registry;
mod run;
mod runner;
mod selection;
mod sets;
mod spelt;
mod table;

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

pub use self::check::Check;
pub use self::convert::Convert;
pub use self::diff::Diff;
pub use self::edit::Edit;
pub use self::input::Input;
pub(crate) use self::models::distinct_names;
pub use self::models::{Models, models_in};
pub use self::read::Read;
use self::run::{Run, refuse_if};
pub use self::runner::{Listener, Runner};
pub use self::sets::{List, Search, Show};
pub use self::spelt::Names;
pub use self::table::Table;
use crate::output::Format;
use crate::sheet::Encoding;
use crate::{Error, Release};

/// A task, with the options that all tasks share.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Job {
    /// What to do.
    #[serde(flatten)]
    pub task: Task,
    /// What to know while doing it.
    #[serde(flatten)]
    pub settings: Settings,
    /// The format of the result. By default it is that of the output's extension, or else the task's first.
    #[serde(default)]
    pub format: Option<Format>,
    /// The file that [`Runner::deliver`] writes; `-` is its stream.
    #[serde(default)]
    pub output: Option<PathBuf>,
}

/// What every task needs to know.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// The release of the standard. By default it is the model's, or else the newest.
    #[serde(with = "spelt::option")]
    pub release: Option<Release>,
    /// The language of labels, such as `de`.
    pub lang: Option<String>,
    /// Files or folders of further sets, in any format that [`Convert`] reads.
    pub definitions: Vec<Input>,
    /// Sheets of further labels.
    pub labels: Vec<Input>,
    /// The encoding of the files that are not UTF-8 and do not say what they are.
    pub encoding: Option<Encoding>,
}

/// What each task has to tell the runner.
trait Work {
    /// The formats of its result. The first is the default.
    fn formats(&self) -> &'static [Format];

    fn inputs(&mut self) -> Vec<&mut Input>;

    fn perform(&self, run: &mut Run<'_>) -> Result<(), Error>;
}

macro_rules! tasks {
    ($($task:ident),*) => {
        /// What a job does. In a job's file, the key `job` names it.
        #[derive(Clone, Debug, Serialize, Deserialize)]
        #[serde(tag = "job", rename_all = "lowercase")]
        #[non_exhaustive]
        #[allow(clippy::large_enum_variant, reason = "a program has few jobs, and names them without a box")]
        pub enum Task {
            $(#[doc = concat!("See [`", stringify!($task), "`].")] $task($task)),*
        }

        impl Task {
            fn work(&self) -> &dyn Work {
                match self { $(Self::$task(task) => task),* }
            }

            fn work_mut(&mut self) -> &mut dyn Work {
                match self { $(Self::$task(task) => task),* }
            }
        }

        $(impl From<$task> for Job {
            fn from(task: $task) -> Self {
                Self { task: Task::$task(task), settings: Settings::default(), format: None, output: None }
            }
        })*
    };
}

tasks!(List, Show, Search, Read, Table, Check, Edit, Diff, Convert);

impl Job {
    /// The format that the result is written in.
    ///
    /// # Errors
    ///
    /// If the task lacks the one that is named, or the output's extension promises another.
    pub fn format(&self) -> Result<Format, Error> {
        let (formats, output) = (self.task.work().formats(), self.output.as_deref().unwrap_or(Path::new("")));
        let promised = Format::of_path(output);
        let format = self.format.or(promised.filter(|it| formats.contains(it))).unwrap_or(formats[0]).among(formats)?;
        let is_misnamed = match promised {
            None => output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml")),
            Some(Format::Json) if matches!(format, Format::Bsdd | Format::JsonSchema) => false,
            // No result replaces a model, and that has its own message.
            Some(promised) => {
                promised != format && promised != Format::Ifc && (promised.is_binary() || self.format.is_none())
            }
        };
        let message = format!("{} would hold {format}, which its extension does not promise", output.display());
        refuse_if(is_misnamed, &message, "name another file with {}", "output").map(|()| format)
    }

    /// Every file that it names but its output, so that a front end can put bytes or a model in the place of a name.
    pub fn inputs(&mut self) -> impl Iterator<Item = &mut Input> {
        let Settings { definitions, labels, .. } = &mut self.settings;
        self.task.work_mut().inputs().into_iter().chain(definitions).chain(labels)
    }
}
