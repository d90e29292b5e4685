//! From the record of a property, or from an attribute, to its value.

use std::borrow::Cow;

use psets_core::entity::{Entity, IfcPropertyEnumeration, IfcTableColumn, IfcTableRow};
use psets_core::measure::{Conversion, DataType, Representation};
use psets_core::{
    BoundedValue, Column, Data, Kind, PropertyDefinition, ReferenceValue, Scalar, SetValue, TableValue, Value,
};

use crate::load::Unexpandable;
use crate::record::Record;
use crate::schema::{self, Attribute, Content, Form, Role};
use crate::step::{Number, Token, text};
use crate::units::{ProjectUnits, Sort};
use crate::{AttributeValue, Error, ErrorKind, Model, Property, Unit, Units, limits};

/// A number as its type means it: `IFCLENGTHMEASURE(300)` is a real.
#[inline]
pub(crate) fn number(number: Number, data_type: Option<DataType>) -> Data<'static> {
    match number {
        Number::Integer(integer) if data_type.is_none_or(|it| it.representation() != Representation::Real) => {
            Data::Integer(integer)
        }
        _ => Data::Real(number.real()),
    }
}

/// Reads one property, and notes what it meets on the way.
pub(crate) struct Reader<'m> {
    model: &'m Model,
    project: &'m ProjectUnits,
    units: Units,
    values: usize,
    text_bytes: usize,
    /// The data type and the unit of the first number in each column. All but tables have one column.
    pub(crate) columns: Vec<Option<(Option<DataType>, Option<&'m Unit>)>>,
    /// A bit for each column whose unit is its own, and not the project's.
    pub(crate) own_units: u64,
    /// Whether a unit had an offset, which is wrong if the property turns out to be a difference.
    pub(crate) met_offset: bool,
    /// A unit that is not one of its number's measure, so that the number is not in that measure's SI unit.
    pub(crate) foreign_unit: Option<&'m Unit>,
}

/// Where a scalar stands.
#[derive(Clone, Copy)]
struct Place<'m> {
    record: Record<'m>,
    /// The attribute that gives the scalar its own unit, and the record that has that attribute.
    unit: (Record<'m>, Token<'m>),
    column: usize,
    /// The type of a value that does not state one.
    implied: Option<DataType>,
    difference: bool,
}

impl<'m> Place<'m> {
    fn of(record: Record<'m>) -> Self {
        Self { record, unit: (record, Token::Null), column: 0, implied: None, difference: false }
    }

    fn with_unit(self, unit: Token<'m>) -> Self {
        Self { unit: (self.record, unit), ..self }
    }

    #[cold]
    fn unreadable(self) -> Error {
        self.record.unreadable(format_args!("no value can be read from {}", self.record.excerpt()))
    }
}

impl<'m> Reader<'m> {
    pub(crate) fn new(model: &'m Model, project: &'m ProjectUnits, units: Units) -> Self {
        Self {
            model,
            project,
            units,
            values: 0,
            text_bytes: 0,
            columns: Vec::new(),
            own_units: 0,
            met_offset: false,
            foreign_unit: None,
        }
    }

    /// The value. `definition` says which temperatures are differences.
    pub(crate) fn read(
        &mut self,
        property: Property<'m>,
        definition: Option<&PropertyDefinition>,
    ) -> Result<Value<'m>, Error> {
        let record = property.record();
        let difference = definition.is_some_and(PropertyDefinition::is_difference);
        let place = Place { difference, ..Place::of(record) };
        let form = match (property.set_attribute(), record.class().role) {
            (Some(attribute), _) => return self.set_attribute(place, attribute),
            (None, Role::Property(form)) => form,
            _ => return Err(place.unreadable()),
        };
        let (count, length) = record.parse(|parser| {
            let count =
                std::iter::from_fn(|| parser.next().transpose()).try_fold(0, |count, it| it.map(|_| count + 1))?;
            Ok((count, parser.span().end - record.start()))
        })?;
        self.spend(record, 1, length)?;
        // With only a name and a description, the record has been cut short.
        if count <= 2 {
            return Err(place.unreadable());
        }
        Ok(match form {
            Form::Single => {
                let [value, unit] = record.all_named(["NominalValue", "Unit"])?;
                Value::Single(self.scalar(place.with_unit(unit), value)?)
            }
            Form::Quantity(implied) => Value::Quantity(self.quantity(Place { implied: Some(implied), ..place })?),
            Form::List => {
                let [values, unit] = record.all_named(["ListValues", "Unit"])?;
                Value::List(self.list(place.with_unit(unit), values)?)
            }
            Form::Enumerated => Value::Enumerated(self.enumerated(place)?),
            Form::Bounded => {
                let [unit, bounds @ ..] =
                    record.all_named(["Unit", "LowerBoundValue", "UpperBoundValue", "SetPointValue"])?;
                let [lower, upper, set_point] = bounds.map(|bound| self.scalar(place.with_unit(unit), bound));
                Value::Bounded(Box::new(BoundedValue::new(lower?, upper?, set_point?)))
            }
            Form::Table => Value::Table(Box::new(self.table(place)?)),
            // IFC2X3 has no data types for dates, and refers to a record instead.
            Form::Reference => {
                match property.date().filter(|_| definition.is_none_or(|it| it.kind() == Kind::Single)) {
                    Some(date) => Value::Single(date),
                    None => self.reference(record, record.named("PropertyReference")?)?,
                }
            }
            Form::Complex(_) => {
                let [usage, discrimination] = record.all_named(["UsageName", "Discrimination"])?;
                self.complex(property, usage.text().or(discrimination.text()).unwrap_or_default(), definition)?
            }
        })
    }

    fn quantity(&mut self, place: Place<'m>) -> Result<Scalar<'m>, Error> {
        let record = place.record;
        // Each sort of quantity has its own name for the value: `LengthValue`, `AreaValue` and so on.
        let value =
            record.class().all.iter().find(|it| it.name().ends_with("Value")).ok_or_else(|| place.unreadable())?;
        // A number after the value is the rest of one that has a decimal comma.
        if matches!(record.attribute(value.position + 1)?, Token::Number(_)) {
            return Err(place.unreadable());
        }
        let [unit, value] = record.all_named(["Unit", value.name()])?;
        self.scalar(place.with_unit(unit), value)
    }

    fn enumerated(&mut self, place: Place<'m>) -> Result<Option<Vec<Scalar<'m>>>, Error> {
        let [values, enumeration] = place.record.all_named(["EnumerationValues", "EnumerationReference"])?;
        if enumeration.is_null() {
            return self.list(place, values);
        }
        let enumeration =
            place.record.follow(enumeration, "an enumeration", |it| it.is_a(IfcPropertyEnumeration::TYPE))?;
        self.list(Place { unit: (enumeration, enumeration.named("Unit")?), ..place }, values)
    }

    fn table(&mut self, place: Place<'m>) -> Result<TableValue<'m>, Error> {
        let names = ["DefiningValues", "DefiningUnit", "DefinedValues", "DefinedUnit", "CurveInterpolation"];
        let [defining, defining_unit, defined, defined_unit, interpolation] = place.record.all_named(names)?;
        let defining = self.list(place.with_unit(defining_unit), defining)?;
        let defined = self.list(Place { column: 1, ..place.with_unit(defined_unit) }, defined)?;
        let table = match (self.model.graph.tables.get(&place.record.slot), defining, defined) {
            (Some(table), None, None) => self.attached(place, self.model.records.at(table.clone()?))?,
            (_, defining, defined) => TableValue::new(defining.unwrap_or_default(), defined.unwrap_or_default()),
        };
        let interpolation =
            interpolation.item().map(|item| item.parse().map_err(|_| place.unreadable())).transpose()?;
        Ok(table.with_interpolation(interpolation))
    }

    /// What a token holds as an attribute of any record, or as an item of that attribute.
    pub(crate) fn attribute_value(
        &mut self,
        record: Record<'m>,
        attribute: &Attribute,
        token: Token<'m>,
    ) -> Result<AttributeValue<'m>, Error> {
        let place = Place { implied: attribute.data_type(), ..Place::of(record) };
        let is_one_value = attribute.is_list() && attribute.is_simple();
        let items = match token {
            Token::Null => return Ok(AttributeValue::Null),
            Token::Reference(id) => return Ok(AttributeValue::Reference(id)),
            Token::Enumeration(_) if attribute.content() == Content::Item => {
                return token.item().map(AttributeValue::Item).ok_or_else(|| place.unreadable());
            }
            Token::List(list) if !is_one_value && (attribute.is_list() || attribute.content() == Content::Select) => {
                list
            }
            // A list that states its type, such as an `IfcPropertySetDefinitionSet`.
            Token::Typed(typed) if schema::data_type(&typed.keyword()).is_none() => match untype(token) {
                Some((_, Token::List(list))) => list,
                _ => return self.scalar(place, token).map(AttributeValue::Simple),
            },
            _ => return self.scalar(place, token).map(AttributeValue::Simple),
        };
        let item = |token| self.spend(record, 1, 0).and_then(|()| self.attribute_value(record, attribute, token));
        items.items().map(item).collect::<Result<_, _>>().map(AttributeValue::List)
    }

    fn spend(&mut self, record: Record<'_>, values: usize, text_bytes: usize) -> Result<(), Error> {
        (self.values, self.text_bytes) = (self.values + values, self.text_bytes + text_bytes);
        if self.values > limits::VALUES || self.text_bytes > limits::RECORD_BYTES {
            Err(too_large(record))
        } else {
            Ok(())
        }
    }

    fn complex(
        &mut self,
        whole: Property<'m>,
        usage: Cow<'m, str>,
        definition: Option<&PropertyDefinition>,
    ) -> Result<Value<'m>, Error> {
        let record = whole.record();
        match self.model.graph.unexpandable.get(&record.slot) {
            Some(Unexpandable::Large) => return Err(too_large(record)),
            Some(Unexpandable::CyclicOrDeep) => {
                let message =
                    format_args!("{record} is cyclic, or nested deeper than the limit of {} levels", limits::NESTING);
                return Err(record.error(ErrorKind::Limit, message));
            }
            None => {}
        }
        let mut parts = SetValue::new(usage);
        for part in whole.parts() {
            let definition = definition.and_then(|whole| whole.parts()?.find_property(part.name()));
            parts.push(part.name(), self.read(part, definition.map(|found| found.0))?);
        }
        Ok(Value::Complex(Box::new(parts)))
    }

    fn reference(&mut self, record: Record<'m>, token: Token<'m>) -> Result<Value<'m>, Error> {
        if token.is_null() {
            return Ok(Value::Reference(None));
        }
        let target = record.follow(token, "its value", |_| true)?;
        let name = target.name()?;
        self.spend(record, 1, name.as_ref().map_or(0, |name| name.len()))?;
        Ok(Value::Reference(Some(Box::new(ReferenceValue::new(target.entity_name(), target.id(), name)))))
    }

    /// The value of a property that its set keeps in an attribute.
    fn set_attribute(&mut self, place: Place<'m>, attribute: &Attribute) -> Result<Value<'m>, Error> {
        let token = place.record.attribute(attribute.position)?;
        Ok(match attribute.content() {
            Content::Item => {
                let item = token.item().ok_or_else(|| place.unreadable())?;
                Value::Enumerated(Some(vec![Scalar::new(DataType::Label, Data::Text(item))]))
            }
            Content::Entity if attribute.is_list() => {
                let mut parts = SetValue::default();
                for (index, token) in token.items().enumerate() {
                    parts.push((index + 1).to_string(), self.reference(place.record, token)?);
                }
                Value::Complex(Box::new(parts))
            }
            Content::Entity => self.reference(place.record, token)?,
            _ => Value::Single(self.scalar(Place { implied: attribute.data_type(), ..place }, token)?),
        })
    }

    fn attached(&mut self, place: Place<'m>, table: Record<'m>) -> Result<TableValue<'m>, Error> {
        let [rows, columns] = table.all_named(["Rows", "Columns"])?;
        let mut heads = Vec::new();
        for token in columns.items() {
            let column = table.follow(token, "a column", |it| it.is_a(IfcTableColumn::TYPE))?;
            self.spend(table, 1, column.span().len())?;
            let [identifier, name, unit] = column.all_named(["Identifier", "Name", "Unit"])?;
            heads.push((identifier.text().or_else(|| name.text()), (column, unit)));
        }
        let (mut cells, mut heading, mut height) = (vec![Vec::new(); heads.len()], None, 0);
        for token in rows.items() {
            let row = table.follow(token, "a row", |it| it.is_a(IfcTableRow::TYPE))?;
            self.spend(table, cells.len(), row.span().len())?;
            let [items, is_heading] = row.all_named(["RowCells", "IsHeading"])?;
            if is_heading.item().is_some_and(|item| item == "T") {
                heading = heading.or(Some(items));
                continue;
            }
            for (column, token) in items.items().enumerate() {
                if column == cells.len() {
                    self.spend(table, height + 1, 0)?;
                    cells.push(vec![Scalar::NULL; height]);
                }
                let unit = heads.get(column).map_or(place.unit, |head| head.1);
                cells[column].push(self.scalar(Place { record: row, unit, column, ..place }, token)?);
            }
            height += 1;
            cells.iter_mut().for_each(|column| column.resize(height, Scalar::NULL));
        }
        let mut names = heads.into_iter().map(|head| head.0);
        let mut headings = heading.into_iter().flat_map(Token::items).map(|cell| untype(cell)?.1.text());
        let column = |cells| Column::new(names.next().flatten().or(headings.next().flatten()), cells);
        Ok(TableValue::attached(cells.into_iter().map(column).collect()))
    }

    fn list(&mut self, place: Place<'m>, token: Token<'m>) -> Result<Option<Vec<Scalar<'m>>>, Error> {
        let item = |token| self.spend(place.record, 1, 0).and_then(|()| self.scalar(place, token));
        match token {
            Token::Null => Ok(None),
            Token::List(list) => list.items().map(item).collect::<Result<_, _>>().map(Some),
            alone => Ok(Some(vec![self.scalar(place, alone)?])),
        }
    }

    fn scalar(&mut self, place: Place<'m>, token: Token<'m>) -> Result<Scalar<'m>, Error> {
        let (keyword, bare) = untype(token).ok_or_else(|| place.unreadable())?;
        if matches!(bare, Token::Text(raw) if !text::is_utf8(raw)) {
            return Err(place.record.undecoded());
        }
        let data_type = keyword.as_deref().map_or(place.implied, schema::data_type);
        let mut data = data(bare, data_type).ok_or_else(|| place.unreadable())?;
        if let (Data::Text(text), Some(line_break)) = (&mut data, self.model.records.closing_break(bare)?) {
            text.to_mut().push_str(line_break);
        }
        let scalar = match (data_type, keyword) {
            (Some(data_type), _) => Scalar::new(data_type, data),
            (None, Some(keyword)) => Scalar::of_unknown_type(String::from_utf8_lossy(&keyword), data),
            (None, None) => Scalar::untyped(data),
        };
        match scalar.as_f64() {
            Some(_) => self.convert(place, scalar),
            None if data_type == Some(DataType::ComplexNumber) && !scalar.is_null() => self.convert(place, scalar),
            None if scalar.is_null() => {
                // A missing number still has the unit that a new one would be in.
                if let Ok((unit, is_own)) = self.unit(place, data_type)
                    && (unit.is_some() || data_type.is_some())
                {
                    self.note(place.column, data_type, unit, is_own);
                }
                Ok(scalar)
            }
            None => Ok(scalar),
        }
    }

    /// A number's unit, and whether that is its own.
    fn unit(&self, place: Place<'m>, data_type: Option<DataType>) -> Result<(Option<&'m Unit>, bool), Error> {
        Ok(match (self.model.units.own(place.unit.0, place.unit.1)?, data_type) {
            (None, Some(data_type)) => (self.project.get(data_type)?, false),
            (own, _) => (own, true),
        })
    }

    fn note(&mut self, column: usize, data_type: Option<DataType>, unit: Option<&'m Unit>, is_own: bool) {
        self.columns.resize(self.columns.len().max(column + 1), None);
        let noted = &mut self.columns[column];
        if noted.is_none_or(|(data_type, _)| data_type.is_none()) {
            *noted = Some((data_type, unit));
            self.own_units |= u64::from(is_own) << column.min(63);
        }
    }

    fn convert(&mut self, place: Place<'m>, mut scalar: Scalar<'m>) -> Result<Scalar<'m>, Error> {
        let data_type = scalar.data_type();
        let (unit, is_own) = self.unit(place, data_type)?;
        self.note(place.column, data_type, unit, is_own);
        let Some(unit) = unit else { return Ok(scalar) };

        let measure = data_type.filter(|it| it.si_unit().is_some()).and_then(DataType::dimension);
        let fits = match (unit.sort, measure) {
            // Exporters differ on whether an angle has a dimension, and projects' units are trusted by their type.
            (Sort::Physical(found), Some(wanted)) => !is_own || found.exponents()[..7] == wanted.exponents()[..7],
            (_, measure) => measure.is_none(),
        };
        self.foreign_unit = self.foreign_unit.or((!fits).then_some(unit));
        self.met_offset |= unit.has_offset();
        scalar = match unit.sort {
            Sort::Currency => scalar.with_currency(unit.symbol()),
            Sort::Physical(dimension) if is_own && data_type.is_none_or(|it| it.base() == DataType::Real) => {
                scalar.with_dimension(dimension)
            }
            _ => scalar,
        };
        let conversion = if place.difference { unit.conversion().without_offset() } else { unit.conversion() };
        if self.units == Units::File || conversion.is_si() {
            return Ok(scalar);
        }
        let to_si = |number: f64, by: Conversion| Some(by.to_si(number)).filter(|si| si.is_finite());
        let data = match scalar.data() {
            Data::Numbers(parts) => {
                let parts = parts.iter().map(|part| to_si(*part, conversion.without_offset()));
                parts.collect::<Option<_>>().map(Data::Numbers)
            }
            number => number.as_f64().and_then(|number| to_si(number, conversion)).map(Data::Real),
        };
        Ok(scalar.with_data(data.ok_or_else(|| place.unreadable())?))
    }
}

#[cold]
fn too_large(record: Record<'_>) -> Error {
    let (values, text) = (limits::VALUES, limits::RECORD_BYTES >> 20);
    record.error(
        ErrorKind::Limit,
        format_args!("{record} expands past the limit of {values} values or {text} MiB of text"),
    )
}

/// The type's keyword, if the value states one, and the bare value. `None` unless a type holds exactly one.
fn untype(token: Token<'_>) -> Option<(Option<Cow<'_, [u8]>>, Token<'_>)> {
    let Token::Typed(typed) = token else { return Some((None, token)) };
    let mut items = typed.items();
    items.next().filter(|_| items.next().is_none()).map(|bare| (Some(typed.keyword()), bare))
}

fn data(token: Token<'_>, data_type: Option<DataType>) -> Option<Data<'_>> {
    Some(match token {
        Token::Null => Data::Null,
        Token::Number(_) => number(token.number()?, data_type),
        Token::Text(raw) | Token::Binary(raw) => Data::Text(text::decode(raw)),
        Token::Enumeration(_) => match &*token.item()? {
            "T" | "TRUE" => Data::Boolean(true),
            "F" | "FALSE" => Data::Boolean(false),
            "U" | "UNKNOWN" => Data::Unknown,
            _ => return None,
        },
        Token::List(list) if list.items().nth(4).is_none() => {
            Data::Numbers(list.items().map(|item| item.number().map(Number::real)).collect::<Option<_>>()?)
        }
        _ => return None,
    })
}
