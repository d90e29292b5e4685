//! A selection, applied to one model after another.

use foldhash::{HashMap, HashSet};
use psets_core::Release;
use psets_core::entity::{Entity, EntityType, IfcObjectDefinition, IfcTypeObject};
use psets_ifc::{Element, Model, parallel};

use super::field::Field;
use super::judge::{Judge, Lens, Verdict};
use super::presence::Presence;
use super::selection::Selection;
use super::test::{Test, doubt_of_name};
use crate::text::counted;
use crate::{Diagnostic, Diagnostics, Error, ErrorKind};

/// A [`Selection`] on its way through several models. It remembers which names were found, so that
/// [`finish`](Self::finish) can report those that no model had.
pub struct Search<'s> {
    selection: &'s Selection,
    /// The selectors and entities that stood for an element.
    found: HashSet<&'s str>,
    /// By a test's text.
    trials: HashMap<String, Trial>,
    models: usize,
    is_lenient: bool,
}

/// What the models so far have shown of one test.
struct Trial {
    field: Field,
    presence: Presence,
    /// What to write in place of a doubtful value, until an element has that value.
    doubt: Option<&'static str>,
}

impl<'s> Search<'s> {
    pub(super) fn new(selection: &'s Selection) -> Self {
        Self { selection, found: HashSet::default(), trials: HashMap::default(), models: 0, is_lenient: false }
    }

    /// For a job that lists all that a file says: an element passes if one of its disagreeing values does, and one whose
    /// value cannot be read fails. Both get a warning, and neither is refused.
    pub(super) fn lenient(self) -> Self {
        Self { is_lenient: true, ..self }
    }

    /// The selected elements of one more model, in the order of their ids. A note says how many passed each test.
    ///
    /// # Errors
    ///
    /// If a test cannot be decided: its number lacks a unit, no value can be compared with it, or an element's value
    /// cannot be read or both passes and fails.
    pub fn elements<'m>(&mut self, model: &'m Model, diagnostics: &mut Diagnostics) -> Result<Vec<Element<'m>>, Error> {
        self.elements_through(model, Lens::PLAIN, diagnostics)
    }

    /// The same for a table, which has fields of its own and may choose layers.
    pub(crate) fn elements_through<'m>(
        &mut self,
        model: &'m Model,
        lens: Lens<'_, 'm>,
        diagnostics: &mut Diagnostics,
    ) -> Result<Vec<Element<'m>>, Error> {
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
        self.passing(model, lens, candidates, diagnostics)
    }

    /// Those [`elements`](Self::elements) that an edit may change.
    pub(crate) fn elements_to_edit<'m>(
        &mut self,
        model: &'m Model,
        diagnostics: &mut Diagnostics,
    ) -> Result<Vec<Element<'m>>, Error> {
        let mut elements = self.elements(model, diagnostics)?;
        let before = elements.len();
        let spared = Search::new(self.selection).types_to_spare(model, &elements)?;
        elements.retain(|element| !spared.contains(element));
        match before - elements.len() {
            0 => {}
            1 => diagnostics.note("1 type passes the tests and is left alone, since some of its occurrences do not"),
            count => diagnostics.note(format_args!(
                "{count} types pass the tests and are left alone, since some of their occurrences do not"
            )),
        }
        Ok(elements)
    }

    /// Reports the names that none of the models had.
    ///
    /// # Errors
    ///
    /// If a GlobalId or an id was in no model, an entity is unknown, or a test's field fits nothing and nearly fits
    /// something. Also if a test's value looks like several values or tests, and no element has it.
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
            let Some(Trial { field, presence, doubt }) = self.trials.get(&text) else { continue };
            presence.refuse_slip(field).map_err(|error| error.about(subject(&text)))?;
            let of_name = presence.absence().filter(|_| !field.as_str().ends_with('"'));
            let refusal = match (of_name.and_then(|it| Some((it, doubt_of_name(field.as_str())?))), doubt) {
                (Some((absence, advice)), _) => format!("{}; {advice}", absence.message(field)),
                (_, Some(advice)) => format!("no element has that value; {advice}, or put the value in double quotes"),
                _ => continue,
            };
            return Err(Error::new(ErrorKind::Query, refusal).about(subject(&text)));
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
                named.extend(those(&all, &|element| element.is_a(entity)));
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
                    named.extend(those(&all, &is_named));
                }
            }
            self.found.extend((named.len() > before).then_some(name.as_str()));
        }
        if !guids.is_empty() {
            // Not `Model::element`, which finds only one of the elements that share a GlobalId.
            let by_guid = parallel::flat_map(&all, |element| Some((*guids.get(&*element.guid())?, *element)));
            for (guid, element) in by_guid.into_iter().filter(|(guid, _)| !guid.is_empty()) {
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
        lens: Lens<'_, 'm>,
        mut candidates: Vec<Element<'m>>,
        diagnostics: &mut Diagnostics,
    ) -> Result<Vec<Element<'m>>, Error> {
        let mut passed = HashSet::default();
        for group in &self.selection.groups {
            let mut left = candidates.clone();
            for test in group {
                self.narrow(model, lens, test, &mut left, diagnostics)?;
            }
            passed.extend(left);
        }
        if !self.selection.groups.is_empty() {
            candidates.retain(|element| passed.contains(element));
        }
        Ok(candidates)
    }

    /// Keeps the elements that pass, and says how many they are.
    pub(super) fn narrow<'m>(
        &mut self,
        model: &'m Model,
        lens: Lens<'_, 'm>,
        test: &Test,
        elements: &mut Vec<Element<'m>>,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        let subject = subject(&test.to_string());
        let judge = test.judge(model, lens).map_err(|error| error.about(&subject))?;
        let field = judge.reader.field();
        judge.reader.warn_of_relations(diagnostics);
        let verdicts = parallel::map(elements, |element| judge.verdict(*element));
        let count = |wanted: Verdict| verdicts.iter().filter(|verdict| **verdict == wanted).count();
        let (all, passed, lacking) = (elements.len(), count(Verdict::Passes), count(Verdict::Lacks));
        if !judge.is_computed() {
            let new = || Trial { field: field.clone(), presence: Presence::default(), doubt: judge.condition.doubt() };
            let trial = self.trials.entry(test.to_string()).or_insert_with(new);
            trial.presence.survey(&judge.reader, elements);
            trial.doubt = trial.doubt.filter(|_| count(judge.verdict_if_equal()) == 0);
        }
        self.settle(&verdicts, all - lacking, &subject, diagnostics)?;

        let lacking = match (judge.wants_missing(), field.is_property()) {
            (true, _) => String::new(),
            (false, true) => format!("; {lacking} lack the property"),
            (false, false) => format!("; {lacking} lack the field"),
        };
        let count = Diagnostic::note(format_args!("{subject}: {passed} of {all} elements match{lacking}"));
        diagnostics.push(count.routine_if(passed > 0));
        let mut verdicts = verdicts.iter();
        elements.retain(|_| matches!(verdicts.next(), Some(Verdict::Passes | Verdict::Disputed(_))));
        Ok(())
    }

    /// Refuses a test that was not decided, or warns of it. `valued` is the number of elements that have a value.
    fn settle(
        &self,
        verdicts: &[Verdict],
        valued: usize,
        subject: &str,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        let mut by_sort = HashMap::default();
        for verdict in verdicts.iter().filter(|verdict| verdict.cause().is_some()) {
            by_sort.entry(std::mem::discriminant(verdict)).or_insert((verdict, 0)).1 += 1;
        }
        let mut sorts: Vec<_> = by_sort.into_values().collect();
        sorts.sort();
        for (verdict, count) in sorts {
            let (cause, elements) = (verdict.cause().unwrap_or_default(), counted(count, "element"));
            let (message, is_refused) = match verdict {
                Verdict::Unclear(_) => (cause.to_owned(), true),
                Verdict::Disputed(_) => {
                    (format!("it is both true and false for {elements}: {cause}; name the set"), !self.is_lenient)
                }
                Verdict::Unknown(_) => (format!("it cannot be decided for {elements}: {cause}"), !self.is_lenient),
                _ if count == valued => (cause.to_owned(), true),
                _ => (format!("{} cannot be compared: {cause}", counted(count, "value")), false),
            };
            if is_refused {
                return Err(Error::new(ErrorKind::Query, message).about(subject));
            }
            diagnostics.warn(format_args!("{subject}: {message}"));
        }
        Ok(())
    }

    /// The selected types that were not selected by name and have an occurrence that fails the tests.
    fn types_to_spare<'m>(self, model: &'m Model, selected: &[Element<'m>]) -> Result<HashSet<Element<'m>>, Error> {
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
        let judges = self.selection.judges(model, Lens::PLAIN)?;
        let failing = model.all_elements().flat_map(|occurrence| {
            let mut own = occurrence.type_objects();
            own.retain(|type_object| types.contains(type_object) && !judges.pass(occurrence, None));
            own
        });
        Ok(failing.collect())
    }
}

/// A selection's tests, ready for single elements of one model.
pub(crate) struct Judges<'t, 'm>(Vec<Vec<Judge<'t, 'm>>>);

impl Selection {
    pub(crate) fn judges<'t, 'm>(&'t self, model: &'m Model, lens: Lens<'t, 'm>) -> Result<Judges<'t, 'm>, Error> {
        let judges = |group: &'t Vec<Test>| group.iter().map(|test| test.judge(model, lens)).collect();
        self.groups.iter().map(judges).collect::<Result<_, _>>().map(Judges)
    }
}

impl<'m> Judges<'_, 'm> {
    /// Whether a test tells one material of an element from another.
    pub(crate) fn choose_layers(&self) -> bool {
        self.0.iter().flatten().any(Judge::is_of_material)
    }

    /// Whether the element passes, or this layer of it, which may have no material.
    pub(crate) fn pass(&self, element: Element<'m>, layer: Option<Option<Element<'m>>>) -> bool {
        self.0.iter().any(|group| group.iter().all(|judge| judge.verdict_in(element, layer) == Verdict::Passes))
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

fn those<'m>(elements: &[Element<'m>], test: &(dyn Fn(&Element<'m>) -> bool + Sync)) -> Vec<Element<'m>> {
    parallel::flat_map(elements, |element| Some(*element).filter(test))
}
