//! Adding, changing and removing an element's classification references.
//!
//! Elements share references, so one is never changed. An element leaves the old one and is associated with another,
//! which the file has already or gets. A reference or a system that this leaves unused is deleted.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;
use psets_core::entity::{self as ifc, Entity};
use psets_core::measure::DataType;
use psets_core::text::{equal_ignoring_case, fold};
use psets_core::{Data, Release, Scalar};

use super::encode::unwritable;
use super::place::mismatch;
use super::plan::Planner;
use super::rewrite::{Original, position};
use super::syntax::{NULL, check_width, reference, references, string};
use super::{Change, ChangeValue, Edit, Subject};
use crate::context::Association;
use crate::load::ObjectId;
use crate::record::Record;
use crate::step::index::Slot;
use crate::{Classification, Element, Error, Model, Source};

pub(super) type ClassificationLog = BTreeMap<ObjectId, Reclassified>;

/// How one element's own classifications differ from the model's.
#[derive(Default, Hash)]
pub(super) struct Reclassified {
    /// The references that it leaves.
    removed: BTreeSet<Slot>,
    added: Vec<NewCode>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct NewCode {
    system: String,
    code: String,
    title: Option<String>,
}

/// Classifications. A system is named in any letter case, and a code exactly. Only an element's own references change:
/// those of its type show for each system in which it has none.
impl<'m> Edit<'m> {
    /// Makes a code the element's only one in its system. Returns whether that differs from the model.
    ///
    /// # Errors
    ///
    /// As [`add_classification`](Self::add_classification).
    pub fn set_classification<E>(
        &mut self,
        element: Element<'m, E>,
        system: &str,
        code: &str,
        title: Option<&str>,
    ) -> Result<bool, Error> {
        let element = self.classifiable(element, system, code, title)?;
        self.remove_classification(element, Some(system), None)?;
        let is_new = self.add_classification(element, system, code, title)?;
        let removed = &self.classifications[&element.index].removed;
        Ok(is_new || own(element).any(|own| is_named(&own, Some(system), None) && removed.contains(&slot_of(&own))))
    }

    /// Gives an element a code in a system, beside any that it has. Returns whether the model lacks that.
    ///
    /// The file's own `IfcClassification` of that name is used if there is one, and so is its reference with that code,
    /// unless `title` gives the code another title. Otherwise they are added.
    ///
    /// # Errors
    ///
    /// If the system or the code is empty, a text is too long for the release, the release cannot classify such an
    /// element, or the element's classifications cannot be read.
    pub fn add_classification<E>(
        &mut self,
        element: Element<'m, E>,
        system: &str,
        code: &str,
        title: Option<&str>,
    ) -> Result<bool, Error> {
        let element = self.classifiable(element, system, code, title)?;
        let is_same = |own: &Classification<'_>| title.is_none_or(|title| own.name().as_deref() == Some(title));
        let (same, retitled): (Vec<_>, Vec<_>) =
            own(element).filter(|own| is_named(own, Some(system), Some(code))).partition(is_same);
        let log = self.classifications.entry(element.index).or_default();
        log.added.retain(|added| !(equal_ignoring_case(&added.system, system) && added.code == code));
        log.removed.extend(retitled.iter().map(slot_of));
        same.iter().for_each(|same| _ = log.removed.remove(&slot_of(same)));
        let new = || NewCode { system: system.to_owned(), code: code.to_owned(), title: title.map(str::to_owned) };
        log.added.extend(same.is_empty().then(new));
        Ok(same.is_empty())
    }

    /// Removes an element's own references of a system and a code. `None` stands for any. Returns whether the model
    /// has such a reference there.
    ///
    /// # Errors
    ///
    /// If the element is of another model, or its classifications cannot be read.
    pub fn remove_classification<E>(
        &mut self,
        element: Element<'m, E>,
        system: Option<&str>,
        code: Option<&str>,
    ) -> Result<bool, Error> {
        let element = self.ours(element)?;
        element.try_classifications()?;
        // An association with a whole system, as a project has, is no reference.
        let is_reference = |own: &Classification<'_>| !own.element().is_a(ifc::IfcClassification::TYPE);
        let found: Vec<_> = own(element).filter(|own| is_reference(own) && is_named(own, system, code)).collect();
        let log = self.classifications.entry(element.index).or_default();
        log.removed.extend(found.iter().map(slot_of));
        log.added.retain(|added| {
            !(system.is_none_or(|system| equal_ignoring_case(system, &added.system))
                && code.is_none_or(|code| code == added.code))
        });
        Ok(!found.is_empty())
    }

    /// The element, if it can be given this code.
    fn classifiable<E>(
        &self,
        element: Element<'m, E>,
        system: &str,
        code: &str,
        title: Option<&str>,
    ) -> Result<Element<'m>, Error> {
        let (element, release) = (self.ours(element)?, self.model.release());
        element.try_classifications()?;
        let record = element.record();
        let check = || {
            if system.trim().is_empty() || code.trim().is_empty() {
                return Err(mismatch("a classification needs the name of its system, and a code"));
            }
            if Link::of(element).is_none() {
                return Err(unwritable(format_args!("{release} cannot classify an {}", element.entity_name())));
            }
            check_width(code, DataType::Identifier, release)?;
            [system, title.unwrap_or_default()].iter().try_for_each(|text| check_width(text, DataType::Label, release))
        };
        let subject = Subject::Classification { system: crate::step::shown(system).into() };
        check().map_err(|error| record.error(error.kind(), format_args!("{record}: {subject}: {}", error.cause())))?;
        Ok(element)
    }

    /// Within a system, each new code is paired with one that goes, as a change of that.
    pub(super) fn classification_changes(&self) -> impl Iterator<Item = Change<'m>> {
        let value = |code: Cow<'m, str>| ChangeValue::plain(Scalar::new(DataType::Identifier, Data::Text(code)));
        let code_of = move |old: Classification<'m>| value(old.code().or(old.name()).unwrap_or_default());
        self.classifications.iter().flat_map(move |(object, log)| {
            let element: Element<'m> = Element::new(self.model, *object);
            let mut removed: Vec<_> = own(element).filter(|own| log.removed.contains(&slot_of(own))).collect();
            let mut changes = Vec::new();
            for added in &log.added {
                let in_system = |old: &Classification<'_>| is_named(old, Some(&added.system), None);
                let old = removed.iter().position(in_system).map(|index| removed.remove(index));
                let system = old.and_then(|old| old.system()).unwrap_or_else(|| added.system.clone().into());
                let (subject, after) = (Subject::Classification { system }, value(added.code.clone().into()));
                changes.push(Change::between(element, subject, old.map(code_of), Some(after)));
            }
            for old in removed {
                let subject = Subject::Classification { system: old.system().unwrap_or_default() };
                changes.push(Change::between(element, subject, Some(code_of(old)), None));
            }
            changes
        })
    }
}

fn own(element: Element<'_>) -> impl Iterator<Item = Classification<'_>> {
    element.classifications().filter(|classification| classification.source() == Source::Own)
}

fn slot_of(classification: &Classification<'_>) -> Slot {
    classification.element().record().slot
}

fn is_named(classification: &Classification<'_>, system: Option<&str>, code: Option<&str>) -> bool {
    system.is_none_or(|system| equal_ignoring_case(system, &classification.system().unwrap_or_default()))
        && code.is_none_or(|code| classification.code().as_deref() == Some(code))
}

/// The entity that relates an element to a reference.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Link {
    /// `IfcRelAssociatesClassification`.
    Rooted,
    /// `IfcExternalReferenceRelationship`, for the materials and profiles of IFC4.
    Resource,
    /// `IfcMaterialClassificationRelationship`, of which a material of IFC2X3 has at most one.
    MaterialList,
}

impl Link {
    fn of(element: Element<'_>) -> Option<Self> {
        match element.model.release() {
            _ if !element.can_have_properties() => None,
            _ if element.record().class().global_id.is_some() => Some(Self::Rooted),
            Release::Ifc2x3 => element.is_a(ifc::IfcMaterial::TYPE).then_some(Self::MaterialList),
            _ => Some(Self::Resource),
        }
    }
}

/// The ids of the systems and the references that the file has or has been given.
struct Codes {
    /// By the folded name.
    systems: HashMap<String, u64>,
    /// By the system's folded name and the code: the references that have it.
    references: HashMap<(String, String), Vec<Titled>>,
}

struct Titled {
    id: u64,
    title: Option<String>,
}

impl Codes {
    fn new(model: &Model) -> Self {
        let mut codes = Self { systems: HashMap::default(), references: HashMap::default() };
        for system in model.elements::<ifc::IfcClassification>() {
            codes.systems.entry(fold(&system.name().unwrap_or_default())).or_insert(system.id());
        }
        let references = model.elements::<ifc::IfcClassificationReference>();
        for found in references.filter_map(|found| Classification::new(found.into_any(), Source::Own).ok()) {
            if let Some((system, code)) = found.system().zip(found.code()) {
                let known = codes.references.entry((fold(&system), code.into_owned())).or_default();
                known.push(Titled { id: found.element().id(), title: found.name().map(Cow::into_owned) });
            }
        }
        codes
    }
}

impl<'a> Planner<'a> {
    pub(super) fn write_classifications(&mut self, log: &ClassificationLog) -> Result<(), Error> {
        if log.is_empty() {
            return Ok(());
        }
        let (model, mut codes) = (self.model, Codes::new(self.model));
        let mut joining: BTreeMap<(u64, Link), Vec<Element<'a>>> = BTreeMap::new();
        // By material: its list, and the references that it gains.
        let mut lists: BTreeMap<ObjectId, (Option<Record<'a>>, Vec<u64>)> = BTreeMap::new();
        let by_slot: HashMap<_, _> = log
            .iter()
            .map(|(object, log)| (Element::<()>::new(model, *object).record().slot, (*object, log)))
            .collect();
        // All edges, since an element may be related to one reference twice.
        for edge in model.edges(Association::Classification).all() {
            let Some((object, log)) = by_slot.get(&edge.from) else { continue };
            let (through, is_removed) = (model.records.at(edge.through), log.removed.contains(&edge.to));
            if through.is_a(ifc::IfcMaterialClassificationRelationship::TYPE) {
                lists.entry(*object).or_default().0 = Some(through);
            } else if is_removed {
                self.sweep.leave(edge.through, model.records.at(edge.from).id());
            }
            if is_removed {
                self.sweep.release(model.records.at(edge.to));
            }
        }
        for (object, log) in log {
            let element: Element<'a> = Element::new(model, *object);
            for added in &log.added {
                match (self.reference_for(&mut codes, added)?, Link::of(element)) {
                    (id, Some(Link::MaterialList)) => lists.entry(*object).or_default().1.push(id),
                    (id, link) => joining.entry((id, link.unwrap_or(Link::Rooted))).or_default().push(element),
                }
            }
        }
        for (object, (list, added)) in lists {
            self.write_material_list(Element::new(model, object), list, &log[&object].removed, added)?;
        }
        joining.into_iter().try_for_each(|((id, link), elements)| self.associate(id, link, &elements))
    }

    /// The id of the reference that has a code, which is added if there is none.
    fn reference_for(&mut self, codes: &mut Codes, wanted: &NewCode) -> Result<u64, Error> {
        let system_key = fold(&wanted.system);
        let known = codes.references.entry((system_key.clone(), wanted.code.clone())).or_default();
        if let Some(found) = known.iter().find(|known| wanted.title.is_none() || known.title == wanted.title) {
            return Ok(found.id);
        }
        let system = match codes.systems.get(&system_key) {
            Some(system) => *system,
            None => {
                // IFC2X3 wants a publisher and an edition, which we do not know.
                let unknown = if self.model.release() == Release::Ifc2x3 { string("") } else { NULL.to_vec() };
                let given = [("Source", &*unknown), ("Edition", &unknown), ("Name", &string(&wanted.system))];
                *codes.systems.entry(system_key).or_insert(self.rewrite.compose(ifc::IfcClassification::TYPE, &given)?)
            }
        };
        let (code, title) = (string(&wanted.code), wanted.title.as_deref().map_or(NULL.to_vec(), string));
        let given = [
            ("Identification", &*code),
            ("ItemReference", &code),
            ("Name", &title),
            ("ReferencedSource", &reference(system)),
        ];
        let id = self.rewrite.compose(ifc::IfcClassificationReference::TYPE, &given)?;
        known.push(Titled { id, title: wanted.title.clone() });
        Ok(id)
    }

    fn associate(&mut self, code: u64, link: Link, elements: &[Element<'a>]) -> Result<(), Error> {
        let (code, related) =
            (reference(code), references(&Vec::from_iter(elements.iter().map(|element| element.id()))));
        if link == Link::Resource {
            let given = [("RelatingReference", &*code), ("RelatedResourceObjects", &related)];
            return self.rewrite.compose(ifc::IfcExternalReferenceRelationship::TYPE, &given).map(drop);
        }
        let (guid, history) = (self.rewrite.guid()?, self.history.of(&mut self.rewrite, elements[0])?);
        let given = [
            ("GlobalId", &*guid),
            ("OwnerHistory", &history),
            ("RelatedObjects", &related),
            ("RelatingClassification", &code),
        ];
        self.rewrite.compose(ifc::IfcRelAssociatesClassification::TYPE, &given).map(drop)
    }

    fn write_material_list(
        &mut self,
        material: Element<'a>,
        list: Option<Record<'a>>,
        removed: &BTreeSet<Slot>,
        added: Vec<u64>,
    ) -> Result<(), Error> {
        let Some(list) = list else {
            let given =
                [("MaterialClassifications", &*references(&added)), ("ClassifiedMaterial", &reference(material.id()))];
            return self.rewrite.compose(ifc::IfcMaterialClassificationRelationship::TYPE, &given).map(drop);
        };
        let at = position(list, "MaterialClassifications")?;
        let before = Original::new(list)?.ids(at);
        let is_kept = |id: &u64| list.records.index.slot(*id).is_none_or(|slot| !removed.contains(&slot));
        let after: Vec<_> = before.iter().copied().filter(is_kept).chain(added).collect();
        if after.is_empty() {
            self.rewrite.delete(list.slot);
        } else if after != before {
            self.rewrite.patch(list.slot, at, references(&after));
        }
        Ok(())
    }
}
