//! Each element with a table of its properties, for people.

use std::io::{self, Write};

use clap::builder::styling::AnsiColor;
use psets::query::Listing;
use psets::{Data, Diagnostics, Property, Scalar, Source, Units, Value};

use crate::options::Options;
use crate::output::Output;
use crate::table::{Table, printable};

pub(super) fn write(
    listing: &Listing<'_>,
    names_file: bool,
    options: &Options,
    out: &mut Output,
    diagnostics: &mut Diagnostics,
) -> io::Result<()> {
    let model = listing.model();
    let release = options.release.unwrap_or(model.release());
    let label = |property: Property<'_>| {
        let language = options.lang.as_deref()?;
        model.registry().find(release, property.set())?.0.find_property(property.name())?.0.labels().get(language)
    };
    let file = model.name().filter(|_| names_file).map(|file| format!("{}  ", file.display())).unwrap_or_default();
    let style = out.style(AnsiColor::Cyan.on_default().bold());
    for &element in listing.elements() {
        let mut table = Table::new(&["Set", "Property", "Label", "From", "Value"]);
        for row in listing.rows(element, diagnostics) {
            let (Some(set), Some(property), Some(value)) = (row.set(), row.value().property(), row.value().value())
            else {
                table.push(["", row.name(), "", "", &row.value().to_string()]);
                continue;
            };
            let source = if property.source() == Source::Own { "" } else { property.source().name() };
            let label = label(property).unwrap_or_default();
            leaves(property, row.name(), value, listing.units(), &mut |name, shown| {
                table.push([set, name, label, source, shown]);
            });
        }
        if !table.is_empty() {
            writeln!(out, "{style}{}{style:#}", printable(&format!("{file}{}", psets::text::describe(element))))?;
            table.write(out)?;
            writeln!(out)?;
        }
    }
    Ok(())
}

/// Gives `row` the property's name and value, or those of each of its parts, as `Whole > Part`.
fn leaves(property: Property<'_>, name: &str, value: &Value<'_>, units: Units, row: &mut dyn FnMut(&str, &str)) {
    match value {
        Value::Complex(parts) if property.parts().len() > 0 => {
            for (part, (_, value)) in property.parts().zip(parts.iter()) {
                leaves(part, &format!("{name} > {}", part.name()), value, units, row);
            }
        }
        _ => row(name, &shown(property, value, units)),
    }
}

fn shown(property: Property<'_>, value: &Value<'_>, units: Units) -> String {
    let unit = property.unit(units);
    match value {
        _ if value.is_null() => "(no value)".to_owned(),
        Value::Bounded(bounds) => {
            let named = [("from", bounds.lower()), ("to", bounds.upper()), ("set point", bounds.set_point())];
            let given = named.into_iter().filter(|(_, bound)| !bound.is_null());
            given.map(|(word, bound)| format!("{word} {}", scalar(bound, unit))).collect::<Vec<_>>().join(" ")
        }
        Value::Table(table) => {
            let units = property.column_units(units);
            let rows =
                table.rows().map(|row| row.zip(&units).map(|(cell, unit)| scalar(cell, *unit)).collect::<Vec<_>>());
            rows.map(|cells| format!("({})", cells.join(", "))).collect::<Vec<_>>().join(" ")
        }
        Value::Reference(_) | Value::Complex(_) => value.to_string(),
        _ => value.scalars().map(|item| scalar(item, unit)).collect::<Vec<_>>().join(", "),
    }
}

fn scalar(scalar: &Scalar<'_>, unit: Option<&str>) -> String {
    match (scalar.data(), unit) {
        (Data::Text(text), _) if !text.is_empty() && text.trim() == text => text.to_string(),
        (number @ (Data::Real(_) | Data::Integer(_)), Some(unit)) => format!("{number} {unit}"),
        (data, _) => data.to_string(),
    }
}
