//! What jobs give: results that are kept for the page to scroll through, and files.

use std::collections::HashMap;
use std::io::{self, Cursor, Write};

use psets::job::Job;
use psets::output::{Card, Found, Outcome};
use psets::report::Outline;
use psets::table::Table;
use psets::{Diagnostics, Error};
use serde_json::{Value, json};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::host;
use crate::reply::{Result, refusal};

/// By the part of the page that shows each. None keeps a model.
#[derive(Default)]
pub(crate) struct Results {
    outlines: HashMap<String, Outline>,
    tables: HashMap<String, Table>,
}

impl Results {
    /// Gives what the page shows at once.
    pub(crate) fn keep(&mut self, slot: String, outcome: &Outcome, language: &str) -> Result {
        if let Some(outline) = outcome.outline()? {
            let shown = json!(outline);
            self.outlines.insert(slot, outline);
            return Ok(shown);
        }
        match outcome.map(|found| definitions(found, language)).into_iter().flatten().next() {
            Some(shown) => Ok(shown),
            None => Ok(self.keep_table(slot, outcome.table()?, outcome.to_string())),
        }
    }

    pub(crate) fn keep_table(&mut self, slot: String, table: Table, summary: String) -> Value {
        let (window, rows) = (table.window(0..0), table.rows().len());
        let shown = json!({
            "columns": window.columns, "count": window.count, "rows": rows, "summary": summary,
            "notes": table.notes(), "chart": table.chart(),
        });
        self.tables.insert(slot, table);
        shown
    }

    pub(crate) fn outline(&self, slot: &str) -> Result<&Outline> {
        self.outlines.get(slot).ok_or_else(|| refusal("there is no such report").into())
    }

    pub(crate) fn table(&self, slot: &str) -> Result<&Table> {
        self.tables.get(slot).ok_or_else(|| refusal("there is no such table").into())
    }
}

fn definitions(found: &Found<'_>, language: &str) -> Option<Value> {
    match found {
        Found::Set(set) => Some(json!(Card::new(set, language))),
        Found::Sets(sets) => {
            Some(sets.iter().map(|set| json!({"set": set.name(), "label": set.label(language)})).collect())
        }
        Found::Matches(matches) => {
            let property = |it: &psets::output::Match| it.property.as_ref().map(|it| it.name().to_owned());
            Some(
                matches
                    .iter()
                    .map(|it| json!({"set": it.set.name(), "property": property(it), "label": it.label(language)}))
                    .collect(),
            )
        }
        _ => None,
    }
}

/// Downloads what the command line would write.
pub(crate) fn write(job: &Job, told: &mut Diagnostics) -> Result {
    let mut runner = host::runner();
    let written = host::download(|out| runner.deliver(job, out, &mut io::sink()));
    told.extend(runner.diagnostics().iter().cloned());
    Ok(written.map(|_| Value::Null)?)
}

/// Downloads an archive of the files that jobs with the option `each` write. With `model`, it has only that model's.
pub(crate) fn pack(jobs: &[Job], model: Option<&str>) -> Result {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for job in jobs {
        host::runner().each_file(job, |of, path, bytes| {
            if model.is_none_or(|model| model == of) {
                archive.start_file(path.to_string_lossy(), SimpleFileOptions::default()).map_err(io::Error::from)?;
                archive.write_all(&bytes)?;
            }
            Ok(())
        })?;
    }
    let bytes = archive.finish().map_err(|cause| Error::from(io::Error::from(cause)))?.into_inner();
    Ok(host::download(|out| Ok(out.write_all(&bytes)?)).map(|()| Value::Null)?)
}
