//! A sheet's rows as a list.

use foldhash::HashMap;
use psets_core::text::{DecimalMark, same_name, split_number};
use psets_formats::sheet::{Reader, Row, Tab, unguarded};

use super::{Entry, Join, List};
use crate::table::Cell;
use crate::table::amount::{Amount, Nature};
use crate::table::unit::Unit;
use crate::{Diagnostic, Diagnostics, Error, ErrorKind};

pub(super) fn list(join: &Join, wanted: &[&str]) -> Result<List, Error> {
    let is_wanted = |title: &str| wanted.iter().any(|name| same_name(name, title) || same_name(name, split(title).0));
    let has_wanted = |row: &Row| row.cells().skip(1).any(|(_, cell)| is_wanted(&cell.text()));
    let tabs = |is_header: &dyn Fn(&Row) -> bool| {
        let sheet = Reader::new(is_header).with_encoding(join.encoding).read(&join.name, &join.bytes)?;
        Ok::<Vec<_>, Error>(sheet.into_tabs().into_iter().filter(|tab| tab.header().is_some()).collect())
    };
    let refusal = |cause: String| Error::new(ErrorKind::Input, cause).in_file(&join.name);
    let mut found = tabs(&has_wanted)?;
    if let [first, second, ..] = &found[..] {
        let [first, second] = [first, second].map(|tab| tab.name().unwrap_or_default());
        return Err(refusal(format!("the tabs {first:?} and {second:?} may both be the list; keep one of them")));
    }
    if found.is_empty() {
        // Its titles are then of use for a suggestion.
        found = tabs(&|row| row.cells().count() > 1)?;
    }
    let Some((tab, header)) = found.first().and_then(|tab| Some((tab, tab.header()?))) else {
        return Err(refusal("a list needs a row of titles, with the key's first and at least one more".into()));
    };

    let (mut titles, mut faults) = (header.cells().map(|(column, cell)| (column, cell.text())), Diagnostics::new());
    let (key_column, key_title) = titles.next().unwrap_or_default();
    let rows: Vec<_> = tab.rows().iter().filter_map(|row| Some((row, row.get(key_column)?))).collect();
    let mut list = List {
        name: join.name.clone(),
        key: join.key.clone(),
        key_unit: split(&key_title).1.and_then(|symbol| Unit::parse(symbol).ok()),
        titles: Vec::new(),
        keys: rows.iter().map(|(row, key)| (plain(key, tab), tab.address(row, key_column))).collect(),
        columns: Vec::new(),
        delimiter: tab.delimiter(),
    };
    let mut seen = HashMap::default();
    for (row, (key, _)) in list.keys.iter().enumerate() {
        if let Some(earlier) = seen.insert(key.text().trim().to_owned(), row) {
            return Err(list.repeat(earlier, row));
        }
    }
    let has_unit = |column| header.get(column).is_some_and(|title| split(&title.text()).1.is_some());
    let mark = tab.decimal_mark(|_, column| column != key_column && has_unit(column));
    for (column, title) in titles {
        let mut fail =
            |row: &Row, cause| faults.push(Diagnostic::error(cause).at(tab.address(row, column)).in_file(&join.name));
        let (name, symbol) = split(&title);
        let mut entries = Vec::new();
        match symbol.filter(|_| is_wanted(&title)).map(Unit::parse).transpose() {
            Err(cause) => fail(header, cause),
            Ok(unit) if is_wanted(&title) => {
                for (row, _) in &rows {
                    let read = row
                        .get(column)
                        .map(|cell| entry(plain(cell, tab), unit.as_ref(), mark, &tab.address(row, column)));
                    entries.push(read.and_then(|it| it.map_err(|cause| fail(row, cause)).ok()).unwrap_or_default());
                }
            }
            Ok(_) => {}
        }
        list.titles.push([name.to_owned(), title.to_string()]);
        list.columns.push(entries);
    }
    faults.finish(ErrorKind::Input).map(|_| list)
}

/// A title, and the unit in its brackets. Round ones often hold a remark, so they count only if they hold a unit.
fn split(title: &str) -> (&str, Option<&str>) {
    let between = |open, close| title.trim().strip_suffix(close).and_then(|title: &str| title.split_once(open));
    let found = between('[', ']').or(between('(', ')').filter(|(_, symbol)| Unit::parse(symbol).is_ok()));
    found.map_or((title.trim(), None), |(name, symbol)| (name.trim(), Some(symbol)))
}

fn plain(cell: &Cell, tab: &Tab) -> Cell {
    cell.as_str().filter(|_| tab.delimiter().is_some()).and_then(unguarded).map_or_else(|| cell.clone(), Cell::from)
}

fn entry(cell: Cell, unit: Option<&Unit>, mark: DecimalMark, address: &str) -> Result<Entry, String> {
    let parse = |text: &str| mark.parse(text.trim()).map_err(|error| error.cause());
    let number = match &cell {
        Cell::Error(error) => return Err(format!("the cell holds the error {error}")),
        Cell::Percentage(fraction) => Ok((*fraction, None)),
        Cell::Measure { number, unit } => Unit::parse(unit).map(|unit| (*number, Some(unit))),
        Cell::Text(text)
            if let (digits, symbol) = split_number(text.trim())
                && !digits.is_empty()
                && !symbol.is_empty() =>
        {
            parse(digits).and_then(|number| Ok((number, Some(Unit::parse(symbol)?))))
        }
        _ => cell.as_f64().map_or_else(|| parse(&cell.text()), Ok).map(|number| (number, unit.cloned())),
    };
    let amount = number.and_then(|(number, own)| {
        let mut amount = Amount::written(number, own.as_ref()).foreign(false);
        amount.nature = if amount.nature == Nature::Zero { Nature::Plain } else { amount.nature };
        // `12 €` under `[EUR/m²]` says the title's currency again.
        if let Some(unit) = unit.filter(|unit| amount.sort.currency().is_some_and(|code| unit.is_in(code))) {
            amount = Amount::written(number, Some(unit)).foreign(false);
        }
        amount.cell = Some(amount.shown(unit.or(own.as_ref()))?);
        Ok(amount)
    });
    match (amount, unit) {
        (Err(cause), Some(_)) => Err(cause),
        (Ok(amount), _) if unit.is_some() || cell.as_f64().is_some() => {
            Ok(Entry { text: Cell::Null, number: Some(amount), fault: None })
        }
        (amount, _) => {
            let fault = amount.as_ref().err().map(|cause| format!("{address} of the list: {cause}"));
            let text = if let Cell::Boolean(_) = cell { cell } else { cell.text().trim().into() };
            Ok(Entry { text, number: amount.ok(), fault })
        }
    }
}
