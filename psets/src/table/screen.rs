//! A table on a screen: the lines in view, and the chart of its groups.

use std::ops::Range;

use serde::Serialize;

use super::view::Role;
use super::{Cell, Column, Table};

/// A chart of more groups shows the largest.
const MOST_BARS: usize = 30;

/// Some of the lines that people see of a table, as its page has them.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Window {
    /// Each column's heading, and whether it holds numbers.
    pub columns: Vec<(String, bool)>,
    /// How many lines the table has, with its subtotals and totals.
    pub count: usize,
    /// Each with what it is: `row`, `subtotal`, `total`, or the counts of what is `missing` from the totals.
    pub lines: Vec<(&'static str, Vec<String>)>,
}

/// A bar for each group of a table, by its last sum or else by its count.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Chart {
    /// What the bars measure, and how many groups are left out.
    pub title: String,
    /// The longest first.
    pub bars: Vec<Bar>,
}

/// One group in a [`Chart`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Bar {
    /// The group's keys.
    pub name: String,
    /// Its number, and how many values that lacks.
    pub text: String,
    /// In hundredths of the longest. It is below zero where the number is.
    pub length: f64,
}

impl Table {
    /// The lines in this range, as text.
    pub fn window(&self, range: Range<usize>) -> Window {
        let (all, decimals): (_, Vec<_>) = (self.lines(), self.columns.iter().map(Column::decimals).collect());
        let lines = all.iter().skip(range.start).take(range.len()).map(|line| {
            let role = match line.role {
                Role::Row => "row",
                Role::Subtotal => "subtotal",
                Role::Total => "total",
                Role::Missing => "missing",
            };
            let text = |(at, cell): (usize, &Cell)| {
                self.columns[at].rounded(cell, decimals[at]).unwrap_or_else(|| self.words(cell).into())
            };
            (role, line.cells.iter().enumerate().map(text).collect())
        });
        let columns = self.columns.iter().map(|column| (column.heading(), column.is_numeric())).collect();
        Window { columns, count: all.len(), lines: lines.collect() }
    }

    /// `None` for a table without groups, or with nothing but zeros.
    pub fn chart(&self) -> Option<Chart> {
        let is_missing = |at: &usize| self.columns[*at].title().starts_with("missing ");
        let at = (self.keys..self.columns.len()).rfind(|at| !is_missing(at)).filter(|_| self.keys > 0)?;
        let missing = format!("missing {}", self.columns[at].title());
        let (column, missing) = (&self.columns[at], self.columns.iter().position(|column| column.title() == missing));
        let mut bars: Vec<_> = self.rows.iter().filter_map(|row| Some((row, row[at].as_f64()?))).collect();
        bars.sort_by(|(_, a), (_, b)| b.abs().total_cmp(&a.abs()));
        let longest = bars.first().map(|(_, number)| number.abs()).filter(|it| *it > 0.0)?;
        let part = (bars.len() > MOST_BARS).then(|| format!(": the largest {MOST_BARS} of {}", bars.len()));
        let bar = |(row, number): (&Vec<Cell>, f64)| {
            let name = |key: &Cell| if *key == Cell::Null { "(none)".to_owned() } else { self.words(key).into_owned() };
            let shown = column.rounded(&row[at], column.decimals()).unwrap_or_else(|| row[at].to_string());
            let lack = missing.map(|at| &row[at]).filter(|count| count.as_f64() != Some(0.0));
            Bar {
                name: row[..self.keys].iter().map(name).collect::<Vec<_>>().join(", "),
                text: shown + &lack.map(|count| format!(" ({count} missing)")).unwrap_or_default(),
                length: 100.0 * number / longest,
            }
        };
        Some(Chart {
            title: column.heading() + &part.unwrap_or_default(),
            bars: bars.into_iter().take(MOST_BARS).map(bar).collect(),
        })
    }
}
