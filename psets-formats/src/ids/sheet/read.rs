//! The tabs of a workbook, or a CSV file, to a document.

use std::collections::HashMap;
use std::path::Path;

use psets_core::text::{DecimalMark, equal_ignoring_case, fold, fold_letters};
use psets_core::{Diagnostic, Diagnostics, Registry, Release};

use super::column::{CATEGORIES, Column, Kind, Part, Side, TEXTS, is_header};
use super::merge::{self, Group};
use super::row::{self, Cells, Fault};
use super::wish::Wish;
use super::{INFO, SETTINGS};
use crate::ids::{BaseType, Cardinality, Condition, Document, Facet, Requirements, Specification};
use crate::sheet::{Cell, Row, Tab, is_remark, unknown_column};

/// How many specifications the choices of one row may give.
const MOST_COMBINATIONS: usize = 2000;

/// A column of remarks in the workbook that IDS4ALL's authors publish.
const PUBLISHED_REMARK: &str = "Userdefined PredefinedType";

pub(crate) fn is_sheet(tabs: &[Tab]) -> bool {
    tabs.iter().any(|tab| tab.header().is_some_and(is_header))
}

/// What the tab IDS4ALL says.
#[derive(Default)]
struct Settings {
    tab: Option<String>,
    releases: Vec<Release>,
    /// The categories whose rows are never merged.
    apart: Vec<Column>,
    info: Vec<(String, String)>,
}

struct Reader<'a> {
    options: &'a Requirements<'a>,
    settings: Settings,
    groups: Vec<Group>,
    /// All that the rows name, also those that are not chosen.
    categories: [Vec<String>; 3],
    report: &'a mut Diagnostics,
}

/// `None` means that the report has a fault.
pub(crate) fn read(tabs: &[Tab], options: &Requirements<'_>, report: &mut Diagnostics) -> Option<Document> {
    let faults = report.fault_count();
    let settings =
        tabs.iter().find(|tab| is_called(tab, SETTINGS)).map(|tab| settings(tab, report)).unwrap_or_default();
    let (chosen, others): (Vec<_>, Vec<_>) = (tabs.iter().filter(|tab| tab.header().is_some()))
        .partition(|tab| settings.tab.as_ref().is_none_or(|name| is_called(tab, name)));
    if let Some(name) = &settings.tab {
        if chosen.is_empty() {
            report.fault_at(
                None,
                format_args!("the tab {SETTINGS} names the tab {name:?}, and no such tab has requirements"),
            );
        }
        for other in others.into_iter().filter(|tab| has_requirements(tab)).filter_map(Tab::name) {
            report.warn(format_args!("the tab {other} is not read, since the tab {SETTINGS} names {name}"));
        }
    }
    let mut reader = Reader { options, settings, groups: Vec::new(), categories: Default::default(), report };
    chosen.into_iter().for_each(|tab| reader.tab(tab));
    if reader.report.fault_count() > faults {
        return None;
    }
    Some(reader.finish()).filter(|_| report.fault_count() == faults)
}

fn is_called(tab: &Tab, name: &str) -> bool {
    tab.name().is_some_and(|own| equal_ignoring_case(own.trim(), name))
}

/// Examples and a manual have the titles too.
fn has_requirements(tab: &Tab) -> bool {
    let is_entity = |cell: &Cell| fold(&cell.text()).starts_with(&fold("Ifc"));
    !tab.name().is_some_and(|name| name.starts_with("Example"))
        && tab.rows().iter().any(|row| row.cells().any(|(_, cell)| is_entity(cell)))
}

fn fault(tab: &Tab, row: &Row, column: usize, cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(cause).at(tab.address(row, column))
}

fn settings(tab: &Tab, report: &mut Diagnostics) -> Settings {
    let mut settings = Settings::default();
    for row in &tab.above {
        let Some((key, shown)) = row.shown(0).zip(row.shown(1)).filter(|(_, value)| !value.trim().is_empty()) else {
            continue;
        };
        let (key, value) = (fold_letters(&key), shown.trim());
        let mut refuse = |cause: String| report.push(fault(tab, row, 1, cause));
        match key.as_str() {
            "sheetname" => settings.tab = Some(value.to_owned()),
            "ifcversion" => settings.releases = row::releases(value).map_err(refuse).unwrap_or_default(),
            "fileseparators" => {
                for name in value.split([',', ';', '|']) {
                    let category = Column::titled(name).filter(|column| CATEGORIES.contains(column));
                    category.map_or_else(
                        || refuse(format!("{name:?} is not one of Phase, Role and Usecase")),
                        |it| settings.apart.push(it),
                    );
                }
            }
            "entitybasedapplicability" if equal_ignoring_case(value, "yes") => {
                refuse("this would drop conditions and limits; clear it".to_owned());
            }
            "author" if !value.split_once('@').is_some_and(|(_, host)| host.contains('.')) => {
                report.push(
                    Diagnostic::warning("an IDS's author is an e-mail address, so this is left out")
                        .at(tab.address(row, 1)),
                );
            }
            "date" => {
                let date = row.get(1).map(Cell::text).filter(|date| BaseType::Date.is_spelt_by(date));
                settings.info.extend(date.map(|date| (key, date.into_owned())));
            }
            _ if INFO.iter().any(|known| known.eq_ignore_ascii_case(&key)) => {
                settings.info.push((key, value.to_owned()))
            }
            _ => {}
        }
    }
    settings
}

impl Reader<'_> {
    fn tab(&mut self, tab: &Tab) {
        let Some(header) = tab.header() else { return };
        if !is_header(header) {
            let cause = "these are the titles of definitions, which need a file of their own beside requirements";
            return self.report.push(fault(tab, header, 0, cause));
        }
        let (columns, releases) = (self.columns(tab, header), self.settings.releases.clone());
        let registry = self.options.registry.unwrap_or_else(|| psets_core::registry());
        let blank =
            Cells { tab, row: header, columns: &columns, mark: DecimalMark::Either, registry, releases: &releases };
        let column_at = |at| columns.iter().find(|(own, _)| *own == at).map(|(_, column)| *column);
        let mark = tab.decimal_mark(|row, at| column_at(at).is_some_and(|it| Cells { row, ..blank }.holds_numbers(it)));
        let rows = || tab.rows().iter().map(|row| Cells { row, mark, ..blank });
        let set = Column::Facet(Side::Requirement, Kind::Property, Part::Set);
        for cells in rows() {
            let row = cells.row;
            for (at, cell) in row.cells().filter(|(_, cell)| !cell.is_blank()) {
                if matches!(cell, Cell::Error(_)) && column_at(at).is_some() {
                    self.report.push(fault(tab, row, at, format_args!("the cell holds {cell}")));
                } else if header.get(at).is_none() && columns.first().is_some_and(|(first, _)| *first < at) {
                    self.report.push(fault(
                        tab,
                        row,
                        at,
                        "the cell is under no title; head a column of remarks with Notes",
                    ));
                }
            }
            let is_detailed = |name: &str| {
                rows().any(|it| it.text(set).is_some_and(|own| own.contains(name)) && it.heading().is_none())
            };
            let outcome = match cells.heading() {
                Some(name) if !is_detailed(&name) => Err((set, format!("no row names a property of {name}"))),
                _ => self.row(cells),
            };
            if let Err((column, cause)) = outcome {
                self.report.push(fault(tab, row, cells.position(column).unwrap_or(0), cause));
            }
        }
    }

    fn columns(&mut self, tab: &Tab, header: &Row) -> Vec<(usize, Column)> {
        let (mut columns, titles) = (Vec::new(), Column::all().map(|column| column.to_string()).collect::<Vec<_>>());
        for (at, cell) in header.cells().filter(|(_, cell)| !cell.is_blank()) {
            let title = cell.text();
            let cause = match Column::titled(&title) {
                _ if is_remark(&title) || equal_ignoring_case(title.trim(), PUBLISHED_REMARK) => continue,
                Some(again) if columns.iter().any(|(_, earlier)| *earlier == again) => {
                    format!("the column {again} comes twice")
                }
                Some(column) => {
                    columns.push((at, column));
                    continue;
                }
                None => unknown_column(title.trim(), titles.iter().map(String::as_str)),
            };
            self.report.push(fault(tab, header, at, cause));
        }
        columns
    }

    fn row(&mut self, cells: Cells<'_>) -> Result<(), Fault> {
        let (applicability, mut requirements) = (cells.wishes(Side::Applicability)?, cells.wishes(Side::Requirement)?);
        let occurrence = cells.occurrence()?;
        let entity = Column::Facet(Side::Applicability, Kind::Entity, Part::Name);
        if applicability.is_empty() {
            let cause = format!("this row does not say which elements it is for; each row needs its own {entity}");
            return if requirements.is_empty() && occurrence == Cardinality::Optional {
                Ok(())
            } else {
                Err((entity, cause))
            };
        }
        if applicability.iter().filter(|wish| wish.kind == Kind::Entity).count() > 1 {
            return Err((entity, "an element is of one entity; write | between several".to_owned()));
        }
        requirements.iter_mut().try_for_each(|wish| check(wish, Side::Requirement))?;
        // That one of several must be there cannot be asked of each.
        let is_whole = occurrence == Cardinality::Required || cells.is_exact();
        let mut variants = if is_whole { Some(vec![applicability]) } else { combinations(&applicability) }
            .ok_or_else(|| (entity, format!("its choices give more than {MOST_COMBINATIONS} specifications")))?;
        variants.iter_mut().flatten().try_for_each(|wish| check(wish, Side::Applicability))?;

        let mut categories = CATEGORIES.map(|column| cells.list(column));
        for (index, own) in categories.iter_mut().enumerate() {
            let known = &mut self.categories[index];
            own.iter().for_each(|name| known.extend((!known.contains(name)).then(|| name.clone())));
        }
        // A row without a phase is for every phase.
        if let Some(phase) = self.options.phase.filter(|_| !categories[0].is_empty()) {
            categories[0].retain(|own| equal_ignoring_case(own, phase.trim()));
            if categories[0].is_empty() {
                return Ok(());
            }
        }
        let mut shares = vec![(Vec::new(), categories)];
        for index in (0..3).filter(|index| self.settings.apart.contains(&CATEGORIES[*index]) && !cells.is_exact()) {
            shares = shares.into_iter().flat_map(|share| shares_by(index, share)).collect();
        }
        let texts = TEXTS.into_iter().chain([Column::Name]).filter_map(|column| Some((column, cells.text(column)?)));
        let (line, number, releases) = (cells.row.number(), cells.text(Column::Number), cells.releases()?);
        for (applicability, (apart, categories)) in
            variants.iter().flat_map(|it| shares.iter().map(move |share| (it, share)))
        {
            let row = Group {
                line,
                number: number.clone(),
                texts: texts.clone().collect(),
                occurrence,
                releases: releases.clone(),
                applicability: applicability.clone(),
                requirements: requirements.clone(),
                categories: categories.clone(),
                apart: apart.clone(),
                is_split: variants.len() > 1,
            };
            merge::add(&mut self.groups, row).map_err(|first| {
                (Column::Number, format!("row {first} has this number too, and is for other elements or releases"))
            })?;
        }
        Ok(())
    }

    fn finish(mut self) -> Document {
        for [general, special] in merge::settle(&mut self.groups) {
            let advice = "to keep the two apart, give this row a condition too";
            let message =
                format_args!("its list also allows the values of row {special}, for all its elements; {advice}");
            self.report.warn_at(general, message);
        }
        // A property's description is written once, for all of its rows.
        let name = |wish: &Wish| wish.single(Part::Name).filter(|_| wish.kind == Kind::Property).map(str::to_owned);
        let mut wishes: Vec<_> =
            self.groups.iter_mut().filter(|it| it.number.is_none()).flat_map(|it| &mut it.requirements).collect();
        let described: HashMap<_, _> =
            wishes.iter().filter_map(|wish| name(wish).zip(wish.description.clone())).collect();
        for wish in wishes.iter_mut().filter(|wish| wish.description.is_none()) {
            wish.description = name(wish).and_then(|name| described.get(&name).cloned());
        }

        let mut document = Document::empty(self.report.file());
        let registry = self.options.registry.unwrap_or_else(|| psets_core::registry());
        document.specifications = self.groups.iter().map(|group| specification(group, registry)).collect();
        let [phases, ..] = self.categories;
        let is_chosen = |own: &&String| self.options.phase.is_none_or(|phase| equal_ignoring_case(own, phase.trim()));
        let milestone = phases.iter().filter(is_chosen).cloned().collect::<Vec<_>>().join(", ");
        let stem = Path::new(&document.name).file_stem().unwrap_or_default().to_string_lossy().into_owned();
        document.info = self.settings.info;
        for (key, text) in [("title", stem), ("milestone", milestone)] {
            let is_lacking = !text.is_empty() && document.info.iter().all(|(own, _)| own != key);
            document.info.extend(is_lacking.then(|| (key.to_owned(), text)));
        }
        if document.specifications.is_empty() && self.options.phase.is_none() {
            self.report.fault_at(None, "no row demands anything");
        }
        Document { phases, ..document }
    }
}

/// Settles a wish's entities, and says whether it makes a facet.
fn check(wish: &mut Wish, side: Side) -> Result<(), Fault> {
    let outcome = wish.split_entities().map_err(|cause| (Part::Name, cause)).and_then(|()| wish.to_facet());
    outcome.map(drop).map_err(|(part, cause)| (Column::Facet(side, wish.kind, part), cause))
}

/// An applicability for each way to choose among its values; `None` if there are too many.
fn combinations(wishes: &[Wish]) -> Option<Vec<Vec<Wish>>> {
    let mut all = vec![wishes.to_vec()];
    for (index, wish) in wishes.iter().enumerate() {
        for (part, choices) in wish.parts.iter().filter(|(_, choices)| choices.len() > 1) {
            (all.len() * choices.len() <= MOST_COMBINATIONS).then_some(())?;
            let chosen = |one: &Vec<Wish>, choice| {
                let mut one = one.clone();
                one[index].parts.insert(*part, vec![choice]);
                one
            };
            all = all.iter().flat_map(|one| choices.iter().map(move |choice| chosen(one, choice.clone()))).collect();
        }
    }
    Some(all)
}

/// What keeps a row's share apart from others, and its categories.
type Share = (Vec<String>, [Vec<String>; 3]);

/// A share for each item of one category.
fn shares_by(index: usize, (apart, categories): Share) -> Vec<Share> {
    let share = |item: &String| {
        let mut own = categories.clone();
        own[index].retain(|other| other == item);
        ([&apart[..], std::slice::from_ref(item)].concat(), own)
    };
    if categories[index].is_empty() {
        vec![share(&String::new())]
    } else {
        categories[index].iter().map(share).collect()
    }
}

fn specification(group: &Group, registry: &Registry) -> Specification {
    let facets = |wishes: &[Wish]| -> Vec<_> {
        wishes.iter().map(|wish| wish.to_facet().expect("each was checked, and joining adds only values")).collect()
    };
    let (applicability, requirements) = (facets(&group.applicability), facets(&group.requirements));
    let text = |column| group.texts.get(&column).cloned();
    let categories = CATEGORIES.iter().zip(&group.categories).filter(|(_, items)| !items.is_empty());
    let categories = categories.map(|(column, items)| format!("{column}: {}", items.join(", ")));
    let instructions = text(Column::Instructions).into_iter().chain(categories).collect::<Vec<_>>().join("; ");
    let words: Vec<_> = applicability.iter().map(|facet| facet.condition().to_string()).collect();
    let has_all =
        |release: &Release| applicability.iter().chain(&requirements).all(|facet| is_in(facet, *release, registry));
    let fitting: Vec<_> = Release::ALL.iter().copied().filter(has_all).collect();
    Specification {
        line: group.line,
        name: match text(Column::Name) {
            // One row for several entities gives a specification for each.
            Some(name) if group.is_split => format!("{name} ({})", words.join(", ")),
            name => name.unwrap_or_else(|| words.join(", ")),
        },
        releases: [&group.releases[..], &fitting]
            .into_iter()
            .find(|it| !it.is_empty())
            .unwrap_or(Release::ALL)
            .to_vec(),
        identifier: text(Column::Identifier),
        description: text(Column::Description),
        instructions: Some(instructions).filter(|text| !text.is_empty()),
        cardinality: group.occurrence,
        requirements_description: text(Column::RequirementsDescription),
        applicability,
        requirements,
        ..Specification::default()
    }
}

/// Whether a release has the entities, the data type and the registered property that a facet names.
fn is_in(facet: &Facet, release: Release, registry: &Registry) -> bool {
    match &facet.condition {
        Condition::Entity(filter) | Condition::PartOf { whole: Some(filter), .. } => {
            let has_item = |entity: &psets_core::entity::EntityType| {
                let lists = |release| {
                    filter
                        .predefined_type()
                        .and_then(|it| it.single())
                        .is_some_and(|item| entity.predefined_types(release).any(|known| known == item))
                };
                lists(release) || !Release::ALL.iter().copied().any(lists)
            };
            !filter.name().is_list()
                || filter.entities().iter().all(|entity| entity.exists_in(release) && has_item(entity))
        }
        Condition::Property(filter) => {
            let names = filter.set().single().zip(filter.name().single());
            let has = |release| names.and_then(|(set, name)| registry.get_in(release, set)?.property(name)).is_some();
            filter.data_type().and_then(|it| it.data_type()).is_none_or(|measure| measure.exists_in(release))
                && (has(release) || !Release::ALL.iter().copied().any(has))
        }
        _ => true,
    }
}
