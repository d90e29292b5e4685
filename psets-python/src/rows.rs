//! Applying a frame that has a row for each property, as `properties()` makes it.

use psets::query::{Field, Listing, PropertyFilter, Row, Selection};
use psets::table::{Cell, Table};
use psets::{Data, Diagnostics, Editor, Element, Scalar, Units, Value};

use crate::error::{Error, Result};

/// Where the frame has the columns that matter.
pub(crate) struct PropertyColumns {
    guid: Option<usize>,
    id: Option<usize>,
    set: usize,
    property: usize,
    unit: Option<usize>,
    /// Those of `number`, `boolean` and `text`.
    values: Vec<usize>,
}

/// One row of the frame.
struct Wish<'t> {
    set: &'t str,
    property: &'t str,
    unit: Option<&'t str>,
    /// The cells that are not null.
    values: Vec<&'t Cell>,
}

impl PropertyColumns {
    /// `None` for a frame of another shape.
    pub(crate) fn of(table: &Table) -> Option<Self> {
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

    /// Writes the rows that differ from the model, so that a value which is inherited and unchanged stays inherited.
    pub(crate) fn apply<'m>(
        &self,
        table: &Table,
        editor: &mut Editor<'m>,
        is_chosen: impl Fn(Element<'m>) -> bool,
        units: Units,
        diagnostics: &mut Diagnostics,
    ) -> Result<()> {
        let (model, unheard) = (editor.model(), &mut Diagnostics::new());
        let listing = Listing::new(model, &Selection::new(), &PropertyFilter::new(), unheard)?.with_units(units);
        let (mut holder, mut present) = (None, Vec::new());
        for (index, row) in table.rows().iter().enumerate() {
            let refusal = |cause: &str| Error::input(format_args!("row {index} of the frame: {cause}"));
            let element = self.element(model, row).ok_or_else(|| refusal("no element has its guid or id"))?;
            let wish = self.wish(row).ok_or_else(|| refusal("it names no set or no property"))?;
            if holder.replace(element) != Some(element) {
                present = listing.rows(element, unheard);
            }
            let before = present.iter().find(|row| row.set() == Some(wish.set) && row.name() == wish.property);
            if is_chosen(element) && !wish.is_met_by(before) {
                let data = wish.data(before, units).ok_or_else(|| refusal("it has more than one value"))?;
                let (field, value) = (Field::property(wish.set, wish.property), Value::Single(Scalar::untyped(data)));
                editor.put_value(&[element], &field, &value, None, diagnostics)?;
            }
        }
        Ok(())
    }

    /// The id tells apart elements that share a GlobalId, and the GlobalId finds one whose id has changed.
    fn element<'m>(&self, model: &'m psets::Model, row: &[Cell]) -> Option<Element<'m>> {
        let by_id = self.id.and_then(|column| model.element_by_id(row[column].as_f64()? as u64));
        match self.guid.and_then(|column| row[column].as_str()) {
            Some(guid) => by_id.filter(|element| element.guid() == guid).or_else(|| model.element(guid)),
            None => by_id,
        }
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
