//! A table as a page that needs no other file and no script.

use std::fmt::{self, Display};
use std::io::{self, BufWriter, Write};

use super::Table;
use super::view::{Role, sentence};
use crate::Error;

const STYLE: &str = "\
body{font:14px/1.4 system-ui,sans-serif;margin:2em;color:#1c2430}h1{font-size:1.6em;margin:0 0 .4em}h2{font-size:1.1em}\
dl{display:grid;grid-template-columns:max-content 1fr;gap:.1em 1em}dt{font-weight:600}dd{margin:0}\
table{border-collapse:collapse;margin:1em 0}th,td{padding:.25em .7em;text-align:left;vertical-align:top}\
td{border-bottom:1px solid #dde2ea}thead th{background:#d9e1ec;position:sticky;top:0}tr{break-inside:avoid}\
.n{text-align:right;font-variant-numeric:tabular-nums;white-space:nowrap}.subtotal,.total{font-weight:600}\
.subtotal{background:#f0f3f8}.total td{border-top:2px solid #1c2430}.missing,.note{font-style:italic}\
.chart{width:100%;max-width:60em}.chart td{border:0}.chart th{font-weight:400}.chart td:last-child{width:60%}\
.bar{height:1.2em;background:#4a78b5}.bar.below{background:#b5624a}*{print-color-adjust:exact}";

/// Text that stays text in a page.
struct Escaped<'a>(&'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|letter| match letter {
            '<' | '>' | '&' | '"' | '\'' => write!(f, "&#{};", u32::from(letter)),
            _ => letter.fmt(f),
        })
    }
}

impl Table {
    /// Writes a page with all that the [workbook](Self::write_xlsx) has, and with a bar chart of the groups.
    ///
    /// # Errors
    ///
    /// If the output cannot be written.
    pub fn write_html(&self, out: impl Write) -> Result<(), Error> {
        let (mut out, title) = (BufWriter::new(out), Escaped(self.caption.title.as_deref().unwrap_or("Table")));
        writeln!(out, "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">")?;
        writeln!(out, "<meta name=\"viewport\" content=\"width=device-width\"><title>{title}</title>")?;
        writeln!(out, "<style>{STYLE}</style></head><body>\n<h1>{title}</h1>\n<dl>")?;
        for (label, text) in &self.caption.facts {
            writeln!(out, "<dt>{label}</dt><dd>{}</dd>", Escaped(text))?;
        }
        writeln!(out, "</dl>")?;
        self.write_rows(&mut out)?;
        for note in &self.caption.notes {
            writeln!(out, "<p class=\"note\">{}</p>", Escaped(&sentence(note)))?;
        }
        self.write_chart(&mut out)?;
        Ok(writeln!(out, "</body></html>").and_then(|()| out.flush())?)
    }

    fn write_rows(&self, out: &mut impl Write) -> io::Result<()> {
        let classes: Vec<_> = self.columns.iter().map(|it| if it.is_numeric() { " class=\"n\"" } else { "" }).collect();
        let decimals: Vec<_> = self.columns.iter().map(super::Column::decimals).collect();
        write!(out, "<table><thead><tr>")?;
        for (column, class) in self.columns.iter().zip(&classes) {
            write!(out, "<th{class}>{}</th>", Escaped(&column.heading()))?;
        }
        writeln!(out, "</tr></thead><tbody>")?;
        for line in self.lines() {
            let class = match line.role {
                Role::Row => "",
                Role::Subtotal => " class=\"subtotal\"",
                Role::Total => " class=\"total\"",
                Role::Missing => " class=\"missing\"",
            };
            write!(out, "<tr{class}>")?;
            for (at, cell) in line.cells.iter().enumerate() {
                let text = self.columns[at].rounded(cell, decimals[at]).map_or_else(|| self.words(cell), Into::into);
                write!(out, "<td{}>{}</td>", classes[at], Escaped(&text))?;
            }
            writeln!(out, "</tr>")?;
        }
        writeln!(out, "</tbody></table>")
    }

    fn write_chart(&self, out: &mut impl Write) -> io::Result<()> {
        let Some(chart) = self.chart() else { return Ok(()) };
        writeln!(out, "<h2>{}</h2>\n<table class=\"chart\">", Escaped(&chart.title))?;
        for bar in &chart.bars {
            let (class, width) = (if bar.length < 0.0 { "bar below" } else { "bar" }, bar.length.abs());
            write!(out, "<tr><th>{}</th><td class=\"n\">{}</td>", Escaped(&bar.name), Escaped(&bar.text))?;
            writeln!(out, "<td><div class=\"{class}\" style=\"width:{width:.1}%\"></div></td></tr>")?;
        }
        writeln!(out, "</table>")
    }
}
