//! A sheet that is edited on a screen, a cell at a time.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::{HashMap, HashSet};
use psets_core::text::fold;
use psets_core::{Data, Scalar};
use psets_ifc::{Element, Model, Source, Units};
use serde::Serialize;

use super::column::{Column, Demand, Holds};
use super::entry::{Entry, Refusal, Typed, refusals};
use super::layout::{self, Tab};
use super::{Writer, row};
use crate::change::require_settable;
use crate::query::Field;
use crate::sheet::names::NamesKey;
use crate::sheet::title::{Note, Subject, Title};
use crate::sheet::{baseline, cell};
use crate::{Diagnostics, Editor, ElementRef, Error, ErrorKind};

/// The columns and the elements of a sheet, for a screen that asks only for the rows in view.
///
/// It keeps no model, so it reads its rows from the edited model as well as from the one that it was made of. An
/// [`Entry`] means just what it would in the workbook.
///
/// ```
/// use psets::sheet::{Entry, Writer};
/// use psets::{Diagnostics, Editor, Model};
///
/// let (model, mut diagnostics) = (Model::open("../examples/cottage.ifc")?, Diagnostics::new());
/// let grid = Writer::new(&model).with_elements(model.element_by_id(75)).grid(&mut diagnostics)?;
/// let column = grid.columns().iter().position(|it| it.label == "Fire Rating").unwrap();
/// let entry = Entry::text(75, &grid.columns()[column].title, "EI 60");
///
/// let mut editor = Editor::new(&model);
/// Entry::apply(&[entry], &mut editor, &mut diagnostics).unwrap();
/// let rows = grid.rows(&editor.to_model()?, &[75])?;
/// assert_eq!(rows[0].cells[column].as_ref().unwrap().text, "EI 60");
/// # Ok::<(), psets::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Grid {
    ids: Vec<u64>,
    columns: Vec<GridColumn>,
    /// By the folded name of a set or a property, an element for each way in which the model spells and types it.
    samples: HashMap<String, Vec<u64>>,
}

/// A column of values in a [`Grid`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct GridColumn {
    /// As the workbook has it.
    pub title: String,
    /// The title without its unit and its data type.
    pub field: String,
    /// The name of the property's set.
    pub set: Option<String>,
    /// The property's label, or else its name.
    pub label: String,
    /// That of its numbers.
    pub unit: Option<String>,
    /// The data type that a typed value gets.
    pub data_type: Option<&'static str>,
    /// The definition's description.
    pub description: Option<String>,
    /// What is asked of it, in words.
    pub requirements: BTreeSet<String>,
    /// By the name of an entity, the values to choose from.
    pub items: BTreeMap<String, Vec<String>>,
}

/// An element's row in a [`Grid`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct GridRow {
    /// The element.
    #[serde(flatten)]
    pub element: ElementRef<'static>,
    /// The name of its type.
    pub type_name: String,
    /// The name of its storey.
    pub storey: String,
    /// One for each column; `None` is a blank.
    pub cells: Vec<Option<GridCell>>,
}

/// A cell that is not blank.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GridCell {
    /// As the workbook shows it.
    pub text: String,
    /// What an [`Entry`] needs to give another element the same value.
    pub value: Typed,
    /// Whether the element has it from its type.
    pub is_inherited: bool,
}

impl Writer<'_> {
    /// The sheet as a grid, in the file's units. An element without properties has a row too.
    ///
    /// # Errors
    ///
    /// If a further column is misspelt, or is of a field that a sheet cannot change.
    pub fn grid(&self, diagnostics: &mut Diagnostics) -> Result<Grid, Error> {
        self.columns.iter().try_for_each(require_settable).map_err(|cause| Error::new(ErrorKind::Query, cause))?;
        self.check_columns(diagnostics)?;
        let writer = Self { units: Units::File, has_every_row: true, ..self.clone() };
        let Tab { elements, mut columns, .. } = layout::tabs(&writer, None)?.swap_remove(0);
        // Each entity's first element, and what is asked of its elements.
        let mut entities = BTreeMap::<_, (Element<'_>, HashSet<*const Demand>)>::new();
        for element in &elements {
            let demands = layout::demands_on(&writer, *element).into_iter().flatten().map(std::ptr::from_ref);
            entities.entry(element.entity_name()).or_insert_with(|| (*element, HashSet::default())).1.extend(demands);
        }
        let language = self.language.as_deref().unwrap_or("en");
        let described = columns.iter_mut().map(|column| {
            let mut described = describe(column, language);
            let all = std::mem::take(&mut column.demands);
            for (entity, (element, asked)) in &entities {
                column.demands = all.iter().copied().filter(|it| asked.contains(&std::ptr::from_ref(*it))).collect();
                let items = choices(column, *element);
                described.items.extend((!items.is_empty()).then(|| (entity.to_string(), items)));
            }
            described
        });
        let ids = elements.iter().map(|element| element.id()).collect();
        Ok(Grid { ids, columns: described.collect(), samples: samples(self.model) })
    }
}

fn field_of(column: &Column<'_>) -> Field {
    match &column.holds {
        Holds::Property { set, name } => Field::property(set, name),
        Holds::Field(reader) => reader.field().clone(),
    }
}

fn describe(column: &Column<'_>, language: &str) -> GridColumn {
    let field = field_of(column).to_string();
    let label = match column.property() {
        // A misspelt name must not look like the right one beside it.
        Some((_, name)) if column.definition.is_some_and(|it| it.name() != name) => name,
        Some(_) => column.label(language),
        None => &field[1..],
    };
    GridColumn {
        title: column.title(),
        set: column.property().map(|(set, _)| set.to_owned()),
        label: label.to_owned(),
        field,
        unit: column.unit.map(str::to_owned),
        data_type: column.measure().map(|measure| measure.name()),
        description: column.definition.and_then(|it| it.descriptions().get(language)).map(str::to_owned),
        requirements: column.demands.iter().map(|demand| demand.requirement.clone()).collect(),
        items: BTreeMap::new(),
    }
}

fn choices<'a>(column: &Column<'a>, element: Element<'a>) -> Vec<String> {
    let mut items = column.items(element, Units::File);
    if items.is_empty() && column.measure() == Some(psets_core::measure::DataType::Boolean) {
        items = [true, false].map(Data::Boolean).into();
    }
    items.iter().map(|item| cell::value_text(Some(item), false).into_owned()).collect()
}

fn samples(model: &Model) -> HashMap<String, Vec<u64>> {
    let (mut seen, mut samples) = (HashSet::default(), HashMap::<_, Vec<_>>::default());
    for element in model.all_elements() {
        for property in element.properties() {
            let data_type = property.value().ok().and_then(|value| value.scalars().find_map(Scalar::data_type));
            if seen.insert((NamesKey::of(property), property.kind(), data_type)) {
                samples.entry(fold(property.name())).or_default().push(element.id());
                let of_set = samples.entry(fold(property.set())).or_default();
                of_set.extend(of_set.is_empty().then_some(element.id()));
            }
        }
    }
    samples
}

impl Grid {
    /// The ids of the elements that have a row, in order.
    pub fn ids(&self) -> &[u64] {
        &self.ids
    }

    /// The columns of values.
    pub fn columns(&self) -> &[GridColumn] {
        &self.columns
    }

    /// The rows of these elements, as this model has them.
    ///
    /// # Errors
    ///
    /// If the model lacks one of them.
    pub fn rows(&self, model: &Model, ids: &[u64]) -> Result<Vec<GridRow>, Error> {
        let headings = Heading::all(self.columns.iter().map(|column| &*column.title))?;
        let tab = tab(model, &headings, ids)?;
        let shown = |index| {
            let (row, mut cells) = (row::row(&tab, index, &mut Vec::new()), vec![None; headings.len()]);
            for filled in row.values {
                let text = cell::value_text(filled.value.as_ref(), false).into_owned();
                let value =
                    if let Some(Data::Real(it)) = filled.value { Typed::Number(it) } else { Typed::Text(text.clone()) };
                cells[filled.column] = Some(GridCell { text, value, is_inherited: filled.source != Source::Own });
            }
            let [.., type_name, storey] = row.leading.map(String::from);
            GridRow { element: ElementRef::from(tab.elements[index]).into_owned(), type_name, storey, cells }
        };
        Ok((0..ids.len()).map(shown).collect())
    }

    /// A model in which these elements have the entries, made in a time that does not depend on the model's size. Its
    /// other elements say nothing. `model` is the one that the entries are for.
    ///
    /// # Errors
    ///
    /// As [`Entry::apply`].
    pub fn preview(
        &self,
        model: &Model,
        ids: &[u64],
        entries: &[Entry],
        diagnostics: &mut Diagnostics,
    ) -> Result<Model, Vec<Refusal>> {
        // A new property is spelt and typed as on the model's other elements.
        let titles: BTreeSet<_> = entries.iter().map(|entry| &*entry.title).collect();
        let headings = Heading::all(titles).map_err(refusals)?;
        let names = headings.iter().filter_map(|it| layout::exact_names(&it.demand.field)).flat_map(<[_; 2]>::from);
        let samples = names.filter_map(|name| self.samples.get(&fold(name))).flatten();
        let elements: Vec<_> = ids.iter().chain(samples).filter_map(|id| model.instance(*id)).collect();
        let excerpt = model.excerpt(&elements);
        let model = excerpt.as_ref().unwrap_or(model);

        let within = (0..entries.len()).filter(|at| model.instance(entries[*at].id).is_some()).collect::<Vec<_>>();
        let mut editor = Editor::from(model.edit().with_time(0));
        Entry::apply(&within.iter().map(|at| entries[*at].clone()).collect::<Vec<_>>(), &mut editor, diagnostics)
            .map_err(|all| {
                all.into_iter().map(|it| Refusal { entry: it.entry.map(|at| within[at]), ..it }).collect::<Vec<_>>()
            })?;
        editor.to_model().map_err(refusals)
    }
}

/// All that a title says of its column.
pub(super) struct Heading {
    demand: Demand,
    unit: Option<String>,
}

impl Heading {
    pub(super) fn all<'t>(titles: impl IntoIterator<Item = &'t str>) -> Result<Vec<Self>, Error> {
        let unknown = |title| Error::new(ErrorKind::Query, format_args!("{title:?} is no title of a column"));
        titles.into_iter().map(|title| Self::parse(title).ok_or_else(|| unknown(title))).collect()
    }

    fn parse(title: &str) -> Option<Self> {
        let Title { subject, note } = Title::parse(title)?;
        let Note { unit, data_type, .. } = note.map_or(Ok(Note::default()), |note| Note::parse(&note)).ok()?;
        let field = match subject {
            Subject::Property { set, name } => Field::property(&set, &name),
            Subject::Field(field) => field,
        };
        Some(Self { demand: Demand { field, data_type, allowed: Vec::new(), requirement: String::new() }, unit })
    }
}

pub(super) fn tab<'a>(model: &'a Model, headings: &'a [Heading], ids: &[u64]) -> Result<Tab<'a>, Error> {
    let absent = |id| Error::new(ErrorKind::Query, format_args!("the model has no #{id}"));
    let elements = ids.iter().map(|id| model.instance(*id).ok_or_else(|| absent(id))).collect::<Result<Vec<_>, _>>()?;
    let column = |heading: &'a Heading| {
        let field = &heading.demand.field;
        let mut column = Column::new(match layout::exact_names(field) {
            Some((set, name)) => Holds::Property { set, name },
            None => Holds::Field(Box::new(field.reader(model))),
        });
        column.definition =
            column.property().and_then(|(set, name)| Some(model.definition(set)?.find_property(name)?.0));
        Column { unit: heading.unit.as_deref(), demands: vec![&heading.demand], ..column }
    };
    let columns: Vec<_> = headings.iter().map(column).collect();
    let by_names: HashMap<_, _> = columns.iter().zip(0..).filter_map(|(it, at)| Some((it.property()?, at))).collect();
    let properties = elements.iter().flat_map(|element| element.properties());
    let positions =
        properties.filter_map(|it| Some((NamesKey::of(it), *by_names.get(&(it.set(), it.name()))?))).collect();
    let lists_blanks = columns.len() <= baseline::MOST_BLANKS;
    Ok(Tab { name: "".into(), elements, columns, positions, units: Units::File, baselines: 0, lists_blanks })
}
