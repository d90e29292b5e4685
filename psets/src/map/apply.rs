//! Carries out the plans, so that every occurrence ends up with its value whether it owns or inherits it.
//!
//! An inherited value is mapped on the type if it can be, and the occurrences follow. An occurrence gets its own copy
//! where the type cannot take the target, or where it has the target itself. The type gives its source up only if no
//! occurrence would lose the value by that. A value that an occurrence has overridden stays hidden from it.

use foldhash::{HashMap, HashSet};
use psets_core::text::{NamePattern, equal_ignoring_case};
use psets_ifc::{Classification, Element, Property, Source};

use super::plan::{Place, Plan, Step, Transfer};
use super::report::{Report, Skip};
use super::rule::{Origin, Rule};
use crate::change::Stage;
use crate::query::Target;
use crate::text::describe;
use crate::{Error, ErrorKind};

/// A step's rule and the names of its source, which a type and its occurrences have in common.
type StepKey<'m> = (usize, &'m str, &'m str);

struct Plans<'p, 'm> {
    /// By the element's id.
    steps: HashMap<(u64, StepKey<'m>), &'p Step<'m>>,
    /// The places that occurrences are given a value at.
    targets: HashSet<(u64, &'p Place)>,
}

fn key<'m>(step: &Step<'m>) -> StepKey<'m> {
    step.source.map_or((step.rule, "", ""), |source| (step.rule, source.set(), source.name()))
}

pub(super) fn apply<'m>(
    editor: &mut Stage<'m>,
    rules: &[Rule<'m>],
    mut plans: Vec<Plan<'m>>,
    report: &mut Report<'_, 'm>,
) {
    let all = Plans::new(&plans);
    let blocked: Vec<Vec<_>> = plans
        .iter()
        .map(|plan| plan.steps.iter().map(|step| all.would_uncover(plan.element, step)).collect())
        .collect();
    let steps = plans.iter_mut().flat_map(|plan| &mut plan.steps).zip(blocked.into_iter().flatten());
    steps.filter(|(_, is_blocked)| *is_blocked).for_each(|(step, _)| step.outcome = Err(Skip::Overridden));
    let (all, renamed_systems) = (Plans::new(&plans), rename_systems(editor, rules, &plans));
    let of_types = plans.iter().filter(|plan| plan.element.is_type());
    let given_up: HashSet<_> = of_types
        .flat_map(|plan| plan.steps.iter().map(|step| (plan.element, step)))
        .filter(|(its_type, step)| rules[step.rule].moves && all.gives_up(*its_type, step))
        .map(|(its_type, step)| (its_type.id(), key(step).1, key(step).2))
        .collect();

    for Plan { element, steps } in &plans {
        let (element, mut writes) = (*element, Vec::new());
        for step in steps.iter().filter(|step| !renamed_systems.contains(&step.rule)) {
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
                    // An override that left would let the type's value show again.
                    let overrides = |own: Property<'m>| {
                        let keeps = |its_type: &Element<'m>| {
                            let is_other = |it: Property<'m>| {
                                !it.value().is_ok_and(|it| own.value().is_ok_and(|own| own.is_close(&it)))
                            };
                            !given_up.contains(&(its_type.id(), own.set(), own.name()))
                                && its_type.property(own.set(), own.name()).is_some_and(is_other)
                        };
                        !transfer.to.is(own) && element.type_objects().iter().any(keeps)
                    };
                    let has_title = moves && would_lose_title(&rules[step.rule], element);
                    let stays = moves
                        && (is_inherited && on_type.is_none()
                            || source.is_some_and(overrides)
                            || all.would_be_lost(element, step, transfer)
                            || all.dotted_source_stays(&rules[step.rule], element, step));
                    if stays {
                        report.skip(step.rule, Skip::KeptOnType, element);
                    } else if has_title {
                        report.skip(step.rule, Skip::KeptForTitle, element);
                    }
                    let follows = on_type.is_some_and(|it| it.outcome.as_ref().is_ok_and(|it| it.to == transfer.to));
                    if !(is_inherited && follows && transfer.present != Some(Source::Own)) {
                        writes.push(Write { step, transfer, moves: moves && !stays && !has_title });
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
            if let Err(error) = write.perform(editor, &rules[write.step.rule], element) {
                report.fault(write.step.rule, &write.step.text, error.cause());
            }
        }
    }
}

/// Rules that are each sound may still work together so.
pub(super) fn refuse_uncovered(editor: &Stage<'_>) -> Result<(), Error> {
    let Some(&(element, own)) = editor.uncovered().first() else { return Ok(()) };
    let (element, set, name) = (describe(element), own.set(), own.name());
    let message = format_args!("{element} overrides {set}.{name}, and would show its type's value after these rules");
    Err(Error::new(ErrorKind::Mismatch, message))
}

/// The element's codes in the systems that the rule reads.
fn codes<'m>(rule: &Rule<'m>, element: Element<'m>) -> Vec<Classification<'m>> {
    let Origin::Dotted(field, _) = &rule.from else { return Vec::new() };
    let Target::Classification(system) = field.target() else { return Vec::new() };
    let pattern = NamePattern::new(system.as_deref().unwrap_or("*"));
    element.classifications().filter(|code| pattern.matches(&code.system().unwrap_or_default())).collect()
}

fn would_lose_title<'m>(rule: &Rule<'m>, element: Element<'m>) -> bool {
    let has_title =
        |it: &Classification<'m>| it.source() == Source::Own && it.name().is_some() && it.name() != it.code();
    rule.systems().is_none() && rule.translations.is_empty() && codes(rule, element).iter().any(has_title)
}

/// Renames each system whose codes all move to a new one, which keeps its edition and its tree. Gives those rules.
fn rename_systems<'m>(editor: &mut Stage<'m>, rules: &[Rule<'m>], plans: &[Plan<'m>]) -> HashSet<usize> {
    let (model, mut renamed) = (editor.model(), HashSet::default());
    for (index, rule) in rules.iter().enumerate().filter(|(_, rule)| rule.moves) {
        let Some([from, to]) = rule.systems() else { continue };
        let is_moved = |plan: &&Plan<'m>| plan.steps.iter().any(|it| it.rule == index && it.outcome.is_ok());
        let moved: HashSet<_> = plans.iter().filter(is_moved).map(|plan| plan.element).collect();
        let is_in_the_way = |element: Element<'m>| {
            element.classifications().filter_map(|code| code.system()).any(|system| {
                equal_ignoring_case(&system, to) || equal_ignoring_case(&system, from) && !moved.contains(&element)
            })
        };
        let is_alone = rules.iter().filter(|other| other.has_classification()).count() == 1;
        if is_alone
            && !model.all_elements().any(is_in_the_way)
            && editor.rename_classification_system(from, to).unwrap_or(false)
        {
            renamed.insert(index);
        }
    }
    renamed
}

impl<'p, 'm> Plans<'p, 'm> {
    fn new(plans: &'p [Plan<'m>]) -> Self {
        let related = plans.iter().filter(|plan| plan.element.is_type() || !plan.element.type_objects().is_empty());
        let steps = related.flat_map(|plan| plan.steps.iter().map(|step| (plan.element.id(), step)));
        let targets = steps.clone().filter_map(|(id, step)| Some((id, &step.outcome.as_ref().ok()?.to)));
        Self { targets: targets.collect(), steps: steps.map(|(id, step)| ((id, key(step)), step)).collect() }
    }

    /// Whether the element is a type with an occurrence that overrides the source, and would show it at the target.
    fn would_uncover(&self, element: Element<'m>, step: &Step<'m>) -> bool {
        let (Some(source), Ok(Transfer { to: to @ Place::Property { set, name }, .. })) = (step.source, &step.outcome)
        else {
            return false;
        };
        element.occurrences().any(|occurrence| {
            let owns =
                |set: &str, name: &str| occurrence.property(set, name).is_some_and(|it| it.source() == Source::Own);
            owns(source.set(), source.name()) && !owns(set, name) && !self.targets.contains(&(occurrence.id(), to))
        })
    }

    /// Whether a type that moves its value is left without the source.
    fn gives_up(&self, its_type: Element<'m>, step: &Step<'m>) -> bool {
        match &step.outcome {
            Ok(transfer) => !self.would_be_lost(its_type, step, transfer),
            Err(skip) => *skip == Skip::NotApplicable && self.occurrences_take_over(its_type, step),
        }
    }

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
                to @ Place::Property { set, name } => {
                    source_of(set, name) == Some(Source::Own) || self.targets.contains(&(occurrence.id(), to))
                }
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
    fn vacate(&self, editor: &mut Stage<'m>, rule: &Rule<'m>, element: Element<'m>, all: &[Self]) -> Result<(), Error> {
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

    fn perform(&self, editor: &mut Stage<'m>, rule: &Rule<'m>, element: Element<'m>) -> Result<(), Error> {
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
            (Place::Dotted(field, _), _) if let Some([_, system]) = rule.systems() => {
                editor.put_dotted(element, field, None)?;
                for code in codes(rule, element).into_iter().filter(|code| code.code().is_some()) {
                    editor.copy_classification(element, code, system)?;
                }
            }
            (Place::Dotted(field, text), _) => _ = editor.put_dotted(element, field, text.as_deref())?,
        }
        Ok(())
    }
}

/// Renames each set whose properties all go to one other, which keeps its description and its links.
fn rename_sets<'m, 'w>(
    editor: &mut Stage<'m>,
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
