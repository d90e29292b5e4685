//! The arguments that several calls share: selections, filters, fields and names.

use std::fmt::Display;
use std::str::FromStr;

use psets::query::{Field, PropertyFilter, Selection};
use psets::{Release, Units};
use pyo3::prelude::*;

use crate::error::{Error, Result};

/// `psets._query.Query`.
#[derive(FromPyObject)]
pub(crate) struct Query {
    select: Vec<String>,
    entities: Vec<String>,
    /// An element must pass every test of one group.
    groups: Vec<Vec<String>>,
    sets: Vec<String>,
    properties: Vec<String>,
}

impl Query {
    pub(crate) fn selection(&self) -> Result<Selection> {
        let selection = self.select.iter().fold(Selection::new(), Selection::select);
        let mut selection = self.entities.iter().fold(selection, Selection::entity);
        for (group, tests) in self.groups.iter().enumerate() {
            for (position, test) in tests.iter().enumerate() {
                let begins_group = group > 0 && position == 0;
                selection = if begins_group { selection.or(test.parse()?) } else { selection.and(test.parse()?) };
            }
        }
        Ok(selection)
    }

    pub(crate) fn filter(&self) -> PropertyFilter {
        let filter = self.sets.iter().fold(PropertyFilter::new(), PropertyFilter::set);
        self.properties.iter().fold(filter, PropertyFilter::property)
    }
}

/// The field of two exact names, in the syntax that every call takes.
#[pyfunction]
pub(crate) fn property_field(set: &str, property: &str) -> String {
    Field::property(set, property).to_string()
}

pub(crate) fn parse<T: FromStr<Err: Display>>(name: &str) -> Result<T> {
    name.parse().map_err(Error::query)
}

pub(crate) fn parse_all<T: FromStr<Err: Display>>(names: &[String]) -> Result<Vec<T>> {
    names.iter().map(|name| parse(name)).collect()
}

pub(crate) fn release(name: &str) -> Result<Release> {
    Release::try_from(name.to_owned()).map_err(Error::query)
}

pub(crate) fn units(name: &str) -> Result<Units> {
    match name {
        "si" => Ok(Units::Si),
        "file" => Ok(Units::File),
        _ => Err(Error::query(format_args!("the units are \"si\" or \"file\", not {name:?}"))),
    }
}

pub(crate) fn unknown_format(format: &str, known: &str) -> Error {
    Error::query(format_args!("{format:?} is not one of the formats {known}"))
}
