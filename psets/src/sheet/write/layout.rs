//! Which tabs, rows and columns a sheet has.

use std::borrow::Cow;
use std::cell::LazyCell;
use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};
use psets_core::Kind;
use psets_core::text::NamePattern;
use psets_ifc::{Element, Property, PropertyLookup, Units, parallel};

use super::Writer;
use super::column::{Column, Demand, Holds};
use crate::query::{Field, Filtered, PropertyFilter, Target};
use crate::sheet::names::{NamesKey, Samples};
use crate::sheet::{baseline, title};
use crate::{Error, ErrorKind};

/// The columns before the values: the GlobalId and the facts.
pub(super) const LEADING: usize = 1 + title::FACTS.len();

const ELEMENTS_IN_SURVEY: usize = 2048;

pub(super) struct Tab<'a> {
    pub(super) name: Cow<'a, str>,
    pub(super) elements: Vec<Element<'a>>,
    /// Fields with a dot first, and then properties: by set, and within a set as they first come.
    pub(super) columns: Vec<Column<'a>>,
    pub(super) positions: HashMap<NamesKey, usize>,
    pub(super) units: Units,
    /// How many baselines the widest row needs.
    pub(super) baselines: usize,
    /// Whether a baseline names each blank cell, so that a column that someone adds is known as such.
    pub(super) lists_blanks: bool,
}

impl Tab<'_> {
    /// The title of every column.
    pub(super) fn titles(&self) -> Vec<String> {
        let leading = [title::GUID].into_iter().chain(title::FACTS).map(str::to_owned);
        let trailing = [title::ID].into_iter().chain(std::iter::repeat_n(title::BASELINE, self.baselines));
        leading.chain(self.columns.iter().map(Column::title)).chain(trailing.map(str::to_owned)).collect()
    }

    /// A row to stand above the titles, with each property's label.
    pub(super) fn labels(&self, language: &str) -> Vec<&str> {
        [""; LEADING].into_iter().chain(self.columns.iter().map(|column| column.label(language))).collect()
    }
}

/// One tab, or for a workbook, whose tabs hold `most_rows`, one for each entity.
pub(super) fn tabs<'a>(writer: &'a Writer<'a>, most_rows: Option<usize>) -> Result<Vec<Tab<'a>>, Error> {
    let (model, by_entity) = (writer.model, most_rows.is_some());
    let is_narrowed = writer.demands.is_some() || !writer.filter.is_everything();
    // A sheet of what fails has other properties only where they are asked for.
    let filter = (writer.demands.is_none() || !writer.filter.is_everything()).then(|| writer.filter.on(model));
    let mut elements = writer.elements.clone().unwrap_or_else(|| model.all_elements().collect());
    elements.retain(|element| match (&writer.demands, &filter) {
        (None, Some(filter)) => writer.has_every_row || filter.deserves_row(*element),
        _ => demands_on(writer, *element).is_some(),
    });

    let mut groups: BTreeMap<Cow<'a, str>, Vec<Element<'a>>> = BTreeMap::new();
    for element in elements {
        groups.entry(if by_entity { element.entity_name() } else { "".into() }).or_default().push(element);
    }
    if groups.is_empty() {
        groups.insert("Elements".into(), Vec::new());
    }
    for (name, elements) in &groups {
        require_room(name, elements.len(), "rows", most_rows.unwrap_or(usize::MAX))?;
    }
    let samples = LazyCell::new(|| Samples::of(model));
    let tab = |(name, elements): (_, Vec<_>)| {
        let mut plan = Plan::new(writer, filter.as_ref(), &elements);
        plan.name_units(|(set, name)| samples.get(set, name));
        let Plan { mut columns, widest, .. } = plan;
        columns.sort_by_key(|column| column.property().map(|(set, _)| set));
        let keys = columns.iter().enumerate().filter_map(|(index, it)| Some((NamesKey::of(it.sample?), index)));
        let baselines = widest.min(columns.len()).max(1).div_ceil(baseline::CELLS);
        let lists_blanks = is_narrowed && columns.len() <= baseline::MOST_BLANKS;
        Tab { name, elements, positions: keys.collect(), columns, units: writer.units, baselines, lists_blanks }
    };
    Ok(groups.into_iter().map(tab).collect())
}

pub(super) fn require_room(tab: &str, needed: usize, of: &str, most: usize) -> Result<(), Error> {
    if needed <= most {
        return Ok(());
    }
    let cause = format_args!("{tab} needs {needed} {of}, more than a workbook holds; narrow it, or write CSV");
    Err(Error::new(ErrorKind::Input, cause))
}

/// `None` unless the element fails.
pub(super) fn demands_on<'a>(writer: &'a Writer<'a>, element: Element<'a>) -> Option<impl Iterator<Item = &'a Demand>> {
    Some(writer.demands.as_ref()?.get(&element.id())?.iter().map(|demand| &**demand))
}

/// The columns of the properties that some elements have, in the order in which they first come.
#[derive(Default)]
struct Survey<'a> {
    columns: Vec<Column<'a>>,
    positions: HashMap<NamesKey, usize>,
    /// The most properties that one element has.
    widest: usize,
}

impl<'a> Survey<'a> {
    fn of(elements: &[Element<'a>], filters: &[&Filtered<'a>], lookups: &[PropertyLookup<'a>], units: Units) -> Self {
        let part = |elements: &[Element<'a>]| {
            let mut survey = Self::default();
            for element in elements {
                let properties = filters.iter().flat_map(|filter| filter.properties(*element));
                let properties = properties.chain(lookups.iter().flat_map(|lookup| lookup.matches(*element)));
                let count = properties.map(|property| survey.column(property).meet(property, units)).count();
                survey.widest = survey.widest.max(count);
            }
            survey
        };
        parallel::each(elements.chunks(ELEMENTS_IN_SURVEY), part)
            .into_iter()
            .reduce(Self::followed_by)
            .unwrap_or_default()
    }

    #[inline]
    fn column(&mut self, property: Property<'a>) -> &mut Column<'a> {
        let index = *self.positions.entry(NamesKey::of(property)).or_insert(self.columns.len());
        if index == self.columns.len() {
            let column = Column::new(Holds::Property { set: property.set(), name: property.name() });
            self.columns.push(Column { sample: Some(property), ..column });
        }
        &mut self.columns[index]
    }

    fn followed_by(mut self, later: Self) -> Self {
        for column in &later.columns {
            column.sample.into_iter().for_each(|sample| self.column(sample).absorb(column));
        }
        Self { widest: self.widest.max(later.widest), ..self }
    }
}

/// A column's hash in the baseline, and the names of its set and property.
type ColumnKey<'a> = (baseline::Hash, Option<(&'a str, &'a str)>);

/// The columns of one tab, as they are gathered.
struct Plan<'a, 'e> {
    writer: &'a Writer<'a>,
    elements: &'e [Element<'a>],
    columns: Vec<Column<'a>>,
    positions: HashMap<ColumnKey<'a>, usize>,
    /// No row has more cells than this.
    widest: usize,
}

impl<'a, 'e> Plan<'a, 'e> {
    fn new(writer: &'a Writer<'a>, filter: Option<&Filtered<'a>>, elements: &'e [Element<'a>]) -> Self {
        let (model, mut seen) = (writer.model, HashSet::default());
        let all_demands = elements.iter().filter_map(|element| demands_on(writer, *element)).flatten();
        let demands: Vec<_> = all_demands.filter(|demand| seen.insert(std::ptr::from_ref(*demand))).collect();

        let fields = writer.columns.iter().chain(demands.iter().map(|demand| &demand.field));
        // A filter tries each of its names on each property, and an IDS may have thousands.
        let mut seen = HashSet::default();
        let exact = fields.clone().filter_map(exact_names).filter(|names| seen.insert(*names));
        let lookups: Vec<_> = exact.map(|(set, name)| model.lookup(Some(set), name).literal()).collect();
        let named = fields.filter(|field| field.is_property() && exact_names(field).is_none()).map(Field::as_str);
        let named = named.fold(PropertyFilter::new(), PropertyFilter::property);
        let named = (!named.is_everything()).then(|| named.on(model));
        let filters: Vec<_> = filter.into_iter().chain(&named).collect();
        let Survey { columns, widest, .. } = Survey::of(elements, &filters, &lookups, writer.units);

        let surveyed = columns.len();
        let positions = columns.iter().enumerate().map(|(index, it)| ((it.hash, it.property()), index)).collect();
        let mut plan = Self { writer, elements, columns, positions, widest };
        for field in filter.into_iter().flat_map(Filtered::fields).chain(&writer.columns) {
            plan.add_dotted(field);
        }
        filter.into_iter().for_each(|filter| plan.add_gaps(filter));
        for (set, name) in writer.columns.iter().filter_map(exact_names) {
            let lookup = model.lookup(Some(set), name);
            let fits = lookup.definition().is_none_or(|(set, _)| elements.iter().any(|element| element.takes(set)));
            if fits && elements.iter().all(|element| lookup.matches(*element).is_empty()) {
                plan.add_property(set, name);
            }
        }
        demands.into_iter().for_each(|demand| plan.add_demand(demand));
        plan.widest += plan.columns.len() - surveyed;
        plan.find_definitions();
        plan
    }

    fn add(&mut self, holds: Holds<'a>) -> &mut Column<'a> {
        let column = Column::new(holds);
        let index = *self.positions.entry((column.hash, column.property())).or_insert(self.columns.len());
        if index == self.columns.len() { self.columns.push_mut(column) } else { &mut self.columns[index] }
    }

    fn add_property(&mut self, set: &'a str, name: &'a str) -> &mut Column<'a> {
        self.add(Holds::Property { set, name })
    }

    /// `None` if the field is a property of the element itself.
    fn add_dotted(&mut self, field: &Field) -> Option<&mut Column<'a>> {
        let reader = Some(field).filter(|field| !field.is_property())?.reader(self.writer.model);
        let units = self.writer.units;
        let unit = self.elements.iter().find_map(|element| reader.read_in(*element, units).ok()?.unit());
        let column = self.add(Holds::Field(Box::new(reader)));
        column.unit = unit;
        Some(column)
    }

    /// Adds a blank column for each property that no element has, in the registered sets that were asked for by name.
    fn add_gaps(&mut self, filter: &Filtered<'a>) {
        let (release, elements) = (self.writer.model.release(), self.elements);
        for set in filter.definitions().filter(|set| elements.iter().any(|element| element.takes(set))) {
            let Some(set_name) = set.name_in(release) else { continue };
            for property in set.properties().iter().filter(|it| !it.is_deprecated() && it.kind() != Kind::Complex) {
                let mut present = self.columns.iter().filter_map(Column::property);
                let is_there = present.any(|names| set.match_name(names.0).and(property.match_name(names.1)).is_some());
                if let Some(name) = property.name_in(release).filter(|name| !is_there && filter.has_property(name)) {
                    self.add_property(set_name, name).definition = Some(property);
                }
            }
        }
    }

    fn add_demand(&mut self, demand: &'a Demand) {
        if let Some((set, name)) = exact_names(&demand.field) {
            self.add_property(set, name).demands.push(demand);
        } else if let Some(column) = self.add_dotted(&demand.field) {
            column.demands.push(demand);
        }
    }

    fn find_definitions(&mut self) {
        let (model, mut sets) = (self.writer.model, HashMap::default());
        for column in self.columns.iter_mut().filter(|column| column.definition.is_none()) {
            let Some((set, name)) = column.property() else { continue };
            let set = *sets.entry(set).or_insert_with(|| model.definition(set));
            column.definition = set.and_then(|set| Some(set.find_property(name)?.0));
        }
    }

    /// Gives a column whose cells do not tell its unit that of the values that will be typed into it.
    fn name_units(&mut self, sample_of: impl Fn((&'a str, &'a str)) -> Option<Property<'a>>) {
        let (units, Some(element)) = (self.writer.units, self.elements.first()) else { return };
        for column in self.columns.iter_mut().filter(|it| it.unit.is_none() || it.demanded_type().is_some()) {
            column.unit = match column.measure() {
                Some(measure) => {
                    // Money has no unit in SI, and keeps its currency.
                    let is_wanted = units == Units::File || measure.si_unit().is_none();
                    let assigned = element.unit(measure).ok().flatten().filter(|_| is_wanted);
                    assigned.map(|unit| unit.symbol()).or(measure.si_unit())
                }
                None if column.has_value => None,
                None => column.property().and_then(&sample_of).and_then(|sample| sample.unit(units)),
            };
        }
        self.columns.iter_mut().for_each(|column| column.unit = column.defined_unit(units).or(column.unit));
    }
}

/// The names of a field that is one property in one set.
pub(super) fn exact_names(field: &Field) -> Option<(&str, &str)> {
    let Target::Property { set: Some(set), property } = field.target() else { return None };
    let is_pattern = !field.is_literal() && [set, property].iter().any(|name| NamePattern::has_wildcard(name));
    (field.is_property() && !is_pattern).then_some((set, property))
}
