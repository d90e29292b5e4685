//! From each element's drafts to the records that change.
//!
//! Sets and properties are never changed where they stand, since others may share them. Each draft makes a new version
//! of its set, with new versions of some properties. Where nothing uses an original any more, one of its versions takes
//! over its record, and with that its id and whatever refers to it; an original without a version is deleted.

use foldhash::{HashMap, HashSet};
use psets_core::Release;
use psets_core::entity::{Entity, EntityType, IfcPhysicalQuantity};

use super::Edit;
use super::attach::Attacher;
use super::draft::{Draft, Drafts, Member, NAME, NewSet, Outcome, present_attributes};
use super::fork::{DraftsBySet, Fork, forks};
use super::history::OwnerHistory;
use super::identity::Guids;
use super::log::NewProperty;
use super::rewrite::{Original, Patches, Rewrite, position};
use super::sweep::Sweep;
use super::syntax::{self, NULL};
use crate::context::Association;
use crate::load::ObjectId;
use crate::record::Record;
use crate::schema::{Form, Role};
use crate::step::index::Slot;
use crate::{Element, Error, Model, limits};

/// The state of one save. The files of the other calls add their own steps to it.
pub(super) struct Planner<'a> {
    pub(super) model: &'a Model,
    pub(super) rewrite: Rewrite<'a>,
    pub(super) attacher: Attacher<'a>,
    pub(super) sweep: Sweep<'a>,
    pub(super) history: OwnerHistory,
    /// For each property, how many sets and complex properties list it once the edit is done.
    uses: Vec<u32>,
    /// The records that properties need and that have been written.
    written: HashSet<u64>,
    /// The ids of the properties that have been written from an origin, which their sets share as they shared that.
    carried: HashMap<&'a NewProperty<'a>, u64>,
}

impl Edit<'_> {
    pub(super) fn plan(&self) -> Result<Rewrite<'_>, Error> {
        let model = self.model;
        let (mut existing, mut new) = (DraftsBySet::new(), Vec::new());
        let held = self.log.by_key.iter().map(|(object, entries)| (Some(*object), entries));
        for (holder, entries) in held.chain(self.stripped.unheld.by_key.values().map(|entries| (None, entries))) {
            let drafts = Drafts::new(model, entries);
            drafts
                .existing
                .into_iter()
                .for_each(|(set, draft)| _ = existing.entry(set).or_default().insert(holder, draft));
            new.extend(drafts.new.into_iter().filter_map(|set| Some((holder?, set))));
        }
        let others = (&existing, &new, &self.classifications.by_key, &self.materials.by_key, &self.storeys.by_key);
        let guids = Guids::new(&model.records, self.guids.as_deref(), &others);
        let mut planner = Planner {
            model,
            rewrite: Rewrite::new(&model.records, self.encoder.ids.clone(), guids),
            attacher: Attacher::new(model),
            sweep: Sweep::new(model),
            history: OwnerHistory::new(self.time),
            uses: Vec::new(),
            written: HashSet::default(),
            carried: HashMap::default(),
        };
        if !existing.is_empty() || !new.is_empty() {
            new.sort_by_key(|(_, set)| set.name);
            planner.write_sets(&forks(model, existing), &new)?;
        }
        planner.strip(&self.stripped);
        planner.write_attributes(self);
        planner.write_classifications(self)?;
        planner.write_materials(self)?;
        planner.write_storeys(self)?;

        let Planner { mut rewrite, attacher, sweep, .. } = planner;
        attacher.finish(&mut rewrite)?;
        rewrite.apply_patches()?;
        sweep.finish(&mut rewrite)?;
        super::attribute::write_guids(self, &mut rewrite)?;
        Ok(rewrite)
    }
}

impl<'a> Planner<'a> {
    fn write_sets(&mut self, forks: &[Fork<'a, 'a>], new: &[(ObjectId, NewSet<'a, 'a>)]) -> Result<(), Error> {
        let model = self.model;
        self.uses = self.sweep.uses();
        for fork in forks {
            let listed = fork.versions.iter().flat_map(|version| version.draft.listed(model, fork.set.slot));
            listed.for_each(|member| self.count(member));
            let released = model.graph.members(fork.set.slot).iter().filter(|_| fork.retired);
            released.for_each(|member| self.uses[*member as usize] -= 1);
        }
        new.iter().flat_map(|(_, set)| &set.members).for_each(|member| self.count(*member));

        forks.iter().try_for_each(|fork| self.write_fork(fork))?;
        for (object, set) in new {
            let members = set.members.iter().map(|member| self.member(*member)).collect::<Result<Vec<_>, _>>()?;
            self.attacher.new_set(&mut self.rewrite, &mut self.history, Element::new(model, *object), set, &members)?;
        }
        Ok(())
    }

    /// Counts the uses that a member makes of the file's properties.
    fn count(&mut self, member: Member<'a, 'a>) {
        let mut count = |slot: Slot| self.uses[slot as usize] += 1;
        match member {
            Member::Existing { slot, .. } => count(slot),
            Member::New(property) if property.record.body.is_empty() => {
                property.origin_slot().into_iter().for_each(count)
            }
            Member::New(property) => {
                property.record.needs.iter().flat_map(|needs| &needs.parts).copied().for_each(count)
            }
        }
    }

    fn write_fork(&mut self, fork: &Fork<'a, 'a>) -> Result<(), Error> {
        let set = fork.set;
        // A set that only goes need not be readable.
        let original = fork.versions.first().map(|_| Original::new(set)).transpose()?;
        for (index, (version, original)) in fork.versions.iter().zip(original.iter().cycle()).enumerate() {
            let mut patches = self.patches(original, &version.draft)?;
            if index > 0 || !fork.is_taken_over() {
                let copy = self.rewrite.add_copy(original, patches)?;
                self.sweep.copied(set.id(), copy, false);
                version.holders.iter().for_each(|holder| self.attacher.exchange(*holder, set, Some(copy)));
            } else if !patches.is_empty() {
                self.rewrite.replace(set.slot, original.with(&mut patches));
            }
        }
        fork.emptied.iter().for_each(|holder| self.attacher.exchange(*holder, set, None));
        if fork.retired && !fork.is_taken_over() {
            self.rewrite.delete(set.slot);
        }
        Ok(())
    }

    /// How a version differs from the set's own record.
    fn patches(&mut self, original: &Original<'a>, draft: &Draft<'a, 'a>) -> Result<Patches, Error> {
        let (set, mut patches) = (original.record, Patches::new());
        if let Role::Set { members: Some(list), .. } = set.class().role {
            let listed = original.ids(list);
            let members = self.members(&listed, draft)?;
            patches.extend((members != listed).then(|| (list, syntax::references(&members))));
        }
        let dropped = present_attributes(self.model, set).filter(|at| draft.attribute(*at) == Outcome::Dropped);
        patches.extend(dropped.map(|at| (at, NULL.to_vec())));
        for (at, outcome) in &draft.attributes {
            if let Outcome::Replaced(property) = outcome {
                patches.push((*at, property.record.body.clone()));
            }
        }
        for &(attribute, text) in &draft.texts {
            // IFC2X3 has other words for the names of some sets.
            let at = set.class().name.filter(|_| attribute == NAME).map_or_else(|| position(set, attribute), Ok)?;
            patches.push((at, syntax::string(text)));
        }
        Ok(patches)
    }

    /// The ids that a version lists. A reference that leads to no property stays as it is.
    fn members(&mut self, listed: &[u64], draft: &Draft<'a, 'a>) -> Result<Vec<u64>, Error> {
        let (mut members, mut replaced) = (Vec::with_capacity(listed.len() + draft.added.len()), HashSet::default());
        for &id in listed {
            match self.model.records.index.slot(id).map(|slot| (slot, draft.member(slot))) {
                None | Some((_, Outcome::Kept)) => members.push(id),
                Some((slot, Outcome::Replaced(property))) if replaced.insert(slot) => {
                    members.push(self.property(Some(slot), property)?);
                }
                _ => {}
            }
        }
        for member in &draft.added {
            members.push(self.member(*member)?);
        }
        Ok(members)
    }

    fn member(&mut self, member: Member<'a, 'a>) -> Result<u64, Error> {
        match member {
            Member::Existing { slot, .. } => Ok(self.model.records.at(slot).id()),
            Member::New(property) => self.property(None, property),
        }
    }

    /// The id of a new property, which is written unless it has been.
    fn property(&mut self, replaced: Option<Slot>, property: &'a NewProperty<'a>) -> Result<u64, Error> {
        let record = |slot| self.model.records.at(slot);
        let Some(origin) = property.origin_slot().map(record) else {
            return self.write(replaced.map(record), property);
        };
        if property.record.body.is_empty() {
            return Ok(origin.id());
        }
        let id = self.carried.get(property).copied().map_or_else(|| self.write(Some(origin), property), Ok)?;
        self.carried.insert(property, id);
        Ok(id)
    }

    /// Writes a property, in the place of the one that it succeeds if that is free.
    fn write(&mut self, succeeds: Option<Record<'a>>, property: &NewProperty<'_>) -> Result<u64, Error> {
        let needs = property.record.needs.as_deref();
        let is_free =
            |old: &Record<'_>| self.uses[old.slot as usize] == 0 && !self.rewrite.changed.contains_key(&old.slot);
        let vacant = succeeds.filter(is_free);
        let mut copies = HashMap::default();
        for part in needs.iter().flat_map(|needs| &needs.parts).map(|part| self.model.records.at(*part)) {
            if vacant.is_none() && has_one_whole(part) {
                self.uses[part.slot as usize] -= 1;
                copies.insert(part.id(), self.copy_part(part, 0)?);
            }
        }
        let spell = |body: &[u8]| if copies.is_empty() { body.to_vec() } else { syntax::renumbered(body, &copies) };
        for (id, body) in needs.iter().flat_map(|needs| &needs.records) {
            if self.written.insert(*id) {
                self.rewrite.add_as(*id, &spell(body));
            }
        }
        let keeps_table = needs.is_some_and(|needs| needs.keeps_table);
        let id = match vacant {
            Some(old) => {
                self.rewrite.replace(old.slot, spell(&property.record.body));
                if !keeps_table {
                    self.sweep.detach_table(old);
                }
                old.id()
            }
            None => {
                let id = self.rewrite.add(&spell(&property.record.body))?;
                succeeds.into_iter().for_each(|old| self.sweep.copied(old.id(), id, keeps_table));
                id
            }
        };
        if let Some(metric) = needs.and_then(|needs| needs.metric) {
            self.rewrite.add(&super::encode::constraint(self.model.release(), metric, id))?;
        }
        Ok(id)
    }

    /// Copies a part of a complex property, with its own parts.
    fn copy_part(&mut self, part: Record<'a>, depth: usize) -> Result<u64, Error> {
        let (original, mut patches) = (Original::new(part)?, Patches::new());
        if let Role::Property(Form::Complex(list)) = part.class().role {
            if self.model.graph.unexpandable.contains_key(&part.slot) || depth >= limits::NESTING {
                return Err(part.unreadable(format_args!("{part} is cyclic or too large, and cannot be copied")));
            }
            let (model, inner) = (self.model, self.model.graph.members(part.slot).iter());
            let copies = inner.map(|slot| self.copy_part(model.records.at(*slot), depth + 1));
            patches.push((list, syntax::references(&copies.collect::<Result<Vec<_>, _>>()?)));
        }
        let copy = self.rewrite.add_copy(&original, patches)?;
        self.sweep.copied(part.id(), copy, true);
        Ok(copy)
    }

    /// Takes elements out of all their relationships of one kind.
    pub(super) fn leave(&mut self, association: Association, elements: impl Iterator<Item = Element<'a>>) {
        let leaving: HashSet<Slot> = elements.map(|element| element.record().slot).collect();
        // All edges, since a pair may be stated twice.
        for edge in self.model.edges(association).all().iter().filter(|edge| leaving.contains(&edge.from)) {
            self.sweep.leave(edge.through, self.model.records.at(edge.from).id());
        }
    }

    /// Adds a relationship, with a new GlobalId and with the owner history that goes with one of its elements.
    pub(super) fn relate(
        &mut self,
        entity: EntityType,
        element: Element<'a>,
        given: &[(&str, &[u8])],
    ) -> Result<(), Error> {
        let (guid, history) = (self.rewrite.guid()?, self.history.of(&mut self.rewrite, element)?);
        self.rewrite.compose(entity, &[given, &[("GlobalId", &*guid), ("OwnerHistory", &history)]].concat()).map(drop)
    }
}

/// Whether the schema lets the record be a part of only one complex property, so that a copy of that needs its own.
fn has_one_whole(part: Record<'_>) -> bool {
    part.records.release == Release::Ifc2x3 || part.is_a(IfcPhysicalQuantity::TYPE)
}
