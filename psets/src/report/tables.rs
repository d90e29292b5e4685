//! A report as tables.

use super::part::{Part, Section};
use super::{Report, Score, Status, Subject};
use crate::compare::Quantity;
use crate::ids::Words;
use crate::table::{Cell, Column, ColumnType, Table};

const ELEMENT_COLUMNS: [&str; 5] = ["guid", "id", "entity", "name", "storey"];

fn column(key: &str, words: Words) -> Column {
    let column_type = match key {
        "id" | "line" | "applicable" | "elements" | "filled" | "passed" => ColumnType::Integer,
        "share" => return Column::new(format!("{} [%]", words.of("column", key)), ColumnType::Integer),
        "fixable" | "required" => ColumnType::Boolean,
        _ => ColumnType::Text,
    };
    Column::new(words.of("column", key), column_type)
}

fn table<'a>(keys: impl IntoIterator<Item = &'a str>, words: Words) -> Table {
    Table::new(keys.into_iter().map(|key| column(key, words)))
}

fn share(score: Option<Score>) -> Cell {
    score.and_then(Score::percent).map_or(Cell::Null, Cell::from)
}

impl Report {
    /// A row for each finding, failure or changed field. It can be written as CSV, JSON or Parquet, and so its titles and
    /// statuses are the same in every language.
    ///
    /// A model that has no result has a row without an element. So does a specification that fails for a reason of its
    /// own, such as having no element to apply to.
    pub fn table(&self) -> Table {
        self.items(&self.subjects(), Words::english())
    }

    /// A row for each code, specification or entity, with how many elements it concerns.
    pub fn overview(&self) -> Table {
        self.overview_in(Words::english())
    }

    /// There is at least one.
    pub(super) fn subjects(&self) -> Vec<Subject> {
        let subjects: Vec<_> = Subject::ALL.into_iter().filter(|subject| self.has(*subject)).collect();
        if subjects.is_empty() { vec![Subject::Failures] } else { subjects }
    }

    pub(super) fn items(&self, subjects: &[Subject], words: Words) -> Table {
        let mut keys = vec!["file"];
        let sections = subjects.iter().flat_map(|subject| subject.section_columns());
        let details = subjects.iter().flat_map(|subject| subject.detail_columns());
        for key in sections.chain(&ELEMENT_COLUMNS).chain(details) {
            keys.extend(
                (!keys.contains(key) && (*key != "since" || self.models.total().progress.is_some())).then_some(*key),
            );
        }
        let (mut table, position) =
            (table(keys.iter().copied(), words), |key: &str| keys.iter().position(|it| *it == key));
        let row = |cells: &[(&str, &str)]| {
            let cell = |key: &&str| cells.iter().find(|it| it.0 == *key).map_or(Cell::Null, |it| it.1.into());
            keys.iter().map(cell).collect::<Vec<_>>()
        };
        for model in self.models.iter().filter(|model| model.status <= Status::Missing) {
            let status = (subjects[0].section_columns()[0], words.of("status", model.status.name()));
            table.push(row(&[("file", &model.name), status, ("message", self.absence(model))]));
        }
        for (part, section) in self.sections().filter(|(part, _)| subjects.contains(&part.subject)) {
            let start = |status: Status, message: Option<&str>| {
                let texts = [words.of("status", status.name()), &self.headings[section.heading].name];
                let cells =
                    part.subject.section_columns().iter().copied().zip(texts).chain([("file", self.name_of(part))]);
                row(&cells.chain(message.map(|message| ("message", message))).collect::<Vec<_>>())
            };
            section.faults.iter().for_each(|fault| table.push(start(section.status, Some(fault))));
            let positions: Vec<_> =
                ELEMENT_COLUMNS.iter().chain(part.subject.detail_columns()).map(|key| position(key)).collect();
            for group in &section.groups {
                let start = start(group.resolved.unwrap_or(section.status), None);
                for item in &group.items {
                    let (mut row, ids) =
                        (start.clone(), <[u32; 5]>::from(part.element(item)).into_iter().chain(item.details));
                    let cells = positions.iter().zip(ids).filter_map(|(position, id)| Some(((*position)?, id)));
                    cells.for_each(|(position, id)| row[position] = part.cell(id).clone());
                    table.push(row);
                }
            }
        }
        table
    }

    /// Why a model has no result.
    pub(super) fn absence<'r>(&self, model: &'r super::Standing) -> &'r str {
        model.error.as_deref().unwrap_or(self.words.get("missing-model"))
    }

    pub(super) fn overview_in(&self, words: Words) -> Table {
        let (columns, has_applicable) = (self.subjects()[0].section_columns(), self.has(Subject::Failures));
        let keys = [
            (self.models.len() > 1).then_some("model"),
            Some(columns[0]),
            Some(columns.get(1).copied().unwrap_or("entity")),
            has_applicable.then_some("applicable"),
            Some(if has_applicable { "failed" } else { "elements" }),
            Some("mostly"),
        ];
        let mut table = table(keys.into_iter().flatten(), words);
        for (part, section) in self.sections() {
            let current = section.groups.iter().find(|group| group.resolved.is_none());
            let cells: [Cell; 6] = [
                self.name_of(part).into(),
                words.of("status", section.status.name()).into(),
                self.headings[section.heading].name.as_str().into(),
                section.applicable.into(),
                section.affected.into(),
                section.faults.first().or(current.map(|group| &group.title)).cloned().into(),
            ];
            table.push(cells.into_iter().zip(keys).filter_map(|(cell, key)| key.and(Some(cell))));
        }
        table
    }

    /// The pass rate of each requirement: in all models together, and then in each.
    pub(super) fn requirements(&self) -> Table {
        let mut table = table(["model", "specification", "requirement", "applicable", "passed", "share"], self.words);
        let columns = if self.models.len() > 1 { self.matrix().columns } else { Vec::new() };
        let together =
            columns.iter().map(|it| (self.words.get("all-models"), it.heading, it.total.applicable, &it.met));
        let apart = self
            .sections()
            .map(|(part, it): (&Part, &Section)| (self.name_of(part), it.heading, it.applicable, &it.met));
        for (model, heading, applicable, met) in together.chain(apart) {
            let (heading, checked) = (&self.headings[heading], applicable.unwrap_or(0));
            for (text, &passed) in heading.requirements.iter().zip(met).filter(|_| checked > 0) {
                let counts = [checked.into(), passed.into(), share(Some(Score { checked, passed }))];
                table.push([model, &heading.name, text].map(Cell::from).into_iter().chain(counts));
            }
        }
        table
    }

    /// What a comparison does to the counts, areas and volumes.
    pub(super) fn totals(&self) -> Table {
        let words = self.words;
        let title = |key, part, unit| format!("{} {}{unit}", words.of("column", key), words.of("column", part));
        let three = |key, unit, column_type| {
            ["before", "after", "difference"].map(|it| Column::new(title(key, it, unit), column_type))
        };
        let mut columns = Vec::from(["model", "storey", "entity", "type"].map(|key| column(key, words)));
        columns.extend(three("count", "", ColumnType::Integer));
        for (key, unit) in [("area", " [m²]"), ("volume", " [m³]")] {
            columns.extend(
                three(key, unit, ColumnType::Number)
                    .into_iter()
                    .chain([Column::new(title(key, "quantity", ""), ColumnType::Text)]),
            );
        }
        let mut table = Table::new(columns);
        let cells = |quantity: &Option<Quantity>| -> [Cell; 4] {
            let Some(Quantity { name, sum: [before, after], lacking }) = quantity else { return Default::default() };
            let number = |number: f64| Cell::Number((number * 1e3).round() / 1e3 + 0.0);
            let lack = || words.format("lacking-value", &[("before", &lacking[0]), ("after", &lacking[1])]);
            let remark = if *lacking == [0, 0] { (*name).to_owned() } else { format!("{name}; {}", lack()) };
            [number(*before), number(*after), number(after - before), remark.into()]
        };
        for (part, total) in self.parts.iter().flat_map(|part| part.totals.iter().map(move |total| (part, total))) {
            let names =
                [Some(self.name_of(part)), total.storey.as_deref(), Some(&total.entity), total.type_name.as_deref()];
            let [before, after] = total.count.map(|count| count as i64);
            let counts = [before, after, after - before].map(Cell::Integer);
            table.push(
                names.map(Cell::from).into_iter().chain(counts).chain(cells(&total.area)).chain(cells(&total.volume)),
            );
        }
        table
    }

    pub(super) fn completeness(&self) -> Table {
        let mut table =
            table(["model", "entity", "set", "property", "label", "required", "elements", "filled"], self.words);
        for (part, set) in self.parts.iter().flat_map(|part| part.completeness.iter().map(move |set| (part, set))) {
            for property in &set.properties {
                let names = [self.name_of(part), set.entity, &set.set, &property.name].map(Cell::from);
                let facts = [
                    property.label.clone().into(),
                    property.required.into(),
                    set.elements.into(),
                    property.filled.into(),
                ];
                table.push(names.into_iter().chain(facts));
            }
        }
        table
    }
}
