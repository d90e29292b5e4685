//! A column's title, and the type and the unit that its cells have in common.

use super::Cell;
use super::cell::fits_double;

/// Numbers are shown with this many decimals, unless fewer are exact or the smallest would read as zero.
const USUAL_DECIMALS: usize = 3;
const MOST_DECIMALS: usize = 12;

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
    /// The type as long as all cells are null.
    declared: ColumnType,
    found: Option<ColumnType>,
    has_huge_integer: bool,
    /// The first two units that its numbers have.
    units: Vec<Option<Box<str>>>,
    decimals: usize,
}

impl Column {
    /// A column that has this type as long as it has no values.
    pub fn new(title: impl Into<String>, declared: ColumnType) -> Self {
        Self { title: title.into(), declared, found: None, has_huge_integer: false, units: Vec::new(), decimals: 0 }
    }

    /// The title, which is the key in JSON.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The narrowest type that holds every cell without loss.
    pub fn column_type(&self) -> ColumnType {
        match self.found {
            Some(ColumnType::Number) if self.has_huge_integer => ColumnType::Text,
            found => found.unwrap_or(self.declared),
        }
    }

    /// The unit, if all its numbers have the same.
    pub fn unit(&self) -> Option<&str> {
        if let [unit] = &self.units[..] { unit.as_deref() } else { None }
    }

    /// The title for people, with the unit: `Qto_*.NetVolume [m³]`.
    pub fn heading(&self) -> String {
        self.unit().map_or_else(|| self.title.clone(), |unit| format!("{} [{unit}]", self.title))
    }

    /// How many decimals to show people of its real numbers.
    pub fn decimals(&self) -> usize {
        self.decimals
    }

    /// Two of the units, if its numbers do not all have the same.
    pub(super) fn mixed_units(&self) -> Option<[&str; 2]> {
        let [first, second] = &self.units[..] else { return None };
        Some([first, second].map(|unit| unit.as_deref().unwrap_or("no unit")))
    }

    pub(super) fn admit(&mut self, cell: &Cell) {
        let own = match cell {
            Cell::Null => return,
            Cell::Boolean(_) => ColumnType::Boolean,
            Cell::Integer(number) => {
                self.has_huge_integer |= !fits_double(*number);
                ColumnType::Integer
            }
            Cell::Number(number) | Cell::Measure { number, .. } => {
                self.decimals = self.decimals.max(decimals(*number));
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
    // What is smaller still is the noise of a calculation.
    (0..MOST_DECIMALS).find(|decimals| is_exact(*decimals) || is_enough(*decimals)).unwrap_or(USUAL_DECIMALS)
}
