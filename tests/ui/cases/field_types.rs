#![allow(unused_imports)]
use psets_core::entity::*;
use psets_core::measure::*;
use psets_core::*;

#[pset(applies_to(IfcWall))]
struct Plain {
    text: String,
    number: Option<f64>,
}

fn main() {}
