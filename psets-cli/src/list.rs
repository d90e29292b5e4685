//! `psets list`.

use anyhow::Result;
use clap::Args;
use psets_core::Applicability;
use psets_core::measure::DataType;

use crate::Outcome;
use crate::options::{Format, Options};
use crate::table::Table;

/// List the sets of a release
#[derive(Args)]
#[command(after_help = "Examples:\n  psets list --entity IfcValve/FAUCET\n  psets list --release ifc4 --format json")]
pub(crate) struct List {
    /// Only the sets that are valid on this entity, such as IfcWall or IfcValve/FAUCET
    #[arg(long)]
    entity: Option<Applicability>,
    /// Only the sets that have a property of this name
    #[arg(long, value_name = "NAME")]
    property: Option<String>,
    /// Only the sets that have a property of this data type, such as IfcPowerMeasure
    #[arg(long, value_name = "TYPE")]
    measure: Option<DataType>,
    /// The form of the output
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
}

impl List {
    pub(crate) fn run(&self, options: &Options) -> Result<Outcome> {
        let (registry, release) = (options.registry()?, options.release_or_newest());
        let (entity, property) = (self.entity.as_ref(), self.property.as_deref());
        let sets = crate::output::with_diagnostics(|diagnostics| {
            psets::definitions::list(&registry, release, entity, property, self.measure, diagnostics)
        })?;
        options.write(|out| {
            if self.format == Format::Json {
                return out.json(&sets);
            }
            let mut table = Table::new(&["Set", "Properties", "Label", "Applies to"]);
            for set in sets {
                let label = set.labels().get(options.language()).unwrap_or_default();
                table.push([set.name(), &set.properties().len().to_string(), label, &crate::show::entities(set)]);
            }
            Ok(table.write(out)?)
        })?;
        Ok(Outcome::Fine)
    }
}
