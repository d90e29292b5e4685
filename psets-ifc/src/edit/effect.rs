//! The net effect of an edit: each element's own properties before and after, compared.

use std::borrow::Cow;
use std::ops::Range;

use foldhash::HashSet;
use psets_core::measure::DataType;
use psets_core::{Data, Scalar};

use super::draft::{Draft, Drafts, NAME};
use super::log::Entry;
use super::pending::{Content, Held, own_set};
use super::{Change, ChangeKind, ChangeValue, Edit, Subject};
use crate::set::Set;
use crate::{Element, Property, Source, parallel};

impl<'m> Edit<'m> {
    /// What saving would change, in the order of the elements' ids. Sets that nothing holds come last.
    ///
    /// This is the net effect. A value that is set twice is listed once, and one that ends up as the model has it is
    /// not listed. A change to a type is listed for the type, and not for each occurrence that inherits it. A set that
    /// is removed, renamed or merged as a whole is one change.
    ///
    /// ```
    /// use psets_core::PropertyType;
    /// use psets_core::measure::Label;
    /// use psets_ifc::{ChangeKind, Model};
    ///
    /// let model = Model::from_bytes(
    ///     "ISO-10303-21; HEADER; FILE_SCHEMA(('IFC4')); ENDSEC; DATA;
    ///      #1=IFCWALL('2O2Fr$t4X7Zf8NOew3FLOH',$,'North wall',$,$,$,$,$,$);
    ///      ENDSEC; END-ISO-10303-21;",
    /// )?;
    /// let (mut edit, wall) = (model.edit(), model.element_by_id(1).unwrap());
    /// edit.set_value(wall, "Notes", "Finish", &Label::from("Paint").to_value())?;
    /// edit.set_value(wall, "Notes", "Colour", &Label::from("Red").to_value())?;
    /// edit.remove_property(wall, "Notes", "Colour")?;
    ///
    /// let [change] = &edit.changes()[..] else { panic!("the colour comes to nothing") };
    /// assert_eq!((change.kind(), change.subject().to_string()), (ChangeKind::Added, "Notes.Finish".into()));
    /// # Ok::<(), psets_ifc::Error>(())
    /// ```
    pub fn changes(&self) -> Vec<Change<'m>> {
        let model = self.model;
        let logged = Vec::from_iter(&self.log.by_key);
        let of_sets = parallel::flat_map(&logged, |(object, entries)| of_sets(Element::new(model, **object), entries));
        let mut changes: Vec<_> = self.attribute_changes().chain(self.classification_changes()).collect();
        changes.extend(self.material_changes().chain(self.storey_changes()));
        changes.extend(of_sets);
        changes.sort_by_key(|change| change.element.map(Element::id));
        changes.extend(self.stripped.changes(model));
        changes
    }
}

/// The changes to one element's sets.
fn of_sets<'m>(element: Element<'m>, entries: &[Entry<'m>]) -> Vec<Change<'m>> {
    let drafts = Drafts::new(element.model, entries);
    let existing = drafts.existing.iter().filter_map(|(slot, draft)| Some((own_set(element, *slot)?, draft)));
    let mut touched: Vec<&str> = drafts.new.iter().map(|set| set.name).collect();
    for (set, draft) in existing.clone() {
        touched.push(set.name());
        touched.extend(draft.new_name());
    }
    touched.sort_unstable();
    let is_touched = |name: &str| touched.binary_search(&name).is_ok();
    let (mut before, mut after) =
        (Drafts::default().own_properties(element, is_touched), drafts.own_properties(element, is_touched));
    let changes = of_duplicates(element, &before, &after);
    [&mut before, &mut after].into_iter().for_each(|held| held.dedup_by_key(|it| it.names()));

    let (is_accounted, listed) = (vec![false; before.len()], HashSet::default());
    let mut comparison = Comparison { element, before, after, is_accounted, listed, changes };
    existing.clone().for_each(|(set, draft)| comparison.whole_set(set, draft));
    let renamed: HashSet<_> =
        existing.filter_map(|(set, draft)| Some((set.attachment.set, draft.new_name()?))).collect();
    comparison.properties(&|origin, set| renamed.contains(&(origin.set, set)));
    comparison.changes
}

/// The second values of one pair of names that give way to the first, which stays as it is.
fn of_duplicates<'m>(element: Element<'m>, before: &[Held<'_, 'm>], after: &[Held<'_, 'm>]) -> Vec<Change<'m>> {
    let mut changes = Vec::new();
    for same in before.chunk_by(|a, b| a.names() == b.names()).filter(|same| same.len() > 1) {
        let left = &after[after.partition_point(|it| it.names() < same[0].names())..];
        let left: Vec<_> = left.iter().take_while(|it| it.names() == same[0].names()).collect();
        let is_left = |old: &Property<'m>| {
            let holds = |new: ChangeValue<'m>| new.value().is_ok_and(|value| old.holds(&value, None));
            left.iter().any(|new| new.value().property().is_some_and(|it| it.slot == old.slot) || holds(new.value()))
        };
        if same[0].origin().is_some_and(|first| is_left(&first)) {
            let gone = same[1..].iter().filter_map(Held::origin).filter(|old| !is_left(old));
            let change =
                |old| Change::between(element, subject_of(old), Some(ChangeValue::of(old)), Some(left[0].value()));
            changes.extend(gone.map(change));
        }
    }
    changes
}

struct Comparison<'a, 'm> {
    element: Element<'m>,
    before: Vec<Held<'a, 'm>>,
    after: Vec<Held<'a, 'm>>,
    /// For each property before, whether a change says already what has become of it.
    is_accounted: Vec<bool>,
    /// The changes to whole sets so far, each with the set's names before and after.
    listed: HashSet<(ChangeKind, &'m str, Cow<'m, str>)>,
    changes: Vec<Change<'m>>,
}

fn range_of(properties: &[Held<'_, '_>], set: &str) -> Range<usize> {
    properties.partition_point(|held| held.set < set)..properties.partition_point(|held| held.set <= set)
}

fn position(properties: &[Held<'_, '_>], names: (&str, &str)) -> Option<usize> {
    properties.binary_search_by(|held| held.names().cmp(&names)).ok()
}

fn subject_of(property: Property<'_>) -> Subject<'_> {
    Subject::Property { set: property.set().into(), name: property.name().into() }
}

impl<'a, 'm> Comparison<'a, 'm> {
    fn whole_set(&mut self, set: Set<'m>, draft: &Draft<'a, 'm>) {
        let name: Cow<'m, str> = draft.new_name().map_or(set.name().into(), |name| name.to_owned().into());
        let change = |kind| Change::new(self.element, kind, Subject::Set { name: name.clone() });
        let is_left = |name: &str| !range_of(&self.after, name).is_empty();
        let whole = if draft.merged_into.is_some() {
            is_left(set.name()).then(|| Change { is_repair: true, ..change(ChangeKind::Merged) })
        } else if !draft.has_content(self.element.model, set.attachment.set) {
            let removed = Subject::Set { name: set.name().into() };
            (draft.emptied && !is_left(set.name())).then(|| Change::new(self.element, ChangeKind::Removed, removed))
        } else {
            self.changes.extend(text_changes(self.element, set, &name, draft));
            let former = Some(Box::new(Subject::Set { name: set.name().into() }));
            // `rename_set` replaces the set's members with themselves, where a repair only changes the text.
            let is_repair = !draft.listed(self.element.model, set.attachment.set).any(|member| member.is_moved());
            draft.new_name().map(|_| Change { former, is_repair, ..change(ChangeKind::Renamed) })
        };
        // Several sets of one name count as one.
        let is_new = |whole: &Change<'m>| self.listed.insert((whole.kind, set.name(), name.clone()));
        let Some(whole) = whole.filter(is_new) else { return };
        if whole.kind == ChangeKind::Removed {
            self.is_accounted[range_of(&self.before, set.name())].fill(true);
        }
        self.changes.push(whole);
    }

    /// `came_with_set` says whether a property of the model is in a set of this name because its own set was renamed.
    fn properties(&mut self, came_with_set: &dyn Fn(Property<'m>, &str) -> bool) {
        for index in 0..self.after.len() {
            let held = self.after[index];
            let change = match position(&self.before, held.names()) {
                Some(before) => {
                    self.is_accounted[before] = true;
                    self.changed(self.before[before].value(), held)
                }
                None => match self.claim_origin(held) {
                    Some(origin) if came_with_set(origin, held.set) && origin.name() == held.name => {
                        let former = || Some(Box::new(subject_of(origin)));
                        self.changed(ChangeValue::of(origin), held).map(|change| Change { former: former(), ..change })
                    }
                    Some(origin) => {
                        let (former, before) = (Some(Box::new(subject_of(origin))), Some(ChangeValue::of(origin)));
                        Some(Change { former, before, ..self.change(ChangeKind::Renamed, held) })
                    }
                    None => Some(self.added(held)),
                },
            };
            self.changes.extend(change);
        }
        let gone = self.before.iter().zip(&self.is_accounted).filter(|(_, is_accounted)| !**is_accounted);
        for property in gone.filter_map(|(held, _)| held.origin()) {
            self.changes.push(Change::between(
                self.element,
                subject_of(property),
                Some(ChangeValue::of(property)),
                None,
            ));
        }
    }

    /// The own property that `held` comes from, if nothing is left under its names and no other has come from it.
    fn claim_origin(&mut self, held: Held<'a, 'm>) -> Option<Property<'m>> {
        let origin = held.origin().filter(|origin| origin.source() == Source::Own)?;
        let names = (origin.set(), origin.name());
        let index = position(&self.before, names).filter(|_| position(&self.after, names).is_none())?;
        let is_in_effect = self.before[index].origin().is_some_and(|before| before.slot == origin.slot);
        (is_in_effect && !std::mem::replace(&mut self.is_accounted[index], true)).then_some(origin)
    }

    fn change(&self, kind: ChangeKind, held: Held<'a, 'm>) -> Change<'m> {
        let subject = Subject::Property { set: held.set.to_owned().into(), name: held.name.to_owned().into() };
        let is_repair = matches!(held.content, Content::New(property) if property.is_repair);
        Change { after: Some(held.value()), is_repair, ..Change::new(self.element, kind, subject) }
    }

    fn added(&self, held: Held<'a, 'm>) -> Change<'m> {
        let hidden = if let Content::New(property) = held.content { property.overrides } else { None };
        let kind = if hidden.is_some() { ChangeKind::Overridden } else { ChangeKind::Added };
        Change { before: hidden.map(ChangeValue::of), ..self.change(kind, held) }
    }

    fn changed(&self, before: ChangeValue<'m>, held: Held<'a, 'm>) -> Option<Change<'m>> {
        let (old, after) = (before.property()?, held.value());
        let is_same = after.property().is_some_and(|new| (new.slot, new.attribute) == (old.slot, old.attribute))
            || after.value().is_ok_and(|value| before.value().is_ok_and(|before| before == value));
        (!is_same).then(|| Change { before: Some(before), ..self.change(ChangeKind::Changed, held) })
    }
}

/// The repairs of the texts in a set's own record, apart from its name.
fn text_changes<'m>(element: Element<'m>, set: Set<'m>, name: &str, draft: &Draft<'_, 'm>) -> Vec<Change<'m>> {
    let value = |text: Cow<'m, str>| ChangeValue::plain(Scalar::new(DataType::Text, Data::Text(text)));
    let change = |&(attribute, text): &(&'static str, &str)| {
        let subject = Subject::SetAttribute { set: name.to_owned().into(), name: attribute };
        let before = set.record().named(attribute).ok().and_then(|token| token.text()).map(value);
        Change { is_repair: true, ..Change::between(element, subject, before, Some(value(text.to_owned().into()))) }
    };
    draft.texts.iter().filter(|(attribute, _)| *attribute != NAME).map(change).collect()
}
