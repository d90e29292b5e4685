//! Queries whose keys the compiler checks. Each becomes a [`Selection`] and a [`Layout`], and runs as those do.

mod row;
mod total;

use std::marker::PhantomData;

use psets_core::entity::{Entity, IsA};
use psets_core::filter::{Filter, KeyOf, Subject, Test};
use psets_core::{AppliesTo, IntoValue, Key, PropertySet, PropertyType, WritableOn};
use psets_ifc::{Edit, Element, Model, parallel};

use self::row::RowReader;
pub use self::row::{Fills, RowCells, RowColumn, RowKey, TypedRow};
pub use self::total::{Addable, Grouped, Total};
use super::{Formula, Layout, Order};
use crate::query::{Field, Selection};
use crate::{Diagnostics, Error};

/// Gives a [`Model`] its [`query`](Self::query). Importing [`Row`](macro@crate::Row) imports this too.
pub trait Queries {
    /// Begins a query of the elements of an entity and its subtypes.
    fn query<E: Entity>(&self) -> Query<'_, E>;
}

impl Queries for Model {
    fn query<E: Entity>(&self) -> Query<'_, E> {
        Query { model: self, filters: Vec::new(), orders: Vec::new(), entity: PhantomData }
    }
}

/// Some elements of the entity `E`, in an order. Nothing is read until a result is asked for.
///
/// ```
/// # #[cfg(feature = "ifc4")] {
/// use psets::catalog::ifc4::{WallBaseQuantities, WallCommon};
/// use psets::entity::IfcWall;
/// use psets::query::{Queries, Storey};
///
/// # let model = psets::Model::from_bytes(include_str!("../../../../examples/cottage.ifc"))?;
/// let outer = model.query::<IfcWall>().filter(WallCommon::IS_EXTERNAL.eq(true));
/// let volumes = outer.group_by(Storey).sum(WallBaseQuantities::NET_VOLUME)?;
/// assert_eq!((volumes[0].key(), volumes[0].total().si()), (&Some("Ground floor".into()), 22.0));
/// # }
/// # Ok::<(), psets::Error>(())
/// ```
#[must_use = "a query does nothing until a result is asked for"]
pub struct Query<'m, E> {
    model: &'m Model,
    filters: Vec<Test>,
    /// Each with whether it descends.
    orders: Vec<(Subject, bool)>,
    entity: PhantomData<fn() -> E>,
}

impl<E> Clone for Query<'_, E> {
    fn clone(&self) -> Self {
        Self { filters: self.filters.clone(), orders: self.orders.clone(), ..*self }
    }
}

impl<'m, E: Entity> Query<'m, E> {
    /// Keeps the elements that pass this filter too.
    pub fn filter(mut self, filter: Filter<E>) -> Self {
        self.filters.push(filter.into_test());
        self
    }

    /// Sorts by this key, where earlier orders leave elements equal. Codes sort as people expect, with `A2` before `A10`,
    /// storeys by their elevation, and missing values last. Without an order, elements are in that of their records.
    pub fn order_by(mut self, key: impl KeyOf<E>) -> Self {
        self.orders.push((key.subject(), false));
        self
    }

    /// The same, from the greatest down.
    pub fn order_by_descending(mut self, key: impl KeyOf<E>) -> Self {
        self.orders.push((key.subject(), true));
        self
    }

    /// The elements.
    ///
    /// # Errors
    ///
    /// If a filter cannot be decided for an element: its value cannot be read as the key's type, or the file gives two
    /// that disagree. Also if the model has only a name that is nearly a classification system's.
    pub fn elements(&self) -> Result<Vec<Element<'m, E>>, Error> {
        self.in_order(self.selection()?.elements(self.model, &mut Diagnostics::new())?)
    }

    /// A [row](macro@crate::Row) for each element, read on all cores.
    ///
    /// # Errors
    ///
    /// As [`elements`](Self::elements) and [`TypedRow::read`].
    pub fn rows<R: TypedRow + Send>(&self) -> Result<Vec<R>, Error>
    where
        E: IsA<R::Entity>,
    {
        let reader = RowReader::<R>::new(self.model)?;
        let elements: Vec<_> = self.elements()?.into_iter().map(Element::into_any).collect();
        parallel::map(&elements, |element| reader.read(*element)).into_iter().collect()
    }

    /// Makes a group of the elements that agree in this key.
    pub fn group_by<K: KeyOf<E>>(self, key: K) -> Grouped<'m, E, Option<K::Value>> {
        Grouped::new(self, key)
    }

    /// The total of a key, which counts nothing twice, as [`Layout::sum`] says.
    ///
    /// # Errors
    ///
    /// As [`Grouped::sum`].
    pub fn sum<K: KeyOf<E>, How>(&self, key: K) -> Result<Total<(), <K::Value as Addable<How>>::Total>, Error>
    where
        K::Value: Addable<How>,
    {
        Ok(total::totals(self, &[], Some(key.subject()), |_| Ok(()))?.remove(0))
    }

    /// Gives each element this value, or none of them. Returns how many they are.
    ///
    /// The filters see what the edit holds so far, which takes as long as saving and opening the model.
    ///
    /// # Errors
    ///
    /// As [`elements`](Self::elements), [`Edit::to_model`] and [`Edit::set`].
    pub fn set<S: PropertySet + WritableOn<E>, T: PropertyType>(
        &self,
        edit: &mut Edit<'m>,
        key: Key<S, T>,
        value: impl IntoValue<T>,
    ) -> Result<usize, Error> {
        self.give(edit, key, &value.into_value(), |edit, element, value| edit.set(element, key, value))
    }

    /// Like [`set`](Self::set), but the value goes where the file's release wants it.
    ///
    /// # Errors
    ///
    /// As `set` and [`Edit::assign`].
    pub fn assign<S: PropertySet + AppliesTo<E>, T: PropertyType>(
        &self,
        edit: &mut Edit<'m>,
        key: Key<S, T>,
        value: impl IntoValue<T>,
    ) -> Result<usize, Error> {
        self.give(edit, key, &value.into_value(), |edit, element, value| edit.assign(element, key, value))
    }

    fn give<S: PropertySet, T: PropertyType>(
        &self,
        edit: &mut Edit<'m>,
        key: Key<S, T>,
        value: &T,
        put: impl Fn(&mut Edit<'m>, Element<'m, E>, T) -> Result<(), Error>,
    ) -> Result<usize, Error> {
        let (edited, value) = (edited(edit)?, key.encode(value));
        let elements = self.elements_to_edit(edited.as_ref().unwrap_or(self.model))?;
        let give = |edit: &mut Edit<'m>, element| key.decode(&value)?.map_or(Ok(()), |it| put(edit, element, it));
        edit.transaction(|edit| elements.iter().try_for_each(|(element, _)| give(edit, *element)))?;
        Ok(elements.len())
    }

    /// Has `change` alter each element's [row](macro@crate::Row), and writes back the fields that it has changed: all of
    /// them, or none. The filters and the rows see what the edit holds so far. Returns how many rows have changed.
    ///
    /// # Errors
    ///
    /// As [`set`](Self::set), [`rows`](Self::rows) and [`TypedRow::write`].
    pub fn update<R: TypedRow>(&self, edit: &mut Edit<'m>, mut change: impl FnMut(&mut R)) -> Result<usize, Error>
    where
        E: IsA<R::Entity>,
    {
        let edited = edited(edit)?;
        let model = edited.as_ref().unwrap_or(self.model);
        let (reader, elements) = (RowReader::<R>::new(model)?, self.elements_to_edit(model)?);
        edit.transaction(|edit| {
            elements.iter().try_fold(0, |count, (element, now)| {
                let mut row = reader.read(*now)?;
                change(&mut row);
                Ok(count + usize::from(reader.write(&row, edit, element.upcast(), *now)?))
            })
        })
    }

    /// The query's elements in a later state of its model. Each comes as it is in the query's model, and in that one.
    fn elements_to_edit<'n>(&self, now: &'n Model) -> Result<Vec<(Element<'m, E>, Element<'n>)>, Error> {
        let (selection, later) = (
            self.selection()?,
            Query::<E> { model: now, filters: Vec::new(), orders: self.orders.clone(), entity: PhantomData },
        );
        if selection.elements(now, &mut Diagnostics::new())?.is_empty() {
            return Ok(Vec::new());
        }
        let with_own = |element: Element<'n, E>| {
            let own = self.model.instance(element.id()).and_then(Element::cast).ok_or_else(|| {
                let message = format_args!("the edit has added #{}; edit `to_model` to change it", element.id());
                Error::new(crate::ErrorKind::Query, message)
            });
            Ok((own?, element.into_any()))
        };
        later.in_order(selection.elements_to_edit(now, &mut Diagnostics::new())?)?.into_iter().map(with_own).collect()
    }

    fn selection(&self) -> Result<Selection, Error> {
        Selection::new().entity(E::TYPE.to_string()).filtered(&self.filters)
    }

    fn layout(&self) -> Result<Layout, Error> {
        self.orders.iter().try_fold(Layout::new(), |layout, (subject, is_descending)| {
            Ok(layout.sort(Order { formula: formula(subject)?, is_descending: *is_descending }))
        })
    }

    fn in_order(&self, mut elements: Vec<Element<'m>>) -> Result<Vec<Element<'m, E>>, Error> {
        if !self.orders.is_empty() {
            elements = super::tabulator::sorted(&self.layout()?, self.model, elements)?;
        }
        Ok(elements.into_iter().filter_map(Element::cast).collect())
    }
}

/// The model as the edit leaves it, if that is another.
fn edited(edit: &Edit<'_>) -> Result<Option<Model>, Error> {
    (!edit.changes().is_empty()).then(|| edit.to_model()).transpose()
}

fn formula(subject: &Subject) -> Result<Formula, Error> {
    Field::of_subject(subject).map(Formula::from)
}

/// The value as a `T`, for which a list of one is as good as its item, and the other way round.
fn typed<T: PropertyType>(value: &psets_core::Value<'_>) -> Result<Option<T>, Error> {
    use psets_core::Value::{List, Single};
    value.to_typed().or_else(|error| match value {
        List(Some(items)) if items.len() == 1 => Single(items[0].clone()).to_typed().map_err(|_| error),
        Single(item) => List(Some(vec![item.clone()])).to_typed().map_err(|_| error),
        _ => Err(error),
    })
}
