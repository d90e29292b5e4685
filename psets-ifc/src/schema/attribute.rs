//! One attribute of one entity, and each entity's attributes in the order of a record.

use std::sync::OnceLock;

use psets_core::Release;
use psets_core::entity::EntityType;
use psets_core::measure::DataType;

use super::declarations::{self, Declared, Inverse, Type};

/// An attribute of an entity in one release, such as `OverallWidth` of `IfcDoor`.
#[derive(Clone, Debug)]
pub struct Attribute {
    name: &'static str,
    type_name: &'static str,
    /// `None` if the type is an entity.
    named_type: Option<&'static Type>,
    /// Looked up on first use, since opening a model makes every attribute of the release.
    data_type: OnceLock<Option<DataType>>,
    pub(crate) position: u8,
    is_optional: bool,
    is_declared_as_list: bool,
    is_derived: bool,
}

/// What an [`Attribute`] holds, or each item of it if it is a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Content {
    /// A string.
    Text,
    /// A real number or an integer.
    Number,
    /// True or false, and for some attributes unknown.
    Logical,
    /// Hexadecimal digits.
    Binary,
    /// An item of an enumeration.
    Item,
    /// One of several types: a reference to a record, or a value that states its type.
    Select,
    /// A reference to a record of the attribute's [type](Attribute::type_name).
    Entity,
}

impl Attribute {
    /// The name as the schema spells it.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Where it stands in a record, counted from 0.
    pub fn position(&self) -> usize {
        self.position.into()
    }

    /// The name of its type, such as `IfcLabel` or `IfcOwnerHistory`. For a list it is the type of the items.
    pub fn type_name(&self) -> &'static str {
        self.type_name
    }

    /// What it holds.
    pub fn content(&self) -> Content {
        self.named_type.map_or(Content::Entity, |named| named.content)
    }

    /// Its type as a data type, if that is one that a property can have too.
    pub fn data_type(&self) -> Option<DataType> {
        *self.data_type.get_or_init(|| self.named_type.and_then(data_type))
    }

    /// Whether a record may leave it out, with `$`.
    pub fn is_optional(&self) -> bool {
        self.is_optional
    }

    /// Whether this entity works it out from others, so that a record has `*` in its place.
    pub fn is_derived(&self) -> bool {
        self.is_derived
    }

    /// Whether a record has it in parentheses. That includes a latitude, which is one value of several numbers.
    pub fn is_list(&self) -> bool {
        self.is_declared_as_list || self.named_type.is_some_and(|named| named.is_list)
    }

    /// Whether it can hold one simple value: a text, a number, a truth value or an item of an enumeration.
    pub fn is_simple(&self) -> bool {
        let is_one_value = match self.content() {
            Content::Entity => false,
            Content::Select => self.named_type.is_some_and(|named| named.selects_values),
            _ => !self.is_list() || self.data_type().is_some(),
        };
        is_one_value && !self.is_declared_as_list && !self.is_derived
    }

    /// The items of its enumeration, in capitals; none for any other type.
    pub fn items(&self) -> &'static [&'static str] {
        self.named_type.map_or(&[], |named| named.items)
    }

    /// The most characters that its text may have, if the release sets a limit.
    pub fn width(&self) -> Option<usize> {
        self.named_type?.width
    }
}

/// The attributes of an entity that `release` has, inherited ones first.
pub(super) fn of(entity: EntityType, release: Release) -> &'static [Attribute] {
    static TABLES: [OnceLock<Vec<OnceLock<Vec<Attribute>>>>; Release::ALL.len()] = [const { OnceLock::new() }; _];
    let by_entity = TABLES[release as usize].get_or_init(|| vec![OnceLock::new(); EntityType::all().len()]);
    by_entity[entity.index()].get_or_init(|| {
        let mut attributes = entity.parent(release).map_or_else(Vec::new, |parent| of(parent, release).to_vec());
        for declared in declarations::declared_by(entity.name(), release) {
            match *declared {
                Declared::Explicit { name, type_name, is_optional, is_list } => {
                    attributes.push(Attribute {
                        name,
                        type_name,
                        named_type: declarations::named_type(type_name, release),
                        data_type: OnceLock::new(),
                        position: attributes.len() as u8,
                        is_optional,
                        is_declared_as_list: is_list,
                        is_derived: false,
                    });
                }
                Declared::Derived(name) => {
                    attributes.iter_mut().filter(|it| it.name == name).for_each(|it| it.is_derived = true);
                }
                Declared::Inverse(_) => {}
            }
        }
        attributes
    })
}

fn data_type(named: &Type) -> Option<DataType> {
    match named.name {
        _ if matches!(named.content, Content::Item | Content::Select) => None,
        "BOOLEAN" => Some(DataType::Boolean),
        "LOGICAL" => Some(DataType::Logical),
        "INTEGER" => Some(DataType::Integer),
        "REAL" => Some(DataType::Real),
        name => DataType::from_name(name),
    }
}

/// The inverse attributes of an entity that `release` has, inherited ones included.
pub(super) fn inverses(entity: EntityType, release: Release) -> impl Iterator<Item = &'static Inverse> {
    let declared = entity.ancestors(release).flat_map(move |it| declarations::declared_by(it.name(), release));
    declared.filter_map(|declared| if let Declared::Inverse(inverse) = declared { Some(inverse) } else { None })
}
