#![allow(unused_imports)]
use psets_core::entity::*;
use psets_core::measure::*;
use psets_core::*;

#[pset(applies_to(IfcWall, IfcSlab))]
struct Fields {
    #[pset(applies_to(IfcDoor))]
    stray: Option<Length>,
    #[pset(applies_to(IfcWall), applies_to(IfcWall, required))]
    twice: Option<Length>,
    #[pset(applies_to(IfcWall))]
    not_optional: Length,
    #[pset(applies_to(required))]
    no_entity: Option<Length>,
    #[pset(applies_to(IfcWall, alias = "A"))]
    unknown: Option<Length>,
}

#[pset(group)]
struct Group {
    #[pset(applies_to(IfcWall))]
    width: Option<Length>,
}

#[pset(applies_to(IfcWall))]
struct Measures {
    #[pset(applies_to(IfcWall, measure = Area))]
    width: Option<Length>,
}

fn main() {}
