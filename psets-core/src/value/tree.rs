//! The serde form of typed values. It names no kinds or types, so a definition guides the way in and out.
//!
//! Everything passes through [`Tree`], so that the code is compiled once and not for each set and format.

use std::fmt;

use serde::de::{MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::plain::Plain;
use super::{BoundedValue, Column, Data, ReferenceValue, Scalar, SetValue, TableValue, Value};
use crate::error::{Error, Fault};
use crate::measure::DataType;
use crate::{Definition, Kind, PropertyDefinition};

pub(super) const BOUNDS: [&str; 3] = ["lower", "upper", "set_point"];

/// Anything that a self-describing format holds.
pub(crate) enum Tree {
    Leaf(Data<'static>),
    List(Vec<Tree>),
    Map(Vec<(String, Tree)>),
}

const NULL: Tree = Tree::Leaf(Data::Null);

impl Tree {
    pub(super) fn from_data(data: &Data<'_>) -> Self {
        Self::Leaf(data.clone().into_owned())
    }

    fn text(text: &str) -> Self {
        Self::from_data(&Data::Text(text.into()))
    }

    fn map<'a>(entries: impl IntoIterator<Item = (&'a str, Tree)>) -> Self {
        Self::Map(entries.into_iter().map(|(key, tree)| (key.to_owned(), tree)).collect())
    }

    fn from_scalar(scalar: &Scalar<'_>) -> Self {
        let data = Self::from_data(scalar.data());
        match scalar.currency() {
            Some(currency) => Self::map([("amount", data), ("currency", Self::text(currency))]),
            None => data,
        }
    }

    pub(crate) fn from_value(value: &Value<'_>, property: &PropertyDefinition) -> Self {
        let is_open = property.measures().contains(&DataType::AnyValue);
        let from_scalar = |scalar: &Scalar<'_>| match scalar.type_name() {
            Some(name) if is_open => Self::map([("measure", Self::text(name)), ("value", Self::from_scalar(scalar))]),
            _ => Self::from_scalar(scalar),
        };
        match (value, property.parts()) {
            (Value::Complex(parts), Some(definition)) => Self::from_set(parts, definition),
            (Value::Single(scalar) | Value::Quantity(scalar), _) => from_scalar(scalar),
            (Value::Enumerated(Some(items)), _) if !property.allows_several_items() && items.len() == 1 => {
                from_scalar(&items[0])
            }
            (Value::Enumerated(Some(items)) | Value::List(Some(items)), _) => {
                Self::List(items.iter().map(from_scalar).collect())
            }
            (Value::Bounded(bounds), _) => Self::map(BOUNDS.into_iter().zip(bounds.scalars().iter().map(from_scalar))),
            (Value::Table(table), _) => {
                let rows = table.rows().map(|row| Self::List(row.map(from_scalar).collect())).collect();
                let interpolation = table.interpolation().map(|how| ("interpolation", Self::text(how.name())));
                Self::map([("rows", Self::List(rows))].into_iter().chain(interpolation))
            }
            (Value::Reference(Some(target)), _) => Self::map([
                ("entity", Self::text(target.entity())),
                (
                    "id",
                    i64::try_from(target.id())
                        .map_or_else(|_| Self::text(&target.id().to_string()), |id| Self::Leaf(Data::Integer(id))),
                ),
                ("name", target.name().map_or(NULL, Self::text)),
            ]),
            _ => NULL,
        }
    }

    /// `set` comes from the struct that `definition` describes, so that it has no other properties.
    pub(crate) fn from_set(set: &SetValue<'_>, definition: &Definition) -> Self {
        Self::map(
            set.iter().filter_map(|(name, value)| Some((name, Self::from_value(value, definition.property(name)?)))),
        )
    }

    fn mismatch(&self, expected: &str) -> Error {
        match self {
            Self::Leaf(data) => Fault::expected(expected, data),
            Self::List(items) => Fault::expected(expected, format_args!("an array of {}", items.len())),
            Self::Map(_) => Fault::expected(expected, "an object"),
        }
        .into()
    }

    fn into_list(self) -> Result<Vec<Tree>, Error> {
        if let Self::List(items) = self { Ok(items) } else { Err(self.mismatch("an array")) }
    }

    fn into_entries(self) -> Result<Vec<(String, Tree)>, Error> {
        let Self::Map(entries) = self else { return Err(self.mismatch("an object")) };
        let mut seen = std::collections::HashSet::new();
        match entries.iter().find(|(key, _)| !seen.insert(key)) {
            Some((key, _)) => Err(Fault::expected("each key once", format_args!("{key:?} twice")).into()),
            None => Ok(entries),
        }
    }

    /// An object's members under these keys, null where absent. Any other key is an error.
    fn into_members<const N: usize>(self, keys: [&str; N]) -> Result<[Tree; N], Error> {
        let mut members = [NULL; N];
        for (key, tree) in self.into_entries()? {
            let index = keys.iter().position(|known| *known == key);
            members[index.ok_or_else(|| Fault::unknown("key", &key, keys))?] = tree;
        }
        Ok(members)
    }

    fn into_text(self) -> Result<Option<String>, Error> {
        match self {
            Self::Leaf(Data::Text(text)) => Ok(Some(text.into_owned())),
            Self::Leaf(Data::Null) => Ok(None),
            _ => Err(self.mismatch("text")),
        }
    }

    pub(super) fn into_data(self, is_logical: bool) -> Result<Data<'static>, Error> {
        let number = |tree: &Tree| {
            let number = if let Self::Leaf(data) = tree { data.as_f64() } else { None };
            number.ok_or_else(|| tree.mismatch("a number"))
        };
        match self {
            Self::Leaf(Data::Text(text)) if is_logical && text == "UNKNOWN" => Ok(Data::Unknown),
            Self::Leaf(data) => Ok(data),
            Self::List(items) => items.iter().map(number).collect::<Result<_, _>>().map(Data::Numbers),
            Self::Map(_) => Err(self.mismatch("a number, a text or a truth value")),
        }
    }

    fn into_scalar(self, data_type: DataType) -> Result<Scalar<'static>, Error> {
        if matches!(&self, Self::Map(entries) if entries.iter().any(|(key, _)| key == "measure")) {
            let [measure, value] = self.into_members(["measure", "value"])?;
            return value.into_scalar(measure.into_text()?.unwrap_or_default().parse()?);
        }
        if data_type == DataType::Monetary && matches!(self, Self::Map(_)) {
            let [amount, currency] = self.into_members(["amount", "currency"])?;
            let scalar = Scalar::new(data_type, amount.into_data(false)?);
            return Ok(currency.into_text()?.into_iter().fold(scalar, Scalar::with_currency));
        }
        Ok(Scalar::new(data_type, self.into_data(data_type == DataType::Logical)?))
    }

    fn into_table(self, property: &PropertyDefinition) -> Result<TableValue<'static>, Error> {
        let [rows, interpolation] = self.into_members(["rows", "interpolation"])?;
        let types = property.column_types();
        let mut columns = vec![Vec::new(); types.len()];
        for row in rows.into_list()? {
            if !matches!(&row, Self::List(cells) if cells.len() == types.len()) {
                return Err(row.mismatch(&format!("a row of {} values", types.len())));
            }
            for ((cell, column), &data_type) in row.into_list()?.into_iter().zip(&mut columns).zip(&types) {
                column.push(cell.into_scalar(data_type)?);
            }
        }
        let table = match <[_; 2]>::try_from(columns) {
            Ok([defining, defined]) => TableValue::new(defining, defined),
            Err(columns) => TableValue::attached(columns.into_iter().map(|cells| Column::new(None, cells)).collect()),
        };
        Ok(table.with_interpolation(interpolation.into_text()?.map(|name| name.parse()).transpose()?))
    }

    fn into_reference(self) -> Result<ReferenceValue<'static>, Error> {
        let [entity, id, name] = self.into_members(["entity", "id", "name"])?;
        let number = match &id {
            Self::Leaf(Data::Integer(id)) => u64::try_from(*id).ok(),
            Self::Leaf(Data::Text(id)) => id.parse().ok(),
            _ => None,
        };
        let id = number.ok_or_else(|| id.mismatch("a STEP id"))?;
        let entity = entity.into_text()?.ok_or_else(|| NULL.mismatch("the name of an entity"))?;
        Ok(ReferenceValue::new(entity, id, name.into_text()?.map(Into::into)))
    }

    /// The value that the tree spells for a property. It has yet to be conformed.
    pub(crate) fn into_value(self, property: &PropertyDefinition) -> Result<Value<'static>, Error> {
        if matches!(self, Self::Leaf(Data::Null)) {
            return Ok(Value::null(property.kind()));
        }
        if let Some(parts) = property.parts() {
            return Ok(Value::Complex(Box::new(self.into_set(parts)?)));
        }
        let scalar = |tree: Tree| tree.into_scalar(property.measures().first().copied().unwrap_or(DataType::Label));
        let several = |tree: Tree| tree.into_list()?.into_iter().map(scalar).collect::<Result<Vec<_>, _>>();
        Ok(match property.kind() {
            Kind::Enumerated if matches!(self, Self::List(_)) => Value::Enumerated(Some(several(self)?)),
            Kind::Enumerated => Value::Enumerated(Some(vec![scalar(self)?])),
            Kind::List => Value::List(Some(several(self)?)),
            Kind::Bounded => {
                let [lower, upper, set_point] = self.into_members(BOUNDS)?.map(scalar);
                Value::Bounded(Box::new(BoundedValue::new(lower?, upper?, set_point?)))
            }
            Kind::Table => Value::Table(Box::new(self.into_table(property)?)),
            Kind::Reference => Value::Reference(Some(Box::new(self.into_reference()?))),
            Kind::Quantity => Value::Quantity(scalar(self)?),
            Kind::Single | Kind::Complex => Value::Single(scalar(self)?),
        })
    }

    pub(crate) fn into_set(self, definition: &Definition) -> Result<SetValue<'static>, Error> {
        let (set, errors) = self.into_partial_set(definition)?;
        errors.into_iter().next().map_or(Ok(set), Err)
    }

    /// The members that spell a value, and an error for each of the others. It fails if the tree is no object.
    pub(crate) fn into_partial_set(self, definition: &Definition) -> Result<(SetValue<'static>, Vec<Error>), Error> {
        let (mut set, mut errors) = (SetValue::new(definition.name().to_owned()), Vec::new());
        for (name, tree) in self.into_entries()? {
            let read =
                |property| tree.into_value(property).map_err(|error| error.about_property(property).within(&name));
            match definition.require_property(&name).and_then(read) {
                Ok(value) => set.push(name, value),
                Err(error) => errors.push(error),
            }
        }
        Ok((set, errors))
    }
}

/// A tree for formats that do not describe themselves.
#[derive(Serialize, Deserialize)]
pub(crate) enum Tagged {
    Null,
    Real(f64),
    Integer(i64),
    Text(String),
    Boolean(bool),
    Numbers(Vec<f64>),
    List(Vec<Tagged>),
    Map(Vec<(String, Tagged)>),
}

impl From<Tree> for Tagged {
    fn from(tree: Tree) -> Self {
        match tree {
            Tree::Leaf(Data::Null) => Self::Null,
            Tree::Leaf(Data::Real(number)) => Self::Real(number),
            Tree::Leaf(Data::Integer(number)) => Self::Integer(number),
            Tree::Leaf(Data::Text(text)) => Self::Text(text.into_owned()),
            Tree::Leaf(Data::Boolean(truth)) => Self::Boolean(truth),
            Tree::Leaf(Data::Unknown) => Self::Text("UNKNOWN".to_owned()),
            Tree::Leaf(Data::Numbers(parts)) => Self::Numbers(parts),
            Tree::List(items) => Self::List(items.into_iter().map(Self::from).collect()),
            Tree::Map(entries) => Self::Map(entries.into_iter().map(|(key, tree)| (key, tree.into())).collect()),
        }
    }
}

impl From<Tagged> for Tree {
    fn from(tagged: Tagged) -> Self {
        match tagged {
            Tagged::Null => NULL,
            Tagged::Real(number) => Self::Leaf(Data::Real(number)),
            Tagged::Integer(number) => Self::Leaf(Data::Integer(number)),
            Tagged::Text(text) => Self::Leaf(Data::Text(text.into())),
            Tagged::Boolean(truth) => Self::Leaf(Data::Boolean(truth)),
            Tagged::Numbers(parts) => Self::Leaf(Data::Numbers(parts)),
            Tagged::List(items) => Self::List(items.into_iter().map(Self::from).collect()),
            Tagged::Map(entries) => Self::Map(entries.into_iter().map(|(key, tagged)| (key, tagged.into())).collect()),
        }
    }
}

impl Serialize for Tree {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Leaf(data) => Plain(data).serialize(serializer),
            Self::List(items) => items.serialize(serializer),
            Self::Map(entries) => serializer.collect_map(entries.iter().map(|(key, tree)| (key, tree))),
        }
    }
}

impl<'de> Deserialize<'de> for Tree {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(TreeVisitor("the value of a property"))
    }
}

/// With what it expects.
pub(crate) struct TreeVisitor(pub(crate) &'static str);

impl<'de> Visitor<'de> for TreeVisitor {
    type Value = Tree;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }

    fn visit_unit<E>(self) -> Result<Tree, E> {
        Ok(NULL)
    }

    fn visit_none<E>(self) -> Result<Tree, E> {
        Ok(NULL)
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<Tree, D::Error> {
        Tree::deserialize(deserializer)
    }

    fn visit_bool<E>(self, truth: bool) -> Result<Tree, E> {
        Ok(Tree::Leaf(Data::Boolean(truth)))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Tree, E> {
        Ok(Tree::Leaf(Data::Integer(number)))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Tree, E> {
        Ok(Tree::Leaf(i64::try_from(number).map_or(Data::Real(number as f64), Data::Integer)))
    }

    fn visit_f64<E>(self, number: f64) -> Result<Tree, E> {
        Ok(Tree::Leaf(Data::Real(number)))
    }

    fn visit_str<E>(self, text: &str) -> Result<Tree, E> {
        Ok(Tree::text(text))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Tree, A::Error> {
        std::iter::from_fn(|| access.next_element().transpose()).collect::<Result<_, _>>().map(Tree::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Tree, A::Error> {
        std::iter::from_fn(|| access.next_entry().transpose()).collect::<Result<_, _>>().map(Tree::Map)
    }
}
