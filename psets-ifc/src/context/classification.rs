//! An element's codes in classification systems such as Uniclass.

use std::borrow::Cow;

use foldhash::HashSet;
use psets_core::entity::{Entity, IfcClassification, IfcClassificationNotation, IfcClassificationReference};

use super::Association;
use crate::record::Record;
use crate::schema::Link;
use crate::step::Token;
use crate::{Element, Error, ErrorKind, Source, limits};

/// An element's place in one classification system, such as the code `Ss_25_10` of Uniclass.
#[derive(Clone, Copy, Debug)]
pub struct Classification<'m> {
    element: Element<'m>,
    system: Option<Element<'m>>,
    source: Source,
}

impl<'m> Classification<'m> {
    /// Follows the references from `element` up to their system, and so finds whatever is broken on the way.
    pub(crate) fn new(element: Element<'m>, source: Source) -> Result<Self, Error> {
        let mut record = element.record();
        for _ in 0..limits::LEVELS {
            match referenced_source(record)? {
                Some(above) => record = above,
                None => {
                    let system = record.is_a(IfcClassification::TYPE).then(|| element.model.element_at(record.slot));
                    return Ok(Self { element, system, source });
                }
            }
        }
        let (record, limit) = (element.record(), limits::LEVELS);
        let message = format_args!("the parents of {record} are cyclic, or deeper than the limit of {limit} levels");
        Err(record.error(ErrorKind::Limit, message))
    }

    /// The code, such as `Ss_25_10`. It is `None` if the reference states none, or if the element is associated with a
    /// whole system or with an `IfcClassificationNotation`.
    pub fn code(&self) -> Option<Cow<'m, str>> {
        // IFC4 renamed the attribute.
        self.text("Identification").or_else(|| self.text("ItemReference"))
    }

    /// The title that goes with the code, such as "Framed wall systems".
    pub fn name(&self) -> Option<Cow<'m, str>> {
        self.element.name()
    }

    /// The address at which the code is described.
    pub fn location(&self) -> Option<Cow<'m, str>> {
        self.text("Location")
    }

    /// The name of the system, such as `Uniclass`; `None` if the file does not say.
    pub fn system(&self) -> Option<Cow<'m, str>> {
        self.system?.name()
    }

    /// The system's `IfcClassification`, which has its edition and its publisher.
    pub fn system_element(&self) -> Option<Element<'m>> {
        self.system
    }

    /// The broader codes that this one stands under, as far as the file has them. The nearest comes first.
    pub fn parents(&self) -> Vec<Self> {
        let above = |below: &Record<'m>| referenced_source(*below).ok().flatten();
        let records = std::iter::successors(above(&self.element.record()), above);
        let references = records.filter(|record| record.is_a(IfcClassificationReference::TYPE));
        references.map(|record| Self { element: self.element.model.element_at(record.slot), ..*self }).collect()
    }

    /// Whether the element has the code itself, or from its type object.
    pub fn source(&self) -> Source {
        self.source
    }

    /// The record that the element is associated with, which is usually an `IfcClassificationReference`.
    pub fn element(&self) -> Element<'m> {
        self.element
    }

    fn text(&self, attribute: &str) -> Option<Cow<'m, str>> {
        self.element.record().named(attribute).ok()?.text()
    }
}

/// The reference or the system that a reference stands under.
fn referenced_source(record: Record<'_>) -> Result<Option<Record<'_>>, Error> {
    let is_source = |it: Record<'_>| it.is_a(IfcClassificationReference::TYPE) || it.is_a(IfcClassification::TYPE);
    if !is_source(record) && !record.is_a(IfcClassificationNotation::TYPE) {
        return Err(record.unreadable(format_args!("{record} stands where a classification is needed, and is none")));
    }
    match record.all_named(["ReferencedSource"])? {
        [Token::Null] => Ok(None),
        [source] => record.follow(source, "a classification", is_source).map(Some),
    }
}

/// Why this record cannot be read as a classification.
pub(super) fn fault(associated: Element<'_>) -> Option<Error> {
    Classification::new(associated, Source::Own).err()
}

impl<'m, E> Element<'m, E> {
    /// The element's own classifications, and then its type's in each system in which it has none.
    ///
    /// One that cannot be read is left out. [`try_classifications`](Self::try_classifications) fails instead, and
    /// [`Model::relation_warnings`](crate::Model::relation_warnings) lists them all.
    pub fn classifications(self) -> impl Iterator<Item = Classification<'m>> + use<'m, E> {
        self.into_any().read_classifications().into_iter().flatten()
    }

    /// The same as [`classifications`](Self::classifications), or none of them.
    ///
    /// # Errors
    ///
    /// If a record on the way to a code or its system is broken or missing, or if a code's parents are cyclic.
    pub fn try_classifications(self) -> Result<Vec<Classification<'m>>, Error> {
        self.sound_associations(Association::Classification)?;
        self.ties(Link::Type).try_for_each(|it| it.sound_associations(Association::Classification).map(drop))?;
        self.into_any().read_classifications().into_iter().collect()
    }
}

impl<'m> Element<'m> {
    fn read_classifications(self) -> Vec<Result<Classification<'m>, Error>> {
        let stated = |holder: Self, source| {
            let edges = holder.associations(Association::Classification).iter();
            edges.map(move |edge| Classification::new(self.model.element_at(edge.to), source))
        };
        let mut found: Vec<_> = stated(self, Source::Own).collect();
        let types = self.type_objects();
        // Exporters write the record of one system several times, so its name counts too.
        let system = |it: &Classification<'m>| it.system().filter(|name| !name.is_empty()).ok_or(it.system);
        let own: HashSet<_> = found.iter().flatten().filter(|_| !types.is_empty()).map(system).collect();
        let mut seen = HashSet::default();
        let inherited = types.into_iter().flat_map(|type_object| stated(type_object, Source::Type));
        found.extend(
            inherited.filter(|it| it.as_ref().map_or(true, |it| !own.contains(&system(it)) && seen.insert(it.element))),
        );
        found
    }
}
