#![allow(unused_imports)]
use psets_core::entity::*;
use psets_core::measure::*;
use psets_core::*;

#[pset(group, applies_to(IfcWall), name = "A", complex)]
struct Audit {
    checked_by: Label,
}

#[pset(applies_to(IfcWall), rename_all = "Train-Case")]
struct Arguments {
    #[pset(flatten, name = "A")]
    audit: Audit,
}

#[pset(family = "Acme_Costs", name = "A", release = ifc4)]
struct Family {}

#[pset(applies_to(IfcWall))]
struct Types {
    #[pset(flatten)]
    optional: Option<Audit>,
    unflattened: Audit,
}

#[pset(applies_to(IfcWall), new)]
struct Constructed {
    #[pset(flatten)]
    audit: Audit,
}

fn key_without_its_set(wall: psets_ifc::Element<IfcWall>) {
    let _ = wall.get(Audit::CHECKED_BY);
}

fn main() {}
