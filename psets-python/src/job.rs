//! Jobs, made of Python's values.

use std::path::PathBuf;
use std::sync::Arc;

use psets::Diagnostics;
use psets::job::{Input, Job, Runner};
use psets::output::Manner;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyDict, PyInt, PyList, PyString, PyTuple};
use serde_json::{Map, Value};

use crate::error::{Result, spell};
use crate::model::Model;
use crate::outcome::Outcome;
use crate::registry::Registry;
use crate::threads;

/// A job, with the registry that it begins with.
#[pyclass(frozen, module = "psets._native", name = "Job")]
pub(crate) struct PyJob {
    pub(crate) job: Job,
    registry: Option<Arc<psets::Registry>>,
}

/// Stands for an input that has no name in the options. No path has this letter.
fn placeholder(position: usize) -> String {
    format!("\0{position}")
}

/// An option is at most a list of lists. `depth` counts the lists around the object, since one may hold itself.
fn option(object: &Bound<'_, PyAny>, depth: usize, inputs: &mut Vec<Input>) -> Result<Value> {
    let input = if object.is_none() {
        return Ok(Value::Null);
    } else if let Ok(truth) = object.cast::<PyBool>() {
        return Ok(truth.is_true().into());
    } else if let Ok(number) = object.cast::<PyInt>() {
        return Ok(number.extract::<i64>()?.into());
    } else if let Ok(Ok(text)) = object.cast::<PyString>().map(|text| text.to_cow()) {
        return Ok(text.into());
    } else if depth < 2 && (object.is_instance_of::<PyList>() || object.is_instance_of::<PyTuple>()) {
        return object.try_iter()?.map(|item| option(&item?, depth + 1, inputs)).collect();
    } else if let Ok(bytes) = object.cast::<PyBytes>() {
        Input::bytes("<bytes>", bytes.as_bytes())
    } else if let Ok(model) = object.cast::<Model>() {
        Input::model(model.get().inner.clone())
    } else {
        let kind = object.get_type().name()?;
        let path: PathBuf = object.extract().map_err(|_| PyTypeError::new_err(format!("a {kind} is no option")))?;
        match path.to_str() {
            Some(text) => return Ok(text.into()),
            None => Input::path(path),
        }
    };
    inputs.push(input);
    Ok(placeholder(inputs.len()).into())
}

impl PyJob {
    /// Has `work` use a runner, without the GIL. What that has to say becomes warnings.
    pub(crate) fn with_runner<T>(
        &self,
        diagnostics: &mut Diagnostics,
        work: impl FnOnce(&mut Runner, &Job) -> std::result::Result<T, psets::Error>,
    ) -> Result<T> {
        let runner = Runner::new().with_manner(Manner { spell, ..Manner::default() });
        let mut runner = self.registry.iter().cloned().fold(runner, Runner::with_registry);
        let done = work(&mut runner, &self.job);
        diagnostics.extend(runner.diagnostics().iter().cloned());
        Ok(done?)
    }
}

#[pymethods]
impl PyJob {
    /// With `file`, the options replace those of that job's file.
    #[new]
    #[pyo3(signature = (options, registry = None, file = None))]
    fn new(options: &Bound<'_, PyDict>, registry: Option<&Registry>, file: Option<PathBuf>) -> Result<Self> {
        let (mut inputs, mut entries) = (Vec::new(), Map::new());
        for (key, value) in options {
            entries.insert(key.extract()?, option(&value, 0, &mut inputs)?);
        }
        let mut job = match file {
            Some(file) => Job::open(file)?.with_options(entries)?,
            None => Job::from_options(entries)?,
        };
        for (position, given) in (1..).zip(inputs) {
            let name = PathBuf::from(placeholder(position));
            job.output.iter_mut().filter(|output| **output == name).for_each(|output| *output = given.name().into());
            job.inputs().filter(|input| input.name() == name).for_each(|input| *input = given.clone());
        }
        Ok(Self { job, registry: registry.map(|registry| registry.0.clone()) })
    }

    fn run(&self, py: Python<'_>) -> Result<Outcome> {
        threads::run(py, |said| self.with_runner(said, Runner::run).map(Outcome))
    }

    /// Writes the job's output, and gives what the command line would print.
    fn deliver(&self, py: Python<'_>) -> Result<(Outcome, Vec<u8>)> {
        let mut out = Vec::new();
        let deliver = |runner: &mut Runner, job: &Job| runner.deliver(job, &mut out, &mut std::io::sink());
        let outcome = threads::run(py, |said| self.with_runner(said, deliver))?;
        Ok((Outcome(outcome), out))
    }
}
