//! The groups and totals of a typed query.

use psets_core::entity::Entity;
use psets_core::filter::{KeyOf, Subject};
use psets_core::measure::{self, DataType};
use psets_core::{Data, PropertyDefinition, PropertyType, RealMeasure, Scalar, Value};

use super::{Query, formula, typed};
use crate::table::{Cell, Order};
use crate::{Diagnostics, Error};

/// A type whose values can be added up. `How` only tells the implementations apart, and is inferred.
#[diagnostic::on_unimplemented(
    message = "values of `{Self}` cannot be added up",
    label = "this key's values have no total",
    note = "`sum` is for amounts, such as lengths, areas, volumes, counts and money; text, truths, temperatures and levels have none"
)]
pub trait Addable<How> {
    /// The type of their total, which has no limits: `Length` for `PositiveLength`.
    type Total: PropertyType;
}

#[diagnostic::do_not_recommend]
impl<M: RealMeasure + std::ops::Add<Output: PropertyType>> Addable<f64> for M {
    type Total = M::Output;
}

macro_rules! addable {
    ($($name:ident: $total:ident),*) => {$(
        #[diagnostic::do_not_recommend]
        impl Addable<()> for measure::$name {
            type Total = measure::$total;
        }
    )*};
}

addable!(Integer: Integer, PositiveInteger: Integer, Monetary: Monetary);

/// A [`Query`] in groups, whose keys are of the type `G`.
#[must_use = "a query does nothing until a result is asked for"]
pub struct Grouped<'m, E, G> {
    query: Query<'m, E>,
    subjects: Vec<Subject>,
    decode: Decode<G>,
}

/// Makes a group's key of its first cells.
type Decode<G> = Box<dyn Fn(&[Cell]) -> Result<G, Error>>;

/// One group's key, the number of its elements, and their total.
#[derive(Clone, Debug, PartialEq)]
pub struct Total<G, T> {
    key: G,
    count: usize,
    total: T,
    missing: usize,
}

impl<G, T: Clone> Total<G, T> {
    /// What the group's elements agree in. Several names, as of materials without shares, are joined with `; `.
    pub fn key(&self) -> &G {
        &self.key
    }

    /// How many elements the group has.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The sum of their values, which is zero if none has one.
    pub fn total(&self) -> T {
        self.total.clone()
    }

    /// How many of them lack the value, so that the total lacks it too.
    pub fn missing(&self) -> usize {
        self.missing
    }
}

impl<'m, E: Entity, T: PropertyType> Grouped<'m, E, Option<T>> {
    pub(super) fn new(query: Query<'m, E>, key: impl KeyOf<E, Value = T>) -> Self {
        Self { query, subjects: vec![key.subject()], decode: Box::new(|cells| of_cell(&cells[0])) }
    }
}

impl<'m, E: Entity, G: 'static> Grouped<'m, E, G> {
    /// Divides each group by another key.
    pub fn group_by<K: KeyOf<E>>(mut self, key: K) -> Grouped<'m, E, (G, Option<K::Value>)> {
        let (at, before) = (self.subjects.len(), self.decode);
        self.subjects.push(key.subject());
        let decode = Box::new(move |cells: &[Cell]| Ok((before(cells)?, of_cell(&cells[at])?)));
        Grouped { query: self.query, subjects: self.subjects, decode }
    }

    /// The total of a key in each group. It counts nothing twice, and splits volumes among materials, as
    /// [`Layout`](crate::table::Layout) says. The groups are in the query's order, and else in that of their keys.
    ///
    /// # Errors
    ///
    /// As [`Query::elements`]; if a value cannot be read, or currencies differ; and if the query is ordered by a key that
    /// is neither grouped by nor summed.
    #[expect(clippy::type_complexity, reason = "an alias would hide the type of a total")]
    pub fn sum<K: KeyOf<E>, How>(&self, key: K) -> Result<Vec<Total<G, <K::Value as Addable<How>>::Total>>, Error>
    where
        K::Value: Addable<How>,
    {
        totals(&self.query, &self.subjects, Some(key.subject()), &self.decode)
    }

    /// Each group's key, with the number of its elements.
    ///
    /// # Errors
    ///
    /// As [`sum`](Self::sum).
    pub fn count(&self) -> Result<Vec<(G, usize)>, Error> {
        let groups = totals::<_, _, measure::Integer>(&self.query, &self.subjects, None, &self.decode)?;
        Ok(groups.into_iter().map(|group| (group.key, group.count)).collect())
    }
}

pub(super) fn totals<E: Entity, G, T: PropertyType>(
    query: &Query<'_, E>,
    keys: &[Subject],
    sum: Option<Subject>,
    decode: impl Fn(&[Cell]) -> Result<G, Error>,
) -> Result<Vec<Total<G, T>>, Error> {
    let mut layout = if keys.is_empty() { crate::table::Layout::new() } else { query.layout()? };
    for key in keys {
        layout = layout.group_by(formula(key)?).sort(Order::from(formula(key)?));
    }
    layout.sums.extend(sum.as_ref().map(formula).transpose()?);
    let table = layout.table(query.model, &query.selection()?, &mut Diagnostics::new())?;
    let total = |row: &Vec<Cell>| {
        let [count, total, missing] = [0, 1, 2].map(|at| row.get(keys.len() + at).filter(|cell| **cell != Cell::Null));
        let [count, missing] = [count, missing].map(|cell| cell.and_then(Cell::as_f64).unwrap_or(0.0) as usize);
        let zero = Cell::of_number(0.0, table.columns().get(keys.len() + 1).and_then(|column| column.unit()));
        let total = of_cell(total.unwrap_or(&zero))?
            .ok_or_else(|| Error::new(crate::ErrorKind::Mismatch, "there is no total"))?;
        Ok(Total { key: decode(row)?, count, total, missing })
    };
    table.rows().iter().map(total).collect()
}

fn of_cell<T: PropertyType>(cell: &Cell) -> Result<Option<T>, Error> {
    let data = match cell {
        Cell::Null => return Ok(None),
        Cell::Boolean(truth) => Data::Boolean(*truth),
        Cell::Integer(number) => Data::Integer(*number),
        _ => cell.as_f64().map_or_else(|| Data::Text(cell.text()), Data::Real),
    };
    let measure = PropertyDefinition::of::<T>("").measures().first().copied().unwrap_or(DataType::Label);
    let currency = cell.unit().filter(|_| measure == DataType::Monetary);
    typed(&Value::Single(currency.into_iter().fold(Scalar::new(measure, data), Scalar::with_currency)))
}
