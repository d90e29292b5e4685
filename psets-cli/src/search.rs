//! `psets search`.

use anyhow::Result;
use clap::Args;
use psets_core::{Hit, Release};
use serde::Serialize;

use crate::Outcome;
use crate::options::{Format, Options};
use crate::table::Table;

/// Find sets and properties by name, label or description, in any language
#[derive(Args)]
#[command(
    after_help = "Examples:\n  psets search fire rating\n  psets search U-Wert --lang de\n  psets search 熱貫流率"
)]
pub(crate) struct Search {
    /// Words that must all occur
    #[arg(required = true)]
    words: Vec<String>,
    /// The form of the output
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
}

#[derive(Serialize)]
struct Row<'a> {
    set: &'a str,
    release: Option<Release>,
    property: Option<&'a str>,
    label: &'a str,
}

impl Search {
    pub(crate) fn run(&self, options: &Options) -> Result<Outcome> {
        let (registry, release, language) = (options.registry()?, options.release_or_newest(), options.language());
        let text = self.words.join(" ");
        let hits = crate::output::with_diagnostics(|said| psets::definitions::search(&registry, release, &text, said));
        options.write(|out| {
            if self.format == Format::Json {
                return out.json(&hits.iter().map(|&hit| row(hit, language)).collect::<Vec<_>>());
            }
            let mut table = Table::new(&["Set", "Property", "Label", "Type"]);
            for hit in hits {
                let (row, data_type) = (row(hit, language), hit.property().map(crate::show::data_type));
                table.push([row.set, row.property.unwrap_or_default(), row.label, &data_type.unwrap_or_default()]);
            }
            Ok(table.write(out)?)
        })?;
        Ok(Outcome::Fine)
    }
}

fn row<'a>(hit: Hit<'a>, language: &str) -> Row<'a> {
    Row {
        set: hit.set().name(),
        release: hit.set().release(),
        property: hit.property().map(|property| property.name()),
        label: hit.property().map_or_else(|| hit.set().label(language), |property| property.label(language)),
    }
}
