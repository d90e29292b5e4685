#![allow(unused_imports)]
use psets_core::entity::*;
use psets_core::measure::*;
use psets_core::*;

#[pset(applies_to(IfcWall), nmae = "A", name = 5, release = ifc5, template = sometimes, deprecated = true)]
struct Malformed {}

#[pset(name = "A", name = "B", applies_to(IfcWall, IfcWall, 5), skip(Hash), check = "rule", crate = 1)]
struct Repeated {}

#[pset(name = "Pset_Mine")]
struct ReservedAndNowhere {}

#[pset(name = "", applies_to(), label(german = "A", de = "", fr = "B", fr = "C"), description = "D")]
struct Empty {}

#[pset(applies_to(IfcWall), quantities, template = material_driven)]
struct TemplateOfQuantities {}

#[pset(complex, applies_to(IfcWall))]
struct Parts {}

#[pset(applies_to(IfcWall), ifc4(name = "A", kind = list), absent(ifc4, ifc9))]
struct Releases {}

fn main() {}
