//! A table with a row for each element.

use super::layout::{Elements, Layout, column_of};
use super::sum::Sum;
use super::{Cell, Table, overlap};
use crate::query::Field;
use crate::{Diagnostics, Error};

pub(super) struct Schedule<'q> {
    table: Table,
    columns: Vec<Tally<'q>>,
}

/// A column's field, and its total so far.
struct Tally<'q> {
    field: &'q Field,
    /// `None` once a total that nobody asked for has turned out to make no sense.
    sum: Option<Sum<'q>>,
    is_asked_for: bool,
}

impl<'q> Schedule<'q> {
    pub(super) fn new(layout: &'q Layout) -> Self {
        let further = layout.sums.iter().filter(|field| !layout.columns.contains(field));
        let tally = |field| Tally { field, sum: Some(Sum::new(field)), is_asked_for: layout.sums.contains(field) };
        let columns: Vec<_> = layout.columns.iter().chain(further).map(tally).collect();
        Self { table: Table::new(columns.iter().map(|tally| column_of(tally.field))), columns }
    }

    pub(super) fn add(&mut self, selected: &Elements<'_>, diagnostics: &mut Diagnostics) -> Result<(), Error> {
        let skips_types = overlap::has_types_and_occurrences(&selected.elements);
        if skips_types && self.columns.iter().any(|tally| tally.is_asked_for) {
            diagnostics.note("the totals leave out the types, since occurrences inherit their values");
        }
        let mut rows: Vec<_> = selected.elements.iter().map(|_| Vec::with_capacity(self.columns.len())).collect();
        for tally in &mut self.columns {
            let values = selected.values(tally.field, diagnostics);
            rows.iter_mut().zip(&values).for_each(|(row, value)| row.push(Cell::from(value)));
            // A storey's area is not one to add up for each wall in it.
            let Some(sum) = tally.sum.as_mut().filter(|_| tally.is_asked_for || tally.field.links().is_empty()) else {
                continue;
            };
            let counted = selected
                .elements
                .iter()
                .copied()
                .zip(&values)
                .filter(|(element, _)| !(skips_types && element.is_type()));
            match sum.add(selected.model, counted) {
                Err(error) if tally.is_asked_for => return Err(error),
                Err(_) => tally.sum = None,
                Ok(_) => {}
            }
        }
        rows.into_iter().for_each(|row| self.table.push(row));
        Ok(())
    }

    pub(super) fn finish(mut self, diagnostics: &mut Diagnostics) -> Result<Table, Error> {
        let mut totals = Vec::new();
        for tally in &self.columns {
            totals.push(match &tally.sum {
                Some(sum) if tally.is_asked_for => sum.report(diagnostics).and_then(|()| sum.cell(&sum.total))?,
                Some(sum) if sum.is_quantity() => sum.cell(&sum.total).unwrap_or_default(),
                _ => Cell::Null,
            });
        }
        self.table.totals = totals.iter().any(|total| *total != Cell::Null).then_some(totals);
        Ok(self.table)
    }
}
