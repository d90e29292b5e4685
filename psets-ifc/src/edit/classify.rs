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
use crate::{Classification, Element, Error, Source};

/// One request about an element's own codes.
#[derive(Hash)]
pub(super) enum Recoding {
    /// It leaves this reference of the model.
    Leave(Slot),
    /// It keeps this one after all.
    Stay(Slot),
    Add(NewCode),
    /// It does not get this code after all.
    Withdraw(NewCode),
}

/// How one element's own classifications differ from the model's.
#[derive(Default)]
struct Reclassified {
    /// The references that it leaves.
    removed: BTreeSet<Slot>,
    added: Vec<NewCode>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct NewCode {
    system: String,
    code: String,
    title: Option<String>,
    /// The reference that it is a copy of, whose location and description it has.
    origin: Option<Slot>,
}

impl Reclassified {
    fn new(requests: &[Recoding]) -> Self {
        let mut result = Self::default();
        for request in requests {
            match request {
                Recoding::Leave(slot) => _ = result.removed.insert(*slot),
                Recoding::Stay(slot) => _ = result.removed.remove(slot),
                Recoding::Add(code) => result.added.push(code.clone()),
                Recoding::Withdraw(code) => result.added.retain(|added| added != code),
            }
        }
        result
    }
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
        let has_others =
            own(element).any(|own| self.is_named(&own, Some(system), None) && own.code().as_deref() != Some(code));
        self.remove_classification(element, Some(system), None)?;
        Ok(self.add_classification(element, system, code, title)? || has_others)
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
        let (system, code, title) = (system.to_owned(), code.to_owned(), title.map(str::to_owned));
        Ok(self.add_code(element, NewCode { system, code, title, origin: None }))
    }

    /// Like [`add_classification`](Self::add_classification), with the code of another reference, and with its title,
    /// location and description.
    ///
    /// # Errors
    ///
    /// As `add_classification`, and if the source is of another model.
    pub fn copy_classification<E>(
        &mut self,
        element: Element<'m, E>,
        source: Classification<'m>,
        system: &str,
    ) -> Result<bool, Error> {
        let (code, title) = (source.code().unwrap_or_default().into_owned(), source.name().map(Cow::into_owned));
        let origin = Some(self.ours(source.element())?.record().slot);
        let element = self.classifiable(element, system, &code, title.as_deref())?;
        Ok(self.add_code(element, NewCode { system: system.to_owned(), code, title, origin }))
    }

    fn add_code(&mut self, element: Element<'m>, new: NewCode) -> bool {
        let is_same = |own: &Classification<'_>| new.title.is_none() || own.name().as_deref() == new.title.as_deref();
        let (same, retitled): (Vec<_>, Vec<_>) =
            own(element).filter(|own| self.is_named(own, Some(&new.system), Some(&new.code))).partition(is_same);
        self.withdraw(element, &|added| equal_ignoring_case(&added.system, &new.system) && added.code == new.code);
        let requests =
            retitled.iter().map(slot_of).map(Recoding::Leave).chain(same.iter().map(slot_of).map(Recoding::Stay));
        let requests = requests.chain(same.is_empty().then_some(Recoding::Add(new)));
        requests.for_each(|request| self.classifications.push(element.index, request));
        same.is_empty()
    }

    /// Takes back the codes that this edit has added and that pass a test, and returns them.
    fn withdraw(&mut self, element: Element<'m>, test: &dyn Fn(&NewCode) -> bool) -> Vec<NewCode> {
        let mut added = Reclassified::new(self.classifications.get(element.index)).added;
        added.retain(test);
        added.iter().for_each(|code| self.classifications.push(element.index, Recoding::Withdraw(code.clone())));
        added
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
        let is_wanted = |its_system: &str, its_code: Option<&str>| {
            system.is_none_or(|system| equal_ignoring_case(system, its_system)) && (code.is_none() || code == its_code)
        };
        Ok(self.remove_classifications(element, is_wanted)? > 0)
    }

    /// Removes those of an element's own references whose system and code pass a test. Returns how many of them the
    /// model has there.
    ///
    /// # Errors
    ///
    /// As [`remove_classification`](Self::remove_classification).
    pub fn remove_classifications<E>(
        &mut self,
        element: Element<'m, E>,
        test: impl Fn(&str, Option<&str>) -> bool,
    ) -> Result<usize, Error> {
        let element = self.ours(element)?;
        element.try_classifications()?;
        // An association with a whole system, as a project has, is no reference.
        let references = own(element).filter(|own| !own.element().is_a(ifc::IfcClassification::TYPE));
        let found: Vec<_> = references.filter(|own| test(&self.system_of(own), own.code().as_deref())).collect();
        found.iter().for_each(|found| self.classifications.push(element.index, Recoding::Leave(slot_of(found))));
        self.withdraw(element, &|added| test(&added.system, Some(&added.code)));
        Ok(found.len())
    }

    /// Renames a system throughout the file. Its edition, its publisher and all its codes stay as they are. Returns
    /// whether there is a system of that name.
    ///
    /// # Errors
    ///
    /// If the new name is empty or too long, or if an element's code would then hide one that it has from its type.
    pub fn rename_classification_system(&mut self, from: &str, to: &str) -> Result<bool, Error> {
        let model = self.model;
        if to.trim().is_empty() {
            return Err(mismatch("a classification system needs a name"));
        }
        let has = |element: Element<'m>, source: Source, name: &str| {
            element.classifications().any(|it| it.source() == source && self.is_named(&it, Some(name), None))
        };
        let would_hide = |it: &Element<'m>| {
            [[from, to], [to, from]]
                .iter()
                .any(|[own, other]| has(*it, Source::Own, own) && has(*it, Source::Type, other))
        };
        if let Some(element) = model.all_elements().filter(|_| !equal_ignoring_case(from, to)).find(would_hide) {
            let cause = mismatch(format_args!("its own code would hide its type's if {from} became {to}"));
            return Err(super::attribute::blame(cause, element, "Classification"));
        }
        self.transaction(|edit| {
            let mut is_found = false;
            for system in model.elements::<ifc::IfcClassification>().map(Element::into_any) {
                if equal_ignoring_case(&edit.system_name(system), from) {
                    edit.set_attribute_named(system, "Name", &Scalar::untyped(Data::Text(to.into())))?;
                    is_found = true;
                }
            }
            for object in Vec::from_iter(edit.classifications.by_key.keys().copied()) {
                for code in
                    edit.withdraw(Element::new(model, object), &|added| equal_ignoring_case(&added.system, from))
                {
                    check_width(to, DataType::Label, model.release())?;
                    edit.classifications.push(object, Recoding::Add(NewCode { system: to.to_owned(), ..code }));
                    is_found = true;
                }
            }
            Ok(is_found)
        })
    }

    /// The name of a system once the edit is done.
    fn system_name(&self, system: Element<'m>) -> Cow<'m, str> {
        let renamed = self.new_attribute(system, "Name").and_then(|new| Some(new.value.as_ref()?.as_str()?.to_owned()));
        renamed.map(Cow::Owned).or_else(|| system.name()).unwrap_or_default()
    }

    fn system_of(&self, classification: &Classification<'m>) -> Cow<'m, str> {
        classification.system_element().map(|system| self.system_name(system)).unwrap_or_default()
    }

    fn is_named(&self, classification: &Classification<'m>, system: Option<&str>, code: Option<&str>) -> bool {
        system.is_none_or(|system| equal_ignoring_case(system, &self.system_of(classification)))
            && code.is_none_or(|code| classification.code().as_deref() == Some(code))
    }

    fn reclassified(&self) -> BTreeMap<ObjectId, Reclassified> {
        self.classifications.by_key.iter().map(|(object, requests)| (*object, Reclassified::new(requests))).collect()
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
        self.reclassified().into_iter().flat_map(move |(object, log)| {
            let element: Element<'m> = Element::new(self.model, object);
            let mut removed: Vec<_> = own(element).filter(|own| log.removed.contains(&slot_of(own))).collect();
            let mut changes = Vec::new();
            for added in &log.added {
                let in_system = |old: &Classification<'m>| self.is_named(old, Some(&added.system), None);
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
    fn new(edit: &Edit<'_>) -> Self {
        let model = edit.model;
        let mut codes = Self { systems: HashMap::default(), references: HashMap::default() };
        for system in model.elements::<ifc::IfcClassification>() {
            codes.systems.entry(fold(&edit.system_name(system.into_any()))).or_insert(system.id());
        }
        let references = model.elements::<ifc::IfcClassificationReference>();
        for found in references.filter_map(|found| Classification::new(found.into_any(), Source::Own).ok()) {
            if let Some((system, code)) = found.system().map(|_| edit.system_of(&found)).zip(found.code()) {
                let known = codes.references.entry((fold(&system), code.into_owned())).or_default();
                known.push(Titled { id: found.element().id(), title: found.name().map(Cow::into_owned) });
            }
        }
        codes
    }
}

impl<'a> Planner<'a> {
    pub(super) fn write_classifications(&mut self, edit: &Edit<'_>) -> Result<(), Error> {
        let log = &edit.reclassified();
        if log.is_empty() {
            return Ok(());
        }
        let (model, mut codes) = (self.model, Codes::new(edit));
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
        let origin = wanted.origin.map(|slot| Original::new(self.model.records.at(slot))).transpose()?;
        let kept = |name| (name, origin.as_ref().map_or(NULL, |origin| origin.text(name)));
        let given = [
            ("Identification", &*code),
            ("ItemReference", &code),
            ("Name", &title),
            ("ReferencedSource", &reference(system)),
            kept("Location"),
            kept("Description"),
            kept("Sort"),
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
        let given = [("RelatedObjects", &*related), ("RelatingClassification", &code)];
        self.relate(ifc::IfcRelAssociatesClassification::TYPE, elements[0], &given)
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
