//! The standard's sets: all of them filled, and what the first five say in prose.

mod families;
mod filled;
mod labels;
mod lineage;
mod prose;
mod round_trip;
mod writing;

use psets_ifc::Model;

/// The project's sample model, which is IFC4 in millimetres, kilowatts and degrees Celsius.
fn plant() -> Model {
    Model::from_bytes(include_str!("../../../../examples/plant.ifc")).unwrap()
}
