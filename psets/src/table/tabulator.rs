//! Gathering a table from one model after another.

use std::collections::BTreeMap;

use psets_ifc::{Element, Model, parallel};

use super::eval::{Evaluator, Tested};
use super::formula::Expression;
use super::groups::Groups;
use super::inventory::Inventory;
use super::plan::{Item, Leaf, Plan, Source, Standing};
use super::schedule::{self, Schedule};
use super::{Column, ColumnType, Layout, Table};
use crate::query::{Computed, Field, Judges, Lens, Presence, Search, Selection, Target};
use crate::text::counted;
use crate::{Diagnostic, Diagnostics, Error, ErrorKind};

/// The keys that a note names of those that a list lacks.
const MOST_NAMED: usize = 200;

/// Gathers one table from several models. It keeps what each element adds to the table, and no model.
pub struct Tabulator<'q> {
    layout: &'q Layout,
    selection: &'q Selection,
    search: Search<'q>,
    plan: Plan,
    /// One for each of the plan's fields, and then for each list's key.
    presences: Vec<Presence>,
    /// For each of the plan's fields, in the layout's language.
    labels: Vec<Option<String>>,
    /// For each list, the elements whose key has no row, by that key.
    unlisted: Vec<BTreeMap<String, usize>>,
    body: Body,
}

enum Body {
    Inventory(Inventory),
    Schedule(Schedule),
    Groups(Groups),
}

impl<'q> Tabulator<'q> {
    /// Begins a table of the selection's elements.
    ///
    /// # Errors
    ///
    /// If the layout has both columns and groups, two of its columns would have one title, its titles make a cycle, or it
    /// sums a value of another element, such as the storey. Also if a list cannot be read, repeats a key or lacks a column.
    pub fn new(layout: &'q Layout, selection: &'q Selection) -> Result<Self, Error> {
        let plan = Plan::new(layout, selection)?;
        let body = match (&plan.columns[..], &plan.groups[..], &plan.sums[..]) {
            ([], [], []) if plan.orders.is_empty() && plan.lists.0.is_empty() => Body::Inventory(Inventory::default()),
            ([], [], []) => {
                let refusal = Error::new(ErrorKind::Query, "the table has nothing to sort, or to join a list to");
                return Err(refusal.advise("give it fields with {}", "column"));
            }
            ([], ..) => Body::Groups(Groups::new(&plan)?),
            _ => Body::Schedule(Schedule::new(&plan)),
        };
        let presences = (0..plan.fields.len() + plan.lists.0.len()).map(|_| Presence::default()).collect();
        let (labels, unlisted) = (vec![None; plan.fields.len()], vec![BTreeMap::new(); plan.lists.0.len()]);
        Ok(Self { layout, selection, search: selection.search(), plan, presences, labels, unlisted, body })
    }

    /// Adds the selected elements of a model. In a schedule, a value that cannot be read, or that the file gives twice
    /// and differently, is an [error cell](super::Cell::Error), with a warning.
    ///
    /// # Errors
    ///
    /// As [`Search::elements`]. If a formula mixes dimensions or currencies, meets text or divides by zero. If a sum or a
    /// group's key meets a value that is not known, or a sum meets text, temperatures, levels, or numbers of different
    /// dimensions or currencies. The error names the elements.
    pub fn add(&mut self, model: &Model, diagnostics: &mut Diagnostics) -> Result<(), Error> {
        let (plan, units) = (&self.plan, self.layout.units);
        let all = || model.all_elements().collect::<Vec<_>>();
        let for_tests = (!plan.tested.is_empty()).then(|| Evaluator::new(plan, model, &all(), units)).transpose()?;
        let computed: Vec<_> = for_tests.iter().flat_map(tested).collect();
        let lens = Lens { computed: &computed, is_by_layer: plan.groups.iter().any(|key| key.reach.is_of_layers) };
        let elements = self.search.elements_through(model, lens, diagnostics)?;
        let judges =
            lens.is_by_layer.then(|| self.selection.judges(model, lens)).transpose()?.filter(Judges::choose_layers);

        let evaluator = Evaluator::new(plan, model, &elements, units)?;
        for (presence, reader) in self.presences.iter_mut().zip(evaluator.readers.iter().chain(evaluator.key_readers()))
        {
            reader.warn_of_relations(diagnostics);
            presence.survey(reader, &elements);
        }
        if let Some(language) = &self.layout.language {
            for (label, reader) in self.labels.iter_mut().zip(&evaluator.readers).filter(|(label, _)| label.is_none()) {
                *label = reader.definition(&elements).map(|definition| definition.label(language).to_owned());
            }
        }
        let takes = |element, material| judges.as_ref().is_none_or(|judges| judges.pass(element, Some(Some(material))));
        for (list, counts) in self.unlisted.iter_mut().enumerate() {
            evaluator.count_unlisted(list, &elements, takes, counts);
        }
        match &mut self.body {
            Body::Inventory(inventory) => inventory.add(&elements, units, diagnostics),
            Body::Schedule(schedule) => schedule.add(&evaluator, &elements, diagnostics)?,
            Body::Groups(groups) => groups.add(&evaluator, &elements, judges.as_ref())?,
        }
        Ok(())
    }

    /// The table.
    ///
    /// # Errors
    ///
    /// As [`Search::finish`]; if no model has a field and its name seems to be misspelt, with a suggestion; if a sum is
    /// of text or is too large; and if two models give one element different values to add.
    pub fn finish(self, diagnostics: &mut Diagnostics) -> Result<Table, Error> {
        let Self { layout, selection, search, plan, presences, labels, unlisted, body } = self;
        search.finish(diagnostics)?;
        let keys = plan.lists.0.iter().map(|list| (&list.key, Standing::Needed));
        let fields = plan.fields.iter().map(|(field, standing)| (field, *standing));
        let mut said = Vec::new();
        for ((field, standing), presence) in fields.chain(keys).zip(&presences) {
            let Some(absence) = presence.absence() else { continue };
            if standing == Standing::InNamesake {
                let message =
                    format_args!("the titles make a cycle: {field} uses {field}, and {}", absence.message(field));
                return Err(Error::new(ErrorKind::Query, message));
            }
            presence.refuse_slip(field)?;
            said.extend((standing == Standing::Needed).then(|| Diagnostic::warning(absence.message(field))));
        }
        let column = |item: &Item| column(item, &plan, &labels);
        let mut table = match body {
            Body::Inventory(inventory) => inventory.finish(),
            Body::Schedule(schedule) => {
                let columns = schedule.items().map(column).collect();
                schedule.finish(&plan, columns, &mut said)?
            }
            Body::Groups(groups) => {
                let has_test = selection.groups.iter().flatten().any(|test| test.field().is_of_material());
                if has_test && groups.has_shares && !plan.groups.iter().any(|key| key.reach.is_of_layers) {
                    let note =
                        "the sums are of whole elements, with all their layers; to choose layers, group by .Material";
                    said.push(Diagnostic::warning(note));
                }
                let keys = plan.groups.iter().map(|key| column(key).of_type(ColumnType::Text));
                let columns = keys.chain(plan.sums.iter().map(|sum| column(sum).of_type(ColumnType::Number))).collect();
                groups.finish(&plan, columns, &mut said)?
            }
        };
        for (list, keys) in plan.lists.0.iter().zip(&unlisted).filter(|(_, keys)| !keys.is_empty()) {
            let named =
                keys.iter().take(MOST_NAMED).map(|(key, count)| format!("{key} ({})", counted(*count, "element")));
            let more = (keys.len() > MOST_NAMED).then(|| format!("{} more", keys.len() - MOST_NAMED));
            let named = named.chain(more).collect::<Vec<_>>().join("; ");
            said.push(Diagnostic::warning(format_args!("{} has no row for {named}", list.name)));
        }
        table.caption.notes = said.iter().filter(|told| !told.is_routine()).map(Diagnostic::cause).collect();
        table.caption.language.clone_from(&layout.language);
        diagnostics.extend(said);
        Ok(table)
    }
}

fn tested<'e, 'm>(evaluator: &'e Evaluator<'_, 'm>) -> impl Iterator<Item = (Field, Box<dyn Computed<'m> + 'e>)> {
    let tests = evaluator.plan.tested.iter();
    tests.map(move |(field, item)| (field.clone(), Box::new(Tested(evaluator, item)) as Box<dyn Computed<'m> + 'e>))
}

/// The column of an item, with the type that it is known to have before any value is read.
fn column(item: &Item, plan: &Plan, labels: &[Option<String>]) -> Column {
    use Target::{Classification, ClassificationName, Document, Group, Id, Material, System, Zone};
    let declared = match plan.field_of(item).map(Field::target) {
        _ if item.unit.is_some() => ColumnType::Number,
        Some(Id) => ColumnType::Integer,
        Some(Material | Classification(_) | ClassificationName(_) | Document(_) | Group | System | Zone) => {
            ColumnType::Texts
        }
        _ => ColumnType::Text,
    };
    let mut column = Column::new(&item.title, declared);
    column.asked = (item.unit.as_ref().map(|unit| unit.symbol.as_str().into()), item.decimals);
    if let (Expression::Leaf(Leaf { source: Source::Field(at), .. }), false) = (&item.expression, item.is_titled) {
        column.label.clone_from(&labels[*at]);
    }
    column
}

/// The elements in the layout's order.
pub(super) fn sorted<'m>(
    layout: &Layout,
    model: &'m Model,
    elements: Vec<Element<'m>>,
) -> Result<Vec<Element<'m>>, Error> {
    let plan = Plan::new(layout, &Selection::new())?;
    let evaluator = Evaluator::new(&plan, model, &elements, layout.units)?;
    let ranked = parallel::map(&elements, |element| Ok((schedule::ranks(&evaluator, *element)?, *element))).into_iter();
    let mut ranked = ranked.collect::<Result<Vec<_>, Error>>()?;
    ranked.sort_by(|(a, _), (b, _)| schedule::compare(&plan, a, b));
    Ok(ranked.into_iter().map(|(_, element)| element).collect())
}
