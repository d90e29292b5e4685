//! What one row of a sheet says of its set and its property.

use std::ops::Bound;

use psets_core::measure::unit::{Assigned, bare_number};
use psets_core::measure::{Conversion, DataType, Representation, unit};
use psets_core::text::{
    DecimalMark, equal_ignoring_case, fold, has_quantity_prefix, narrow, parse_truth, split_number,
};
use psets_core::{Diagnostics, Item, Kind};

use super::spelling::{is_field, separator, split_list};
use super::{Column, DIFFERENCE};
use crate::draft::{self, Draft, Texts};
use crate::field::Field;
use crate::sheet::{Cell, Row, Tab, unguarded};

/// One row, by its columns.
pub(super) struct Cells<'a> {
    pub(super) tab: &'a Tab,
    pub(super) row: &'a Row,
    pub(super) columns: &'a [(usize, Column)],
    pub(super) mark: DecimalMark,
}

impl Cells<'_> {
    fn position(&self, wanted: &Column) -> Option<usize> {
        self.columns.iter().find(|(_, column)| column == wanted).map(|(at, _)| *at)
    }

    fn cell(&self, column: Column) -> Option<&Cell> {
        self.row.get(self.position(&column)?).filter(|cell| !cell.is_blank())
    }

    pub(super) fn text(&self, column: Column) -> Option<String> {
        let text = self.row.shown(self.position(&column)?).filter(|text| !text.trim().is_empty())?;
        Some(unguarded(text.trim()).unwrap_or(text.trim()).replace("\r\n", "\n"))
    }

    /// Whether it has such as `.Material` for a property. After an apostrophe, that is a name like any other.
    pub(super) fn names_field(&self) -> bool {
        self.cell(Column::Property).is_some_and(|cell| is_field(cell.text().trim()))
    }

    /// Whether the row defines nothing, as a subheading or a total.
    pub(super) fn is_idle(&self) -> bool {
        self.columns.iter().all(|(_, column)| {
            matches!(column, Column::Set | Column::Min | Column::Max | Column::Unit | Column::Required)
                || self.cell(column.clone()).is_none()
        })
    }

    fn truth(&self, column: Column) -> Result<bool, String> {
        let Some(cell) = self.cell(column.clone()) else { return Ok(false) };
        let truth = cell.truth().or(cell.text().trim().eq_ignore_ascii_case("x").then_some(true));
        truth.ok_or_else(|| format!("{column:?} is yes or no, not {:?}", cell.text()))
    }

    /// The labels and the descriptions.
    fn texts(&self) -> (Texts, Texts) {
        let (mut labels, mut descriptions) = (Texts::new(), Texts::new());
        for (_, column) in self.columns {
            match (column, self.text(column.clone())) {
                (Column::Label(tag), Some(text)) => labels.push((tag.clone(), text)),
                (Column::Description(tag), Some(text)) => descriptions.push((tag.clone(), text)),
                _ => {}
            }
        }
        (labels, descriptions)
    }

    /// `is_own_row` says that the row has no property, so that its texts are the set's.
    pub(super) fn describe_set(
        &self,
        draft: &mut Draft,
        is_own_row: bool,
        report: &mut Diagnostics,
    ) -> Result<(), String> {
        draft.add_entities(self.row.number, &self.text(Column::Entities).unwrap_or_default(), report);
        once(&mut draft.release, self.text(Column::Release))?;
        once(&mut draft.template, self.text(Column::Template))?;
        if is_own_row {
            let (labels, descriptions) = self.texts();
            draft.labels.extend(labels);
            draft.descriptions.extend(descriptions);
            draft.deprecated |= self.truth(Column::Deprecated)?;
        }
        Ok(())
    }

    pub(super) fn field(&self, name: &str, set: &Draft) -> Result<Field, String> {
        let is_quantity = has_quantity_prefix(&set.name) || set.template.is_some_and(|it| it.is_for_quantities());
        let kind = self.text(Column::Kind).map(|kind| kind.to_lowercase().parse::<Kind>()).transpose();
        let kind = kind.map_err(|error| error.to_string())?;
        let usual = if is_quantity { Kind::Quantity } else { Kind::Single };
        let mut field = Field::new(self.row.number, name, kind.unwrap_or(usual), DataType::Label);
        self.read_type(&mut field)?;
        self.read_unit(&mut field)?;
        self.read_values(&mut field)?;
        let limit = |column| match self.cell(column) {
            Some(cell) => self.number_in_si(cell, &field).map(Bound::Included),
            None => Ok(Bound::Unbounded),
        };
        (field.lower, field.upper) = (limit(Column::Min)?, limit(Column::Max)?);
        (field.required, field.deprecated) = (self.is_required()?, self.truth(Column::Deprecated)?);
        (field.labels, field.descriptions) = self.texts();
        (field.pattern, field.revit_parameter) = (self.text(Column::Pattern), self.text(Column::RevitParameter));
        field.aliases =
            self.text(Column::Aliases).iter().flat_map(|list| split_list(list)).map(str::to_owned).collect();
        Ok(field)
    }

    fn is_required(&self) -> Result<bool, String> {
        match fold(&self.text(Column::Required).unwrap_or_default()).as_str() {
            "required" | "mandatory" => Ok(true),
            "optional" => Ok(false),
            _ => self.truth(Column::Required),
        }
    }

    fn read_type(&self, field: &mut Field) -> Result<(), String> {
        let has_values = self.text(Column::Values).is_some_and(|list| split_list(&list).next().is_some());
        match (field.kind, self.text(Column::Type)) {
            (Kind::Complex, _) => return Err("a sheet cannot hold a complex property".to_owned()),
            (Kind::Enumerated, _) if !has_values => return Err("it lists no Values".to_owned()),
            (Kind::Reference, written) => {
                field.target = written.map(|name| name.parse()).transpose().map_err(|error| format!("{error}"))?;
            }
            (Kind::Table, written) => {
                let sides = written.as_ref().and_then(|written| written.split_once('/'));
                let (defining, defined) = sides.ok_or("a table has two data types, as in Frequency/Real")?;
                (field.defining, field.measure) =
                    (draft::data_type(defining.trim())?, draft::data_type(defined.trim())?);
            }
            (_, Some(written)) if equal_ignoring_case(&written.replace(' ', ""), DIFFERENCE) => {
                (field.measure, field.difference) = (DataType::ThermodynamicTemperature, true);
            }
            (_, Some(written)) => field.measure = draft::data_type(&written.replace(' ', ""))?,
            (_, None) if !has_values => return Err("it has no Type".to_owned()),
            (_, None) => {}
        }
        Ok(())
    }

    /// A measure that IFC gives no unit, such as a count of `pcs`, has nothing to convert.
    fn read_unit(&self, field: &mut Field) -> Result<(), String> {
        let Some(symbol) = self.text(Column::Unit).map(|symbol| narrow(&symbol)).filter(|it| it != "-") else {
            return Ok(());
        };
        let is_money = field.measure == DataType::Monetary && unit::is_currency(&symbol);
        if is_money || has_unit(field.measure) && conversion(&symbol, field.measure).map(|_| true)? {
            field.unit = Some(symbol);
        }
        Ok(())
    }

    /// A choice among texts is an enumeration. Any other Values limit a property that keeps its kind and data type.
    fn read_values(&self, field: &mut Field) -> Result<(), String> {
        let Some(list) = self.text(Column::Values) else { return Ok(()) };
        match (field.kind, field.measure.base()) {
            (Kind::Single | Kind::Enumerated, DataType::Text) => {
                field.items = split_list(&list).map(Item::new).collect()
            }
            (Kind::Enumerated, _) => return Err("only texts can be enumerated; leave Kind blank".to_owned()),
            (Kind::Reference, _) => return Err("a reference cannot have Values".to_owned()),
            _ if field.measure.is_number() && self.cell(Column::Values).is_some_and(|cell| cell.as_f64().is_some()) => {
                let number = self.cell(Column::Values).map(|cell| self.number_in_si(cell, field)).transpose()?;
                field.allowed_values.extend(number.map(|number| number.to_string()));
            }
            _ if field.measure.representation() == Representation::Real && may_have_decimal_comma(&list) => {
                return Err(format!("a comma in {list:?} may be a decimal mark; write | after each of the Values"));
            }
            _ => {
                let values = split_list(&list).map(|written| self.allowed_value(written, field));
                field.allowed_values = values.collect::<Result<_, _>>()?;
            }
        }
        Ok(())
    }

    /// One of the Values, as a definition spells it.
    fn allowed_value(&self, written: &str, field: &Field) -> Result<String, String> {
        let number = || self.number_in_si(&Cell::Text(written.into()), field);
        match field.measure.representation() {
            Representation::Boolean | Representation::Logical => match parse_truth(written) {
                Some(truth) => Ok(truth.to_string()),
                None => Err(format!("{written:?} is neither true nor false")),
            },
            Representation::Integer if number()?.fract() != 0.0 => Err(format!("{written:?} is not a whole number")),
            _ if field.measure.is_number() => Ok(number()?.to_string()),
            _ => Ok(written.to_owned()),
        }
    }

    /// A number in the unit that follows it or that its format shows, or else in that of the column Unit.
    fn number_in_si(&self, cell: &Cell, field: &Field) -> Result<f64, String> {
        let (text, measure) = (narrow(&cell.text()), field.measure);
        let (number, own) = match cell {
            Cell::Percentage(fraction) if measure.base() == DataType::Ratio || !has_unit(measure) => {
                return Ok(*fraction);
            }
            Cell::Number(number) | Cell::Measure { number, .. } => (*number, cell.unit()),
            _ => {
                let text = unguarded(text.trim()).unwrap_or(&text);
                let (digits, symbol) = split_number(text);
                let number = self.mark.parse(if digits.is_empty() { text } else { digits });
                (number.map_err(|error| error.to_string())?, Some(symbol).filter(|symbol| !symbol.is_empty()))
            }
        };
        match own.or(field.unit.as_deref()) {
            None => bare_number(number, measure, field.difference, Assigned::Unknown)
                .map_err(|error| format!("{error}, or fill in the column Unit")),
            Some(symbol) if !has_unit(measure) && self.text(Column::Unit).is_some_and(|it| it == symbol) => Ok(number),
            Some(symbol) if !has_unit(measure) => Err(format!("its unit is {symbol}; say so in the column Unit")),
            Some(symbol) => {
                let conversion = conversion(symbol, measure)?;
                Ok(if field.difference { conversion.without_offset() } else { conversion }.to_si(number))
            }
        }
    }
}

fn has_unit(measure: DataType) -> bool {
    measure.si_unit().is_some() || measure.base() == DataType::Ratio
}

fn conversion(symbol: &str, measure: DataType) -> Result<Conversion, String> {
    let unknown =
        || format!("{symbol:?} is not a known unit of {measure}, such as {}", measure.si_unit().unwrap_or("%"));
    unit::conversion(symbol, measure).ok_or_else(unknown)
}

/// Whether commas alone separate the list, and one of them stands between digits.
fn may_have_decimal_comma(list: &str) -> bool {
    let is_between_digits = |three: &[u8]| matches!(three, [b'0'..=b'9', b',', b'0'..=b'9']);
    separator(list) == ',' && list.as_bytes().windows(3).any(is_between_digits)
}

/// Sets what any row of a set may say, as long as all say the same.
fn once<T>(slot: &mut Option<T>, written: Option<String>) -> Result<(), String>
where
    T: std::str::FromStr<Err = psets_core::Error> + PartialEq + Copy + std::fmt::Display,
{
    let Some(written) = written else { return Ok(()) };
    let value = written.to_uppercase().parse().map_err(|error: psets_core::Error| error.to_string())?;
    match slot.replace(value) {
        Some(earlier) if earlier != value => Err(format!("this row says {value}, and an earlier one {earlier}")),
        _ => Ok(()),
    }
}
