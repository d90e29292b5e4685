//! The files that the page was given, and jobs that name them.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use psets::formats::Importer;
use psets::formats::ids::Requirements;
use psets::formats::sheet::Reader;
use psets::job::{Input, Job, Settings};
use psets::{Diagnostics, Error, Model, Registry};
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use crate::host::{self, Dropped};
use crate::reply::{Result, refusal};

/// The most bytes of a file that is no model, since that is held whole.
const LARGEST: u64 = 1 << 29;

const SHEETS: [&str; 6] = ["csv", "tsv", "xlsx", "xls", "xlsb", "ods"];

/// What a file is for. On the command line, the flag that names it says that.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Role {
    Model,
    Requirements,
    Definitions,
    Earlier,
    List,
    Other,
}

/// A dropped file. `number` is how the worker knows it.
#[derive(Deserialize)]
pub(crate) struct File {
    pub(crate) path: String,
    number: u32,
    size: u64,
}

#[derive(Deserialize)]
struct EarlierResult {
    #[serde(rename = "specifications")]
    _specifications: IgnoredAny,
}

impl File {
    fn reader(&self) -> Dropped {
        Dropped::new(self.number, self.size)
    }

    fn bytes(&self) -> std::result::Result<Vec<u8>, Error> {
        if self.size > LARGEST {
            return Err(refusal("it is no model, and is too large for anything else").in_file(&self.path));
        }
        let mut bytes = vec![0; self.size as usize];
        self.reader().read_exact(&mut bytes).map_err(|error| Error::io(format_args!("read {}", self.path), &error))?;
        Ok(bytes)
    }

    fn has_extension(&self, known: &[&str]) -> bool {
        Path::new(&self.path).extension().is_some_and(|own| known.iter().any(|it| own.eq_ignore_ascii_case(it)))
    }
}

/// All that is not a model, and what models are read with.
#[derive(Default)]
pub(crate) struct Files {
    contents: BTreeMap<String, Arc<[u8]>>,
    settings: Settings,
    registry: Option<Arc<Registry>>,
}

impl Files {
    pub(crate) fn with_encoding(encoding: Option<psets::sheet::Encoding>) -> Self {
        Self { settings: Settings { encoding, ..Settings::default() }, ..Self::default() }
    }

    fn requirements(&self) -> Requirements<'_> {
        Requirements::new().with_encoding(self.settings.encoding)
    }

    /// What the library's readers take the file for. The page shows it, and lets people choose another.
    pub(crate) fn role(&self, file: &File) -> Result<Role> {
        if psets::ifc::is_model(&file.path, file.reader()) {
            return Ok(Role::Model);
        } else if !file.has_extension(&SHEETS) && !file.has_extension(&["ids", "xml", "json", "txt"]) {
            return Ok(Role::Other);
        }
        let bytes = file.bytes()?;
        let sets = || Importer::new().with_encoding(self.settings.encoding).with_bytes(&file.path, &bytes).finish();
        Ok(match () {
            () if serde_json::from_slice::<EarlierResult>(&bytes).is_ok() => Role::Earlier,
            () if !matches!(self.requirements().as_written(&file.path, &bytes), Ok(None)) => Role::Requirements,
            () if sets().is_ok_and(|sets| !sets.definitions().is_empty()) => Role::Definitions,
            () if file.has_extension(&SHEETS) => Role::List,
            () if file.path.contains('/') => Role::Other,
            () => Role::Definitions,
        })
    }

    pub(crate) fn open(&self, file: &File) -> std::result::Result<Arc<Model>, Error> {
        let model = Model::from_reader(&file.path, file.reader(), self.settings.encoding)?;
        Ok(Arc::new(self.registry.iter().cloned().fold(model, Model::with_shared_registry)))
    }

    /// Takes a file that is no model, and says what it holds. Definitions count for the models that are opened later.
    pub(crate) fn add(&mut self, file: &File, role: Role, told: &mut Diagnostics) -> Result {
        let bytes: Arc<[u8]> = file.bytes()?.into();
        self.contents.insert(file.path.clone(), Arc::clone(&bytes));
        Ok(match role {
            Role::Requirements => {
                let document = self.requirements().read(&file.path, &bytes, told)?;
                json!({"count": document.specifications().len(), "phases": document.phases().collect::<Vec<_>>()})
            }
            Role::Definitions => {
                let (mut settings, mut runner) = (self.settings.clone(), host::runner());
                settings.definitions.push(Input::bytes(&file.path, Arc::clone(&bytes)));
                (self.registry, self.settings) = (Some(runner.registry(&settings)?), settings);
                told.extend(runner.diagnostics().iter().cloned());
                let sets =
                    Importer::new().with_encoding(self.settings.encoding).with_bytes(&file.path, &bytes).finish()?;
                let names: Vec<_> = sets.definitions().iter().map(|set| set.name()).collect();
                json!({"count": names.len(), "sets": names})
            }
            Role::List => {
                let reader = Reader::new(&|row| row.cells().nth(1).is_some()).with_encoding(self.settings.encoding);
                let sheet = reader.read(&file.path, &bytes)?;
                let header = sheet.tabs().iter().find_map(|tab| tab.header());
                let headings: Vec<_> = header.iter().flat_map(|row| row.cells()).map(|(_, cell)| cell.text()).collect();
                json!({"count": sheet.tabs().iter().map(|tab| tab.rows().len()).sum::<usize>(), "headings": headings})
            }
            Role::Model | Role::Earlier | Role::Other => json!({}),
        })
    }

    /// The job of these options, with the content of each file that it names and that is no model.
    pub(crate) fn job(&self, options: &Map<String, Value>) -> Result<Job> {
        let mut job = Job::from_options(options.clone())?;
        for input in job.inputs() {
            if let Some(bytes) = input.name().to_str().and_then(|name| self.contents.get(name)) {
                *input = Input::bytes(input.name(), Arc::clone(bytes));
            }
        }
        Ok(job)
    }
}
