use psets_catalog::ifc4x3::PlateCommon;
use psets_core::entity::IfcPlate;

fn read(plate: psets_ifc::Element<IfcPlate>) {
    let _ = plate.get(PlateCommon::THERMAL_TRANSMITANCE);
}

fn main() {}
