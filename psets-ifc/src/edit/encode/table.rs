//! Table values, and the `IfcTable` that is attached to one with two inputs.

use psets_core::entity::{self as ifc, Entity};
use psets_core::{Interpolation, TableValue};

use super::{Encoder, Given, Request, list, unwritable};
use crate::Error;
use crate::edit::syntax::{NULL, item, reference, references};

impl<'m> Encoder<'m> {
    /// The attributes of a table value, and the metric of an attached table.
    pub(super) fn table(
        &mut self,
        request: Request<'_, 'm>,
        table: &TableValue<'_>,
    ) -> Result<(Given, Option<u64>), Error> {
        table.check_shape().map_err(unwritable)?;
        if matches!(table.interpolation(), Some(Interpolation::LogLinear | Interpolation::LogLog)) {
            self.require_ifc4("a table that is read logarithmically")?;
        }
        let mut given =
            Given::from_iter(table.interpolation().map(|curve| ("CurveInterpolation", item(&curve.to_string()))));
        match table.columns() {
            _ if table.rows().len() == 0 => Ok((given, None)),
            [defining, defined] if !table.is_attached() => {
                let (defining, defining_unit) = self.column(request, 0, defining.values())?;
                let (defined, defined_unit) = self.column(request, 1, defined.values())?;
                given.extend([("DefiningValues", list(&defining, true)?), ("DefiningUnit", defining_unit)]);
                given.extend([("DefinedValues", list(&defined, true)?), ("DefinedUnit", defined_unit)]);
                Ok((given, None))
            }
            _ => Ok((given, Some(self.attached_table(request, table)?))),
        }
    }

    /// Adds an `IfcTable`, and returns the `IfcMetric` that holds it.
    fn attached_table(&mut self, request: Request<'_, 'm>, table: &TableValue<'_>) -> Result<u64, Error> {
        self.require_ifc4("a table with two inputs")?;
        let (mut heads, mut cells) = (Vec::new(), Vec::new());
        for (index, column) in table.columns().iter().enumerate() {
            let (values, unit) = self.column(request, index, column.values())?;
            let name = column.name().map_or(Ok(NULL.to_vec()), |name| self.name(name))?;
            heads.push(
                self.compose(ifc::IfcTableColumn::TYPE, &[("Identifier", &name), ("Name", &name), ("Unit", &unit)])?,
            );
            cells.push(values);
        }
        let mut rows = Vec::new();
        for row in 0..table.rows().len() {
            let row: Vec<_> = cells.iter_mut().map(|column| std::mem::take(&mut column[row])).collect();
            rows.push(
                self.compose(ifc::IfcTableRow::TYPE, &[("RowCells", &list(&row, true)?), ("IsHeading", b".F.")])?,
            );
        }
        let name = self.name(request.name)?;
        let table = [("Name", &*name), ("Rows", &references(&rows)), ("Columns", &references(&heads))];
        let table = reference(self.compose(ifc::IfcTable::TYPE, &table)?);
        let metric =
            [("Name", &*name), ("ConstraintGrade", b".ADVISORY."), ("Benchmark", b".EQUALTO."), ("DataValue", &table)];
        self.compose(ifc::IfcMetric::TYPE, &metric)
    }
}
