//! Estimates the embodied carbon of a model's elements, from their volumes, their layers and a table of factors.
//!
//! `cargo run -p psets-examples --bin carbon examples/cottage.ifc examples/carbon-factors.csv`
//!
//! The factors in that file are round numbers, made up for the example. Take real ones from product declarations.

use std::collections::HashMap;
use std::error::Error;

use psets::query::Selection;
use psets::table::Layout;
use psets::{Diagnostics, Model};

fn main() -> Result<(), Box<dyn Error>> {
    let [_, model, factors] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: carbon MODEL FACTORS".into());
    };
    let (model, factors) = (Model::open(model)?, read_factors(factors)?);

    // Grouping by material shares each element's volume out among its layers, by their thickness.
    let layout = Layout::new().group_by(".Material".parse()?).sum("Qto_*.NetVolume".parse()?);
    let mut diagnostics = Diagnostics::new();
    let table = layout.table(&model, &Selection::new().entity("IfcBuildingElement"), &mut diagnostics)?;
    diagnostics.iter().for_each(|diagnostic| eprintln!("{diagnostic}"));

    let mut total = 0.0;
    for row in table.rows() {
        let [material, _count, volume, ..] = &row[..] else { continue };
        let (material, Some(volume)) = (material.as_str().unwrap_or("No material"), volume.as_f64()) else { continue };
        match factors.get(material) {
            Some(factor) => {
                println!("{material}: {volume:.2} m³, {:.0} kg CO2e", volume * factor);
                total += volume * factor;
            }
            None => println!("{material}: {volume:.2} m³, left out for lack of a factor"),
        }
    }
    println!("Total: {total:.0} kg CO2e");
    Ok(())
}

/// Kilograms of CO2 equivalent in a cubic metre, by the material's name. The file's first line has the titles.
fn read_factors(path: &str) -> Result<HashMap<String, f64>, Box<dyn Error>> {
    let text = std::fs::read_to_string(path)?;
    let factor = |line: &str| {
        let (material, factor) = line.rsplit_once(',')?;
        Some((material.trim().trim_matches('"').to_owned(), factor.trim().parse().ok()?))
    };
    let lines = text.lines().skip(1).filter(|line| !line.trim().is_empty());
    lines.map(|line| factor(line).ok_or_else(|| format!("{path}: {line:?} is not MATERIAL,FACTOR").into())).collect()
}
