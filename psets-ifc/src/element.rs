//! An object of a model, and what it is related to.

use std::borrow::Cow;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

use psets_core::entity::{
    self as ifc, AnyEntity, Entity, EntityType, HasPredefinedTypesOf, IsA, PredefinedType, Typed,
};
use psets_core::measure::DataType;
use psets_core::{ReferenceValue, Release};

use crate::load::{Object, ObjectId};
use crate::record::Record;
use crate::schema::{Link, Role};
use crate::{Error, Model, Unit};

/// The attributes in which an occurrence or a type object says what `USERDEFINED` stands for.
const USER_DEFINED_TYPES: [&str; 4] = ["ObjectType", "ElementType", "ProcessType", "ResourceType"];

/// One record of a model. Most are those that [can have properties](Self::can_have_properties): occurrences, type
/// objects, the project, materials and profiles. Any other record has attributes alone.
///
/// `E` is the entity that the compiler knows it to be, and decides which sets [`get`](Self::get) and
/// [`read`](Self::read) accept. Elements are equal if they are the same record of the same model.
pub struct Element<'m, E = AnyEntity> {
    pub(crate) model: &'m Model,
    /// For a record that is no object, it is the number of objects plus the record's slot.
    pub(crate) index: ObjectId,
    entity: PhantomData<fn() -> E>,
}

impl<'m, E> Element<'m, E> {
    pub(crate) fn new(model: &'m Model, index: ObjectId) -> Self {
        Self { model, index, entity: PhantomData }
    }

    #[inline]
    fn object(self) -> Option<&'m Object> {
        self.model.graph.objects.get(self.index as usize)
    }

    #[inline]
    pub(crate) fn record(self) -> Record<'m> {
        let other = || self.index - self.model.graph.objects.len() as ObjectId;
        self.model.records.at(self.object().map_or_else(other, |object| object.slot))
    }

    /// Its types, containers, wholes or seats, in no order that means anything.
    #[inline]
    pub(crate) fn ties(self, link: Link) -> impl Iterator<Item = Element<'m>> + Clone + use<'m, E> {
        self.model.graph.ties(self.index, link).map(move |index| Element::new(self.model, index))
    }

    /// The model that the element is in.
    pub fn model(self) -> &'m Model {
        self.model
    }

    /// Whether it is one of [`Model::all_elements`], which are the records that can hold property sets.
    pub fn can_have_properties(self) -> bool {
        self.object().is_some()
    }

    /// The STEP id: 12 for the record `#12`.
    pub fn id(self) -> u64 {
        self.record().id()
    }

    /// The line of the file on which the record starts.
    pub fn line(self) -> usize {
        self.record().line()
    }

    /// The GlobalId. It is empty for a record that has none, such as a material or a profile.
    pub fn guid(self) -> Cow<'m, str> {
        let record = self.record();
        let position = record.class().global_id.filter(|_| self.entity().is_some() || self.can_have_properties());
        position.and_then(|position| record.attribute(position).ok()?.text()).unwrap_or_default()
    }

    /// The name, as the file has it.
    pub fn name(self) -> Option<Cow<'m, str>> {
        self.record().name().ok()?
    }

    /// The entity of the record; `None` if no release has it.
    pub fn entity(self) -> Option<EntityType> {
        self.record().class().entity
    }

    /// The entity's name, such as `IfcWall`. An unknown entity's is as the file spells it.
    pub fn entity_name(self) -> Cow<'m, str> {
        self.record().entity_name()
    }

    /// Whether the element is of this entity or one of its subtypes.
    ///
    /// In IFC2X3, an `IfcFlowTerminal` whose type object is an `IfcAirTerminalType` is also an `IfcAirTerminal`, and
    /// likewise for the other entities that IFC4 added.
    pub fn is_a(self, entity: EntityType) -> bool {
        self.record().is_a(entity) || self.entity_by_type().is_some_and(|own| own.is_a(entity, Release::Ifc4))
    }

    /// The IFC4 entity that an IFC2X3 occurrence stands for through its type object, such as `IfcAirTerminal` for
    /// an `IfcFlowTerminal` of an `IfcAirTerminalType`.
    pub fn entity_by_type(self) -> Option<EntityType> {
        let own = (self.model.release() == Release::Ifc2x3).then(|| self.entity())??;
        let stands_for = |it: &EntityType| !it.exists_in(Release::Ifc2x3) && it.is_a(own, Release::Ifc4);
        agreed(self.ties(Link::Type).filter_map(|it| it.entity()?.counterparts().find(stands_for)))
    }

    /// The same element as an `F`, if it [is one](Self::is_a).
    pub fn cast<F: Entity>(self) -> Option<Element<'m, F>> {
        self.is_a(F::TYPE).then(|| Element::new(self.model, self.index))
    }

    /// The same element as one of its supertypes. Unlike [`cast`](Self::cast), the compiler checks this.
    pub fn upcast<Super>(self) -> Element<'m, Super>
    where
        E: IsA<Super>,
    {
        Element::new(self.model, self.index)
    }

    /// The same element, with its entity left to run time.
    pub fn into_any(self) -> Element<'m> {
        Element::new(self.model, self.index)
    }

    /// Whether this is a type object, and not an occurrence of one.
    pub fn is_type(self) -> bool {
        let record = self.record();
        match record.class().role {
            Role::Unknown => crate::load::guess_role(record) == Role::TypeObject,
            role => role == Role::TypeObject,
        }
    }

    /// The predefined type in capitals, such as `PARAPET`: the element's own, or its type object's where the own one
    /// is absent or `NOTDEFINED`.
    pub fn predefined_type(self) -> Option<Cow<'m, str>> {
        match self.own_predefined_type() {
            Some(own) if own != "NOTDEFINED" => Some(own),
            own => agreed(self.ties(Link::Type).filter_map(Element::own_predefined_type)).or(own),
        }
    }

    /// Whether the element has this [predefined type](Self::predefined_type), such as `IfcWall::PARAPET`. An element of
    /// another entity does not, even if that has an item of the same name.
    pub fn is<Owner: Entity>(self, predefined_type: PredefinedType<Owner>) -> bool
    where
        E: HasPredefinedTypesOf<Owner>,
    {
        let is_owner = self.is_a(Owner::TYPE) || self.is_type() && Owner::TYPE.counterparts().any(|it| self.is_a(it));
        is_owner && self.predefined_type().is_some_and(|own| own == predefined_type.name())
    }

    /// The predefined type that the element's own record states, in capitals.
    pub fn own_predefined_type(self) -> Option<Cow<'m, str>> {
        let record = self.record();
        record.attribute(record.class().predefined_type?).ok()?.item()
    }

    /// What `USERDEFINED` stands for: an occurrence's `ObjectType`, or a type object's `ElementType` or its like.
    pub fn user_defined_type(self) -> Option<Cow<'m, str>> {
        let record = self.record();
        record.attribute(USER_DEFINED_TYPES.into_iter().find_map(|name| record.position(name))?).ok()?.text()
    }

    /// The type object, whose properties this element inherits. It is `None` also if a faulty file gives it
    /// [several](Self::type_objects).
    #[inline]
    pub fn type_object(self) -> Option<Element<'m>> {
        agreed(self.ties(Link::Type))
    }

    /// The [type object](Self::type_object) as the entity that goes with the element's, such as the `IfcWallType` of a
    /// wall; `None` also if the file gives it one of another entity. The styles of doors and windows count as types.
    pub fn typed_by(self) -> Option<Element<'m, E::Type>>
    where
        E: Typed<Type: Entity>,
    {
        let (found, wanted) = (self.type_object()?, <E::Type as Entity>::TYPE);
        let styles =
            [(ifc::IfcDoorStyle::TYPE, ifc::IfcDoorType::TYPE), (ifc::IfcWindowStyle::TYPE, ifc::IfcWindowType::TYPE)];
        let is_style = styles.iter().any(|(style, later)| found.is_a(*style) && later.is_a(wanted, Release::Ifc4));
        (found.is_a(wanted) || is_style).then(|| Element::new(self.model, found.index))
    }

    /// Every type object that the file gives the element, by name. It inherits from each.
    pub fn type_objects(self) -> Vec<Element<'m>> {
        by_name(self.ties(Link::Type).collect())
    }

    /// The unit that the element's project assigns to a measure; `None` stands for SI.
    ///
    /// # Errors
    ///
    /// If the unit is missing from the file, is cyclic or cannot be read. Also if the file has several projects that
    /// differ in this unit, and does not tell which of them the element belongs to.
    pub fn unit(self, measure: DataType) -> Result<Option<&'m Unit>, Error> {
        self.project_units().get(measure)
    }

    /// The value by which a reference property refers to this record.
    pub fn to_reference(self) -> ReferenceValue<'m> {
        ReferenceValue::new(self.entity_name(), self.id(), self.name())
    }
}

/// The one thing that all the answers say.
#[inline]
pub(crate) fn agreed<T: PartialEq>(answers: impl IntoIterator<Item = T>) -> Option<T> {
    let mut answers = answers.into_iter();
    answers.next().filter(|first| answers.all(|other| other == *first))
}

/// The elements, each once, in an order that the numbers of their records do not change.
pub(crate) fn by_name<E>(mut elements: Vec<Element<'_, E>>) -> Vec<Element<'_, E>> {
    elements.sort_by_cached_key(|it| (it.name(), it.guid(), it.index));
    elements.dedup();
    elements
}

impl<E> Clone for Element<'_, E> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<E> Copy for Element<'_, E> {}

impl<E, F> PartialEq<Element<'_, F>> for Element<'_, E> {
    fn eq(&self, other: &Element<'_, F>) -> bool {
        std::ptr::eq(self.model, other.model) && self.index == other.index
    }
}

impl<E> Eq for Element<'_, E> {}

impl<E> Hash for Element<'_, E> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}

impl<E> fmt::Debug for Element<'_, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {:?}", self.record(), self.guid())
    }
}
