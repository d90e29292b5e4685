//! Setting the fields that start with a dot: attributes, the material and the storey.

use foldhash::HashMap;
use psets_core::entity::IfcBuildingStorey;
use psets_core::measure::{DataType, Representation};
use psets_core::text::equal_ignoring_case;
use psets_core::{Data, Scalar};
use psets_ifc::{Element, Model, schema};

use super::put::Given;
use super::remove::warn_if_inherited;
use super::{Reach, Stage};
use crate::query::{Field, Target};
use crate::text::{NumberStyle, ValueType, syntax};
use crate::{Diagnostics, Error, ErrorKind};

/// More wholes above an element than any model has, which ends a circle of them.
const WHOLES: usize = 32;

impl<'m> Stage<'m> {
    pub(super) fn put_each(
        &mut self,
        elements: &[Element<'m>],
        field: &Field,
        values: &[Given<'_>],
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        require_own(field)?;
        if let [Given::Null | Given::Text(""), ..] = values {
            // Nothing can hide a type's code or material.
            warn_if_inherited(self.model(), Reach::Elements(elements), field, diagnostics);
        }
        elements.iter().zip(values).try_for_each(|(element, given)| self.put_given(*element, field, *given).map(drop))
    }

    fn put_given(&mut self, element: Element<'m>, field: &Field, given: Given<'_>) -> Result<bool, Error> {
        let value = match given {
            Given::Null => return self.put_dotted(element, field, None),
            Given::Text(text) => return self.put_dotted(element, field, Some(text)),
            Given::Value(value) => value,
        };
        let refusal = |cause: &str| Error::new(ErrorKind::Mismatch, format_args!("{field}: {cause}"));
        match field.target() {
            Target::Attribute(name) => {
                let data_type = attribute_type(element, name).unwrap_or(DataType::Label);
                let value = ValueType::single(element, data_type).adopt(value).map_err(|cause| refusal(&cause))?;
                self.edit.set_attribute_named(element, name, value.as_scalar().unwrap_or(&Scalar::NULL))
            }
            Target::Material => Err(refusal("the value must be one material's name")),
            _ => {
                let texts = value.scalars().map(|item| Some(syntax::quote(item.as_str()?, &[";"])));
                let texts = texts.collect::<Option<Vec<_>>>().ok_or_else(|| refusal("the value must be text"))?;
                self.put_dotted(element, field, Some(&texts.join("; ")))
            }
        }
    }

    /// Sets an attribute, the material or a system's codes. `None` and empty text leave none. Returns whether that is a
    /// change.
    pub(crate) fn put_dotted(
        &mut self,
        element: Element<'m>,
        field: &Field,
        text: Option<&str>,
    ) -> Result<bool, Error> {
        self.put_dotted_as(element, field, text, NumberStyle::default())
    }

    /// Like [`put_dotted`](Self::put_dotted), for text whose numbers are written in this style.
    pub(crate) fn put_dotted_as(
        &mut self,
        element: Element<'m>,
        field: &Field,
        text: Option<&str>,
        style: NumberStyle<'_>,
    ) -> Result<bool, Error> {
        match (field.target(), text.filter(|text| !text.is_empty())) {
            (Target::Attribute(name), text) => self.put_attribute(element, name, text, style),
            (Target::PredefinedType, text) => self.put_attribute(element, "PredefinedType", text, style),
            (Target::Classification(_), text) => self.put_classification(element, field, text),
            (Target::Material, Some(name)) => self.edit.set_material(element, name),
            (Target::Material, None) => self.edit.remove_material(element),
            _ => Err(Error::new(ErrorKind::Query, format_args!("{field} is no attribute or classification"))),
        }
    }

    fn put_attribute(
        &mut self,
        element: Element<'m>,
        name: &str,
        text: Option<&str>,
        style: NumberStyle<'_>,
    ) -> Result<bool, Error> {
        let typed = attribute_type(element, name).filter(|it| it.representation() != Representation::Text);
        let value = match (text, typed) {
            (None, _) => Scalar::NULL,
            (Some(text), None) => Scalar::untyped(Data::Text(text.to_owned().into())),
            (Some(text), Some(data_type)) => {
                let value = ValueType::single(element, data_type).parse(text, style);
                let value = value.map_err(|cause| Error::new(ErrorKind::Mismatch, format_args!(".{name}: {cause}")))?;
                value.as_scalar().map_or(Scalar::NULL, |scalar| scalar.clone().into_owned())
            }
        };
        self.edit.set_attribute_named(element, name, &value)
    }

    /// Types are on no storey, and are passed over unless there is nothing else.
    pub(super) fn put_storeys(&mut self, elements: &[Element<'m>], values: &[Given<'_>]) -> Result<(), Error> {
        let has_occurrence = elements.iter().any(|element| !element.is_type());
        let mut wishes: Vec<_> = elements.iter().zip(values).filter(|it| !has_occurrence || !it.0.is_type()).collect();
        // A part goes with its whole, which therefore has to be there first.
        let outer = |inner: &Element<'m>| inner.whole().or_else(|| inner.host());
        wishes.sort_by_cached_key(|it| std::iter::successors(Some(*it.0), outer).take(WHOLES).count());
        let mut storeys = HashMap::default();
        for (element, given) in wishes {
            let (Given::Text(name), false) = (*given, matches!(given, Given::Text(""))) else {
                return Err(Error::new(ErrorKind::Mismatch, ".Storey needs the name or the GlobalId of a storey"));
            };
            if !storeys.contains_key(name) {
                storeys.insert(name, storey_named(self.model(), name)?);
            }
            self.edit.set_storey(*element, storeys[name])?;
        }
        Ok(())
    }
}

fn storey_named<'m>(model: &'m Model, name: &str) -> Result<Element<'m, IfcBuildingStorey>, Error> {
    let all: Vec<_> = model.elements::<IfcBuildingStorey>().map(|it| (it, it.name().unwrap_or_default())).collect();
    let mut found: Vec<_> = all.iter().filter(|(it, own)| own == name || it.guid() == name).collect();
    if found.is_empty() {
        found.extend(all.iter().filter(|(_, own)| equal_ignoring_case(own.trim(), name.trim())));
    }
    let message = match found[..] {
        [(only, _)] => return Ok(*only),
        [] if all.is_empty() => "the model has no storey".to_owned(),
        [] => {
            let names: Vec<_> = all.iter().map(|(_, name)| &**name).collect();
            format!("no storey is called {name}; the model has {}", names.join(", "))
        }
        _ => {
            let guids: Vec<_> = found.iter().map(|(storey, _)| storey.guid()).collect();
            format!("{} storeys are called {name}; give the GlobalId of one: {}", guids.len(), guids.join(", "))
        }
    };
    Err(Error::new(ErrorKind::Query, message))
}

/// The data type that the schema gives an attribute of the element.
pub(crate) fn attribute_type(element: Element<'_>, name: &str) -> Option<DataType> {
    schema::attribute(element.entity()?, element.model().release(), name)?.data_type()
}

/// Refuses a field that is no value of the element's own.
pub(crate) fn require_settable(field: &Field) -> Result<(), String> {
    match field.target() {
        _ if !field.links().is_empty() => {
            Err(format!("{field} belongs to another element; select that one to change it"))
        }
        Target::Property { .. } | Target::Attribute(_) | Target::PredefinedType | Target::Classification(_) => Ok(()),
        Target::Material => Err(format!("{field} cannot be set to a list; it takes one material's name")),
        _ => Err(format!("{field} cannot be set; properties, attributes and classifications can")),
    }
}

/// Like [`require_settable`], but the material passes too. A sheet or a map would put a list of them.
pub(super) fn require_own(field: &Field) -> Result<(), Error> {
    match (field.target(), field.links()) {
        (Target::Material, []) => Ok(()),
        _ => require_settable(field).map_err(|cause| Error::new(ErrorKind::Query, cause)),
    }
}
