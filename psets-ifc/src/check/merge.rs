//! Whether an element's sets of one name can be merged with nothing lost.

use std::sync::OnceLock;

use foldhash::HashMap;

use crate::edit::{is_remark, mentions_of};
use crate::record::Record;
use crate::set::Set;
use crate::step::index::Slot;
use crate::{Element, Model, Property};

/// The texts of a set's own record that a merged set takes from whichever of the sets has them.
pub(crate) const MERGED_TEXTS: [&str; 2] = ["Description", super::METHOD_OF_MEASUREMENT];

/// By a record's id, the classifications, templates and the like that name it. They are found on first use.
#[derive(Default)]
pub(super) struct Annotations(OnceLock<HashMap<u64, Vec<Slot>>>);

impl Annotations {
    fn of(&self, model: &Model, record: Record<'_>) -> &[Slot] {
        let all = self.0.get_or_init(|| {
            let mut all: HashMap<u64, Vec<Slot>> = HashMap::default();
            for annotation in model.records.iter().filter(|record| is_remark(*record)) {
                mentions_of(annotation).for_each(|id| all.entry(id).or_default().push(annotation.slot));
            }
            all
        });
        all.get(&record.id()).map_or(&[], Vec::as_slice)
    }

    /// Whether all that is said of a record that goes is said of the one that stays.
    fn are_kept(&self, model: &Model, going: Record<'_>, staying: Record<'_>) -> bool {
        self.of(model, going).iter().all(|annotation| self.of(model, staying).contains(annotation))
    }
}

/// Whether the element's own sets of this name are of one sort, and say nothing different. The last of them would stay.
pub(super) fn can_merge(element: Element<'_>, name: &str, annotations: &Annotations) -> bool {
    let (model, sets) = (element.model, element.own_sets_named(name).collect::<Vec<_>>());
    let Some(survivor) = sets.last() else { return false };
    let is_alike = |set: &Set<'_>| {
        set.record().class().entity == survivor.record().class().entity
            && set.record().check_syntax().is_ok()
            && annotations.are_kept(model, set.record(), survivor.record())
    };
    let has_one_text = |attribute: &&str| {
        let texts = sets.iter().filter_map(|set| set.record().named(attribute).ok()?.text());
        let mut texts = texts.filter(|text| !text.is_empty());
        texts.next().is_none_or(|first| texts.all(|text| text == first))
    };
    let mut staying = HashMap::default();
    let mut members = sets.iter().rev().flat_map(|set| set.members().collect::<Vec<_>>().into_iter().rev());
    sets.iter().all(is_alike)
        && MERGED_TEXTS.iter().all(has_one_text)
        && members.all(|going| {
            let staying = *staying.entry(going.name).or_insert(going);
            going.slot == staying.slot
                || says_no_more(going, staying) && annotations.are_kept(model, going.record(), staying.record())
        })
}

/// Whether a property has the value of another, and no description or formula that the other lacks.
fn says_no_more(going: Property<'_>, staying: Property<'_>) -> bool {
    let is_kept = |attribute: &str| {
        let [going, staying] = [going, staying].map(|property| property.record().named(attribute).ok()?.text());
        going.as_ref().is_none_or(|text| text.is_empty()) || going == staying
    };
    going.value().is_ok_and(|value| staying.value().is_ok_and(|other| value == other))
        && ["Description", "Specification", "Formula", "Expression", "UsageName"].into_iter().all(is_kept)
}
