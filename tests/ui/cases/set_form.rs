#![allow(unused_imports)]
use psets_core::entity::*;
use psets_core::measure::*;
use psets_core::*;

#[pset(applies_to(IfcWall))]
struct Tuple(#[pset(name = "A")] Label);

#[pset(applies_to(IfcWall))]
enum Enum {}

#[pset(applies_to(IfcWall))]
struct Generic<T> {
    value: T,
}

#[pset(applies_to(IfcWall))]
fn function() {}

fn main() {}
