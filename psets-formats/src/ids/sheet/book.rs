//! A workbook of requirements, with drop-downs.

use psets_core::entity::{Entity, EntityType, IfcObjectDefinition};
use psets_core::measure::DataType;
use psets_core::{Diagnostics, Error, ErrorKind, Release};
use rust_xlsxwriter::{DataValidation, Format, FormatAlign, Formula, Workbook, Worksheet, XlsxError};

use super::column::{Column, Kind, Part, TEXTS, is_header};
use super::write::{Row, table};
use super::{INFO, SETTINGS};
use crate::ids::write::version;
use crate::ids::{BaseType, Cardinality, Document, Relation};
use crate::sheet::Reader;

const REQUIREMENTS: &str = "Requirements";
const LISTS: &str = "Lists";

/// How many rows below the written ones have drop-downs.
const SPARE_ROWS: u32 = 2000;

pub(super) const EXAMPLES: &str = include_str!("examples.csv");

impl Document {
    /// The document as a workbook of requirements.
    ///
    /// # Errors
    ///
    /// As [`to_csv`](Self::to_csv), and if a list has more than the 32,767 characters that a cell holds.
    pub fn to_xlsx(&self) -> Result<Vec<u8>, Error> {
        let (columns, rows) = table(self)?;
        save(workbook(self, &columns, &rows)).map_err(|error| error.in_file(self.name()))
    }
}

/// A workbook to write requirements into, with a tab of examples.
pub(crate) fn empty_workbook() -> Vec<u8> {
    let is_rare = |column: &Column| {
        TEXTS.contains(column)
            || matches!(column, Column::Number | Column::Facet(.., Part::PredefinedType | Part::Uri))
            || matches!(column, Column::Facet(_, kind, Part::Description) if *kind != Kind::Property)
    };
    let mut columns: Vec<_> = Column::all().filter(|column| !is_rare(column)).collect();
    columns.sort();
    let mut document = Document::empty("");
    document.info.push(("title".to_owned(), REQUIREMENTS.to_owned()));
    let book = workbook(&document, &columns, &[]).and_then(|mut book| {
        let tab = book.add_worksheet().set_name("Examples")?;
        for example in Reader::new(&is_header).tabs(EXAMPLES.as_bytes(), &mut Diagnostics::new()) {
            for (index, row) in (0..).zip(example.header().into_iter().chain(example.rows())) {
                let format = if index == 0 { title_format() } else { Format::new() };
                for (column, cell) in row.cells() {
                    tab.write_with_format(index, column as u16, &*cell.text(), &format)?;
                }
            }
        }
        tab.set_freeze_panes(1, 1)?.autofit();
        Ok(book)
    });
    save(book).expect("it has nothing but constants")
}

fn save(book: Result<Workbook, XlsxError>) -> Result<Vec<u8>, Error> {
    book.and_then(|mut book| book.save_to_buffer()).map_err(|error| {
        Error::new(ErrorKind::InvalidDefinition, format_args!("a workbook cannot hold it, though CSV may: {error}"))
    })
}

fn title_format() -> Format {
    Format::new().set_bold().set_background_color(0xD9E1EC)
}

fn workbook(document: &Document, columns: &[Column], rows: &[Row]) -> Result<Workbook, XlsxError> {
    let mut book = Workbook::new();
    let (tab, mut lists) = (book.add_worksheet().set_name(REQUIREMENTS)?, Worksheet::new());
    // In the format Text, a typed 1.10 or 007 stays what it is.
    let text = Format::new().set_num_format("@").set_text_wrap().set_align(FormatAlign::Top);
    for (at, column) in (0..).zip(columns) {
        let title = column.to_string();
        let cells = || (1..).zip(rows).filter_map(|(index, row)| Some((index, row.get(column)?)));
        let width = cells().map(|(_, cell)| cell.chars().count().min(50)).fold(title.len().max(14) + 2, usize::max);
        tab.set_column_format(at, &text)?.set_column_width(at, width as f64 + 2.0)?;
        tab.write_with_format(0, at, title, &title_format())?;
        cells().try_for_each(|(index, cell)| tab.write_with_format(index, at, cell, &text).map(drop))?;
        if let items @ [_, ..] = &items(*column)[..] {
            lists.write_column(0, at, items.iter().copied())?;
            let range = rust_xlsxwriter::cell_range_absolute(0, at, items.len() as u32 - 1, at);
            // A cell may have several of the items, or a pattern.
            let list = DataValidation::new().allow_list_formula(Formula::new(format!("={LISTS}!{range}")));
            tab.add_data_validation(1, at, rows.len() as u32 + SPARE_ROWS, at, &list.show_error_message(false))?;
        }
    }
    tab.set_freeze_panes(1, 0)?.autofilter(0, 0, rows.len() as u32, columns.len() as u16 - 1)?;
    tab.set_landscape().set_repeat_rows(0, 0)?;

    let tab = book.add_worksheet().set_name(SETTINGS)?.set_column_width(0, 16)?.set_column_width(1, 60)?;
    tab.write_row_with_format(0, 0, ["Entry", "Value"], &title_format())?;
    let info = |key: &str| document.info().find(|(own, _)| key.eq_ignore_ascii_case(own)).map_or("", |(_, text)| text);
    let releases = [Release::Ifc4, Release::Ifc4x3].map(version).join(",");
    let entries =
        [("Sheet name", REQUIREMENTS), ("IFC version", &releases)].into_iter().chain(INFO.map(|key| (key, info(key))));
    for (index, (key, value)) in (1..).zip(entries) {
        tab.write_row_with_format(index, 0, [key, value.trim()], &text)?;
    }
    lists.set_name(LISTS)?.set_hidden(true);
    book.push_worksheet(lists);
    Ok(book)
}

/// What a column's drop-down offers.
fn items(column: Column) -> Vec<&'static str> {
    let is_object =
        |entity: &EntityType| Release::ALL.iter().any(|release| entity.is_a(IfcObjectDefinition::TYPE, *release));
    let mut items: Vec<_> = match column {
        Column::Facet(_, Kind::Entity | Kind::PartOf, Part::Name) => {
            EntityType::all().filter(is_object).map(EntityType::name).collect()
        }
        Column::Facet(.., Part::DataType) => {
            DataType::ALL.iter().filter(|it| BaseType::of(**it).is_some()).map(|it| it.name()).collect()
        }
        Column::Facet(_, Kind::Attribute, Part::Name) => vec!["Description", "LongName", "Name", "ObjectType", "Tag"],
        Column::Facet(.., Part::Relation) => Relation::ALL.map(Relation::name).to_vec(),
        Column::Cardinality | Column::Occurrence => return Cardinality::ALL.map(Cardinality::name).to_vec(),
        Column::Releases => Release::ALL.iter().copied().map(version).collect(),
        _ => Vec::new(),
    };
    items.sort_unstable();
    items
}
