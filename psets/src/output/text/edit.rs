//! What an edit changes, and what it could not repair.

use std::io::{self, Write};

use super::columns::Columns;
use super::{Screen, findings};
use crate::output::Edited;

/// Changes that are listed, unless it is a dry run.
const LISTED: usize = 20;

pub(crate) fn write(Edited { summary, editor, name }: &Edited<'_>, out: &mut Screen<'_>) -> io::Result<()> {
    if out.context.is_of_several {
        writeln!(out, "{name}")?;
    }
    let listed = if out.context.lists_all { usize::MAX } else { LISTED };
    let mut table = Columns::new(&["Property", "Before", "After", "Element"]);
    summary.rows().take(listed).for_each(|row| table.push([row.field(), row.before(), row.after(), row.element()]));
    table.write(out)?;
    if summary.rows().len() > listed {
        writeln!(out, "and {} more; {} lists them all", summary.rows().len() - listed, out.spell("dry-run"))?;
    }
    writeln!(out, "{summary}")?;
    let left = editor.unrepaired(|left| {
        if left.as_slice().is_empty() {
            return Ok(());
        }
        out.write_all(b"\nNot repaired:\n")?;
        findings::write_groups(left, out)
    });
    left.unwrap_or(Ok(()))
}
