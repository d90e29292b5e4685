#![allow(unused_imports)]
use psets_core::entity::*;
use psets_core::measure::*;
use psets_core::*;

#[pset_enum(label(de = "A"))]
enum Items {
    Paint = 1,
    #[pset(value = "PAINT", deprecated)]
    Lacquer,
    Other(String),
}

#[pset_enum]
enum Empty {}

#[pset_enum]
struct Struct {}

fn main() {}
