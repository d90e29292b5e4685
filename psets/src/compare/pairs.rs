//! Which element of the older model is which of the newer.

use foldhash::HashSet;
use psets_core::entity::{Entity, IfcMaterial};
use psets_ifc::{Element, Model, PairedBy, Pairing, parallel};

use super::Comparison;
use super::fields::Fields;
use crate::query::{Field, Presence, Search};
use crate::text::{counted, describe};
use crate::{Diagnostics, Error, ErrorKind};

#[derive(Clone, Copy, Debug)]
pub(super) enum Pair<'m> {
    Added(Element<'m>),
    Removed(Element<'m>),
    /// The older and the newer.
    Both([Element<'m>; 2]),
}

impl<'m> Pair<'m> {
    fn new(older: Option<Element<'m>>, newer: Option<Element<'m>>) -> Option<Self> {
        Some(match (older, newer) {
            (Some(older), Some(newer)) => Self::Both([older, newer]),
            (Some(older), None) => Self::Removed(older),
            (None, newer) => Self::Added(newer?),
        })
    }

    pub(super) fn both(self) -> Option<[Element<'m>; 2]> {
        if let Self::Both(both) = self { Some(both) } else { None }
    }

    pub(super) fn older(self) -> Option<Element<'m>> {
        if let Self::Removed(older) | Self::Both([older, _]) = self { Some(older) } else { None }
    }

    pub(super) fn newer(self) -> Option<Element<'m>> {
        if let Self::Added(newer) | Self::Both([_, newer]) = self { Some(newer) } else { None }
    }
}

impl Comparison {
    /// The pairs that are compared, and the means to compare them.
    pub(super) fn pairs<'m>(
        &self,
        older: &'m Model,
        newer: &'m Model,
        search: &mut Search<'_>,
        diagnostics: &mut Diagnostics,
    ) -> Result<(Vec<Pair<'m>>, Fields<'m>), Error> {
        let pairing = match &self.key {
            Some(key) => by_key([older, newer], key, diagnostics)?,
            None => Pairing::new(older, newer),
        };
        let mut pairs: Vec<_> = pairing.pairs().into_iter().filter_map(|(old, new)| Pair::new(old, new)).collect();
        let fields = Fields::new([older, newer], pairing, &pairs);
        if self.key.is_none() && has_new_guids(&pairs) {
            let advice = "if an export has changed them, pair by a field such as .Tag with {}";
            diagnostics.push(crate::Diagnostic::note("most GlobalIds differ").advise(advice, "key"));
        }
        let is_listed =
            |pair: &Pair<'m>| pair.older().is_some_and(stands_alone) || pair.newer().is_some_and(stands_alone);
        pairs = parallel::flat_map(&pairs, |pair| Some(*pair).filter(is_listed));
        if self.selection.is_everything() {
            return Ok((pairs, fields));
        }
        let mut ids = |model| search.elements(model, diagnostics).map(|all| all.iter().map(|it| it.id()).collect());
        let [old_ids, new_ids]: [HashSet<u64>; 2] = [ids(older)?, ids(newer)?];
        let is_in = |element: Option<Element<'m>>, ids: &HashSet<u64>| element.is_some_and(|it| ids.contains(&it.id()));
        pairs.retain(|pair| is_in(pair.older(), &old_ids) || is_in(pair.newer(), &new_ids));
        Ok((pairs, fields))
    }
}

/// Whether more GlobalIds were replaced than kept.
fn has_new_guids(pairs: &[Pair<'_>]) -> bool {
    let has_guid = |element: Element<'_>| !element.guid().is_empty();
    let added = pairs.iter().filter(|pair| matches!(pair, Pair::Added(it) if has_guid(*it))).count();
    let removed = pairs.iter().filter(|pair| matches!(pair, Pair::Removed(it) if has_guid(*it))).count();
    let kept = pairs.iter().filter(|pair| matches!(pair, Pair::Both([it, _]) if has_guid(*it)));
    kept.take(added.min(removed)).count() < added.min(removed)
}

/// Whether it is worth listing by itself. A layer or a profile is not, unless it has properties: it is part of the
/// elements that use it.
pub(super) fn stands_alone(element: Element<'_>) -> bool {
    !element.guid().is_empty() || element.is_a(IfcMaterial::TYPE) || element.properties().next().is_some()
}

fn by_key<'m>(models: [&'m Model; 2], key: &Field, diagnostics: &mut Diagnostics) -> Result<Pairing<'m>, Error> {
    let readers = models.map(|model| key.reader(model));
    let value = |element: Element<'m>| {
        let value = readers[usize::from(std::ptr::eq(element.model(), models[1]))].read(element).ok()?;
        Some(value.to_string().trim().to_owned()).filter(|text| !text.is_empty())
    };
    if let Some(side) = models.iter().position(|model| model.all_elements().all(|it| value(it).is_none())) {
        let (model, mut presence) = (["older", "newer"][side], Presence::default());
        presence.survey(&readers[side], &models[side].all_elements().collect::<Vec<_>>());
        let advice = presence.absence().map(|absence| absence.advice()).unwrap_or_default();
        let message = format_args!("no element of the {model} model has the key {key}{advice}");
        return Err(Error::new(ErrorKind::Query, message));
    }
    let pairing = Pairing::by_key(models[0], models[1], value);
    let [keyed, same_guid, named, alike] =
        [PairedBy::Key, PairedBy::GlobalId, PairedBy::Name, PairedBy::Content].map(|sign| pairing.count(sign));
    diagnostics.note(format_args!(
        "{} paired by {key}, {same_guid} more by GlobalId, {named} by entity and name, and {alike} by what they hold",
        counted(keyed, "element")
    ));
    if let unclear @ [first, ..] = pairing.unclear() {
        let (count, first) = (counted(unclear.len(), "element"), describe(*first));
        diagnostics
            .warn(format_args!("{key} is not unique for {count}, first {first}; they count as removed and added"));
    }
    Ok(pairing)
}
