//! A sheet of definitions, with a row for each property. `docs/formats.md` has its columns.

use std::ops::Bound;

use psets_core::measure::{Conversion, DataType, unit};
use psets_core::text::{equal_ignoring_case, fold, fold_letters, has_quantity_prefix, narrow};
use psets_core::{Item, Kind};

use crate::diagnostic::Report;
use crate::draft::{self, Draft, Found, Named, Texts};
use crate::field::Field;
use crate::sheet::{self, Cell, Row, Tab};

#[derive(Clone, Debug, PartialEq)]
enum Column {
    Set,
    Property,
    Type,
    Entities,
    Kind,
    Values,
    Required,
    Deprecated,
    Min,
    Max,
    Unit,
    Pattern,
    Aliases,
    RevitParameter,
    Release,
    Template,
    /// With its language.
    Label(String),
    Description(String),
}

fn column(cell: &Cell) -> Option<Column> {
    let title = fold(&cell.text());
    let language = |word: &str| {
        let tag = title.trim().strip_prefix(word)?;
        let is_apart = !tag.starts_with(char::is_alphanumeric);
        let tag = tag.trim_matches(|c: char| !c.is_alphanumeric());
        let is_tag = matches!(tag.find(['-', '_']).unwrap_or(tag.len()), 0 | 2 | 3) && !tag.contains(' ');
        (is_apart && is_tag).then(|| if tag.is_empty() { "en" } else { tag }.to_owned())
    };
    Some(match fold_letters(&title).as_str() {
        "set" | "setname" | "propertyset" | "pset" => Column::Set,
        "property" | "propertyname" => Column::Property,
        "type" | "datatype" | "measure" => Column::Type,
        "entities" | "entity" | "appliesto" => Column::Entities,
        "kind" => Column::Kind,
        "values" | "allowedvalues" | "items" => Column::Values,
        "required" => Column::Required,
        "deprecated" => Column::Deprecated,
        "min" | "minimum" => Column::Min,
        "max" | "maximum" => Column::Max,
        "unit" => Column::Unit,
        "pattern" => Column::Pattern,
        "alias" | "aliases" => Column::Aliases,
        "revit" | "revitparameter" | "revitparametername" | "parameter" => Column::RevitParameter,
        "release" => Column::Release,
        "template" => Column::Template,
        _ => return language("label").map(Column::Label).or_else(|| language("description").map(Column::Description)),
    })
}

pub(crate) fn is_header(row: &Row) -> bool {
    let columns: Vec<_> = row.cells().filter_map(|(_, cell)| column(cell)).collect();
    [Column::Set, Column::Property, Column::Type].iter().all(|needed| columns.contains(needed))
}

pub(crate) fn read(bytes: &[u8], report: &mut Report) -> Vec<Found> {
    let (file, faults) = (report.file().to_owned(), report.fault_count());
    let tabs = sheet::tabs(bytes, &is_header, report);
    if tabs.iter().all(|tab| tab.header.is_none()) && report.fault_count() == faults {
        report.fault(None, "no row has the headings Set, Property and Type");
    }
    let mut drafts = Named::default();
    for tab in &tabs {
        if let Some(name) = &tab.name {
            report.enter_file(format_args!("{file}[{name}]"));
        }
        match &tab.header {
            Some(header) => read_tab(tab, header, &mut drafts, report),
            None if tab.above.is_empty() => {}
            None => report.note(None, "no row has the headings Set, Property and Type, so this tab is passed over"),
        }
    }
    report.enter_file(file);
    drafts.into_items().into_iter().filter_map(|draft| draft.finish(report)).collect()
}

fn read_tab(tab: &Tab, header: &Row, drafts: &mut Named<Draft>, report: &mut Report) {
    let mut columns: Vec<(usize, Column)> = Vec::new();
    for (at, cell) in header.cells().filter(|(_, cell)| !cell.text().trim().is_empty()) {
        match column(cell) {
            Some(again) if columns.iter().any(|(_, earlier)| *earlier == again) => {
                report.fault(header.number, format_args!("the column {:?} comes twice", cell.text()));
            }
            Some(column) => columns.push((at, column)),
            None => report
                .warn(header.number, format_args!("the column {:?} is not known, and is passed over", cell.text())),
        }
    }
    let mut above = None;
    for row in tab.rows.iter().filter(|row| !is_header(row)) {
        let (line, cells) = (row.number, Cells { tab, row, columns: &columns });
        let is_stray = |at| header.cells().next_back().is_some_and(|(last, _)| at > last);
        for (at, cell) in row.cells().filter(|(_, cell)| !cell.text().trim().is_empty()) {
            let address = tab.address(row, at);
            if matches!(cell, Cell::Error(_)) && columns.iter().any(|(known, _)| *known == at) {
                report.fault(line, format_args!("the cell {address} holds no value: {}", cell.text()));
            } else if is_stray(at) {
                report.warn(line, format_args!("the cell {address} is under no heading, and is passed over"));
            }
        }
        // A blank cell stands for the one above, as where cells are merged.
        above = cells.text(Column::Set).or(above);
        let name = cells.text(Column::Property);
        // Such as a subheading or a total.
        let is_idle =
            |it: &Column| matches!(it, Column::Set | Column::Min | Column::Max | Column::Unit | Column::Required);
        if name.is_none() && columns.iter().all(|(_, column)| is_idle(column) || cells.cell(column.clone()).is_none()) {
            report.warn(line, "this row names no property, and is passed over");
            continue;
        }
        let Some(set) = &above else {
            report.fault(line, "this row names no set");
            continue;
        };
        let draft = drafts.entry(set, || Draft::new(line, set));
        if let Err(cause) = cells.describe_set(draft, name.is_none(), report) {
            report.fault(line, format_args!("{set}: {cause}"));
        }
        if let Some(name) = name {
            if let Some(field) = report.accept(line, &format!("{set}.{name}"), cells.field(&name, draft)) {
                draft.add(line, field.into_property(), report);
            }
        } else if cells.text(Column::Type).or(cells.text(Column::Values)).is_some() {
            report.fault(line, format_args!("{set}: this row has a type or values, and names no property"));
        }
    }
}

/// One row, by its columns.
struct Cells<'a> {
    tab: &'a Tab,
    row: &'a Row,
    columns: &'a [(usize, Column)],
}

impl Cells<'_> {
    fn cell(&self, wanted: Column) -> Option<&Cell> {
        let (at, _) = self.columns.iter().find(|(_, column)| *column == wanted)?;
        self.row.get(*at).filter(|cell| !cell.text().trim().is_empty())
    }

    fn text(&self, column: Column) -> Option<String> {
        self.cell(column).map(|cell| cell.text().trim().replace("\r\n", "\n"))
    }

    fn truth(&self, column: Column) -> Result<bool, String> {
        let Some(cell) = self.cell(column.clone()) else { return Ok(false) };
        let truth = cell.truth().or(cell.text().trim().eq_ignore_ascii_case("x").then_some(true));
        truth.ok_or_else(|| format!("{column:?} is yes or no, not {:?}", cell.text()))
    }

    /// The labels and the descriptions.
    fn texts(&self) -> (Texts, Texts) {
        let (mut labels, mut descriptions) = (Texts::new(), Texts::new());
        for (_, column) in self.columns {
            match (column, self.text(column.clone())) {
                (Column::Label(tag), Some(text)) => labels.push((tag.clone(), text)),
                (Column::Description(tag), Some(text)) => descriptions.push((tag.clone(), text)),
                _ => {}
            }
        }
        (labels, descriptions)
    }

    /// `is_own_row` says that the row has no property, so that its texts are the set's.
    fn describe_set(&self, draft: &mut Draft, is_own_row: bool, report: &mut Report) -> Result<(), String> {
        draft.add_entities(self.row.number, &self.text(Column::Entities).unwrap_or_default(), report);
        once(&mut draft.release, self.text(Column::Release))?;
        once(&mut draft.template, self.text(Column::Template))?;
        if is_own_row {
            let (labels, descriptions) = self.texts();
            draft.labels.extend(labels);
            draft.descriptions.extend(descriptions);
            draft.deprecated |= self.truth(Column::Deprecated)?;
        }
        Ok(())
    }

    fn field(&self, name: &str, set: &Draft) -> Result<Field, String> {
        let is_quantity = has_quantity_prefix(&set.name) || set.template.is_some_and(|it| it.is_for_quantities());
        let kind = self.text(Column::Kind).map(|kind| kind.to_lowercase().parse::<Kind>()).transpose();
        let kind = kind.map_err(|error| error.to_string())?;
        let usual = if is_quantity { Kind::Quantity } else { Kind::Single };
        let mut field = Field::new(self.row.number, name, kind.unwrap_or(usual), DataType::Label);
        field.items = self.text(Column::Values).map_or(Vec::new(), |list| split_list(&list).map(Item::new).collect());
        match (field.kind, self.text(Column::Type)) {
            (Kind::Complex, _) => return Err("a sheet cannot hold a complex property".to_owned()),
            (Kind::Enumerated, _) if field.items.is_empty() => return Err("it lists no Values".to_owned()),
            (Kind::Reference, written) => {
                field.target = written.map(|name| name.parse()).transpose().map_err(|error| format!("{error}"))?;
            }
            (Kind::Table, written) => {
                let sides = written.as_ref().and_then(|written| written.split_once('/'));
                let (defining, defined) = sides.ok_or("a table has two data types, as in Frequency/Real")?;
                (field.defining, field.measure) =
                    (draft::data_type(defining.trim())?, draft::data_type(defined.trim())?);
            }
            (_, Some(written)) if equal_ignoring_case(&written.replace(' ', ""), "TemperatureDifference") => {
                (field.measure, field.difference) = (DataType::ThermodynamicTemperature, true);
            }
            (_, Some(written)) => field.measure = draft::data_type(&written.replace(' ', ""))?,
            (_, None) if field.items.is_empty() => return Err("it has no Type".to_owned()),
            (_, None) => {}
        }
        let can_have_items =
            matches!(field.kind, Kind::Single | Kind::Enumerated) && field.measure.base() == DataType::Text;
        if !field.items.is_empty() && !can_have_items {
            return Err("Values go with the Type Label, and the Kind single or enumerated".to_owned());
        }
        let conversion = self.conversion(field.measure)?;
        let conversion = if field.difference { conversion.without_offset() } else { conversion };
        let limit = |column| match self.cell(column) {
            Some(cell) => self.tab.number(cell).map(|number| Bound::Included(conversion.to_si(number))),
            None => Ok(Bound::Unbounded),
        };
        (field.lower, field.upper) = (limit(Column::Min)?, limit(Column::Max)?);
        (field.required, field.deprecated) = (self.truth(Column::Required)?, self.truth(Column::Deprecated)?);
        (field.labels, field.descriptions) = self.texts();
        (field.pattern, field.revit_parameter) = (self.text(Column::Pattern), self.text(Column::RevitParameter));
        field.aliases =
            self.text(Column::Aliases).iter().flat_map(|list| split_list(list)).map(str::to_owned).collect();
        Ok(field)
    }

    /// A unit matters to the limits alone, since a model's numbers are in the model's units.
    fn conversion(&self, measure: DataType) -> Result<Conversion, String> {
        let has_limit = self.cell(Column::Min).or(self.cell(Column::Max)).is_some();
        let is_plain = measure.si_unit().is_none() && measure.base() != DataType::Ratio;
        let Some(symbol) = self.text(Column::Unit).filter(|_| has_limit && !is_plain) else {
            return Ok(Conversion::SI);
        };
        let advice =
            || format!("{symbol:?} is not a known unit of {measure}, such as {}", measure.si_unit().unwrap_or("%"));
        unit::conversion(&narrow(&symbol), measure).ok_or_else(advice)
    }
}

/// Sets what any row of a set may say, as long as all say the same.
fn once<T>(slot: &mut Option<T>, written: Option<String>) -> Result<(), String>
where
    T: std::str::FromStr<Err = psets_core::Error> + PartialEq + Copy + std::fmt::Display,
{
    let Some(written) = written else { return Ok(()) };
    let value = written.to_uppercase().parse().map_err(|error: psets_core::Error| error.to_string())?;
    match slot.replace(value) {
        Some(earlier) if earlier != value => Err(format!("this row says {value}, and an earlier one {earlier}")),
        _ => Ok(()),
    }
}

/// Commas separate items only where nothing else does.
fn split_list(list: &str) -> impl Iterator<Item = &str> {
    let separator = ['\n', '|', ';'].into_iter().find(|separator| list.contains(*separator)).unwrap_or(',');
    list.split(separator).map(str::trim).filter(|item| !item.is_empty())
}

#[cfg(test)]
mod tests;
