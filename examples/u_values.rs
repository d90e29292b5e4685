//! Lists the U-values of a model's external walls and plates.
//!
//! `cargo run -p psets-examples --bin u_values examples/plant.ifc`

use psets::catalog::ifc4x3::{PlateCommon, WallCommon};
use psets::entity::{IfcPlate, IfcWall};
use psets::ifc::Error;
use psets::measure::ThermalTransmittance;
use psets::{Element, Model};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let model = Model::open(std::env::args().nth(1).ok_or("usage: u_values MODEL")?)?;
    for wall in model.elements::<IfcWall>() {
        if wall.get(WallCommon::IS_EXTERNAL)? == Some(true) {
            report(wall, wall.get(WallCommon::THERMAL_TRANSMITTANCE));
        }
    }
    for plate in model.elements::<IfcPlate>() {
        if plate.get(PlateCommon::IS_EXTERNAL)? == Some(true) {
            report(plate, plate.get(PlateCommon::THERMAL_TRANSMITTANCE));
        }
    }
    Ok(())
}

fn report<E>(element: Element<'_, E>, u: Result<Option<ThermalTransmittance>, Error>) {
    let storey = element.storey().and_then(Element::name).unwrap_or_default();
    let name = element.name().unwrap_or_default();
    match u {
        Ok(Some(u)) => println!("{storey}, {name}: {:.2} W/(m²·K)", u.si()),
        Ok(None) => println!("{storey}, {name}: no U-value"),
        // One faulty value does not spoil the others.
        Err(error) => println!("{storey}, {name}: {error}"),
    }
}
