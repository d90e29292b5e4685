//! Structs of keys, and what the output of their derive calls.

use psets_core::entity::{AttributeKey, Entity, HasAttributesOf};
use psets_core::filter::{FieldKey, KeyOf, Subject};
use psets_core::{AppliesTo, Key, Kind, PropertySet, PropertyType, Scalar, Value};
use psets_ifc::{Edit, Element, Model};

use super::typed;
use crate::query::{Field, FieldReader, FieldValue};
use crate::text::describe;
use crate::{Error, ErrorKind};

/// A struct of an element's values. [`#[derive(Row)]`](macro@crate::Row) implements it; do not do that by hand.
#[diagnostic::on_unimplemented(message = "`{Self}` is not a row", note = "put `#[derive(Row)]` on a struct of keys")]
pub trait TypedRow: Sized {
    /// The entity whose elements have such rows.
    type Entity: Entity;

    #[doc(hidden)]
    fn __columns() -> Vec<RowColumn<Self::Entity>>;
    #[doc(hidden)]
    fn __read(cells: &RowCells<'_, '_>) -> Result<Self, Error>;
    #[doc(hidden)]
    fn __values(&self) -> Vec<Option<Value<'_>>>;

    /// The row of one element. For many, [`Query::rows`](super::Query::rows) is quicker.
    ///
    /// # Errors
    ///
    /// If a field that is no `Option` has no value, or a value cannot be read as its field's type, or the file gives two
    /// that disagree. The error names the element and the field.
    fn read(element: Element<'_, Self::Entity>) -> Result<Self, Error> {
        RowReader::new(element.model())?.read(element.into_any())
    }

    /// Writes the fields that differ from the element's in its model: all of them, or none. Returns whether any does.
    ///
    /// A value goes to the key that it was read from, or else to the field's first. `None` clears all the field's keys.
    ///
    /// # Errors
    ///
    /// If the edit refuses a value, or a changed field is a place, a material or a code.
    fn write<'m>(&self, edit: &mut Edit<'m>, element: Element<'m, Self::Entity>) -> Result<bool, Error> {
        let reader = RowReader::new(element.model())?;
        edit.transaction(|edit| reader.write(self, edit, element, element.into_any()))
    }
}

/// A key that a row can have.
#[doc(hidden)]
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a key",
    note = "use the key of a property, an attribute or a place, such as `WallCommon::IS_EXTERNAL`, `IfcRoot::NAME` or `Storey`"
)]
pub trait RowKey<E>: KeyOf<E> + 'static {
    fn __put<'m>(&self, edit: &mut Edit<'m>, element: Element<'m, E>, value: Option<&Value<'_>>) -> Result<(), Error>;
}

impl<E, S: PropertySet + AppliesTo<E>, T: PropertyType> RowKey<E> for Key<S, T> {
    fn __put<'m>(&self, edit: &mut Edit<'m>, element: Element<'m, E>, value: Option<&Value<'_>>) -> Result<(), Error> {
        match value.map(typed::<T>).transpose()?.flatten() {
            Some(value) => {
                let (set, property) = (self.set(), self.property());
                let held = element.find(set, property).filter(|_| set.is_family()).map(|found| found.set());
                let name = held.or(Some(set.name()).filter(|_| !set.is_family())).ok_or_else(|| {
                    let message = format_args!("no set {} has {} yet; use `Edit::set`", set.name(), property.name());
                    Error::new(ErrorKind::Query, message)
                })?;
                edit.set_value(element, name, property.name(), &self.encode(&value)).map(drop)
            }
            // The schema has no quantity without a value.
            None if self.property().kind() == Kind::Quantity => edit.remove(element, *self).map(drop),
            None => edit.clear(element, *self),
        }
    }
}

impl<E: HasAttributesOf<Owner>, Owner: 'static, T: PropertyType> RowKey<E> for AttributeKey<Owner, T> {
    fn __put<'m>(&self, edit: &mut Edit<'m>, element: Element<'m, E>, value: Option<&Value<'_>>) -> Result<(), Error> {
        let scalar = value.and_then(|value| value.scalars().next().cloned()).unwrap_or(Scalar::NULL);
        edit.set_attribute_named(element, self.name(), &scalar).map(drop)
    }
}

impl<E, T: PropertyType> RowKey<E> for FieldKey<T> {
    fn __put<'m>(&self, _: &mut Edit<'m>, _: Element<'m, E>, _: Option<&Value<'_>>) -> Result<(), Error> {
        let message = format_args!("{self:?} cannot be written back; only properties and attributes can");
        Err(Error::new(ErrorKind::Query, message))
    }
}

/// The type of a key whose values a field of the type `T` can hold.
#[doc(hidden)]
#[diagnostic::on_unimplemented(
    message = "a field of `{T}` cannot hold this key's values, which are `{Self}`",
    label = "this key has `{Self}`",
    note = "give the field the type `{Self}`, or `Option<{Self}>` if elements may lack the value"
)]
pub trait Fills<T> {}

#[diagnostic::do_not_recommend]
impl<T, V: Into<T>> Fills<T> for V {}

type Put<E> = Box<dyn for<'m> Fn(&mut Edit<'m>, Element<'m, E>, Option<&Value<'_>>) -> Result<(), Error> + Send + Sync>;

/// A field of a row, with its keys.
#[doc(hidden)]
pub struct RowColumn<E> {
    name: &'static str,
    keys: Vec<(Subject, Put<E>)>,
}

impl<E> RowColumn<E> {
    pub fn new(name: &'static str) -> Self {
        Self { name, keys: Vec::new() }
    }

    pub fn with<T, K: RowKey<E, Value: Fills<T>> + Send + Sync>(mut self, key: K) -> Self {
        self.keys.push((key.subject(), Box::new(move |edit, element, value| key.__put(edit, element, value))));
        self
    }
}

/// The values of one element.
#[doc(hidden)]
pub struct RowCells<'r, 'm> {
    /// For each field, its name and the readers of its keys.
    fields: &'r [(&'static str, Vec<FieldReader<'m>>)],
    element: Element<'m>,
}

impl<'m> RowCells<'_, 'm> {
    pub fn optional<T: PropertyType>(&self, field: usize) -> Result<Option<T>, Error> {
        let found =
            self.first(field).and_then(|found| found.as_ref().and_then(|(_, it)| it.value()).map(typed).transpose());
        found.map(Option::flatten).map_err(|error| self.blame(field, error))
    }

    pub fn required<T: PropertyType>(&self, field: usize) -> Result<T, Error> {
        self.optional(field)?.ok_or_else(|| {
            let keys: Vec<_> = self.fields[field].1.iter().map(|reader| reader.field().as_str()).collect();
            let message = format_args!("it has no {}; if it need not, make the field an Option", keys.join(" or "));
            self.blame(field, Error::new(ErrorKind::Mismatch, message))
        })
    }

    /// The first of the field's keys that has a value, by its position. One that cannot be read is not passed over.
    fn first(&self, field: usize) -> Result<Option<(usize, FieldValue<'m>)>, Error> {
        let mut values =
            self.fields[field].1.iter().enumerate().map(|(at, reader)| Ok((at, reader.read(self.element)?)));
        values.find(|value| !value.as_ref().is_ok_and(|(_, value)| value.is_missing())).transpose()
    }

    fn blame(&self, field: usize, error: Error) -> Error {
        error.about(format_args!("{}: the field `{}`", describe(self.element), self.fields[field].0))
    }
}

/// A row's keys, looked up in one model.
pub(super) struct RowReader<'m, R: TypedRow> {
    columns: Vec<RowColumn<R::Entity>>,
    fields: Vec<(&'static str, Vec<FieldReader<'m>>)>,
}

impl<'m, R: TypedRow> RowReader<'m, R> {
    pub(super) fn new(model: &'m Model) -> Result<Self, Error> {
        let columns = R::__columns();
        let readers = |column: &RowColumn<R::Entity>| {
            let readers = column.keys.iter().map(|(subject, _)| Ok(Field::of_subject(subject)?.reader(model)));
            Ok((column.name, readers.collect::<Result<_, Error>>()?))
        };
        Ok(Self { fields: columns.iter().map(readers).collect::<Result<_, Error>>()?, columns })
    }

    pub(super) fn read(&self, element: Element<'m>) -> Result<R, Error> {
        R::__read(&RowCells { fields: &self.fields, element })
    }

    /// Writes the fields that differ from those of `now`, which is the element in the model of this reader.
    pub(super) fn write<'e>(
        &self,
        row: &R,
        edit: &mut Edit<'e>,
        element: Element<'e, R::Entity>,
        now: Element<'m>,
    ) -> Result<bool, Error> {
        let (cells, mut has_changed) = (RowCells { fields: &self.fields, element: now }, false);
        for (field, (column, value)) in self.columns.iter().zip(row.__values()).enumerate() {
            let before = cells.first(field).map_err(|error| cells.blame(field, error))?;
            let keys: Vec<_> = match (&before, &value) {
                (Some((_, before)), Some(value)) if before.value().is_some_and(|before| is_same(before, value)) => {
                    continue;
                }
                (None, None) => continue,
                (_, Some(_)) => vec![before.map_or(0, |(at, _)| at)],
                (_, None) => {
                    let has_value =
                        |at: &usize| !self.fields[field].1[*at].read(cells.element).is_ok_and(|it| it.is_missing());
                    (0..column.keys.len()).filter(has_value).collect()
                }
            };
            let put = |at: usize| column.keys[at].1(edit, element, value.as_ref());
            keys.into_iter()
                .try_for_each(put)
                .map_err(|error| error.about(format_args!("the field `{}`", column.name)))?;
            has_changed = true;
        }
        Ok(has_changed)
    }
}

/// A field's type may be wider than its key's, and has no kind of its own for a quantity or a list of one.
fn is_same(before: &Value<'_>, after: &Value<'_>) -> bool {
    let bare = |scalar: &Scalar<'_>| Scalar::untyped(scalar.data().clone().into_owned());
    let is_close = |(a, b): (&Scalar<'_>, &Scalar<'_>)| a.currency() == b.currency() && bare(a).is_close(&bare(b));
    match after.kind() {
        Kind::Single | Kind::Quantity | Kind::List | Kind::Enumerated => {
            before.scalars().count() == after.scalars().count() && before.scalars().zip(after.scalars()).all(is_close)
        }
        _ => before.is_close(after),
    }
}
