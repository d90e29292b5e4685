//! A document to rows: one for each requirement, numbered by its specification.

use std::collections::{BTreeMap, BTreeSet};

use psets_core::{Diagnostic, Diagnostics, Error, ErrorKind};

use super::AND;
use super::column::{Column, Kind, Part, Side, TEXTS};
use super::wish::Wish;
use crate::ids::write::version;
use crate::ids::{Cardinality, Document, Facet, Requirements, Specification};
use crate::sheet::{BYTE_ORDER_MARK, Cell, CsvRow, Guard, Tab};

pub(super) type Row = BTreeMap<Column, String>;

/// The columns that are written even if they are empty, since people are likely to fill them in.
const USUAL: [Column; 7] = [
    Column::Facet(Side::Applicability, Kind::Entity, Part::Name),
    Column::Facet(Side::Requirement, Kind::Property, Part::Set),
    Column::Facet(Side::Requirement, Kind::Property, Part::Name),
    Column::Facet(Side::Requirement, Kind::Property, Part::DataType),
    Column::Facet(Side::Requirement, Kind::Property, Part::Value),
    Column::Cardinality,
    Column::Phase,
];

impl Document {
    /// The specifications as a sheet of requirements in CSV, which has no place for the title and the like.
    ///
    /// # Errors
    ///
    /// With each specification that would not read back as it is, such as one with a [fault](Specification::faults),
    /// and if it was read from rows of several [phases](Self::phases), which it no longer tells apart.
    pub fn to_csv(&self) -> Result<Vec<u8>, Error> {
        let (columns, rows) = table(self)?;
        let mut bytes = BYTE_ORDER_MARK.into();
        let titles = columns.iter().map(|column| (*column, column.to_string())).collect();
        for row in [titles].iter().chain(&rows) {
            let mut line = CsvRow::new(&mut bytes);
            for column in &columns {
                let guard = if *column == Column::Number { Guard::Formulas } else { Guard::Changes };
                line.text(row.get(column).map_or("", String::as_str), guard);
            }
            line.end();
        }
        Ok(bytes)
    }
}

pub(super) fn table(document: &Document) -> Result<(Vec<Column>, Vec<Row>), Error> {
    let (mut all, mut report) = (Vec::new(), Diagnostics::new());
    report.enter_file(document.name());
    if document.phases().len() > 1 {
        report.push(Diagnostic::error("writing it again would merge its phases").advise("choose one with {}", "phase"));
    }
    for (number, specification) in (1..).zip(document.specifications()) {
        let checked = rows(number, specification).and_then(|rows| read_back(number, &rows).map(|()| rows));
        all.extend(report.accept(specification.line(), specification.name(), checked).unwrap_or_default());
    }
    report.finish(ErrorKind::InvalidDefinition)?;
    let columns: BTreeSet<_> = all.iter().flat_map(Row::keys).copied().chain(USUAL).collect();
    Ok((columns.into_iter().collect(), all))
}

fn read_back(number: usize, written: &[Row]) -> Result<(), String> {
    let columns: BTreeSet<_> = written.iter().flat_map(Row::keys).collect();
    let cells = written.iter().map(|row| columns.iter().map(|column| row.get(column).cloned().map(Cell::Text)));
    let tab = Tab::from_rows(columns.iter().map(ToString::to_string), cells);
    let mut report = Diagnostics::new();
    let read = super::read(&[tab], &Requirements::new(), &mut report);
    match read.as_ref().map(Document::specifications) {
        Some([again]) if rows(number, again).is_ok_and(|again| again == written) => Ok(()),
        _ => {
            let cause =
                report.iter().next().map_or("its rows would be read as other requirements", Diagnostic::message);
            Err(format!("a sheet cannot hold it: {cause}"))
        }
    }
}

fn rows(number: usize, specification: &Specification) -> Result<Vec<Row>, String> {
    if let Some(fault) = specification.faults().first() {
        return Err(fault.message().to_owned());
    }
    let is_turned = |facet: &Facet| facet.cardinality() != Cardinality::Required;
    let mut entities =
        specification.requirements().iter().filter(|it| matches!(it.condition(), crate::ids::Condition::Entity(_)));
    if specification.applicability().iter().any(is_turned) || entities.any(is_turned) {
        return Err("a sheet has no place for a cardinality of an applicability or of an entity".to_owned());
    }
    let mut releases = specification.releases().to_vec();
    releases.sort();
    let name = Some(specification.name().trim()).filter(|name| !name.is_empty());
    let mut shared = cells(Side::Applicability, specification.applicability())?;
    shared.extend([
        (Column::Number, number.to_string()),
        (Column::Name, name.map_or_else(|| format!("Specification {number}"), |name| name.replace("\r\n", "\n"))),
        (Column::Occurrence, specification.cardinality().name().to_owned()),
        (Column::Releases, releases.into_iter().map(version).collect::<Vec<_>>().join("|")),
    ]);
    let mut rows = Vec::new();
    for facet in specification.requirements() {
        let mut row = cells(Side::Requirement, std::slice::from_ref(facet))?;
        row.insert(Column::Cardinality, facet.cardinality().name().to_owned());
        rows.push(row.into_iter().chain(shared.clone()).collect());
    }
    rows.extend(rows.is_empty().then_some(shared));
    let own = &specification;
    let texts = [own.identifier(), own.description(), own.instructions(), own.requirements_description()];
    let texts =
        TEXTS.into_iter().zip(texts).filter_map(|(column, text)| Some((column, text?.trim().replace("\r\n", "\n"))));
    rows[0].extend(texts.filter(|(_, text)| !text.is_empty()));
    Ok(rows)
}

/// Facets of one kind share their cells.
fn cells(side: Side, facets: &[Facet]) -> Result<Row, String> {
    let mut wishes = facets.iter().map(Wish::of_facet).collect::<Result<Vec<_>, _>>()?;
    wishes.iter_mut().for_each(Wish::join_entities);
    let mut row = Row::new();
    for column in Column::all() {
        let Column::Facet(on, kind, part) = column else { continue };
        let text = |wish: &Wish| match part {
            Part::Description => wish.description.as_ref().map(|text| text.replace("\r\n", "\n")),
            Part::Uri => wish.single(part).map(str::to_owned),
            _ => wish.parts.get(&part).map(|choices| wish.typing(part).write(choices)),
        };
        let texts: Vec<_> = wishes.iter().filter(|wish| on == side && wish.kind == kind).map(text).collect();
        if texts.iter().any(Option::is_some) {
            row.insert(column, texts.into_iter().map(Option::unwrap_or_default).collect::<Vec<_>>().join(AND));
        }
    }
    Ok(row)
}
