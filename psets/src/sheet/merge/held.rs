//! What the model has for a cell.

use psets_core::measure::{DataType, Representation};
use psets_core::{Cell, Data, Scalar};
use psets_ifc::{Element, Property, Source, Units};

use super::columns::Column;
use crate::query::FieldValue;
use crate::sheet::baseline::{self, Entry};
use crate::sheet::cell;
use crate::{Error, office, text};

pub(super) enum Held<'m> {
    Nothing,
    Property(Property<'m>),
    Field(FieldValue<'m>),
    /// A field that cannot be read, or that several properties give different values. The text says why.
    InDoubt(String),
}

/// Whether values of the data type are text that has no spelling of its own, as dates have.
pub(super) fn is_free_text(data_type: DataType) -> bool {
    data_type.representation() == Representation::Text
        && !matches!(data_type, DataType::Date | DataType::DateTime | DataType::TimeOfDay | DataType::Duration)
}

impl<'m> Held<'m> {
    pub(super) fn of(value: Result<FieldValue<'m>, Error>) -> Self {
        match value {
            Ok(value) if let Some(property) = value.property() => Self::Property(property),
            Ok(value) if value.is_missing() => Self::Nothing,
            Ok(value) => Self::Field(value),
            Err(error) => Self::InDoubt(error.cause()),
        }
    }

    pub(super) fn property(&self) -> Option<Property<'m>> {
        if let Self::Property(property) = self { Some(*property) } else { None }
    }

    /// Why the model has no one value that can be read.
    pub(super) fn doubt(&self) -> Option<String> {
        match self {
            Self::Property(property) => property.value().err().map(|error| error.cause()),
            Self::InDoubt(cause) => Some(cause.clone()),
            _ => None,
        }
    }

    /// The value, if it is one free text.
    pub(super) fn free_text(&self) -> Option<String> {
        let value = match self {
            Self::Property(property) => property.value().ok()?,
            Self::Field(value) => value.value()?.clone(),
            _ => return None,
        };
        let [scalar] = value.scalars().collect::<Vec<_>>()[..] else { return None };
        scalar.as_str().filter(|_| scalar.data_type().is_none_or(is_free_text)).map(str::to_owned)
    }

    /// Whether its number means nothing without its unit, as a price does. A baseline's state has numbers alone.
    pub(super) fn is_outside_si(&self) -> bool {
        let Some(property) = self.property().filter(|it| it.unit(Units::Si).is_some()) else { return false };
        property.value().is_ok_and(|it| it.scalars().filter_map(Scalar::data_type).any(|it| it.si_unit().is_none()))
    }

    /// The ways in which a sheet could have the value. `bare` are the units of a number whose title names none.
    pub(super) fn spellings<'s>(
        &'s self,
        element: Element<'m>,
        column: &'s Column<'m>,
        bare: Option<Units>,
    ) -> impl Iterator<Item = Data<'m>> + 's {
        let (note, title_unit) = (&column.note, column.note.unit.as_deref());
        let demanded = note.data_type.filter(|_| note.is_forced);
        let mistyped = self.property().zip(demanded).and_then(|(it, demanded)| cell::of_mistyped(it, demanded));
        let has_its_type = mistyped.is_none();
        let in_units = [Units::File, Units::Si].into_iter().filter_map(move |units| match self {
            Self::Property(property) => {
                let implied = title_unit.or(property.unit(bare.unwrap_or(units)));
                Some(text::cell_data(*property, &property.value_in(units).ok()?, units, implied))
            }
            Self::Field(_) => {
                let read = |units| column.reader.as_ref()?.read_in(element, units).ok();
                cell::of_field(&read(units)?, title_unit.or_else(|| read(bare.unwrap_or(units))?.unit()))
            }
            _ => None,
        });
        let converted =
            std::iter::once_with(move || text::in_unit(element, self.property()?, title_unit?).map(Data::Real));
        mistyped.into_iter().chain(in_units.chain(converted.flatten()).take_while(move |_| has_its_type))
    }

    /// Whether a table or a data frame has one of these texts for the value. They have no markers and no quoting.
    pub(super) fn is_in_table_as(&self, element: Element<'m>, column: &Column<'m>, texts: [&str; 2]) -> bool {
        let value = |units| match self {
            Self::Property(property) => FieldValue::of_property(*property, units).ok(),
            _ => column.reader.as_ref()?.read_in(element, units).ok().filter(|value| !value.is_missing()),
        };
        [Units::Si, Units::File].into_iter().filter_map(value).any(|value| {
            let written = Cell::from(&value);
            let is_json = matches!(&written, Cell::Compound { json, .. } if texts.contains(&&**json));
            let (is_bare, written) = (matches!(written, Cell::Number(_) | Cell::Integer(_)), written.to_string());
            let is_text = texts.contains(&&*written) || texts.contains(&&*office::fitted(&written));
            is_json || is_text && !(is_bare && column.note.unit.is_some())
        })
    }

    /// Whether this is what blanking the written cell leaves: an own value gives way to the type's, and an inherited one
    /// is hidden by a property without a value.
    pub(super) fn is_blanked(&self, written: &Entry) -> bool {
        let Self::Property(property) = self else { return matches!(self, Self::Nothing) };
        let is_own_null = property.source() == Source::Own && property.value().is_ok_and(|value| value.is_null());
        match written.source {
            Some(Source::Own) => property.source() == Source::Type,
            Some(_) => is_own_null,
            None => is_own_null && written.value != baseline::value(&Data::Null),
        }
    }

    /// For a message.
    pub(super) fn text(&self) -> String {
        match self {
            Self::Nothing | Self::InDoubt(_) => "absent".to_owned(),
            Self::Property(property) => text::display(*property, Units::File),
            Self::Field(value) => value.to_string(),
        }
    }
}
