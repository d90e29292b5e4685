//! Text to a value, by the type that the value is to have.

mod adopt;
mod number;

use std::borrow::Cow;

use psets_core::measure::{DataType, Duration, Representation};
use psets_core::text::{DecimalMark, parse_truth, split_number};
use psets_core::{
    BoundedValue, Column, Data, Interpolation, Kind, PropertyDefinition, ReferenceValue, Release, Scalar, TableValue,
    Value,
};
use psets_ifc::{Element, Property, Units};

#[cfg(feature = "sheets")]
pub(crate) use self::number::in_unit;
use super::syntax;

/// The kind and the data types that a text is to be read as.
#[derive(Clone)]
pub(crate) struct ValueType<'m> {
    /// Its project's units say what a symbol or a bare number means.
    element: Element<'m>,
    kind: Kind,
    /// One, but for a table. Each with its name in an attached table.
    columns: Vec<(DataType, Option<String>)>,
    difference: bool,
    /// The property whose own units go before the project's.
    replaced: Option<Property<'m>>,
}

/// How numbers are written.
#[derive(Clone, Copy, Default)]
pub(crate) struct NumberStyle<'a> {
    /// The unit of bare numbers, as a title names it.
    pub(crate) unit: Option<&'a str>,
    /// The units of bare numbers, as a program names them. Without either, a bare number must have only one reading.
    pub(crate) units: Option<Units>,
    /// Whether the model's units say nothing of a bare number, as of one that a map takes from a text.
    pub(crate) needs_unit: bool,
    pub(crate) decimal: DecimalMark,
}

impl<'m> ValueType<'m> {
    pub(crate) fn single(element: Element<'m>, measure: DataType) -> Self {
        Self { element, kind: Kind::Single, columns: vec![(measure, None)], difference: false, replaced: None }
    }

    /// A definition's, else that of the property that is replaced; `None` if neither gives a type.
    pub(crate) fn new(
        element: Element<'m>,
        definition: Option<&PropertyDefinition>,
        replaced: Option<Property<'m>>,
    ) -> Option<Self> {
        let Some(definition) = definition.filter(|it| !it.measures().contains(&DataType::AnyValue)) else {
            let kind = definition.map(PropertyDefinition::kind);
            let own = replaced.and_then(|replaced| Self::of(element, replaced));
            let any = || kind.filter(|kind| *kind != Kind::Single).map(|kind| Self::untyped(element, kind));
            return own.filter(|own| kind.is_none_or(|kind| kind == own.kind)).or_else(any);
        };
        let columns = match definition.columns().len() {
            0 => definition.measures().iter().map(|measure| (*measure, None)).collect(),
            _ => definition.columns().map(|(name, measure)| (measure, Some(name.to_owned()))).collect(),
        };
        Some(Self { element, kind: definition.kind(), columns, difference: definition.is_difference(), replaced })
    }

    fn untyped(element: Element<'m>, kind: Kind) -> Self {
        let columns = if kind == Kind::Table { vec![(DataType::Real, None); 2] } else { vec![(DataType::Label, None)] };
        Self { kind, columns, ..Self::single(element, DataType::Label) }
    }

    fn of(element: Element<'m>, replaced: Property<'m>) -> Option<Self> {
        let value = replaced.value_in(Units::File).ok();
        let columns: Option<Vec<_>> = match &value {
            Some(Value::Table(table)) => {
                let typed =
                    |it: &Column<'_>| Some((it.values().iter().find_map(data_type)?, it.name().map(str::to_owned)));
                table.columns().iter().map(typed).collect()
            }
            _ => value.iter().flat_map(Value::scalars).find_map(data_type).map(|measure| vec![(measure, None)]),
        };
        let value_type = match (replaced.kind(), columns) {
            (Kind::Single | Kind::Quantity, None) => return None,
            (kind, None) => Self::untyped(element, kind),
            (kind, Some(columns)) => Self { columns, ..Self::untyped(element, kind) },
        };
        Some(Self { replaced: Some(replaced), ..value_type })
    }

    /// The same type, with the project's units and not those of the replaced property.
    pub(crate) fn detached(self) -> Self {
        Self { replaced: self.replaced.filter(|_| self.measure().is_some_and(|it| it.si_unit().is_none())), ..self }
    }

    /// The same type for a value of this element.
    pub(crate) fn on(self, element: Element<'m>) -> Self {
        Self { element, ..self }
    }

    /// The same kind with another data type; in a table, for the last column.
    pub(crate) fn retyped(mut self, measure: DataType) -> Self {
        if let Some(column) = self.columns.last_mut().filter(|column| column.0 != measure) {
            (column.0, self.replaced) = (measure, None);
        }
        self
    }

    pub(crate) fn kind(&self) -> Kind {
        self.kind
    }

    /// The data type of the values; in a table, of the last column's.
    pub(crate) fn measure(&self) -> Option<DataType> {
        self.columns.last().map(|column| column.0)
    }

    /// Whether it is one text, which is taken as it is.
    pub(crate) fn is_text(&self) -> bool {
        self.kind == Kind::Single && self.measure().is_some_and(|it| it.representation() == Representation::Text)
    }

    /// The value in SI.
    pub(crate) fn parse(&self, text: &str, style: NumberStyle<'_>) -> Result<Value<'static>, String> {
        let items = || syntax::split(text.trim_end().trim_end_matches(';'), ";");
        Ok(match self.kind {
            Kind::Single if self.is_text() => Value::Single(self.scalar(text, 0, style)?),
            Kind::Single => Value::Single(self.scalar(text.trim(), 0, style)?),
            Kind::Quantity => Value::Quantity(self.scalar(text.trim(), 0, style)?),
            Kind::Enumerated => Value::Enumerated(Some(self.column(&items(), 0, style)?)),
            Kind::List => Value::List(Some(self.column(&items(), 0, style)?)),
            Kind::Bounded => self.bounded(text, style)?,
            Kind::Table => self.table(&items(), NumberStyle { unit: None, ..style })?,
            Kind::Reference => self.reference(text.trim())?,
            kind => return Err(format!("a property of kind {kind} cannot be given as text")),
        })
    }

    fn bounded(&self, text: &str, style: NumberStyle<'_>) -> Result<Value<'static>, String> {
        let (range, set_point) = match syntax::split(text, "@")[..] {
            [range] => (syntax::split(range, ".."), ""),
            [range, set_point] if range.trim().is_empty() => (vec!["", ""], set_point),
            [range, set_point] => (syntax::split(range, ".."), set_point),
            _ => (Vec::new(), ""),
        };
        let [lower, upper] = range[..] else {
            return Err(format!("{text:?} is not a range; write LOWER .. UPPER @ SET POINT, or some of the three"));
        };
        let mut scalars = self.column(&[lower, upper, set_point], 0, style)?.into_iter();
        let [lower, upper, set_point] = [(); 3].map(|()| scalars.next().unwrap_or_default());
        Ok(Value::Bounded(Box::new(BoundedValue::new(lower, upper, set_point))))
    }

    fn table(&self, rows: &[&str], style: NumberStyle<'_>) -> Result<Value<'static>, String> {
        let rows: Vec<_> = rows.iter().map(|row| syntax::split(row, ":")).collect();
        if let Some(row) = rows.iter().find(|row| row.len() != self.columns.len()) {
            let (row, count) = (row.join(":"), self.columns.len());
            return Err(format!("{row:?} is not a row of {count} values; write a table as 63: 20; 125: 31"));
        }
        let cells = |index: usize| self.column(&rows.iter().map(|row| row[index]).collect::<Vec<_>>(), index, style);
        self.table_of(cells, None)
    }

    /// The table of each column's cells. Without an interpolation, it keeps that of the table that it replaces.
    fn table_of(
        &self,
        cells: impl Fn(usize) -> Result<Vec<Scalar<'static>>, String>,
        interpolation: Option<Interpolation>,
    ) -> Result<Value<'static>, String> {
        let before = self
            .replaced
            .and_then(|replaced| if let Ok(Value::Table(it)) = replaced.value() { Some(it) } else { None });
        let table = match &self.columns[..] {
            [(_, None), (_, None)] if before.as_ref().is_none_or(|it| !it.is_attached()) => {
                TableValue::new(cells(0)?, cells(1)?)
            }
            columns => {
                let named = columns.iter().enumerate();
                let named =
                    named.map(|(index, (_, name))| Ok(Column::new(name.clone().map(Cow::Owned), cells(index)?)));
                TableValue::attached(named.collect::<Result<_, String>>()?)
            }
        };
        Ok(Value::Table(Box::new(table.with_interpolation(interpolation.or(before.and_then(|it| it.interpolation()))))))
    }

    fn reference(&self, text: &str) -> Result<Value<'static>, String> {
        // IFC2X3 keeps a date in a record of its own, which the edit adds.
        let date = Data::Text(text.to_owned().into());
        let mut date_types = [DataType::Date, DataType::DateTime, DataType::TimeOfDay].into_iter();
        if self.element.model().release() == Release::Ifc2x3
            && let Some(data_type) = date_types.find(|data_type| data_type.validate(&date).is_ok())
        {
            return Ok(Value::Single(Scalar::new(data_type, date)));
        }
        let (id, name) = text.split_once(' ').map_or((text, None), |(id, name)| (id, Some(name.to_owned().into())));
        let id = id.strip_prefix('#').and_then(|digits| digits.parse().ok());
        let id = id.ok_or_else(|| format!("{text:?} is not a reference; write a record's id, such as #23"))?;
        let target =
            self.element.model().instance(id).ok_or_else(|| format!("the model has no record #{id} to refer to"))?;
        Ok(Value::Reference(Some(Box::new(ReferenceValue::new(target.entity_name().into_owned(), id, name)))))
    }

    /// Parts of a value that share a unit, which need only be given once: `18 .. 24 °C`. A blank part is null.
    fn column(&self, parts: &[&str], column: usize, style: NumberStyle<'_>) -> Result<Vec<Scalar<'static>>, String> {
        let given = parts.iter().map(|part| split_number(part).1).rfind(|unit| !unit.is_empty());
        let style = NumberStyle { unit: given.or(style.unit), ..style };
        let one = |part: &&str| match part.trim() {
            "" => Ok(Scalar::NULL),
            part => self.scalar(&syntax::unquote(part), column, style),
        };
        parts.iter().map(one).collect()
    }

    fn scalar(&self, text: &str, column: usize, style: NumberStyle<'_>) -> Result<Scalar<'static>, String> {
        let measure = self.columns.get(column).ok_or("the property has no data type")?.0;
        let data = match measure.representation() {
            Representation::Logical if text.eq_ignore_ascii_case("unknown") => Data::Unknown,
            Representation::Boolean | Representation::Logical => {
                Data::Boolean(parse_truth(text).ok_or_else(|| format!("{text:?} is not TRUE or FALSE"))?)
            }
            Representation::Reals | Representation::Integers => {
                self.require_si(style)?;
                Data::Numbers(serde_json::from_str(text).map_err(|_| format!("{text:?} is not numbers, as in [1, 2]"))?)
            }
            _ if measure.is_number() => return self.number(text, measure, column, style),
            _ if measure == DataType::Duration
                && let Ok(period) = text.parse::<Duration>() =>
            {
                Data::Text(period.to_string().into())
            }
            _ => Data::Text(text.to_owned().into()),
        };
        Ok(Scalar::new(measure, data))
    }
}

/// A scalar's type, or for one that the file wrote without, the plainest that holds it.
fn data_type(scalar: &Scalar<'_>) -> Option<DataType> {
    scalar.data_type().or(match scalar.data() {
        Data::Real(_) => Some(DataType::Real),
        Data::Integer(_) => Some(DataType::Integer),
        Data::Boolean(_) => Some(DataType::Boolean),
        Data::Text(_) => Some(DataType::Label),
        _ => None,
    })
}
