//! Carries out the plans, so that every occurrence ends up with its value whether it owns or inherits it.
//!
//! An inherited value is mapped on the type if it can be, and the occurrences follow. An occurrence gets its own copy
//! where the type cannot take the target, or where it has the target itself. The type gives its source up only if no
//! occurrence would lose the value by that.

use foldhash::{HashMap, HashSet};
use psets_ifc::{Element, Property, Source};

use super::plan::{Place, Plan, Step, Transfer};
use super::report::{Report, Skip};
use super::rule::{Origin, Rule};
use crate::query::Target;
use crate::{Editor, Error};

/// A step's rule and the names of its source, which a type and its occurrences have in common.
type StepKey<'m> = (usize, &'m str, &'m str);

struct Plans<'p, 'm> {
    /// By the element's id.
    steps: HashMap<(u64, StepKey<'m>), &'p Step<'m>>,
}

fn key<'m>(step: &Step<'m>) -> StepKey<'m> {
    step.source.map_or((step.rule, "", ""), |source| (step.rule, source.set(), source.name()))
}

pub(super) fn apply<'m>(
    editor: &mut Editor<'m>,
    rules: &[Rule<'m>],
    plans: Vec<Plan<'m>>,
    report: &mut Report<'_, 'm>,
) {
    let related = plans.iter().filter(|plan| plan.element.is_type() || plan.element.type_object().is_some());
    let steps = related.flat_map(|plan| plan.steps.iter().map(|step| ((plan.element.id(), key(step)), step)));
    let all = Plans { steps: steps.collect() };

    for Plan { element, steps } in &plans {
        let (element, mut writes) = (*element, Vec::new());
        for step in steps {
            let moves = rules[step.rule].moves;
            match (&step.outcome, step.source) {
                (Err(Skip::NotApplicable), Some(source)) if all.occurrences_take_over(element, step) => {
                    if moves && let Err(error) = editor.remove_exactly(element, source.set(), source.name()) {
                        report.fault(step.rule, &step.text, error.cause());
                    }
                }
                (Err(skip), _) => report.skip(step.rule, *skip, element),
                (Ok(transfer), source) => {
                    let is_inherited = source.is_some_and(|source| source.source() == Source::Type);
                    let on_type = all.of_type(element, step);
                    let stays = moves
                        && (is_inherited && on_type.is_none()
                            || all.would_be_lost(element, step, transfer)
                            || all.dotted_source_stays(&rules[step.rule], element, step));
                    if stays {
                        report.skip(step.rule, Skip::KeptOnType, element);
                    }
                    let follows = on_type.is_some_and(|it| it.outcome.as_ref().is_ok_and(|it| it.to == transfer.to));
                    if !(is_inherited && follows && transfer.present != Some(Source::Own)) {
                        writes.push(Write { step, transfer, moves: moves && !stays });
                    }
                }
            }
        }
        // Sources are given up first, since another rule may write where one was.
        for write in writes.iter().filter(|write| write.moves) {
            if let Err(error) = write.vacate(editor, &rules[write.step.rule], element, &writes) {
                report.fault(write.step.rule, &write.step.text, error.cause());
            }
        }
        let renamed = rename_sets(editor, rules, element, &writes);
        for write in writes.iter().filter(|write| write.transfer.converted.is_some() || !write.is_in(&renamed)) {
            if let Err(error) = write.perform(editor, element) {
                report.fault(write.step.rule, &write.step.text, error.cause());
            }
        }
    }
}

impl<'p, 'm> Plans<'p, 'm> {
    fn of(&self, element: Element<'m>, other_step: &Step<'m>) -> Option<&'p Step<'m>> {
        self.steps.get(&(element.id(), key(other_step))).copied()
    }

    fn of_type(&self, occurrence: Element<'m>, other_step: &Step<'m>) -> Option<&'p Step<'m>> {
        self.of(occurrence.type_object()?, other_step)
    }

    fn is_transferred(&self, element: Element<'m>, other_step: &Step<'m>) -> bool {
        self.of(element, other_step).is_some_and(|step| step.outcome.is_ok())
    }

    /// Whether the element is a type whose occurrences all get the value, so that it need not have it itself.
    fn occurrences_take_over(&self, element: Element<'m>, step: &Step<'m>) -> bool {
        let mut occurrences = element.occurrences().peekable();
        occurrences.peek().is_some() && occurrences.all(|occurrence| self.is_transferred(occurrence, step))
    }

    /// Whether the element is a type with an occurrence that inherits the source and would not show it at the target.
    fn would_be_lost(&self, element: Element<'m>, step: &Step<'m>, transfer: &Transfer<'m>) -> bool {
        let Some(source) = step.source else { return false };
        element.occurrences().any(|occurrence| {
            let source_of = |set: &str, name: &str| occurrence.property(set, name).map(Property::source);
            let hides_target = match &transfer.to {
                Place::Property { set, name } => source_of(set, name) == Some(Source::Own),
                Place::Dotted(..) => true,
            };
            hides_target
                && source_of(source.set(), source.name()) == Some(Source::Type)
                && !self.is_transferred(occurrence, step)
        })
    }

    /// Whether a type must keep the classification or the predefined type that the rule reads: the element's type was
    /// not selected, or the element is a type with an occurrence that does not get the value.
    fn dotted_source_stays(&self, rule: &Rule<'m>, element: Element<'m>, step: &Step<'m>) -> bool {
        let Origin::Dotted(field, reader) = &rule.from else { return false };
        let read = |element: Element<'m>| reader.read(element).ok();
        let inherits = |occurrence: Element<'m>| {
            let values = occurrence.type_object().and_then(read).zip(read(occurrence));
            values.is_some_and(|(of_type, shown)| of_type.is_close(&shown))
        };
        matches!(field.target(), Target::Classification(_) | Target::PredefinedType)
            && (inherits(element) && self.of_type(element, step).is_none()
                || element.occurrences().any(|it| inherits(it) && !self.is_transferred(it, step)))
    }
}

struct Write<'p, 'm> {
    step: &'p Step<'m>,
    transfer: &'p Transfer<'m>,
    moves: bool,
}

impl<'m> Write<'_, 'm> {
    /// The own set that the value leaves and the one that it joins, if it keeps its name.
    fn sets(&self) -> Option<(&'m str, &str)> {
        let source = self.step.source.filter(|source| self.moves && source.source() == Source::Own)?;
        let Place::Property { set, name } = &self.transfer.to else { return None };
        (name == source.name() && set != source.set()).then_some((source.set(), set))
    }

    fn is_in(&self, renamed: &HashSet<(&str, &str)>) -> bool {
        self.sets().is_some_and(|sets| renamed.contains(&sets))
    }

    /// Removes the source of a move from or to a dotted field. Between properties, moving is one step of the editor's.
    fn vacate(
        &self,
        editor: &mut Editor<'m>,
        rule: &Rule<'m>,
        element: Element<'m>,
        all: &[Self],
    ) -> Result<(), Error> {
        match (&rule.from, &self.transfer.to, self.step.source) {
            (Origin::Dotted(field, _), ..) => {
                let refills = |write: &Self| matches!(&write.transfer.to, Place::Dotted(to, _) if to == field);
                if !all.iter().any(refills) {
                    editor.put_dotted(element, field, None)?;
                }
            }
            (_, Place::Dotted(..), Some(source)) if source.source() == Source::Own => {
                editor.remove_exactly(element, source.set(), source.name())?;
            }
            _ => {}
        }
        Ok(())
    }

    fn perform(&self, editor: &mut Editor<'m>, element: Element<'m>) -> Result<(), Error> {
        let converted = self.transfer.converted.as_ref();
        match (&self.transfer.to, self.step.source) {
            (Place::Property { set, name }, Some(source)) if self.moves => {
                editor.move_property(element, source, set, name, converted)?;
            }
            (Place::Property { set, name }, Some(source)) => {
                editor.copy_property(element, source, set, name, converted)?
            }
            (Place::Property { set, name }, None) => {
                converted.into_iter().try_for_each(|value| editor.set_value(element, set, name, value).map(drop))?;
            }
            (Place::Dotted(field, text), _) => _ = editor.put_dotted(element, field, text.as_deref())?,
        }
        Ok(())
    }
}

/// Renames each set whose properties all go to one other, which keeps its description and its links.
fn rename_sets<'m, 'w>(
    editor: &mut Editor<'m>,
    rules: &[Rule<'m>],
    element: Element<'m>,
    writes: &'w [Write<'_, 'm>],
) -> HashSet<(&'w str, &'w str)> {
    let mut moved: Vec<((&str, &str), HashSet<&str>)> = Vec::new();
    for write in writes {
        let Some((sets, source)) = write.sets().zip(write.step.source) else { continue };
        match moved.iter_mut().find(|(known, _)| *known == sets) {
            Some((_, names)) => _ = names.insert(source.name()),
            None => moved.push((sets, [source.name()].into_iter().collect())),
        }
    }
    let is_whole = |(from, to): (&str, &str), names: &HashSet<&str>| {
        let mut own = element.properties().filter(|it| it.source() == Source::Own && it.set() == from);
        // Sets that swap their names go property by property.
        let is_vacated = writes.iter().any(|write| write.moves && write.step.source.is_some_and(|it| it.set() == to));
        let is_asked =
            writes.iter().any(|write| rules[write.step.rule].moves_whole_sets() && write.sets() == Some((from, to)));
        is_asked && !is_vacated && own.all(|property| names.contains(property.name()))
    };
    moved.retain(|(sets, names)| is_whole(*sets, names));
    // Where the sets cannot be joined as they are, each property is moved by itself.
    moved
        .into_iter()
        .map(|(sets, _)| sets)
        .filter(|(from, to)| editor.rename_set(element, from, to).unwrap_or(false))
        .collect()
}
