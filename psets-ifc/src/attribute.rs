//! An element's attributes: by name, and by typed key.

use std::borrow::Cow;

use psets_core::entity::{AttributeKey, Entity, EntityType, HasAttributesOf};
use psets_core::measure::DataType;
use psets_core::{Data, PropertyType, Release, Scalar, Value};

use crate::schema::{Attribute, Role};
use crate::source::Wrapping;
use crate::step::Token;
use crate::value::Reader;
use crate::{Element, Error, ErrorKind, Units, units};

/// Whatever an attribute holds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum AttributeValue<'m> {
    /// No value: the record leaves the attribute out, or the entity has no such attribute.
    Null,
    /// A text, a number or a truth value.
    Simple(Scalar<'m>),
    /// An item of an enumeration, in capitals.
    Item(Cow<'m, str>),
    /// The id of another record, which [`Model::instance`](crate::Model::instance) finds.
    Reference(u64),
    /// A list or a set, which may be empty.
    List(Vec<AttributeValue<'m>>),
}

impl<'m> AttributeValue<'m> {
    /// The value as a scalar, with an item as an `IfcLabel`; `None` if it is null, a reference or a list.
    pub fn into_scalar(self) -> Option<Scalar<'m>> {
        match self {
            Self::Simple(scalar) => Some(scalar),
            Self::Item(item) => Some(Scalar::new(DataType::Label, Data::Text(item))),
            _ => None,
        }
    }
}

impl<'m, E> Element<'m, E> {
    /// An attribute's value, in SI; `None` if it has none, or if the model's release lacks the attribute.
    ///
    /// The key must be one of the element's entity or of a supertype:
    ///
    /// ```
    /// use psets_core::entity::{IfcDoor, IfcElement};
    ///
    /// let model = psets_ifc::Model::from_bytes(
    ///     "ISO-10303-21; HEADER; FILE_SCHEMA(('IFC4')); ENDSEC; DATA;
    ///      #1=IFCDOOR('2O2Fr$t4X7Zf8NOew3FLOH',$,$,$,$,$,$,'D-01',2.1,0.9,$,$,$);
    ///      ENDSEC; END-ISO-10303-21;",
    /// )?;
    /// let door = model.elements::<IfcDoor>().next().unwrap();
    /// assert_eq!(door.attribute(IfcDoor::OVERALL_WIDTH)?.unwrap().si(), 0.9);
    /// assert_eq!(door.attribute(IfcElement::TAG)?.unwrap(), "D-01");
    /// # Ok::<(), psets_ifc::Error>(())
    /// ```
    ///
    /// ```compile_fail,E0277
    /// # use psets_core::entity::{IfcDoor, IfcWall};
    /// fn width(wall: psets_ifc::Element<'_, IfcWall>) {
    ///     _ = wall.attribute(IfcDoor::OVERALL_WIDTH);
    /// }
    /// ```
    ///
    /// # Errors
    ///
    /// As [`attribute_named`](Self::attribute_named), and if the value is no `T`, such as a width of 0.
    pub fn attribute<Owner: Entity, T: PropertyType>(self, key: AttributeKey<Owner, T>) -> Result<Option<T>, Error>
    where
        E: HasAttributesOf<Owner>,
    {
        let Some(scalar) = self.into_any().attribute_of(Owner::TYPE, key.name())? else { return Ok(None) };
        let record = self.record();
        let mismatch = |cause| record.error(ErrorKind::Mismatch, format_args!("{record}: {}: {cause}", key.name()));
        Value::Single(scalar).to_typed().map_err(mismatch)
    }

    /// The attributes that the element's entity has in the model's release. An entity that no release has is taken to
    /// have those of `IfcRoot`.
    pub fn attributes(self) -> &'static [Attribute] {
        self.record().class().all
    }

    /// The simple value of the attribute of this name, in SI. The name may be in any letter case.
    ///
    /// It is `None` if the entity has no such attribute, or if that holds nothing, a reference or a list. An item of an
    /// enumeration is given as an `IfcLabel`, and a reference to a date of IFC2X3 as that date.
    ///
    /// # Errors
    ///
    /// If the record is broken at or before this attribute, or if the unit of a number is unknown. Also for
    /// geometry in ifcXML, whose attributes are not read.
    pub fn attribute_named(self, name: &str) -> Result<Option<Scalar<'m>>, Error> {
        Ok(match self.attribute_content(name, Units::Si)? {
            AttributeValue::Reference(id) => self.model.records.get(id).and_then(crate::edit::read_date),
            value => value.into_scalar(),
        })
    }

    /// Whatever the attribute of this name holds, with its numbers in SI or as the file has them.
    ///
    /// # Errors
    ///
    /// As [`attribute_named`](Self::attribute_named).
    pub fn attribute_content(self, name: &str, units: Units) -> Result<AttributeValue<'m>, Error> {
        let record = self.record();
        let Some(attribute) = record.class().attribute(name) else { return Ok(AttributeValue::Null) };
        if record.class().role == Role::Geometry && matches!(self.model.wrapping, Wrapping::Xml) {
            let message = format_args!("{record} is geometry, whose attributes are not read from ifcXML");
            return Err(record.records.placed(Error::new(ErrorKind::Unreadable, message)));
        }
        let read = || match record.attribute(attribute.position)? {
            Token::Null => Ok(AttributeValue::Null),
            token => Reader::new(self.model, self.project_units(), units).attribute_value(record, attribute, token),
        };
        read().map_err(|error: Error| error.about(attribute.name()))
    }

    /// The symbol of the unit that goes with the attribute's numbers, such as `mm`; `None` if it has none.
    pub fn attribute_unit(self, name: &str, units: Units) -> Option<&'m str> {
        let declared = self.record().class().attribute(name)?.data_type();
        let data_type = declared.or_else(|| self.attribute_named(name).ok()??.data_type())?;
        let unit = if units == Units::Si { self.unit(data_type).ok().flatten() } else { self.unit(data_type).ok()? };
        units::symbol(unit, Some(data_type), units)
    }
}

impl<'m> Element<'m> {
    /// The attribute that a key of `owner` names. An attribute can move between an entity and its supertypes from one
    /// release to the next, so `owner` may be a supertype in any release.
    fn attribute_of(self, owner: EntityType, name: &str) -> Result<Option<Scalar<'m>>, Error> {
        let is_owner = |own: EntityType| Release::ALL.iter().any(|release| own.is_a(owner, *release));
        if !self.is_a(owner) && !self.entity().is_some_and(is_owner) {
            return Ok(None);
        }
        match self.attribute_content(name, Units::Si)? {
            AttributeValue::Reference(_) if let Some(date) = self.attribute_named(name)? => Ok(Some(date)),
            AttributeValue::Reference(_) | AttributeValue::List(_) => {
                let (record, release) = (self.record(), self.model.release());
                Err(record.error(ErrorKind::Mismatch, format_args!("{record}: {name} is no simple value in {release}")))
            }
            value => Ok(value.into_scalar()),
        }
    }
}
