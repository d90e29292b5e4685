use psets_catalog::ifc4x3::{PlateCommon, WallCommon};
use psets_core::entity::{IfcDoor, IfcWall};
use psets_core::filter::Filter;
use psets_core::measure::Length;

fn main() {
    let _: Filter<IfcWall> = PlateCommon::IS_EXTERNAL.eq(true);
    let _: Filter<IfcWall> = IfcDoor::OVERALL_WIDTH.is_missing();
    let _: Filter<IfcWall> = WallCommon::THERMAL_TRANSMITTANCE.gt(Length::from_si(0.3));
    let _: Filter<IfcWall> = WallCommon::FIRE_RATING.lt("EI 60");
}
