//! Definitions: the registry, its sets and properties, and conversion to other formats.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use psets::formats::{Exporter, Format, Importer, Selection};
use psets::sheet::{Sheet, apply_labels};
use psets::{Diagnostics, Release, Translations, definitions};
use pyo3::prelude::*;

use crate::error::Result;
use crate::files::{self, Input};
use crate::{job, query, value};

#[pyclass(frozen, module = "psets._native")]
pub(crate) struct Registry {
    pub(crate) inner: Arc<psets::Registry>,
    /// Conversion applies the labels itself, since they may be for the sets that it reads.
    unlabelled: Arc<psets::Registry>,
    labels: Vec<Sheet>,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Conversion {
    to: String,
    skip: Vec<String>,
    required: bool,
    language: String,
    release: Option<String>,
    title: Option<String>,
    organization: Option<String>,
    labels: Vec<Input>,
}

#[derive(FromPyObject)]
enum DefinitionInput {
    Bytes(Input),
    /// A path, or the name of a set.
    Named(PathBuf),
}

fn sheets(files: &[Input]) -> Result<Vec<Sheet>> {
    files.iter().map(|file| file.sheet(None)).collect()
}

/// Keeps the warnings of a run that failed, so that one run shows all that there is to mend.
fn reported<T>(result: std::result::Result<T, psets::formats::Error>, diagnostics: &mut Diagnostics) -> Result<T> {
    Ok(result.inspect_err(|error| diagnostics.extend(error.warnings().iter().cloned()))?)
}

#[pymethods]
impl Registry {
    #[new]
    fn new(py: Python<'_>, sources: Vec<DefinitionInput>, labels: Vec<Input>) -> Result<Self> {
        job::run(py, |diagnostics| {
            let add = |importer: Importer, source: &DefinitionInput| match source {
                DefinitionInput::Bytes(file) => importer.with_bytes(&file.name, &file.data),
                DefinitionInput::Named(path) => importer.with_path(path),
            };
            let linked = definitions::linked()?;
            let unlabelled = Arc::new(match sources.is_empty() {
                true => linked.clone(),
                false => definitions::extended(linked, sources.iter().fold(Importer::new(), add), diagnostics)?,
            });
            let (mut inner, labels) = (unlabelled.clone(), sheets(&labels)?);
            labels.iter().try_for_each(|sheet| apply_labels(sheet, Arc::make_mut(&mut inner), diagnostics))?;
            Ok(Self { inner, unlabelled, labels })
        })
    }

    fn require(&self, name: &str, release: Option<&str>) -> Result<Definition> {
        Ok(Definition(self.inner.require(release.map(query::release).transpose()?, name)?.clone()))
    }

    fn sets(
        &self,
        py: Python<'_>,
        release: &str,
        entity: Option<&str>,
        property: Option<&str>,
        measure: Option<&str>,
    ) -> Result<Vec<Definition>> {
        job::run(py, |diagnostics| {
            let (entity, measure) = (entity.map(query::parse).transpose()?, measure.map(query::parse).transpose()?);
            let release = query::release(release)?;
            let sets = definitions::list(&self.inner, release, entity.as_ref(), property, measure, diagnostics)?;
            Ok(sets.into_iter().cloned().map(Definition).collect())
        })
    }

    fn search(
        &self,
        py: Python<'_>,
        text: &str,
        release: &str,
    ) -> Result<Vec<(Definition, Option<PropertyDefinition>)>> {
        job::run(py, |diagnostics| {
            let hits = definitions::search(&self.inner, query::release(release)?, text, diagnostics).into_iter();
            Ok(hits
                .map(|hit| (Definition(hit.set().clone()), hit.property().cloned().map(PropertyDefinition)))
                .collect())
        })
    }

    fn convert(&self, py: Python<'_>, sources: Vec<DefinitionInput>, options: Conversion) -> Result<Export> {
        job::run(py, |diagnostics| {
            let format = query::parse(&options.to)?;
            let release = options.release.as_deref().map(query::release).transpose()?;
            let exporter = Exporter::new(format).with_language(&options.language);
            let exporter = release.into_iter().fold(exporter, Exporter::with_release);
            let exporter = options.title.iter().fold(exporter, Exporter::with_title);
            let exporter = options.organization.iter().fold(exporter, Exporter::with_organization);

            let selection = Selection::new(&exporter, &self.unlabelled).with_all_required(options.required);
            let selection = sources.iter().fold(selection, |selection, source| match source {
                DefinitionInput::Bytes(file) => selection.with_bytes(&file.name, &file.data),
                DefinitionInput::Named(name) => selection.with_input(name),
            });
            let import = reported(options.skip.iter().fold(selection, Selection::without).finish(), diagnostics)?;
            diagnostics.extend(import.warnings().iter().chain(import.notes()).cloned());

            let labels = [self.labels.clone(), sheets(&options.labels)?].concat();
            let sets = definitions::labelled(import.into_definitions(), &self.unlabelled, &labels, diagnostics)?;
            let inner = reported(exporter.export(&sets), diagnostics)?;
            diagnostics.extend(inner.warnings().iter().cloned());
            Ok(Export { inner, format })
        })
    }
}

/// Definitions in another tool's format.
#[pyclass(frozen, module = "psets")]
pub(crate) struct Export {
    inner: psets::formats::Export,
    format: Format,
}

#[pymethods]
impl Export {
    /// The text, or `None` if there are several files.
    #[getter]
    fn text(&self) -> Option<&str> {
        self.inner.text()
    }

    /// The text of each file, by its name.
    #[getter]
    fn files(&self) -> BTreeMap<&str, &str> {
        self.inner.files().collect()
    }

    /// Writes the file, or the files into a folder.
    fn write(&self, py: Python<'_>, path: PathBuf) -> Result<()> {
        job::run(py, |_| {
            if self.inner.goes_into_folder(Some(&path))? {
                std::fs::create_dir_all(&path).map_err(|error| files::failure("make", &path, &error))?;
                return self
                    .inner
                    .files()
                    .try_for_each(|(name, text)| files::write_whole(&path.join(name), text.as_bytes()));
            }
            if self.format != Format::Ifc || !psets::file::is_template_library(&path) {
                files::spare_model(&path)?;
            }
            files::write_whole(&path, self.inner.text().unwrap_or_default().as_bytes())
        })
    }
}

fn by_language(translations: &Translations) -> BTreeMap<&str, &str> {
    translations.iter().collect()
}

/// The definition of a set.
#[pyclass(frozen, eq, module = "psets")]
#[derive(PartialEq)]
pub(crate) struct Definition(psets::Definition);

#[pymethods]
impl Definition {
    /// Its name in files.
    #[getter]
    fn name(&self) -> &str {
        self.0.name()
    }

    /// The release that it is of, or `None` if it is for all.
    #[getter]
    fn release(&self) -> Option<&'static str> {
        self.0.release().map(Release::name)
    }

    /// The entities that it is valid on, such as `IfcValve/FAUCET`.
    #[getter]
    fn applies_to(&self) -> Vec<String> {
        self.0.applies_to().iter().map(ToString::to_string).collect()
    }

    /// Its properties, in order.
    #[getter]
    fn properties(&self) -> Vec<PropertyDefinition> {
        self.0.properties().iter().cloned().map(PropertyDefinition).collect()
    }

    /// Its labels, by language.
    #[getter]
    fn labels(&self) -> BTreeMap<&str, &str> {
        by_language(self.0.labels())
    }

    /// Its label in a language, or the nearest that it has.
    #[pyo3(signature = (language = "en"))]
    fn label(&self, language: &str) -> &str {
        self.0.label(language)
    }

    /// Its description in a language.
    #[pyo3(signature = (language = "en"))]
    fn description(&self, language: &str) -> Option<&str> {
        self.0.descriptions().get(language)
    }

    /// The property of this name.
    fn get(&self, name: &str) -> Result<PropertyDefinition> {
        Ok(PropertyDefinition(self.0.require_property(name)?.clone()))
    }

    /// All of the definition, as `psets show --format json` prints it.
    fn to_dict<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        value::of_json(py, &self.0)
    }

    fn __repr__(&self) -> String {
        let names: Vec<_> = self.0.properties().iter().map(psets::PropertyDefinition::name).collect();
        format!("<Definition {}: {}>", self.0.name(), names.join(", "))
    }
}

/// The definition of a property.
#[pyclass(frozen, eq, module = "psets")]
#[derive(PartialEq)]
pub(crate) struct PropertyDefinition(psets::PropertyDefinition);

#[pymethods]
impl PropertyDefinition {
    /// Its name in files.
    #[getter]
    fn name(&self) -> &str {
        self.0.name()
    }

    /// Its kind, such as `single` or `enumerated`.
    #[getter]
    fn kind(&self) -> &'static str {
        self.0.kind().name()
    }

    /// Its data type, or one for each column of a table.
    #[getter]
    fn measures(&self) -> Vec<&'static str> {
        self.0.measures().iter().map(|measure| measure.name()).collect()
    }

    /// The SI unit of its values.
    #[getter]
    fn unit(&self) -> Option<&'static str> {
        self.0.measures().last()?.si_unit()
    }

    /// The items of its enumeration.
    #[getter]
    fn items(&self) -> Vec<&str> {
        self.0.enumeration().into_iter().flat_map(psets::Enumeration::items).map(psets::Item::value).collect()
    }

    /// Whether a set must have it.
    #[getter]
    fn required(&self) -> bool {
        self.0.is_required()
    }

    /// Its labels, by language.
    #[getter]
    fn labels(&self) -> BTreeMap<&str, &str> {
        by_language(self.0.labels())
    }

    /// Its label in a language, or the nearest that it has.
    #[pyo3(signature = (language = "en"))]
    fn label(&self, language: &str) -> &str {
        self.0.label(language)
    }

    /// Its description in a language.
    #[pyo3(signature = (language = "en"))]
    fn description(&self, language: &str) -> Option<&str> {
        self.0.descriptions().get(language)
    }

    /// All of the definition, as it is in JSON.
    fn to_dict<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        value::of_json(py, &self.0)
    }

    fn __repr__(&self) -> String {
        let words = [vec![self.kind()], self.measures()].concat();
        format!("<PropertyDefinition {}: {}>", self.0.name(), words.join(" "))
    }
}
