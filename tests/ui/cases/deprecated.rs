#![deny(deprecated)]
#![allow(unused_imports)]
use psets_core::entity::*;
use psets_core::measure::*;
use psets_core::*;

#[pset(applies_to(IfcWall))]
struct Lining {
    #[pset(deprecated)]
    code: Option<Label>,
}

#[pset(applies_to(IfcWall), deprecated)]
struct Former {
    code: Option<Label>,
}

fn main() {
    let _ = (Lining::CODE, Former::CODE);
}
