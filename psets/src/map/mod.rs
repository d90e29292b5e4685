//! Maps: tables of rules that copy, move and rename properties. `docs/maps.md` has the rules.
//!
//! `rule` reads the table. `plan` works out what each rule makes of each element, from the model as it was read, with
//! `value` converting the values. `apply` settles what types and occurrences owe each other, and writes.

mod apply;
mod plan;
mod report;
mod rule;
mod value;

use psets_ifc::Element;

use crate::change::Step;
use crate::sheet::Sheet;
use crate::{Diagnostics, Editor, Error, Reach};

impl<'m> Editor<'m> {
    /// Copies, moves and renames the values of these elements by the rows of a table.
    ///
    /// Every rule reads the model as it was before the map, so their order does not matter. A value is left where it is if its target
    /// has another one, unless `overwrite` is set, and a warning counts the values that were left alone, and why.
    ///
    /// ```
    /// use psets::sheet::Sheet;
    /// use psets::{Diagnostics, Editor, Model};
    ///
    /// let model = Model::open("../examples/plant.ifc")?;
    /// let elements: Vec<_> = model.all_elements().collect();
    /// let rules = Sheet::new("rules.csv", "Action,From set,To set\nrename,Acme_*,Office_*");
    ///
    /// let mut editor = Editor::new(&model);
    /// editor.apply_map(&rules, &elements, false, &mut Diagnostics::new())?;
    /// assert_eq!(editor.summary()?.rows().next().unwrap().field(), "Acme_Acoustics → Office_Acoustics");
    /// # Ok::<(), psets::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// With one fault for each row that makes no sense, or whose values cannot be converted or written.
    pub fn apply_map(
        &mut self,
        table: &Sheet,
        elements: &[Element<'m>],
        overwrite: bool,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        self.step(Step::Reshapes, Reach::Elements(elements), |stage, reach| {
            let rules = rule::read(stage.model(), table, diagnostics)?;
            let mut report = report::Report::new(&rules);
            let planner = plan::Planner { editor: stage, rules: &rules, overwrite, report: &mut report, diagnostics };
            let plans = planner.plan(reach.elements().unwrap_or_default());
            apply::apply(stage, &rules, plans, &mut report);
            report.finish(table.name(), diagnostics)?;
            apply::refuse_uncovered(stage).map_err(|error| error.in_file(table.name()))
        })
    }
}
