//! A selection, applied to one model after another.

use foldhash::{HashMap, HashSet};
use psets_core::Release;
use psets_core::entity::{Entity, EntityType, IfcObjectDefinition, IfcTypeObject};
use psets_ifc::{Element, Model};
use rayon::prelude::*;

use super::judge::Verdict;
use super::presence::{Absence, Presence};
use super::selection::Selection;
use super::test::Test;
use crate::text::counted;
use crate::{Diagnostic, Diagnostics, Error, ErrorKind};

/// A [`Selection`] on its way through several models. It remembers which names were found, so that
/// [`finish`](Self::finish) can report those that no model had.
pub struct Search<'s> {
    selection: &'s Selection,
    /// The selectors and entities that stood for an element.
    found: HashSet<&'s str>,
    /// By a test's text.
    presences: HashMap<String, (super::Field, Presence)>,
    models: usize,
}

impl<'s> Search<'s> {
    pub(super) fn new(selection: &'s Selection) -> Self {
        Self { selection, found: HashSet::default(), presences: HashMap::default(), models: 0 }
    }

    /// The selected elements of one more model, in the order of their ids. A note says how many passed each test.
    ///
    /// # Errors
    ///
    /// If no value can be compared with a test's.
    pub fn elements<'m>(&mut self, model: &'m Model, diagnostics: &mut Diagnostics) -> Result<Vec<Element<'m>>, Error> {
        self.models += 1;
        let Selection { selectors, entities, .. } = self.selection;
        let candidates = match (&selectors[..], &entities[..]) {
            ([], []) => model.all_elements().collect(),
            (names, []) | ([], names) => self.named(model, names),
            _ => {
                let of_entities: HashSet<_> = self.named(model, entities).into_iter().collect();
                self.named(model, selectors).into_iter().filter(|element| of_entities.contains(element)).collect()
            }
        };
        self.passing(model, candidates, diagnostics)
    }

    /// Reports the names that none of the models had.
    ///
    /// # Errors
    ///
    /// If a GlobalId or an id was in no model, an entity is unknown, or a test names a property that neither a model nor
    /// its registered set has.
    pub fn finish(self, diagnostics: &mut Diagnostics) -> Result<(), Error> {
        if self.models == 0 {
            return Ok(());
        }
        let has_no = if self.models == 1 { "the model has no" } else { "the models have no" };
        let missing = |names: &'s [String]| names.iter().filter(|name| !self.found.contains(name.as_str()));
        for selector in missing(&self.selection.selectors) {
            let what = match selector.parse::<EntityType>() {
                Ok(entity) => {
                    diagnostics.warn(format_args!("{has_no} {entity}"));
                    continue;
                }
                Err(_) if record_id(selector).is_some() => "element",
                Err(_) if looks_like_guid(selector) => "element with the GlobalId",
                Err(unknown) => return Err(unknown),
            };
            return Err(Error::new(ErrorKind::Query, format_args!("{has_no} {what} {selector}")));
        }
        for entity in missing(&self.selection.entities) {
            diagnostics.note(format_args!("{has_no} {}", entity.parse::<EntityType>()?));
        }
        for text in self.selection.groups.iter().flatten().map(Test::to_string) {
            let Some((field, presence)) = self.presences.get(&text) else { continue };
            match presence.absence() {
                Some(Absence::NotInSet(cause)) => return Err(Error::new(ErrorKind::Query, cause).about(subject(&text))),
                Some(Absence::Unexplained) | None => {}
                Some(absence) => diagnostics.note(format_args!("{}: {}", subject(&text), absence.message(field))),
            }
        }
        Ok(())
    }

    /// The elements that any of the names stands for, in the order of their ids.
    fn named<'m>(&mut self, model: &'m Model, names: &'s [String]) -> Vec<Element<'m>> {
        let all: Vec<_> = model.all_elements().collect();
        let (mut named, mut guids) = (Vec::new(), HashSet::default());
        for name in names {
            let before = named.len();
            if let Some(entity) = EntityType::from_name(name) {
                named.par_extend(all.par_iter().filter(|element| element.is_a(entity)));
                if named.len() == before && !descends_from(entity, IfcObjectDefinition::TYPE) {
                    named.extend(model.instances(|own| own.is_a(entity, model.release())));
                }
            } else if let Some(id) = record_id(name) {
                named.extend(model.element_by_id(id));
            } else {
                guids.insert(name.as_str());
                if !looks_like_guid(name) {
                    let is_named =
                        |it: &Element<'_>| it.entity().is_none() && it.entity_name().eq_ignore_ascii_case(name);
                    named.par_extend(all.par_iter().copied().filter(is_named));
                }
            }
            self.found.extend((named.len() > before).then_some(name.as_str()));
        }
        if !guids.is_empty() {
            // Not `Model::element`, which finds only one of the elements that share a GlobalId.
            let by_guid = all.par_iter().filter_map(|element| Some((*guids.get(&*element.guid())?, *element)));
            for (guid, element) in by_guid.filter(|(guid, _)| !guid.is_empty()).collect::<Vec<_>>() {
                self.found.insert(guid);
                named.push(element);
            }
        }
        named.sort_unstable_by_key(|element| element.id());
        named.dedup();
        named
    }

    /// The candidates that pass one of the groups of tests.
    fn passing<'m>(
        &mut self,
        model: &'m Model,
        mut candidates: Vec<Element<'m>>,
        diagnostics: &mut Diagnostics,
    ) -> Result<Vec<Element<'m>>, Error> {
        let mut passed = HashSet::default();
        for group in &self.selection.groups {
            let mut left = candidates.clone();
            for test in group {
                self.narrow(model, test, &mut left, diagnostics)
                    .map_err(|error| error.about(subject(&test.to_string())))?;
            }
            passed.extend(left);
        }
        if !self.selection.groups.is_empty() {
            candidates.retain(|element| passed.contains(element));
        }
        Ok(candidates)
    }

    /// Keeps the elements that pass, and says how many they are.
    fn narrow<'m>(
        &mut self,
        model: &'m Model,
        test: &Test,
        elements: &mut Vec<Element<'m>>,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        let (judge, subject) = (test.judge(model)?, subject(&test.to_string()));
        let field = judge.reader.field();
        judge.reader.warn_of_relations(diagnostics);
        self.presences
            .entry(test.to_string())
            .or_insert((field.clone(), Presence::default()))
            .1
            .survey(&judge.reader, elements);

        let (verdicts, disputes): (Vec<_>, Vec<_>) = elements.par_iter().map(|element| judge.verdict(*element)).unzip();
        let count = |wanted: Verdict| verdicts.iter().filter(|verdict| **verdict == wanted).count();
        let (all, passed, lacking) = (elements.len(), count(Verdict::Passes), count(Verdict::Lacks));
        let mut causes =
            verdicts.iter().filter_map(|it| if let Verdict::Incomparable(cause) = it { Some(cause) } else { None });
        if let Some(cause) = causes.next() {
            let incomparable = 1 + causes.count();
            if incomparable + lacking == all {
                return Err(Error::new(ErrorKind::Query, cause));
            }
            diagnostics.warn(format_args!("{subject}: {} cannot be compared: {cause}", counted(incomparable, "value")));
        }
        let mut disputed = elements.iter().zip(disputes).filter(|(_, is_disputed)| *is_disputed);
        if let Some(Err(example)) = disputed.next().map(|(element, _)| judge.reader.read(*element)) {
            let disputed = counted(1 + disputed.count(), "element");
            diagnostics.warn(format_args!("{subject}: on {disputed} the matches disagree, and one passes: {example}"));
        }
        let lacking = match (judge.wants_missing(), field.is_property()) {
            (true, _) => String::new(),
            (false, true) => format!("; {lacking} lack the property"),
            (false, false) => format!("; {lacking} lack the field"),
        };
        let count = Diagnostic::note(format_args!("{subject}: {passed} of {all} elements match{lacking}"));
        diagnostics.push(count.routine_if(passed > 0));
        if let Some(advice) = judge.condition.advice().filter(|_| passed == 0) {
            diagnostics.note(format_args!("{subject}: {advice}"));
        }
        let mut verdicts = verdicts.iter();
        elements.retain(|_| verdicts.next() == Some(&Verdict::Passes));
        Ok(())
    }

    /// The selected types that were not selected by name and have an occurrence that fails the tests.
    pub(super) fn types_to_spare<'m>(
        self,
        model: &'m Model,
        selected: &[Element<'m>],
    ) -> Result<HashSet<Element<'m>>, Error> {
        let Selection { selectors, entities, groups } = self.selection;
        let mut types: HashSet<_> = selected.iter().copied().filter(|element| element.is_type()).collect();
        if groups.is_empty() || types.is_empty() {
            return Ok(HashSet::default());
        }
        let names_types =
            |name: &&String| EntityType::from_name(name).is_none_or(|it| descends_from(it, IfcTypeObject::TYPE));
        let names: Vec<_> = selectors.iter().chain(entities).filter(names_types).cloned().collect();
        for element in Search::new(self.selection).named(model, &names) {
            types.remove(&element);
        }
        let judges = |group: &'s Vec<Test>| group.iter().map(|test| test.judge(model)).collect::<Result<Vec<_>, _>>();
        let groups = groups.iter().map(judges).collect::<Result<Vec<_>, _>>()?;
        let passes =
            |element| groups.iter().any(|group| group.iter().all(|it| it.verdict(element).0 == Verdict::Passes));
        let failing = model.all_elements().filter_map(|occurrence| {
            occurrence.type_object().filter(|type_object| types.contains(type_object) && !passes(occurrence))
        });
        Ok(failing.collect())
    }
}

fn subject(test: &str) -> String {
    format!("the test {test:?}")
}

fn record_id(selector: &str) -> Option<u64> {
    selector.strip_prefix('#')?.parse().ok()
}

fn descends_from(entity: EntityType, ancestor: EntityType) -> bool {
    Release::ALL.iter().any(|release| entity.is_a(ancestor, *release))
}

/// Some entities' names are as long as a GlobalId.
fn looks_like_guid(selector: &str) -> bool {
    selector.len() == 22 && !selector.get(..3).is_some_and(|start| start.eq_ignore_ascii_case("Ifc"))
}
