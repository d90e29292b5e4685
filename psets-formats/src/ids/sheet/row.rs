//! What one row demands.

use psets_core::measure::DataType;
use psets_core::text::{DecimalMark, fold};
use psets_core::{Kind as PropertyKind, PropertyDefinition, Registry, Release};

use super::AND;
use super::choice::{Choice, Typing};
use super::column::{Column, Kind, Part, Side};
use super::wish::Wish;
use crate::ids::{BaseType, Cardinality, Relation, ValueType};
use crate::sheet::{Cell, Row, Tab, unguarded};

/// The column of the cell at fault, and the cause.
pub(super) type Fault = (Column, String);

/// One row, by its columns.
#[derive(Clone, Copy)]
pub(super) struct Cells<'a> {
    pub(super) tab: &'a Tab,
    pub(super) row: &'a Row,
    pub(super) columns: &'a [(usize, Column)],
    pub(super) mark: DecimalMark,
    pub(super) registry: &'a Registry,
    /// Those of a row that names none.
    pub(super) releases: &'a [Release],
}

impl Cells<'_> {
    pub(super) fn position(&self, wanted: Column) -> Option<usize> {
        self.columns.iter().find(|(_, column)| *column == wanted).map(|(at, _)| *at)
    }

    pub(super) fn text(&self, column: Column) -> Option<String> {
        let text = self.row.shown(self.position(column)?)?;
        let text = unguarded(text.trim()).filter(|_| self.tab.delimiter().is_some()).unwrap_or(&text).trim();
        (!text.is_empty()).then(|| text.replace("\r\n", "\n"))
    }

    /// The items of a cell in which `|` and `\&` mean the same.
    pub(super) fn list(&self, column: Column) -> Vec<String> {
        let text = self.text(column).unwrap_or_default().replace(AND, "|");
        text.split(['|', '\n']).map(str::trim).filter(|item| !item.is_empty()).map(str::to_owned).collect()
    }

    /// A numbered row says all that is meant, and nothing is added to it.
    pub(super) fn is_exact(&self) -> bool {
        self.text(Column::Number).is_some()
    }

    /// None, if nothing names any.
    pub(super) fn releases(&self) -> Result<Vec<Release>, Fault> {
        let own = self.text(Column::Releases).map(|text| releases(&text).map_err(|cause| (Column::Releases, cause)));
        own.unwrap_or_else(|| Ok(self.releases.to_vec()))
    }

    pub(super) fn occurrence(&self) -> Result<Cardinality, Fault> {
        let written = self.text(Column::Occurrence);
        written
            .map_or(Ok(Cardinality::Optional), |text| cardinality(&text).map_err(|cause| (Column::Occurrence, cause)))
    }

    /// The set whose rows follow, if this row is only a heading for them.
    pub(super) fn heading(&self) -> Option<String> {
        let of = |part| self.text(Column::Facet(Side::Requirement, Kind::Property, part));
        of(Part::Set).filter(|_| [Part::Name, Part::DataType, Part::Value].into_iter().all(|part| of(part).is_none()))
    }

    pub(super) fn wishes(&self, side: Side) -> Result<Vec<Wish>, Fault> {
        let is_heading = |kind: &Kind| (side, *kind) == (Side::Requirement, Kind::Property) && self.heading().is_some();
        let mut wishes = Vec::new();
        for kind in Kind::ALL.into_iter().filter(|kind| !is_heading(kind)) {
            wishes.extend(self.of_kind(side, kind)?);
        }
        let is_ban =
            self.text(Column::Cardinality).is_some_and(|text| cardinality(&text) == Ok(Cardinality::Prohibited));
        if is_ban && side == Side::Requirement && wishes.iter().all(|wish| wish.kind == Kind::Entity) {
            let advice = format!("to prohibit the elements themselves, write it under {}", Column::Occurrence);
            return Err((Column::Cardinality, format!("this row has nothing to prohibit; {advice}")));
        }
        Ok(wishes)
    }

    fn of_kind(&self, side: Side, kind: Kind) -> Result<Vec<Wish>, Fault> {
        let own = self.columns.iter().filter_map(|(_, column)| match *column {
            Column::Facet(on, of, part) if (on, of) == (side, kind) => Some((part, self.text(*column)?)),
            _ => None,
        });
        let mut cells: Vec<_> = own.collect();
        cells.sort();
        let counts =
            cells.iter().filter(|(part, _)| *part != Part::Description).map(|(_, text)| text.split(AND).count());
        let Some(count) = counts.max() else { return Ok(Vec::new()) };
        // One text stands for all facets, unless it is a value.
        let nth = |column, text: &str, index| match text.split(AND).collect::<Vec<_>>().as_slice() {
            all if all.len() == count => Ok(all.get(index).map_or("", |it: &&str| it.trim()).to_owned()),
            _ if matches!(column, Column::Facet(.., Part::Description)) => Ok(text.to_owned()),
            [_] if !matches!(column, Column::Facet(.., Part::Value)) => Ok(text.to_owned()),
            all => Err((column, format!("this has {} parts with {AND} between them, and needs {count}", all.len()))),
        };
        let wish = |index| {
            let mut wish = Wish::new(kind, self.row.number());
            if let Some(text) =
                self.text(Column::Cardinality).filter(|_| side == Side::Requirement && kind != Kind::Entity)
            {
                let text = nth(Column::Cardinality, &text, index)?;
                wish.cardinality = cardinality(&text).map_err(|cause| (Column::Cardinality, cause))?;
            }
            for (part, text) in &cells {
                let column = Column::Facet(side, kind, *part);
                let text = nth(column, text, index)?;
                if !text.is_empty() {
                    self.fill(&mut wish, column, *part, &text).map_err(|cause| (column, cause))?;
                }
            }
            if let Some(part) = kind.needs().iter().find(|part| !wish.parts.contains_key(part)) {
                let lacking = Column::Facet(side, kind, *part);
                return Err((Column::Facet(side, kind, cells[0].0), format!("this needs {lacking} beside it")));
            }
            // In an applicability, a data type would take the elements that have another out of the check.
            if side == Side::Requirement && wish.cardinality != Cardinality::Prohibited && !self.is_exact() {
                self.add_standard_type(&mut wish);
            }
            Ok(wish)
        };
        (0..count).map(wish).collect()
    }

    fn fill(&self, wish: &mut Wish, column: Column, part: Part, text: &str) -> Result<(), String> {
        match part {
            Part::Description => wish.description = Some(text.to_owned()),
            Part::Uri => wish.put(part, Some(text)),
            Part::DataType => {
                let stated = ValueType::named(&text.replace(' ', ""))?;
                wish.put(part, (stated.data_type() != Some(DataType::AnyValue)).then(|| stated.name()));
            }
            Part::Relation => {
                let known = Relation::ALL.map(Relation::name).join(", ");
                let relation = Relation::named(text).ok_or_else(|| format!("{text:?} is not one of {known}"))?;
                wish.put(part, Some(relation.name()));
            }
            _ => {
                let typing = self.typing(wish, part);
                // A number or a date is its value and its unit, however it is shown.
                let cell = self.position(column).and_then(|at| self.row.get(at));
                let own = cell.filter(|cell| cell.as_str().is_none() && typing.base != Some(BaseType::String));
                let typing = if own.is_some() { Typing { mark: DecimalMark::LikelyPoint, ..typing } } else { typing };
                let choices = typing.read(&own.map_or(text.into(), Cell::text))?;
                wish.parts.extend((!choices.is_empty()).then_some((part, choices)));
            }
        }
        Ok(())
    }

    fn typing(&self, wish: &Wish, part: Part) -> Typing {
        let mut typing = Typing { mark: self.mark, ..wish.typing(part) };
        if let Some(standard) = self.standard(wish).last().filter(|_| part == Part::Value) {
            typing.is_difference = standard.is_difference();
            if !wish.parts.contains_key(&Part::DataType) && !self.is_exact() {
                typing.measure = standard.measures().last().copied();
                typing.base = typing.measure.and_then(BaseType::of);
            }
        }
        typing
    }

    /// Whether a cell of this column holds numbers, so that it tells the decimal mark.
    pub(super) fn holds_numbers(&self, column: Column) -> bool {
        let Column::Facet(side, kind, Part::Value) = column else { return false };
        let mut wish = Wish::new(kind, 0);
        for part in [Part::Set, Part::Name, Part::DataType] {
            wish.put(part, self.text(Column::Facet(side, kind, part)).as_deref());
        }
        self.typing(&wish, Part::Value).is_number()
    }

    /// The registered property in each of the row's releases that has it.
    fn standard(&self, wish: &Wish) -> Vec<&PropertyDefinition> {
        let Some((set, name)) = wish.single(Part::Set).zip(wish.single(Part::Name)) else { return Vec::new() };
        let releases = self.releases().ok().filter(|named| !named.is_empty()).unwrap_or_else(|| Release::ALL.to_vec());
        releases.into_iter().filter_map(|release| self.registry.get_in(release, set)?.property(name)).collect()
    }

    /// A checker runs a specification on models of any release, so they must all agree.
    fn add_standard_type(&self, wish: &mut Wish) {
        let measure = |property: &&PropertyDefinition| {
            let measure = property.measures().last().copied().filter(|_| property.kind() != PropertyKind::Table);
            measure.filter(|measure| BaseType::of(*measure).is_some())
        };
        let mut measures: Vec<_> = self.standard(wish).iter().map(measure).collect();
        measures.dedup();
        if let [Some(only)] = measures[..] {
            wish.parts.entry(Part::DataType).or_insert_with(|| vec![Choice::Value(only.name().to_uppercase())]);
        }
    }
}

fn cardinality(text: &str) -> Result<Cardinality, String> {
    let word = if text.is_empty() { "required".to_owned() } else { fold(text) };
    let found = Cardinality::ALL.into_iter().find(|known| fold(known.name()) == word);
    found.ok_or_else(|| format!("{text:?} is not one of required, optional and prohibited"))
}

pub(super) fn releases(text: &str) -> Result<Vec<Release>, String> {
    let text = text.replace(AND, "|").to_uppercase();
    let names = text.split(['|', ',', ';', ' ', '\n']).filter(|name| !name.is_empty());
    let release = |name: &str| {
        let unknown = |_| format!("{name:?} is not one of IFC2X3, IFC4 and IFC4X3_ADD2");
        name.split('_').next().unwrap_or(name).parse().map_err(unknown)
    };
    let mut releases: Vec<Release> = names.map(release).collect::<Result<_, _>>()?;
    releases.sort();
    releases.dedup();
    Ok(releases)
}
