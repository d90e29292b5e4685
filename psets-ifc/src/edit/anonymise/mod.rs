//! Removing what tells of people and places.
//!
//! `records` blanks the records that exist to do so, and learns their names. `text` then goes through the whole file,
//! geometry and comments included, for those names, for e-mail addresses and for paths.

mod records;
mod text;

use std::collections::{BTreeMap, BTreeSet};

use psets_core::entity::{self as ifc, Entity, EntityType};

use super::encode::unwritable;
use crate::{Error, Model};

/// The kinds of data that may tell of a project, and that stay.
const REMAINING: &[(&str, &[EntityType])] = &[
    (
        "names and descriptions of projects, sites and buildings",
        &[ifc::IfcProject::TYPE, ifc::IfcSite::TYPE, ifc::IfcBuilding::TYPE, ifc::IfcFacility::TYPE],
    ),
    ("names, tags, GlobalIds and shapes of elements and rooms", &[ifc::IfcElement::TYPE, ifc::IfcSpace::TYPE]),
    ("sets of properties and quantities", &[ifc::IfcPropertySetDefinition::TYPE]),
    ("names and web addresses of documents", &[ifc::IfcDocumentInformation::TYPE, ifc::IfcDocumentReference::TYPE]),
    ("annotations", &[ifc::IfcAnnotation::TYPE]),
    ("costs", &[ifc::IfcCostItem::TYPE, ifc::IfcAppliedValue::TYPE]),
    ("tasks and approvals", &[ifc::IfcTask::TYPE, ifc::IfcApproval::TYPE]),
    ("times of changes", &[ifc::IfcOwnerHistory::TYPE]),
    ("names of programs", &[ifc::IfcApplication::TYPE]),
];

/// What [`Model::anonymised`] has removed, and what it has left.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Anonymised {
    removed: BTreeMap<&'static str, BTreeSet<String>>,
    remaining: Vec<(&'static str, usize)>,
}

impl Anonymised {
    /// Each kind of data that is gone, such as `people`, with its different values.
    pub fn removed(&self) -> impl Iterator<Item = (&str, Vec<&str>)> {
        self.removed.iter().map(|(kind, values)| (*kind, values.iter().map(String::as_str).collect()))
    }

    /// Each kind of data that remains and may tell of the project, with the number of its records.
    pub fn remaining(&self) -> &[(&'static str, usize)] {
        &self.remaining
    }

    fn note(&mut self, kind: &'static str, value: &str) {
        if !value.trim().is_empty() {
            self.removed.entry(kind).or_default().insert(value.trim().to_owned());
        }
    }
}

impl Model {
    /// The model without what tells of people and places. Its elements keep their ids and GlobalIds.
    ///
    /// - People, organisations and actors get numbers for names, and addresses are blanked. So are the properties that
    ///   are known to hold such things, and other texts that repeat those names.
    /// - E-mail addresses and the folders of paths go wherever they stand, as do comments and the header's names.
    /// - The site loses its latitude, longitude, height and map conversion, and is moved to the origin with all that is
    ///   placed on it.
    ///
    /// # Errors
    ///
    /// If a record that has to change cannot be read, an id is used twice, or the model's archive has other files.
    pub fn anonymised(&self) -> Result<(Self, Anonymised), Error> {
        let refusal = |cause: &str| Err(self.records.placed(unwritable(cause)));
        if let Some(entry) = self.records.index.replaced.first() {
            return refusal(&format!(
                "the id #{} is used twice, and what cannot be read cannot be anonymised",
                entry.id
            ));
        }
        if self.wrapping.has_other_files() {
            return refusal("the archive has other files, which cannot be anonymised; take the model out of it");
        }
        let (file, mut report) = (self.edit().to_text()?, Anonymised::default());
        let blanked = records::blank(self, &file, &mut report)?;
        let model = self.succeeded_by(text::scrub(self, &file, blanked, &mut report)?)?;
        for (kind, entities) in REMAINING {
            let of_kind = model.records.classified(|class| entities.iter().any(|it| class.is_a(*it)).then_some(()));
            report.remaining.extend(Some((*kind, of_kind.count())).filter(|(_, count)| *count > 0));
        }
        Ok((model, report))
    }
}
