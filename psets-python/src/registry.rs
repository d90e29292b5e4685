//! Definitions: the registry, its sets and their properties.

use std::collections::BTreeMap;
use std::sync::Arc;

use psets::{Release, Translations};
use pyo3::prelude::*;

use crate::error::Result;
use crate::job::PyJob;
use crate::{threads, value};

#[pyclass(frozen, module = "psets._native")]
pub(crate) struct Registry(pub(crate) Arc<psets::Registry>);

#[pymethods]
impl Registry {
    /// The registry that this job would have.
    #[new]
    fn new(py: Python<'_>, job: &PyJob) -> Result<Self> {
        threads::run(py, |said| job.with_runner(said, |runner, job| runner.registry(&job.settings)).map(Self))
    }
}

fn by_language(translations: &Translations) -> BTreeMap<&str, &str> {
    translations.iter().collect()
}

/// The definition of a set.
#[pyclass(frozen, eq, module = "psets")]
#[derive(PartialEq)]
pub(crate) struct Definition(pub(crate) psets::Definition);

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
        value::of_data(py, &self.0)
    }

    fn __repr__(&self) -> String {
        let names: Vec<_> = self.0.properties().iter().map(psets::PropertyDefinition::name).collect();
        format!("<Definition {}: {}>", self.0.name(), names.join(", "))
    }
}

/// The definition of a property.
#[pyclass(frozen, eq, module = "psets")]
#[derive(PartialEq)]
pub(crate) struct PropertyDefinition(pub(crate) psets::PropertyDefinition);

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
        value::of_data(py, &self.0)
    }

    fn __repr__(&self) -> String {
        let words = [vec![self.kind()], self.measures()].concat();
        format!("<PropertyDefinition {}: {}>", self.0.name(), words.join(" "))
    }
}
