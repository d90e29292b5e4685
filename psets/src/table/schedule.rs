//! A table with a row for each element.

use std::cmp::Ordering;

use foldhash::HashSet;
use psets_ifc::{Element, parallel};

use super::amount::Nature;
use super::eval::{Evaluator, Use, Value, layers};
use super::ledger::{Ledger, Line};
use super::order::Rank;
use super::overlap::{Fate, Nesting, Repeats};
use super::plan::{Item, Plan};
use super::sum::{Sum, Term};
use super::{Cell, Column, Table};
use crate::query::as_warnings;
use crate::{Diagnostic, Diagnostics, Error, ErrorKind};

pub(super) struct Schedule {
    /// One for each column.
    sums: Vec<Sum>,
    demands: Vec<Demand>,
    /// The cells of each row, and what it is sorted by.
    rows: Vec<(Vec<Cell>, Vec<Rank>)>,
    ledger: Ledger,
    repeats: Repeats,
}

/// Whether a column has a total.
#[derive(Clone, Copy, PartialEq)]
enum Demand {
    Asked,
    /// It has one as long as that makes sense.
    Offered,
    None,
}

impl Schedule {
    pub(super) fn new(plan: &Plan) -> Self {
        let is_same = |a: &Item, b: &Item| {
            a.title == b.title
                || !a.is_titled && !b.is_titled && plan.field_of(a).is_some_and(|it| Some(it) == plan.field_of(b))
        };
        let further = plan.sums.iter().filter(|sum| !plan.columns.iter().any(|column| is_same(column, sum)));
        let sums: Vec<_> = plan.columns.iter().chain(further).map(Sum::new).collect();
        let demand = |Sum { item, .. }: &Sum| match plan.sums.iter().any(|sum| is_same(item, sum)) {
            true => Demand::Asked,
            // A storey's area is not one to add up for each wall in it, nor is a list's price.
            false if item.reach.is_own && !item.reach.is_borrowed => Demand::Offered,
            false => Demand::None,
        };
        let demands = sums.iter().map(demand).collect();
        Self { sums, demands, rows: Vec::new(), ledger: Ledger::default(), repeats: Repeats::default() }
    }

    pub(super) fn items(&self) -> impl Iterator<Item = &Item> {
        self.sums.iter().map(|sum| &sum.item)
    }

    pub(super) fn add<'m>(
        &mut self,
        evaluator: &Evaluator<'_, 'm>,
        elements: &[Element<'m>],
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        let Some(first) = elements.first() else { return Ok(()) };
        let (counts, nesting) = (self.repeats.sift(elements), Nesting::of(elements));
        let mut cells: Vec<_> = elements.iter().map(|_| Vec::with_capacity(self.sums.len())).collect();
        let mut lines = vec![vec![Term::default(); self.sums.len()]; elements.len()];
        for (at, (sum, demand)) in self.sums.iter_mut().zip(&mut self.demands).enumerate() {
            let item = &sum.item.clone();
            let value = |&element: &Element<'m>| match *demand == Demand::Asked && !item.reach.is_of_layers {
                true => evaluator.spread(item, &element.into(), &Ok(Vec::new()), Use::Summed).map(|it| it.into_whole()),
                false => evaluator.value(item, element),
            };
            let values = parallel::map(elements, value);
            let values = values.into_iter().collect::<Result<Vec<_>, _>>()?;
            refuse_mixed(evaluator.plan, item, &values)?;
            for (row, value) in cells.iter_mut().zip(&values) {
                row.push(value.cell());
                if let Value::Unread(error) = value {
                    diagnostics.extend(as_warnings(error));
                }
            }
            if *demand == Demand::None {
                continue;
            }
            let term = |((&element, value), counts): ((&Element<'m>, &Value), &bool)| match counts {
                // A row that lacks one layer's value shows none, and so adds none.
                true if item.reach.is_of_layers && !value.is_blank() => {
                    let values = evaluator.spread(item, &element.into(), &layers(element), Use::Summed)?;
                    values.iter().try_fold(Term::default(), |all, value| Ok(all.plus(sum.term(element, value)?)))
                }
                true => sum.term(element, value),
                false => Ok(Term::default()),
            };
            match elements.iter().zip(&values).zip(&counts).map(term).collect::<Result<Vec<_>, Error>>() {
                Ok(terms) => {
                    for ((line, term), fate) in lines.iter_mut().zip(&terms).zip(nesting.fates(&terms)) {
                        sum.in_wholes += usize::from(fate == Fate::InWhole && term.number().is_some());
                        line[at] = if fate == Fate::Counts { *term } else { Term::default() };
                    }
                }
                Err(error) if *demand == Demand::Asked => return Err(error),
                Err(_) => *demand = Demand::None,
            }
        }
        self.ledger.begin_file(first.model());
        for ((element, terms), _) in elements.iter().zip(lines).zip(counts).filter(|(_, counts)| *counts) {
            self.ledger.push(element.guid().into(), vec![Line { group: 0, terms }]);
        }
        let ranks = parallel::map(elements, |element| ranks(evaluator, *element));
        for (cells, ranks) in cells.into_iter().zip(ranks) {
            self.rows.push((cells, ranks?));
        }
        Ok(())
    }

    pub(super) fn finish(
        mut self,
        plan: &Plan,
        columns: Vec<Column>,
        said: &mut Vec<Diagnostic>,
    ) -> Result<Table, Error> {
        for clash in self.ledger.settle(self.sums.len(), None) {
            match clash.sum.map(|at| &mut self.demands[at]) {
                Some(demand) if *demand != Demand::Asked => *demand = Demand::None,
                _ => return Err(clash.refusal(&self.sums)),
            }
        }
        let (tally, mut table) = (&self.ledger.tallies(self.sums.len(), 1, |_| 0, false)[0], Table::new(columns));
        let mut totals = Vec::new();
        for (at, (sum, demand)) in self.sums.iter().zip(&self.demands).enumerate() {
            let total = match demand {
                Demand::Asked => Some(sum.cell(&tally.totals[at])?),
                Demand::Offered if sum.is_quantity() => sum.cell(&tally.totals[at]).ok(),
                _ => None,
            };
            let is_told = total.is_some() && (*demand == Demand::Asked || tally.missing[at] > 0);
            said.extend(tally.notes(at, sum).filter(|_| is_told));
            table.missing.push(if total.is_some() { tally.missing[at] } else { 0 });
            totals.push(total.unwrap_or_default());
        }
        if totals.iter().any(|total| *total != Cell::Null) {
            said.extend(self.repeats.notes().chain(self.ledger.note()));
            table.totals = Some(totals);
        }
        self.rows.sort_by(|(_, a), (_, b)| compare(plan, a, b));
        for (at, _) in self.sums.iter().enumerate().filter(|(_, sum)| plan.field_of(&sum.item).is_none()) {
            // A formula's `0` has the unit of the others.
            let unit = self.rows.iter().find_map(|(cells, _)| cells[at].unit().map(str::to_owned));
            for (cells, _) in self.rows.iter_mut().filter(|(cells, _)| unit.is_some() && cells[at] == Cell::Integer(0))
            {
                cells[at] = Cell::of_number(0.0, unit.as_deref());
            }
        }
        self.rows.into_iter().for_each(|(cells, _)| table.push(cells));
        Ok(table)
    }
}

/// What the element is sorted by. Its GlobalId comes last, so that the records' order decides nothing.
pub(super) fn ranks<'m>(evaluator: &Evaluator<'_, 'm>, element: Element<'m>) -> Result<Vec<Rank>, Error> {
    let orders = &evaluator.plan.orders;
    let rank =
        |(item, _): &(Item, bool)| Ok(Rank::of(&evaluator.value(item, element)?, evaluator.elevation(item, element)));
    orders.iter().map(rank).chain((!orders.is_empty()).then(|| Ok(Rank::of_cell(&element.guid().into())))).collect()
}

pub(super) fn compare(plan: &Plan, a: &[Rank], b: &[Rank]) -> Ordering {
    let directions = plan.orders.iter().map(|(_, is_descending)| *is_descending).chain([false]);
    let mut orders = a.iter().zip(b).zip(directions).map(|((a, b), is_descending)| a.compare(b, is_descending));
    orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
}

/// A field has what the file has, but a formula's fall-backs must agree in their dimension.
fn refuse_mixed(plan: &Plan, item: &Item, values: &[Value]) -> Result<(), Error> {
    let amounts = values.iter().filter_map(|value| if let Value::Number(amount) = value { Some(amount) } else { None });
    let mut seen = HashSet::default();
    let mut sorts = amounts.filter(|it| it.nature != Nature::Zero && seen.insert(it.sort.dimension)).map(|it| &it.sort);
    match sorts.next().zip(sorts.next()).filter(|_| plan.field_of(item).is_none()) {
        Some((a, b)) => Err(Error::new(
            ErrorKind::Mismatch,
            format_args!("{} is {a} for one element, and {b} for another", item.title),
        )),
        None => Ok(()),
    }
}
