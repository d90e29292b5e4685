//! `--from`: applies the cells of a sheet that were changed. `docs/sheets.md` has the rules.

mod columns;
mod compare;

use std::path::Path;

use anyhow::{Result, bail};
use foldhash::HashMap;
use psets_ifc::{Element, Source};
use rayon::prelude::*;

use self::columns::{Column, Columns, decimal_mark, is_header};
use self::compare::{Changed, Elements, Reader};
use super::session::{Faults, Hint, Session};
use crate::literal::{Decimal, Style};
use crate::output;
use crate::progress::Progress;
use crate::sheet::cell::Content;
use crate::sheet::header;

pub(super) fn apply(session: &mut Session<'_>, path: &Path, overwrite: bool) -> Result<()> {
    let tabs = crate::sheet::read(path, &is_header)?;
    if tabs.iter().all(|tab| tab.header.is_none()) {
        bail!("{}: no row has the title {}; start from a sheet that `psets read` wrote", path.display(), header::GUID);
    }
    let model = session.model;
    let mut elements = Elements::default();
    model.all_elements().for_each(|element| elements.entry(element.guid()).or_default().push(element));

    let progress = Progress::bar("Comparing", tabs.iter().map(|tab| tab.rows.len()).sum());
    let (mut faults, mut remarks) = (Faults::default(), std::collections::BTreeMap::new());
    let mut applied = HashMap::default();
    for tab in &tabs {
        let Some(head) = &tab.header else {
            if !tab.above.is_empty() && tab.name.as_deref() != Some("Lists") {
                output::warning(format_args!(
                    "the tab {} has no column {}, and is passed over",
                    tab.name.as_deref().unwrap_or_default(),
                    header::GUID
                ));
            }
            continue;
        };
        let columns = Columns::new(model, tab, head, &mut faults);
        let reader = Reader { model, tab, columns: &columns, elements: &elements, overwrite };
        let decimal = decimal_mark(tab, &columns);
        let compared: Vec<_> =
            tab.rows.par_iter().map(|row| reader.compare(row)).inspect(|_| progress.advance(1)).collect();
        for (row, mut compared) in tab.rows.iter().zip(compared) {
            compared.faults.iter().for_each(|(position, cause)| faults.add(tab.address(row, *position), cause));
            for (remark, position) in compared.remarks {
                remarks.entry(remark).or_insert_with(|| (0, tab.address(row, position))).0 += 1;
            }
            let Some(element) = compared.element else { continue };
            // Removals come first, so that a value can move to a column that spells its property another way.
            compared.changed.sort_by_key(|changed| changed.content.is_some());
            for changed in compared.changed {
                let (address, column) = (tab.address(row, changed.column.position), changed.column);
                let said =
                    changed.content.as_ref().map(|content| (*content == Content::Null, content.text().into_owned()));
                let key = (element.id(), column.set.clone(), column.name.clone());
                let result = match applied.insert(key, (said.clone(), address.clone())) {
                    Some((earlier, _)) if earlier == said => Ok(()),
                    Some((_, there)) => Err(format!("{there} gives this element's property another value")),
                    None => change(session, element, &changed, decimal),
                };
                result.unwrap_or_else(|cause| faults.add(address, cause));
            }
        }
    }
    drop(progress);
    remarks.into_iter().for_each(|(remark, (count, first))| remark.say(count, &first));
    faults.finish(path)
}

fn change<'m>(
    session: &mut Session<'m>,
    element: Element<'m>,
    cell: &Changed<'_, 'm>,
    decimal: Decimal,
) -> Result<(), String> {
    let Column { set, name, unit, data_type, .. } = cell.column;
    let refused = |error: psets_ifc::Error| error.message().to_owned();
    let hint = Hint { data_type: *data_type, unit: unit.as_deref() };
    let content = match &cell.content {
        None if cell.present.is_some_and(|it| it.source() == Source::Own) => {
            return session.remove(element, set, name, true).map(drop).map_err(refused);
        }
        None | Some(Content::Null) => return session.clear(element, set, name, hint).map_err(refused),
        Some(content) => content,
    };
    let shape = session.shape_or_label(element, set, name, hint).map_err(refused)?;
    let decimal = if matches!(content, Content::Number(_)) { Decimal::LikelyPoint } else { decimal };
    let text = content.text();
    let value = shape.parse(&text, Style { unit: hint.unit, decimal, needs_unit: false });
    let value = value.map_err(|cause| format!("{set}.{name}: {cause}"))?;
    // The same value in another unit or spelling is no change, and above all no override.
    if cell.present.is_some_and(|it| it.value().is_ok_and(|present| present.is_close(&value))) {
        return Ok(());
    }
    let is_bare = !shape.is_text() && crate::literal::unit::split(&text).1.is_empty();
    let shown = hint.unit.filter(|_| is_bare).map_or(text.to_string(), |unit| format!("{text} {unit}"));
    session.set(element, set, name, &value, &shown).map_err(refused)
}
