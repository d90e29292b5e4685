//! The job that takes definitions or requirements from one format to another.

use std::sync::LazyLock;

use psets_formats::ids::{Document, Requirements};
use psets_formats::{Export, Exporter, Selection};
use serde::{Deserialize, Serialize};

use super::registry::sets_of;
use super::run::refuse_if;
use super::{Input, Run, Work};
use crate::ids::Checker;
use crate::output::{Format, Found};
use crate::{Definition, Error, ErrorKind, Level, Registry};

/// Converts definitions of sets, or requirements, from one format to another.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Convert {
    /// Files of definitions, models, folders, or names of sets, in which `*` stands for any text.
    pub inputs: Vec<Input>,
    /// The format to write.
    pub to: Option<Format>,
    /// Leaves out these sets.
    pub skip: Vec<String>,
    /// Whether every property becomes required.
    pub required: bool,
    /// The title of an IDS, a dictionary, a library of templates or a reference.
    pub title: Option<String>,
    /// Your organization's code in bSDD.
    pub organization: Option<String>,
    /// Takes only those rows of a sheet of requirements that have this phase, or have none.
    pub phase: Option<String>,
    /// Identifiers for source, each as `Set=Name`, `Set.Property=name` or `Set.Property.Item=Name`.
    pub rename: Vec<String>,
    /// The crate that Rust source imports from, if it is not `psets`.
    #[serde(rename = "crate")]
    pub crate_path: Option<String>,
}

/// The formats that hold requirements whole.
const OF_REQUIREMENTS: [Format; 3] = [Format::Ids, Format::Csv, Format::Xlsx];

static FORMATS: LazyLock<Vec<Format>> = LazyLock::new(|| [Format::OF_DEFINITIONS, &[Format::Xlsx]].concat());

impl Work for Convert {
    fn formats(&self) -> &'static [Format] {
        let chosen = FORMATS.iter().find(|format| Some(**format) == self.to);
        chosen.map_or(&FORMATS[..], std::slice::from_ref)
    }

    fn inputs(&mut self) -> Vec<&mut Input> {
        self.inputs.iter_mut().collect()
    }

    fn perform(&self, run: &mut Run<'_>) -> Result<(), Error> {
        refuse_if(self.to.is_none(), "there is no format to convert to", "name one with {}", "to")?;
        let to = self.to.unwrap_or(run.format).among(&FORMATS)?;
        let is_empty = self.inputs.is_empty() && to != Format::Xlsx;
        refuse_if(is_empty, "there is nothing to convert", "name a file or a set in {}", "inputs")?;
        // A pattern without an extension is of sets' names.
        let expanded =
            |input: &Input| if input.name().extension().is_some() { input.expanded() } else { vec![input.clone()] };
        let mut inputs: Vec<_> = self.inputs.iter().flat_map(expanded).collect();
        inputs.iter().try_for_each(|input| run.guard(input))?;

        let mut documents = self.take_requirements(&mut inputs, to, run)?;
        let export = if documents.is_empty() && !matches!(to, Format::Ids | Format::Xlsx) {
            self.of_definitions(&inputs, to, self.phase.as_deref(), run)?
        } else {
            if !inputs.is_empty() {
                let phase = self.phase.as_deref().filter(|_| documents.is_empty());
                let export = self.of_definitions(&inputs, Format::Ids, phase, run)?;
                documents.push(Document::read("the IDS of the definitions", export.bytes().unwrap_or_default())?);
            }
            self.of_requirements(documents, to, run)?
        };
        run.give([], |_, _| Ok(Found::Export(export)))
    }
}

impl Convert {
    /// Takes those inputs that are requirements, if they can be written whole. Else they give their sets, as others do.
    fn take_requirements(
        &self,
        inputs: &mut Vec<Input>,
        to: Format,
        run: &mut Run<'_>,
    ) -> Result<Vec<Document>, Error> {
        if !OF_REQUIREMENTS.contains(&to) || !self.skip.is_empty() || self.required {
            return Ok(Vec::new());
        }
        let registry = run.unlabelled_registry()?;
        let reader = Requirements::new().with_encoding(run.settings.encoding).with_phase(self.phase.as_deref());
        let (reader, mut documents) = (reader.with_registry(sets_of(&registry)), Vec::new());
        for input in std::mem::take(inputs) {
            let is_file = input.on_disk().is_none_or(std::path::Path::is_file);
            match if is_file { reader.as_written(&input.to_string(), &input.read()?)? } else { None } {
                Some(document) => documents.push(document),
                None => inputs.push(input),
            }
        }
        if documents.is_empty() { Ok(documents) } else { reader.in_phase(documents) }
    }

    fn of_requirements(&self, documents: Vec<Document>, to: Format, run: &mut Run<'_>) -> Result<Export, Error> {
        let (mut checker, mut whole) = (Checker::new(), None::<Document>);
        for document in documents {
            let document = run.settings.release.into_iter().fold(document, Document::with_release);
            checker.add_document(document.clone());
            match &mut whole {
                Some(whole) => whole.append(document),
                None => whole = Some(self.title.iter().fold(document, Document::with_title)),
            }
        }
        let is_empty = whole.as_ref().is_some_and(|whole| whole.specifications().is_empty());
        refuse_if(is_empty, "no specification is for this release", "name another with {}", "release")?;
        let export = Exporter::new(to).export_requirements(whole.as_ref())?;
        let audit = checker.audit();
        let findings = audit.findings().iter().filter(|finding| finding.level() != Level::Note);
        run.diagnostics.extend(findings.map(|finding| finding.clone().with_level(Level::Warning)));
        Ok(export)
    }

    fn of_definitions(
        &self,
        inputs: &[Input],
        to: Format,
        phase: Option<&str>,
        run: &mut Run<'_>,
    ) -> Result<Export, Error> {
        let (exporter, registry) = (self.exporter(to, run)?, run.unlabelled_registry()?);
        let selection = Selection::new(&exporter, sets_of(&registry)).with_all_required(self.required);
        let mut selection = selection.with_encoding(run.settings.encoding).with_phase(phase);
        for input in inputs {
            selection = match input.on_disk() {
                Some(path) => selection.with_input(path),
                None => selection.with_bytes(&input.to_string(), &input.read()?),
            };
        }
        let import = self.skip.iter().fold(selection, Selection::without).finish()?;
        run.tell_each(import.warnings().iter().chain(import.notes()));
        let sets = labelled(import.definitions().to_vec(), sets_of(&registry), run)?;
        let export = exporter.export(&sets).map_err(|error| {
            run.diagnostics.extend(error.warnings().iter().cloned());
            import.locate(&error)
        })?;
        run.tell_each(export.warnings());
        Ok(export)
    }

    fn exporter(&self, to: Format, run: &Run<'_>) -> Result<Exporter, Error> {
        let exporter = run.settings.release.into_iter().fold(Exporter::new(to), Exporter::with_release);
        let exporter = self.title.iter().fold(exporter.with_language(run.context.language()), Exporter::with_title);
        let exporter = self.organization.iter().fold(exporter, Exporter::with_organization);
        self.rename.iter().try_fold(self.crate_path.iter().fold(exporter, Exporter::with_crate), |exporter, rename| {
            let malformed =
                || Error::new(ErrorKind::Query, format_args!("{rename:?} is no rename, such as Acme.Size=width"));
            rename.rsplit_once('=').map(|(path, name)| exporter.with_rename(path, name)).ok_or_else(malformed)
        })
    }
}

/// These sets with the job's labels, which may name the sets of `others` too.
fn labelled(sets: Vec<Definition>, others: &Registry, run: &mut Run<'_>) -> Result<Vec<Definition>, Error> {
    if run.settings.labels.is_empty() {
        return Ok(sets);
    }
    let others = others.iter().filter(|other| sets.iter().all(|set| set.name() != other.name()));
    let registry = run.labelled(Registry::default().extended(sets.iter().chain(others).cloned())?)?;
    sets.iter().map(|set| registry.require(set.release(), set.name()).cloned()).collect()
}
