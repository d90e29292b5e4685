#![allow(unused_imports)]
use psets_core::entity::*;
use psets_core::measure::*;
use psets_core::*;

#[pset(applies_to(Length))]
struct NoEntity {}

#[pset(applies_to(IfcWall), check = rule)]
struct WrongRule {}

fn rule(_: &WrongRule) -> bool {
    true
}

#[pset(applies_to(IfcWall))]
struct Required {
    report: Label,
}

fn no_default() -> Required {
    Default::default()
}

fn main() {}
