//! What stands in a tab's rows. They are made on all cores, a round at a time, and written in order.

use std::borrow::Cow;
use std::io::Write;

use psets_core::Data;
use psets_ifc::{Element, ErrorKind, Source, Units, parallel};

use super::column::Holds;
use super::layout::{LEADING, Tab};
use crate::sheet::baseline::{self, Entry, State};
use crate::sheet::names::NamesKey;
use crate::sheet::{cell, title};
use crate::text;
use crate::{Diagnostic, Diagnostics, Error, Level};

const ROWS_IN_BATCH: usize = 64;
const BATCHES_IN_ROUND: usize = 32;

pub(super) struct Row<'a> {
    /// Among the tab's rows of elements, from 0.
    pub(super) index: usize,
    pub(super) leading: [Cow<'a, str>; LEADING],
    /// From left to right.
    pub(super) values: Vec<Filled<'a>>,
    /// The id and the baselines.
    pub(super) trailing: Vec<String>,
}

/// A cell of a value that is not blank.
pub(super) struct Filled<'a> {
    /// Among the tab's columns of values.
    pub(super) column: usize,
    /// `None` if it cannot be read, or the file has two.
    pub(super) value: Option<Data<'a>>,
    pub(super) source: Source,
}

/// The text of some rows, and what could not be read for them.
#[derive(Default)]
struct Batch {
    text: Vec<u8>,
    faults: Vec<Diagnostic>,
}

/// Writes each row as `spell` spells it.
pub(super) fn write_all(
    tab: &Tab<'_>,
    spell: impl Fn(&Row<'_>, &mut Vec<u8>) + Sync,
    out: &mut dyn Write,
    diagnostics: &mut Diagnostics,
) -> Result<(), Error> {
    // Their buffers serve every round.
    let mut batches: Vec<_> = std::iter::repeat_with(Batch::default).take(BATCHES_IN_ROUND).collect();
    for first in (0..tab.elements.len()).step_by(ROWS_IN_BATCH * BATCHES_IN_ROUND) {
        parallel::each(batches.iter_mut().enumerate(), |(number, batch)| {
            let start = first + number * ROWS_IN_BATCH;
            batch.text.clear();
            for index in start..tab.elements.len().min(start + ROWS_IN_BATCH) {
                spell(&row(tab, index, &mut batch.faults), &mut batch.text);
            }
        });
        for batch in &mut batches {
            if let Some(fatal) = batch.faults.iter().find(|fault| fault.level() == Level::Error) {
                return Err(Error::of(ErrorKind::Syntax, [fatal.clone()]));
            }
            diagnostics.extend(batch.faults.drain(..));
            out.write_all(&batch.text)?;
        }
    }
    Ok(())
}

pub(super) fn row<'a>(tab: &Tab<'a>, index: usize, faults: &mut Vec<Diagnostic>) -> Row<'a> {
    let element = tab.elements[index];
    let (mut values, state) = properties(tab, element, faults);
    let mut blanks = Vec::new();
    for (index, column) in tab.columns.iter().enumerate() {
        let Holds::Field(reader) = &column.holds else { break };
        match reader.read_in(element, tab.units) {
            Ok(value) => match cell::of_field(&value, column.unit) {
                value @ Some(_) => values.push(Filled { column: index, value, source: Source::Own }),
                None => blanks.push(column.hash),
            },
            Err(error) => {
                faults.extend(error.faults().iter().map(|fault| fault.clone().with_level(Level::Warning)));
                values.push(Filled { column: index, value: None, source: Source::Own });
            }
        }
    }
    values.sort_unstable_by_key(|cell| cell.column);
    if tab.lists_blanks {
        let is_blank = |index: &usize| values.binary_search_by_key(index, |cell| cell.column).is_err();
        let all = (0..tab.columns.len()).filter(is_blank).map(|index| tab.columns[index].hash);
        blanks = all.chain([baseline::ALL_BLANKS]).collect();
    }
    let blanks = blanks.into_iter().map(|column| Entry { column, value: baseline::BLANK, source: None });
    let entry = |cell: &Filled<'_>| Entry {
        column: tab.columns[cell.column].hash,
        value: baseline::value(cell.value.as_ref().unwrap_or(&Data::Null)),
        source: Some(cell.source),
    };
    let mut trailing = baseline::write(element, state, &values.iter().map(entry).chain(blanks).collect::<Vec<_>>());
    trailing.insert(0, format!("#{}", element.id()));
    let [entity, name, type_name, storey] = title::facts(element);
    Row { index, leading: [element.guid(), entity, name, type_name, storey], values, trailing }
}

/// The cells of the properties that have a column, and their state.
fn properties<'a>(tab: &Tab<'a>, element: Element<'a>, faults: &mut Vec<Diagnostic>) -> (Vec<Filled<'a>>, State) {
    let properties = element.properties_by_name();
    let (mut cells, mut state) = (Vec::with_capacity(properties.len()), State::default());
    for property in properties {
        let Some(&index) = tab.positions.get(&NamesKey::of(property)) else { continue };
        let (column, in_si) = (&tab.columns[index], property.value());
        state = state.with(column.names, in_si.as_ref().ok());
        let has_no_number = in_si.as_ref().is_ok_and(|value| value.as_scalar().is_some_and(|it| it.as_f64().is_none()));
        let value = match if has_no_number || tab.units == Units::Si { in_si } else { property.value_in(tab.units) } {
            Ok(value) => {
                let mistyped = column.demanded_type().and_then(|demanded| cell::of_mistyped(property, demanded));
                let converted = || text::in_unit(element, property, column.defined_unit(tab.units)?).map(Data::Real);
                mistyped.or_else(converted).or_else(|| Some(text::cell_data(property, &value, tab.units, column.unit)))
            }
            Err(fault) => {
                let level = if fault.kind() == ErrorKind::Syntax { Level::Error } else { Level::Warning };
                faults.push(Diagnostic::from(fault).with_level(level));
                None
            }
        };
        cells.push(Filled { column: index, value, source: property.source() });
    }
    (cells, state)
}
