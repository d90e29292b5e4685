//! Lenient reading: from whatever a file holds to a value that is exactly what a definition says.
//!
//! This is the only gate in front of the typed values, which unwrap what passes it without checking again.

use std::collections::HashSet;

use super::limits::near;
use super::{Demand, Kind, PropertyDefinition};
use crate::entity::EntityType;
use crate::error::{Error, Fault};
use crate::measure::{DataType, Dimension, is_close};
use crate::text::equal_ignoring_case;
use crate::{BoundedValue, Column, Data, ReferenceValue, Release, Scalar, TableValue, Value};

impl PropertyDefinition {
    /// The value in exactly this property's kind and measure, if it can be taken there without loss or doubt.
    ///
    /// | found | taken as |
    /// |---|---|
    /// | `IfcLabel`, `IfcIdentifier`, `IfcText` | any of the three |
    /// | another measure of the same quantity, within range | the property's measure |
    /// | an integer, a whole count | either |
    /// | an `IfcReal` with its own unit of the right dimension | the property's measure |
    /// | a single value, or an item in another letter case | the enumeration's item |
    /// | the property's kind or type in another release, if it has the same dimension | the property's own |
    /// | no value, of any kind | no value |
    /// | another kind, where the property [takes any](Self::takes_any_kind) | that kind |
    ///
    /// # Errors
    ///
    /// For anything else; for a value outside the property's range, pattern or allowed values; for one that the
    /// property's [own type](Self::has_own_type) refuses; and for bounds out of order or a misshapen table. A required
    /// property without a value is an error of [`Definition::conform`](super::Definition::conform), not of this.
    pub fn conform<'a>(&self, value: &Value<'a>) -> Result<Value<'a>, Error> {
        self.conform_to(value, Demand::Limits).map_err(|error| error.about_property(self))
    }

    pub(crate) fn conform_to<'a>(&self, value: &Value<'a>, demand: Demand) -> Result<Value<'a>, Error> {
        if value.is_null() {
            return Ok(Value::null(self.kind));
        }
        if self.any_kind && !matches!(value, Value::Reference(_) | Value::Complex(_)) {
            return self.in_its_own_kind(value, demand);
        }
        let value = self.in_this_kind(value, demand)?;
        if demand >= Demand::Limits {
            self.check_limits(&value)?;
        }
        Ok(value)
    }

    /// For a property that takes any kind, where one fitting scalar is enough.
    fn in_its_own_kind<'a>(&self, value: &Value<'a>, demand: Demand) -> Result<Value<'a>, Error> {
        // As in an IDS, these say nothing, and so break no limit.
        let is_blank = |scalar: &Scalar<'_>| scalar.as_str() == Some("") || *scalar.data() == Data::Unknown;
        if value.scalars().all(|scalar| scalar.is_null() || is_blank(scalar)) {
            return Ok(value.clone());
        }
        let fit = |scalar: &Scalar<'a>| {
            let is_open = self.measures == [DataType::AnyValue] && scalar.data_type().is_none();
            let scalar = if is_open { scalar.clone() } else { self.own_scalar(scalar)? };
            if demand >= Demand::Limits { self.admit(&scalar).map(|()| scalar) } else { Ok(scalar) }
        };
        match value {
            Value::Single(scalar) => fit(scalar).map(Value::Single),
            Value::Quantity(scalar) => fit(scalar).map(Value::Quantity),
            _ => {
                let mut outcomes = value.scalars().filter(|scalar| !scalar.is_null()).map(fit);
                let first = outcomes.next().unwrap_or(Ok(Scalar::NULL));
                first.or_else(|error| outcomes.find_map(Result::ok).ok_or(error)).map(|_| value.clone())
            }
        }
    }

    fn in_this_kind<'a>(&self, value: &Value<'a>, demand: Demand) -> Result<Value<'a>, Error> {
        let found = value.kind();
        let wrong_kind = || Error::from(Fault::WrongKind { expected: self.kind, found });
        let is_known = found == self.kind
            || (found, self.kind) == (Kind::Single, Kind::Enumerated)
            || Release::ALL.iter().any(|&release| self.kind_in(release) == found);
        let flat = match value {
            _ if !is_known => return Err(wrong_kind()),
            Value::Single(scalar) | Value::Quantity(scalar) => Some(std::slice::from_ref(scalar)),
            Value::Enumerated(items) | Value::List(items) => items.as_deref(),
            _ => None,
        };
        Ok(match (self.kind, value, flat) {
            (Kind::Single, _, Some([scalar])) => Value::Single(self.own_scalar(scalar)?),
            (Kind::Quantity, _, Some([scalar])) => Value::Quantity(self.own_scalar(scalar)?),
            (Kind::Enumerated, _, Some([_, _, ..])) if !self.several_items => {
                return Err(Fault::ItemCount(value.scalars().count()).into());
            }
            (Kind::Enumerated, _, Some(items)) => Value::Enumerated(Some(each(items, |item| self.item(item))?)),
            (Kind::List, _, Some(items)) => Value::List(Some(each(items, |item| self.own_scalar(item))?)),
            (Kind::Bounded, Value::Bounded(bounds), _) => Value::Bounded(Box::new(self.bounds(bounds)?)),
            (Kind::Table, Value::Table(table), _) => Value::Table(Box::new(self.table_value(table)?)),
            (Kind::Reference, Value::Reference(Some(target)), _) => {
                self.check_target(target).map(|()| value.clone())?
            }
            (Kind::Complex, Value::Complex(parts), _) => match self.parts() {
                Some(definition) => Value::Complex(Box::new(definition.conform_all(parts, demand)?)),
                None => value.clone(),
            },
            _ => return Err(wrong_kind()),
        })
    }

    /// Conforms to the last measure, which is the only one outside a table, and runs an own type's conversion.
    fn own_scalar<'a>(&self, scalar: &Scalar<'a>) -> Result<Scalar<'a>, Error> {
        let scalar = self.scalar(scalar, self.measures.len().saturating_sub(1))?;
        // In another release the property may have a measure that the own type is not made from.
        if let Some(own_type) = self.own_type.0.filter(|_| !scalar.is_null())
            && let Ok(input) = conform_scalar(&scalar, own_type.measure, &|_| true)
        {
            (own_type.check)(&input).map_err(|cause| Fault::Refused { found: scalar.to_string(), cause })?;
        }
        Ok(scalar)
    }

    fn scalar<'a>(&self, scalar: &Scalar<'a>, index: usize) -> Result<Scalar<'a>, Error> {
        let Some(&wanted) = self.measures.get(index) else {
            return Err(Fault::Invalid("the property has no measure".to_owned()).into());
        };
        let is_former =
            |found| Release::ALL.iter().any(|&release| self.measures_in(release).get(index) == Some(&found));
        conform_scalar(scalar, wanted, &is_former)
    }

    fn item<'a>(&self, scalar: &Scalar<'a>) -> Result<Scalar<'a>, Error> {
        let scalar = self.own_scalar(scalar)?;
        let (Some(enumeration), Some(text)) = (self.enumeration(), scalar.as_str()) else { return Ok(scalar) };
        match enumeration.find(text) {
            Some(item) if item.value() == text => Ok(scalar),
            Some(item) => Ok(scalar.with_data(Data::Text(item.value().to_owned().into()))),
            None => {
                let items: Vec<_> = enumeration.items().iter().map(|item| item.value().to_owned()).collect();
                let (found, enumeration) = (scalar.to_string(), enumeration.name.clone());
                Err(Fault::InvalidItem { found, enumeration, near: near(text, &items), items }.into())
            }
        }
    }

    fn bounds<'a>(&self, bounds: &BoundedValue<'a>) -> Result<BoundedValue<'a>, Error> {
        let [lower, upper, set_point] = bounds.scalars().each_ref().map(|scalar| self.own_scalar(scalar));
        let bounds = BoundedValue::new(lower?, upper?, set_point?);
        bounds.check_order().map(|()| bounds)
    }

    fn table_value<'a>(&self, table: &TableValue<'a>) -> Result<TableValue<'a>, Error> {
        let (expected, found) = (self.columns.len().max(2), table.columns().len());
        if expected != found {
            return Err(
                Fault::TableShape(format!("expected a table of {expected} columns, found one of {found}")).into()
            );
        }
        table.check_shape()?;
        let conformed = match table.columns() {
            [defining, defined] => {
                let defining = each(defining.values(), |cell| self.scalar(cell, 0))?;
                TableValue::new(defining, each(defined.values(), |cell| self.own_scalar(cell))?)
            }
            _ => TableValue::attached((0..expected).map(|index| self.column(table, index)).collect::<Result<_, _>>()?),
        };
        Ok(conformed.with_interpolation(table.interpolation()))
    }

    /// Columns go by position, unless the table has just the defined names in another order.
    fn column<'a>(&self, table: &TableValue<'a>, index: usize) -> Result<Column<'a>, Error> {
        let named = |name: &str| {
            table.columns().iter().position(|column| column.name().is_some_and(|its| equal_ignoring_case(its, name)))
        };
        let positions: Option<Vec<_>> = self.columns().map(|(name, _)| named(name)).collect();
        let source = &table.columns()[positions.map_or(index, |positions| positions[index])];
        let (name, measure) = &self.columns[index];
        let listed = self.measures.get(usize::from(index == 0)).copied().unwrap_or(*measure);
        let cell = |cell: &Scalar<'a>| {
            let cell = conform_scalar(cell, *measure, &|found| found == listed)?;
            let as_listed = Scalar::new(listed, cell.data().clone());
            if index == 0 { self.own_scalar(&as_listed) } else { self.scalar(&as_listed, 0) }.map(|_| cell)
        };
        Ok(Column::new(Some(name.clone().into()), each(source.values(), cell).map_err(|error| error.within(name))?))
    }

    fn check_target(&self, target: &ReferenceValue<'_>) -> Result<(), Error> {
        let Some(wanted) = self.target else { return Ok(()) };
        let fits = |found: EntityType| Release::ALL.iter().any(|&release| found.is_a(wanted, release));
        if EntityType::from_name(target.entity()).is_some_and(fits) {
            return Ok(());
        }
        Err(Fault::expected(format_args!("a reference to an {wanted}"), format_args!("one to an {}", target.entity()))
            .into())
    }
}

/// Conforms the members of a list or a column, none of which may be null.
fn each<'a>(
    items: &[Scalar<'a>],
    conform: impl Fn(&Scalar<'a>) -> Result<Scalar<'a>, Error>,
) -> Result<Vec<Scalar<'a>>, Error> {
    let one = |item: &Scalar<'a>| {
        if item.is_null() { Err(Fault::expected("a value", "a gap").into()) } else { conform(item) }
    };
    items.iter().map(one).collect()
}

fn conform_scalar<'a>(
    scalar: &Scalar<'a>,
    wanted: DataType,
    is_former: &dyn Fn(DataType) -> bool,
) -> Result<Scalar<'a>, Error> {
    use DataType as T;
    let data = scalar.data();
    let found = match (scalar.type_name(), data) {
        (_, Data::Null) => return Ok(Scalar::NULL),
        (Some(_), _) => scalar.data_type(),
        (None, Data::Real(_)) => Some(T::Real),
        (None, Data::Integer(_)) if wanted.base() == T::Real => Some(T::Real),
        (None, Data::Integer(_)) => Some(T::Integer),
        (None, Data::Text(_)) => Some(T::Label),
        (None, Data::Boolean(_) | Data::Unknown) => Some(T::Logical),
        (None, Data::Numbers(_)) => None,
    };
    if wanted == T::AnyValue {
        return match found.filter(|&own| own != T::AnyValue) {
            Some(own) => conform_scalar(scalar, own, is_former),
            None => Err(Fault::expected("a value of a known data type", scalar).into()),
        };
    }
    let is_whole = |data_type: T| matches!(data_type.base(), T::Integer | T::Count);
    let fits = |found: T| {
        let own_unit = scalar.dimension().filter(|_| found.base() == T::Real);
        found.base() == wanted.base()
            || is_whole(found) && is_whole(wanted)
            || own_unit.is_some_and(|dimension| Some(dimension) == wanted.dimension())
            || is_former(found) && own_unit.or(found.dimension()) == wanted.dimension()
    };
    if !found.is_some_and(fits) {
        let has_unit = wanted.dimension().is_some_and(|dimension| dimension != Dimension::NONE);
        let why = match scalar.dimension() {
            Some(_) => " in a unit of another dimension",
            None if has_unit && found == Some(T::Real) => ", whose unit is unknown",
            None => "",
        };
        return Err(
            Fault::expected(wanted, format_args!("{} {scalar}{why}", scalar.type_name().unwrap_or("untyped"))).into()
        );
    }
    let data = match (data.as_i64(), data.as_f64()) {
        (Some(whole), _) if wanted.is_integer() => Data::Integer(whole),
        (_, Some(number)) if wanted.is_number() => Data::Real(number),
        _ => data.clone(),
    };
    wanted.validate(&data)?;
    Ok(scalar
        .currency()
        .filter(|_| wanted == T::Monetary)
        .into_iter()
        .fold(Scalar::new(wanted, data), Scalar::with_currency))
}

impl BoundedValue<'_> {
    /// Checks that the lower bound is not above the upper one, where both are numbers.
    ///
    /// # Errors
    ///
    /// If it is, by more than rounding.
    pub fn check_order(&self) -> Result<(), Error> {
        match self.lower().as_f64().zip(self.upper().as_f64()) {
            Some((lower, upper)) if lower > upper && !is_close(lower, upper) => {
                let shown = [self.lower(), self.upper()].map(Scalar::to_string);
                Err(Fault::BoundsOrder { lower, upper, shown }.into())
            }
            _ => Ok(()),
        }
    }
}

impl TableValue<'_> {
    /// Checks that the columns make rows.
    ///
    /// # Errors
    ///
    /// If the columns differ in length, or a table of two columns repeats a defining value.
    pub fn check_shape(&self) -> Result<(), Error> {
        let heights: Vec<_> = self.columns().iter().map(|column| column.values().len()).collect();
        let fault = match (self.columns(), heights.as_slice()) {
            ([_, _], [a, b]) if a != b => Some(format!("the table has {a} defining values and {b} defined values")),
            ([defining, _], _) => {
                let mut seen = HashSet::new();
                let mut cells = defining.values().iter();
                let repeated = cells.find(|cell| !seen.insert(cell.data().to_string()));
                repeated.map(|cell| format!("the defining value {cell} is repeated"))
            }
            _ if heights.windows(2).any(|pair| pair[0] != pair[1]) => {
                Some(format!("the table's columns differ in length: {heights:?}"))
            }
            _ => None,
        };
        fault.map_or(Ok(()), |message| Err(Fault::TableShape(message).into()))
    }
}
