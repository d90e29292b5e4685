use psets::catalog::ifc4x3::{DoorCommon, WallBaseQuantities, WallCommon};
use psets::entity::{IfcDoor, IfcWall};
use psets::measure::Area;
use psets::query::{Queries, Storey};

fn mistakes(model: &psets::Model) {
    let walls = model.query::<IfcWall>();
    let _ = walls.clone().filter(DoorCommon::FIRE_EXIT.eq(true));
    let _ = walls.clone().filter(WallBaseQuantities::WIDTH.gt(Area::from_si(1.0)));
    let _ = walls.clone().filter(WallCommon::FIRE_RATING.lt("EI 60"));
    let _ = walls.clone().order_by(IfcDoor::OVERALL_WIDTH);
    let _ = walls.clone().group_by(".Storey");
    let _ = walls.group_by(Storey).sum(WallCommon::FIRE_RATING);
}

fn main() {}
