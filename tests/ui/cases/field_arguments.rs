#![allow(unused_imports)]
use psets_core::entity::*;
use psets_core::measure::*;
use psets_core::*;

#[pset(applies_to(IfcWall))]
struct Fields {
    #[pset(required, name = "Height")]
    width: Option<Length>,
    height: Option<Length>,
    #[pset(range(min = 2, max = 1))]
    empty: Option<Real>,
    #[pset(range(min = 0, above = 0, top = 1, max = "1 m"))]
    muddled: Option<Real>,
    #[pset(columns("A", "B"))]
    short: Option<Table2<Real, Real>>,
    #[pset(ifc4(kind = scalar, measures(5)))]
    former: Option<Real>,
    #[pset = "A"]
    #[serde(rename = "a")]
    foreign: Option<Real>,
    #[allow(non_snake_case)]
    #[pset(name = "Other")]
    Foreign: Option<Real>,
}

/// The item and its keys exist in spite of the mistakes.
fn no_further_errors() -> Fields {
    let _ = Fields::WIDTH;
    Fields::default()
}

fn main() {}
