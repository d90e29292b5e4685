//! Declares a company's own set, and writes it to every wall.
//!
//! `cargo run -p psets-examples --bin company_set examples/plant.ifc out.ifc`

use psets::catalog::ifc4x3::WallCommon;
use psets::entity::IfcWall;
use psets::measure::{Identifier, PositiveLength};
use psets::{Model, pset, pset_enum};

/// What covers a wall.
#[pset_enum(name = "Acme_Coat")]
pub enum Coat {
    /// For the outside.
    Render,
    /// For the inside.
    Plaster,
}

/// How a wall is finished on site.
#[pset(name = "Acme_Finishing", applies_to(IfcWall), label(de = "Ausbau"))]
pub struct Finishing {
    /// The contract that the work belongs to.
    pub work_package: Identifier,
    /// What covers the wall.
    pub coat: Coat,
    /// How thick that is.
    pub thickness: Option<PositiveLength>,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, input, output] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: company_set MODEL OUTPUT".into());
    };
    let model = Model::open(input)?;
    let mut edit = model.edit();
    for wall in model.elements::<IfcWall>() {
        let (coat, millimetres) = match wall.get(WallCommon::IS_EXTERNAL)? {
            Some(true) => (Coat::Render, 20.0),
            _ => (Coat::Plaster, 12.5),
        };
        let thickness = Some(PositiveLength::from_millimetres(millimetres));
        edit.write(wall, &Finishing { work_package: "WP-07".into(), coat, thickness })?;
    }
    Ok(edit.save(output)?)
}
