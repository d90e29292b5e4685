//! Lists that are joined to a table: prices, factors or names, by a key in their first column.

#![cfg_attr(not(feature = "sheets"), allow(dead_code, reason = "without sheets, no list can be read"))]

use foldhash::HashMap;
use psets_core::suggest;
use psets_core::text::same_name;

use super::Cell;
use super::amount::Amount;
use super::unit::Unit;
use crate::query::Field;
use crate::{Error, ErrorKind};

#[cfg(feature = "sheets")]
mod read;

/// A sheet that is joined to a table, and the field whose value its first column has.
#[derive(Clone, Debug)]
pub(super) struct Join {
    pub(super) name: String,
    pub(super) bytes: std::sync::Arc<[u8]>,
    #[cfg(feature = "sheets")]
    pub(super) encoding: Option<psets_core::text::Encoding>,
    pub(super) key: Field,
}

pub(super) struct Lists(pub(super) Vec<List>);

pub(super) struct List {
    pub(super) name: String,
    pub(super) key: Field,
    /// That of the first column's title.
    pub(super) key_unit: Option<Unit>,
    /// Of the other columns: each title without its unit, and as it stands.
    titles: Vec<[String; 2]>,
    /// The first cell of each row, and its address.
    keys: Vec<(Cell, String)>,
    /// Only the columns that are used are read.
    pub(super) columns: Vec<Vec<Entry>>,
    delimiter: Option<char>,
}

/// A cell of a list. Under a title without a unit, `007` is a text that a formula can take for a number.
#[derive(Clone, Default)]
pub(super) struct Entry {
    pub(super) text: Cell,
    pub(super) number: Option<Amount>,
    /// Why it is no number, with its address.
    pub(super) fault: Option<String>,
}

impl Lists {
    /// Reads the columns that have one of these titles.
    pub(super) fn read(joins: &[Join], wanted: &[&str]) -> Result<Self, Error> {
        #[cfg(feature = "sheets")]
        return joins.iter().map(|join| read::list(join, wanted)).collect::<Result<_, _>>().map(Self);
        #[cfg(not(feature = "sheets"))]
        {
            let _ = (joins, wanted);
            Ok(Self(Vec::new()))
        }
    }

    pub(super) fn key(&self, list: usize) -> &Field {
        &self.0[list].key
    }

    /// The list and the column that have the title; `None` if there is no list.
    pub(super) fn column(&self, title: &str) -> Result<Option<(usize, usize)>, Error> {
        let all = || {
            let lists = self.0.iter().enumerate();
            lists
                .flat_map(|(at, list)| list.titles.iter().enumerate().map(move |(column, names)| ((at, column), names)))
        };
        let found: Vec<_> = all().filter(|(_, names)| names.iter().any(|name| same_name(name, title))).collect();
        let message = match found[..] {
            [] if self.0.is_empty() => return Ok(None),
            [(place, _)] => return Ok(Some(place)),
            [] => {
                let titles = || all().map(|(_, [title, _])| title.as_str());
                let listed = || format!("its titles after the key's are {}", titles().collect::<Vec<_>>().join(", "));
                let advice = suggest(title, titles()).map_or_else(listed, |near| format!("did you mean {near}?"));
                format!("the list has no column {title}; {advice}")
            }
            [((first, _), [_, one]), ((second, _), [_, other]), ..] => {
                let [first, second] = [first, second].map(|list| &self.0[list].name);
                format!(".List.{title} may be {one:?} of {first} or {other:?} of {second}; give one another title")
            }
        };
        Err(Error::new(ErrorKind::Query, message))
    }
}

impl List {
    /// The row of each of a model's values that has one.
    #[cfg(not(feature = "sheets"))]
    pub(super) fn rows_of(&self, _: Vec<String>) -> Result<HashMap<String, usize>, Error> {
        Ok(HashMap::default())
    }

    /// The row of each of a model's values that has one, by the rules that find an element by a sheet's key.
    #[cfg(feature = "sheets")]
    pub(super) fn rows_of(&self, values: Vec<String>) -> Result<HashMap<String, usize>, Error> {
        use crate::text::{KeyColumn, Keys};
        let (values, mut rows) = (Keys::new(values), HashMap::default());
        let column = KeyColumn::of(self.keys.iter().map(|(key, _)| key), self.delimiter);
        for (row, (key, _)) in self.keys.iter().enumerate() {
            let Some(value) = values.find(key, column).map_err(|cause| self.fault(row, cause))? else { continue };
            if let Some(earlier) = rows.insert(value.to_owned(), row) {
                return Err(self.repeat(earlier, row));
            }
        }
        Ok(rows)
    }

    fn repeat(&self, earlier: usize, row: usize) -> Error {
        let (key, first) = (self.keys[row].0.text(), &self.keys[earlier].1);
        self.fault(row, format!("the key {key:?} is in {first} already; keep one row for it"))
    }

    fn fault(&self, row: usize, cause: String) -> Error {
        Error::of(ErrorKind::Input, [crate::Diagnostic::error(cause).at(&self.keys[row].1).in_file(&self.name)])
    }
}
