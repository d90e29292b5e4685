use psets_core::entity::*;
use psets_core::measure::Label;
use psets_core::pset;

#[pset(applies_to(IfcCartesianPoint))]
struct Geometry {}

#[pset(applies_to(IfcAirTerminal), release = ifc2x3)]
struct TooEarly {}

#[pset(applies_to(IfcWall))]
struct Anchored {
    #[pset(pattern = "^C-[0-9]+$")]
    code: Option<Label>,
}

fn main() {}
