#![allow(unused_imports)]
use psets_core::entity::*;
use psets_core::measure::*;
use psets_core::*;

const TEN: u32 = 10;

#[pset(applies_to(IfcWall))]
struct Patterns {
    #[pset(pattern = "C-[0-9")]
    malformed: Option<Label>,
    #[pset(pattern = "[0-9]+")]
    number: Option<Integer>,
}

#[pset(applies_to(IfcWall))]
struct Aliases {
    #[pset(alias = "Second")]
    first: Option<Label>,
    second: Option<Label>,
}

#[pset(applies_to(IfcWall))]
struct OtherMeasure {
    #[pset(range(max = Mass::from_si(1.0)))]
    width: Option<Length>,
}

#[pset(applies_to(IfcWall))]
struct Empty {
    #[pset(range(above = TEN, max = 10))]
    width: Option<Length>,
}

#[pset(applies_to(IfcWall))]
struct Infinite {
    #[pset(range(max = f64::INFINITY))]
    width: Option<Length>,
}

#[pset(applies_to(IfcWall))]
struct NoDifference {
    #[pset(range(max = ThermodynamicTemperature::from_celsius(6.0)))]
    lift: Option<TemperatureDifference>,
}

#[pset(applies_to(IfcWall))]
struct MixedTable {
    lift: Option<Table<ThermodynamicTemperature, TemperatureDifference>>,
}

#[pset(applies_to(IfcWall))]
struct NoNumber {
    #[pset(range(max = true))]
    width: Option<Length>,
}

fn main() {}
