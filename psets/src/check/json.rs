//! A JSON object for each finding. A large model has a million, so what an element's have in common is rendered once.

use std::io::Write;

use psets_ifc::Finding;

use super::Findings;
use crate::query::json_list::{Batch, Frame, JsonList, field, word};
use crate::{Diagnostics, Error};

/// One thread renders this many findings at a time.
const BATCH: usize = 512;

/// Writes the findings of one model or of several as `{"findings": […]}`.
pub struct JsonWriter {
    list: JsonList,
    names_files: bool,
}

impl JsonWriter {
    /// With `names_files`, each finding has the name of its model as `file`.
    pub fn new(names_files: bool) -> Self {
        Self { list: JsonList::new(Frame::Member("findings")), names_files }
    }

    /// Writes one model's findings.
    ///
    /// # Errors
    ///
    /// If the output cannot be written.
    pub fn write(&mut self, findings: &Findings<'_>, mut out: impl Write) -> Result<(), Error> {
        let file = findings.model.name().filter(|_| self.names_files).map(|name| name.to_string_lossy());
        let batches: Vec<_> = findings.list.chunks(BATCH).collect();
        let render = |some: &&[Finding<'_>], batch: &mut Batch| render(findings, some, file.as_deref(), batch);
        Ok(self.list.extend(&batches, 1, render, &mut out, &mut Diagnostics::new())?)
    }

    /// Whether a finding has been written, so that the output is no JSON until it is finished.
    pub fn is_started(&self) -> bool {
        self.list.is_started()
    }

    /// Closes the list.
    ///
    /// # Errors
    ///
    /// If the output cannot be written.
    pub fn finish(self, mut out: impl Write) -> Result<(), Error> {
        Ok(self.list.finish(&mut out)?)
    }
}

fn render(all: &Findings<'_>, some: &[Finding<'_>], file: Option<&str>, batch: &mut Batch) -> serde_json::Result<()> {
    let ((open, close), text, mut holder) = (batch.braces(), &mut batch.text, Vec::new());
    for own in some.chunk_by(|a, b| a.element().is_some() && a.element() == b.element()) {
        let element = own[0].element();
        holder.clear();
        field(&mut holder, ",\"guid\":", element.map(|it| it.guid()).filter(|guid| !guid.is_empty()))?;
        field(&mut holder, ",\"id\":", element.map_or(own[0].record_id(), |it| it.id()))?;
        field(&mut holder, ",\"entity\":", element.map(|it| it.entity_name()))?;
        field(&mut holder, ",\"name\":", element.and_then(|it| it.name()))?;
        file.into_iter().try_for_each(|file| field(&mut holder, ",\"file\":", file))?;
        for finding in own {
            text.extend_from_slice(open);
            word(text, "\"code\":", finding.code().name());
            word(text, ",\"severity\":", all.severity(finding.code()).name());
            field(text, ",\"set\":", finding.set())?;
            field(text, ",\"property\":", finding.property())?;
            text.extend_from_slice(&holder);
            field(text, ",\"line\":", finding.line())?;
            field(text, ",\"message\":", finding.message())?;
            field(text, ",\"fixable\":", finding.is_fixable())?;
            text.extend_from_slice(close);
        }
    }
    Ok(())
}
