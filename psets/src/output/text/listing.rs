//! Each element with a table of its properties.

use std::io::{self, Write};

use super::Screen;
use super::columns::Columns;
use crate::query::Listing;
use crate::text::{describe, display};
use crate::{Diagnostics, Property, Source, Units};

pub(crate) fn write(listing: &Listing<'_>, out: &mut Screen<'_>, diagnostics: &mut Diagnostics) -> io::Result<()> {
    let (model, context) = (listing.model(), out.context);
    let release = context.release.unwrap_or(model.release());
    let label = |property: Property<'_>| {
        let language = context.language.as_deref()?;
        model.registry().find(release, property.set())?.0.find_property(property.name())?.0.labels().get(language)
    };
    let file = context.file_of(model).map(|file| format!("{file}  ")).unwrap_or_default();
    for &element in listing.elements() {
        let mut table = Columns::new(&["Set", "Property", "Label", "From", "Value"]);
        for row in listing.rows(element, diagnostics) {
            let (Some(set), Some(property)) = (row.set(), row.value().property()) else {
                table.push(["", row.name(), "", "", &row.value().to_string()]);
                continue;
            };
            let source = if property.source() == Source::Own { "" } else { property.source().name() };
            let label = label(property).unwrap_or_default();
            leaves(property, row.name(), listing.units(), &mut |name, shown| {
                table.push([set, name, label, source, shown])
            });
        }
        if !table.is_empty() {
            out.heading(&format!("{file}{}", describe(element)))?;
            table.write(out)?;
            writeln!(out)?;
        }
    }
    Ok(())
}

/// Gives `row` the property's name and value, or those of each of its parts, as `Whole > Part`.
fn leaves(property: Property<'_>, name: &str, units: Units, row: &mut dyn FnMut(&str, &str)) {
    if property.parts().len() == 0 {
        row(name, &display(property, units));
    }
    property.parts().for_each(|part| leaves(part, &format!("{name} > {}", part.name()), units, row));
}
