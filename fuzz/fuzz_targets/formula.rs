//! Any lines as the columns and the sums of a table. They are refused, or give numbers that are finite.
#![no_main]

use std::sync::LazyLock;

use psets::query::Selection;
use psets::table::{Cell, Formula, Layout};
use psets::{Diagnostics, Model};

static COTTAGE: LazyLock<Model> =
    LazyLock::new(|| Model::from_bytes(include_str!("../../examples/cottage.ifc")).unwrap());

libfuzzer_sys::fuzz_target!(|text: &str| {
    let formulas: Vec<Formula> = text.lines().filter_map(|line| line.parse().ok()).collect();
    assert!(formulas.iter().all(|formula| text.contains(&formula.to_string())));
    let by_material = Layout::new().group_by(".Material".parse().unwrap());
    let columns = formulas.iter().cloned().fold(Layout::new(), Layout::column);
    for layout in [columns, formulas.into_iter().fold(by_material, Layout::sum)] {
        if let Ok(table) = layout.table(&COTTAGE, &Selection::new().entity("IfcElement"), &mut Diagnostics::new()) {
            assert!(table.rows().iter().flatten().filter_map(Cell::as_f64).all(f64::is_finite));
            table.write_json(Vec::new()).unwrap();
        }
    }
});
