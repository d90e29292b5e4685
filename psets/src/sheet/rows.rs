//! Applying a table that has a row for each property, as a listing in Arrow or Parquet has.

use foldhash::HashSet;
use psets_core::{Data, Scalar, Value};
use psets_ifc::{Element, Model, Property, Units};

use super::merge::OTHER_UNITS;
use crate::change::{Editor, GuidIndex, Reach, Stage, Step};
use crate::query::{Field, FieldValue};
use crate::table::{Cell, Table};
use crate::text::counted;
use crate::{Diagnostics, Error, ErrorKind};

const BOTH: [Units; 2] = [Units::Si, Units::File];

/// Where the table has the columns that matter.
struct PropertyColumns {
    guid: Option<usize>,
    id: Option<usize>,
    set: usize,
    property: usize,
    unit: Option<usize>,
    /// Those of `number`, `boolean` and `text`.
    values: [Option<usize>; 3],
}

/// One row of the table.
struct Wish<'t> {
    set: &'t str,
    property: &'t str,
    unit: Option<&'t str>,
    /// The cells that are not null.
    values: Vec<&'t Cell>,
}

impl Table {
    /// Whether it has the columns that `apply_properties` needs.
    fn has_row_for_each_property(&self) -> bool {
        PropertyColumns::of(self).is_some()
    }
}

impl<'m> Editor<'m> {
    /// Applies the values of a table, such as a data frame, that differ from the model's.
    ///
    /// It has a row for each property, as a listing has, or a column for each field. In the second form a row's elements
    /// are found by `key`, or else by the column `.GlobalId`. Numbers without a unit are in `units`. A value
    /// that the model had before this edit does not undo an earlier step.
    ///
    /// # Errors
    ///
    /// If a row means no element, a value does not fit, or a bare number is the model's own in the other units.
    pub fn apply_table(
        &mut self,
        reach: Reach<'_, 'm>,
        table: &Table,
        key: Option<Field>,
        units: Units,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        if key.is_none() && table.has_row_for_each_property() {
            let original = self.model();
            return self.step(Step::Reshapes, reach, |stage, reach| {
                stage.apply_properties(reach, table, original, units, diagnostics)
            });
        }
        let sheet = super::Sheet::from_table("the frame", table, self.model());
        super::Merge::new(&sheet).within(reach, key).with_units(units).apply(self, diagnostics)
    }
}

impl<'m> Stage<'m> {
    /// Applies a table with the columns `set` and `property`, `guid` or `id`, and some of `number`, `boolean` and `text`.
    /// A number is in its row's `unit`, or else in `units`.
    ///
    /// Only the rows that differ from the model are written, so a value that is inherited and unchanged stays inherited.
    /// A row that has the value of the `original` model does not undo an earlier step.
    ///
    /// # Errors
    ///
    /// If a column is missing, a row means no one element or has several values, or as [`put_value`](Self::put_value).
    fn apply_properties(
        &mut self,
        reach: Reach<'_, 'm>,
        table: &Table,
        original: &Model,
        units: Units,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        let lack = "the table needs the columns set and property, and one of number, boolean and text";
        let columns = PropertyColumns::of(table).ok_or_else(|| Error::new(ErrorKind::Input, lack))?;
        let chosen: Option<HashSet<_>> = if let Reach::Elements(elements) = reach {
            Some(elements.iter().map(|it| it.id()).collect())
        } else {
            None
        };
        let (model, guids, mut kept) = (self.model(), GuidIndex::new(self.model()), 0);
        for (index, row) in table.rows().iter().enumerate() {
            let refusal = |cause: &str| Error::new(ErrorKind::Input, format_args!("row {index} of the frame: {cause}"));
            let element = columns.element(model, &guids, row).map_err(|cause| refusal(&cause))?;
            let wish = columns.wish(row).ok_or_else(|| refusal("it names no set or no property"))?;
            // A file may have two values of one name, and a listing has a row for each.
            let is_met_by = |element: Element<'_>| match &element.properties_named(wish.set, wish.property)[..] {
                [] => wish.values.is_empty(),
                namesakes => namesakes.iter().any(|property| wish.is_met_by(*property, units, &columns)),
            };
            if chosen.as_ref().is_some_and(|ids| !ids.contains(&element.id())) || is_met_by(element) {
                continue;
            }
            let was = original.element_by_id(element.id());
            if was.is_some_and(|was| was.property(wish.set, wish.property).is_some() && is_met_by(was)) {
                kept += 1;
                continue;
            }
            let before = element.property(wish.set, wish.property);
            if before.is_some_and(|before| wish.has_number_of(before)) {
                return Err(refusal(OTHER_UNITS));
            }
            let data = wish.data(before, units).ok_or_else(|| refusal("it has more than one value"))?;
            self.put_value(element, [wish.set, wish.property], &Value::Single(Scalar::untyped(data)), diagnostics)?;
        }
        if kept > 0 {
            let rows = counted(kept, "untouched row");
            diagnostics.warn(format_args!("{rows}: the edit's value is newer than the frame, and is kept"));
        }
        Ok(())
    }
}

impl PropertyColumns {
    /// `None` for a table of another shape.
    fn of(table: &Table) -> Option<Self> {
        let find = |title: &str| table.columns().iter().position(|column| column.title() == title);
        let values = ["number", "boolean", "text"].map(find);
        let (set, property) = (find("set")?, find("property")?);
        values.iter().any(Option::is_some).then(|| Self {
            guid: find("guid"),
            id: find("id"),
            set,
            property,
            unit: find("unit"),
            values,
        })
    }

    fn element<'m>(&self, model: &'m Model, guids: &GuidIndex<'m>, row: &[Cell]) -> Result<Element<'m>, String> {
        let id = self.id.and_then(|column| Some(row[column].as_f64()? as u64));
        let found = match self.guid.and_then(|column| row[column].as_str()) {
            Some(guid) => guids.find(guid, id, "id")?,
            None => id.and_then(|id| model.element_by_id(id)),
        };
        found.ok_or_else(|| "no element has its guid or id".to_owned())
    }

    fn wish<'t>(&self, row: &'t [Cell]) -> Option<Wish<'t>> {
        Some(Wish {
            set: row[self.set].as_str()?,
            property: row[self.property].as_str()?,
            unit: self.unit.and_then(|column| row[column].as_str()),
            values: self
                .values
                .iter()
                .flatten()
                .map(|column| &row[*column])
                .filter(|cell| **cell != Cell::Null)
                .collect(),
        })
    }
}

impl Wish<'_> {
    fn is_met_by(&self, property: Property<'_>, units: Units, columns: &PropertyColumns) -> bool {
        let held = cell(property, units);
        let own_column = if held.as_f64().is_some() { 0 } else { 2 - usize::from(matches!(held, Cell::Boolean(_))) };
        match (&self.values[..], held.as_f64()) {
            // A value that the table has no column for is no wish to clear it.
            ([], _) => held.to_string().is_empty() || columns.values[own_column].is_none(),
            ([_], Some(_)) if self.unit.is_some() => self.has_number_of(property),
            ([given], Some(number)) => given.as_f64() == Some(number),
            ([given], None) => BOTH.iter().any(|units| given.to_string() == cell(property, *units).to_string()),
            _ => false,
        }
    }

    /// Whether it has the property's number, in SI or in the file's unit, and names no other unit.
    fn has_number_of(&self, property: Property<'_>) -> bool {
        let [given] = self.values[..] else { return false };
        let has_unit = |held: &Cell| self.unit.is_none() || self.unit == held.unit();
        let mut held = BOTH.into_iter().map(|units| cell(property, units));
        held.any(|held| held.as_f64().is_some() && held.as_f64() == given.as_f64() && has_unit(&held))
    }

    /// A number that is not in SI goes as text, with its unit.
    fn data(&self, before: Option<Property<'_>>, units: Units) -> Option<Data<'static>> {
        let unit = self.unit.or_else(|| before?.unit(units));
        let is_si = unit.map_or(units == Units::Si, |unit| before.and_then(|it| it.unit(Units::Si)) == Some(unit));
        Some(match self.values[..] {
            [] => Data::Null,
            [Cell::Boolean(truth)] => Data::Boolean(*truth),
            [given] => match given.as_f64() {
                Some(number) if is_si => Data::Real(number),
                Some(number) => Data::Text(Cell::of_number(number, unit).to_string().into()),
                None => Data::Text(given.to_string().into()),
            },
            _ => return None,
        })
    }
}

/// As a listing has the value. One that cannot be read is null.
fn cell(property: Property<'_>, units: Units) -> Cell {
    FieldValue::of_property(property, units).map(|value| Cell::from(&value)).unwrap_or_default()
}
