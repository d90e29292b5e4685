//! Writes a sheet of definitions as CSV: a row for each set, and below it a row for each of its properties.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound;

use psets_core::measure::{Conversion, DataType, Range};
use psets_core::{
    Applicability, Definition, Diagnostics, Kind, LabelOrigin, OnEntity, PropertyDefinition, Translations,
};

use super::spelling::{is_field, join_list};
use super::{Column, DIFFERENCE};
use crate::by_entity;
use crate::draft::{self, short_name};
use crate::field::limit;
use crate::loss::{Aspect, Losses};
use crate::sheet::{BYTE_ORDER_MARK, CsvRow, Guard};

const LOST: &[Aspect] = {
    use Aspect::*;
    &[Rule, OwnType, OtherReleases, Columns, EnumerationName, ItemLabels, ItemDescriptions, Aliases]
};

/// The columns that are written even if they are empty, since people are likely to fill them in.
const USUAL: [Column; 10] = {
    use Column::*;
    [Set, Property, Type, Entities, Kind, Values, Required, Min, Max, Unit]
};

type Row = BTreeMap<Column, String>;

pub(crate) fn write(sets: &[&Definition], report: &mut Diagnostics) -> String {
    let mut rows = Vec::new();
    for set in sets {
        let mut losses = Losses::new(set, "a sheet", "en");
        rows.push(set_row(set, &mut losses));
        set.properties().iter().for_each(|property| add_property(set, property, &mut rows, &mut losses));
        losses.finish(LOST, report);
    }
    let columns: BTreeSet<_> = rows.iter().flat_map(Row::keys).cloned().chain(USUAL).collect();
    let header: Row = columns.iter().map(|column| (column.clone(), column.title())).collect();
    let mut bytes = BYTE_ORDER_MARK.into();
    for row in [header].iter().chain(&rows) {
        let mut line = CsvRow::new(&mut bytes);
        for column in &columns {
            let text = row.get(column).map_or("", String::as_str);
            _ = match column {
                Column::Min | Column::Max if text.parse::<f64>().is_ok() => line.exact(text),
                Column::Property if is_field(text) => line.exact(&format!("'{text}")),
                _ => line.text(text, Guard::Changes),
            };
        }
        line.end();
    }
    String::from_utf8(bytes).expect("every cell is text")
}

fn entities<'a>(listed: impl Iterator<Item = &'a Applicability>, losses: &mut Losses<'_>) -> String {
    let name = |listed: &Applicability| {
        if listed.predefined_type().is_some_and(|name| name.contains([',', ';', '/', '\n'])) {
            losses.lacks(None, "predefined types that have a comma, a semicolon or a slash");
            return listed.entity().to_string();
        }
        listed.to_string()
    };
    listed.map(name).collect::<Vec<_>>().join(", ")
}

fn set_row(set: &Definition, losses: &mut Losses<'_>) -> Row {
    let mut row = Row::from([(Column::Set, set.name().to_owned())]);
    let entities = entities(set.applies_to().iter(), losses);
    row.extend((!entities.is_empty()).then_some((Column::Entities, entities)));
    row.extend(set.release().map(|release| (Column::Release, release.to_string())));
    row.extend(set.template().map(|template| (Column::Template, template.to_string())));
    row.extend(flag(Column::Deprecated, set.is_deprecated()));
    add_texts(&mut row, set.labels(), set.descriptions());
    check_texts(&row, set.labels(), None, losses);
    row
}

/// A property that differs by entity has a row for each difference.
fn add_property(set: &Definition, property: &PropertyDefinition, rows: &mut Vec<Row>, losses: &mut Losses<'_>) {
    if property.applies_to().is_empty() {
        return rows.extend(property_row(set, property, losses));
    }
    for group in by_entity::groups(property) {
        let there = property.on(group[0].entity());
        if let Some(mut row) = there.and_then(|there| property_row(set, &there, losses)) {
            row.insert(Column::OnlyFor, entities(group.iter().map(OnEntity::entity), losses));
            rows.push(row);
        }
    }
}

fn property_row(set: &Definition, property: &PropertyDefinition, losses: &mut Losses<'_>) -> Option<Row> {
    if property.kind() == Kind::Complex {
        losses.leave_out(Some(property), "a complex property");
        return None;
    }
    let items = property.enumeration().into_iter().flat_map(|enumeration| enumeration.items()).map(|item| item.value());
    let is_number = property.measures().last().is_some_and(|measure| measure.is_number());
    let spelt =
        |value: &String| value.parse().ok().filter(|_| is_number).map_or(value.clone(), |it| number(it, property));
    let allowed: Vec<_> = property.allowed_values().iter().map(spelt).collect();
    let values: Vec<_> = items.chain(allowed.iter().map(String::as_str)).collect();
    let aliases: Vec<_> = property.aliases().collect();
    let (Some(values), Some(aliases)) = (join_list(&values), join_list(&aliases)) else {
        losses.leave_out(Some(property), "items or aliases that have a line break, a bar or outer spaces");
        return None;
    };
    let is_one_item = property.enumeration().is_some() && !property.allows_several_items();
    let kind = if is_one_item { Kind::Single } else { property.kind() };
    let mut row = Row::from([
        (Column::Set, set.name().to_owned()),
        (Column::Property, property.name().to_owned()),
        (Column::Kind, kind.to_string()),
    ]);
    let optional = [(Column::Type, data_type(property, losses)), (Column::Values, values), (Column::Aliases, aliases)];
    row.extend(optional.into_iter().filter(|(_, text)| !text.is_empty()));
    row.extend(flag(Column::Required, property.is_required()));
    row.extend(flag(Column::Deprecated, property.is_deprecated()));
    row.extend(property.unit().map(|unit| (Column::Unit, unit.to_owned())));
    row.extend(property.pattern().map(|pattern| (Column::Pattern, pattern.to_owned())));
    row.extend(property.revit_parameter().map(|parameter| (Column::RevitParameter, parameter.to_owned())));
    if let Some(range) = property.range() {
        add_limits(&mut row, range, property, losses);
    }
    add_texts(&mut row, property.labels(), property.descriptions());
    check_texts(&row, property.labels(), Some(property), losses);
    Some(row)
}

fn flag(column: Column, is_set: bool) -> Option<(Column, String)> {
    is_set.then(|| (column, "yes".to_owned()))
}

fn data_type(property: &PropertyDefinition, losses: &mut Losses<'_>) -> String {
    match property.kind() {
        Kind::Reference => return property.target().map(|target| target.to_string()).unwrap_or_default(),
        Kind::Table if property.is_difference() => losses.lacks(Some(property), "a temperature difference in a table"),
        _ if property.is_difference() => return DIFFERENCE.to_owned(),
        _ => {}
    }
    // `Time` is the measure, so `IfcTime` needs its full name.
    let name = |&measure: &DataType| match short_name(measure) {
        short if draft::data_type(short) == Ok(measure) => short,
        _ => measure.name(),
    };
    property.measures().iter().map(name).collect::<Vec<_>>().join("/")
}

fn add_limits(row: &mut Row, range: Range, property: &PropertyDefinition, losses: &mut Losses<'_>) {
    for (column, bound) in [(Column::Min, range.lower()), (Column::Max, range.upper())] {
        if matches!(bound, Bound::Excluded(_)) {
            losses.lacks(Some(property), "a range that excludes its limit, so the limit itself is allowed");
        }
        row.extend(limit(bound).map(|si| (column, number(si, property))));
    }
}

/// A number in the property's unit, which has a column. Without one, or if it would not read back, it says its own.
fn number(si: f64, property: &PropertyDefinition) -> String {
    let is_exact = |conversion: &Conversion| conversion.to_si(conversion.from_si(si)) == si;
    if let Some(conversion) = property.unit_conversion().filter(is_exact) {
        return conversion.from_si(si).to_string();
    }
    match property.measures().last().and_then(|measure| measure.si_unit()) {
        Some(symbol) => format!("{si} {symbol}"),
        None if property.unit().is_some() => format!("{si} 1"),
        None => si.to_string(),
    }
}

fn add_texts(row: &mut Row, labels: &Translations, descriptions: &Translations) {
    row.extend(labels.iter().map(|(tag, text)| (Column::Label(tag.to_owned()), text.to_owned())));
    row.extend(descriptions.iter().map(|(tag, text)| (Column::Description(tag.to_owned()), text.to_owned())));
}

fn check_texts(row: &Row, labels: &Translations, of: Option<&PropertyDefinition>, losses: &mut Losses<'_>) {
    let is_unsafe = |letter: char| letter.is_control() && letter != '\n' || BYTE_ORDER_MARK.contains(letter);
    if row.values().any(|text| text.is_empty() || text.trim() != text || text.contains(is_unsafe)) {
        losses.add(of, "a text is empty, or has spaces around it or a control character, which a sheet may not keep");
    }
    if labels.iter().any(|(tag, _)| labels.origin(tag) == Some(LabelOrigin::Model)) {
        losses.lacks(of, "the fact that a label is model-labelled");
    }
}
