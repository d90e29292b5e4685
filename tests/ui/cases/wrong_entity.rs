use psets_catalog::ifc4x3::PlateCommon;
use psets_core::entity::IfcWall;

fn read(wall: psets_ifc::Element<IfcWall>, any: psets_ifc::Element) {
    let _ = wall.get(PlateCommon::THERMAL_TRANSMITTANCE);
    let _ = wall.read::<PlateCommon>();
    let _ = any.get(PlateCommon::IS_EXTERNAL);
}

fn write<'m>(edit: &mut psets_ifc::Edit<'m>, wall: psets_ifc::Element<'m, IfcWall>) {
    let _ = edit.set(wall, PlateCommon::IS_EXTERNAL, true);
}

fn main() {}
