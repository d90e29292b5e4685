use psets::Row;
use psets::catalog::ifc4x3::{DoorCommon, WallBaseQuantities};
use psets::entity::{IfcRoot, IfcWall};
use psets::measure::{Area, Label};

#[derive(Row)]
struct NoEntity {
    name: Label,
    #[row(IfcRoot::NAME, otherwise = IfcRoot::DESCRIPTION)]
    title: Label,
}

#[derive(Row)]
#[row(IfcWall)]
struct Unnamed(Label);

#[derive(Row)]
#[row(IfcWall)]
struct Misfits {
    #[row(DoorCommon::FIRE_EXIT)]
    is_exit: Option<bool>,
    #[row(WallBaseQuantities::NET_SIDE_AREA, or = WallBaseQuantities::NET_VOLUME)]
    area: Area,
    #[row(IfcRoot::NAME)]
    name: Label,
}

fn main() {}
