//! Giving fields their values.

use psets_core::measure::{DataType, Representation, unit};
use psets_core::text::{NamePattern, split_number};
use psets_core::{Data, Scalar, Value};
use psets_ifc::{Element, schema};

use super::{Editor, Reach, TypeHint};
use crate::query::{Field, Presence, Target};
use crate::text::{NumberStyle, ValueType, counted, describe, syntax};
use crate::{Diagnostics, Error, ErrorKind};

/// What a field is to hold.
#[derive(Clone, Copy)]
enum Given<'a> {
    Null,
    Text(&'a str),
    Value(&'a Value<'a>),
}

impl<'m> Editor<'m> {
    /// Gives each element this value of a field: a property, an attribute such as `.Name`, or the codes of one
    /// classification system. Empty text clears an attribute, and removes the codes.
    ///
    /// `data_type` is for a property that the element lacks and that nothing defines. Without it, the type is that which
    /// the property has on other elements, else the measure of a unit (`240 mm`), else `IfcLabel`; a note tells of both
    /// guesses. Where the set is a pattern or is left out, an element without such a set is left alone, with a warning.
    ///
    /// # Errors
    ///
    /// If the field cannot be set, the text is no value of its type, or the model cannot hold it.
    pub fn put(
        &mut self,
        elements: &[Element<'m>],
        field: &Field,
        text: &str,
        data_type: Option<DataType>,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        self.write_field(elements, field, Given::Text(text), data_type, diagnostics)
    }

    /// Like [`put`](Self::put), for a value whose scalars are [untyped](Scalar::untyped), as a script or a data frame
    /// has them. They take the property's data type, and numbers are in SI. A list does for an enumerated value, and a
    /// single value for a quantity. A property that has no type yet takes the one that the data suggests.
    ///
    /// # Errors
    ///
    /// As `put`. A number is no value of a label or of a boolean.
    pub fn put_value(
        &mut self,
        elements: &[Element<'m>],
        field: &Field,
        value: &Value<'_>,
        data_type: Option<DataType>,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        let given = match value.as_scalar().map(Scalar::data) {
            Some(Data::Null) => Given::Null,
            Some(Data::Text(text)) if value.scalars().all(|scalar| scalar.data_type().is_none()) => Given::Text(text),
            _ => Given::Value(value),
        };
        self.write_field(elements, field, given, data_type, diagnostics)
    }

    /// Like [`put`](Self::put), for a property by its two names. A `*` in the set's name makes it a pattern only if
    /// that fits some set.
    ///
    /// # Errors
    ///
    /// As `put`.
    pub fn put_property(
        &mut self,
        elements: &[Element<'m>],
        [set, property]: [&str; 2],
        text: Option<&str>,
        data_type: Option<DataType>,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        self.write_named(elements, [set, property], text.map_or(Given::Null, Given::Text), data_type, diagnostics)
    }

    fn write_named(
        &mut self,
        elements: &[Element<'m>],
        [set, property]: [&str; 2],
        given: Given<'_>,
        data_type: Option<DataType>,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        if NamePattern::has_wildcard(set) && self.model.property_target(Some(set), property).is_possible() {
            return self.write_field(elements, &Field::property(set, property), given, data_type, diagnostics);
        }
        elements
            .iter()
            .try_for_each(|element| self.write_property(*element, set, property, given, data_type, diagnostics))
    }

    /// Leaves each element without a value of the field. A property stays, and hides the type's value.
    ///
    /// # Errors
    ///
    /// If the field cannot be set, or must have a value.
    pub fn put_null(
        &mut self,
        elements: &[Element<'m>],
        field: &Field,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        self.write_field(elements, field, Given::Null, None, diagnostics)
    }

    fn write_field(
        &mut self,
        elements: &[Element<'m>],
        field: &Field,
        given: Given<'_>,
        data_type: Option<DataType>,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        require_settable(field).map_err(|cause| Error::new(ErrorKind::Query, cause))?;
        let Target::Property { set, property } = field.target() else {
            if matches!((field.target(), given), (Target::Classification(_), Given::Null | Given::Text(""))) {
                // No code can hide those of a type, and a removal says who still inherits one.
                return self.remove_field(Reach::Elements(elements), field, diagnostics);
            }
            return elements.iter().try_for_each(|element| self.write_dotted(*element, field, given).map(drop));
        };
        if let Some(set) = set.as_deref().filter(|_| field.is_literal()) {
            let write = |element: &_| self.write_property(*element, set, property, given, data_type, diagnostics);
            return elements.iter().try_for_each(write);
        }
        let is_open = |name: &str| NamePattern::has_wildcard(name);
        if let Some(set) = set.as_deref().filter(|set| !is_open(set) && !is_open(property)) {
            return self.write_named(elements, [set, property], given, data_type, diagnostics);
        }
        let (target, mut placeless) = (self.model.property_target(set.as_deref(), property), Vec::new());
        for &element in elements {
            let names = target
                .names(element)
                .map_err(|cause| Error::new(ErrorKind::Query, cause.message()).about(describe(element)))?;
            placeless.extend(names.is_empty().then_some(element));
            for (found, name) in names {
                if set.is_none() {
                    diagnostics.note(format_args!("{field} is taken for {found}.{name}"));
                }
                self.write_property(element, found, &name, given, data_type, diagnostics)?;
            }
        }
        match placeless.first() {
            Some(_) if placeless.len() == elements.len() => {
                let mut presence = Presence::default();
                presence.survey(&field.reader(self.model), elements);
                let near = presence.absence().map(|absence| absence.advice()).filter(|advice| !advice.is_empty());
                let advice = near.as_deref().unwrap_or("; write it as SET.PROPERTY, without a pattern");
                let message = format_args!("none of the elements has a set that {field} could go into{advice}");
                Err(Error::new(ErrorKind::Query, message))
            }
            Some(first) => {
                let (count, first) = (counted(placeless.len(), "element"), describe(*first));
                diagnostics.warn(format_args!("{field}: {count} left alone, first {first}: no set of theirs fits"));
                Ok(())
            }
            None => Ok(()),
        }
    }

    fn write_property(
        &mut self,
        element: Element<'m>,
        set: &str,
        name: &str,
        given: Given<'_>,
        data_type: Option<DataType>,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        let placed = |error: Error| error.about(format_args!("{}: {set}.{name}", describe(element)));
        let value = match given {
            Given::Null => {
                self.edit.expected(element, set, name).map_err(placed)?;
                return self.set_null(element, set, name, TypeHint::default());
            }
            Given::Text(text) => {
                // `240 mm` is a length, but `101A` is a code and no current.
                let symbol = unit::clear_measure(text).map(|_| split_number(text).1);
                let hint = TypeHint { data_type, unit: symbol, ..TypeHint::default() };
                let value_type = self.value_type_or_label(element, set, name, hint, diagnostics).map_err(placed)?;
                value_type.parse(text, NumberStyle::default())
            }
            Given::Value(value) => {
                let hint = TypeHint { data_type: value.as_scalar().and(data_type), ..TypeHint::default() };
                let known = self.value_type(element, set, name, hint, diagnostics).map_err(placed)?;
                known.unwrap_or_else(|| ValueType::suggested_by(element, value, data_type)).adopt(value)
            }
        };
        let value = value.map_err(|cause| Error::new(ErrorKind::Mismatch, format_args!("{set}.{name}: {cause}")))?;
        self.edit.set_value(element, set, name, &value)?;
        Ok(())
    }

    fn write_dotted(&mut self, element: Element<'m>, field: &Field, given: Given<'_>) -> Result<bool, Error> {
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
                Ok(self.edit.set_attribute_named(element, name, value.as_scalar().unwrap_or(&Scalar::NULL))?)
            }
            _ => {
                let texts = value.scalars().map(|item| Some(syntax::quote(item.as_str()?, &[";"])));
                let texts = texts.collect::<Option<Vec<_>>>().ok_or_else(|| refusal("the value must be text"))?;
                self.put_dotted(element, field, Some(&texts.join("; ")))
            }
        }
    }

    /// Sets an attribute or a system's codes. `None` and empty text leave none. Returns whether that is a change.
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
        let text = text.filter(|text| !text.is_empty());
        match field.target() {
            Target::Attribute(name) => self.put_attribute(element, name, text, style),
            Target::PredefinedType => self.put_attribute(element, "PredefinedType", text, style),
            Target::Classification(_) => self.put_classification(element, field, text),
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
        _ => Err(format!("{field} cannot be set; properties, attributes and classifications can")),
    }
}
