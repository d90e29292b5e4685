//! Walks from each air terminal along its ducts, and tells what the air comes through.
//!
//! `cargo run -p psets-examples --bin air_terminals examples/ducts.ifc`

use psets::Model;
use psets::catalog::ifc4::AirTerminalTypeCommon;
use psets::catalog::ifc4x3::DuctSegmentTypeCommon;
use psets::entity::{IfcAirTerminal, IfcDuctSegment};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let model = Model::open(std::env::args().nth(1).ok_or("usage: air_terminals MODEL")?)?;
    for terminal in model.elements::<IfcAirTerminal>() {
        let name = terminal.name().unwrap_or_default();
        match terminal.get(AirTerminalTypeCommon::AIR_FLOWRATE_RANGE)?.and_then(|range| range.upper().copied()) {
            Some(most) => println!("{name}, up to {:.0} m³/h", most.si() * 3600.0),
            None => println!("{name}"),
        }
        // Supply air comes from upstream, and extract air goes downstream.
        for element in terminal.upstream().chain(terminal.downstream()) {
            let duct = element.cast::<IfcDuctSegment>();
            let width = duct.map(|duct| duct.get(DuctSegmentTypeCommon::NOMINAL_DIAMETER_OR_WIDTH)).transpose()?;
            let name = element.name().unwrap_or_default();
            match width.flatten() {
                Some(width) => println!("  {name}, {:.0} mm", width.si() * 1000.0),
                None => println!("  {name}"),
            }
        }
    }
    Ok(())
}
