//! A JSON object for each finding. A large model has a million, so what an element's have in common is rendered once.

use std::path::Path;

use anyhow::Result;
use psets_ifc::Finding;

use super::Check;
use crate::json_list::{Batch, field, word};

pub(super) fn write(check: &Check, path: &Path, findings: &[Finding<'_>], batch: &mut Batch) -> Result<()> {
    let mut holder = Vec::new();
    for own in findings.chunk_by(|a, b| a.element().is_some() && a.element() == b.element()) {
        let element = own[0].element();
        holder.clear();
        field(&mut holder, ",\"guid\":", element.map(|it| it.guid()).filter(|guid| !guid.is_empty()))?;
        field(&mut holder, ",\"id\":", element.map_or(own[0].record_id(), |it| it.id()))?;
        field(&mut holder, ",\"entity\":", element.map(|it| it.entity_name()))?;
        field(&mut holder, ",\"name\":", element.and_then(|it| it.name()))?;
        if check.models.is_several() {
            field(&mut holder, ",\"file\":", path.to_string_lossy())?;
        }
        for finding in own {
            let text = batch.next_item();
            word(text, "{\"code\":", finding.code().name());
            word(text, ",\"severity\":", check.severity(finding.code()).name());
            field(text, ",\"set\":", finding.set())?;
            field(text, ",\"property\":", finding.property())?;
            text.extend_from_slice(&holder);
            field(text, ",\"line\":", finding.line())?;
            field(text, ",\"message\":", finding.message())?;
            field(text, ",\"fixable\":", finding.is_fixable())?;
            text.push(b'}');
        }
    }
    Ok(())
}
