//! What people see of a table, in a terminal, a workbook or a page: its rows with their subtotals and totals.

use std::borrow::Cow;

use super::{Cell, Column, Table};

/// The language, and its words for no and yes.
const TRUTHS: [(&str, [&str; 2]); 10] = [
    ("en", ["No", "Yes"]),
    ("de", ["Nein", "Ja"]),
    ("es", ["No", "Sí"]),
    ("fr", ["Non", "Oui"]),
    ("ja", ["いいえ", "はい"]),
    ("nl", ["Nee", "Ja"]),
    ("pt", ["Não", "Sim"]),
    ("ro", ["Nu", "Da"]),
    ("tr", ["Hayır", "Evet"]),
    ("zh", ["否", "是"]),
];

pub(crate) struct Line<'t> {
    pub(crate) role: Role,
    pub(crate) cells: Cow<'t, [Cell]>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Row,
    Subtotal,
    Total,
    /// It says under each total of a schedule how many values that lacks, or labels totals that leave no room for a label.
    Missing,
}

impl Table {
    pub(crate) fn lines(&self) -> Vec<Line<'_>> {
        let (mut lines, mut subtotals) = (Vec::new(), self.subtotals.iter().peekable());
        let labelled = |cells: &[Cell], at: Option<usize>, label: &str| {
            let mut cells = cells.to_vec();
            at.into_iter().for_each(|at| cells[at] = label.into());
            Cow::Owned(cells)
        };
        for (above, row) in (1..).zip(&self.rows) {
            let mut cells = Cow::from(row);
            for at in (0..self.keys).filter(|at| row[*at] == Cell::Null) {
                cells.to_mut()[at] = "(none)".into();
            }
            lines.push(Line { role: Role::Row, cells });
            while let Some((_, level, cells)) = subtotals.next_if(|(end, ..)| *end == above) {
                lines.push(Line { role: Role::Subtotal, cells: labelled(cells, Some(*level), "Subtotal") });
            }
        }
        let Some(totals) = &self.totals else { return lines };
        let is_whole = self.missing.iter().all(|count| *count == 0);
        let (at, label) =
            (totals.iter().position(|cell| *cell == Cell::Null), if is_whole { "Total" } else { "Partial total" });
        if at.is_none() {
            lines.push(Line { role: Role::Missing, cells: labelled(&vec![Cell::Null; totals.len()], Some(0), label) });
        }
        lines.push(Line { role: Role::Total, cells: labelled(totals, at, label) });
        let missing = self.missing.iter().map(|count| Cell::from((*count > 0).then(|| format!("{count} missing"))));
        lines.extend((!is_whole).then(|| Line { role: Role::Missing, cells: missing.collect() }));
        lines
    }

    /// A cell as text, with yes and no in the table's language.
    pub(super) fn words<'c>(&self, cell: &'c Cell) -> Cow<'c, str> {
        let Cell::Boolean(truth) = cell else { return cell.text() };
        let language = self.caption.language.as_deref().and_then(|tag| tag.get(..2)).unwrap_or_default();
        let (_, words) = TRUTHS.iter().find(|(tag, _)| tag.eq_ignore_ascii_case(language)).unwrap_or(&TRUTHS[0]);
        words[usize::from(*truth)].into()
    }
}

impl Column {
    /// A number of the column with its decimals, and with its unit unless the heading has that.
    pub(crate) fn rounded(&self, cell: &Cell, decimals: usize) -> Option<String> {
        let (Cell::Number(number) | Cell::Measure { number, .. }) = cell else { return None };
        let digits = format!("{number:.decimals$}");
        let is_zero = !digits.contains(|digit| matches!(digit, '1'..='9'));
        let digits = if is_zero { digits.trim_start_matches('-') } else { &digits };
        Some(
            cell.unit()
                .filter(|_| self.unit().is_none())
                .map_or_else(|| digits.to_owned(), |unit| format!("{digits} {unit}")),
        )
    }
}

/// A note as it stands below a table.
pub(super) fn sentence(note: &str) -> String {
    format!("Note: {note}")
}
