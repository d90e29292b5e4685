use psets_core::entity::IfcWall;
use psets_core::measure::*;
use psets_core::pset;

#[pset(applies_to(IfcWall))]
struct OtherMeasure {
    #[pset(range(max = "50 kg"))]
    flow: Option<VolumetricFlowRate>,
}

#[pset(applies_to(IfcWall))]
struct Misspelt {
    #[pset(unit = "KW")]
    power: Option<Power>,
}

#[pset(applies_to(IfcWall))]
struct NoNumber {
    #[pset(unit = "mm")]
    name: Option<Label>,
}

#[pset(applies_to(IfcWall))]
struct NoCurrency {
    #[pset(unit = "Euro")]
    price: Option<Monetary>,
}

#[pset(applies_to(IfcWall))]
struct Spelling {
    #[pset(range(min = "240", max = "1,250 mm"))]
    width: Option<Length>,
}

fn main() {}
