//! Repairs what `check` found to have exactly one lossless repair.

use super::draft::NAME;
use super::encode::Request;
use super::log::{Action, Entry, Key, NewProperty, Target};
use super::place::mismatch;
use super::request::blame;
use super::{ChangeValue, Edit};
use crate::check::{MERGED_TEXTS, METHOD_OF_MEASUREMENT, PropertyRepair, Repair};
use crate::step::index::Slot;
use crate::{Element, Error, Finding};

impl<'m> Edit<'m> {
    /// Repairs a finding if it [is fixable](Finding::is_fixable), and returns whether it is.
    ///
    /// The repairs are the letter case of a name or an item, a name from another release, a single value that should be
    /// enumerated, a compatible data type, a missing method of measurement, and the merging of sets of one name that
    /// do not disagree. Where a property has several such findings, fixing one fixes all. A value that this edit has set
    /// is kept, and what it has removed stays away.
    ///
    /// # Errors
    ///
    /// If the finding is of another model, or the file cannot hold the repaired value.
    pub fn fix(&mut self, finding: &Finding<'m>) -> Result<bool, Error> {
        let (Some(element), Some(repair)) = (finding.element(), finding.flaw.repair.as_deref()) else {
            return Ok(false);
        };
        self.request(element, |edit, element| {
            let (key, action) = match *repair {
                Repair::SetName(name) => (Key::Text(NAME), Action::Text(name.into())),
                Repair::Method(method) => (Key::Text(METHOD_OF_MEASUREMENT), Action::Text(method.into())),
                Repair::Merge => {
                    edit.merge_sets(element, finding.set());
                    return Ok(true);
                }
                Repair::Property(repair) => match edit.repaired(element, repair) {
                    Ok(Some(repaired)) => (Key::Member(repair.found.slot), Action::Put(Box::new(repaired))),
                    Ok(None) => return Ok(true),
                    Err(error) => return Err(blame(error, element, finding.set(), repair.found.name())),
                },
            };
            edit.note(element, Target::Existing(finding.flaw.set), key, action);
            Ok(true)
        })
    }

    /// The property as this edit has left it, repaired; `None` if it is gone.
    fn repaired(&mut self, element: Element<'m>, repair: PropertyRepair<'m>) -> Result<Option<NewProperty<'m>>, Error> {
        let (found, entries) = (repair.found, self.entries(element));
        let concerns = |it: &&Entry<'m>| {
            it.set == Target::Existing(found.set) && [Key::All, Key::Member(found.slot)].contains(&it.key)
        };
        let written = match entries.iter().rfind(concerns).map(|entry| &entry.action) {
            Some(Action::Drop | Action::Vacate) => return Ok(None),
            Some(Action::Put(new)) if new.is_repair => return Ok(None),
            Some(Action::Put(new)) => Some(new.value.value()?),
            _ => None,
        };
        let definition =
            repair.definition.in_release(self.model.release()).ok_or_else(|| mismatch("it has no place"))?;
        let (name, is_repair) = (if repair.renames { definition.name() } else { found.name() }, written.is_none());
        let (record, value) = if repair.retypes || !is_repair {
            let value = written.map_or_else(|| found.value_for(&definition), Ok)?;
            let request = Request { element, name, definition: Some(&definition), replaced: Some(found) };
            self.encoder.property(request, &definition.conform(&value).map_err(mismatch)?)?
        } else {
            (self.encoder.renamed(found, name)?, ChangeValue::of(found))
        };
        Ok(Some(NewProperty { record, name: name.into(), value, origin: Some(found), overrides: None, is_repair }))
    }

    /// Merges the element's sets of one name into the last, which reading prefers.
    fn merge_sets(&mut self, element: Element<'m>, name: &str) {
        let mut sets: Vec<Slot> = element.own_sets_named(name).map(|set| set.attachment.set).collect();
        sets.dedup();
        let Some(survivor) = sets.pop() else { return };
        let records = &self.model.records;
        let text = |set: Slot, attribute| records.at(set).named(attribute).ok()?.text().filter(|text| !text.is_empty());
        for attribute in MERGED_TEXTS.into_iter().filter(|attribute| text(survivor, attribute).is_none()) {
            if let Some(text) = sets.iter().find_map(|set| text(*set, attribute)) {
                self.note(element, Target::Existing(survivor), Key::Text(attribute), Action::Text(text.into()));
            }
        }
        sets.into_iter()
            .for_each(|set| self.note(element, Target::Existing(set), Key::Lineage, Action::MergeInto(survivor)));
    }
}
