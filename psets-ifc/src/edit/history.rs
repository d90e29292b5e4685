//! The owner history of new records, which only IFC2X3 requires.

use psets_core::Release;
use psets_core::entity::{self as ifc, Entity};

use super::rewrite::Rewrite;
use super::syntax::{NULL, reference, string};
use crate::record::Record;
use crate::{Element, Error};

pub(super) struct OwnerHistory {
    /// The time that the caller has supplied, in seconds since 1970.
    time: Option<i64>,
    /// The one for elements that have none.
    fallback: Option<u64>,
}

impl OwnerHistory {
    pub(super) fn new(time: Option<i64>) -> Self {
        Self { time, fallback: None }
    }

    /// The attribute for a new record that belongs to an element: the element's own, else any in the file, else a new one.
    pub(super) fn of(&mut self, rewrite: &mut Rewrite<'_>, element: Element<'_>) -> Result<Vec<u8>, Error> {
        let records = rewrite.records;
        if records.release != Release::Ifc2x3 {
            return Ok(NULL.to_vec());
        }
        let is_history = |record: &Record<'_>| record.class().entity == Some(ifc::IfcOwnerHistory::TYPE);
        let own = element.record().named("OwnerHistory")?.reference().and_then(|id| records.get(id));
        if let Some(own) = own.filter(is_history) {
            return Ok(reference(own.id()));
        }
        let id = match self.fallback.or_else(|| records.iter().find(is_history).map(Record::id)) {
            Some(id) => id,
            None => add(rewrite, self.time.unwrap_or_else(now))?,
        };
        Ok(reference(*self.fallback.insert(id)))
    }
}

/// Seconds since 1970, or 0 where there is no clock.
fn now() -> i64 {
    if cfg!(all(target_family = "wasm", target_os = "unknown")) {
        return 0;
    }
    std::time::UNIX_EPOCH.elapsed().map_or(0, |elapsed| elapsed.as_secs().cast_signed())
}

fn add(rewrite: &mut Rewrite<'_>, time: i64) -> Result<u64, Error> {
    let (unknown, product) = (string("Unknown"), string("psets"));
    let mut add = |entity, given: &[(&str, &[u8])]| rewrite.compose(entity, given);
    let person = reference(add(ifc::IfcPerson::TYPE, &[("FamilyName", &unknown)])?);
    let organization = reference(add(ifc::IfcOrganization::TYPE, &[("Name", &unknown)])?);
    let user = add(ifc::IfcPersonAndOrganization::TYPE, &[("ThePerson", &person), ("TheOrganization", &organization)])?;
    let application = [
        ("ApplicationDeveloper", &*organization),
        ("Version", &string(env!("CARGO_PKG_VERSION"))),
        ("ApplicationFullName", &product),
        ("ApplicationIdentifier", &product),
    ];
    let application = add(ifc::IfcApplication::TYPE, &application)?;
    let history = [
        ("OwningUser", &*reference(user)),
        ("OwningApplication", &reference(application)),
        ("ChangeAction", b".ADDED."),
        ("CreationDate", &time.to_string().into_bytes()),
    ];
    add(ifc::IfcOwnerHistory::TYPE, &history)
}
