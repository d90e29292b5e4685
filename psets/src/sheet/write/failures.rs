//! The sheet of what fails an IDS.

use std::sync::Arc;

use foldhash::HashMap;

use super::Writer;
use super::column::Demand;
use crate::Diagnostics;
use crate::ids::{Report, Request};
use crate::text::{counted, describe};

impl Writer<'_> {
    /// Has a row only for each element that fails in this report of the model, and a column for each field that is asked
    /// of it. A filter that names sets or properties adds their columns.
    ///
    /// The titles name the data types and units that are demanded, and a workbook offers the allowed values as
    /// drop-downs. So a [`Merge`](crate::sheet::Merge) of the filled-in sheet needs nothing more. There is a warning for
    /// what fails and cannot be mended in a sheet.
    pub fn with_failures(self, report: &Report, diagnostics: &mut Diagnostics) -> Self {
        for verdict in report.verdicts() {
            let name = verdict.specification().name();
            verdict
                .faults()
                .iter()
                .for_each(|fault| diagnostics.warn(format_args!("no sheet mends {name:?}: {fault}")));
        }
        if report.passed() {
            diagnostics.note("nothing fails, so the sheet has no rows");
        }
        let failing = report.requests(self.model);
        let mut beyond_help = failing.iter().filter(|(_, requests)| requests.is_empty());
        if let Some((first, _)) = beyond_help.next() {
            let (count, first) = (counted(1 + beyond_help.count(), "element"), describe(*first));
            diagnostics.warn(format_args!("{count}, first {first}: what fails is no field that a sheet can change"));
        }
        // Many elements share each request.
        let mut known = HashMap::default();
        let mut shared =
            |request: &Arc<Request>| Arc::clone(known.entry(Arc::as_ptr(request)).or_insert_with(|| demand(request)));
        let demands =
            failing.iter().map(|(element, requests)| (element.id(), requests.iter().map(&mut shared).collect()));
        Self { demands: Some(demands.collect()), ..self }
    }
}

fn demand(request: &Request) -> Arc<Demand> {
    let words: Vec<_> = [&request.requirement].into_iter().chain(&request.instructions).map(String::as_str).collect();
    Arc::new(Demand {
        field: request.field.clone(),
        data_type: request.data_type,
        allowed: request.allowed.clone(),
        requirement: words.join("\n"),
    })
}
