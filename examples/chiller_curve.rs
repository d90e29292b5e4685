//! Fits each chiller's capacity curve, and evaluates it for a hot day.
//!
//! `cargo run -p psets-examples --bin chiller_curve examples/plant.ifc`

use psets::Model;
use psets::catalog::ifc4x3::ChillerTypeCommon;
use psets::entity::IfcChiller;
use psets::measure::ThermodynamicTemperature as Temperature;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let model = Model::open(std::env::args().nth(1).ok_or("usage: chiller_curve MODEL")?)?;
    let (condensing, evaporating) = (Temperature::from_celsius(40.0), Temperature::from_celsius(6.0));
    for chiller in model.elements::<IfcChiller>() {
        let name = chiller.name().unwrap_or_default();
        match chiller.get(ChillerTypeCommon::CAPACITY_CURVE)? {
            Some(table) => {
                let capacity = table.fit_biquadratic()?.evaluate(condensing, evaporating)?;
                println!(
                    "{name}: {:.0} kW at {} °C and {} °C",
                    capacity.kilowatts(),
                    condensing.celsius(),
                    evaporating.celsius()
                );
            }
            None => println!("{name}: no capacity curve"),
        }
    }
    Ok(())
}
