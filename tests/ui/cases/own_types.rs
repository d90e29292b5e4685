#![allow(unused_imports)]
use psets_core::entity::*;
use psets_core::measure::*;
use psets_core::*;

#[pset_value]
#[derive(Debug)]
struct NoMeasure(u32);

#[pset_value(Label, name = "A")]
#[derive(Debug)]
struct Generic<T>(T);

#[pset_value(Label)]
#[derive(Debug)]
struct NoConversions(u32);

#[derive(Debug, Clone)]
struct Undeclared;

#[pset(applies_to(IfcWall))]
struct Holder {
    own: Option<Undeclared>,
}

#[pset_value(Label)]
fn function() {}

fn main() {}
