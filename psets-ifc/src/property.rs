//! One property of one element, whatever its set.

use std::fmt;

use psets_core::entity::{Entity, IfcPropertyEnumeration};
use psets_core::measure::DataType;
use psets_core::{Data, Kind, PropertyDefinition, Scalar, Value};

use crate::load::{NameId, Node, Packed};
use crate::record::Record;
use crate::schema::{Attribute, Content, Form, Role};
use crate::step::index::Slot;
use crate::step::{Number, Token, shown, text};
use crate::units::{self, Sort};
use crate::value::{self, Reader};
use crate::{Error, ErrorKind, Model, Unit, Units};

/// Where an element has a property from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Source {
    /// From a set of its own.
    Own,
    /// From its type object.
    Type,
}

impl Source {
    /// `own` or `type`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Own => "own",
            Self::Type => "type",
        }
    }
}

/// A property or a quantity as an element has it. Its value is read when it is asked for.
#[derive(Clone, Copy)]
pub struct Property<'m> {
    pub(crate) model: &'m Model,
    pub(crate) set: Slot,
    /// The property's record, which is the set's if the value is one of its attributes.
    pub(crate) slot: Slot,
    pub(crate) name: NameId,
    /// The position among those of the set's attributes that are properties.
    pub(crate) attribute: Option<u8>,
    pub(crate) source: Source,
    pub(crate) is_disputed: bool,
}

impl<'m> Property<'m> {
    #[inline]
    pub(crate) fn record(self) -> Record<'m> {
        self.model.records.at(self.slot)
    }

    /// The attribute of the set's record that holds the value, if the property has no record of its own.
    pub(crate) fn set_attribute(self) -> Option<&'static Attribute> {
        self.attribute.map(|index| &self.record().class().values[usize::from(index)])
    }

    /// The set's name, as the file has it. It is empty if the file gives none.
    #[inline]
    pub fn set(self) -> &'m str {
        &self.model.graph.names[self.model.graph.name(self.set) as usize]
    }

    /// The name, as the file has it.
    #[inline]
    pub fn name(self) -> &'m str {
        &self.model.graph.names[self.name as usize]
    }

    /// Whether the element has it itself, or from its type object.
    #[inline]
    pub fn source(self) -> Source {
        self.source
    }

    /// Whether it stands for several properties of these names whose values differ, so that it has no one value.
    ///
    /// Only [`Element::property`](crate::Element::property) and
    /// [`properties_by_name`](crate::Element::properties_by_name) give such a one.
    pub fn is_disputed(self) -> bool {
        self.is_disputed
    }

    /// The STEP id of the record that holds the value. Elements may share it.
    pub fn id(self) -> u64 {
        self.record().id()
    }

    /// The line of the file on which that record starts.
    pub fn line(self) -> usize {
        self.record().line()
    }

    /// The kind, which is known even if the value cannot be read. A date in IFC2X3 is a reference, though its value is a
    /// single date.
    pub fn kind(self) -> Kind {
        match (self.set_attribute().map(|it| (it.content(), it.is_list())), self.record().class().role) {
            (Some((Content::Item, _)), _) | (_, Role::Property(Form::Enumerated)) => Kind::Enumerated,
            (Some((Content::Entity, false)), _) | (_, Role::Property(Form::Reference)) => Kind::Reference,
            (Some((Content::Entity, true)), _) | (_, Role::Property(Form::Complex(_))) => Kind::Complex,
            (_, Role::Property(Form::Quantity(_))) => Kind::Quantity,
            (_, Role::Property(Form::List)) => Kind::List,
            (_, Role::Property(Form::Bounded)) => Kind::Bounded,
            (_, Role::Property(Form::Table)) => Kind::Table,
            _ => Kind::Single,
        }
    }

    /// The parts of a complex property, in order; nothing for another kind.
    ///
    /// In a faulty file a property can be a part of itself, so go deeper only where [`value`](Self::value) succeeds.
    pub fn parts(self) -> impl ExactSizeIterator<Item = Property<'m>> {
        let graph = &self.model.graph;
        graph.members(self.slot).iter().map(move |&slot| Self { slot, name: graph.name(slot), ..self })
    }

    /// The items that an enumerated property may have, if the file lists them and all of them are text.
    pub fn listed_items(self) -> Option<Vec<String>> {
        let text =
            |item| if let Token::Typed(typed) = item { Some(typed.items().next()?.text()?.into()) } else { None };
        self.enumeration()?.named("EnumerationValues").ok()?.items().map(text).collect()
    }

    /// The `IfcPropertyEnumeration` that an enumerated property refers to.
    pub(crate) fn enumeration(self) -> Option<Record<'m>> {
        let id = self.record().named("EnumerationReference").ok()?.reference()?;
        self.model.records.get(id).filter(|record| record.is_a(IfcPropertyEnumeration::TYPE))
    }

    /// The value, with its numbers in SI.
    ///
    /// # Errors
    ///
    /// If the record holds no value that can be read, refers to a record that is missing, has a unit that is cyclic, or
    /// is past a limit, and if the property [is disputed](Self::is_disputed). Other properties stay readable.
    #[inline]
    pub fn value(self) -> Result<Value<'m>, Error> {
        self.value_in(Units::Si)
    }

    /// The value, with its numbers in SI or as the file has them.
    ///
    /// Take only SI to a definition or a key, since the rest of `psets-core` knows no other units.
    ///
    /// # Errors
    ///
    /// As [`value`](Self::value).
    #[inline(always)]
    pub fn value_in(self, units: Units) -> Result<Value<'m>, Error> {
        match self.simple(units) {
            Some(value) => Ok(value),
            // Boxed, so that the usual value need not be made in the memory that this call would fill.
            None => self.any_value(units).map(|value| *value),
        }
    }

    /// Whether it is one scalar without a unit of its own.
    pub(crate) fn is_simple(self) -> bool {
        matches!(self.model.graph.node(self.slot), Node::Simple { .. })
    }

    /// The value without a look at the record, if loading has kept it and its unit is an ordinary one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn simple(self, units: Units) -> Option<Value<'m>> {
        let Node::Simple { quantity, data_type, packed, bits, .. } = self.model.graph.node(self.slot) else {
            return None;
        };
        if self.is_disputed {
            return None;
        }
        let converted = |number: Number| {
            let unit = data_type.map_or(Ok(None), |data_type| self.project_units().get(data_type)).ok()?;
            match unit {
                Some(unit) if !matches!(unit.sort, Sort::Physical(_)) || unit.has_offset() => None,
                Some(unit) if units == Units::Si && !unit.conversion().is_si() => {
                    Some(unit.conversion().to_si(number.real())).filter(|si| si.is_finite()).map(Data::Real)
                }
                _ => Some(value::number(number, data_type)),
            }
        };
        let data = match packed {
            Packed::Null => Data::Null,
            Packed::Real => converted(Number::Real(f64::from_bits(bits)))?,
            Packed::Integer => converted(Number::Integer(bits.cast_signed()))?,
            Packed::Boolean => Data::Boolean(bits == 1),
            Packed::Unknown => Data::Unknown,
            Packed::Text => Data::Text(text::decode_at(&self.model.records.bytes, Packed::text(bits))?),
        };
        let scalar = match data_type {
            Some(data_type) => Scalar::new(data_type, data),
            None => Scalar::untyped(data),
        };
        Some(if quantity { Value::Quantity(scalar) } else { Value::Single(scalar) })
    }

    #[inline(never)]
    fn any_value(self, units: Units) -> Result<Box<Value<'m>>, Error> {
        let (value, reader) = self.read(units, None)?;
        let definition = (reader.met_offset && units == Units::Si).then(|| self.definition()).flatten();
        match definition.filter(|it| it.is_difference() || it.parts().is_some()) {
            Some(definition) => Ok(Box::new(self.read(units, Some(definition))?.0)),
            None => Ok(Box::new(value)),
        }
    }

    /// The value, with `definition` alone saying which temperatures are differences, and what was met in reading it.
    pub(crate) fn read(
        self,
        units: Units,
        definition: Option<&PropertyDefinition>,
    ) -> Result<(Value<'m>, Reader<'m>), Error> {
        if self.is_disputed {
            let message = format_args!("the file gives several values for {}, and they differ", self.path());
            return Err(self.record().error(ErrorKind::Mismatch, message));
        }
        let mut reader = Reader::new(self.model, self.project_units(), units);
        let value = reader.read(self, definition).map_err(|error| error.about(self.path()))?;
        Ok((value, reader))
    }

    /// `Set.Property`, for messages.
    pub(crate) fn path(self) -> String {
        format!("{}.{}", shown(self.set()), shown(self.name()))
    }

    /// The symbol of the unit of the value's numbers, such as `W/(m²·K)`, `mm` or `EUR`.
    ///
    /// It is `None` for what has no unit, for a value that cannot be read, and for a table or a complex property,
    /// which have [one for each column](Self::column_units) or [part](Self::parts).
    #[inline]
    pub fn unit(self, units: Units) -> Option<&'m str> {
        let (data_type, unit) = self.measure()?;
        units::symbol(unit, data_type, units)
    }

    #[inline]
    fn measure(self) -> Option<(Option<DataType>, Option<&'m Unit>)> {
        match self.model.graph.node(self.slot) {
            Node::Simple { packed: Packed::Real | Packed::Integer, data_type, .. } => {
                Some((data_type, self.project_units().get(data_type?).ok()?))
            }
            Node::Simple { packed: Packed::Text | Packed::Boolean | Packed::Unknown, .. } => None,
            _ if matches!(self.kind(), Kind::Table | Kind::Complex) => None,
            _ => *self.read(Units::File, None).ok()?.1.columns.first()?,
        }
    }

    /// The symbol of the unit of each column of a table; nothing for another kind, or a table that cannot be read.
    pub fn column_units(self, units: Units) -> Vec<Option<&'m str>> {
        let Ok((Value::Table(table), reader)) = self.read(Units::File, None) else { return Vec::new() };
        let symbol = |column: usize| {
            reader.columns.get(column).copied()?.and_then(|(data_type, unit)| units::symbol(unit, data_type, units))
        };
        (0..table.columns().len()).map(symbol).collect()
    }
}

impl fmt::Debug for Property<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.record(), self.path())
    }
}
