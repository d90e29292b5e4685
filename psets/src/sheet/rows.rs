//! Applying a table that has a row for each property, as a listing in Arrow or Parquet has.

use foldhash::HashSet;
use psets_core::{Data, Scalar, Value};
use psets_ifc::{Element, Model, Units};

use crate::change::{Editor, GuidIndex, Reach, Stage, Step};
use crate::query::{Field, Listing, PropertyFilter, Row, Selection};
use crate::table::{Cell, Table};
use crate::{Diagnostics, Error, ErrorKind};

/// Where the table has the columns that matter.
struct PropertyColumns {
    guid: Option<usize>,
    id: Option<usize>,
    set: usize,
    property: usize,
    unit: Option<usize>,
    /// Those of `number`, `boolean` and `text`.
    values: Vec<usize>,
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
    /// are found by `key`, or else by the column `.GlobalId`. Numbers without a unit are in `units`.
    ///
    /// # Errors
    ///
    /// If a row means no element, or a value does not fit.
    pub fn apply_table(
        &mut self,
        reach: Reach<'_, 'm>,
        table: &Table,
        key: Option<Field>,
        units: Units,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        if key.is_none() && table.has_row_for_each_property() {
            return self
                .step(Step::Reshapes, reach, |stage, reach| stage.apply_properties(reach, table, units, diagnostics));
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
    ///
    /// # Errors
    ///
    /// If a column is missing, a row means no one element or has several values, or as [`put_value`](Self::put_value).
    fn apply_properties(
        &mut self,
        reach: Reach<'_, 'm>,
        table: &Table,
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
        let (model, guids, unheard) = (self.model(), GuidIndex::new(self.model()), &mut Diagnostics::new());
        let listing = Listing::new(model, &Selection::new(), &PropertyFilter::new(), unheard)?.with_units(units);
        let (mut holder, mut present) = (None, Vec::new());
        for (index, row) in table.rows().iter().enumerate() {
            let refusal = |cause: &str| Error::new(ErrorKind::Input, format_args!("row {index} of the frame: {cause}"));
            let element = columns.element(model, &guids, row).map_err(|cause| refusal(&cause))?;
            let wish = columns.wish(row).ok_or_else(|| refusal("it names no set or no property"))?;
            if holder.replace(element) != Some(element) {
                present = listing.rows(element, unheard);
            }
            let before = present.iter().find(|row| row.set() == Some(wish.set) && row.name() == wish.property);
            if chosen.as_ref().is_none_or(|ids| ids.contains(&element.id())) && !wish.is_met_by(before) {
                let data = wish.data(before, units).ok_or_else(|| refusal("it has more than one value"))?;
                self.put_value(element, [wish.set, wish.property], &Value::Single(Scalar::untyped(data)), diagnostics)?;
            }
        }
        Ok(())
    }
}

impl PropertyColumns {
    /// `None` for a table of another shape.
    fn of(table: &Table) -> Option<Self> {
        let find = |title: &str| table.columns().iter().position(|column| column.title() == title);
        let values: Vec<_> = ["number", "boolean", "text"].into_iter().filter_map(find).collect();
        let (set, property) = (find("set")?, find("property")?);
        (!values.is_empty()).then(|| Self {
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
            values: self.values.iter().map(|column| &row[*column]).filter(|cell| **cell != Cell::Null).collect(),
        })
    }
}

impl Wish<'_> {
    fn has_unit_of(&self, before: Option<&Row<'_, '_>>) -> bool {
        self.unit.is_none() || self.unit == before.and_then(|row| row.value().unit())
    }

    fn is_met_by(&self, before: Option<&Row<'_, '_>>) -> bool {
        let held = before.map(|row| Cell::from(row.value())).unwrap_or_default();
        match (&self.values[..], held.as_f64()) {
            ([], _) => held == Cell::Null || held.to_string().is_empty(),
            ([given], Some(number)) => given.as_f64() == Some(number) && self.has_unit_of(before),
            ([given], None) => given.to_string() == held.to_string(),
            _ => false,
        }
    }

    /// A number that is not in SI goes as text, with its unit.
    fn data(&self, before: Option<&Row<'_, '_>>, units: Units) -> Option<Data<'static>> {
        let is_si = units == Units::Si && self.has_unit_of(before);
        Some(match self.values[..] {
            [] => Data::Null,
            [Cell::Boolean(truth)] => Data::Boolean(*truth),
            [given] => match given.as_f64() {
                Some(number) if is_si => Data::Real(number),
                Some(number) => Data::Text(format!("{number} {}", self.unit.unwrap_or_default()).into()),
                None => Data::Text(given.to_string().into()),
            },
            _ => return None,
        })
    }
}
