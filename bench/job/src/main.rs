//! `bench-psets read FILE`: every property of every object, with inheritance, from the path to the last value in SI.
//! `bench-psets rows FILE`: a typed row of five fields for each wall, from the path to the last row.
//! `bench-psets floor FILE`: the file read, and one `memchr` pass for `;` and `'`.
//! `bench-psets pass FILE`: that pass alone, with the file in memory.
//!
//! Each prints a count and the seconds taken. `bench-psets wall FILE` prints the GlobalId of a wall to edit.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use psets::catalog::ifc4x3::WallCommon;
use psets::entity::{IfcRoot, IfcWall};
use psets::measure::{Area, Label, Volume};
use psets::query::Storey;
use psets::{Element, Model, Row, pset};
use rayon::prelude::*;

#[pset(name = "PSet_Revit_Dimensions", applies_to(IfcWall), view)]
struct Dimensions {
    area: Option<Area>,
    volume: Option<Volume>,
}

#[derive(Row)]
#[row(IfcWall)]
struct Wall {
    #[row(IfcRoot::NAME)]
    name: Label,
    #[row(Storey)]
    storey: Option<Label>,
    #[row(WallCommon::IS_EXTERNAL)]
    is_external: Option<bool>,
    #[row(Dimensions::AREA)]
    area: Option<Area>,
    #[row(Dimensions::VOLUME)]
    volume: Option<Volume>,
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let began = Instant::now();
    let report = |count: usize| println!("{count} {}", began.elapsed().as_secs_f64());
    match &arguments[..] {
        [job, path] if job == "read" => {
            let model = Model::open(path)?;
            let elements: Vec<_> = model.all_elements().collect();
            report(elements.into_par_iter().map(read).sum::<Result<_, _>>()?);
        }
        [job, path] if job == "rows" => {
            let model = Model::open(path)?;
            report(black_box(model.query::<IfcWall>().rows::<Wall>()?).len());
        }
        [job, path] if job == "floor" => {
            let bytes = std::fs::read(path)?;
            report(memchr::memchr2_iter(b';', b'\'', &bytes).count());
        }
        [job, path] if job == "pass" => {
            let bytes = std::fs::read(path)?;
            let began = Instant::now();
            println!("{} {}", memchr::memchr2_iter(b';', b'\'', &bytes).count(), began.elapsed().as_secs_f64());
        }
        [job, path] if job == "wall" => {
            let model = Model::open(path)?;
            let wall =
                model.all_elements().find(|element| element.entity_name().starts_with("IfcWall") && !element.is_type());
            println!("{}", wall.ok_or("the model has no wall")?.guid());
        }
        _ => return Err("usage: bench-psets read|rows|floor|pass|wall FILE".into()),
    }
    Ok(())
}

fn read(element: Element<'_>) -> Result<usize, psets::Error> {
    let mut count = 0;
    for property in element.properties() {
        black_box((property.set(), property.name(), &property.value()?));
        count += 1;
    }
    Ok(count)
}
