#![allow(unused_imports)]
use psets_core::entity::*;
use psets_core::measure::*;
use psets_core::*;

#[pset(applies_to(IfcWall))]
struct Range {
    #[pset(range(min = 0))]
    text: Option<Label>,
}

#[pset(applies_to(IfcWall))]
struct Difference {
    #[pset(difference)]
    length: Option<Length>,
}

#[pset(applies_to(IfcWall))]
struct Columns {
    #[pset(columns("A", "B", "C"))]
    table: Option<Table<Real, Real>>,
}

#[pset(applies_to(IfcWall), quantities)]
struct Quantities {
    power: Option<Power>,
}

#[pset(complex, quantities)]
struct Layer {}

#[pset(applies_to(IfcWall))]
struct Mixed {
    layer: Option<Layer>,
}

#[pset(applies_to(IfcValve(FAWCET)))]
struct PredefinedType {}

fn main() {}
