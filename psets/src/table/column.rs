//! A column's title, and the type and the unit that its cells have in common.

use psets_core::measure::DataType;
use psets_core::measure::unit::likely_measure;

use super::Cell;
use super::cell::fits_double;

/// Numbers are shown with this many decimals, unless fewer are exact or the smallest would read as zero.
const USUAL_DECIMALS: usize = 3;
const MOST_DECIMALS: usize = 12;
/// What is smaller than the column's largest number by this much is the noise of a calculation.
const NOISE: f64 = 1e-9;

/// What all cells of a [`Column`] can be taken for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ColumnType {
    /// True or false.
    Boolean,
    /// Whole numbers.
    Integer,
    /// Real numbers, with or without a unit.
    Number,
    /// Text. A column of cells that have nothing else in common is of this type too.
    Text,
    /// Lists of texts.
    Texts,
}

/// A column of a [`Table`](super::Table).
#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    title: String,
    /// What people see in place of the title.
    pub(super) label: Option<String>,
    /// The unit and the decimals that were asked for.
    pub(super) asked: (Option<Box<str>>, Option<usize>),
    /// The type as long as all cells are null.
    declared: ColumnType,
    found: Option<ColumnType>,
    has_huge_integer: bool,
    /// The first two units that its numbers have.
    units: Vec<Option<Box<str>>>,
    /// The largest number that needs each count of decimals.
    largest: [f64; MOST_DECIMALS],
}

impl Column {
    /// A column that has this type as long as it has no values.
    pub fn new(title: impl Into<String>, declared: ColumnType) -> Self {
        let (label, asked, found, units, largest) = Default::default();
        Self { title: title.into(), label, asked, declared, found, has_huge_integer: false, units, largest }
    }

    pub(super) fn of_type(self, declared: ColumnType) -> Self {
        Self { declared, ..self }
    }

    /// The title, which is the key in JSON.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The narrowest type that holds every cell without loss. Numbers that differ in their units are text.
    pub fn column_type(&self) -> ColumnType {
        match self.found {
            Some(ColumnType::Number) if self.has_huge_integer || self.has_mixed_units() => ColumnType::Text,
            found => found.unwrap_or(self.declared),
        }
    }

    /// The unit, if all its numbers have the same.
    pub fn unit(&self) -> Option<&str> {
        match &self.units[..] {
            [] => self.asked.0.as_deref(),
            [unit] => unit.as_deref(),
            _ => None,
        }
    }

    /// The title for people, with the unit: `Qto_*.NetVolume [m³]`.
    pub fn heading(&self) -> String {
        let title = self.label.as_ref().unwrap_or(&self.title);
        self.unit().map_or_else(|| title.clone(), |unit| format!("{title} [{unit}]"))
    }

    /// How many decimals to show people of its real numbers.
    pub fn decimals(&self) -> usize {
        let noise = self.largest.iter().copied().fold(0.0, f64::max) * NOISE;
        let needed = || self.largest.iter().rposition(|largest| *largest > noise).unwrap_or(0);
        let is_money = self.unit().is_some_and(|unit| likely_measure(unit) == Some(DataType::Monetary));
        self.asked.1.unwrap_or_else(|| if is_money { 2 } else { needed() })
    }

    #[cfg(feature = "sheets")]
    pub(crate) fn is_numeric(&self) -> bool {
        matches!(self.column_type(), ColumnType::Integer | ColumnType::Number)
    }

    /// Whether each of its numbers has to be given with its own unit.
    pub(crate) fn has_mixed_units(&self) -> bool {
        self.units.len() > 1
    }

    pub(super) fn admit(&mut self, cell: &Cell) {
        let own = match cell {
            Cell::Null | Cell::Error(_) => return,
            Cell::Boolean(_) => ColumnType::Boolean,
            Cell::Integer(number) => {
                self.has_huge_integer |= !fits_double(*number);
                ColumnType::Integer
            }
            Cell::Number(number) | Cell::Measure { number, .. } => {
                let largest = &mut self.largest[decimals(*number)];
                *largest = largest.max(number.abs());
                ColumnType::Number
            }
            Cell::Texts(_) => ColumnType::Texts,
            _ => ColumnType::Text,
        };
        let is_new_unit = cell.as_f64().is_some() && self.units.iter().all(|unit| unit.as_deref() != cell.unit());
        if is_new_unit && self.units.len() < 2 {
            self.units.push(cell.unit().map(Into::into));
        }
        self.found = Some(match (self.found.unwrap_or(own), own) {
            (before, own) if before == own => own,
            (ColumnType::Integer | ColumnType::Number, ColumnType::Integer | ColumnType::Number) => ColumnType::Number,
            _ => ColumnType::Text,
        });
    }
}

fn decimals(number: f64) -> usize {
    let scaled = |decimals: usize| number.abs() * 10_f64.powi(decimals as i32);
    let is_exact = |decimals| (scaled(decimals) - scaled(decimals).round()).abs() <= 1e-9 * scaled(decimals);
    let is_enough = |decimals| decimals >= USUAL_DECIMALS && scaled(decimals) >= 1.0;
    (0..MOST_DECIMALS).find(|decimals| is_exact(*decimals) || is_enough(*decimals)).unwrap_or(0)
}
