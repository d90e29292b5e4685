//! Changes to the cells of a [grid](super::Grid), which are applied as the sheet that has just those.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;
use psets_core::entity::{Entity, IfcObjectDefinition};
use psets_core::{Cell, Data};
use psets_formats::sheet::Tab as Rows;
use serde::{Deserialize, Serialize};

use super::grid::{Heading, tab};
use super::row;
use crate::change::{Stage, Step};
use crate::sheet::{Merge, Sheet, cell, title};
use crate::{Diagnostic, Diagnostics, Editor, Error, Model, Reach};

/// What is put into a cell.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Typed {
    /// A number in the column's unit.
    Number(f64),
    /// What a person has typed. Empty text blanks the cell.
    Text(String),
}

/// A change to one cell of a [`Grid`](super::Grid).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    /// The element's id.
    pub id: u64,
    /// The column's [title](super::GridColumn::title).
    pub title: String,
    /// The cell's new content.
    pub value: Typed,
    /// Whether whoever typed it writes a decimal comma. Then `2.400` has two readings, and is refused.
    #[serde(default)]
    pub has_decimal_comma: bool,
}

/// Why entries were not applied. `entry` is the position of the one at fault, if one is.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Refusal {
    /// A position among the entries.
    pub entry: Option<usize>,
    /// The cause.
    pub fault: Diagnostic,
}

pub(super) fn refusals(error: Error) -> Vec<Refusal> {
    error.faults().iter().map(|fault| Refusal { entry: None, fault: fault.clone() }).collect()
}

impl Entry {
    /// Text from someone who writes a decimal point.
    pub fn text(id: u64, title: &str, text: &str) -> Self {
        Self { id, title: title.into(), value: Typed::Text(text.into()), has_decimal_comma: false }
    }

    /// The ids of the elements whose verdicts it may change; `None` if that may be any. What an element is, and what a
    /// material or a classification is called, is asked of all that have to do with it.
    pub fn reach(&self, model: &Model) -> Option<Vec<u64>> {
        let element = model.element_by_id(self.id).filter(|it| it.is_a(IfcObjectDefinition::TYPE))?;
        let says_what_it_is = self.title.starts_with('.') && self.title.ends_with("Type");
        (!says_what_it_is).then(|| element.occurrences().map(|it| it.id()).chain([self.id]).collect())
    }

    /// Applies the entries as one sheet of the model as the editor has it by now, in which just these cells were
    /// changed. Of two for one cell, the later counts. An occurrence gets its entry, whatever its type gets.
    ///
    /// # Errors
    ///
    /// With every bad cell. The editor is then as it was.
    pub fn apply(entries: &[Self], editor: &mut Editor<'_>, diagnostics: &mut Diagnostics) -> Result<(), Vec<Refusal>> {
        if entries.is_empty() {
            return Ok(());
        }
        let mut refused = Vec::new();
        let applied = editor
            .step(Step::Reshapes, Reach::Everywhere, |stage, _| Self::merge(entries, stage, &mut refused, diagnostics));
        applied.map_err(|error| if refused.is_empty() { refusals(error) } else { refused })
    }

    fn merge(
        entries: &[Self],
        stage: &mut Stage<'_>,
        refused: &mut Vec<Refusal>,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        let model = stage.model();
        let places: BTreeMap<_, _> = entries.iter().zip(0..).map(|(it, at)| ((it.id, &*it.title), at)).collect();
        let mut titles = Vec::from_iter(places.keys().map(|(_, title)| *title).collect::<BTreeSet<_>>());
        titles.sort_by_key(|title| !title.starts_with('.'));
        let ids = Vec::from_iter(places.keys().map(|(id, _)| *id).collect::<BTreeSet<_>>());
        let headings = Heading::all(titles.iter().copied())?;
        let tab = tab(model, &headings, &ids)?;

        let cells_of = |(index, id): (usize, &u64)| {
            let (row, mut cells) = (row::row(&tab, index, &mut Vec::new()), vec![None; titles.len()]);
            for filled in &row.values {
                cells[filled.column] = Some(match &filled.value {
                    Some(Data::Real(number)) => Cell::Number(*number),
                    Some(Data::Boolean(truth)) => Cell::Boolean(*truth),
                    other => Cell::Text(cell::value_text(other.as_ref(), false).into_owned()),
                });
            }
            for (cell, title) in cells.iter_mut().zip(&titles) {
                match places.get(&(*id, *title)).map(|at: &usize| &entries[*at].value) {
                    Some(Typed::Number(number)) => *cell = Some(Cell::Number(*number)),
                    Some(Typed::Text(text)) => *cell = (!text.is_empty()).then(|| Cell::Text(text.clone())),
                    None => {}
                }
            }
            let trailing = row.trailing.into_iter().map(|text| Some(Cell::Text(text)));
            [Some(Cell::from(&*row.leading[0]))].into_iter().chain(cells).chain(trailing).collect::<Vec<_>>()
        };
        let rows: Vec<_> = ids.iter().enumerate().map(cells_of).collect();
        let leading = [title::GUID].into_iter().chain(titles.iter().copied()).chain([title::ID]);
        let width = rows.iter().map(Vec::len).max().unwrap_or_default();
        let header: Vec<_> = leading.chain(std::iter::repeat(title::BASELINE)).take(width).collect();

        let (sheet, mut said) = (Sheet::from_rows(NAME, &header, rows.iter().cloned()), Diagnostics::new());
        let position = |title: &str| Some(1 + titles.iter().position(|it| *it == title)?);
        let mut merge = Merge::new(&sheet);
        merge.entered = places.keys().filter_map(|(id, title)| Some((*id, position(title)?))).collect();
        merge.has_decimal_comma = entries.iter().any(|entry| entry.has_decimal_comma);
        let applied = merge.apply_to(stage, model, &mut said);
        diagnostics.extend(said.take().into_iter().map(|told| unplaced(&told)));
        applied.inspect_err(|error| {
            let rows = Rows::from_rows(&header, rows);
            let by_address = places.iter().filter_map(|((id, title), at)| {
                Some((rows.address(rows.rows().get(ids.binary_search(id).ok()?)?, position(title)?), *at))
            });
            let by_address: HashMap<_, _> = by_address.collect();
            let refusal = |fault: &Diagnostic| Refusal {
                entry: fault.place().and_then(|address| by_address.get(address)).copied(),
                fault: unplaced(fault),
            };
            // The last counts the others.
            let faults = if let [only, _] = error.faults()
                && only.place().is_some()
            {
                std::slice::from_ref(only)
            } else {
                error.faults()
            };
            refused.extend(faults.iter().map(refusal));
        })
    }
}

/// What messages would call the sheet.
const NAME: &str = "the grid";

/// Nobody sees the sheet, so its addresses mean nothing.
fn unplaced(told: &Diagnostic) -> Diagnostic {
    match told.file() {
        Some(NAME) => Diagnostic::error(told.message()).with_level(told.level()),
        _ => told.clone(),
    }
}
