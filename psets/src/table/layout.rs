//! Which table is wanted, and the job that gathers it from one model after another.

use psets_ifc::{Element, Model, Units};
use rayon::prelude::*;

use super::groups::{self, Groups};
use super::inventory::Inventory;
use super::schedule::Schedule;
use super::{Column, ColumnType, Table};
use crate::query::{Field, FieldValue, Presence, Search, Selection, Target, as_warnings};
use crate::{Diagnostics, Error, ErrorKind};

/// The columns, groups and sums of a table.
///
/// | it has | the table has |
/// |---|---|
/// | columns | a row for each element; sums are further columns, with their totals |
/// | groups or sums, and no columns | a row for each group, with its `count` and its sums |
/// | nothing | a row for each property: its `set`, `property`, `kind`, `measure`, `unit`, `count` and `filled` |
#[derive(Clone, Debug)]
pub struct Layout {
    pub(super) columns: Vec<Field>,
    pub(super) groups: Vec<Field>,
    pub(super) sums: Vec<Field>,
    pub(super) units: Units,
}

impl Default for Layout {
    fn default() -> Self {
        Self { columns: Vec::new(), groups: Vec::new(), sums: Vec::new(), units: Units::Si }
    }
}

impl Layout {
    /// The inventory of sets and properties, until a field is added.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a column, whose title is the field as it was typed.
    pub fn column(mut self, field: Field) -> Self {
        add(&mut self.columns, field);
        self
    }

    /// Makes a group of the elements that agree in this field, and in the others that are grouped by.
    ///
    /// Grouping by `.Material` splits volumes and masses by the layers' thickness or the constituents' fraction. Where
    /// no share is known, or a field has several values, the element goes into one group, which is named by its values
    /// joined with `; `.
    pub fn group_by(mut self, field: Field) -> Self {
        add(&mut self.groups, field);
        self
    }

    /// Adds up this field.
    ///
    /// Nothing is counted twice: types are left out if occurrences are selected too, and a part's value is left out if
    /// its whole's is counted. If elements lack the value, a note and a column `missing FIELD` say how many.
    pub fn sum(mut self, field: Field) -> Self {
        add(&mut self.sums, field);
        self
    }

    /// Gives numbers in these units, and not in SI.
    pub fn with_units(self, units: Units) -> Self {
        Self { units, ..self }
    }

    /// The table of one model's selected elements.
    ///
    /// # Errors
    ///
    /// As [`Tabulator`]'s functions.
    pub fn table(&self, model: &Model, selection: &Selection, diagnostics: &mut Diagnostics) -> Result<Table, Error> {
        let mut tabulator = Tabulator::new(self, selection)?;
        tabulator.add(model, diagnostics)?;
        tabulator.finish(diagnostics)
    }

    fn fields(&self) -> impl Iterator<Item = &Field> {
        self.columns.iter().chain(&self.groups).chain(&self.sums)
    }
}

fn add(fields: &mut Vec<Field>, field: Field) {
    if fields.iter().all(|known| known.as_str() != field.as_str()) {
        fields.push(field);
    }
}

/// Gathers one table from several models. It keeps the table's rows, and nothing of a model that it has seen.
pub struct Tabulator<'q> {
    layout: &'q Layout,
    search: Search<'q>,
    /// One for each of the layout's fields.
    presences: Vec<Presence>,
    body: Body<'q>,
}

enum Body<'q> {
    Inventory(Inventory),
    Schedule(Schedule<'q>),
    Groups(Groups<'q>),
}

impl<'q> Tabulator<'q> {
    /// Begins a table of the selection's elements.
    ///
    /// # Errors
    ///
    /// If the layout has both columns and groups, or two of its columns would have one title.
    pub fn new(layout: &'q Layout, selection: &'q Selection) -> Result<Self, Error> {
        let body = match (&layout.columns[..], &layout.groups[..], &layout.sums[..]) {
            ([], [], []) => Body::Inventory(Inventory::default()),
            ([], _, _) => {
                let mut titles: Vec<_> = layout.fields().map(Field::as_str).chain([groups::COUNT]).collect();
                titles.sort_unstable();
                if let Some([title, _]) = titles.windows(2).find(|pair| pair[0] == pair[1]) {
                    let message =
                        format!("two columns would be called {title}; write the field in another letter case");
                    return Err(Error::new(ErrorKind::Query, message));
                }
                Body::Groups(Groups::new(layout))
            }
            (_, [], _) => Body::Schedule(Schedule::new(layout)),
            ([column, ..], _, _) => {
                let message = format!("a group has no single {column}; group by it or sum it, in place of a column");
                return Err(Error::new(ErrorKind::Query, message));
            }
        };
        let presences = layout.fields().map(|_| Presence::default()).collect();
        Ok(Self { layout, search: selection.search(), presences, body })
    }

    /// Adds the selected elements of a model. A value that cannot be read is null, with a warning.
    ///
    /// # Errors
    ///
    /// As [`Search::elements`], and if a sum meets text, or numbers of different dimensions or currencies. That error
    /// names two of the elements.
    pub fn add(&mut self, model: &Model, diagnostics: &mut Diagnostics) -> Result<(), Error> {
        let elements = self.search.elements(model, diagnostics)?;
        for (presence, field) in self.presences.iter_mut().zip(self.layout.fields()) {
            let reader = field.reader(model);
            reader.warn_of_relations(diagnostics);
            presence.survey(&reader, &elements);
        }
        let batch = Elements { model, elements, units: self.layout.units };
        match &mut self.body {
            Body::Inventory(inventory) => inventory.add(&batch, diagnostics),
            Body::Schedule(schedule) => schedule.add(&batch, diagnostics)?,
            Body::Groups(groups) => groups.add(batch, diagnostics)?,
        }
        Ok(())
    }

    /// The table.
    ///
    /// # Errors
    ///
    /// As [`Search::finish`]; if no model has a field and its name seems to be misspelt, with a suggestion; and if a sum
    /// is of text or is too large.
    pub fn finish(self, diagnostics: &mut Diagnostics) -> Result<Table, Error> {
        self.search.finish(diagnostics)?;
        for (field, presence) in self.layout.fields().zip(&self.presences) {
            presence.refuse_slip(field)?;
            presence.absence().into_iter().for_each(|absence| diagnostics.warn(absence.message(field)));
        }
        let table = match self.body {
            Body::Inventory(inventory) => inventory.finish(),
            Body::Schedule(schedule) => schedule.finish(diagnostics)?,
            Body::Groups(groups) => groups.finish(diagnostics)?,
        };
        for column in table.columns() {
            if let Some([first, second]) = column.mixed_units() {
                diagnostics
                    .warn(format_args!("the numbers of {} differ in their units: {first}, {second}", column.title()));
            }
        }
        Ok(table)
    }
}

/// The selected elements of one model.
pub(super) struct Elements<'m> {
    pub(super) model: &'m Model,
    pub(super) elements: Vec<Element<'m>>,
    pub(super) units: Units,
}

impl<'m> Elements<'m> {
    /// The field's value on each element, read on all cores. One that cannot be read is missing, with a warning.
    pub(super) fn values(&self, field: &Field, diagnostics: &mut Diagnostics) -> Vec<FieldValue<'m>> {
        let reader = field.reader(self.model);
        let values: Vec<_> = self.elements.par_iter().map(|element| reader.read_in(*element, self.units)).collect();
        let or_missing = |value: Result<_, Error>| {
            value.inspect_err(|error| diagnostics.extend(as_warnings(error))).unwrap_or_default()
        };
        values.into_iter().map(or_missing).collect()
    }
}

/// The column of a field, with the type that it is known to have before any value is read.
pub(super) fn column_of(field: &Field) -> Column {
    let declared = match field.target() {
        Target::Id => ColumnType::Integer,
        Target::Material | Target::Classification(_) | Target::Group | Target::System | Target::Zone => {
            ColumnType::Texts
        }
        _ => ColumnType::Text,
    };
    Column::new(field.as_str(), declared)
}
