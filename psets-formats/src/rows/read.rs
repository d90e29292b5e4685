//! Gathers the rows of a sheet into sets.

use std::collections::HashMap;

use psets_core::{Applicability, Diagnostics};

use super::cells::Cells;
use super::{Column, TITLES, column};
use crate::Format;
use crate::by_entity::is_above;
use crate::draft::{Draft, Found, Named};
use crate::sheet::{Cell, Row, Tab, is_remark, unknown_column};

struct Reader<'a> {
    /// The format that the sets go straight into, if any.
    target: Option<Format>,
    drafts: Named<Draft>,
    /// By a set's name, the entities that stand beside each of its properties that has any.
    entities_by_property: HashMap<String, Vec<(String, Vec<Applicability>)>>,
    /// Each entity under Only for, with its set's name and its row.
    restrictions: Vec<(String, usize, Applicability)>,
    report: &'a mut Diagnostics,
}

/// `None` if no tab has the header.
pub(crate) fn read(tabs: &[Tab], target: Option<Format>, report: &mut Diagnostics) -> Option<Vec<Found>> {
    let file = report.file().to_owned();
    let has_header = tabs.iter().any(|tab| tab.header.is_some());
    for tab in tabs.iter().filter(|tab| tab.header.is_none()) {
        let place = tab.name.as_ref().map(|name| format!("in the tab {name}, ")).unwrap_or_default();
        let count =
            |row: &Row| row.cells().filter_map(|(_, cell)| column(cell)).filter(|it| *it <= Column::Entities).count();
        match tab.above.iter().find(|row| count(row) > 2) {
            Some(row) => report.fault_at(row.number, format_args!("{place}the headings need Set, Property and Type")),
            None if tab.above.is_empty() || !has_header => {}
            None => {
                report.note(format_args!("{place}no row has the headings Set, Property and Type, so it is passed over"))
            }
        }
    }
    has_header.then_some(())?;
    let (drafts, entities_by_property, restrictions) = Default::default();
    let mut reader = Reader { target, drafts, entities_by_property, restrictions, report };
    for (tab, header) in tabs.iter().filter_map(|tab| Some((tab, tab.header()?))) {
        if let Some(name) = &tab.name {
            reader.report.enter_file(format_args!("{file}[{name}]"));
        }
        reader.tab(tab, header);
    }
    reader.report.enter_file(file);
    reader.warn_of_widened_properties();
    reader.list_restrictions();
    Some(reader.drafts.into_items().into_iter().filter_map(|draft| draft.finish(report)).collect())
}

impl Reader<'_> {
    fn tab(&mut self, tab: &Tab, header: &Row) {
        let columns = self.columns(tab, header);
        let is_limit = |_: &Row, at| columns.iter().any(|it| it.0 == at && matches!(it.1, Column::Min | Column::Max));
        let mark = tab.decimal_mark(is_limit);
        let mut set = None;
        for row in &tab.rows {
            let cells = Cells { tab, row, columns: &columns, mark };
            self.check_cells(&cells, header);
            // A blank cell stands for the one above, as where cells are merged.
            set = cells.text(Column::Set).or(set);
            match &set {
                _ if cells.is_idle() => {
                    self.report.warn_at(row.number, "this row names no property, and is passed over")
                }
                Some(set) => self.row(set, &cells),
                None => self.report.fault_at(row.number, "this row names no set"),
            }
        }
    }

    /// The known columns, each with its position.
    fn columns(&mut self, tab: &Tab, header: &Row) -> Vec<(usize, Column)> {
        let mut columns: Vec<(usize, Column)> = Vec::new();
        for (at, cell) in header.cells().filter(|(_, cell)| !cell.text().trim().is_empty()) {
            let subject = format!("the column {:?}", cell.text());
            match column(cell) {
                Some(again) if columns.iter().any(|(_, earlier)| *earlier == again) => {
                    self.report.fault_at(header.number, format_args!("{subject} comes twice"));
                }
                Some(column) => columns.push((at, column)),
                None if is_remark(&cell.text()) || tab.rows.iter().all(|row| row.get(at).is_none()) => {}
                None => self.report.fault_at(header.number, unknown_column(cell.text().trim(), TITLES.split(' '))),
            }
        }
        columns
    }

    fn check_cells(&mut self, &Cells { tab, row, columns, .. }: &Cells<'_>, header: &Row) {
        let is_stray = |at| header.cells().next_back().is_some_and(|(last, _)| at > last);
        for (at, cell) in row.cells().filter(|(_, cell)| !cell.text().trim().is_empty()) {
            let address = tab.address(row, at);
            if matches!(cell, Cell::Error(_)) && columns.iter().any(|(known, _)| *known == at) {
                self.report.fault_at(row.number, format_args!("the cell {address} holds no value: {}", cell.text()));
            } else if is_stray(at) {
                let advice = "put a list with commas in quotation marks, or head a column of remarks with Notes";
                self.report.fault_at(row.number, format_args!("the cell {address} is under no heading; {advice}"));
            }
        }
    }

    fn row(&mut self, set: &str, cells: &Cells<'_>) {
        let (line, name) = (cells.row.number, cells.text(Column::Property));
        let draft = self.drafts.entry(set, || Draft::new(line, set));
        let listed_before = draft.entities.len();
        if let Err(cause) = cells.describe_set(draft, name.is_none(), self.report) {
            self.report.fault_at(line, format_args!("{set}: {cause}"));
        }
        let Some(name) = name else {
            if cells.text(Column::Type).or(cells.text(Column::Values)).is_some() {
                self.report.fault_at(line, format_args!("{set}: this row has a type or values, and names no property"));
            } else if cells.text(Column::OnlyFor).is_some() {
                self.report.fault_at(line, format_args!("{set}: Only for is about a property; a set has Entities"));
            }
            return;
        };
        if cells.names_field() {
            let advice = "demand it in a sheet of requirements, which has columns such as R.Material and R.Attribute";
            return self.report.fault_at(line, format_args!("{name} is a field, and no property; {advice}"));
        }
        let only_for = draft.read_entities(line, &cells.text(Column::OnlyFor).unwrap_or_default(), self.report);
        self.restrictions.extend(only_for.iter().map(|entity| (set.to_owned(), line, entity.clone())));
        if let ([], entities @ [_, ..]) = (only_for.as_slice(), &draft.entities[listed_before..]) {
            self.entities_by_property.entry(set.to_owned()).or_default().push((name.clone(), entities.to_vec()));
        }
        let subject = format!("{set}.{name}");
        let Some(mut field) = self.report.accept(line, &subject, cells.field(&name, draft)) else { return };
        if field.has_items_that_are_no_labels() {
            // Neither has enumerations, and what Revit exports must meet the IDS from the same sheet.
            if matches!(self.target, Some(Format::Ids | Format::Revit)) {
                field.allow_items_as_values();
            } else {
                let effect =
                    format!("so it is an IfcLabel; it stays an {} only in an IDS and for Revit", field.measure);
                self.report.warn_at(line, format_args!("{subject}: its Values make it an enumeration, {effect}"));
            }
        }
        draft.add_for(&only_for, &field, self.report);
    }

    /// A set lists each entity that one of its properties is for. One that would widen the set is a fault.
    fn list_restrictions(&mut self) {
        let mut stated = HashMap::new();
        for (set, line, entity) in std::mem::take(&mut self.restrictions) {
            let Some(draft) = self.drafts.get_mut(&set).filter(|draft| !draft.entities.contains(&entity)) else {
                continue;
            };
            let stated = &draft.entities[..*stated.entry(set.clone()).or_insert(draft.entities.len())];
            if !stated.is_empty() && !stated.iter().any(|wide| is_above(wide, &entity, draft.release)) {
                self.report
                    .fault_at(line, format_args!("{set}: Only for names {entity}; add it to the set's Entities"));
            }
            draft.entities.push(entity);
        }
    }

    /// People write an entity beside a property to ask it of that entity alone, and Entities are the set's.
    fn warn_of_widened_properties(&mut self) {
        for draft in self.drafts.items() {
            let rows = self.entities_by_property.get(&draft.name).map_or(&[][..], Vec::as_slice);
            let widened = rows.iter().find_map(|(property, _)| {
                let own = || rows.iter().filter(|(name, _)| name == property).flat_map(|(_, entities)| entities);
                let other = draft.entities.iter().find(|entity| own().all(|listed| listed != *entity))?;
                Some((property, other))
            });
            if let Some((property, other)) = widened {
                let cause = "its rows name different entities, and every property applies to all of them";
                let advice = "a column Only for restricts a property";
                self.report
                    .warn_at(None, format_args!("{}: {cause}, as {property} does to {other}; {advice}", draft.name));
            }
        }
    }
}
