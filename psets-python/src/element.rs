//! An element. Scripts loop over these, so no Python code stands between them and the model.

use psets::entity::EntityType;
use psets::query::Field;
use psets::{Kind, Property, Source, Value};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

use crate::error::{Result, refusal};
use crate::model::Model;
use crate::{threads, value};
use psets::ErrorKind;

/// An object or a type of a model, which it keeps alive.
#[pyclass(frozen, module = "psets")]
pub(crate) struct Element {
    model: Py<Model>,
    /// The number of its record: 12 for `#12`.
    #[pyo3(get)]
    id: u64,
}

/// `psets.Key`.
#[derive(FromPyObject)]
struct Key {
    set: String,
    property: String,
    release: Option<String>,
}

impl Element {
    pub(crate) fn new(model: &Bound<'_, Model>, element: psets::Element<'_>) -> Self {
        Self { model: model.clone().unbind(), id: element.id() }
    }

    /// The element as one of `model`, which must be its own.
    pub(crate) fn within<'m>(&self, model: &'m psets::Model) -> Result<psets::Element<'m>> {
        let found = model.instance(self.id).filter(|_| std::ptr::eq(model, &*self.model.get().inner));
        found.ok_or_else(|| refusal(ErrorKind::Query, format_args!("#{} is an element of another model", self.id)))
    }

    fn view(&self) -> Result<psets::Element<'_>> {
        self.within(&self.model.get().inner)
    }
}

impl Key {
    /// The value, held to the type that the key promises if its set is registered.
    fn read<'m>(&self, element: psets::Element<'m>) -> Result<Option<Value<'m>>> {
        let (model, release) = (element.model(), self.release.as_deref().map(str::parse).transpose()?);
        let set = release.map_or(model.definition(&self.set), |release| model.registry().get_in(release, &self.set));
        if let Some((set, property)) = set.and_then(|set| Some((set, set.property(&self.property)?))) {
            return Ok(element.get_defined(set, property)?);
        }
        let found = model.lookup(Some(&self.set), &self.property).literal().find(element).into_result()?;
        Ok(found.map(Property::value).transpose()?)
    }
}

#[pymethods]
impl Element {
    /// Its GlobalId.
    #[getter]
    fn guid(&self) -> Result<String> {
        Ok(self.view()?.guid().into_owned())
    }

    /// Its name.
    #[getter]
    fn name(&self) -> Result<Option<String>> {
        Ok(self.view()?.name().map(String::from))
    }

    /// Its entity, such as `IfcWall`.
    #[getter]
    fn entity(&self) -> Result<String> {
        Ok(self.view()?.entity_name().into_owned())
    }

    /// Its type object.
    #[getter]
    fn r#type(&self, py: Python<'_>) -> Result<Option<Self>> {
        Ok(self.view()?.type_object().map(|found| Self::new(self.model.bind(py), found)))
    }

    /// Whether it is of this entity or of a subtype.
    fn is_a(&self, entity: &str) -> Result<bool> {
        Ok(self.view()?.is_a(entity.parse::<EntityType>()?))
    }

    /// The value of a field or of a typed key, in SI, or `None` if it has none.
    fn get<'py>(&self, field: &Bound<'py, PyAny>) -> Result<Bound<'py, PyAny>> {
        let (py, element) = (field.py(), self.view()?);
        if let Ok(text) = field.cast::<PyString>() {
            let field: Field = text.to_str()?.parse()?;
            let found = threads::run_brief(py, |_| {
                let reader = field.reader(element.model());
                let found = reader.read(element)?;
                if found.is_missing() {
                    reader.refuse_slip(element)?;
                }
                Ok(found)
            })?;
            return Ok(value::of_field(py, &found)?);
        }
        let key: Key = field.extract().map_err(|_| PyTypeError::new_err("a field is a str or a psets.Key"))?;
        let found = threads::run_brief(py, |_| key.read(element))?;
        Ok(value::to_python(py, &found.unwrap_or_else(|| Value::null(Kind::Single)))?)
    }

    /// Its values by the names of set and property, in SI. One that cannot be read is left out, with a warning.
    #[pyo3(signature = (*, psets_only = false, qtos_only = false, should_inherit = true))]
    fn psets<'py>(
        &self,
        py: Python<'py>,
        psets_only: bool,
        qtos_only: bool,
        should_inherit: bool,
    ) -> Result<Bound<'py, PyDict>> {
        let (model, element) = (self.model.get(), self.view()?);
        let is_wanted = |property: &Property<'_>| {
            let is_excluded = if is_quantity(*property) { psets_only } else { qtos_only };
            !is_excluded && (should_inherit || property.source() == Source::Own)
        };
        let values = threads::run_brief(py, |diagnostics| {
            let mut values = Vec::with_capacity(element.properties().len());
            for property in element.properties().filter(is_wanted) {
                match property.value() {
                    Ok(value) => values.push((property, value)),
                    Err(error) => diagnostics.push(error),
                }
            }
            Ok(values)
        })?;
        let sets = PyDict::new(py);
        for own in values.chunk_by(|(a, _), (b, _)| a.set() == b.set()) {
            let set = PyDict::new(py);
            for (property, value) in own {
                set.set_item(model.intern(py, property.name()), value::to_python(py, value)?)?;
            }
            sets.set_item(model.intern(py, own[0].0.set()), set)?;
        }
        Ok(sets)
    }

    /// Whether it is an element of this model.
    fn _is_of(&self, model: &Bound<'_, Model>) -> bool {
        self.model.is(model)
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.id == other.id && self.model.is(&other.model)
    }

    fn __hash__(&self) -> u64 {
        self.id
    }

    fn __repr__(&self) -> Result<String> {
        Ok(format!("<{}>", psets::ElementRef::from(self.view()?)))
    }
}

fn is_quantity(property: Property<'_>) -> bool {
    property.kind() == Kind::Quantity || (property.kind() == Kind::Complex && property.parts().any(is_quantity))
}
