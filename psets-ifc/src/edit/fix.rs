//! Repairs what `check` found to have exactly one lossless repair.

use super::draft::NAME;
use super::encode::Request;
use super::log::{Action, Key, NewProperty, Target};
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
    /// do not disagree. Where a property has several such findings, fixing one fixes all.
    ///
    /// # Errors
    ///
    /// If the finding is of another model, or the file cannot hold the repaired value.
    pub fn fix(&mut self, finding: &Finding<'m>) -> Result<bool, Error> {
        let (Some(element), Some(repair)) = (finding.element(), finding.flaw.repair.as_deref()) else {
            return Ok(false);
        };
        let element = self.holder(element)?;
        let (key, action) = match *repair {
            Repair::SetName(name) => (Key::Text(NAME), Action::Text(name.into())),
            Repair::Method(method) => (Key::Text(METHOD_OF_MEASUREMENT), Action::Text(method.into())),
            Repair::Merge => {
                self.merge_sets(element, finding.set());
                return Ok(true);
            }
            Repair::Property(repair) => {
                let repaired = self.repaired(element, repair);
                let repaired = repaired.map_err(|error| blame(error, element, finding.set(), repair.found.name()))?;
                (Key::Member(repair.found.slot), Action::Put(Box::new(repaired)))
            }
        };
        self.note(element, Target::Existing(finding.flaw.set), key, action);
        Ok(true)
    }

    fn repaired(&mut self, element: Element<'m>, repair: PropertyRepair<'m>) -> Result<NewProperty<'m>, Error> {
        let found = repair.found;
        let definition =
            repair.definition.in_release(self.model.release()).ok_or_else(|| mismatch("it has no place"))?;
        let name = if repair.renames { definition.name() } else { found.name() };
        let (record, value) = if repair.retypes {
            let value = definition.conform(&found.value_for(&definition)?).map_err(mismatch)?;
            self.encoder
                .property(Request { element, name, definition: Some(&definition), replaced: Some(found) }, &value)?
        } else {
            (self.encoder.renamed(found, name)?, ChangeValue::of(found))
        };
        Ok(NewProperty { record, name: name.into(), value, origin: Some(found), overrides: None, is_repair: true })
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
