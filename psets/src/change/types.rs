//! The data type that a value given as text is to have.

use foldhash::HashMap;
use psets_core::measure::{DataType, unit};
use psets_core::{Kind, Value};
use psets_ifc::{Element, Error, Model, Property};

use super::Editor;
use crate::Diagnostics;
use crate::text::ValueType;

/// What the user has said of the type of a new property.
#[derive(Clone, Copy, Default)]
pub(crate) struct TypeHint<'a> {
    pub(crate) data_type: Option<DataType>,
    pub(crate) unit: Option<&'a str>,
    /// Whether `data_type` also replaces the type that the element's property has.
    pub(crate) is_forced: bool,
}

#[derive(Default)]
pub(super) struct KnownTypes<'m> {
    /// By set and property, for the elements that lack the property.
    new: HashMap<(String, String), Option<ValueType<'m>>>,
    /// The model's first property of each pair of names that has a value.
    samples: Option<HashMap<(&'m str, &'m str), Property<'m>>>,
}

impl<'m> Editor<'m> {
    /// The type of a value for this place: its definition's, else that of the property that it replaces, else the
    /// hint's data type, else that which the property has on other elements, else the measure of the hint's unit.
    pub(crate) fn value_type(
        &mut self,
        element: Element<'m>,
        set: &str,
        name: &str,
        hint: TypeHint<'_>,
        diagnostics: &mut Diagnostics,
    ) -> Result<Option<ValueType<'m>>, Error> {
        let model = self.model;
        let expected = self.edit.expected(element, set, name)?;
        let (definition, replaced) = (expected.definition(), expected.present());
        let declared = || hint.data_type.map(|data_type| ValueType::single(element, data_type));
        if let Some(found) = ValueType::new(element, definition, replaced).or_else(declared) {
            let forced = hint.data_type.filter(|_| hint.is_forced && definition.is_none());
            return Ok(Some(forced.into_iter().fold(found, ValueType::retyped)));
        }
        let KnownTypes { new, samples: all } = &mut self.types;
        let known = new.entry((set.to_owned(), name.to_owned())).or_insert_with(|| {
            let all =
                model.lookup(Some(set), name).literal().occurs().then(|| all.get_or_insert_with(|| samples(model)));
            let sample = all.and_then(|samples| samples.get(&(set, name)).copied());
            sample.and_then(|sample| ValueType::new(element, None, Some(sample))).map(ValueType::detached)
        });
        Ok(known.clone().map(|known| known.on(element)).or_else(|| {
            let measure = unit::likely_measure(hint.unit?)?;
            diagnostics.note(format_args!("{set}.{name} has no type yet, and is written as an {measure}"));
            Some(ValueType::single(element, measure))
        }))
    }

    /// Like [`value_type`](Self::value_type), with text as the last resort, of which the user is told.
    pub(crate) fn value_type_or_label(
        &mut self,
        element: Element<'m>,
        set: &str,
        name: &str,
        hint: TypeHint<'_>,
        diagnostics: &mut Diagnostics,
    ) -> Result<ValueType<'m>, Error> {
        Ok(self.value_type(element, set, name, hint, diagnostics)?.unwrap_or_else(|| {
            diagnostics.note(format_args!("{set}.{name} has no type yet, and is written as an IfcLabel"));
            let label = ValueType::single(element, DataType::Label);
            self.types.new.insert((set.to_owned(), name.to_owned()), Some(label.clone()));
            label
        }))
    }

    /// Gives the element the property without a value.
    pub(crate) fn set_null(
        &mut self,
        element: Element<'m>,
        set: &str,
        name: &str,
        hint: TypeHint<'_>,
    ) -> Result<(), Error> {
        let found = self.value_type(element, set, name, hint, &mut Diagnostics::new())?;
        self.edit.set_value(element, set, name, &Value::null(found.map_or(Kind::Single, |it| it.kind()))).map(drop)
    }
}

fn samples(model: &Model) -> HashMap<(&str, &str), Property<'_>> {
    let mut samples = HashMap::default();
    for property in model.all_elements().flat_map(Element::properties) {
        let names = (property.set(), property.name());
        if !samples.contains_key(&names) && property.value().is_ok_and(|value| !value.is_null()) {
            samples.insert(names, property);
        }
    }
    samples
}
