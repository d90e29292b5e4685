//! Each entity's attributes by name.

use std::sync::OnceLock;

use psets_core::Release;
use psets_core::entity::{Entity, EntityType, IfcElement, IfcElementType};
use psets_core::measure::{DataType, Representation};

use crate::schema::{self, Class, Content, Role};

/// An explicit or inverse attribute of the schema, as far as ifcXML's spelling depends on it.
#[derive(Clone, Copy)]
pub(super) struct Attribute {
    pub(super) name: &'static str,
    pub(super) form: Form,
    pub(super) is_list: bool,
}

/// What an attribute holds, or each item of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Form {
    Text,
    Number,
    Logical,
    Binary,
    /// An item of an enumeration.
    Item,
    /// An entity, or a value that states its type.
    Select,
    /// This entity or a subtype.
    Entity(&'static str),
    /// The entity that refers to this one, and its attribute that does.
    Inverse(&'static str, &'static str),
}

impl Form {
    fn of(attribute: &schema::Attribute) -> Self {
        match attribute.content() {
            Content::Text => Self::Text,
            Content::Number => Self::Number,
            Content::Logical => Self::Logical,
            Content::Binary => Self::Binary,
            Content::Item => Self::Item,
            Content::Select => Self::Select,
            Content::Entity => Self::Entity(attribute.type_name()),
        }
    }

    /// The form of a value that states this type, and whether it is a list. An unknown type has [`Form::Select`].
    pub(super) fn of_type(name: &str) -> (Self, bool) {
        match DataType::from_name(name).map(DataType::representation) {
            Some(Representation::Text) => (Self::Text, false),
            Some(Representation::Real | Representation::Integer | Representation::Count) => (Self::Number, false),
            Some(Representation::Reals | Representation::Integers) => (Self::Number, true),
            Some(Representation::Boolean | Representation::Logical) => (Self::Logical, false),
            Some(Representation::Binary) => (Self::Binary, false),
            _ => (Self::Select, false),
        }
    }

    /// The entity that an attribute's element is, unless it states a subtype.
    pub(super) fn entity(self) -> Option<&'static str> {
        if let Self::Entity(name) | Self::Inverse(name, _) = self { Some(name) } else { None }
    }
}

/// Whether an element is named after an entity or a type. No attribute's name starts as theirs do.
pub(super) fn is_type_name(name: &str) -> bool {
    name.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("Ifc")) || name.ends_with("-wrapper")
}

pub(super) struct Layout {
    /// The explicit attributes in the order of a record, then the inverse ones.
    pub(super) attributes: Vec<Attribute>,
    pub(super) explicit: usize,
    pub(super) is_geometry: bool,
}

impl Layout {
    /// The layout of an entity. One that no release has is taken for an element, or for an element's type.
    pub(super) fn of(entity: Result<EntityType, &str>, release: Release) -> &'static Self {
        static LAYOUTS: [OnceLock<Vec<Layout>>; Release::ALL.len()] = [const { OnceLock::new() }; _];
        let entity = entity.unwrap_or_else(|name| {
            if name.ends_with("Type") || name.ends_with("Style") { IfcElementType::TYPE } else { IfcElement::TYPE }
        });
        &LAYOUTS[release as usize].get_or_init(|| schema::classes(release).iter().map(Self::new).collect())
            [entity.index()]
    }

    fn new(class: &Class) -> Self {
        let explicit =
            class.all.iter().map(|it| Attribute { name: it.name(), form: Form::of(it), is_list: it.is_list() });
        let inverse = class.inverses().map(|it| Attribute {
            name: it.name,
            form: Form::Inverse(it.entity, it.attribute),
            is_list: true,
        });
        Self {
            attributes: explicit.chain(inverse).collect(),
            explicit: class.all.len(),
            is_geometry: class.role == Role::Geometry,
        }
    }

    pub(super) fn position(&self, name: &str) -> Option<usize> {
        self.attributes.iter().position(|attribute| attribute.name.eq_ignore_ascii_case(name))
    }
}
