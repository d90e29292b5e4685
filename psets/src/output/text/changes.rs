//! What differs between two models.

use std::io::{self, Write};

use super::Screen;
use super::columns::{Columns, printable};
use crate::compare::{Differences, FieldChange, Quantity, Revision, Status};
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
    if out.context.is_of_several && !out.context.lists_all {
        return write_totals(revision, out);
    }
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
        let overview = Report::of_revision(revision, "en").overview();
        overview.rows().iter().for_each(|row| table.push(row.iter().map(ToString::to_string)));
        writeln!(out)?;
        table.write(out)?;
    }
    write_totals(revision, out)
}

fn write_totals(revision: &Revision<'_>, out: &mut Screen<'_>) -> io::Result<()> {
    let (totals, listed) = (revision.totals(), if out.context.lists_all { usize::MAX } else { LISTED });
    let shown = |quantity: &Option<Quantity>, unit| {
        let Some(Quantity { sum: [before, after], lacking, .. }) = quantity else { return String::new() };
        let lack =
            if *lacking == [0, 0] { String::new() } else { format!("; {} → {} lack it", lacking[0], lacking[1]) };
        format!("{before:.2} → {after:.2} {unit} ({:+.2}{lack})", after - before)
    };
    let mut table = Columns::new(&["Storey", "Entity", "Type", "Count", "Area", "Volume"]);
    for it in totals.iter().take(listed) {
        let [storey, type_name] = [&it.storey, &it.type_name].map(|name| name.clone().unwrap_or_default());
        let count = format!("{} → {}", it.count[0], it.count[1]);
        table.push([storey, it.entity.clone(), type_name, count, shown(&it.area, "m²"), shown(&it.volume, "m³")]);
    }
    if !table.is_empty() {
        writeln!(out)?;
        if out.context.is_of_several {
            out.heading(&out.context.name_of(revision.models()[1].name()))?;
        }
    }
    table.write(out)?;
    if totals.len() > listed {
        writeln!(out, "and {} more; {} lists them", totals.len() - listed, out.spell("all"))?;
    }
    Ok(())
}
