#![allow(unused_imports)]
use psets_core::entity::*;
use psets_core::measure::*;
use psets_core::*;

#[pset(group, check = Self::check)]
struct Audit {
    #[pset(alias = "Checker")]
    checked_by: Option<Label>,
}

impl Audit {
    fn check(&self) -> Result<(), String> {
        Ok(())
    }
}

#[pset(group)]
struct Outer {
    #[pset(flatten)]
    audit: Audit,
}

#[pset(applies_to(IfcWall))]
struct NameOfAField {
    #[pset(flatten)]
    audit: Audit,
    checker: Option<Label>,
}

#[pset(applies_to(IfcWall))]
struct NameOfAnotherGroup {
    #[pset(flatten)]
    audit: Audit,
    #[pset(flatten)]
    outer: Outer,
}

#[pset(applies_to(IfcWall), quantities)]
struct Quantities {
    #[pset(flatten)]
    audit: Audit,
}

#[pset(complex)]
struct Parts {
    #[pset(flatten)]
    outer: Outer,
}

fn main() {}
