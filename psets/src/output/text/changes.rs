//! What differs between two models.

use std::io::{self, Write};

use super::Screen;
use super::columns::{Columns, printable};
use crate::compare::{Differences, FieldChange, Revision, Status};
use crate::report::Report;
use crate::text::describe;

/// Elements that are listed, unless all are asked for.
const LISTED: usize = 40;

pub(crate) fn write_differences(differences: &Differences<'_>, out: &mut Screen<'_>) -> io::Result<()> {
    for own in differences.as_slice().chunk_by(|a, b| a.element() == b.element()) {
        let mut table = Columns::new(&["Change", "Set", "Property", "Before", "After"]);
        for &difference in own {
            let [before, after] = FieldChange::from(difference).texts();
            table.push([Status::of(difference).name(), difference.set(), difference.property(), &before, &after]);
        }
        out.heading(&describe(own[0].element()))?;
        table.write(out)?;
        writeln!(out)?;
    }
    Ok(())
}

pub(crate) fn write_revision(revision: &Revision<'_>, out: &mut Screen<'_>) -> io::Result<()> {
    let (changes, listed) = (revision.changes(), if out.context.lists_all { usize::MAX } else { LISTED });
    for change in changes.iter().take(listed) {
        out.heading(&format!("{:8} {}", change.status().name(), describe(change.element())))?;
        for field in change.fields() {
            let [before, after] = field.texts().map(|text| if text.is_empty() { "(none)".to_owned() } else { text });
            writeln!(out, "         {}", printable(&format!("{}: {before} → {after}", field.field())))?;
        }
    }
    if changes.len() > listed {
        writeln!(out, "and {} more; {} lists them", changes.len() - listed, out.spell("all"))?;
    }
    if changes.len() > 1 {
        let mut table = Columns::new(&["Change", "Entity", "Elements", "Mostly"]);
        let overview = Report::of_revision(revision).overview();
        overview.rows().iter().for_each(|row| table.push(row.iter().map(ToString::to_string)));
        writeln!(out)?;
        table.write(out)?;
    }
    Ok(())
}
