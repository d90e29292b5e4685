use psets_catalog::ifc4x3::PlateCommon;
use psets_core::entity::IfcPlate;
use psets_core::measure::Length;

fn read(plate: psets_ifc::Element<IfcPlate>) -> Option<Length> {
    plate.get(PlateCommon::THERMAL_TRANSMITTANCE).unwrap()
}

fn write<'m>(edit: &mut psets_ifc::Edit<'m>, plate: psets_ifc::Element<'m, IfcPlate>) {
    let _ = edit.set(plate, PlateCommon::THERMAL_TRANSMITTANCE, Length::from_si(1.1));
    let _ = edit.set(plate, PlateCommon::THERMAL_TRANSMITTANCE, 0.24);
}

fn main() {}
